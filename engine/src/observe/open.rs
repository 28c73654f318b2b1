//! The constructs that had begun and not ended where a parse failed.

use std::collections::VecDeque;
use std::ops::Range;

use rustc_hash::FxHashSet;

use super::interventions::bottom_of;
use crate::forest::{Child, NodeId};
use crate::grammar::delimited::Delimited;
use crate::grammar::{Grammar, Item, ProductionId, Role, Rule};
use crate::parser::{Parser, StackId};
use crate::syntax::Level;

/// Further out than this, a construct says little about the error.
const MOST_LEVELS: usize = 200;

/// A production that had begun and not ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct OpenConstruct {
    /// How far it had got.
    pub item: Item,
    /// Where it began.
    pub start: usize,
}

/// A token or comment that seems to lack its closing mark.
pub(crate) struct Unclosed {
    pub production: ProductionId,
    pub span: Range<usize>,
    /// Whether a later mark ended it.
    pub has_ended: bool,
}

/// The stacks that the last shift made.
fn shifted(parser: &Parser) -> impl Iterator<Item = StackId> {
    parser.active().filter(|&stack| {
        parser.links(stack).next().is_none_or(|link| parser.link(link).node.is_none())
    })
}

/// An item of `stack` and those around it, the innermost first.
fn nesting(parser: &Parser, mut stack: StackId, mut item: Item) -> Vec<OpenConstruct> {
    let mut nesting = Vec::new();
    loop {
        stack = bottom_of(parser, stack, item);
        nesting.push(OpenConstruct { item, start: parser.stack(stack).position() });
        match enclosing(parser, stack, item.production) {
            Some(parent) if nesting.len() < MOST_LEVELS => item = parent,
            _ => return nesting,
        }
    }
}

/// The nearest kernel item of `stack` for whose sake `production` was predicted.
fn enclosing(parser: &Parser, stack: StackId, production: ProductionId) -> Option<Item> {
    let (grammar, items) = (parser.grammar(), parser.table().items(parser.stack(stack).state));
    let (mut pending, mut seen) = (VecDeque::from([production]), FxHashSet::default());
    while let Some(child) = pending.pop_front() {
        for &item in &items {
            if grammar.next_symbol(item) == Some(grammar.shape(child).result)
                && grammar.bans.allows(grammar.bans.at(item), child)
                && !grammar.shape(item.production).is_reject
            {
                if item.dot() > 0 {
                    return Some(item);
                }
                pending.extend(seen.insert(item.production).then_some(item.production));
            }
        }
    }
    None
}

fn nestings(parser: &Parser) -> impl Iterator<Item = Vec<OpenConstruct>> {
    let items = |stack| {
        parser.table().kernel(parser.stack(stack).state).iter().map(move |&item| (stack, item))
    };
    shifted(parser).flat_map(items).take(12).map(|(stack, item)| nesting(parser, stack, item))
}

impl Parser {
    /// The author's phrases that have begun and not ended, the innermost first.
    /// Where the stacks disagree, they are those of the stack that has the most.
    pub fn open_constructs(&self) -> Vec<OpenConstruct> {
        constructs(self)
    }
}

/// The author's phrases that were open, the innermost first.
pub(crate) fn constructs(parser: &Parser) -> Vec<OpenConstruct> {
    let grammar = parser.grammar();
    let is_shown = |open: &OpenConstruct| {
        let production = grammar.production(open.item.production);
        production.rule() == Rule::Written
            && grammar.role(production.result()) == Role::Phrase
            && grammar.next_symbol(open.item).is_some()
            && !grammar.is_mere_operand(open.item)
    };
    let all =
        nestings(parser).map(|nesting| nesting.into_iter().filter(is_shown).collect::<Vec<_>>());
    all.reduce(|best, other| if other.len() > best.len() { other } else { best })
        .unwrap_or_default()
}

/// Whether a production is a token or a comment between an opening and a closing mark.
fn is_delimited(grammar: &Grammar, id: ProductionId) -> bool {
    let production = grammar.production(id);
    let is_mark = |&symbol| matches!(grammar.role(symbol), Role::Literal | Role::Class);
    let [first, inside @ .., last] = production.symbols() else { return false };
    production.rule() == Rule::Written
        && production.level != Level::ContextFree
        && is_mark(first)
        && is_mark(last)
        && inside.iter().any(|&symbol| grammar.role(symbol) == Role::Token)
}

/// A token or comment that is open at the error and should have ended, or that ran over lines and ended just before.
pub(crate) fn unclosed(parser: &Parser) -> Option<Unclosed> {
    let (grammar, input, error) = (parser.grammar(), parser.input(), parser.position());
    let line = |offset| input.line_column(offset).0;
    let is_at_line_end = matches!(input.get(error), None | Some('\n' | '\r'));
    // One that can run past its closing mark stays open, though it has been closed.
    let has_overrun = |open: &OpenConstruct| {
        let is_closed = |one: Delimited| {
            input
                .text(open.start..error)
                .get(one.opening.len()..)
                .is_some_and(|rest| rest.contains(one.closing))
        };
        Delimited::all(grammar)
            .find(|one| one.production == open.item.production && one.can_overrun(grammar))
            .is_some_and(is_closed)
    };
    let open = nestings(parser).flatten().filter(|open| {
        let (production, has_lines) = (open.item.production, line(open.start) < line(error));
        is_delimited(grammar, production)
            && match grammar.next_symbol(open.item) {
                Some(_) if has_overrun(open) => false,
                Some(_) => is_at_line_end || has_lines,
                None => has_lines && !grammar.is_layout(grammar.shape(production).result),
            }
    });
    if let Some(open) = open.min_by_key(|open| open.start) {
        return Some(Unclosed {
            production: open.item.production,
            span: open.start..error,
            has_ended: grammar.next_symbol(open.item).is_none(),
        });
    }
    let forest = parser.forest();
    let ends_on_this_line = |node: &NodeId| line(forest.span(*node).end) == line(error);
    // What was reduced at the error counts too, so the search starts from every stack.
    let mut pending: Vec<_> = parser
        .active()
        .flat_map(|top| {
            let links = std::iter::successors(parser.links(top).next(), |&link| {
                parser.links(parser.link(link).below).next()
            });
            links.take(MOST_LEVELS).filter_map(|link| parser.link(link).node)
        })
        .collect();
    let mut seen = FxHashSet::default();
    while let Some(node) = pending.pop() {
        let (span, derivation) = (forest.span(node), forest.first_derivation(node));
        if !ends_on_this_line(&node)
            || line(span.start) == line(error)
            || grammar.is_layout(forest.symbol(node))
            || !seen.insert(node)
        {
            continue;
        }
        if is_delimited(grammar, forest.production(derivation)) {
            return Some(Unclosed {
                production: forest.production(derivation),
                span,
                has_ended: true,
            });
        }
        pending.extend(forest.children(node, derivation).filter_map(Child::node));
    }
    None
}
