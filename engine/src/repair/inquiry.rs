//! Asks why an input fails or is ambiguous.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::batch::{Attempt, BatchParser};
use crate::budget::Budget;
use crate::diagnose::Cause;
use crate::diagnose::trial::Trees;
use crate::diagnostic::Diagnostic;
use crate::dialect::{Change, Edit, Proposal};
use crate::forest::TreeCount;
use crate::grammar::Grammar;
use crate::grammar::delimited::Delimited;
use crate::input::Input;
use crate::lint::Lint;
use crate::observe::OpenConstruct;
use crate::parser::SyntaxError;

type Guard<'a> = &'a (dyn Fn(&Arc<Grammar>) -> bool + Sync);

/// A question about one input.
pub struct Inquiry<'a> {
    pub(crate) grammar: Arc<Grammar>,
    pub(crate) input: Arc<Input>,
    pub(crate) budget: &'a Budget,
    guard: Option<Guard<'a>>,
    pub(crate) wanted: Option<crate::Pick>,
    vetoed: AtomicUsize,
}

/// What an [`Inquiry`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// The number of trees, or why there is none.
    pub verdict: Result<TreeCount, SyntaxError>,
    /// The likeliest first.
    pub causes: Vec<Cause>,
    /// The best first.
    pub fixes: Vec<Fix>,
    /// What was open at the error, the innermost first.
    pub open: Vec<OpenConstruct>,
    /// If nothing mends the input: the graver findings of [`Grammar::check`], which no trial has confirmed.
    pub hints: Vec<Lint>,
    /// How many fixes worked, but were refused by the guard.
    pub vetoed: usize,
}

/// Edits of the grammar that have been tried on the input.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fix {
    /// What they do.
    pub changes: Vec<Change>,
    /// They do not overlap.
    pub edits: Vec<Edit>,
    /// How many trees the input then has.
    pub trees: TreeCount,
    /// The index of the cause that it is for.
    pub cause: usize,
    /// For an ambiguity: the index of the reading that stays.
    pub keeps: Option<usize>,
}

impl<'a> Inquiry<'a> {
    /// Nothing is done until [`Inquiry::why`] or [`Inquiry::why_not`].
    pub fn new(grammar: Arc<Grammar>, input: Arc<Input>, budget: &'a Budget) -> Self {
        Self { grammar, input, budget, guard: None, wanted: None, vetoed: 0.into() }
    }

    /// Offers only fixes whose grammar `guard` accepts.
    pub fn guarded_by(self, guard: Guard<'a>) -> Self {
        Self { guard: Some(guard), ..self }
    }

    /// Asks only about the ambiguity that has this reading, and offers only fixes that keep it.
    pub fn keeping(self, pick: crate::Pick) -> Self {
        Self { wanted: Some(pick), ..self }
    }

    /// Finds the causes and the fixes. `None` if it was stopped before the first parse had ended.
    /// The error is that a [`Limit`](crate::Limit) has been passed.
    pub fn why(&self) -> Result<Option<Report>, Diagnostic> {
        let first = BatchParser::new(Arc::clone(&self.grammar))
            .attempt(&self.input, &mut |_| self.budget.check_stop())?;
        let report = match first {
            Attempt::Accepted(forest, root) => Some(self.explain_ambiguity(&forest, root)),
            Attempt::Failed(_) | Attempt::Violated(_) => self.explain_failure()?,
            Attempt::Stopped => None,
        };
        let Some(report) = report else { return Ok(None) };
        let hints = self.hints(&report);
        Ok(Some(Report { hints, vetoed: self.vetoed.swap(0, Ordering::Relaxed), ..report }))
    }

    fn hints(&self, report: &Report) -> Vec<Lint> {
        if report.verdict.as_ref().is_ok_and(TreeCount::is_one) {
            return Vec::new();
        }
        let is_mend = |fix: &Fix| {
            fix.trees.is_one() && !matches!(report.causes[fix.cause], Cause::StartSymbol { .. })
        };
        let (mut hints, text) =
            (self.grammar.grave_lints(), self.input.text(0..self.input.chars().len()));
        // A new priority would only cover up a misspelled one.
        hints.retain(|hint| {
            !report.fixes.iter().any(is_mend)
                || hint.code == "only-in-priority" && report.verdict.is_ok()
        });
        for unused in Delimited::all(&self.grammar).filter(|one| !text.contains(one.opening)) {
            hints.retain(|hint| {
                hint.diagnostic.span.as_ref()
                    != Some(self.grammar.production(unused.production).span())
            });
        }
        hints
    }

    /// Applies a proposal and parses. It is a fix if the result `is_better` and the guard agrees.
    pub(crate) fn prove(
        &self,
        proposal: &Proposal,
        cause: usize,
        is_better: impl Fn(&Trees, &TreeCount) -> bool,
    ) -> Option<(Fix, Trees)> {
        let grammar = Arc::new(self.grammar.edited(&proposal.edits).ok()?);
        let Attempt::Accepted(forest, root) = self.attempt(Arc::clone(&grammar), &self.input)
        else {
            return None;
        };
        let (trees, parsed) = (forest.count(root), (forest, root));
        if !is_better(&parsed, &trees) {
            return None;
        }
        if self.guard.is_some_and(|guard| !guard(&grammar)) {
            self.vetoed.fetch_add(1, Ordering::Relaxed);
            return None;
        }
        let Proposal { changes, edits } = proposal.clone();
        Some((Fix { changes, edits, trees, cause, keeps: None }, parsed))
    }
}
