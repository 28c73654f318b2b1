//! Counts trees straight from the definitions, span by span. It shares no code with the engine.
//!
//! A tree counts if no node has a banned child, no node is followed by a restricted lookahead, and no
//! node's span is derived by a reject production of its sort.

use std::collections::HashMap;

use super::model::{Model, Relation, SORTS, Symbol};

/// Stands for infinitely many. The texts are too short for a finite count to get here.
const INFINITE: u128 = u128::MAX;

pub struct Oracle<'a> {
    model: &'a Model,
    text: &'a [u8],
    /// By production, start and end: the trees with that production on top.
    trees: HashMap<(usize, usize, usize), u128>,
}

impl<'a> Oracle<'a> {
    /// `None` if the grammar has a reject that depends on itself, and so has no meaning.
    pub fn count(model: &'a Model, text: &'a str) -> Option<String> {
        let strata = strata(model)?;
        let mut oracle = Self { model, text: text.as_bytes(), trees: HashMap::new() };
        for length in 0..=text.len() {
            for start in 0..=text.len() - length {
                strata.iter().for_each(|sorts| oracle.settle(sorts, start, start + length));
            }
        }
        Some(match oracle.sort(0, 0, text.len(), |_| true) {
            INFINITE => "infinite".to_owned(),
            count => count.to_string(),
        })
    }

    /// Finds the least counts for sorts that depend on each other over one span.
    fn settle(&mut self, sorts: &[usize], start: usize, end: usize) {
        let all = || self.model.productions.iter().enumerate();
        let is_restricted = |sort: usize| {
            let mut restrictions =
                self.model.restrictions.iter().filter(|(restricted, _)| *restricted == sort);
            restrictions.any(|(_, classes)| {
                classes.iter().zip(end..).all(|(class, at)| class.contains(self.text.get(at)))
            })
        };
        let is_rejected = |sort: usize| {
            all().any(|(index, p)| {
                p.is_reject && p.result == sort && self.sequence(index, 0, start, end) > 0
            })
        };
        let open: Vec<_> = all()
            .filter(|(_, p)| {
                !p.is_reject
                    && sorts.contains(&p.result)
                    && !is_restricted(p.result)
                    && !is_rejected(p.result)
            })
            .map(|(index, _)| index)
            .collect();
        // A count that still grows after every production has had its turn lies on a cycle, or above one.
        for round in 0.. {
            let mut has_changed = false;
            for &index in &open {
                let count = self.sequence(index, 0, start, end);
                let known = self.trees.entry((index, start, end)).or_default();
                if count > *known {
                    (*known, has_changed) =
                        (if round > open.len() { INFINITE } else { count }, true);
                }
            }
            if !has_changed {
                break;
            }
        }
    }

    fn sort(
        &self,
        sort: usize,
        start: usize,
        end: usize,
        is_allowed: impl Fn(usize) -> bool,
    ) -> u128 {
        let tops = (0..self.model.productions.len())
            .filter(|&top| self.model.productions[top].result == sort);
        let counts = tops.filter_map(|top| {
            self.trees.get(&(top, start, end)).filter(|&&count| count > 0 && is_allowed(top))
        });
        counts.fold(0, |sum, &count| sum.saturating_add(count))
    }

    /// The ways in which the symbols of a production, from `position` on, derive a span.
    fn sequence(&self, production: usize, position: usize, start: usize, end: usize) -> u128 {
        match self.model.productions[production].symbols.get(position) {
            None => u128::from(start == end),
            Some(Symbol::Class(class)) if start < end && class.contains(self.text.get(start)) => {
                self.sequence(production, position + 1, start + 1, end)
            }
            Some(Symbol::Class(_)) => 0,
            Some(&Symbol::Sort(sort)) => (start..=end).fold(0, |sum, middle| {
                match self.sort(sort, start, middle, |child| {
                    !is_banned(self.model, production, position, child)
                }) {
                    0 => sum,
                    first => sum.saturating_add(first.saturating_mul(self.sequence(
                        production,
                        position + 1,
                        middle,
                        end,
                    ))),
                }
            }),
        }
    }
}

pub fn is_banned(model: &Model, parent: usize, position: usize, child: usize) -> bool {
    let (is_first, is_last) =
        (position == 0, position + 1 == model.productions[parent].symbols.len());
    model.priorities.iter().any(|&(high, relation, low)| {
        let relates = (high, low) == (parent, child) || (low, high) == (parent, child);
        match relation {
            Relation::Above { position: only, transitive } => {
                high == parent
                    && only.is_none_or(|only| only == position)
                    && (low == child
                        || transitive && leads_down(model, low, child, &mut Vec::new()))
            }
            Relation::Left => relates && is_last,
            Relation::Right => relates && is_first,
            Relation::NonAssoc => relates && (is_first || is_last),
        }
    })
}

fn leads_down(model: &Model, from: usize, to: usize, seen: &mut Vec<usize>) -> bool {
    seen.push(from);
    model.priorities.iter().any(|&(high, relation, low)| {
        let is_step = high == from && matches!(relation, Relation::Above { transitive: true, .. });
        is_step && (low == to || !seen.contains(&low) && leads_down(model, low, to, seen))
    })
}

pub fn is_above(model: &Model, high: usize, low: usize) -> bool {
    leads_down(model, high, low, &mut Vec::new())
}

/// The sorts in groups, so that over one span each group depends only on itself and on earlier ones.
fn strata(model: &Model) -> Option<Vec<Vec<usize>>> {
    let mut nullable = [false; SORTS];
    let is_nullable = |nullable: &[bool], symbol: &Symbol| matches!(*symbol, Symbol::Sort(sort) if nullable[sort]);
    for production in model
        .productions
        .iter()
        .filter(|p| !p.is_reject)
        .cycle()
        .take(SORTS * model.productions.len())
    {
        nullable[production.result] |=
            production.symbols.iter().all(|symbol| is_nullable(&nullable, symbol));
    }
    let mut needs: [[bool; SORTS]; SORTS] =
        std::array::from_fn(|a| std::array::from_fn(|b| a == b));
    let mut denials = Vec::new();
    for production in &model.productions {
        for (position, symbol) in production.symbols.iter().enumerate() {
            let mut others =
                production.symbols.iter().enumerate().filter(|&(other, _)| other != position);
            if let Symbol::Sort(child) = *symbol
                && others.all(|(_, other)| is_nullable(&nullable, other))
            {
                needs[production.result][child] = true;
                denials.extend(production.is_reject.then_some((production.result, child)));
            }
        }
    }
    for via in 0..SORTS {
        needs = needs.map(|row| std::array::from_fn(|to| row[to] || row[via] && needs[via][to]));
    }
    if denials.iter().any(|&(sort, child)| needs[child][sort]) {
        return None;
    }
    let mut groups: Vec<Vec<_>> =
        (0..SORTS).map(|a| (0..SORTS).filter(|&b| needs[a][b] && needs[b][a]).collect()).collect();
    groups
        .sort_by_key(|group| (needs[group[0]].iter().filter(|&&needed| needed).count(), group[0]));
    groups.dedup();
    Some(groups)
}
