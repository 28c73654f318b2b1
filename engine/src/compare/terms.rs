//! How terms are written, and hashes of that. Ids and spans play no part, as they play none in an ATerm.

use std::borrow::Cow;
use std::hash::{Hash, Hasher};

use rustc_hash::FxHasher;

use crate::forest::{Ast, Term, TermKind};
use crate::grammar::{Grammar, Notation};
use crate::input::Input;

/// By term. They are equal for terms that are written alike, but for the order of readings.
pub(super) fn hashes(ast: &Ast, grammar: &Grammar, input: &Input) -> Vec<u64> {
    let mut hashes: Vec<u64> = Vec::with_capacity(ast.terms().len());
    for (_, term) in ast.terms() {
        let children = term.children.iter().map(|child| hashes[child.index()]);
        // A sum depends neither on the order of the readings nor on how they nest.
        if term.kind == TermKind::Ambiguity {
            hashes.push(children.fold(0, u64::wrapping_add));
            continue;
        }
        let mut hasher = FxHasher::default();
        match leaf(term, grammar, input) {
            Some(leaf) => leaf.hash(&mut hasher),
            None => name(term, grammar).hash(&mut hasher),
        }
        children.for_each(|child| hasher.write_u64(child));
        // One step of a random generator spreads the bits, which a sum needs.
        hashes.push(fastrand::Rng::with_seed(hasher.finish()).u64(..));
    }
    hashes
}

/// A term that can have no children.
#[derive(Hash)]
pub(super) enum Leaf<'a> {
    String(Cow<'a, str>),
    /// A number, or the mark of a cycle.
    Word(String),
}

pub(super) fn leaf<'a>(term: &Term, grammar: &'a Grammar, input: &'a Input) -> Option<Leaf<'a>> {
    Some(match term.kind {
        TermKind::Text => {
            Leaf::String(match std::str::from_utf8(&input.codes()[term.span.clone()]) {
                Ok(ascii) => ascii.into(),
                Err(_) => input.text(term.span.clone()).into(),
            })
        }
        TermKind::String(_) => Leaf::String(term.kind.constant(grammar)?.into()),
        TermKind::Number(_) => Leaf::Word(term.kind.constant(grammar)?.to_owned()),
        TermKind::Character => Leaf::Word(u32::from(input.get(term.span.start)?).to_string()),
        TermKind::Cycle => {
            Leaf::Word(format!("cycle({})", grammar.symbol_text(term.symbol, Notation::Written)))
        }
        _ => return None,
    })
}

/// What to call a term that can have children.
pub(super) fn name<'a>(term: &Term, grammar: &'a Grammar) -> &'a str {
    match term.kind {
        TermKind::List | TermKind::ContinuedList => "[…]",
        TermKind::Ambiguity => "amb",
        kind => kind.constructor(grammar).unwrap_or("(…)"),
    }
}
