//! Spells one row of the Forest pane.

use ratatui::style::Style;
use sglr_engine::{Child, Event, NodeId, Role, Rule};
use unicode_width::UnicodeWidthStr;

use super::content::{Content, Derived, Form, Pending, View};
use super::rows::{ForestRow, Occurrence};
use super::walks;
use crate::debugger::panes::list::Row;
use crate::terminal::english::counted;
use crate::terminal::theme::{ACCENT, AMBIGUOUS, BAD, CHANGED, FAINT, PLAIN, STRONG, TEXT};
use crate::terminal::width::fit;

/// From this width on, a row has room for the place of its production.
const WIDE: usize = 60;
const MOST_COUNTED: usize = 100;
/// What a row keeps free for the node's text.
const TEXT_ROOM: usize = 12;

pub struct Label<'a> {
    pub view: View<'a>,
    pub row: &'a ForestRow,
    pub width: usize,
}

impl Label<'_> {
    pub fn spell(&self, indent: usize) -> Row {
        let session = self.view.session;
        let marker = match self.row.fold {
            Some(fold) if fold.is_open => "▾ ",
            Some(_) => "▸ ",
            None => "  ",
        };
        let row = Row::default().add("│ ".repeat(indent), FAINT).add(marker, PLAIN);
        let row = self.with_hidden_ambiguities(row);
        match self.row.content {
            Content::Chars(ref span) => {
                let text = session.spelling.abridged(session.input(), span.clone(), self.width);
                row.add(format!("'{text}'"), TEXT)
            }
            Content::EarlierPieces(offset) => {
                row.add(format!("⋯ more pieces before {}", session.offset_text(offset)), FAINT)
            }
            Content::Reading { of, number, is_filtered } => {
                self.reading(row, of, number, is_filtered)
            }
            Content::Node { node, ref injections, .. } => match self.row.content.derived() {
                _ if self.view.form == Form::Abstract && self.view.is_text(&self.row.content) => {
                    self.with_text(row, node, "", TEXT)
                }
                Some(of) if self.view.form == Form::Abstract => self.term(row, of),
                Some(of) => self.node(row, injections, of),
                None => self.ambiguity(row, node),
            },
        }
    }

    /// It stands in front, where a narrow pane does not cut it off.
    fn with_hidden_ambiguities(&self, row: Row) -> Row {
        if !self.row.is_folded() {
            return row;
        }
        match walks::ambiguities_under(self.view, &self.row.content, MOST_COUNTED) {
            0 => row,
            MOST_COUNTED => row.add(format!("({}+ amb) ", MOST_COUNTED - 1), AMBIGUOUS),
            count => row.add(format!("({count} amb) "), AMBIGUOUS),
        }
    }

    fn is_new(&self, of: Derived) -> bool {
        let event = self.view.session.parser().event();
        self.view.is_stepped()
            && matches!(event, Some(Event::Reduce(step)) if step.derivation == of.derivation)
    }

    /// Adds the node's text in the room that is left, and then the mark of a shared node or a
    /// cycle.
    fn with_text(&self, row: Row, node: NodeId, gap: &str, style: Style) -> Row {
        let session = self.view.session;
        let (mark, mark_style) = match self.row.occurrence {
            Occurrence::Only => ("", PLAIN),
            Occurrence::Shared => (" shared", ACCENT),
            Occurrence::Cycle => (" ↺ cycle", AMBIGUOUS),
        };
        let span = self.view.forest.span(node);
        let room = self.width.saturating_sub(row.width() + mark.width() + 3).clamp(3, 36);
        let row = if span.is_empty() {
            row.add(format!("{gap}ε"), FAINT)
        } else {
            row.add(
                format!("{gap}\"{}\"", session.spelling.condensed(session.input(), span, room)),
                style,
            )
        };
        if mark.is_empty() { row } else { row.add(mark, mark_style) }
    }

    fn with_place(&self, row: Row, of: Derived) -> Row {
        let production = self.view.production(of.derivation);
        let place = self.view.session.spelling.place(production.span());
        let has_room = self.width >= WIDE && row.width() + place.width() < self.width;
        if has_room && production.rule() == Rule::Written { row.place(place) } else { row }
    }

    fn name(&self, of: Derived) -> String {
        let production = self.view.forest.production(of.derivation);
        self.view.session.spelling.constructed(self.view.forest.grammar(), production)
    }

    fn constructor(&self, of: Derived) -> Option<String> {
        Some(self.view.session.spelling.text(self.view.production(of.derivation).constructor()?))
    }

    /// The names of a chain of injections: in full if they fit, else only its constructors.
    fn chain(&self, injections: &[Derived], of: Derived, room: usize) -> (String, String) {
        let is_literal = self.view.role(of.node) == Role::Literal;
        let room = room.saturating_sub(if is_literal { 0 } else { TEXT_ROOM });
        let fits = |outer: &str, last: &str| outer.width() + last.width() <= room;
        let outer: String = injections.iter().map(|&one| self.name(one) + " › ").collect();
        if fits(&outer, &self.name(of)) {
            return (outer, self.name(of));
        }
        let mut names: Vec<_> =
            injections.iter().filter_map(|&one| self.constructor(one)).collect();
        match self.constructor(of) {
            Some(constructor) => names.push(constructor),
            None if names.is_empty() || is_literal => names.push(self.name(of)),
            None => {}
        }
        let last = names.pop().unwrap_or_default();
        let mut outer: String = names.iter().map(|name| format!("{name} › ")).collect();
        if let [first, _, ..] = &names[..]
            && !fits(&outer, &last)
        {
            outer = format!("{first} › … › ");
        }
        (outer, last)
    }

    fn node(&self, row: Row, injections: &[Derived], of: Derived) -> Row {
        let forest = self.view.forest;
        let is_new = injections.iter().chain([&of]).any(|&one| self.is_new(one));
        let style = |usual| if is_new { CHANGED } else { usual };
        let (outer, name) = self.chain(injections, of, self.width.saturating_sub(row.width()));
        let row = row.add(outer, style(PLAIN));
        if self.view.role(of.node) == Role::Literal {
            return row.add(name, style(TEXT));
        }
        let row = if forest.is_rejected(of.node) {
            row.add(name + " ✗ rejected", BAD)
        } else if forest.grammar().is_layout(forest.symbol(of.node)) {
            row.add(name, style(FAINT))
        } else {
            row.add(name, style(PLAIN))
        };
        self.with_place(
            self.with_text(row, of.node, " ", TEXT),
            principal(self.view, injections, of),
        )
    }

    /// A row of the abstract tree, spelled as `sglrdb parse` spells it.
    fn term(&self, row: Row, of: Derived) -> Row {
        let session = self.view.session;
        let row = row.add(term_name(self.view, of), if self.is_new(of) { CHANGED } else { PLAIN });
        let row = match self.view.inline_text(&self.row.content) {
            Some(span) => {
                row.add(format!(" {}", session.spelling.excerpt(session.input(), span, 36)), TEXT)
            }
            None if self.row.is_folded() || self.row.occurrence != Occurrence::Only => {
                self.with_text(row, of.node, "  ", FAINT)
            }
            None => row,
        };
        self.with_place(row, of)
    }

    fn ambiguity(&self, row: Row, node: NodeId) -> Row {
        let Content::Node { derivations, .. } = &self.row.content else { return row };
        let left = derivations.iter().filter(|&&one| !self.view.is_filtered(one)).count();
        let readings = format!(" · {} readings", derivations.len());
        let (word, count, style) = match left {
            _ if self.view.forest.is_rejected(node) => ("✗ rejected", String::new(), BAD),
            _ if left == derivations.len() => ("amb", readings, AMBIGUOUS),
            2.. => ("amb", format!("{readings}, {left} left"), AMBIGUOUS),
            _ => ("amb", format!("{readings}, {left} left"), PLAIN),
        };
        let room = self.width.saturating_sub(row.width() + word.width() + count.width()).max(4);
        let symbol = self
            .view
            .session
            .spelling
            .symbol(self.view.forest.grammar(), self.view.forest.symbol(node));
        self.with_text(
            row.add(format!("{word} {}{count}", fit(&symbol, room)), style),
            node,
            " ",
            TEXT,
        )
    }

    fn reading(&self, row: Row, of: Derived, number: usize, is_filtered: bool) -> Row {
        let production = self.view.production(of.derivation);
        let mut row = row.add(format!("{number} "), if self.is_new(of) { CHANGED } else { STRONG });
        if let Some(constructor) = self.first_constructor(of) {
            row = row.add(constructor + " ", PLAIN);
        }
        let mut style = if production.is_reject() { BAD } else { PLAIN };
        if is_filtered {
            row = row.add("✗ filtered ", BAD);
            style = FAINT.crossed_out();
        }
        let start = row.parts();
        if !production.symbols().is_empty() {
            row = self.bracketed(row, of);
            row = if is_filtered { row.struck_out_from(start) } else { row }.add("  ", PLAIN);
        }
        let id = self.view.forest.production(of.derivation);
        let text = self.view.session.spelling.production(self.view.forest.grammar(), id);
        self.with_place(row.add(text, style), of)
    }

    /// A reading that is an injection is known by the constructor under it.
    fn first_constructor(&self, of: Derived) -> Option<String> {
        self.constructor(of).or_else(|| {
            let view = View { form: Form::Abstract, ..self.view };
            self.constructor(view.content(of.node, vec![of.derivation]).derived()?)
        })
    }

    /// The reading's text with brackets around its children, which is where readings differ.
    fn bracketed(&self, mut row: Row, of: Derived) -> Row {
        let session = self.view.session;
        let most = (self.width / 4).max(5);
        for child in self.view.forest.children(of.node, of.derivation) {
            let (span, is_bracketed) = match child {
                Child::Char(at) => (at..at + 1, false),
                Child::Phrase(phrase) => (
                    self.view.forest.span(phrase.node),
                    matches!(self.view.role(phrase.node), Role::Phrase | Role::Token),
                ),
            };
            let text = session.spelling.condensed(session.input(), span, most);
            row = if is_bracketed {
                row.add("[", AMBIGUOUS).add(text, TEXT).add("]", AMBIGUOUS)
            } else {
                row.add(text, TEXT)
            };
        }
        row
    }
}

/// The link of a chain of injections that stands for its row: the first with a constructor, else
/// the last that the author wrote.
pub fn principal(view: View, injections: &[Derived], last: Derived) -> Derived {
    let chain = || injections.iter().copied().chain([last]);
    let named = chain().find(|one| view.production(one.derivation).constructor().is_some());
    let written = chain().rfind(|one| view.production(one.derivation).rule() == Rule::Written);
    named.or(written).unwrap_or(last)
}

/// What the abstract tree calls a derivation.
pub fn term_name(view: View, of: Derived) -> String {
    let spelling = view.session.spelling;
    let production = view.production(of.derivation);
    match (production.constructor(), production.rule()) {
        (Some(constructor), _) => spelling.text(constructor),
        (_, Rule::Optional) if production.symbols().is_empty() => "None".to_owned(),
        (_, Rule::Optional) => "Some".to_owned(),
        (_, Rule::Star | Rule::ListFirst | Rule::ListNext) => list_name(view, of),
        _ => spelling.production(view.forest.grammar(), view.forest.production(of.derivation)),
    }
}

fn list_name(view: View, list: Derived) -> String {
    let rule = |of: Derived| view.production(of.derivation).rule();
    let mut elements = 0;
    let mut front = list;
    for shorter in std::iter::successors(Some(list), |&of| view.shorter_list(of)) {
        elements += usize::from(rule(shorter) != Rule::Star);
        front = shorter;
    }
    let first = view.forest.children(front.node, front.derivation).next();
    match first {
        Some(Child::Phrase(rest))
            if rule(front) != Rule::ListFirst
                && view.resolve(Pending::Phrase(rest)).is_ambiguity() =>
        {
            format!("[one of these lists, then {}]", counted(elements, "element"))
        }
        _ => format!("[{}]", counted(elements, "element")),
    }
}
