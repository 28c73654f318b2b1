//! Random sentences of a grammar.

use std::ops::ControlFlow;
use std::sync::Arc;

use super::derivation::Deriver;
use crate::batch::{Attempt, BatchParser};
use crate::grammar::{Grammar, ProductionId, Rule};
use crate::input::Input;

/// A grammar whose declarations refuse this many texts in a row is taken to have no more sentences.
const MOST_ATTEMPTS: usize = 2_000;
/// The most random choices in one sentence.
const LARGEST_SIZE: usize = 24;

/// Makes sentences of a grammar, each around one of its productions, in turn.
///
/// Each has been parsed, so priorities, restrictions, rejects and layout constraints all hold in it.
/// The same grammar and seed give the same sentences.
pub struct Generator<'a> {
    deriver: Deriver<'a>,
    parser: BatchParser,
    random: fastrand::Rng,
    targets: Vec<ProductionId>,
    attempts: usize,
}

impl<'a> Generator<'a> {
    /// For the start symbols of this grammar.
    pub fn new(grammar: &'a Arc<Grammar>, seed: u64) -> Self {
        let deriver = Deriver::new(grammar, seed);
        let is_target = |&id: &ProductionId| {
            let production = grammar.production(id);
            matches!(production.rule(), Rule::Written | Rule::Start)
                && !grammar.is_layout(production.result())
                && deriver.is_usable(id)
        };
        let mut targets: Vec<_> =
            grammar.productions().map(|(id, _)| id).filter(is_target).collect();
        let mut random = fastrand::Rng::with_seed(seed);
        random.shuffle(&mut targets);
        Self {
            deriver,
            parser: BatchParser::new(Arc::clone(grammar)),
            random,
            targets,
            attempts: 0,
        }
    }

    fn attempt(&mut self) -> Option<String> {
        let target = *self.targets.get(self.attempts % self.targets.len().max(1))?;
        self.attempts += 1;
        let size = self.random.usize(..=LARGEST_SIZE);
        let text = self.deriver.sentence(target, size)?;
        let input = Arc::new(Input::new(&text));
        let attempt = self.parser.attempt(&input, &mut |_| ControlFlow::Break(()));
        matches!(attempt, Ok(Attempt::Accepted(..))).then_some(text)
    }
}

impl Iterator for Generator<'_> {
    type Item = String;

    /// `None` if no sentence can be found.
    fn next(&mut self) -> Option<String> {
        (0..MOST_ATTEMPTS).find_map(|_| self.attempt())
    }
}
