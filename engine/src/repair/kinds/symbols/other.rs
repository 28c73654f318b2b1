//! The input has another literal or sort than a production: replaces the symbol, or adds an injection.

use super::siblings::{has_neighbour, has_sibling_shaped, same_shapes};
use super::{named_after, token, unbalanced};
use crate::diagnose::deviations::Deviation;
use crate::dialect::NewProduction;
use crate::generate::tokens;
use crate::grammar::{Item, ProductionId, Rule, SymbolId};
use crate::repair::customs::{self, Custom};
use crate::repair::kinds::literals::misspelling;
use crate::repair::kinds::rewrite::{Idea, Reading};
use crate::repair::score::{Clue, Feature, Features};
use crate::syntax::{Level, Symbol};

/// How alike the names of two sorts are, on a scale from 0 to 1.
const UNRELATED_NAMES: f32 = 0.4;
const RELATED_NAMES: f32 = 0.5;
const SIMILAR_NAMES: f32 = 0.6;
const USUAL_LEVELS_APART: usize = 5;

pub(in crate::repair::kinds) fn other_literal<'a>(
    reading: &Reading<'a>,
    deviation: &Deviation,
    next: &Symbol,
) -> Vec<Idea<'a>> {
    let usage = reading.usage;
    let item = deviation.item;
    let (Some(old), Some(text)) = (next.text(), token(reading, deviation)) else {
        return Vec::new();
    };
    let new = if matches!(next, Symbol::CaseInsensitive(_)) {
        Symbol::CaseInsensitive(text.to_lowercase())
    } else {
        Symbol::literal(&text)
    };
    if is_separator(reading, item) {
        let is_usual = [old, &text].iter().all(|mark| Custom::Separators.has(mark));
        let list = reading.symbols(item.production)[0].replacing(next, &new);
        let features = Features::of(Feature::OtherSeparator)
            .when(!is_usual, Feature::UnusualSeparator)
            .when(
                text.contains(char::is_alphanumeric)
                    || text.chars().any(|c| tokens::nesting(c) != 0),
                Feature::WordOrBracketAsSeparator,
            )
            .when(usage.count(&list) > 0 || text == ",", Feature::KnownForm);
        return reading.replacing(deviation, next, &new, &features);
    }
    let mut symbols = reading.symbols(item.production);
    let lacked = unbalanced(&symbols);
    symbols[reading.index(item)] = &new;
    let named =
        deviation.owners.iter().find_map(|owner| named_after(reading, owner.production, &text));
    let features = if tokens::is_misspelling(old, &text) {
        misspelling(reading, item.production, next, &text)
    } else {
        let lacked = lacked.filter(|_| unbalanced(&symbols).is_none());
        Features::of(Feature::OtherLiteral).with_clues(lacked.map(Clue::UnbalancedBracket))
    };
    let mut ideas = reading.replacing(
        deviation,
        next,
        &new,
        &features.with_clues(usage.unused_keyword(&text)).with_clues(named),
    );
    if reading.is_written(item) {
        let is_alike = tokens::is_word(old) == tokens::is_word(&text);
        let edges = reading.grammar.production(item.production).recursive_edges();
        let is_infix = edges.len() == 2 && symbols.len() == 3;
        let levels_apart = customs::levels_apart(old, &text).unwrap_or(USUAL_LEVELS_APART);
        let features = Features::of(Feature::SiblingProduction)
            .when(is_alike, Feature::LiteralOfSameKind)
            .when(Custom::Separators.has(&text), Feature::SeparatorInSibling)
            .when(usage.looks_like_a_name(&text), Feature::LiteralLooksLikeName)
            .when(symbols.len() == 1 && !tokens::is_word(&text), Feature::LoneMark)
            .when(!usage.is_known(&text), Feature::UnknownWordInSibling)
            .when(usage.is_awaited(&text), Feature::AwaitedLiteralInSibling)
            .when(tokens::is_word(&text) && usage.is_used(&text), Feature::UsedWordInSibling)
            .when(unbalanced(&symbols).is_some(), Feature::UnbalancesBrackets)
            .when(is_infix, Feature::InfixSibling)
            .times(if is_infix { levels_apart as f32 } else { 0.0 }, Feature::LevelsFromSibling)
            .times(symbols.len().min(5) as f32, Feature::SymbolsOfSibling)
            .times(same_shapes(reading, item) as f32, Feature::SiblingsOfSameShape)
            .with_clues(usage.unused_keyword(&text));
        ideas.extend(reading.sibling(deviation, symbols.into_iter().cloned().collect(), features));
    }
    ideas
}

fn is_separator(reading: &Reading, item: Item) -> bool {
    let length = reading.symbols(item.production).len();
    reading.grammar.production(item.production).rule() == Rule::ListNext
        && length == 3
        && reading.index(item) == 1
}

pub(super) fn other_sort<'a>(
    reading: &Reading<'a>,
    deviation: &Deviation,
    old: &Symbol,
) -> Vec<Idea<'a>> {
    let Reading { usage, grammar, .. } = reading;
    let item = deviation.item;
    let level = grammar.production(item.production).level;
    let is_injection = reading.is_written(item) && reading.symbols(item.production).len() == 1;
    let is_name = reading.is_plain_name(&deviation.span);
    // Without a literal to hold it in place, a production can be stretched over many an error.
    let has_literal = |owner: &Item| {
        reading.symbols(owner.production).iter().any(|symbol| symbol.text().is_some())
    };
    let is_anchored = deviation.owners.iter().any(has_literal);
    let mut ideas = Vec::new();
    for found in reading.symbols_over(&deviation.span) {
        let new = reading.spelled_at(level, found);
        if !new.is_sort() || new == old {
            continue;
        }
        let [narrow, wide] = [old, new].map(|sort| sort.without_level().to_string());
        let distance = usage.distance(old, new);
        let likeness =
            strsim::normalized_damerau_levenshtein(&narrow.to_lowercase(), &wide.to_lowercase())
                as f32;
        let is_own_sort =
            reading.is_written(item) && found == grammar.shape(item.production).result;
        let features = Features::of(Feature::OtherSort)
            .times((likeness - UNRELATED_NAMES).max(0.0), Feature::LikenessOfNames)
            .times((usage.count(new).min(20) as f32).ln_1p(), Feature::LogUsesOfSort)
            .when(distance > Some(1), Feature::WiderByInjections)
            .when(!is_anchored, Feature::WithoutLiteral)
            .when(usage.is_last_use(old), Feature::LeavesSortUnused)
            .when(is_injection && is_own_sort, Feature::InjectsItself)
            .clue_when(distance == Some(1), Clue::NarrowerSort { narrow, wide })
            .clue_when(
                is_own_sort
                    && grammar
                        .production(item.production)
                        .attributes()
                        .any(|name| name == "bracket"),
                Clue::BracketProduction,
            )
            .with_clues(usage.undefined(old));
        // Many sorts wrap a name, and any of them would do.
        let wrappers = if distance == Some(1) { usage.wider_count(old) } else { 1 };
        let features = features
            .times((wrappers as f32).ln(), Feature::LogWiderSorts)
            // A sort without productions is more often unfinished than misnamed.
            .when(
                usage.undefined(old).is_some() && likeness < SIMILAR_NAMES,
                Feature::UnfinishedSort,
            )
            .with_clues(named_after_sort(reading, item.production, old, new));
        let mut features = if is_name && likeness < RELATED_NAMES {
            features
        } else {
            reading.unused(features, new, item.production)
        };
        if reading.is_written(item) {
            let mut symbols = reading.symbols(item.production);
            let index = reading.index(item);
            features = features
                .when(has_neighbour(reading, &symbols, index..index + 1, new), Feature::KnownForm);
            symbols[index] = new;
            features = features.clue_when(
                has_sibling_shaped(reading, item.production, &symbols),
                Clue::LikeSiblings,
            );
        }
        ideas.extend(reading.replacing(deviation, old, new, &features));
        if distance.is_none() {
            ideas.extend(injection(reading, deviation, found));
            ideas.extend(copies(reading, deviation, found));
        }
    }
    ideas
}

/// Whether the constructor has the new sort in it, as `NewArrayInit` has `ArrayInit`, or the reverse.
fn named_after_sort(
    reading: &Reading,
    id: ProductionId,
    old: &Symbol,
    new: &Symbol,
) -> Option<Clue> {
    let constructor = reading.grammar.production(id).constructor()?;
    let name = constructor.to_lowercase();
    let fits = |sort: &Symbol| {
        let sort = sort.without_level().to_string().to_lowercase();
        sort.len().min(name.len()) > 3 && (name.ends_with(&sort) || sort.starts_with(&name))
    };
    let result = reading.grammar.symbol(reading.grammar.production(id).result());
    let is_named_otherwise = fits(old) || fits(result) || reading.symbols(id).into_iter().any(fits);
    (fits(new) && !is_named_otherwise).then(|| Clue::NamedAfter(constructor.to_owned()))
}

fn injection<'a>(
    reading: &Reading<'a>,
    deviation: &Deviation,
    found: SymbolId,
) -> Option<Idea<'a>> {
    let Reading { usage, grammar, .. } = reading;
    let sort = grammar.next_symbol(deviation.item)?;
    let [wide, narrow] = [sort, found].map(|symbol| grammar.symbol(symbol).without_level().clone());
    let written: Vec<_> =
        grammar.definitions(sort).filter(|(_, one)| one.rule() == Rule::Written).collect();
    let sibling = written
        .iter()
        .find(|(_, one)| one.symbols().len() == 1 && grammar.symbol(one.symbols()[0]).is_sort());
    let near = sibling
        .or(written.first())
        .map(|(id, _)| *id)
        .or(deviation.owners.first().map(|owner| owner.production))?;
    // Then it is rather the rest of the text that lacks a place.
    let begins_with_one = reading
        .findings
        .phrases
        .starting_at(deviation.span.start)
        .iter()
        .any(|&(end, symbol)| symbol == sort && end < deviation.span.end);
    // One phrase is little reason to admit all others of its sort.
    let alternatives =
        if usage.unused(&narrow).is_some() { 1 } else { usage.alternatives(&narrow) };
    let is_lexical_only = written.is_empty() && usage.undefined(&wide).is_none();
    let features = Features::of(Feature::AddInjection)
        .when(sibling.is_some(), Feature::BesideInjection)
        .when(begins_with_one, Feature::BeginsWithSort)
        .times(reading.rarity(&narrow, &deviation.span), Feature::Rarity)
        .times((alternatives as f32).ln(), Feature::LogInjectedAlternatives)
        .times((written.len() as f32).ln_1p(), Feature::LogSiblingsOfInjection)
        .when(is_lexical_only, Feature::InjectionIntoToken)
        .when(is_block_of(reading, found, &wide), Feature::NestedBlock)
        .with_clues(usage.undefined(&wide));
    let features = if reading.is_plain_name(&deviation.span) {
        features
    } else {
        reading.unused(features, &narrow, near)
    };
    let new = NewProduction::new(Level::ContextFree, vec![narrow], wide);
    reading.addition(new, near, sort, deviation.span.clone(), features)
}

/// Whether a sort is nothing but braces around a list of `element`.
fn is_block_of(reading: &Reading, sort: SymbolId, element: &Symbol) -> bool {
    let &[only] = reading.grammar.productions_of(sort) else { return false };
    match reading.symbols(only)[..] {
        [open, Symbol::List { element: inner, .. }, _] => {
            open.text().is_some_and(|text| Custom::BlockOpeners.has(text)) && **inner == *element
        }
        _ => false,
    }
}

/// The text begins with the keyword of a production of another sort. The sort that is needed may lack
/// the same production, as an expression may lack the `switch` that a statement has.
fn copies<'a>(reading: &Reading<'a>, deviation: &Deviation, found: SymbolId) -> Vec<Idea<'a>> {
    let grammar = reading.grammar;
    let start = deviation.span.start;
    let word = reading.text(&(start..tokens::end(reading.chars, start)));
    let Some(sort) = grammar.next_symbol(deviation.item).filter(|_| tokens::is_word(&word)) else {
        return Vec::new();
    };
    let written = |symbol| {
        grammar.definitions(symbol).filter(|(_, one)| one.rule() == Rule::Written).map(|(id, _)| id)
    };
    let Some(near) = written(sort).last() else { return Vec::new() };
    let features = Features::of(Feature::CopyFromOtherSort)
        .times((written(sort).take(20).count() as f32).ln(), Feature::LogSiblingsOfCopy);
    let mut ideas = Vec::new();
    for symbols in written(found).map(|id| reading.symbols(id)) {
        if symbols.len() > 1 && symbols[0].text() == Some(&word) {
            let new = reading.new_production(near, symbols.into_iter().cloned().collect());
            ideas.extend(reading.addition(
                new,
                near,
                sort,
                deviation.span.clone(),
                features.clone(),
            ));
        }
    }
    ideas
}
