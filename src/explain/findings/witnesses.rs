//! Shows the sentences that a search for ambiguities has found. The explainer's input is that sentence.

use serde_json::{Value, json};
use sglr_engine::Witness;
use unicode_width::UnicodeWidthStr;

use super::{Explainer, Finding};
use crate::explain::ambiguity_search::{Group, text_of};
use crate::explain::question::Detail;
use crate::terminal::english::listed;
use crate::terminal::json::{located, merged};
use crate::terminal::styled::{Line, Tone};
use crate::terminal::width::fit;

const MOST_SETTLED: usize = 2;
const LONGEST_QUOTE: usize = 40;

impl Explainer<'_> {
    /// The sentence, its kind and its place in the grammar, on one line.
    pub fn witness_line(&self, label: &str, witness: &Witness) -> Line {
        let production = self.grammar.production(witness.ambiguity.productions[0]);
        let kind = witness.ambiguity.kind.name();
        let cause = format!("  {kind}, {}", self.spelling.place(production.span()));
        let room = self.width.saturating_sub(label.width() + cause.width()).max(self.width / 3);
        Line::new(label, Tone::Label)
            .then(fit(&self.sentence(witness), room), Tone::Plain)
            .then(cause, Tone::Faint)
    }

    fn sentence(&self, witness: &Witness) -> String {
        match text_of(witness) {
            text if text.trim().is_empty() || text.trim() != text => {
                format!("`{}`", self.spelling.text(&text))
            }
            text => self.spelling.text(&text),
        }
    }

    /// The sentence, its cause, its readings, the best fix, and the others that this has `settled`.
    pub fn of_group(&self, number: usize, group: &Group, settled: &[&Witness]) -> Finding {
        let ambiguity = &group.witness.ambiguity;
        let label = format!("Ambiguity {number}. ");
        let mut lines = self.paragraph(&label, &self.sentence(&group.witness), Tone::Strong);
        lines.extend(self.paragraph("", &self.ambiguity_sentence(ambiguity), Tone::Plain));
        lines.extend(self.readings(ambiguity));
        match (group.fix(), group.report(), &group.found) {
            (Some(fix), Some(report), _) => {
                lines.extend(self.of_fix(number, fix, report, Detail::Brief).lines)
            }
            (_, _, Some(found)) if found.cut_short.is_none() => {
                lines.push(Line::new("There is no fix that I trust.", Tone::Faint))
            }
            _ => lines.push(Line::new("There was no time left to look for a fix.", Tone::Faint)),
        }
        if !settled.is_empty() {
            let quote = |other: &&Witness| {
                format!("`{}`", fit(&self.spelling.text(&text_of(other)), LONGEST_QUOTE))
            };
            let others =
                listed(&settled.iter().map(quote).collect::<Vec<_>>(), "and", MOST_SETTLED);
            lines.extend(self.paragraph("", &format!("That also settles {others}."), Tone::Plain));
        }
        Finding { lines, ..Finding::default() }
    }

    pub fn group_json(&self, group: &Group) -> Value {
        let ambiguity = &group.witness.ambiguity;
        let production = |&id| {
            let text = json!({"production": self.grammar.sides_text(id)});
            merged(text, located(Some(self.grammar.production(id).span())))
        };
        let readings = ambiguity.readings.iter().map(|one| self.bracketed_text(ambiguity, one));
        let fix = group.fix().zip(group.report()).map(|(fix, report)| self.fix_json(fix, report));
        json!({
            "input": text_of(&group.witness),
            "class": ambiguity.kind.name(),
            "symbol": self.grammar.symbol_text(ambiguity.symbol, self.spelling.notation),
            "span": {"start": ambiguity.span.start, "end": ambiguity.span.end},
            "readings": readings.collect::<Value>(),
            "productions": ambiguity.productions.iter().map(production).collect::<Value>(),
            "message": self.ambiguity_sentence(ambiguity),
            "fix": fix,
        })
    }
}
