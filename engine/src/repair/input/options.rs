//! The edits of the input that are worth a trial, each with its features.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{indentation, slips};
use crate::diagnose::Cause;
use crate::diagnose::deviations::{Deviation, DeviationKind, Findings};
use crate::generate::tokens::Operators;
use crate::generate::{Deriver, tokens};
use crate::grammar::{Grammar, ProductionId, Role, SymbolId};
use crate::input::Input;
use crate::repair::report::InputEdit;
use crate::repair::score::{Feature, Features, sort_by_weight};
use crate::syntax::Symbol;

/// How many tokens before the error are deleted and swapped without asking the grammar first.
const BLIND_TOKENS: usize = 8;
/// How many tokens before the error are looked at.
const MOST_TOKENS_BACK: usize = 15;
/// A longer text is no repair but an invention.
const LONGEST_INSERTION: usize = 3;

/// Which of the chart's deviations are made into edits.
#[derive(Clone, Copy)]
pub(super) enum Breadth {
    Complete,
    Furthest,
    All,
}

pub(super) struct Choice {
    pub edits: Vec<InputEdit>,
    pub features: Features,
}

pub(super) struct Options<'a> {
    grammar: &'a Grammar,
    input: &'a Input,
    error: usize,
    deriver: Deriver<'a>,
    operators: Operators,
    texts: FxHashMap<SymbolId, Option<String>>,
    /// Those up to the error.
    tokens: Vec<Range<usize>>,
    choices: Vec<Choice>,
}

impl<'a> Options<'a> {
    pub fn new(grammar: &'a Grammar, input: &'a Input, error: usize) -> Self {
        let (chars, operators) = (input.chars(), Operators::of(grammar));
        let mut end = error;
        while operators.is_inside_token(chars, end + 1) {
            end += 1;
        }
        let tokens = operators.joined(chars, tokens::up_to(chars, end, MOST_TOKENS_BACK));
        let deriver = Deriver::new(grammar, 0);
        Self {
            grammar,
            input,
            error,
            deriver,
            operators,
            texts: FxHashMap::default(),
            tokens,
            choices: Vec::new(),
        }
    }

    /// The likeliest first.
    pub fn all(mut self, findings: &Findings, causes: &[Cause], breadth: Breadth) -> Vec<Choice> {
        let of_tokens: Vec<_> =
            findings.deviations.iter().filter(|one| self.is_of_one_token(one)).collect();
        let furthest = of_tokens.iter().map(|one| one.reach).max();
        for deviation in of_tokens {
            let is_wanted = match breadth {
                Breadth::Complete => deviation.is_complete,
                Breadth::Furthest => deviation.is_complete || Some(deviation.reach) == furthest,
                Breadth::All => true,
            };
            if is_wanted {
                self.read(deviation, findings);
            }
        }
        self.delete_and_swap();
        self.replace_pasted();
        self.close_brackets();
        for cause in causes {
            if let Cause::Unclosed { production, span, .. } = cause {
                self.close_token(*production, span.start);
            }
            if let Cause::Declarations { culprits, .. } = cause {
                self.part_from_keyword(culprits[0].span.clone());
            }
        }
        self.choices.extend(indentation::braces(self.input, self.error));
        if self.grammar.has_constraints() {
            self.choices.extend(indentation::moved_lines(self.input, self.error));
        }
        self.spare_comments(findings);
        sort_by_weight(&mut self.choices, |choice| choice.features.weight());
        let mut seen = FxHashSet::default();
        self.choices.retain(|choice| {
            seen.insert(
                choice
                    .edits
                    .iter()
                    .map(|edit| (edit.span.clone(), edit.text.clone()))
                    .collect::<Vec<_>>(),
            )
        });
        self.choices
    }

    /// Without its closing mark, a comment before the error would swallow it.
    fn spare_comments(&mut self, findings: &Findings) {
        let layout_before =
            |token: &Range<usize>| findings.phrases.before_layout(token.start)..token.start;
        let has_comment =
            |layout: &Range<usize>| !self.input.text(layout.clone()).trim().is_empty();
        let comments: Vec<_> = self.tokens.iter().map(layout_before).filter(has_comment).collect();
        let damages = |edit: &InputEdit| {
            let overlaps = |comment: &Range<usize>| {
                edit.span.start < comment.end && comment.start < edit.span.end
            };
            !edit.span.is_empty()
                && !self.input.text(edit.span.clone()).trim().is_empty()
                && comments.iter().any(overlaps)
        };
        self.choices.retain(|choice| !choice.edits.iter().any(damages));
    }

    fn add(&mut self, edit: InputEdit, features: Features) {
        let between = self
            .tokens
            .iter()
            .filter(|token| token.start >= edit.span.end && token.end <= self.error)
            .count();
        let features = features.times(between as f32, Feature::TokensBeforeError);
        self.choices.push(Choice { edits: vec![edit], features });
    }

    fn shortest(&mut self, symbol: SymbolId) -> Option<String> {
        let text = self
            .texts
            .entry(symbol)
            .or_insert_with(|| self.deriver.shortest_text(symbol))
            .clone()?;
        let chars: Vec<_> = text.chars().collect();
        let length = self.operators.joined(&chars, tokens::from(&chars, 0)).len();
        (!text.is_empty() && length <= LONGEST_INSERTION).then_some(text)
    }

    fn is_of_one_token(&self, Deviation { kind, span, .. }: &Deviation) -> bool {
        let is_token = span.is_empty()
            || tokens::possible_ends(self.input.chars(), span.start).contains(&span.end);
        *kind != DeviationKind::Unknown && is_token
    }

    fn read(&mut self, deviation: &Deviation, findings: &Findings) {
        let span = deviation.span.clone();
        if deviation.kind == DeviationKind::Extra {
            return self.delete(span);
        }
        let Some(wanted) = self.grammar.next_symbol(deviation.item) else { return };
        // Opening a comment would only hide the error.
        let result = self.grammar.shape(deviation.item.production).result;
        if self.grammar.is_layout(result) && deviation.item.dot() == 0 {
            return;
        }
        let Some(text) = self.shortest(wanted) else { return };
        let is_in_token = self.grammar.role(result) != Role::Phrase;
        let is_fixed = self.grammar.terminal(wanted).is_some_and(|mut classes| {
            self.grammar.role(wanted) == Role::Literal || classes.all(|class| class.is_single())
        });
        let has_name = self.grammar.symbol(wanted).is_sort();
        let sort = (has_name && text.contains(char::is_alphanumeric)).then_some(wanted);
        let mut features = slips::insertion(&text).when(is_in_token, Feature::InsertInToken);
        let mut place = span.clone();
        if span.is_empty() {
            // What closes a phrase goes straight after it, and not after the layout.
            if !text.starts_with(|c| tokens::is_word_character(c) || "([".contains(c)) {
                let start = findings.phrases.before_layout(span.start);
                place = start..start;
            }
        } else {
            features = slips::replacement(&self.input.text(span.clone()), &text, is_fixed);
            if !is_fixed && !is_in_token && tokens::is_word(&text) {
                self.rename(span);
            }
        }
        let text = if is_in_token { text } else { self.spaced(&place, text) };
        self.add(InputEdit { sort, ..InputEdit::new(place, text) }, features);
    }

    /// For a keyword where a name should be. Not every language has `_` in its names.
    fn rename(&mut self, span: Range<usize>) {
        let word = self.input.text(span.clone());
        if !tokens::is_word(&word) || !self.grammar.has_symbol(&Symbol::literal(&word)) {
            return;
        }
        for (suffix, feature) in
            [("_", Feature::RenameWithUnderscore), ("x", Feature::RenameWithLetter)]
        {
            let edit = InputEdit::new(span.clone(), format!("{word}{suffix}"));
            self.add(InputEdit { renames: true, ..edit }, Features::of(feature));
        }
    }

    /// Keeps new text from joining its neighbours.
    fn spaced(&self, span: &Range<usize>, text: String) -> String {
        let space = self.deriver.space().map(String::from).unwrap_or_default();
        let before = span.start.checked_sub(1).and_then(|at| self.input.get(at));
        let after = self.input.get(span.end);
        let joins = |a: Option<char>, b: Option<char>| {
            a.zip(b).is_some_and(|(a, b)| self.operators.would_join(a, b))
        };
        if text.is_empty() {
            return if joins(before, after) { space } else { text };
        }
        let is_infix =
            span.is_empty() && after == Some(' ') && !text.starts_with(|c| ",;.)]\n".contains(c));
        let front = if joins(before, text.chars().next()) || is_infix { &space } else { "" };
        let back = if joins(text.chars().next_back(), after) { &space } else { "" };
        format!("{front}{text}{back}")
    }

    fn delete(&mut self, span: Range<usize>) {
        let text = self.input.text(span.clone());
        let before = self.input.text(span.start.saturating_sub(text.len() + 8)..span.start);
        let feature = if before.trim_end().ends_with(&text) {
            Feature::DeleteRepeated
        } else if text.contains(|c: char| c.is_alphanumeric() || c == '"') {
            Feature::DeleteWord
        } else {
            Feature::DeleteMark
        };
        let gap = self.spaced(&span, String::new());
        self.add(InputEdit::new(span, gap), Features::of(feature));
    }

    /// These need no help from the chart, and also work inside tokens.
    fn delete_and_swap(&mut self) {
        let chars = self.input.chars();
        let mut near = self.tokens[self.tokens.len().saturating_sub(BLIND_TOKENS)..].to_vec();
        let behind = tokens::from(chars, near.last().map_or(self.error, |last| last.end));
        near.extend(self.operators.joined(chars, behind.take(BLIND_TOKENS)).into_iter().next());
        for token in &near {
            self.delete(token.clone());
        }
        if self.error < chars.len() && !chars[self.error].is_whitespace() {
            self.delete(self.error..self.error + 1);
        }
        for pair in near.windows(2) {
            let [first, second] = [&pair[0], &pair[1]].map(|token| self.input.text(token.clone()));
            let span = pair[0].start..pair[1].end;
            let are_words =
                [&first, &second].iter().all(|token| token.ends_with(tokens::is_word_character));
            let gaps: &[&str] = if are_words { &[" "] } else { &[" ", ""] };
            for gap in gaps {
                let text = self.spaced(&span, format!("{second}{gap}{first}"));
                self.add(InputEdit::new(span.clone(), text), Features::of(Feature::SwapTokens));
            }
        }
        if self.error > 0
            && self.error < chars.len()
            && self.operators.would_join(chars[self.error - 1], chars[self.error])
        {
            self.add(
                InputEdit::new(self.error..self.error, " "),
                Features::of(Feature::InsertMark),
            );
        }
    }

    /// For a keyword that has run into the next word.
    fn part_from_keyword(&mut self, span: Range<usize>) {
        let word = self.input.text(span.clone());
        let is_keyword = tokens::is_word(&word) && self.grammar.has_symbol(&Symbol::literal(&word));
        if is_keyword && self.input.get(span.end).is_some_and(tokens::is_word_character) {
            self.add(InputEdit::new(span.end..span.end, " "), Features::of(Feature::InsertCloser));
        }
    }

    /// What a word processor made of plain characters, wherever it stands.
    fn replace_pasted(&mut self) {
        let Some(plain) = self.input.get(self.error).and_then(plain_form) else { return };
        let all = self.input.chars().iter().enumerate().skip(self.error);
        let alike = all.filter(|&(_, &c)| plain_form(c) == Some(plain));
        let edits = alike.map(|(at, _)| InputEdit::new(at..at + 1, plain)).collect();
        self.choices.push(Choice { edits, features: Features::of(Feature::ReplacePasted) });
    }

    /// For an input that ends with several brackets open.
    fn close_brackets(&mut self) {
        let chars = self.input.chars();
        if tokens::skip_spaces(chars, self.error) < chars.len() {
            return;
        }
        let mut closers = Vec::new();
        let mut end = 0;
        for token in tokens::from(chars, 0) {
            closers.extend(
                tokens::BRACKETS
                    .iter()
                    .find(|pair| pair[0] == chars[token.start])
                    .map(|pair| pair[1]),
            );
            closers.pop_if(|closer| *closer == chars[token.start]);
            end = token.end;
        }
        if closers.len() > 1 {
            let text: String = closers.iter().rev().collect();
            self.add(
                InputEdit::new(end..end, text),
                Features::default().times(closers.len() as f32, Feature::InsertCloser),
            );
        }
    }

    /// The closing mark, before each token on the line where the token opens; the last first.
    fn close_token(&mut self, production: ProductionId, start: usize) {
        let last = self.grammar.production(production).symbols().last().copied();
        let Some(mark) = last.and_then(|last| self.shortest(last)) else { return };
        let line = self.input.line_span(self.input.line_column(start).0);
        let chars = &self.input.chars()[..line.end];
        let ends: Vec<_> = (start + 1..line.end)
            .filter(|&at| {
                !chars[at].is_whitespace()
                    && !chars
                        .get(at + 1)
                        .is_some_and(|&next| chars[at].is_alphanumeric() && next.is_alphanumeric())
            })
            .collect();
        for (rank, last) in ends.into_iter().rev().take(MOST_TOKENS_BACK).enumerate() {
            let edits = vec![InputEdit::new(last + 1..last + 1, mark.clone())];
            self.choices.push(Choice {
                edits,
                features: Features::of(Feature::InsertCloser)
                    .times(rank as f32, Feature::TokensBeforeError),
            });
        }
    }
}

fn plain_form(pasted: char) -> Option<&'static str> {
    match pasted {
        '\u{201c}' | '\u{201d}' | '\u{201e}' => Some("\""),
        '\u{2018}' | '\u{2019}' => Some("'"),
        '\u{2013}' | '\u{2014}' | '\u{2212}' => Some("-"),
        '\u{200b}' | '\u{feff}' | '\u{ad}' => Some(""),
        _ if pasted.is_whitespace() && !pasted.is_ascii() => Some(" "),
        _ => None,
    }
}
