//! Adds and changes follow restrictions.

use super::Writer;
use crate::char_class::CharClass;
use crate::dialect::patch::{Change, Edit, Patch};
use crate::source::Span;
use crate::syntax::{Level, Restriction, Setting, Symbol, lookaheads_text};

impl Writer<'_> {
    pub(super) fn add_restriction(
        &self,
        level: Level,
        symbols: &[Symbol],
        lookaheads: &[Vec<CharClass>],
        near: &Span,
    ) -> Option<Patch> {
        let names: Vec<_> = symbols.iter().map(|symbol| self.spell(symbol, &Vec::new())).collect();
        let text = format!("{} -/- {}", names.join(" "), lookaheads_text(lookaheads));
        self.add_sentence(&format!("{}restrictions", level.prefix()), text, near)
    }

    pub(super) fn extend_restriction(
        &self,
        restriction: &Restriction,
        symbol: &Symbol,
    ) -> Option<Patch> {
        let last =
            restriction.symbols.last().filter(|last| last.place.setting == Setting::Plain)?;
        let symbol = self.spell(symbol, &Vec::new());
        let edit =
            Edit::after(&last.span, format!("{}{symbol}", self.gap_like_sibling(restriction)));
        let rest = format!("... -/- {}", restriction.lookaheads_span.compact_text());
        Some(Patch::new(Change::Insert(symbol, rest), [edit]))
    }

    fn gap_like_sibling(&self, restriction: &Restriction) -> String {
        match &restriction.symbols[..] {
            [_, .., last] => self.gap_like(&last.span),
            _ => " ".to_owned(),
        }
    }

    pub(super) fn remove_restricted(
        &self,
        restriction: &Restriction,
        index: usize,
    ) -> Option<Patch> {
        let mention = &restriction.symbols[index];
        if restriction.symbols.len() == 1 || mention.place.setting == Setting::Implied {
            return Some(super::removal(&restriction.span));
        }
        let text = format!(
            "{} -/- {}",
            mention.span.compact_text(),
            restriction.lookaheads_span.compact_text()
        );
        Some(Patch::new(Change::Remove(text), [Edit::remove(&mention.span)]))
    }

    pub(super) fn set_lookaheads(
        &self,
        restriction: &Restriction,
        new: &[Vec<CharClass>],
    ) -> Patch {
        let span = &restriction.lookaheads_span;
        let text = self.with_first_class_changed(restriction, new);
        super::replacement(span, &text.unwrap_or_else(|| lookaheads_text(new)))
    }

    /// The author's text, if only the first class changes and lookaheads are added.
    fn with_first_class_changed(
        &self,
        restriction: &Restriction,
        new: &[Vec<CharClass>],
    ) -> Option<String> {
        let span = &restriction.lookaheads_span;
        let (old_first, old_rest) = restriction.lookaheads.split_first()?;
        let (new_first, new_rest) = new.split_first()?;
        let added = new_rest.strip_prefix(old_rest).filter(|_| old_first[1..] == new_first[1..])?;
        let (bytes, mut text) =
            self.respelled_class(span.range().start, &old_first[0], &new_first[0])?;
        text += &self.file.text()[bytes.end..span.range().end];
        if !added.is_empty() {
            text += &format!(" | {}", lookaheads_text(added));
        }
        Some(text)
    }
}
