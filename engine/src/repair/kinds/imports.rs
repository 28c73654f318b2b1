//! Imports a module that lies beside the grammar's own and that nothing imports.

use super::usage::Usage;
use super::{Proposal, Reason};
use crate::diagnose::classify::Comparison;
use crate::diagnose::{Cause, Trials};
use crate::dialect::GrammarEdit;
use crate::generate::tokens;
use crate::grammar::Grammar;
use crate::repair::candidate::{Candidate, Clue, Prior, Weight, sort_by_weight};
use crate::source::Span;
use crate::syntax::{ModuleHeader, Stray, Symbol};

const IMPORT: Weight = 0.5;
const FOR_AMBIGUITY: Weight = 0.0;
/// For a module in a folder that has none of the grammar's.
const ELSEWHERE: Weight = -2.0;
/// For each file beyond the first that the import would bring, up to a few. Another language's top module has many.
const PER_FURTHER_IMPORT: Weight = -0.5;
const MOST_TRIALS: usize = 10;

fn candidate(grammar: &Grammar, stray: &Stray, prior: Prior) -> Option<(Candidate, Span)> {
    let definition = &grammar.form.definition;
    let folder = |name: &str| name.rsplit_once('/').map(|(folder, _)| folder.to_owned());
    let siblings = |module: &&ModuleHeader| {
        module.imports.iter().filter(|import| folder(import.text()) == folder(&stray.name)).count()
    };
    let imported = definition.modules.iter().filter(|module| module.is_imported);
    let into =
        imported.rev().max_by_key(|module| (siblings(module), module.span == definition.top))?;
    let prior = prior
        .plus_if(!stray.is_beside_grammar, ELSEWHERE)
        .plus(PER_FURTHER_IMPORT * stray.new_imports.min(4) as Weight)
        .plus_if(stray.imports_top, ELSEWHERE)
        .with([Clue::NotImported(stray.name.clone())]);
    Some((
        prior.of(grammar.patch(GrammarEdit::AddImport { into, name: &stray.name }))?,
        into.span.clone(),
    ))
}

pub(super) fn for_failure(trials: &Trials, usage: &Usage, error: usize) -> Vec<Proposal> {
    let grammar = &trials.grammar;
    let near: Vec<_> = tokens::up_to(trials.input.chars(), error, 3)
        .into_iter()
        .map(|token| trials.input.text(token))
        .collect();
    let mut proposals = Vec::new();
    for stray in grammar.form.definition.strays() {
        let known: Vec<_> = stray
            .results
            .iter()
            .filter(|sort| usage.count(sort) > 0 || **sort == Symbol::Layout)
            .collect();
        let undefined = known.iter().find_map(|sort| usage.undefined(sort));
        let has_word =
            stray.literals.iter().any(|literal| near.contains(literal) && !usage.is_used(literal));
        let new = known.iter().filter(|sort| usage.undefined(sort).is_some()).count();
        // Another language's modules define much that this grammar has too.
        let overlap = (known.len() - new).saturating_sub(3).min(4) as Weight;
        let prior = Prior::new(IMPORT - 0.5 * overlap).plus_if(has_word, 1.5).with(undefined);
        if let Some((candidate, importer)) =
            candidate(grammar, stray, prior).filter(|_| !known.is_empty() || stray.new_imports > 0)
        {
            proposals.push(Proposal {
                candidate,
                cause: Reason::Own(Cause::Import { module: stray.name.clone(), importer }),
            });
        }
    }
    sort_by_weight(&mut proposals, |proposal| proposal.candidate.prior.weight);
    proposals.truncate(MOST_TRIALS);
    proposals
}

/// A module of priorities, restrictions or rejects.
pub(super) fn for_ambiguity(trials: &Trials, comparison: &Comparison) -> Vec<Candidate> {
    let strays = trials.grammar.form.definition.strays().iter();
    let declaring = strays
        .filter(|stray| stray.is_beside_grammar && stray.has_declarations && !stray.imports_top);
    let all =
        declaring.filter_map(|stray| candidate(&trials.grammar, stray, Prior::new(FOR_AMBIGUITY)));
    all.map(|(candidate, _)| candidate.about(comparison.tops())).take(MOST_TRIALS / 2).collect()
}
