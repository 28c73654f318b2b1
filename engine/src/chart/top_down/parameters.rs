//! Sorts that take parameters. Only a top-down parser knows its caller when it enters a phrase.

use super::{ArgumentsId, Descriptor, TopDown};
use crate::forest::{Application, DataRow};
use crate::grammar::{DeclarationId, Role};

impl TopDown {
    /// The condition on parameters that does not hold at a descriptor. Each is asked as soon as
    /// its operands have been read, so no text is read for a production that cannot succeed.
    pub(super) fn failed_guard(&mut self, descriptor: Descriptor) -> Option<DeclarationId> {
        let guards = self.chart.grammar.guards(descriptor.item);
        if guards.is_empty() {
            return None;
        }
        let row = self.data_row(descriptor);
        let (by, comparison) =
            guards.iter().find_map(|(by, guard)| Some((*by, row.why_not(guard)?)))?;
        let start = self.calls[descriptor.call.index()].start;
        self.chart.note_refusal(by, start, comparison);
        Some(by)
    }

    /// The arguments for the symbol at which a descriptor stands: those of its own call, and what
    /// it passes anew. Literals and layout get none, so that they stay shared.
    pub(super) fn arguments_to_pass(&mut self, descriptor: Descriptor) -> ArgumentsId {
        let grammar = &self.chart.grammar;
        let Some(passed) = grammar.passed(descriptor.item) else {
            return match grammar.next_symbol(descriptor.item).map(|next| grammar.role(next)) {
                Some(Role::Phrase | Role::Token) => self.calls[descriptor.call.index()].arguments,
                _ => ArgumentsId::NONE,
            };
        };
        let arguments = self.data_row(descriptor).arguments(passed);
        ArgumentsId::new(self.arguments.insert_full(arguments).0)
    }

    fn data_row(&self, descriptor: Descriptor) -> DataRow<'_> {
        let call = &self.calls[descriptor.call.index()];
        let children = self.chart.children(descriptor.children);
        let production = descriptor.item.production;
        let application = Application { production, start: call.start, children: &children };
        let arguments = &self.arguments[call.arguments.index()];
        DataRow::new(self.chart.forest(), application, self.chart.input.chars(), arguments)
    }
}
