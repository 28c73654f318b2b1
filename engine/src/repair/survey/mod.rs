//! Groups the failures and ambiguities of many inputs by their cause.

use std::cmp::Reverse;
use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::evidence::{Baseline, Example};
use super::inquiry::{Inquiry, explain};
use super::judge::Guard;
use super::report::Report;
use super::shrink;
use super::site::{FirstParse, Site, first_parse};
use crate::ambiguities::shrink_input;
use crate::batch::{Attempt, BatchParser};
use crate::diagnose::Trials;
use crate::diagnose::ambiguity::{Signature, groups};
use crate::diagnostic::Diagnostic;
use crate::generate::tokens;
use crate::input::Input;
use crate::syntax::Symbol;

/// Inputs that fail, or are ambiguous, for one reason.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Trouble {
    /// The index of each input with the offset at which it shows there. The shortest input comes first.
    pub places: Vec<(usize, usize)>,
    /// The smallest example: the first input, cut down.
    pub example: Arc<Input>,
    /// About that example. `None` if there was no time left for it.
    pub report: Option<Report>,
    /// What is known of them even then.
    pub kind: TroubleKind,
}

/// What is the matter with the inputs of a [`Trouble`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TroubleKind {
    /// They do not parse.
    Failure,
    /// They have several trees.
    Ambiguity,
    /// The budget ended before they were parsed, so nothing is known. Such a trouble comes last.
    OutOfTime,
}

struct Failure<'a> {
    index: usize,
    site: Site<'a>,
    marks: Vec<String>,
}

impl Inquiry<'_> {
    /// Groups the failures and ambiguities of many inputs by their cause, the largest group first.
    /// The inputs serve as examples for each other. The inquiry's own input plays no part.
    pub fn survey(&self, inputs: &[Arc<Input>]) -> Result<Vec<Trouble>, Diagnostic> {
        survey(&self.trials, inputs, self.examples, self.guard)
    }
}

fn survey(
    trials: &Trials,
    inputs: &[Arc<Input>],
    examples: &[Example],
    guard: Option<Guard>,
) -> Result<Vec<Trouble>, Diagnostic> {
    let of_input = |input: &Arc<Input>| Trials { input: Arc::clone(input), ..trials.clone() };
    let mut order: Vec<_> = (0..inputs.len()).collect();
    order.sort_by_key(|&index| inputs[index].char_count());
    let mut parser = BatchParser::new(Arc::clone(&trials.grammar));
    let mut failures = Vec::new();
    let mut ambiguities: IndexMap<Signature, Trouble> = IndexMap::new();
    let mut unparsed = Trouble::new(TroubleKind::OutOfTime, "");
    for index in order {
        if trials.budget.check().is_break() {
            unparsed.places.push((index, 0));
            continue;
        }
        let trials = of_input(&inputs[index]);
        match first_parse(&trials, &mut parser)? {
            Some(FirstParse::Failed(site)) => {
                failures.push(Failure { index, marks: marks(&site), site })
            }
            Some(FirstParse::Accepted(trees)) => {
                let trees = Arc::new(trees);
                for group in groups(&trees.forest, &trials.input, trees.root) {
                    let signature = group.signature(&trees.forest);
                    let trouble = ambiguities.entry(signature).or_insert_with_key(|signature| {
                        Trouble::new(
                            TroubleKind::Ambiguity,
                            &shrink_input(&trials, &trees, signature),
                        )
                    });
                    trouble.places.push((index, group.spans[0].start));
                }
            }
            None => unparsed.places.push((index, 0)),
        }
    }
    let all: Vec<_> =
        inputs.iter().cloned().map(Example::new).chain(examples.iter().cloned()).collect();
    let baseline = Baseline::new(trials, &all);
    let mut report_on = |example: &Arc<Input>| {
        if trials.budget.check().is_break() {
            return Ok(None);
        }
        let trials = of_input(example);
        match first_parse(&trials, &mut parser)? {
            Some(parse) => explain(&trials, parse, &baseline, guard, None),
            None => Ok(None),
        }
    };
    let mut troubles = Vec::new();
    while !failures.is_empty() {
        // The commonest comes first, in case the time runs out.
        let Failure { index, site, marks: own_marks } = &failures[commonest(&failures)];
        let example = shrink::failure(&of_input(&inputs[*index]), site);
        let own_marks = own_marks.clone();
        let mut trouble = Trouble::new(TroubleKind::Failure, &example);
        trouble.report = report_on(&trouble.example)?;
        let fix = trouble.report.as_ref().and_then(|report| report.fixes.first());
        let mut fixed =
            fix.and_then(|fix| trials.grammar.edited(&fix.edits).ok()).map(BatchParser::new);
        failures.retain(|Failure { index, site, marks }| {
            let is_same = *marks == own_marks
                || fixed.as_mut().is_some_and(|fixed| gets_further(site, fixed));
            if is_same {
                trouble.places.push((*index, site.excerpt.to_original(site.failure)));
            }
            !is_same
        });
        if let Some(report) = trouble.report.as_mut().filter(|_| trouble.places.len() > 1) {
            report.blame_the_grammar_first();
        }
        troubles.push(trouble);
    }
    for mut trouble in ambiguities.into_values() {
        trouble.report = report_on(&trouble.example)?;
        troubles.push(trouble);
    }
    troubles.sort_by_key(|trouble| Reverse(trouble.places.len()));
    troubles.extend((!unparsed.places.is_empty()).then_some(unparsed));
    Ok(troubles)
}

impl Trouble {
    fn new(kind: TroubleKind, example: &str) -> Self {
        Self { places: Vec::new(), example: Arc::new(Input::new(example)), report: None, kind }
    }
}

/// The index of the first failure whose marks the most others share.
fn commonest(failures: &[Failure]) -> usize {
    let mut counts = FxHashMap::<_, usize>::default();
    for failure in failures {
        *counts.entry(&failure.marks).or_default() += 1;
    }
    (0..failures.len()).rev().max_by_key(|&at| counts[&failures[at].marks]).unwrap_or(0)
}

/// The token at an error and the one before it, with all names and numbers alike.
fn marks(site: &Site) -> Vec<String> {
    let Trials { grammar, input, .. } = &site.trials;
    let at = tokens::skip_spaces(input.chars(), site.failure);
    let mark = |token| {
        let text = input.text(token);
        let is_name = text.starts_with(|c| tokens::is_word_character(c) || c == '"')
            && !grammar.has_symbol(&Symbol::literal(&text));
        if is_name { String::new() } else { text }
    };
    let mut marks: Vec<_> = tokens::up_to(input.chars(), at, 2).into_iter().map(mark).collect();
    // A keyword where none is expected begins the same construct wherever it stands.
    if marks.len() == 2 && tokens::is_word(&marks[1]) {
        marks.remove(0);
    }
    marks
}

/// Whether the fix gets a few tokens past the error.
fn gets_further(site: &Site, fixed: &mut BatchParser) -> bool {
    if site.trials.budget.check().is_break() {
        return false;
    }
    let chars = site.trials.input.chars();
    let enough = tokens::from(chars, site.failure).nth(2).map_or(chars.len(), |token| token.start);
    match site.trials.attempt_with(fixed, &site.trials.input) {
        Attempt::Accepted(..) => true,
        Attempt::Failed(reach) => reach > site.failure && reach >= enough,
        Attempt::Violated(_) | Attempt::Stopped => false,
    }
}
