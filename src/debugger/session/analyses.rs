//! What the session has asked other threads to work out about the current grammar and input.

use std::sync::Arc;
use std::time::Duration;

use anyhow::Result;
use sglr_engine::{
    Budget, Diagnostic, Earley, Input, Interventions, LocalAmbiguity, Parser, Profile, Table,
    TokenReading, TopDown,
};

use super::grammar_search::GrammarSearch;
use super::survey::Survey;
use super::word::Word;
use crate::explain::background::Background;
use crate::explain::question::{Found, Question, SearchOptions, Topic};

/// What can be worked out on request.
#[derive(Clone, Copy)]
pub enum Analysis {
    Survey,
    Ambiguities,
    GrammarSearch,
    Interventions,
    Profile,
    Tokens,
    Earley,
    TopDown,
    Why,
}

/// Something that takes a while.
#[derive(Default)]
pub enum Pending<T> {
    #[default]
    Unasked,
    Running(Background<T>),
    Done(T),
    /// It has panicked; this is the message for the user.
    Crashed(String),
}

impl<T: Send + 'static> Pending<T> {
    fn want(&mut self, parser: &Parser, work: fn(Arc<Table>, Arc<Input>, &Budget) -> T) {
        if let Self::Unasked = self {
            let table = Arc::clone(parser.table());
            let input = Arc::clone(parser.input());
            *self = Self::Running(Background::start(Duration::MAX, move |budget| {
                work(table, input, budget)
            }));
        }
    }

    pub fn get(&self) -> Option<&T> {
        if let Self::Done(result) = self { Some(result) } else { None }
    }

    /// Returns the message of a crash that has just come.
    pub(super) fn poll(&mut self) -> Option<String> {
        let Self::Running(task) = self else { return None };
        *self = task.poll()?.map_or_else(Self::Crashed, Self::Done);
        self.crash().map(str::to_owned)
    }

    /// Hands over the result, if it has come.
    pub fn take(&mut self) -> Option<T> {
        self.get()?;
        if let Self::Done(result) = std::mem::take(self) { Some(result) } else { None }
    }

    /// Tells whether it was running.
    pub fn stop(&self) -> bool {
        let Self::Running(task) = self else { return false };
        task.budget.stop();
        true
    }

    pub fn crash(&self) -> Option<&str> {
        if let Self::Crashed(message) = self { Some(message) } else { None }
    }

    pub fn is_running(&self) -> bool {
        matches!(self, Self::Running(_))
    }
}

#[derive(Default)]
pub struct Analyses {
    pub search: SearchOptions,
    pub why: Pending<Result<Found>>,
    about: Topic,
    pub word: Pending<Word>,
    pub shrunk: Pending<Result<Option<String>, Diagnostic>>,
    pub survey: Pending<Survey>,
    pub grammar_search: GrammarSearch,
    pub ambiguities: Pending<Option<Vec<LocalAmbiguity>>>,
    interventions: Pending<Option<Interventions>>,
    pub tokens: Pending<Option<Vec<TokenReading>>>,
    pub profile: Pending<Option<Profile>>,
    pub earley: Pending<Option<Earley>>,
    pub top_down: Pending<Option<TopDown>>,
}

impl Analyses {
    pub fn forget(&mut self) {
        *self = Self { search: std::mem::take(&mut self.search), ..Self::default() };
    }

    pub fn ask_again(&mut self, parser: &Parser) {
        self.why = Pending::Unasked;
        self.ask(parser, self.about.clone());
    }

    /// A complete answer that is known is not worked out again.
    pub fn ask(&mut self, parser: &Parser, about: Topic) {
        let about = if about == Topic::Parse && matches!(self.about, Topic::Keeping(_)) {
            self.about.clone()
        } else {
            about
        };
        if self.about == about
            && matches!(
                &self.why,
                Pending::Running(_) | Pending::Done(Ok(Found { cut_short: None, .. }))
            )
        {
            return;
        }
        self.about = about.clone();
        let question = Question {
            grammar: Arc::clone(parser.table().grammar()),
            input: Arc::clone(parser.input()),
            about,
            search: self.search.clone(),
        };
        self.why = Pending::Running(Background::start(self.search.time, move |budget| {
            question.ask(budget)
        }));
    }

    /// Ends the search, which then reports what it has. Tells whether one was running.
    pub fn stop(&self) -> bool {
        self.shrunk.stop() || self.why.stop() || self.grammar_search.outcome.stop()
    }

    /// Starts an analysis, unless that has been done.
    pub fn prepare(&mut self, analysis: Analysis, parser: &Parser) {
        match analysis {
            Analysis::Survey => self.survey.want(parser, Survey::of),
            Analysis::Ambiguities => self.ambiguities.want(parser, LocalAmbiguity::all),
            Analysis::Interventions => self.interventions.want(parser, Interventions::of),
            Analysis::GrammarSearch => self.grammar_search.start(parser),
            Analysis::Profile => self.profile.want(parser, Profile::of),
            Analysis::Tokens => self.tokens.want(parser, TokenReading::all),
            Analysis::Earley => self.earley.want(parser, |table, input, budget| {
                Earley::run(Arc::clone(table.grammar()), input, budget)
            }),
            Analysis::TopDown => self.top_down.want(parser, |table, input, budget| {
                TopDown::run(Arc::clone(table.grammar()), input, budget)
            }),
            Analysis::Why if matches!(self.why, Pending::Unasked) => self.ask(parser, Topic::Parse),
            Analysis::Why => {}
        }
    }

    pub fn interventions(&self) -> Option<&Interventions> {
        self.interventions.get()?.as_ref()
    }

    pub fn earley(&self) -> Option<&Earley> {
        self.earley.get()?.as_ref()
    }

    pub fn top_down(&self) -> Option<&TopDown> {
        self.top_down.get()?.as_ref()
    }

    /// Takes in the results that have come. Returns the message of a search that has just crashed.
    pub fn poll(&mut self) -> Option<String> {
        let crashes = [
            self.why.poll(),
            self.word.poll(),
            self.shrunk.poll(),
            self.survey.poll(),
            self.ambiguities.poll(),
            self.interventions.poll(),
            self.profile.poll(),
            self.grammar_search.poll(),
            self.tokens.poll(),
            self.earley.poll(),
            self.top_down.poll(),
        ];

        crashes.into_iter().flatten().next()
    }

    pub fn is_running(&self) -> bool {
        self.why.is_running()
            || self.word.is_running()
            || self.shrunk.is_running()
            || self.survey.is_running()
            || self.ambiguities.is_running()
            || self.interventions.is_running()
            || self.profile.is_running()
            || self.grammar_search.outcome.is_running()
            || self.tokens.is_running()
            || self.earley.is_running()
            || self.top_down.is_running()
    }
}
