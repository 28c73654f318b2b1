//! Imports a module that lies beside the grammar's own and that nothing imports.

use std::collections::BTreeSet;

use super::usage::Usage;
use super::{Proposal, Reason};
use crate::diagnose::classify::Comparison;
use crate::diagnose::{Cause, Trials};
use crate::dialect::GrammarEdit;
use crate::generate::tokens;
use crate::grammar::Grammar;
use crate::repair::candidate::Candidate;
use crate::repair::score::{Clue, Feature, Features, sort_by_weight};
use crate::source::Span;
use crate::syntax::{ModuleHeader, Stray, Symbol};

const MOST_TRIALS: usize = 10;

fn candidate(grammar: &Grammar, stray: &Stray, features: Features) -> Option<(Candidate, Span)> {
    let definition = &grammar.form.definition;
    let folder = |name: &str| name.rsplit_once('/').map(|(folder, _)| folder.to_owned());
    let siblings = |module: &&ModuleHeader| {
        module.imports.iter().filter(|import| folder(import.text()) == folder(&stray.name)).count()
    };
    let imported = definition.modules.iter().filter(|module| module.is_imported);
    let into =
        imported.rev().max_by_key(|module| (siblings(module), module.span == definition.top))?;
    let is_importer = |other: &Stray| {
        other.is_beside_grammar && !other.imports_top && other.new_imports.contains(&stray.name)
    };
    let features = features
        .when(definition.strays().iter().any(is_importer), Feature::HasImporter)
        .when(family(&stray.name) == family(&into.name), Feature::NamedLikeImporter)
        .when(is_in_library(grammar, stray), Feature::ImportFromElsewhere)
        .when(stray.imports_top, Feature::ImportsTopModule)
        .when(stray.has_start && !stray.is_beside_grammar, Feature::ImportHasStart)
        .with_clues([Clue::NotImported(stray.name.clone())]);
    Some((
        features.propose(grammar.patch(GrammarEdit::AddImport { into, name: &stray.name }))?,
        into.span.clone(),
    ))
}

/// Whether a module lies apart from the grammar's, among many that are not meant for it.
fn is_in_library(grammar: &Grammar, stray: &Stray) -> bool {
    let definition = &grammar.form.definition;
    !stray.is_beside_grammar && definition.strays().len() > definition.modules.len()
}

/// `Java` for `languages/Java-Statements`.
fn family(module: &str) -> &str {
    let file = module.rsplit('/').next().unwrap_or(module);
    file.split(['-', '_']).next().unwrap_or(file)
}

/// A module with those that importing it would bring.
fn closure<'a>(strays: &'a [Stray], first: &'a Stray) -> Vec<&'a Stray> {
    let mut all = vec![first];
    let mut next = 0;
    while let Some(&stray) = all.get(next) {
        next += 1;
        for imported in strays.iter().filter(|other| stray.new_imports.contains(&other.name)) {
            if all.iter().all(|known| known.name != imported.name) {
                all.push(imported);
            }
        }
    }
    all
}

pub(super) fn for_failure(trials: &Trials, usage: &Usage, error: usize) -> Vec<Proposal> {
    let grammar = &trials.grammar;
    let near: Vec<_> = tokens::up_to(trials.input.chars(), error, 3)
        .into_iter()
        .map(|token| trials.input.text(token))
        .collect();
    let may_be_layout = trials.input.get(error).is_some_and(|c| !c.is_alphanumeric());
    let mut proposals = Vec::new();
    let strays = grammar.form.definition.strays();
    for stray in strays {
        let modules = closure(strays, stray);
        let results: BTreeSet<_> = modules.iter().flat_map(|module| &module.results).collect();
        let (known, foreign): (Vec<_>, Vec<_>) = results
            .into_iter()
            .partition(|sort| usage.count(sort) > 0 || **sort == Symbol::Layout && may_be_layout);
        let (undefined, shared): (Vec<_>, Vec<_>) =
            known.into_iter().partition(|sort| usage.undefined(sort).is_some());
        let mut literals = modules.iter().flat_map(|module| &module.literals);
        let has_word = literals.any(|literal| near.contains(literal) && !usage.is_used(literal));
        let share_defined = (undefined.len() as f32 / usage.undefined_count.max(1) as f32).min(1.0);
        let foreign_sorts = if is_in_library(grammar, stray) { foreign.len().min(25) } else { 0 };
        let features = Features::of(Feature::Import)
            .times(shared.len().saturating_sub(3).min(12) as f32, Feature::SharedSorts)
            .times(share_defined, Feature::ShareOfUndefinedSorts)
            .when(has_word, Feature::ImportHasWord)
            .times(foreign_sorts as f32, Feature::ForeignSorts)
            .with_clues(undefined.first().and_then(|sort| usage.undefined(sort)));
        // Two grammars in one folder often have a sort of the same name, and each has layout.
        let brings_a_sort = undefined.iter().any(|sort| **sort != Symbol::Layout);
        let is_other_grammar = stray.stands_alone || !undefined.is_empty() && shared.len() > 2;
        let has_a_part = !undefined.is_empty() || !shared.is_empty();
        let is_relevant = brings_a_sort || has_a_part && !is_other_grammar;
        if let Some((candidate, importer)) =
            candidate(grammar, stray, features).filter(|_| is_relevant)
        {
            proposals.push(Proposal {
                candidate,
                cause: Reason::Own(Cause::Import { module: stray.name.clone(), importer }),
            });
        }
    }
    sort_by_weight(&mut proposals, |proposal| proposal.candidate.weight());
    proposals.truncate(MOST_TRIALS);
    proposals
}

/// A module of priorities, restrictions or rejects.
pub(super) fn for_ambiguity(
    trials: &Trials,
    usage: &Usage,
    comparison: &Comparison,
) -> Vec<Candidate> {
    let strays = trials.grammar.form.definition.strays();
    let mut all = Vec::new();
    for stray in strays {
        let is_other_grammar = stray.imports_top || stray.stands_alone;
        if !stray.is_beside_grammar || !stray.has_declarations || is_other_grammar {
            continue;
        }
        let results = closure(strays, stray).into_iter().flat_map(|module| &module.results);
        let foreign: BTreeSet<_> = results.filter(|sort| usage.count(sort) == 0).collect();
        let features = Features::of(Feature::ImportOfDeclarations)
            .times(foreign.len().min(6) as f32, Feature::ForeignSortsWithDeclarations);
        all.extend(
            candidate(&trials.grammar, stray, features)
                .map(|(candidate, _)| candidate.with_focus(comparison.tops())),
        );
    }
    sort_by_weight(&mut all, |candidate| candidate.weight());
    all.truncate(MOST_TRIALS / 2);
    all
}
