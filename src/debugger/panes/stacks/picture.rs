//! The stack graph as a picture, with the places that the pane gives it.

use std::collections::BTreeMap;

use sglr_engine::{LinkStatus, StackStatus};

use super::plan::{Plan, Shape};
use super::snapshot::Snapshot;
use crate::debugger::session::Session;
use crate::pictures::{Edge, Flow, Look, Node, Picture};

/// A cell of the pane, in the units of a picture.
const CELL: (f64, f64) = (14.0, 46.0);
/// Longer stacks are folded to this many cells.
const WIDTH: usize = 150;

pub fn picture(session: &mut Session) -> Picture {
    let snapshot = Snapshot::take(&mut session.timeline, &[], 0);
    let plan = Plan::new(&snapshot, session, WIDTH, true);
    let parser = session.parser();
    let mut picture = Picture { flow: Flow::Left, ..Picture::default() };
    let mut index_of = BTreeMap::new();
    for (&id, place) in &plan.nodes {
        index_of.insert(id, picture.nodes.len());
        let look = match parser.status(id) {
            None if snapshot.stacks[&id].is_cut => Look::Folded,
            None => Look::Plain,
            Some(StackStatus::Dead) => Look::Rejected,
            Some(StackStatus::Delayed) => Look::Held,
            Some(StackStatus::Done) if parser.acting().is_some() => Look::Plain,
            Some(_) => Look::Focus,
        };
        let centre = ((place.x + place.fork_x) as f64 / 2.0 * CELL.0, place.y as f64 * CELL.1);
        picture.nodes.push(Node {
            lines: vec![parser.stack(id).state.to_string()],
            look,
            centre,
            column: Some(place.x),
            ..Node::default()
        });
    }
    for edge in &plan.edges {
        let link = edge.last_link();
        let from = index_of[&edge.above];
        let to = index_of[&edge.below];
        let (look, mark) =
            match (parser.link_status(link), parser.count_link_derivations(link, usize::MAX)) {
                (LinkStatus::Rejected, _) => (Look::Rejected, " ✗".to_owned()),
                (LinkStatus::Held, _) => (Look::Held, " ?".to_owned()),
                (_, readings @ 2..) => (Look::Ambiguous, format!("×{readings}")),
                _ if edge.links.iter().any(|link| parser.reduced_path().contains(link)) => {
                    (Look::Focus, String::new())
                }
                _ => (Look::Plain, String::new()),
            };
        let start = picture.nodes[from].side((-1.0, 0.0));
        let end = picture.nodes[to].side((1.0, 0.0));
        let y = edge.y as f64 * CELL.1;
        let fork = (plan.nodes[&edge.below].fork_x + 1) as f64 * CELL.0 + 6.0;
        let label_x =
            (edge.label_x as f64 + edge.label.chars().count() as f64 / 2.0) * CELL.0 + 8.0;
        let way_in = if edge.shape == Shape::Back { label_x + 30.0 } else { start.0 - 22.0 };
        let points = vec![start, (way_in.max(fork), y), (fork, y), (end.0 + 9.0, end.1), end];
        picture.edges.push(Edge {
            from,
            to,
            label: format!("{}{mark}", edge.label),
            look,
            points,
            label_at: (label_x, y - 11.0),
        });
    }
    picture.captions.extend(
        plan.positions.iter().map(|&(position, x)| {
            (((x + 2) as f64 * CELL.0, -36.0), session.offset_text(position))
        }),
    );
    let read = parser.position();
    let input = session.input();
    let [before, after] =
        [0..read, read..input.char_count()].map(|span| session.spelling.abridged(input, span, 30));
    picture.captions.push((
        (plan.width.saturating_sub(8) as f64 * CELL.0 / 2.0, -64.0),
        format!("{before}•{after}"),
    ));
    picture
}
