//! Orders the causes of a failure, and decides how far to trust each fix.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::customs::Custom;
use super::failure::{Progress, WORTH_FOLLOWING};
use super::judge::Confirmed;
use super::kinds;
use super::kinds::Proposal;
use super::report::{Fix, InputEdit, InputFix, Trust};
use super::score::{Feature, Features, Weight, sort_by_weight};
use crate::diagnose::deviations::Findings;
use crate::diagnose::{Cause, Trials};
use crate::dialect::Change;
use crate::generate::tokens;
use crate::input::Input;
use crate::observe::OpenConstruct;

const CLEAR_LEAD: Weight = 1.0;
/// Just enough to come first.
const AHEAD: Weight = 0.1;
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
        chars: &[char],
    ) {
        let all_odds = odds(&weighed, |one, other| one.tree == other.tree);
        // Several ways to change one place at least agree on the place.
        let new_phrase = |one: &Confirmed| new_phrase(chars, &progress[one.cause].proposal);
        let odds_by_place = odds(&weighed, |one, other| {
            one.tree == other.tree
                || is_same_place(one, other)
                || new_phrase(one).is_some_and(|span| new_phrase(other) == Some(span))
        });
        for one in weighed {
            let share = one.weight().exp() / all_odds;
            let share_of_place = one.weight().exp() / odds_by_place;
            let trust = match self.fixes.first() {
                _ if one.does_harm && one.weight() < Feature::OneTokenOfInput.weight() => {
                    Trust::Doubtful
                }
                None if share >= LIKELY && one.evidence.makes_ambiguous.is_none() => Trust::Likely,
                None if share_of_place >= GUESS => Trust::Guess,
                Some(first) if first.trust < Trust::Doubtful && share >= RIVAL => Trust::Guess,
                _ => Trust::Doubtful,
            };
            let cause = self.add_cause(one.weight(), &progress[one.cause].proposal, diagnosed);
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
            let weight =
                kinds::features_of_cause(trials, cause).map_or(Self::LEAD, |one| one.weight());
            match self.diagnosed.get(&number) {
                // That its fix has side effects does not clear a declaration.
                Some(&index) => self.causes[index].0 = self.causes[index].0.max(weight),
                None => self.causes.push((weight, cause.clone())),
            }
        }
        if self.fixes.iter().any(|fix| fix.trust < Trust::Doubtful) {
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
    }

    pub fn add_input(&mut self, input: &Input, input_fixes: &[InputFix], findings: &Findings) {
        let Some(fix) = input_fixes.first() else { return };
        // A badly chosen name is one mistake, however often it is used.
        let is_one_name =
            fix.edits.iter().all(|edit| edit.renames && edit.text == fix.edits[0].text);
        let mistakes = if is_one_name { 1 } else { fix.edits.len().min(3) };
        let further = mistakes - 1 + if fix.relief.parses() { 0 } else { 2 };
        let suspects = self.causes.iter().filter_map(|(weight, cause)| match cause {
            Cause::Production { item, .. } | Cause::Furthest(OpenConstruct { item, .. }) => {
                Some((weight, item.production))
            }
            _ => None,
        });
        let suspect = suspects.max_by(|a, b| a.0.total_cmp(b.0)).map(|(_, production)| production);
        let production = suspect.or(findings.furthest.map(|(item, _)| item.production));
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
        let per_further =
            if only_closes { Feature::FurtherClosers } else { Feature::FurtherTokens };
        let weight = Features::of(Feature::OneTokenOfInput)
            .times(further as f32, per_further)
            .when(is_typo, Feature::MisspelledKeyword)
            .when(!is_typo && !is_slip, Feature::OddEditOfInput)
            .weight();
        if is_typo {
            // Nobody wants a grammar that accepts `retrun`.
            for fix in &mut self.fixes {
                if self.causes[fix.cause].0 < Feature::OneTokenOfInput.weight() {
                    fix.trust = Trust::Doubtful;
                }
            }
            self.fixes.sort_by_key(|fix| fix.trust);
        }
        for fix in self.fixes.iter_mut().filter(|fix| fix.trust == Trust::Likely) {
            if self.causes[fix.cause].0 < weight + CLEAR_LEAD {
                fix.trust = Trust::Guess;
            }
        }
        let has_rival = self.causes.iter().any(|(other, _)| *other > weight - CLEAR_LEAD);
        let is_guess = has_rival || !(is_typo || is_slip) || is_unusual_insertion(input, edit);
        self.causes.push((weight, Cause::Input { span: edit.span.clone(), production, is_guess }));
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

/// The odds of all hypotheses together. Of fixes that `are_alike`, only the best counts.
fn odds(weighed: &[Confirmed], are_alike: impl Fn(&Confirmed, &Confirmed) -> bool) -> f32 {
    let mut sum = Feature::UnknownFault.weight().exp();
    for (index, one) in weighed.iter().enumerate() {
        if !weighed[..index].iter().any(|better| are_alike(better, one)) {
            sum += one.weight().exp();
        }
    }
    sum
}

/// The text for which a proposal adds a production, if that is more than a token or two.
fn new_phrase(chars: &[char], proposal: &Proposal) -> Option<Range<usize>> {
    let kinds::Reason::Own(Cause::NoProduction { span, .. }) = &proposal.cause else { return None };
    let third = tokens::from(chars, span.start).nth(2)?;
    (third.end <= span.end).then(|| span.clone())
}

fn is_same_place(one: &Confirmed, other: &Confirmed) -> bool {
    let makes_optional = one.features.has(Feature::AsOptional);
    let [one, other] = [one, other].map(|fix| &fix.candidate.patch);
    let inserts = |changes: &[Change]| matches!(changes, [Change::Insert(..)]);

    inserts(&one.changes) && inserts(&other.changes) && one.edits[0].span == other.edits[0].span
        // A second production without the symbol would accept the same.
        || makes_optional && one.changes.len() == 1 && matches!(other.changes[..], [Change::Add(_)])
}
