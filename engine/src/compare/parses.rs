//! Parses a text with one of the grammars.

use std::ops::ControlFlow;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::example::Example;
use super::facts::Version;
use super::tree::Tree;
use crate::batch::{Attempt, BatchParser};
use crate::budget::{Budget, WORK_BETWEEN_REPORTS};
use crate::forest::TreeCount;
use crate::grammar::{Grammar, Starts};

/// The steps that a parse may take for each character. A grammar without ambiguity takes a few.
const WORK_PER_CHARACTER: usize = 200;

/// The steps that it may take besides. The bound is not on time, so that load changes no answer.
#[derive(Clone, Copy)]
pub(super) enum Patience {
    /// Another sentence will do as well.
    ForSentence = 200_000,
    ForInput = 20_000_000,
}

pub(super) enum Parse {
    /// At this offset.
    Fails(usize),
    Trees(Box<Tree>),
    /// It took too long, or passed a limit.
    Unknown,
}

/// How a text fares under a grammar, in a few bytes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Fare {
    /// At this offset.
    Fails(usize),
    /// With a hash of the abstract syntax.
    Parses(TreeCount, u64),
    /// The parse took too long, or passed a limit.
    Unknown,
}

impl Parse {
    pub fn tree(&self) -> Option<&Tree> {
        if let Self::Trees(tree) = self { Some(tree) } else { None }
    }

    pub fn fare(&self) -> Fare {
        match self {
            Self::Fails(offset) => Fare::Fails(*offset),
            Self::Trees(tree) => Fare::Parses(tree.count.clone(), tree.hash(tree.ast.root())),
            Self::Unknown => Fare::Unknown,
        }
    }
}

/// A parser for each start symbol that is asked for.
pub(crate) struct Parsers {
    version: Arc<Version>,
    /// `None` for a sort that the grammar does not have.
    by_start: FxHashMap<Option<Starts>, Option<(Arc<Version>, BatchParser)>>,
}

impl Parsers {
    pub fn new(grammar: &Arc<Grammar>) -> Self {
        Self::of(&Arc::new(Version::new(grammar)))
    }

    pub(super) fn of(version: &Arc<Version>) -> Self {
        Self { version: Arc::clone(version), by_start: FxHashMap::default() }
    }

    pub fn fare(&mut self, example: &Example, budget: &Budget) -> Fare {
        self.parse(example, Patience::ForInput, budget).fare()
    }

    pub(super) fn parse(
        &mut self,
        example: &Example,
        patience: Patience,
        budget: &Budget,
    ) -> Parse {
        let grammar = &self.version.grammar;
        let start = example.start.as_ref().filter(|&start| *start != grammar.form.starts);
        let parser = self.by_start.entry(start.cloned()).or_insert_with(|| {
            let version = match start {
                Some(start) => {
                    Version::new(&grammar.with_starts(start.clone()).ok()?.into()).into()
                }
                None => Arc::clone(&self.version),
            };
            let parser = BatchParser::new(Arc::clone(&version.grammar));
            Some((version, parser))
        });
        let Some((version, parser)) = parser else { return Parse::Fails(0) };
        let mut work = patience as usize + WORK_PER_CHARACTER * example.input.char_count();
        let watch = &mut |_| {
            work = work.saturating_sub(WORK_BETWEEN_REPORTS as usize);
            if work == 0 { ControlFlow::Break(()) } else { budget.check() }
        };
        match parser.attempt(&example.input, watch) {
            Ok(Attempt::Accepted(forest, root)) => Tree::new(version, forest, root, &example.input)
                .map_or(Parse::Unknown, |tree| Parse::Trees(Box::new(tree))),
            Ok(Attempt::Failed(reach)) => Parse::Fails(reach),
            Ok(Attempt::Violated(violation)) => Parse::Fails(violation.span.start),
            Ok(Attempt::Stopped) | Err(_) => Parse::Unknown,
        }
    }
}
