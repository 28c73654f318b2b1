//! Lines of the input and the grammar, behind a gutter that tells their place.

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use super::Explainer;
use crate::terminal::styled::{Line, Tone};
use crate::terminal::width::{fit, fit_end};

impl Explainer<'_> {
    /// Room for most `file:line` of this grammar.
    fn gutter(&self) -> usize {
        let names = self
            .grammar
            .files()
            .iter()
            .map(|file| file.path().file_name().unwrap_or_default().len());
        (names.max().unwrap_or(0) + 5).min(self.width / 4).max(11)
    }

    pub(super) fn gutter_line(&self, label: &str, text: Line) -> Line {
        let padding = " ".repeat(self.gutter().saturating_sub(label.width() + 1));
        let mut line =
            Line::new(format!("  {label}{padding} "), Tone::Place).then("│ ", Tone::Faint);
        line.append(text);
        line
    }

    /// The line on which `span` starts, and marks under it. An empty span gets a caret.
    pub(super) fn input_excerpt(&self, span: Range<usize>) -> [Line; 2] {
        let line = self.input.line_span(self.input.line_column(span.start).0);
        let chars = self.input.chars();
        let end = line.end - usize::from(chars[line.clone()].ends_with(&[self.input.line_end()]));
        let room = self.width.saturating_sub(self.gutter() + 4).max(12);
        let show = |range: Range<usize>| self.spelling.fragment(&chars[range]).replace("\\t", " ");
        let marked_end = span.end.min(end).max(span.start);
        let before = fit_end(
            show(line.start.max(span.start.saturating_sub(room))..span.start).trim_start(),
            room / 2,
        );
        let marked =
            fit(&show(span.start..marked_end.min(span.start + room)), room - before.width());
        let after = fit(
            &show(marked_end..end.max(marked_end).min(marked_end + room)),
            room - before.width() - marked.width(),
        );
        let marks = " ".repeat(before.width())
            + &if marked.is_empty() { "^".to_owned() } else { "~".repeat(marked.width()) };
        [
            self.gutter_line(
                &self.place(span.start),
                Line::plain(before).then(marked, Tone::Strong).then(after, Tone::Plain),
            ),
            self.gutter_line("", Line::new(marks, Tone::Error)),
        ]
    }

    pub(super) fn source_excerpt(&self, span: &sglr_engine::Span) -> Line {
        let place = self.spelling.place(span);
        let line = fit(
            &self.spelling.source_line(span),
            self.width.saturating_sub(place.width().max(self.gutter()) + 5),
        );
        self.gutter_line(&place, Line::plain(line))
    }
}
