//! SDF3's deep priority conflicts: a production that is banned all along one edge of a child.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::{Candidate, Criterion, Reason};
use crate::grammar::{DeclarationId, Edge, Grammar, Item, ProductionId};

pub(super) struct DeepConflicts {
    /// The productions that are banned on that edge of any child.
    banned: FxHashSet<(Edge, ProductionId)>,
    /// The first declaration that bans a production on an edge of the child after an item's dot.
    reasons: FxHashMap<(Item, Edge, ProductionId), DeclarationId>,
}

/// The productions along the edges of a tree that some declaration bans there, sorted.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Edges {
    left: SmallVec<[ProductionId; 4]>,
    right: SmallVec<[ProductionId; 4]>,
}

impl Edges {
    fn along(&self, edge: Edge) -> &[ProductionId] {
        match edge {
            Edge::Left => &self.left,
            Edge::Right => &self.right,
        }
    }
}

impl DeepConflicts {
    /// `None` if the grammar has none.
    pub fn new(grammar: &Grammar) -> Option<Self> {
        let mut banned = FxHashSet::default();
        let mut reasons = FxHashMap::default();
        for &(place, edge, production, by) in &grammar.bans.deep {
            banned.insert((edge, production));
            reasons.entry((place, edge, production)).or_insert(by);
        }
        (!banned.is_empty()).then_some(Self { banned, reasons })
    }

    /// The edge of the `outermost` child, with `production` on top if it matters there.
    fn extend_edge(
        &self,
        edge: Edge,
        outermost: Option<&&Edges>,
        production: ProductionId,
    ) -> SmallVec<[ProductionId; 4]> {
        let mut productions = SmallVec::from(outermost.map_or(&[][..], |child| child.along(edge)));
        if self.banned.contains(&(edge, production))
            && let Err(index) = productions.binary_search(&production)
        {
            productions.insert(index, production);
        }
        productions
    }
}

impl Criterion for DeepConflicts {
    type Summary = Edges;

    fn summarize(&self, tree: Candidate, children: &[&Edges]) -> Edges {
        Edges {
            left: self.extend_edge(Edge::Left, children.first(), tree.production),
            right: self.extend_edge(Edge::Right, children.last(), tree.production),
        }
    }

    fn excludes(&self, tree: Candidate, children: &[&Edges], _: &Edges) -> Option<Reason> {
        for edge in [Edge::Left, Edge::Right] {
            for (position, child) in children.iter().enumerate() {
                let place = Item::new(tree.production, position);
                for &inner in child.along(edge) {
                    if let Some(&by) = self.reasons.get(&(place, edge, inner)) {
                        return Some(Reason::Declaration(by));
                    }
                }
            }
        }
        None
    }
}
