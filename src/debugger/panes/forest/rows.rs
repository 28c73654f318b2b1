//! Unfolds trees into rows. A forest is shared, cyclic and deep, so the work is bounded.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};
use sglr_engine::{LinkId, NodeId, Role};

use super::content::{Content, Pending, View};
use super::folds::{FoldKey, Folds};
use super::pieces::Piece;
use super::walks;

/// Past this many rows, only what the user has unfolded is open; past ten times as many, nothing
/// is.
const ROW_BUDGET: usize = 1_500;
/// A longer phrase starts folded, unless it is near the top of the last piece.
const SHORT_PHRASE: usize = 120;
const FEW_READINGS: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Occurrence {
    Only,
    Shared,
    Cycle,
}

#[derive(Clone, Copy, Debug)]
pub struct Fold {
    pub key: FoldKey,
    pub is_open: bool,
}

#[derive(Clone, Debug)]
pub struct ForestRow {
    pub content: Content,
    pub depth: usize,
    /// `None` if the row has nothing under it.
    pub fold: Option<Fold>,
    pub occurrence: Occurrence,
    /// For the top row of a piece: the link that carries it.
    pub link: Option<LinkId>,
}

impl ForestRow {
    pub fn is_open(&self) -> bool {
        self.fold.is_some_and(|fold| fold.is_open)
    }

    pub fn is_folded(&self) -> bool {
        self.fold.is_some_and(|fold| !fold.is_open)
    }
}

/// Which rows are open where the user has not chosen.
pub struct Defaults<'a> {
    /// Short phrases are open only if they touch these characters.
    pub near: Range<usize>,
    /// Long phrases of the last piece are open down to this depth.
    pub prominent_depth: usize,
    /// If not, readings start folded, so that all of them are in sight.
    pub opens_readings: bool,
    /// If not, the children of a reading start folded, so that the next reading is near.
    pub opens_within_readings: bool,
    /// In a comparison: what both readings have. That starts folded, and everything else open.
    pub common: Option<&'a FxHashSet<NodeId>>,
}

#[derive(Default)]
pub struct Rows {
    pub all: Vec<ForestRow>,
    /// Where the rows of the last piece begin.
    pub last_piece: usize,
}

impl Rows {
    /// `pieces` has the last piece first, so that it gets the budget first.
    pub fn build(view: View, pieces: Vec<Piece>, folds: &Folds, defaults: &Defaults) -> Self {
        let mut builder = Builder { view, folds, defaults, seen: FxHashMap::default(), total: 0 };
        let mut blocks = Vec::new();
        for piece in pieces {
            let prominent_depth = if blocks.is_empty() { defaults.prominent_depth } else { 0 };
            blocks.push(builder.unfold(piece, prominent_depth));
        }
        let last_length = blocks.first().map_or(0, Vec::len);
        let mut all: Vec<_> = blocks.into_iter().rev().flatten().collect();
        for row in &mut all {
            if let Content::Node { node, .. } = row.content
                && row.occurrence == Occurrence::Only
                && builder.seen.get(&node).is_some_and(|&times| times > 1)
            {
                row.occurrence = Occurrence::Shared;
            }
        }
        Self { last_piece: all.len() - last_length, all }
    }

    /// A row and those under it.
    pub fn subtree(&self, index: usize) -> Range<usize> {
        let depth = self.all[index].depth;
        let below = self.all[index + 1..].iter().take_while(|row| row.depth > depth).count();
        index..index + 1 + below
    }

    /// A row, its parent, and so on up.
    pub fn ancestry(&self, index: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(index), |&child| {
            self.all[..child].iter().rposition(|above| above.depth < self.all[child].depth)
        })
    }
}

struct Builder<'a> {
    view: View<'a>,
    folds: &'a Folds,
    defaults: &'a Defaults<'a>,
    /// How often each node that can fold has got a row.
    seen: FxHashMap<NodeId, usize>,
    total: usize,
}

struct Visit {
    row: Pending,
    depth: usize,
    place: Place,
}

/// Where a row stands, as far as that decides whether it starts open.
#[derive(Clone, Copy)]
struct Place {
    siblings: usize,
    is_prominent: bool,
    is_under_reading: bool,
}

impl Builder<'_> {
    fn unfold(&mut self, piece: Piece, prominent_depth: usize) -> Vec<ForestRow> {
        let mut rows = Vec::new();
        // The nodes above the next row, as a list by depth and as a set.
        let mut ancestors: Vec<Option<NodeId>> = Vec::new();
        let mut enclosing = FxHashSet::default();
        let place =
            Place { siblings: 1, is_prominent: prominent_depth > 0, is_under_reading: false };
        let mut visits = vec![Visit { row: Pending::Ready(piece.content), depth: 0, place }];
        while let Some(Visit { row, depth, place }) = visits.pop() {
            let content = self.view.resolve(row);
            for left in ancestors.drain(depth..).flatten() {
                enclosing.remove(&left);
            }
            let node = if let Content::Node { node, .. } = content { Some(node) } else { None };
            let link = if depth == 0 { piece.link } else { None };
            let mut row =
                ForestRow { content, depth, fold: None, occurrence: Occurrence::Only, link };
            self.total += 1;
            if node.is_some_and(|node| !enclosing.insert(node)) {
                row.occurrence = Occurrence::Cycle;
                rows.push(row);
                continue;
            }
            ancestors.push(node);
            row.fold = self.fold(&row.content, place);
            if row.is_open() {
                let children = self.view.children(&row.content);
                let place = Place {
                    siblings: children.len(),
                    is_prominent: depth + 1 < prominent_depth,
                    is_under_reading: matches!(row.content, Content::Reading { .. }),
                };
                visits.extend(children.into_iter().rev().map(|row| Visit {
                    row,
                    depth: depth + 1,
                    place,
                }));
            }
            rows.push(row);
        }
        rows
    }

    fn fold(&mut self, content: &Content, place: Place) -> Option<Fold> {
        if !self.view.can_fold(content) {
            return None;
        }
        let mut is_repeat = false;
        if let Content::Node { node, .. } = *content {
            let times = self.seen.entry(node).or_default();
            *times += 1;
            is_repeat = *times > 1;
        }
        let key = FoldKey::of(self.view, content, is_repeat)?;
        let is_open = self.folds.is_open(key).unwrap_or_else(|| {
            !is_repeat && self.total < ROW_BUDGET && self.starts_open(content, place)
        });
        Some(Fold { key, is_open: is_open && self.total < ROW_BUDGET * 10 })
    }

    fn starts_open(&self, content: &Content, place: Place) -> bool {
        let Some(node) = content.node() else { return false };
        let is_phrase = self.view.role(node) == Role::Phrase;
        if let Some(common) = self.defaults.common {
            return matches!(content, Content::Reading { .. })
                || is_phrase && !common.contains(&node);
        }
        let opens_all = self.folds.all_ambiguities == Some(true);
        match *content {
            Content::Reading { is_filtered, .. } => {
                opens_all
                    || self.defaults.opens_readings
                        && place.siblings <= FEW_READINGS
                        && is_phrase
                        && !is_filtered
            }
            _ if content.is_ambiguity() && self.folds.all_ambiguities == Some(false) => false,
            _ if content.is_ambiguity() && self.view.session.survives(self.view.name(node)) => true,
            _ if opens_all && walks::ambiguities_under(self.view, content, 1) > 0 => true,
            _ if place.is_under_reading && !self.defaults.opens_within_readings => false,
            _ if content.is_ambiguity() => place.is_prominent || self.is_near(node),
            _ if self.view.forest.span(node).len() <= SHORT_PHRASE => {
                is_phrase && self.is_near(node)
            }
            _ => is_phrase && place.is_prominent,
        }
    }

    fn is_near(&self, node: NodeId) -> bool {
        let span = self.view.forest.span(node);
        let near = &self.defaults.near;
        span.start < near.end && near.start < span.end.max(span.start + 1)
    }
}
