//! The Profile pane: active stacks along the input, and what does the most work that dies.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::text::Line;
use sglr_engine::{Input, ProductionId, Profile, Work};

use super::{Motion, Pane, Response};
use crate::debugger::panes::list::{ListState, Row};
use crate::debugger::session::Session;
use crate::debugger::session::analyses::Pending;
use crate::debugger::session::breakpoints::Breakpoint;
use crate::debugger::session::selection::Selection;
use crate::debugger::session::travel::Goal;
use crate::explain::hot_spots::{self, Place};
use crate::terminal::english::counted;
use crate::terminal::spelling::line_column;
use crate::terminal::theme::{ACCENT, ACTING, BAD, FAINT, PLAIN, TEXT};
use crate::terminal::width::wrap;

const MOST_LISTED: usize = 8;

enum Entry {
    Heading(&'static str),
    Place(Place),
    Production(ProductionId, Work),
}

#[derive(Default)]
pub struct ProfilePane {
    /// Where the sparkline was drawn, and the position that each of its cells stands for.
    chart: Rect,
    peaks: Vec<usize>,
    summary: String,
    entries: Vec<Entry>,
    list: ListState,
}

fn profile(session: &Session) -> Option<&Profile> {
    session.analyses.profile.get()?.as_ref()
}

/// What to say while there is no profile.
fn progress(session: &Session) -> String {
    match &session.analyses.profile {
        Pending::Running(task) => {
            let (done, all) = task.budget.progress();
            format!("Measuring, at {}% of the input.", done * 100 / all.max(1))
        }
        other => session.spelling.text(other.crash().unwrap_or_default()),
    }
}

fn entries(profile: &Profile, input: &Input) -> Vec<Entry> {
    let mut entries = vec![Entry::Heading(" wasted  at")];
    entries.extend(hot_spots::places(profile, input, MOST_LISTED).into_iter().map(Entry::Place));
    entries.push(Entry::Heading(" wasted  by"));
    let wasteful = profile.productions.iter().filter(|(_, work)| work.wasted > 0);
    entries.extend(wasteful.take(MOST_LISTED).map(|&(id, work)| Entry::Production(id, work)));
    entries
}

impl ProfilePane {
    /// The cell that holds the parser's position.
    fn cell(&self, session: &Session) -> usize {
        let length = profile(session).map_or(1, |profile| profile.stacks.len());
        let cells = self.peaks.len();
        let cell = ((session.parser().position() + 1) * cells).saturating_sub(1) / length;
        cell.min(cells.saturating_sub(1))
    }

    fn go_to_cell(&self, cell: usize) -> Response {
        match self.peaks.get(cell) {
            Some(&position) => Response::Go(Goal::Position(position)),
            None => Response::Nothing,
        }
    }

    /// The sparkline, the pointer under it, and the summary.
    fn chart_lines(&self, session: &Session, profile: &Profile) -> Vec<Line<'static>> {
        let bars = hot_spots::sparkline(profile, &self.peaks, self.chart.height.into());
        let mut lines: Vec<_> = bars.into_iter().map(|row| Line::styled(row, ACCENT)).collect();
        lines.push(Line::styled(format!("{}▲", " ".repeat(self.cell(session))), ACTING));
        lines.extend(wrap(&self.summary, self.chart.width.into()).into_iter().map(Line::raw));
        lines
    }

    fn entry(&self) -> Option<&Entry> {
        self.entries.get(self.list.cursor?)
    }

    fn selected(&self, session: &Session) -> Response {
        Response::Select(match self.entry() {
            Some(Entry::Place(place)) => Selection {
                span: Some(place.span.clone()),
                description: "Enter goes there.".to_owned(),
                ..Selection::default()
            },
            Some(&Entry::Production(id, work)) => Selection {
                source: Some(session.grammar().production(id).span().clone()),
                description: format!(
                    "{} of its {} are wasted. b sets a breakpoint on it.",
                    work.wasted,
                    counted(work.done as usize, "reduction")
                ),
                ..Selection::default()
            },
            _ => Selection::default(),
        })
    }
}

impl Pane for ProfilePane {
    fn draw(&mut self, session: &Session, area: Rect, buffer: &mut Buffer) {
        let Some(profile) = profile(session) else {
            buffer.set_stringn(area.x, area.y, progress(session), area.width.into(), ACCENT);
            return;
        };
        let grammar = session.grammar();
        let spelling = session.spelling;
        if self.entries.is_empty() {
            self.summary = hot_spots::summary(profile, session.input());
            self.entries = entries(profile, session.input());
        }
        if self.chart.width != area.width {
            self.peaks = hot_spots::peaks(profile, area.width.into());
        }
        self.chart = Rect { height: (area.height / 6).max(1), ..area };
        let lines = self.chart_lines(session, profile);
        for (line, row) in lines.iter().zip(area.rows()) {
            buffer.set_line(row.x, row.y, line, row.width);
        }
        let below = Rect {
            y: area.y + lines.len() as u16,
            height: area.height.saturating_sub(lines.len() as u16),
            ..area
        };
        self.list.draw(below, buffer, self.entries.len(), |index| {
            let count = |wasted: u64| Row::default().add(format!("{wasted:>7}  "), BAD);
            let row = match &self.entries[index] {
                Entry::Heading(text) => Row::default().add(*text, FAINT),
                Entry::Place(place) => count(place.wasted)
                    .add(format!("{:<8}", line_column(session.input(), place.peak)), PLAIN)
                    .add(spelling.text(session.input().text(place.span.clone()).trim()), TEXT),
                &Entry::Production(id, work) => count(work.wasted)
                    .add(spelling.production(grammar, id), PLAIN)
                    .place(spelling.place(grammar.production(id).span())),
            };
            row.fitted(area.width)
        });
    }

    fn legend(&self) -> Option<Line<'static>> {
        Some(super::key_legend(&[("← →", "jump along the input"), ("↑ ↓", "choose")]))
    }

    fn navigate(&mut self, session: &Session, motion: Motion) -> Response {
        match motion {
            Motion::Left => self.go_to_cell(self.cell(session).saturating_sub(1)),
            Motion::Right => self.go_to_cell(self.cell(session) + 1),
            _ => {
                self.list.apply(motion, 1);
                self.selected(session)
            }
        }
    }

    fn activate(&mut self, _session: &Session) -> Response {
        if let Some(Entry::Place(place)) = self.entry() {
            Response::Visit(Goal::Position(place.peak))
        } else {
            Response::Nothing
        }
    }

    fn breakpoint(&self, session: &Session) -> Option<Breakpoint> {
        if let Entry::Production(id, _) = self.entry()? {
            Some(Breakpoint::of_production(session.grammar(), *id))
        } else {
            None
        }
    }

    fn click(&mut self, session: &Session, position: Position) -> Response {
        match self.list.row_at(position.y) {
            None if self.chart.contains(position) => {
                self.go_to_cell(usize::from(position.x - self.chart.x))
            }
            None => Response::Nothing,
            Some(_) if self.list.click(position.y) => self.activate(session),
            Some(_) => self.selected(session),
        }
    }

    fn scroll(&mut self, down: isize, _right: isize) {
        self.list.scroll(down);
    }

    /// The profile is the same at every step.
    fn drop_cursor(&mut self) {}
}
