//! Changes the symbols of a production, and keeps the author's spelling of whatever stays.

use super::{Writer, before, rewriting};
use crate::char_class::CharClass;
use crate::dialect::patch::{Change, Edit, Patch};
use crate::dialect::rascal::classes::complement;
use crate::dialect::rascal::cursor::Cursor;
use crate::dialect::rascal::print::{self, Printer};
use crate::source::Span;
use crate::syntax::{Condition, Mention, Place, Production, Symbol};

/// Whether Rascal can spell it. It has no brackets that only group.
pub(super) fn is_writable(symbol: &Symbol) -> bool {
    let is_own = match symbol.without_level() {
        Symbol::Optional(inner) | Symbol::List { element: inner, separator: None, .. } => {
            !print::is_loose(inner)
        }
        Symbol::Sequence(members) => members.len() != 1,
        Symbol::Alternative(members) => members.len() > 1,
        Symbol::Class(class) => !class.contains(None),
        Symbol::Sort { .. } | Symbol::List { .. } | Symbol::Conditional(..) => true,
        other => other.text().is_some(),
    };
    is_own && symbol.without_level().operands().into_iter().all(is_writable)
}

pub(super) fn insert(production: &Production, index: usize, symbol: &Symbol) -> Option<Patch> {
    if !is_writable(symbol) {
        return None;
    }
    let text = print::symbol(symbol);
    let edit = match (production.symbols.get(index), production.symbols.last()) {
        (Some(next), _) => before(&next.span, format!("{text} ")),
        (None, Some(last)) => Edit::after(&last.span, format!(" {text}")),
        (None, None) => Edit::after(&production.span, format!(" {text}")),
    };
    Some(Patch::new(Change::Insert(text, production.span.compact_text()), [edit]))
}

impl Writer<'_> {
    pub(super) fn replace_symbol(&self, old: &Mention, new: &Symbol) -> Option<Patch> {
        let mut new = new.without_levels();
        // The normal form, from which edits are made, has `Exp` where the author has `Exp!name`.
        if let Symbol::Conditional(bare, conditions) = &old.symbol
            && conditions.iter().all(Condition::is_except)
            && !new.contains(&old.symbol)
        {
            new = new.replacing(bare, &old.symbol);
        }
        let edits = self.respell(&old.symbol, &old.place, &new);
        (is_writable(&new) && !edits.is_empty()).then(|| rewriting(&old.span, edits))
    }

    /// Goes down to the smallest parts that differ.
    pub(super) fn respell(&self, old: &Symbol, place: &Place, new: &Symbol) -> Vec<Edit> {
        if old == new {
            return Vec::new();
        }
        let span = Span::new(self.file, place.bytes.clone());
        if let (Symbol::Class(old), Symbol::Class(new)) = (old, new)
            && let Some(text) = self.respelled_class(&span, old, new)
        {
            return vec![Edit::replace(&span, text)];
        }
        let (olds, news) = (old.operands(), new.operands());
        let has_places = olds.len() == place.operands.len();
        if has_places && olds.len() == news.len() {
            let mut same_shape = old.clone();
            for (own, new) in same_shape.operands_mut().into_iter().zip(&news) {
                *own = (*new).clone();
            }
            if same_shape == *new {
                let parts = olds.iter().zip(&place.operands).zip(news);
                return parts
                    .flat_map(|((old, place), new)| self.respell(old, place, new))
                    .collect();
            }
        }
        let text_at = |place: &Place| &self.file.text()[place.bytes.clone()];
        let mut spelled = vec![(old, span.text())];
        if has_places {
            spelled.extend(olds.into_iter().zip(place.operands.iter().map(text_at)));
        }
        vec![Edit::replace(&span, Printer { spelled }.symbol(new))]
    }

    /// `None` unless the class is one pair of brackets, perhaps behind a `!`.
    fn respelled_class(&self, span: &Span, old: &CharClass, new: &CharClass) -> Option<String> {
        let mut cursor = Cursor::new(self.file, &self.definition.request.limits);
        cursor.at = span.range().start;
        let (old, new) = match cursor.eat("!") {
            true => (complement(old), complement(new)),
            false => (old.clone(), new.clone()),
        };
        let members = cursor.class_members().ok().filter(|_| cursor.at == span.range().end)?;
        let source = self.file.text();
        let mut text = String::new();
        let mut copied = span.range().start;
        if members.is_empty() {
            text += &source[copied..span.range().end - 1];
            copied = span.range().end - 1;
        }
        for member in &members {
            let rest = member.class.intersection(&new);
            text += &source[copied..member.bytes.start];
            match rest == member.class {
                true => text += &source[member.bytes.clone()],
                false => text += &print::members(&rest),
            }
            copied = member.bytes.end;
        }
        text += &print::members(&new.difference(&old));
        Some(text + &source[copied..span.range().end])
    }
}
