//! What could have stood where a parse failed.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use indexmap::IndexSet;

use super::event::Refusal;
use super::stacks::StackStatus;
use super::timeline::Timeline;
use super::{Outcome, Parser};
use crate::diagnostic::Diagnostic;
use crate::forest::Violation;
use crate::grammar::{Grammar, Item, Notation, ProductionId, Role, Rule, SymbolId};
use crate::input::Input;
use crate::syntax::Symbol;
use crate::table::{Column, Lookaheads};

const CLOSERS: [&str; 6] = [r#"";""#, r#"",""#, r#"")""#, r#""]""#, r#""}""#, r#""=""#];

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
    /// The text of that token. It ends at `offset`.
    pub rejected_word: Option<String>,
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
    /// The remaining characters of this literal, or of a token of this sort.
    RestOf(String),
    /// The end of the input.
    End,
    /// White space or a comment. It is named only if else there would be nothing but the end.
    Layout,
}

impl Expected {
    fn of(grammar: &Grammar, symbol: SymbolId) -> Self {
        let text = grammar.symbol_text(symbol, Notation::Written);
        if grammar.symbol(symbol).name().is_some() { Self::Sort(text) } else { Self::Text(text) }
    }

    /// What is forgotten most often is what ends or separates phrases. All else ranks behind that.
    fn rank_as_closer(&self) -> usize {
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
    /// In a list or another part that the normalizer made, which several tokens may share.
    InPartOfToken,
    InLayout,
}

impl SyntaxError {
    /// The characters to point at: a rejected word, the phrase that is an error, or the unexpected character.
    pub fn place(&self) -> Range<usize> {
        match (&self.violation, &self.rejected_word) {
            (Some(violation), _) => violation.span.clone(),
            (_, Some(word)) => self.offset.saturating_sub(word.chars().count())..self.offset,
            _ => self.offset..self.offset + 1,
        }
    }

    pub(crate) fn of(violation: Violation) -> Self {
        Self {
            offset: violation.span.start,
            expected: Vec::new(),
            refusal: None,
            rejected_as: None,
            rejected_word: None,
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
            let is_under_way = item.dot() > 0 || production.rule() == Rule::Start;
            if !is_under_way || production.is_reject() || grammar.next_symbol(item).is_none() {
                continue;
            }
            let depth = match grammar.role(production.result()) {
                _ if grammar.is_layout(production.result()) => Depth::InLayout,
                Role::Phrase => Depth::BetweenTokens,
                _ => Depth::InToken,
            };
            let mut add = |depth, expected| _ = found.entry(depth).or_default().insert(expected);
            if item.production != grammar.top() {
                name_next(grammar, item, depth, &|_| true, &mut add);
            } else if item.dot() > 0 {
                add(depth, Expected::End);
            }
        }
        let expected = found.into_values().next().unwrap_or_default().into_iter().collect();
        Self { offset, expected, violation: None, rejected_as: None, rejected_word: None, refusal }
    }
}

impl Parser {
    /// At the end of an input that the batch parser has refused.
    pub(crate) fn known_error(&mut self) -> Result<SyntaxError, Diagnostic> {
        match self.outcome() {
            Some(Outcome::TooLarge(offset)) => Err(self.forest().too_large(self.input(), offset)),
            _ => Ok(self.syntax_error().expect("both parsers accept the same inputs")),
        }
    }

    /// Says what was expected, if the parse has failed.
    pub fn syntax_error(&mut self) -> Option<SyntaxError> {
        let Outcome::Failed(offset) = self.outcome()? else { return None };
        if let Some(violation) = self.filtering()?.violation.clone() {
            return Some(SyntaxError::of(violation));
        }
        let table = Arc::clone(self.table());
        let found = table.columns.of(self.rest().first().copied());
        let mut expectations = Expectations::new(table.grammar(), &table.lookaheads, found);
        self.probe_failure(|parser, column| {
            if parser.accepting().is_some() {
                return expectations.add_end(column);
            }
            for stack in parser.active() {
                if parser.status(stack) != Some(StackStatus::Dead) {
                    expectations.add_kernel(table.kernel(parser.stack(stack).state), column);
                }
            }
        });
        let refusal = self.check.outermost_refusal();
        Some(expectations.into_error(offset, refusal, self.rejected_at(offset), self.input()))
    }

    /// A sort as which some text that ends at `offset` has been rejected, and where that starts.
    fn rejected_at(&self, offset: usize) -> Option<(SymbolId, usize)> {
        let forest = self.forest();
        let latest = self.rejections().iter().rev().map(|rejection| rejection.node);
        let ending_here = latest.take_while(|&node| forest.span(node).end == offset);
        ending_here.map(|node| (forest.symbol(node), forest.span(node).start)).min()
    }
}

impl Timeline {
    /// Says what was expected, if the current step is the failure.
    pub fn syntax_error(&mut self) -> Option<SyntaxError> {
        self.parser_mut().syntax_error()
    }
}

/// Gathers what was expected, while a parser tries each column at the place of its failure.
pub(crate) struct Expectations<'a> {
    grammar: &'a Grammar,
    lookaheads: &'a Lookaheads,
    /// What does stand there.
    found: Column,
    /// Whether the parse would go on with that, if nothing were checked.
    could_go_on: bool,
    by_depth: BTreeMap<Depth, BTreeSet<Expected>>,
}

impl<'a> Expectations<'a> {
    pub fn new(grammar: &'a Grammar, lookaheads: &'a Lookaheads, found: Column) -> Self {
        Self { grammar, lookaheads, found, could_go_on: false, by_depth: BTreeMap::new() }
    }

    /// The parser would accept.
    pub fn add_end(&mut self, column: Column) {
        self.could_go_on |= column == self.found;
        self.by_depth.entry(Depth::BetweenTokens).or_default().insert(Expected::End);
    }

    /// The parser would shift `column`, and one of its live stacks has this kernel.
    pub fn add_kernel(&mut self, kernel: &[Item], column: Column) {
        self.could_go_on |= column == self.found;
        let first = &self.lookaheads.first;
        let can_begin = |symbol: SymbolId| first[symbol.index()][column.index()];
        let is_other = |symbol: SymbolId| !first[symbol.index()][self.found.index()];
        let mut add =
            |depth, expected| _ = self.by_depth.entry(depth).or_default().insert(expected);
        for &item in kernel {
            expectations(self.grammar, item, can_begin, is_other, &mut add);
        }
    }

    /// `refusal` and `rejected` are what happened at `offset` with the real input.
    pub fn into_error(
        self,
        offset: usize,
        refusal: Option<Refusal>,
        rejected: Option<(SymbolId, usize)>,
        input: &Input,
    ) -> SyntaxError {
        let found = self.by_depth;
        let deepest =
            found.keys().next().map_or(Depth::Operator, |&nearest| nearest.max(Depth::Operator));
        let is_in_token = matches!(deepest, Depth::InToken | Depth::InPartOfToken);
        let rejected = rejected.filter(|_| is_in_token);
        let distinct: IndexSet<_> = found.range(..=deepest).flat_map(|(_, all)| all).collect();
        let mut expected: Vec<_> = distinct.into_iter().cloned().collect();
        // Behind a whole expression, a sort can only be an exotic way to go on with it.
        let is_behind_expression = found.contains_key(&Depth::Operator)
            && expected.iter().any(|one| one.rank_as_closer() < CLOSERS.len());
        expected.sort_by_key(|one| {
            (one.rank_as_closer(), is_behind_expression && matches!(one, Expected::Sort(_)))
        });
        if expected.iter().eq([&Expected::End]) && found.contains_key(&Depth::InLayout) {
            expected.insert(0, Expected::Layout);
        }
        SyntaxError {
            offset,
            expected,
            violation: None,
            refusal: if self.could_go_on { refusal } else { None },
            rejected_as: rejected
                .map(|(sort, _)| self.grammar.symbol_text(sort, Notation::Written)),
            rejected_word: rejected
                .filter(|&(_, start)| start < offset)
                .map(|(_, start)| input.text(start..offset)),
        }
    }
}

/// `can_begin` tells whether a symbol can begin with the guess, and `is_other` that it cannot begin
/// with what stands in the input.
fn expectations(
    grammar: &Grammar,
    item: Item,
    can_begin: impl Fn(SymbolId) -> bool,
    is_other: impl Fn(SymbolId) -> bool,
    add: &mut impl FnMut(Depth, Expected),
) {
    let production = grammar.production(item.production);
    let Some(next) =
        grammar.next_symbol(item).filter(|&next| can_begin(next) && !production.is_reject())
    else {
        return;
    };
    if production.is_inserted_layout(item.dot()) && !grammar.is_layout(production.result()) {
        // A keyword after a name needs layout first, so no single character shows it.
        let depth =
            if grammar.is_mere_operand(item) { Depth::Operator } else { Depth::BetweenTokens };
        for opener in grammar.openers(&production.symbols()[item.dot() + 1..]) {
            for named in named_openers(grammar, opener, &is_other) {
                add(depth, Expected::of(grammar, named));
            }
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
        name_next(grammar, item, depth, &can_begin, add);
    }
}

/// Names what begins the next symbol of an item. Inside a token, a wide class goes by the token's sort.
fn name_next(
    grammar: &Grammar,
    item: Item,
    depth: Depth,
    can_begin: &impl Fn(SymbolId) -> bool,
    add: &mut impl FnMut(Depth, Expected),
) {
    let production = grammar.production(item.production);
    let next = production.symbols()[item.dot()];
    for opener in named_openers(grammar, next, can_begin) {
        let is_wide = grammar.class(opener).is_some_and(|class| !class.is_single());
        if !is_wide || depth < Depth::InToken {
            add(depth, Expected::of(grammar, opener));
            continue;
        }
        let is_written = production.rule() == Rule::Written;
        let depth = if is_written { depth } else { depth.max(Depth::InPartOfToken) };
        for sort in sorts_around(grammar, item.production) {
            add(depth, Expected::RestOf(grammar.symbol_text(sort, Notation::Written)));
        }
    }
}

/// The sort of a written production. Of one that the normalizer made, the sorts that have it as a part.
fn sorts_around(grammar: &Grammar, production: ProductionId) -> Vec<SymbolId> {
    let mut productions = IndexSet::from([production]);
    let mut sorts = Vec::new();
    let mut next = 0;
    while let Some(&id) = productions.get_index(next) {
        next += 1;
        let result = grammar.shape(id).result;
        if matches!(grammar.production(id).rule(), Rule::Written | Rule::Start) {
            sorts.push(result);
            continue;
        }
        let all = grammar.productions().filter(|(_, user)| !user.is_reject());
        productions
            .extend(all.filter(|(_, user)| user.symbols().contains(&result)).map(|(id, _)| id));
    }
    sorts
}

/// A symbol, or if the normalizer made it, the author's symbols with which it begins.
fn named_openers(
    grammar: &Grammar,
    symbol: SymbolId,
    can_begin: &impl Fn(SymbolId) -> bool,
) -> Vec<SymbolId> {
    let mut symbols = IndexSet::from([symbol]);
    let mut named = Vec::new();
    let mut next = 0;
    while let Some(&symbol) = symbols.get_index(next) {
        next += 1;
        if !can_begin(symbol) || grammar.role(symbol) == Role::Layout {
            continue;
        }
        match grammar.symbol(symbol).without_level() {
            Symbol::Sort { .. }
            | Symbol::Literal(_)
            | Symbol::CaseInsensitive(_)
            | Symbol::Class(_) => named.push(symbol),
            _ => {
                for (_, production) in grammar.definitions(symbol) {
                    symbols.extend(grammar.openers(production.symbols()));
                }
            }
        }
    }
    named
}
