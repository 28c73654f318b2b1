//! The commands that ask about the parse, and that act on an answer.

use std::path::Path;

use anyhow::{Context, Result};
use sglr_engine::Filter;

use super::App;
use crate::debugger::panes::{self, PaneId};
use crate::debugger::session::travel::Goal;
use crate::explain::question::Topic;
use crate::pictures::{PictureFormat, PictureKind};

impl App {
    pub(super) fn ask(&mut self, about: Topic) {
        self.session.analyses.ask(self.session.timeline.parser(), about);
        self.show(PaneId::Why);
    }

    pub(super) fn apply(&mut self, number: usize) -> Result<()> {
        let found = self.session.analyses.why.get().and_then(|found| found.as_ref().ok());
        let fix = found.and_then(|found| found.fixes().get(number.checked_sub(1)?));
        let place = self.reloader.apply(
            &fix.with_context(|| format!("there is no fix {number}; w looks for fixes"))?.edits,
        )?;
        self.reload_grammar()?;
        self.session.notice = Some(format!("Fix {number} is {place}."));
        Ok(())
    }

    /// Adds a filter or takes it away, and shows the result.
    pub(super) fn toggle_filter(&mut self, filter: Filter) -> Result<()> {
        let mut filters = self.session.grammar().filters().to_vec();
        match filters.iter().position(|known| *known == filter) {
            Some(index) => drop(filters.remove(index)),
            None => filters.push(filter),
        }
        let grammar = self.session.grammar().with_filters(&filters)?;
        self.reloader.follow(&grammar);
        self.replace_grammar(grammar)?;
        self.session.go(Goal::Step(u64::MAX));
        let names: Vec<_> = filters.iter().map(Filter::name).collect();
        self.session.notice = Some(format!(
            "Further filters: {}. S steps back through them.",
            if names.is_empty() { "none".to_owned() } else { names.join(", ") }
        ));
        Ok(())
    }

    pub(super) fn pick(&mut self) -> Result<()> {
        let is_shown = self.areas.iter().any(|&(pane, _)| pane == PaneId::Forest);
        let pick = is_shown
            .then(|| self.panes.forest.pick(&self.session))
            .flatten()
            .context("select a numbered reading in the Forest pane first")?;
        self.toggle_filter(Filter::Pick(pick.clone()))?;
        if self.session.grammar().filters().contains(&Filter::Pick(pick.clone())) {
            self.session.analyses.ask(self.session.timeline.parser(), Topic::Keeping(pick));
            let notice = "The other readings are filtered out; u on it undoes that. \
                          w offers a declaration that makes it permanent.";
            self.session.notice = Some(notice.to_owned());
        }
        Ok(())
    }

    pub(super) fn export(&mut self, kind: PictureKind, path: &Path, overwrite: bool) -> Result<()> {
        let format = PictureFormat::of_path(path)?;
        let text = panes::picture(kind, &mut self.session, &self.panes.forest).write(format);
        crate::project::files::create(path, &text, overwrite, ":export! overwrites it")?;
        self.session.notice = Some(format!("Written to {}.", path.display()));
        Ok(())
    }
}
