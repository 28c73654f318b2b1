//! Strings and comments, and how to make one end where its author meant it to.

use super::Grammar;
use super::production::{ProductionId, Rule};
use crate::char_class::CharClass;
use crate::dialect::{GrammarEdit, Patch};
use crate::grammar::Production;
use crate::source::Span;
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

fn class_of(mention: &Mention) -> Option<&CharClass> {
    mention.symbol.repeated_class()
}

/// Puts `element` in the place of the class at `index`, and keeps a `*` or `+`.
fn with_element(
    grammar: &Grammar,
    production: &syntax::Production,
    index: usize,
    element: Symbol,
) -> Option<Patch> {
    let old = &production.symbols[index].symbol;
    let symbol = old.replacing(&Symbol::Class(old.repeated_class()?.clone()), &element);
    grammar.patch(GrammarEdit::ReplaceSymbol { production, index, symbol })
}

fn restriction(grammar: &Grammar, symbol: &Symbol, class: CharClass, near: &Span) -> Option<Patch> {
    let (symbol, lookaheads) = (symbol.clone(), vec![vec![class]]);
    grammar.patch(GrammarEdit::AddRestriction { level: Level::Lexical, symbol, lookaheads, near })
}

impl<'a> Delimited<'a> {
    pub fn all(grammar: &'a Grammar) -> impl Iterator<Item = Self> {
        lexical(grammar).filter_map(|written| {
            let (opening, inside, closing) = match &written.symbols[..] {
                [first, inside] => (mark(first)?, inside, ""),
                [first, inside, last] => (mark(first)?, inside, mark(last)?),
                _ => return None,
            };
            let is_it = |(_, own): &(_, &Production)| {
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
    pub fn confining(&self, grammar: &Grammar) -> Vec<Patch> {
        let closing: Vec<_> = self.closing.chars().collect();
        match class_of(self.inside) {
            Some(class) => Vec::from_iter(self.confining_class(grammar, class, &closing)),
            None => self.confining_parts(grammar, &closing),
        }
    }

    fn confining_class(
        &self,
        grammar: &Grammar,
        class: &CharClass,
        closing: &[char],
    ) -> Option<Patch> {
        let without =
            |marks: &[char]| Symbol::Class(class.difference(&CharClass::of(marks.iter().copied())));
        let mark = Symbol::Class(CharClass::of(closing.first().copied()));
        let production = self.written;
        match *closing {
            [] => restriction(grammar, &self.inside.symbol, class.clone(), &production.span),
            [only] => with_element(grammar, production, 1, without(&[only])),
            [first, second] if first == second => {
                let lone_mark = Symbol::Sequence(vec![mark, without(&[first])]);
                with_element(
                    grammar,
                    production,
                    1,
                    Symbol::Alternative(vec![without(&[first]), lone_mark]),
                )
            }
            [first, second] => {
                let marks = Symbol::Sequence(vec![
                    mark.clone().list(None, false),
                    without(&[first, second]),
                ]);
                let body = with_element(
                    grammar,
                    production,
                    1,
                    Symbol::Alternative(vec![without(&[first]), marks]),
                )?;
                let symbol = mark.list(None, true);
                body.and(&grammar.patch(GrammarEdit::InsertSymbol {
                    production,
                    index: 2,
                    symbol,
                })?)
            }
            _ => None,
        }
    }

    /// For an inside that is a list of a sort.
    fn confining_parts(&self, grammar: &Grammar, closing: &[char]) -> Vec<Patch> {
        let is_inside =
            grammar.reachable_from(grammar.production(self.production).symbols()[1], |_| true);
        let is_part = |part: &&syntax::Production| {
            grammar
                .form
                .symbols
                .get_index_of(&part.result.symbol.clone().at(Level::Lexical))
                .is_some_and(|index| is_inside[index])
        };
        let confine = |part: &syntax::Production| match (&part.symbols[..], closing) {
            ([only], &[last]) => {
                let class = class_of(only).filter(|class| class.contains(Some(last)))?;
                with_element(
                    grammar,
                    part,
                    0,
                    Symbol::Class(class.difference(&CharClass::of([last]))),
                )
            }
            ([only], &[first, second])
                if mark(only) == Some(&first.to_string())
                    || class_of(only) == Some(&CharClass::of([first])) =>
            {
                restriction(grammar, &part.result.symbol, CharClass::of([second]), &part.span)
            }
            _ => None,
        };
        lexical(grammar).filter(is_part).filter_map(confine).collect()
    }
}

/// What makes each comment without a closing mark as long as it can be.
pub(crate) fn comment_restrictions(grammar: &Grammar) -> impl Iterator<Item = String> {
    let open =
        Delimited::all(grammar).filter(|one| one.closing.is_empty() && one.can_overrun(grammar));
    open.filter_map(|one| Some(format!("{} -/- {}", one.inside.symbol, class_of(one.inside)?)))
}
