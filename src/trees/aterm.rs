//! The tree as an ATerm, as Spoofax and Stratego read it.

use std::io::{self, Write};

use anyhow::{Result, bail};
use sglr_engine::{TermId, TermKind};

use super::Tree;
use crate::terminal::output;
use crate::terminal::spelling::is_invisible;

/// An ATerm has no sharing, so ambiguities can multiply its size. This is how many terms they may
/// add.
const MOST_REPEATED_TERMS: u64 = 20_000_000;

/// Who gets the term. The readers of ATerms share only the escapes `\n`, `\r` and `\t`, so other
/// control characters are written as they are, except to a terminal, which would obey them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reader {
    Program,
    Terminal,
}

impl Reader {
    pub fn of_standard_output() -> Self {
        if output::is_terminal() { Self::Terminal } else { Self::Program }
    }
}

pub fn write(out: &mut impl Write, tree: Tree, reader: Reader) -> Result<()> {
    write_term(out, tree, tree.ast.root(), reader)?;
    Ok(writeln!(out)?)
}

/// One term of a tree, for a program.
pub fn text(tree: Tree, term: TermId) -> Result<String> {
    let mut bytes = Vec::new();
    write_term(&mut bytes, tree, term, Reader::Program)?;
    Ok(String::from_utf8(bytes)?)
}

/// A string, for a program.
pub fn quoted(text: &str) -> String {
    let mut bytes = Vec::new();
    write_string(&mut bytes, text, Reader::Program).expect("a vector takes any bytes");
    String::from_utf8_lossy(&bytes).into_owned()
}

fn write_term(out: &mut impl Write, tree: Tree, top: TermId, reader: Reader) -> Result<()> {
    if written_terms(tree) > tree.ast.terms().len() as u64 + MOST_REPEATED_TERMS {
        bail!(
            "as an ATerm this forest has more than {MOST_REPEATED_TERMS} terms; \
             --format tree and --format json keep its sharing, and --count counts it"
        );
    }
    let mut writer =
        Writer { tree, reader, pending: vec![Task::Term(top)], continuations: Vec::new() };
    while let Some(task) = writer.pending.pop() {
        match task {
            Task::Text(text) => out.write_all(text.as_bytes())?,
            Task::Term(id) => writer.term(out, id)?,
            Task::Choices(id, continuation) => writer.choices(id, continuation),
        }
    }
    Ok(())
}

/// How large a term is once its sharing is written out.
#[derive(Clone, Copy)]
struct Expansion {
    terms: u64,
    /// How many flat lists it stands for, as the front of a continued list.
    lists: u64,
}

fn written_terms(tree: Tree) -> u64 {
    let mut expansions: Vec<Expansion> = Vec::new();
    for (_, term) in tree.ast.terms() {
        let sum = |children: &[TermId]| {
            let mut sum = Expansion { terms: 0, lists: 0 };
            for child in children {
                sum.terms = sum.terms.saturating_add(expansions[child.index()].terms);
                sum.lists = sum.lists.saturating_add(expansions[child.index()].lists);
            }
            sum
        };
        let expansion = if term.kind == TermKind::ContinuedList {
            let front = expansions[term.children[0].index()];
            let repeated = front.lists.saturating_mul(sum(&term.children[1..]).terms);
            Expansion { terms: front.terms.saturating_add(repeated), lists: front.lists }
        } else {
            let children = sum(&term.children);
            let lists = if term.kind == TermKind::Ambiguity { children.lists } else { 1 };
            Expansion { terms: children.terms.saturating_add(1), lists }
        };
        expansions.push(expansion);
    }
    expansions[tree.ast.root().index()].terms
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
    reader: Reader,
    pending: Vec<Task>,
    /// A continued list, and the continuation that follows its own elements.
    continuations: Vec<(TermId, Option<usize>)>,
}

impl Writer<'_> {
    fn term(&mut self, out: &mut impl Write, id: TermId) -> io::Result<()> {
        let term = self.tree.ast.term(id);
        let children = term.children.iter().copied().map(Task::Term);
        match term.kind {
            TermKind::Number(_) => out.write_all(self.tree.text(term).as_bytes())?,
            TermKind::Text | TermKind::String(_) => {
                write_string(out, &self.tree.text(term), self.reader)?
            }
            TermKind::Character => write!(out, "{}", self.tree.code_point(term))?,
            TermKind::Cycle => {
                out.write_all(b"cycle(")?;
                write_string(out, &self.tree.symbol(term), self.reader)?;
                out.write_all(b")")?;
            }
            TermKind::List => self.schedule("[", children, "]"),
            TermKind::Ambiguity | TermKind::ContinuedList => {
                self.schedule("amb([", [Task::Choices(id, None)], "])")
            }
            _ => {
                match self.tree.constructor(term) {
                    Some(name) if needs_quotes(name) => write_string(out, name, self.reader)?,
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

fn needs_quotes(constructor: &str) -> bool {
    let is_plain = |c: char| c.is_alphanumeric() || "_-+*$'".contains(c);
    !constructor.starts_with(char::is_alphabetic) || !constructor.chars().all(is_plain)
}

fn write_string(out: &mut impl Write, text: &str, reader: Reader) -> io::Result<()> {
    out.write_all(b"\"")?;
    for c in text.chars() {
        let is_escaped = matches!(c, '"' | '\\' | '\n' | '\t' | '\r')
            || reader == Reader::Terminal && is_invisible(c);
        if is_escaped {
            write!(out, "{}", c.escape_default())?;
        } else {
            out.write_all(c.encode_utf8(&mut [0; 4]).as_bytes())?;
        }
    }
    out.write_all(b"\"")
}
