//! Opens a session on a grammar and an input, at the place that the user asks for.

use std::str::FromStr;
use std::sync::Arc;

use anyhow::{Context, Result};
use sglr_engine::{BatchParser, Notation, Parsed, Phrase};

use super::Session;
use super::travel::Goal;
use crate::explain::question::SearchOptions;
use crate::project::input::Subject;
use crate::terminal::places::line_and_column;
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
        session.analyses.search = options.search.clone();
        if let Some(opening) = options.at {
            session.open_at(opening)?;
        }
        Ok(session)
    }

    fn open_at(&mut self, opening: Opening) -> Result<()> {
        let parser = self.parser();
        if let Opening::Place(line, column) = opening {
            let offset = parser
                .input()
                .offset(line, column)
                .with_context(|| format!("the input has no place {line}:{column}"))?;
            self.go(Goal::Position(offset));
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
        self.go(goal);
        self.notice = notice.map(str::to_owned);
        Ok(())
    }
}
