//! Parses the input again with another grammar.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::batch::{Attempt, BatchParser};
use crate::forest::{Forest, NodeId, TreeCount};
use crate::grammar::{DeclarationId, Grammar};
use crate::input::Input;
use crate::observe::Interventions;
use crate::parser::Parser;
use crate::repair::Inquiry;
use crate::table::Table;

/// Without its longest match a parse can take cubic time. One such trial must not use up the whole budget.
const LEAST_PATIENCE: Duration = Duration::from_millis(400);
const PATIENCE_PER_CHARACTER: Duration = Duration::from_micros(3);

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

    /// The least is the best.
    pub(crate) fn order(&self) -> (usize, Option<TreeCount>) {
        match self {
            Relief::Parses(count) => (0, Some(count.clone())),
            Relief::Further(offset) => (usize::MAX - offset, None),
        }
    }
}

pub(crate) type Trees = (Forest, NodeId);

impl Inquiry<'_> {
    pub(crate) fn attempt(&self, grammar: impl Into<Arc<Grammar>>, input: &Arc<Input>) -> Attempt {
        BatchParser::new(grammar).attempt(input, &mut self.patience(1)).unwrap_or_else(|_| {
            let _ = self.budget.cut_short();
            Attempt::Stopped
        })
    }

    /// The same step by step, which shows what the declarations did.
    pub(crate) fn rerun(
        &self,
        grammar: impl Into<Arc<Grammar>>,
    ) -> Option<(Parser, Interventions)> {
        let mut parser = Parser::new(Table::new(grammar).ok()?, Arc::clone(&self.input));
        let interventions = Interventions::run(&mut parser, &mut self.patience(2))?;
        Some((parser, interventions))
    }

    fn patience(&self, slowness: u32) -> impl FnMut(usize) -> ControlFlow<()> {
        let time = LEAST_PATIENCE + PATIENCE_PER_CHARACTER * self.input.chars().len() as u32;
        let deadline = Instant::now() + time * slowness;
        move |_| {
            if Instant::now() > deadline { self.budget.cut_short() } else { self.budget.check() }
        }
    }

    /// `None` unless the parse gets past `offset`.
    pub(crate) fn relief(
        &self,
        grammar: impl Into<Arc<Grammar>>,
        offset: usize,
    ) -> Option<(Relief, Option<Trees>)> {
        match self.attempt(grammar, &self.input) {
            Attempt::Accepted(forest, root) => {
                Some((Relief::Parses(forest.count(root)), Some((forest, root))))
            }
            Attempt::Failed(reach) if reach > offset => Some((Relief::Further(reach), None)),
            Attempt::Violated(next) if next.span.start > offset => {
                Some((Relief::Further(next.span.start), None))
            }
            _ => None,
        }
    }

    pub(crate) fn also_without(&self, declarations: &[DeclarationId]) -> Grammar {
        self.grammar.without(&[self.grammar.switched_off(), declarations].concat())
    }
}
