//! Where the selected declaration takes effect in the input, and what it does there.

use std::ops::Range;

use sglr_engine::{DeclarationId, DeclarationKind, Intervention, Loss, WithheldAction};

use crate::debugger::session::Session;
use crate::terminal::english::{counted, with_article};
use crate::terminal::spelling::line_column;

pub struct Effect<'a> {
    intervention: &'a Intervention,
    /// The characters to mark. A restriction marks the one that it forbids.
    pub mark: Range<usize>,
}

fn all(session: &Session) -> impl Iterator<Item = Effect<'_>> {
    let mut interventions: &[Intervention] = &[];
    let mut is_restriction = false;
    if let Some(id) = session.selection.as_ref().and_then(|selection| selection.declaration)
        && let Some(known) = session.analyses.interventions()
    {
        interventions = known.by(id);
        is_restriction =
            session.grammar().declaration(id).kind() == DeclarationKind::FollowRestriction;
    }
    interventions.iter().map(move |intervention| {
        let span = &intervention.span;
        let mark =
            if is_restriction || span.is_empty() { span.end..span.end + 1 } else { span.clone() };
        Effect { intervention, mark }
    })
}

pub fn within(session: &Session, window: Range<usize>) -> Vec<Range<usize>> {
    let marks = all(session).map(|effect| effect.mark);
    marks.filter(|mark| mark.start < window.end && window.start < mark.end).collect()
}

/// The effect nearest to the text that the user looked at last, or else to the parser.
pub fn nearest(session: &Session) -> Option<Effect<'_>> {
    let here = session.looked_at.unwrap_or(session.parser().position());
    all(session).min_by_key(|effect| effect.intervention.span.start.abs_diff(here))
}

/// What the selected declaration did. That is known only some time after it was selected.
pub fn describe(session: &Session, id: DeclarationId) -> String {
    let grammar = session.grammar();
    let declaration = grammar.declaration(id);
    // One template option stands for a declaration for each keyword, so its line does not tell
    // which.
    let has_twin =
        grammar.declarations().any(|(other, one)| other != id && one.span() == declaration.span());
    let kind = if has_twin {
        format!("`{}`", session.spelling.declaration(grammar, id))
    } else {
        declaration.kind().name().to_owned()
    };
    if grammar.switched_off().contains(&id) {
        return format!("This {kind} is off. Enter switches it on.");
    }
    let Some(interventions) = session.analyses.interventions() else {
        return format!("Enter switches this {kind} off.");
    };
    let Some(effect) = nearest(session) else {
        return format!("This {kind} removes nothing here by itself. Enter switches it off.");
    };
    let places = counted(interventions.by(id).len(), "place");
    let place = line_column(session.input(), effect.intervention.span.start);
    format!(
        "This {kind} acts at {places}, marked ×. At {place} {}. Enter switches it off.",
        loss(session, effect.intervention)
    )
}

fn loss(session: &Session, intervention: &Intervention) -> String {
    let grammar = session.grammar();
    let spelling = session.spelling;
    let input = session.input();
    let text = spelling.excerpt(input, intervention.span.clone(), 16);
    let sort = |production| with_article(&spelling.result(grammar, production));
    match intervention.loss {
        Loss::Withheld(WithheldAction::Reduce(production)) => {
            let next = spelling.character(input.get(intervention.span.end));
            format!("it keeps {text} from being {} before {next}", sort(production))
        }
        Loss::Withheld(WithheldAction::Predict(production)) => {
            format!("it lets no {} begin", spelling.constructed(grammar, production))
        }
        Loss::Withheld(WithheldAction::Goto(item)) => {
            format!("it keeps {text} out of {}", spelling.constructed(grammar, item.production))
        }
        Loss::Rejected(production) | Loss::Refused(production, _) => {
            format!("it keeps {text} from being {}", sort(production))
        }
        Loss::Filtered(production) => {
            format!("it removes {text} as {}", spelling.constructed(grammar, production))
        }
        _ => format!("it applies to {text}"),
    }
}
