//! Turns clusters into groups, the largest first. The inputs that one fix helps are one group.

use std::cmp::Reverse;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::Trouble;
use super::census::{Case, Census, Cluster};
use super::explanation::{self, Explanation};
use super::recheck::{Effect, Recheck};
use crate::diagnose::Trials;
use crate::diagnostic::Diagnostic;
use crate::input::Input;
use crate::repair::inquiry::Inquiry;
use crate::repair::report::{Fix, Report, Trust};
use crate::repair::shrink::Extent;

/// A fix is tried on all of another cluster only if it helps one of its first few cases.
const PROBES: usize = 4;
/// After this many fixes that each help only a few of a cluster, the rest stays together without one.
const MOST_MISSES: usize = 2;
/// Smaller clusters may join into a larger group, so a group waits for this many more.
const MOST_WAITING: usize = 2;

/// The groups of a [`Census`], the largest first as far as that is known when each is found.
/// Once the budget has ended, the rest come without a report.
pub struct Troubles<'a> {
    inquiry: &'a Inquiry<'a>,
    /// The good inputs on which fixes are tried.
    sample: Vec<Arc<Input>>,
    /// How many inputs have a trouble.
    troubled: usize,
    /// In both lists the largest comes first.
    clusters: Vec<Cluster>,
    waiting: Vec<Trouble>,
    is_explaining: bool,
}

/// What a fix does for the cases of each cluster. A list is empty if they were not tried.
type Effects = Vec<Vec<Effect>>;

/// With the effects of its first fix, if one holds for the real inputs.
type Confirmed = (Explanation, Option<Effects>);

impl Iterator for Troubles<'_> {
    type Item = Result<Trouble, Diagnostic>;

    fn next(&mut self) -> Option<Self::Item> {
        while !self.is_first_due() && !self.clusters.is_empty() {
            match self.form_group() {
                Ok(trouble) => self.waiting.push(trouble),
                Err(error) => {
                    self.clusters.clear();
                    return Some(Err(error));
                }
            }
            self.waiting.sort_by_key(|trouble| Reverse(trouble.places.len()));
            self.sort_clusters();
        }
        (!self.waiting.is_empty()).then(|| Ok(self.waiting.remove(0)))
    }
}

impl<'a> Troubles<'a> {
    pub(super) fn new(inquiry: &'a Inquiry<'a>, census: Census) -> Self {
        let (clusters, sample) = census.finish();
        let cases = clusters.iter().flat_map(|cluster| &cluster.cases);
        let troubled = cases.map(|case| case.index).collect::<FxHashSet<_>>().len();
        let waiting = Vec::new();
        let mut new = Self { inquiry, sample, troubled, clusters, waiting, is_explaining: true };
        new.sort_clusters();
        new
    }

    /// On how many of the inputs that have one tree the fixes are tried.
    pub fn sample_size(&self) -> usize {
        self.sample.len()
    }

    /// The groups that are not explained yet come without a report, and at once.
    pub fn stop_explaining(&mut self) {
        self.is_explaining = false;
    }

    fn trials(&self) -> &'a Trials<'a> {
        &self.inquiry.trials
    }

    fn sort_clusters(&mut self) {
        self.clusters.retain(|cluster| !cluster.cases.is_empty());
        self.clusters.sort_by_key(|one| (Reverse(one.cases.len()), one.cases[0].rank()));
    }

    fn is_first_due(&self) -> bool {
        let Some(first) = self.waiting.first() else { return false };
        let sizes = self.clusters.iter().map(|cluster| cluster.cases.len());
        let rivals = if self.waiting.len() > MOST_WAITING { 1 } else { usize::MAX };
        first.places.len() >= sizes.take(rivals).sum()
    }

    /// Takes the group of the largest cluster's first case out of the clusters.
    fn form_group(&mut self) -> Result<Trouble, Diagnostic> {
        let kind = self.clusters[0].symptom.kind();
        let Some((Explanation { example, mut report, .. }, effects)) = self.explain_largest()?
        else {
            let cases = std::mem::take(&mut self.clusters[0].cases);
            let example = line_of(&cases[0]);
            return Ok(Trouble { places: places(cases), example, report: None, kind });
        };
        let places = places(match effects {
            Some(effects) => self.take_helped(&effects),
            None => std::mem::take(&mut self.clusters[0].cases),
        });
        if places.len() > 1 {
            report.blame_the_grammar_first();
        }
        Ok(Trouble { places, example, report: Some(report), kind })
    }

    /// If no fix mends a whole construct, it may have two faults, and one fix the first.
    fn explain_largest(&self) -> Result<Option<Confirmed>, Diagnostic> {
        let whole = self.explain(Extent::Construct)?;
        if matches!(&whole, Some((explanation, None)) if explanation.is_outline)
            && let Some((mut part, Some(effects))) = self.explain(Extent::FirstFault)?
        {
            // It may just as well lead into the construct the wrong way.
            part.report.fixes.iter_mut().for_each(|fix| fix.trust = fix.trust.max(Trust::Guess));
            return Ok(Some((part, Some(effects))));
        }
        Ok(whole)
    }

    /// `None` if the budget ends, for what was cut short has not been confirmed.
    fn explain(&self, extent: Extent) -> Result<Option<Confirmed>, Diagnostic> {
        let has_time = || self.is_explaining && self.trials().budget.check().is_continue();
        if !has_time() {
            return Ok(None);
        }
        let found = explanation::of_cluster(self.inquiry, &self.clusters[0], &self.sample, extent)?;
        let Some(mut explanation) = found else { return Ok(None) };
        let effects = self.confirm_fixes(&mut explanation.report);
        Ok(has_time().then_some((explanation, effects)))
    }

    /// Drops the trusted fixes that do not hold for the real inputs, and gives the others their
    /// figures on those. Returns the effects of the first.
    fn confirm_fixes(&self, report: &mut Report) -> Option<Effects> {
        let trusted = report.fixes.iter().take_while(|fix| fix.trust < Trust::Doubtful);
        let all: Vec<_> = trusted.map(|fix| self.effects_of(fix)).collect();
        let cluster = &self.clusters[0];
        let helped = |effects: &Effects| effects[0].iter().filter(|one| one.helps()).count();
        // One that helps far fewer inputs than a rival fits the example, and not the mistake.
        let mut too_few = all.iter().map(helped).max().unwrap_or(0) * 2 / 3;
        if cluster.misses >= MOST_MISSES {
            too_few = too_few.max(cluster.cases.len() / 2);
        }
        let holds = |effects: &Effects| helped(effects) > too_few;
        for (fix, effects) in report.fixes.iter_mut().zip(&all) {
            fix.evidence.failing_examples = self.troubled;
            fix.evidence.repaired_examples = self.mended(effects);
        }
        let is_kept: Vec<_> =
            (0..report.fixes.len()).map(|index| all.get(index).is_none_or(holds)).collect();
        explanation::retain_fixes(report, &is_kept);
        all.into_iter().find(holds)
    }

    fn effects_of(&self, fix: &Fix) -> Effects {
        let grammar = &self.trials().grammar;
        let Ok(edited) = grammar.edited(&fix.edits) else { return vec![Vec::new()] };
        let recheck = Recheck::new(self.trials(), grammar.carry_switches(edited));
        let kind = self.clusters[0].symptom.kind();
        let is_related = |cluster: &Cluster| {
            let probes = &cluster.cases[..cluster.cases.len().min(PROBES)];
            cluster.symptom.kind() == kind
                && recheck.effects(probes, kind).into_iter().any(Effect::helps)
        };
        let of_cluster = |(index, cluster): (usize, &Cluster)| {
            let is_tried = index == 0 || is_related(cluster);
            if is_tried { recheck.effects(&cluster.cases, kind) } else { Vec::new() }
        };
        self.clusters.iter().enumerate().map(of_cluster).collect()
    }

    /// How many inputs are known to have one tree afterwards.
    fn mended(&self, effects: &Effects) -> usize {
        let clusters = self.clusters.iter().zip(effects);
        let pairs = clusters.flat_map(|(cluster, effects)| cluster.cases.iter().zip(effects));
        let mended = pairs.filter(|&(_, &effect)| effect == Effect::OneTree);
        mended.map(|(case, _)| case.index).collect::<FxHashSet<_>>().len()
    }

    fn take_helped(&mut self, effects: &Effects) -> Vec<Case> {
        let before = self.clusters[0].cases.len();
        let mut helped = Vec::new();
        for (cluster, effects) in self.clusters.iter_mut().zip(effects) {
            let mut effects = effects.iter();
            let is_helped = |_: &mut Case| effects.next().is_some_and(|effect| effect.helps());
            helped.extend(cluster.cases.extract_if(.., is_helped));
        }
        let own = &mut self.clusters[0];
        own.misses += usize::from(2 * own.cases.len() > before);
        helped
    }
}

/// One for each input.
fn places(mut cases: Vec<Case>) -> Vec<(usize, usize)> {
    cases.sort_by_key(Case::rank);
    cases.dedup_by_key(|case| case.index);
    cases.iter().map(|case| (case.index, case.span.start)).collect()
}

/// The line of a case stands in for an example that there is no time to cut down.
fn line_of(case: &Case) -> Arc<Input> {
    let (line, _) = case.input.line_column(case.span.start);
    Arc::new(Input::new(case.input.text(case.input.line_span(line)).trim()))
}
