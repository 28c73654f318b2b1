//! SDF3's `non-assoc` and `non-nested`: they remove no tree, but make one an error.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::forest::{DerivationId, Forest, NodeId};
use crate::grammar::{DeclarationId, Edge, Grammar, Item, Meaning, ProductionId};
use crate::syntax::Associativity;

/// An operator that stands directly in another, where a declaration makes that an error.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Violation {
    /// The declaration.
    pub by: DeclarationId,
    /// The outer operator.
    pub outer: ProductionId,
    /// The inner one; `None` if it is a filter that leaves no tree.
    pub inner: Option<ProductionId>,
    /// The characters of the outer one.
    pub span: Range<usize>,
    /// Names the operators and the declaration.
    pub message: String,
}

/// A violation that has not been put into words. The least one is reported: the first to end,
/// then the shortest. The other fields only break ties, the same way in every parser.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Nesting {
    end: usize,
    length: usize,
    outer: ProductionId,
    inner: ProductionId,
    by: DeclarationId,
}

#[derive(Default)]
struct ForbiddenNestings {
    /// By the outer production, the end of it at which the inner one stands, and the inner one.
    reasons: FxHashMap<(ProductionId, Edge, ProductionId), DeclarationId>,
    outers: FxHashSet<ProductionId>,
}

impl ForbiddenNestings {
    fn new(grammar: &Grammar) -> Self {
        let mut forbidden = Self::default();
        if !grammar.abilities().reports_forbidden_nesting {
            return forbidden;
        }
        for (by, declaration) in grammar.in_force() {
            let Meaning::Associativity { associativity, pairs } = &declaration.meaning else {
                continue;
            };
            let edge = match associativity {
                Associativity::NonAssoc => Edge::Left,
                Associativity::NonNested => Edge::Right,
                _ => continue,
            };
            for &(outer, inner) in pairs {
                forbidden.reasons.insert((outer, edge, inner), by);
                forbidden.outers.insert(outer);
            }
        }
        forbidden
    }

    /// The least violation between a reading and its first or last child.
    fn in_reading(&self, forest: &Forest, reading: DerivationId) -> Option<Nesting> {
        let outer = forest.production(reading);
        if !self.outers.contains(&outer) {
            return None;
        }
        let children = forest.child_nodes(reading);
        let first = (Edge::Left, 0);
        let last = (Edge::Right, children.len().checked_sub(1)?);
        let mut found = Vec::new();
        for (edge, position) in [first, last] {
            let Some(child) = children[position] else { continue };
            let child = forest.as_child(child, Item::new(outer, position));
            for inner in forest.readings(child).map(|inner| forest.production(inner)) {
                if let Some(&by) = self.reasons.get(&(outer, edge, inner)) {
                    let span = forest.span_of_derivation(reading);
                    found.push(Nesting { end: span.end, length: span.len(), outer, inner, by });
                }
            }
        }
        found.into_iter().min()
    }
}

pub(super) fn first_violation(forest: &Forest, root: NodeId) -> Option<Violation> {
    let grammar = forest.grammar();
    let forbidden = ForbiddenNestings::new(grammar);
    if forbidden.outers.is_empty() {
        return None;
    }
    // Most forests have no violation at all, and a scan shows that faster than a walk.
    let mut derivations = (0..forest.derivations.len()).map(DerivationId::new);
    if derivations.all(|derivation| forbidden.in_reading(forest, derivation).is_none()) {
        return None;
    }
    let readings = forest.readings_under(root, |_| true).into_iter();
    let Nesting { end, length, outer, inner, by } =
        readings.filter_map(|reading| forbidden.in_reading(forest, reading)).min()?;
    let declared = grammar.declaration(by).span();
    let message = format!(
        "`{}` may not stand in `{}`, which {declared} makes {}",
        grammar.sides_text(inner),
        grammar.sides_text(outer),
        declared.text()
    );
    Some(Violation { by, outer, inner: Some(inner), span: end - length..end, message })
}
