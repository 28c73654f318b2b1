//! The steps that follow acceptance: one for each reading that a filter removes.

use sglr_engine::{DerivationId, Reason, Removal, Stage};

use super::Session;
use super::travel::Direction;

impl Session {
    fn removals(&self) -> impl Iterator<Item = (&Stage, &Removal)> {
        let stages = self.parser().filtering().into_iter().flat_map(|filtering| &filtering.stages);
        stages.flat_map(|stage| stage.removals.iter().map(move |removal| (stage, removal)))
    }

    /// Returns whether the step was one among the filters. After their last comes the result.
    pub(super) fn step_in_filters(&mut self, direction: Direction) -> bool {
        let count = self.removals().count();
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
        true
    }

    /// While the filters take their turns: how many have, of how many.
    pub fn filter_progress(&self) -> Option<(usize, usize)> {
        Some((self.removals_shown?, self.removals().count())).filter(|&(_, count)| count > 0)
    }

    pub fn current_removal(&self) -> Option<(&Stage, &Removal)> {
        self.removals().nth(self.removals_shown?.checked_sub(1)?)
    }

    /// The removal of a reading, if it has happened.
    pub fn removal_of(&self, reading: DerivationId) -> Option<(&Stage, &Removal)> {
        self.removals()
            .take(self.removals_shown.unwrap_or(usize::MAX))
            .find(|(_, removal)| removal.reading == reading)
    }

    pub fn removal_sentence(&self, (stage, removal): (&Stage, &Removal)) -> String {
        let (grammar, spelling) = (self.grammar(), self.spelling);
        let reason = match &removal.reason {
            Reason::Declaration(by) => {
                format!(
                    "{} says `{}`",
                    spelling.place(grammar.declaration(*by).span()),
                    spelling.declaration(grammar, *by)
                )
            }
            Reason::Comparison(text) => spelling.text(text),
            _ => String::new(),
        };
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
        let stages = self.parser().filtering().into_iter().flat_map(|filtering| &filtering.stages);
        stages
            .filter(|stage| stage.gave_up)
            .map(|stage| format!(" The filter {} gave up: there are too many trees.", stage.name))
            .collect()
    }
}
