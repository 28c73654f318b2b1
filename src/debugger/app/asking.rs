//! The commands that ask about the parse, and that act on an answer.

use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result};
use sglr_engine::{BatchParser, Filter, Parsed, Phrase};

use super::App;
use crate::cli::{Opening, PictureKind};
use crate::debugger::panes::PaneId;
use crate::debugger::session::travel::Goal;
use crate::pictures::{self, Picture};

impl App {
    pub(super) fn open_at(&mut self, opening: Opening) -> Result<()> {
        let parser = self.session.parser();
        if let Opening::Place(line, column) = opening {
            let offset = parser
                .input()
                .offset(line, column)
                .with_context(|| format!("the input has no place {line}:{column}"))?;
            self.session.go(Goal::Position(offset));
            return Ok(());
        }
        let (mut goal, mut notice) = (Goal::Step(u64::MAX), None);
        match (
            opening,
            BatchParser::new(Arc::clone(parser.table().grammar())).parse(parser.input())?,
        ) {
            (Opening::Ambiguity, Parsed::Accepted(forest, root)) => {
                match forest.ambiguities(root).first() {
                    Some(&Phrase { node, .. }) => {
                        goal = Goal::Ambiguity(
                            forest.symbol(node),
                            forest.span(node).start,
                            forest.span(node).end,
                        )
                    }
                    None => notice = Some("The input is not ambiguous."),
                }
            }
            (_, Parsed::Accepted(..)) => notice = Some("The input has no error."),
            _ => {}
        }
        self.session.go(goal);
        self.session.notice = notice.map(str::to_owned);
        Ok(())
    }

    pub(super) fn ask(&mut self, about: crate::explain::findings::Topic) {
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
            self.session.analyses.ask(
                self.session.timeline.parser(),
                crate::explain::findings::Topic::Keeping(pick),
            );
            let notice = "The other readings are filtered out; u on it undoes that. \
                          w offers a declaration that makes it permanent.";
            self.session.notice = Some(notice.to_owned());
        }
        Ok(())
    }

    pub fn picture(&mut self, kind: PictureKind) -> Picture {
        match kind {
            PictureKind::Stacks => crate::debugger::panes::stacks::picture(&mut self.session),
            PictureKind::Forest => self.panes.forest.picture(&self.session),
            PictureKind::Automaton => {
                let parser = self.session.parser();
                pictures::automaton(
                    parser.table(),
                    parser.stack(self.session.subject()).state,
                    self.session.spelling,
                )
            }
        }
    }

    pub(super) fn export(&mut self, kind: PictureKind, path: &Path, overwrite: bool) -> Result<()> {
        let text = self.picture(kind).write(pictures::format_of(path)?);
        crate::project::files::create(path, &text, overwrite, ":export! overwrites it")?;
        self.session.notice = Some(format!("Written to {}.", path.display()));
        Ok(())
    }
}
