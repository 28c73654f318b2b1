//! Which panes show, and which of them has the focus.

use anyhow::{Context, Result};

use super::App;
use super::layout::{Axis, has_room_for_aside, is_wide};
use crate::debugger::panes::PaneId;

use crate::debugger::session::travel::Direction;

impl App {
    pub(super) fn has_room_for_aside(&self) -> bool {
        has_room_for_aside(self.size, self.session.has_long_input())
    }

    pub(super) fn has_rejects(&self) -> bool {
        self.session.grammar().productions().any(|(_, production)| production.is_reject())
    }

    /// On a wide screen a lesson always shows the grammar that its narration cites.
    pub(super) fn has_grammar_beside_stage(&self) -> bool {
        let lacks_grammar = self
            .teaching
            .stage
            .as_ref()
            .is_some_and(|stage| !stage.is_empty() && !stage.contains(&PaneId::Grammar));
        self.teaching.lesson.is_some() && lacks_grammar && is_wide(self.size)
    }

    pub(super) fn is_shown(&self, pane: PaneId) -> bool {
        self.tiling.panes.iter().any(|&(id, _)| id == pane)
    }

    /// The panes of the presentation layout, if that is what shows.
    fn staged_panes(&self) -> Option<Vec<PaneId>> {
        let (Some(stage), None) = (&self.teaching.stage, self.aside) else { return None };
        let beside = self.has_grammar_beside_stage().then_some(PaneId::Grammar);
        Some([PaneId::Input].into_iter().chain(stage.iter().copied()).chain(beside).collect())
    }

    /// Gives a pane the focus, and makes room for it if it is hidden.
    pub(super) fn show(&mut self, pane: PaneId) {
        self.focus = pane;
        if !pane.is_aside() {
            self.focus_before_aside = pane;
        }
        if pane.is_list() {
            self.list = pane;
        }
        if self.staged_panes().is_some_and(|staged| staged.contains(&pane)) {
            return;
        }
        if pane.is_aside() {
            self.aside = Some(pane);
            return;
        }
        if pane == PaneId::Input {
            return;
        }
        self.teaching.stage = None;
        let stays = |aside: PaneId| {
            self.has_room_for_aside() && aside != PaneId::Compare
                || pane == PaneId::Stacks && aside.goes_with_stacks()
        };
        self.aside = self.aside.filter(|&aside| stays(aside));
    }

    /// The key of a pane on request also closes it.
    pub(super) fn show_or_close(&mut self, pane: PaneId) {
        if self.aside == Some(pane) && self.focus == pane {
            return self.close_aside();
        }
        if pane == PaneId::Grammar {
            self.panes.grammar.follow_source();
        }
        self.show(pane);
    }

    pub(super) fn close_aside(&mut self) {
        self.aside = None;
        if self.focus.is_aside() {
            self.focus = match &self.teaching.stage {
                Some(stage) => stage.first().copied().unwrap_or(PaneId::Input),
                None => self.focus_before_aside,
            };
        }
    }

    pub(super) fn turn_to_pane(&mut self, direction: Direction) {
        let usual = || PaneId::USUAL.into_iter().chain(self.aside).collect();
        let panes = self.staged_panes().unwrap_or_else(usual);
        let index = panes.iter().position(|&id| id == self.focus).unwrap_or(0);
        self.show(panes[direction.turn(index, panes.len())]);
    }

    pub(super) fn resize(&mut self, axis: Axis, direction: Direction) -> Result<()> {
        let cells = if axis == Axis::Vertical { 1 } else { 4 };
        let cells = if direction == Direction::Forward { cells } else { -cells };
        let moved = self.tiling.grow(self.focus, axis, cells, &mut self.moved_borders);
        moved.context("this pane has no neighbour in that direction")
    }

    /// Undoes the last thing that narrowed the view.
    pub(super) fn cancel(&mut self) {
        if self.session.analyses.stop() {
            return;
        }
        if self.aside == Some(self.focus) && !self.zoomed {
            if self.aside != Some(PaneId::Compare) {
                self.drop_selection();
            }
            self.close_aside();
        } else if self.session.selection.is_some() {
            self.drop_selection();
        } else if self.zoomed {
            self.zoomed = false;
        } else {
            self.close_aside();
        }
    }

    fn drop_selection(&mut self) {
        self.session.selection = None;
        self.session.looked_at = None;
        self.panes.drop_cursors(None);
    }
}
