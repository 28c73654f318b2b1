//! One state of the automaton, between the states that lead to it and those that it leads to.

use std::collections::BTreeMap;

use sglr_engine::{Action, Item, StateId, Table};
use unicode_width::UnicodeWidthStr;

use super::{CHARACTER, Edge, Flow, Look, Node, Picture};
use crate::terminal::english::listed;
use crate::terminal::spelling::Spelling;
use crate::terminal::width::fit;

const MOST_NEIGHBOURS: usize = 12;
const MOST_ITEMS: usize = 24;
const MOST_NEIGHBOUR_ITEMS: usize = 3;
const LONGEST_LINE: usize = 56;
const STATE_GAP: f64 = 14.0;

/// For each state at the other end: the symbols and characters on the way.
type Transitions = BTreeMap<StateId, Vec<String>>;

/// The states that `state` leads to, each with the labels of the way there.
pub(super) fn transitions(table: &Table, state: StateId, spelling: Spelling) -> Transitions {
    let shifts = table.action_row(state).into_iter().filter_map(|(class, action)| match action {
        Action::Shift(target) => Some((target, spelling.text(&class.to_string()))),
        _ => None,
    });
    let predicted = table.items(state).into_iter().filter(|item| item.dot() == 0);
    let gotos = predicted.filter_map(|item| {
        Some((
            table.goto(state, item.production)?,
            spelling.result(table.grammar(), item.production),
        ))
    });
    let mut all = Transitions::new();
    for (target, label) in shifts.chain(gotos) {
        let labels = all.entry(target).or_default();
        if !labels.contains(&label) {
            labels.push(label);
        }
    }
    all
}

/// The number of a state, and the first of `items`.
fn listing(table: &Table, state: StateId, items: &[Item], most: usize, spelling: Spelling) -> Node {
    let mut lines = vec![format!("state {state}")];
    for &item in items.iter().take(most) {
        lines.push(fit(&spelling.item(table.grammar(), item), LONGEST_LINE));
    }
    if items.len() > most {
        lines.push(format!("and {} more", items.len() - most));
    }
    Node { lines, is_listing: true, ..Node::default() }
}

fn centre_node(table: &Table, state: StateId, spelling: Spelling) -> Node {
    let mut node = listing(table, state, &table.items(state), MOST_ITEMS, spelling);
    for (class, action) in table.action_row(state).into_iter().take(MOST_ITEMS) {
        let class = fit(&spelling.text(&class.to_string()), 16);
        let action = spelling.action(table.grammar(), action);
        node.lines.push(fit(&format!("on {class} {action}"), LONGEST_LINE));
    }
    Node { look: Look::Focus, ..node }
}

/// The states that lead to `state`, each with the labels of the way from there.
fn sources(table: &Table, state: StateId, spelling: Spelling) -> Transitions {
    // A state leads here only if it has the item that comes before our first one.
    let first = table.kernel(state)[0];
    let comes_before =
        |item: &Item| item.production == first.production && item.dot() + 1 == first.dot();
    let mut sources = Transitions::new();
    for other in table.states() {
        if table.items(other).iter().any(comes_before)
            && let Some(labels) = transitions(table, other, spelling).remove(&state)
        {
            sources.insert(other, labels);
        }
    }
    sources
}

struct Neighbour {
    node: Node,
    label: String,
}

fn neighbours(table: &Table, transitions: &Transitions, spelling: Spelling) -> Vec<Neighbour> {
    let mut neighbours = Vec::new();
    for (&state, labels) in transitions.iter().take(MOST_NEIGHBOURS) {
        let node = listing(table, state, table.kernel(state), MOST_NEIGHBOUR_ITEMS, spelling);
        neighbours.push(Neighbour { node, label: fit(&listed(labels, "or", 2), 24) });
    }
    if transitions.len() > MOST_NEIGHBOURS {
        let lines = vec![format!("{} more states", transitions.len() - MOST_NEIGHBOURS)];
        let node = Node { lines, look: Look::Folded, ..Node::default() };
        neighbours.push(Neighbour { node, label: String::new() });
    }
    neighbours
}

/// Puts a column beside the first node: on the left for a `side` of -1, on the right for 1. The
/// edges fan out from that node up to a bend, and carry their labels from there on.
fn add_column(picture: &mut Picture, column: Vec<Neighbour>, side: f64) {
    let widest_label = column.iter().map(|one| one.label.width()).max().unwrap_or(0);
    let label_room = widest_label as f64 * CHARACTER.0 + 24.0;
    let hub = picture.nodes[0].side((side, 0.0));
    let bend = hub.0 + side * (40.0 + 6.0 * column.len() as f64);
    let column_height: f64 = column.iter().map(|one| one.node.size().1 + STATE_GAP).sum();
    let mut top = -column_height / 2.0;
    for Neighbour { mut node, label } in column {
        let (width, height) = node.size();
        let y = top + (STATE_GAP + height) / 2.0;
        top += height + STATE_GAP;
        node.centre = (bend + side * (label_room + width / 2.0), y);
        let mut edge = Edge {
            to: picture.nodes.len(),
            label,
            points: vec![hub, (hub.0 + side * 12.0, hub.1), (bend, y), node.side((-side, 0.0))],
            label_at: (bend + side * label_room / 2.0, y - 11.0),
            ..Edge::default()
        };
        if side < 0.0 {
            std::mem::swap(&mut edge.from, &mut edge.to);
            edge.points.reverse();
        }
        picture.nodes.push(node);
        picture.edges.push(edge);
    }
}

pub fn automaton(table: &Table, state: StateId, spelling: Spelling) -> Picture {
    let nodes = vec![centre_node(table, state, spelling)];
    let mut picture = Picture { nodes, flow: Flow::Right, ..Picture::default() };
    let sources = sources(table, state, spelling);
    add_column(&mut picture, neighbours(table, &sources, spelling), -1.0);
    let targets = transitions(table, state, spelling);
    add_column(&mut picture, neighbours(table, &targets, spelling), 1.0);
    picture
}
