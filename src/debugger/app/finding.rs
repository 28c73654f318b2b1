//! The commands that find something and bring it into view: searches, modules, lines, ambiguities.

use anyhow::{Context, Result, ensure};
use sglr_engine::Outcome;

use super::App;
use super::completion::modules;
use crate::debugger::panes::search::{Hit, Pattern};
use crate::debugger::panes::{Pane, PaneId};
use crate::debugger::session::travel::{Direction, Goal, Landmark};
use crate::terminal::places::offset_of;

pub struct Search {
    pane: PaneId,
    pub text: String,
    /// The number of the hit that was shown last, and how many there were.
    pub progress: Option<(usize, usize)>,
    pub is_hit_selected: bool,
    /// That hit, and the pane's place after it. While that is the same, the search goes on from the
    /// hit.
    shown: Option<(Hit, Option<Hit>)>,
}

impl App {
    pub(super) fn start_search(&mut self, pane: PaneId, text: &str) {
        self.search = Some(Search {
            pane,
            text: text.to_owned(),
            progress: None,
            is_hit_selected: false,
            shown: None,
        });
        self.show(pane);
        let result = self.show_next_hit(Direction::Forward);
        self.report(result);
    }

    /// After the last hit comes the first. A new search may find what is at the cursor.
    pub(super) fn show_next_hit(&mut self, direction: Direction) -> Result<()> {
        let search = self.search.as_mut().context("nothing has been searched for; / searches")?;
        let id = search.pane;
        let session = &self.session;
        let pane = self.panes.get(id);
        let hits = pane.hits(session, &Pattern::new(&search.text));
        let is_new = search.progress.take().is_none();
        let so_far = if id == PaneId::Rejected && session.parser().outcome().is_none() {
            " so far; End runs to the end"
        } else {
            ""
        };
        ensure!(!hits.is_empty(), "{} has no `{}`{so_far}", id.name(), search.text);
        let place = match search.shown {
            Some((hit, place)) if place == pane.place(session) => Some(hit),
            _ => pane.place(session),
        };
        let code_hits = hits.partition_point(|hit| !matches!(hit, Hit::Comment { .. }));
        let index = match direction {
            // A new search wraps around in the code before it turns to the comments.
            Direction::Forward if is_new && code_hits > 0 => {
                hits.partition_point(|&hit| Some(hit) < place) % code_hits
            }
            Direction::Forward => hits.partition_point(|&hit| Some(hit) <= place) % hits.len(),
            Direction::Backward => {
                direction.turn(hits.partition_point(|&hit| Some(hit) < place), hits.len())
            }
        };
        let response = pane.show_hit(session, hits[index]);
        search.progress = Some((index + 1, hits.len()));
        if !self.is_shown(id) {
            self.show(id);
        }
        self.respond(id, response);
        let place = self.panes.get(id).place(&self.session);
        if let Some(search) = &mut self.search {
            search.shown = Some((hits[index], place));
            search.is_hit_selected = true;
        }
        Ok(())
    }

    /// Shows the module with this index among those that match `filter`.
    pub(super) fn show_module(&mut self, filter: &str, index: usize) -> Result<()> {
        let modules = modules(self.session.grammar(), filter);
        let module =
            modules.get(index).with_context(|| format!("no module has `{filter}` in its name"))?;
        self.show(PaneId::Grammar);
        let response = self.panes.grammar.show_hit(&self.session, module.place);
        self.respond(PaneId::Grammar, response);
        Ok(())
    }

    pub(super) fn go_to_line(&mut self, line: usize) -> Result<()> {
        if self.focus != PaneId::Grammar {
            return self.go_to_place(line, 1);
        }
        let response = self.panes.grammar.go_to_line(&self.session, line);
        self.respond(PaneId::Grammar, response);
        Ok(())
    }

    pub(super) fn go_to_place(&mut self, line: usize, column: usize) -> Result<()> {
        self.session.go(Goal::Position(offset_of(self.session.input(), line, column)?));
        Ok(())
    }

    pub(super) fn go_to_origin(&mut self) -> Result<()> {
        let node = self
            .session
            .current_node()
            .context("select a node first: in Forest, a link in Stacks, or a word in Input")?;
        self.session.go(Goal::Built(node));
        Ok(())
    }

    /// At the end of the parse, the ambiguities are found in the final forest instead of in time.
    pub(super) fn find(&mut self, landmark: Landmark, direction: Direction) {
        let is_accepted = matches!(self.session.parser().outcome(), Some(Outcome::Accepted(_)));
        let is_ambiguity = matches!(landmark, Landmark::Ambiguity | Landmark::AnyAmbiguity);
        if landmark == Landmark::Ambiguity
            && is_accepted
            && self.panes.forest.turn_to_ambiguity(&self.session, direction)
        {
            self.session.removals_shown = None;
            return self.show(PaneId::Forest);
        }
        self.session.find(landmark, direction);
        let has_none = landmark == Landmark::Ambiguity
            && self.session.trees().is_some_and(|trees| trees.ambiguities.is_empty());
        if is_ambiguity
            && !has_none
            && self.session.has_long_input()
            && self.aside.is_none()
            && self.teaching.stage.is_none()
        {
            self.show(PaneId::Forest);
        }
    }

    pub(super) fn compare(&mut self) -> Result<()> {
        if self.aside == Some(PaneId::Compare) {
            self.close_aside();
            return Ok(());
        }
        let has_ambiguity = self.panes.compare.open(&self.session, &mut self.panes.forest);
        ensure!(has_ambiguity, "there is no ambiguity to compare; a and * look for one");
        self.show(PaneId::Compare);
        Ok(())
    }
}
