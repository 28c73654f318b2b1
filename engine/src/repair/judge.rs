//! Weighs the fixes that work on the input by what they do elsewhere.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, OnceLock};

use rustc_hash::FxHashSet;

use super::candidate::Candidate;
use super::evidence::{Baseline, ExampleCounts, SentenceCounts, compare_sentences};
use super::report::{Evidence, Fix, Trust};
use super::score::{Clue, Feature, Features, Weight, sort_by_weight};
use crate::batch::{Attempt, BatchParser};
use crate::diagnose::Trials;
use crate::dialect::{Change, Patch};
use crate::forest::TreeCount;
use crate::generate::Generator;
use crate::grammar::Grammar;
use crate::input::Input;

/// All fixes are tried on this many characters of the examples, and only the best on the rest.
const FIRST_EXAMPLES: usize = 150_000;
/// How many fixes get all the evidence in one round. If that speaks against them, the next get it.
const FINALISTS: usize = 6;
const MOST_ROUNDS: usize = 3;
const NEAR: Weight = 1.0;

const MOST_LOST_SENTENCES: usize = 10;
const ORDINARY_SENTENCES: usize = 8;

pub(super) type Guard<'a> = &'a (dyn Fn(&Arc<Grammar>) -> bool + Sync);

/// A candidate that works on the input.
pub(super) struct Confirmed {
    pub candidate: Candidate,
    pub grammar: Arc<Grammar>,
    pub trees: TreeCount,
    /// The index of its cause.
    pub cause: usize,
    pub keeps: Option<usize>,
    /// Tells apart the fixes that give the input different trees.
    pub tree: u64,
    /// Those of the candidate, and those of the evidence so far.
    pub features: Features,
    pub evidence: Evidence,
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
            tree: 0,
            features: candidate.features.clone(),
            evidence,
            does_harm: false,
        }
    }

    pub fn weight(&self) -> Weight {
        self.features.weight()
    }

    pub fn into_fix(self, trust: Trust) -> Fix {
        let Self { candidate, trees, cause, keeps, evidence, .. } = self;
        let Patch { changes, edits } = candidate.patch;
        Fix { changes, edits, trees, cause, keeps, trust, evidence }
    }
}

pub(super) struct Judge<'a> {
    baseline: &'a Baseline<'a>,
    guard: Option<Guard<'a>>,
    /// Whether the input at hand is ambiguous, rather than failing.
    is_ambiguity: bool,
    ordinary_sentences: OnceLock<Vec<String>>,
    /// How many fixes the examples or the guard have refused.
    pub vetoed: AtomicUsize,
}

impl<'a> Judge<'a> {
    pub fn new(baseline: &'a Baseline<'a>, guard: Option<Guard<'a>>, is_ambiguity: bool) -> Self {
        Self {
            baseline,
            guard,
            is_ambiguity,
            ordinary_sentences: OnceLock::new(),
            vetoed: 0.into(),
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
            let counts = self.try_on_examples(trials, one, FIRST_EXAMPLES)?;
            add_examples(&mut one.features, counts, self.is_ambiguity);
            self.guard.is_none_or(|guard| guard(&one.grammar)).then_some(())
        });
        let has_many_examples = self.baseline.characters() > 10 * FIRST_EXAMPLES;
        let count = if has_many_examples { FINALISTS / 2 } else { FINALISTS };
        let mut weighed: Vec<Confirmed> = Vec::new();
        for _ in 0..MOST_ROUNDS {
            let finalists = take_finalists(&mut all, count);
            weighed.extend(self.weigh_finalists(trials, finalists));
            sort_by_weight(&mut weighed, Confirmed::weight);
            // Evidence only takes weight off, so the others matter only if they are near the best.
            let bar = weighed.first().map_or(Weight::MIN, |best| best.weight() - NEAR);
            all.retain(|one| one.weight() > bar);
            if all.is_empty() || weighed.len() >= count && all[0].weight() <= bar + NEAR {
                break;
            }
        }
        weighed
    }

    /// Notes the counts in the fix's evidence. `None` if it breaks an example.
    fn try_on_examples(
        &self,
        trials: &Trials,
        one: &mut Confirmed,
        characters: usize,
    ) -> Option<ExampleCounts> {
        // A production that stands only in a priority has no constructor, so its trees were wrong.
        let may_change_trees = one.candidate.features.clues.contains(&Clue::OnlyInPriority);
        let counts = self.baseline.compare(trials, &one.grammar, characters, may_change_trees)?;
        one.evidence.failing_examples = counts.failing;
        one.evidence.repaired_examples = counts.repaired;
        one.evidence.kept_examples = counts.kept;
        Some(counts)
    }

    fn weigh_finalists(&self, trials: &Trials, finalists: Vec<Confirmed>) -> Vec<Confirmed> {
        self.pass(trials, finalists, |one| {
            if self.baseline.characters() > FIRST_EXAMPLES {
                self.try_on_examples(trials, one, usize::MAX)?;
            }
            let counts =
                compare_sentences(trials, &one.grammar, &one.candidate.focus, &mut one.evidence);
            if self.is_ambiguity && self.refuses_most_sentences(trials, one) {
                one.does_harm = true;
                one.features.add(Feature::RefusesMostSentences, 1.0);
            } else if !is_import(&one.candidate) {
                add_sentences(&mut one.features, counts, one.evidence.settles);
                one.does_harm = counts.made_ambiguous + counts.changed > 0;
                let removes = matches!(one.candidate.patch.changes[..], [Change::Remove(_)]);
                if removes && one.evidence.no_longer_parses.is_some() {
                    one.features.add(Feature::RemovesWhatIsNeeded, 1.0);
                }
            }
            Some(())
        })
    }

    /// A new declaration can reach far beyond the productions that it was meant for.
    fn refuses_most_sentences(&self, trials: &Trials, one: &mut Confirmed) -> bool {
        let generate = || Generator::new(&trials.grammar, 1).take(ORDINARY_SENTENCES).collect();
        let sentences: &Vec<String> = self.ordinary_sentences.get_or_init(generate);
        let mut parser = BatchParser::new(Arc::clone(&one.grammar));
        let is_refused = |text: &&String| {
            let attempt = trials.attempt_with(&mut parser, &Arc::new(Input::new(text)));
            matches!(attempt, Attempt::Failed(_))
        };
        let refused: Vec<_> = sentences.iter().filter(is_refused).collect();
        let is_most = 2 * refused.len() > sentences.len();
        if is_most {
            let shortest = refused.into_iter().min_by_key(|text| text.len());
            one.evidence.no_longer_parses = shortest.cloned();
        }
        is_most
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

/// Takes out the best few, and the best for each reading of an ambiguity.
fn take_finalists(all: &mut Vec<Confirmed>, count: usize) -> Vec<Confirmed> {
    let mut readings = FxHashSet::default();
    let mut rank = 0;
    let is_finalist = |one: &mut Confirmed| {
        rank += 1;
        readings.insert(one.keeps) || rank <= count
    };
    all.extract_if(.., is_finalist).collect()
}

fn add_examples(features: &mut Features, counts: ExampleCounts, is_ambiguity: bool) {
    let helped = counts.repaired as f32 + counts.advanced as f32 / 2.0;
    let share_left = (counts.failing as f32 - helped) / counts.failing.max(1) as f32;
    let (for_helped, for_left) = match is_ambiguity {
        false => (Feature::DoublingsOfRepairedExamples, Feature::ShareOfExamplesLeftFailing),
        true => (Feature::DoublingsOfSettledExamples, Feature::ShareOfExamplesLeftAmbiguous),
    };
    features.add(for_helped, (1.0 + helped).log2());
    features.add(for_left, share_left);
}

/// An import brings the author's own productions, with whatever ambiguity they have always had.
fn is_import(candidate: &Candidate) -> bool {
    matches!(candidate.patch.changes[..], [Change::Import(_)]) && candidate.weight() > 0.0
}

fn add_sentences(features: &mut Features, counts: SentenceCounts, settled: usize) {
    let share = |part: usize, whole: usize| part as f32 / whole.max(1) as f32;
    let still_ambiguous = share(counts.left_ambiguous, counts.left_ambiguous + settled);
    features.add(Feature::MakesAmbiguous, counts.made_ambiguous.min(1) as f32);
    features.add(Feature::ChangesTree, counts.changed.min(1) as f32);
    features.add(Feature::GainsAmbiguity, counts.gained_ambiguous.min(1) as f32);
    features.add(Feature::ShareOfGainsAmbiguous, share(counts.gained_ambiguous, counts.gained));
    features.add(Feature::ShareLeftAmbiguous, still_ambiguous);
    features.add(Feature::LostSentences, counts.lost.min(MOST_LOST_SENTENCES) as f32);
}
