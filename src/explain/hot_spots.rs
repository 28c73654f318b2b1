//! Sums up a profile, for the command line and the debugger alike.

use std::ops::Range;

use super::differences;
use serde_json::{Value, json};
use sglr_engine::{DifferenceKind, Grammar, Input, MissingPriority, Outcome, Profile};

use super::findings::{diff, edit_json, side_effects};
use crate::terminal::english::{counted, listed};
use crate::terminal::json::cited;
use crate::terminal::spelling::{Spelling, line_column};

const BARS: [char; 8] = ['▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'];
/// A place is a line, or this many characters of a long one.
const PLACE_LENGTH: usize = 60;

/// A stretch of the input and its cost.
pub struct Place {
    pub span: Range<usize>,
    /// Where it has the most stacks.
    pub peak: usize,
    pub wasted: u64,
}

/// Cuts the positions into at most `count` even stretches, and gives for each where it has the most
/// stacks.
pub fn peaks(profile: &Profile, count: usize) -> Vec<usize> {
    let length = profile.stacks.len();
    let count = count.min(profile.stacks.len());
    (0..count)
        .map(|index| peak(profile, index * length / count..(index + 1) * length / count))
        .collect()
}

fn peak(profile: &Profile, span: Range<usize>) -> usize {
    span.rev().max_by_key(|&at| profile.stacks[at]).unwrap_or(0)
}

/// The rows of a sparkline, the top one first.
pub fn sparkline(profile: &Profile, peaks: &[usize], rows: usize) -> Vec<String> {
    let most = peaks.iter().map(|&at| profile.stacks[at] as usize).max().unwrap_or(1);
    let bar = |row: usize, at: usize| match (profile.stacks[at] as usize * rows * 8)
        .div_ceil(most)
        .saturating_sub(row * 8)
    {
        0 => ' ',
        eighths => BARS[eighths.min(8) - 1],
    };
    (0..rows).rev().map(|row| peaks.iter().map(|&at| bar(row, at)).collect()).collect()
}

/// The most wasteful first.
pub fn places(profile: &Profile, input: &Input, count: usize) -> Vec<Place> {
    let mut places = Vec::new();
    for line in (1..=input.line_count()).map(|line| input.line_span(line)) {
        let end =
            (line.end + usize::from(line.end == input.char_count())).min(profile.stacks.len());
        for span in (line.start..end)
            .step_by(PLACE_LENGTH)
            .map(|start| start..end.min(start + PLACE_LENGTH))
        {
            let wasted = profile.wasted[span.clone()].iter().copied().map(u64::from).sum();
            places.extend((wasted > 0).then(|| Place {
                peak: peak(profile, span.clone()),
                span: span.start..span.end.min(line.end),
                wasted,
            }));
        }
    }
    places.dedup_by_key(|place| place.peak);
    places.sort_by_key(|place| std::cmp::Reverse(place.wasted));
    places.truncate(count);
    places
}

pub fn summary(profile: &Profile, input: &Input) -> String {
    let (done, wasted) = profile
        .productions
        .iter()
        .fold((0, 0), |sum, (_, work)| (sum.0 + work.done, sum.1 + work.wasted));
    let top = peak(profile, 0..profile.stacks.len());
    let failure = match profile.outcome {
        Outcome::Failed(at) => format!(" The parse fails at {}.", line_column(input, at)),
        Outcome::TooLarge(at) => {
            format!(" The forest is too large from {} on.", line_column(input, at))
        }
        _ => String::new(),
    };
    format!(
        "{}, {:.1} for each character. {}% of {} are wasted. At most {}, at {}.{failure}",
        counted(profile.steps as usize, "step"),
        profile.steps as f64 / (profile.stacks.len() - 1).max(1) as f64,
        wasted * 100 / done.max(1),
        counted(done as usize, "reduction"),
        counted(profile.stacks[top] as usize, "stack"),
        line_column(input, top),
    )
}

/// A paragraph on the cause, and one that introduces the fix if there is one.
pub fn priority_text(missing: &MissingPriority, grammar: &Grammar) -> Vec<String> {
    let spelling = Spelling::default();
    let name = |&id: &_| {
        let place = spelling.place(grammar.production(id).span());
        format!("`{}` ({place})", spelling.production(grammar, id))
    };
    let names = |ids: &[_]| listed(&ids.iter().map(name).collect::<Vec<_>>(), "or", 3);
    let (operand, operators) = match missing.through.is_empty() {
        true => (name(&missing.wasteful), names(&missing.causes)),
        false => (names(&missing.causes), names(&missing.through)),
    };
    let mut paragraphs = vec![format!(
        "Cause. No priority keeps {operand} out of the first operand of {operators}. So each \
         operand of a chain starts another chain, and the work grows with the square of its length."
    )];
    if let Some(fix) = &missing.fix {
        let steps = counted(fix.steps as usize, "step");
        let loses = fix.differences.iter().any(|one| one.kind == DifferenceKind::Lost);
        let label = if loses { "Fix, at a price" } else { "Fix" };
        let changes = side_effects(&fix.differences, "input", spelling);
        paragraphs.push(format!("{label}. With this priority the parse takes {steps}. {changes}"));
    }
    paragraphs
}

pub fn priority_json(missing: &MissingPriority, grammar: &Grammar) -> Value {
    let production = |&id: &_| {
        let text = grammar.production_text(id, Spelling::default().notation);
        cited(text, grammar.production(id).span())
    };
    let fix = missing.fix.as_ref().map(|fix| {
        json!({
            "edits": fix.edits.iter().map(edit_json).collect::<Value>(),
            "diff": diff(&fix.edits, 1).join("\n"),
            "steps": fix.steps,
            "changes": differences::changes_json(&fix.differences, &[]),
            "keeps_language": false,
        })
    });
    json!({
        "wasteful": production(&missing.wasteful),
        "causes": missing.causes.iter().map(production).collect::<Value>(),
        "through": missing.through.iter().map(production).collect::<Value>(),
        "fix": fix,
    })
}
