//! Constraints on layout and on data, with their shorthands spelled out.

use std::cmp::Ordering;
use std::fmt;

use super::quoted;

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
    pub const ALL: [Self; 6] = [
        Self::EQUAL,
        Self { text: "!=", holds: [true, false, true] },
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
            [true, false, true] => "differ from",
            [true, false, false] => "be less than",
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
    Text(String),
    Data(Tree, Datum),
    /// What the caller has passed under this name.
    Parameter(String),
}

/// What can be asked about the characters of a child.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Datum {
    Text,
    Length,
    /// The decimal number that they spell.
    Value,
}

/// `child(name = operand, …)`, in a `pass` attribute.
#[derive(Clone, Debug)]
pub(crate) struct Passing {
    pub child: Tree,
    pub arguments: Vec<(String, Operand)>,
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

    /// The operands that are not arithmetic.
    pub fn leaves(&self) -> Vec<&Operand> {
        match self {
            Self::Compare(one, _, other) => [one.leaves(), other.leaves()].concat(),
            Self::Not(inner) => inner.leaves(),
            Self::All(parts) | Self::Any(parts) => parts.iter().flat_map(Self::leaves).collect(),
            Self::AlignList(_) => Vec::new(),
        }
    }

    /// The parts that must all hold.
    pub fn conjuncts(&self) -> Vec<&Constraint> {
        match self {
            Self::All(parts) => parts.iter().flat_map(Self::conjuncts).collect(),
            _ => vec![self],
        }
    }

    /// Whether any of its operands is this corner of a tree.
    pub fn measures(&self, corner: Corner) -> bool {
        self.leaves()
            .iter()
            .any(|leaf| matches!(leaf, Operand::Measure(_, own, _) if *own == corner))
    }

    pub fn reads_data(&self) -> bool {
        self.leaves().into_iter().any(Operand::is_data)
    }

    pub fn reads_parameters(&self) -> bool {
        self.leaves().iter().any(|leaf| matches!(leaf, Operand::Parameter(_)))
    }

    /// How many children must have been read before its data is known, layout included.
    pub fn children_needed(&self) -> usize {
        let positions = self.leaves().into_iter().filter_map(|leaf| match leaf {
            Operand::Data(tree, _) => tree.position,
            _ => None,
        });
        positions.max().map_or(0, |last| last + 1)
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
    pub fn leaves(&self) -> Vec<&Operand> {
        match self {
            Self::Arithmetic(one, _, other) => [one.leaves(), other.leaves()].concat(),
            _ => vec![self],
        }
    }

    pub fn is_data(&self) -> bool {
        matches!(self, Self::Data(..) | Self::Parameter(_))
    }

    pub fn trees_mut(&mut self) -> Vec<&mut Tree> {
        match self {
            Self::Number(_) | Self::Text(_) | Self::Parameter(_) => Vec::new(),
            Self::Measure(tree, ..) | Self::Data(tree, _) => vec![tree],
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
            Self::Text(text) => f.write_str(&quoted(text, '"')),
            Self::Parameter(name) => write!(f, "the parameter {name}"),
            Self::Data(tree, Datum::Text) => write!(f, "the text of {tree}"),
            Self::Data(tree, Datum::Length) => write!(f, "the length of {tree}"),
            Self::Data(tree, Datum::Value) => write!(f, "the value of {tree}"),
            Self::Measure(tree, corner, axis) => {
                let corner = match corner {
                    Corner::First => "first",
                    Corner::Last => "last",
                    Corner::Left => "leftmost later",
                    Corner::Right => "rightmost earlier",
                };
                let axis = if *axis == Axis::Line { "line" } else { "column" };
                write!(f, "the {corner} {axis} of {tree}")
            }
        }
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_numbered = self.name.starts_with(|c: char| c.is_ascii_digit());
        write!(f, "{}{}", if is_numbered { "child " } else { "" }, self.name)
    }
}
