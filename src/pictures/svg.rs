//! Writes a picture as SVG, at the places that it has.

use std::fmt::Write;

use unicode_width::UnicodeWidthStr;

use super::{CHARACTER, Edge, Flow, Look, Node, Picture};

const MARGIN: f64 = 16.0;

pub fn escaped(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
}

fn stroke(look: Look) -> String {
    let more = match look {
        Look::Rejected => r#" stroke-dasharray="6 4""#,
        Look::Held => r#" stroke-dasharray="2 3""#,
        Look::Ambiguous | Look::Focus => r#" stroke-width="2""#,
        _ => "",
    };
    format!(r#"stroke="{}"{more}"#, look.colours().0)
}

fn text(svg: &mut String, (x, y): (f64, f64), colour: &str, text: &str) {
    let _ = writeln!(
        svg,
        r#"<text x="{x:.1}" y="{:.1}" fill="{colour}">{}</text>"#,
        y + 5.0,
        escaped(text)
    );
}

fn edge(svg: &mut String, edge: &Edge, flow: Flow) {
    let mut path = format!("M{:.1} {:.1}", edge.points[0].0, edge.points[0].1);
    for pair in edge.points.windows(2) {
        let [(x0, y0), (x1, y1)] = [pair[0], pair[1]];
        let middle = (x0 + x1) / 2.0;
        let _ = match flow {
            Flow::Down => write!(path, "L{x1:.1} {y1:.1}"),
            _ => write!(path, "C{middle:.1} {y0:.1} {middle:.1} {y1:.1} {x1:.1} {y1:.1}"),
        };
    }
    let arrow = if flow == Flow::Down { "" } else { r#" marker-end="url(#arrow)""# };
    let _ = writeln!(svg, r#"<path d="{path}" fill="none" {}{arrow}/>"#, stroke(edge.look));
}

fn node(svg: &mut String, node: &Node) {
    let (width, height) = node.size();
    let (left, top) = node.side((-1.0, -1.0));
    let (x, y) = node.centre;
    let look = format!(r#"fill="{}" {}"#, node.look.colours().1, stroke(node.look));
    let _ = if node.look == Look::Ambiguous {
        let (right, bottom) = node.side((1.0, 1.0));
        let points = format!(
            "{:.1},{y:.1} {left:.1},{top:.1} {right:.1},{top:.1} {:.1},{y:.1} {right:.1},{bottom:.1} {left:.1},{bottom:.1}",
            left - 7.0,
            right + 7.0
        );
        writeln!(svg, r#"<polygon points="{points}" {look}/>"#)
    } else {
        writeln!(
            svg,
            r#"<rect x="{left:.1}" y="{top:.1}" width="{width:.1}" height="{height:.1}" rx="8" {look}/>"#
        )
    };
    for (index, line) in node.lines.iter().enumerate() {
        let x =
            if node.is_listing { left + 8.0 + line.width() as f64 * CHARACTER.0 / 2.0 } else { x };
        text(svg, (x, top + 4.0 + (index as f64 + 0.5) * CHARACTER.1), "#111111", line);
    }
}

/// The corners of all nodes and texts.
fn corners(picture: &Picture) -> Vec<(f64, f64)> {
    let mut corners = Vec::new();
    for node in &picture.nodes {
        corners.extend([node.side((-1.0, -1.0)), node.side((1.0, 1.0))]);
    }
    let labels = picture.edges.iter().map(|edge| (edge.label_at, &edge.label));
    let captions = picture.captions.iter().map(|(at, text)| (*at, text));
    for ((x, y), text) in labels.chain(captions) {
        if !text.is_empty() {
            let half_width = text.width() as f64 * CHARACTER.0 / 2.0;
            let half_height = CHARACTER.1 / 2.0;
            corners.extend([(x - half_width, y - half_height), (x + half_width, y + half_height)]);
        }
    }
    corners
}

/// Where some coordinates begin and how far they reach, with the margins.
fn extent(coordinates: impl Iterator<Item = f64> + Clone) -> (f64, f64) {
    let least = coordinates.clone().reduce(f64::min).unwrap_or(0.0);
    let most = coordinates.reduce(f64::max).unwrap_or(0.0);
    (least - MARGIN, most - least + 2.0 * MARGIN)
}

pub fn write(picture: &Picture) -> String {
    let corners = corners(picture);
    let (left, width) = extent(corners.iter().map(|&(x, _)| x));
    let (top, height) = extent(corners.iter().map(|&(_, y)| y));
    let mut svg = format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" viewBox="{left:.1} {top:.1} {width:.0} {height:.0}" width="{width:.0}" height="{height:.0}" font-family="DejaVu Sans Mono,Menlo,Consolas,monospace" font-size="14" text-anchor="middle" xml:space="preserve">
<defs><marker id="arrow" markerUnits="userSpaceOnUse" markerWidth="9" markerHeight="8" refX="9" refY="4" orient="auto"><path d="M0 0L9 4L0 8z" fill="#333333"/></marker></defs>
<rect x="{left:.1}" y="{top:.1}" width="{width:.0}" height="{height:.0}" fill="#ffffff"/>
"##
    );
    picture.edges.iter().for_each(|one| edge(&mut svg, one, picture.flow));
    picture.nodes.iter().for_each(|one| node(&mut svg, one));
    for edge in picture.edges.iter().filter(|edge| !edge.label.is_empty()) {
        text(&mut svg, edge.label_at, edge.look.colours().0, &edge.label);
    }
    picture.captions.iter().for_each(|(at, caption)| text(&mut svg, *at, "#777777", caption));
    svg + "</svg>\n"
}
