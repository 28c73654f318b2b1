//! The shape of a phrase on the page, and the layout constraints that measure it.

use rustc_hash::FxHashMap;

use super::{Forest, NodeId};
use crate::syntax::{Axis, Constraint, Corner, Operand};
use crate::{DeclarationId, Input, ProductionId, Role};

/// A line and a column.
type Point = (u32, u32);

#[derive(Clone, Copy, Debug)]
struct Extent {
    first: Point,
    last: Point,
    /// The leftmost start of a token below the first line.
    left: Option<Point>,
    /// The rightmost end of a token above the last line, as far as Spoofax looks for it.
    right: Option<Point>,
}

/// Measures nodes when a constraint first asks for them.
#[derive(Clone, Debug, Default)]
pub(crate) struct Extents {
    /// By offset.
    points: Vec<Point>,
    /// `None` for what is empty, layout, or marked `ignore-layout`.
    of_node: FxHashMap<NodeId, Option<Extent>>,
}

impl Extents {
    /// The constraint, if any, that refuses a reduction from `start`, and the comparison that failed.
    pub fn refusal(
        &mut self,
        forest: &Forest,
        input: &Input,
        production: ProductionId,
        start: usize,
        children: &[Option<NodeId>],
    ) -> Option<(DeclarationId, String)> {
        if self.points.is_empty() {
            let advance = |(line, column): &mut Point, &c: &char| {
                let here = (*line, *column);
                (*line, *column) = match c {
                    _ if c == input.line_end() => (*line + 1, 1),
                    '\r' => here,
                    '\t' => (*line, (*column / 8 + 1) * 8),
                    _ => (*line, *column + 1),
                };
                Some(here)
            };
            self.points = input.chars().iter().scan((1, 1), advance).collect();
        }
        children.iter().flatten().for_each(|&child| self.measure(forest, child));
        let parts = self.parts(forest, start, children);
        let judge = Judge { whole: joined(&parts), parts };
        forest
            .grammar
            .constraints(production)
            .iter()
            .find_map(|(by, constraint)| Some((*by, judge.objection(constraint, true)?)))
    }

    fn token(&self, span: std::ops::Range<usize>) -> Option<Extent> {
        (!span.is_empty()).then(|| Extent {
            first: self.points[span.start],
            last: self.points[span.end - 1],
            left: None,
            right: None,
        })
    }

    fn parts(
        &self,
        forest: &Forest,
        mut offset: usize,
        children: &[Option<NodeId>],
    ) -> Vec<Option<Extent>> {
        let part = |child: &Option<NodeId>| {
            offset = child.map_or(offset + 1, |node| forest.span(node).end);
            child.map_or_else(|| self.token(offset - 1..offset), |node| self.of_node[&node])
        };
        children.iter().map(part).collect()
    }

    fn measure(&mut self, forest: &Forest, node: NodeId) {
        let mut pending = vec![node];
        while let Some(&node) = pending.last() {
            let (derivation, known) = (forest.first_derivation(node), pending.len());
            let production = forest.grammar.production(forest.production(derivation));
            let extent = match forest.grammar.role(production.result()) {
                _ if self.of_node.contains_key(&node) => self.of_node[&node],
                Role::Layout => None,
                Role::Phrase
                    if production.attributes().any(|attribute| attribute == "ignore-layout") =>
                {
                    None
                }
                Role::Phrase => {
                    pending.extend(
                        forest
                            .child_nodes(derivation)
                            .iter()
                            .flatten()
                            .filter(|child| !self.of_node.contains_key(child)),
                    );
                    if pending.len() > known {
                        continue;
                    }
                    joined(&self.parts(
                        forest,
                        forest.span(node).start,
                        forest.child_nodes(derivation),
                    ))
                }
                _ => self.token(forest.span(node)),
            };
            self.of_node.insert(node, extent);
            pending.pop();
        }
    }
}

fn joined(parts: &[Option<Extent>]) -> Option<Extent> {
    let parts = || parts.iter().flatten();
    let (head, last) = (parts().next()?, parts().next_back()?.last);
    let starts = parts()
        .flat_map(|part| [Some(part.first).filter(|first| first.0 > head.first.0), part.left]);
    let ends = parts().map(|part| part.right).chain([Some(head.last).filter(|end| end.0 < last.0)]);
    Some(Extent {
        first: head.first,
        last,
        left: starts.flatten().min_by_key(|point| point.1),
        right: ends.flatten().max_by_key(|point| point.1),
    })
}

struct Judge {
    parts: Vec<Option<Extent>>,
    whole: Option<Extent>,
}

impl Judge {
    fn value(&self, operand: &Operand) -> Option<i64> {
        match operand {
            Operand::Number(number) => Some(*number),
            Operand::Measure(tree, corner, axis) => {
                let extent = tree.position.map_or(self.whole, |position| self.parts[position])?;
                let (line, column) = match corner {
                    Corner::First => extent.first,
                    Corner::Last => extent.last,
                    Corner::Left => extent.left?,
                    Corner::Right => extent.right?,
                };
                Some(if *axis == Axis::Line { line } else { column }.into())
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

    /// What keeps a constraint from being `wanted`. A comparison with a missing operand is true.
    fn objection(&self, constraint: &Constraint, wanted: bool) -> Option<String> {
        match constraint {
            Constraint::Compare(one, comparator, other) => {
                let Some((a, b)) = self.value(one).zip(self.value(other)) else {
                    return (!wanted).then(|| format!("{one} or {other} is missing"));
                };
                let other = if let Operand::Number(_) = other {
                    b.to_string()
                } else {
                    format!("{other}, which is {b}")
                };
                let must = if wanted { "must" } else { "must not" };
                (comparator.holds[(a.cmp(&b) as i8 + 1) as usize] != wanted)
                    .then(|| format!("{one} is {a}, and {must} {} {other}", comparator.verb()))
            }
            Constraint::Not(inner) => self.objection(inner, !wanted),
            Constraint::All(all) | Constraint::Any(all)
                if matches!(constraint, Constraint::All(_)) == wanted =>
            {
                all.iter().find_map(|inner| self.objection(inner, wanted))
            }
            Constraint::All(all) | Constraint::Any(all) => all
                .iter()
                .map(|inner| self.objection(inner, wanted))
                .collect::<Option<Vec<_>>>()
                .map(|all| all.join("; ")),
            Constraint::AlignList(_) => None,
        }
    }
}
