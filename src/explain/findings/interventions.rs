//! Says what a declaration did to a parse.

use super::Explainer;
use crate::terminal::english::with_article;
use sglr_engine::{DeclarationKind, Intervention, Loss, Role, WithheldAction};

impl Explainer<'_> {
    pub fn intervention_sentence(&self, intervention: &Intervention) -> String {
        let (grammar, spelling) = (self.grammar, self.spelling);
        let declaration = grammar.declaration(intervention.by);
        let (place, kind) = (spelling.place(declaration.span()), declaration.kind().name());
        let (text, next) = (
            self.text(&intervention.span),
            spelling.character(self.input.get(intervention.span.end)),
        );
        let sides = |production| spelling.text(&grammar.sides_text(production));
        match intervention.loss {
            Loss::Rejected(production) => format!(
                "{text} cannot be {} here: {place} rejects it.",
                with_article(&spelling.result(grammar, production))
            ),
            Loss::Withheld(WithheldAction::Reduce(production))
                if declaration.kind() == DeclarationKind::FollowRestriction =>
            {
                let symbol = spelling.result(grammar, production);
                let subject = match grammar.role(grammar.production(production).result()) {
                    Role::Literal | Role::Layout => symbol,
                    _ => format!("The {symbol} {text}"),
                };
                format!(
                    "{subject} cannot end at {}: {place} forbids {next} after it.",
                    self.place(intervention.span.end)
                )
            }
            Loss::Withheld(WithheldAction::Reduce(production))
                if grammar.role(grammar.production(production).result()) != Role::Phrase =>
            {
                let end = self.place(intervention.span.end);
                format!(
                    "What ends at {end} cannot go on with {next}: the {kind} at {place} bans it as an operand."
                )
            }
            Loss::Withheld(WithheldAction::Reduce(production)) => {
                format!(
                    "{text} cannot be `{}` before {next}: the {kind} at {place} bans it there.",
                    sides(production)
                )
            }
            Loss::Withheld(WithheldAction::Predict(production)) => {
                format!(
                    "`{}` cannot start at {}: the {kind} at {place} bans it there.",
                    sides(production),
                    self.place(intervention.span.start)
                )
            }
            Loss::Withheld(WithheldAction::Goto(item)) => {
                format!(
                    "{text} cannot be an operand of `{}`: the {kind} at {place} bans it there.",
                    sides(item.production)
                )
            }
            Loss::Refused(_, ref comparison)
                if declaration.kind() == DeclarationKind::PrecedeRestriction =>
            {
                format!(
                    "The condition at {place} refuses {text} at {}: {}.",
                    self.place(intervention.span.start),
                    spelling.text(comparison)
                )
            }
            Loss::Refused(production, ref comparison) => {
                format!(
                    "{text} cannot be {}{}: by {place}, {}.",
                    with_article(&spelling.result(grammar, production)),
                    if declaration.kind() == DeclarationKind::LayoutConstraint {
                        " as it is laid out"
                    } else {
                        ""
                    },
                    spelling.text(comparison)
                )
            }
            Loss::Nested(outer, inner) => {
                format!(
                    "In {text}, `{}` stands in `{}`: {place} makes that an error.",
                    sides(inner),
                    sides(outer)
                )
            }
            Loss::Filtered(production) => {
                format!(
                    "{text} is not `{}`: the {kind} at {place} removes that reading.",
                    sides(production)
                )
            }
            _ => format!("The {kind} at {place} applies to {text}."),
        }
    }
}
