//! Loosens a condition or a `>` that refuses an input, the narrowest edit first.

use crate::diagnose::narrowing::narrowing;
use crate::dialect::{GrammarEdit, Patch};
use crate::grammar::{Grammar, Meaning};
use crate::input::Input;
use crate::observe::Intervention;

/// Those that come on top of the edits which every dialect has.
pub(in crate::repair::kinds) fn loosening(
    grammar: &Grammar,
    input: &Input,
    culprit: &Intervention,
) -> Vec<Option<Patch>> {
    let declaration = grammar.declaration(culprit.by);
    if let Meaning::Priority { .. } = declaration.meaning {
        let merging = grammar.form.definition.sort_definitions().find_map(|definition| {
            let index = definition.separators.iter().position(|one| one == declaration.span())?;
            Some(GrammarEdit::MergeLevels { definition, index })
        });
        return vec![merging.and_then(|edit| grammar.patch(edit))];
    }
    let Some(condition) = grammar.condition_of(culprit.by) else { return Vec::new() };
    vec![narrowing(grammar, input, culprit), grammar.patch(GrammarEdit::RemoveCondition(condition))]
}
