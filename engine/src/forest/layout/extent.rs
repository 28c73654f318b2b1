//! Where a tree stands on the page.

use std::ops::Range;

use crate::grammar::{Grammar, ProductionId, Role};
use crate::input::Input;
use crate::syntax::{Corner, Filter};

const TAB_WIDTH: u32 = 8;

/// Both count from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Point {
    pub line: u32,
    pub column: u32,
}

/// All that a constraint can ask of a tree. A tree that is empty, layout, or marked
/// `ignore-layout` has no extent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::forest) struct Extent {
    first: Point,
    last: Point,
    /// The leftmost start of a token below the first line.
    left: Option<Point>,
    /// The rightmost end of a token above the last line, as far as Spoofax looks for it.
    right: Option<Point>,
}

impl Extent {
    pub(super) fn corner(self, corner: Corner) -> Option<Point> {
        match corner {
            Corner::First => Some(self.first),
            Corner::Last => Some(self.last),
            Corner::Left => self.left,
            Corner::Right => self.right,
        }
    }

    /// The extent of a row of trees.
    pub(super) fn joined(parts: &[Option<Extent>]) -> Option<Extent> {
        let parts = parts.iter().flatten();
        let head = parts.clone().next()?;
        let last = parts.clone().next_back()?.last;
        let later_starts = parts.clone().flat_map(|part| {
            let is_below = part.first.line > head.first.line;
            is_below.then_some(part.first).into_iter().chain(part.left)
        });
        let end_of_head = (head.last.line < last.line).then_some(head.last);
        let earlier_ends = parts.filter_map(|part| part.right).chain(end_of_head);
        Some(Extent {
            first: head.first,
            last,
            left: later_starts.min_by_key(|point| point.column),
            right: earlier_ends.max_by_key(|point| point.column),
        })
    }
}

/// The line and column of each character, as layout constraints count them.
#[derive(Clone, Debug, Default)]
pub(in crate::forest) struct Page {
    points: Vec<Point>,
    /// The input, if a constraint or a filter reads it.
    text: Vec<char>,
    /// `right` depends on how a tree is nested. Unless a constraint asks for it, it is left out,
    /// so that the trees of an ambiguous phrase mostly have one extent.
    keeps_right: bool,
}

impl Page {
    /// It is empty for a grammar without constraints.
    pub fn new(grammar: &Grammar, input: &Input) -> Self {
        let constraints = || grammar.productions().flat_map(|(id, _)| grammar.constraints(id));
        let reads_text = grammar.filters().contains(&Filter::DeclaredOperators)
            || grammar.has_constraints() && constraints().any(|(_, one)| one.reads_data());
        let text = if reads_text { input.chars().to_vec() } else { Vec::new() };
        if !grammar.has_constraints() {
            return Self { text, ..Self::default() };
        }
        let mut points = Vec::with_capacity(input.char_count());
        let mut point = Point { line: 1, column: 1 };
        for &character in input.chars() {
            points.push(point);
            if character == input.line_end() {
                point = Point { line: point.line + 1, column: 1 };
            } else if character == '\t' {
                point.column = (point.column / TAB_WIDTH + 1) * TAB_WIDTH;
            } else if character != '\r' {
                point.column += 1;
            }
        }
        let keeps_right = constraints().any(|(_, constraint)| constraint.measures(Corner::Right));
        Self { points, text, keeps_right }
    }

    pub fn text(&self) -> &[char] {
        &self.text
    }

    /// The extent of a child without structure: a character, a literal, a token or layout.
    pub fn extent_of_leaf(&self, role: Role, span: Range<usize>) -> Option<Extent> {
        if role == Role::Layout || span.is_empty() {
            return None;
        }
        let first = self.points[span.start];
        let last = self.points[span.end - 1];
        Some(Extent { first, last, left: None, right: None })
    }

    /// The extent of a tree with `production` on top, given those of its children.
    pub fn extent_of_tree(
        &self,
        grammar: &Grammar,
        production: ProductionId,
        children: &[Option<Extent>],
    ) -> Option<Extent> {
        if ignores_layout(grammar, production) {
            return None;
        }
        let mut extent = Extent::joined(children)?;
        if !self.keeps_right {
            extent.right = None;
        }
        Some(extent)
    }
}

pub(super) fn ignores_layout(grammar: &Grammar, production: ProductionId) -> bool {
    grammar.production(production).has_attribute("ignore-layout")
}
