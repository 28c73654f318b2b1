//! The rows of the Forest pane as a picture. A shared node is drawn once.

use rustc_hash::FxHashMap;
use sglr_engine::{DerivationId, NodeId, Role};

use super::rows::{Content, ForestRow, Occurrence};
use crate::debugger::session::Session;
use crate::pictures::{Edge, Look, Node, Picture};

pub fn of(session: &Session, rows: &[ForestRow]) -> Picture {
    let mut picture = Picture::default();
    let is_ambiguous = rows.iter().any(|row| matches!(row.content, Content::Reading { .. }));
    let mut drawn: FxHashMap<(NodeId, &[DerivationId]), usize> = FxHashMap::default();
    // For each level above a row: its node, unless that has its children already.
    let mut ancestors: Vec<Option<usize>> = Vec::new();
    let (mut cycles, mut has_children) = (Vec::new(), Vec::new());
    for row in rows {
        ancestors.truncate(row.depth);
        if ancestors.last() == Some(&None) {
            ancestors.push(None);
            continue;
        }
        let fresh = picture.nodes.len();
        let index = if let Content::Node { node, derivations } = &row.content {
            *drawn.entry((*node, derivations)).or_insert(fresh)
        } else {
            fresh
        };
        let is_open = matches!(row.fold, Some((_, true)));
        if index == fresh {
            picture.nodes.push(node(session, row, is_ambiguous));
            has_children.push(false);
        } else if is_open && !has_children[index] {
            picture.nodes[index] = node(session, row, is_ambiguous);
        }
        if let Some(&Some(parent)) = ancestors.last() {
            let is_cycle = row.occurrence == Occurrence::Cycle && ancestors.contains(&Some(index));
            cycles.extend(is_cycle.then_some(picture.edges.len()));
            let label = if is_cycle { "cycle".to_owned() } else { String::new() };
            let look = if matches!(row.content, Content::Reading { .. }) {
                Look::Ambiguous
            } else {
                Look::Plain
            };
            picture.edges.push(Edge { from: parent, to: index, label, look, ..Edge::default() });
        }
        ancestors
            .push((is_open && !std::mem::replace(&mut has_children[index], true)).then_some(index));
    }
    picture.lay_out_forest(|edge| cycles.contains(&edge));
    picture
}

fn node(session: &Session, row: &ForestRow, is_ambiguous: bool) -> Node {
    let (forest, grammar, spelling) =
        (session.parser().forest(), session.grammar(), session.spelling);
    let name = |node, derivation| {
        let constructor = grammar.production(forest.production(derivation)).constructor();
        spelling.symbol(grammar, forest.symbol(node))
            + &constructor.map(|name| format!(".{}", spelling.text(name))).unwrap_or_default()
    };
    let is_folded = matches!(row.fold, Some((_, false)));
    let (first, node, look) = match row.content {
        Content::Chars(ref span) => (
            format!("'{}'", spelling.abridged(session.input(), span.clone(), 24)),
            None,
            Look::Text,
        ),
        Content::EarlierPieces(_) => ("…".to_owned(), None, Look::Folded),
        Content::Reading { node, derivation, is_filtered, .. } => {
            let is_out =
                is_filtered || grammar.production(forest.production(derivation)).is_reject();
            (name(node, derivation), Some(node), if is_out { Look::Rejected } else { Look::Plain })
        }
        Content::Node { node, ref derivations } => {
            match (&derivations[..], grammar.role(forest.symbol(node))) {
                _ if forest.is_rejected(node) => (
                    spelling.symbol(grammar, forest.symbol(node)) + " ✗",
                    Some(node),
                    Look::Rejected,
                ),
                (&[only], Role::Literal) => (name(node, only), None, Look::Text),
                (&[only], Role::Token) => (name(node, only), Some(node), Look::Text),
                (&[only], _) => (
                    name(node, only),
                    Some(node),
                    if is_folded { Look::Folded } else { Look::Plain },
                ),
                (all, _) => (
                    format!("amb {} ×{}", spelling.symbol(grammar, forest.symbol(node)), all.len()),
                    Some(node),
                    Look::Ambiguous,
                ),
            }
        }
    };
    // Among readings, only their texts tell the phrases apart.
    let text = node
        .filter(|_| {
            is_folded
                || is_ambiguous
                    && look == Look::Plain
                    && !matches!(row.content, Content::Reading { .. })
        })
        .map(|node| spelling.excerpt(session.input(), forest.span(node), 24));
    Node { lines: [first].into_iter().chain(text).collect(), look, ..Node::default() }
}
