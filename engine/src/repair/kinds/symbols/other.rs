//! The input has another literal or sort than a production: replaces the symbol, or adds an injection.

use super::siblings::{has_neighbour, has_sibling_shaped, same_shapes};
use super::{COPY_SIBLING, KNOWN_FORM, NEW_LOOSE_END, UNLIKELY, named_after, token, unbalanced};
use crate::diagnose::Cause;
use crate::diagnose::deviations::Deviation;
use crate::dialect::NewProduction;
use crate::generate::tokens;
use crate::grammar::{Item, ProductionId, Rule, SymbolId};
use crate::repair::candidate::{Clue, Prior, Weight};
use crate::repair::kinds::custom;
use crate::repair::kinds::literals::misspelling;
use crate::repair::kinds::rewrite::{Idea, Reading, Rewrite};
use crate::syntax::{Level, Symbol};

const OTHER_LITERAL: Weight = -3.0;
const OTHER_SEPARATOR: Weight = 0.8;
const OTHER_SORT: Weight = -2.0;
const ADD_INJECTION: Weight = -2.6;
/// In most languages a block of statements is a statement.
const NESTED_BLOCK: Weight = 3.6;
/// A new operator goes beside the one that is most like it.
const INFIX_SIBLING: Weight = 0.6;
const PER_LEVEL_APART: Weight = -0.03;
const USUAL_LEVELS_APART: usize = 5;

pub(in crate::repair::kinds) fn other_literal(
    reading: &Reading,
    deviation: &Deviation,
    next: &Symbol,
) -> Vec<Idea> {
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
        let is_usual = [old, &text].iter().all(|mark| [",", ";"].contains(mark));
        let list = reading.symbols(item.production)[0].replacing(next, &new);
        let prior = Prior::new(OTHER_SEPARATOR)
            .plus_if(!is_usual, -1.0)
            .plus_if(
                text.contains(char::is_alphanumeric)
                    || text.chars().any(|c| tokens::nesting(c) != 0),
                UNLIKELY,
            )
            .plus_if(usage.count(&list) > 0 || text == ",", KNOWN_FORM);
        return reading.replacing(deviation, next, &new, &prior);
    }
    let mut symbols = reading.symbols(item.production);
    let lacked = unbalanced(&symbols);
    symbols[reading.index(item)] = &new;
    let named =
        deviation.owners.iter().find_map(|owner| named_after(reading, owner.production, &text));
    let prior = if tokens::is_misspelling(old, &text) {
        misspelling(reading, item.production, next, &text)
    } else {
        let lacked = lacked.filter(|_| unbalanced(&symbols).is_none());
        Prior::new(OTHER_LITERAL).with(lacked.map(Clue::UnbalancedBracket))
    };
    let mut ideas = reading.replacing(
        deviation,
        next,
        &new,
        &prior.with(usage.unused_keyword(&text)).with(named),
    );
    if reading.is_written(item) {
        let is_alike = tokens::is_word(old) == tokens::is_word(&text);
        let edges = reading.grammar.production(item.production).recursive_edges();
        let is_infix = edges.len() == 2 && symbols.len() == 3;
        let levels_apart = custom::levels_apart(old, &text).unwrap_or(USUAL_LEVELS_APART);
        let prior = Prior::new(COPY_SIBLING)
            .plus_if(is_alike, 1.0)
            .plus_if([",", ";"].contains(&text.as_str()), -2.0)
            .plus_if(usage.looks_like_a_name(&text), UNLIKELY)
            .plus_if(symbols.len() == 1 && !tokens::is_word(&text), -1.0)
            .plus_if(!usage.is_known(&text), -0.8)
            .plus_if(usage.is_awaited(&text), 1.5)
            .plus_if(tokens::is_word(&text) && usage.is_used(&text), -1.2)
            .plus_if(unbalanced(&symbols).is_some(), UNLIKELY)
            .plus_if(is_infix, INFIX_SIBLING + PER_LEVEL_APART * levels_apart as Weight)
            .plus(0.15 * symbols.len().min(5) as Weight)
            .plus(0.4 * same_shapes(reading, item) as Weight)
            .with(usage.unused_keyword(&text));
        ideas.push(reading.sibling(deviation, symbols.into_iter().cloned().collect(), prior));
    }
    ideas
}

fn is_separator(reading: &Reading, item: Item) -> bool {
    let length = reading.symbols(item.production).len();
    reading.grammar.production(item.production).rule() == Rule::ListNext
        && length == 3
        && reading.index(item) == 1
}

pub(super) fn other_sort(reading: &Reading, deviation: &Deviation, old: &Symbol) -> Vec<Idea> {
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
                as Weight;
        let is_own_sort =
            reading.is_written(item) && found == grammar.shape(item.production).result;
        let prior = Prior::new(OTHER_SORT)
            .plus(4.0 * (likeness - 0.4).max(0.0))
            .plus(0.25 * (usage.count(new).min(20) as Weight).ln_1p())
            .plus_if(distance > Some(1), 1.2)
            .plus_if(!is_anchored, -0.8)
            .plus_if(usage.is_last_use(old), NEW_LOOSE_END)
            .plus_if(is_injection && is_own_sort, 2.0 * UNLIKELY)
            .with_if(distance == Some(1), Clue::NarrowerSort { narrow, wide })
            .with_if(
                is_own_sort
                    && grammar
                        .production(item.production)
                        .attributes()
                        .any(|name| name == "bracket"),
                Clue::BracketProduction,
            )
            .with(usage.undefined(old));
        // Many sorts wrap a name, and any of them would do.
        let prior = prior
            .plus_if(distance == Some(1), -0.7 * (usage.wider_count(old) as Weight).ln())
            // A sort without productions is more often unfinished than misnamed.
            .plus_if(usage.undefined(old).is_some() && likeness < 0.6, -1.0)
            .with(named_after_sort(reading, item.production, old, new));
        let mut prior = if is_name && likeness < 0.5 {
            prior
        } else {
            reading.unused(prior, new, item.production)
        };
        if reading.is_written(item) {
            let mut symbols = reading.symbols(item.production);
            let index = reading.index(item);
            prior =
                prior.plus_if(has_neighbour(reading, &symbols, index..index + 1, new), KNOWN_FORM);
            symbols[index] = new;
            prior = prior.with_if(
                has_sibling_shaped(reading, item.production, &symbols),
                Clue::LikeSiblings,
            );
        }
        ideas.extend(reading.replacing(deviation, old, new, &prior));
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

fn injection(reading: &Reading, deviation: &Deviation, found: SymbolId) -> Option<Idea> {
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
    let prior = Prior::new(ADD_INJECTION)
        .plus_if(sibling.is_some(), 0.8)
        .plus_if(begins_with_one, -1.2)
        .plus(reading.rarity(&narrow, &deviation.span) - 0.6 * (alternatives as Weight).ln())
        .plus(0.2 * (written.len() as Weight).ln_1p())
        .plus_if(is_lexical_only, -1.5)
        .plus_if(is_block_of(reading, found, &wide), NESTED_BLOCK)
        .with(usage.undefined(&wide));
    let prior = if reading.is_plain_name(&deviation.span) {
        prior
    } else {
        reading.unused(prior, &narrow, near)
    };
    let new = NewProduction::new(Level::ContextFree, vec![narrow], wide);
    let cause = Cause::NoProduction { sort, span: deviation.span.clone(), nearest: near };
    Some(Idea { rewrites: vec![Rewrite::Add { new, near }], prior, cause })
}

/// Whether a sort is nothing but braces around a list of `element`.
fn is_block_of(reading: &Reading, sort: SymbolId, element: &Symbol) -> bool {
    let &[only] = reading.grammar.productions_of(sort) else { return false };
    match reading.symbols(only)[..] {
        [open, Symbol::List { element: inner, .. }, _] => {
            matches!(open.text(), Some("{" | "begin")) && **inner == *element
        }
        _ => false,
    }
}

/// The text begins with the keyword of a production of another sort. The sort that is needed may lack
/// the same production, as an expression may lack the `switch` that a statement has.
fn copies(reading: &Reading, deviation: &Deviation, found: SymbolId) -> Vec<Idea> {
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
    let prior = Prior::new(COPY_SIBLING + 0.5 * (written(sort).take(20).count() as Weight).ln());
    let mut ideas = Vec::new();
    for symbols in written(found).map(|id| reading.symbols(id)) {
        if symbols.len() > 1 && symbols[0].text() == Some(&word) {
            let new = reading.new_production(near, symbols.into_iter().cloned().collect());
            let cause = Cause::NoProduction { sort, span: deviation.span.clone(), nearest: near };
            ideas.push(Idea {
                rewrites: vec![Rewrite::Add { new, near }],
                prior: prior.clone(),
                cause,
            });
        }
    }
    ideas
}
