//! One state of the automaton, between the states that lead to it and those that it leads to.

use std::collections::BTreeMap;

use sglr_engine::{Action, StateId, Table};
use unicode_width::UnicodeWidthStr;

use super::{CHARACTER, Edge, Flow, Look, Node, Picture};
use crate::terminal::english::listed;
use crate::terminal::spelling::Spelling;
use crate::terminal::width::fit;

const MOST_NEIGHBOURS: usize = 12;
const MOST_ITEMS: usize = 24;

/// The states that `state` leads to, each with the labels of the way there.
pub(super) fn transitions(
    table: &Table,
    state: StateId,
    spelling: Spelling,
) -> BTreeMap<StateId, Vec<String>> {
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
    let mut all: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for (target, label) in shifts.chain(gotos) {
        let labels = all.entry(target).or_default();
        labels.extend((!labels.contains(&label)).then_some(label));
    }
    all
}

fn node(table: &Table, state: StateId, is_centre: bool, spelling: Spelling) -> Node {
    let (items, most) = if is_centre {
        (table.items(state), MOST_ITEMS)
    } else {
        (table.kernel(state).to_vec(), 3)
    };
    let mut lines = vec![format!("state {state}")];
    lines.extend(
        items.iter().take(most).map(|&item| fit(&spelling.item(table.grammar(), item), 56)),
    );
    lines.extend((items.len() > most).then(|| format!("and {} more", items.len() - most)));
    let actions = if is_centre { table.action_row(state) } else { Vec::new() };
    for (class, action) in actions.into_iter().take(MOST_ITEMS) {
        let deed = spelling.action(table.grammar(), action);
        lines.push(fit(&format!("on {} {deed}", fit(&spelling.text(&class.to_string()), 16)), 56));
    }
    Node {
        lines,
        is_listing: true,
        look: if is_centre { Look::Focus } else { Look::Plain },
        ..Node::default()
    }
}

pub fn automaton(table: &Table, state: StateId, spelling: Spelling) -> Picture {
    // A state leads here only if it has the item that comes before our first one.
    let first = table.kernel(state)[0];
    let may_lead_here = |&other: &StateId| {
        table
            .items(other)
            .iter()
            .any(|item| item.production == first.production && item.dot() + 1 == first.dot())
    };
    let sources = table
        .states()
        .filter(may_lead_here)
        .filter_map(|other| Some((other, transitions(table, other, spelling).remove(&state)?)));
    let sides: [Vec<_>; 2] =
        [sources.collect(), transitions(table, state, spelling).into_iter().collect()];
    let mut picture = Picture {
        nodes: vec![node(table, state, true, spelling)],
        flow: Flow::Right,
        ..Picture::default()
    };
    for (side, neighbours) in [-1.0, 1.0].into_iter().zip(sides) {
        let shown = neighbours.iter().take(MOST_NEIGHBOURS);
        let mut column: Vec<_> = shown
            .map(|(other, labels)| {
                (node(table, *other, false, spelling), fit(&listed(labels, "or", 2), 24))
            })
            .collect();
        let more = Node {
            lines: vec![format!("{} more states", neighbours.len() - column.len())],
            look: Look::Folded,
            ..Node::default()
        };
        column.extend((neighbours.len() > column.len()).then_some((more, String::new())));
        let label_room = column.iter().map(|(_, label)| label.width()).max().unwrap_or(0) as f64
            * CHARACTER.0
            + 24.0;
        let hub = picture.nodes[0].side((side, 0.0));
        let count = column.len() as f64;
        let bend = hub.0 + side * (40.0 + 6.0 * count);
        let mut top = -column.iter().map(|(node, _)| node.size().1 + 14.0).sum::<f64>() / 2.0;
        for (mut node, label) in column {
            let (width, height) = node.size();
            node.centre = (bend + side * (label_room + width / 2.0), top + 7.0 + height / 2.0);
            top += height + 14.0;
            let mut edge = Edge { to: picture.nodes.len(), label, ..Edge::default() };
            edge.points = vec![
                hub,
                (hub.0 + side * 12.0, hub.1),
                (bend, node.centre.1),
                node.side((-side, 0.0)),
            ];
            edge.label_at = (bend + side * label_room / 2.0, node.centre.1 - 11.0);
            if side < 0.0 {
                (edge.from, edge.to) = (edge.to, edge.from);
                edge.points.reverse();
            }
            picture.nodes.push(node);
            picture.edges.push(edge);
        }
    }
    picture
}
