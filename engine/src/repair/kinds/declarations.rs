//! Loosens a declaration that is too strict, the narrowest edit first.

use std::sync::Arc;

use super::usage::Usage;
use super::{Proposal, Reason};
use crate::diagnose::blame::is_clean;
use crate::diagnose::failure::Diagnosis;
use crate::diagnose::narrowing::{narrowing, written_restriction};
use crate::diagnose::{Cause, Relief, Trials, spacing};
use crate::dialect::{GrammarEdit, Patch};
use crate::forest::NodeId;
use crate::generate::tokens;
use crate::grammar::{Declaration, DeclarationKind, Grammar, Meaning, ProductionId, layout};
use crate::observe::{Intervention, Loss};
use crate::parser::Parser;
use crate::repair::candidate::Candidate;
use crate::repair::score::{Feature, Features};
use crate::source::Span;
use crate::syntax;
use crate::syntax::{Associativity, Setting};
use crate::table::WithheldAction;

/// A grammar with this many reserved words has a list of keywords, and not a reject that might be a slip.
const MANY_KEYWORDS: usize = 8;
const MOST_REPEATS: usize = 8;

/// `None` for a cause that gets only a little further.
pub(crate) fn features_of_cause(trials: &Trials, cause: &Cause) -> Option<Features> {
    let grammar = &trials.grammar;
    if cause.relief().is_some_and(|relief| !relief.parses()) {
        return None;
    }
    Some(match cause {
        Cause::Layout { character, .. } if !character.is_ascii() => {
            Features::of(Feature::ExoticSpace)
        }
        Cause::Layout { defined: None, .. } => Features::of(Feature::TooStrict),
        Cause::Layout { .. } | Cause::Spacing { .. } | Cause::Template { .. } => {
            Features::of(Feature::WhiteSpace)
        }
        Cause::StartSymbol { .. } => Features::of(Feature::UnusedStart),
        Cause::Unclosed { has_ended, .. } => Features::of(Feature::OneTokenOfInput)
            .and(Feature::Unclosed)
            .when(*has_ended, Feature::ClosedLater),
        Cause::Declarations { culprits, relief } => {
            let usage = Usage::new(grammar);
            let each =
                culprits.iter().map(|one| Features::of(feature_of_culprit(trials, &usage, one)));
            each.reduce(Features::weaker)?
                .when(culprits.len() > 1, Feature::SecondCulprit)
                .when(!is_clean(grammar, culprits, relief), Feature::SeveralTreesWithout)
        }
        _ => return None,
    })
}

/// Whether a cause explains the error even if the grammar is meant that way: a word is reserved
/// and has no use, or a keyword has run into the next word.
pub(crate) fn explains_the_error_alone(trials: &Trials, cause: &Cause) -> bool {
    let Cause::Declarations { culprits, relief } = cause else { return false };
    let [culprit] = &culprits[..] else { return false };
    let grammar = &trials.grammar;
    let word = trials.input.text(culprit.span.clone());
    if !relief.parses() || !tokens::is_word(&word) {
        return false;
    }
    match grammar.declaration(culprit.by).meaning {
        Meaning::Reject(_) => !Usage::new(grammar).is_used(&word),
        Meaning::Restriction { symbol, .. } => grammar.symbol(symbol).text().is_some(),
        _ => false,
    }
}

fn feature_of_culprit(trials: &Trials, usage: &Usage, culprit: &Intervention) -> Feature {
    let chars = trials.input.chars();
    match trials.grammar.declaration(culprit.by).meaning {
        Meaning::Reject(_) => {
            let word = trials.input.text(culprit.span.clone());
            let has_many = usage.reserved_count() >= MANY_KEYWORDS;
            if !tokens::is_word(&word) {
                Feature::SpareKeyword
            } else if usage.is_used(&word) {
                let is_listed = usage.is_in_keyword_list(&word) && usage.reserved_count() > 2;
                if is_listed || has_many {
                    Feature::KeywordAsIntended
                } else {
                    Feature::OneOfFewKeywords
                }
            } else if !has_many {
                Feature::UnusedOfFewKeywords
            } else if usage.is_keyword(&word) {
                Feature::SpareKeyword
            } else {
                Feature::UnusedOddKeyword
            }
        }
        ref meaning @ (Meaning::Restriction { .. } | Meaning::LookBack(..)) => {
            let is_empty_token = match culprit.loss {
                Loss::Withheld(WithheldAction::Reduce(production)) => {
                    let written = trials.grammar.written(production);
                    written.is_some_and(|written| written.symbols.is_empty())
                }
                _ => false,
            };
            let looks_back = matches!(meaning, Meaning::LookBack(..));
            let edge = if looks_back { culprit.span.start } else { culprit.span.end };
            let around = chars.get(edge.saturating_sub(1)..edge + 1).unwrap_or_default();
            match around {
                // One on an empty token stands for the end of the file.
                _ if is_empty_token => Feature::LongestMatchAsIntended,
                [before, after]
                    if tokens::is_word_character(*before) && after.is_alphanumeric() =>
                {
                    Feature::LongestMatchAsIntended
                }
                _ => Feature::TooStrict,
            }
        }
        Meaning::Layout(_) => Feature::LayoutConstraint,
        _ => Feature::TooStrict,
    }
}

pub(crate) fn for_diagnosis(trials: &Trials, diagnosis: &Diagnosis) -> Vec<Proposal> {
    let mut proposals = Vec::new();
    for (index, cause) in diagnosis.causes.iter().enumerate() {
        let Some(of_cause) = features_of_cause(trials, cause) else { continue };
        let focus = focus(&trials.grammar, cause);
        for (rank, patch) in
            patches(trials, diagnosis.parser.as_ref(), cause).into_iter().enumerate()
        {
            let features = of_cause
                .clone()
                .times(rank as f32, Feature::WiderEdits)
                .times(index as f32, Feature::EarlierCauses);
            let candidate = Candidate { patch, features, focus: focus.clone() };
            proposals.push(Proposal { candidate, cause: Reason::Diagnosed(index) });
        }
    }
    proposals
}

fn focus(grammar: &Grammar, cause: &Cause) -> Vec<ProductionId> {
    let Cause::Declarations { culprits, .. } = cause else { return Vec::new() };
    let of_culprit = |culprit: &Intervention| match &grammar.declaration(culprit.by).meaning {
        Meaning::Priority { higher, lower, .. } => [&lower[..], higher].concat(),
        Meaning::Associativity { pairs, .. } => pairs.iter().map(|&(parent, _)| parent).collect(),
        _ => Vec::new(),
    };
    culprits.iter().flat_map(of_culprit).collect()
}

fn patches(trials: &Trials, parser: Option<&Parser>, cause: &Cause) -> Vec<Patch> {
    let grammar = &trials.grammar;
    match cause {
        Cause::Declarations { culprits, .. } => {
            let Some(parser) = parser else { return Vec::new() };
            let mut all = loosening(parser, &culprits[0]);
            if let Some(second) = culprits.get(1) {
                let others = loosening(parser, second);
                return all
                    .iter()
                    .flat_map(|one| others.iter().filter_map(|other| one.and(other)))
                    .collect();
            }
            if let [narrowest, _, ..] = &mut all[..]
                && let Some(repeated) =
                    repeated(trials, narrowest.clone(), &culprits[0], parser.position())
            {
                *narrowest = repeated;
            }
            all
        }
        Cause::StartSymbol { sorts, declared: Some(after), .. } => {
            let is_written =
                grammar.form.definition.sections.iter().any(|section| section.span.contains(after));
            Vec::from_iter(
                grammar
                    .patch(GrammarEdit::AddStart { after, sort: &sorts[0] })
                    .filter(|_| is_written),
            )
        }
        Cause::Template { literal, cuts, .. } => {
            Vec::from_iter(grammar.patch(GrammarEdit::CutText { text: literal, cuts }))
        }
        Cause::Spacing { fault, span, .. } => {
            let all = spacing::mends(trials, span.start).into_iter();
            all.filter(|mend| mend.fault == *fault).map(|mend| mend.patch).collect()
        }
        Cause::Layout { character, .. } => Vec::from_iter(layout::covering(grammar, *character)),
        _ => Vec::new(),
    }
}

/// A narrow edit frees one keyword or one character. This adds its like wherever the parse is stopped next.
fn repeated(
    trials: &Trials,
    mut so_far: Patch,
    culprit: &Intervention,
    mut reach: usize,
) -> Option<Patch> {
    let blamed = trials.grammar.declaration(culprit.by);
    if !matches!(blamed.kind(), DeclarationKind::Reject | DeclarationKind::FollowRestriction) {
        return None;
    }
    let is_blamed = |other: &Declaration| {
        other.kind() == blamed.kind()
            && other.span().text() == blamed.span().text()
            && other.span().file().path() == blamed.span().file().path()
    };
    for _ in 0..=MOST_REPEATS {
        let edited = trials.edited(&so_far)?;
        match trials.past(Arc::clone(&edited), reach)?.relief {
            Relief::Parses(_) => return Some(so_far),
            Relief::Further(further) => reach = further,
        }
        let (parser, interventions) = trials.rerun(Arc::clone(&edited))?;
        let next = interventions
            .suspects()
            .into_iter()
            .find(|next| is_blamed(edited.declaration(next.by)))?;
        let [narrowest, _, ..] = &loosening(&parser, next)[..] else { return None };
        so_far = so_far.then(narrowest, trials.grammar.files())?;
    }
    None
}

fn loosening(parser: &Parser, culprit: &Intervention) -> Vec<Patch> {
    let grammar = parser.grammar();
    let declaration = grammar.declaration(culprit.by);
    let span = declaration.span();
    let patches = match &declaration.meaning {
        Meaning::Restriction { .. } if grammar.abilities().restrictions => {
            let Some((restriction, index)) = written_restriction(grammar, culprit.by) else {
                return Vec::new();
            };
            vec![
                narrowing(grammar, parser.input(), culprit),
                grammar.patch(GrammarEdit::RemoveRestricted { restriction, index }),
            ]
        }
        Meaning::Reject(reject) => {
            let chain = rejecting_chain(parser, *reject, culprit).into_iter().rev();
            let removals =
                chain.map(|written| grammar.patch(GrammarEdit::RemoveProduction(written)));
            quoting(grammar, *reject).map(Some).into_iter().chain(removals).collect()
        }
        Meaning::Priority { .. } => super::priorities::loosening(grammar, culprit),
        Meaning::Associativity { associativity, .. } => {
            let others = [Associativity::Left, Associativity::Right]
                .into_iter()
                .filter(|other| other != associativity);
            let changes = others.map(|associativity| {
                grammar.patch(GrammarEdit::SetAssociativity { keyword: span, associativity })
            });
            changes.chain([without_associativity(grammar, span)]).collect()
        }
        Meaning::Layout(_) => vec![without_attribute(grammar, span)],
        _ => Vec::new(),
    };
    let of_conditions = super::conditions::loosening(grammar, parser.input(), culprit);
    patches.into_iter().chain(of_conditions).flatten().collect()
}

fn without_attribute(grammar: &Grammar, attribute: &Span) -> Option<Patch> {
    let groups = grammar.form.definition.priorities().flat_map(|(_, chain)| &chain.groups);
    let mut all = grammar
        .written_productions()
        .map(|(_, written)| written)
        .chain(groups.flat_map(|group| &group.productions));
    let production = all.find(|production| production.span.contains(attribute))?;
    grammar.patch(GrammarEdit::RemoveAttribute { production, attribute })
}

/// The keyword is an attribute, the label of a group, or a relation.
fn without_associativity(grammar: &Grammar, keyword: &Span) -> Option<Patch> {
    let mut groups = grammar.form.definition.priorities().flat_map(|(_, chain)| &chain.groups);
    if let Some(group) =
        groups.find(|group| group.associativity.as_ref().is_some_and(|(_, span)| span == keyword))
    {
        return grammar.patch(GrammarEdit::SetGroupAssociativity { group, associativity: None });
    }
    without_attribute(grammar, keyword).or_else(|| grammar.patch(GrammarEdit::Unlink(keyword)))
}

/// The reject production, and the written injections through which it derived the span.
fn rejecting_chain<'a>(
    parser: &'a Parser,
    reject: ProductionId,
    culprit: &Intervention,
) -> Vec<&'a syntax::Production> {
    let forest = parser.forest();
    let is_it = |&node: &NodeId| {
        forest.span(node) == culprit.span
            && forest.symbol(node) == parser.grammar().shape(reject).result
    };
    let node = parser.rejections().iter().map(|rejection| rejection.node).find(is_it);
    let by_reject =
        |node: NodeId| forest.derivations(node.into()).find(|&id| forest.production(id) == reject);
    let mut next = node.zip(node.and_then(by_reject));
    let mut chain = vec![reject];
    while let Some(child) = next.and_then(|(node, derivation)| forest.injected(node, derivation))
        && let Some(reading) = forest.readings(child).next()
        && !chain.contains(&forest.production(reading))
    {
        chain.push(forest.production(reading));
        next = Some((child.node, reading));
    }
    chain.into_iter().filter_map(|id| parser.grammar().written(id)).collect()
}

/// A quoted literal is no keyword. This is for a reject that comes from `template options`.
fn quoting(grammar: &Grammar, reject: ProductionId) -> Option<Patch> {
    let [keyword] = &grammar.written(reject)?.symbols[..] else { return None };
    if keyword.place.setting != Setting::Implied {
        return None;
    }
    let mut patches = Vec::new();
    for (_, production) in grammar
        .written_productions()
        .filter(|(_, one)| one.span.file().path() == keyword.span.file().path())
    {
        for (index, mention) in production.symbols.iter().enumerate() {
            if mention.symbol == keyword.symbol && matches!(mention.place.setting, Setting::Text(_))
            {
                patches.push(grammar.patch(GrammarEdit::QuoteText { production, index })?);
            }
        }
    }
    Patch::all(patches)
}
