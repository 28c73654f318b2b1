//! Shows the sentences that a search for ambiguities has found. The explainer's input is that sentence.

use serde_json::{Value, json};
use sglr_engine::{TableRow, Witness};
use unicode_width::UnicodeWidthStr;

use super::{Explainer, Finding};
use crate::explain::ambiguity_search::{Group, rows_of, text_of};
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
        lines.extend(self.paragraph("", &self.group_sentence(group), Tone::Plain));
        lines.extend(self.readings(ambiguity));
        match (group.fix(), group.report(), &group.found) {
            (Some(fix), Some(report), _) => {
                let rows = rows_of(fix);
                let detail = if rows.is_empty() { Detail::Brief } else { Detail::All };
                lines.extend(self.table(rows));
                lines.extend(self.of_fix(number, fix, report, detail).lines)
            }
            (_, _, Some(found)) if found.cut_short.is_none() => {
                lines.push(Line::new("There is no fix that I trust.", Tone::Faint))
            }
            _ => lines.push(Line::new("There was no time left to look for a fix.", Tone::Faint)),
        }
        if !settled.is_empty() {
            let others = self.some_sentences(settled.iter().copied());
            lines.extend(self.paragraph("", &format!("That also settles {others}."), Tone::Plain));
        }
        Finding { lines, ..Finding::default() }
    }

    fn some_sentences<'a>(&self, witnesses: impl Iterator<Item = &'a Witness>) -> String {
        let quote = |one| format!("`{}`", fit(&self.spelling.text(&text_of(one)), LONGEST_QUOTE));
        listed(&witnesses.map(quote).collect::<Vec<_>>(), "and", MOST_SETTLED)
    }

    pub fn group_sentence(&self, group: &Group) -> String {
        let ambiguity = &group.witness.ambiguity;
        if group.includes.is_empty() {
            return self.ambiguity_sentence(ambiguity);
        }
        let first = ambiguity.productions[0];
        format!(
            "Precedence: the table of {} ({}) is incomplete. Nothing says how the operators nest here, nor in {}.",
            self.spelling.result(self.grammar, first),
            self.spelling.place(self.grammar.production(first).span()),
            self.some_sentences(group.includes.iter())
        )
    }

    /// The choices that a whole precedence table makes.
    fn table(&self, rows: &[TableRow]) -> Vec<Line> {
        let operators =
            |row: &TableRow| fit(&self.spelling.text(&row.operators.join("   ")), self.width / 2);
        let Some(width) = rows.iter().map(|row| operators(row).width()).max() else {
            return Vec::new();
        };
        let line = |row: &TableRow| {
            let (operators, side) = (operators(row), row.associativity.unwrap_or_default());
            let padding = " ".repeat(width - operators.width());
            Line::plain(format!("  {operators}{padding}   {side:<10}")).then(row.basis, Tone::Faint)
        };
        let heading = Line::plain("The fix chooses this table. What binds tightest comes first:");
        std::iter::once(heading).chain(rows.iter().map(line)).collect()
    }

    pub fn group_json(&self, group: &Group) -> Value {
        let ambiguity = &group.witness.ambiguity;
        let production = |&id| {
            let text = json!({"production": self.grammar.sides_text(id)});
            merged(text, located(Some(self.grammar.production(id).span())))
        };
        let row = |row: &TableRow| json!({"operators": row.operators, "associativity": row.associativity, "basis": row.basis});
        let readings = ambiguity.readings.iter().map(|one| self.bracketed_text(ambiguity, one));
        let fix = group.fix().zip(group.report()).map(|(fix, report)| self.fix_json(fix, report));
        json!({
            "input": text_of(&group.witness),
            "class": ambiguity.kind.name(),
            "symbol": self.grammar.symbol_text(ambiguity.symbol, self.spelling.notation),
            "span": {"start": ambiguity.span.start, "end": ambiguity.span.end},
            "readings": readings.collect::<Value>(),
            "productions": ambiguity.productions.iter().map(production).collect::<Value>(),
            "message": self.group_sentence(group),
            "fix": fix,
            "includes": group.includes.iter().map(text_of).collect::<Value>(),
            "table": group.fix().map_or(&[][..], rows_of).iter().map(row).collect::<Value>(),
        })
    }
}
