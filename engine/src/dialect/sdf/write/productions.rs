//! Adds productions and attributes.

use super::Writer;
use crate::dialect::edit::NewProduction;
use crate::dialect::patch::{Change, Edit, Patch};
use crate::source::Span;
use crate::syntax::{Level, Production, quoted};

impl Writer<'_> {
    pub(super) fn add_production(&self, new: &NewProduction, near: &Production) -> Option<Patch> {
        let known = self.spellings(near);
        let template =
            near.template.filter(|_| new.level == Level::ContextFree && new.attribute.is_none());
        let words: Vec<_> =
            new.symbols.iter().map(|symbol| self.spell_in(template, symbol, &known)).collect();
        let mut symbols = words.join(" ");
        if let Some([open, close]) = template {
            symbols = format!("{open}{symbols}{close}");
        }
        let result = self.spell(&new.result, &known);
        let constructor = new.constructor.as_deref();
        let mut attributes = Vec::from_iter(new.attribute.map(str::to_owned));
        if self.language().reference(&result, constructor).is_none() {
            attributes.extend(constructor.map(|name| format!("cons({})", quoted(name, '"'))));
        }
        let sides = self.language().frame(&result, constructor).around(&symbols);
        let braces = if attributes.is_empty() {
            String::new()
        } else {
            format!(" {{{}}}", attributes.join(", "))
        };
        let aligned = self.aligned(&sides, &symbols, near);
        let heading = format!("{}syntax", new.level.prefix());
        let patch = self.add_sentence(&heading, aligned + &braces, &near.span)?;
        Some(Patch::new(Change::Add(sides + &braces), patch.edits))
    }

    /// Puts the `->` or `=` of new sides under that of `near`, if that is padded to a column.
    fn aligned(&self, sides: &str, symbols: &str, near: &Production) -> String {
        let is_result_first = near.result.span.range().start < near.body.start;
        let (sign, new_sign) = match is_result_first {
            true => (near.span.text().find('='), sides.find('=')),
            false => {
                let arrow =
                    self.cursor_at(near.body.end).offset().checked_sub(near.span.range().start);
                (arrow, sides.starts_with(symbols).then_some(symbols.len() + 1))
            }
        };
        let front = sign.and_then(|sign| near.span.text().get(..sign));
        match (front, new_sign.and_then(|at| sides.split_at_checked(at))) {
            (Some(front), Some((new_front, rest)))
                if front.ends_with("  ") && !front.contains(['\n', '\t']) =>
            {
                format!("{new_front:<width$}{rest}", width = front.chars().count())
            }
            _ => sides.to_owned(),
        }
    }

    /// A production without its attributes, in plain notation.
    pub(super) fn sides(&self, production: &Production) -> String {
        self.sides_with(production, &Vec::new())
    }

    pub(super) fn sides_with(
        &self,
        production: &Production,
        known: &super::symbols::Spellings,
    ) -> String {
        let words: Vec<_> =
            production.symbols.iter().map(|one| self.spell(&one.symbol, known)).collect();
        let result = self.spell(&production.result.symbol, known);
        self.language().frame(&result, production.constructor()).around(&words.join(" "))
    }

    pub(super) fn add_attribute(&self, production: &Production, name: &str) -> Option<Patch> {
        let edit = match (own_attributes(production).first(), &production.braces) {
            (Some(first), _) => {
                Edit::at(self.file, first.range().start..first.range().start, format!("{name}, "))
            }
            // Empty braces can still hold a comment.
            (None, Some(empty)) => Edit::at(self.file, empty.end - 1..empty.end - 1, name),
            (None, None) => Edit::after(&production.span, format!(" {{{name}}}")),
        };
        Some(Patch::new(Change::Mark(name.to_owned(), self.sides(production)), [edit]))
    }

    /// The braces go with the last attribute.
    pub(super) fn remove_attribute(
        &self,
        production: &Production,
        attribute: &Span,
    ) -> Option<Patch> {
        let all = own_attributes(production);
        let index = all.iter().position(|&span| span == attribute)?;
        let bytes = match (index.checked_sub(1), all.get(index + 1)) {
            (_, Some(next)) => attribute.range().start..next.range().start,
            (Some(previous), None) => all[previous].range().end..attribute.range().end,
            (None, None) => production.braces.clone()?,
        };
        Some(Patch::new(Change::Remove(attribute.compact_text()), [Edit::at(self.file, bytes, "")]))
    }
}

/// Those between its own braces. A renaming can bring others.
fn own_attributes(production: &Production) -> Vec<&Span> {
    let in_braces = production.attributes.iter().filter(|attribute| attribute.is_in_braces());
    in_braces
        .map(|attribute| &attribute.span)
        .filter(|span| production.span.contains(span))
        .collect()
}
