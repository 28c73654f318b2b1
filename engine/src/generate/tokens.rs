//! Cuts text into tokens as most languages would, for where the grammar cannot say.

use std::ops::Range;

use crate::grammar::Grammar;

pub(crate) const BRACKETS: [[char; 2]; 3] = [['(', ')'], ['[', ']'], ['{', '}']];

pub(crate) fn is_word_character(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

pub(crate) fn is_word(text: &str) -> bool {
    text.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && text.chars().all(|c| is_word_character(c) || c == '-')
}

pub(crate) fn is_quote(c: char) -> bool {
    c == '"' || c == '\''
}

/// Whether a character could be part of an operator: it is no part of a word, no bracket and no quote.
pub(crate) fn is_mark(c: char) -> bool {
    !(is_word_character(c) || c.is_whitespace() || c.is_control() || is_quote(c)) && nesting(c) == 0
}

/// By how much a character changes the depth of brackets.
pub(crate) fn nesting(c: char) -> isize {
    BRACKETS.iter().map(|&[open, close]| isize::from(c == open) - isize::from(c == close)).sum()
}

fn run_end(chars: &[char], start: usize, belongs: impl Fn(char) -> bool) -> usize {
    start + chars[start..].iter().take_while(|&&c| belongs(c)).count()
}

/// Where the quotation that opens at `start` closes, if it does on its line.
fn quotation_end(chars: &[char], start: usize) -> Option<usize> {
    let mut at = start + 1;
    loop {
        match *chars.get(at)? {
            '\n' => return None,
            '\\' => at += 2,
            c if c == chars[start] => return Some(at + 1),
            _ => at += 1,
        }
    }
}

/// The end of the word, quotation or single other character at `start`.
pub(crate) fn end(chars: &[char], start: usize) -> usize {
    match chars.get(start) {
        None => start,
        Some(&c) if is_word_character(c) => run_end(chars, start, is_word_character),
        Some('"') => quotation_end(chars, start).unwrap_or(start + 1),
        Some('\'') => {
            quotation_end(chars, start).filter(|end| end - start <= 8).unwrap_or(start + 1)
        }
        Some(_) => start + 1,
    }
}

/// Each place at which a token that starts at `start` might end, as after `-`, `->` and `->>`.
pub(crate) fn possible_ends(chars: &[char], start: usize) -> Vec<usize> {
    let Some(&first) = chars.get(start) else { return Vec::new() };
    let mut ends = vec![end(chars, start)];
    if is_word_character(first) {
        ends.push(run_end(chars, start, |c| is_word_character(c) || c == '-'));
    } else {
        let longest = run_end(chars, start + 1, is_mark);
        ends.extend((start + 1..=longest).take(4));
        if "@#$\\".contains(first) {
            ends.push(run_end(chars, start + 1, is_word_character));
        }
    }
    ends.sort();
    ends.dedup();
    ends
}

pub(crate) fn skip_spaces(chars: &[char], start: usize) -> usize {
    run_end(chars, start, char::is_whitespace)
}

/// The words, quotations and single marks from `start` on.
pub(crate) fn from(chars: &[char], start: usize) -> impl Iterator<Item = Range<usize>> {
    let token = move |after: usize| {
        let start = skip_spaces(chars, after);
        let end = end(chars, start);
        (start < end).then_some(start..end)
    };
    std::iter::successors(token(start), move |previous| token(previous.end))
}

/// The last `count` tokens that start at or before `offset`.
pub(crate) fn up_to(chars: &[char], offset: usize, count: usize) -> Vec<Range<usize>> {
    // From the start of a line, quotations are seen the right way round.
    let far_back = offset.saturating_sub(40 * count);
    let line = chars[..far_back].iter().rposition(|&c| c == '\n').map_or(0, |at| at + 1);
    let mut tokens: Vec<_> = from(chars, line).take_while(|token| token.start <= offset).collect();
    tokens.split_off(tokens.len().saturating_sub(count))
}

/// Whether two words differ by no more than a slip of the fingers.
pub(crate) fn is_misspelling(one: &str, other: &str) -> bool {
    let longest = one.chars().count().max(other.chars().count());
    let slips = strsim::damerau_levenshtein(&one.to_lowercase(), &other.to_lowercase());
    let [one_word, other_word] = [one, other].map(|text| text.trim_start_matches(['@', '#', '\\']));
    one != other
        && is_word(one_word)
        && is_word(other_word)
        && slips <= [0, 0, 0, 1, 1, 1, 1, 2][longest.min(7)]
}

/// The literals of a grammar that have several marks and nothing else.
pub(crate) struct Operators(Vec<Vec<char>>);

impl Operators {
    pub fn of(grammar: &Grammar) -> Self {
        let literals = grammar.symbols().filter_map(|id| grammar.symbol(id).text());
        let all = literals.map(|text| text.chars().collect::<Vec<_>>());
        Self(all.filter(|marks| marks.len() > 1 && marks.iter().copied().all(is_mark)).collect())
    }

    /// Whether `at` lies inside a word or an operator.
    pub fn is_inside_token(&self, chars: &[char], at: usize) -> bool {
        let around = at.checked_sub(1).and_then(|before| chars.get(before..=at));
        let lies_across = |operator: &Vec<char>| {
            let first = (at + 1).saturating_sub(operator.len());
            (first..at).any(|start| chars[start..].starts_with(operator))
        };
        around.is_some_and(|pair| {
            pair.iter().copied().all(is_word_character) || self.0.iter().any(lies_across)
        })
    }

    /// Whether two characters side by side would be read as parts of one token.
    pub fn would_join(&self, before: char, after: char) -> bool {
        self.is_inside_token(&[before, after], 1)
    }

    /// Makes one token of the marks of each operator.
    pub fn joined(
        &self,
        chars: &[char],
        tokens: impl IntoIterator<Item = Range<usize>>,
    ) -> Vec<Range<usize>> {
        let mut joined: Vec<Range<usize>> = Vec::new();
        for token in tokens {
            match joined.last_mut() {
                Some(last) if self.is_inside_token(chars, token.start) => last.end = token.end,
                _ => joined.push(token),
            }
        }
        joined
    }
}
