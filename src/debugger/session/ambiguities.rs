//! Tells whether an ambiguity stays, and if not, what becomes of it.

use sglr_engine::{AmbiguityFate, Effect, Event, NodeId, Reason, Reduction, Span};

use super::Session;
use super::survey::{NodeName, Survey};
use super::travel::Direction;
use crate::terminal::spelling::line_column;

/// What two lines of a small screen hold.
const MOST_CHARACTERS: usize = 140;

impl Session {
    /// The node to which the last step gave a second reading, or a further one if its ambiguity stays.
    pub fn new_ambiguity(&self) -> Option<NodeId> {
        match self.parser().event()? {
            Event::Reduce(Reduction { node, effect: Effect::Ambiguity, .. }) => Some(node),
            Event::Reduce(Reduction { node, effect: Effect::Alternative, .. }) => {
                self.survives(NodeName::of(self.parser().forest(), node)).then_some(node)
            }
            _ => None,
        }
    }

    /// Whether it is known to be an ambiguity of the whole input.
    pub fn survives(&self, name: NodeName) -> bool {
        self.trees().is_some_and(|trees| trees.ambiguity_index(name).is_some())
    }

    /// Whether the last step made an ambiguity that is known not to stay.
    pub(super) fn is_at_passing_ambiguity(&self) -> bool {
        let Some(node) = self.new_ambiguity() else { return false };
        self.is_outcome_known() && !self.survives(NodeName::of(self.parser().forest(), node))
    }

    /// Adds the fate of the ambiguity to the sentence of the step that made it.
    pub(super) fn with_fate(&self, sentence: String, node: NodeId) -> String {
        let name = NodeName::of(self.parser().forest(), node);
        let Some(fate) = self.fate_sentence(name) else { return sentence };
        if sentence.len() + fate.len() < MOST_CHARACTERS {
            return format!("{sentence} {fate}");
        }
        let text = self.spelling.excerpt(self.input(), name.span(), 24);
        let symbol = self.spelling.symbol(self.grammar(), name.symbol);
        format!("{text}: this {symbol} is ambiguous. {fate}")
    }

    /// `None` until the whole parse is known.
    pub fn fate_sentence(&self, name: NodeName) -> Option<String> {
        if !self.is_outcome_known() {
            return None;
        }
        if let Some(trees) = self.trees()
            && let Some(index) = trees.ambiguity_index(name)
        {
            return Some(format!(
                "It stays, as ambiguity {} of {}.",
                index + 1,
                trees.ambiguities.len()
            ));
        }
        Some(match self.known_fate(name) {
            Some(fate) => format!("It does not stay: {}.", self.end_of(fate)),
            None => "It does not stay.".to_owned(),
        })
    }

    fn known_fate(&self, name: NodeName) -> Option<&AmbiguityFate> {
        let all = self.analyses.ambiguities.get()?.as_ref()?;
        let first = all.partition_point(|one| one.span.end < name.end);
        let mut ending_here = all[first..].iter().take_while(|one| one.span.end == name.end);
        Some(&ending_here.find(|one| one.symbol == name.symbol && one.span == name.span())?.fate)
    }

    /// The line of the grammar that ends the ambiguity which the last step made.
    pub(super) fn source_of_fate(&self) -> Option<&Span> {
        let name = NodeName::of(self.parser().forest(), self.new_ambiguity()?);
        match *self.known_fate(name)? {
            AmbiguityFate::Rejected(by) => Some(self.grammar().production(by).span()),
            AmbiguityFate::Filtered(_, Reason::Declaration(by)) => {
                Some(self.grammar().declaration(by).span())
            }
            _ => None,
        }
    }

    fn end_of(&self, fate: &AmbiguityFate) -> String {
        let grammar = self.grammar();
        let spelling = self.spelling;
        match *fate {
            AmbiguityFate::Rejected(by) => {
                format!("{} rejects it", spelling.place(grammar.production(by).span()))
            }
            AmbiguityFate::Stuck(at) => format!(
                "its last stack dies {} at {}",
                spelling.lookahead(&self.input().chars()[at..]),
                line_column(self.input(), at)
            ),
            AmbiguityFate::Filtered(_, Reason::Declaration(by)) => {
                let declaration = grammar.declaration(by);
                format!(
                    "the {} at {} removes a reading",
                    declaration.kind().name(),
                    spelling.place(declaration.span())
                )
            }
            AmbiguityFate::Filtered(filter, ref reason) => {
                format!("{filter} removes a reading, as {}", self.reason(reason))
            }
            AmbiguityFate::InsideToken => "inside a token or layout it does not count".to_owned(),
            AmbiguityFate::Banned => {
                "priorities allow only one reading where it is used".to_owned()
            }
            AmbiguityFate::Unused => "the filters leave no tree that has it".to_owned(),
            _ => "it is no ambiguity of the whole input".to_owned(),
        }
    }

    /// Why a search for an ambiguity that stays has found none.
    pub(super) fn no_ambiguity(&self, direction: Direction) -> String {
        let reason = match self.survey() {
            Some(Survey::Accepted(trees)) if trees.count.is_one() => " The input has one tree.",
            Some(Survey::Failed(_)) => " The parse fails, so none stays.",
            _ => "",
        };
        format!(
            "There is no ambiguity {} this step.{reason} \
             * and # also visit those that die or are filtered.",
            direction.preposition()
        )
    }
}
