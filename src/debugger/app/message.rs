//! The box at the bottom: a notice, a lesson's narration, the selection, or the step's sentence.

use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::Line;

use super::App;
use crate::debugger::panes::effects;
use crate::debugger::panes::list::Row;
use crate::debugger::session::Session;
use crate::debugger::session::selection::Selection;
use crate::terminal::theme::{ACCENT, PLAIN, STRONG};
use crate::terminal::width::{fit, wrap};

/// Longer lines are hard to read from the back of a room.
const NARRATION_WIDTH: u16 = 90;

pub fn rows_wanted(app: &App, screen: Rect) -> u16 {
    let width = usize::from(screen.width).saturating_sub(4);
    let notice = app.session.notice.as_ref().map_or(0, |notice| wrap(notice, width).len().min(9));
    (notice as u16).max(if app.teaching.lesson.is_some() { 4 } else { 2 })
}

pub fn lines(app: &App, area: Rect) -> Vec<Line<'static>> {
    let session = &app.session;
    if session.is_waiting_for_survey() {
        return wrapped("This move needs the whole input parsed first. Esc stops.", ACCENT, area);
    }
    if session.is_travelling() {
        let percent = session.parser().position() * 100 / session.input().char_count().max(1);
        return wrapped(&format!("Running, at {percent}% of the input. Esc stops."), ACCENT, area);
    }
    if let Some(notice) = &session.notice {
        return wrapped(&session.spelling.prose(notice), STRONG, area);
    }
    if session.is_asking {
        return wrapped(&session.question(), ACCENT, area);
    }
    if let Some(narration) = narration(app) {
        let area = Rect { width: area.width.min(NARRATION_WIDTH), ..area };
        return wrapped(&session.spelling.prose(narration), PLAIN, area);
    }
    match &session.selection {
        Some(Selection { declaration: Some(id), .. }) => {
            wrapped(&effects::describe(session, *id), PLAIN, area)
        }
        Some(selection) if !selection.description.is_empty() => {
            of_selection(session, selection, area)
        }
        _ => wrapped(&session.sentence(), PLAIN, area),
    }
}

/// The narration of the current stop, unless the user has stepped or selected since.
fn narration(app: &App) -> Option<&str> {
    let stop = app.current_stop()?;
    let is_own =
        |selection: &Selection| stop.marked.is_some() && selection.declaration == stop.marked;
    let is_undisturbed =
        !app.teaching.has_left_stop && app.session.selection.as_ref().is_none_or(is_own);
    is_undisturbed.then_some(&stop.narration)
}

/// Its description, and under that its line of the grammar.
fn of_selection(session: &Session, selection: &Selection, area: Rect) -> Vec<Line<'static>> {
    match &selection.source {
        Some(source) if area.height > 1 => {
            let line = Row::default()
                .add(session.spelling.place(source), ACCENT)
                .add(format!("  {}", session.spelling.source_line(source)), PLAIN);
            vec![Line::raw(fit(&selection.description, area.width.into())), line.fitted(area.width)]
        }
        _ => wrapped(&selection.description, PLAIN, area),
    }
}

fn wrapped(text: &str, style: Style, area: Rect) -> Vec<Line<'static>> {
    let mut lines = wrap(text, area.width.into());
    let overflow = lines.split_off(lines.len().min(usize::from(area.height).saturating_sub(1)));
    lines.push(overflow.join(" "));
    lines.iter().map(|line| Line::styled(fit(line, area.width.into()), style)).collect()
}
