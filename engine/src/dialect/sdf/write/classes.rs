//! Changes a character class, and keeps the author's spelling of the members that stay.

use std::ops::Range;

use super::Writer;
use crate::char_class::CharClass;
use crate::dialect::patch::Patch;
use crate::source::Span;

impl Writer<'_> {
    pub(super) fn change_class(&self, span: &Span, old: &CharClass, new: &CharClass) -> Patch {
        match self.respelled_class(span.range().start, old, new) {
            Some((bytes, text)) if bytes == span.range() => super::replacement(span, &text),
            _ => super::replacement(span, &new.to_string()),
        }
    }

    /// The bytes and the new text of the class at `start`, if that is one pair of brackets.
    pub(super) fn respelled_class(
        &self,
        start: usize,
        old: &CharClass,
        new: &CharClass,
    ) -> Option<(Range<usize>, String)> {
        let written = self.cursor_at(start).plain_class()?;
        let (old, new) = match written.is_complement {
            true => (old.complement(), new.complement()),
            false => (old.clone(), new.clone()),
        };
        let source = self.file.text();
        let mut text = String::new();
        let mut copied = start;
        let mut kept = CharClass::default();
        for (bytes, member) in &written.members {
            text += &source[copied..bytes.start];
            let rest = member.intersection(&new);
            match rest == *member {
                true => append(&mut text, &source[bytes.clone()]),
                false => append(&mut text, &rest.members_text()),
            }
            kept = kept.union(member);
            copied = bytes.end;
        }
        if kept != old {
            return None;
        }
        append(&mut text, &new.difference(&old).members_text());
        text += &source[copied..written.end];
        Some((start..written.end, text))
    }
}

/// A digit after a numeric escape would become a part of it.
fn append(text: &mut String, members: &str) {
    let ends_in_number = text.rsplit_once('\\').is_some_and(|(_, last)| {
        last.starts_with(|c: char| c.is_ascii_digit()) && last.chars().all(char::is_alphanumeric)
    });
    if ends_in_number && members.starts_with(|c: char| c.is_ascii_hexdigit()) {
        text.push(' ');
    }
    *text += members;
}
