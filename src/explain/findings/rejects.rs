//! Says that an input depends on the way in which rejects are read.

use serde_json::{Value, json};
use sglr_engine::{RejectDifference, Rejects, TreeCount};

use super::{Explainer, Finding};
use crate::terminal::english::tree_count;
use crate::terminal::json::{located, merged};
use crate::terminal::styled::Tone;

impl Explainer<'_> {
    pub(super) fn of_reject_difference(&self, difference: &RejectDifference) -> Finding {
        let source = self.grammar.production(difference.reject).span();
        let mut lines = self.paragraph("Note: ", &self.reject_sentence(difference), Tone::Plain);
        lines.push(self.source_excerpt(source));
        let span = Some(difference.span.clone());
        Finding { lines, source: Some(source.clone()), span, ..Finding::default() }
    }

    pub(super) fn reject_difference_json(&self, difference: &RejectDifference) -> Value {
        let count =
            |count: &Option<TreeCount>| count.as_ref().map_or("0".into(), |n| n.to_string());
        let own = json!({
            "exact": count(&difference.exact),
            "per_state": count(&difference.per_state),
            "span": {"start": difference.span.start, "end": difference.span.end},
            "message": self.reject_sentence(difference),
        });
        merged(own, located(Some(self.grammar.production(difference.reject).span())))
    }

    fn reject_sentence(&self, difference: &RejectDifference) -> String {
        let trees = |count: &Option<TreeCount>| count.as_ref().map_or("no tree".into(), tree_count);
        let phrase =
            format!("{} at {}", self.text(&difference.span), self.place(difference.span.start));
        match self.grammar.rejects() {
            Rejects::PerState => format!(
                "{phrase} escapes this reject, because priorities send it to another state. With exact rejects the input has {}.",
                trees(&difference.exact)
            ),
            _ => format!(
                "in the C sglr and JSGLR, {phrase} would escape this reject, because priorities send it to another state. {} the input has {}.",
                if self.spelling.in_debugger { "There" } else { "With --rejects per-state" },
                trees(&difference.per_state)
            ),
        }
    }
}
