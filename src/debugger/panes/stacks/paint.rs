//! Paints the part of a plan that exists at the current step.

use std::collections::BTreeMap;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use sglr_engine::{Effect, Event, Growth, LinkId, LinkStatus, StackId};
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use super::Target;
use super::plan::{Edge, Plan, Shape};
use super::snapshot::Snapshot;
use crate::debugger::session::Session;
use crate::terminal::theme::{
    self, ACTING, AMBIGUOUS, BAD, CHANGED, FAINT, HELD, PLAIN, SELECTED, STRONG,
};

/// A window on the picture, which may be larger than the screen.
pub struct Canvas<'a> {
    pub buffer: &'a mut Buffer,
    pub area: Rect,
    pub left: usize,
    /// The row of the picture for each line of `area`.
    pub rows: &'a [usize],
}

impl Canvas<'_> {
    pub fn put(&mut self, mut x: usize, y: usize, text: &str, style: Style) {
        let Some(row) =
            self.rows.binary_search(&y).ok().filter(|&row| row < self.area.height.into())
        else {
            return;
        };
        for grapheme in text.graphemes(true) {
            if x >= self.left && x - self.left + grapheme.width() <= self.area.width.into() {
                let position = (self.area.x + (x - self.left) as u16, self.area.y + row as u16);
                self.buffer[position].reset();
                self.buffer.set_string(position.0, position.1, grapheme, style);
            }
            x += grapheme.width();
        }
    }

    fn line(&mut self, xs: std::ops::Range<usize>, y: usize, stroke: &str, style: Style) {
        let start = xs.start.max(self.left);
        let end = xs.end.min(self.left + usize::from(self.area.width));
        self.put(start, y, &stroke.repeat(end.saturating_sub(start)), style);
    }

    /// A vertical line that joins the rows in `to_left` and `to_right`, and crosses over any
    /// others.
    /// If the row of its `stack` is left out, only dots end its links, or they would seem to belong
    /// to a neighbour.
    fn junction(&mut self, x: usize, stack: usize, to_left: &[usize], to_right: &[usize]) {
        let rows = || to_left.iter().chain(to_right).copied();
        let (Some(first), Some(last)) = (rows().min(), rows().max()) else { return };
        for &y in self.rows.iter().filter(|y| first < last && (first..=last).contains(y)) {
            let glyphs = match (y > first, y < last) {
                _ if self.rows.binary_search(&stack).is_err() => ["", "┊", "┊", "┊"],
                (false, _) => ["│", "┌", "┐", "┬"],
                (true, true) => ["│", "├", "┤", "┼"],
                (true, false) => ["│", "└", "┘", "┴"],
            };
            self.put(
                x,
                y,
                glyphs[usize::from(to_left.contains(&y)) * 2 + usize::from(to_right.contains(&y))],
                PLAIN,
            );
        }
    }
}

pub struct Painter<'a> {
    pub session: &'a Session,
    pub snapshot: &'a Snapshot,
    pub plan: &'a Plan,
    pub cursor: Option<Target>,
}

impl Painter<'_> {
    pub fn paint(&self, canvas: &mut Canvas) {
        let parser = self.session.parser();
        let edges =
            || self.plan.edges.iter().filter(|edge| parser.get_link(edge.last_link()).is_some());
        let mut forks: BTreeMap<StackId, Vec<usize>> = BTreeMap::new();
        let mut merges: BTreeMap<StackId, Vec<usize>> = BTreeMap::new();
        for edge in edges() {
            if canvas.rows.binary_search(&edge.y).is_ok() {
                self.edge(canvas, edge);
            }
            forks.entry(edge.below).or_default().push(edge.y);
            if edge.shape != Shape::Back {
                merges.entry(edge.above).or_default().push(edge.y);
            }
        }
        for (&id, node) in self.plan.nodes.iter().filter(|&(&id, _)| parser.get_stack(id).is_some())
        {
            canvas.junction(
                node.fork_x,
                node.y,
                &[node.y],
                forks.get(&id).map_or(&[], Vec::as_slice),
            );
            if let (Some(x), Some(rows)) = (node.lane_x, merges.get(&id)) {
                canvas.junction(x, node.y, rows, &[node.y]);
            }
        }
        for (&id, node) in self.plan.nodes.iter().filter(|&(&id, _)| parser.get_stack(id).is_some())
        {
            self.stack(canvas, id, (node.x, node.y), !forks.contains_key(&id));
        }
    }

    fn stack(&self, canvas: &mut Canvas, id: StackId, (x, y): (usize, usize), is_leaf: bool) {
        let parser = self.session.parser();
        let facts = &self.snapshot.stacks[&id];
        let (glyph, word, mut style) = parser.status(id).map_or(("", "", PLAIN), theme::status);
        let is_new = match parser.event() {
            Some(Event::Reduce(reduction)) => {
                reduction.growth == Growth::NewStack && parser.link(reduction.link).above == id
            }
            Some(Event::Shift) => parser.status(id).is_some(),
            _ => false,
        };
        if is_new {
            style = if style.fg.is_some() { style.patch(STRONG) } else { CHANGED };
        }
        let name = format!("{}({})", if facts.is_cut { "⋯" } else { "" }, facts.state);
        canvas.put(
            x,
            y,
            &name,
            if self.cursor == Some(Target::Stack(id)) { style.patch(SELECTED) } else { style },
        );
        let status =
            if is_leaf && !word.is_empty() { format!("{glyph} {word}") } else { glyph.to_owned() };
        canvas.put(x + name.width(), y, &status, style);
    }

    fn edge(&self, canvas: &mut Canvas, edge: &Edge) {
        let parser = self.session.parser();
        let link = edge.last_link();
        let below = &self.plan.nodes[&edge.below];
        let above = &self.plan.nodes[&edge.above];
        let readings = if edge.links.len() == 1 && self.snapshot.links[&link].is_marked {
            parser.count_link_derivations(link, 10)
        } else {
            1
        };
        let (stroke, mark, mut style) = match parser.link_status(link) {
            LinkStatus::Rejected => ("╌", " ✗".to_owned(), BAD),
            LinkStatus::Held => ("╌", " ?".to_owned(), HELD),
            _ if readings > 9 => ("─", "×n".to_owned(), AMBIGUOUS),
            _ if readings > 1 => ("─", format!("×{readings}"), AMBIGUOUS),
            _ => ("─", String::new(), PLAIN),
        };
        let on_path = edge.links.iter().any(|link| parser.reduced_path().contains(link));
        let (stroke, line_style) = if on_path {
            ("━", ACTING)
        } else if self.is_changed(link) {
            (stroke, if style == PLAIN { CHANGED } else { style.patch(STRONG) })
        } else {
            (stroke, if style == AMBIGUOUS { PLAIN } else { style })
        };
        if style == PLAIN {
            style = if edge.links.len() > 1 && line_style == PLAIN { FAINT } else { line_style };
        }
        if self.cursor == Some(Target::Link(link)) {
            style = style.patch(SELECTED);
        }
        let label = format!("{}{mark}", edge.label);
        let start = if edge.y == below.y { below.x } else { below.fork_x };
        let end = match edge.shape {
            Shape::Tree => above.x,
            Shape::Merge => above.lane_x.unwrap_or(above.x),
            Shape::Back => edge.label_x + label.width() + 1,
        };
        canvas.line(start..end, edge.y, stroke, line_style);
        canvas.put(edge.label_x, edge.y, &label, style);
        if edge.shape == Shape::Back {
            canvas.put(
                end,
                edge.y,
                &format!("↺ ({})", self.snapshot.stacks[&edge.above].state),
                line_style,
            );
        }
    }

    fn is_changed(&self, link: LinkId) -> bool {
        let parser = self.session.parser();
        match parser.event() {
            Some(Event::Shift) => parser.status(parser.link(link).above).is_some(),
            Some(Event::Reduce(reduction))
                if reduction.growth == Growth::Nothing && reduction.effect == Effect::Shared =>
            {
                false
            }
            _ => self.session.changed_link() == Some(link),
        }
    }
}
