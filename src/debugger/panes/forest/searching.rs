//! Searches the forest, folded parts included, for sorts, constructors and the texts of tokens.

use sglr_engine::{Notation, Phrase, Role, Rule};

use super::content::View;
use super::walks;
use crate::debugger::panes::search::{Hit, Pattern};

pub fn hits(view: View, pattern: &Pattern) -> Vec<Hit> {
    let forest = view.forest;
    let grammar = view.forest.grammar();
    let is_named: Vec<bool> = grammar
        .productions()
        .map(|(_, production)| {
            let sort = grammar.symbol_text(production.result(), Notation::Written);
            let name = format!("{sort}.{}", production.constructor().unwrap_or_default());
            production.rule() == Rule::Written && pattern.is_in(&name)
        })
        .collect();
    let is_hit = |phrase: Phrase| {
        let is_token = matches!(view.role(phrase.node), Role::Token | Role::Literal);
        forest.surviving(phrase).any(|reading| is_named[forest.production(reading).index()])
            || is_token && pattern.is_in(&view.session.input().text(forest.span(phrase.node)))
    };
    let mut hits = Vec::new();
    let mut visit = |phrase: Phrase| {
        let span = forest.span(phrase.node);
        if !span.is_empty() && is_hit(phrase) {
            hits.push(Hit::Text { start: span.start, end: span.end });
        }
        Some(true)
    };
    for piece in view.pieces() {
        if let Some(node) = piece.content.node() {
            visit(node.into());
        }
        walks::descend(view, &piece.content, &mut visit);
    }
    hits.sort();
    hits.dedup();
    hits
}
