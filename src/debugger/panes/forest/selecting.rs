//! Describes a selected row: its node, its characters and its line of the grammar.

use sglr_engine::{Rule, Span};

use super::content::{Content, Derived, View};
use super::label::principal;
use super::rows::Rows;
use crate::debugger::panes::selection::EXCERPT;
use crate::debugger::session::selection::Selection;

pub fn selection(view: View, rows: &Rows, index: usize) -> Selection {
    let session = view.session;
    let content = &rows.all[index].content;
    let span = view.span(content);
    let phrase = |name: String| {
        let text = session.spelling.condensed(session.input(), span.clone(), EXCERPT);
        let place = session.span_text(span.clone());
        // The name of a literal is its text.
        if name == format!("\"{text}\"") {
            return format!("The literal {name} at {place}");
        }
        format!("{name} \"{text}\" at {place}")
    };
    let symbol = |node| session.spelling.symbol(session.grammar(), view.forest.symbol(node));
    let meant = meant(view, content);
    let description = match (content, meant) {
        (&Content::Reading { of, number, is_filtered }, _) => {
            match session.removal_of(of.derivation) {
                Some(removal) if is_filtered => session.removal_sentence(removal),
                _ => format!(
                    "Reading {number} of this {}, at {}. u uses it.",
                    symbol(of.node),
                    session.span_text(span.clone())
                ),
            }
        }
        (&Content::Node { node, .. }, _) if view.forest.is_rejected(node) => {
            format!("{}, rejected.", phrase(symbol(node)))
        }
        (_, Some(of)) => {
            let name = session
                .spelling
                .constructed(session.grammar(), view.forest.production(of.derivation));
            format!("{}.", phrase(name))
        }
        (Content::Node { node, derivations, .. }, None) => {
            format!(
                "{}, with {} readings. | compares them.",
                phrase(symbol(*node)),
                derivations.len()
            )
        }
        (Content::Chars(_), _) => format!("The characters at {}.", session.span_text(span.clone())),
        (Content::EarlierPieces(_), _) => "Select a lower stack to see these pieces.".to_owned(),
    };
    Selection {
        node: meant.map(|of| of.node).or(content.node()).map(|node| view.name(node)),
        span: Some(span),
        source: source(view, rows, index).cloned(),
        description,
        ..Selection::default()
    }
}

/// The one derivation that a row stands for.
fn meant(view: View, content: &Content) -> Option<Derived> {
    match content {
        Content::Node { injections, .. } => Some(principal(view, injections, content.derived()?)),
        _ => content.derived(),
    }
}

/// A literal, a list or a character has no line of its own, so it gets that of the row above it.
fn source<'a>(view: View<'a>, rows: &Rows, index: usize) -> Option<&'a Span> {
    for row in rows.ancestry(index).map(|above| &rows.all[above]) {
        let production = match &row.content {
            Content::Node { derivations, .. } if derivations.len() > 1 => {
                let mut productions = derivations.iter().map(|&one| view.production(one));
                productions.clone().find(|one| one.is_reject()).or(productions.next())
            }
            content => meant(view, content).map(|of| view.production(of.derivation)),
        };
        match (production, row.link) {
            (Some(production), _) if matches!(production.rule(), Rule::Written | Rule::Start) => {
                return Some(production.span());
            }
            (_, Some(link)) => return view.session.source_of_link(link),
            _ => {}
        }
    }
    None
}
