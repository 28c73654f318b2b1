//! Tells how to repair the input.

use sglr_engine::{InputEdit, InputFix, Relief, Report};

use super::Explainer;
use crate::explain::question::Detail;
use crate::terminal::english::{counted, tree_count, with_article};
use crate::terminal::styled::{Line, Tone};

/// In a brief answer.
const MOST_LATER_ERRORS: usize = 4;
const LONGEST_NEIGHBOUR: usize = 20;

impl Explainer<'_> {
    /// "insert `;` after `1` at 2:10"
    pub fn input_edit_clause(&self, edit: &InputEdit) -> String {
        let old = self.input.text(edit.span.clone());
        let place = self.place(edit.span.start);
        let (line, column) = self.input.line_column(edit.span.start);
        let is_blank = |text: &str| text.chars().all(|c| c == ' ' || c == '\t');
        if column == 1 && is_blank(&old) && is_blank(&edit.text) {
            let verb = if edit.text.len() > old.len() { "indent" } else { "move" };
            return format!("{verb} line {line} to column {}", edit.text.len() + 1);
        }
        if edit.renames {
            return format!(
                "rename the reserved word {} at {place}, say to {}",
                self.quoted(&old),
                self.quoted(&edit.text)
            );
        }
        if !edit.text.trim().is_empty() && old != edit.text && old.trim() == edit.text {
            return format!("delete the white space around {} at {place}", self.quoted(&old));
        }
        let new = match edit.sort {
            Some(sort) => format!(
                "{} such as {}",
                with_article(&self.spelling.symbol(self.grammar, sort)),
                self.quoted(&edit.text)
            ),
            None => self.quoted(&edit.text),
        };
        if edit.span.is_empty() {
            format!("insert {new} {} at {place}", self.beside(edit.span.start))
        } else if is_blank(&edit.text) && !old.trim().is_empty() || edit.text.is_empty() {
            format!("delete {} at {place}", self.quoted(&old))
        } else {
            format!("write {new} for {} at {place}", self.quoted(&old))
        }
    }

    fn quoted(&self, text: &str) -> String {
        match text.trim_matches(' ') {
            "" => "a space".to_owned(),
            "\n" | "\r\n" => "a line end".to_owned(),
            text => format!(
                "`{}`",
                self.spelling.text(if text.trim().is_empty() { text } else { text.trim() })
            ),
        }
    }

    /// "after `1`", or "before `x`" if that is nearer.
    fn beside(&self, offset: usize) -> String {
        let (before, after) = self.input.chars().split_at(offset);
        let token = |chars: &mut dyn Iterator<Item = &char>| -> Vec<char> {
            let Some(&first) = chars.next().filter(|c| !c.is_whitespace()) else {
                return Vec::new();
            };
            let is_word = |c: char| c.is_alphanumeric() || c == '_';
            let rest = chars.take_while(|&&c| is_word(first) && is_word(c)).take(LONGEST_NEIGHBOUR);
            std::iter::once(first).chain(rest.copied()).collect()
        };
        let previous: String = token(&mut before.iter().rev()).into_iter().rev().collect();
        let next: String = token(&mut after.iter()).into_iter().collect();
        match (previous.is_empty(), next.is_empty()) {
            (false, _) => format!("after {}", self.quoted(&previous)),
            (true, false) => format!("before {}", self.quoted(&next)),
            (true, true) => "here,".to_owned(),
        }
    }

    pub(super) fn input_fix_sentence(&self, fix: &InputFix) -> String {
        let first = self.input_edit_clause(&fix.edits[0]);
        let more = match fix.edits.len() - 1 {
            0 => String::new(),
            later => format!(", and mend {}", counted(later, "later error")),
        };
        let result = match &fix.relief {
            Relief::Parses(count) => format!("It then has {}", tree_count(count)),
            Relief::Further(offset) => format!("It then parses up to {}", self.place(*offset)),
            _ => "It then fares better".to_owned(),
        };
        format!("{first}{more}. {result}.")
    }

    /// The later errors, and the other ways to repair the first.
    pub(super) fn input_fix_details(&self, report: &Report, detail: Detail) -> Vec<Line> {
        let Some((first, others)) = report.input_fixes.split_first() else { return Vec::new() };
        let most = if detail == Detail::Brief { MOST_LATER_ERRORS } else { usize::MAX };
        let mut clauses: Vec<_> = first.edits[1..]
            .iter()
            .take(most)
            .map(|edit| format!("Then {}.", self.input_edit_clause(edit)))
            .collect();
        let rivals = others.iter().take(if detail == Detail::Brief { 1 } else { most });
        clauses
            .extend(rivals.map(|other| format!("Or {}.", self.input_edit_clause(&other.edits[0]))));
        clauses.iter().flat_map(|clause| self.paragraph("", clause, Tone::Plain)).collect()
    }
}
