//! Ties layout constraints to the children that they name.

use super::Normalizer;
use crate::diagnostic::Result;
use crate::grammar::Meaning;
use crate::syntax::{
    self, Axis, Comparator, Constraint, Corner, Definition, Sentence, Symbol, Tree, quoted,
};
use crate::{Diagnostic, ProductionId, Rule, SymbolId};

impl Normalizer {
    pub(super) fn layout_constraints(&mut self, definition: &Definition) -> Result<()> {
        for sentence in &definition.sentences {
            let Sentence::Production(level, written) = sentence else { continue };
            for attribute in &written.attributes {
                let Some(mut constraint) = attribute.constraint.clone() else { continue };
                let id = self.written(*level, written);
                for tree in
                    constraint.trees_mut().into_iter().filter(|tree| tree.name != Tree::WHOLE)
                {
                    let index = child_named(written, &tree.name).ok_or_else(|| {
                        Diagnostic::at(
                            &attribute.span,
                            format!("this production has no child `{}`", tree.name),
                        )
                        .note("children count from 0, literals included")
                    })?;
                    tree.position = Some(self.productions[id.index()].position_of_written(index));
                }
                let mut checks = Vec::new();
                for tree in constraint.aligned_lists() {
                    let list = tree
                        .position
                        .map(|position| self.productions[id.index()].symbols[position]);
                    let aligned = list.and_then(|list| self.alignment(list));
                    checks.push(aligned.ok_or_else(|| {
                        Diagnostic::at(&attribute.span, format!("`{}` is not a list", tree.name))
                    })?);
                }
                checks.push((id, constraint));
                self.declare(Meaning::Layout(checks), &written.span, &attribute.span);
            }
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

fn child_named(production: &syntax::Production, name: &str) -> Option<usize> {
    let is_named = |mention: &syntax::Mention| {
        mention.label.as_deref() == Some(name)
            || matches!(&mention.symbol, Symbol::Literal(text) | Symbol::CaseInsensitive(text) if quoted(text, '"') == name)
    };
    // Kernel syntax spells its layout, which an index does not count.
    let mut children = (0..production.symbols.len())
        .filter(|&at| production.symbols[at].symbol != Symbol::optional_layout());
    name.parse()
        .ok()
        .and_then(|index| children.nth(index))
        .or_else(|| production.symbols.iter().position(is_named))
}
