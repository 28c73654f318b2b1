//! Groups the failures and ambiguities of many inputs by their cause.

use std::cmp::Reverse;
use std::sync::Arc;

use indexmap::IndexMap;

use super::evidence::{Baseline, Example};
use super::inquiry::explain;
use super::judge::Guard;
use super::report::Report;
use super::shrink;
use super::site::{FirstParse, Site, first_parse};
use crate::batch::{Attempt, BatchParser};
use crate::diagnose::Trials;
use crate::diagnose::ambiguity::Signature;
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
}

struct Failure<'a> {
    index: usize,
    site: Site<'a>,
}

pub(super) fn survey(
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
    for index in order {
        let trials = of_input(&inputs[index]);
        match first_parse(&trials, &mut parser)? {
            Some(FirstParse::Failed(site)) => failures.push(Failure { index, site }),
            Some(FirstParse::Accepted(trees)) => {
                for (signature, span) in
                    shrink::signatures(&trials.input, &trees.forest, trees.root)
                {
                    let trouble = ambiguities.entry(signature).or_insert_with_key(|signature| {
                        Trouble::new(
                            shrink::ambiguity(&trials, &trees, Some(signature)).unwrap_or_default(),
                        )
                    });
                    trouble.places.push((index, span.start));
                }
            }
            None => break,
        }
    }
    let all: Vec<_> =
        inputs.iter().cloned().map(Example::new).chain(examples.iter().cloned()).collect();
    let baseline = Baseline::new(trials, &all);
    let mut report_on = |example: &Arc<Input>| {
        let trials = of_input(example);
        match first_parse(&trials, &mut parser)? {
            Some(parse) => explain(&trials, parse, &baseline, guard, None),
            None => Ok(None),
        }
    };
    let mut troubles = Vec::new();
    while !failures.is_empty() {
        // The commonest comes first, in case the time runs out.
        let marks: Vec<_> = failures.iter().map(|failure| marks(&failure.site)).collect();
        let alike = |at: &usize| marks.iter().filter(|other| **other == marks[*at]).count();
        let first = (0..failures.len()).rev().max_by_key(alike).unwrap_or(0);
        let Failure { index, site } = &failures[first];
        let mut trouble = Trouble::new(shrink::failure(&of_input(&inputs[*index]), site));
        trouble.report = report_on(&trouble.example)?;
        let fix = trouble.report.as_ref().and_then(|report| report.fixes.first());
        let mut fixed =
            fix.and_then(|fix| trials.grammar.edited(&fix.edits).ok()).map(BatchParser::new);
        let mut position = 0;
        failures.retain(|Failure { index, site }| {
            let is_same = marks[position] == marks[first]
                || fixed.as_mut().is_some_and(|fixed| gets_further(site, fixed));
            position += 1;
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
    Ok(troubles)
}

impl Trouble {
    fn new(example: String) -> Self {
        Self { places: Vec::new(), example: Arc::new(Input::new(&example)), report: None }
    }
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
    let chars = site.trials.input.chars();
    let enough = tokens::from(chars, site.failure).nth(2).map_or(chars.len(), |token| token.start);
    match site.trials.attempt_with(fixed, &site.trials.input) {
        Attempt::Accepted(..) => true,
        Attempt::Failed(reach) => reach > site.failure && reach >= enough,
        Attempt::Violated(_) | Attempt::Stopped => false,
    }
}
