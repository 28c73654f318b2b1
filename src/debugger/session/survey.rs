//! How the whole parse ends. The batch parser works that out long before the user has stepped
//! there.

use std::cmp::Reverse;
use std::ops::Range;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use sglr_engine::{
    BatchParser, Budget, Child, Forest, Input, NodeId, Parsed, Phrase, ProductionId, Role, Rule,
    SymbolId, Table, TreeCount,
};

/// Names a node in a way that holds at every step, and in every forest of one input and grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct NodeName {
    pub symbol: SymbolId,
    pub start: usize,
    pub end: usize,
}

impl NodeName {
    pub fn of(forest: &Forest, node: NodeId) -> Self {
        let Range { start, end } = forest.span(node);
        Self { symbol: forest.symbol(node), start, end }
    }

    pub fn span(self) -> Range<usize> {
        self.start..self.end
    }
}

pub enum Survey {
    Accepted(Box<Trees>),
    /// With the offset of the error.
    Failed(usize),
    TooLarge,
}

impl Survey {
    pub fn of(table: Arc<Table>, input: Arc<Input>, _budget: &Budget) -> Self {
        match BatchParser::new(Arc::clone(table.grammar())).parse(&input) {
            Ok(Parsed::Accepted(forest, root)) => {
                Self::Accepted(Box::new(Trees::new(forest, root)))
            }
            Ok(Parsed::Failed(error)) => Self::Failed(error.offset),
            Err(_) => Self::TooLarge,
        }
    }
}

/// The trees of the whole input, after the filters.
pub struct Trees {
    pub forest: Forest,
    pub root: NodeId,
    pub count: TreeCount,
    /// In the order in which the parser completes them: by their ends, and inner ones first.
    pub ambiguities: Vec<NodeName>,
    index_of: FxHashMap<NodeName, usize>,
}

/// A phrase by one of the author's productions.
#[derive(Clone, Copy)]
pub struct Construct {
    pub name: NodeName,
    pub production: ProductionId,
}

/// What lies around one character in the first tree.
#[derive(Default)]
pub struct Surroundings {
    /// The innermost first.
    pub constructs: Vec<Construct>,
    /// The stretch of layout that the character is in.
    pub layout: Option<Range<usize>>,
}

impl Trees {
    fn new(forest: Forest, root: NodeId) -> Self {
        let phrases = forest.ambiguities(root).into_iter();
        let mut ambiguities: Vec<_> = phrases.map(|one| NodeName::of(&forest, one.node)).collect();
        ambiguities.sort_by_key(|name| (name.end, Reverse(name.start), name.symbol));
        ambiguities.dedup();
        let index_of = ambiguities.iter().copied().zip(0..).collect();
        Self { count: forest.count(root), forest, root, ambiguities, index_of }
    }

    /// Its place in `ambiguities`, if it is one of them.
    pub fn ambiguity_index(&self, name: NodeName) -> Option<usize> {
        self.index_of.get(&name).copied()
    }

    pub fn has_ambiguity_within(&self, span: &Range<usize>) -> bool {
        let first = self.ambiguities.partition_point(|name| name.end < span.start);
        let mut ending_inside =
            self.ambiguities[first..].iter().take_while(|name| name.end <= span.end);
        ending_inside.any(|name| name.start >= span.start)
    }

    pub fn around(&self, offset: usize) -> Surroundings {
        let forest = &self.forest;
        let grammar = forest.grammar();
        let mut found = Surroundings::default();
        // Only a cycle leads back to a node, and a cycle keeps its span.
        let mut with_this_span = FxHashSet::default();
        let mut phrase = Phrase::from(self.root);
        while let Some(reading) = forest.surviving(phrase).next() {
            let name = NodeName::of(forest, phrase.node);
            let production = forest.production(reading);
            match grammar.role(name.symbol) {
                Role::Layout => found.layout = Some(name.span()),
                Role::Phrase if grammar.production(production).rule() == Rule::Written => {
                    found.constructs.push(Construct { name, production });
                }
                _ => {}
            }
            let inner = forest.children(phrase.node, reading).find_map(|child| match child {
                Child::Phrase(child) if forest.span(child.node).contains(&offset) => Some(child),
                _ => None,
            });
            let Some(inner) = inner else { break };
            if forest.span(inner.node) != name.span() {
                with_this_span.clear();
            }
            if grammar.role(name.symbol) != Role::Phrase || !with_this_span.insert(inner.node) {
                break;
            }
            phrase = inner;
        }
        found.constructs.reverse();
        found
    }
}
