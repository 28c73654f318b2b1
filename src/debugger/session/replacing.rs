//! Changes the grammar or the input of a session, and returns to the same place.

use std::sync::Arc;
use std::time::Duration;

use sglr_engine::{DeclarationId, Grammar, Input, Table, Timeline};

use super::Session;

use super::breakpoints::{Breakpoint, Breakpoints};
use super::filtering::Removals;
use super::selection::Selection;
use super::travel::Goal;
use crate::terminal::places::offset_after_edit;

/// A survey that is done within this time is waited for, so that the colours do not blink.
const UNNOTICED: Duration = Duration::from_millis(20);

impl Session {
    /// Starts over with another table or input, and goes back to the same place in the input.
    pub fn replace(&mut self, table: Arc<Table>, input: Arc<Input>) {
        let anchor = self.place_to_return_to();
        self.breakpoints = Breakpoints::new(self.breakpoints.list().to_vec(), &table);
        let is_same_grammar = Arc::ptr_eq(&table, self.parser().table());
        if !Arc::ptr_eq(&input, self.parser().input()) {
            self.word = None;
            self.analyses.search.is_valid = false;
            self.mended.clear();
        }
        self.timeline = Timeline::new(table, input).forgetting_dead_stacks();
        self.revision += 1;
        self.ending = None;
        self.removals = Removals::default();
        self.surroundings.get_mut().clear();
        let grammar_search = std::mem::take(&mut self.analyses.grammar_search);
        self.analyses.forget();
        if is_same_grammar {
            self.analyses.grammar_search = grammar_search;
        }
        self.go(anchor.map_or(Goal::END, Goal::Position));
        self.anchor = anchor;
        self.wait_for_survey(UNNOTICED);
    }

    /// Takes a new version of the user's grammar.
    pub fn replace_grammar(&mut self, grammar: Grammar) -> anyhow::Result<()> {
        let table = Table::new(grammar)?;
        self.own_table = None;
        self.replace(table, Arc::clone(self.parser().input()));
        Ok(())
    }

    /// Switches a declaration off or on again.
    pub fn switch(&mut self, declaration: DeclarationId) -> anyhow::Result<()> {
        let mut off = self.grammar().switched_off().to_vec();
        match off.iter().position(|&known| known == declaration) {
            Some(index) => drop(off.remove(index)),
            None => off.push(declaration),
        }
        let grammar = self.own_grammar().without(&off);
        let selection = self.selection.take();
        let looked_at = self.looked_at;
        self.replace_grammar(grammar)?;
        self.looked_at = looked_at;
        self.selection = selection.map(|old| Selection {
            declaration: old.declaration,
            source: old.source,
            ..Selection::default()
        });
        Ok(())
    }

    /// Takes a new version of the input. The position and the breakpoints move with their text.
    pub fn edit_input(&mut self, new: Arc<Input>) {
        let old = Arc::clone(self.parser().input());
        let mut breakpoints = self.breakpoints.list().to_vec();
        for breakpoint in &mut breakpoints {
            if let Breakpoint::Position(offset) = breakpoint {
                *offset = offset_after_edit(&old, &new, *offset);
            }
        }
        self.set_breakpoints(breakpoints);
        self.anchor = self.place_to_return_to().map(|offset| offset_after_edit(&old, &new, offset));
        let moved = |offset| offset_after_edit(&old, &new, offset);
        let mended = self.mended.iter().map(|spot| moved(spot.start)..moved(spot.end)).collect();
        if self.own_input.is_some() {
            self.replace(Arc::clone(self.parser().table()), new);
        } else {
            self.take_own_input(new);
        }
        self.mended = mended;
    }

    /// `None` is the end: whoever looks at the end of a parse wants to see how it ends now.
    fn place_to_return_to(&self) -> Option<usize> {
        let is_at_the_end = self.parser().outcome().is_some();
        if self.anchor.is_some() || is_at_the_end {
            return self.anchor;
        }
        Some(self.parser().position())
    }
}
