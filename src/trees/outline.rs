//! The tree as an outline for people. A shared term is written once.

use std::io::{self, Write};

use sglr_engine::{Term, TermId, TermKind};

use super::Tree;
use crate::terminal::english::counted;
use crate::terminal::spelling::Spelling;

/// Deeper lines show their depth as a number, or the output would grow with the square of the
/// depth.
const MOST_INDENTS: usize = 60;

/// A line that is still to be written.
struct Visit {
    term: TermId,
    depth: usize,
    has_later_sibling: bool,
}

pub fn write(out: &mut impl Write, tree: Tree) -> io::Result<()> {
    let parents = parent_counts(tree);
    // A term with several parents gets a number where it is first written.
    let mut numbers = vec![None; parents.len()];
    let mut last_number = 0;
    // For each ancestor: whether it has a later sibling.
    let mut guides: Vec<bool> = Vec::new();
    let mut pending = vec![Visit { term: tree.ast.root(), depth: 0, has_later_sibling: false }];
    while let Some(visit) = pending.pop() {
        indent(out, &mut guides, &visit)?;
        let index = visit.term.index();
        let term = tree.ast.term(visit.term);
        write!(out, "{}", label(tree, term))?;
        if let Some(text) = inline_text(tree, term) {
            write!(out, " {}", label(tree, text))?;
        } else if let Some(number) = numbers[index] {
            write!(out, "  (see #{number})")?;
        } else if !term.children.is_empty() {
            if parents[index] > 1 {
                last_number += 1;
                numbers[index] = Some(last_number);
                write!(out, "  #{last_number}")?;
            }
            for (from_end, &term) in term.children.iter().rev().enumerate() {
                pending.push(Visit {
                    term,
                    depth: visit.depth + 1,
                    has_later_sibling: from_end > 0,
                });
            }
        }
        writeln!(out)?;
    }
    Ok(())
}

fn parent_counts(tree: Tree) -> Vec<usize> {
    let mut counts = vec![0; tree.ast.terms().len()];
    for (_, term) in tree.ast.terms() {
        for child in &term.children {
            counts[child.index()] += 1;
        }
    }
    counts
}

/// Writes the lines that lead to a term, and makes `guides` those of its children.
fn indent(out: &mut impl Write, guides: &mut Vec<bool>, visit: &Visit) -> io::Result<()> {
    guides.truncate(visit.depth.saturating_sub(1));
    for &continues in guides.iter().take(MOST_INDENTS) {
        out.write_all(if continues { "│  " } else { "   " }.as_bytes())?;
    }
    if guides.len() > MOST_INDENTS {
        write!(out, "[{}] ", visit.depth)?;
    }
    if visit.depth > 0 {
        out.write_all(if visit.has_later_sibling { "├─ " } else { "└─ " }.as_bytes())?;
        guides.push(visit.has_later_sibling);
    }
    Ok(())
}

/// A constructor's only child stands on its line if it is a text.
fn inline_text<'a>(tree: Tree<'a>, term: &Term) -> Option<&'a Term> {
    let [only] = term.children[..] else { return None };
    let child = tree.ast.term(only);
    (child.kind == TermKind::Text && tree.constructor(term).is_some()).then_some(child)
}

fn label(tree: Tree, term: &Term) -> String {
    let spelling = Spelling::default();
    spelling.text(&match term.kind {
        TermKind::Number(_) => tree.text(term),
        TermKind::Text | TermKind::String(_) => {
            format!("\"{}\"", tree.text(term).replace('\\', "\\\\").replace('"', "\\\""))
        }
        TermKind::Character => spelling.character(tree.input.get(term.span.start)),
        TermKind::Tuple(production) => spelling.production(tree.grammar, production),
        TermKind::List => format!("[{}]", counted(term.children.len(), "element")),
        TermKind::ContinuedList => {
            format!("[one of these lists, then {}]", counted(term.children.len() - 1, "element"))
        }
        TermKind::Ambiguity => {
            format!("amb {} · {}", tree.symbol(term), counted(term.children.len(), "reading"))
        }
        TermKind::Cycle => format!("cycle back to {}", tree.symbol(term)),
        _ => tree.constructor(term).unwrap_or(term.kind.name()).to_owned(),
    })
}
