//! Orders the causes of a failure: those of the fixes, those that a trial has confirmed, and the input.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::attempts::{Progress, WORTH_FOLLOWING};
use super::customs::Custom;
use super::judge::Confirmed;
use super::kinds;
use super::kinds::Proposal;
use super::report::{Fix, InputEdit, InputFix, Trust};
use super::score::{Feature, Features, Weight, sort_by_weight};
use crate::diagnose::deviations::Findings;
use crate::diagnose::{Cause, Trials};
use crate::generate::tokens;
use crate::input::Input;
use crate::observe::OpenConstruct;

/// Just enough to come first.
const AHEAD: Weight = 0.1;

/// The causes with their weights, and the fixes that refer to them by index.
#[derive(Default)]
pub(super) struct Ranking {
    pub causes: Vec<(Weight, Cause)>,
    fixes: Vec<Fix>,
    /// The indexes of the causes that no trial has confirmed.
    leads: Range<usize>,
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

    /// They come in the order in which they are offered, and so do their causes.
    pub fn add_fixes(
        &mut self,
        offered: Vec<(Confirmed, Trust)>,
        progress: &[Progress],
        diagnosed: &[Cause],
    ) {
        let mut weight = offered.iter().map(|(one, _)| one.weight()).fold(Self::LEAD, Weight::max);
        for (index, (one, trust)) in offered.into_iter().enumerate() {
            if index > 0 {
                weight = weight.min(one.weight());
            }
            let cause = self.add_cause(weight, &progress[one.cause].proposal, diagnosed);
            self.fixes.push(Confirmed { cause, ..one }.into_fix(trust));
        }
    }

    pub fn add_others(
        &mut self,
        trials: &Trials,
        diagnosed: &[Cause],
        progress: &[Progress],
        findings: &Findings,
    ) {
        for (number, cause) in diagnosed.iter().enumerate() {
            let weight =
                kinds::features_of_cause(trials, cause).map_or(Self::LEAD, |one| one.weight());
            match self.diagnosed.get(&number) {
                // That its fix has side effects does not clear a declaration.
                Some(&index) => self.causes[index].0 = self.causes[index].0.max(weight),
                None => {
                    self.diagnosed.insert(number, self.causes.len());
                    self.causes.push((weight, cause.clone()));
                }
            }
        }
        if let Some(first) = self.fixes.first().filter(|fix| fix.trust < Trust::Doubtful) {
            // A declaration that does what it is meant to, as a longest match does, comes behind it.
            let behind = self.causes[first.cause].0 - AHEAD;
            for &index in self.diagnosed.values().filter(|&&index| index != first.cause) {
                let weight = &mut self.causes[index].0;
                if *weight < 0.0 {
                    *weight = weight.min(behind);
                }
            }
            return;
        }
        let best = self
            .causes
            .iter()
            .map(|(weight, _)| *weight)
            .fold(Feature::OneTokenOfInput.weight(), Weight::max);
        for (weight, cause) in &mut self.causes {
            if kinds::explains_the_error_alone(trials, cause) {
                *weight = best + AHEAD;
            }
        }
        let first_lead = self.causes.len();
        let has_suspect = self.fixes.iter().any(|fix| self.causes[fix.cause].0 >= WORTH_FOLLOWING);
        let is_lead = |one: &&Progress| {
            !has_suspect && !one.relief.is_one_tree() && one.weight() >= WORTH_FOLLOWING
        };
        if let Some(best) = progress
            .iter()
            .find(is_lead)
            .filter(|best| matches!(best.proposal.cause, kinds::Reason::Own(_)))
        {
            self.add_cause(
                best.weight() + Feature::FurtherTokens.weight(),
                &best.proposal,
                diagnosed,
            );
        }
        if let Some((item, start)) = findings.furthest {
            self.causes.push((
                Features::of(Feature::UnknownFault).and(Feature::FurtherTokens).weight(),
                Cause::Furthest(OpenConstruct { item, start }),
            ));
        }
        self.leads = first_lead..self.causes.len();
    }

    /// `features` are those of the fix.
    pub fn add_input(
        &mut self,
        input: &Input,
        fix: &InputFix,
        features: &Features,
        findings: &Findings,
    ) {
        let suspects = self.causes.iter().filter_map(|(weight, cause)| match cause {
            Cause::Production { item, .. } | Cause::Furthest(OpenConstruct { item, .. }) => {
                Some((weight, item.production))
            }
            _ => None,
        });
        let suspect = suspects.max_by(|a, b| a.0.total_cmp(b.0)).map(|(_, production)| production);
        let production = suspect.or(findings.furthest.map(|(item, _)| item.production));
        let is_guess = self.fixes.iter().any(|fix| fix.trust < Trust::Doubtful)
            || features.has(Feature::OddEditOfInput)
            || is_unusual_insertion(input, &fix.edits[0]);
        if fix.relief.parses() {
            // What only gets the parse further cannot outweigh what gets it through.
            for (weight, _) in &mut self.causes[self.leads.clone()] {
                *weight = weight.min(features.weight() - AHEAD);
            }
        }
        let span = fix.edits[0].span.clone();
        self.causes.push((features.weight(), Cause::Input { span, production, is_guess }));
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

/// What speaks for and against the input as the culprit, if this is its best fix.
pub(super) fn features_of_input(input: &Input, fix: &InputFix) -> Features {
    // A badly chosen name is one mistake, however often it is used.
    let is_one_name = fix.edits.iter().all(|edit| edit.renames && edit.text == fix.edits[0].text);
    let mistakes = if is_one_name { 1 } else { fix.edits.len().min(3) };
    let further = mistakes - 1 + if fix.relief.parses() { 0 } else { 2 };
    let edit = &fix.edits[0];
    let is_keyword = edit.sort.is_none() && !edit.renames;
    let old = input.text(edit.span.clone());
    let is_typo = is_keyword && tokens::is_misspelling(&old, edit.text.trim());
    let is_punctuation = |text: &str| {
        text.chars().all(|c| c.is_whitespace() || Custom::ForgottenMarks.has_character(c))
    };
    let is_one_sided = old.trim().is_empty() || edit.text.trim().is_empty();
    let is_slip =
        edit.renames || is_one_sided && is_punctuation(&old) && is_punctuation(&edit.text);
    let adds_a_closer = |edit: &InputEdit| {
        edit.span.is_empty()
            && Custom::ClosingMarks.has(edit.text.trim())
            && !is_unusual_insertion(input, edit)
    };
    let only_closes = fix.relief.parses() && fix.edits.iter().all(adds_a_closer);
    let per_further = if only_closes { Feature::FurtherClosers } else { Feature::FurtherTokens };
    Features::of(Feature::OneTokenOfInput)
        .times(further as f32, per_further)
        .when(is_typo, Feature::MisspelledKeyword)
        .when(!is_typo && !is_slip, Feature::OddEditOfInput)
}

/// Whether a keyword is misspelled, is used as a name, or has run into the next word.
pub(super) fn is_keyword_slip(fix: &InputFix, features: &Features) -> bool {
    let edit = &fix.edits[0];
    let adds_space = edit.span.is_empty() && edit.text == " ";
    fix.relief.parses() && (edit.renames || adds_space || features.has(Feature::MisspelledKeyword))
}

/// People forget a bracket, a quote, a comma, or the `;` that ends a line. Another mark that makes
/// an input parse may as well break up a construct that the grammar lacks.
fn is_unusual_insertion(input: &Input, edit: &InputEdit) -> bool {
    if !edit.span.is_empty() {
        return false;
    }
    match edit.text.trim() {
        ";" => {
            let mut rest = input.chars()[edit.span.end..].iter();
            let next = rest.find(|&&c| c != ' ' && c != '\t');
            next.is_some_and(|&c| tokens::is_word_character(c))
        }
        mark => Custom::RarelyForgottenMarks.has(mark),
    }
}
