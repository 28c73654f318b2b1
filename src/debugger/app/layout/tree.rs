//! Cuts the screen into panes by a tree of splits. Neighbours share their borders.

use ratatui::layout::{Position, Rect};
use rustc_hash::FxHashMap;

use crate::debugger::panes::PaneId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Axis {
    /// Parts stand above each other.
    Vertical,
    Horizontal,
}

impl Axis {
    /// The first and the last cell of an area.
    fn ends(self, area: Rect) -> (i32, i32) {
        match self {
            Self::Vertical => (area.y.into(), i32::from(area.bottom()) - 1),
            Self::Horizontal => (area.x.into(), i32::from(area.right()) - 1),
        }
    }

    fn slice(self, area: Rect, first: i32, last: i32) -> Rect {
        let (start, length) = (first as u16, (last - first + 1) as u16);
        match self {
            Self::Vertical => Rect { y: start, height: length, ..area },
            Self::Horizontal => Rect { x: start, width: length, ..area },
        }
    }

    pub fn coordinate(self, position: Position) -> i32 {
        if self == Self::Vertical { position.y.into() } else { position.x.into() }
    }
}

#[derive(Clone, Copy)]
pub enum Size {
    /// This many rows inside the borders.
    Rows(u16),
    /// A share of what the parts of fixed size leave.
    Share(u16),
}

pub enum Tree {
    Pane(PaneId),
    Split(Axis, Vec<(Size, Tree)>),
}

/// Names a border by its direction and by the first pane behind it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct BorderId {
    pub axis: Axis,
    pane: PaneId,
}

/// How many cells the user has moved borders, to the right or down.
pub type Moves = FxHashMap<BorderId, i32>;

#[derive(Clone, Copy)]
pub struct Border {
    pub id: BorderId,
    pub line: Rect,
    /// Its row or column if nobody had moved it.
    pub usual: i32,
}

impl Border {
    pub fn place(&self) -> i32 {
        self.id.axis.ends(self.line).0
    }
}

#[derive(Default)]
pub struct Tiling {
    /// With their borders.
    pub panes: Vec<(PaneId, Rect)>,
    pub borders: Vec<Border>,
}

impl Tiling {
    pub fn add(&mut self, tree: &Tree, area: Rect, moves: &Moves) {
        let (axis, parts) = match tree {
            Tree::Pane(pane) => return self.panes.push((*pane, area)),
            Tree::Split(axis, parts) => (*axis, parts),
        };
        let (first, last) = axis.ends(area);
        let usual = usual_places(axis, parts, first, last);
        let ids: Vec<_> =
            parts.iter().map(|(_, part)| BorderId { axis, pane: part.first_pane() }).collect();
        // Every part keeps room for a row or a few columns, as far as the area allows.
        let wanted = if axis == Axis::Vertical { 2 } else { 10 };
        let least = wanted.min((last - first) / parts.len() as i32);
        let mut places = usual.clone();
        for index in 1..parts.len() {
            let moved = usual[index] + moves.get(&ids[index]).copied().unwrap_or(0);
            let latest = last - least * (parts.len() - index) as i32;
            places[index] = moved.max(places[index - 1] + least).min(latest);
            let line = axis.slice(area, places[index], places[index]);
            self.borders.push(Border { id: ids[index], line, usual: usual[index] });
        }
        for (index, (_, part)) in parts.iter().enumerate() {
            self.add(part, axis.slice(area, places[index], places[index + 1]), moves);
        }
    }

    /// Moves a border of a pane so that it grows by `cells`: its later border, or else its earlier
    /// one.
    pub fn grow(&self, pane: PaneId, axis: Axis, cells: i32, moves: &mut Moves) -> Option<()> {
        let &(_, area) = self.panes.iter().find(|(id, _)| *id == pane)?;
        let (first, last) = axis.ends(area);
        let border_at = |place: i32| {
            let is_beside = |border: &&Border| border.line.intersection(area).area() > 1;
            self.borders
                .iter()
                .filter(is_beside)
                .find(|border| border.id.axis == axis && border.place() == place)
        };
        let (border, shift) = border_at(last)
            .map(|later| (later, cells))
            .or(border_at(first).map(|earlier| (earlier, -cells)))?;
        moves.insert(border.id, border.place() - border.usual + shift);
        Some(())
    }
}

/// The borders before, between and behind the parts.
fn usual_places(axis: Axis, parts: &[(Size, Tree)], first: i32, last: i32) -> Vec<i32> {
    let cells_and_share = |size: Size| match size {
        Size::Rows(rows) => (i32::from(rows) + 1, 0),
        Size::Share(share) => (0, i32::from(share)),
    };
    let all_fixed: i32 = parts.iter().map(|&(size, _)| cells_and_share(size).0).sum();
    let all_shares: i32 = parts.iter().map(|&(size, _)| cells_and_share(size).1).sum();
    let free = (last - first - all_fixed).max(0);
    // An odd row goes to the upper part.
    let rounding = if axis == Axis::Vertical { all_shares - 1 } else { 0 };
    let mut places = vec![first];
    let mut fixed = 0;
    let mut shares = 0;
    for &(size, _) in &parts[..parts.len() - 1] {
        fixed += cells_and_share(size).0;
        shares += cells_and_share(size).1;
        places.push(first + fixed + (free * shares + rounding.max(0)) / all_shares.max(1));
    }
    places.push(last);
    places
}

impl Tree {
    fn first_pane(&self) -> PaneId {
        match self {
            Self::Pane(pane) => *pane,
            Self::Split(_, parts) => parts[0].1.first_pane(),
        }
    }
}
