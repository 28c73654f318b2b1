//! Explains a failure: tries edits of the grammar and of the input, and says which is likelier.

use std::sync::Arc;

use super::evidence::{fingerprint, only_in};
use super::judge::{Confirmed, Judge};
use super::kinds::{self, Proposal};
use super::ranking::Ranking;
use super::report::Report;
use super::score::{Feature, Weight, sort_by_weight};
use super::site::Site;
use super::{ambiguity, input};
use crate::budget::side_by_side;
use crate::diagnose::deviations::{Findings, Scope, Search};
use crate::diagnose::failure::{Diagnosis, diagnose};
use crate::diagnose::{Cause, Relief, Trials};
use crate::diagnostic::Diagnostic;
use crate::dialect::{Change, Edit};
use crate::generate::Excerpt;
use crate::grammar::Grammar;
use crate::observe::open;

/// A fix that gets further but not through is followed up only from this weight on.
pub(super) const WORTH_FOLLOWING: Weight = 0.5;
const MOST_FOLLOW_UPS: usize = 4;
/// Proposals are tried in batches, the likeliest first, until this many work,
/// or the rest lie this far behind the best that works, or below this weight.
const BATCH: usize = 8;
const RIVALS: usize = 16;
const FAR_BEHIND: Weight = 4.0;
const LEAST_WEIGHT: Weight = -4.5;
/// From this length on, only plausible fixes are tried, and only the best on the whole input.
pub(super) const LONG_INPUT: usize = 200_000;

/// A proposal that gets past the error of the excerpt.
pub(super) struct Progress {
    pub proposal: Proposal,
    pub grammar: Arc<Grammar>,
    pub relief: Relief,
    tree: u64,
}

pub(super) fn explain(
    whole: &Trials,
    site: &Site,
    judge: &Judge,
) -> Result<Option<Report>, Diagnostic> {
    let search = Search::new(&whole.grammar, whole.budget);
    let (findings, diagnosis) = side_by_side(
        || search.run(site.trials.input.chars(), site.failure, Scope::NearPhrases),
        || diagnose(&site.trials, whole),
    );
    let Some(diagnosis) = diagnosis? else { return Ok(None) };
    let (input_fixes, progress) = side_by_side(
        || input::fixes(whole, site, &search, &findings, &diagnosis.causes),
        || try_grammar_fixes(whole, site, &diagnosis, &findings),
    );
    let through = progress.iter().enumerate().filter(|(_, one)| is_through(site, &one.relief));
    let weighed = judge.weigh(whole, confirm(whole, site, through.collect()));

    let mut ranking = Ranking::default();
    ranking.add_fixes(weighed, &progress, &diagnosis.causes, site.trials.input.chars());
    ranking.add_others(&site.trials, &diagnosis.causes, &progress, &findings);
    for (_, cause) in &mut ranking.causes {
        cause.move_by(|offset| site.excerpt.to_original(offset));
        restore_steps(whole, site, cause);
    }
    ranking.add_input(&whole.input, &input_fixes, &findings);

    let mut error = diagnosis.error;
    error.offset = site.excerpt.to_original(error.offset);
    if let Some(refusal) = &mut error.refusal {
        refusal.span = site.excerpt.span_to_original(&refusal.span);
    }
    let mut report = Report {
        input_fixes,
        open: diagnosis.parser.as_ref().map(open::constructs).unwrap_or_default(),
        ..Report::new(Err(error))
    };
    report.open.iter_mut().for_each(|open| open.start = site.excerpt.to_original(open.start));
    (report.causes, report.fixes) = ranking.finish();
    Ok(Some(report))
}

/// Proposes edits of the grammar and tries them, on the excerpt only.
fn try_grammar_fixes(
    whole: &Trials,
    site: &Site,
    diagnosis: &Diagnosis,
    findings: &Findings,
) -> Vec<Progress> {
    let mut proposals = kinds::for_diagnosis(&site.trials, diagnosis);
    proposals.extend(kinds::for_deviations(&site.trials, findings));
    if whole.input.char_count() > LONG_INPUT {
        proposals.retain(|proposal| proposal.candidate.weight() > Feature::UnknownFault.weight());
    }
    let mut progress = try_all(site, proposals);
    rank_new_operators(site, &mut progress);
    if !progress.iter().any(|one| is_through(site, &one.relief) && one.weight() >= WORTH_FOLLOWING)
    {
        let best = progress.iter().find(|one| one.weight() >= WORTH_FOLLOWING);
        progress.extend(best.and_then(|best| follow_up(site, best)));
    }
    progress
}

impl Progress {
    pub fn weight(&self) -> Weight {
        self.proposal.candidate.weight()
    }
}

fn is_through(site: &Site, relief: &Relief) -> bool {
    match relief {
        Relief::Parses(count) => count.is_one(),
        Relief::Further(reach) => site.is_at_cut(*reach, site.trials.input.char_count()),
    }
}

/// The best first.
pub(super) fn try_all(site: &Site, mut proposals: Vec<Proposal>) -> Vec<Progress> {
    sort_by_weight(&mut proposals, |proposal| proposal.candidate.weight());
    let mut seen: Vec<Vec<Edit>> = Vec::new();
    proposals.retain(|proposal| {
        let is_new = !seen.contains(&proposal.candidate.patch.edits);
        seen.push(proposal.candidate.patch.edits.clone());
        is_new
    });
    let mut progress: Vec<Progress> = Vec::new();
    for batch in proposals.chunks(BATCH) {
        let mut through = progress.iter().filter(|one| is_through(site, &one.relief));
        let bar = through.nth(RIVALS - 1).map_or(LEAST_WEIGHT, Progress::weight);
        let best = progress.iter().find(|one| is_through(site, &one.relief));
        let bar = best.map_or(bar, |best| bar.max(best.weight() - FAR_BEHIND));
        if batch[0].candidate.weight() < bar {
            break;
        }
        progress.extend(
            site.trials.budget.try_each(batch, |proposal| try_one(site, proposal, site.failure)),
        );
    }
    progress
}

fn try_one(site: &Site, proposal: &Proposal, failure: usize) -> Option<Progress> {
    let grammar = Judge::edited(&site.trials, &proposal.candidate)?;
    let trial = site.trials.past(Arc::clone(&grammar), failure)?;
    let single = trial.trees.filter(|_| trial.relief.is_one_tree());
    // Without a tree, each fix counts as one of its own.
    let tree = single.map_or(Arc::as_ptr(&grammar) as u64, |trees| {
        fingerprint::strict(&trees.forest, trees.root)
    });
    Some(Progress { proposal: proposal.clone(), grammar, relief: trial.relief, tree })
}

/// Without a priority, a new operator would make other inputs ambiguous.
fn rank_new_operators(site: &Site, progress: &mut [Progress]) {
    let adds_production = |one: &&mut Progress| {
        matches!(one.proposal.candidate.patch.changes[..], [Change::Add(_)])
            && (one.relief.parses() || is_through(site, &one.relief))
    };
    for one in progress.iter_mut().take(RIVALS).filter(adds_production) {
        if let Some(ranked) = with_rank(site, one).filter(|ranked| is_through(site, &ranked.relief))
        {
            *one = ranked;
        }
    }
}

fn with_rank(site: &Site, one: &Progress) -> Option<Progress> {
    let [new] = only_in(&one.grammar, &site.trials.grammar)[..] else { return None };
    let mut proposal = one.proposal.clone();
    let rank = kinds::for_new_operator(&one.grammar, new)?;
    proposal.candidate.patch = proposal.candidate.patch.then(&rank, site.trials.grammar.files())?;
    try_one(site, &proposal, site.failure)
}

/// Adds edits for the later errors, or for the ambiguity that a new production brings.
fn follow_up(site: &Site, first: &Progress) -> Option<Progress> {
    let mut latest: Option<Progress> = None;
    for _ in 0..MOST_FOLLOW_UPS {
        let so_far = latest.as_ref().unwrap_or(first);
        let trials = Trials { grammar: Arc::clone(&so_far.grammar), ..site.trials.clone() };
        let next = match so_far.relief {
            Relief::Parses(_) => ambiguity::first_choices(&trials)?,
            Relief::Further(failure) => {
                let later = Site { trials, excerpt: Excerpt::whole(&site.trials.input), failure };
                let best = try_all(&later, proposals_at(&later)).into_iter().next();
                best.filter(|best| best.weight() >= WORTH_FOLLOWING)?.proposal.candidate
            }
        };
        let mut candidate = so_far.proposal.candidate.then(&next, &site.trials.grammar)?;
        candidate.features.add(Feature::FollowUps, next.patch.changes.len() as f32);
        let joined =
            try_one(site, &Proposal { candidate, ..first.proposal.clone() }, site.failure)?;
        if is_through(site, &joined.relief) {
            return Some(joined);
        }
        latest = Some(joined);
    }
    None
}

/// Those for the productions only.
pub(super) fn proposals_at(site: &Site) -> Vec<Proposal> {
    let search = Search::new(&site.trials.grammar, site.trials.budget);
    let findings = search.run(site.trials.input.chars(), site.failure, Scope::NearPhrases);
    kinds::for_deviations(&site.trials, &findings)
}

/// Parses the whole input with the best of those that get through the excerpt. Each comes with its index.
fn confirm(whole: &Trials, site: &Site, mut through: Vec<(usize, &Progress)>) -> Vec<Confirmed> {
    sort_by_weight(&mut through, |(_, one)| one.weight());
    if whole.input.char_count() > LONG_INPUT {
        through.truncate(1);
    }
    whole.budget.try_each(&through, |&(index, one)| {
        let relief = match site.excerpt.is_whole() {
            true => one.relief.clone(),
            false => whole.past(Arc::clone(&one.grammar), 0)?.relief,
        };
        let Relief::Parses(count) = relief else { return None };
        let confirmed =
            Confirmed::new(&one.proposal.candidate, Arc::clone(&one.grammar), count, index);
        confirmed.trees.is_one().then_some(Confirmed { tree: one.tree, ..confirmed })
    })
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
