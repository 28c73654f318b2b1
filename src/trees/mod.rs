//! Writes abstract syntax trees, and reads them as ATerms. A tree can be as deep as its input is
//! long, so nothing here recurses.

pub mod aterm;
pub mod canonical;
pub mod difference;
pub mod json;
pub mod outline;
pub mod written;

use sglr_engine::{Ast, Grammar, Input, Notation, Term};

/// A tree with what is needed to spell it.
#[derive(Clone, Copy)]
pub struct Tree<'a> {
    pub ast: &'a Ast,
    pub grammar: &'a Grammar,
    pub input: &'a Input,
}

impl<'a> Tree<'a> {
    pub fn constructor(self, term: &Term) -> Option<&'a str> {
        term.kind.constructor(self.grammar)
    }

    pub fn text(self, term: &Term) -> String {
        match term.kind.constant(self.grammar) {
            Some(constant) => constant.to_owned(),
            None => self.input.text(term.span.clone()),
        }
    }

    pub fn code_point(self, term: &Term) -> u32 {
        self.input.chars()[term.span.start].into()
    }

    fn symbol(self, term: &Term) -> String {
        self.grammar.symbol_text(term.symbol, Notation::Written)
    }
}
