//! Spells one row of the Forest pane.

use ratatui::style::Style;
use sglr_engine::{Child, DerivationId, Event, NodeId, Role, Rule};

use super::rows::{Content, ForestRow, Occurrence};
use crate::debugger::panes::list::Row;
use crate::debugger::session::Session;
use crate::terminal::theme::{ACCENT, AMBIGUOUS, BAD, CHANGED, FAINT, PLAIN, STRONG, TEXT};
use crate::terminal::width::fit;

/// From this width on, a row has room for the place of its production.
const WIDE: usize = 60;

pub fn row(session: &Session, row: &ForestRow, indent: usize, width: usize) -> Row {
    let marker = match row.fold {
        Some((_, true)) => "▾ ",
        Some((_, false)) => "▸ ",
        None => "  ",
    };
    let start = Row::default().add("│ ".repeat(indent), FAINT).add(marker, PLAIN);
    let labeller = Labeller { session, width };
    let (mark, mark_style) = match row.occurrence {
        Occurrence::Only => ("", PLAIN),
        Occurrence::Shared => (" shared", ACCENT),
        Occurrence::Cycle => (" ↺ cycle", AMBIGUOUS),
    };
    match row.content {
        Content::Chars(ref span) => start.add(
            format!("'{}'", session.spelling.abridged(session.input(), span.clone(), width)),
            TEXT,
        ),
        Content::EarlierPieces(offset) => {
            start.add(format!("⋯ more pieces before {}", session.offset_text(offset)), FAINT)
        }
        Content::Reading { node, derivation, number, is_filtered } => {
            labeller.reading(start, node, derivation, number, is_filtered)
        }
        Content::Node { node, ref derivations } => match derivations[..] {
            [only] => labeller.node(start, node, only, (mark, mark_style)),
            _ => labeller.ambiguity(start, node, derivations.len(), (mark, mark_style)),
        },
    }
}

struct Labeller<'a> {
    session: &'a Session,
    width: usize,
}

impl Labeller<'_> {
    fn is_new(&self, derivation: DerivationId) -> bool {
        matches!(self.session.parser().event(), Some(Event::Reduce(reduction)) if reduction.derivation == derivation)
    }

    /// Adds the node's text in the room that is left, and before the mark.
    fn with_text(&self, row: Row, node: NodeId, (mark, style): (&str, Style)) -> Row {
        let span = self.session.parser().forest().span(node);
        let room = self.width.saturating_sub(row.width() + mark.chars().count() + 3).clamp(3, 36);
        let row = match span.is_empty() {
            true => row.add(" ε", FAINT),
            false => row.add(
                format!(" {}", self.session.spelling.excerpt(self.session.input(), span, room)),
                TEXT,
            ),
        };
        if mark.is_empty() { row } else { row.add(mark, style) }
    }

    fn with_place(&self, row: Row, derivation: DerivationId) -> Row {
        let production = self
            .session
            .grammar()
            .production(self.session.parser().forest().production(derivation));
        let has_room = self.width >= WIDE && row.width() + 12 < self.width;
        if has_room && production.rule() == Rule::Written {
            row.place(self.session.spelling.place(production.span()))
        } else {
            row
        }
    }

    fn node(&self, row: Row, node: NodeId, derivation: DerivationId, mark: (&str, Style)) -> Row {
        let (forest, grammar, spelling) =
            (self.session.parser().forest(), self.session.grammar(), self.session.spelling);
        let (symbol, production) =
            (forest.symbol(node), grammar.production(forest.production(derivation)));
        let mut name = spelling.symbol(grammar, symbol);
        if grammar.role(symbol) == Role::Literal {
            return row.add(name, if self.is_new(derivation) { CHANGED } else { TEXT });
        }
        if let Some(constructor) =
            production.constructor().filter(|&constructor| constructor != name)
        {
            name = format!("{name}.{}", spelling.text(constructor));
        }
        let row = match () {
            () if forest.is_rejected(node) => row.add(name + " ✗ rejected", BAD),
            () if self.is_new(derivation) => row.add(name, CHANGED),
            () => row.add(name, if grammar.is_layout(symbol) { FAINT } else { PLAIN }),
        };
        self.with_place(self.with_text(row, node, mark), derivation)
    }

    fn ambiguity(&self, row: Row, node: NodeId, readings: usize, mark: (&str, Style)) -> Row {
        let forest = self.session.parser().forest();
        let (word, style) =
            if forest.is_rejected(node) { ("✗ rejected", BAD) } else { ("amb", AMBIGUOUS) };
        let count = if forest.is_rejected(node) {
            String::new()
        } else {
            format!(" · {readings} readings")
        };
        let room = self.width.saturating_sub(row.width() + word.len() + count.len()).max(4);
        let name =
            fit(&self.session.spelling.symbol(self.session.grammar(), forest.symbol(node)), room);
        self.with_text(row.add(format!("{word} {name}{count}"), style), node, mark)
    }

    fn reading(
        &self,
        row: Row,
        node: NodeId,
        derivation: DerivationId,
        number: usize,
        is_filtered: bool,
    ) -> Row {
        let (forest, grammar, spelling) =
            (self.session.parser().forest(), self.session.grammar(), self.session.spelling);
        let id = forest.production(derivation);
        let mut row =
            row.add(format!("{number} "), if self.is_new(derivation) { CHANGED } else { STRONG });
        if is_filtered {
            row = row.add("✗ filtered ", BAD);
        }
        let style = match () {
            () if grammar.production(id).is_reject() => BAD,
            () if is_filtered => FAINT.crossed_out(),
            () => PLAIN,
        };
        let start = row.parts();
        if !grammar.production(id).symbols().is_empty() {
            row = self.bracketed(row, node, derivation);
            row = if is_filtered { row.struck_out_from(start) } else { row }.add("  ", PLAIN);
        }
        self.with_place(row.add(spelling.production(grammar, id), style), derivation)
    }

    /// The reading's text with brackets around its children, which is where readings differ.
    fn bracketed(&self, mut row: Row, node: NodeId, derivation: DerivationId) -> Row {
        let (forest, grammar) = (self.session.parser().forest(), self.session.grammar());
        let most = (self.width / 4).max(5);
        for child in forest.children(node, derivation) {
            let (span, is_phrase) = match child {
                Child::Char(at) => (at..at + 1, false),
                Child::Phrase(phrase) => {
                    let role = grammar.role(forest.symbol(phrase.node));
                    (forest.span(phrase.node), matches!(role, Role::Phrase | Role::Token))
                }
            };
            let text = self.session.spelling.abridged(self.session.input(), span, most);
            row = if is_phrase {
                row.add("[", AMBIGUOUS).add(text, TEXT).add("]", AMBIGUOUS)
            } else {
                row.add(text, TEXT)
            };
        }
        row
    }
}
