//! Asks the engine why. The command line and the debugger both go through [`Question::ask`].

use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use anyhow::Result;
use sglr_engine::{
    Answer, Budget, Cause, Example, Filter, Fix, Grammar, Input, Inquiry, Pick, RejectDifference,
    Report, Trust,
};

use crate::project::grammar::GrammarOptions;
use crate::project::grammar_tests::TestFile;
use crate::project::input::examples_at;

/// How to look for causes and fixes.
#[derive(Clone)]
pub struct SearchOptions {
    /// A test file that no fix may break.
    pub tests: Option<PathBuf>,
    /// Files and folders of inputs that are meant to have one tree.
    pub examples: Vec<PathBuf>,
    /// The grammar as it was named. If it is a project, its tests and examples are evidence too.
    pub grammar: Option<GrammarOptions>,
    pub time: Duration,
    pub detail: Detail,
    /// The author has said that the input is right.
    pub is_valid: bool,
}

impl Default for SearchOptions {
    fn default() -> Self {
        Self {
            tests: None,
            examples: Vec::new(),
            grammar: None,
            time: Duration::from_secs(20),
            detail: Detail::Trusted,
            is_valid: false,
        }
    }
}

/// How much of an answer is shown.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Detail {
    /// The likeliest cause and its best rival, in about a screen.
    Brief,
    /// Every cause, and the fixes that are not doubtful.
    Trusted,
    All,
}

#[derive(Clone, Default, PartialEq, Eq)]
pub enum Topic {
    #[default]
    Parse,
    /// Why is this span not of this sort?
    Phrase(Range<usize>, String),
    /// What would make this span a phrase of this sort?
    Making(Range<usize>, String),
    /// What would make this reading the only one?
    Keeping(Pick),
}

pub struct Question {
    pub grammar: Arc<Grammar>,
    pub input: Arc<Input>,
    pub about: Topic,
    pub search: SearchOptions,
}

pub enum Reply {
    Report(Report),
    Answer(Range<usize>, String, Answer),
    Nothing,
}

pub struct Found {
    pub reply: Reply,
    /// Beside a report on how to make a phrase: why the span is none as the grammar stands.
    pub answer: Option<(Range<usize>, String, Answer)>,
    pub detail: Detail,
    /// The names of the first examples, which are those from files.
    pub examples: Vec<String>,
    /// How many fixes have been left out as doubtful.
    pub doubtful_fixes: usize,
    /// The number of its first fix. The numbers run on through several answers.
    pub first_fix: usize,
    /// If the search stopped early: the trials that it did, and that it had planned.
    pub cut_short: Option<(usize, usize)>,
    /// If exact and per-state rejects give the input different numbers of trees.
    pub rejects_differ: Option<RejectDifference>,
}

impl Found {
    pub fn new(mut reply: Reply, detail: Detail, budget: &Budget) -> Self {
        let mut doubtful_fixes = 0;
        if let Reply::Report(report) = &mut reply
            && detail != Detail::All
        {
            let all = report.fixes.len();
            report.fixes.retain(|fix| fix.trust < Trust::Doubtful);
            doubtful_fixes = all - report.fixes.len();
        }
        let cut_short = budget.has_cut_short().then(|| budget.progress());
        Self {
            reply,
            answer: None,
            examples: Vec::new(),
            detail,
            doubtful_fixes,
            first_fix: 1,
            cut_short,
            rejects_differ: None,
        }
    }

    /// Adds to a report whether the other kind of rejects would change the verdict.
    pub fn comparing_rejects(mut self, grammar: &Grammar, input: &Arc<Input>) -> Self {
        let Reply::Report(report) = &self.reply else { return self };
        let is_declaration = |cause: &Cause| matches!(cause, Cause::Declarations { .. });
        // A failure that no declaration has a part in is one under both kinds.
        let may_differ = report.verdict.is_ok() || report.causes.iter().any(is_declaration);
        // The parses that this takes are not bounded, so they are left out where one was too slow.
        if may_differ && self.cut_short.is_none() {
            self.rejects_differ = grammar.reject_difference(input).ok().flatten();
        }
        self
    }

    pub fn fixes(&self) -> &[Fix] {
        if let Reply::Report(report) = &self.reply { &report.fixes } else { &[] }
    }
}

impl Question {
    pub fn ask(&self, budget: &Budget) -> Result<Found> {
        let mut answer = None;
        let (reply, examples) = self.inquire_naming_examples(budget, |inquiry| {
            Ok(match self.about.clone() {
                Topic::Phrase(span, sort) => {
                    let answer = self.ask_about(&inquiry, span, &sort)?;
                    answer.map(|(span, answer)| Reply::Answer(span, sort, answer))
                }
                Topic::Making(span, sort) => {
                    let why_not = self.ask_about(&inquiry, span.clone(), &sort)?;
                    answer = why_not.map(|(span, answer)| (span, sort.clone(), answer));
                    inquiry.with_phrase(span, &sort).why()?.map(Reply::Report)
                }
                Topic::Keeping(pick) => inquiry.keeping(pick).why()?.map(Reply::Report),
                Topic::Parse => inquiry.why()?.map(Reply::Report),
            })
        })?;
        let found = Found::new(reply.unwrap_or(Reply::Nothing), self.search.detail, budget);
        Ok(Found { answer, examples, ..found }.comparing_rejects(&self.grammar, &self.input))
    }

    /// Gathers the evidence, and lets `ask` use it.
    pub fn inquire<T>(&self, budget: &Budget, ask: impl FnOnce(Inquiry) -> Result<T>) -> Result<T> {
        Ok(self.inquire_naming_examples(budget, ask)?.0)
    }

    fn inquire_naming_examples<T>(
        &self,
        budget: &Budget,
        ask: impl FnOnce(Inquiry) -> Result<T>,
    ) -> Result<(T, Vec<String>)> {
        let (mut examples, mut names) = (Vec::new(), Vec::new());
        for path in &self.search.examples {
            for file in examples_at(path, &[])? {
                examples.push(Example::new(file.text));
                names.push(file.name);
            }
        }
        let tests = self.search.tests.as_deref().map(TestFile::open).transpose()?;
        examples.extend(tests.iter().flat_map(TestFile::examples));
        if let Some(grammar) = &self.search.grammar
            && grammar.module.is_none()
            && let Some(project) = grammar.project()?
        {
            examples.extend(project.evidence());
        }
        let guard = tests.map(|tests| tests.guard(&self.grammar)).transpose()?;
        let mut inquiry =
            Inquiry::new(self.grammar_without_picks()?, Arc::clone(&self.input), budget);
        if let Some(guard) = &guard {
            inquiry = inquiry.guarded_by(guard);
        }
        if self.search.detail == Detail::All {
            inquiry = inquiry.with_all_fixes();
        }
        if self.search.is_valid {
            inquiry = inquiry.valid();
        }
        Ok((ask(inquiry.with_examples(&examples))?, names))
    }

    /// A pick is no part of the grammar, so it must not hide an ambiguity.
    fn grammar_without_picks(&self) -> Result<Arc<Grammar>> {
        let filters = self.grammar.filters();
        let named: Vec<_> =
            filters.iter().filter(|filter| Filter::NAMED.contains(filter)).cloned().collect();
        if named == filters {
            return Ok(Arc::clone(&self.grammar));
        }
        Ok(Arc::new(self.grammar.with_filters(&named)?))
    }

    /// Layout around a phrase is no part of it, and is easily selected too. But one whose last child is empty
    /// takes the layout before that. So the span is moved if the answer would be about white space.
    fn ask_about(
        &self,
        inquiry: &Inquiry,
        span: Range<usize>,
        sort: &str,
    ) -> Result<Option<(Range<usize>, Answer)>> {
        let is_space = |at: &usize| self.input.get(*at).is_some_and(char::is_whitespace);
        let start = span.clone().find(|at| !is_space(at)).unwrap_or(span.start);
        let end = span.clone().rfind(|at| !is_space(at)).map_or(span.end, |last| last + 1);
        let mut spans = vec![span, start..end, start..end + (end..).take_while(is_space).count()];
        spans.dedup();
        let mut last = None;
        for span in spans {
            let is_spaced = span.start < start || is_space(&span.end) || span.end > end;
            match inquiry.why_not(span.clone(), sort)? {
                Some(answer @ Answer::CannotBeFollowed) if is_spaced => last = Some((span, answer)),
                Some(answer @ Answer::NeverPredicted) if span.start < start => {
                    last = Some((span, answer))
                }
                answer => return Ok(answer.map(|answer| (span, answer))),
            }
        }
        Ok(last)
    }
}
