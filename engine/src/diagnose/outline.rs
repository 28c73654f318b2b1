//! One tree of a reading, flattened, so that two can be compared.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::forest::{Child, DerivationId, Forest, NodeId};
use crate::grammar::{Edge, Item, ProductionId, Role, SymbolId};

/// The walk over one reading stops after this many nodes.
const MOST_NODES: usize = 5_000;

/// The walk along the edge of an operand stops after this many.
const MOST_DEPTH: usize = 32;

pub(crate) type Token = (SymbolId, Range<usize>);

/// One tree of a reading, flattened.
pub(crate) struct Outline {
    /// The phrases in preorder, the reading itself first.
    pub phrases: Vec<(NodeId, DerivationId)>,
    /// The tokens and literals that are not empty.
    pub tokens: Vec<Token>,
    pub is_cyclic: bool,
}

impl Outline {
    pub fn new(forest: &Forest, node: NodeId, reading: DerivationId) -> Self {
        let grammar = forest.grammar();
        let mut outline = Self { phrases: Vec::new(), tokens: Vec::new(), is_cyclic: false };
        let is_in_token = grammar.role(forest.symbol(node)) != Role::Phrase;
        let mut seen = FxHashSet::from_iter([node]);
        let mut pending = Vec::new();
        let enter = |node, reading, outline: &mut Self, pending: &mut Vec<_>| {
            outline.phrases.push((node, reading));
            let symbols = grammar.production(forest.production(reading)).symbols().iter().copied();
            pending.extend(
                forest.children(node, reading).zip(symbols).collect::<Vec<_>>().into_iter().rev(),
            );
        };
        enter(node, reading, &mut outline, &mut pending);
        while let Some((child, symbol)) =
            pending.pop().filter(|_| outline.phrases.len() < MOST_NODES)
        {
            // In an ambiguous token, the lists and choices are the phrases.
            let is_operator = !grammar.symbol(symbol).bare().is_sort()
                && grammar.role(symbol) == Role::Token
                && grammar.symbol(symbol).without_level().repeated_class().is_none();
            let role = if is_in_token && is_operator { Role::Phrase } else { grammar.role(symbol) };
            match (child, role) {
                (Child::Char(at), _) => outline.tokens.push((symbol, at..at + 1)),
                (Child::Phrase(child), Role::Phrase) => {
                    outline.is_cyclic |= child.node == node;
                    if let Some(oldest) =
                        forest.surviving(child).next().filter(|_| seen.insert(child.node))
                    {
                        enter(child.node, oldest, &mut outline, &mut pending);
                    }
                }
                (Child::Phrase(child), role)
                    if role == Role::Layout || forest.span(child.node).is_empty() => {}
                (Child::Phrase(child), _) => outline.tokens.push((symbol, forest.span(child.node))),
            }
        }
        outline
    }

    /// The first phrase that is more than an injection of another phrase.
    pub fn top(&self, forest: &Forest) -> (NodeId, DerivationId) {
        let is_injection = |&&(node, reading): &&(NodeId, DerivationId)| {
            forest.injected(node, reading).is_some_and(|child| {
                forest.grammar().role(forest.symbol(child.node)) == Role::Phrase
            })
        };
        *self.phrases.iter().find(|phrase| !is_injection(phrase)).unwrap_or(&self.phrases[0])
    }

    pub fn productions<'a>(
        &'a self,
        forest: &'a Forest,
    ) -> impl Iterator<Item = ProductionId> + 'a {
        self.phrases.iter().map(|&(_, reading)| forest.production(reading))
    }

    /// The places at which a child that could have text has none.
    pub fn empty_places(&self, forest: &Forest) -> Vec<Item> {
        let mut places = Vec::new();
        for &(_, reading) in &self.phrases {
            for (dot, child) in forest.child_nodes(reading).iter().enumerate() {
                let is_empty = |node| {
                    forest.span(node).is_empty()
                        && forest.grammar().role(forest.symbol(node)) != Role::Layout
                };
                if child.is_some_and(is_empty) {
                    places.push(Item::new(forest.production(reading), dot));
                }
            }
        }
        places
    }

    /// Each unary operator that lies along the edge of an operand whose own operator bans it as a
    /// direct child, with that operator. In `[a + [-b]] + c` they are `-b` and the outer `+`.
    pub fn deep_conflicts(&self, forest: &Forest) -> Vec<((NodeId, DerivationId), ProductionId)> {
        let grammar = forest.grammar();
        let readings: FxHashMap<_, _> = self.phrases.iter().copied().collect();
        let operand = |reading, edge| {
            let place = grammar.open_edge(forest.production(reading), edge)?;
            let children = forest.child_nodes(reading);
            let mut node =
                if edge == Edge::Left { children.first()? } else { children.last()? }.as_ref()?;
            // An operand with conditions is wrapped in a symbol of its own.
            while Some(forest.symbol(*node)) != grammar.next_symbol(place) {
                node = forest.child_nodes(*readings.get(node)?).first()?.as_ref()?;
            }
            Some((*node, *readings.get(node)?))
        };
        let mut found = Vec::new();
        for &(_, reading) in &self.phrases {
            let high = forest.production(reading);
            for edge in [Edge::Left, Edge::Right] {
                let Some(place) = grammar.open_edge(high, edge) else { continue };
                let along_edge = std::iter::successors(operand(reading, edge), |&(_, inner)| {
                    operand(inner, edge.opposite())
                });
                let is_banned = |&(_, inner): &(NodeId, DerivationId)| {
                    let low = forest.production(inner);
                    grammar.open_edge(low, edge).is_none()
                        && grammar.open_edge(low, edge.opposite()).is_some()
                        && grammar.bans.reason(place, low).is_some()
                };
                found.extend(along_edge.take(MOST_DEPTH).find(is_banned).map(|low| (low, high)));
            }
        }
        found
    }

    /// The productions below the top whose phrases begin or end where it does.
    pub fn on_edge(&self, forest: &Forest, edge: fn(Range<usize>) -> usize) -> Vec<ProductionId> {
        let top = self.top(forest).0;
        let below = self.phrases.iter().skip_while(|(node, _)| *node != top).skip(1);
        below
            .filter(|(node, _)| edge(forest.span(*node)) == edge(forest.span(top)))
            .map(|&(_, reading)| forest.production(reading))
            .collect()
    }
}
