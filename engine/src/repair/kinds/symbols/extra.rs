//! The input has something that a production has no place for: adds a symbol, or makes one a list.

use std::ops::Range;

use super::siblings::{has_neighbour, is_like_siblings, sibling_has};
use super::{literal, named_after, unbalanced};
use crate::diagnose::deviations::Deviation;
use crate::dialect::GrammarEdit;
use crate::generate::tokens;
use crate::repair::customs::{self, Custom};
use crate::repair::kinds::rewrite::{Idea, Reading};
use crate::repair::score::{Clue, Feature, Features};
use crate::syntax::Symbol;

pub(super) fn extra_literal<'a>(reading: &Reading<'a>, deviation: &Deviation) -> Vec<Idea<'a>> {
    let Some((literal, of_literal)) = literal(reading, deviation) else { return Vec::new() };
    let text = reading.text(&deviation.span);
    if reading.is_trailing_name(&deviation.span) {
        return Vec::new();
    }
    let item = deviation.item;
    let index = reading.index(item);
    let old = reading.symbols(item.production);
    let mut new = old.clone();
    new.insert(index, &literal);
    let lacked = unbalanced(&old).filter(|_| unbalanced(&new).is_none());
    let is_named = reading.grammar.production(item.production).constructor().is_some();
    let is_injection = old.len() == 1 && !is_named;
    let is_between_sorts = 0 < index
        && index < old.len()
        && old[index - 1].text().is_none()
        && old[index].text().is_none();
    let is_repeated = index > 0 && *old[index - 1] == literal || old.get(index) == Some(&&literal);
    let has_it_already = old.contains(&&literal);
    let features = of_literal
        .and(Feature::AddLiteral)
        .when(is_between_sorts || old.is_empty(), Feature::LiteralBetweenSorts)
        .when(is_injection || is_repeated, Feature::LiteralInInjectionOrRepeated)
        .when(lacked.is_none() && unbalanced(&new).is_some(), Feature::UnbalancesBrackets)
        .with_clues(named_after(reading, item.production, &text).filter(|_| !has_it_already));
    // One operand with a sign is no reason to demand it of all.
    let result = reading.result(item.production);
    let is_sign = customs::is_prefix_operator(&text)
        && !is_between_sorts
        && old.get(index).is_some_and(|next| next.is_sort())
        && old != [result];
    let required = features.clone().with_clues(lacked.map(Clue::UnbalancedBracket));
    let required = required.when(is_sign, Feature::RequiresSign).clue_when(
        is_like_siblings(reading, item.production, &new, index)
            || !has_it_already && sibling_has(reading, item.production, index, &literal),
        Clue::LikeSiblings,
    );
    let follows_its_list = index > 0
        && matches!(old[index - 1], Symbol::List { separator: Some(separator), .. } if **separator == literal);
    let optional = if follows_its_list {
        Features::of(Feature::TrailingSeparator)
    } else {
        features.clone().and(Feature::AddedLiteralIsOptional)
    };
    let insert = |symbol, features| {
        reading.idea(deviation, item, features, |production| GrammarEdit::InsertSymbol {
            production,
            index,
            symbol,
        })
    };
    let symbols = new.into_iter().cloned().collect();
    let sibling = reading.sibling(deviation, symbols, features);
    let ideas =
        [insert(literal.clone(), required), insert(literal.clone().optional(), optional), sibling];
    ideas.into_iter().flatten().collect()
}

pub(super) fn extra_phrase<'a>(reading: &Reading<'a>, deviation: &Deviation) -> Vec<Idea<'a>> {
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
                vec![(
                    element.as_ref().clone().list(separator.as_deref().cloned(), true),
                    Feature::AddedKnownList,
                )],
            ),
            sort => {
                // What stands between braces, has an end mark or is a paragraph mostly comes in numbers.
                let is_paragraph = reading.chars[..deviation.span.start].ends_with(&['\n', '\n']);
                let is_in_braces = index > 0 && symbols[index - 1].text() == Some("{");
                let is_statement = is_in_braces
                    || is_paragraph
                    || Custom::StatementEnds.has_character(reading.chars[deviation.span.end - 1])
                        && index < symbols.len();
                let many = if is_plural(sort) {
                    Feature::AddedListOfPlural
                } else if is_statement {
                    Feature::AddedListOfStatements
                } else {
                    Feature::AddedList
                };
                (
                    sort,
                    vec![
                        (sort.clone().optional(), Feature::AddedOptional),
                        (sort.clone().list(None, true), many),
                        (sort.clone(), Feature::AddedRequired),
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
        let alternatives = if is_name { usage.alternatives(element) } else { 1 };
        for (symbol, form) in forms {
            let is_required = symbol == *element;
            let features = Features::of(Feature::AddSort)
                .times(reading.rarity(element, &deviation.span), Feature::Rarity)
                .times((alternatives as f32).ln(), Feature::LogAlternativesForName)
                .when(is_list_of_one, Feature::ListOfOneElement)
                .when(is_beside_itself, Feature::BesideItself)
                .when(symbols.is_empty(), Feature::IntoEmptyProduction)
                .with_clues(name.clone())
                .when(follows_a_list, Feature::BehindList)
                .when(makes_an_operator, Feature::MakesOperator)
                .when(!is_required && is_nullable_sort, Feature::OptionalOfNullable)
                .when(!is_required && usage.count(&symbol) > 0, Feature::KnownForm)
                .when(
                    is_injection || symbols.contains(&&symbol),
                    Feature::SortInInjectionOrRepeated,
                )
                .when(is_wrapper && !is_injection, Feature::IntoWrapper)
                .when(
                    !is_required && sibling_has(reading, item.production, index, &symbol),
                    Feature::SiblingHasNeighbour,
                )
                .clue_when(
                    !is_required && has_neighbour(reading, &symbols, index..index, &symbol),
                    Clue::LikeSiblings,
                );
            let features =
                if is_name { features } else { reading.unused(features, element, item.production) };
            if is_required && !is_injection {
                let mut longer: Vec<_> = symbols.iter().copied().cloned().collect();
                longer.insert(index, symbol.clone());
                let is_keyword = |one: &&Symbol| one.text().is_some_and(tokens::is_word);
                let is_anchored = symbols[..index].iter().any(is_keyword);
                let features =
                    features.clone().and(if is_anchored { Feature::ExtendsSibling } else { form });
                ideas.extend(reading.sibling(deviation, longer, features));
            }
            ideas.extend(reading.idea(deviation, item, features.and(form), |production| {
                GrammarEdit::InsertSymbol { production, index, symbol }
            }));
        }
    }
    ideas
}

/// The input has a literal and a phrase more, as in `class A permits B`.
pub(super) fn extra_clause<'a>(reading: &Reading<'a>, deviation: &Deviation) -> Vec<Idea<'a>> {
    let Deviation { item, span, .. } = deviation;
    let first = span.start..tokens::end(reading.chars, span.start);
    let rest = reading.next_token(first.end)..span.end;
    let Some((literal, of_literal)) = reading.as_literal(&first) else { return Vec::new() };
    let old = reading.symbols(item.production);
    let index = reading.index(*item);
    let level = reading.grammar.production(item.production).level;
    let mut ideas = Vec::new();
    for found in reading.symbols_over(&rest).filter(|_| old.len() > 1) {
        let part = reading.spelled_at(level, found);
        let features = of_literal
            .clone()
            .and(Feature::AddClause)
            .times(reading.rarity(part, &rest), Feature::Rarity);
        let clause = vec![literal.clone(), part.clone()];
        let mut longer: Vec<_> = old.iter().copied().cloned().collect();
        longer.splice(index..index, clause.clone());
        ideas.extend(reading.sibling(deviation, longer, features.clone()));
        let symbol = Symbol::Sequence(clause).optional();
        ideas.extend(reading.idea(deviation, *item, features, |production| {
            GrammarEdit::InsertSymbol { production, index, symbol }
        }));
    }
    ideas
}

/// The input has one more of the symbol before the dot, perhaps after a separator.
pub(super) fn repetition<'a>(reading: &Reading<'a>, deviation: &Deviation) -> Option<Idea<'a>> {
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
        mark if Custom::Separators.has_character(mark)
            && is_element(phrases.after_layout(start + 1)) =>
        {
            Some(Symbol::literal(&mark.to_string()))
        }
        _ => return None,
    };
    let result = reading.result(item.production);
    let is_wrapper = reading.symbols(item.production).len() == 1 && !is_plural(result);
    let is_in_braces = index > 0 && reading.symbols(item.production)[index - 1].text() == Some("{");
    let is_statement =
        separator.is_none() && Custom::StatementEnds.has_character(reading.chars[end - 1]);
    let features = Features::of(Feature::MakeList)
        .when(is_in_braces || is_statement, Feature::ListOfStatements)
        .when(may_be_empty, Feature::ListOfOptional)
        .when(separator.is_some(), Feature::ListWithSeparator)
        .when(is_wrapper, Feature::ListInWrapper);
    let symbol = element.clone().list(separator, may_be_empty);
    let features = features.when(reading.usage.count(&symbol) > 0, Feature::KnownList);
    reading.idea(deviation, item, features, |production| GrammarEdit::ReplaceSymbol {
        production,
        index,
        symbol,
    })
}

fn is_plural(sort: &Symbol) -> bool {
    let name = sort.to_string();
    name.ends_with(['s', 'S']) || name.ends_with("List")
}
