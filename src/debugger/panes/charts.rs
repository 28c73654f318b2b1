//! The Earley and Top-down panes: what those parsers have at the position where SGLR stands.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use sglr_engine::{Algorithm, CallEvent, Chart, Deduction, Outcome};

use super::list::{ListState, Row};
use super::{Motion, Pane, Response};
use crate::debugger::session::Session;
use crate::debugger::session::selection::Selection;
use crate::explain::charts::{self, ChartLine, Kind};
use crate::terminal::english::counted;
use crate::terminal::theme::{ACCENT, ACTING, BAD, FAINT, PLAIN, TEXT};

/// Deeper calls are not indented any further.
const DEEPEST_INDENT: usize = 12;

pub struct ChartPane {
    algorithm: Algorithm,
    lines: Vec<ChartLine>,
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
        }
    }

    fn row(&self, session: &Session, line: &ChartLine, least_depth: usize) -> Row {
        let grammar = session.grammar();
        let spelling = session.spelling;
        let start = Row::default().add(format!("{:>3} ", session.offset_text(line.start)), FAINT);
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
        let with_item = |row: Row| row.add(before, PLAIN).add("•", ACTING).add(after, PLAIN);
        let row = match &line.kind {
            Kind::Forbidden { child, rule, .. } => {
                let word = if *rule == Deduction::Predict { "  for " } else { "  into " };
                with_item(row.add(spelling.production(grammar, *child), PLAIN).add(word, FAINT))
            }
            Kind::Open { arguments, .. } if !arguments.is_empty() => {
                with_item(row).add(format!("  ({})", spelling.text(arguments)), TEXT)
            }
            _ => with_item(row),
        };
        match line.by() {
            Some(by) => row.place(spelling.place(grammar.declaration(by).span())),
            None => row,
        }
    }

    fn selected(&self, session: &Session) -> Response {
        let Some(line) = self.list.cursor.and_then(|index| self.lines.get(index)) else {
            return Response::Nothing;
        };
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
        let visible = &self.lines[list.visible(area, self.lines.len())];
        let depths = visible.iter().filter_map(|line| match line.kind {
            Kind::Open { depth, .. } => Some(depth),
            _ => None,
        });
        let least_depth = depths.min().unwrap_or(0);
        list.draw(area, buffer, self.lines.len(), |index| {
            self.row(session, &self.lines[index], least_depth).fitted(area.width)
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

    fn click(&mut self, session: &Session, position: Position) -> Response {
        self.list.click(position.y);
        self.selected(session)
    }

    fn scroll(&mut self, down: isize, _right: isize) {
        self.list.scroll(down);
    }

    fn drop_cursor(&mut self) {
        self.list.cursor = None;
    }
}
