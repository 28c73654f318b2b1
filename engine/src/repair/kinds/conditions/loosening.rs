//! Loosens a condition or a `>` that refuses an input, the narrowest edit first.

use crate::diagnose::deviations::Findings;
use crate::diagnose::narrowing::narrowing;
use crate::diagnose::{Cause, Mismatch, Trials};
use crate::dialect::{GrammarEdit, Patch};
use crate::grammar::{Grammar, Item, Meaning, Role, Rule};
use crate::input::Input;
use crate::observe::Intervention;
use crate::repair::candidate::{Prior, Weight};
use crate::repair::kinds::{Proposal, Reason};
use crate::syntax::SortKind;

const TO_SYNTAX: Weight = 3.0;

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

/// A phrase that is defined with `lexical` has no layout between its parts.
pub(in crate::repair::kinds) fn spacing(trials: &Trials, findings: &Findings) -> Vec<Proposal> {
    let grammar = &trials.grammar;
    let error = findings.error;
    let is_space = |at: usize| trials.input.get(at).is_some_and(char::is_whitespace);
    if !is_space(error) && !(error > 0 && is_space(error - 1)) {
        return Vec::new();
    }
    let mut proposals = Vec::new();
    for definition in grammar.form.definition.sort_definitions() {
        let mut mentions = definition.productions().flat_map(|production| &production.symbols);
        if definition.kind != SortKind::Lexical
            || mentions.any(|one| one.symbol.repeated_class().is_some())
        {
            continue;
        }
        // A token has no phrase in it, and seldom a word beside a sort.
        let is_phrase_like = |id| {
            let production = grammar.production(id);
            let roles: Vec<_> = production.symbols().iter().map(|&one| grammar.role(one)).collect();
            production.rule() == Rule::Written
                && definition.span.contains(production.span())
                && !grammar.is_layout(production.result())
                && (roles.len() > 1
                    || roles.contains(&Role::Token)
                        && !production.symbols().iter().any(|&one| grammar.symbol(one).is_sort()))
        };
        let Some((id, _)) = grammar.productions().find(|(id, _)| is_phrase_like(*id)) else {
            continue;
        };
        let inside = grammar.reachable_from(grammar.shape(id).result, |_| true);
        let has_phrase =
            grammar.symbols().any(|one| inside[one.index()] && grammar.role(one) == Role::Phrase);
        let patch = grammar.patch(GrammarEdit::SetSortKind { definition, kind: SortKind::Syntax });
        let Some(candidate) = Prior::new(TO_SYNTAX).plus_if(!has_phrase, -2.5).of(patch) else {
            continue;
        };
        let cause = Cause::Production {
            item: Item::new(id, 1),
            span: error..error + 1,
            mismatch: Mismatch::Extra,
        };
        proposals.push(Proposal { candidate, cause: Reason::Own(cause) });
    }
    proposals
}
