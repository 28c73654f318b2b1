//! Evaluates a production's constraints on one row of children: on where they stand, and on their text.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::Range;

use smallvec::SmallVec;

use super::extent::{Extent, Page};
use crate::forest::{Application, Forest};
use crate::grammar::DeclarationId;
use crate::syntax::{Axis, Comparator, Constraint, Datum, Operand, Tree, quoted};

/// A message shows this many characters of a text.
const LONGEST_QUOTE: usize = 30;

/// A constraint that does not hold.
#[derive(Clone, Debug)]
pub(crate) struct Objection {
    pub by: DeclarationId,
    /// The comparison that failed, with the values that it compared.
    pub comparison: String,
}

/// What an operand comes to.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Value {
    Number(i64),
    Text(String),
    /// Data that should be a number and is none, or is too large. No comparison holds of it.
    NoNumber,
}

/// The values of a sort's parameters, by name.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Arguments(BTreeMap<String, Value>);

/// The first constraint of a production that does not hold of children with these extents.
pub(in crate::forest) fn objection(
    page: &Page,
    forest: &Forest,
    application: Application,
    extents: &[Option<Extent>],
) -> Option<Objection> {
    let constraints = forest.grammar.constraints(application.production);
    if constraints.is_empty() {
        return None;
    }
    let no_arguments = Arguments::default();
    let row = DataRow { extents, ..DataRow::new(forest, application, page.text(), &no_arguments) };
    constraints.iter().find_map(|(by, constraint)| {
        Some(Objection { by: *by, comparison: row.why_not(constraint)? })
    })
}

/// All that a constraint can ask about the children that have been read.
pub(crate) struct DataRow<'a> {
    /// Empty for a condition on parameters, which does not measure layout.
    extents: &'a [Option<Extent>],
    spans: SmallVec<[Range<usize>; 5]>,
    input: &'a [char],
    arguments: &'a Arguments,
}

impl<'a> DataRow<'a> {
    pub fn new(
        forest: &Forest,
        application: Application,
        input: &'a [char],
        arguments: &'a Arguments,
    ) -> Self {
        let spans = application.child_roles_and_spans(forest).map(|(_, span)| span).collect();
        Self { extents: &[], spans, input, arguments }
    }

    /// Says why a constraint does not hold; `None` if it does.
    pub fn why_not(&self, constraint: &Constraint) -> Option<String> {
        self.why_not_as(constraint, true)
    }

    /// Its own arguments, with those that are `passed` anew. One with a missing operand is left out.
    pub fn arguments(&self, passed: &[(String, Operand)]) -> Arguments {
        let mut arguments = self.arguments.clone();
        for (name, operand) in passed {
            match self.value(operand) {
                Some(value) => arguments.0.insert(name.clone(), value),
                None => arguments.0.remove(name),
            };
        }
        arguments
    }

    /// Says why `constraint` does not have the truth value `wanted`; `None` if it has.
    fn why_not_as(&self, constraint: &Constraint, wanted: bool) -> Option<String> {
        match (constraint, wanted) {
            (Constraint::Compare(one, comparator, other), _) => {
                self.compare(one, *comparator, other, wanted)
            }
            (Constraint::Not(inner), _) => self.why_not_as(inner, !wanted),
            // Every part must have the wanted value.
            (Constraint::All(parts), true) | (Constraint::Any(parts), false) => {
                parts.iter().find_map(|part| self.why_not_as(part, wanted))
            }
            // One part that has it is enough.
            (Constraint::All(parts), false) | (Constraint::Any(parts), true) => {
                let mut reasons = Vec::new();
                for part in parts {
                    reasons.push(self.why_not_as(part, wanted)?);
                }
                Some(reasons.join("; "))
            }
            (Constraint::AlignList(_), _) => None,
        }
    }

    /// A comparison with a missing operand is true.
    fn compare(
        &self,
        one: &Operand,
        comparator: Comparator,
        other: &Operand,
        wanted: bool,
    ) -> Option<String> {
        let (Some(left), Some(right)) = (self.value(one), self.value(other)) else {
            return (!wanted).then(|| format!("{one} or {other} is missing"));
        };
        let are_comparable = matches!(
            (&left, &right),
            (Value::Number(_), Value::Number(_)) | (Value::Text(_), Value::Text(_))
        );
        let holds = are_comparable && comparator.accepts(left.cmp(&right));
        if holds == wanted {
            return None;
        }
        let other = match other {
            Operand::Number(_) | Operand::Text(_) => right.to_string(),
            _ => format!("{other}, which is {right}"),
        };
        let must = if wanted { "must" } else { "must not" };
        Some(format!("{one} is {left}, and {must} {} {other}", comparator.verb()))
    }

    fn value(&self, operand: &Operand) -> Option<Value> {
        match operand {
            Operand::Number(number) => Some(Value::Number(*number)),
            Operand::Text(text) => Some(Value::Text(text.clone())),
            Operand::Data(tree, datum) => self.datum(tree, *datum),
            Operand::Parameter(name) => self.arguments.0.get(name).cloned(),
            Operand::Measure(tree, corner, axis) => {
                let extent = match tree.position {
                    Some(position) => (*self.extents.get(position)?)?,
                    None => Extent::joined(self.extents)?,
                };
                let point = extent.corner(*corner)?;
                Some(Value::Number(match axis {
                    Axis::Line => point.line.into(),
                    Axis::Col => point.column.into(),
                }))
            }
            Operand::Arithmetic(one, operator, other) => {
                let operation = match operator {
                    '+' => i64::checked_add,
                    '-' => i64::checked_sub,
                    '*' => i64::checked_mul,
                    _ => i64::checked_div,
                };
                let result = match (self.value(one)?, self.value(other)?) {
                    (Value::Number(left), Value::Number(right)) => operation(left, right),
                    _ => None,
                };
                match result {
                    Some(number) => Some(Value::Number(number)),
                    None if operand.leaves().into_iter().any(Operand::is_data) => {
                        Some(Value::NoNumber)
                    }
                    None => None,
                }
            }
        }
    }

    fn datum(&self, tree: &Tree, datum: Datum) -> Option<Value> {
        let span = self.spans.get(tree.position?)?.clone();
        let text = || self.input[span.clone()].iter().collect::<String>();
        Some(match datum {
            Datum::Length => Value::Number(span.len() as i64),
            Datum::Text => Value::Text(text()),
            Datum::Value => text().parse().map_or(Value::NoNumber, Value::Number),
        })
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::NoNumber => f.write_str("no number that fits 64 bits"),
            Self::Text(text) => match text.char_indices().nth(LONGEST_QUOTE) {
                Some((cut, _)) => write!(f, "{}...", quoted(&text[..cut], '"')),
                None => f.write_str(&quoted(text, '"')),
            },
        }
    }
}

impl fmt::Display for Arguments {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let each: Vec<_> = self.0.iter().map(|(name, value)| format!("{name} = {value}")).collect();
        f.write_str(&each.join(", "))
    }
}
