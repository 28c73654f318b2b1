//! Writes the readings of one phrase in two grammars, with all that they share folded.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::delta::Side;
use super::difference::{Detail, DifferenceKind};
use super::findings::Finding;
use super::terms::Leaf;
use super::tree::Tree;
use crate::forest::{TermId, TermKind};

const MOST_READINGS: usize = 4;
/// Of one reading. The rest is left out.
const MOST_TERMS: usize = 40;
/// A folded phrase that is no longer than this is shown as its text.
const LONGEST_TEXT: usize = 16;

/// The hash of a term, and where its text starts.
type Identity = (u64, usize);

/// The old and the new ones. There are none where a text has one tree in one grammar only.
pub(super) fn readings(finding: &Finding, trees: [Option<&Tree>; 2]) -> [Vec<String>; 2] {
    let tops = tops(finding, trees);
    let readings = Side::BOTH.map(|side| match trees[side].zip(tops[side]) {
        Some((tree, top)) if tree.term(top).kind == TermKind::Ambiguity => {
            tree.term(top).children.iter().take(MOST_READINGS).map(|&one| (tree, one)).collect()
        }
        only => Vec::from_iter(only),
    });
    let mut censuses = readings.iter().flatten().map(|&(tree, top)| census(tree, top));
    let mut shared = censuses.next().unwrap_or_default();
    for census in censuses {
        for (identity, count) in &mut shared {
            *count = census.get(identity).map_or(0, |&other| other.min(*count));
        }
    }
    readings.map(|all| all.iter().map(|&(tree, top)| write(tree, top, shared.clone())).collect())
}

fn tops(finding: &Finding, trees: [Option<&Tree>; 2]) -> [Option<TermId>; 2] {
    if let Some(terms) = finding.terms {
        return terms.map(Some);
    }
    let mut tops = [None; 2];
    let is_ambiguity = finding.group.detail == Detail::GainedAmbiguous
        || matches!(finding.group.kind, DifferenceKind::Ambiguous | DifferenceKind::Settled);
    let Some(tree) = trees[finding.side].filter(|_| is_ambiguity) else { return tops };
    let mut with_text = terms_over(tree, &finding.span);
    // An ambiguity inside a token is not in the abstract syntax.
    let Some(top) = with_text.find(|&id| tree.term(id).kind == TermKind::Ambiguity) else {
        return tops;
    };
    tops[finding.side] = Some(top);
    tops[finding.side.other()] = trees[finding.side.other()].and_then(|other| {
        let is_reading =
            |id| tree.term(top).children.iter().any(|&one| tree.hash(one) == other.hash(id));
        let is_like_top = |&id: &TermId| other.term(id).kind == TermKind::Ambiguity;
        let with_text = || terms_over(other, &finding.span);
        (with_text().find(is_like_top))
            .or_else(|| with_text().find(|&id| is_reading(id)))
            .or_else(|| with_text().last())
    });
    tops
}

/// The terms with just this text, from the inside out.
fn terms_over(tree: &Tree, span: &Range<usize>) -> impl Iterator<Item = TermId> {
    let terms = tree.ast.terms().filter(move |(_, term)| {
        let trimmed = tree.trimmed(&term.span);
        trimmed == *span
    });
    terms.map(|(id, _)| id)
}

fn identity(tree: &Tree, id: TermId) -> Identity {
    (tree.hash(id), tree.skip_layout(tree.term(id).span.start))
}

/// How often each term is in a reading. Only empty ones can be there twice.
fn census(tree: &Tree, top: TermId) -> FxHashMap<Identity, usize> {
    let mut counts = FxHashMap::default();
    let mut seen = FxHashSet::default();
    let mut pending = vec![top];
    while let Some(id) = pending.pop() {
        *counts.entry(identity(tree, id)).or_default() += 1;
        if seen.insert(id) {
            pending.extend(&tree.term(id).children);
        }
    }
    counts
}

enum Task {
    Text(&'static str),
    Term(TermId),
}

fn write(tree: &Tree, top: TermId, mut shared: FxHashMap<Identity, usize>) -> String {
    let mut text = String::new();
    let mut terms = 0;
    let mut pending = vec![Task::Term(top)];
    while let Some(task) = pending.pop() {
        let id = match task {
            Task::Term(id) => id,
            Task::Text(mark) => {
                text += mark;
                continue;
            }
        };
        terms += 1;
        if terms > MOST_TERMS {
            return text + "…";
        }
        let term = tree.term(id);
        if let Some(count @ 1..) = shared.get_mut(&identity(tree, id)) {
            *count -= 1;
            text += &folded(tree, id);
        } else if let Some(leaf) = tree.leaf(term) {
            match leaf {
                Leaf::String(string) => text.extend(["\"", &string, "\""]),
                Leaf::Word(word) => text += &word,
            }
        } else {
            let (name, open, close) = match term.kind {
                TermKind::List | TermKind::ContinuedList => ("", "[", "]"),
                TermKind::Tuple(_) => ("", "(", ")"),
                _ => (tree.name(term), "(", ")"),
            };
            text.extend([name, open]);
            pending.push(Task::Text(close));
            for (index, &child) in term.children.iter().enumerate().rev() {
                pending.push(Task::Term(child));
                pending.extend((index > 0).then_some(Task::Text(", ")));
            }
        }
    }
    text
}

fn folded(tree: &Tree, id: TermId) -> String {
    match tree.trimmed(&tree.term(id).span) {
        span if (1..=LONGEST_TEXT).contains(&span.len()) => format!("‹{}›", tree.input.text(span)),
        _ => "…".to_owned(),
    }
}
