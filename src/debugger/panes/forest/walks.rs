//! Looks into the forest under the rows, also where they are folded.

use std::collections::VecDeque;
use std::ops::Range;

use rustc_hash::FxHashSet;
use sglr_engine::{Child, NodeId, Phrase, Role};

use super::content::{Content, Derived, Pending, View};
use crate::debugger::session::survey::NodeName;

/// A search for a node gives up after opening this many rows.
const MOST_VISITS: usize = 100_000;

/// What to reveal.
#[derive(Clone, Debug, PartialEq)]
pub enum Target {
    /// The smallest row around these characters.
    Text(Range<usize>),
    Node(NodeName),
}

impl Target {
    pub fn span(&self) -> Range<usize> {
        match self {
            Self::Text(span) => span.start..span.end.max(span.start + 1),
            Self::Node(name) => name.span(),
        }
    }
}

/// The rows from one of `roots` down to the target. Empty if it is not under them.
pub fn way_to(view: View, roots: Vec<Content>, target: &Target) -> Vec<Content> {
    let span = target.span();
    let covers = |pending: &Pending| {
        let own = view.span_of_pending(pending);
        own.start <= span.start && span.end <= own.end
    };
    // The candidates at one level. The last is tried first, and a filtered reading last of all.
    let level = |rows: Vec<Pending>| {
        let mut rows: Vec<_> = rows.into_iter().rev().filter(covers).collect();
        rows.sort_by_key(|row| {
            !matches!(row, Pending::Ready(Content::Reading { is_filtered: true, .. }))
        });
        rows
    };
    let mut levels = vec![level(roots.into_iter().map(Pending::Ready).collect())];
    let mut way = Vec::new();
    let mut seen = FxHashSet::default();
    while let Some(candidates) = levels.last_mut()
        && seen.len() < MOST_VISITS
    {
        let Some(next) = candidates.pop() else {
            if matches!(target, Target::Text(_)) {
                return way;
            }
            levels.pop();
            way.pop();
            continue;
        };
        let content = view.resolve(next);
        if let Content::Node { node, ref derivations, .. } = content
            && !seen.insert((node, derivations.len()))
        {
            continue;
        }
        let is_it = content.node().is_some_and(|node| *target == Target::Node(view.name(node)));
        let is_phrase = content.node().is_some_and(|node| view.role(node) == Role::Phrase);
        let children =
            if is_phrase && view.can_fold(&content) { view.children(&content) } else { Vec::new() };
        way.push(content);
        if is_it {
            return way;
        }
        levels.push(level(children));
    }
    Vec::new()
}

/// The derivations of a row that no filter has removed.
fn readings_of(view: View, content: &Content) -> Vec<Derived> {
    let mut readings = match *content {
        Content::Node { node, ref derivations, .. } => {
            derivations.iter().map(|&derivation| Derived { node, derivation }).collect()
        }
        _ => Vec::from_iter(content.derived()),
    };
    readings.retain(|of| !view.is_filtered(of.derivation));
    readings
}

/// Visits each phrase under a row once, the upper ones first, and enters those that `visit` wants.
/// The walk ends when it returns `None`.
pub fn descend(view: View, content: &Content, mut visit: impl FnMut(Phrase) -> Option<bool>) {
    let mut pending = VecDeque::from(readings_of(view, content));
    let mut seen = FxHashSet::default();
    while let Some(of) = pending.pop_front() {
        for child in view.forest.children(of.node, of.derivation) {
            let Child::Phrase(phrase) = child else { continue };
            if view.role(phrase.node) == Role::Layout || !seen.insert(phrase) {
                continue;
            }
            let Some(is_wanted) = visit(phrase) else { return };
            if is_wanted && view.role(phrase.node) == Role::Phrase {
                let readings = view.forest.surviving(phrase).filter(|&one| !view.is_filtered(one));
                pending
                    .extend(readings.map(|derivation| Derived { node: phrase.node, derivation }));
            }
        }
    }
}

/// How many ambiguities of the whole input lie under a row, up to `most`.
pub fn ambiguities_under(view: View, content: &Content, most: usize) -> usize {
    let Some(trees) = view.session.trees() else { return 0 };
    if !trees.has_ambiguity_within(&view.span(content)) {
        return 0;
    }
    let mut found = FxHashSet::default();
    descend(view, content, |phrase| {
        let name = view.name(phrase.node);
        if trees.ambiguity_index(name).is_some() && Some(phrase.node) != content.node() {
            found.insert(name);
        }
        (found.len() < most).then(|| trees.has_ambiguity_within(&name.span()))
    });
    found.len()
}

/// The nodes that lie under both rows.
pub fn common_nodes(view: View, [left, right]: [&Content; 2]) -> FxHashSet<NodeId> {
    let mut under_left = FxHashSet::default();
    descend(view, left, |phrase| {
        under_left.insert(phrase.node);
        (under_left.len() < MOST_VISITS).then_some(true)
    });
    let mut common = FxHashSet::default();
    descend(view, right, |phrase| {
        let is_common = under_left.contains(&phrase.node);
        if is_common {
            common.insert(phrase.node);
        }
        Some(!is_common)
    });
    // A row stands for the node at the end of its chain of injections.
    let ends: Vec<_> = common
        .iter()
        .filter_map(|&node| view.resolve(Pending::Phrase(node.into())).node())
        .collect();
    common.extend(ends);
    common
}
