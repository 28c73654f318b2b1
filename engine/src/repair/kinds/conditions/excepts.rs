//! Rules a reading out at one place: by `!name`, or for a dangling `else` by `() !>> "else"`.

use std::ops::Range;
use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use crate::batch::{Attempt, BatchParser};
use crate::diagnose::classify::Comparison;
use crate::diagnose::outline::Outline;
use crate::diagnose::{AmbiguityKind, Trials};
use crate::dialect::GrammarEdit;
use crate::forest::Forest;
use crate::generate::Deriver;
use crate::grammar::{Grammar, Item, ProductionId, Role, Rule};
use crate::input::Input;
use crate::repair::candidate::Candidate;
use crate::repair::score::{Clue, Feature, Features};
use crate::source::Span;
use crate::syntax::{Condition, ConditionKind, Place, Symbol};

const MOST_FOR_EACH_READING: usize = 3;
/// The sentences that tell what an except would refuse.
const MOST_PARENTS: usize = 8;
const SIZES: Range<usize> = 1..9;
const SENTENCES_OF_A_SIZE: usize = 6;

/// A child of a production in a tree.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Nesting {
    place: Item,
    child: ProductionId,
}

pub(super) fn nearest_suffix(comparison: &Comparison) -> Option<Candidate> {
    let grammar = comparison.forest.grammar();
    let mut tops = comparison.tops();
    tops.sort_by_key(|&top| grammar.shape(top).length);
    let (production, long) = (grammar.written(tops[0])?, grammar.written(tops[1])?);
    let index = production.symbols.len();
    let word = long.symbols.get(index)?.symbol.bare();
    word.text()?;
    let condition = Condition::new(ConditionKind::NotFollow, Some(word.clone()), &production.span);
    let symbol = Symbol::Conditional(Box::new(Symbol::Sequence(Vec::new())), vec![condition]);
    let patch = grammar.patch(GrammarEdit::InsertSymbol { production, index, symbol });
    Some(
        Features::of(Feature::NearestSuffix)
            .with_clues([Clue::Customary])
            .propose(patch)?
            .with_focus(tops),
    )
}

pub(super) fn against_each_reading(
    trials: &Trials,
    comparison: &Comparison,
    kind: AmbiguityKind,
) -> Vec<Candidate> {
    let grammar = comparison.forest.grammar();
    let features = match kind {
        _ if kind.has_a_wrong_reading() => return Vec::new(),
        // An except that removes one reading of this also refuses the plain uses of an operator.
        AmbiguityKind::DeepConflict => return Vec::new(),
        AmbiguityKind::Associativity
        | AmbiguityKind::Priority
        | AmbiguityKind::TokenBoundaries
        | AmbiguityKind::Duplicate
        | AmbiguityKind::EmptyAlternative
        | AmbiguityKind::Keyword => Features::of(Feature::Except).and(Feature::MakeshiftExcept),
        _ => Features::of(Feature::Except),
    };
    let nestings = comparison.outlines.map(|outline| nestings(comparison.forest, outline));
    let is_makeshift = features.has(Feature::MakeshiftExcept);
    let needs = if is_makeshift { FxHashMap::default() } else { needs(trials, &nestings) };
    let need = |nesting: &Nesting| needs.get(nesting).copied().unwrap_or(0);
    let mut all = Vec::new();
    for side in 0..2 {
        let mut own: Vec<_> = nestings[side].difference(&nestings[1 - side]).copied().collect();
        // Without its only production, a sort would have no phrase there at all.
        own.retain(|one| grammar.productions_of(grammar.shape(one.child).result).len() > 1);
        own.sort_by_key(need);
        for nesting in own.into_iter().take(MOST_FOR_EACH_READING) {
            let is_in_list = grammar.production(nesting.place.production).rule() != Rule::Written;
            let is_operator = !grammar.production(nesting.child).recursive_edges().is_empty();
            let is_about_separator = kind == AmbiguityKind::SeparatorOperator && is_in_list;
            let features = features
                .clone()
                .when(is_about_separator && !is_operator, Feature::MakeshiftExcept)
                .times((need(&nesting) as f32).ln_1p(), Feature::LogSentencesNeedingNesting)
                .clue_when(is_about_separator && is_operator, Clue::Customary)
                .clue_when(is_excepted_elsewhere(grammar, nesting.child), Clue::LikeSiblings);
            all.extend(excepting(grammar, nesting, &features));
        }
    }
    all
}

/// Of some sentences around the parents of these nestings: how many have one tree, with each nesting in it.
/// An except would refuse them. Those with the same nestings count once.
fn needs(trials: &Trials, all: &[IndexSet<Nesting>; 2]) -> FxHashMap<Nesting, usize> {
    let parents: IndexSet<_> = all.iter().flatten().map(|one| one.place.production).collect();
    let mut deriver = Deriver::new(&trials.grammar, 1);
    let mut texts = IndexSet::new();
    for &parent in parents.iter().take(MOST_PARENTS) {
        let sizes = SIZES.flat_map(|size| [size; SENTENCES_OF_A_SIZE]);
        texts.extend(sizes.filter_map(|size| deriver.sentence(parent, size)));
    }
    let mut parser = BatchParser::new(Arc::clone(&trials.grammar));
    let mut shapes = Vec::new();
    for text in texts.iter().take_while(|_| trials.budget.check().is_continue()) {
        let attempt = trials.attempt_with(&mut parser, &Arc::new(Input::new(text)));
        if let Attempt::Accepted(forest, root) = attempt
            && forest.count(root).is_one()
            && let Some(reading) = forest.surviving(root.into()).next()
        {
            let shape = nestings(&forest, &Outline::new(&forest, root, reading));
            shapes.extend((!shapes.contains(&shape)).then_some(shape));
        }
    }
    let mut counts = FxHashMap::default();
    for nesting in shapes.into_iter().flatten() {
        *counts.entry(nesting).or_default() += 1;
    }
    counts
}

fn is_excepted_elsewhere(grammar: &Grammar, id: ProductionId) -> bool {
    let Some(label) = grammar.production(id).constructor() else { return false };
    let kind = ConditionKind::Except(label.to_owned());
    grammar.form.definition.conditions().iter().any(|(_, condition)| condition.kind == kind)
}

/// The children with a label in one reading, the outermost first.
fn nestings(forest: &Forest, outline: &Outline) -> IndexSet<Nesting> {
    let grammar = forest.grammar();
    let mut found = IndexSet::new();
    for &(_, reading) in &outline.phrases {
        let parent = forest.production(reading);
        for dot in 0..forest.child_nodes(reading).len() {
            let mut node = forest.child_nodes(reading)[dot];
            while let Some(&(_, inner)) = outline.phrases.iter().find(|(own, _)| Some(*own) == node)
            {
                let child = forest.production(inner);
                if grammar.production(child).rule() == Rule::Condition {
                    node = forest.child_nodes(inner).first().copied().flatten();
                    continue;
                }
                if grammar.production(child).constructor().is_some()
                    && grammar.production(parent).rule() != Rule::Condition
                {
                    found.insert(Nesting { place: Item::new(parent, dot), child });
                }
                break;
            }
        }
        if found.len() > 8 * MOST_FOR_EACH_READING {
            break;
        }
    }
    found
}

/// A list or an optional is shared, so each production that has it gives a candidate.
fn excepting(
    grammar: &Grammar,
    Nesting { place, child }: Nesting,
    features: &Features,
) -> Vec<Candidate> {
    let parent = grammar.production(place.production);
    let Some(label) = grammar.production(child).constructor() else { return Vec::new() };
    let sort = grammar.symbol(grammar.shape(child).result).without_levels();
    let mentions: Vec<_> = match grammar.written(place.production) {
        Some(written) => Vec::from_iter(written.symbols.get(parent.written_index(place.dot()))),
        None if grammar.role(parent.result()) == Role::Phrase => {
            let whole = grammar.symbol(parent.result()).without_levels();
            let star = match &whole {
                Symbol::List { element, separator, .. } => {
                    (**element).clone().list(separator.as_deref().cloned(), true)
                }
                _ => whole.clone(),
            };
            let all = grammar.written_productions().flat_map(|(_, written)| &written.symbols);
            all.filter(|one| one.symbol.contains(&whole) || one.symbol.contains(&star))
                .take(3)
                .collect()
        }
        None => Vec::new(),
    };
    let candidates = mentions.into_iter().filter_map(|mention| {
        let bytes = place_of(&mention.symbol, &mention.place, &sort)?.bytes.clone();
        let symbol = &Span::new(mention.span.file(), bytes);
        let condition = Condition::new(ConditionKind::Except(label.to_owned()), None, symbol);
        let patch = grammar.patch(GrammarEdit::AddCondition { symbol, condition });
        Some(features.clone().propose(patch)?.with_focus([place.production, child]))
    });
    candidates.collect()
}

fn place_of<'a>(symbol: &Symbol, place: &'a Place, wanted: &Symbol) -> Option<&'a Place> {
    if symbol == wanted {
        return Some(place);
    }
    let mut parts = symbol.operands().into_iter().zip(&place.operands);
    parts.find_map(|(operand, place)| place_of(operand, place, wanted))
}
