//! Changes one symbol of a production: makes it optional or a list, adds it, drops it or puts another for it.

use std::ops::Range;

use super::literals::misspelling;
use super::rewrite::{Idea, Reading, Rewrite};
use crate::diagnose::Cause;
use crate::diagnose::deviations::{Deviation, DeviationKind};
use crate::dialect::NewProduction;
use crate::generate::tokens;
use crate::grammar::{Item, ProductionId, Rule, SymbolId};
use crate::repair::candidate::{Clue, Prior, Weight};
use crate::syntax::{Level, Symbol};

const STAR_FOR_PLUS: Weight = 1.2;
const OPTIONAL_SORT: Weight = 0.2;
const OPTIONAL_LITERAL: Weight = -1.5;
const DROP_SYMBOL: Weight = -3.0;
const ADD_PUNCTUATION: Weight = -1.8;
const ADD_WORD: Weight = -3.0;
const ADD_SORT: Weight = -2.2;
const MAKE_LIST: Weight = -0.6;

const OTHER_LITERAL: Weight = -3.5;
const OTHER_SEPARATOR: Weight = 0.8;
const OTHER_SORT: Weight = -2.0;
const ADD_INJECTION: Weight = -2.0;
const COPY_SIBLING: Weight = -2.0;
/// The grammar has the very symbol elsewhere.
const KNOWN_FORM: Weight = 1.0;
/// The edit would leave a sort that nothing uses.
const NEW_LOOSE_END: Weight = -2.5;
const UNLIKELY: Weight = -3.0;

pub(super) fn ideas(reading: &Reading, deviation: &Deviation) -> Vec<Idea> {
    match (deviation.kind, reading.next(deviation.item)) {
        (DeviationKind::Missing, Some(next)) => missing(reading, deviation, next),
        (DeviationKind::Other, Some(next)) if next.text().is_some() => {
            other_literal(reading, deviation, next)
        }
        (DeviationKind::Other, Some(next)) if next.is_sort() => {
            other_sort(reading, deviation, next)
        }
        (DeviationKind::Extra, _) if reading.is_written(deviation.item) => {
            let mut ideas = extra_literal(reading, deviation);
            ideas.extend(extra_phrase(reading, deviation));
            ideas.extend(repetition(reading, deviation));
            ideas
        }
        _ => Vec::new(),
    }
}

/// The text of a deviation, if that could be a literal.
fn token(reading: &Reading, deviation: &Deviation) -> Option<String> {
    let text = reading.text(&deviation.span);
    let is_one =
        tokens::possible_ends(reading.chars, deviation.span.start).contains(&deviation.span.end);
    let is_value = text.starts_with(|c: char| c.is_ascii_digit() || c.is_whitespace())
        || text.starts_with('"')
        || text.len() > 1 && text.starts_with('\'');
    (is_one && !is_value).then_some(text)
}

fn is_separator(reading: &Reading, item: Item) -> bool {
    let length = reading.symbols(item.production).len();
    reading.grammar.production(item.production).rule() == Rule::ListNext
        && length == 3
        && reading.index(item) == 1
}

pub(super) fn missing(reading: &Reading, deviation: &Deviation, next: &Symbol) -> Vec<Idea> {
    let Reading { usage, grammar, .. } = reading;
    let item = deviation.item;
    let production = grammar.production(item.production);
    if production.rule() == Rule::ListNext {
        return Vec::new();
    }
    if let Symbol::List { element, separator, may_be_empty: false } = next {
        let star = element.as_ref().clone().list(separator.as_deref().cloned(), true);
        let makes_empty_token = reading.is_in_token(deviation) && is_last_solid(reading, item);
        let prior = Prior::new(STAR_FOR_PLUS)
            .plus_if(usage.count(&star) > 0, KNOWN_FORM)
            .plus_if(makes_empty_token, UNLIKELY);
        return reading.replacing(deviation, next, &star, &prior);
    }
    let symbols = reading.symbols(item.production);
    let index = reading.index(item);
    let is_operand = grammar.next_symbol(item) == Some(production.result())
        && (index == 0 || index + 1 == symbols.len());
    let is_bracket = next.text().is_some_and(|text| text.chars().any(|c| tokens::nesting(c) != 0));
    let is_only_literal = next.text().is_some()
        && symbols.iter().filter(|symbol| symbol.text().is_some()).count() == 1;
    let base = Prior::new(if next.text().is_some() { OPTIONAL_LITERAL } else { OPTIONAL_SORT })
        .plus_if(symbols.len() == 1 || is_bracket, UNLIKELY)
        .plus_if(symbols.len() > 1 && is_last_solid(reading, item), UNLIKELY / 2.0)
        .plus_if(is_operand || is_only_literal, UNLIKELY / 2.0)
        .plus_if(
            next.is_sort() && usage.count(next) > 8 && usage.count(&next.clone().optional()) == 0,
            -1.0,
        );
    let mut ideas = Vec::new();
    for (form, weight) in [(next.clone().optional(), 0.0), (next.clone().list(None, true), -2.0)] {
        let prior = base.clone().plus(weight).plus_if(usage.count(&form) > 0, KNOWN_FORM);
        let prior = prior
            .with_if(has_neighbour(reading, &symbols, index..index + 1, &form), Clue::LikeSiblings);
        ideas.extend(reading.replacing(deviation, next, &form, &prior));
    }
    if reading.is_written(item) && symbols.len() > 1 {
        let mut rest = symbols.clone();
        rest.remove(index);
        let is_balancing =
            is_bracket && unbalanced(&symbols).is_some() && unbalanced(&rest).is_none();
        let prior = Prior::new(DROP_SYMBOL)
            .plus_if(usage.is_last_use(next), NEW_LOOSE_END)
            .plus_if(is_balancing, 2.0);
        ideas.push(reading.idea(
            deviation,
            item,
            Rewrite::Remove { production: item.production, index },
            prior,
        ));
        let prior =
            Prior::new(COPY_SIBLING).plus_if(is_bracket || is_only_literal || is_operand, UNLIKELY);
        ideas.push(reading.sibling(deviation, rest.into_iter().cloned().collect(), prior));
    }
    ideas
}

/// Whether all symbols but the one after the dot can be empty.
fn is_last_solid(reading: &Reading, item: Item) -> bool {
    let mut symbols = reading.grammar.production(item.production).symbols().iter().enumerate();
    symbols.all(|(dot, &symbol)| dot == item.dot() || reading.grammar.is_nullable(symbol))
}

/// Whether a sibling has `new` beside what would be its neighbour at `index`.
fn sibling_has(reading: &Reading, id: ProductionId, index: usize, new: &Symbol) -> bool {
    let symbols = reading.symbols(id);
    let left = index.checked_sub(1).map(|before| [symbols[before], new]);
    let right = symbols.get(index).map(|&after| [new, after]);
    let has_pair = |sibling| {
        reading
            .symbols(sibling)
            .windows(2)
            .any(|pair| [left, right].iter().flatten().any(|own| own == pair))
    };
    reading.siblings(id).any(has_pair)
}

/// Whether some production has `new` beside what would be its neighbour here, in the place of `replaced`.
fn has_neighbour(
    reading: &Reading,
    symbols: &[&Symbol],
    replaced: Range<usize>,
    new: &Symbol,
) -> bool {
    let left = replaced.start.checked_sub(1).map(|before| symbols[before]);
    let right = symbols.get(replaced.end).copied();
    left.is_some() && reading.usage.are_neighbours(left, Some(new))
        || right.is_some() && reading.usage.are_neighbours(Some(new), right)
}

/// The bracket that these symbols lack, if they lack one.
fn unbalanced(symbols: &[&Symbol]) -> Option<char> {
    let text: String = symbols.iter().filter_map(|symbol| symbol.text()).collect();
    let lacks = |[open, close]: [char; 2]| match text
        .matches(open)
        .count()
        .cmp(&text.matches(close).count())
    {
        std::cmp::Ordering::Less => Some(open),
        std::cmp::Ordering::Equal => None,
        std::cmp::Ordering::Greater => Some(close),
    };
    tokens::BRACKETS.into_iter().find_map(lacks)
}

/// Whether a production's constructor or sort has the word in its name.
pub(super) fn named_after(reading: &Reading, id: ProductionId, word: &str) -> Option<Clue> {
    let production = reading.grammar.production(id);
    let sort = reading.grammar.symbol(production.result()).split().1.to_string();
    let word = word.to_lowercase().replace(['-', '_', '@', '#'], "");
    let has_word = |name: &&str| {
        let name = name.to_lowercase().replace(['-', '_'], "");
        word.len() > 1 && (name.starts_with(&word) || name.ends_with(&word) && word.len() > 2)
    };
    let mut names = production.constructor().into_iter().chain([sort.as_str()]);
    names.find(has_word).map(|name| Clue::NamedAfter(name.to_owned()))
}

fn extra_literal(reading: &Reading, deviation: &Deviation) -> Vec<Idea> {
    let Some(text) = token(reading, deviation) else { return Vec::new() };
    let usage = reading.usage;
    let item = deviation.item;
    let index = reading.index(item);
    let old = reading.symbols(item.production);
    let literal = Symbol::literal(&text);
    let mut new = old.clone();
    new.insert(index, &literal);
    let is_word = text.contains(char::is_alphanumeric);
    let lacked = unbalanced(&old).filter(|_| unbalanced(&new).is_none());
    let has_no_literal = old.iter().all(|symbol| symbol.text().is_none());
    let is_named = reading.grammar.production(item.production).constructor().is_some();
    let is_injection = old.len() == 1 && !is_named;
    let is_between_sorts = 0 < index
        && index < old.len()
        && old[index - 1].text().is_none()
        && old[index].text().is_none();
    let is_repeated = index > 0 && *old[index - 1] == literal || old.get(index) == Some(&&literal);
    let has_it_already = old.contains(&&literal);
    let prior = Prior::new(if is_word { ADD_WORD } else { ADD_PUNCTUATION })
        .plus_if(is_word && usage.is_known(&text), 1.0)
        .plus_if(usage.is_awaited(&text), 1.2)
        .plus_if(has_no_literal && !is_injection, 1.0)
        .plus_if(is_between_sorts || old.is_empty(), 1.0)
        .plus_if(is_injection || is_repeated, -1.5)
        .plus_if(lacked.is_none() && unbalanced(&new).is_some(), UNLIKELY)
        .with(lacked.map(Clue::UnbalancedBracket))
        .with(usage.unused_keyword(&text))
        .with(named_after(reading, item.production, &text).filter(|_| !has_it_already));
    let required = prior.clone().with_if(
        is_like_siblings(reading, item.production, &new, index)
            || !has_it_already && sibling_has(reading, item.production, index, &literal),
        Clue::LikeSiblings,
    );
    let follows_its_list = index > 0
        && matches!(old[index - 1], Symbol::List { separator: Some(separator), .. } if **separator == literal);
    let optional = if follows_its_list { Prior::new(0.5) } else { prior.clone().plus(-2.0) };
    let insert = |symbol| Rewrite::Insert { production: item.production, index, symbol };
    vec![
        reading.idea(deviation, item, insert(literal.clone()), required),
        reading.idea(deviation, item, insert(literal.clone().optional()), optional),
        reading.sibling(
            deviation,
            new.into_iter().cloned().collect(),
            prior.plus(COPY_SIBLING / 2.0),
        ),
    ]
}

/// Whether a sibling has these symbols, with other literals perhaps.
fn has_sibling_shaped(reading: &Reading, id: ProductionId, symbols: &[&Symbol]) -> bool {
    let is_alike =
        |(a, b): (&&Symbol, &&Symbol)| a == b || a.text().is_some() && b.text().is_some();
    let mut siblings = reading.siblings(id).map(|sibling| reading.symbols(sibling));
    symbols.len() > 1
        && siblings
            .any(|theirs| theirs.len() == symbols.len() && theirs.iter().zip(symbols).all(is_alike))
}

/// Whether siblings suggest the new literal at `index`: by their shape, or because one ends with it.
fn is_like_siblings(
    reading: &Reading,
    id: ProductionId,
    symbols: &[&Symbol],
    index: usize,
) -> bool {
    let was_closed = index > 0 && symbols[index - 1].text().is_some_and(|text| ";}".contains(text));
    let ends_alike = |sibling| reading.symbols(sibling).last() == symbols.last();
    has_sibling_shaped(reading, id, symbols)
        || index + 1 == symbols.len() && !was_closed && reading.siblings(id).any(ends_alike)
}

fn extra_phrase(reading: &Reading, deviation: &Deviation) -> Vec<Idea> {
    let Reading { usage, grammar, .. } = reading;
    let item = deviation.item;
    let index = reading.index(item);
    let level = grammar.production(item.production).level;
    let symbols = reading.symbols(item.production);
    let is_injection =
        symbols.len() == 1 && grammar.production(item.production).constructor().is_none();
    let mut ideas = Vec::new();
    for found in reading.symbols_over(&deviation.span) {
        let found = reading.spelled_at(level, found);
        let (element, forms) = match found {
            Symbol::List { element, separator, .. } => (
                &**element,
                vec![(element.as_ref().clone().list(separator.as_deref().cloned(), true), 0.0)],
            ),
            sort => {
                let is_plural =
                    sort.to_string().ends_with(['s', 'S']) || sort.to_string().ends_with("List");
                // What stands between braces, or has an end mark of its own, mostly comes in numbers.
                let is_in_braces = index > 0 && symbols[index - 1].text() == Some("{");
                let is_statement = is_in_braces
                    || ";}".contains(reading.chars[deviation.span.end - 1])
                        && index < symbols.len();
                let many = if is_plural {
                    -1.5
                } else if is_statement {
                    1.0
                } else {
                    -0.3
                };
                (
                    sort,
                    vec![
                        (sort.clone().optional(), 0.0),
                        (sort.clone().list(None, true), many),
                        (sort.clone(), -1.0),
                    ],
                )
            }
        };
        for (symbol, weight) in forms {
            let is_required = symbol == *element;
            let prior = Prior::new(ADD_SORT + weight)
                .plus_if(!is_required && usage.count(&symbol) > 0, KNOWN_FORM)
                .plus_if(is_injection || symbols.contains(&&symbol), -1.5)
                .plus_if(!is_required && sibling_has(reading, item.production, index, &symbol), 1.3)
                .with_if(
                    !is_required && has_neighbour(reading, &symbols, index..index, &symbol),
                    Clue::LikeSiblings,
                );
            let prior = reading.unused(prior, element, item.production);
            ideas.push(reading.idea(
                deviation,
                item,
                Rewrite::Insert { production: item.production, index, symbol },
                prior,
            ));
        }
    }
    ideas
}

/// The input has one more of the symbol before the dot, perhaps after a separator.
fn repetition(reading: &Reading, deviation: &Deviation) -> Option<Idea> {
    let item = deviation.item;
    let index = reading.index(item).checked_sub(1)?;
    let previous = reading.symbols(item.production)[index];
    let (element, may_be_empty) = match previous {
        Symbol::Optional(inner) => (&**inner, true),
        sort => (sort, false),
    };
    let Range { start, end } = deviation.span;
    let phrases = &reading.findings.phrases;
    let is_element = |start| {
        phrases
            .symbols_over(&(start..end))
            .any(|found| reading.grammar.symbol(found).split().1 == element)
    };
    let separator = match reading.chars[start] {
        _ if is_element(start) => None,
        mark @ (',' | ';') if is_element(phrases.after_layout(start + 1)) => {
            Some(Symbol::literal(&mark.to_string()))
        }
        _ => return None,
    };
    let prior = Prior::new(MAKE_LIST)
        .plus_if(separator.is_none() && element.is_sort() && !may_be_empty, -0.8);
    let symbol = element.clone().list(separator, may_be_empty);
    let prior = prior.plus_if(reading.usage.count(&symbol) > 0, KNOWN_FORM / 2.0);
    Some(reading.idea(
        deviation,
        item,
        Rewrite::Replace { production: item.production, index, symbol },
        prior,
    ))
}

pub(super) fn other_literal(reading: &Reading, deviation: &Deviation, next: &Symbol) -> Vec<Idea> {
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

/// How many siblings, up to three, differ only in the literal after the dot.
fn same_shapes(reading: &Reading, item: Item) -> usize {
    let own = reading.symbols(item.production);
    let index = reading.index(item);
    let is_alike = |theirs: &Vec<&Symbol>| {
        theirs.len() == own.len()
            && (0..own.len()).all(|at| {
                if at == index { theirs[at].text().is_some() } else { theirs[at] == own[at] }
            })
    };
    reading.siblings(item.production).map(|id| reading.symbols(id)).filter(is_alike).take(3).count()
}

fn other_sort(reading: &Reading, deviation: &Deviation, old: &Symbol) -> Vec<Idea> {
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
