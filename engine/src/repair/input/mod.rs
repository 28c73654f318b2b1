//! Repairs the input: the likeliest edit for each error, confirmed by parsing.

mod indentation;
mod options;
mod slips;

use std::sync::Arc;

use self::options::{Breadth, Choice, Options};
use super::attempts::LONG_INPUT;
use super::report::{InputEdit, InputFix};
use super::site::{FirstParse, Site, first_parse};
use crate::batch::{Attempt, BatchParser};
use crate::diagnose::deviations::{Findings, Scope, Search};
use crate::diagnose::{Cause, Relief, Trees, Trials};
use crate::generate::tokens;
use crate::repair::score::{Feature, Weight};

const MOST_FIXES: usize = 3;
const MOST_ERRORS: usize = 10;
const MOST_TRIALS: usize = 400;
/// An edit that does not get to the end must get past this many tokens, or it may only be hiding the error.
const LEAST_PROGRESS: usize = 3;
/// A fix is shown beside the best one if it weighs at most this much less.
const NEARLY_AS_GOOD: Weight = 0.6;

/// A choice that has been tried on an excerpt.
struct Tried {
    choice: Choice,
    /// In the excerpt as it was before. `None` if the parse gets through.
    reach: Option<usize>,
    /// How many tokens it gets past, from the error on.
    progress: usize,
    is_ambiguous: bool,
}

impl Tried {
    fn is_through(&self) -> bool {
        self.reach.is_none()
    }

    fn is_convincing(&self) -> bool {
        self.is_through() || self.progress >= LEAST_PROGRESS
    }

    fn weight(&self) -> Weight {
        let progress = if self.is_through() { 0 } else { self.progress };
        self.choice
            .features
            .clone()
            .times((progress as f32).ln_1p(), Feature::LogTokensPassed)
            .weight()
    }
}

/// The edits for one error, in the offsets of the original.
struct Repair {
    edits: Vec<InputEdit>,
    /// If it is not, it counts only together with a convincing repair of the next error.
    is_convincing: bool,
}

/// The best first. Only that one goes on to the later errors.
pub(super) fn fixes(
    whole: &Trials,
    site: &Site,
    search: &Search,
    findings: &Findings,
    causes: &[Cause],
) -> Vec<InputFix> {
    let mut parser = BatchParser::new(Arc::clone(&whole.grammar));
    let repairs = ranked_repairs(site, &mut parser, search, findings, causes);
    let most = if whole.input.char_count() > LONG_INPUT { 1 } else { MOST_FIXES };
    let mut fixes = Vec::new();
    for repair in repairs.into_iter().take(most) {
        let most_errors = if fixes.is_empty() { MOST_ERRORS } else { 1 };
        fixes.extend(go_on(whole, &mut parser, search, repair, most_errors));
    }
    if fixes.first().is_some_and(|first: &InputFix| first.edits.len() > 1 || !first.relief.parses())
    {
        fixes.truncate(1);
    }
    fixes.retain({
        let needs_all = fixes.first().is_some_and(|first| first.relief.parses());
        move |fix| fix.relief.parses() || !needs_all
    });
    fixes
}

/// Only near the error, and confirmed only on the excerpt.
pub(super) fn first_fix(site: &Site, parser: &mut BatchParser) -> Option<InputFix> {
    let Trials { grammar, input, budget } = &site.trials;
    let findings = Search::new(grammar, budget).run(input.chars(), site.failure, Scope::NearTokens);
    let mut tried = try_choices(site, parser, &findings, &[], Breadth::Complete);
    if !tried.iter().any(Tried::is_through) {
        tried = try_choices(site, parser, &findings, &[], Breadth::All);
    }
    sort_best_first(&mut tried);
    let best = tried.into_iter().next().filter(Tried::is_convincing)?;
    let edited = Arc::new(InputEdit::apply(input, &best.choice.edits));
    let relief = match site.trials.attempt_with(parser, &edited) {
        Attempt::Accepted(forest, root) => Relief::Parses(forest.count(root)),
        _ => Relief::Further(site.excerpt.to_original(best.reach.unwrap_or(input.char_count()))),
    };
    Some(InputFix { edits: to_original(site, best.choice.edits), relief })
}

/// The ways to repair the error of one site. The search widens until one gets through.
fn ranked_repairs(
    site: &Site,
    parser: &mut BatchParser,
    search: &Search,
    findings: &Findings,
    causes: &[Cause],
) -> Vec<Repair> {
    let mut tried = try_choices(site, parser, findings, causes, Breadth::Complete);
    if !tried.iter().any(Tried::is_through) {
        let far = search.run(site.trials.input.chars(), site.failure, Scope::FarTokens);
        tried = try_choices(site, parser, &far, &[], Breadth::Furthest);
    }
    if !tried.iter().any(Tried::is_through) {
        tried.extend(try_choices(site, parser, findings, causes, Breadth::All));
    }
    sort_best_first(&mut tried);
    let Some(best) = tried.first() else { return Vec::new() };
    let (reach, bar) = (best.reach, best.choice.features.weight() - NEARLY_AS_GOOD);
    tried.retain(|one| one.reach == reach && one.choice.features.weight() >= bar);
    // One new name is as good as another.
    tried.dedup_by(|next, first| next.choice.edits[0].renames && first.choice.edits[0].renames);
    let repair = |one: Tried| Repair {
        is_convincing: one.is_convincing(),
        edits: to_original(site, one.choice.edits),
    };
    tried.into_iter().map(repair).collect()
}

fn sort_best_first(tried: &mut [Tried]) {
    let class = |one: &Tried| (!one.is_through(), one.is_ambiguous);
    tried.sort_by(|a, b| class(a).cmp(&class(b)).then(b.weight().total_cmp(&a.weight())));
}

fn to_original(site: &Site, edits: Vec<InputEdit>) -> Vec<InputEdit> {
    let moved =
        |edit: InputEdit| InputEdit { span: site.excerpt.span_to_original(&edit.span), ..edit };
    edits.into_iter().map(moved).collect()
}

/// Those that get past at least one token.
fn try_choices(
    site: &Site,
    parser: &mut BatchParser,
    findings: &Findings,
    causes: &[Cause],
    breadth: Breadth,
) -> Vec<Tried> {
    let input = &site.trials.input;
    let error = findings.error.max(site.failure);
    let choices = Options::new(&site.trials.grammar, input, error).all(findings, causes, breadth);
    let mut tried = Vec::new();
    for choice in choices.into_iter().take(MOST_TRIALS) {
        if site.trials.budget.check().is_break() {
            break;
        }
        let edited = Arc::new(InputEdit::apply(input, &choice.edits));
        let (reach, is_ambiguous) = match site.trials.attempt_with(parser, &edited) {
            Attempt::Accepted(forest, root) => (None, !forest.count(root).is_one()),
            Attempt::Failed(reach) if site.is_at_cut(reach, edited.char_count()) => (None, false),
            Attempt::Failed(reach) => (Some(unedited_offset(&choice.edits, reach)), false),
            Attempt::Violated(_) | Attempt::Stopped => continue,
        };
        let passed =
            |end| tokens::from(input.chars(), error).take_while(|one| one.end <= end).count();
        let progress = reach.map_or(usize::MAX, passed);
        if progress > 0 {
            tried.push(Tried { choice, reach, progress, is_ambiguous });
        }
    }
    tried
}

/// Where an offset of the edited input was before. One inside new text goes to the end of what that replaces.
fn unedited_offset(edits: &[InputEdit], offset: usize) -> usize {
    let mut edits: Vec<_> = edits.iter().collect();
    edits.sort_by_key(|edit| edit.span.start);
    let mut offset = offset;
    for edit in edits {
        if offset <= edit.span.start {
            break;
        }
        offset =
            (offset + edit.span.len()).saturating_sub(edit.text.chars().count()).max(edit.span.end);
    }
    offset
}

/// Confirms a repair on the whole input, and adds the best one for each later error.
fn go_on(
    whole: &Trials,
    parser: &mut BatchParser,
    search: &Search,
    Repair { mut edits, mut is_convincing }: Repair,
    most_errors: usize,
) -> Option<InputFix> {
    let mut so_far = None;
    for errors in 1..=most_errors {
        let edited =
            Trials { input: Arc::new(InputEdit::apply(&whole.input, &edits)), ..whole.clone() };
        let site = match first_parse(&edited, parser).ok().flatten() {
            Some(FirstParse::Accepted(Trees { forest, root })) => {
                return Some(InputFix { edits, relief: Relief::Parses(forest.count(root)) });
            }
            Some(FirstParse::Failed(site)) => site,
            None => break,
        };
        if is_convincing {
            let reach = unedited_offset(&edits, site.excerpt.to_original(site.failure));
            so_far = Some(InputFix { edits: edits.clone(), relief: Relief::Further(reach) });
        }
        if errors == most_errors {
            break;
        }
        let findings = search.run(site.trials.input.chars(), site.failure, Scope::NearTokens);
        let repairs = ranked_repairs(&site, parser, search, &findings, &[]);
        let Some(mut next) = repairs.into_iter().next() else { break };
        for edit in &mut next.edits {
            edit.span =
                unedited_offset(&edits, edit.span.start)..unedited_offset(&edits, edit.span.end);
        }
        let is_clear = |new: &InputEdit| {
            edits.iter().all(|old| old.span.end < new.span.start || new.span.end < old.span.start)
        };
        if !next.edits.iter().all(is_clear) || !(is_convincing || next.is_convincing) {
            break;
        }
        is_convincing = next.is_convincing;
        edits.extend(next.edits);
    }
    so_far
}
