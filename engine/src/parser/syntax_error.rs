//! What could have stood where a parse failed.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use super::event::Refusal;
use super::stacks::StackStatus;
use super::timeline::Timeline;
use super::{Outcome, Parser};
use crate::diagnostic::Diagnostic;
use crate::forest::Violation;
use crate::grammar::{Grammar, Item, Notation, Role, Rule, SymbolId};
use crate::syntax::Symbol;
use crate::table::Column;

/// Where a parse failed, and what could have stood there.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SyntaxError {
    /// The first character that no stack could shift, or the length of the input.
    pub offset: usize,
    /// Closing marks and separators come first, and operators last. The inside of a token is named only if nothing else fits.
    pub expected: Vec<Expected>,
    /// If the whole input could be read, but is an error all the same. `offset` is then where that starts.
    pub violation: Option<Violation>,
    /// If only more of a token was expected: the sort as which that token has just been rejected.
    pub rejected_as: Option<String>,
    /// If it is a constraint or the scanner that stopped the parse.
    pub refusal: Option<Refusal>,
}

/// One thing that would have let the parse go on.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Expected {
    /// A sort, spelled as in the grammar.
    Sort(String),
    /// A literal or a class, spelled as in the grammar.
    Text(String),
    /// The remaining characters of this literal.
    RestOf(String),
    /// The end of the input.
    End,
    /// White space or a comment. It is named only if else there would be nothing but the end.
    Layout,
}

impl Expected {
    /// What is forgotten most often is what ends or separates phrases. All else ranks behind that.
    fn rank_as_closer(&self) -> usize {
        const CLOSERS: [&str; 6] = [r#"";""#, r#"",""#, r#"")""#, r#""]""#, r#""}""#, r#""=""#];
        let Expected::Text(text) = self else { return CLOSERS.len() };
        CLOSERS.iter().position(|closer| closer == text).unwrap_or(CLOSERS.len())
    }
}

impl fmt::Display for Expected {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Expected::Sort(text) | Expected::Text(text) => f.write_str(text),
            Expected::RestOf(literal) => write!(f, "the rest of {literal}"),
            Expected::Layout => f.write_str("layout"),
            Expected::End => f.write_str("the end of the input"),
        }
    }
}

/// Where in the text an expected thing would stand, the most helpful kind first. The first two kinds
/// are always reported. A later kind is reported only if there is nothing of an earlier one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Depth {
    BetweenTokens,
    Operator,
    InToken,
    InLayout,
}

impl SyntaxError {
    pub(crate) fn of(violation: Violation) -> Self {
        Self {
            offset: violation.span.start,
            expected: Vec::new(),
            refusal: None,
            rejected_as: None,
            violation: Some(violation),
        }
    }

    /// For a parser without a table: what the `stuck` items needed next.
    pub(crate) fn of_items(
        grammar: &Grammar,
        offset: usize,
        stuck: &[Item],
        refusal: Option<Refusal>,
    ) -> Self {
        let mut found: BTreeMap<Depth, BTreeSet<Expected>> = BTreeMap::new();
        for &item in stuck {
            let production = grammar.production(item.production);
            let Some(next) = grammar.next_symbol(item) else { continue };
            let is_under_way = item.dot() > 0 || production.rule() == Rule::Start;
            if !is_under_way || production.is_reject() {
                continue;
            }
            let depth = match grammar.role(production.result()) {
                _ if grammar.is_layout(production.result()) => Depth::InLayout,
                Role::Phrase => Depth::BetweenTokens,
                _ => Depth::InToken,
            };
            let mut add = |expected| _ = found.entry(depth).or_default().insert(expected);
            if item.production != grammar.top() {
                name_openers(grammar, next, &|_| true, &mut Vec::new(), &mut add);
            } else if item.dot() > 0 {
                add(Expected::End);
            }
        }
        let expected = found.into_values().next().unwrap_or_default().into_iter().collect();
        Self { offset, expected, violation: None, rejected_as: None, refusal }
    }
}

impl Parser {
    /// At the end of an input that the batch parser has refused.
    pub(crate) fn known_error(&mut self) -> Result<SyntaxError, Diagnostic> {
        match self.outcome() {
            Some(Outcome::TooLarge(offset)) => {
                Err(self.grammar().forest_too_large(self.input(), offset))
            }
            _ => Ok(self.syntax_error().expect("both parsers accept the same inputs")),
        }
    }

    /// Says what was expected, if the parse has failed.
    pub fn syntax_error(&mut self) -> Option<SyntaxError> {
        let Outcome::Failed(offset) = self.outcome()? else { return None };
        if let Some(violation) = self.filtering()?.violation.clone() {
            return Some(SyntaxError::of(violation));
        }
        let mut found: BTreeMap<Depth, BTreeSet<Expected>> = BTreeMap::new();
        let next = self.table().columns.of(self.rest().first().copied());
        let mut could_go_on = false;
        self.probe_failure(|parser, column| {
            could_go_on |= column == next;
            let mut add = |depth, expected| found.entry(depth).or_default().extend([expected]);
            if parser.accepting().is_some() {
                return add(Depth::BetweenTokens, Expected::End);
            }
            for stack in
                parser.active().filter(|&stack| parser.status(stack) != Some(StackStatus::Dead))
            {
                for &item in parser.table().kernel(parser.stack(stack).state) {
                    expectations(parser, item, column, &mut add);
                }
            }
        });
        // A probe ignores layout constraints.
        let refusal = if could_go_on { self.check.last_refusal() } else { None };
        let deepest =
            found.keys().next().map_or(Depth::Operator, |&nearest| nearest.max(Depth::Operator));
        let rejected_as =
            if deepest == Depth::InToken { self.sort_rejected_at(offset) } else { None };
        let mut expected: indexmap::IndexSet<_> =
            found.range(..=deepest).flat_map(|(_, all)| all).cloned().collect();
        expected.sort_by_cached_key(Expected::rank_as_closer);
        if expected.iter().eq([&Expected::End]) && found.contains_key(&Depth::InLayout) {
            expected.insert_before(0, Expected::Layout);
        }
        Some(SyntaxError {
            offset,
            expected: expected.into_iter().collect(),
            violation: None,
            refusal,
            rejected_as,
        })
    }

    /// A sort as which some text that ends at `offset` has been rejected.
    fn sort_rejected_at(&self, offset: usize) -> Option<String> {
        let forest = self.forest();
        let latest = self.rejections().iter().rev().map(|rejection| rejection.node);
        let ending_here = latest.take_while(|&node| forest.span(node).end == offset);
        let symbol = ending_here.map(|node| forest.symbol(node)).min()?;
        Some(self.grammar().symbol_text(symbol, Notation::Written))
    }
}

impl Timeline {
    /// Says what was expected, if the current step is the failure.
    pub fn syntax_error(&mut self) -> Option<SyntaxError> {
        self.parser_mut().syntax_error()
    }
}

fn expectations(
    parser: &Parser,
    item: Item,
    column: Column,
    add: &mut impl FnMut(Depth, Expected),
) {
    let grammar = parser.grammar();
    let production = grammar.production(item.production);
    let can_begin = |symbol: SymbolId| parser.table().can_begin(&[symbol], column);
    let Some(next) =
        grammar.next_symbol(item).filter(|&next| can_begin(next) && !production.is_reject())
    else {
        return;
    };
    if production.is_inserted_layout(item.dot()) && !grammar.is_layout(production.result()) {
        // A keyword after a name needs layout first, so no single character shows it.
        let depth =
            if grammar.is_mere_operand(item) { Depth::Operator } else { Depth::BetweenTokens };
        let found = parser.table().columns.of(parser.rest().first().copied());
        let is_other = |symbol: SymbolId| !parser.table().can_begin(&[symbol], found);
        for opener in grammar.openers(&production.symbols()[item.dot() + 1..]) {
            name_openers(grammar, opener, &is_other, &mut Vec::new(), &mut |expected| {
                add(depth, expected)
            });
        }
    }
    let depth = match grammar.role(production.result()) {
        _ if grammar.is_layout(production.result()) || grammar.role(next) == Role::Layout => {
            Depth::InLayout
        }
        Role::Phrase if grammar.is_mere_operand(item) => Depth::Operator,
        Role::Phrase => Depth::BetweenTokens,
        _ => Depth::InToken,
    };
    if production.rule() == Rule::Literal {
        add(depth, Expected::RestOf(grammar.symbol_text(production.result(), Notation::Written)));
    } else if grammar.role(next) != Role::Layout {
        name_openers(grammar, next, &can_begin, &mut Vec::new(), &mut |expected| {
            add(depth, expected)
        });
    }
}

/// Names a symbol, or if the normalizer made it, the author's symbols with which it begins.
fn name_openers(
    grammar: &Grammar,
    symbol: SymbolId,
    can_begin: &impl Fn(SymbolId) -> bool,
    seen: &mut Vec<SymbolId>,
    add: &mut impl FnMut(Expected),
) {
    match grammar.symbol(symbol).split().1 {
        _ if seen.contains(&symbol)
            || !can_begin(symbol)
            || grammar.role(symbol) == Role::Layout => {}
        Symbol::Sort { .. } => add(Expected::Sort(grammar.symbol_text(symbol, Notation::Written))),
        Symbol::Literal(_) | Symbol::CaseInsensitive(_) | Symbol::Class(_) => {
            add(Expected::Text(grammar.symbol_text(symbol, Notation::Written)))
        }
        _ => {
            seen.push(symbol);
            for (_, production) in grammar.definitions(symbol) {
                for opener in grammar.openers(production.symbols()) {
                    name_openers(grammar, opener, can_begin, seen, add);
                }
            }
        }
    }
}
