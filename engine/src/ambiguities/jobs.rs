//! The pieces of work in a round. Each makes texts in its own way, and has the parser judge them.

use std::sync::Arc;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::aims::{self, Aims};
use super::conflicts::Conflict;
use super::forks::Fork;
use super::mutation::Material;
use super::paired::{Outcome, PairedSearch};
use super::probe::{Probe, Probes};
use super::token_grammar::TokenGrammar;
use crate::budget::Budget;
use crate::diagnose::ambiguity::Signature;
use crate::generate::{Deriver, Nest, Style, Vocabulary};
use crate::grammar::{Grammar, ProductionId, Role, Rule, SymbolId};
use crate::input::Input;
use crate::table::{Columns, Predictions};

const TEXTS_PER_JOB: usize = 32;
const TEXTS_PER_CONFLICT: usize = 12;
/// The most random choices in a phrase, and the most random parents. Fewer are likelier.
const LARGEST_SIZE: usize = 24;
const MOST_PARENTS: usize = 8;
/// Longer texts take long to parse if they are ambiguous, and add nothing.
const LONGEST_TEXT: usize = 2_000;
/// How often the sides of a paired search may meet in a text that the parser finds one tree for.
const MOST_MEETINGS: usize = 8;

#[derive(Clone)]
pub(super) enum Job {
    /// Sentences around the productions whose turn it is in the job with this number.
    Productions {
        number: usize,
    },
    Conflict {
        conflict: Conflict,
        is_first_visit: bool,
    },
    Mutations,
    Paired {
        fork: Fork,
        pairs: usize,
    },
}

/// What a job has achieved.
#[derive(Default)]
pub(super) struct Yield {
    /// Sentences with causes that were not known.
    pub leads: Vec<(Signature, Arc<Input>)>,
    pub sentences: usize,
    /// The productions around which it has built sentences.
    pub covered: Vec<ProductionId>,
    /// Whether a paired search could go on.
    pub is_unfinished: bool,
}

/// What all jobs share.
pub(super) struct Workshop<'a> {
    grammar: &'a Grammar,
    pub deriver: Deriver<'a>,
    pub probes: Probes<'a>,
    pub tokens: TokenGrammar<'a>,
    pub columns: Columns,
    pub material: Material,
    vocabulary: Vocabulary,
    aims: Aims<'a>,
    /// The productions to build sentences around, shuffled.
    targets: Vec<ProductionId>,
}

impl<'a> Workshop<'a> {
    pub fn new(grammar: &'a Arc<Grammar>, budget: &'a Budget, seed: u64) -> Self {
        let deriver = Deriver::new(grammar, seed);
        let mut usable: Vec<_> = grammar.productions().map(|(id, _)| id).collect();
        usable.retain(|&id| deriver.is_usable(id));
        let mut is_usable = FixedBitSet::with_capacity(grammar.productions().len());
        is_usable.extend(usable.iter().map(|id| id.index()));
        let columns = Columns::new(grammar, Predictions::new(grammar).reachable());
        let is_target = |&id: &ProductionId| {
            let production = grammar.production(id);
            production.rule() == Rule::Written || grammar.role(production.result()) == Role::Phrase
        };
        let mut targets: Vec<_> = usable.iter().copied().filter(is_target).collect();
        fastrand::Rng::with_seed(seed).shuffle(&mut targets);
        Self {
            grammar,
            deriver,
            probes: Probes::new(grammar, budget),
            tokens: TokenGrammar::new(grammar, &is_usable),
            material: Material::default(),
            vocabulary: Vocabulary::new(grammar, &columns, &usable),
            aims: Aims::new(grammar, &usable),
            columns,
            targets,
        }
    }

    pub fn written_productions(&self) -> Vec<ProductionId> {
        let is_written = |&id: &ProductionId| self.grammar.production(id).rule() == Rule::Written;
        self.targets.iter().copied().filter(is_written).collect()
    }

    pub fn run(&self, job: &Job, seed: u64, is_known: &dyn Fn(&Signature) -> bool) -> Yield {
        self.probes.with_one(|probe| {
            let mut random = fastrand::Rng::with_seed(seed);
            let mut worker = Worker {
                workshop: self,
                probe,
                deriver: self.deriver.with_seed(random.u64(..)),
                random,
                is_known,
                verdicts: FxHashMap::default(),
                result: Yield::default(),
            };
            match *job {
                Job::Productions { number } => worker.aim_at_productions(number),
                Job::Conflict { conflict, is_first_visit } => {
                    worker.aim_at_conflict(conflict, is_first_visit)
                }
                Job::Mutations => worker.mutate(),
                Job::Paired { ref fork, pairs } => worker.search_in_pairs(fork, pairs),
            }
            worker.result
        })
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Verdict {
    NoSentence,
    OneTree,
    Ambiguous,
}

struct Worker<'a, 'p> {
    workshop: &'a Workshop<'a>,
    probe: &'a mut Probe<'p>,
    deriver: Deriver<'a>,
    random: fastrand::Rng,
    is_known: &'a dyn Fn(&Signature) -> bool,
    /// On the texts of this job so far.
    verdicts: FxHashMap<String, Verdict>,
    result: Yield,
}

impl Worker<'_, '_> {
    fn aim_at_productions(&mut self, number: usize) {
        let targets = &self.workshop.targets;
        for turn in number * TEXTS_PER_JOB..(number + 1) * TEXTS_PER_JOB {
            let Some(&innermost) = targets.get(turn % targets.len().max(1)) else { return };
            let nest = Nest { places: Vec::new(), innermost };
            if turn < targets.len() { self.try_plainly(&nest) } else { self.try_randomly(nest) }
        }
    }

    fn aim_at_conflict(&mut self, conflict: Conflict, is_first_visit: bool) {
        let nests = aims::nests(&self.workshop.tokens, conflict);
        if is_first_visit {
            nests.iter().for_each(|nest| self.try_plainly(nest));
        }
        for _ in 0..TEXTS_PER_CONFLICT {
            let Some(nest) = self.random.choice(&nests) else { return };
            self.try_randomly(nest.clone());
        }
    }

    fn mutate(&mut self) {
        for _ in 0..TEXTS_PER_JOB {
            if let Some(text) = self.workshop.material.mutant(&mut self.deriver, &mut self.random) {
                self.judge(text);
            }
        }
    }

    fn search_in_pairs(&mut self, fork: &Fork, pairs: usize) {
        let mut search = PairedSearch::new(&self.workshop.tokens, fork);
        for _ in 0..MOST_MEETINGS {
            match search.run(pairs, self.probe.budget) {
                Outcome::Met(symbols) => {
                    let text = self.sentence_around(fork.production, &symbols);
                    if text.is_some_and(|text| self.judge(text) == Verdict::Ambiguous) {
                        return;
                    }
                }
                Outcome::Exhausted => return,
                Outcome::OutOfSteps => return self.result.is_unfinished = true,
            }
        }
    }

    fn sentence_around(
        &mut self,
        production: ProductionId,
        symbols: &[SymbolId],
    ) -> Option<String> {
        let texts = symbols.iter().map(|&symbol| self.deriver.shortest_text(symbol));
        let texts: Vec<_> = texts.collect::<Option<_>>()?;
        let phrase = texts.join(&String::from_iter(self.deriver.space()));
        self.deriver.around(production, &phrase)
    }

    fn try_plainly(&mut self, nest: &Nest) {
        self.try_nest(nest, 0, Style::USUAL);
    }

    fn try_randomly(&mut self, nest: Nest) {
        let parents = self.mostly_small(MOST_PARENTS);
        let nest = self.workshop.aims.wrapped(nest, parents, &mut self.random);
        let size = self.mostly_small(LARGEST_SIZE).div_ceil(nest.places.len().min(parents) + 1);
        let style = Style::random(&mut self.random);
        self.try_nest(&nest, size, style);
    }

    fn mostly_small(&mut self, most: usize) -> usize {
        let bound = self.random.usize(..=most);
        self.random.usize(..=bound)
    }

    fn try_nest(&mut self, nest: &Nest, size: usize, style: Style) {
        let text = self.deriver.styled(nest, size, style, &self.workshop.vocabulary);
        let Some(text) = text.filter(|text| text.len() <= LONGEST_TEXT) else { return };
        if self.judge(text) != Verdict::NoSentence {
            self.result.covered.push(nest.innermost);
        }
    }

    fn judge(&mut self, text: String) -> Verdict {
        if let Some(&verdict) = self.verdicts.get(&text) {
            return verdict;
        }
        let mut verdict = Verdict::NoSentence;
        if self.probe.budget.check().is_continue()
            && let Some(sentence) = self.probe.parse(&text)
        {
            self.result.sentences += 1;
            let signatures = sentence.signatures();
            verdict = if signatures.is_empty() { Verdict::OneTree } else { Verdict::Ambiguous };
            let new = signatures.into_iter().filter(|signature| !(self.is_known)(signature));
            self.result.leads.extend(new.map(|signature| (signature, Arc::clone(&sentence.input))));
        }
        self.verdicts.insert(text, verdict);
        verdict
    }
}
