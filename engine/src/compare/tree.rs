//! The trees of a text, in a form that can be compared with those of another grammar.

use std::cell::OnceCell;
use std::ops::Range;
use std::sync::Arc;

use fixedbitset::FixedBitSet;

use super::facts::Version;
use super::terms::{self, Leaf};
use crate::forest::{Ast, Forest, NodeId, Term, TermId, TreeCount};
use crate::grammar::Role;
use crate::input::Input;

pub(super) struct Tree {
    /// That of the forest. With another start symbol, a grammar has other ids.
    pub version: Arc<Version>,
    pub forest: Forest,
    pub root: NodeId,
    pub input: Arc<Input>,
    pub count: TreeCount,
    pub ast: Ast,
    /// By term.
    hashes: Vec<u64>,
    /// By character.
    is_layout: OnceCell<FixedBitSet>,
}

impl Tree {
    /// `None` if the abstract syntax passes its limit.
    pub fn new(
        version: &Arc<Version>,
        forest: Forest,
        root: NodeId,
        input: &Arc<Input>,
    ) -> Option<Self> {
        let ast = forest.ast(root).ok()?;
        Some(Self {
            version: Arc::clone(version),
            count: forest.count(root),
            hashes: terms::hashes(&ast, forest.grammar(), input),
            ast,
            forest,
            root,
            input: Arc::clone(input),
            is_layout: OnceCell::new(),
        })
    }

    pub fn hash(&self, term: TermId) -> u64 {
        self.hashes[term.index()]
    }

    pub fn term(&self, term: TermId) -> &Term {
        self.ast.term(term)
    }

    pub fn leaf(&self, term: &Term) -> Option<Leaf<'_>> {
        terms::leaf(term, self.forest.grammar(), &self.input)
    }

    pub fn name(&self, term: &Term) -> &str {
        terms::name(term, self.forest.grammar())
    }

    /// A span without the layout at its ends, which an empty child can draw in.
    pub fn trimmed(&self, span: &Range<usize>) -> Range<usize> {
        let start = self.skip_layout(span.start);
        let last = (start..span.end).rfind(|&at| !self.layout()[at]);
        start..last.map_or(start, |last| last + 1)
    }

    pub fn skip_layout(&self, offset: usize) -> usize {
        let end = self.input.char_count();
        (offset..end).find(|&at| !self.layout()[at]).unwrap_or(end)
    }

    fn layout(&self) -> &FixedBitSet {
        self.is_layout.get_or_init(|| {
            let (forest, grammar) = (&self.forest, self.forest.grammar());
            let mut is_layout = FixedBitSet::with_capacity(self.input.char_count());
            let mut seen = FixedBitSet::new();
            let mut pending = vec![self.root];
            while let Some(node) = pending.pop() {
                match grammar.role(forest.symbol(node)) {
                    Role::Layout => is_layout.insert_range(forest.span(node)),
                    Role::Phrase if !seen.contains(node.index()) => {
                        seen.grow_and_insert(node.index());
                        let children = forest.child_nodes(forest.first_derivation(node));
                        pending.extend(children.iter().flatten());
                    }
                    _ => {}
                }
            }
            is_layout
        })
    }
}
