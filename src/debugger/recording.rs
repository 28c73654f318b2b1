//! Plays a lesson without a terminal: to check its claims, or to make an animation of it.

use std::fmt::Write;
use std::time::Duration;

use crossterm::event::{Event, KeyCode};
use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::Rect;
use ratatui::style::{Color, Modifier};
use unicode_width::UnicodeWidthStr;

use super::app::{App, screen};
use super::lessons::Lesson;
use crate::pictures::escaped;
use crate::terminal::fullscreen::ScreenOptions;
use crate::terminal::spelling::Spelling;
use crate::terminal::width::wrap;

const SCREEN: Rect = Rect::new(0, 0, 80, 24);
const CELL: (usize, usize) = (9, 18);
const SECONDS_PER_STOP: usize = 7;

/// Lets long work finish, and draws.
pub fn settle(app: &mut App, buffer: &mut Buffer) {
    loop {
        app.work();
        buffer.reset();
        screen::draw(app, buffer);
        if !app.is_busy() {
            return;
        }
        std::thread::sleep(Duration::from_millis(1));
    }
}

/// The cells of each row, without those that a wide character covers.
fn rows(buffer: &Buffer) -> impl Iterator<Item = Vec<&Cell>> {
    buffer.content.chunks(usize::from(buffer.area.width).max(1)).map(|row| {
        let mut cells = Vec::new();
        let mut column = 0;
        while let Some(cell) = row.get(column) {
            cells.push(cell);
            column += cell.symbol().width().max(1);
        }
        cells
    })
}

pub fn text(buffer: &Buffer) -> String {
    let mut text = String::new();
    for row in rows(buffer) {
        let line: String = row.iter().map(|cell| cell.symbol()).collect();
        text += line.trim_end_matches(' ');
        text.push('\n');
    }
    text
}

pub fn frames(lesson: Lesson) -> Vec<Buffer> {
    let count = lesson.stops.len();
    let mut app = App::teach(lesson, ScreenOptions::default());
    app.colour = true;
    let frame = |_| {
        let mut buffer = Buffer::empty(SCREEN);
        settle(&mut app, &mut buffer);
        app.handle(&Event::Key(KeyCode::PageDown.into()));
        buffer
    };
    (0..count).map(frame).collect()
}

/// What is wrong with a lesson at 80x24.
pub fn faults(lesson: Lesson) -> Vec<String> {
    let stops = lesson.stops.clone();
    let mut faults = Vec::new();
    for (number, (stop, frame)) in (1..).zip(stops.iter().zip(frames(lesson))) {
        let screen = text(&frame);
        let panes =
            screen.lines().take(usize::from(SCREEN.height) - 6).collect::<Vec<_>>().join("\n");
        let unmet = stop.claims.iter().filter(|claim| !panes.contains(*claim));
        faults.extend(unmet.map(|claim| {
            format!("stop {number} does not show `{}`:\n{screen}", Spelling::default().text(claim))
        }));
        if wrap(&stop.narration, usize::from(SCREEN.width) - 4).len() > 4 {
            faults.push(format!("the narration of stop {number} takes more than 4 lines"));
        }
    }
    faults
}

/// An SVG that shows the stops one after the other, in a loop.
pub fn animation(lesson: Lesson) -> String {
    svg(&frames(lesson))
}

/// There is at least one frame, and all have one size.
pub fn svg(frames: &[Buffer]) -> String {
    let width = usize::from(frames[0].area.width + 2) * CELL.0;
    let height = usize::from(frames[0].area.height + 1) * CELL.1;
    let seconds = frames.len() * SECONDS_PER_STOP;
    let share = 100.0 / frames.len() as f64;
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {width} {height}\" width=\"{width}\" font-size=\"15\" \
         font-family=\"DejaVu Sans Mono,Menlo,Consolas,monospace\" fill=\"#ddd\" xml:space=\"preserve\">\n\
         <style>g{{animation:stop {seconds}s step-end infinite}}text{{white-space:pre}}\
         @keyframes stop{{0%{{opacity:1}}{share:.3}%,100%{{opacity:0}}}}</style>\n\
         <rect width=\"100%\" height=\"100%\" rx=\"6\" fill=\"#18181c\"/>\n"
    );
    for (index, frame) in frames.iter().enumerate() {
        let _ = writeln!(
            svg,
            "<g opacity=\"{}\" style=\"animation-delay:{}s\">",
            u8::from(index == 0),
            index * SECONDS_PER_STOP
        );
        for (y, row) in (1..).zip(rows(frame)) {
            let mut x = 1;
            for run in row.chunk_by(|a, b| (a.fg, a.modifier) == (b.fg, b.modifier)) {
                let text: String = run.iter().map(|cell| cell.symbol()).collect();
                let start = x + text.len() - text.trim_start().len();
                let shown = text.trim();
                x += text.width();
                if !shown.is_empty() {
                    let (left, length) = (start * CELL.0, shown.width() * CELL.0);
                    let _ = writeln!(
                        svg,
                        "<text x=\"{left}\" y=\"{}\" textLength=\"{length}\"{}>{}</text>",
                        y * CELL.1 + 4,
                        look(run[0]),
                        escaped(shown)
                    );
                }
            }
        }
        svg += "</g>\n";
    }
    svg + "</svg>\n"
}

fn look(cell: &Cell) -> String {
    let colour = match cell.fg {
        Color::Cyan => "#3cc8d8",
        Color::Green => "#5bd07a",
        Color::Red => "#f07070",
        Color::Magenta => "#d884e0",
        _ if cell.modifier.contains(Modifier::DIM) => "#80808a",
        _ => "",
    };
    let weight = if cell.modifier.contains(Modifier::BOLD) { " font-weight=\"bold\"" } else { "" };
    if colour.is_empty() { weight.to_owned() } else { format!(" fill=\"{colour}\"{weight}") }
}
