//! A production applied to children: what a reduction is about to build, or a derivation holds.

use std::ops::Range;

use smallvec::{SmallVec, smallvec};

use super::{DerivationId, Forest, NodeId};
use crate::grammar::{ProductionId, Role};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Application<'a> {
    pub production: ProductionId,
    /// The offset of its first character.
    pub start: usize,
    /// `None` stands for a character.
    pub children: &'a [Option<NodeId>],
}

impl Application<'_> {
    pub(crate) fn child_roles_and_spans(
        self,
        forest: &Forest,
    ) -> impl Iterator<Item = (Role, Range<usize>)> {
        let mut offset = self.start;
        self.children.iter().map(move |&child| {
            let (role, span) = match child {
                Some(node) => (forest.grammar.role(forest.symbol(node)), forest.span(node)),
                None => (Role::Class, offset..offset + 1),
            };
            offset = span.end;
            (role, span)
        })
    }
}

impl Forest {
    pub(super) fn application(&self, derivation: DerivationId) -> Application<'_> {
        Application {
            production: self.production(derivation),
            start: self.derivations[derivation.index()].start as usize,
            children: self.child_nodes(derivation),
        }
    }
}

/// Visits each way to choose one index below every size. The first index changes fastest.
pub(super) fn for_each_combination(sizes: &[usize], mut visit: impl FnMut(&[usize])) {
    if sizes.contains(&0) {
        return;
    }
    let mut indexes: SmallVec<[usize; 8]> = smallvec![0; sizes.len()];
    loop {
        visit(&indexes);
        let Some(next) = (0..sizes.len()).find(|&at| indexes[at] + 1 < sizes[at]) else { return };
        indexes[next] += 1;
        indexes[..next].fill(0);
    }
}
