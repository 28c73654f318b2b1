//! The steps that follow acceptance: one for each reading that a filter removes.

use rustc_hash::FxHashMap;
use sglr_engine::{DerivationId, Reason, Removal, Stage};

use super::Session;
use super::travel::Direction;

/// For each reading that a filter removes: how many removals come before its first.
#[derive(Default)]
pub struct Removals(FxHashMap<DerivationId, usize>);

impl Session {
    /// Empty before the last step of the parser.
    fn stages(&self) -> &[Stage] {
        self.parser().filtering().map_or(&[], |filtering| &filtering.stages)
    }

    fn removal_count(&self) -> usize {
        self.stages().iter().map(|stage| stage.removals.len()).sum()
    }

    fn removal(&self, mut index: usize) -> Option<(&Stage, &Removal)> {
        for stage in self.stages() {
            match stage.removals.get(index) {
                Some(removal) => return Some((stage, removal)),
                None => index -= stage.removals.len(),
            }
        }
        None
    }

    pub(super) fn index_removals(&mut self) {
        let mut turns = FxHashMap::default();
        for (turn, removal) in self.stages().iter().flat_map(|stage| &stage.removals).enumerate() {
            turns.entry(removal.reading).or_insert(turn);
        }
        self.removals = Removals(turns);
    }

    /// Returns whether the step was one among the filters. After their last comes the result.
    pub(super) fn step_in_filters(&mut self, direction: Direction) -> bool {
        let count = self.removal_count();
        if count == 0 || direction == Direction::Backward && self.removals_shown == Some(0) {
            return false;
        }
        self.removals_shown = match direction {
            Direction::Forward => {
                self.removals_shown.map(|shown| shown + 1).filter(|&shown| shown <= count)
            }
            Direction::Backward => Some(self.removals_shown.map_or(count, |shown| shown - 1)),
        };
        self.selection = None;
        self.stride_from = None;
        true
    }

    /// While the filters take their turns: how many have, of how many.
    pub fn filter_progress(&self) -> Option<(usize, usize)> {
        let count = self.removal_count();
        (count > 0).then_some((self.removals_shown?, count))
    }

    pub fn current_removal(&self) -> Option<(&Stage, &Removal)> {
        self.removal(self.removals_shown?.checked_sub(1)?)
    }

    /// The removal of a reading, if it has happened.
    pub fn removal_of(&self, reading: DerivationId) -> Option<(&Stage, &Removal)> {
        let turn = *self.removals.0.get(&reading)?;
        let has_happened = self.removals_shown.is_none_or(|shown| turn < shown);
        if has_happened { self.removal(turn) } else { None }
    }

    pub(super) fn reason(&self, reason: &Reason) -> String {
        let grammar = self.grammar();
        let spelling = self.spelling;
        match reason {
            Reason::Declaration(by) => format!(
                "{} says `{}`",
                spelling.place(grammar.declaration(*by).span()),
                spelling.declaration(grammar, *by)
            ),
            Reason::Comparison(text) => spelling.text(text),
            _ => "it prefers another".to_owned(),
        }
    }

    pub fn removal_sentence(&self, (stage, removal): (&Stage, &Removal)) -> String {
        let grammar = self.grammar();
        let spelling = self.spelling;
        let reason = self.reason(&removal.reason);
        let production =
            spelling.text(&grammar.sides_text(self.parser().forest().production(removal.reading)));
        format!(
            "The filter {} removes {} as {production}: {reason}.",
            stage.name,
            spelling.excerpt(self.input(), removal.span.clone(), 20)
        )
    }

    /// Names the filters that ran out of their budgets.
    pub fn abandoned_filters(&self) -> String {
        self.stages()
            .iter()
            .filter(|stage| stage.gave_up)
            .map(|stage| format!(" The filter {} gave up: there are too many trees.", stage.name))
            .collect()
    }
}
