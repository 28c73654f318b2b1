//! How the whole parse ends. The batch parser works that out long before the user has stepped
//! there.

use std::cmp::Reverse;
use std::ops::Range;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use sglr_engine::{
    BatchParser, Budget, Child, DerivationId, Effect, Event, Forest, Input, NodeId, Parsed, Parser,
    Phrase, ProductionId, Reduction, Role, Rule, SymbolId, Table, TreeCount,
};

use super::colouring::Colouring;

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
    Failed(Box<Failure>),
    TooLarge,
}

impl Survey {
    pub fn of(table: Arc<Table>, input: Arc<Input>, _budget: &Budget) -> Self {
        let mut parser = BatchParser::new(Arc::clone(table.grammar()));
        let survey = parser.parse(&input).and_then(|parsed| match parsed {
            Parsed::Accepted(forest, root) => {
                Ok(Self::Accepted(Box::new(Trees::new(forest, root, &input))))
            }
            Parsed::Failed(error) => {
                let (forest, pieces) = parser.pieces_before_error(&input)?;
                let colouring = Colouring::of(&forest, &pieces, &input);
                Ok(Self::Failed(Box::new(Failure {
                    offset: error.offset,
                    forest,
                    pieces,
                    colouring,
                })))
            }
        });
        survey.unwrap_or(Self::TooLarge)
    }

    /// The forest with its root, or with the pieces before the error, the latest first.
    pub fn tops(&self) -> Option<(&Forest, &[NodeId])> {
        match self {
            Self::Accepted(trees) => Some((&trees.forest, std::slice::from_ref(&trees.root))),
            Self::Failed(failure) => Some((&failure.forest, &failure.pieces)),
            Self::TooLarge => None,
        }
    }

    pub fn colouring(&self) -> Option<&Colouring> {
        match self {
            Self::Accepted(trees) => Some(&trees.colouring),
            Self::Failed(failure) => Some(&failure.colouring),
            Self::TooLarge => None,
        }
    }

    /// Empty behind an error.
    pub fn around(&self, offset: usize) -> Surroundings {
        let Some((forest, tops)) = self.tops() else { return Surroundings::default() };
        let top = match self {
            Self::Accepted(trees) => Some(&trees.root),
            _ => tops.iter().find(|&&top| forest.span(top).contains(&offset)),
        };
        top.map(|&top| Surroundings::under(forest, top, offset)).unwrap_or_default()
    }
}

/// What was built before the error.
pub struct Failure {
    pub offset: usize,
    forest: Forest,
    pieces: Vec<NodeId>,
    colouring: Colouring,
}

/// The trees of the whole input, after the filters.
pub struct Trees {
    pub forest: Forest,
    pub root: NodeId,
    pub count: TreeCount,
    /// In the order in which the parser completes them: by their ends, and inner ones first.
    pub ambiguities: Vec<NodeName>,
    /// The place of each in `ambiguities`, and its phrase.
    index_of: FxHashMap<NodeName, (usize, Phrase)>,
    colouring: Colouring,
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
    /// Or its token or literal.
    pub token: Option<NodeName>,
}

impl Trees {
    fn new(forest: Forest, root: NodeId, input: &Input) -> Self {
        let named = |phrase: Phrase| (NodeName::of(&forest, phrase.node), phrase);
        let mut phrases: Vec<_> = forest.ambiguities(root).into_iter().map(named).collect();
        phrases.sort_by_key(|(name, _)| (name.end, Reverse(name.start), name.symbol));
        phrases.dedup_by_key(|(name, _)| *name);
        let ambiguities = phrases.iter().map(|&(name, _)| name).collect();
        let numbered = phrases.into_iter().enumerate();
        let index_of = numbered.map(|(index, (name, phrase))| (name, (index, phrase))).collect();
        let colouring = Colouring::of(&forest, &[root], input);
        Self { count: forest.count(root), forest, root, ambiguities, index_of, colouring }
    }

    /// Its place in `ambiguities`, if it is one of them.
    pub fn ambiguity_index(&self, name: NodeName) -> Option<usize> {
        self.index_of.get(&name).map(|&(index, _)| index)
    }

    /// Whether the last step has given one of the ambiguities its last reading.
    pub fn is_completed_by(&self, parser: &Parser) -> bool {
        let Some(Event::Reduce(Reduction {
            effect: Effect::Ambiguity | Effect::Alternative,
            node,
            ..
        })) = parser.event()
        else {
            return false;
        };
        let Some(&(_, phrase)) = self.index_of.get(&NodeName::of(parser.forest(), node)) else {
            return false;
        };
        // A further filter can make readings that no step makes.
        let all = if parser.grammar().filters().is_empty() {
            self.forest.readings(phrase.node.into()).count()
        } else {
            2
        };
        parser.forest().readings(node.into()).count() == all
    }

    /// Puts the readings of a node of any forest into the order in which `why` numbers them.
    pub fn sort_readings(&self, forest: &Forest, node: NodeId, readings: &mut [DerivationId]) {
        let Some(&(_, phrase)) = self.index_of.get(&NodeName::of(forest, node)) else { return };
        let own = self.forest.surviving(phrase).map(|one| shape(&self.forest, phrase.node, one));
        let ranks: FxHashMap<_, usize> = own.zip(0..).collect();
        let rank = |&one: &DerivationId| {
            ranks.get(&shape(forest, node, one)).copied().unwrap_or(usize::MAX)
        };
        readings.sort_by_cached_key(rank);
    }

    pub fn has_ambiguity_within(&self, span: &Range<usize>) -> bool {
        let first = self.ambiguities.partition_point(|name| name.end < span.start);
        let mut ending_inside =
            self.ambiguities[first..].iter().take_while(|name| name.end <= span.end);
        ending_inside.any(|name| name.start >= span.start)
    }
}

/// Tells a reading from the others of its node: its production, and where its children end.
fn shape(forest: &Forest, node: NodeId, reading: DerivationId) -> (ProductionId, Vec<usize>) {
    let ends = forest.children(node, reading).map(|child| match child {
        Child::Char(offset) => offset + 1,
        Child::Phrase(phrase) => forest.span(phrase.node).end,
    });
    (forest.production(reading), ends.collect())
}

impl Surroundings {
    fn under(forest: &Forest, top: NodeId, offset: usize) -> Self {
        let grammar = forest.grammar();
        let mut found = Surroundings::default();
        // Only a cycle leads back to a node, and a cycle keeps its span.
        let mut with_this_span = FxHashSet::default();
        let mut phrase = Phrase::from(top);
        while let Some(reading) = forest.surviving(phrase).next() {
            let name = NodeName::of(forest, phrase.node);
            let production = forest.production(reading);
            match grammar.role(name.symbol) {
                Role::Layout => found.layout = Some(name.span()),
                Role::Token | Role::Literal => found.token = Some(name),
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
