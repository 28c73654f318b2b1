//! Tokens in superposition (Aycock and Horspool, "Schrödinger's token"): every reading of the text
//! as a token that some stack held, and what became of it.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::reach::Recorder;
use crate::budget::Budget;
use crate::forest::NodeId;
use crate::grammar::{Grammar, ProductionId, Role, SymbolId};
use crate::input::Input;
use crate::parser::{Effect, Event, Outcome, Parser, Reduction, Token, TokenStream};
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
    /// The scanner made it, and no stack took it.
    Unused,
    /// A stack wanted it, and the scanner did not make it.
    NotScanned,
}

/// A span of the input, taken as one token.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TokenReading {
    /// A literal or a lexical sort.
    pub symbol: SymbolId,
    /// Its characters.
    pub span: Range<usize>,
    /// The step that built it, or 0 if a scanner did.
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
        let mut tokens: FxHashSet<_> = phrases
            .flat_map(|(_, production)| production.symbols())
            .filter(|&&symbol| matches!(grammar.role(symbol), Role::Token | Role::Literal))
            .collect();
        tokens.extend(scanned_types(&grammar));
        let mut parser = Parser::new(table, input);
        let mut recorder = Recorder::default();
        let mut built = Vec::new();
        let mut rejected = FxHashMap::default();
        while let Some(event) = recorder.step(&mut parser) {
            match event {
                Event::Shift => budget.check().continue_value()?,
                Event::Reduce(Reduction { node, production, effect, .. }) => {
                    let forest = parser.forest();
                    let is_token =
                        tokens.contains(&forest.symbol(node)) && !forest.span(node).is_empty();
                    if is_token && built.last().is_none_or(|&(newest, _)| newest < node) {
                        built.push((node, parser.steps()));
                    }
                    if effect == Effect::Rejection {
                        rejected.insert(node, (production, parser.steps()));
                    }
                }
                _ => {}
            }
        }
        let reach = recorder.reach(&parser);
        let last_steps = recorder.last_steps;
        let chosen = chosen(&parser);
        let forest = parser.forest();
        let reading = |(node, built): (NodeId, u64)| {
            let (fate, settled) = match (rejected.get(&node), reach.stuck_at(&parser, node)) {
                (Some(&(production, step)), _) => (Fate::Rejected(production), step),
                _ if chosen.contains(&node) => (Fate::Chosen, built),
                (_, None) => (Fate::Filtered, parser.steps()),
                (_, Some(offset)) => (Fate::Stuck(offset), last_steps[offset]),
            };
            Self { symbol: forest.symbol(node), span: forest.span(node), built, settled, fate }
        };
        let mut readings: Vec<_> = built.into_iter().map(reading).collect();
        // A chosen token is settled when the last token that overlaps it is. Two that overlap and
        // are both chosen stay undecided until the end.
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
        if let Some(stream) = parser.token_stream() {
            add_stream(&mut readings, stream, &grammar, &last_steps);
        }
        let is_sort = |reading: &Self| grammar.role(reading.symbol) != Role::Literal;
        readings.sort_by_key(|reading| (reading.span.start, reading.span.end, is_sort(reading)));
        Some(readings)
    }
}

/// The scanner's types of token that have nodes and are not layout.
fn scanned_types(grammar: &Grammar) -> impl Iterator<Item = &SymbolId> {
    let all = grammar.token_types().into_iter().flat_map(|types| &types.symbols);
    all.filter(|&&symbol| !matches!(grammar.role(symbol), Role::Class | Role::Layout))
}

/// A scanner's tokens are all there before the first step. `last_steps` has the last step at each position.
fn add_stream(
    readings: &mut Vec<TokenReading>,
    stream: &TokenStream,
    grammar: &Grammar,
    last_steps: &[u64],
) {
    let last_step_at = |offset: usize| last_steps[offset.min(last_steps.len() - 1)];
    let mut taken = FxHashSet::default();
    for reading in readings.iter_mut() {
        if stream.allows(&Token { symbol: reading.symbol, span: reading.span.clone() }) {
            reading.built = 0;
            taken.insert((reading.symbol, reading.span.clone()));
        } else if grammar.token_types().is_some_and(|types| types.has(reading.symbol)) {
            reading.fate = Fate::NotScanned;
            reading.settled = reading.built;
        }
    }
    let shown: FxHashSet<_> = scanned_types(grammar).collect();
    for Token { symbol, span } in stream.tokens().iter().cloned() {
        if shown.contains(&symbol) && !taken.contains(&(symbol, span.clone())) {
            let settled = last_step_at(span.end);
            readings.push(TokenReading { symbol, span, built: 0, settled, fate: Fate::Unused });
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
