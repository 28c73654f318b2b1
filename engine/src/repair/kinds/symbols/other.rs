//! The input has another literal or sort than a production: replaces the symbol, or adds an injection.

use super::siblings::{has_neighbour, has_sibling_shaped, same_shapes};
use super::{COPY_SIBLING, KNOWN_FORM, NEW_LOOSE_END, UNLIKELY, named_after, token, unbalanced};
use crate::diagnose::Cause;
use crate::diagnose::deviations::Deviation;
use crate::dialect::NewProduction;
use crate::generate::tokens;
use crate::grammar::{Item, Rule, SymbolId};
use crate::repair::candidate::{Clue, Prior, Weight};
use crate::repair::kinds::literals::misspelling;
use crate::repair::kinds::rewrite::{Idea, Reading, Rewrite};
use crate::syntax::{Level, Symbol};

const OTHER_LITERAL: Weight = -3.5;
const OTHER_SEPARATOR: Weight = 0.8;
const OTHER_SORT: Weight = -2.0;
const ADD_INJECTION: Weight = -2.0;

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
        let prior = Prior::new(COPY_SIBLING)
            .plus_if(is_alike, 1.0)
            .plus_if(!usage.is_known(&text), -0.8)
            .plus_if(usage.is_awaited(&text), 1.5)
            .plus_if(tokens::is_word(&text) && usage.is_used(&text), -1.2)
            .plus_if(unbalanced(&symbols).is_some(), UNLIKELY)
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
    let mut ideas = Vec::new();
    for found in reading.symbols_over(&deviation.span) {
        let new = reading.spelled_at(level, found);
        if !new.is_sort() || new == old {
            continue;
        }
        let [narrow, wide] = [old, new].map(|sort| sort.split().1.to_string());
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
        let mut prior = reading.unused(prior, new, item.production);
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
        }
    }
    ideas
}

fn injection(reading: &Reading, deviation: &Deviation, found: SymbolId) -> Option<Idea> {
    let Reading { usage, grammar, .. } = reading;
    let sort = grammar.next_symbol(deviation.item)?;
    let [wide, narrow] = [sort, found].map(|symbol| grammar.symbol(symbol).split().1.clone());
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
    let prior = Prior::new(ADD_INJECTION)
        .plus_if(sibling.is_some(), 0.8)
        .plus(0.2 * (written.len() as Weight).ln_1p())
        .plus_if(is_lexical_only, -1.5)
        .with(usage.undefined(&wide));
    let prior = reading.unused(prior, &narrow, near);
    let new = NewProduction::new(Level::ContextFree, vec![narrow], wide);
    let cause = Cause::NoProduction { sort, span: deviation.span.clone(), nearest: near };
    Some(Idea { rewrites: vec![Rewrite::Add { new, near }], prior, cause })
}
