//! Weighs the fixes that work on the input by what they do elsewhere.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};

use super::candidate::Candidate;
use super::evidence::{self, Baseline};
use super::report::{Evidence, Fix, Hypothesis, PhraseTree, Trust};
use super::score::{Clue, Feature, Features, Weight, sort_by_weight};
use super::trust;
use crate::compare::Difference;
use crate::diagnose::Trials;
use crate::dialect::Patch;
use crate::forest::TreeCount;
use crate::grammar::Grammar;

/// All fixes are tried on this many characters of the examples, and only the best on the rest.
const FIRST_EXAMPLES: usize = 150_000;
/// The best fixes of the likeliest trees get all the evidence. If that speaks against them, the
/// next get it, for this many rounds.
const MOST_ROUNDS: usize = 3;

pub(super) type Guard<'a> = &'a (dyn Fn(&Arc<Grammar>) -> bool + Sync);

/// A candidate that works on the input.
pub(super) struct Confirmed {
    pub candidate: Candidate,
    pub grammar: Arc<Grammar>,
    pub trees: TreeCount,
    /// The index of its cause.
    pub cause: usize,
    pub keeps: Option<usize>,
    /// With `keeps`, it tells apart the fixes that give the input different trees.
    pub tree: u64,
    pub phrase: Option<PhraseTree>,
    /// Those of the candidate, and those of the evidence so far.
    pub features: Features,
    pub evidence: Evidence,
    /// Whether the grammars with and without it have been compared.
    pub is_compared: bool,
    /// Whether it spoils sentences that were fine.
    pub does_harm: bool,
}

impl Confirmed {
    pub fn new(
        candidate: &Candidate,
        grammar: Arc<Grammar>,
        trees: TreeCount,
        cause: usize,
    ) -> Self {
        let reasons = candidate.features.clues.iter().map(ToString::to_string).collect();
        let evidence = Evidence { reasons, ..Evidence::default() };
        Self {
            candidate: candidate.clone(),
            grammar,
            trees,
            cause,
            keeps: None,
            tree: cause as u64,
            phrase: None,
            is_compared: false,
            features: candidate.features.clone(),
            evidence,
            does_harm: false,
        }
    }

    pub fn weight(&self) -> Weight {
        self.features.weight()
    }

    fn hypothesis(&self) -> Hypothesis {
        let edits = self.candidate.patch.edits.clone();
        Hypothesis { edits, tree: (self.tree, self.keeps), features: self.features.named() }
    }

    pub fn into_fix(self, trust: Trust) -> Fix {
        let Self { candidate, trees, cause, keeps, phrase, evidence, .. } = self;
        let Patch { changes, edits } = candidate.patch;
        Fix { changes, edits, trees, cause, keeps, phrase, trust, evidence }
    }
}

pub(super) struct Judge<'a> {
    baseline: &'a Baseline<'a>,
    guard: Option<Guard<'a>>,
    /// Whether the input at hand is ambiguous, rather than failing.
    is_ambiguity: bool,
    compares_all: bool,
    /// How many fixes the examples or the guard have refused.
    pub vetoed: AtomicUsize,
    /// All that it has weighed.
    pub hypotheses: Mutex<Vec<Hypothesis>>,
}

impl<'a> Judge<'a> {
    pub fn new(
        baseline: &'a Baseline<'a>,
        guard: Option<Guard<'a>>,
        is_ambiguity: bool,
        compares_all: bool,
    ) -> Self {
        Self {
            baseline,
            guard,
            is_ambiguity,
            compares_all,
            vetoed: 0.into(),
            hypotheses: Mutex::default(),
        }
    }

    /// The grammar after a candidate, unless that has priorities that contradict each other.
    pub fn edited(trials: &Trials, candidate: &Candidate) -> Option<Arc<Grammar>> {
        trials
            .edited(&candidate.patch)
            .filter(|edited| edited.warnings().len() <= trials.grammar.warnings().len())
    }

    /// The best first, without those that break an example or the guard.
    pub fn weigh(&self, trials: &Trials, confirmed: Vec<Confirmed>) -> Vec<Confirmed> {
        let mut all = self.pass(trials, confirmed, |one| {
            let counts = self.baseline.sample(trials, &one.grammar, FIRST_EXAMPLES)?;
            one.features = one.features.clone().joined(&counts.features(self.is_ambiguity));
            self.guard.is_none_or(|guard| guard(&one.grammar)).then_some(())
        });
        for _ in 0..MOST_ROUNDS {
            let finalists = take_finalists(&mut all);
            if finalists.is_empty() {
                break;
            }
            all.extend(self.pass(trials, finalists, |one| self.compare(trials, one)));
            sort_by_weight(&mut all, Confirmed::weight);
        }
        if self.compares_all {
            let others = all.extract_if(.., |one| !one.is_compared).collect();
            all.extend(self.pass(trials, others, |one| self.compare(trials, one)));
        }
        for one in all.iter_mut().filter(|one| !one.is_compared) {
            one.features.add(Feature::NotCompared, 1.0);
        }
        sort_by_weight(&mut all, Confirmed::weight);
        if let Ok(mut hypotheses) = self.hypotheses.lock() {
            hypotheses.extend(all.iter().map(Confirmed::hypothesis));
        }
        all.retain(|one| one.is_compared || !self.is_ambiguity);
        all
    }

    /// Adds what the comparison of the grammars tells. `None` if the fix breaks an example.
    fn compare(&self, trials: &Trials, one: &mut Confirmed) -> Option<()> {
        let Candidate { focus, features, .. } = &one.candidate;
        let (counts, differences) = self.baseline.compare(trials, &one.grammar, focus)?;
        // A production that stands only in a priority has no constructor, so its trees were wrong.
        let may_change_trees = features.clues.contains(&Clue::OnlyInPriority);
        let breaks_example =
            |one: &Difference| evidence::restructures(one) && !one.inputs.is_empty();
        if !may_change_trees && differences.list.iter().any(breaks_example) {
            return None;
        }
        let of_sentences = evidence::features(&differences, self.is_ambiguity);
        one.features = one.features.clone().joined(&of_sentences);
        one.does_harm = differences.list.iter().any(evidence::is_harm);
        one.evidence.note(counts, differences, !focus.is_empty());
        one.is_compared = true;
        Some(())
    }

    /// Lets `test` change or refuse each fix, on all cores. One that there is no time for is dropped.
    fn pass(
        &self,
        trials: &Trials,
        all: Vec<Confirmed>,
        test: impl Fn(&mut Confirmed) -> Option<()> + Sync,
    ) -> Vec<Confirmed> {
        let cells: Vec<_> = all.into_iter().map(|one| Mutex::new(Some(one))).collect();
        let mut passed = trials.budget.try_each(&cells, |cell| {
            let mut one = cell.lock().ok()?.take()?;
            if test(&mut one).is_none() {
                let is_in_time = trials.budget.check().is_continue();
                self.vetoed.fetch_add(usize::from(is_in_time), Relaxed);
                return None;
            }
            Some(one)
        });
        sort_by_weight(&mut passed, Confirmed::weight);
        passed
    }
}

/// Takes out the best fix of each tree that would be offered, unless that has all its evidence.
fn take_finalists(all: &mut Vec<Confirmed>) -> Vec<Confirmed> {
    let leaders = trust::trees(all).into_iter().take(trust::MOST_OFFERED);
    let mut indexes: Vec<_> = leaders.map(|(best, _)| best).collect();
    indexes.retain(|&index| !all[index].is_compared);
    indexes.sort();
    let mut finalists: Vec<_> = indexes.into_iter().rev().map(|index| all.remove(index)).collect();
    finalists.reverse();
    finalists
}
