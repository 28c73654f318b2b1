//! Finds where a tree first differs from the one that a test expects.

use std::ops::Range;

use sglr_engine::TermId;
use unicode_width::UnicodeWidthStr;

use super::canonical::{NumberedTerm, numbered_pair};
use super::written::{Head, Node};
use super::{Tree, aterm};
use crate::terminal::spelling::Spelling;
use crate::terminal::width::fit;

/// The cells that each of the two terms may take.
const WIDTH: usize = 88;
const MOST_ANCESTORS: usize = 3;
/// Of the front that two long strings share, this many characters are shown.
const SHARED_CHARACTERS: usize = 30;

/// The innermost terms that differ, at the first place where any do. The texts are fit for a terminal.
#[derive(Clone)]
pub struct Difference {
    pub expected: String,
    pub found: String,
    /// In the input.
    pub span: Range<usize>,
    /// The nearest constructors above, the outermost first.
    ancestors: Vec<String>,
}

impl Difference {
    /// `found` is the text of the term `top`. `None` if they are the same, or one is no term.
    pub fn between(expected: &str, found: &str, tree: Tree, top: TermId) -> Option<Self> {
        let (expected, found) = numbered_pair(expected, found)?;
        let mut pair = [Subterm::root(&expected), Subterm::root(&found)];
        if pair[0].number() == pair[1].number() {
            return None;
        }
        let mut term = tree.ast.term(top);
        let mut ancestors = Vec::new();
        while let Some(index) = child_to_enter(pair) {
            ancestors.extend(tree.constructor(term));
            pair = pair.map(|parent| parent.child(index));
            term = term.children.get(index).map_or(term, |&child| tree.ast.term(child));
        }
        let nearest = &ancestors[ancestors.len().saturating_sub(MOST_ANCESTORS)..];
        let ancestors = nearest.iter().map(|name| Spelling::default().text(name)).collect();
        let mut span = term.span.clone();
        let mut shared = 0;
        if pair.iter().all(|one| one.node().head == Head::List) {
            shared = shared_children(pair);
            span = match term.children.get(shared) {
                Some(&element) => tree.ast.term(element).span.clone(),
                None => span.end..span.end,
            };
        }
        let [expected, found] = spelled(pair, shared);
        Some(Self { expected, found, span, ancestors })
    }

    /// ", in Method > Block", or nothing at the top.
    pub fn context(&self) -> String {
        match &self.ancestors[..] {
            [] => String::new(),
            names => format!(", in {}", names.join(" > ")),
        }
    }

    /// Both terms, for a message of one line.
    pub fn clause(&self) -> String {
        format!("expected {}, found {}", self.expected, self.found)
    }
}

#[derive(Clone, Copy)]
struct Subterm<'a> {
    whole: &'a NumberedTerm,
    index: usize,
}

impl<'a> Subterm<'a> {
    fn root(whole: &'a NumberedTerm) -> Self {
        Self { whole, index: whole.term.root() }
    }

    fn node(self) -> &'a Node {
        &self.whole.term.nodes[self.index]
    }

    fn number(self) -> usize {
        self.whole.numbers[self.index]
    }

    fn child(self, index: usize) -> Self {
        Self { index: self.node().children[index], ..self }
    }

    fn children(self) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator {
        self.node().children.iter().map(move |&index| Self { index, ..self })
    }

    /// Its text, if it is a string or a constructor with only a string.
    fn token(self) -> Option<&'a str> {
        let is_wrapped = matches!(self.node().head, Head::Application(_));
        let inner = if is_wrapped && self.children().len() == 1 { self.child(0) } else { self };
        if let Head::String(text) = &inner.node().head { Some(text) } else { None }
    }
}

/// How many children are the same at the front.
fn shared_children([one, other]: [Subterm; 2]) -> usize {
    one.children().zip(other.children()).take_while(|(a, b)| a.number() == b.number()).count()
}

/// `None` if the difference lies in these terms themselves.
fn child_to_enter(pair @ [one, other]: [Subterm; 2]) -> Option<usize> {
    // The readings of an ambiguity have no order, so they cannot be paired.
    let is_ambiguity = one.whole.term.readings_of(one.node()).is_some();
    let are_tokens = one.token().is_some() && other.token().is_some();
    if one.node().head != other.node().head || is_ambiguity || are_tokens {
        return None;
    }
    let front = shared_children(pair);
    let [length, other_length] = pair.map(|term| term.children().len());
    if length == other_length {
        return Some(front);
    }
    let from_the_back = one.children().rev().zip(other.children().rev());
    let back = from_the_back.take_while(|(a, b)| a.number() == b.number()).count();
    let only_lacks_elements = front + back >= length.min(other_length);
    (one.node().head == Head::List && !only_lacks_elements).then_some(front)
}

/// Both to the same depth, the greatest that fits. The `shared` first elements of a list are left out.
fn spelled(pair: [Subterm; 2], shared: usize) -> [String; 2] {
    let shared_text = match pair.map(Subterm::token) {
        [Some(one), Some(other)] => {
            one.chars().zip(other.chars()).take_while(|(a, b)| a == b).count()
        }
        _ => 0,
    };
    let characters = shared_text.saturating_sub(SHARED_CHARACTERS);
    let at = |depth| pair.map(|term| Folding { depth, elements: shared, characters }.spell(term));
    let fits = |texts: &[String; 2]| texts.iter().all(|text| text.width() <= WIDTH);
    let deepest = (2..WIDTH / 2).map(at).take_while(fits).last();
    deepest.unwrap_or_else(|| at(1).map(|text| fit(&text, WIDTH)))
}

/// What is left out of a term.
struct Folding {
    /// The children of the terms that lie this deep.
    depth: usize,
    /// So many elements at the front of the outermost list.
    elements: usize,
    /// So many characters at the front of a string.
    characters: usize,
}

enum Task<'a> {
    Text(&'static str),
    Term(Subterm<'a>, usize),
}

impl Folding {
    /// It stops once the text is far too long to be shown.
    fn spell(&self, top: Subterm) -> String {
        let mut text = String::new();
        let mut pending = vec![Task::Term(top, 0)];
        while let Some(task) = pending.pop().filter(|_| text.len() <= 4 * WIDTH) {
            match task {
                Task::Text(piece) => text += piece,
                Task::Term(term, depth) => text += &self.open(term, depth, &mut pending),
            }
        }
        Spelling::default().text(&text)
    }

    /// The text of a term up to its first child. The rest becomes `pending`.
    fn open<'a>(&self, term: Subterm<'a>, depth: usize, pending: &mut Vec<Task<'a>>) -> String {
        let (opening, closing) = match &term.node().head {
            Head::Word(word) => return word.clone(),
            Head::String(text) if self.characters == 0 => return aterm::quoted(text),
            Head::String(text) => {
                let rest: String = text.chars().skip(self.characters).collect();
                return aterm::quoted(&format!("…{rest}"));
            }
            Head::Application(name) => (format!("{name}("), ")"),
            Head::List => ("[".to_owned(), "]"),
            Head::Annotated => (String::new(), "}"),
        };
        let is_annotated = term.node().head == Head::Annotated;
        let count = term.children().len();
        let hidden = match depth {
            0 => self.elements,
            _ if depth >= self.depth && !is_annotated => count,
            _ => 0,
        };
        let mut tasks = Vec::from_iter((hidden > 0).then_some(Task::Text("…")));
        for (index, child) in term.children().enumerate().skip(hidden).take(WIDTH) {
            match index {
                0 => {}
                1 if is_annotated => {}
                _ => tasks.push(Task::Text(",")),
            }
            tasks.push(Task::Term(child, depth + 1));
            tasks.extend((is_annotated && index == 0).then_some(Task::Text("{")));
        }
        pending.push(Task::Text(closing));
        pending.extend(tasks.into_iter().rev());
        opening
    }
}
