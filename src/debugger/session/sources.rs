//! Which line of the grammar a step, an item or a link is about.
//!
//! The production of a literal, a list or `LAYOUT?` has no line of its own. The line to cite is
//! that of the author's production which needs it here.

use std::rc::Rc;

use sglr_engine::{Event, Item, LinkId, Outcome, ProductionId, Reason, Span, StackId};

use super::Session;
use super::survey::Surroundings;

/// A state has many kernel items only if they all wait for an operator.
const MOST_KERNEL_ITEMS: usize = 64;

impl Session {
    /// The place in the grammar that the selection or the last step is about.
    pub fn source(&self) -> Option<Span> {
        let selected = self.selection.as_ref().and_then(|selection| selection.source.clone());
        selected.or_else(|| self.source_of_step().cloned())
    }

    /// If the step's sentence names a line, it is that one.
    fn source_of_step(&self) -> Option<&Span> {
        let parser = self.parser();
        let grammar = self.grammar();
        if let Some((_, removal)) = self.current_removal()
            && let Reason::Declaration(by) = removal.reason
        {
            return Some(grammar.declaration(by).span());
        }
        if let (Some(Outcome::Failed(_)), Some(filtering)) = (parser.outcome(), parser.filtering())
            && let Some(violation) = &filtering.violation
        {
            return Some(grammar.declaration(violation.by).span());
        }
        if let Some(span) = self.source_of_fate() {
            return Some(span);
        }
        match parser.event() {
            Some(Event::Reduce(reduction)) => {
                Some(self.source_over(reduction.link, reduction.production))
            }
            Some(Event::Withhold { by, .. } | Event::Refuse { by, .. }) => {
                Some(grammar.declaration(by).span())
            }
            Some(Event::LateRejection { production, .. }) => {
                Some(grammar.production(production).span())
            }
            Some(Event::Release { link, .. }) => self.source_of_link(link),
            Some(Event::Act { stack, .. }) => {
                let table = parser.table();
                let state = parser.stack(stack).state;
                let is_stuck = table.actions(state, parser.rest()).is_empty();
                match table.withheld(state, parser.rest()).first() {
                    Some(withheld) if is_stuck => Some(grammar.declaration(withheld.by).span()),
                    _ => self.source_of_stack(stack),
                }
            }
            _ => self.source_of_stack(self.subject()),
        }
    }

    /// The reject production if the link is rejected, else that of its first derivation.
    pub fn source_of_link(&self, link: LinkId) -> Option<&Span> {
        let parser = self.parser();
        let derivations = parser.link_derivations(link);
        let productions = || derivations.iter().map(|&one| parser.forest().production(one));
        let reject = productions().find(|&id| self.grammar().production(id).is_reject());
        match reject.or(productions().next()) {
            Some(production) => Some(self.source_over(link, production)),
            None => self.source_of_stack(parser.link(link).above),
        }
    }

    fn source_over(&self, link: LinkId, production: ProductionId) -> &Span {
        let parser = self.parser();
        let users = parser.written_users_from(parser.link(link).below, production);
        self.likeliest(&users, parser.link_span(link).start, production)
    }

    pub fn source_of_stack(&self, stack: StackId) -> Option<&Span> {
        let parser = self.parser();
        let kernel = parser.table().kernel(parser.stack(stack).state);
        let items = kernel.iter().take(MOST_KERNEL_ITEMS);
        let users: Vec<_> = items.flat_map(|&item| parser.written_users(stack, item)).collect();
        let inside = parser.stack(stack).position().saturating_sub(1);
        Some(self.likeliest(&users, inside, kernel.first()?.production))
    }

    pub fn source_of_item(&self, stack: StackId, item: Item) -> &Span {
        let position = self.parser().stack(stack).position();
        let inside = if item.dot() == 0 { position } else { position.saturating_sub(1) };
        self.likeliest(&self.parser().written_users(stack, item), inside, item.production)
    }

    /// Of the productions that may be at hand, the one that the final tree has around `offset`.
    fn likeliest(&self, users: &[ProductionId], offset: usize, generated: ProductionId) -> &Span {
        let mut chosen = users.first().copied().unwrap_or(generated);
        if users.len() > 1 {
            let around = self.around(offset);
            if let Some(construct) =
                around.constructs.iter().find(|one| users.contains(&one.production))
            {
                chosen = construct.production;
            }
        }
        self.grammar().production(chosen).span()
    }

    /// Empty until the survey is done, and behind an error.
    pub(super) fn around(&self, offset: usize) -> Rc<Surroundings> {
        let Some(survey) = self.survey() else { return Rc::default() };
        // The way down is as long as a list, and the rows of one frame ask for the same few
        // offsets.
        let mut known = self.surroundings.borrow_mut();
        if known.len() > 16 {
            known.clear();
        }
        Rc::clone(known.entry(offset).or_insert_with(|| Rc::new(survey.around(offset))))
    }
}
