//! Lays out a forest from the top down.

use super::{Flow, Node, Picture};

const GAP: (f64, f64) = (18.0, 30.0);

impl Picture {
    /// Each node hangs under its deepest parent, so every edge but those of a cycle leads down.
    /// The nodes are in preorder, and `is_cycle` tells the edges that lead back to an ancestor.
    pub fn lay_out_forest(&mut self, is_cycle: impl Fn(usize) -> bool) {
        let count = self.nodes.len();
        let (mut outgoing, mut waiting) = (vec![Vec::new(); count], vec![0; count]);
        for edge in self
            .edges
            .iter()
            .enumerate()
            .filter(|&(index, _)| !is_cycle(index))
            .map(|(_, edge)| edge)
        {
            outgoing[edge.from].push(edge.to);
            waiting[edge.to] += 1;
        }
        let mut order: Vec<_> = (0..count).filter(|&node| waiting[node] == 0).collect();
        let roots = order.len();
        let mut depth = vec![0; count];
        let mut parent = vec![None; count];
        let mut next = 0;
        while let Some(&node) = order.get(next) {
            next += 1;
            for &child in &outgoing[node] {
                if depth[child] <= depth[node] {
                    depth[child] = depth[node] + 1;
                    parent[child] = Some(node);
                }
                waiting[child] -= 1;
                order.extend((waiting[child] == 0).then_some(child));
            }
        }
        for (node, children) in outgoing.iter_mut().enumerate() {
            children.retain(|&child| parent[child].take_if(|parent| *parent == node).is_some());
        }
        let mut widths = vec![0.0; count];
        let below = |node: usize, widths: &[f64]| {
            outgoing[node].iter().map(|&child| widths[child]).sum::<f64>()
        };
        for &node in order.iter().rev() {
            widths[node] = below(node, &widths).max(self.nodes[node].size().0 + GAP.0);
        }
        let layer = self.nodes.iter().map(|node| node.size().1).fold(0.0, f64::max) + GAP.1 + 8.0;
        let mut place = |nodes: &[usize], mut left: f64, centres: &mut Vec<f64>| {
            for &node in nodes {
                centres[node] = left + widths[node] / 2.0;
                self.nodes[node].centre = (centres[node], f64::from(depth[node]) * layer);
                left += widths[node];
            }
        };
        let mut centres = vec![0.0; count];
        place(&order[..roots], 0.0, &mut centres);
        for &node in &order {
            place(&outgoing[node], centres[node] - below(node, &widths) / 2.0, &mut centres);
        }
        let mut layers =
            vec![Vec::new(); depth.iter().max().map_or(0, |&deepest| deepest as usize + 1)];
        (0..count).for_each(|node| layers[depth[node] as usize].push(&self.nodes[node]));
        for (index, edge) in self.edges.iter_mut().enumerate() {
            let (from, to) = (&self.nodes[edge.from], &self.nodes[edge.to]);
            let (start, end) = (from.side((1.0, 0.0)), to.side((1.0, 0.0)));
            let around = start.0.max(end.0) + 14.0;
            edge.points = if is_cycle(index) {
                vec![start, (around, start.1), (around, end.1), end]
            } else {
                way_down(from, to, &layers[depth[edge.from] as usize + 1..depth[edge.to] as usize])
            };
            edge.label_at = (around + 26.0, (start.1 + end.1) / 2.0);
        }
        self.flow = Flow::Down;
    }
}

/// As straight as it can be without passing behind a node of the layers in between.
fn way_down(from: &Node, to: &Node, between: &[Vec<&Node>]) -> Vec<(f64, f64)> {
    let (start, end) = (from.side((0.0, 1.0)), to.side((0.0, -1.0)));
    let mut points = vec![start];
    for layer in between {
        let y = layer[0].centre.1;
        let half = layer.iter().map(|node| node.size().1 / 2.0).fold(0.0, f64::max) + 2.0;
        let straight = start.0 + (end.0 - start.0) * (y - start.1) / (end.1 - start.1);
        let room = |node: &Node| node.size().0 / 2.0 + GAP.0 / 2.0;
        let obstacle = layer.iter().find(|node| (straight - node.centre.0).abs() < room(node));
        let x = obstacle
            .map_or(straight, |node| node.centre.0 + room(node).copysign(straight - node.centre.0));
        points.extend([(x, y - half), (x, y + half)]);
    }
    points.push(end);
    points
}
