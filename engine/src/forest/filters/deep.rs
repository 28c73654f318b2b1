//! SDF3's deep priority conflicts: a production that is banned all along one edge of a child.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::{Candidate, Criterion, Reason};
use crate::grammar::Edge;
use crate::{DeclarationId, Grammar, Item, ProductionId};

pub(super) struct DeepConflicts {
    banned: FxHashSet<(Edge, ProductionId)>,
    reasons: FxHashMap<(Item, Edge, ProductionId), DeclarationId>,
}

impl DeepConflicts {
    pub fn new(grammar: &Grammar) -> Option<Self> {
        let all = || grammar.bans.deep.iter().rev();
        let banned: FxHashSet<_> =
            all().map(|&(_, edge, production, _)| (edge, production)).collect();
        let reasons =
            all().map(|&(place, edge, production, by)| ((place, edge, production), by)).collect();
        (!banned.is_empty()).then_some(Self { banned, reasons })
    }
}

impl Criterion for DeepConflicts {
    /// The productions that matter on the left and on the right edge, sorted.
    type Summary = [SmallVec<[ProductionId; 4]>; 2];

    fn summarize(
        &self,
        Candidate { production, .. }: Candidate,
        children: &[&Self::Summary],
    ) -> (Self::Summary, Option<Reason>) {
        let mut fault = None;
        let edges = [(Edge::Left, children.first()), (Edge::Right, children.last())].map(
            |(edge, outermost)| {
                for (position, child) in children.iter().enumerate() {
                    let mut reasons = child[edge as usize].iter().filter_map(|&inner| {
                        self.reasons.get(&(Item::new(production, position), edge, inner))
                    });
                    fault = fault.or(reasons.next());
                }
                let mut on_edge =
                    outermost.map(|child| child[edge as usize].clone()).unwrap_or_default();
                if let (true, Err(at)) =
                    (self.banned.contains(&(edge, production)), on_edge.binary_search(&production))
                {
                    on_edge.insert(at, production);
                }
                on_edge
            },
        );
        (edges, fault.copied().map(Reason::Declaration))
    }
}
