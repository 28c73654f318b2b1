//! Opens a session on a grammar and an input, at the place that the user asks for.

use std::path::Path;
use std::str::FromStr;
use std::time::Duration;

use anyhow::Result;
use sglr_engine::Notation;

use super::moving::DeferredMove;
use super::travel::Goal;
use super::{LEFT_OUT_PARAMETERS, Session};
use crate::explain::question::SearchOptions;
use crate::project::input::Subject;
use crate::project::spt::{Expectation, Suite, TestPlace};
use crate::terminal::places::{line_and_column, offset_of};
use crate::terminal::spelling::Spelling;

/// Keys are ignored during a move, so the screen opens only after it, unless it takes longer.
const PATIENCE: Duration = Duration::from_millis(500);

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

/// What the top line calls the input.
pub struct InputName {
    /// Without its folder; for a test, with its line.
    pub file: String,
    /// The name of the test, and what it expects.
    pub test: Option<(String, &'static str)>,
}

impl InputName {
    fn of(path: &Path) -> Self {
        let file = match path.file_name() {
            Some(name) if name != "-" => name.to_string_lossy().into_owned(),
            _ => "standard input".to_owned(),
        };
        Self { file, test: TestPlace::parse(path).and_then(|place| test_at(&place)) }
    }
}

fn test_at(place: &TestPlace) -> Option<(String, &'static str)> {
    let suite = Suite::open(&place.file).ok()?;
    let test = &suite.tests[suite.test_at(place.line).ok()?];
    let expectation = match test.expectations.first()? {
        Expectation::Succeeds => "should parse",
        Expectation::Ambiguous => "should be ambiguous",
        Expectation::Fails => "should fail",
        Expectation::SameTreeAs(_) | Expectation::Matches(_) => "should give its tree",
    };
    Some((test.name.clone(), expectation))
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
        session.input_name = options.subject.input.path.as_deref().map(InputName::of);
        if let Some(opening) = options.at {
            session.open_at(opening)?;
        }
        Ok(session)
    }

    /// A long input opens at its error, or else at its first token.
    pub fn open_where_it_matters(&mut self) {
        if self.has_long_input() {
            self.deferred_move = Some(DeferredMove::Opening);
            self.wait_for_survey(PATIENCE);
            self.travel_for(PATIENCE);
        }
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
