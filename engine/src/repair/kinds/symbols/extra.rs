//! The input has something that a production has no place for: adds a symbol, or makes one a list.

use std::ops::Range;

use super::siblings::{has_neighbour, is_like_siblings, sibling_has};
use super::{COPY_SIBLING, KNOWN_FORM, UNLIKELY, named_after, token, unbalanced};
use crate::diagnose::deviations::Deviation;
use crate::repair::candidate::{Clue, Prior, Weight};
use crate::repair::kinds::custom;
use crate::repair::kinds::rewrite::{Idea, Reading, Rewrite};
use crate::syntax::Symbol;

const ADD_PUNCTUATION: Weight = -1.2;
const ADD_WORD: Weight = -2.4;
const ADD_SORT: Weight = -2.2;
const MAKE_LIST: Weight = -0.6;
/// A name is little reason to admit every kind of expression.
const PER_ALTERNATIVE: Weight = -0.3;

pub(super) fn extra_literal(reading: &Reading, deviation: &Deviation) -> Vec<Idea> {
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
        .plus_if(usage.looks_like_a_name(&text), UNLIKELY)
        .plus_if(has_no_literal && !is_injection, 1.0)
        .plus_if(is_between_sorts || old.is_empty(), 1.0)
        .plus_if(is_injection || is_repeated, -1.5)
        .plus_if(lacked.is_none() && unbalanced(&new).is_some(), UNLIKELY)
        .with(lacked.map(Clue::UnbalancedBracket))
        .with(usage.unused_keyword(&text))
        .with(named_after(reading, item.production, &text).filter(|_| !has_it_already));
    // One operand with a sign is no reason to demand it of all.
    let result = reading.result(item.production);
    let is_sign = custom::is_prefix_operator(&text)
        && !is_between_sorts
        && old.get(index).is_some_and(|next| next.is_sort())
        && old != [result];
    let required = prior.clone().plus_if(is_sign, -2.0).with_if(
        is_like_siblings(reading, item.production, &new, index)
            || !has_it_already && sibling_has(reading, item.production, index, &literal),
        Clue::LikeSiblings,
    );
    let follows_its_list = index > 0
        && matches!(old[index - 1], Symbol::List { separator: Some(separator), .. } if **separator == literal);
    let optional = if follows_its_list { Prior::new(0.5) } else { prior.clone().plus(-2.6) };
    let insert = |symbol| Rewrite::Insert { production: item.production, index, symbol };
    vec![
        reading.idea(deviation, item, insert(literal.clone()), required),
        reading.idea(deviation, item, insert(literal.clone().optional()), optional),
        reading.sibling(
            deviation,
            new.into_iter().cloned().collect(),
            prior.plus(COPY_SIBLING * 0.8),
        ),
    ]
}

pub(super) fn extra_phrase(reading: &Reading, deviation: &Deviation) -> Vec<Idea> {
    let Reading { usage, grammar, .. } = reading;
    let item = deviation.item;
    let index = reading.index(item);
    let level = grammar.production(item.production).level;
    let symbols = reading.symbols(item.production);
    let is_injection =
        symbols.len() == 1 && grammar.production(item.production).constructor().is_none();
    let is_wrapper = matches!(symbols[..], [only] if only.is_sort());
    let is_name = reading.is_plain_name(&deviation.span);
    let follows_a_list =
        index > 0 && matches!(symbols[index - 1], Symbol::List { separator: Some(_), .. });
    let mut ideas = Vec::new();
    for found in reading.symbols_over(&deviation.span) {
        let makes_an_operator = found == grammar.shape(item.production).result
            && (index == 0 || index == symbols.len());
        let is_nullable_sort = grammar.is_nullable(found) && grammar.symbol(found).is_sort();
        let found = reading.spelled_at(level, found);
        let (element, forms) = match found {
            Symbol::List { element, separator, .. } => (
                &**element,
                vec![(element.as_ref().clone().list(separator.as_deref().cloned(), true), 0.0)],
            ),
            sort => {
                // What stands between braces, has an end mark or is a paragraph mostly comes in numbers.
                let is_paragraph = reading.chars[..deviation.span.start].ends_with(&['\n', '\n']);
                let is_in_braces = index > 0 && symbols[index - 1].text() == Some("{");
                let is_statement = is_in_braces
                    || is_paragraph
                    || ";}".contains(reading.chars[deviation.span.end - 1])
                        && index < symbols.len();
                let many = if is_plural(sort) {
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
        let is_list_of_one = found != element
            && reading
                .symbols_over(&deviation.span)
                .any(|other| reading.spelled_at(level, other) == element);
        let mut neighbours = symbols.iter().take(index + 1).skip(index.saturating_sub(1));
        let is_beside_itself = neighbours.any(|&neighbour| {
            neighbour == element || neighbour.operands().into_iter().next() == Some(element)
        });
        // As in `LexicalSorts = "lexical" "sorts"`, which is named after what it lacks.
        let plural = format!("{element}s");
        let has_sort = symbols.iter().any(|symbol| symbol.text().is_none());
        let name = if has_sort { None } else { named_after(reading, item.production, &plural) };
        // As in `x instanceof T y`: the literal shows that this production is the one at hand.
        let is_anchored =
            symbols.len() > 2 && symbols[..index].iter().any(|one| one.text().is_some());
        for (symbol, weight) in forms {
            let is_required = symbol == *element;
            let prior = Prior::new(ADD_SORT + weight)
                .plus(0.3 + reading.rarity(element, &deviation.span))
                .plus_if(is_name, PER_ALTERNATIVE * (usage.alternatives(element) as Weight).ln())
                .plus_if(is_list_of_one, -1.0)
                .plus_if(is_beside_itself, -2.0)
                .plus_if(symbols.is_empty(), 1.0)
                .plus_if(is_anchored, 0.5)
                .with(name.clone())
                .plus_if(follows_a_list, -0.8)
                .plus_if(makes_an_operator, -1.0)
                .plus_if(!is_required && is_nullable_sort, UNLIKELY)
                .plus_if(!is_required && usage.count(&symbol) > 0, KNOWN_FORM)
                .plus_if(is_injection || symbols.contains(&&symbol), -1.5)
                .plus_if(is_wrapper && !is_injection, -0.8)
                .plus_if(!is_required && sibling_has(reading, item.production, index, &symbol), 1.3)
                .with_if(
                    !is_required && has_neighbour(reading, &symbols, index..index, &symbol),
                    Clue::LikeSiblings,
                );
            let prior =
                if is_name { prior } else { reading.unused(prior, element, item.production) };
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
pub(super) fn repetition(reading: &Reading, deviation: &Deviation) -> Option<Idea> {
    let item = deviation.item;
    let index = reading.index(item).checked_sub(1)?;
    let previous = reading.symbols(item.production)[index];
    let (element, may_be_empty) = match previous {
        Symbol::Optional(inner) => (&**inner, true),
        Symbol::List { .. } => return None,
        sort => (sort, false),
    };
    let Range { start, end } = deviation.span;
    let phrases = &reading.findings.phrases;
    let is_element = |start| {
        phrases
            .symbols_over(&(start..end))
            .any(|found| reading.grammar.symbol(found).without_level() == element)
    };
    let separator = match reading.chars[start] {
        _ if is_element(start) => None,
        mark @ (',' | ';') if is_element(phrases.after_layout(start + 1)) => {
            Some(Symbol::literal(&mark.to_string()))
        }
        _ => return None,
    };
    let result = reading.result(item.production);
    let is_wrapper = reading.symbols(item.production).len() == 1 && !is_plural(result);
    let is_in_braces = index > 0 && reading.symbols(item.production)[index - 1].text() == Some("{");
    let is_statement = separator.is_none() && ";}".contains(reading.chars[end - 1]);
    let prior = Prior::new(MAKE_LIST)
        .plus_if(is_in_braces || is_statement, 1.0)
        .plus_if(may_be_empty, 0.7)
        .plus_if(separator.is_some(), 0.8)
        .plus_if(is_wrapper, -1.5)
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

fn is_plural(sort: &Symbol) -> bool {
    let name = sort.to_string();
    name.ends_with(['s', 'S']) || name.ends_with("List")
}
