//! The work of each algorithm on one input, counted alike.

use std::sync::Arc;

use crate::budget::Budget;
use crate::chart::{Algorithm, Chart, Earley, Effort, TopDown};
use crate::forest::{Forest, TreeCount};
use crate::input::Input;
use crate::parser::{Event, Outcome, Parser};
use crate::table::Table;

/// What one parse took, and what came of it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Workload {
    /// The work.
    pub effort: Effort,
    /// How the parse ended.
    pub outcome: Outcome,
    /// How many trees it gave, if it accepted.
    pub trees: Option<TreeCount>,
}

impl Workload {
    /// Runs the parse. `None` if it is stopped. The budget's progress counts characters.
    pub fn of(
        algorithm: Algorithm,
        table: Arc<Table>,
        input: Arc<Input>,
        budget: &Budget,
    ) -> Option<Self> {
        let grammar = Arc::clone(table.grammar());
        match algorithm {
            Algorithm::Sglr => Self::of_sglr(Parser::new(table, input), budget),
            Algorithm::Earley => Self::of_chart(Earley::run(grammar, input, budget)?.chart()),
            Algorithm::Gll => Self::of_chart(TopDown::run(grammar, input, budget)?.chart()),
        }
    }

    fn of_chart(chart: &Chart) -> Option<Self> {
        Some(Self::new(chart.effort(), chart.outcome()?, chart.forest()))
    }

    fn of_sglr(mut parser: Parser, budget: &Budget) -> Option<Self> {
        let mut effort = Effort::default();
        while parser.outcome().is_none() {
            if parser.is_character_done() {
                effort.count_states(parser.active().len());
                budget.set_progress(parser.position(), parser.input().char_count());
                budget.check().continue_value()?;
            }
            if let Some(Event::Reduce(_)) = parser.step() {
                effort.reductions += 1;
            }
        }
        effort.steps = parser.steps();
        Some(Self::new(effort, parser.outcome()?, parser.forest()))
    }

    fn new(effort: Effort, outcome: Outcome, forest: &Forest) -> Self {
        let trees = match outcome {
            Outcome::Accepted(root) => Some(forest.count(root)),
            _ => None,
        };
        Self { effort, outcome, trees }
    }
}
