//! Puts layout where an input needs it, and takes it out of tokens.

use super::tokens::is_spaced_token;
use crate::diagnose::deviations::Findings;
use crate::diagnose::{Cause, Mismatch, Trials};
use crate::dialect::{GrammarEdit, Patch};
use crate::grammar::{Grammar, Item, ProductionId, Role, Rule};
use crate::repair::kinds::{Proposal, Reason};
use crate::repair::score::{Feature, Features};
use crate::syntax::{SortDefinition, SortKind, Symbol};

pub(in crate::repair::kinds) fn spacing(trials: &Trials, findings: &Findings) -> Vec<Proposal> {
    let (grammar, error) = (&*trials.grammar, findings.error);
    let is_space = |at: usize| trials.input.get(at).is_some_and(char::is_whitespace);
    let is_beside_space = is_space(error) || error > 0 && is_space(error - 1);
    let proposal = |features: Features, patch: Option<Patch>, production, mismatch| {
        let cause =
            Cause::Production { item: Item::new(production, 0), span: error..error, mismatch };
        Some(Proposal { candidate: features.propose(patch)?, cause: Reason::Own(cause) })
    };
    let mut proposals = Vec::new();
    for definition in grammar.form.definition.sort_definitions() {
        let mut own = productions_in(grammar, definition);
        let to_kind = |kind| grammar.patch(GrammarEdit::SetSortKind { definition, kind });
        if is_spaced_token(definition) {
            let features = Features::of(Feature::ToLexical);
            let patch = to_kind(SortKind::Lexical);
            proposals
                .extend(own.next().and_then(|id| proposal(features, patch, id, Mismatch::Token)));
        } else if definition.kind == SortKind::Layout {
            for id in own.filter(|&id| !grammar.is_nullable(grammar.shape(id).result)) {
                let patch = may_be_empty(grammar, id);
                proposals.extend(proposal(
                    Features::of(Feature::OptionalLayout),
                    patch,
                    id,
                    Mismatch::Missing,
                ));
            }
        } else if is_beside_space
            && may_be_phrase(definition)
            && let Some(id) = own.find(|&id| has_several_tokens(grammar, id))
        {
            let features = Features::of(Feature::ToSyntax)
                .when(!has_phrase(grammar, id), Feature::OnlyTokensInside);
            proposals.extend(proposal(features, to_kind(SortKind::Syntax), id, Mismatch::Layout));
        }
    }
    proposals
}

fn productions_in<'a>(
    grammar: &'a Grammar,
    definition: &'a SortDefinition,
) -> impl Iterator<Item = ProductionId> + 'a {
    let own = grammar.productions().filter(|(_, production)| {
        production.rule() == Rule::Written && definition.span.contains(production.span())
    });
    own.map(|(id, _)| id)
}

/// `*` for the `+` of a layout, which Rascal puts between all symbols as it is.
fn may_be_empty(grammar: &Grammar, id: ProductionId) -> Option<Patch> {
    let production = grammar.written(id)?;
    let [only] = &production.symbols[..] else { return None };
    let list @ Symbol::List { element, separator: None, .. } = only.symbol.bare() else {
        return None;
    };
    let symbol = only.symbol.replacing(list, &element.as_ref().clone().list(None, true));
    grammar.patch(GrammarEdit::ReplaceSymbol { production, index: 0, symbol })
}

fn may_be_phrase(definition: &SortDefinition) -> bool {
    let mut mentions = definition.productions().flat_map(|production| &production.symbols);
    definition.kind == SortKind::Lexical
        && mentions.all(|one| one.symbol.repeated_class().is_none())
}

/// Whether layout could stand in it: it has several symbols, or one that is a list or a sequence.
fn has_several_tokens(grammar: &Grammar, id: ProductionId) -> bool {
    let production = grammar.production(id);
    let has_room = match *production.symbols() {
        [] => false,
        [only] => grammar.role(only) == Role::Token && !grammar.symbol(only).is_sort(),
        _ => true,
    };
    has_room && !grammar.is_layout(production.result())
}

fn has_phrase(grammar: &Grammar, id: ProductionId) -> bool {
    let inside = grammar.reachable_from(grammar.shape(id).result, |_| true);
    grammar.symbols().any(|one| inside[one.index()] && grammar.role(one) == Role::Phrase)
}
