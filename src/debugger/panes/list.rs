//! Rows that scroll and can be selected, and how one row is fitted into its width.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::{Color, Style};
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::Motion;
use crate::terminal::theme::{FAINT, SELECTED};
use crate::terminal::width::fit;

/// In fewer cells, what is left of a file's name tells nothing.
const SHORTEST_PLACE: usize = 10;

/// The scroll position and the cursor of a list.
#[derive(Clone, Debug, Default)]
pub struct ListState {
    pub cursor: Option<usize>,
    top: usize,
    /// As last drawn.
    area: Rect,
    count: usize,
}

impl ListState {
    pub fn top(&self) -> usize {
        self.top
    }

    /// As last drawn.
    pub fn height(&self) -> u16 {
        self.area.height
    }

    pub fn reset(&mut self) {
        self.cursor = None;
        self.top = 0;
    }

    /// The first move puts the cursor on `home`.
    pub fn apply(&mut self, motion: Motion, home: usize) {
        let Some(last) = self.count.checked_sub(1) else { return };
        let moved = self
            .cursor
            .map_or(home, |row| row.saturating_add_signed(motion.rows(self.area.height)));
        self.select(moved.min(last));
    }

    pub fn select(&mut self, row: usize) {
        self.cursor = Some(row);
        self.reveal(row..row + 1, self.area.height);
    }

    /// Scrolls as little as will show these rows, or the first ones of them.
    pub fn reveal(&mut self, rows: std::ops::Range<usize>, height: u16) {
        self.top = self.top.max(rows.end.saturating_sub(height.into())).min(rows.start);
    }

    pub fn scroll(&mut self, rows: isize) {
        self.top = self.top.saturating_add_signed(rows);
    }

    /// The row that was drawn at a line of the screen.
    pub fn row_at(&self, y: u16) -> Option<usize> {
        let row = self.top + usize::from(y.checked_sub(self.area.y)?);
        (y < self.area.bottom() && row < self.count).then_some(row)
    }

    /// Puts the cursor on a line of the screen. Tells whether it was there already.
    pub fn click(&mut self, y: u16) -> bool {
        let row = self.row_at(y);
        std::mem::replace(&mut self.cursor, row) == row
    }

    /// The rows that will show, after keeping the scroll position within the list.
    pub fn visible(&mut self, area: Rect, count: usize) -> std::ops::Range<usize> {
        self.area = area;
        self.count = count;
        self.cursor = self.cursor.filter(|&row| row < count);
        self.top = self.top.min(count.saturating_sub(area.height.into()));
        self.top..count.min(self.top + usize::from(area.height))
    }

    /// Draws the visible rows only. Arrows on the border to the right tell of the others.
    pub fn draw(
        &mut self,
        area: Rect,
        buffer: &mut Buffer,
        count: usize,
        mut row: impl FnMut(usize) -> Line<'static>,
    ) {
        let visible = self.visible(area, count);
        for (index, line_area) in visible.clone().zip(area.rows()) {
            buffer.set_line(line_area.x, line_area.y, &row(index), line_area.width);
            if self.cursor == Some(index) {
                buffer.set_style(line_area, SELECTED.fg(Color::Reset));
            }
        }
        mark_overflow(area, buffer, visible.start > 0, visible.end < count);
    }
}

/// Panes have one blank column inside their right border.
pub fn mark_overflow(area: Rect, buffer: &mut Buffer, above: bool, below: bool) {
    for (is_hidden, y, arrow) in
        [(above, area.y, "↑"), (below, area.bottom().saturating_sub(1), "↓")]
    {
        if is_hidden
            && !area.is_empty()
            && let Some(cell) = buffer.cell_mut((area.right() + 1, y))
        {
            cell.set_symbol(arrow).set_style(Style::reset());
        }
    }
}

/// A row under construction.
#[derive(Default)]
pub struct Row {
    spans: Vec<Span<'static>>,
    place: String,
}

impl Row {
    pub fn add(mut self, text: impl Into<String>, style: Style) -> Self {
        self.spans.push(Span::styled(text.into(), style));
        self
    }

    pub fn parts(&self) -> usize {
        self.spans.len()
    }

    pub fn struck_out_from(mut self, part: usize) -> Self {
        self.spans[part..].iter_mut().for_each(|span| span.style = FAINT.crossed_out());
        self
    }

    /// Puts `file:line` at the right edge.
    pub fn place(self, place: String) -> Self {
        Self { place, ..self }
    }

    /// The same in the room that the text leaves of `width`. The file's name is cut first.
    pub fn place_if_room(self, place: &str, width: u16) -> Self {
        let room = usize::from(width).saturating_sub(self.width() + 1);
        if room >= place.width().min(SHORTEST_PLACE) {
            self.place(short_place(place, room))
        } else {
            self
        }
    }

    pub fn width(&self) -> usize {
        self.spans.iter().map(Span::width).sum()
    }

    /// The place gives up letters of its file name first, and then the text gives up its end.
    pub fn fitted(self, width: u16) -> Line<'static> {
        let width = usize::from(width);
        let place =
            short_place(&self.place, width.saturating_sub(self.width() + 1).max(width * 3 / 10));
        let mut room = width.saturating_sub(place.width() + usize::from(!place.is_empty()));
        let mut spans = Vec::new();
        let total = self.spans.len();
        for (index, span) in self.spans.into_iter().enumerate() {
            let is_cut = span.width() > room || span.width() == room && index + 1 < total;
            let text = if is_cut {
                fit(&format!("{}  ", span.content), room)
            } else {
                span.content.into_owned()
            };
            room = room.saturating_sub(text.width());
            spans.push(Span::styled(text, span.style));
            if is_cut {
                break;
            }
        }
        spans.push(Span::styled(
            format!("{}{place}", " ".repeat(room + usize::from(!place.is_empty()))),
            FAINT,
        ));
        Line::from(spans)
    }
}

fn short_place(place: &str, width: usize) -> String {
    match place.rsplit_once(':') {
        Some((file, line)) => format!("{}:{line}", fit(file, width.saturating_sub(line.len() + 1))),
        None => fit(place, width),
    }
}
