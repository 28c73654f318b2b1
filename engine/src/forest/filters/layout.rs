//! Makes layout constraints exact.
//!
//! The parsers build a derivation if its constraints hold of some trees of its children. This
//! filter removes the trees in which other ones were chosen.

use std::cell::Cell;

use smallvec::SmallVec;

use super::{Candidate, Criterion, Reason};
use crate::forest::layout::{Extent, Extents, Page, objection};
use crate::forest::{DerivationId, Forest, NodeId};
use crate::grammar::Role;

pub(super) struct LayoutConstraints<'a> {
    page: &'a Page,
    has_met_cycle: Cell<bool>,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Measurement {
    #[default]
    NotTaken,
    Taken(Option<Extent>),
}

impl<'a> LayoutConstraints<'a> {
    /// `None` if no tree under `root` breaks a constraint, as is usual.
    pub fn new(forest: &Forest, root: NodeId, extents: &'a mut Extents) -> Option<Self> {
        if !forest.grammar.has_constraints() {
            return None;
        }
        let has_choices = forest.nodes_with_choices();
        if !has_choices[root.index()] {
            return None;
        }
        extents.refresh(forest.span(root).end);
        let mut holds = |reading: DerivationId| {
            forest.grammar.constraints(forest.production(reading)).is_empty()
                || extents.holds_of_all_trees(forest, forest.application(reading))
        };
        let readings = forest.readings_under(root, |node| has_choices[node.index()]);
        if readings.into_iter().all(&mut holds) {
            return None;
        }
        Some(Self { page: extents.page(), has_met_cycle: Cell::new(false) })
    }
}

impl Criterion for LayoutConstraints<'_> {
    type Summary = Measurement;

    const SEES_ALL: bool = true;

    fn summarize(&self, tree: Candidate, children: &[&Measurement]) -> Measurement {
        let row = self.row(tree, children);
        Measurement::Taken(self.page.extent_of_tree(tree.forest.grammar(), tree.production, &row))
    }

    fn excludes(
        &self,
        tree: Candidate,
        children: &[&Measurement],
        _: &Measurement,
    ) -> Option<Reason> {
        let row = self.row(tree, children);
        let objection = objection(self.page, tree.forest, tree.application(), &row)?;
        Some(Reason::Declaration(objection.by))
    }

    fn has_given_up(&self) -> bool {
        self.has_met_cycle.get()
    }
}

impl LayoutConstraints<'_> {
    /// The extents of a tree's children.
    fn row(&self, tree: Candidate, children: &[&Measurement]) -> SmallVec<[Option<Extent>; 5]> {
        let mut row = SmallVec::new();
        let places = tree.application().child_roles_and_spans(tree.forest);
        for ((role, span), child) in places.zip(children) {
            match child {
                Measurement::Taken(extent) => row.push(*extent),
                Measurement::NotTaken => {
                    // The sieve takes children first, which only a cycle can prevent.
                    if role == Role::Phrase {
                        self.has_met_cycle.set(true);
                    }
                    row.push(self.page.extent_of_leaf(role, span));
                }
            }
        }
        row
    }
}
