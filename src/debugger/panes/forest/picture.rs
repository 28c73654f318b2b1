//! The rows of the Forest pane as a picture. A shared node is drawn once.

use rustc_hash::FxHashMap;
use sglr_engine::{DerivationId, NodeId, Role};

use super::ForestPane;
use super::content::{Content, Derived, Form, View};
use super::label::term_name;
use super::pieces::Piece;
use super::rows::{Defaults, ForestRow, Occurrence, Rows};
use crate::debugger::session::Session;
use crate::pictures::{Edge, Look, Node, Picture};

const MOST_CHARACTERS: usize = 24;

impl ForestPane {
    /// The selected node and what lies under it, or without a selection all pieces.
    pub fn picture(&self, session: &Session) -> Picture {
        let form = if self.form == Form::Abstract { Form::Abstract } else { Form::Unabridged };
        let view = View { form, ..self.view(session) };
        let selected = self.cursor_row().map(|row| match &row.content {
            Content::Node { injections, .. } if !injections.is_empty() => {
                view.content(injections[0].node, vec![injections[0].derivation])
            }
            content => content.clone(),
        });
        let pieces = match &selected {
            Some(content) => vec![Piece { content: content.clone(), link: None }],
            None => view.pieces(),
        };
        let mut defaults = Defaults {
            opens_readings: true,
            opens_within_readings: true,
            ..self.defaults(view, pieces.first().map(|piece| &piece.content))
        };
        if let Some(content) = &selected {
            defaults.near = view.span(content);
            defaults.prominent_depth = 2;
        }
        picture(view, &Rows::build(view, pieces, &self.folds, &defaults).all)
    }
}

fn picture(view: View, rows: &[ForestRow]) -> Picture {
    let mut picture = Picture::default();
    let is_ambiguous = rows.iter().any(|row| matches!(row.content, Content::Reading { .. }));
    let mut drawn: FxHashMap<(NodeId, &[DerivationId]), usize> = FxHashMap::default();
    // For each level above a row: its node, unless that has its children already.
    let mut ancestors: Vec<Option<usize>> = Vec::new();
    let mut cycles = Vec::new();
    let mut has_children = Vec::new();
    for row in rows {
        ancestors.truncate(row.depth);
        if ancestors.last() == Some(&None) {
            ancestors.push(None);
            continue;
        }
        let fresh = picture.nodes.len();
        let index = if let Content::Node { node, derivations, .. } = &row.content {
            *drawn.entry((*node, derivations)).or_insert(fresh)
        } else {
            fresh
        };
        let is_open = row.is_open();
        if index == fresh {
            picture.nodes.push(node(view, row, is_ambiguous));
            has_children.push(false);
        } else if is_open && !has_children[index] {
            picture.nodes[index] = node(view, row, is_ambiguous);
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

fn node(view: View, row: &ForestRow, is_ambiguous: bool) -> Node {
    let spelling = view.session.spelling;
    let input = view.session.input();
    let span = view.span(&row.content);
    let (name, look) = name_and_look(view, row);
    let mut lines = vec![name];
    // Among readings, only their texts tell the phrases apart.
    let is_among_readings =
        is_ambiguous && look == Look::Plain && matches!(row.content, Content::Node { .. });
    let is_leaf_token = view.form != Form::Abstract
        && row.fold.is_none()
        && row.content.node().is_some_and(|node| view.role(node) == Role::Token);
    if view.form == Form::Abstract
        && let Some(text) = view.inline_text(&row.content)
    {
        lines.push(spelling.excerpt(input, text, MOST_CHARACTERS));
    } else if row.is_folded() || is_among_readings || is_leaf_token {
        lines.push(format!("\"{}\"", spelling.condensed(input, span.clone(), MOST_CHARACTERS)));
    }
    Node { lines, look, offset: Some(span.start), ..Node::default() }
}

fn name_and_look(view: View, row: &ForestRow) -> (String, Look) {
    let spelling = view.session.spelling;
    let input = view.session.input();
    let grammar = view.forest.grammar();
    let span = view.span(&row.content);
    let symbol = |node| spelling.symbol(grammar, view.forest.symbol(node));
    let name = |of: Derived| match view.form {
        Form::Abstract => term_name(view, of),
        _ => spelling.constructed(grammar, view.forest.production(of.derivation)),
    };
    match row.content {
        Content::Chars(_) => {
            (format!("'{}'", spelling.abridged(input, span, MOST_CHARACTERS)), Look::Text)
        }
        Content::EarlierPieces(_) => ("…".to_owned(), Look::Folded),
        Content::Reading { of, is_filtered, .. } => {
            let is_out = is_filtered || view.production(of.derivation).is_reject();
            (name(of), if is_out { Look::Rejected } else { Look::Plain })
        }
        Content::Node { node, .. } if view.forest.is_rejected(node) => {
            (symbol(node) + " ✗", Look::Rejected)
        }
        ref content if view.form == Form::Abstract && view.is_text(content) => {
            (spelling.excerpt(input, span, MOST_CHARACTERS), Look::Text)
        }
        Content::Node { node, ref derivations, .. } => match row.content.derived() {
            Some(of) if matches!(view.role(node), Role::Literal | Role::Token) => {
                (name(of), Look::Text)
            }
            Some(of) => (name(of), if row.is_folded() { Look::Folded } else { Look::Plain }),
            None => (format!("amb {} ×{}", symbol(node), derivations.len()), Look::Ambiguous),
        },
    }
}
