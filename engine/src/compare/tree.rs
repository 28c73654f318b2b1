//! The trees of a text, in a form that can be compared with those of another grammar.

use std::cell::OnceCell;
use std::hash::{Hash, Hasher};
use std::ops::Range;
use std::sync::Arc;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHasher;

use super::facts::Version;
use crate::forest::{Ast, Forest, NodeId, Term, TermId, TermKind, TreeCount};
use crate::grammar::{Notation, Role};
use crate::input::Input;

pub(super) struct Tree {
    /// That of the forest. With another start symbol, a grammar has other ids.
    pub version: Arc<Version>,
    pub forest: Forest,
    pub root: NodeId,
    pub input: Arc<Input>,
    pub count: TreeCount,
    pub ast: Ast,
    /// By term. They are equal for terms that are written alike, but for the order of readings.
    hashes: Vec<u64>,
    /// By character.
    is_layout: OnceCell<FixedBitSet>,
}

impl Tree {
    /// `None` if the abstract syntax passes its limit.
    pub fn new(version: &Arc<Version>, forest: Forest, root: NodeId, input: &Arc<Input>) -> Option<Self> {
        let mut tree = Self {
            version: Arc::clone(version),
            count: forest.count(root),
            ast: forest.ast(root).ok()?,
            forest,
            root,
            input: Arc::clone(input),
            hashes: Vec::new(),
            is_layout: OnceCell::new(),
        };
        tree.hashes.reserve(tree.ast.terms().len());
        for (_, term) in tree.ast.terms() {
            tree.hashes.push(tree.hash_from_children(term));
        }
        Some(tree)
    }

    pub fn hash(&self, term: TermId) -> u64 {
        self.hashes[term.index()]
    }

    pub fn term(&self, term: TermId) -> &Term {
        self.ast.term(term)
    }

    fn hash_from_children(&self, term: &Term) -> u64 {
        let children = term.children.iter().map(|&child| self.hash(child));
        // A sum depends neither on the order of the readings nor on how they nest.
        if term.kind == TermKind::Ambiguity {
            return children.fold(0, u64::wrapping_add);
        }
        let mut hasher = FxHasher::default();
        match self.leaf_text(term) {
            Some(text) => (text, term.kind == TermKind::Cycle).hash(&mut hasher),
            None => self.name(term).hash(&mut hasher),
        }
        children.for_each(|child| hasher.write_u64(child));
        // One step of a random generator spreads the bits, which a sum needs.
        fastrand::Rng::with_seed(hasher.finish()).u64(..)
    }

    /// How a term that can have no children is written.
    pub fn leaf_text(&self, term: &Term) -> Option<String> {
        let grammar = self.forest.grammar();
        let quoted = |text: &str| ["\"", text, "\""].concat();
        Some(match term.kind {
            TermKind::Text => quoted(&self.input.text(term.span.clone())),
            TermKind::String(_) => quoted(term.kind.constant(grammar)?),
            TermKind::Number(_) => term.kind.constant(grammar)?.to_owned(),
            TermKind::Character => u32::from(self.input.get(term.span.start)?).to_string(),
            TermKind::Cycle => {
                format!("cycle({})", grammar.symbol_text(term.symbol, Notation::Written))
            }
            _ => return None,
        })
    }

    /// What to call a term that can have children.
    pub fn name(&self, term: &Term) -> &str {
        match term.kind {
            TermKind::List | TermKind::ContinuedList => "[…]",
            TermKind::Ambiguity => "amb",
            kind => kind.constructor(self.forest.grammar()).unwrap_or("(…)"),
        }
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
