//! Slips of the pen: what is valid, and almost surely not what was meant.

use crate::diagnostic::Diagnostic;
use crate::dialect::Change;
use crate::grammar::delimited::Delimited;
use crate::grammar::{Grammar, Production, ProductionId, Rule};
use crate::syntax::{self, Level, Symbol};

const ATTRIBUTES: [&str; 9] = [
    "left",
    "right",
    "assoc",
    "non-assoc",
    "reject",
    "prefer",
    "avoid",
    "bracket",
    "longest-match",
];

pub(crate) fn overruns(grammar: &Grammar) -> Vec<Diagnostic> {
    let report = |one: Delimited| {
        let fault = match (one.closing, one.loose_escape(grammar)) {
            ("", _) => "this comment can end early, so that its rest is read as code".to_owned(),
            (closing, Some(escape)) => {
                format!(
                    "`{escape}` is an escape and also plain text, so this can end at `{escape}{closing}`"
                )
            }
            (closing, None) => format!("this can run past a `{closing}`, on to a later one"),
        };
        let mend = one.confining(grammar).and_then(|patch| match &patch.changes[..] {
            [Change::Add(text)] => Some(format!("add the lexical restriction `{text}`")),
            [Change::Replace(old, new)] => Some(format!("write `{new}` for `{old}`")),
            _ => None,
        });
        mend.into_iter().fold(
            Diagnostic::at(grammar.production(one.production).span(), fault),
            Diagnostic::note,
        )
    };
    Delimited::all(grammar).filter(|one| one.can_overrun(grammar)).map(report).collect()
}

/// A production in a priority is part of the grammar, so a misspelled one is a new one.
pub(crate) fn only_in_priorities(grammar: &Grammar) -> Vec<Diagnostic> {
    let sections = &grammar.form.definition.sections;
    let is_mention = |(_, production): &(ProductionId, &Production)| {
        sections.iter().any(|section| {
            section.heading.ends_with("priorities") && section.span.contains(production.span())
        })
    };
    let written =
        grammar.productions().filter(|(_, production)| production.rule() == Rule::Written);
    let (mentions, defined): (Vec<_>, Vec<_>) = written.partition(is_mention);
    let report = |(id, mention): (_, &Production)| {
        let text = grammar.sides_text(id);
        let alike = defined.iter().filter(|(_, other)| other.result() == mention.result());
        let distances = alike
            .map(|&(other, _)| (strsim::levenshtein(&text, &grammar.sides_text(other)), other));
        let (_, nearest) = distances.min().filter(|&(distance, _)| distance <= 2)?;
        let note =
            format!("{} has `{}`", grammar.production(nearest).span(), grammar.sides_text(nearest));
        Some(
            Diagnostic::at(
                mention.span(),
                "this production stands only in a priority, which adds it to the grammar",
            )
            .note(note),
        )
    };
    mentions.into_iter().filter_map(report).collect()
}

pub(crate) fn in_productions(grammar: &Grammar) -> Vec<Diagnostic> {
    let mut found = Vec::new();
    for (level, written) in grammar.written_productions() {
        for attribute in written
            .attributes
            .iter()
            .filter(|own| !ATTRIBUTES.contains(&own.name.as_str()) && !own.name.starts_with('@'))
        {
            let meant = ATTRIBUTES
                .iter()
                .find(|known| strsim::damerau_levenshtein(known, &attribute.name) == 1);
            found.extend(meant.map(|meant| {
                let message =
                    format!("the attribute `{}` means nothing; is it `{meant}`?", attribute.name);
                Diagnostic::at(&attribute.span, message)
            }));
        }
        if level == Level::ContextFree && grammar.abilities().lists_alternatives {
            found.extend(spaced_characters(grammar, written));
        } else if level == Level::ContextFree {
            found.extend(lexical_in_phrase(written));
            found.extend(sort_as_text(grammar, written));
        }
    }
    found
}

/// A list of characters in one of Rascal's `syntax` definitions.
fn spaced_characters(grammar: &Grammar, written: &syntax::Production) -> Option<Diagnostic> {
    grammar.optional_layout()?;
    let is_characters =
        |part: &&Symbol| matches!(part, Symbol::List { .. }) && part.repeated_class().is_some();
    let mention =
        written.symbols.iter().find(|one| one.symbol.parts().iter().any(is_characters))?;
    let message =
        "in a `syntax` definition, layout may stand between these characters; make it `lexical`";
    Some(Diagnostic::at(&mention.span, message))
}

/// What would work in lexical syntax, and means something else in context-free syntax.
fn lexical_in_phrase(written: &syntax::Production) -> Option<Diagnostic> {
    written.symbols.iter().find_map(|mention| {
        let message = match mention.symbol.bare() {
            Symbol::List { separator: Some(separator), .. } => match &**separator {
                Symbol::Literal(text) if text.len() > 1 && text.trim() != text || text == " " => {
                    "outside a template, the white space in this separator must be in the input"
                }
                _ => return None,
            },
            Symbol::List { element, .. } if matches!(**element, Symbol::Class(_)) => {
                "in context-free syntax, layout may stand between these characters; move it to lexical syntax"
            }
            Symbol::Literal(text) if written.template.is_some() && written.symbols.len() == 1 && is_range(text) => {
                "this is a template for that very text, and no character class; move it to lexical syntax"
            }
            _ => return None,
        };
        Some(Diagnostic::at(&mention.span, message))
    })
}

/// A template that lacks the brackets around a sort, as `<print Exp;>` does.
fn sort_as_text(grammar: &Grammar, written: &syntax::Production) -> Option<Diagnostic> {
    written.template.as_ref()?;
    written.symbols.iter().find_map(|mention| {
        let text = mention.symbol.text()?;
        let name = text.split(|c: char| !c.is_alphanumeric()).find(|word| !word.is_empty())?;
        let is_named = |symbol: &Symbol| symbol.without_level().to_string() == name;
        // A keyword is often spelled like the sort or the constructor that it stands in.
        let is_keyword = is_named(&written.result.symbol) || written.constructor() == Some(name);
        let looks_like_a_sort = name.contains(char::is_lowercase) && text != name;
        let may_be_a_sort = looks_like_a_sort || written.symbols.len() == 1;
        if !name.starts_with(char::is_uppercase) || is_keyword || !may_be_a_sort {
            return None;
        }
        let all = || grammar.written_productions().map(|(_, production)| production);
        let sort =
            all().map(|one| &one.result.symbol).find(|one| one.is_sort() && is_named(one))?;
        let is_used = || {
            let mut mentions = all().flat_map(|one| &one.symbols);
            mentions.any(|mention| mention.symbol.parts().contains(&sort))
        };
        if !looks_like_a_sort && is_used() {
            return None;
        }
        let message =
            format!("here `{name}` is text, and not the sort; a sort needs brackets of its own");
        Some(Diagnostic::at(&mention.span, message))
    })
}

fn is_range(text: &str) -> bool {
    ["a-z", "A-Z", "0-9", "1-9"].iter().any(|range| text.starts_with(range))
}
