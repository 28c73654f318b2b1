//! Tokens in superposition (Aycock and Horspool, "Schrödinger's token"): every reading of the text as a
//! token that some stack held, and what became of it.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::Budget;
use crate::forest::NodeId;
use crate::grammar::{ProductionId, Role, SymbolId};
use crate::input::Input;
use crate::parser::{Effect, Event, LinkStatus, Outcome, Parser};
use crate::table::Table;

/// What became of a [`TokenReading`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fate {
    /// It is in a tree of the input.
    Chosen,
    /// This reject production derived it too.
    Rejected(ProductionId),
    /// No stack that had it could go on at this offset.
    Stuck(usize),
    /// It lasted to the end, and a filter removed its trees.
    Filtered,
}

/// A span of the input, taken as one token.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TokenReading {
    /// A literal or a lexical sort.
    pub symbol: SymbolId,
    /// Its characters.
    pub span: Range<usize>,
    /// The step that built it.
    pub built: u64,
    /// The step at which it was eliminated, or for a chosen one, at which its last rival was.
    pub settled: u64,
    /// How it ended.
    pub fate: Fate,
}

impl TokenReading {
    /// Runs the parse, and gives the readings in the order of their spans. `None` if it is stopped.
    pub fn all(table: Arc<Table>, input: Arc<Input>, budget: &Budget) -> Option<Vec<Self>> {
        let grammar = Arc::clone(table.grammar());
        let phrases = grammar.productions().filter(|(_, production)| {
            grammar.role(production.result()) == Role::Phrase
                && !grammar.is_layout(production.result())
        });
        let tokens: FxHashSet<_> = phrases
            .flat_map(|(_, production)| production.symbols())
            .filter(|&&symbol| matches!(grammar.role(symbol), Role::Token | Role::Literal))
            .collect();
        let mut parser = Parser::new(table, input);
        let (mut built, mut rejected, mut last_steps, mut links, mut nodes) =
            (Vec::new(), FxHashMap::default(), Vec::new(), Vec::new(), Vec::new());
        while parser.outcome().is_none() {
            if parser.is_character_done() {
                last_steps.push(parser.steps());
                links.extend(
                    parser
                        .active()
                        .flat_map(|stack| parser.links(stack))
                        .filter(|&link| parser.link_status(link) == LinkStatus::Open),
                );
                budget.check().continue_value()?;
            }
            if let Some(Event::Reduce(reduction)) = parser.step() {
                let (node, forest) = (reduction.node, parser.forest());
                if forest.first_derivation(node) == reduction.derivation
                    && nodes.last() < Some(&node)
                {
                    nodes.push(node);
                    built.extend(
                        (tokens.contains(&forest.symbol(node)) && !forest.span(node).is_empty())
                            .then_some((node, parser.steps())),
                    );
                }
                rejected.extend(
                    (reduction.effect == Effect::Rejection)
                        .then_some((node, (reduction.production, parser.steps()))),
                );
            }
        }
        let (reach, chosen, forest) =
            (reach(&parser, &links, &nodes), chosen(&parser), parser.forest());
        let reading = |(node, built): (NodeId, u64)| {
            let (span, offset) = (forest.span(node), reach[node.index()] as usize);
            let (fate, settled) = match rejected.get(&node) {
                Some(&(production, step)) => (Fate::Rejected(production), step),
                None if chosen.contains(&node) => (Fate::Chosen, built),
                None if offset == last_steps.len() => (Fate::Filtered, parser.steps()),
                None => (Fate::Stuck(offset.max(span.end)), last_steps[offset.max(span.end)]),
            };
            Self { symbol: forest.symbol(node), span, built, settled, fate }
        };
        let mut readings: Vec<_> = built.into_iter().map(reading).collect();
        // A rival overlaps. Two that both stay are undecided until the end.
        let (mut last_loss, mut holders) = (vec![0; last_steps.len()], vec![0u8; last_steps.len()]);
        for reading in &readings {
            for offset in reading.span.clone().take(256) {
                last_loss[offset] = last_loss[offset].max(reading.settled);
                holders[offset] =
                    holders[offset].saturating_add(u8::from(reading.fate == Fate::Chosen));
            }
        }
        for reading in readings.iter_mut().filter(|reading| reading.fate == Fate::Chosen) {
            reading.settled = reading
                .span
                .clone()
                .map(|at| if holders[at] > 1 { parser.steps() } else { last_loss[at] })
                .fold(reading.built, u64::max);
        }
        readings.sort_by_key(|reading| (reading.span.start, reading.span.end));
        Some(readings)
    }
}

/// By node: the last position at which a stack had it. Acceptance counts as one more position.
fn reach(parser: &Parser, links: &[crate::LinkId], nodes: &[NodeId]) -> Vec<u32> {
    let mut of_stack = vec![0; parser.active().next_back().map_or(0, |newest| newest.index() + 1)];
    let mut of_node = vec![0; nodes.last().map_or(0, |newest| newest.index() + 1)];
    parser.accepting().inspect(|stack| of_stack[stack.index()] = parser.position() as u32 + 1);
    // From the newest back; only what refers to something newer at its own position takes another round.
    loop {
        let mut has_grown = false;
        let mut raise = |slot: &mut u32, value: u32| {
            has_grown |= std::mem::replace(slot, value.max(*slot)) < value
        };
        for link in links.iter().rev().map(|&link| parser.link(link)) {
            let above =
                of_stack[link.above.index()].max(parser.stack(link.above).position() as u32);
            raise(&mut of_stack[link.below.index()], above);
            link.node.inspect(|node| raise(&mut of_node[node.index()], above));
        }
        for &node in nodes.iter().rev() {
            let own = of_node[node.index()];
            parser
                .forest()
                .readings(node.into())
                .flat_map(|reading| parser.forest().child_nodes(reading))
                .flatten()
                .for_each(|child| raise(&mut of_node[child.index()], own));
        }
        if !has_grown {
            return of_node;
        }
    }
}

fn chosen(parser: &Parser) -> FxHashSet<NodeId> {
    let (Some(Outcome::Accepted(root)), forest) = (parser.outcome(), parser.forest()) else {
        return FxHashSet::default();
    };
    let readings = forest
        .bottom_up(root.into(), |_| true)
        .into_iter()
        .flat_map(|phrase| forest.surviving(phrase));
    readings.flat_map(|reading| forest.child_nodes(reading)).flatten().copied().collect()
}
