//! Evaluates a production's layout constraints on the extents of one row of children.

use super::extent::Extent;
use crate::grammar::{DeclarationId, Grammar, ProductionId};
use crate::syntax::{Axis, Comparator, Constraint, Operand};

/// A constraint that does not hold.
#[derive(Clone, Debug)]
pub(crate) struct Objection {
    pub by: DeclarationId,
    /// The comparison that failed, with its lines or columns.
    pub comparison: String,
}

/// The first constraint of `production` that does not hold of these children.
pub(in crate::forest) fn objection(
    grammar: &Grammar,
    production: ProductionId,
    children: &[Option<Extent>],
) -> Option<Objection> {
    let row = Row(children);
    grammar.constraints(production).iter().find_map(|(by, constraint)| {
        let comparison = row.why_not(constraint, true)?;
        Some(Objection { by: *by, comparison })
    })
}

struct Row<'a>(&'a [Option<Extent>]);

impl Row<'_> {
    /// Says why `constraint` does not have the truth value `wanted`; `None` if it has.
    fn why_not(&self, constraint: &Constraint, wanted: bool) -> Option<String> {
        match (constraint, wanted) {
            (Constraint::Compare(one, comparator, other), _) => {
                self.compare(one, *comparator, other, wanted)
            }
            (Constraint::Not(inner), _) => self.why_not(inner, !wanted),
            // Every part must have the wanted value.
            (Constraint::All(parts), true) | (Constraint::Any(parts), false) => {
                parts.iter().find_map(|part| self.why_not(part, wanted))
            }
            // One part that has it is enough.
            (Constraint::All(parts), false) | (Constraint::Any(parts), true) => {
                let mut reasons = Vec::new();
                for part in parts {
                    reasons.push(self.why_not(part, wanted)?);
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
        if comparator.accepts(left.cmp(&right)) == wanted {
            return None;
        }
        let other = match other {
            Operand::Number(_) => right.to_string(),
            _ => format!("{other}, which is {right}"),
        };
        let must = if wanted { "must" } else { "must not" };
        Some(format!("{one} is {left}, and {must} {} {other}", comparator.verb()))
    }

    fn value(&self, operand: &Operand) -> Option<i64> {
        match operand {
            Operand::Number(number) => Some(*number),
            Operand::Measure(tree, corner, axis) => {
                let extent = match tree.position {
                    Some(position) => self.0[position]?,
                    None => Extent::joined(self.0)?,
                };
                let point = extent.corner(*corner)?;
                Some(match axis {
                    Axis::Line => point.line.into(),
                    Axis::Col => point.column.into(),
                })
            }
            Operand::Arithmetic(one, operator, other) => {
                let operation = match operator {
                    '+' => i64::checked_add,
                    '-' => i64::checked_sub,
                    '*' => i64::checked_mul,
                    _ => i64::checked_div,
                };
                operation(self.value(one)?, self.value(other)?)
            }
        }
    }
}
