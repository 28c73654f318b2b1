//! Lays out a forest from the top down.

use super::{Edge, Flow, Node, Picture};

/// The room between neighbours in a layer, and between layers.
const NODE_GAP: f64 = 18.0;
const LAYER_GAP: f64 = 38.0;

/// A tree within a forest: each node under its deepest parent.
struct SpanningTree {
    roots: Vec<usize>,
    children: Vec<Vec<usize>>,
    depth: Vec<usize>,
    /// Every node comes after all of its parents.
    order: Vec<usize>,
}

impl SpanningTree {
    /// `outgoing` has the children of each node, and no cycle.
    fn new(mut outgoing: Vec<Vec<usize>>) -> Self {
        let count = outgoing.len();
        let mut unvisited_parents = vec![0; count];
        for &child in outgoing.iter().flatten() {
            unvisited_parents[child] += 1;
        }
        let roots: Vec<_> = (0..count).filter(|&node| unvisited_parents[node] == 0).collect();
        let mut order = roots.clone();
        let mut depth = vec![0; count];
        let mut deepest_parent = vec![None; count];
        let mut next = 0;
        while let Some(&node) = order.get(next) {
            next += 1;
            for &child in &outgoing[node] {
                if depth[child] <= depth[node] {
                    depth[child] = depth[node] + 1;
                    deepest_parent[child] = Some(node);
                }
                unvisited_parents[child] -= 1;
                if unvisited_parents[child] == 0 {
                    order.push(child);
                }
            }
        }
        // The entry is taken, so that a node that is a child twice stays only once.
        for (node, children) in outgoing.iter_mut().enumerate() {
            children.retain(|&child| deepest_parent[child].take_if(|one| *one == node).is_some());
        }
        Self { roots, children: outgoing, depth, order }
    }

    /// Gives each subtree a strip of its own, and centres each node over its children.
    fn place(&self, nodes: &mut [Node]) {
        let mut strip = vec![0.0; nodes.len()];
        let mut of_children = vec![0.0; nodes.len()];
        for &node in self.order.iter().rev() {
            of_children[node] = self.children[node].iter().map(|&child| strip[child]).sum();
            strip[node] = f64::max(of_children[node], nodes[node].size().0 + NODE_GAP);
        }
        let layer_height = nodes.iter().map(|node| node.size().1).fold(0.0, f64::max) + LAYER_GAP;
        let place_row = |nodes: &mut [Node], row: &[usize], mut left: f64| {
            for &node in row {
                let y = self.depth[node] as f64 * layer_height;
                nodes[node].centre = (left + strip[node] / 2.0, y);
                left += strip[node];
            }
        };
        place_row(nodes, &self.roots, 0.0);
        for &node in &self.order {
            let left = nodes[node].centre.0 - of_children[node] / 2.0;
            place_row(nodes, &self.children[node], left);
        }
    }
}

impl Picture {
    /// Each node hangs under its deepest parent, so every edge but those of a cycle leads down.
    /// The nodes are in preorder, and `is_cycle` tells the edges that lead back to an ancestor.
    pub fn lay_out_forest(&mut self, is_cycle: impl Fn(usize) -> bool) {
        let mut outgoing = vec![Vec::new(); self.nodes.len()];
        for (index, edge) in self.edges.iter().enumerate() {
            if !is_cycle(index) {
                outgoing[edge.from].push(edge.to);
            }
        }
        let tree = SpanningTree::new(outgoing);
        tree.place(&mut self.nodes);

        let layer_count = tree.depth.iter().max().map_or(0, |deepest| deepest + 1);
        let mut layers = vec![Vec::new(); layer_count];
        for (node, &depth) in self.nodes.iter().zip(&tree.depth) {
            layers[depth].push(node);
        }
        for (index, edge) in self.edges.iter_mut().enumerate() {
            let from = &self.nodes[edge.from];
            let to = &self.nodes[edge.to];
            if is_cycle(index) {
                route_around(edge, from, to);
            } else {
                let between = &layers[tree.depth[edge.from] + 1..tree.depth[edge.to]];
                edge.points = way_down(from, to, between);
            }
        }
        self.flow = Flow::Down;
    }
}

/// An edge back up leaves and arrives on the right.
fn route_around(edge: &mut Edge, from: &Node, to: &Node) {
    let start = from.side((1.0, 0.0));
    let end = to.side((1.0, 0.0));
    let right = start.0.max(end.0) + 14.0;
    edge.points = vec![start, (right, start.1), (right, end.1), end];
    edge.label_at = (right + 26.0, (start.1 + end.1) / 2.0);
}

/// As straight as it can be without passing behind a node of the layers in between.
fn way_down(from: &Node, to: &Node, between: &[Vec<&Node>]) -> Vec<(f64, f64)> {
    let start = from.side((0.0, 1.0));
    let end = to.side((0.0, -1.0));
    let mut points = vec![start];
    for layer in between {
        let y = layer[0].centre.1;
        let half = layer.iter().map(|node| node.size().1 / 2.0).fold(0.0, f64::max) + 2.0;
        let straight = start.0 + (end.0 - start.0) * (y - start.1) / (end.1 - start.1);
        let room = |node: &Node| node.size().0 / 2.0 + NODE_GAP / 2.0;
        let obstacle = layer.iter().find(|node| (straight - node.centre.0).abs() < room(node));
        let x = obstacle
            .map_or(straight, |node| node.centre.0 + room(node).copysign(straight - node.centre.0));
        points.extend([(x, y - half), (x, y + half)]);
    }
    points.push(end);
    points
}
