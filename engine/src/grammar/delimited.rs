//! Strings and comments, and how to make one end where its author meant it to.

use super::Grammar;
use super::production::{ProductionId, Rule};
use super::repetition::{Choice, Repetition};
use crate::char_class::CharClass;
use crate::dialect::{GrammarEdit, NewProduction, Patch};
use crate::grammar::Production;
use crate::source::Span;
use crate::syntax::{self, Condition, ConditionKind, Level, Mention, Symbol};

/// A lexical production such as `"/*" ~[]* "*/"` or `"//" ~[\n]*`.
pub(crate) struct Delimited<'a> {
    pub production: ProductionId,
    pub opening: &'a str,
    /// Empty if it has none.
    pub closing: &'a str,
    written: &'a syntax::Production,
    /// The index of the list that is its text.
    inside: usize,
}

/// The text of a literal, or of a class with one punctuation character.
fn mark(mention: &Mention) -> Option<&str> {
    match &mention.symbol {
        Symbol::Literal(text) if !text.is_empty() => Some(text),
        Symbol::Class(class) if class.is_single() => {
            let is_it = |c: char| c.is_ascii_punctuation() && class.contains(Some(c));
            mention.span.text().matches(is_it).next()
        }
        _ => None,
    }
}

/// One lookahead, of single characters.
fn lookahead(text: &str) -> Vec<CharClass> {
    text.chars().map(|c| CharClass::of([c])).collect()
}

fn restriction(
    grammar: &Grammar,
    symbol: &Symbol,
    lookahead: Vec<CharClass>,
    near: &Span,
) -> Option<Patch> {
    let (symbol, lookaheads) = (symbol.clone(), vec![lookahead]);
    grammar.patch(GrammarEdit::AddRestriction { level: Level::Lexical, symbol, lookaheads, near })
}

impl<'a> Delimited<'a> {
    pub fn all(grammar: &'a Grammar) -> impl Iterator<Item = Self> {
        let lexical = grammar
            .written_productions()
            .filter(|(level, written)| *level == Level::Lexical && !written.has("reject"));
        lexical.filter_map(|(_, written)| {
            let (opening, inside, closing) = match &written.symbols[..] {
                [first, _] => (mark(first)?, 1, ""),
                [first, .., _, last] => (mark(first)?, written.symbols.len() - 2, mark(last)?),
                _ => return None,
            };
            if !matches!(written.symbols[inside].symbol, Symbol::List { .. }) {
                return None;
            }
            let is_it = |(_, own): &(_, &Production)| {
                own.rule() == Rule::Written && *own.span() == written.span
            };
            let (production, _) = grammar.productions().find(is_it)?;
            Some(Self { production, opening, closing, written, inside })
        })
    }

    fn list(&self) -> &'a Symbol {
        &self.written.symbols[self.inside].symbol
    }

    fn text(&self, grammar: &'a Grammar) -> Repetition<'a> {
        Repetition::unrestricted(grammar, self.written, self.inside)
    }

    /// Whether it is plain to see that it can take its closing mark, or stop anywhere.
    pub fn can_overrun(&self, grammar: &Grammar) -> bool {
        let production = grammar.production(self.production);
        let is_restricted = |symbol| grammar.lookaheads(symbol).next().is_some();
        if self.closing.is_empty() {
            return grammar.is_layout(production.result())
                && !is_restricted(production.result())
                && !is_restricted(production.symbols()[self.inside])
                && self.list().repeated_class().is_some();
        }
        self.takes_closing(&self.text(grammar)) || self.loose_escape(grammar).is_some()
    }

    fn takes_closing(&self, text: &Repetition) -> bool {
        self.closing.chars().all(|c| text.has_single(c))
    }

    /// The character that escapes its closing mark, if that can also stand for itself.
    pub fn loose_escape(&self, grammar: &Grammar) -> Option<char> {
        let (text, first) = (self.text(grammar), self.closing.chars().next()?);
        text.escapes_of(grammar, first).into_iter().find(|&c| c != first && text.has_single(c))
    }

    /// An edit that makes it end at its first closing mark, or go on for as long as it can.
    pub fn confining(&self, grammar: &Grammar) -> Option<Patch> {
        match (self.list().repeated_class(), &self.closing.chars().collect::<Vec<_>>()[..]) {
            (Some(class), []) => {
                restriction(grammar, self.list(), vec![class.clone()], &self.written.span)
            }
            (Some(class), &[first, second]) => self.confining_class(grammar, class, first, second),
            _ => self.confining_choices(grammar),
        }
    }

    /// A closing mark of two characters can be kept out of a class without a lookahead.
    fn confining_class(
        &self,
        grammar: &Grammar,
        class: &CharClass,
        first: char,
        second: char,
    ) -> Option<Patch> {
        let without =
            |marks: &[char]| Symbol::Class(class.difference(&CharClass::of(marks.iter().copied())));
        let (production, index) = (self.written, self.inside);
        let or_row = |row: Vec<Symbol>| {
            let element = Symbol::Alternative(vec![without(&[first]), Symbol::Sequence(row)]);
            let symbol = self.list().with_operand(0, element);
            grammar.patch(GrammarEdit::ReplaceSymbol { production, index, symbol })
        };
        let mark = Symbol::Class(CharClass::of([first]));
        if first == second {
            return or_row(vec![mark, without(&[first])]);
        }
        let body = or_row(vec![mark.clone().list(None, false), without(&[first, second])])?;
        let (index, symbol) = (index + 1, mark.list(None, true));
        body.and(&grammar.patch(GrammarEdit::InsertSymbol { production, index, symbol })?)
    }

    /// Takes the escape character and the start of the closing mark out of the single characters.
    /// The start of a longer mark comes back, wherever the rest does not follow it.
    fn confining_choices(&self, grammar: &Grammar) -> Option<Patch> {
        let text = self.text(grammar);
        let first = self.closing.chars().next()?;
        let rest = &self.closing[first.len_utf8()..];
        let closer = self.takes_closing(&text).then_some(first);
        let unwanted = CharClass::of(closer.into_iter().chain(self.loose_escape(grammar)));
        let mut patches = Vec::new();
        for choice in text.singles.iter().filter(|choice| choice.class.overlaps(&unwanted)) {
            let needs_lookahead =
                closer.is_some() && !rest.is_empty() && choice.class.contains(closer);
            if needs_lookahead && choice.is_whole_sort(grammar) {
                let Choice { production: own, .. } = choice;
                patches.push(restriction(grammar, &own.result.symbol, lookahead(rest), &own.span)?);
                continue;
            }
            let left = choice.class.difference(&unwanted);
            let mut members = Vec::from_iter((!left.is_empty()).then_some(Symbol::Class(left)));
            if needs_lookahead {
                let (lone, definition) = self.lone_mark(grammar, first, rest)?;
                members.push(lone);
                patches.extend(definition);
            }
            patches.push(choice.replacing(grammar, members)?);
        }
        Patch::all(patches)
    }

    /// A symbol for `first` where `rest` does not follow, and its definition if it needs one.
    fn lone_mark(
        &self,
        grammar: &Grammar,
        first: char,
        rest: &str,
    ) -> Option<(Symbol, Option<Patch>)> {
        let (class, near) = (Symbol::Class(CharClass::of([first])), self.written);
        if grammar.abilities().conditions {
            let rest = Some(Symbol::literal(rest));
            let condition = Condition::new(ConditionKind::NotFollow, rest, &near.span);
            return Some((Symbol::Conditional(Box::new(class), vec![condition]), None));
        }
        let sort = grammar.new_sort("LoneMark");
        let new = NewProduction::new(Level::Lexical, vec![class], sort.clone());
        let definition = grammar.patch(GrammarEdit::AddProduction { new, near })?;
        let restriction = restriction(grammar, &sort, lookahead(rest), &near.span)?;
        Some((sort, Some(definition.and(&restriction)?)))
    }
}

/// What makes each comment without a closing mark as long as it can be.
pub(crate) fn comment_restrictions(grammar: &Grammar) -> impl Iterator<Item = String> {
    let open =
        Delimited::all(grammar).filter(|one| one.closing.is_empty() && one.can_overrun(grammar));
    open.filter_map(|one| Some(format!("{} -/- {}", one.list(), one.list().repeated_class()?)))
}
