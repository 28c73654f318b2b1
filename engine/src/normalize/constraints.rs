//! Ties layout constraints to the children that they name.

use super::Normalizer;
use crate::diagnostic::{Diagnostic, Result};
use crate::grammar::{Meaning, ProductionId, Rule, SymbolId};
use crate::syntax::{
    self, Argument, Attribute, Axis, Comparator, Constraint, Corner, Definition, LayoutNotation,
    Level, Sentence, Symbol, Tree, quoted,
};

/// A `layout(…)` attribute, where it stands.
struct Written<'a> {
    level: Level,
    production: &'a syntax::Production,
    attribute: &'a Attribute,
    constraint: &'a Constraint,
    notation: LayoutNotation,
}

fn written_constraints(definition: &Definition) -> Vec<Written<'_>> {
    let mut all = Vec::new();
    for sentence in &definition.sentences {
        let &Sentence::Production(level, ref production) = sentence else { continue };
        for attribute in &production.attributes {
            if let Some(Argument::Layout(constraint, notation)) = &attribute.argument {
                all.push(Written { level, production, attribute, constraint, notation: *notation });
            }
        }
    }
    all
}

/// The number of the first child in the plain notation. It is 1 if no constraint has a child 0, and
/// one is in an older notation or names a child that exists only when counting from 1.
fn first_child_number(all: &[Written]) -> usize {
    let mut is_old = false;
    for written in all {
        is_old |= written.notation != LayoutNotation::Plain;
        let children = numbered_children(written.production).count();
        for tree in written.constraint.clone().trees_mut() {
            match tree.name.parse::<usize>() {
                Ok(0) => return 0,
                number => is_old |= number == Ok(children),
            }
        }
    }
    usize::from(is_old)
}

impl Normalizer {
    pub(super) fn layout_constraints(&mut self, definition: &Definition) -> Result<()> {
        let all = written_constraints(definition);
        let usual_first = first_child_number(&all);
        for Written { level, production: written, attribute, constraint, notation } in all {
            let first = if notation == LayoutNotation::Old { 1 } else { usual_first };
            if constraint.reads_data() {
                let message = "a layout constraint compares lines and columns, as in `a.first.col`";
                let note = "a condition on data belongs in `where(\"…\")`";
                return Err(Diagnostic::at(&attribute.span, message).note(note));
            }
            let mut constraint = constraint.clone();
            let id = self.written(level, written);
            for tree in constraint.trees_mut().into_iter().filter(|tree| tree.name != Tree::WHOLE) {
                let Some(index) = child_named(written, &tree.name, first) else {
                    let message = format!("this production has no child `{}`", tree.name);
                    let note = format!("children count from {first}, literals included");
                    return Err(Diagnostic::at(&attribute.span, message).note(note));
                };
                tree.position = Some(self.productions[id.index()].position_of_written(index));
            }
            let mut checks = Vec::new();
            for tree in constraint.aligned_lists() {
                let list =
                    tree.position.map(|position| self.productions[id.index()].symbols[position]);
                let aligned = list.and_then(|list| self.alignment(list));
                checks.push(aligned.ok_or_else(|| {
                    Diagnostic::at(&attribute.span, format!("`{}` is not a list", tree.name))
                })?);
            }
            checks.push((id, constraint));
            self.declare(Meaning::Layout(checks), &written.span, &attribute.span);
        }
        Ok(())
    }

    /// The production that adds an element to a list, with the constraint that lines the element up.
    fn alignment(&self, list: SymbolId) -> Option<(ProductionId, Constraint)> {
        let (level, Symbol::List { element, separator, .. }) = self.symbols[list.index()].split()
        else {
            return None;
        };
        let plus = Symbol::List {
            element: element.clone(),
            separator: separator.clone(),
            may_be_empty: false,
        }
        .at(level);
        let index = self.productions.iter().position(|production| {
            production.rule == Rule::ListNext && self.symbols[production.result.index()] == plus
        })?;
        let tree = |name: &str, position| Tree { position: Some(position), ..Tree::named(name) };
        let (list, element) = (
            tree("the list", 0),
            tree("its next element", self.productions[index].symbols.len() - 1),
        );
        Some((
            ProductionId::new(index),
            Constraint::between(
                (&element, Corner::First),
                Comparator::EQUAL,
                (&list, Corner::First),
                Axis::Col,
            ),
        ))
    }
}

/// Kernel syntax spells its layout, which has no number.
fn numbered_children(production: &syntax::Production) -> impl Iterator<Item = usize> {
    let layout = Symbol::optional_layout();
    (0..production.symbols.len()).filter(move |&at| production.symbols[at].symbol != layout)
}

pub(super) fn child_named(
    production: &syntax::Production,
    name: &str,
    first: usize,
) -> Option<usize> {
    if let Ok(number) = name.parse::<usize>() {
        return numbered_children(production).nth(number.checked_sub(first)?);
    }
    production.symbols.iter().position(|mention| match &mention.symbol {
        _ if mention.label.as_deref() == Some(name) => true,
        Symbol::Literal(text) | Symbol::CaseInsensitive(text) => quoted(text, '"') == name,
        _ => false,
    })
}
