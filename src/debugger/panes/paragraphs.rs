//! What the panes of findings have in common: paragraphs that scroll, of which one can be chosen.

use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::Motion;
use super::list::ListState;
use crate::explain::findings::Finding;
use crate::terminal::styled::{self, Tone};
use crate::terminal::theme::{self, ACTING};
use crate::terminal::width::wrap;

#[derive(Default)]
pub struct Paragraphs {
    pub all: Vec<Finding>,
    pub chosen: Option<usize>,
    /// Whether the blank lines between them are left out.
    pub is_tight: bool,
    pub list: ListState,
}

/// What is left of `area` beside the bar that marks the chosen paragraph.
pub fn text_width(area: Rect) -> usize {
    usize::from(area.width).saturating_sub(2)
}

/// A paragraph that leads nowhere.
pub fn note(text: &str, tone: Tone, width: usize) -> Finding {
    let lines = wrap(text, width).into_iter().map(|line| styled::Line::new(line, tone));
    Finding { lines: lines.collect(), ..Finding::default() }
}

impl Paragraphs {
    pub fn rows_of(&self, index: usize) -> Range<usize> {
        let gap = usize::from(!self.is_tight);
        let start = self.all[..index].iter().map(|one| one.lines.len() + gap).sum();
        start..start + self.all[index].lines.len()
    }

    pub fn draw(&mut self, area: Rect, buffer: &mut Buffer) {
        let mut rows = Vec::new();
        for (index, finding) in self.all.iter().enumerate() {
            if index > 0 && !self.is_tight {
                rows.push(Line::default());
            }
            let bar = if self.chosen == Some(index) { "┃ " } else { "  " };
            for line in &finding.lines {
                let mut row = Line::from(Span::styled(bar, ACTING));
                row.extend(
                    line.pieces
                        .iter()
                        .map(|piece| Span::styled(piece.text.clone(), theme::style(piece.tone))),
                );
                rows.push(row);
            }
        }
        self.list.draw(area, buffer, rows.len(), |row| rows[row].clone());
    }

    pub fn choose(&mut self, index: usize) -> Option<&Finding> {
        self.all.get(index)?;
        self.chosen = Some(index);
        self.list.reveal(self.rows_of(index), self.list.height());
        self.all.get(index)
    }

    /// Where an arrow up or down leads: at first, to the one below the headline. Other motions scroll.
    pub fn follow(&mut self, motion: Motion) -> Option<usize> {
        if !matches!(motion, Motion::Up | Motion::Down) {
            self.list.scroll(motion.rows(self.list.height()));
            return None;
        }
        let next = self.chosen.map_or(1, |index| index.saturating_add_signed(motion.rows(1)));
        Some(next.min(self.all.len().checked_sub(1)?))
    }

    /// The one that was drawn at a line of the screen.
    pub fn at(&self, y: u16) -> Option<usize> {
        let row = self.list.row_at(y)?;
        (0..self.all.len()).rfind(|&index| self.rows_of(index).start <= row)
    }
}
