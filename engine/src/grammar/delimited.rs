//! Strings and comments, and how to make one end where its author meant it to.

use super::Grammar;
use super::production::{ProductionId, Rule};
use crate::char_class::CharClass;
use crate::dialect::{Change, Edit, Proposal};
use crate::input::Input;
use crate::syntax::{self, Level, Mention, Symbol};

/// A lexical production such as `"/*" ~[]* "*/"` or `"//" ~[\n]*`.
pub(crate) struct Delimited<'a> {
    pub production: ProductionId,
    pub opening: &'a str,
    /// Empty if it has none.
    pub closing: &'a str,
    written: &'a syntax::Production,
    inside: &'a Mention,
}

fn lexical(grammar: &Grammar) -> impl Iterator<Item = &syntax::Production> {
    let all = grammar.written_productions();
    all.filter(|(level, written)| *level == Level::Lexical && !written.has("reject"))
        .map(|(_, written)| written)
}

fn mark(mention: &Mention) -> Option<&str> {
    if let Symbol::Literal(text) = &mention.symbol {
        Some(text.as_str()).filter(|text| !text.is_empty())
    } else {
        None
    }
}

/// Of a class, or of a list of one.
fn class_of(mention: &Mention) -> Option<&CharClass> {
    match if let Symbol::List { element, separator: None, .. } = &mention.symbol {
        element
    } else {
        &mention.symbol
    } {
        Symbol::Class(class) => Some(class),
        _ => None,
    }
}

/// Keeps the `*` or `+` of a list.
fn replacing(mention: &Mention, element: &str) -> Proposal {
    let old = mention.span.text();
    let new = format!("{element}{}", &old[old.trim_end_matches(['*', '+']).len()..]);
    Proposal::new(Change::Replace(old.to_owned(), new.clone()), [Edit::replace(&mention.span, new)])
}

impl<'a> Delimited<'a> {
    pub fn all(grammar: &'a Grammar) -> impl Iterator<Item = Self> {
        lexical(grammar).filter_map(|written| {
            let (opening, inside, closing) = match &written.symbols[..] {
                [first, inside] => (mark(first)?, inside, ""),
                [first, inside, last] => (mark(first)?, inside, mark(last)?),
                _ => return None,
            };
            let is_it = |(_, own): &(_, &crate::Production)| {
                own.rule() == Rule::Written && *own.span() == written.span
            };
            let (production, _) = grammar.productions().find(is_it)?;
            matches!(inside.symbol, Symbol::List { .. }).then_some(Self {
                production,
                opening,
                closing,
                written,
                inside,
            })
        })
    }

    /// The comment that opens first in a stretch of layout.
    pub fn comment_in(
        grammar: &'a Grammar,
        input: &Input,
        layout: std::ops::Range<usize>,
    ) -> Option<Self> {
        let text = input.text(layout);
        let comments = Self::all(grammar)
            .filter(|one| grammar.is_layout(grammar.shape(one.production).result));
        let found = comments.filter_map(|one| Some((text.find(one.opening)?, one)));
        found
            .min_by_key(|(at, one)| (*at, std::cmp::Reverse(one.opening.len())))
            .map(|(_, one)| one)
    }

    /// Whether it is plain to see that it can take its closing mark, or stop anywhere.
    pub fn can_overrun(&self, grammar: &Grammar) -> bool {
        let production = grammar.production(self.production);
        let is_restricted = |symbol| grammar.lookaheads(symbol).next().is_some();
        let is_loose = match self.closing {
            "" => grammar.is_layout(production.result()) && !is_restricted(production.result()),
            _ => true,
        };
        let takes_closing =
            |class: &CharClass| self.closing.chars().all(|c| class.contains(Some(c)));
        is_loose
            && !is_restricted(production.symbols()[1])
            && class_of(self.inside).is_some_and(takes_closing)
    }

    /// Edits that make it end at its first closing mark, or go on for as long as it can.
    pub fn confining(&self, grammar: &Grammar) -> Vec<Proposal> {
        let restriction = |text, near: &syntax::Production| {
            Proposal::sentence(grammar, Level::Lexical, "restrictions", text, &near.span)
        };
        let closing: Vec<_> = self.closing.chars().collect();
        if let Some(class) = class_of(self.inside) {
            let (without, mark) = (
                |marks: &[char]| class.difference(&CharClass::of(marks.iter().copied())),
                CharClass::of(closing.first().copied()),
            );
            let element = match closing[..] {
                [] => {
                    return Vec::from_iter(restriction(
                        format!("{} -/- {class}", self.inside.symbol),
                        self.written,
                    ));
                }
                [only] => without(&[only]).to_string(),
                [first, second] if first == second => {
                    format!("({0} | ({mark} {0}))", without(&[first]))
                }
                [first, second] => format!(
                    "({} | ({mark}+ {}))* {mark}",
                    without(&[first]),
                    without(&[first, second])
                ),
                _ => return Vec::new(),
            };
            return vec![replacing(self.inside, &element)];
        }
        let is_inside =
            grammar.reachable_from(grammar.production(self.production).symbols()[1], |_| true);
        let is_part = |part: &&syntax::Production| {
            grammar
                .form
                .symbols
                .get_index_of(&part.result.symbol.clone().at(Level::Lexical))
                .is_some_and(|index| is_inside[index])
        };
        let mend = |part: &syntax::Production| match (&part.symbols[..], &closing[..]) {
            ([only], &[last]) => {
                let class = class_of(only).filter(|class| class.contains(Some(last)))?;
                Some(replacing(only, &class.difference(&CharClass::of([last])).to_string()))
            }
            ([only], &[first, second])
                if mark(only) == Some(&first.to_string())
                    || class_of(only) == Some(&CharClass::of([first])) =>
            {
                restriction(format!("{} -/- {}", part.result.symbol, CharClass::of([second])), part)
            }
            _ => None,
        };
        lexical(grammar).filter(is_part).filter_map(mend).collect()
    }
}

/// What makes each comment without a closing mark as long as it can be.
pub(crate) fn comment_restrictions(grammar: &Grammar) -> impl Iterator<Item = String> {
    let open =
        Delimited::all(grammar).filter(|one| one.closing.is_empty() && one.can_overrun(grammar));
    open.filter_map(|one| Some(format!("{} -/- {}", one.inside.symbol, class_of(one.inside)?)))
}
