//! Explains a failure: tries edits of the grammar and of the input, and says which is likelier.

use std::sync::Arc;

use super::attempts::{LONG_INPUT, Progress, confirm, try_proposals};
use super::given::{Given, NamedPhrase};
use super::input;
use super::judge::Judge;
use super::kinds;
use super::ranking::{Ranking, features_of_input, is_keyword_slip};
use super::report::{Hypothesis, Report};
use super::site::Site;
use super::trust::{self, Rival};
use crate::budget::side_by_side;
use crate::diagnose::deviations::{Findings, Scope, Search};
use crate::diagnose::failure::{Diagnosis, diagnose};
use crate::diagnose::{Cause, Trees, Trials};
use crate::diagnostic::Diagnostic;
use crate::observe::open;

pub(super) fn explain(
    whole: &Trials,
    site: &Site,
    judge: &Judge,
    given: &Given,
) -> Result<Option<Report>, Diagnostic> {
    let mut named = given.phrase.clone();
    if let Some(named) = &mut named {
        let Some(span) = site.span_in_excerpt(whole, &named.span) else {
            let failure = site.excerpt.to_original(site.failure);
            return explain(whole, &Site::new(whole, failure, None), judge, given);
        };
        named.span = span;
    }
    let search = Search::new(&whole.grammar, whole.budget);
    let chars = site.trials.input.chars();
    let (mut findings, diagnosis) = side_by_side(
        || search.run(chars, site.failure, Scope::NearPhrases),
        || diagnose(&site.trials, whole),
    );
    let Some(mut diagnosis) = diagnosis? else { return Ok(None) };
    if given.is_valid {
        diagnosis.causes.retain(|cause| !matches!(cause, Cause::Unclosed { .. }));
    }
    if let Some(named) = &named {
        search.look_into(chars, &named.span, &mut findings);
    }
    let (input_fixes, progress) = side_by_side(
        || match given.is_valid {
            true => Vec::new(),
            false => input::fixes(whole, site, &search, &findings, &diagnosis.causes),
        },
        || try_grammar_fixes(site, &diagnosis, &findings, named.as_ref()),
    );
    let weighed = judge.weigh(whole, confirm(whole, site, &progress, given.phrase.as_ref()));
    let of_input = input_fixes.first().map(|fix| features_of_input(&whole.input, fix));
    let rival = match &of_input {
        Some(features) if is_keyword_slip(&input_fixes[0], features) => {
            Rival::Slip(features.weight())
        }
        Some(features) => Rival::Input(features.weight()),
        None if given.is_valid => Rival::Excluded,
        None => Rival::Nothing,
    };

    let mut ranking = Ranking::default();
    ranking.add_fixes(trust::offered(weighed, rival), &progress, &diagnosis.causes);
    ranking.add_others(&site.trials, &diagnosis.causes, &progress, &findings);
    for (_, cause) in &mut ranking.causes {
        cause.move_by(|offset| site.excerpt.to_original(offset));
        restore_steps(whole, site, cause);
    }
    if let Some((fix, features)) = input_fixes.first().zip(of_input.as_ref()) {
        ranking.add_input(&whole.input, fix, features, &findings);
    }

    let mut error = diagnosis.error;
    error.offset = site.excerpt.to_original(error.offset);
    if let Some(refusal) = &mut error.refusal {
        refusal.span = site.excerpt.span_to_original(&refusal.span);
    }
    let mut report = Report {
        input_fixes,
        hypotheses: Vec::from_iter(of_input.map(|features| Hypothesis::of_input(&features))),
        open: diagnosis.parser.as_ref().map(open::constructs).unwrap_or_default(),
        ..Report::new(Err(error))
    };
    report.open.iter_mut().for_each(|open| open.start = site.excerpt.to_original(open.start));
    (report.causes, report.fixes) = ranking.finish();
    Ok(Some(report))
}

/// For an input whose one tree lacks the phrase that the author has named.
pub(super) fn explain_other_tree(
    trials: &Trials,
    trees: &Trees,
    judge: &Judge,
    named: &NamedPhrase,
) -> Report {
    let site = Site::new(trials, named.span.start, None);
    let mut findings = Findings { error: named.span.start, ..Findings::default() };
    let search = Search::new(&trials.grammar, trials.budget);
    search.look_into(trials.input.chars(), &named.span, &mut findings);
    let progress =
        try_proposals(&site, kinds::for_deviations(trials, &findings, Some(named)), Some(named));
    let weighed = judge.weigh(trials, confirm(trials, &site, &progress, Some(named)));
    let mut ranking = Ranking::default();
    ranking.add_fixes(trust::offered(weighed, Rival::Excluded), &progress, &[]);
    let (causes, fixes) = ranking.finish();
    Report { causes, fixes, ..Report::new(Ok(trees.forest.count(trees.root))) }
}

/// Proposes edits of the grammar and tries them, on the excerpt only.
fn try_grammar_fixes(
    site: &Site,
    diagnosis: &Diagnosis,
    findings: &Findings,
    named: Option<&NamedPhrase>,
) -> Vec<Progress> {
    let mut proposals = kinds::for_diagnosis(&site.trials, diagnosis);
    proposals.extend(kinds::for_deviations(&site.trials, findings, named));
    try_proposals(site, proposals, named)
}

/// The trials and steps of a cause that was found in an excerpt are not those of the whole input.
fn restore_steps(whole: &Trials, site: &Site, cause: &mut Cause) {
    let Cause::Declarations { culprits, relief } = cause else { return };
    if site.excerpt.is_whole() {
        return;
    }
    culprits.iter_mut().for_each(|culprit| culprit.step = 0);
    if whole.input.char_count() > LONG_INPUT {
        return;
    }
    let off: Vec<_> = culprits.iter().map(|culprit| culprit.by).collect();
    if let Some(trial) = whole.past(whole.also_without(&off), 0) {
        *relief = trial.relief;
    }
    let Some((_, interventions)) = whole.rerun(Arc::clone(&whole.grammar)) else { return };
    for culprit in culprits {
        let same = interventions.by(culprit.by).iter().find(|other| other.span == culprit.span);
        culprit.step = same.map_or(0, |same| same.step);
    }
}
