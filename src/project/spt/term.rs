//! The term after `parse to`, and whether a tree matches it.

use std::fmt;

use anyhow::Result;
use sglr_engine::{TermId, TermKind};

use super::scanner::Scanner;
use crate::trees::{Tree, aterm};

/// It keeps every walk over a pattern within the call stack.
const MOST_DEPTH: usize = 500;

pub enum Pattern {
    /// `_`
    Any,
    /// A tuple has an empty name.
    Application(String, Vec<Pattern>),
    List(Vec<Pattern>),
    /// With its escapes.
    String(String),
    Number(String),
}

impl Pattern {
    pub(super) fn read(scanner: &mut Scanner) -> Result<Self, String> {
        if scanner.eat('!') {
            scanner.eat_word("ATerm");
        }
        Self::read_within(scanner, MOST_DEPTH)
    }

    fn read_within(scanner: &mut Scanner, depth: usize) -> Result<Self, String> {
        let depth = depth.checked_sub(1).ok_or("the term after `parse to` is nested too deep")?;
        let pattern = if scanner.eat('[') {
            Self::List(Self::read_members(scanner, ']', depth)?)
        } else if scanner.peek() == Some('"') {
            Self::String(scanner.string().ok_or("a string after `parse to` is not closed")?)
        } else {
            let word = scanner.word();
            if scanner.eat('(') {
                Self::Application(word, Self::read_members(scanner, ')', depth)?)
            } else if word == "_" {
                Self::Any
            } else if word.parse::<i128>().is_ok() {
                Self::Number(word)
            } else if word.is_empty() {
                return Err("expected a term after `parse to`".to_owned());
            } else {
                Self::Application(word, Vec::new())
            }
        };
        // A parser makes no annotations.
        if scanner.eat('{') {
            Self::read_members(scanner, '}', depth)?;
        }
        Ok(pattern)
    }

    fn read_members(
        scanner: &mut Scanner,
        closer: char,
        depth: usize,
    ) -> Result<Vec<Self>, String> {
        let mut members = Vec::new();
        while !scanner.eat(closer) {
            if !members.is_empty() && !scanner.eat(',') {
                return Err(format!("expected `,` or `{closer}` in the term after `parse to`"));
            }
            members.push(Self::read_within(scanner, depth)?);
        }
        Ok(members)
    }

    pub(super) fn matches(&self, tree: Tree, id: TermId) -> bool {
        let term = tree.ast.term(id);
        match (self, term.kind) {
            (Self::Any, _) => true,
            (Self::String(written), TermKind::Text | TermKind::String(_)) => {
                let text = tree.text(term);
                // Tests disagree on whether any escape but that of a quote is decoded.
                text == unescaped(written) || text == written.replace("\\\"", "\"")
            }
            (Self::Number(number), TermKind::Character) => {
                *number == tree.code_point(term).to_string()
            }
            (Self::Number(number), TermKind::Number(_)) => *number == tree.text(term),
            (Self::Application(name, members), TermKind::Ambiguity) if name == "amb" => {
                match &members[..] {
                    [Self::List(readings)] => {
                        let is_found = |reading: &Self| {
                            term.children.iter().any(|&child| reading.matches(tree, child))
                        };
                        let is_expected = |&child: &TermId| {
                            readings.iter().any(|reading| reading.matches(tree, child))
                        };
                        readings.len() == term.children.len()
                            && readings.iter().all(is_found)
                            && term.children.iter().all(is_expected)
                    }
                    other => matches!(other, [Self::Any]),
                }
            }
            _ => self.members_for(tree, id).is_some_and(|members| {
                members
                    .iter()
                    .zip(&term.children)
                    .all(|(member, &child)| member.matches(tree, child))
            }),
        }
    }

    /// Its members, if the term has the same top and as many children.
    fn members_for(&self, tree: Tree, id: TermId) -> Option<&[Pattern]> {
        let term = tree.ast.term(id);
        let members = match (self, term.kind) {
            (Self::List(members), TermKind::List) => members,
            (Self::Application(name, members), TermKind::Tuple(_)) if name.is_empty() => members,
            (Self::Application(name, members), _) if tree.constructor(term) == Some(name) => {
                members
            }
            _ => return None,
        };
        (members.len() == term.children.len()).then_some(members)
    }

    /// A term as text. The parts of it that match are spelled as here, so that only the others differ.
    pub(super) fn spell_alike(&self, tree: Tree, id: TermId) -> Result<String> {
        if self.matches(tree, id) {
            return Ok(self.to_string());
        }
        let Some(members) = self.members_for(tree, id) else { return aterm::text(tree, id) };
        let pairs = members.iter().zip(&tree.ast.term(id).children);
        let texts: Result<Vec<_>> =
            pairs.map(|(member, &child)| member.spell_alike(tree, child)).collect();
        Ok(self.around(&texts?))
    }

    fn around(&self, members: &[String]) -> String {
        match self {
            Self::Application(name, _) => format!("{name}({})", members.join(",")),
            _ => format!("[{}]", members.join(",")),
        }
    }
}

impl fmt::Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Any => f.write_str("_"),
            Self::String(text) => write!(f, "\"{text}\""),
            Self::Number(number) => f.write_str(number),
            Self::Application(_, members) | Self::List(members) => {
                f.write_str(&self.around(&members.iter().map(Self::to_string).collect::<Vec<_>>()))
            }
        }
    }
}

/// A backslash before any other character stays.
fn unescaped(written: &str) -> String {
    let mut text = String::new();
    let mut chars = written.chars().peekable();
    while let Some(c) = chars.next() {
        let escape = chars.next_if(|next| c == '\\' && "ntr\"\\".contains(*next));
        text.push(match escape {
            Some('n') => '\n',
            Some('t') => '\t',
            Some('r') => '\r',
            other => other.unwrap_or(c),
        });
    }
    text
}
