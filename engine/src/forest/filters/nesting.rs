//! SDF3's `non-assoc` and `non-nested`: they remove no tree, but make one an error.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::forest::{Forest, NodeId, Phrase};
use crate::grammar::Meaning;
use crate::syntax::Associativity;
use crate::{DeclarationId, DerivationId, Dialect, ProductionId};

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

pub(super) fn first_violation(forest: &Forest, root: NodeId) -> Option<Violation> {
    let mut forbidden = FxHashMap::default();
    for (by, declaration) in
        forest.grammar.in_force().filter(|_| forest.grammar.dialect() == Dialect::Sdf3)
    {
        if let Meaning::Associativity {
            associativity: kind @ (Associativity::NonAssoc | Associativity::NonNested),
            pairs,
        } = &declaration.meaning
        {
            forbidden.extend(
                pairs
                    .iter()
                    .map(|&(outer, inner)| ((outer, *kind == Associativity::NonAssoc, inner), by)),
            );
        }
    }
    let outers: FxHashSet<_> = forbidden.keys().map(|&(outer, ..)| outer).collect();
    let violation = |reading: DerivationId| {
        let (outer, node) = (
            Some(forest.production(reading)).filter(|outer| outers.contains(outer))?,
            NodeId::new(reading.index()),
        );
        let edges = [
            (true, forest.children(node, reading).next()),
            (false, forest.children(node, reading).last()),
        ];
        edges.into_iter().find_map(|(is_first, child)| {
            let mut inners =
                forest.readings(child?.phrase()?).map(|inner| forest.production(inner));
            inners.find_map(|inner| {
                Some(Violation {
                    by: *forbidden.get(&(outer, is_first, inner))?,
                    outer,
                    inner: Some(inner),
                    span: forest.span(node),
                    message: String::new(),
                })
            })
        })
    };
    // Most forests have none at all, which a glance at each derivation shows.
    if outers.is_empty()
        || (0..forest.derivations.len())
            .map(DerivationId::new)
            .all(|reading| violation(reading).is_none())
    {
        return None;
    }
    let (mut pending, mut seen, mut found) =
        (vec![Phrase::from(root)], FxHashSet::default(), Vec::new());
    while let Some(phrase) = pending.pop() {
        for reading in forest.readings(phrase) {
            found.extend(violation(reading));
            pending
                .extend(forest.subphrases(reading, |_| true).filter(|&child| seen.insert(child)));
        }
    }
    let first =
        found.into_iter().min_by_key(|violation| (violation.span.end, violation.span.len()))?;
    let ([outer, inner], declared) = (
        [first.outer, first.inner?].map(|id| forest.grammar.sides_text(id)),
        forest.grammar.declaration(first.by).span(),
    );
    Some(Violation {
        message: format!(
            "`{inner}` may not stand in `{outer}`, which {declared} makes {}",
            declared.text()
        ),
        ..first
    })
}
