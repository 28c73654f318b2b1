//! Names the cause when a forest grows much faster than its input.

use rustc_hash::FxHashMap;

use super::{DerivationId, Forest, HAS_NEXT};
use crate::diagnostic::Diagnostic;
use crate::grammar::{Notation, ProductionId};
use crate::input::Input;

/// How many of the newest derivations are looked at.
const SAMPLE: usize = 4_096;
/// A parse in linear time makes far fewer derivations for a character.
const MOST_PER_CHARACTER: usize = 200;
/// The same over all of the input so far.
const MOST_ON_AVERAGE: usize = 10;

struct Growth {
    /// The one with the most derivations.
    production: ProductionId,
    /// Whether these are readings of the same phrases, and not phrases of their own.
    is_ambiguity: bool,
    offset: usize,
}

impl Forest {
    fn growth(&self) -> Option<Growth> {
        let first = self.derivations.len().checked_sub(SAMPLE)?;
        let sample = &self.derivations.as_slice()[first..];
        let end = |index| self.span_of_derivation(DerivationId::new(index)).end;
        let offset = end(first + SAMPLE - 1);
        let is_crowded = offset.abs_diff(end(first)) <= SAMPLE / MOST_PER_CHARACTER;
        // A long right-recursive chain is reduced all at one place, and is linear all the same.
        if !is_crowded || first <= MOST_ON_AVERAGE * offset {
            return None;
        }
        let mut counts = FxHashMap::<ProductionId, usize>::default();
        for derivation in (first..first + SAMPLE).map(DerivationId::new) {
            *counts.entry(self.production(derivation)).or_default() += 1;
        }
        let (production, _) = counts.into_iter().max_by_key(|&(id, count)| (count, id))?;
        let alternatives = sample.iter().filter(|derivation| derivation.has(HAS_NEXT)).count();
        Some(Growth { production, is_ambiguity: alternatives > SAMPLE / 2, offset })
    }

    /// `None` if the newest part of the forest is in proportion to the input.
    pub(crate) fn growth_warning(&self, input: &Input) -> Option<Diagnostic> {
        let Growth { production, is_ambiguity, offset } = self.growth()?;
        let (line, column) = input.line_column(offset);
        let (power, cause) = if is_ambiguity {
            ("cube", "this production divides the same text in very many ways")
        } else {
            ("square", "this production makes very many phrases that overlap")
        };
        let message = format!(
            "the forest grows with the {power} of the input or faster, at {line}:{column}: {cause}"
        );
        let warning = Diagnostic::at(self.grammar.production(production).span(), message);
        Some(warning.note("it probably lacks an associativity, a priority or a follow restriction"))
    }

    /// The error for a parse that has passed its limit at `offset`, with the cause if it is plain.
    pub(crate) fn too_large(&self, input: &Input, offset: usize) -> Diagnostic {
        let refusal = self.grammar.forest_too_large(input, offset);
        let Some(Growth { production, is_ambiguity, .. }) = self.growth() else { return refusal };
        let text = self.grammar.production_text(production, Notation::Written);
        let place = self.grammar.production(production).span();
        let parts = if is_ambiguity { "ambiguous readings" } else { "overlapping phrases" };
        refusal.note(format!("it is filling up with {parts} of `{text}` ({place})"))
    }
}
