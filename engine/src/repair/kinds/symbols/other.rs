//! The input has another literal or sort than a production: replaces the symbol, or adds an injection.

use super::siblings::{has_neighbour, has_sibling_shaped, same_shapes};
use super::{literal, named_after, unbalanced};
use crate::diagnose::deviations::Deviation;
use crate::dialect::NewProduction;
use crate::generate::tokens;
use crate::grammar::{Item, ProductionId, Rule, SymbolId};
use crate::repair::customs::Custom;
use crate::repair::kinds::literals::misspelling;
use crate::repair::kinds::rewrite::{Idea, Reading};
use crate::repair::score::{Clue, Feature, Features};
use crate::syntax::{Level, Symbol};

/// How alike the names of two sorts are, on a scale from 0 to 1.
const UNRELATED_NAMES: f32 = 0.4;
const RELATED_NAMES: f32 = 0.5;
const SIMILAR_NAMES: f32 = 0.6;

pub(in crate::repair::kinds) fn other_literal<'a>(
    reading: &Reading<'a>,
    deviation: &Deviation,
    next: &Symbol,
) -> Vec<Idea<'a>> {
    let usage = reading.usage;
    let item = deviation.item;
    let (Some(old), Some((new, of_literal))) = (next.text(), literal(reading, deviation)) else {
        return Vec::new();
    };
    let text = reading.text(&deviation.span);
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
        of_literal
            .clone()
            .and(Feature::OtherLiteral)
            .with_clues(lacked.map(Clue::UnbalancedBracket))
    };
    let mut ideas = reading.replacing(
        deviation,
        next,
        &new,
        &features.with_clues(usage.unused_keyword(&text)).with_clues(named),
    );
    // A new operator is grown, which gives it its place.
    if reading.is_written(item) && !reading.grammar.production(item.production).is_infix() {
        let is_alike = tokens::is_word(old) == tokens::is_word(&text);
        let features = of_literal
            .and(Feature::SiblingWithOtherLiteral)
            .when(is_alike, Feature::LiteralOfSameKind)
            .when(Custom::Separators.has(&text), Feature::SeparatorInSibling)
            .when(unbalanced(&symbols).is_some(), Feature::UnbalancesBrackets)
            .times(same_shapes(reading, item) as f32, Feature::SiblingsOfSameShape);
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
    let has_literal = |owner: &Item| {
        reading.symbols(owner.production).iter().any(|symbol| symbol.text().is_some())
    };
    let is_anchored = is_injection || deviation.owners.iter().any(has_literal);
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
        // Without a literal or a clue, nothing shows that this production is the one at hand.
        let is_related = is_anchored || distance.is_some() || !features.clues.is_empty();
        if is_related {
            ideas.extend(reading.replacing(deviation, old, new, &features));
        }
        if distance.is_none() {
            if is_related && reading.is_written(item) && !is_injection {
                let mut symbols: Vec<_> =
                    reading.symbols(item.production).into_iter().cloned().collect();
                symbols[reading.index(item)] = new.clone();
                ideas.extend(reading.sibling(deviation, symbols, features));
            }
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
    let is_lexical_only = written.is_empty() && usage.undefined(&wide).is_none();
    let features = Features::of(Feature::AddInjection)
        .when(sibling.is_some(), Feature::BesideInjection)
        .times(reading.rarity(&narrow, &deviation.span), Feature::Rarity)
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
