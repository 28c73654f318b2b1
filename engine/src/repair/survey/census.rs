//! Parses each input once, and keeps only what the search needs.

use std::ops::{ControlFlow, Range};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;

use super::TroubleKind;
use super::sample::Sample;
use super::symptom::{Symptom, Symptoms};
use crate::batch::{Attempt, BatchParser, Parsed};
use crate::budget::{Budget, WORK_BETWEEN_REPORTS};
use crate::diagnose::ambiguity::groups;
use crate::diagnostic::Diagnostic;
use crate::generate::tokens;
use crate::grammar::Grammar;
use crate::input::Input;

/// A parse may take this many steps for each character, whatever the budget. Most take a few.
const FREE_WORK_PER_CHARACTER: usize = 200;

/// What has become of many inputs, for [`Inquiry::troubles`](crate::Inquiry::troubles). Threads can share it.
///
/// It keeps the inputs that fail or are ambiguous, and a bounded sample of the others.
pub struct Census {
    symptoms: Symptoms,
    tally: Mutex<Tally>,
}

#[derive(Default)]
struct Tally {
    cases: FxHashMap<Symptom, Vec<Case>>,
    sample: Sample,
}

/// One trouble of one input.
#[derive(Clone)]
pub(super) struct Case {
    pub index: usize,
    pub input: Arc<Input>,
    /// The ambiguous phrase. Or the unexpected token and the next, which a parse must read to be past it.
    pub span: Range<usize>,
}

/// The cases with one symptom, the shortest input first.
pub(super) struct Cluster {
    pub symptom: Symptom,
    pub cases: Vec<Case>,
    /// How often a fix for one of them has helped only a few of the others.
    pub misses: usize,
}

impl Case {
    pub fn rank(&self) -> (usize, usize, usize) {
        (self.input.char_count(), self.index, self.span.start)
    }
}

impl Census {
    /// Nothing is known yet of any input.
    pub fn new(grammar: Arc<Grammar>) -> Self {
        Self { symptoms: Symptoms::new(grammar), tally: Mutex::default() }
    }

    /// Parses the input with this index, and tells its trouble, if it has one. The budget stops
    /// only a parse that takes far more steps than its input has characters.
    /// `parser` must have the same grammar. The error is that a [`Limit`](crate::Limit) has been passed.
    pub fn add(
        &self,
        index: usize,
        input: &Arc<Input>,
        parser: &mut BatchParser,
        budget: &Budget,
    ) -> Result<Option<TroubleKind>, Diagnostic> {
        // Looking into an input makes it five times as large, so that is done to a copy.
        let copy = Arc::new(Input::clone(input));
        let mut free = FREE_WORK_PER_CHARACTER * input.char_count() / WORK_BETWEEN_REPORTS as usize;
        let mut watch = |_| match free.checked_sub(1) {
            Some(left) => {
                free = left;
                ControlFlow::Continue(())
            }
            None => budget.check(),
        };
        let case = |span| Case { index, input: Arc::clone(input), span };
        let mut last_stack = None;
        let failure = match parser.attempt_keeping(&copy, &mut watch, &mut last_stack)? {
            Attempt::Accepted(forest, root) if forest.count(root).is_one() => {
                let productions = Sample::productions_in(&forest, root);
                self.tally().sample.offer(index, input, &productions);
                return Ok(None);
            }
            Attempt::Accepted(forest, root) => {
                for group in groups(&forest, &copy, root) {
                    let symptom = Symptom::Ambiguity(group.signature(&forest));
                    self.note(symptom, case(group.spans[0].clone()));
                }
                return Ok(Some(TroubleKind::Ambiguity));
            }
            Attempt::Failed(reach) => reach,
            Attempt::Violated(violation) => violation.span.start,
            Attempt::Stopped => return Ok(Some(TroubleKind::OutOfTime)),
        };
        let token = unexpected_token(parser, &copy, failure);
        let next = tokens::from(copy.chars(), token.end).next();
        let span = token.start..next.map_or(token.end, |next| next.end);
        self.note(self.symptoms.of_failure(&copy, token, failure, last_stack), case(span));
        Ok(Some(TroubleKind::Failure))
    }

    fn note(&self, symptom: Symptom, case: Case) {
        self.tally().cases.entry(symptom).or_default().push(case);
    }

    fn tally(&self) -> MutexGuard<'_, Tally> {
        self.tally.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The troubles, and the sample of the inputs that have none. The order of the parses plays no part.
    pub(super) fn finish(self) -> (Vec<Cluster>, Vec<Arc<Input>>) {
        let Tally { cases, sample } = std::mem::take(&mut *self.tally());
        let cluster = |(symptom, mut cases): (Symptom, Vec<Case>)| {
            cases.sort_by_key(Case::rank);
            Cluster { symptom, cases, misses: 0 }
        };
        (cases.into_iter().map(cluster).collect(), sample.finish())
    }
}

/// It is empty at the end of the input. A parse can stop at `reach` with comments still before the token.
fn unexpected_token(parser: &mut BatchParser, input: &Arc<Input>, reach: usize) -> Range<usize> {
    let error = match parser.parse(input) {
        Ok(Parsed::Failed(error)) => error.place().start,
        _ => tokens::skip_spaces(input.chars(), reach),
    };
    let is_unread = |token: &Range<usize>| token.end > reach && token.end >= error;
    let token = tokens::up_to(input.chars(), error, 1).pop().filter(is_unread);
    token.unwrap_or(error..input.char_count().min(error + 1))
}
