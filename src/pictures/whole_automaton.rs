//! All states of a small automaton, from left to right by their distance from the start.
//!
//! A transition leads one column to the right, within its column, or back. One that leads back over
//! other columns gets a slot in each of them, so that it passes behind no state.

use std::collections::{BTreeMap, VecDeque};

use anyhow::{Result, ensure};
use sglr_engine::{Action, StateId, Table};
use unicode_width::UnicodeWidthStr;

use super::automaton::transitions;
use super::{CHARACTER, Edge, Flow, Look, Node, Picture};
use crate::terminal::english::listed;
use crate::terminal::spelling::Spelling;
use crate::terminal::width::fit;

const MOST_STATES: usize = 60;
/// The room between two states of a column, which also holds a loop and its label.
const STATE_GAP: f64 = 44.0;
const PASSAGE_HEIGHT: f64 = 14.0;

/// What takes room in a column.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Slot {
    State(usize),
    /// The way back to this state, which all transitions to it share.
    Passage {
        column: usize,
        to: usize,
    },
}

pub fn whole_automaton(table: &Table, spelling: Spelling) -> Result<Picture> {
    let count = table.states().len();
    ensure!(
        count <= MOST_STATES,
        "the automaton has {count} states, and a picture at most {MOST_STATES}; \
         `automaton` draws one state with its neighbours"
    );
    let mut picture = Picture { flow: Flow::Right, ..Picture::default() };
    for state in table.states() {
        picture.nodes.push(node(table, state, spelling));
        for (target, labels) in transitions(table, state, spelling) {
            let label = fit(&listed(&labels, "or", 2), 20);
            picture.edges.push(Edge {
                from: state.index(),
                to: target.index(),
                label,
                ..Edge::default()
            });
        }
    }
    let grid = Grid::new(&mut picture);
    for edge in &mut picture.edges {
        grid.route(edge, &picture.nodes);
    }
    Ok(picture)
}

/// The kernel, and then the predicted items. A state with a conflict stands out.
fn node(table: &Table, state: StateId, spelling: Spelling) -> Node {
    let row = table.action_row(state);
    let accepts = row.iter().any(|(_, action)| *action == Action::Accept);
    let has_conflict = row
        .iter()
        .enumerate()
        .any(|(index, (class, _))| row[..index].iter().any(|(other, _)| other.overlaps(class)));
    let remark = match (accepts, has_conflict) {
        (true, _) => ": accepts",
        (_, true) => ": conflict",
        _ => "",
    };
    let mut lines = vec![format!("state {state}{remark}")];
    for (index, &item) in table.items(state).iter().enumerate() {
        let marker = if index < table.kernel(state).len() { "" } else { "+ " };
        lines.push(fit(&format!("{marker}{}", spelling.item(table.grammar(), item)), 48));
    }
    let look = if has_conflict { Look::Focus } else { Look::Plain };
    Node { lines, is_listing: true, look, ..Node::default() }
}

struct Grid {
    column_of: Vec<usize>,
    /// The left and the right edge of each column.
    edges_of_column: Vec<(f64, f64)>,
    y_of: BTreeMap<Slot, f64>,
    gap: f64,
}

impl Grid {
    /// Also gives the nodes their places.
    fn new(picture: &mut Picture) -> Self {
        let mut column_of = vec![usize::MAX; picture.nodes.len()];
        let mut columns: Vec<Vec<Slot>> = Vec::new();
        let mut pending = VecDeque::from([(0, 0)]);
        while let Some((state, column)) = pending.pop_front() {
            if column_of[state] == usize::MAX {
                column_of[state] = column;
                columns.resize(columns.len().max(column + 1), Vec::new());
                columns[column].push(Slot::State(state));
                let outgoing = picture.edges.iter().filter(|edge| edge.from == state);
                pending.extend(outgoing.map(|edge| (edge.to, column + 1)));
            }
        }
        let widest_label = picture.edges.iter().map(|edge| edge.label.width()).max().unwrap_or(0);
        let gap = widest_label as f64 * CHARACTER.0 + 110.0;
        let mut grid = Self { column_of, edges_of_column: Vec::new(), y_of: BTreeMap::new(), gap };
        for (column, slots) in columns.iter_mut().enumerate() {
            for edge in &picture.edges {
                let passage = Slot::Passage { column, to: edge.to };
                if (grid.column_of[edge.to] + 1..grid.column_of[edge.from]).contains(&column)
                    && !slots.contains(&passage)
                {
                    slots.push(passage);
                }
            }
            slots.sort_by(|&a, &b| grid.pull(a, picture).total_cmp(&grid.pull(b, picture)));
            grid.place(slots, &mut picture.nodes);
        }
        grid
    }

    /// The height at which a slot's neighbours in the column to its left stand.
    fn pull(&self, slot: Slot, picture: &Picture) -> f64 {
        match slot {
            Slot::State(state) => {
                let sources = picture.edges.iter().filter(|edge| edge.to == state);
                let heights: Vec<f64> = sources
                    .filter_map(|edge| self.y_of.get(&Slot::State(edge.from)).copied())
                    .collect();
                heights.iter().sum::<f64>() / heights.len().max(1) as f64
            }
            Slot::Passage { column, to } => {
                let before = self.y_of.get(&Slot::Passage { column: column - 1, to });
                *before.unwrap_or(&self.y_of[&Slot::State(to)])
            }
        }
    }

    /// Stacks the next column around the height 0.
    fn place(&mut self, slots: &[Slot], nodes: &mut [Node]) {
        let size = |slot: &Slot| match *slot {
            Slot::State(state) => (nodes[state].size().0, nodes[state].size().1 + STATE_GAP),
            Slot::Passage { .. } => (0.0, PASSAGE_HEIGHT),
        };
        let sizes: Vec<_> = slots.iter().map(size).collect();
        let width = sizes.iter().map(|size| size.0).fold(0.0, f64::max);
        let left = self.edges_of_column.last().map_or(0.0, |&(_, right)| right + self.gap);
        let mut top = -sizes.iter().map(|size| size.1).sum::<f64>() / 2.0;
        for (&slot, (own_width, height)) in slots.iter().zip(sizes) {
            self.y_of.insert(slot, top + height / 2.0);
            if let Slot::State(state) = slot {
                nodes[state].centre = (left + own_width / 2.0, top + height / 2.0);
                nodes[state].column = Some(self.edges_of_column.len());
            }
            top += height;
        }
        self.edges_of_column.push((left, left + width));
    }

    /// Transitions forward use the middle of a side. The others arrive low on the right side, so
    /// that they do not run into those that leave there.
    fn route(&self, edge: &mut Edge, nodes: &[Node]) {
        let (from, to) = (&nodes[edge.from], &nodes[edge.to]);
        let (first, last) = (self.column_of[edge.from], self.column_of[edge.to]);
        let half_label = edge.label.width() as f64 * CHARACTER.0 / 2.0;
        if edge.from == edge.to {
            let (start, end) = (from.side((0.0, -1.0)), from.side((1.0, -0.6)));
            let top = start.1 - 14.0;
            edge.points = vec![
                start,
                (start.0 + 14.0, top),
                (end.0, top),
                (end.0 + 18.0, (top + end.1) / 2.0),
                (end.0 + 10.0, end.1),
                end,
            ];
            edge.label_at = (end.0 - half_label - 4.0, top - 10.0);
        } else if last > first {
            let (start, end) = (from.side((1.0, -0.2)), to.side((-1.0, -0.2)));
            let label_start = end.0 - 2.0 * half_label - 20.0;
            edge.points =
                vec![start, (self.edges_of_column[first].1, start.1), (label_start, end.1), end];
            edge.label_at = (end.0 - half_label - 14.0, end.1 - 10.0);
        } else {
            let end = to.side((1.0, 0.75));
            let right = self.edges_of_column[last].1 + 2.0 * half_label + 24.0;
            edge.points = if last == first {
                let start = from.side((1.0, -0.2));
                vec![start, (right, start.1), (right + 24.0, (start.1 + end.1) / 2.0)]
            } else {
                vec![from.side((-1.0, 0.6))]
            };
            for column in (last + 1..first).rev() {
                let y = self.y_of[&Slot::Passage { column, to: edge.to }];
                let (left, right) = self.edges_of_column[column];
                edge.points.extend([(right, y), (left, y)]);
            }
            edge.points.extend([(right, end.1), end]);
            edge.label_at = (end.0 + half_label + 16.0, end.1 + 11.0);
        }
    }
}
