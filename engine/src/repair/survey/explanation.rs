//! Explains a cluster on a small example, and keeps of that only what holds for its real inputs.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::TroubleKind;
use super::census::{Case, Cluster};
use super::recheck::Recheck;
use super::symptom::Symptom;
use crate::ambiguities::shrink_input;
use crate::batch::{Attempt, BatchParser};
use crate::compare::Example;
use crate::diagnose::{Cause, Trials};
use crate::diagnostic::Diagnostic;
use crate::grammar::layout::first_comment;
use crate::grammar::{Grammar, Item};
use crate::input::Input;
use crate::repair::evidence::Baseline;
use crate::repair::given::Given;
use crate::repair::inquiry::{Inquiry, explain};
use crate::repair::report::{InputEdit, InputFix, Report, Trust};
use crate::repair::shrink::{self, Extent, Shrunk};
use crate::repair::site::{FirstParse, first_parse};

/// So many inputs will hardly all have made the same slip.
const MANY_INPUTS: usize = 3;
/// Fixes are ranked on this many characters of a cluster's own inputs.
const MOST_CHARACTERS: usize = 150_000;

pub(super) struct Explanation {
    pub example: Arc<Input>,
    pub report: Report,
    /// Whether the example may have several faults.
    pub is_outline: bool,
}

/// `None` if the budget ends first, or there is no example of that extent.
pub(super) fn of_cluster(
    inquiry: &Inquiry,
    cluster: &Cluster,
    sample: &[Arc<Input>],
    extent: Extent,
) -> Result<Option<Explanation>, Diagnostic> {
    let of_input = |input| Trials { input, ..inquiry.trials.clone() };
    let mut parser = BatchParser::new(Arc::clone(&inquiry.trials.grammar));
    let real = of_input(Arc::new(Input::clone(&cluster.cases[0].input)));
    let (text, shrunk) = match (first_parse(&real, &mut parser)?, &cluster.symptom) {
        (Some(FirstParse::Failed(site)), _) => {
            let shrunk = shrink::example_of_failure(&real, &site, extent);
            if extent == Extent::FirstFault && shrunk.is_outline {
                return Ok(None);
            }
            (shrunk.text.clone(), Some(shrunk))
        }
        (Some(FirstParse::Accepted(trees)), Symptom::Ambiguity(signature)) => {
            (shrink_input(&real, &Arc::new(trees), signature), None)
        }
        _ => return Ok(None),
    };
    let example = of_input(Arc::new(Input::new(&text)));
    let Some(parse) = first_parse(&example, &mut parser)? else { return Ok(None) };
    let evidence = evidence(inquiry, cluster, sample);
    let baseline = Baseline::new(&inquiry.trials, &evidence);
    let is_valid = inquiry.given.is_valid || cluster.cases.len() >= MANY_INPUTS;
    let given = Given { is_valid, wants_all: inquiry.given.wants_all, ..Given::default() };
    let Some(mut report) = explain(&example, parse, &baseline, inquiry.guard, &given)? else {
        return Ok(None);
    };
    if let Some(shrunk) = &shrunk {
        let holds = |fix: &InputFix| mends(&real, &mut parser, fix, shrunk, &cluster.cases[0]);
        retain_input_fixes(&mut report, holds);
    }
    if let Symptom::Token { within: Some(item), .. } = cluster.symptom {
        name_shared_construct(&mut report, item);
    }
    let holds = |&at: &usize| holds_for(&inquiry.trials, &report.causes[at], &cluster.cases[0]);
    let holding: Vec<_> = (0..report.causes.len()).filter(holds).collect();
    arrange_causes(&mut report, &holding);
    let is_outline = shrunk.is_some_and(|shrunk| shrunk.is_outline);
    Ok(Some(Explanation { example: example.input, report, is_outline }))
}

fn evidence(inquiry: &Inquiry, cluster: &Cluster, sample: &[Arc<Input>]) -> Vec<Example> {
    let mut length = 0;
    let own = cluster.cases.iter().map(|case| &case.input).take_while(|input| {
        length += input.char_count();
        length <= MOST_CHARACTERS
    });
    let inputs = own.chain(sample).cloned().map(Example::new);
    inputs.chain(inquiry.examples.iter().cloned()).collect()
}

/// Whether a fix of the example gets the real input past its error too.
fn mends(
    real: &Trials,
    parser: &mut BatchParser,
    fix: &InputFix,
    shrunk: &Shrunk,
    case: &Case,
) -> bool {
    let in_whole = |edit: &InputEdit| {
        let span = shrunk.span_in_whole(&edit.span)?;
        (span.end <= real.input.char_count()).then(|| InputEdit { span, ..edit.clone() })
    };
    // The later edits are for later errors, which may have come of the shrinking.
    let Some(edit) = fix.edits.first().and_then(in_whole) else { return false };
    let past = (case.span.end + edit.text.chars().count()).saturating_sub(edit.span.len());
    // A comment gets past any error, so it counts only if nothing is left to mend.
    let opens_comment = first_comment(&real.grammar, &edit.text).is_some();
    match real.attempt_with(parser, &Arc::new(InputEdit::apply(&real.input, &[edit]))) {
        Attempt::Accepted(..) => true,
        Attempt::Failed(reach) => reach >= past && !opens_comment,
        Attempt::Violated(_) | Attempt::Stopped => false,
    }
}

/// The cause that blames the input follows its first fix, and goes with its last.
fn retain_input_fixes(report: &mut Report, holds: impl FnMut(&InputFix) -> bool) {
    report.input_fixes.retain(holds);
    let Some(first) = report.input_fixes.first() else { return report.acquit_the_input() };
    for cause in &mut report.causes {
        if let Cause::Input { span, .. } = cause {
            *span = first.edits[0].span.clone();
        }
    }
}

/// The production that got furthest in the example may be one that the other inputs lack.
fn name_shared_construct(report: &mut Report, item: Item) {
    let Some(shared) = report.open.iter().find(|open| open.item == item) else { return };
    for cause in &mut report.causes {
        if let Cause::Furthest(open) = cause {
            *open = *shared;
        }
    }
}

/// A cause that stands for a trial with another grammar must pass that trial on the real input too.
fn holds_for(trials: &Trials, cause: &Cause, case: &Case) -> bool {
    let helps = |other: Grammar| {
        let effects =
            Recheck::new(trials, other).effects(std::slice::from_ref(case), TroubleKind::Failure);
        effects.iter().all(|effect| effect.helps())
    };
    match cause {
        Cause::Declarations { culprits, .. } => {
            helps(trials.also_without(&Vec::from_iter(culprits.iter().map(|one| one.by))))
        }
        Cause::StartSymbol { sorts, .. } => {
            trials.grammar.starting_with(sorts.first().map(String::as_str)).is_ok_and(helps)
        }
        _ => true,
    }
}

/// Keeps the marked fixes. A cause of a failure goes with its last fix, and comes last if it has only
/// doubtful ones, since those are not tried on the real inputs.
pub(super) fn retain_fixes(report: &mut Report, is_kept: &[bool]) {
    let had_fix: FxHashSet<_> = report.fixes.iter().map(|fix| fix.cause).collect();
    let fixes = std::mem::take(&mut report.fixes).into_iter().zip(is_kept);
    report.fixes = fixes.filter_map(|(fix, &is_kept)| is_kept.then_some(fix)).collect();
    // An ambiguity is a fact, with or without a fix.
    if report.verdict.is_ok() {
        return;
    }
    let trust = |cause| report.fixes.iter().find(|fix| fix.cause == cause).map(|fix| fix.trust);
    let mut order: Vec<_> = (0..report.causes.len()).collect();
    order.retain(|cause| trust(*cause).is_some() || !had_fix.contains(cause));
    order.sort_by_key(|&cause| trust(cause) == Some(Trust::Doubtful));
    arrange_causes(report, &order);
}

/// Keeps the causes with these indexes, in that order, and their fixes.
fn arrange_causes(report: &mut Report, order: &[usize]) {
    report.causes = order.iter().map(|&index| report.causes[index].clone()).collect();
    report.fixes.retain_mut(|fix| {
        let place = order.iter().position(|&index| index == fix.cause);
        fix.cause = place.unwrap_or_default();
        place.is_some()
    });
}
