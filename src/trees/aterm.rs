//! The tree as an ATerm, as Spoofax and Stratego read it.

use std::io::{self, Write};

use anyhow::{Result, bail};
use sglr_engine::{TermId, TermKind};

use super::Tree;

/// An ATerm has no sharing, so ambiguities can multiply its size. This is how many terms they may add.
const MOST_REPEATED_TERMS: u64 = 20_000_000;

pub fn write(out: &mut impl Write, tree: Tree) -> Result<()> {
    if written_terms(tree) > tree.ast.terms().len() as u64 + MOST_REPEATED_TERMS {
        bail!(
            "as an ATerm this forest has more than {MOST_REPEATED_TERMS} terms; \
             --format tree and --format json keep its sharing, and --count counts it"
        );
    }
    let mut writer =
        Writer { tree, pending: vec![Task::Term(tree.ast.root())], continuations: Vec::new() };
    while let Some(task) = writer.pending.pop() {
        match task {
            Task::Text(text) => out.write_all(text.as_bytes())?,
            Task::Term(id) => writer.term(out, id)?,
            Task::Choices(id, continuation) => writer.choices(id, continuation),
        }
    }
    Ok(writeln!(out)?)
}

fn written_terms(tree: Tree) -> u64 {
    // For each term: its size, and how many flat lists it stands for.
    let mut measures: Vec<(u64, u64)> = Vec::new();
    for (_, term) in tree.ast.terms() {
        let sum = |ids: &[TermId], part: fn((u64, u64)) -> u64| {
            ids.iter().fold(0u64, |sum, id| sum.saturating_add(part(measures[id.index()])))
        };
        measures.push(match term.kind {
            TermKind::ContinuedList => {
                let (size, lists) = measures[term.children[0].index()];
                (
                    size.saturating_add(lists.saturating_mul(sum(&term.children[1..], |m| m.0))),
                    lists,
                )
            }
            TermKind::Ambiguity => {
                (sum(&term.children, |m| m.0).saturating_add(1), sum(&term.children, |m| m.1))
            }
            _ => (sum(&term.children, |m| m.0).saturating_add(1), 1),
        });
    }
    measures[tree.ast.root().index()].0
}

#[derive(Clone, Copy)]
enum Task {
    Text(&'static str),
    Term(TermId),
    /// The members of an `amb`, each a list that goes on with a continuation if there is one.
    Choices(TermId, Option<usize>),
}

struct Writer<'a> {
    tree: Tree<'a>,
    pending: Vec<Task>,
    /// A continued list, and the continuation that follows its own elements.
    continuations: Vec<(TermId, Option<usize>)>,
}

impl Writer<'_> {
    fn term(&mut self, out: &mut impl Write, id: TermId) -> io::Result<()> {
        let term = self.tree.ast.term(id);
        let children = term.children.iter().copied().map(Task::Term);
        match term.kind {
            TermKind::Text => write_string(out, &self.tree.text(term))?,
            TermKind::Character => write!(out, "{}", self.tree.code_point(term))?,
            TermKind::Cycle => {
                out.write_all(b"cycle(")?;
                write_string(out, &self.tree.symbol(term))?;
                out.write_all(b")")?;
            }
            TermKind::List => self.schedule("[", children, "]"),
            TermKind::Ambiguity | TermKind::ContinuedList => {
                self.schedule("amb([", [Task::Choices(id, None)], "])")
            }
            _ => {
                match self.tree.constructor(term) {
                    Some(name)
                        if name.is_empty()
                            || name.contains(|c: char| {
                                !c.is_alphanumeric() && !"_-+*$'".contains(c)
                            }) =>
                    {
                        write_string(out, name)?;
                    }
                    name => out.write_all(name.unwrap_or_default().as_bytes())?,
                }
                self.schedule("(", children, ")");
            }
        }
        Ok(())
    }

    fn choices(&mut self, id: TermId, continuation: Option<usize>) {
        let ast = self.tree.ast;
        let term = ast.term(id);
        match term.kind {
            TermKind::Ambiguity => self.schedule(
                "",
                term.children.iter().map(|&child| Task::Choices(child, continuation)),
                "",
            ),
            TermKind::ContinuedList => {
                self.continuations.push((id, continuation));
                self.pending
                    .push(Task::Choices(term.children[0], Some(self.continuations.len() - 1)));
            }
            _ if continuation.is_none() => self.pending.push(Task::Term(id)),
            kind => {
                let mut elements =
                    if kind == TermKind::List { term.children.clone() } else { vec![id] };
                for index in
                    std::iter::successors(continuation, |&index| self.continuations[index].1)
                {
                    elements.extend(&ast.term(self.continuations[index].0).children[1..]);
                }
                self.schedule("[", elements.into_iter().map(Task::Term), "]");
            }
        }
    }

    fn schedule(
        &mut self,
        open: &'static str,
        members: impl IntoIterator<Item = Task, IntoIter: DoubleEndedIterator>,
        close: &'static str,
    ) {
        self.pending.push(Task::Text(close));
        for (from_end, member) in members.into_iter().rev().enumerate() {
            self.pending.extend((from_end > 0).then_some(Task::Text(",")));
            self.pending.push(member);
        }
        self.pending.push(Task::Text(open));
    }
}

fn write_string(out: &mut impl Write, text: &str) -> io::Result<()> {
    out.write_all(b"\"")?;
    for c in text.chars() {
        match c {
            '"' | '\\' | '\n' | '\t' | '\r' => write!(out, "{}", c.escape_default())?,
            '\x0c' => out.write_all(b"\\f")?,
            '\x08' => out.write_all(b"\\b")?,
            _ if c.is_control() => write!(out, "\\{:03o}", c as u32)?,
            _ => out.write_all(c.encode_utf8(&mut [0; 4]).as_bytes())?,
        }
    }
    out.write_all(b"\"")
}
