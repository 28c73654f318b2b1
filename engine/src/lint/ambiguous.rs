//! Phrases that have several trees whatever their text is.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::Checker;
use crate::diagnostic::{Diagnostic, LintKind};
use crate::generate::Deriver;
use crate::grammar::{Grammar, Item, Preference, ProductionId, Role, Rule};
use crate::syntax::Symbol;

/// Each is confirmed with a grammar of its own.
const MOST_NULLABLE_ELEMENTS: usize = 50;

pub(super) fn nullable_elements(checker: &mut Checker) {
    let grammar = checker.grammar;
    let mut trials = 0..MOST_NULLABLE_ELEMENTS;
    for (_, production) in checker.reachable() {
        let (Rule::ListFirst | Rule::Optional, &[element]) =
            (production.rule(), production.symbols())
        else {
            continue;
        };
        if !grammar.is_nullable(element)
            || (grammar.role(production.result()) != Role::Phrase || grammar.is_layout(element))
                && !grammar.counts_inside_tokens()
        {
            continue;
        }
        // With a separator, only `{A ","}*` is ambiguous: no element, or one that is empty.
        let (level, whole) = grammar.symbol(production.result()).split();
        let mut whole = whole.clone();
        if let Symbol::List { separator: Some(_), may_be_empty, .. } = &mut whole {
            *may_be_empty = true;
        }
        let whole = whole.at(level);
        let Some(symbol) = grammar.symbols().find(|&symbol| *grammar.symbol(symbol) == whole)
        else {
            continue;
        };
        // Priorities, rejects and preferences may leave the empty text one tree.
        if trials.next().is_some()
            && let Some(mut parser) = checker.parser_of(symbol)
            && parser.count("").is_some_and(|count| !count.is_one())
        {
            let message = format!(
                "the element `{}` can be empty, so `{}` is ambiguous",
                checker.name(element),
                production.span().text()
            );
            checker.warn(LintKind::NullableElement, Diagnostic::at(production.span(), message));
        }
    }
}

/// Where an element is a list like the one that it stands in, nothing tells where it ends.
pub(super) fn lists_of_lists(checker: &mut Checker) {
    let grammar = checker.grammar;
    let separator_of = |list| match grammar.symbol(list).without_level() {
        Symbol::List { separator, .. } => Some(separator.as_deref()),
        _ => None,
    };
    for (_, production) in checker.reachable() {
        let outer = production.result();
        let (Rule::ListFirst, &[element]) = (production.rule(), production.symbols()) else {
            continue;
        };
        let is_inner = |&symbol: &_| separator_of(symbol) == separator_of(outer);
        let mut injected =
            grammar.definitions(element).filter_map(|(_, one)| match one.symbols() {
                &[only] if one.rule() == Rule::Written => Some(only),
                _ => None,
            });
        let inner = Some(element).filter(is_inner).or_else(|| injected.find(is_inner));
        // An element that can be empty has a finding of its own.
        if grammar.role(outer) == Role::Phrase
            && !grammar.is_nullable(element)
            && let Some(inner) = inner
            && let Some(text) = Deriver::new(grammar, 1).shortest_text(inner)
            && let Some(mut parser) = checker.parser_of(outer)
            && let mark = separator_of(outer).flatten().and_then(Symbol::text).unwrap_or(" ")
            && parser.count(&[text.trim(); 2].join(mark)).is_some_and(|count| !count.is_one())
        {
            let message = format!(
                "the element `{}` is a list itself, so nothing tells where one ends",
                checker.name(element)
            );
            let diagnostic = Diagnostic::at(production.span(), message);
            checker.warn(LintKind::ListOfLists, diagnostic.note("one of the two lists is enough"));
        }
    }
}

/// The productions that priorities allow as the child after an item's dot.
fn allowed(grammar: &Grammar, item: Item) -> impl Iterator<Item = ProductionId> {
    let children =
        grammar.next_symbol(item).into_iter().flat_map(|symbol| grammar.definitions(symbol));
    children.map(|(id, _)| id).filter(move |&id| grammar.bans.allows(grammar.bans.at(item), id))
}

fn items(grammar: &Grammar, id: ProductionId) -> impl Iterator<Item = Item> + use<> {
    (0..grammar.production(id).symbols().len()).map(move |dot| Item::new(id, dot))
}

/// By production: whether it has a tree without text that priorities allow.
fn can_be_empty(grammar: &Grammar) -> Vec<bool> {
    let mut is_empty = vec![false; grammar.productions().len()];
    let is_nullable = |id: &ProductionId| {
        grammar.production(*id).symbols().iter().all(|&symbol| grammar.is_nullable(symbol))
    };
    let mut candidates: Vec<_> =
        grammar.productions().map(|(id, _)| id).filter(is_nullable).collect();
    loop {
        let before = candidates.len();
        candidates.retain(|&id| {
            is_empty[id.index()] = items(grammar, id)
                .all(|item| allowed(grammar, item).any(|child| is_empty[child.index()]));
            !is_empty[id.index()]
        });
        if candidates.len() == before {
            return is_empty;
        }
    }
}

pub(super) fn cycles(checker: &mut Checker) {
    let grammar = checker.grammar;
    let is_empty = can_be_empty(grammar);
    let order = grammar.span_order();
    // An edge leads from a production to each that can cover its whole span as a child.
    let mut graph = DiGraph::<ProductionId, ()>::new();
    for (id, _) in grammar.productions() {
        graph.add_node(id);
    }
    for (id, production) in checker.reachable() {
        if production.is_reject() || grammar.preference(id) == Preference::Avoid {
            continue;
        }
        let is_solid = |item: &Item| !allowed(grammar, *item).any(|child| is_empty[child.index()]);
        let solid: Vec<_> = items(grammar, id).filter(is_solid).collect();
        for item in items(grammar, id).filter(|item| solid.is_empty() || solid == [*item]) {
            if order[production.symbols()[item.dot()].index()] == order[production.result().index()]
            {
                for child in allowed(grammar, item) {
                    graph.add_edge(NodeIndex::new(id.index()), NodeIndex::new(child.index()), ());
                }
            }
        }
    }
    let mut closers = Vec::new();
    for component in kosaraju_scc(&graph) {
        if component.len() > 1 || graph.contains_edge(component[0], component[0]) {
            let is_own = |id: &ProductionId| {
                let production = grammar.production(*id);
                production.rule() == Rule::Written
                    && grammar.role(production.result()) == Role::Phrase
            };
            closers.extend(component.iter().map(|&node| graph[node]).filter(is_own).min());
        }
    }
    closers.sort();
    for production in closers.into_iter().map(|id| grammar.production(id)) {
        let message = format!(
            "`{}` can derive itself through this production",
            checker.name(production.result())
        );
        let note = "each such phrase has infinitely many trees";
        checker.warn(LintKind::Cycle, Diagnostic::at(production.span(), message).note(note));
    }
}

/// In SDF, productions with the same symbols are one, which has the first constructor.
pub(super) fn merged_productions(checker: &mut Checker) {
    for (_, production) in checker.reachable() {
        let Some(first) = production.constructor() else { continue };
        for attribute in production.attributes.iter().filter(|one| one.name == "cons") {
            let Some(other) = attribute.string.as_deref().filter(|&name| name != first) else {
                continue;
            };
            let message = format!(
                "`{other}` has the symbols of `{first}` at {}, so no tree has it",
                production.span()
            );
            checker.warn(LintKind::SameAlternative, Diagnostic::at(&attribute.span, message));
        }
    }
}
