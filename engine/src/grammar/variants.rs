//! Grammars that differ a little from a given one.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Grammar, Notation, Starts};
use crate::diagnostic::Diagnostic;
use crate::normalize::normalize;
use crate::syntax::Scanner;

impl Grammar {
    /// The same grammar with another start symbol, or with `None` the declared ones.
    pub fn starting_with(&self, sort: Option<&str>) -> Result<Grammar, Diagnostic> {
        self.with_starts(sort.map_or(Starts::Declared, |sort| Starts::Named(sort.to_owned())))
    }

    pub(crate) fn with_starts(&self, starts: Starts) -> Result<Grammar, Diagnostic> {
        Ok(self.carry_switches(normalize(Arc::clone(&self.form.definition), starts)?))
    }

    /// The same grammar with this scanner instead of its own.
    pub fn with_scanner(&self, scanner: Scanner) -> Result<Grammar, Diagnostic> {
        let mut definition = (*self.form.definition).clone();
        definition.request.scanner = scanner;
        Ok(self.carry_switches(normalize(definition, self.form.starts.clone())?))
    }

    /// Switches off in `other` the declarations that are spelled like those that are off here.
    pub fn carry_switches(&self, other: Grammar) -> Grammar {
        if self.switched_off().is_empty() {
            return other;
        }
        let own = spellings(&self.without(&[]));
        let off: Vec<_> = self.switched_off().iter().map(|id| &own[id.index()]).collect();
        let same = other.declarations().zip(spellings(&other));
        let same: Vec<_> =
            same.filter(|(_, text)| off.contains(&text)).map(|((id, _), _)| id).collect();
        other.without(&same)
    }
}

/// By declaration: its text, and its number among those with that text. Conditions often share one.
fn spellings(grammar: &Grammar) -> Vec<(String, usize)> {
    let mut counts = FxHashMap::<String, usize>::default();
    let numbered = grammar.declarations().map(|(id, _)| {
        let text = grammar.declaration_text(id, Notation::Normal);
        let count = counts.entry(text.clone()).or_default();
        *count += 1;
        (text, *count)
    });
    numbered.collect()
}
