//! Tells whether an ambiguity stays, and if not, what becomes of it.

use sglr_engine::{AmbiguityFate, Effect, Event, NodeId, Reduction};

use super::Session;
use super::survey::{NodeName, Survey};
use super::travel::Direction;
use crate::terminal::spelling::line_column;

/// What two lines of a small screen hold.
const MOST_CHARACTERS: usize = 140;

impl Session {
    /// The node to which the last step gave a second reading.
    pub fn new_ambiguity(&self) -> Option<NodeId> {
        match self.parser().event()? {
            Event::Reduce(Reduction { node, effect: Effect::Ambiguity, .. }) => Some(node),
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
        self.survey().is_some() && !self.survives(NodeName::of(self.parser().forest(), node))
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
        self.survey()?;
        if let Some(trees) = self.trees()
            && let Some(index) = trees.ambiguity_index(name)
        {
            return Some(format!(
                "It stays, as ambiguity {} of {}.",
                index + 1,
                trees.ambiguities.len()
            ));
        }
        let mut all = self.analyses.ambiguities.get().into_iter().flatten().flatten();
        let found = all.find(|one| one.symbol == name.symbol && one.span == name.span());
        Some(match found {
            Some(ambiguity) => format!("It does not stay: {}.", self.end_of(&ambiguity.fate)),
            None => "It does not stay.".to_owned(),
        })
    }

    fn end_of(&self, fate: &AmbiguityFate) -> String {
        let (grammar, spelling) = (self.grammar(), self.spelling);
        match *fate {
            AmbiguityFate::Rejected(by) => {
                format!("{} rejects it", spelling.place(grammar.production(by).span()))
            }
            AmbiguityFate::Stuck(at) => format!(
                "its last stack dies {} at {}",
                spelling.lookahead(&self.input().chars()[at..]),
                line_column(self.input(), at)
            ),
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
            "There is no ambiguity {} this step.{reason} * and # also visit those that die or are filtered.",
            direction.preposition()
        )
    }
}
