//! Parses the input again with another grammar.

use std::cmp::Reverse;
use std::sync::Arc;

use crate::batch::{Attempt, BatchParser};
use crate::budget::Budget;
use crate::dialect::Patch;
use crate::forest::{Forest, NodeId, TreeCount};
use crate::grammar::{DeclarationId, Grammar};
use crate::input::Input;
use crate::observe::Interventions;
use crate::parser::Parser;
use crate::table::Table;

/// The part of a budget that one parse table may take.
const SHARE_OF_A_TABLE: f64 = 0.25;

/// What a change did to a parse that failed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Relief {
    /// The whole input parses.
    Parses(TreeCount),
    /// The parse still fails, but not before this offset.
    Further(usize),
}

impl Relief {
    /// Whether the whole input parses.
    pub fn parses(&self) -> bool {
        matches!(self, Relief::Parses(_))
    }

    /// The least is the best: the fewest trees, or else the furthest.
    pub(crate) fn rank(&self) -> impl Ord + use<> {
        match self {
            Relief::Parses(count) => (Reverse(usize::MAX), Some(count.clone())),
            Relief::Further(offset) => (Reverse(*offset), None),
        }
    }

    pub(crate) fn is_one_tree(&self) -> bool {
        matches!(self, Relief::Parses(count) if count.is_one())
    }
}

/// A forest with its root.
pub(crate) struct Trees {
    pub forest: Forest,
    pub root: NodeId,
}

/// A trial that got further than the parse before it.
pub(crate) struct TrialResult {
    pub relief: Relief,
    pub trees: Option<Trees>,
}

/// A grammar and an input, to be parsed again with one of them changed.
#[derive(Clone)]
pub(crate) struct Trials<'a> {
    pub grammar: Arc<Grammar>,
    pub input: Arc<Input>,
    pub budget: &'a Budget,
}

impl Trials<'_> {
    /// The grammar after a patch, with the same declarations switched off.
    pub fn edited(&self, patch: &Patch) -> Option<Arc<Grammar>> {
        let edited = self.grammar.edited(&patch.edits).ok()?;
        Some(Arc::new(self.grammar.carry_switches(edited)))
    }

    pub fn also_without(&self, declarations: &[DeclarationId]) -> Grammar {
        self.grammar.without(&[self.grammar.switched_off(), declarations].concat())
    }

    pub fn attempt(&self, grammar: impl Into<Arc<Grammar>>, input: &Arc<Input>) -> Attempt {
        self.attempt_with(&mut BatchParser::new(grammar), input)
    }

    pub fn attempt_with(&self, parser: &mut BatchParser, input: &Arc<Input>) -> Attempt {
        let watch = &mut self.budget.trial_watch(input.char_count());
        parser.attempt(input, watch).unwrap_or_else(|_| {
            let _ = self.budget.cut_short();
            Attempt::Stopped
        })
    }

    /// A parser that can be stepped. `None` if its table would take too much of the budget, or
    /// pass its limit. The batch parser builds only the states that it needs, and may still do.
    pub fn stepping_parser(&self, grammar: impl Into<Arc<Grammar>>) -> Option<Parser> {
        let table = Table::watched(grammar, self.budget.share_watch(SHARE_OF_A_TABLE));
        let table = table.inspect_err(|_| _ = self.budget.cut_short()).ok()??;
        Some(Parser::new(table, Arc::clone(&self.input)))
    }

    /// Parses step by step, which shows what the declarations did.
    pub fn rerun(&self, grammar: impl Into<Arc<Grammar>>) -> Option<(Parser, Interventions)> {
        let mut parser = self.stepping_parser(grammar)?;
        // It reports eight times as often as the batch parser, and takes more steps.
        let watch = &mut self.budget.trial_watch(16 * self.input.char_count());
        let interventions = Interventions::run(&mut parser, watch)?;
        Some((parser, interventions))
    }

    /// `None` unless the parse gets past `offset`.
    pub fn past(&self, grammar: impl Into<Arc<Grammar>>, offset: usize) -> Option<TrialResult> {
        let reach = match self.attempt(grammar, &self.input) {
            Attempt::Accepted(forest, root) => {
                let relief = Relief::Parses(forest.count(root));
                return Some(TrialResult { relief, trees: Some(Trees { forest, root }) });
            }
            Attempt::Failed(reach) => reach,
            Attempt::Violated(violation) => violation.span.start,
            Attempt::Stopped => return None,
        };
        (reach > offset).then_some(TrialResult { relief: Relief::Further(reach), trees: None })
    }
}
