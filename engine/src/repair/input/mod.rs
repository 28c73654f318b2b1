//! Repairs the input: the cheapest edit for each error, confirmed by parsing.

mod costs;
mod indentation;
mod options;

use std::cmp::Reverse;
use std::sync::Arc;

use self::options::{Choice, Options};
use super::failure::LONG_INPUT;
use super::report::{InputEdit, InputFix};
use super::site::{FirstParse, Site, first_parse};
use crate::batch::{Attempt, BatchParser};
use crate::diagnose::deviations::{Findings, Scope, Search};
use crate::diagnose::{Cause, Relief, Trees, Trials};
use crate::generate::tokens;

const MOST_FIXES: usize = 3;
const MOST_ERRORS: usize = 10;
const MOST_TRIALS: usize = 400;
/// An edit that does not get to the end must get past this many tokens, or it may only be hiding the error.
const LEAST_PROGRESS: usize = 3;
/// A fix is shown beside the best one if it costs at most this much more.
const MOST_EXTRA_COST: f32 = 0.6;

/// A choice that has been tried on an excerpt.
struct Tried {
    choice: Choice,
    /// In the excerpt as it was before. It is past its end if the parse gets through.
    reach: usize,
    is_ambiguous: bool,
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
    let ranked = ranked_edits(site, &mut parser, search, findings, causes);
    let most = if whole.input.chars().len() > LONG_INPUT { 1 } else { MOST_FIXES };
    let mut fixes = Vec::new();
    for edits in ranked.into_iter().take(most) {
        let most_errors = if fixes.is_empty() { MOST_ERRORS } else { 1 };
        fixes.extend(go_on(whole, &mut parser, search, edits, most_errors));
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
    let best = try_choices(site, parser, &findings, &[]).into_iter().next()?;
    let edited = Arc::new(InputEdit::apply(input, &best.choice.edits));
    let relief = match site.trials.attempt_with(parser, &edited) {
        Attempt::Accepted(forest, root) => Relief::Parses(forest.count(root)),
        _ => Relief::Further(site.excerpt.to_original(best.reach.min(input.chars().len()))),
    };
    Some(InputFix { edits: to_original(site, best.choice.edits), relief })
}

/// The ways to repair the error of one site, in the offsets of the original.
fn ranked_edits(
    site: &Site,
    parser: &mut BatchParser,
    search: &Search,
    findings: &Findings,
    causes: &[Cause],
) -> Vec<Vec<InputEdit>> {
    let chars = site.trials.input.chars();
    let mut tried = try_choices(site, parser, findings, causes);
    if tried.first().is_none_or(|best| best.reach <= chars.len()) {
        let far = search.run(chars, site.failure, Scope::FarTokens);
        let further = try_choices(site, parser, &far, &[]);
        if further.first().map(|best| best.reach) > tried.first().map(|best| best.reach) {
            tried = further;
        }
    }
    let Some(best) = tried.first() else { return Vec::new() };
    let (reach, most_cost) = (best.reach, best.choice.cost + MOST_EXTRA_COST);
    tried.retain(|one| one.reach == reach && one.choice.cost <= most_cost);
    // One new name is as good as another.
    tried.dedup_by(|next, first| next.choice.edits[0].renames && first.choice.edits[0].renames);
    tried.into_iter().map(|one| to_original(site, one.choice.edits)).collect()
}

fn to_original(site: &Site, edits: Vec<InputEdit>) -> Vec<InputEdit> {
    let moved =
        |edit: InputEdit| InputEdit { span: site.excerpt.span_to_original(&edit.span), ..edit };
    edits.into_iter().map(moved).collect()
}

/// Those that get somewhere: the furthest first, and then the cheapest.
fn try_choices(
    site: &Site,
    parser: &mut BatchParser,
    findings: &Findings,
    causes: &[Cause],
) -> Vec<Tried> {
    let input = &site.trials.input;
    let length = input.chars().len();
    let error = findings.error.max(site.failure);
    let least_reach = tokens::from(input.chars(), error)
        .nth(LEAST_PROGRESS - 1)
        .map_or(length, |token| token.end);
    let choices = Options::new(&site.trials.grammar, input, error).all(findings, causes);
    let mut tried = Vec::new();
    for choice in choices.into_iter().take(MOST_TRIALS) {
        if site.trials.budget.check().is_break() {
            break;
        }
        let edited = Arc::new(InputEdit::apply(input, &choice.edits));
        let (reach, is_ambiguous) = match site.trials.attempt_with(parser, &edited) {
            Attempt::Accepted(forest, root) => (length + 1, !forest.count(root).is_one()),
            Attempt::Failed(reach) if site.is_at_cut(reach, edited.chars().len()) => {
                (length + 1, false)
            }
            Attempt::Failed(reach) => (unedited_offset(&choice.edits, reach), false),
            Attempt::Violated(_) | Attempt::Stopped => continue,
        };
        if reach >= least_reach && reach > error {
            tried.push(Tried { choice, reach, is_ambiguous });
        }
    }
    tried.sort_by_key(|one| (Reverse(one.reach), one.is_ambiguous));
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

/// Confirms edits on the whole input, and adds the best edit for each later error.
fn go_on(
    whole: &Trials,
    parser: &mut BatchParser,
    search: &Search,
    mut edits: Vec<InputEdit>,
    most_errors: usize,
) -> Option<InputFix> {
    for errors in 1.. {
        let edited =
            Trials { input: Arc::new(InputEdit::apply(&whole.input, &edits)), ..whole.clone() };
        let site = match first_parse(&edited, parser).ok()?? {
            FirstParse::Accepted(Trees { forest, root }) => {
                return Some(InputFix { edits, relief: Relief::Parses(forest.count(root)) });
            }
            FirstParse::Failed(site) => site,
        };
        let relief =
            Relief::Further(unedited_offset(&edits, site.excerpt.to_original(site.failure)));
        let mut next = Vec::new();
        if errors < most_errors {
            let findings = search.run(site.trials.input.chars(), site.failure, Scope::NearTokens);
            next = ranked_edits(&site, parser, search, &findings, &[])
                .into_iter()
                .next()
                .unwrap_or_default();
        }
        for edit in &mut next {
            edit.span =
                unedited_offset(&edits, edit.span.start)..unedited_offset(&edits, edit.span.end);
        }
        let is_clear = |new: &InputEdit| {
            edits.iter().all(|old| old.span.end < new.span.start || new.span.end < old.span.start)
        };
        if next.is_empty() || !next.iter().all(is_clear) {
            return Some(InputFix { edits, relief });
        }
        edits.extend(next);
    }
    None
}
