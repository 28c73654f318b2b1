//! The term after `parse to`, and whether a tree matches it.

use std::fmt;

use anyhow::Result;
use sglr_engine::{TermId, TermKind};

use super::scanner::Scanner;
use crate::trees::written::{Atom, Fault, Head, Node, Tokens, WrittenTerm};
use crate::trees::{Tree, aterm};

/// It keeps every walk over a pattern within the call stack.
const MOST_DEPTH: usize = 500;

/// `_` matches anything, and a constructor without arguments needs no brackets.
pub struct Pattern(WrittenTerm);

impl Tokens for Scanner<'_> {
    fn eat(&mut self, mark: char) -> bool {
        Scanner::eat(self, mark)
    }

    fn atom(&mut self) -> Result<Option<Atom>, Fault> {
        if self.peek() == Some('"') {
            let written = self.string().ok_or(Fault::OpenString)?;
            // SPT decodes no other escape.
            return Ok(Some(Atom::String(written.replace("\\\"", "\""))));
        }
        let word = self.word();
        Ok((!word.is_empty()).then_some(Atom::Word(word)))
    }
}

impl Pattern {
    pub(super) fn read(scanner: &mut Scanner) -> Result<Self, String> {
        if scanner.eat('!') {
            scanner.eat_word("ATerm");
        }
        WrittenTerm::read(scanner, MOST_DEPTH).map(Self).map_err(|fault| match fault {
            Fault::NoTerm => "expected a term after `parse to`".to_owned(),
            Fault::NoCloser(closer) => {
                format!("expected `,` or `{closer}` in the term after `parse to`")
            }
            Fault::OpenString => "a string after `parse to` is not closed".to_owned(),
            Fault::TooDeep => "the term after `parse to` is nested too deep".to_owned(),
        })
    }

    pub(super) fn matches(&self, tree: Tree, id: TermId) -> bool {
        self.root().matches(tree, id)
    }

    /// A term as text. The parts of it that match are spelled as here, so that only the others differ.
    pub(super) fn spell_alike(&self, tree: Tree, id: TermId) -> Result<String> {
        self.root().spell_alike(tree, id)
    }

    fn root(&self) -> Part<'_> {
        Part::at(&self.0, self.0.root())
    }
}

impl fmt::Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.root().spell())
    }
}

/// A node of a pattern, with all below it.
#[derive(Clone, Copy)]
struct Part<'a> {
    whole: &'a WrittenTerm,
    node: &'a Node,
}

impl<'a> Part<'a> {
    fn at(whole: &'a WrittenTerm, index: usize) -> Self {
        Self { whole, node: &whole.nodes[index] }
    }

    fn members(self) -> Vec<Self> {
        self.node.children.iter().map(|&index| Self::at(self.whole, index)).collect()
    }

    fn is_wildcard(self) -> bool {
        matches!(&self.node.head, Head::Word(word) if word == "_")
    }

    fn matches(self, tree: Tree, id: TermId) -> bool {
        let term = tree.ast.term(id);
        match (&self.node.head, term.kind) {
            _ if self.is_wildcard() => true,
            // A parser makes no annotations.
            (Head::Annotated, _) => matches!(self.members()[..], [bare] if bare.matches(tree, id)),
            (Head::String(text), TermKind::Text | TermKind::String(_)) => *text == tree.text(term),
            (Head::Word(number), TermKind::Character) => {
                *number == tree.code_point(term).to_string()
            }
            (Head::Word(number), TermKind::Number(_)) => *number == tree.text(term),
            (Head::Application(name), TermKind::Ambiguity) if name == "amb" => {
                match self.whole.readings_of(self.node) {
                    Some(list) => {
                        Self::at(self.whole, list).matches_in_any_order(tree, &term.children)
                    }
                    None => matches!(self.members()[..], [only] if only.is_wildcard()),
                }
            }
            _ => {
                let mut pairs = self.members().into_iter().zip(&term.children);
                self.has_same_top(tree, id)
                    && pairs.all(|(member, &child)| member.matches(tree, child))
            }
        }
    }

    fn matches_in_any_order(self, tree: Tree, readings: &[TermId]) -> bool {
        let members = self.members();
        let is_found = |member: &Self| readings.iter().any(|&id| member.matches(tree, id));
        let is_expected = |&id: &TermId| members.iter().any(|member| member.matches(tree, id));
        members.len() == readings.len()
            && members.iter().all(is_found)
            && readings.iter().all(is_expected)
    }

    /// Whether the term has the same constructor or brackets, and as many children.
    fn has_same_top(self, tree: Tree, id: TermId) -> bool {
        let term = tree.ast.term(id);
        let is_alike = match (&self.node.head, term.kind) {
            (Head::List, TermKind::List) => true,
            (Head::Application(name), TermKind::Tuple(_)) if name.is_empty() => true,
            (Head::Application(name) | Head::Word(name), _) => tree.constructor(term) == Some(name),
            _ => false,
        };
        is_alike && self.node.children.len() == term.children.len()
    }

    fn spell_alike(self, tree: Tree, id: TermId) -> Result<String> {
        if self.matches(tree, id) {
            return Ok(self.spell());
        }
        if !self.has_same_top(tree, id) {
            return aterm::text(tree, id);
        }
        let pairs = self.members().into_iter().zip(&tree.ast.term(id).children);
        let texts: Result<Vec<_>> =
            pairs.map(|(member, &child)| member.spell_alike(tree, child)).collect();
        Ok(self.around(&texts?))
    }

    fn spell(self) -> String {
        self.around(&self.members().into_iter().map(Self::spell).collect::<Vec<_>>())
    }

    fn around(self, members: &[String]) -> String {
        match &self.node.head {
            Head::Word(word) if self.is_wildcard() || word.parse::<i128>().is_ok() => word.clone(),
            Head::Word(name) | Head::Application(name) => format!("{name}({})", members.join(",")),
            Head::String(text) => aterm::quoted(text),
            Head::List => format!("[{}]", members.join(",")),
            Head::Annotated => format!("{}{{{}}}", members[0], members[1..].join(",")),
        }
    }
}
