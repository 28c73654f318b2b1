//! Strings and comments that do not end where their author meant them to.

use super::edits::Proposal;
use super::{Change, Edit};
use crate::syntax::{self, Level, Mention, Sentence, Symbol};
use crate::{CharClass, Grammar, Input, ProductionId, Rule, Span};

/// A lexical production such as `"/*" ~[]* "*/"` whose inside can take its closing mark, or such as `"//" ~[\n]*`
/// that can stop anywhere.
pub(super) struct Overrun<'a> {
    pub production: ProductionId,
    pub opening: &'a str,
    /// Empty if it has none.
    pub closing: &'a str,
    written: &'a syntax::Production,
    list: &'a Mention,
    /// What the list is of, and where that is written.
    class: (&'a CharClass, &'a Span),
}

fn lexical(grammar: &Grammar) -> impl Iterator<Item = &syntax::Production> {
    grammar.form.definition.sentences.iter().filter_map(|sentence| match sentence {
        Sentence::Production(Level::Lexical, written) if !written.has("reject") => Some(written),
        _ => None,
    })
}

impl<'a> Overrun<'a> {
    pub fn all(grammar: &'a Grammar) -> impl Iterator<Item = Self> {
        lexical(grammar).filter_map(|written| Self::of(grammar, written))
    }

    fn of(grammar: &'a Grammar, written: &'a syntax::Production) -> Option<Self> {
        let mark = |mention: &'a Mention| match &mention.symbol {
            Symbol::Literal(text) => Some(text.as_str()).filter(|text| !text.is_empty()),
            _ => None,
        };
        let (opening, list, closing) = match &written.symbols[..] {
            [first, list] => (mark(first)?, list, ""),
            [first, list, last] => (mark(first)?, list, mark(last)?),
            _ => return None,
        };
        let Symbol::List { element, separator: None, .. } = &list.symbol else { return None };
        let takes_closing = |class: &CharClass| closing.chars().all(|c| class.contains(Some(c)));
        let class = match &**element {
            Symbol::Class(class) => Some((class, &list.span)).filter(|_| takes_closing(class))?,
            sort if closing.chars().count() == 1 => lexical(grammar).find_map(|part| match &part.symbols[..] {
                [Mention { symbol: Symbol::Class(class), span, .. }] if part.result.symbol == *sort => {
                    Some((class, span)).filter(|_| takes_closing(class))
                }
                _ => None,
            })?,
            _ => return None,
        };
        let is_it = |(_, own): &(_, &crate::Production)| own.rule() == Rule::Written && *own.span() == written.span;
        let (production, own) = grammar.productions().find(is_it)?;
        let is_restricted = |symbol| grammar.lookaheads(symbol).next().is_some();
        let is_loose = match closing {
            "" => grammar.is_layout(own.result()) && !is_restricted(own.result()),
            _ => true,
        };
        (is_loose && !is_restricted(own.symbols()[1])).then_some(Self {
            production,
            opening,
            closing,
            written,
            list,
            class,
        })
    }

    /// The comment that opens first in a stretch of layout.
    pub fn comment_in(grammar: &'a Grammar, input: &Input, layout: std::ops::Range<usize>) -> Option<Self> {
        let text = input.text(layout);
        let comments = Self::all(grammar).filter(|one| grammar.is_layout(grammar.shape(one.production).result));
        let found = comments.filter_map(|one| Some((text.find(one.opening)?, one)));
        found.min_by_key(|(at, _)| *at).map(|(_, one)| one)
    }

    /// An edit that makes it end at its first closing mark, or go on for as long as it can.
    pub fn confining(&self, grammar: &Grammar) -> Option<Proposal> {
        let (class, span) = self.class;
        let without = |marks: &[char]| class.difference(&CharClass::of(marks.iter().copied()));
        let operator = if *span == self.list.span { span.text().get(span.text().len() - 1..)? } else { "" };
        let new = match self.closing.chars().collect::<Vec<_>>()[..] {
            [] => {
                let text = format!("{} -/- {class}", self.list.symbol);
                return Proposal::sentence(grammar, Level::Lexical, "restrictions", text, &self.written.span);
            }
            [only] => format!("{}{operator}", without(&[only])),
            [first, second] if first == second => {
                format!("({0} | ({1} {0})){operator}", without(&[first]), CharClass::of([first]))
            }
            [first, second] => {
                let mark = CharClass::of([first]);
                format!("({} | ({mark}+ {}))* {mark}*", without(&[first]), without(&[first, second]))
            }
            _ => return None,
        };
        Some(Proposal::new(Change::Replace(span.text().to_owned(), new.clone()), [Edit::replace(span, new)]))
    }
}
