//! Every node that got a second reading during a parse, and what became of it.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::reach::Recorder;
use crate::budget::Budget;
use crate::forest::{NodeId, Reason};
use crate::grammar::{ProductionId, Role, SymbolId};
use crate::input::Input;
use crate::parser::{Effect, Event, Outcome, Parser, Reduction};
use crate::table::Table;

/// What became of a [`LocalAmbiguity`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AmbiguityFate {
    /// It is an ambiguity of the whole input.
    Survives,
    /// This reject production derived the node too.
    Rejected(ProductionId),
    /// No stack that had the node could go on at this offset.
    Stuck(usize),
    /// The filter with this name removed a reading.
    Filtered(&'static str, Reason),
    /// It lies inside a token or layout, where ambiguity does not count.
    InsideToken,
    /// Priorities allow only one of its readings under its parent.
    Banned,
    /// The input is read to its end, and no tree that is left has the node.
    Unused,
}

/// A node that got a second reading.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LocalAmbiguity {
    /// The node's symbol.
    pub symbol: SymbolId,
    /// Its characters.
    pub span: Range<usize>,
    /// The step that gave it the second reading.
    pub step: u64,
    /// How it ended.
    pub fate: AmbiguityFate,
}

impl LocalAmbiguity {
    /// Runs the parse, and gives them in the order of their steps. `None` if it is stopped.
    pub fn all(table: Arc<Table>, input: Arc<Input>, budget: &Budget) -> Option<Vec<Self>> {
        let mut parser = Parser::new(table, input);
        let mut recorder = Recorder::default();
        let mut ambiguous = Vec::new();
        while let Some(event) = recorder.step(&mut parser) {
            match event {
                Event::Shift => budget.check().continue_value()?,
                Event::Reduce(Reduction { node, effect: Effect::Ambiguity, .. }) => {
                    ambiguous.push((node, parser.steps()));
                }
                _ => {}
            }
        }
        let reach = recorder.reach(&parser);
        let ending = Ending::of(&parser);
        let forest = parser.forest();
        let describe = |(node, step)| {
            let fate = match (ending.rejected.get(&node), reach.stuck_at(&parser, node)) {
                (Some(&by), _) => AmbiguityFate::Rejected(by),
                (None, Some(offset)) => AmbiguityFate::Stuck(offset),
                (None, None) => ending.fate_at_the_end(&parser, node),
            };
            Self { symbol: forest.symbol(node), span: forest.span(node), step, fate }
        };
        Some(ambiguous.into_iter().map(describe).collect())
    }
}

/// What an ended parse has kept and dropped. Filters copy nodes, so what they leave is known by
/// symbol and span.
#[derive(Default)]
struct Ending {
    rejected: FxHashMap<NodeId, ProductionId>,
    filtered: FxHashMap<NodeId, AmbiguityFate>,
    in_a_tree: FxHashSet<(SymbolId, Range<usize>)>,
    still_ambiguous: FxHashSet<(SymbolId, Range<usize>)>,
}

impl Ending {
    fn of(parser: &Parser) -> Self {
        let mut ending = Self::default();
        ending.rejected.extend(parser.rejections().iter().map(|one| (one.node, one.production)));
        for stage in parser.filtering().iter().flat_map(|filtering| &filtering.stages) {
            for removal in &stage.removals {
                let fate = AmbiguityFate::Filtered(stage.name, removal.reason.clone());
                ending.filtered.insert(removal.node, fate);
            }
        }
        let Some(Outcome::Accepted(root)) = parser.outcome() else { return ending };
        let forest = parser.forest();
        for phrase in forest.counted_bottom_up(root.into(), |_| true) {
            let place = (forest.symbol(phrase.node), forest.span(phrase.node));
            if forest.surviving(phrase).len() > 1 {
                ending.still_ambiguous.insert(place.clone());
            }
            ending.in_a_tree.insert(place);
        }
        ending
    }

    /// For a node that the accepting stack has.
    fn fate_at_the_end(&self, parser: &Parser, node: NodeId) -> AmbiguityFate {
        let (grammar, forest) = (parser.grammar(), parser.forest());
        let symbol = forest.symbol(node);
        let place = (symbol, forest.span(node));
        if self.still_ambiguous.contains(&place) {
            AmbiguityFate::Survives
        } else if let Some(fate) = self.filtered.get(&node) {
            fate.clone()
        } else if (grammar.role(symbol) != Role::Phrase || grammar.is_layout(symbol))
            && !grammar.counts_inside_tokens()
        {
            AmbiguityFate::InsideToken
        } else if self.in_a_tree.contains(&place) {
            AmbiguityFate::Banned
        } else {
            AmbiguityFate::Unused
        }
    }
}
