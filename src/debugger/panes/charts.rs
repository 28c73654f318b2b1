//! The Earley and Top-down panes: what those parsers have at the position where SGLR stands.

use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use sglr_engine::{Algorithm, CallEvent, Chart, Deduction, Outcome};
use unicode_width::UnicodeWidthStr;

use super::list::{ListState, Row};
use super::search::{Hit, Pattern};
use super::{Motion, Pane, Response};
use crate::debugger::session::Session;
use crate::debugger::session::selection::Selection;
use crate::explain::charts::{self, ChartLine, Kind};
use crate::terminal::english::counted;
use crate::terminal::theme::{ACCENT, ACTING, BAD, FAINT, PLAIN, TEXT};

/// Deeper calls are not indented any further.
const DEEPEST_INDENT: usize = 12;
/// With many operators, priorities forbid dozens of deductions from one item.
const MOST_FORBIDDEN: usize = 3;

enum Entry {
    /// By its index in `ChartPane::lines`.
    Line(usize),
    /// This many more deductions are forbidden.
    Folded(usize),
}

/// How the rows in sight line up.
#[derive(Clone, Copy)]
struct Columns {
    width: usize,
    start_width: usize,
    least_depth: usize,
}

pub struct ChartPane {
    algorithm: Algorithm,
    lines: Vec<ChartLine>,
    entries: Vec<Entry>,
    is_unfolded: bool,
    /// The position of `lines`, and whether they have layout and literals too.
    shown: Option<(usize, bool)>,
    list: ListState,
}

pub struct ChartPanes {
    pub earley: ChartPane,
    pub top_down: ChartPane,
}

impl Default for ChartPanes {
    fn default() -> Self {
        let pane = |algorithm| ChartPane {
            algorithm,
            lines: Vec::new(),
            entries: Vec::new(),
            is_unfolded: false,
            shown: None,
            list: ListState::default(),
        };
        Self { earley: pane(Algorithm::Earley), top_down: pane(Algorithm::Gll) }
    }
}

impl ChartPane {
    /// The finished parse, or what to say in its place.
    fn chart<'a>(&self, session: &'a Session) -> Result<&'a Chart, &'a str> {
        let analyses = &session.analyses;
        let (chart, crash) = if self.algorithm == Algorithm::Earley {
            (analyses.earley().map(|parser| parser.chart()), analyses.earley.crash())
        } else {
            (analyses.top_down().map(|parser| parser.chart()), analyses.top_down.crash())
        };
        chart.ok_or(crash.unwrap_or("Parsing…"))
    }

    fn lines_at(&self, session: &Session, position: usize) -> Option<Vec<ChartLine>> {
        let mut lines = if self.algorithm == Algorithm::Earley {
            charts::earley_lines(session.analyses.earley()?, position)
        } else {
            charts::top_down_lines(session.analyses.top_down()?, position)
        };
        lines.retain(|line| session.all_steps || line.is_own(session.grammar()));
        Some(lines)
    }

    fn catch_up(&mut self, session: &Session, height: u16) {
        let position = session.parser().position();
        let wanted = Some((position, session.all_steps));
        if self.shown != wanted
            && let Some(lines) = self.lines_at(session, position)
        {
            self.list.reset();
            // The innermost calls come last, and matter most.
            let open = lines.iter().filter(|line| matches!(line.kind, Kind::Open { .. })).count();
            if open > 0 {
                self.list.reveal(open - 1..lines.len(), height);
            }
            self.lines = lines;
            self.shown = wanted;
            self.set_unfolded(false);
        }
    }

    fn set_unfolded(&mut self, is_unfolded: bool) {
        self.is_unfolded = is_unfolded;
        self.entries.clear();
        let is_forbidden = |line: &ChartLine| matches!(line.kind, Kind::Forbidden { .. });
        let mut first = 0;
        for run in self.lines.chunk_by(|one, next| is_forbidden(one) && is_forbidden(next)) {
            let is_folded = !is_unfolded && run.len() > MOST_FORBIDDEN;
            let shown = if is_folded { 1 } else { run.len() };
            self.entries.extend((first..first + shown).map(Entry::Line));
            if is_folded {
                self.entries.push(Entry::Folded(run.len() - shown));
            }
            first += run.len();
        }
    }

    /// The index of the line at the cursor; for a folded row, of the first line that it hides.
    fn line_at_cursor(&self) -> Option<usize> {
        let row = self.list.cursor?;
        match (self.entries.get(row)?, self.entries.get(row.saturating_sub(1))?) {
            (&Entry::Line(index), _) => Some(index),
            (Entry::Folded(_), &Entry::Line(above)) => Some(above + 1),
            (Entry::Folded(_), Entry::Folded(_)) => None,
        }
    }

    fn unfold_at(&mut self, session: &Session, line: usize) -> Response {
        self.set_unfolded(true);
        self.list.select(line);
        self.selected(session)
    }

    fn columns(&self, session: &Session, visible: Range<usize>, width: u16) -> Columns {
        let mut start_width = 3;
        let mut least_depth = usize::MAX;
        for entry in &self.entries[visible] {
            let &Entry::Line(index) = entry else { continue };
            let line = &self.lines[index];
            start_width = start_width.max(session.offset_text(line.start).len());
            if let Kind::Open { depth, .. } = line.kind {
                least_depth = least_depth.min(depth);
            }
        }
        Columns { width: width.into(), start_width, least_depth }
    }

    fn row(&self, session: &Session, entry: &Entry, columns: Columns) -> Row {
        let Columns { width, start_width, least_depth } = columns;
        let line = match *entry {
            Entry::Line(index) => &self.lines[index],
            Entry::Folded(count) => {
                let row = Row::default().add(format!("{:start_width$} ✗ ", ""), BAD);
                return row.add(format!("and {count} more; Enter unfolds them"), FAINT);
            }
        };
        let grammar = session.grammar();
        let spelling = session.spelling;
        let place = line.by().map(|by| spelling.place(grammar.declaration(by).span()));
        let place = place.unwrap_or_default();
        let start = format!("{:>start_width$} ", session.offset_text(line.start));
        let start = Row::default().add(start, FAINT);
        let row = match line.kind {
            Kind::Deduced(rule) => start.add(format!("{:<11}", rule.name()), ACCENT),
            Kind::Stopped(rule, _) | Kind::Forbidden { rule, .. } => {
                start.add(format!("✗ {:<9}", rule.name()), BAD)
            }
            Kind::Call(CallEvent::EnterFilter(_)) => start.add("✗ enter ", BAD),
            Kind::Call(_) => start.add("✗ completion ", BAD),
            Kind::Open { depth, .. } => {
                start.add(" ".repeat(depth.saturating_sub(least_depth).min(DEEPEST_INDENT)), PLAIN)
            }
        };
        let (before, after) = spelling.item_halves(grammar, line.item);
        let item_width = before.width() + 1 + after.width();
        let with_item = |row: Row| row.add(before, PLAIN).add("•", ACTING).add(after, PLAIN);
        let row = match &line.kind {
            Kind::Forbidden { child, rule, .. } => {
                let child = spelling.production(grammar, *child);
                let word = if *rule == Deduction::Predict { "  for " } else { "  into " };
                let needed = row.width() + child.width() + word.len() + item_width + place.width();
                // Where room is short, the half that repeats the item above is left out.
                match rule {
                    _ if needed < width => with_item(row.add(child, PLAIN).add(word, FAINT)),
                    Deduction::Predict => row.add(child, PLAIN),
                    _ => with_item(row.add(word.trim_start(), FAINT)),
                }
            }
            Kind::Open { arguments, .. } if !arguments.is_empty() => {
                with_item(row).add(format!("  ({})", spelling.text(arguments)), TEXT)
            }
            _ => with_item(row),
        };
        row.place(place)
    }

    fn selected(&self, session: &Session) -> Response {
        let Some(index) = self.line_at_cursor() else { return Response::Nothing };
        let line = &self.lines[index];
        let grammar = session.grammar();
        let source = match line.by() {
            Some(by) => grammar.declaration(by).span(),
            None => grammar.production(line.item.production).span(),
        };
        let end = self.shown.map_or(line.start, |(position, _)| position);
        Response::Select(Selection {
            span: Some(line.start..end),
            source: Some(source.clone()),
            description: line.sentence(grammar, session.input(), session.spelling),
            ..Selection::default()
        })
    }
}

/// What to say if there are no lines.
fn absence(session: &Session, chart: &Chart) -> String {
    let last = session.offset_text(chart.position());
    match chart.outcome() {
        _ if chart.position() > session.parser().position() => {
            "Only layout or a literal is under way. d shows those too.".to_owned()
        }
        Some(Outcome::Accepted(_)) => "It accepts the input.".to_owned(),
        Some(Outcome::TooLarge(_)) => format!("It passes the limit on memory at {last}."),
        _ => format!("It fails at {last}."),
    }
}

impl Pane for ChartPane {
    fn draw(&mut self, session: &Session, area: Rect, buffer: &mut Buffer) {
        self.catch_up(session, area.height);
        if self.lines.is_empty() {
            let text = self.chart(session).map_or_else(str::to_owned, |one| absence(session, one));
            let text = session.spelling.prose(&text);
            buffer.set_stringn(area.x, area.y, text, area.width.into(), FAINT);
            return;
        }
        let mut list = std::mem::take(&mut self.list);
        let columns = self.columns(session, list.visible(area, self.entries.len()), area.width);
        list.draw(area, buffer, self.entries.len(), |index| {
            self.row(session, &self.entries[index], columns).fitted(area.width)
        });
        self.list = list;
    }

    fn detail(&self, session: &Session) -> Option<String> {
        self.chart(session).ok()?;
        let stopped = self.lines.iter().filter(|line| line.by().is_some()).count();
        let live = self.lines.len() - stopped;
        let live = match self.algorithm {
            Algorithm::Earley => counted(live, "item"),
            _ => format!("{live} open"),
        };
        Some(if stopped == 0 { live } else { format!("{live}, {stopped} stopped") })
    }

    fn navigate(&mut self, session: &Session, motion: Motion) -> Response {
        self.list.apply(motion, self.list.top());
        self.selected(session)
    }

    fn activate(&mut self, session: &Session) -> Response {
        if !self.is_unfolded {
            let Some(line) = self.line_at_cursor() else {
                self.set_unfolded(true);
                return Response::Nothing;
            };
            return self.unfold_at(session, line);
        }
        let line = self.line_at_cursor().unwrap_or(0);
        self.set_unfolded(false);
        let is_not_after = |entry: &Entry| matches!(*entry, Entry::Line(index) if index <= line);
        if let Some(row) = self.entries.iter().rposition(is_not_after) {
            self.list.select(row);
        }
        self.selected(session)
    }

    fn click(&mut self, session: &Session, position: Position) -> Response {
        if self.list.click(position.y) { self.activate(session) } else { self.selected(session) }
    }

    fn hits(&self, session: &Session, pattern: &Pattern) -> Vec<Hit> {
        let grammar = session.grammar();
        let has_pattern = |line: &ChartLine| {
            pattern.is_in(&session.spelling.item(grammar, line.item))
                || matches!(line.kind, Kind::Forbidden { child, .. }
                    if pattern.is_in(&session.spelling.production(grammar, child)))
        };
        let indexes = 0..self.lines.len();
        indexes.filter(|&index| has_pattern(&self.lines[index])).map(Hit::Row).collect()
    }

    fn place(&self, _session: &Session) -> Option<Hit> {
        self.line_at_cursor().map(Hit::Row)
    }

    fn show_hit(&mut self, session: &Session, hit: Hit) -> Response {
        let Hit::Row(line) = hit else { return Response::Nothing };
        self.unfold_at(session, line)
    }

    fn scroll(&mut self, down: isize, _right: isize) {
        self.list.scroll(down);
    }

    fn drop_cursor(&mut self) {
        self.list.cursor = None;
    }
}
