//! Changes a token or a comment: widens a class to a natural range, or lets a part be absent.

use super::rewrite::{Idea, Reading};
use super::symbols;
use crate::char_class::CharClass;
use crate::diagnose::deviations::{Deviation, DeviationKind};
use crate::dialect::GrammarEdit;
use crate::grammar::delimited::Delimited;
use crate::grammar::{Role, Rule};
use crate::repair::score::{Clue, Feature, Features};
use crate::syntax::Symbol;

pub(super) fn ideas<'a>(reading: &Reading<'a>, deviation: &Deviation) -> Vec<Idea<'a>> {
    let mut ideas = match (deviation.kind, reading.next(deviation.item)) {
        (DeviationKind::Extra, _) => return Vec::from_iter(repeating(reading, deviation)),
        (DeviationKind::Other, Some(Symbol::Class(class))) => {
            return widening(reading, deviation, class);
        }
        (DeviationKind::Other, Some(literal)) => {
            symbols::other_literal(reading, deviation, literal)
        }
        (DeviationKind::Missing, Some(next)) => {
            if let Some(idea) = comment_at_end(reading, deviation) {
                return vec![idea];
            }
            symbols::missing(reading, deviation, next)
        }
        _ => Vec::new(),
    };
    // A comment that needs no marks swallows any error.
    let is_layout =
        reading.grammar.is_layout(reading.grammar.shape(deviation.item.production).result);
    let is_text = matches!(reading.next(deviation.item), Some(Symbol::List { .. }))
        && deviation.item.dot() > 0;
    for idea in &mut ideas {
        if is_layout && !is_text {
            idea.features.add(Feature::InMarkOfComment, 1.0);
        }
    }
    ideas
}

fn repeating<'a>(reading: &Reading<'a>, deviation: &Deviation) -> Option<Idea<'a>> {
    let item = deviation.item;
    let index = reading.index(item) - 1;
    let class = reading.symbols(item.production)[index];
    let is_alphanumeric = reading.chars[deviation.span.start].is_alphanumeric();
    let symbol = class.clone().list(None, false);
    let features = Features::of(Feature::RepeatClass).when(!is_alphanumeric, Feature::RepeatsMark);
    reading.idea(deviation, item, features, |production| GrammarEdit::ReplaceSymbol {
        production,
        index,
        symbol,
    })
}

/// A line comment that needs its line end cannot end the file. Without it, a restriction must make it long.
fn comment_at_end<'a>(reading: &Reading<'a>, deviation: &Deviation) -> Option<Idea<'a>> {
    let item = deviation.item;
    let symbols = reading.symbols(item.production);
    let [_, .., text @ Symbol::List { .. }, _] = symbols[..] else { return None };
    let class = text
        .repeated_class()
        .filter(|class| !class.contains(Some('\n')) && class.contains(Some(' ')))?;
    let index = symbols.len() - 1;
    let is_line_end = symbols[index].text().is_some_and(|text| text.ends_with('\n'))
        || symbols[index].repeated_class().is_some_and(|class| class.contains(Some('\n')));
    if !is_line_end || reading.index(item) != index || deviation.span.start != reading.chars.len() {
        return None;
    }
    let mut idea =
        reading.idea(deviation, item, Features::of(Feature::CommentAtEnd), |production| {
            GrammarEdit::RemoveSymbol { production, index }
        })?;
    idea.edits.push(reading.restriction(text.clone(), class.clone(), item.production));
    Some(idea)
}

fn widening<'a>(reading: &Reading<'a>, deviation: &Deviation, class: &CharClass) -> Vec<Idea<'a>> {
    let grammar = reading.grammar;
    let item = deviation.item;
    let character = reading.chars[deviation.span.start];
    let production = grammar.production(item.production);
    let is_complement = class.contains(Some(char::MAX));
    let is_white = class.contains(Some(' ')) && !is_complement;
    if is_white && grammar.is_layout(production.result()) {
        return Vec::new();
    }
    let is_mark = class.is_single();
    let is_first = item.dot() == 0
        && deviation.origin == deviation.span.start
        && production.rule() == Rule::Written;
    // A class of digits is not one of names.
    let is_akin = |c: char| c.is_alphabetic() || c.is_ascii_digit() && !character.is_alphabetic();
    let has_words = ('0'..='z').filter(|&c| is_akin(c) && class.contains(Some(c))).count() > 5;
    let starts_with_digit = is_first && character.is_ascii_digit() && class.has_letters();
    let adds_space = !is_complement && character.is_whitespace();
    let has_tail = production.symbols().len() > 1;
    let is_blank = CharClass::of([' ', '\t', '\n', '\r', '\x0c']).includes(class);
    let is_delimiter = "\"'\\\n\r".contains(character) || is_at_closing_mark(reading, deviation);
    let features = Features::of(Feature::WidenClass)
        .when(is_complement && is_delimiter, Feature::TextTakesDelimiter)
        .when(is_complement && !is_delimiter, Feature::TextTakesCharacter)
        .when(adds_space && is_blank, Feature::BlanksTakeSpace)
        .when(adds_space && !is_blank, Feature::TokenTakesSpace)
        // Names begin with a letter on purpose.
        .when(starts_with_digit && has_tail, Feature::NameStartsWithDigit)
        .when(starts_with_digit && !has_tail, Feature::LetterBecomesDigit)
        .when(
            !is_complement && has_words && (character.is_alphanumeric() || character == '_'),
            Feature::NameTakesWordCharacter,
        )
        .when(
            !is_complement
                && !character.is_alphanumeric()
                && reading.usage.is_used(&character.to_string()),
            Feature::TakesUsedMark,
        )
        .when(is_mark && !is_blank && !class.contains(swap_case(character)), Feature::WidensMark)
        .when(is_after_backslash(reading, deviation), Feature::NewEscape);
    let restriction = match is_complement {
        true => None,
        false => restriction_with(reading, deviation, class, character),
    };
    let features = features.clue_when(restriction.is_some(), Clue::RestrictionHasIt(character));
    let single = CharClass::of([character]);
    let range = natural_range(class, character, restriction)
        .filter(|_| !is_after_backslash(reading, deviation));
    let mut ideas = Vec::new();
    let is_mirrored = class.contains(swap_case(character));
    for (added, is_range) in range.iter().map(|range| (range, true)).chain([(&single, false)]) {
        let [old, new] = [class.clone(), class.union(added)].map(Symbol::Class);
        let features = features
            .clone()
            .when(is_range, Feature::WholeRange)
            .when(is_mirrored && has_words, Feature::OtherCaseOfName)
            .when(is_mirrored && !has_words, Feature::OtherCaseOfMark);
        // In `([a-z] [a-z]*) \ K` one written symbol has the class twice, and the list may be meant alone.
        if grammar.abilities().conditions && production.rule() != Rule::Written {
            let [old, new] = [&old, &new].map(|class| class.clone().list(None, true));
            ideas.extend(reading.replacing(deviation, &old, &new, &features));
        }
        ideas.extend(reading.replacing(deviation, &old, &new, &features));
    }
    ideas
}

/// A comment that may take its closing mark for text swallows any error.
fn is_at_closing_mark(reading: &Reading, deviation: &Deviation) -> bool {
    let rest = &reading.chars[deviation.span.start..];
    Delimited::all(reading.grammar).any(|one| {
        let closing: Vec<_> = one.closing.chars().collect();
        closing.len() > 1 && rest.starts_with(&closing)
    })
}

fn is_after_backslash(reading: &Reading, deviation: &Deviation) -> bool {
    deviation.item.dot() > 0 && reading.chars[..deviation.span.start].ends_with(&['\\'])
}

fn swap_case(c: char) -> Option<char> {
    c.is_ascii_alphabetic().then_some(if c.is_ascii_lowercase() {
        c.to_ascii_uppercase()
    } else {
        c.to_ascii_lowercase()
    })
}

/// The class of a restriction on this token that is `class` with the character and little else.
fn restriction_with<'a>(
    reading: &Reading<'a>,
    deviation: &Deviation,
    class: &CharClass,
    character: char,
) -> Option<&'a CharClass> {
    let grammar = reading.grammar;
    let part = grammar.shape(deviation.item.production).result;
    let fits = |other: &&CharClass| {
        let extra = other.difference(class);
        other.includes(class)
            && extra.contains(Some(character))
            && extra.ranges().len() == 1
            && !other.contains(Some(char::MAX))
    };
    let mut tokens = grammar.symbols().filter(|&symbol| grammar.role(symbol) == Role::Token);
    tokens.find_map(|token| {
        let found = grammar.lookaheads(token).filter_map(|(_, all)| all.first()).find(fits)?;
        grammar.reachable_from(token, |_| true)[part.index()].then_some(found)
    })
}

/// The digits or letters that go with a character: as many as the restriction has, or as the class has of the other case.
fn natural_range(
    class: &CharClass,
    character: char,
    restriction: Option<&CharClass>,
) -> Option<CharClass> {
    let whole =
        ['0'..='9', 'a'..='z', 'A'..='Z'].into_iter().find(|range| range.contains(&character))?;
    if let Some(restriction) = restriction {
        return Some(restriction.intersection(&CharClass::of(whole)));
    }
    if class.contains(swap_case(character)) {
        return Some(CharClass::of(whole.filter(|&c| class.contains(swap_case(c)))));
    }
    let has_range = class.ranges().iter().any(|(low, high)| high - low >= 5);
    has_range.then(|| CharClass::of(whole))
}
