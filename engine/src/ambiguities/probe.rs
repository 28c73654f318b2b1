//! Parses one text with the real parser, and tells which ambiguities it has.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

use crate::batch::{Attempt, BatchParser};
use crate::budget::{Budget, WORK_BETWEEN_REPORTS};
use crate::diagnose::Trees;
use crate::diagnose::ambiguity::{Group, Signature, groups};
use crate::forest::{NodeId, Phrase};
use crate::grammar::{Grammar, ProductionId};
use crate::input::Input;

/// The steps that a parse may take for each character, beyond those until its first report.
/// A text that takes more is very ambiguous, and a shorter one will show the same.
const WORK_PER_CHARACTER: usize = 200;

/// A text that has been parsed.
pub(super) struct Sentence {
    pub input: Arc<Input>,
    pub trees: Arc<Trees>,
}

impl Sentence {
    pub fn groups(&self) -> Vec<Group<'_>> {
        groups(&self.trees.forest, &self.input, self.trees.root)
    }

    pub fn signatures(&self) -> Vec<Signature> {
        self.groups().iter().map(|group| group.signature(&self.trees.forest)).collect()
    }

    pub fn group(&self, signature: &Signature) -> Option<Group<'_>> {
        self.groups().into_iter().find(|group| group.signature(&self.trees.forest) == *signature)
    }

    /// The phrases of its trees, each after its parts.
    pub fn phrases(&self) -> Vec<Phrase> {
        self.trees.forest.bottom_up(self.trees.root.into(), |_| true)
    }

    pub fn text(&self, node: NodeId) -> String {
        self.input.text(self.trees.forest.span(node))
    }

    /// That of its first reading.
    pub fn production(&self, phrase: Phrase) -> Option<ProductionId> {
        let forest = &self.trees.forest;
        forest.surviving(phrase).next().map(|reading| forest.production(reading))
    }
}

/// Parsers for all threads. Each keeps the part of its table that it has built.
pub(super) struct Probes<'a> {
    original: BatchParser,
    idle: Mutex<Vec<BatchParser>>,
    budget: &'a Budget,
}

pub(super) struct Probe<'a> {
    parser: BatchParser,
    pub budget: &'a Budget,
    /// Whether a parse may take as long as a trial of a fix, because no shorter text will come along.
    is_patient: bool,
}

impl<'a> Probes<'a> {
    pub fn new(grammar: &Arc<Grammar>, budget: &'a Budget) -> Self {
        Self { original: BatchParser::new(Arc::clone(grammar)), idle: Mutex::default(), budget }
    }

    pub fn with_one<T>(&self, work: impl FnOnce(&mut Probe) -> T) -> T {
        let idle = || self.idle.lock().expect("no thread panics with the lock");
        let parser = idle().pop();
        let parser = parser.unwrap_or_else(|| self.original.clone());
        let mut probe = Probe { parser, budget: self.budget, is_patient: false };
        let result = work(&mut probe);
        idle().push(probe.parser);
        result
    }
}

impl<'a> Probe<'a> {
    pub fn patient(grammar: &Arc<Grammar>, budget: &'a Budget) -> Self {
        Self { parser: BatchParser::new(Arc::clone(grammar)), budget, is_patient: true }
    }

    /// `None` if it is no sentence, or takes too much work to tell.
    pub fn parse(&mut self, text: &str) -> Option<Sentence> {
        self.parse_input(Arc::new(Input::new(text)))
    }

    pub fn parse_input(&mut self, input: Arc<Input>) -> Option<Sentence> {
        let mut reports = WORK_PER_CHARACTER * input.char_count() / WORK_BETWEEN_REPORTS as usize;
        let mut trial_watch = self.budget.trial_watch(input.char_count());
        let watch = &mut |position| {
            if self.is_patient {
                return trial_watch(position);
            }
            if reports == 0 {
                return ControlFlow::Break(());
            }
            reports -= 1;
            self.budget.check()
        };
        match self.parser.attempt(&input, watch) {
            // A filter that has given up might have left one tree.
            Ok(Attempt::Accepted(forest, root)) if forest.abandoned_filters().is_empty() => {
                Some(Sentence { input, trees: Arc::new(Trees { forest, root }) })
            }
            _ => None,
        }
    }
}
