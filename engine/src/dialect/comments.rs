//! Keeps the comments that stand in the text which an edit replaces.

use std::ops::Range;

use super::patch::Edit;
use crate::source::Span;
use crate::syntax::Definition;

impl Definition {
    /// Puts the comments that the edit would lose before its new text, with the white space around them.
    /// An edit can also move text, comments and all. Those are looked up in `new_text`, and taken out.
    pub(super) fn keep_comments(&self, edit: &mut Edit, new_text: &mut String) {
        let (file, old) = (edit.span.file(), edit.span.text());
        let mut kept = String::new();
        let mut copied = 0;
        for comment in self.comments_in(&edit.span) {
            if let Some(moved) = new_text.find(&old[comment.clone()]) {
                new_text.replace_range(moved..moved + comment.len(), "");
                continue;
            }
            let start = old[..comment.start].trim_end().len().max(copied);
            let end = old.len() - old[comment.end..].trim_start().len();
            kept += &old[start..end];
            copied = end;
            if comment.end == old.len() && !edit.text.is_empty() {
                kept += file.line_end();
            }
        }
        edit.text.insert_str(0, &kept);
    }

    /// In bytes from the start of the span, which is at a token or in layout.
    pub(crate) fn comments_in(&self, span: &Span) -> Vec<Range<usize>> {
        let (language, text) = (span.file().language(), span.text());
        let mut comments = Vec::new();
        let mut at = 0;
        while let Some(next) = text[at..].chars().next() {
            let rest = &text[at..];
            let length = match language.comment_length(rest) {
                Some(length) if !self.is_template_text(span, at) => {
                    comments.push(at..at + length);
                    length
                }
                _ => quotation_length(rest).unwrap_or(next.len_utf8()),
            };
            at += length;
        }
        comments
    }

    fn is_template_text(&self, span: &Span, offset: usize) -> bool {
        let byte = span.range().start + offset;
        let productions = self.sentences.iter().flat_map(|sentence| sentence.productions());
        productions.map(|(_, production)| production).any(|production| {
            production.template.is_some()
                && production.body.contains(&byte)
                && production.span.file().path() == span.file().path()
        })
    }
}

/// The length of the literal or character class with which a text begins, if it ends on its line.
fn quotation_length(text: &str) -> Option<usize> {
    let mut chars = text.char_indices();
    let closing = match chars.next()?.1 {
        '[' => ']',
        quote @ ('"' | '\'') => quote,
        _ => return None,
    };
    loop {
        match chars.next()? {
            (_, '\\') => _ = chars.next(),
            (_, '\n' | '\r') => return None,
            (at, c) if c == closing => return Some(at + 1),
            _ => {}
        }
    }
}

/// The length of the `// …` or `/* … */` with which a text begins.
pub(super) fn slash_comment_length(text: &str) -> Option<usize> {
    if text.starts_with("//") {
        return Some(first_line(text).len());
    }
    Some(text.strip_prefix("/*")?.find("*/")? + "/**/".len())
}

pub(super) fn first_line(text: &str) -> &str {
    &text[..text.find(['\n', '\r']).unwrap_or(text.len())]
}
