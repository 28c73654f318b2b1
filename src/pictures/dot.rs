//! Writes a picture for Graphviz, which lays it out afresh.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use super::{Flow, Look, Picture};

/// Graphviz reads backslashes and entities even between quotes.
fn escaped(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}

fn line_style(look: Look) -> &'static str {
    match look {
        Look::Rejected => "dashed",
        Look::Held => "dotted",
        Look::Ambiguous | Look::Focus => "bold",
        _ => "solid",
    }
}

pub fn write(picture: &Picture) -> String {
    let (direction, arrows) = match picture.flow {
        Flow::Down => ("TB", "none"),
        Flow::Right => ("LR", "forward"),
        Flow::Left => ("RL", "forward"),
    };
    let mut dot = format!(
        "digraph {{\n  graph [rankdir={direction}];\n  node [shape=box, fontname=monospace, height=0.3, width=0.3];\n  \
         edge [fontname=monospace, dir={arrows}];\n"
    );
    let mut columns: BTreeMap<_, String> = BTreeMap::new();
    for (id, node) in picture.nodes.iter().enumerate() {
        let lines: Vec<_> = node.lines.iter().map(|line| escaped(line)).collect();
        let label = if node.is_listing { lines.join("\\l") + "\\l" } else { lines.join("\\n") };
        let (line, fill) = node.look.colours();
        let style = line_style(node.look);
        let shape = if node.look == Look::Ambiguous { ", shape=hexagon" } else { "" };
        let _ = writeln!(
            dot,
            "  n{id} [label=\"{label}\", style=\"filled,rounded,{style}\", color=\"{line}\", fillcolor=\"{fill}\"{shape}];"
        );
        if let Some(column) = node.column {
            *columns.entry(column).or_default() += &format!(" n{id};");
        }
    }
    for edge in &picture.edges {
        let label = escaped(&edge.label);
        let colour = edge.look.colours().0;
        let style = line_style(edge.look);
        let _ = writeln!(
            dot,
            "  n{} -> n{} [label=\"{label}\", style={style}, color=\"{colour}\", fontcolor=\"{colour}\"];",
            edge.from, edge.to
        );
    }
    for nodes in columns.values() {
        let _ = writeln!(dot, "  {{ rank=same;{nodes} }}");
    }
    if picture.flow == Flow::Down {
        dot += &leaves_in_order(picture);
    }
    dot + "}\n"
}

/// Puts the leaves of a forest into one row, in the order of the input. Graphviz's own `ordering`
/// cannot keep children in order once readings share them.
fn leaves_in_order(picture: &Picture) -> String {
    let parents: BTreeSet<_> = picture.edges.iter().map(|edge| edge.from).collect();
    let mut leaves: Vec<_> = (0..picture.nodes.len()).filter(|id| !parents.contains(id)).collect();
    leaves.sort_by_key(|&id| picture.nodes[id].offset);
    let names: Vec<_> = leaves.iter().map(|id| format!("n{id}")).collect();
    if names.len() < 2 {
        return String::new();
    }
    format!("  {{ rank=same; {} [style=invis]; }}\n", names.join(" -> "))
}
