//! Proposes edits that remove one of two readings, the most fitting first.

use std::ops::Range;

use super::ordering::{self, priority};
use crate::char_class::CharClass;
use crate::diagnose::AmbiguityKind;
use crate::diagnose::classify::Comparison;
use crate::dialect::{Change, Edit, PriorityScope, Proposal};
use crate::grammar::{Grammar, Notation, ProductionId, Role, Rule, SymbolId, layout};
use crate::input::Input;
use crate::syntax::Symbol;

/// In tiers. A later tier is tried only if no earlier one helps.
pub(crate) fn proposals(comparison: &Comparison, kind: AmbiguityKind) -> [Vec<Proposal>; 2] {
    let (forest, grammar) = (comparison.forest, comparison.forest.grammar());
    let tops = comparison.tops();
    let marks = |attribute| {
        tops.iter()
            .filter(|_| tops[0] != tops[1])
            .filter_map(move |&top| Proposal::attribute(grammar, top, attribute))
    };
    let mut fitting: Vec<_> = match (kind, comparison.parting_tokens()) {
        (AmbiguityKind::TokenBoundaries, Some([Some(short), Some(long)]))
            if short.1.start == long.1.start =>
        {
            longest_match(grammar, comparison.input, short, long.0).into_iter().collect()
        }
        (AmbiguityKind::TokenBoundaries | AmbiguityKind::LayoutPlacement, _) => {
            layout::restricting(grammar).into_iter().collect()
        }
        (AmbiguityKind::Keyword, Some([Some(literal), Some(token)])) => {
            reject(grammar, literal.0, token.0).into_iter().collect()
        }
        (AmbiguityKind::Associativity, _) => ["left", "right"]
            .iter()
            .filter_map(|side| Proposal::attribute(grammar, tops[0], side))
            .collect(),
        (AmbiguityKind::Priority, _) => ordering::proposals(grammar, comparison.rivals()),
        (AmbiguityKind::Overrun, _) => {
            comparison.overrun().map_or(Vec::new(), |one| one.confining(grammar))
        }
        (AmbiguityKind::StartSymbols, _) => Vec::new(),
        (AmbiguityKind::NullableList, _) => {
            comparison.empty_element().map_or(Vec::new(), |element| never_empty(grammar, element))
        }
        (AmbiguityKind::InjectionChains | AmbiguityKind::Cycle, _) => {
            let chains = comparison.outlines.iter().flat_map(|outline| outline.phrases.first());
            let injections = chains
                .filter(|&&(node, reading)| forest.injected(node, reading).is_some())
                .map(|&(_, reading)| forest.production(reading));
            injections
                .filter(|&id| is_written(grammar, id))
                .map(|id| Proposal::remove_production(grammar, id))
                .collect()
        }
        _ => {
            let mut preferences: Vec<_> = marks("prefer").collect();
            let is_longer_first = grammar.shape(tops[0]).length > grammar.shape(tops[1]).length;
            // The shorter construct on top gives the suffix to the nearest one, as most languages do.
            if is_longer_first && kind == AmbiguityKind::DanglingSuffix {
                preferences.reverse();
            }
            // SDF3 says this with a priority.
            let is_by_priority = kind == AmbiguityKind::DanglingSuffix
                && grammar.language().priority_scope() == PriorityScope::Conflicts;
            let (short, long) =
                if is_longer_first { (tops[1], tops[0]) } else { (tops[0], tops[1]) };
            priority(grammar, long, short)
                .filter(|_| is_by_priority)
                .into_iter()
                .chain(preferences)
                .collect()
        }
    };
    if matches!(kind, AmbiguityKind::Unknown | AmbiguityKind::DanglingSuffix) {
        fitting.extend(greedy_lists(comparison));
    }
    let injections = comparison.outlines.iter().filter_map(|outline| {
        Proposal::attribute(grammar, forest.production(outline.phrases[0].1), "prefer")
    });
    let over_children = comparison.outlines.iter().flat_map(|outline| {
        let (_, reading) = outline.top(forest);
        let children =
            forest.subphrases(reading, |_| true).filter_map(|child| forest.surviving(child).next());
        let operators = children
            .map(|child| forest.production(child))
            .filter(|&child| grammar.shape(child).length > 1);
        operators.filter_map(move |child| priority(grammar, forest.production(reading), child))
    });
    let mut others = Vec::new();
    // A preference would hide the fault, and might keep the reading that takes a comment for code.
    let preferences = marks("prefer")
        .chain(injections)
        .chain(marks("avoid"))
        .filter(|_| !matches!(kind, AmbiguityKind::Overrun | AmbiguityKind::StartSymbols));
    for proposal in greedy_lists(comparison).chain(preferences).chain(over_children) {
        if !fitting.contains(&proposal) && !others.contains(&proposal) {
            others.push(proposal);
        }
    }
    [fitting, others]
}

/// SDF3's `longest-match`, on each production in the readings that ends in a list.
fn greedy_lists<'a>(comparison: &'a Comparison) -> impl Iterator<Item = Proposal> + 'a {
    let (forest, grammar) = (comparison.forest, comparison.forest.grammar());
    let ends_in_list = |&id: &ProductionId| {
        let last = grammar
            .production(id)
            .symbols()
            .last()
            .filter(|_| grammar.language().has_attribute("longest-match"));
        last.is_some_and(|&last| matches!(grammar.symbol(last).split().1, Symbol::List { .. }))
            && is_written(grammar, id)
    };
    let all = comparison
        .outlines
        .iter()
        .flat_map(|outline| &outline.phrases)
        .map(|&(_, reading)| forest.production(reading));
    let distinct: indexmap::IndexSet<_> = all.filter(ends_in_list).collect();
    distinct.into_iter().take(4).filter_map(|id| Proposal::attribute(grammar, id, "longest-match"))
}

fn is_written(grammar: &Grammar, id: ProductionId) -> bool {
    grammar.production(id).rule() == Rule::Written
}

/// The class of the characters with which a token can go on: that of the lists at its end.
fn tail_class(grammar: &Grammar, symbol: SymbolId) -> CharClass {
    let (mut class, mut pending, mut seen) = (CharClass::default(), vec![symbol], Vec::new());
    while let Some(symbol) = pending.pop() {
        if seen.contains(&symbol) {
            continue;
        }
        seen.push(symbol);
        for (_, production) in grammar.definitions(symbol) {
            match (production.rule(), production.symbols().last()) {
                (Rule::ListNext, Some(&last)) if grammar.role(last) == Role::Class => {
                    class = class.union(grammar.class(last).expect("it is a class"))
                }
                (_, last) => pending.extend(last),
            }
        }
    }
    class
}

fn longest_match(
    grammar: &Grammar,
    input: &Input,
    (short, span): &(SymbolId, Range<usize>),
    long: SymbolId,
) -> Option<Proposal> {
    let next = input.get(span.end)?;
    let class = Some(tail_class(grammar, long))
        .filter(|class| class.contains(Some(next)))
        .unwrap_or_else(|| CharClass::of([next]));
    let level = if grammar.role(*short) == Role::Token {
        grammar.symbol(*short).split().0
    } else {
        crate::syntax::Level::Lexical
    };
    let text = format!("{} -/- {class}", grammar.symbol_text(*short, Notation::Written));
    Proposal::sentence(
        grammar,
        level,
        "restrictions",
        text,
        grammar.definitions(*short).next()?.1.span(),
    )
}

fn reject(grammar: &Grammar, literal: SymbolId, token: SymbolId) -> Option<Proposal> {
    let [literal_text, token_text] =
        [literal, token].map(|symbol| grammar.symbol_text(symbol, Notation::Written));
    let (_, definition) = grammar.definitions(token).next()?;
    Proposal::sentence(
        grammar,
        definition.level,
        "syntax",
        grammar.new_production_text(&literal_text, &token_text) + " {reject}",
        definition.span(),
    )
}

/// Turns a `*` into a `+`, or takes out an empty production, wherever that makes `element` empty.
fn never_empty(grammar: &Grammar, element: SymbolId) -> Vec<Proposal> {
    let (mut proposals, mut symbols, mut next) = (Vec::new(), vec![element], 0);
    while let Some(&symbol) = symbols.get(next) {
        next += 1;
        for &id in grammar.productions_of(symbol) {
            let production = grammar.production(id);
            if !is_written(grammar, id)
                || !production.symbols().iter().all(|&symbol| grammar.is_nullable(symbol))
            {
                continue;
            }
            let new: Vec<_> = production
                .symbols()
                .iter()
                .filter(|symbol| !symbols.contains(symbol))
                .copied()
                .collect();
            symbols.extend(new);
            proposals.extend(
                production.symbols().is_empty().then(|| Proposal::remove_production(grammar, id)),
            );
            let own = grammar
                .written_productions()
                .filter(|(_, written)| written.span == *production.span());
            let mentions = own.flat_map(|(_, written)| &written.symbols);
            for mention in mentions.filter(|mention| {
                matches!(mention.symbol, Symbol::List { .. } | Symbol::Optional(_))
            }) {
                let old = mention.span.text();
                if let Some(new) = old
                    .strip_suffix('*')
                    .map(|stem| format!("{stem}+"))
                    .or(old.strip_suffix('?').map(str::to_owned))
                {
                    proposals.push(Proposal::new(
                        Change::Replace(old.to_owned(), new.clone()),
                        [Edit::replace(&mention.span, new)],
                    ));
                }
            }
        }
    }
    proposals
}
