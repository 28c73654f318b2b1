//! Ties data-dependent constraints, `where(…)`, and arguments, `pass(…)`, to the children that they name.

use rustc_hash::FxHashSet;

use super::Normalizer;
use super::constraints::child_named;
use crate::diagnostic::{Diagnostic, Result};
use crate::grammar::{Item, Meaning, ProductionId};
use crate::source::Span;
use crate::syntax::{
    self, Argument, Attribute, Constraint, Definition, Level, Operand, Passing, Sentence, Tree,
};

/// One attribute, where it stands.
struct Place<'a> {
    id: ProductionId,
    written: &'a syntax::Production,
    span: &'a Span,
    /// The names of all parameters that the grammar passes.
    parameters: &'a FxHashSet<&'a str>,
}

fn attributes(
    definition: &Definition,
) -> impl Iterator<Item = (Level, &syntax::Production, &Attribute)> {
    let productions = definition.sentences.iter().filter_map(|sentence| match sentence {
        Sentence::Production(level, production) => Some((*level, production)),
        _ => None,
    });
    productions.flat_map(|(level, production)| {
        production.attributes.iter().map(move |attribute| (level, production, attribute))
    })
}

impl Normalizer {
    pub(super) fn data_constraints(&mut self, definition: &Definition) -> Result<()> {
        let mut parameters = FxHashSet::default();
        for (.., attribute) in attributes(definition) {
            if let Some(Argument::Pass(passings)) = &attribute.argument {
                let arguments = passings.iter().flat_map(|passing| &passing.arguments);
                parameters.extend(arguments.map(|(name, _)| name.as_str()));
            }
        }
        for (level, written, attribute) in attributes(definition) {
            let Some(argument @ (Argument::Where(_) | Argument::Pass(_))) = &attribute.argument
            else {
                continue;
            };
            let id = self.written(level, written);
            let place = Place { id, written, span: &attribute.span, parameters: &parameters };
            match argument {
                Argument::Where(constraint) => self.condition(&place, constraint.clone())?,
                Argument::Pass(passings) => self.pass(&place, passings)?,
                _ => {}
            }
        }
        Ok(())
    }

    fn condition(&mut self, place: &Place, mut constraint: Constraint) -> Result<()> {
        if !constraint.reads_data() {
            let message = "this condition reads no text, length, value or parameter";
            return Err(Diagnostic::at(place.span, message));
        }
        check_operands(place, &constraint.leaves())?;
        for tree in constraint.trees_mut() {
            self.resolve(place, tree)?;
        }
        let meaning = Meaning::Layout(vec![(place.id, constraint)]);
        self.declare(meaning, &place.written.span, place.span);
        Ok(())
    }

    fn pass(&mut self, place: &Place, passings: &[Passing]) -> Result<()> {
        for Passing { mut child, mut arguments } in passings.iter().cloned() {
            let receiver = self.resolve(place, &mut child)?;
            for (_, operand) in &mut arguments {
                check_operands(place, &operand.leaves())?;
                for tree in operand.trees_mut() {
                    if self.resolve(place, tree)? >= receiver {
                        let message = format!(
                            "`{}` has not been read when `{}` begins",
                            tree.name, child.name
                        );
                        let note = "an argument can use only the children before its own";
                        return Err(Diagnostic::at(place.span, message).note(note));
                    }
                }
            }
            self.passed.entry(Item::new(place.id, receiver)).or_default().extend(arguments);
        }
        Ok(())
    }

    /// Gives a child its position, and returns that.
    fn resolve(&self, place: &Place, tree: &mut Tree) -> Result<usize> {
        let Some(index) = child_named(place.written, &tree.name, 0) else {
            let message = format!("this production has no child `{}`", tree.name);
            let note = "name a child by its label, or count from 0, literals included";
            return Err(Diagnostic::at(place.span, message).note(note));
        };
        let position = self.productions[place.id.index()].position_of_written(index);
        tree.position = Some(position);
        Ok(position)
    }
}

fn check_operands(place: &Place, leaves: &[&Operand]) -> Result<()> {
    for leaf in leaves {
        match leaf {
            Operand::Parameter(name) if !place.parameters.contains(name.as_str()) => {
                let message = format!("no production passes a parameter `{name}`");
                let note = format!(
                    "for a child write `{name}.text`, `.length` or `.value`; a minus needs spaces"
                );
                return Err(Diagnostic::at(place.span, message).note(note));
            }
            Operand::Measure(..) => {
                return Err(Diagnostic::at(place.span, "lines and columns belong in `layout(…)`"));
            }
            _ => {}
        }
    }
    Ok(())
}
