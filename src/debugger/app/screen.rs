//! Draws the whole screen: header, frame, panes, message and hint bar.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::symbols::merge::MergeStrategy;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, Widget};

use super::bottom;
use super::header::header;
use super::layout::{Arrangement, Axis, Layout, Moves, Tiling, inside};
use super::{App, message};
use crate::debugger::panes::{self, PaneId, Panes, key_legend};
use crate::debugger::session::Session;
use crate::terminal::theme::{self, ACTING, FAINT, SELECTED, STRONG};

pub fn draw(app: &mut App, buffer: &mut Buffer) {
    app.tiling = Tiling::default();
    app.drawn.clear();
    if let Some(help) = &mut app.help {
        help.draw(app.session.spelling, buffer);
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
        has_long_input: app.session.has_long_input(),
        is_abstract: app.panes.forest.is_abstract(),
        zoomed: app.zoomed,
        input_lines: panes::input::line_count(app.session.input()),
        message_rows: message::rows_wanted(app, buffer.area),
        moves: &app.moved_borders,
    };
    let mut layout = Layout::new(buffer.area, &arrangement);
    if app.moved_borders.is_empty()
        && !app.session.is_travelling()
        && let Some(moves) = lend_rows(&layout.tiling, &mut app.panes, &app.session)
    {
        layout = Layout::new(buffer.area, &Arrangement { moves: &moves, ..arrangement });
    }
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

/// Gives Stacks the rows that it lacks and that Items, just below it, would leave blank.
fn lend_rows(tiling: &Tiling, panes: &mut Panes, session: &Session) -> Option<Moves> {
    let area_of = |wanted| tiling.panes.iter().find(|(id, _)| *id == wanted).map(|&(_, area)| area);
    let (stacks, items) = (area_of(PaneId::Stacks)?, area_of(PaneId::Items)?);
    if items.y + 1 != stacks.bottom() || items.width != stacks.width {
        return None;
    }
    let lacking = panes
        .stacks
        .rows_wanted(session, inside(stacks).width)
        .checked_sub(inside(stacks).height)?;
    let blank = inside(items).height.checked_sub(panes.items.rows_wanted(session))?;
    let mut moves = Moves::default();
    tiling.grow(PaneId::Stacks, Axis::Vertical, lacking.min(blank).into(), &mut moves)?;
    Some(moves)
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
