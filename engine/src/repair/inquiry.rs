//! Asks why an input fails or is ambiguous.

use std::ops::Range;
use std::sync::Arc;

use super::evidence::Baseline;
use super::given::{Given, NamedPhrase};
use super::judge::{Guard, Judge};
use super::report::{Fix, InputFix, Report, Trust};
use super::site::{FirstParse, first_parse};
use super::{ambiguity, failure, input, other_parsers, shrink};
use crate::ambiguities::shrink_input;
use crate::batch::BatchParser;
use crate::budget::Budget;
use crate::compare::Example;
use crate::diagnose::ambiguity::groups;
use crate::diagnose::{Answer, Cause, Relief, SpanQuestion, Trials};
use crate::diagnostic::{Diagnostic, LintKind};
use crate::dialect::Patch;
use crate::grammar::delimited::Delimited;
use crate::grammar::{DeclarationId, Grammar};
use crate::input::Input;
use crate::lint::Lint;
use crate::syntax::Pick;

/// A question about one input.
pub struct Inquiry<'a> {
    pub(super) trials: Trials<'a>,
    pub(super) guard: Option<Guard<'a>>,
    pub(super) examples: &'a [Example],
    pub(super) given: Given,
}

impl<'a> Inquiry<'a> {
    /// Nothing is done until one of the questions is asked.
    pub fn new(grammar: Arc<Grammar>, input: Arc<Input>, budget: &'a Budget) -> Self {
        let trials = Trials { grammar, input, budget };
        Self { trials, guard: None, examples: &[], given: Given::default() }
    }

    /// Offers only fixes whose grammar `guard` accepts.
    pub fn guarded_by(self, guard: Guard<'a>) -> Self {
        Self { guard: Some(guard), ..self }
    }

    /// Offers only fixes that keep these as they should be, and first those that repair the most of them.
    pub fn with_examples(self, examples: &'a [Example]) -> Self {
        Self { examples, ..self }
    }

    /// Asks only about the ambiguity that has this reading, and offers only fixes that keep it.
    pub fn keeping(mut self, pick: Pick) -> Self {
        self.given.wanted = Some(pick);
        self
    }

    /// Compares and reports every fix that works, and not only the best for each of the likeliest trees.
    pub fn with_all_fixes(mut self) -> Self {
        self.given.wants_all = true;
        self
    }

    /// Takes the input to be right, so that only the grammar is blamed. So it is with one of the examples.
    pub fn valid(mut self) -> Self {
        self.given.is_valid = true;
        self
    }

    /// As [`valid`](Self::valid), and offers only fixes that make `span` a phrase of `sort` in the input's one tree.
    pub fn with_phrase(mut self, span: Range<usize>, sort: &str) -> Self {
        self.given.phrase = Some(NamedPhrase::new(&self.trials.input, span, sort));
        self.valid()
    }

    fn first_parse(&self) -> Result<Option<FirstParse<'a>>, Diagnostic> {
        first_parse(&self.trials, &mut BatchParser::new(Arc::clone(&self.trials.grammar)))
    }

    /// Finds the causes and the fixes. `None` if it was stopped before the first parse had ended.
    /// The error is that a [`Limit`](crate::Limit) has been passed.
    pub fn why(&self) -> Result<Option<Report>, Diagnostic> {
        let trials = &self.trials;
        let Some(parse) = self.first_parse()? else { return Ok(None) };
        if let FirstParse::Accepted(trees) = &parse
            && let count = trees.forest.count(trees.root)
            && count.is_one()
            && self.given.phrase.as_ref().is_none_or(|named| named.node_in(trials, trees).is_some())
        {
            return Ok(Some(Report::new(Ok(count))));
        }
        let is_example = self
            .examples
            .iter()
            .any(|example| !example.should_fail && example.input == trials.input);
        let given = Given { is_valid: self.given.is_valid || is_example, ..self.given.clone() };
        let baseline = Baseline::new(trials, self.examples);
        explain(trials, parse, &baseline, self.guard, &given)
    }

    /// Whether the input has a tree. `None` if it was stopped.
    pub fn parses(&self) -> Result<Option<bool>, Diagnostic> {
        Ok(self.first_parse()?.map(|parse| matches!(parse, FirstParse::Accepted(_))))
    }

    /// Tells what became of `span` as a phrase of `sort`. `None` if it was stopped.
    /// It is an error if the grammar has no such sort, or the input no such span.
    pub fn why_not(&self, span: Range<usize>, sort: &str) -> Result<Option<Answer>, Diagnostic> {
        self.trials.grammar.refuse_parameters("sglr, which answers this question,")?;
        SpanQuestion { trials: &self.trials }.answer(span, sort)
    }

    /// The best edit of the input for its first error, if a small amount of work finds one.
    /// If `parser` has just refused the input, that parse is not repeated. It must have the same grammar.
    pub fn first_input_fix(&self, parser: &mut BatchParser) -> Option<InputFix> {
        let Ok(Some(FirstParse::Failed(site))) = first_parse(&self.trials, parser) else {
            return None;
        };
        input::first_fix(&site, parser)
    }

    /// A small input with the same failure or ambiguity. `None` if this one has one tree, or it was stopped.
    pub fn shrink(&self) -> Result<Option<String>, Diagnostic> {
        Ok(match self.first_parse()? {
            Some(FirstParse::Accepted(trees)) => {
                let trees = Arc::new(trees);
                let first =
                    groups(&trees.forest, &self.trials.input, trees.root).into_iter().next();
                first.map(|group| {
                    shrink_input(&self.trials, &trees, &group.signature(&trees.forest))
                })
            }
            Some(FirstParse::Failed(site)) => Some(shrink::failure(&self.trials, &site)),
            None => None,
        })
    }
}

/// For an input that fails or is ambiguous.
pub(super) fn explain(
    trials: &Trials,
    parse: FirstParse,
    baseline: &Baseline,
    guard: Option<Guard>,
    given: &Given,
) -> Result<Option<Report>, Diagnostic> {
    if matches!(parse, FirstParse::Failed(_)) {
        if trials.grammar.token_types().is_some() {
            return explain_without_scanner(trials, baseline, guard, given);
        }
        if trials.grammar.first_condition_on_parameter().is_some() {
            return other_parsers::blame_top_down(trials).map(Some);
        }
    }
    let is_ambiguity =
        matches!(&parse, FirstParse::Accepted(trees) if !trees.forest.count(trees.root).is_one());
    let judge = Judge::new(baseline, guard, is_ambiguity, given.wants_all);
    let report = match (&parse, &given.phrase) {
        (FirstParse::Failed(site), _) => failure::explain(trials, site, &judge, given)?,
        (FirstParse::Accepted(trees), Some(named)) if !is_ambiguity => {
            Some(failure::explain_other_tree(trials, trees, &judge, named))
        }
        (FirstParse::Accepted(trees), named) => {
            let mut report = ambiguity::explain(trials, trees, &judge, given.wanted.as_ref());
            named.iter().for_each(|named| keep_fixes_with(trials, named, &mut report));
            Some(report)
        }
    };
    let Some(mut report) = report else { return Ok(None) };
    note_switches(trials, &mut report);
    report.hints = hints(trials, &report);
    // Another start symbol may only get around what a hint points to.
    if report.verdict.is_err() && !report.hints.is_empty() {
        report.fixes.iter_mut().for_each(|fix| fix.trust = fix.trust.max(Trust::Guess));
    }
    report.vetoed = judge.vetoed.into_inner();
    report.hypotheses.extend(judge.hypotheses.into_inner().unwrap_or_default());
    Ok(Some(report))
}

/// The author has chosen among the readings, so the best fix for that one is not doubtful.
fn keep_fixes_with(trials: &Trials, named: &NamedPhrase, report: &mut Report) {
    let has_phrase = |fix: &Fix| {
        let patch = Patch { changes: Vec::new(), edits: fix.edits.clone() };
        let trees = trials.edited(&patch).and_then(|edited| trials.past(edited, 0)?.trees);
        trees.is_some_and(|trees| named.node_in(trials, &trees).is_some())
    };
    report.fixes.retain(|fix| fix.trees.is_one() && has_phrase(fix));
    if let Some(first) = report.fixes.first_mut() {
        first.trust = first.trust.min(Trust::Guess);
    }
}

/// Either the scanner is to blame for a failure, or the input has a fault without it too.
fn explain_without_scanner(
    trials: &Trials,
    baseline: &Baseline,
    guard: Option<Guard>,
    given: &Given,
) -> Result<Option<Report>, Diagnostic> {
    let grammar = Arc::new(trials.grammar.scannerless());
    let scannerless = Trials { grammar: Arc::clone(&grammar), ..trials.clone() };
    match first_parse(&scannerless, &mut BatchParser::new(grammar))? {
        Some(FirstParse::Accepted(trees)) => other_parsers::blame_scanner(trials, &trees).map(Some),
        Some(failure) => {
            let report = explain(&scannerless, failure, baseline, guard, given)?;
            Ok(report.map(|report| other_parsers::confirm_with_scanner(trials, report)))
        }
        None => Ok(None),
    }
}

/// No edit is needed for what is only switched off.
fn note_switches(trials: &Trials, report: &mut Report) {
    let off = trials.grammar.switched_off();
    let Ok(count) = &report.verdict else { return };
    let helps = |on: &&DeclarationId| {
        let others: Vec<_> = off.iter().copied().filter(|other| other != *on).collect();
        let trial = trials.past(trials.grammar.without(&others), 0);
        trial.is_some_and(|trial| matches!(trial.relief, Relief::Parses(fewer) if fewer < *count))
    };
    let missed: Vec<_> = off.iter().filter(helps).copied().collect();
    if !missed.is_empty() {
        report.causes.insert(0, Cause::SwitchedOff(missed));
        report.fixes.iter_mut().for_each(|fix| fix.cause += 1);
    }
}

fn hints(trials: &Trials, report: &Report) -> Vec<Lint> {
    let Trials { grammar, input, .. } = trials;
    let repairs = |fix: &Fix| {
        fix.trust < Trust::Doubtful
            && fix.trees.is_one()
            && !matches!(report.causes[fix.cause], Cause::StartSymbol { .. })
    };
    let mut hints = grammar.grave_lints();
    let blames_input = matches!(report.causes.first(), Some(Cause::Input { .. }));
    if report.fixes.iter().any(repairs) && !blames_input {
        // A new priority would only cover up a misspelled one.
        hints.retain(|hint| hint.kind == LintKind::OnlyInPriority && report.verdict.is_ok());
    }
    if !hints.is_empty() {
        let text = input.text(0..input.char_count());
        for unused in Delimited::all(grammar).filter(|one| !text.contains(one.opening)) {
            hints.retain(|hint| {
                hint.diagnostic.span.as_ref() != Some(grammar.production(unused.production).span())
            });
        }
    }
    hints
}
