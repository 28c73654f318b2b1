//! Draws the whole screen: header, frame, panes, sentence and hint bar.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::symbols::merge::MergeStrategy;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, Widget};
use sglr_engine::StackStatus;
use unicode_width::UnicodeWidthStr;

use super::layout::{Arrangement, Layout, inside};
use super::{App, help, keys};
use crate::debugger::panes;
use crate::debugger::panes::list::Row;
use crate::debugger::session::{Ending, Session};
use crate::explain::narration;
use crate::terminal::english::{counted, tree_count};
use crate::terminal::spelling::line_column;
use crate::terminal::theme::{
    self, ACCENT, ACTING, AMBIGUOUS, BAD, CHANGED, FAINT, PLAIN, SELECTED, STRONG,
};
use crate::terminal::width::{fit, wrap};

pub fn draw(app: &mut App, buffer: &mut Buffer) {
    app.areas.clear();
    if app.help.is_some() {
        draw_help(app, buffer);
    } else if !buffer.area.is_empty() {
        draw_debugger(app, buffer);
    }
    theme::finish(buffer, app.colour, app.session.spelling.ascii);
}

fn draw_debugger(app: &mut App, buffer: &mut Buffer) {
    let width = usize::from(buffer.area.width).saturating_sub(4);
    let notice_rows =
        app.session.notice.as_ref().map_or(0, |notice| wrap(notice, width).len().min(9) as u16);
    let arrangement = Arrangement {
        focus: app.focus,
        aside: app.aside,
        stage: app.teaching.stage.as_deref(),
        zoomed: app.zoomed,
        input_lines: panes::input::line_count(app.session.input()),
        message_rows: notice_rows.max(if app.teaching.lesson.is_some() { 4 } else { 2 }),
    };
    let layout = Layout::new(buffer.area, &arrangement);
    buffer.set_line(0, 0, &header(app, layout.header.width), layout.header.width);
    for area in layout.panes.iter().map(|&(_, area)| area).chain([layout.message]) {
        Block::bordered()
            .border_style(FAINT)
            .merge_borders(MergeStrategy::Exact)
            .render(area, buffer);
    }
    app.size = buffer.area;
    app.follow();
    for &(id, area) in &layout.panes {
        let pane = app.panes.get(id);
        if !(inside(area).is_empty() || app.session.is_travelling() && id.is_slow_to_draw()) {
            pane.draw(&app.session, inside(area), buffer);
            app.areas.push((id, area));
        }
        let name = Span::styled(
            format!(" {} ", id.name()),
            if id == app.focus { ACTING.patch(SELECTED) } else { STRONG },
        );
        let detail = pane.detail(&app.session).map(|detail| Span::raw(format!("· {detail} ")));
        let title = Line::from_iter([name].into_iter().chain(detail));
        let room = usize::from(area.width).saturating_sub(title.width() + 4);
        if let Some(legend) = pane.legend().filter(|legend| legend.width() <= room) {
            put_on_border(
                buffer,
                Rect {
                    x: area.right() - legend.width() as u16 - 3,
                    width: legend.width() as u16 + 2,
                    ..area
                },
                &legend,
            );
        }
        put_on_border(buffer, area, &title);
    }
    let message = inside(layout.message);
    for (line, area) in message_lines(app, message).iter().zip(message.rows()) {
        buffer.set_line(area.x, area.y, line, area.width);
    }
    if let Some((lesson, index)) = &app.teaching.lesson {
        let back = if app.teaching.has_left_stop || app.current_stop().is_none() {
            ". returns to "
        } else {
            ""
        };
        let title = format!(
            " {} · {back}{} of {} ",
            app.session.spelling.text(&lesson.title),
            index + 1,
            lesson.stops.len()
        );
        put_on_border(buffer, layout.message, &Line::styled(title, STRONG));
    }
    let bottom = Rect { y: buffer.area.bottom() - 1, height: 1, ..buffer.area };
    if bottom.y > 0 {
        put_on_border(buffer, bottom, &bottom_line(app, bottom.width.saturating_sub(2).into()));
    }
}

/// Writes on the top row of `area`, between its corners.
pub fn put_on_border(buffer: &mut Buffer, area: Rect, line: &Line) {
    if area.width > 2 && area.height > 0 {
        let width = (area.width - 2).min(line.width() as u16);
        buffer.set_style(Rect::new(area.x + 1, area.y, width, 1), ratatui::style::Style::reset());
        buffer.set_line(area.x + 1, area.y, line, width);
    }
}

fn header(app: &App, width: u16) -> Line<'static> {
    let (session, parser) = (&app.session, app.session.parser());
    let phase = narration::phase(parser.event());
    let (phase, style) = match session.ending() {
        Some(Ending::Trees(count)) => (
            format!("{phase}: {}", tree_count(count)),
            if count.is_one() { CHANGED } else { AMBIGUOUS },
        ),
        Some(Ending::Error(_)) => (phase.to_owned(), BAD.patch(STRONG)),
        None => (
            session
                .filter_progress()
                .map_or(phase.to_owned(), |(shown, count)| format!("filters: {shown} of {count}")),
            ACCENT,
        ),
    };
    let title = session.spelling.text(
        &session.grammar().files()[0].path().file_name().unwrap_or_default().to_string_lossy(),
    );
    let left = Row::default()
        .add(format!(" {}", fit(&title, usize::from(width) / 4)), STRONG)
        .add(
            format!(
                "  {}  step {}  ",
                line_column(session.input(), parser.position()),
                parser.steps()
            ),
            PLAIN,
        )
        .add(phase, style);
    let left = match session.grammar().switched_off().len() {
        0 => left,
        count => left.add(format!("  {count} off"), BAD),
    };
    let modes = [
        (app.reloader.is_broken(), "  stale", BAD),
        (app.teaching.is_playing(), "  playing", ACCENT),
        (app.teaching.predicts, "  predict", ACCENT),
    ];
    let left = modes
        .into_iter()
        .filter(|(is_on, ..)| *is_on)
        .fold(left, |row, (_, word, style)| row.add(word, style));
    let alive =
        parser.active().filter(|&stack| parser.status(stack) != Some(StackStatus::Dead)).count();
    let mut right = vec![
        Span::styled(if session.all_steps { "all steps  " } else { "own steps  " }, FAINT),
        Span::raw(counted(alive, "stack") + "  "),
        match session.ending() {
            Some(Ending::Trees(count)) if count.is_one() && parser.ambiguities() > 0 => {
                Span::raw("no ambiguity left ")
            }
            _ => Span::styled(
                counted(parser.ambiguities(), "ambiguity") + " ",
                if parser.ambiguities() > 0 { AMBIGUOUS } else { PLAIN },
            ),
        },
    ];
    let room = usize::from(width).saturating_sub(left.width() + 2);
    while right.iter().map(Span::width).sum::<usize>() > room {
        right.remove(0);
    }
    let mut line = left.fitted(width - right.iter().map(Span::width).sum::<usize>() as u16);
    line.extend(right);
    line
}

fn message_lines(app: &App, area: Rect) -> Vec<Line<'static>> {
    let session = &app.session;
    let (text, style) = match (&session.notice, &session.selection) {
        _ if session.is_travelling() => (progress(session), ACCENT),
        (Some(notice), _) => (session.spelling.text(notice), STRONG),
        _ if session.is_asking => (session.question(), ACCENT),
        _ if !app.teaching.has_left_stop
            && app.current_stop().is_some_and(|stop| {
                session.selection.as_ref().is_none_or(|selection| {
                    stop.marked.is_some() && selection.declaration == stop.marked
                })
            }) =>
        {
            (
                app.current_stop()
                    .map(|stop| session.spelling.text(&stop.narration))
                    .unwrap_or_default(),
                PLAIN,
            )
        }
        (_, Some(selection))
            if selection.declaration.is_some() || !selection.description.is_empty() =>
        {
            let description = selection
                .declaration
                .map_or(selection.description.clone(), |id| panes::grammar::describe(session, id));
            match &selection.source {
                Some(source) if area.height > 1 => {
                    let line = session.spelling.source_line(source);
                    let source = Row::default()
                        .add(session.spelling.place(source), ACCENT)
                        .add(format!("  {line}"), PLAIN);
                    return vec![
                        Row::default().add(description, PLAIN).fitted(area.width),
                        source.fitted(area.width),
                    ];
                }
                _ => (description, PLAIN),
            }
        }
        _ => (session.sentence(), PLAIN),
    };
    let mut lines = wrap(&text, area.width.into());
    let overflow = lines.split_off(lines.len().min(usize::from(area.height).saturating_sub(1)));
    lines.push(overflow.join(" "));
    lines.iter().map(|line| Line::styled(fit(line, area.width.into()), style)).collect()
}

fn progress(session: &Session) -> String {
    let percent = session.parser().position() * 100 / session.input().chars().len().max(1);
    format!("Running, at {percent}% of the input. Esc stops.")
}

fn bottom_line(app: &App, width: usize) -> Line<'static> {
    let Some(prompt) = &app.prompt else {
        return match app.teaching.lesson {
            _ if app.caret.is_some() => {
                hints(&[("Editing", "the input; no file changes"), ("Esc", "done")])
            }
            Some(_) => hints(&[
                ("Space", "on"),
                ("PgUp", "back"),
                ("s S", "step"),
                (".", "return"),
                ("p", "all panes"),
                ("?", "help"),
                ("q", "quit"),
            ]),
            None => hint_bar(width),
        };
    };
    let chars: Vec<char> = prompt.value().chars().collect();
    let (before, after) = chars.split_at(prompt.cursor().min(chars.len()));
    let (under, after) = if after.is_empty() { (&[' '][..], after) } else { after.split_at(1) };
    let spelling = app.session.spelling;
    Line::from(vec![
        Span::styled(" :", ACTING),
        Span::raw(crate::terminal::width::fit_end(
            &spelling.fragment(before),
            width.saturating_sub(4),
        )),
        Span::styled(spelling.fragment(under), SELECTED),
        Span::raw(spelling.fragment(after) + " "),
    ])
}

pub fn hints(keys: &[(&str, &str)]) -> Line<'static> {
    let spans = |(key, words): &(&str, &str)| {
        [
            Span::styled(format!(" {key} "), ACTING),
            Span::raw(format!("{words} ").trim_start().to_owned()),
        ]
    };
    keys.iter().flat_map(spans).collect()
}

fn hint_bar(width: usize) -> Line<'static> {
    let up_to = |most_rank: u8| {
        let shown = keys::bindings().filter_map(|binding| {
            Some((binding.label, binding.hint.filter(|&(_, rank)| rank <= most_rank)?.0))
        });
        hints(&shown.collect::<Vec<_>>())
    };
    (1..16).rev().map(up_to).find(|line| line.width() <= width).unwrap_or_else(|| up_to(0))
}

fn draw_help(app: &mut App, buffer: &mut Buffer) {
    const COLUMN_WIDTH: usize = 74;
    let (Some(list), area) = (&mut app.help, buffer.area) else { return };
    Block::bordered().border_style(FAINT).render(area, buffer);
    let width = usize::from(inside(area).width);
    let [mut lines, legend] = help::columns(width.min(COLUMN_WIDTH));
    if width >= 2 * COLUMN_WIDTH {
        lines.resize(lines.len().max(legend.len()), Line::default());
        for (line, right) in lines.iter_mut().zip(legend) {
            line.push_span(" ".repeat((COLUMN_WIDTH + 2).saturating_sub(line.to_string().width())));
            line.extend(right.spans.into_iter().map(|span| span.patch_style(right.style)));
        }
    } else {
        lines.extend(legend);
    }
    list.draw(inside(area), buffer, lines.len(), |index| lines[index].clone());
    put_on_border(buffer, area, &Line::styled(" Help ", STRONG));

    put_on_border(
        buffer,
        Rect { y: area.bottom().saturating_sub(1), ..area },
        &hints(&[("↑ ↓", "scroll"), ("Esc", "close")]),
    );
}
