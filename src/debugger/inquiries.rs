//! What the session has asked other threads to work out about the current grammar and input.

use std::ops::Range;
use std::sync::Arc;
use std::time::Duration;

use anyhow::Result;
use sglr_engine::{Interventions, Parser, Profile};

use crate::cli::SearchArguments;
use crate::findings::{Found, Question};
use crate::job::Job;

/// Something that takes a while.
#[derive(Default)]
pub enum Pending<T> {
    #[default]
    Unasked,
    Running(Job<T>),
    Done(T),
}

impl<T: Send + 'static> Pending<T> {
    pub fn get(&self) -> Option<&T> {
        if let Self::Done(result) = self { Some(result) } else { None }
    }

    fn poll(&mut self) {
        if let Self::Running(job) = self
            && let Some(result) = job.poll()
        {
            *self = Self::Done(result);
        }
    }

    fn is_running(&self) -> bool {
        matches!(self, Self::Running(_))
    }
}

#[derive(Default)]
pub struct Inquiries {
    pub search: SearchArguments,
    pub why: Pending<Result<Found>>,
    /// The span and sort that `why` is about.
    about: Option<(Range<usize>, String)>,
    interventions: Pending<Option<Interventions>>,
    pub profile: Pending<Option<Profile>>,
}

impl Inquiries {
    pub fn forget(&mut self) {
        *self = Self { search: std::mem::take(&mut self.search), ..Self::default() };
    }

    /// A whole answer that is known is not worked out again.
    pub fn ask(&mut self, parser: &Parser, about: Option<(Range<usize>, String)>) {
        if self.about == about
            && matches!(&self.why, Pending::Running(_) | Pending::Done(Ok(Found { cut_short: None, .. })))
        {
            return;
        }
        self.about = about.clone();
        let question = Question {
            grammar: Arc::clone(parser.table().grammar()),
            input: Arc::clone(parser.input()),
            about,
            tests: self.search.tests.clone(),
        };
        self.why = Pending::Running(Job::start(self.search.time(), move |budget| question.ask(budget)));
    }

    /// Ends the search, which then reports what it has. Tells whether one was running.
    pub fn stop(&self) -> bool {
        let Pending::Running(job) = &self.why else { return false };
        job.budget.stop();
        true
    }

    pub fn want_interventions(&mut self, parser: &Parser) {
        if let Pending::Unasked = self.interventions {
            let (table, input) = (Arc::clone(parser.table()), Arc::clone(parser.input()));
            self.interventions =
                Pending::Running(Job::start(Duration::MAX, |budget| Interventions::of(table, input, budget)));
        }
    }

    pub fn want_profile(&mut self, parser: &Parser) {
        if let Pending::Unasked = self.profile {
            let (table, input) = (Arc::clone(parser.table()), Arc::clone(parser.input()));
            self.profile = Pending::Running(Job::start(Duration::MAX, |budget| Profile::of(table, input, budget)));
        }
    }

    pub fn interventions(&self) -> Option<&Interventions> {
        self.interventions.get()?.as_ref()
    }

    /// Takes in what has come.
    pub fn poll(&mut self) {
        self.why.poll();
        self.interventions.poll();
        self.profile.poll();
    }

    pub fn is_running(&self) -> bool {
        self.why.is_running() || self.interventions.is_running() || self.profile.is_running()
    }
}
