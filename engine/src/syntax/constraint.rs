//! Layout constraints, with their shorthands spelled out.

use std::cmp::Ordering;
use std::fmt;

#[derive(Clone, Debug)]
pub(crate) enum Constraint {
    Compare(Operand, Comparator, Operand),
    Not(Box<Constraint>),
    All(Vec<Constraint>),
    Any(Vec<Constraint>),
    /// It becomes a constraint on the productions of that list.
    AlignList(Tree),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Comparator {
    pub text: &'static str,
    /// Whether it holds for less, equal and greater.
    pub holds: [bool; 3],
}

impl Comparator {
    pub const EQUAL: Self = Self { text: "==", holds: [false, true, false] };
    pub const GREATER: Self = Self { text: ">", holds: [false, false, true] };
    /// The longer spellings come first.
    pub const ALL: [Self; 5] = [
        Self::EQUAL,
        Self { text: "<=", holds: [true, true, false] },
        Self { text: ">=", holds: [false, true, true] },
        Self { text: "<", holds: [true, false, false] },
        Self::GREATER,
    ];

    /// Whether it holds of operands that are ordered like this.
    pub fn accepts(self, ordering: Ordering) -> bool {
        let [less, equal, greater] = self.holds;
        match ordering {
            Ordering::Less => less,
            Ordering::Equal => equal,
            Ordering::Greater => greater,
        }
    }

    /// What the first operand must do to the second.
    pub fn verb(self) -> &'static str {
        match self.holds {
            [true, true, _] => "be at most",
            [true, false, _] => "be less than",
            [false, true, true] => "be at least",
            [false, true, false] => "equal",
            [false, false, _] => "be greater than",
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Operand {
    Number(i64),
    Measure(Tree, Corner, Axis),
    Arithmetic(Box<Operand>, char, Box<Operand>),
}

/// A child of the production.
#[derive(Clone, Debug)]
pub(crate) struct Tree {
    /// An index, a label or a literal, as written.
    pub name: String,
    /// With layout counted, once the normalizer has resolved the name. `None` is the whole production.
    pub position: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Corner {
    First,
    Last,
    Left,
    Right,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Axis {
    Line,
    Col,
}

impl Tree {
    pub const WHOLE: &str = "the phrase";

    pub fn named(name: &str) -> Self {
        Self { name: name.to_owned(), position: None }
    }
}

impl Constraint {
    pub fn between(
        one: (&Tree, Corner),
        comparator: Comparator,
        other: (&Tree, Corner),
        axis: Axis,
    ) -> Self {
        let [one, other] =
            [one, other].map(|(tree, corner)| Operand::Measure(tree.clone(), corner, axis));
        Self::Compare(one, comparator, other)
    }

    pub fn trees_mut(&mut self) -> Vec<&mut Tree> {
        match self {
            Self::Compare(one, _, other) => {
                one.trees_mut().into_iter().chain(other.trees_mut()).collect()
            }
            Self::Not(inner) => inner.trees_mut(),
            Self::All(all) | Self::Any(all) => all.iter_mut().flat_map(Self::trees_mut).collect(),
            Self::AlignList(tree) => vec![tree],
        }
    }

    /// Whether any of its operands is this corner of a tree.
    pub fn measures(&self, corner: Corner) -> bool {
        match self {
            Self::Compare(one, _, other) => one.measures(corner) || other.measures(corner),
            Self::Not(inner) => inner.measures(corner),
            Self::All(parts) | Self::Any(parts) => parts.iter().any(|part| part.measures(corner)),
            Self::AlignList(_) => false,
        }
    }

    pub fn aligned_lists(&self) -> Vec<&Tree> {
        match self {
            Self::All(all) => all.iter().flat_map(Self::aligned_lists).collect(),
            Self::AlignList(tree) => vec![tree],
            _ => Vec::new(),
        }
    }
}

impl Operand {
    fn measures(&self, corner: Corner) -> bool {
        match self {
            Self::Number(_) => false,
            Self::Measure(_, own, _) => *own == corner,
            Self::Arithmetic(one, _, other) => one.measures(corner) || other.measures(corner),
        }
    }

    fn trees_mut(&mut self) -> Vec<&mut Tree> {
        match self {
            Self::Number(_) => Vec::new(),
            Self::Measure(tree, ..) => vec![tree],
            Self::Arithmetic(one, _, other) => {
                one.trees_mut().into_iter().chain(other.trees_mut()).collect()
            }
        }
    }
}

impl fmt::Display for Operand {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Arithmetic(one, operator, other) => write!(f, "({one} {operator} {other})"),
            Self::Measure(Tree { name, .. }, corner, axis) => {
                let corner = match corner {
                    Corner::First => "first",
                    Corner::Last => "last",
                    Corner::Left => "leftmost later",
                    Corner::Right => "rightmost earlier",
                };
                let child =
                    if name.starts_with(|c: char| c.is_ascii_digit()) { "child " } else { "" };
                write!(
                    f,
                    "the {corner} {} of {child}{name}",
                    if *axis == Axis::Line { "line" } else { "column" }
                )
            }
        }
    }
}
