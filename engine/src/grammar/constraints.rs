//! The constraints on layout and on data that are in force, and the parameters of sorts.

use rustc_hash::FxHashMap;

use super::{DeclarationId, Grammar, Item, ProductionId};
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::syntax::{Constraint, Operand};

type Declared = (DeclarationId, Constraint);

#[derive(Clone, Debug, Default)]
pub(super) struct Constraints {
    /// Those that every parser checks when it reduces.
    of_production: FxHashMap<ProductionId, Vec<Declared>>,
    /// Conditions on parameters, each at the first dot at which it can be asked.
    guards: FxHashMap<Item, Vec<Declared>>,
}

impl Constraints {
    pub fn add(&mut self, by: DeclarationId, checks: &[(ProductionId, Constraint)]) {
        for &(production, ref constraint) in checks {
            if !constraint.reads_parameters() {
                self.of_production.entry(production).or_default().push((by, constraint.clone()));
                continue;
            }
            for part in constraint.conjuncts() {
                let item = Item::new(production, part.children_needed());
                self.guards.entry(item).or_default().push((by, part.clone()));
            }
        }
    }
}

impl Grammar {
    pub(crate) fn has_constraints(&self) -> bool {
        !self.constraints.of_production.is_empty()
    }

    /// The constraints in force on a production, without those on parameters.
    pub(crate) fn constraints(&self, production: ProductionId) -> &[Declared] {
        if !self.has_constraints() {
            return &[];
        }
        self.constraints.of_production.get(&production).map_or(&[], Vec::as_slice)
    }

    /// The conditions on parameters that can first be asked at this dot.
    pub(crate) fn guards(&self, item: Item) -> &[Declared] {
        self.constraints.guards.get(&item).map_or(&[], Vec::as_slice)
    }

    /// The arguments for the child after the dot.
    pub(crate) fn passed(&self, item: Item) -> Option<&[(String, Operand)]> {
        self.form.passed.get(&item).map(Vec::as_slice)
    }

    /// The first condition on a parameter, if there is one. Only the top-down parser can check those.
    /// A [`Parser`](crate::Parser) and an [`Earley`](crate::Earley) parser leave them out.
    pub fn first_condition_on_parameter(&self) -> Option<&Span> {
        let first = self.constraints.guards.values().flatten().map(|&(by, _)| by).min()?;
        Some(self.declaration(first).span())
    }

    /// An error if the grammar has a condition on a parameter, which `who` cannot follow.
    pub fn refuse_parameters(&self, who: &str) -> Result<(), Diagnostic> {
        let Some(span) = self.first_condition_on_parameter() else { return Ok(()) };
        let message = format!("{who} cannot follow this condition, because it reads a parameter");
        let note = "it shares a phrase among all parents, whatever values they pass; \
                    only the top-down parser, gll, keeps those apart";
        Err(Diagnostic::at(span, message).note(note))
    }
}
