//! Edits of the input that its indentation suggests.

use std::ops::Range;

use indexmap::IndexMap;

use super::options::Choice;
use crate::generate::tokens;
use crate::input::Input;
use crate::repair::report::InputEdit;
use crate::repair::score::{Feature, Features};

const LINES_TO_INDENT: usize = 12;
const MOST_BRACES: usize = 4;

/// A line that has text.
struct TextLine {
    /// Without the white space at its end.
    span: Range<usize>,
    indent: usize,
}

impl TextLine {
    fn text_start(&self) -> usize {
        self.span.start + self.indent
    }
}

/// Those up to the one with the offset.
fn text_lines(input: &Input, offset: usize) -> Vec<TextLine> {
    let mut lines = Vec::new();
    for number in 1..=input.line_column(offset).0 {
        let span = input.line_span(number);
        let chars = &input.chars()[span.clone()];
        let first = chars.iter().position(|c| !c.is_whitespace());
        let last = chars.iter().rposition(|c| !c.is_whitespace());
        if let (Some(indent), Some(last)) = (first, last) {
            lines.push(TextLine { span: span.start..span.start + last + 1, indent });
        }
    }
    lines
}

/// Moves one line to a column at which a token of a line near it starts, or a little further in.
pub(super) fn moved_lines(input: &Input, error: usize) -> Vec<Choice> {
    let all = text_lines(input, error);
    let lines = &all[all.len().saturating_sub(LINES_TO_INDENT)..];
    let mut columns = IndexMap::new();
    for line in lines {
        let tokens = tokens::from(&input.chars()[..line.span.end], line.span.start);
        for (index, token) in tokens.take(4).enumerate() {
            let column = token.start - line.span.start;
            let features = Features::default().times(index as f32, Feature::TokensBeforeColumn);
            let known = columns.entry(column).or_insert(features.clone());
            if features.weight() > known.weight() {
                *known = features;
            }
            columns.entry(column + 2).or_insert(Features::of(Feature::NewColumn));
        }
    }
    let mut choices = Vec::new();
    for line in lines {
        for (&column, of_column) in columns.iter().filter(|&(&column, _)| column != line.indent) {
            let features = Features::of(Feature::IndentLine)
                .joined(of_column)
                .times(column.abs_diff(line.indent) as f32, Feature::ColumnsMoved);
            let edit = InputEdit::new(line.span.start..line.text_start(), " ".repeat(column));
            choices.push(Choice { edits: vec![edit], features });
        }
    }
    choices
}

/// A brace that is missing or spare shows far later, and an edit at many places makes the input
/// parse. The right place is where a `}` first stands in another column than the line of its `{`.
pub(super) fn braces(input: &Input, error: usize) -> Vec<Choice> {
    let chars = input.chars();
    let lines = text_lines(input, error);
    let mut edits = Vec::new();
    // For each open bracket: the index of the line on which its statement began.
    let mut open: Vec<usize> = Vec::new();
    for (index, line) in lines.iter().enumerate() {
        let mut statement = index;
        for token in tokens::from(&chars[..line.span.end], line.span.start) {
            match chars[token.start] {
                '{' | '(' => open.push(statement),
                ')' => statement = open.pop().unwrap_or(index),
                '}' => {
                    statement = open.pop().unwrap_or(index);
                    if token.start == line.text_start() {
                        edits.extend(for_block(input, &lines[statement..=index]));
                    }
                }
                _ => {}
            }
        }
    }
    let latest = edits.split_off(edits.len().saturating_sub(MOST_BRACES));
    let choice = |(rank, edit)| Choice {
        edits: vec![edit],
        features: Features::of(Feature::BraceByIndentation)
            .times(rank as f32, Feature::EarlierBraces),
    };
    latest.into_iter().enumerate().map(choice).collect()
}

/// For the lines from a `{` to the `}` that closes it, if the two are not indented alike.
fn for_block(input: &Input, lines: &[TextLine]) -> Option<InputEdit> {
    let [first, .., last] = lines else { return None };
    if last.indent < first.indent {
        let outside = lines[1..].iter().position(|line| line.indent <= first.indent)?;
        let end = lines[outside].span.end;
        let indentation = input.text(first.span.start..first.text_start());
        return Some(InputEdit::new(end..end, format!("{}{indentation}}}", input.line_end())));
    }
    if last.indent == first.indent {
        return None;
    }
    let before = &lines[..lines.len() - 1];
    let header = before.iter().rposition(|line| line.indent <= last.indent)?;
    let has_body = header + 1 < before.len() && before[header].indent == last.indent;
    let end = before[header].span.end;
    Some(match has_body {
        true => InputEdit::new(end..end, " {"),
        false => InputEdit::new(last.text_start()..last.text_start() + 1, ""),
    })
}
