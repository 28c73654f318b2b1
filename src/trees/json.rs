//! The tree as a flat JSON table, which sharing and depth cannot blow up.

use serde::{Serialize, Serializer};
use sglr_engine::{Term, TermKind};

use super::Tree;

#[derive(Serialize)]
pub struct Terms<'a> {
    root: usize,
    #[serde(serialize_with = "serialize_terms")]
    terms: Tree<'a>,
}

impl<'a> Terms<'a> {
    pub fn new(tree: Tree<'a>) -> Self {
        Self { root: tree.ast.root().index(), terms: tree }
    }
}

#[derive(Serialize)]
struct Entry<'a> {
    kind: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    text: Option<String>,
    symbol: String,
    start: usize,
    end: usize,
    children: Vec<usize>,
}

fn serialize_terms<S: Serializer>(tree: &Tree, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(tree.ast.terms().map(|(_, term)| entry(*tree, term)))
}

fn entry<'a>(tree: Tree<'a>, term: &Term) -> Entry<'a> {
    let has_text = matches!(
        term.kind,
        TermKind::Text | TermKind::Character | TermKind::String(_) | TermKind::Number(_)
    );
    Entry {
        kind: term.kind.name(),
        name: tree.constructor(term),
        text: has_text.then(|| tree.text(term)),
        symbol: tree.symbol(term),
        start: term.span.start,
        end: term.span.end,
        children: term.children.iter().map(|child| child.index()).collect(),
    }
}
