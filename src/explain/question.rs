//! Asks the engine why. The command line and the debugger both go through [`Question::ask`].

use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use anyhow::Result;
use sglr_engine::{Answer, Budget, Filter, Fix, Grammar, Input, Inquiry, Pick, Report};

use crate::project::grammar_tests::TestFile;

/// How to look for causes and fixes.
#[derive(Clone)]
pub struct SearchOptions {
    /// A test file that no fix may break.
    pub tests: Option<PathBuf>,
    pub time: Duration,
}

impl Default for SearchOptions {
    fn default() -> Self {
        Self { tests: None, time: Duration::from_secs(20) }
    }
}

#[derive(Clone, Default, PartialEq, Eq)]
pub enum Topic {
    #[default]
    Parse,
    /// Why is this span not of this sort?
    Phrase(Range<usize>, String),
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
    /// If the search stopped early: the trials that it did, and that it had planned.
    pub cut_short: Option<(usize, usize)>,
}

impl Found {
    pub fn fixes(&self) -> &[Fix] {
        if let Reply::Report(report) = &self.reply { &report.fixes } else { &[] }
    }
}

impl Question {
    pub fn ask(&self, budget: &Budget) -> Result<Found> {
        let guard = self
            .search
            .tests
            .as_ref()
            .map(|path| TestFile::open(path)?.guard(&self.grammar))
            .transpose()?;
        // A pick is no part of the grammar, so it must not hide an ambiguity.
        let named: Vec<_> = self
            .grammar
            .filters()
            .iter()
            .filter(|filter| Filter::NAMED.contains(filter))
            .cloned()
            .collect();
        let grammar = if named == self.grammar.filters() {
            Arc::clone(&self.grammar)
        } else {
            Arc::new(self.grammar.with_filters(&named)?)
        };
        let mut inquiry = Inquiry::new(grammar, Arc::clone(&self.input), budget);
        if let Some(guard) = &guard {
            inquiry = inquiry.guarded_by(guard);
        }
        let reply = match self.about.clone() {
            Topic::Phrase(span, sort) => self
                .ask_about(&inquiry, span, &sort)?
                .map(|(span, answer)| Reply::Answer(span, sort, answer)),
            Topic::Keeping(pick) => inquiry.keeping(pick).why()?.map(Reply::Report),
            Topic::Parse => inquiry.why()?.map(Reply::Report),
        };
        Ok(Found {
            reply: reply.unwrap_or(Reply::Nothing),
            cut_short: budget.has_cut_short().then(|| budget.progress()),
        })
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
