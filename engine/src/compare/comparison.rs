//! Gathers what the texts show, and keeps only the shortest text of each group.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use rustc_hash::FxHashSet;

use super::delta::{EditId, Side};
use super::difference::{Difference, Differences, Occurrence};
use super::example::Example;
use super::findings::{Examiner, Finding, Group};
use super::fold;
use super::parses::{Fare, Parse, Parsers, Patience};
use super::sentences::{Depth, Sentences};
use super::shrink::{Shrinker, Witness, complexity};
use crate::budget::{Budget, on_threads};
use crate::generate::Deriver;
use crate::grammar::{Grammar, ProductionId, Starts};
use crate::input::Input;

const LONG_TEXT: usize = 1_000;

/// Finds out what differs between two grammars, as their users would notice it.
///
/// ```
/// use std::sync::Arc;
/// use std::time::Duration;
/// use sglr_engine::{Budget, Comparison, Depth, DifferenceKind, Loader};
///
/// let load = |attribute| {
///     let text = format!(
///         "module sum  context-free start-symbols E
///          context-free syntax  E.One = <1>  E.Add = <<E>+<E>> {attribute}"
///     );
///     Loader::from_text("sum.sdf3", &text).load().map(Arc::new)
/// };
/// let budget = Budget::new(Duration::from_secs(60));
/// let mut comparison = Comparison::new(&load("{left}")?, &load("")?);
/// comparison.add_sentences(Depth::Quick, 1, &budget);
/// comparison.shrink(&budget);
/// let first = &comparison.finish().list[0];
/// assert_eq!((first.kind, &*first.sentence), (DifferenceKind::Ambiguous, "1+1+1"));
/// # Ok::<(), sglr_engine::Diagnostic>(())
/// ```
pub struct Comparison {
    examiner: Examiner,
    parsers: [Parsers; 2],
    focus: Vec<ProductionId>,
    tally: Tally,
}

#[derive(Default)]
struct Tally {
    groups: BTreeMap<Group, Members>,
    /// All but its list.
    totals: Differences,
}

struct Members {
    shortest: Example,
    rank: Rank,
    sentences: usize,
    inputs: Vec<Occurrence>,
    edits: Vec<EditId>,
}

/// The least is shown. A text of the grammar's own start symbol goes first, since anyone can try it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    has_own_start: bool,
    complexity: (usize, usize),
    /// Threads finish in any order, so ties are broken by the number of the input.
    input: Option<usize>,
}

/// What one text has shown.
struct Sighting<'a> {
    example: &'a Example,
    rank: Rank,
    findings: Vec<Finding>,
    is_decided: bool,
}

impl Comparison {
    /// It has looked at no text yet.
    pub fn new(old: &Arc<Grammar>, new: &Arc<Grammar>) -> Self {
        let examiner = Examiner::new(old, new);
        let parsers = examiner.delta.versions.each_ref().map(Parsers::of);
        Self { examiner, parsers, focus: Vec::new(), tally: Tally::default() }
    }

    /// Whether the normal forms are equal, so that no text can show a difference.
    pub fn is_same_grammar(&self) -> bool {
        self.examiner.delta.is_empty()
    }

    /// Lets [`add_sentences`](Self::add_sentences) also aim at these productions of the old grammar.
    pub(crate) fn focusing_on(self, focus: &[ProductionId]) -> Self {
        Self { focus: focus.to_vec(), ..self }
    }

    /// Compares the inputs `0..count` on so many threads. Each is read when its turn has come, and
    /// then dropped. One that `read` does not give, or that the budget ends before, is undecided.
    pub fn add_inputs(
        &mut self,
        count: usize,
        read: impl Fn(usize) -> Option<Example> + Sync,
        threads: usize,
        budget: &Budget,
    ) {
        let (next, tally) = (AtomicUsize::new(0), Mutex::new(&mut self.tally));
        let tally = || tally.lock().expect("no thread panics while it counts");
        on_threads(threads.min(count), || {
            let mut parsers = self.examiner.delta.versions.each_ref().map(Parsers::of);
            while let number = next.fetch_add(1, Relaxed)
                && number < count
            {
                budget.set_progress(number, count);
                let Some(example) = budget.check().continue_value().and_then(|()| read(number))
                else {
                    tally().totals.undecided.push(number);
                    continue;
                };
                let parse = |one: &mut Parsers| one.parse(&example, Patience::ForInput, budget);
                let parses = parsers.each_mut().map(parse);
                let sighting = Sighting::new(&self.examiner, &example, Some(number), &parses);
                tally().add(sighting);
            }
        });
    }

    /// Compares an input whose fare under the old grammar is known, and returns that under the new
    /// one. The old grammar parses it again only if they differ.
    pub(crate) fn add_known(
        &mut self,
        number: usize,
        example: &Example,
        before: &Fare,
        budget: &Budget,
    ) -> Fare {
        let new = self.parsers[Side::New].parse(example, Patience::ForInput, budget);
        let after = new.fare();
        let old = match before {
            Fare::Fails(offset) => Parse::Fails(*offset),
            Fare::Unknown => Parse::Unknown,
            Fare::Parses(..) if *before == after => {
                self.tally.totals.inputs += 1;
                return after;
            }
            Fare::Parses(..) => self.parsers[Side::Old].parse(example, Patience::ForInput, budget),
        };
        self.tally.add(Sighting::new(&self.examiner, example, Some(number), &[old, new]));
        after
    }

    /// Compares sentences that it derives from both grammars, around what differs between them.
    pub fn add_sentences(&mut self, depth: Depth, seed: u64, budget: &Budget) {
        if self.is_same_grammar() {
            return;
        }
        let mut sentences = Sentences::new(&self.examiner.delta, &self.focus, depth, seed);
        let mut seen = FxHashSet::default();
        while budget.check().is_continue()
            && let Some(text) = sentences.next()
        {
            // A quick search is one trial among many, and the progress is that of the trials.
            if depth == Depth::Thorough {
                let (done, planned) = sentences.progress();
                budget.set_progress(done, planned);
            }
            let Some(text) = text.filter(|text| seen.insert(text.clone())) else { continue };
            let example = Example::new(Arc::new(Input::new(&text)));
            let parse = |one: &mut Parsers| one.parse(&example, Patience::ForSentence, budget);
            let parses = self.parsers.each_mut().map(parse);
            self.tally.count_sentence(text, &parses);
            self.tally.add(Sighting::new(&self.examiner, &example, None, &parses));
        }
    }

    /// Cuts down the text of each difference. Without this, it is the shortest that was met.
    pub fn shrink(&mut self, budget: &Budget) {
        if self.tally.groups.is_empty() {
            return;
        }
        let (examiner, parsers) = (&self.examiner, &mut self.parsers);
        let derivers = Side::BOTH.map(|side| Deriver::new(examiner.delta.grammar(side), 0));
        for (group, members) in &mut self.tally.groups {
            if budget.check().is_break() {
                return;
            }
            let example = members.shortest.clone();
            if let Some(witness) = Witness::of(examiner, parsers, example, group, budget) {
                members.shortest = Shrinker::new(examiner, parsers, budget, witness).run(&derivers);
            }
        }
    }

    /// Parses the text of each difference once more, to describe it.
    pub fn finish(mut self) -> Differences {
        let Tally { groups, mut totals } = std::mem::take(&mut self.tally);
        totals.list = groups.into_iter().map(|(group, all)| self.describe(&group, all)).collect();
        totals.list.sort_by_key(|one| (one.kind, Reverse(one.inputs.len())));
        totals.undecided.sort();
        totals.is_same_grammar = self.is_same_grammar();
        (totals.edits, totals.unreachable_edits) = self.examiner.delta.count_edits();
        totals
    }

    fn describe(&mut self, group: &Group, mut members: Members) -> Difference {
        let unbounded = &Budget::new(Duration::MAX);
        let example = members.shortest;
        let parse = |one: &mut Parsers| one.parse(&example, Patience::ForInput, unbounded);
        let parses = self.parsers.each_mut().map(parse);
        let trees = parses.each_ref().map(Parse::tree);
        // Where only some of very many readings are looked into, another parse can point elsewhere.
        let finding = self.examiner.findings(&parses).into_iter().find(|one| one.group == *group);
        let fact = finding.as_ref().and_then(|finding| finding.fact);
        let whole = 0..example.input.char_count();
        members.inputs.sort();
        Difference {
            kind: group.kind,
            detail: group.detail.clone(),
            origin: fact.map(|fact| self.examiner.delta.origin(fact, &members.edits)),
            sentence: example.input.text(whole.clone()),
            phrase: finding.as_ref().map_or(whole, |finding| finding.span.clone()),
            start: match own_start(&self.examiner, &example) {
                Some(Starts::Named(sort)) => Some(sort.clone()),
                _ => None,
            },
            counts: trees.map(|tree| tree.map(|tree| tree.count.clone())),
            readings: finding.map(|finding| fold::readings(&finding, trees)).unwrap_or_default(),
            sentences: members.sentences,
            inputs: members.inputs,
        }
    }
}

/// The start symbol of an example, unless it is that of the grammar.
fn own_start<'a>(examiner: &Examiner, example: &'a Example) -> Option<&'a Starts> {
    let usual = &examiner.delta.grammar(Side::New).form.starts;
    example.start.as_ref().filter(|&start| start != usual)
}

impl<'a> Sighting<'a> {
    fn new(
        examiner: &Examiner,
        example: &'a Example,
        input: Option<usize>,
        parses: &[Parse; 2],
    ) -> Self {
        let findings = examiner.findings(parses);
        // Among long texts the length is enough, and most of them are never looked at again.
        let complexity = match example.input.char_count() {
            length @ ..LONG_TEXT => complexity(&example.input.text(0..length)),
            length => (length, 0),
        };
        let rank =
            Rank { has_own_start: own_start(examiner, example).is_some(), complexity, input };
        let is_decided = !parses.iter().any(|parse| matches!(parse, Parse::Unknown));
        Self { example, rank, findings, is_decided }
    }
}

impl Tally {
    fn add(&mut self, Sighting { example, rank, findings, is_decided }: Sighting) {
        match rank.input {
            Some(_) if is_decided => self.totals.inputs += 1,
            Some(number) => self.totals.undecided.push(number),
            None => {}
        }
        let mut counted = FxHashSet::default();
        for finding in findings {
            let is_first = counted.insert(finding.group.clone());
            let first = || Members {
                shortest: example.clone(),
                rank,
                sentences: 0,
                inputs: Vec::new(),
                edits: Vec::new(),
            };
            let members = self.groups.entry(finding.group).or_insert_with(first);
            if rank < members.rank {
                (members.shortest, members.rank) = (example.clone(), rank);
            }
            members.edits.extend(finding.edit.filter(|edit| !members.edits.contains(edit)));
            match rank.input {
                _ if !is_first => {}
                Some(input) => {
                    let (line, column) = example.input.line_column(finding.offset);
                    members.inputs.push(Occurrence { input, line, column });
                }
                None => members.sentences += 1,
            }
        }
    }

    fn count_sentence(&mut self, text: String, parses: &[Parse; 2]) {
        let trees = parses.each_ref().map(Parse::tree);
        self.totals.sentences += usize::from(trees.iter().any(Option::is_some));
        if trees.iter().all(|tree| tree.is_some_and(|tree| !tree.count.is_one())) {
            let (count, shortest) = &mut self.totals.still_ambiguous;
            *count += 1;
            if shortest.as_ref().is_none_or(|shortest| complexity(&text) < complexity(shortest)) {
                *shortest = Some(text);
            }
        }
    }
}
