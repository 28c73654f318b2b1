//! Takes the comments out of an input that fails. Their words would pass for tokens that must stay.

use std::cmp::Reverse;
use std::ops::Range;
use std::sync::Arc;

use crate::batch::Attempt;
use crate::generate::tokens;
use crate::grammar::{Grammar, Production, Rule};
use crate::input::Input;
use crate::repair::site::Site;

/// The marks around one kind of comment.
struct Marks {
    opening: Vec<char>,
    /// `None` if it ends with its line.
    closing: Option<Vec<char>>,
}

/// The text with spaces over its comments, so that all offsets stay. No parser can find those
/// behind the error, so they are found by their marks. `None` if a parse does not bear that out.
pub(super) fn blanked(site: &Site, chars: &[char]) -> Option<Vec<char>> {
    let mut blanked = chars.to_vec();
    let mut comments = Vec::new();
    for span in spans(&marks(&site.trials.grammar), chars) {
        comments.extend(chars[span.clone()].iter().chain(&['\n']));
        blanked[span].iter_mut().filter(|c| !c.is_whitespace()).for_each(|c| *c = ' ');
    }
    // A parse may stop before or behind the layout in front of its error.
    let error = tokens::skip_spaces(&blanked, site.failure);
    let fails_alike = |front: &[char]| {
        let text = Arc::new(Input::new(&String::from_iter(front.iter().chain(&blanked))));
        let attempt = site.trials.attempt(Arc::clone(&site.trials.grammar), &text);
        let Attempt::Failed(reach) = attempt else { return false };
        tokens::skip_spaces(&blanked, reach.saturating_sub(front.len())) == error
    };
    // If they are comments, they can just as well stand in front.
    let is_borne_out = !comments.is_empty() && fails_alike(&[]) && fails_alike(&comments);
    is_borne_out.then_some(blanked)
}

/// The longest opening comes first.
fn marks(grammar: &Grammar) -> Vec<Marks> {
    let Some(layout) = grammar.optional_layout() else { return Vec::new() };
    let is_in_layout = grammar.reachable_from(layout, |_| true);
    let mark = |symbol| {
        let text = grammar.symbol(symbol).text().filter(|text| !text.trim().is_empty());
        text.map(|text| text.chars().collect())
    };
    let of_comment = |production: &Production| {
        let &[first, .., last] = production.symbols() else { return None };
        let is_comment =
            production.rule() == Rule::Written && is_in_layout[production.result().index()];
        Some(Marks { opening: mark(first).filter(|_| is_comment)?, closing: mark(last) })
    };
    let mut all: Vec<_> = grammar.productions().filter_map(|(_, one)| of_comment(one)).collect();
    all.sort_by_key(|marks| Reverse(marks.opening.len()));
    all
}

fn spans(all: &[Marks], chars: &[char]) -> Vec<Range<usize>> {
    let mut spans = Vec::new();
    let mut at = 0;
    while at < chars.len() {
        let Some(marks) = all.iter().find(|marks| chars[at..].starts_with(&marks.opening)) else {
            at = tokens::end(chars, at);
            continue;
        };
        let Some(end) = marks.end(chars, at + marks.opening.len()) else { break };
        spans.push(at..end);
        at = end;
    }
    spans
}

impl Marks {
    fn end(&self, chars: &[char], inside: usize) -> Option<usize> {
        let rest = &chars[inside..];
        let length = match &self.closing {
            Some(mark) => rest.windows(mark.len()).position(|here| here == mark)? + mark.len(),
            None => rest.iter().take_while(|&&c| c != '\n' && c != '\r').count(),
        };
        Some(inside + length)
    }
}
