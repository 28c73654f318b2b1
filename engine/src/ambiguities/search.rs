//! Runs the search in rounds.
//!
//! A round is a list of jobs for all cores. What a job does depends only on the seed and on earlier
//! rounds, and the results are taken in the order of the list. So a seed gives the same findings
//! in the same order on every machine, and more time only adds to them.

use std::collections::VecDeque;
use std::hash::BuildHasher;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use fixedbitset::FixedBitSet;
use indexmap::IndexMap;
use indexmap::map::Entry;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::conflicts::{self, Conflict, Method};
use super::forks::{self, Fork};
use super::jobs::{Job, Workshop, Yield};
use super::probe::Sentence;
use super::proof;
use super::shrink::shrink;
use super::witness::{Likelihood, Witness};
use crate::budget::Budget;
use crate::diagnose::ambiguity::Signature;
use crate::grammar::Grammar;
use crate::input::Input;

/// In each round.
const PRODUCTION_JOBS: usize = 24;
const CONFLICT_JOBS: usize = 32;
const MUTATION_JOBS: usize = 8;
const CONFLICTS_TO_FORK: usize = 8;
const PAIRS_PER_ROUND: usize = 20_000;

const LEADS_AT_ONCE: usize = 8;

/// A paired search that runs out starts again later, with `GROWTH` times as many pairs.
const FEWEST_PAIRS: usize = 250;
const GROWTH: usize = 4;
const MOST_PAIRS: usize = 1_024_000;

/// A search for ambiguous sentences, given only a grammar.
pub struct AmbiguitySearch<'a> {
    grammar: &'a Arc<Grammar>,
    budget: &'a Budget,
    seed: u64,
    rounds: usize,
    examples: &'a [Arc<Input>],
    known: &'a [Arc<Input>],
    rounds_done: AtomicUsize,
}

/// What an [`AmbiguitySearch`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SearchOutcome {
    /// One for each cause. What a person is likeliest to write comes first.
    pub witnesses: Vec<Witness>,
    /// Whether it has been proved that no text has two trees.
    pub is_unambiguous: bool,
    /// What was tried.
    pub coverage: Coverage,
}

/// What an [`AmbiguitySearch`] has tried.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Coverage {
    /// The rounds that it completed.
    pub rounds: usize,
    /// The texts that were sentences. Short ones come up more than once.
    pub sentences: usize,
    /// The written productions that a sentence can use, going by productions and priorities alone.
    pub productions: usize,
    /// Those around which a sentence has been built.
    pub covered_productions: usize,
    /// The pairs of productions between which an SLR(1) table over tokens cannot choose.
    pub conflicts: usize,
    /// Those at which sentences have been aimed.
    pub covered_conflicts: usize,
}

impl<'a> AmbiguitySearch<'a> {
    /// It goes on until the budget is used up, or it has a proof.
    pub fn new(grammar: &'a Arc<Grammar>, budget: &'a Budget) -> Self {
        Self {
            grammar,
            budget,
            seed: 1,
            rounds: usize::MAX,
            examples: &[],
            known: &[],
            rounds_done: AtomicUsize::new(0),
        }
    }

    /// Another seed gives other sentences.
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Ends after this many rounds. With the same seed, they always find the same.
    pub fn for_rounds(self, rounds: usize) -> Self {
        Self { rounds, ..self }
    }

    /// Looks into these inputs first, and then mutates their phrases.
    pub fn with_examples(self, examples: &'a [Arc<Input>]) -> Self {
        Self { examples, ..self }
    }

    /// Tries these sentences first, which an earlier search has found.
    pub fn knowing(self, known: &'a [Arc<Input>]) -> Self {
        Self { known, ..self }
    }

    /// For another thread that watches the search.
    pub fn rounds_done(&self) -> usize {
        self.rounds_done.load(Relaxed)
    }

    /// Tells `found` of each new cause. It can end the search.
    pub fn run(&self, mut found: impl FnMut(&Witness) -> ControlFlow<()>) -> SearchOutcome {
        let mut progress = Progress::new(self);
        let _ = progress.search(&mut found);
        progress.into_outcome()
    }
}

type Listener<'a> = &'a mut dyn FnMut(&Witness) -> ControlFlow<()>;

/// An ambiguous sentence that has not been shrunk yet.
struct Lead {
    input: Arc<Input>,
    example: Option<usize>,
    known: Option<usize>,
}

struct Progress<'a> {
    plan: &'a AmbiguitySearch<'a>,
    workshop: Workshop<'a>,
    witnesses: IndexMap<Signature, Witness>,
    /// Their signatures, and those that turned out to be variants of them.
    seen: FxHashSet<Signature>,
    is_unambiguous: bool,
    coverage: Coverage,
    covered: FixedBitSet,
    conflicts: Vec<Conflict>,
    /// How many of them have been turned into forks.
    forked: usize,
    seen_forks: FxHashSet<Fork>,
    /// Each with how many pairs it gets next.
    waiting_forks: VecDeque<(Fork, usize)>,
    /// The pairs that earlier rounds have left unused.
    spare_pairs: usize,
}

impl<'a> Progress<'a> {
    fn new(plan: &'a AmbiguitySearch<'a>) -> Self {
        Self {
            plan,
            workshop: Workshop::new(plan.grammar, plan.budget, plan.seed),
            witnesses: IndexMap::new(),
            seen: FxHashSet::default(),
            is_unambiguous: false,
            coverage: Coverage::default(),
            covered: FixedBitSet::with_capacity(plan.grammar.productions().len()),
            conflicts: Vec::new(),
            forked: 0,
            seen_forks: FxHashSet::default(),
            waiting_forks: VecDeque::new(),
            spare_pairs: 0,
        }
    }

    fn search(&mut self, found: Listener) -> ControlFlow<()> {
        self.read_given_inputs(found)?;
        // The first round needs no table, and is often enough for a first finding.
        while self.coverage.rounds < self.plan.rounds {
            self.round(found)?;
            if self.coverage.rounds == 1 {
                self.analyse()?;
            }
        }
        ControlFlow::Continue(())
    }

    fn read_given_inputs(&mut self, found: Listener) -> ControlFlow<()> {
        let mut leads = IndexMap::<Signature, Lead>::new();
        let known_count = self.plan.known.len();
        for (index, input) in self.plan.known.iter().chain(self.plan.examples).enumerate() {
            self.plan.budget.check()?;
            let Some(sentence) = self.parse(input) else { continue };
            let example = index.checked_sub(known_count);
            let signatures = sentence.signatures();
            let known = (example.is_none() && signatures.len() == 1).then_some(index);
            for signature in signatures {
                let new = Lead { input: Arc::clone(input), example, known };
                let lead = leads.entry(signature).or_insert(new);
                lead.example = lead.example.or(example);
                lead.known = lead.known.or(known);
            }
            if example.is_some() {
                self.workshop.material.add(&sentence);
            }
        }
        self.follow_up(leads, found)
    }

    fn parse(&self, input: &Arc<Input>) -> Option<Sentence> {
        self.workshop.probes.with_one(|probe| probe.parse_input(Arc::clone(input)))
    }

    /// Finds the conflicts, and ends the search if there is a proof.
    fn analyse(&mut self) -> ControlFlow<()> {
        let Workshop { tokens, columns, .. } = &self.workshop;
        let budget = self.plan.budget;
        let follows = tokens.follows();
        let survey = conflicts::survey(tokens, Method::Simple(&follows), budget);
        self.is_unambiguous = self.witnesses.is_empty()
            && proof::is_unambiguous(tokens, columns, &follows, &survey, budget);
        self.conflicts = survey.conflicts.into_iter().collect();
        if self.is_unambiguous { ControlFlow::Break(()) } else { budget.check() }
    }

    fn round(&mut self, found: Listener) -> ControlFlow<()> {
        let budget = self.plan.budget;
        let jobs: Vec<_> = self.jobs().into_iter().enumerate().collect();
        let is_known = |signature: &Signature| self.seen.contains(signature);
        let yields = budget.try_each(&jobs, |(index, job)| {
            let seed = FxBuildHasher.hash_one((
                self.plan.seed,
                self.coverage.rounds as u64,
                *index as u64,
            ));
            Some(self.workshop.run(job, seed, &is_known))
        });
        budget.check()?;
        let mut leads = IndexMap::<Signature, Lead>::new();
        for (signature, input) in yields.iter().flat_map(|one| &one.leads) {
            let length = input.char_count();
            if leads.get(signature).is_none_or(|lead| length < lead.input.char_count()) {
                let lead = Lead { input: Arc::clone(input), example: None, known: None };
                leads.insert(signature.clone(), lead);
            }
        }
        for ((_, job), one) in jobs.iter().zip(yields) {
            self.account_for(job, one);
        }
        self.follow_up(leads, found)?;
        self.coverage.rounds += 1;
        self.plan.rounds_done.store(self.coverage.rounds, Relaxed);
        ControlFlow::Continue(())
    }

    /// The paired searches come first, since one of them can take long.
    fn jobs(&mut self) -> Vec<Job> {
        let round = self.coverage.rounds;
        let mut jobs = self.paired_jobs();
        let numbers = round * PRODUCTION_JOBS..(round + 1) * PRODUCTION_JOBS;
        jobs.extend(numbers.map(|number| Job::Productions { number }));
        if !self.conflicts.is_empty() {
            let count = self.conflicts.len();
            for number in (round - 1) * CONFLICT_JOBS..round * CONFLICT_JOBS {
                let conflict = self.conflicts[number % count];
                jobs.push(Job::Conflict { conflict, is_first_visit: number < count });
            }
        }
        if !self.workshop.material.is_empty() {
            jobs.extend(vec![Job::Mutations; MUTATION_JOBS]);
        }
        jobs
    }

    fn paired_jobs(&mut self) -> Vec<Job> {
        for &conflict in self.conflicts.iter().skip(self.forked).take(CONFLICTS_TO_FORK) {
            self.forked += 1;
            for fork in forks::near(&self.workshop.tokens, conflict) {
                if self.seen_forks.insert(fork.clone()) {
                    self.waiting_forks.push_front((fork, FEWEST_PAIRS));
                }
            }
        }
        self.spare_pairs = MOST_PAIRS.min(self.spare_pairs + PAIRS_PER_ROUND);
        let mut jobs = Vec::new();
        while self.waiting_forks.front().is_some_and(|&(_, pairs)| pairs <= self.spare_pairs)
            && let Some((fork, pairs)) = self.waiting_forks.pop_front()
        {
            self.spare_pairs -= pairs;
            jobs.push(Job::Paired { fork, pairs });
        }
        jobs
    }

    fn account_for(&mut self, job: &Job, one: Yield) {
        self.coverage.sentences += one.sentences;
        self.covered.extend(one.covered.iter().map(|production| production.index()));
        match *job {
            Job::Conflict { is_first_visit: true, .. } => self.coverage.covered_conflicts += 1,
            Job::Paired { ref fork, pairs } if one.is_unfinished && pairs < MOST_PAIRS => {
                self.waiting_forks.push_back((fork.clone(), pairs * GROWTH))
            }
            _ => {}
        }
    }

    /// Shrinks the leads a few at a time, so that the likeliest is told of soon.
    fn follow_up(&mut self, leads: IndexMap<Signature, Lead>, found: Listener) -> ControlFlow<()> {
        let budget = self.plan.budget;
        let mut leads: Vec<_> = leads.into_iter().collect();
        leads.sort_by_key(|((kind, _), lead)| {
            (lead.known.is_none(), Likelihood::of(*kind), lead.input.char_count())
        });
        for few in leads.chunks(LEADS_AT_ONCE) {
            let witnesses = budget.try_each(few, |(signature, lead)| {
                Some((signature.clone(), self.witness(signature, lead)?))
            });
            // A sentence that is half shrunk is still better than none.
            if !self.witnesses.is_empty() {
                budget.check()?;
            }
            for (signature, witness) in witnesses {
                self.seen.insert(signature);
                self.seen.insert(witness.signature.clone());
                match self.witnesses.entry(witness.signature.clone()) {
                    Entry::Vacant(entry) => found(entry.insert(witness))?,
                    Entry::Occupied(entry) => {
                        let earlier = entry.into_mut();
                        earlier.example = earlier.example.or(witness.example);
                    }
                }
            }
        }
        ControlFlow::Continue(())
    }

    fn witness(&self, signature: &Signature, lead: &Lead) -> Option<Witness> {
        let Workshop { probes, deriver, .. } = &self.workshop;
        let sentence = self.parse(&lead.input)?;
        let (small, signature) =
            probes.with_one(|probe| shrink(probe, deriver, sentence, signature));
        let mut witness = Witness::new(&small, signature)?;
        witness.example = lead.example;
        witness.known = lead.known;
        Some(witness)
    }

    fn into_outcome(self) -> SearchOutcome {
        let mut witnesses: Vec<_> = self.witnesses.into_values().collect();
        witnesses.sort_by_key(Witness::rank);
        let written = self.workshop.written_productions();
        let coverage = Coverage {
            productions: written.len(),
            covered_productions: written.iter().filter(|id| self.covered[id.index()]).count(),
            conflicts: self.conflicts.len(),
            ..self.coverage
        };
        SearchOutcome { witnesses, is_unambiguous: self.is_unambiguous, coverage }
    }
}
