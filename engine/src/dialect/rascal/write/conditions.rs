//! Adds and changes conditions. A restriction of a sort becomes one at the end of its productions.

use super::{Writer, before, replacement, rewriting};
use crate::char_class::CharClass;
use crate::dialect::patch::{Change, Edit, Patch};
use crate::dialect::rascal::{print, standard};
use crate::source::Span;
use crate::syntax::{Condition, ConditionKind, Mention, Place, Production, SortKind, Symbol};

fn text_of(condition: &Condition) -> String {
    condition.kind.around(condition.operand_symbol().map(print::symbol).as_deref())
}

pub(super) fn add(symbol: &Span, condition: &Condition) -> Option<Patch> {
    let text = text_of(condition);
    let edit = match condition.kind {
        ConditionKind::Except(ref label) => {
            is_fit_for_except(label).then(|| Edit::after(symbol, text))?
        }
        _ if condition.kind.is_prefix() => before(symbol, format!("{text} ")),
        _ => Edit::after(symbol, format!(" {text}")),
    };
    Some(rewriting(symbol, vec![edit]))
}

/// There Rascal takes neither a capital nor a backslash.
fn is_fit_for_except(label: &str) -> bool {
    label.starts_with(|c: char| c.is_ascii_lowercase()) && !label.contains('-')
}

/// The excepts go between the operand and its field label, and `end` behind that.
pub(super) fn close(operand: &Mention, excepts: &[Condition], end: &Symbol) -> Option<Patch> {
    let mut text = operand.span.text().to_owned();
    let at = operand.place.bytes.end - operand.span.range().start;
    for except in excepts.iter().rev() {
        let ConditionKind::Except(label) = &except.kind else { return None };
        text.insert_str(at, &is_fit_for_except(label).then(|| text_of(except))?);
    }
    Some(replacement(&operand.span, &format!("{text} {}", print::symbol(end))))
}

/// `\` tests one symbol, so several need brackets.
pub(super) fn reserve(production: &Production, words: &Symbol) -> Option<Patch> {
    let body = production.symbols.first()?.span.to(&production.symbols.last()?.span);
    let condition = format!(" \\ {}", print::symbol(words));
    let edits = match production.symbols.len() {
        1 => vec![Edit::after(&body, condition)],
        _ => vec![before(&body, "("), Edit::after(&body, format!("){condition}"))],
    };
    Some(rewriting(&body, edits))
}

/// Puts brackets around all that stands before a condition on the last symbol.
pub(super) fn extend(production: &Production, condition: &Condition) -> Option<Patch> {
    let body = production.symbols.first()?.span.to(&production.symbols.last()?.span);
    let file = body.file();
    let end = file.text()[..condition.span.range().start].trim_end().len();
    Some(rewriting(&body, vec![before(&body, "("), Edit::at(file, end..end, ")")]))
}

/// A class, or a literal for a row of single characters.
fn operand_for(lookahead: &[CharClass]) -> Option<Symbol> {
    if let [class] = lookahead {
        return Some(Symbol::Class(class.clone()));
    }
    let single = |class: &CharClass| match class.ranges() {
        [(low, high)] if low == high => char::from_u32(*low),
        _ => None,
    };
    lookahead.iter().map(single).collect::<Option<String>>().map(Symbol::Literal)
}

/// A `!>>` for each lookahead.
pub(super) fn not_followed_by(lookaheads: &[Vec<CharClass>]) -> Option<String> {
    let mut conditions = Vec::new();
    for lookahead in lookaheads {
        let operand = print::symbol(&operand_for(lookahead)?);
        conditions.push(ConditionKind::NotFollow.around(Some(&operand)));
    }
    Some(conditions.join(" "))
}

/// The places of a symbol at which a condition can be written: not directly under `?`, `*` or `+`.
fn occurrences(symbol: &Symbol, place: &Place, wanted: &Symbol, found: &mut Vec<Place>) {
    if symbol.bare() == wanted {
        return found.push(place.clone());
    }
    let count = if symbol.conditions().is_empty() { usize::MAX } else { 1 };
    let is_tight = matches!(symbol, Symbol::Optional(_) | Symbol::List { separator: None, .. });
    for (operand, place) in symbol.operands().into_iter().zip(&place.operands).take(count) {
        if !is_tight || operand.bare() != wanted {
            occurrences(operand, place, wanted, found);
        }
    }
}

impl Writer<'_> {
    /// It also drops a field label of the operand.
    pub(super) fn set_operand(&self, condition: &Condition, new: &Symbol) -> Option<Patch> {
        let old = condition.operand.as_ref()?;
        if old.label.is_some() {
            return Some(replacement(&old.span, &print::symbol(new)));
        }
        let edits = self.respell(&old.symbol, &old.place, new);
        (!edits.is_empty()).then(|| rewriting(&condition.span, edits))
    }

    pub(super) fn add_restriction(
        &self,
        symbol: &Symbol,
        lookaheads: &[Vec<CharClass>],
        near: &Span,
    ) -> Option<Patch> {
        let conditions = not_followed_by(lookaheads)?;
        let symbol = symbol.without_levels();
        let places = if symbol == Symbol::Layout.optional() {
            match self.definition.main_layout() {
                Some(layout) => self.ends_of(layout)?,
                // A new layout comes with its condition.
                None => return Some(Patch { changes: Vec::new(), edits: Vec::new() }),
            }
        } else if symbol.bare().is_sort() {
            self.ends_of(symbol.bare())?
        } else {
            self.places_of(symbol.bare(), near)
        };
        let edit = |place: &Span| Edit::after(place, format!(" {conditions}"));
        match &places[..] {
            [] => None,
            [only] => Some(rewriting(only, vec![edit(only)])),
            _ => {
                let change = Change::Insert(conditions.clone(), print::symbol(symbol.bare()));
                Some(Patch::new(change, places.iter().map(edit)))
            }
        }
    }

    /// The last symbol of each production. If some end in a literal and others do not, only the others.
    fn ends_of(&self, sort: &Symbol) -> Option<Vec<Span>> {
        let productions = self.definition.definitions_of(sort).flat_map(|one| one.productions());
        let lasts = productions.map(|production| production.symbols.last());
        let mut lasts: Vec<&Mention> = lasts.collect::<Option<_>>()?;
        if lasts.iter().any(|last| last.symbol.text().is_none()) {
            lasts.retain(|last| last.symbol.text().is_none());
        }
        Some(distinct(lasts.into_iter().map(|last| last.span.clone())))
    }

    /// A literal is restricted in all phrases, and any other symbol only in the production at `near`.
    fn places_of(&self, symbol: &Symbol, near: &Span) -> Vec<Span> {
        let mut spans = Vec::new();
        for definition in self.definition.sort_definitions() {
            let is_in_phrases = symbol.text().is_some()
                && definition.kind == SortKind::Syntax
                && !standard::is_built_in(definition.span.file());
            let productions = definition.productions();
            for production in productions.filter(|one| is_in_phrases || one.span.contains(near)) {
                let mut found = Vec::new();
                for mention in &production.symbols {
                    occurrences(&mention.symbol, &mention.place, symbol, &mut found);
                }
                let file = production.span.file();
                spans.extend(found.into_iter().map(|place| Span::new(file, place.bytes)));
            }
        }
        distinct(spans)
    }
}

/// A module can be part of the grammar twice, with two layouts.
fn distinct(spans: impl IntoIterator<Item = Span>) -> Vec<Span> {
    let mut kept = Vec::new();
    for span in spans {
        if !kept.contains(&span) {
            kept.push(span);
        }
    }
    kept
}
