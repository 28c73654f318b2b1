//! The reports for failures that scannerless SGLR does not have: those that come from a scanner, or
//! from a condition on a parameter.

use std::sync::Arc;

use super::report::{InputEdit, Report};
use crate::batch::{Attempt, BatchParser, Parsed};
use crate::diagnose::{Cause, Relief, Trees, Trials, scanner_cause};
use crate::diagnostic::Diagnostic;
use crate::grammar::Meaning;
use crate::observe::{Intervention, Loss};
use crate::parser::SyntaxError;

fn report_of_failure(trials: &Trials) -> Result<Report, Diagnostic> {
    let verdict = match BatchParser::new(Arc::clone(&trials.grammar)).parse(&trials.input)? {
        Parsed::Accepted(forest, root) => Ok(forest.count(root)),
        Parsed::Failed(error) => Err(error),
    };
    Ok(Report::new(verdict))
}

/// `trees` are those that the input has without the scanner.
pub(super) fn blame_scanner(trials: &Trials, trees: &Trees) -> Result<Report, Diagnostic> {
    let mut report = report_of_failure(trials)?;
    report.causes.extend(scanner_cause(&trials.grammar, &trials.input, trees));
    Ok(report)
}

/// Of a report that was made without the scanner, keeps the fixes that work with it too.
pub(super) fn confirm_with_scanner(trials: &Trials, mut report: Report) -> Report {
    let Trials { grammar, input, .. } = trials;
    let count = |attempt| match attempt {
        Attempt::Accepted(forest, root) => Some(forest.count(root)),
        _ => None,
    };
    report.fixes.retain(|fix| {
        let edited = grammar.edited(&fix.edits).map(|edited| grammar.carry_switches(edited));
        edited.is_ok_and(|edited| count(trials.attempt(edited, input)).as_ref() == Some(&fix.trees))
    });
    let first_edits = report.input_fixes.first().map(|fix| fix.edits.clone());
    report.input_fixes.retain(|fix| {
        let mended = Arc::new(InputEdit::apply(input, &fix.edits));
        count(trials.attempt(Arc::clone(grammar), &mended)).map(Relief::Parses).as_ref()
            == Some(&fix.relief)
    });
    if report.input_fixes.first().map(|fix| &fix.edits) != first_edits.as_ref() {
        report.acquit_the_input();
    }
    report
}

pub(super) fn blame_top_down(trials: &Trials) -> Result<Report, Diagnostic> {
    let mut report = report_of_failure(trials)?;
    if let Err(error) = &report.verdict {
        report.causes.extend(refusing_constraint(trials, error));
    }
    Ok(report)
}

/// The constraint that stopped the parse, if the parse gets further without it.
fn refusing_constraint(trials: &Trials, error: &SyntaxError) -> Option<Cause> {
    let refusal = error.refusal.as_ref()?;
    let Meaning::Layout(checks) = &trials.grammar.declaration(refusal.by).meaning else {
        return None;
    };
    let trial = trials.past(trials.also_without(&[refusal.by]), error.offset)?;
    let loss = Loss::Refused(checks.last()?.0, refusal.comparison.clone());
    let culprit = Intervention { by: refusal.by, loss, span: refusal.span.clone(), step: 0 };
    Some(Cause::Declarations { culprits: vec![culprit], relief: trial.relief })
}
