//! Gives every stack and link of a snapshot its place.
//!
//! Stacks stand in columns by input position, and within one position by how many empty links lie
//! below them. The oldest link of each stack makes a tree, which decides the rows. Every other link
//! is a merge: it gets a row of its own and joins its stack through a lane just in front of it.

use std::collections::{BTreeMap, BTreeSet};

use sglr_engine::{LinkId, Notation, StackId};
use unicode_width::UnicodeWidthStr;

use super::snapshot::Snapshot;
use crate::debugger::session::Session;
use crate::terminal::width::fit;

/// Room after the last column for the word that tells a stack's status.
const STATUS_WIDTH: usize = 8;
/// Trying every number of folded columns would take long, and no terminal shows more than this.
const MOST_UNFOLDED_COLUMNS: usize = 40;

/// A part of a token with a wider spelling than `[a-z0-9]+` goes by the sort of the token.
const WIDEST_PART: usize = 9;

/// An input position and a depth within it.
type ColumnKey = (usize, usize);

#[derive(Default)]
pub struct Plan {
    pub nodes: BTreeMap<StackId, Node>,
    pub edges: Vec<Edge>,
    /// Where the first column of each input position has its stacks.
    pub positions: Vec<(usize, usize)>,
    pub width: usize,
    pub height: usize,
}

#[derive(Clone, Default)]
pub struct Node {
    pub x: usize,
    pub y: usize,
    /// Where the links that leave it part.
    pub fork_x: usize,
    /// Where its links meet, if it has several.
    pub lane_x: Option<usize>,
}

/// A link, or an unbranched run of links that is folded.
pub struct Edge {
    pub links: Vec<LinkId>,
    pub below: StackId,
    pub above: StackId,
    pub label: String,
    pub label_x: usize,
    pub y: usize,
    pub shape: Shape,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    Tree,
    Merge,
    /// It leads back into its own column or an earlier one, so it ends in the name of its stack.
    Back,
}

impl Edge {
    pub fn last_link(&self) -> LinkId {
        self.links[self.links.len() - 1]
    }
}

impl Plan {
    /// Folds columns from the left until the picture is at most `width` wide, if `may_fold`.
    pub fn new(snapshot: &Snapshot, session: &Session, width: usize, may_fold: bool) -> Self {
        let planner = Planner::new(snapshot, session, if width < 100 { 12 } else { 20 });
        let foldable: BTreeSet<_> =
            planner.foldable.iter().map(|stack| planner.columns[stack]).collect();
        let mut thresholds =
            foldable.iter().skip(foldable.len().saturating_sub(MOST_UNFOLDED_COLUMNS));
        let mut plan = planner.plan(None);
        while may_fold
            && plan.width > width
            && let Some(&threshold) = thresholds.next()
        {
            plan = planner.plan(Some(threshold));
        }
        plan
    }
}

struct Planner<'a> {
    snapshot: &'a Snapshot,
    session: &'a Session,
    columns: BTreeMap<StackId, ColumnKey>,
    labels: BTreeMap<LinkId, String>,
    /// The older stacks with one link in and one link out.
    foldable: BTreeSet<StackId>,
}

#[derive(Clone, Copy, Default)]
struct Column {
    label_width: usize,
    lanes: usize,
    node_width: usize,
    x: usize,
}

impl<'a> Planner<'a> {
    fn new(snapshot: &'a Snapshot, session: &'a Session, most_label: usize) -> Self {
        let mut columns: BTreeMap<StackId, ColumnKey> = BTreeMap::new();
        let mut links_out: BTreeMap<StackId, usize> = BTreeMap::new();
        for (&id, stack) in &snapshot.stacks {
            let belows = || stack.links.iter().map(|link| snapshot.links[link].below);
            let beside = belows()
                .filter_map(|below| columns.get(&below))
                .filter(|column| column.0 == stack.position);
            columns
                .insert(id, (stack.position, beside.map(|column| column.1 + 1).max().unwrap_or(0)));
            belows().for_each(|below| *links_out.entry(below).or_default() += 1);
        }
        let is_plain = |id: &StackId| {
            let stack = &snapshot.stacks[id];
            let comes_forward = |link: &LinkId| snapshot.links[link].below < *id;
            stack.position < snapshot.position
                && !stack.is_cut
                && links_out.get(id) == Some(&1)
                && matches!(&stack.links[..], [only] if comes_forward(only))
        };
        let foldable = snapshot.stacks.keys().copied().filter(is_plain).collect();
        let labels = snapshot
            .links
            .keys()
            .map(|&link| (link, fit(&label(snapshot, session, link), most_label)))
            .collect();
        Self { snapshot, session, columns, labels, foldable }
    }

    fn plan(&self, fold_through: Option<ColumnKey>) -> Plan {
        let is_folded = |stack: &StackId| {
            self.foldable.contains(stack) && Some(self.columns[stack]) <= fold_through
        };
        let mut plan = Plan::default();
        for (&above, stack) in self.snapshot.stacks.iter().filter(|(id, _)| !is_folded(id)) {
            plan.nodes.insert(above, Node::default());
            let mut has_tree_edge = false;
            for &last in &stack.links {
                let mut links = vec![last];
                let mut below = self.snapshot.links[&last].below;
                while is_folded(&below) {
                    let link = self.snapshot.stacks[&below].links[0];
                    links.push(link);
                    below = self.snapshot.links[&link].below;
                }
                links.reverse();
                let shape = match self.columns[&below] < self.columns[&above] {
                    true if std::mem::replace(&mut has_tree_edge, true) => Shape::Merge,
                    true => Shape::Tree,
                    false => Shape::Back,
                };
                plan.edges.push(Edge {
                    label: self.edge_label(&links),
                    links,
                    below,
                    above,
                    label_x: 0,
                    y: 0,
                    shape,
                });
            }
        }
        plan.edges.sort_by_key(Edge::last_link);
        assign_rows(&mut plan);
        self.assign_columns(&mut plan);
        plan
    }

    fn edge_label(&self, links: &[LinkId]) -> String {
        let facts = |link: &LinkId| &self.snapshot.links[link];
        match links {
            [only] => self.labels[only].clone(),
            [first, ..] if links.iter().all(|link| facts(link).symbol.is_none()) => {
                let start = self.snapshot.stacks[&facts(first).below].position;
                format!(
                    "'{}'",
                    self.session.spelling.abridged(
                        self.session.input(),
                        start..start + links.len(),
                        10
                    )
                )
            }
            _ => format!("⋯{}⋯", links.len()),
        }
    }

    fn assign_columns(&self, plan: &mut Plan) {
        let mut columns: BTreeMap<ColumnKey, Column> = BTreeMap::new();
        let mut lanes = BTreeMap::new();
        for id in plan.nodes.keys() {
            let stack = &self.snapshot.stacks[id];
            let marks =
                usize::from(stack.position == self.snapshot.position) + usize::from(stack.is_cut);
            let column = columns.entry(self.columns[id]).or_default();
            column.node_width = column.node_width.max(stack.state.to_string().len() + 2 + marks);
        }
        let label_width = |edge: &Edge| {
            edge.label.width()
                + if self.snapshot.links[&edge.last_link()].is_marked { 2 } else { 0 }
        };
        for edge in plan.edges.iter().filter(|edge| edge.shape != Shape::Back) {
            let column = columns.entry(self.columns[&edge.above]).or_default();
            column.label_width = column.label_width.max(label_width(edge) + 2);
            if edge.shape == Shape::Merge && !lanes.contains_key(&edge.above) {
                // A lane keeps a cell away from the stacks, or it would seem to join those that it passes.
                column.lanes = column.lanes.max(1);
                lanes.insert(edge.above, column.lanes);
                column.lanes += 1;
            }
        }
        let mut x = 0;
        for (&(position, _), column) in &mut columns {
            column.x = x + column.label_width + column.lanes;
            x = column.x + column.node_width + 1;
            if plan.positions.last().is_none_or(|&(last, _)| last != position) {
                plan.positions.push((position, column.x));
            }
        }
        plan.width = x + STATUS_WIDTH - 1;
        for (id, node) in &mut plan.nodes {
            let column = columns[&self.columns[id]];
            node.x = column.x;
            node.fork_x = column.x + column.node_width;
            node.lane_x = lanes.get(id).map(|lane| column.x - 1 - lane);
        }
        for edge in &mut plan.edges {
            let column = columns[&self.columns[&edge.above]];
            if edge.shape == Shape::Back {
                edge.label_x = plan.nodes[&edge.below].fork_x + 2;
                plan.width = plan.width.max(edge.label_x + label_width(edge) + STATUS_WIDTH + 2);
            } else {
                edge.label_x =
                    column.x - column.lanes - (column.label_width + label_width(edge)) / 2;
            }
        }
    }
}

/// A stack stands in the row of its first link, and each leaf of the tree ends a row.
fn assign_rows(plan: &mut Plan) {
    let mut edges_out: BTreeMap<StackId, Vec<usize>> = BTreeMap::new();
    let mut roots: BTreeSet<_> = plan.nodes.keys().copied().collect();
    for (index, edge) in plan.edges.iter().enumerate() {
        edges_out.entry(edge.below).or_default().push(index);
        if edge.shape == Shape::Tree {
            roots.remove(&edge.above);
        }
    }
    enum Visit {
        Stack(StackId),
        Edge(usize),
    }
    let mut pending: Vec<_> = roots.into_iter().rev().map(Visit::Stack).collect();
    while let Some(visit) = pending.pop() {
        match visit {
            Visit::Stack(id) => {
                plan.nodes.entry(id).or_default().y = plan.height;
                match edges_out.get(&id) {
                    Some(edges) => {
                        pending.extend(edges.iter().rev().map(|&index| Visit::Edge(index)))
                    }
                    None => plan.height += 1,
                }
            }
            Visit::Edge(index) => {
                let edge = &mut plan.edges[index];
                edge.y = plan.height;
                match edge.shape {
                    Shape::Tree => pending.push(Visit::Stack(edge.above)),
                    _ => plan.height += 1,
                }
            }
        }
    }
}

fn label(snapshot: &Snapshot, session: &Session, link: LinkId) -> String {
    let link = &snapshot.links[&link];
    let start = snapshot.stacks[&link.below].position;
    let end = snapshot.stacks[&link.above].position;
    let Some(symbol) = link.symbol else {
        return session.spelling.character(session.input().get(start));
    };
    match session.spelling.symbol(session.grammar(), symbol) {
        _ if session.grammar().optional_layout() == Some(symbol) => {
            (if start == end { "ε" } else { "␣" }).to_owned()
        }
        name => match link.token {
            Some(sort)
                if name.width() > WIDEST_PART && session.spelling.notation == Notation::Written =>
            {
                format!("in {}", session.spelling.symbol(session.grammar(), sort))
            }
            _ => name,
        },
    }
}
