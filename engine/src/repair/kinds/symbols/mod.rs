//! Changes one symbol of a production: makes it optional or a list, adds it, drops it or puts another for it.

mod extra;
mod missing;
mod other;
mod siblings;

use self::extra::{extra_clause, extra_literal, extra_phrase, repetition};
use self::other::other_sort;

use crate::diagnose::deviations::{Deviation, DeviationKind};
use crate::generate::tokens;
use crate::grammar::ProductionId;
use crate::repair::kinds::rewrite::{Idea, Reading};
use crate::repair::score::{Clue, Features};
use crate::syntax::Symbol;

pub(super) use missing::missing;
pub(super) use other::other_literal;

pub(super) fn ideas<'a>(reading: &Reading<'a>, deviation: &Deviation) -> Vec<Idea<'a>> {
    match (deviation.kind, reading.next(deviation.item)) {
        (DeviationKind::Missing, Some(next)) => missing(reading, deviation, next),
        (DeviationKind::Other, Some(next)) if next.text().is_some() => {
            other_literal(reading, deviation, next)
        }
        (DeviationKind::Other, Some(next)) if next.is_sort() => {
            other_sort(reading, deviation, next)
        }
        (DeviationKind::Extra, _) if reading.is_written(deviation.item) => {
            let mut ideas = extra_literal(reading, deviation);
            ideas.extend(extra_phrase(reading, deviation));
            ideas.extend(extra_clause(reading, deviation));
            ideas.extend(repetition(reading, deviation));
            ideas
        }
        _ => Vec::new(),
    }
}

/// The text of a deviation as a literal, if it is one token that could be one.
fn literal(reading: &Reading, deviation: &Deviation) -> Option<(Symbol, Features)> {
    let span = &deviation.span;
    let is_one = tokens::possible_ends(reading.chars, span.start).contains(&span.end);
    if is_one { reading.as_literal(span) } else { None }
}

/// The bracket that these symbols lack, if they lack one.
fn unbalanced(symbols: &[&Symbol]) -> Option<char> {
    let text: String = symbols.iter().filter_map(|symbol| symbol.text()).collect();
    let lacks = |[open, close]: [char; 2]| match text
        .matches(open)
        .count()
        .cmp(&text.matches(close).count())
    {
        std::cmp::Ordering::Less => Some(open),
        std::cmp::Ordering::Equal => None,
        std::cmp::Ordering::Greater => Some(close),
    };
    tokens::BRACKETS.into_iter().find_map(lacks)
}

/// Whether a production's constructor or sort has the word in its name.
pub(super) fn named_after(reading: &Reading, id: ProductionId, word: &str) -> Option<Clue> {
    let production = reading.grammar.production(id);
    let sort = reading.grammar.symbol(production.result()).without_level().to_string();
    let word = word.to_lowercase().replace(['-', '_', '@', '#'], "");
    let has_word = |name: &&str| {
        let name = name.to_lowercase().replace(['-', '_'], "");
        word.len() > 1 && (name.starts_with(&word) || name.ends_with(&word) && word.len() > 2)
    };
    let mut names = production.constructor().into_iter().chain([sort.as_str()]);
    names.find(has_word).map(|name| Clue::NamedAfter(name.to_owned()))
}
