//! Tries the proposals for a failure: on the excerpt first, and those that get through on the whole input.

use std::sync::Arc;

use super::ambiguity;
use super::given::NamedPhrase;
use super::judge::{Confirmed, Judge};
use super::kinds::{self, Proposal, Usage};
use super::new_productions::only_in;
use super::score::{Feature, Features, Weight, sort_by_weight};
use super::site::Site;
use super::summary::Summary;
use crate::diagnose::deviations::{Scope, Search};
use crate::diagnose::{Cause, Relief, Trees, Trials};
use crate::dialect::Edit;
use crate::generate::Excerpt;
use crate::grammar::Grammar;

/// A fix that gets further but not through is a lead only from this weight on.
pub(super) const WORTH_FOLLOWING: Weight = 0.5;
/// So many of those are followed up, each by so many further edits.
const MOST_FOLLOWED: usize = 3;
const MOST_FOLLOW_UPS: usize = 4;
/// Proposals are tried in batches, the likeliest first, until this many work, or the rest lie this
/// far behind the best that works.
const BATCH: usize = 8;
const ENOUGH: usize = 28;
const FAR_BEHIND: Weight = 6.0;
/// So many new productions get their priorities and keywords.
const MOST_FINISHED: usize = 16;
/// From this length on, only the best few fixes are tried on the whole input.
pub(super) const LONG_INPUT: usize = 200_000;
const MOST_ON_LONG_INPUT: usize = 2;

/// A proposal that gets past the error of the excerpt.
pub(super) struct Progress {
    pub proposal: Proposal,
    pub grammar: Arc<Grammar>,
    pub relief: Relief,
    trees: Option<Trees>,
}

impl Progress {
    pub fn weight(&self) -> Weight {
        self.proposal.candidate.weight()
    }

    fn is_through(&self, site: &Site) -> bool {
        match &self.relief {
            Relief::Parses(count) => count.is_one(),
            Relief::Further(reach) => site.is_at_cut(*reach, site.trials.input.char_count()),
        }
    }
}

/// `named` is in the offsets of the excerpt. A fix whose tree lacks it does not work.
pub(super) fn try_proposals(
    site: &Site,
    proposals: Vec<Proposal>,
    named: Option<&NamedPhrase>,
) -> Vec<Progress> {
    // A cause that a trial has confirmed gets its fixes, however unlikely they are.
    let (diagnosed, others): (Vec<_>, Vec<_>) =
        proposals.into_iter().partition(|one| matches!(one.cause, kinds::Reason::Diagnosed(_)));
    let mut progress = try_all(site, diagnosed, named);
    progress.extend(try_all(site, others, named));
    finish_new_productions(site, &mut progress);
    sort_by_weight(&mut progress, Progress::weight);
    let best =
        progress.iter().find(|one| one.is_through(site)).map_or(Weight::MIN, Progress::weight);
    let could_win = |one: &&Progress| {
        let next = match one.relief {
            Relief::Parses(_) => Feature::EditsForAmbiguities,
            Relief::Further(_) => Feature::EditsForLaterErrors,
        };
        !one.is_through(site) && one.weight() + next.weight() > best
    };
    let unfinished: Vec<_> = progress.iter().filter(could_win).take(MOST_FOLLOWED).collect();
    let followed = site.trials.budget.try_each(&unfinished, |one| follow_up(site, one));
    progress.extend(followed);
    progress
}

/// The best first.
pub(super) fn try_all(
    site: &Site,
    mut proposals: Vec<Proposal>,
    named: Option<&NamedPhrase>,
) -> Vec<Progress> {
    sort_by_weight(&mut proposals, |proposal| proposal.candidate.weight());
    let mut seen: Vec<Vec<Edit>> = Vec::new();
    proposals.retain(|proposal| {
        let is_new = !seen.contains(&proposal.candidate.patch.edits);
        seen.push(proposal.candidate.patch.edits.clone());
        is_new
    });
    let mut progress: Vec<Progress> = Vec::new();
    for batch in proposals.chunks(BATCH) {
        let through: Vec<_> = progress.iter().filter(|one| one.is_through(site)).collect();
        let is_far_behind =
            |best: &&Progress| batch[0].candidate.weight() < best.weight() - FAR_BEHIND;
        if through.len() >= ENOUGH || through.first().is_some_and(is_far_behind) {
            break;
        }
        let has_phrase = |one: &Progress| match named.zip(one.trees.as_ref()) {
            Some((named, trees)) => named.node_in(&site.trials, trees).is_some(),
            None => true,
        };
        let attempt = |proposal: &Proposal| try_one(site, proposal).filter(has_phrase);
        progress.extend(site.trials.budget.try_each(batch, attempt));
    }
    progress
}

fn try_one(site: &Site, proposal: &Proposal) -> Option<Progress> {
    let grammar = Judge::edited(&site.trials, &proposal.candidate)?;
    let trial = site.trials.past(Arc::clone(&grammar), site.failure)?;
    let trees = trial.trees.filter(|_| trial.relief.is_one_tree());
    Some(Progress { proposal: proposal.clone(), grammar, relief: trial.relief, trees })
}

/// The bare production stays a candidate, since the examples may have its keyword as a name.
fn finish_new_productions(site: &Site, progress: &mut Vec<Progress>) {
    let usage = Usage::new(&site.trials.grammar);
    let is_addition = |one: &Progress| {
        matches!(one.proposal.cause, kinds::Reason::Own(Cause::NoProduction { .. }))
    };
    let mut indexes: Vec<_> =
        (0..progress.len()).filter(|&at| is_addition(&progress[at])).collect();
    indexes.sort_by_key(|&at| !(progress[at].relief.parses() || progress[at].is_through(site)));
    indexes.truncate(MOST_FINISHED);
    let finish = |&index: &usize| {
        let Progress { proposal, grammar, .. } = &progress[index];
        let patch = kinds::finishing(&usage, grammar, &only_in(grammar, &site.trials.grammar))?;
        let mut proposal = proposal.clone();
        let candidate = &mut proposal.candidate;
        candidate.patch = candidate.patch.clone().then(&patch, site.trials.grammar.files())?;
        Some((index, try_one(site, &proposal)?))
    };
    for (index, finished) in site.trials.budget.try_each(&indexes, finish) {
        progress[index].proposal.candidate.features.add(Feature::LeftUnfinished, 1.0);
        progress.push(finished);
    }
}

/// Adds edits for the later errors, or for the ambiguity that a new production brings.
fn follow_up(site: &Site, first: &Progress) -> Option<Progress> {
    let mut latest: Option<Progress> = None;
    for _ in 0..MOST_FOLLOW_UPS {
        let so_far = latest.as_ref().unwrap_or(first);
        let trials = Trials { grammar: Arc::clone(&so_far.grammar), ..site.trials.clone() };
        let own = &so_far.proposal.candidate;
        let candidate = match so_far.relief {
            Relief::Parses(_) => {
                let next = ambiguity::first_choices(&trials)?;
                let mut joined = own.then(&next, &site.trials.grammar)?;
                let edits = next.patch.changes.len() as f32;
                joined.features = own.features.clone().times(edits, Feature::EditsForAmbiguities);
                joined
            }
            Relief::Further(failure) => {
                let later = Site { trials, excerpt: Excerpt::whole(&site.trials.input), failure };
                let mut proposals = proposals_at(&later);
                proposals.retain(|one| one.candidate.weight() >= WORTH_FOLLOWING);
                let next = try_all(&later, proposals, None).into_iter().next()?.proposal.candidate;
                let mut joined = own.then(&next, &site.trials.grammar)?;
                joined.features.add(Feature::EditsForLaterErrors, 1.0);
                joined
            }
        };
        let joined = try_one(site, &Proposal { candidate, ..first.proposal.clone() })?;
        if joined.is_through(site) {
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
    kinds::for_deviations(&site.trials, &findings, None)
}

/// Those that give the whole input one tree, which has the named phrase. The `cause` of each is its
/// index in `progress`.
pub(super) fn confirm(
    whole: &Trials,
    site: &Site,
    progress: &[Progress],
    named: Option<&NamedPhrase>,
) -> Vec<Confirmed> {
    let mut through: Vec<_> =
        progress.iter().enumerate().filter(|(_, one)| one.is_through(site)).collect();
    sort_by_weight(&mut through, |(_, one)| one.weight());
    if whole.input.char_count() > LONG_INPUT {
        through.truncate(MOST_ON_LONG_INPUT);
    }
    let error = site.excerpt.to_original(site.failure);
    let all = whole.budget.try_each(&through, |&(index, one)| {
        let of_whole;
        let trees = if site.excerpt.is_whole() {
            one.trees.as_ref()?
        } else {
            let trial = whole.past(Arc::clone(&one.grammar), 0)?;
            of_whole = trial.trees.filter(|_| trial.relief.is_one_tree())?;
            &of_whole
        };
        let count = trees.forest.count(trees.root);
        let mut confirmed =
            Confirmed::new(&one.proposal.candidate, Arc::clone(&one.grammar), count, index);
        let new = only_in(&one.grammar, &whole.grammar);
        let summary = Summary::new(trees, &whole.grammar, &new, error);
        if let Some(named) = named {
            let is_new = summary.new_phrases.contains(&named.node_in(whole, trees)?);
            confirmed.features = confirmed.features.when(is_new, Feature::BuildsNamedPhrase);
        }
        Some((confirmed, summary))
    });
    with_trees(all)
}

/// Adds how much longer each tree takes to describe than the shortest.
fn with_trees(all: Vec<(Confirmed, Summary)>) -> Vec<Confirmed> {
    let fewest_choices = all.iter().map(|(_, tree)| tree.choices).fold(f32::MAX, f32::min);
    let fewest_characters = all.iter().map(|(_, tree)| tree.characters).min().unwrap_or(0);
    let with_tree = |(one, tree): (Confirmed, Summary)| {
        let characters = (tree.characters - fewest_characters) as f32;
        let of_tree = Features::default()
            .times((tree.choices - fewest_choices).ln_1p(), Feature::LogMoreChoicesInTree)
            .times(characters.ln_1p(), Feature::LogMoreCharactersInTokens)
            .times((tree.new_phrases.len().max(1) as f32).ln(), Feature::LogNewPhrases);
        let features = one.features.clone().joined(&of_tree);
        Confirmed { tree: tree.fingerprint, phrase: tree.phrase, features, ..one }
    };
    all.into_iter().map(with_tree).collect()
}
