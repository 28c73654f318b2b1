//! Draws the whole screen: header, frame, panes, message and hint bar.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::symbols::merge::MergeStrategy;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, Widget};

use super::bottom::{self, hints};
use super::header::header;
use super::layout::{Arrangement, Layout, Tiling, inside};
use super::{App, help, message};
use crate::debugger::panes::{self, PaneId, key_legend};
use crate::terminal::theme::{self, ACTING, FAINT, SELECTED, STRONG};

pub fn draw(app: &mut App, buffer: &mut Buffer) {
    app.tiling = Tiling::default();
    app.drawn.clear();
    if app.help.is_some() {
        draw_help(app, buffer);
    } else if !buffer.area.is_empty() {
        draw_debugger(app, buffer);
    }
    theme::finish(buffer, app.colour, app.session.spelling.ascii);
}

fn draw_debugger(app: &mut App, buffer: &mut Buffer) {
    app.size = buffer.area;
    app.follow();
    let arrangement = Arrangement {
        focus: app.focus,
        aside: app.aside,
        stage: app.teaching.stage.as_deref(),
        has_grammar_beside: app.has_grammar_beside_stage(),
        list: app.list,
        has_rejects: app.has_rejects(),
        is_abstract: app.panes.forest.is_abstract(),
        zoomed: app.zoomed,
        input_lines: panes::input::line_count(app.session.input()),
        message_rows: message::rows_wanted(app, buffer.area),
        moves: &app.moved_borders,
    };
    let layout = Layout::new(buffer.area, &arrangement);
    app.tiling = layout.tiling;
    buffer.set_line(0, 0, &header(app, layout.header.width), layout.header.width);
    let panes = app.tiling.panes.clone();
    for area in panes.iter().map(|&(_, area)| area).chain([layout.message]) {
        Block::bordered()
            .border_style(FAINT)
            .merge_borders(MergeStrategy::Exact)
            .render(area, buffer);
    }
    for (id, area) in panes {
        draw_pane(app, id, area, buffer);
    }
    draw_message(app, layout.message, buffer);
    let bottom = Rect { y: buffer.area.bottom() - 1, height: 1, ..buffer.area };
    if bottom.y > 0 {
        put_on_border(buffer, bottom, &bottom::line(app, bottom.width.saturating_sub(2).into()));
    }
    if let Some(prompt) = &app.prompt {
        bottom::draw_choices(prompt, app.session.spelling, buffer);
    }
}

fn draw_pane(app: &mut App, id: PaneId, area: Rect, buffer: &mut Buffer) {
    let hidden_lists = hidden_lists(app, id);
    let pane = app.panes.get(id);
    if !(inside(area).is_empty() || app.session.is_travelling() && id.is_slow_to_draw()) {
        pane.draw(&app.session, inside(area), buffer);
        app.drawn.push(id);
    }
    let style = if id == app.focus { ACTING.patch(SELECTED) } else { STRONG };
    let mut title = Line::from(Span::styled(format!(" {} ", id.name()), style));
    title.extend(pane.detail(&app.session).map(|detail| Span::raw(format!("· {detail} "))));
    let room = usize::from(area.width).saturating_sub(title.width() + 4);
    if let Some(legend) = hidden_lists.or(pane.legend())
        && legend.width() <= room
    {
        let width = legend.width() as u16;
        put_on_border(
            buffer,
            Rect { x: area.right() - width - 3, width: width + 2, ..area },
            &legend,
        );
    }
    put_on_border(buffer, area, &title);
}

/// Where the lists take turns in one band: the keys and the lengths of those that do not show.
fn hidden_lists(app: &mut App, shown: PaneId) -> Option<Line<'static>> {
    let lists = [("3", PaneId::Shifter), ("4", PaneId::Delayed), ("5", PaneId::Rejected)];
    if !shown.is_list()
        || app.teaching.stage.is_some()
        || lists.iter().all(|&(_, id)| app.is_shown(id))
    {
        return None;
    }
    let mut legend = Line::default();
    for (key, id) in lists.into_iter().filter(|&(_, id)| id != shown) {
        let detail = app.panes.get(id).detail(&app.session).map(|detail| format!(" · {detail}"));
        legend.extend(key_legend(&[(key, &(id.name() + &detail.unwrap_or_default()))]));
    }
    Some(legend)
}

fn draw_message(app: &App, area: Rect, buffer: &mut Buffer) {
    for (line, row) in message::lines(app, inside(area)).iter().zip(inside(area).rows()) {
        buffer.set_line(row.x, row.y, line, row.width);
    }
    let Some((lesson, index)) = &app.teaching.lesson else { return };
    let is_away = app.teaching.has_left_stop || app.current_stop().is_none();
    let back = if is_away { ". returns to " } else { "" };
    let name = app.session.spelling.prose(&lesson.title);
    let title = format!(" {name} · {back}{} of {} ", index + 1, lesson.stops.len());
    put_on_border(buffer, area, &Line::styled(title, STRONG));
}

/// Writes on the top row of `area`, between its corners.
pub fn put_on_border(buffer: &mut Buffer, area: Rect, line: &Line) {
    if area.width > 2 && area.height > 0 {
        let width = (area.width - 2).min(line.width() as u16);
        buffer.set_style(Rect::new(area.x + 1, area.y, width, 1), ratatui::style::Style::reset());
        buffer.set_line(area.x + 1, area.y, line, width);
    }
}

fn draw_help(app: &mut App, buffer: &mut Buffer) {
    let area = buffer.area;
    let Some(list) = &mut app.help else { return };
    Block::bordered().border_style(FAINT).render(area, buffer);
    let lines = help::lines(inside(area).width.into(), inside(area).height.into());
    list.draw(inside(area), buffer, lines.len(), |index| lines[index].clone());
    put_on_border(buffer, area, &Line::styled(" Help ", STRONG));
    let keys = hints(&[("↑ ↓ PgDn", "scroll"), ("Esc", "close")]);
    put_on_border(buffer, Rect { y: area.bottom().saturating_sub(1), ..area }, &keys);
}
