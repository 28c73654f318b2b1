//! The tree as an outline for people. A shared term is written once.

use std::io::{self, Write};

use sglr_engine::{Term, TermKind};

use super::Tree;
use crate::terminal::english::counted;
use crate::terminal::spelling::Spelling;

/// Deeper lines show their depth as a number, or the output would grow with the square of the
/// depth.
const MOST_INDENTS: usize = 60;

pub fn write(out: &mut impl Write, tree: Tree) -> io::Result<()> {
    let mut parents = vec![0usize; tree.ast.terms().len()];
    tree.ast
        .terms()
        .flat_map(|(_, term)| &term.children)
        .for_each(|child| parents[child.index()] += 1);
    let mut numbers = vec![None; parents.len()];
    let mut shared = 0;
    // For each ancestor: whether it has a later sibling.
    let mut guides: Vec<bool> = Vec::new();
    let mut pending = vec![(tree.ast.root(), 0usize, false)];
    while let Some((id, depth, has_sibling)) = pending.pop() {
        guides.truncate(depth.saturating_sub(1));
        for &continues in guides.iter().take(MOST_INDENTS) {
            out.write_all(if continues { "│  " } else { "   " }.as_bytes())?;
        }
        if guides.len() > MOST_INDENTS {
            write!(out, "[{depth}] ")?;
        }
        if depth > 0 {
            out.write_all(if has_sibling { "├─ " } else { "└─ " }.as_bytes())?;
            guides.push(has_sibling);
        }
        let term = tree.ast.term(id);
        write!(out, "{}", label(tree, term))?;
        match term.children[..] {
            [] => {}
            [only]
                if tree.ast.term(only).kind == TermKind::Text
                    && tree.constructor(term).is_some() =>
            {
                write!(out, " {}", label(tree, tree.ast.term(only)))?;
            }
            _ => match numbers[id.index()] {
                Some(number) => write!(out, "  (see #{number})")?,
                None => {
                    if parents[id.index()] > 1 {
                        shared += 1;
                        numbers[id.index()] = Some(shared);
                        write!(out, "  #{shared}")?;
                    }
                    let children = term.children.iter().rev().enumerate();
                    pending.extend(
                        children.map(|(from_end, &child)| (child, depth + 1, from_end > 0)),
                    );
                }
            },
        }
        writeln!(out)?;
    }
    Ok(())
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
