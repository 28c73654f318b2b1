//! Answers "why is this span not of this sort?"

use std::ops::Range;

use sglr_engine::{Answer, Death, DeclarationId};

use super::{Explainer, Finding, Moment};
use crate::explain::syntax_error::expectation;
use crate::terminal::english::with_article;
use crate::terminal::styled::Tone;

/// The declaration that an answer blames.
pub fn blamed(answer: &Answer) -> Option<DeclarationId> {
    match answer {
        Answer::Blocked(found) | Answer::Died { death: Death::Declaration(found), .. } => {
            Some(found.by)
        }
        Answer::Died { death: Death::Filtered(by), .. } => *by,
        _ => None,
    }
}

pub fn moment(span: &Range<usize>, answer: &Answer) -> Moment {
    match answer {
        Answer::Lives(step) | Answer::Died { step, .. } => Moment::Step(*step),
        Answer::Blocked(found) => Moment::Step(found.step),
        Answer::CannotBeFollowed => Moment::Position(span.end),
        Answer::NotReached(_) => Moment::End,
        _ => Moment::Position(span.start),
    }
}

impl Explainer<'_> {
    pub(super) fn of_answer(&self, span: &Range<usize>, sort: &str, answer: &Answer) -> Finding {
        let source = blamed(answer).map(|by| self.grammar.declaration(by).span().clone());
        let mut lines = self.paragraph("", &self.answer_sentence(span, sort, answer), Tone::Plain);
        lines.extend(self.input_excerpt(span.clone()));
        lines.extend(source.as_ref().map(|source| self.source_excerpt(source)));
        Finding {
            lines,
            moment: Some(moment(span, answer)),
            span: Some(span.clone()),
            source,
            ..Finding::default()
        }
    }

    pub(super) fn answer_sentence(
        &self,
        span: &Range<usize>,
        sort: &str,
        answer: &Answer,
    ) -> String {
        let (text, sort) = (self.text(span), with_article(&self.spelling.text(sort)));
        let character = |offset| self.spelling.character(self.input.get(offset));
        match answer {
            Answer::Lives(step) => {
                format!(
                    "{text} is {sort}: it was built at step {step}, and it lives in a tree of the input."
                )
            }
            Answer::Died { built, step, offset, death, .. } => {
                let reason = match (death, blamed(answer)) {
                    (Death::Declaration(found), _) => self.intervention_sentence(found),
                    (Death::Filtered(_), Some(by)) => {
                        format!(
                            "The preference at {} removes every reading that has it.",
                            self.spelling.place(self.grammar.declaration(by).span())
                        )
                    }
                    (Death::Filtered(_), None) => "No tree of the whole input has it.".to_owned(),
                    _ => {
                        format!(
                            "No stack with it could go on with {} at {}.",
                            character(*offset),
                            self.place(*offset)
                        )
                    }
                };
                format!(
                    "{text} was built as {sort} at step {built}, and died at step {step}. {reason}"
                )
            }
            Answer::Blocked(found) => {
                format!("{text} did not become {sort}. {}", self.intervention_sentence(found))
            }
            Answer::NeverPredicted => format!(
                "{text} could be {sort}, but that was never predicted at {}: nothing before it goes on with one.",
                self.place(span.start)
            ),
            Answer::CannotBeFollowed => format!(
                "{text} could be {sort}, and one was predicted, but nowhere in the grammar can {} follow it.",
                character(span.end)
            ),
            Answer::NotReached(offset) => {
                format!(
                    "{text} could be {sort}, but the parse fails before that, at {}.",
                    self.place(*offset)
                )
            }
            Answer::NotAPhrase(error) => {
                format!(
                    "{text} is not {sort}, wherever it stands. On its own it fails at {}: {}.",
                    self.place(error.offset),
                    expectation(error, self.spelling, 6)
                )
            }
            _ => String::new(),
        }
    }
}
