//! The user as the last filter.

use super::{Candidate, Criterion, Reason};
use crate::forest::{DerivationId, Forest, NodeId};
use crate::grammar::ProductionId;
use crate::syntax::Pick;

impl Forest {
    /// Names a reading of a node, for [`Filter::Pick`](crate::Filter::Pick).
    pub fn pick(&self, node: NodeId, reading: DerivationId) -> Pick {
        self.describe(node, self.production(reading), self.child_nodes(reading))
    }

    fn describe(
        &self,
        node: NodeId,
        production: ProductionId,
        children: &[Option<NodeId>],
    ) -> Pick {
        let children = children.iter().map(|child| child.map(|child| self.span(child))).collect();
        Pick { production: self.grammar.sides_text(production), span: self.span(node), children }
    }
}

impl Criterion for Pick {
    /// Whether it is the picked reading.
    type Summary = bool;

    fn summarize(&self, tree: Candidate, _: &[&bool]) -> bool {
        let Candidate { forest, node, production, children } = tree;
        forest.span(node) == self.span && forest.describe(node, production, children) == *self
    }

    fn beats(&self, winner: &bool, _: &bool) -> Option<Reason> {
        winner.then(|| Reason::Comparison("you picked another".to_owned()))
    }
}
