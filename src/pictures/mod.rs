//! Pictures for slides and papers: a graph that has been laid out, and can be written as DOT or
//! SVG.

mod automaton;
mod dot;
mod svg;
mod tree;
mod whole_automaton;

use std::path::Path;

use anyhow::{Result, bail};
use unicode_width::UnicodeWidthStr;

pub use self::automaton::automaton;
pub use self::svg::escaped;
pub use self::whole_automaton::whole_automaton;

/// The size of a character, in the units of a picture.
pub const CHARACTER: (f64, f64) = (8.5, 18.0);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Look {
    #[default]
    Plain,
    /// What the picture is about: an active stack, or the chosen state.
    Focus,
    Text,
    Ambiguous,
    Held,
    Rejected,
    /// There is more than is shown.
    Folded,
}

#[derive(Clone, Default)]
pub struct Node {
    /// They are safe for a terminal, and so have no control characters.
    pub lines: Vec<String>,
    /// Whether they start at the left, and are not centred.
    pub is_listing: bool,
    pub look: Look,
    pub centre: (f64, f64),
    /// Nodes with the same column stand above each other.
    pub column: Option<usize>,
    /// In a forest: where its text starts in the input.
    pub offset: Option<usize>,
}

#[derive(Clone, Default)]
pub struct Edge {
    pub from: usize,
    pub to: usize,
    pub label: String,
    pub look: Look,
    /// From the border of one node to that of the other. Each two points are joined by a curve.
    pub points: Vec<(f64, f64)>,
    pub label_at: (f64, f64),
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Flow {
    #[default]
    Down,
    Right,
    /// Edges point to the left, as the links of a stack do.
    Left,
}

#[derive(Default)]
pub struct Picture {
    pub nodes: Vec<Node>,
    pub edges: Vec<Edge>,
    /// Small texts that only the SVG has.
    pub captions: Vec<((f64, f64), String)>,
    pub flow: Flow,
}

impl Node {
    pub fn size(&self) -> (f64, f64) {
        let widest = self.lines.iter().map(|line| line.width()).max().unwrap_or(0);
        (widest as f64 * CHARACTER.0 + 16.0, self.lines.len() as f64 * CHARACTER.1 + 8.0)
    }

    /// The middle of a side: `(1, 0)` is the right one, and `(0, -1)` the top.
    pub fn side(&self, (x, y): (f64, f64)) -> (f64, f64) {
        (self.centre.0 + x * self.size().0 / 2.0, self.centre.1 + y * self.size().1 / 2.0)
    }
}

impl Look {
    /// The colours of the line and the filling.
    fn colours(self) -> (&'static str, &'static str) {
        match self {
            Look::Plain => ("#333333", "#ffffff"),
            Look::Focus => ("#0b5cad", "#dcecfb"),
            Look::Text => ("#1d6b34", "#eaf6ec"),
            Look::Ambiguous => ("#8a1c9c", "#f6dffa"),
            Look::Held => ("#8a1c9c", "#ffffff"),
            Look::Rejected => ("#b3261e", "#ffffff"),
            Look::Folded => ("#333333", "#e8e8e8"),
        }
    }
}

impl Picture {
    pub fn write(&self, format: PictureFormat) -> String {
        match format {
            PictureFormat::Dot => dot::write(self),
            PictureFormat::Svg => svg::write(self),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PictureKind {
    Stacks,
    Forest,
    /// One state between its neighbours.
    Automaton,
    WholeAutomaton,
}

impl PictureKind {
    pub const NAMED: &[(&str, Self)] = &[
        ("stacks", Self::Stacks),
        ("forest", Self::Forest),
        ("automaton", Self::Automaton),
        ("whole-automaton", Self::WholeAutomaton),
    ];

    pub fn named(name: &str) -> Option<Self> {
        let found = Self::NAMED.iter().find(|(known, _)| known.eq_ignore_ascii_case(name));
        found.map(|&(_, kind)| kind)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum PictureFormat {
    Svg,
    Dot,
}

impl PictureFormat {
    pub const NAMED: &[(&str, Self)] = &[("svg", Self::Svg), ("dot", Self::Dot)];

    pub fn of_path(path: &Path) -> Result<Self> {
        match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("svg") => Ok(Self::Svg),
            Some("dot" | "gv") => Ok(Self::Dot),
            _ => bail!("{} ends in neither .svg nor .dot", path.display()),
        }
    }
}
