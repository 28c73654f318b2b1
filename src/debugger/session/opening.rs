//! Opens a session on a grammar and an input, at the place that the user asks for.

use std::str::FromStr;

use anyhow::Result;
use sglr_engine::Notation;

use super::travel::Goal;
use super::{LEFT_OUT_PARAMETERS, Session};
use crate::explain::question::SearchOptions;
use crate::project::input::Subject;
use crate::terminal::places::{line_and_column, offset_of};
use crate::terminal::spelling::Spelling;

#[derive(Clone, Default)]
pub struct SessionOptions {
    pub subject: Subject,
    pub at: Option<Opening>,
    pub search: SearchOptions,
    pub all_steps: bool,
    pub notation: Notation,
}

#[derive(Clone, Copy)]
pub enum Opening {
    Error,
    Ambiguity,
    Place(usize, usize),
}

impl FromStr for Opening {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text {
            "error" => Ok(Self::Error),
            "ambiguity" => Ok(Self::Ambiguity),
            _ => line_and_column(text)
                .map(|(line, column)| Self::Place(line, column))
                .ok_or("write error, ambiguity or LINE:COL"),
        }
    }
}

impl Session {
    pub fn open(options: &SessionOptions) -> Result<Self> {
        let (table, input) = options.subject.load()?;
        let mut session =
            Self::new(table, input.text, Spelling::new(options.notation), options.all_steps);
        let warning = session.grammar().warnings().first();
        session.notice = warning.map(|warning| format!("Warning: {warning}.")).or(input.remark);
        if session.grammar().first_condition_on_parameter().is_some() {
            session.notice = Some(LEFT_OUT_PARAMETERS.to_owned());
        }
        session.analyses.search = options.search.clone();
        if let Some(opening) = options.at {
            session.open_at(opening)?;
        }
        Ok(session)
    }

    pub fn open_at(&mut self, opening: Opening) -> Result<()> {
        if let Opening::Place(line, column) = opening {
            self.go(Goal::Position(offset_of(self.input(), line, column)?));
            return Ok(());
        }
        self.finish_survey();
        let first_ambiguity = self.trees().map(|trees| trees.ambiguities.first().copied());
        let (goal, notice) = match (opening, first_ambiguity) {
            (Opening::Ambiguity, Some(Some(first))) => (Goal::Ambiguity(first), None),
            (Opening::Ambiguity, Some(None)) => (Goal::END, Some("The input is not ambiguous.")),
            (_, Some(_)) => (Goal::END, Some("The input has no error.")),
            (_, None) => (Goal::END, None),
        };
        self.go(goal);
        self.notice = notice.map(str::to_owned);
        Ok(())
    }
}
