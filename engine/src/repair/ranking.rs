//! Orders the causes of a failure, and decides how far to trust each fix.

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::candidate::{Weight, sort_by_weight};
use super::failure::{Progress, WORTH_FOLLOWING};
use super::judge::Confirmed;
use super::kinds;
use super::kinds::Proposal;
use super::report::{Fix, InputFix, Trust};
use crate::diagnose::deviations::Findings;
use crate::diagnose::{Cause, Trials};
use crate::generate::tokens;
use crate::input::Input;
use crate::observe::OpenConstruct;

/// The weight of a fault in the input that one token repairs.
const ONE_TOKEN: Weight = 2.5;
/// More if that token is a keyword with one letter wrong.
const TYPO: Weight = 1.5;
/// Each further token makes that less likely.
const PER_FURTHER_TOKEN: Weight = -1.5;
/// The weight of a fault of the grammar that no candidate has.
pub(super) const UNKNOWN_FAULT: Weight = -0.5;
/// The shares of the odds from which a fix is likely, is a guess, and is worth showing beside a better one.
const LIKELY: f32 = 0.8;
const GUESS: f32 = 0.4;
const RIVAL: f32 = 0.15;

/// The causes with their weights, and the fixes that refer to them by index.
#[derive(Default)]
pub(super) struct Ranking {
    pub causes: Vec<(Weight, Cause)>,
    fixes: Vec<Fix>,
    /// The indexes of the diagnosed causes that are here already, each with its index here.
    diagnosed: FxHashMap<usize, usize>,
}

impl Ranking {
    /// The weight of a cause that is only worth a look.
    const LEAD: Weight = -20.0;

    fn add_cause(&mut self, weight: Weight, proposal: &Proposal, diagnosed: &[Cause]) -> usize {
        let next = self.causes.len();
        let (index, cause) = match &proposal.cause {
            kinds::Reason::Diagnosed(number) => {
                (*self.diagnosed.entry(*number).or_insert(next), &diagnosed[*number])
            }
            kinds::Reason::Own(cause) => (next, cause),
        };
        if index == next {
            self.causes.push((weight, cause.clone()));
        }
        index
    }

    /// Fixes that give the input the same tree speak for each other.
    pub fn add_fixes(
        &mut self,
        weighed: Vec<Confirmed>,
        progress: &[Progress],
        diagnosed: &[Cause],
    ) {
        let mut best_by_tree: IndexMap<u64, Weight> = IndexMap::new();
        for one in &weighed {
            best_by_tree.entry(one.tree).or_insert(one.weight);
        }
        let all_odds =
            best_by_tree.values().map(|weight| weight.exp()).sum::<f32>() + UNKNOWN_FAULT.exp();
        for one in weighed {
            let share = one.weight.exp() / all_odds;
            let trust = match self.fixes.first() {
                _ if one.does_harm && one.weight < ONE_TOKEN => Trust::Doubtful,
                None if share >= LIKELY => Trust::Likely,
                None if share >= GUESS => Trust::Guess,
                Some(first) if first.trust < Trust::Doubtful && share >= RIVAL => Trust::Guess,
                _ => Trust::Doubtful,
            };
            let cause = self.add_cause(one.weight, &progress[one.cause].proposal, diagnosed);
            self.fixes.push(Confirmed { cause, ..one }.into_fix(trust));
        }
        self.fixes.sort_by_key(|fix| fix.trust);
    }

    pub fn add_others(
        &mut self,
        trials: &Trials,
        diagnosed: &[Cause],
        progress: &[Progress],
        findings: &Findings,
    ) {
        for (number, cause) in diagnosed.iter().enumerate() {
            if !self.diagnosed.contains_key(&number) {
                self.causes.push((
                    kinds::weight_of_cause(trials, cause).unwrap_or(Self::LEAD),
                    cause.clone(),
                ));
            }
        }
        if self.fixes.iter().any(|fix| fix.trust < Trust::Doubtful) {
            return;
        }
        let is_lead =
            |one: &&Progress| !one.relief.is_one_tree() && one.weight() >= WORTH_FOLLOWING;
        if let Some(best) = progress
            .iter()
            .find(is_lead)
            .filter(|best| matches!(best.proposal.cause, kinds::Reason::Own(_)))
        {
            self.add_cause(best.weight() + PER_FURTHER_TOKEN, &best.proposal, diagnosed);
        }
        if let Some((item, start)) = findings.furthest {
            self.causes.push((
                UNKNOWN_FAULT + PER_FURTHER_TOKEN,
                Cause::Furthest(OpenConstruct { item, start }),
            ));
        }
    }

    pub fn add_input(&mut self, input: &Input, input_fixes: &[InputFix], findings: &Findings) {
        let Some(fix) = input_fixes.first() else { return };
        let further = fix.edits.len().min(3) - 1 + if fix.relief.parses() { 0 } else { 2 };
        let suspects = self.causes.iter().filter_map(|(weight, cause)| match cause {
            Cause::Production { item, .. } | Cause::Furthest(OpenConstruct { item, .. }) => {
                Some((weight, item.production))
            }
            _ => None,
        });
        let suspect = suspects.max_by(|a, b| a.0.total_cmp(b.0)).map(|(_, production)| production);
        let production = suspect.or(findings.furthest.map(|(item, _)| item.production));
        let is_typo = tokens::is_misspelling(
            &input.text(fix.edits[0].span.clone()),
            fix.edits[0].text.trim(),
        );
        let weight =
            ONE_TOKEN + PER_FURTHER_TOKEN * further as Weight + if is_typo { TYPO } else { 0.0 };
        if is_typo {
            // Nobody wants a grammar that accepts `retrun`.
            for fix in &mut self.fixes {
                if self.causes[fix.cause].0 < ONE_TOKEN {
                    fix.trust = Trust::Doubtful;
                }
            }
            self.fixes.sort_by_key(|fix| fix.trust);
        }
        self.causes.push((weight, Cause::Input { span: fix.edits[0].span.clone(), production }));
    }

    pub fn finish(mut self) -> (Vec<Cause>, Vec<Fix>) {
        let mut numbered: Vec<_> = self.causes.into_iter().enumerate().collect();
        sort_by_weight(&mut numbered, |(_, (weight, _))| *weight);
        for fix in &mut self.fixes {
            fix.cause = numbered
                .iter()
                .position(|(old, _)| *old == fix.cause)
                .expect("each fix has a cause");
        }
        (numbered.into_iter().map(|(_, (_, cause))| cause).collect(), self.fixes)
    }
}
