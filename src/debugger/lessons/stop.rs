//! One stop of a lesson, and how its step is found.

use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail};
use serde::Deserialize;
use sglr_engine::{Budget, DeclarationId, Edit, Grammar, Input, Inquiry, Notation, Parser, Table};

use crate::debugger::panes::PaneId;
use crate::debugger::session::breakpoints::{Breakpoint, Breakpoints};
use crate::project::grammar::scanner_named;
use crate::project::stored;

const ORDINALS: [&str; 9] =
    ["first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth"];

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct StoredStop {
    at: String,
    say: String,
    show: Option<Vec<PaneId>>,
    input: Option<String>,
    off: Option<Vec<String>>,
    mark: Option<String>,
    fix: Option<usize>,
    filters: Option<Vec<String>>,
    scanner: Option<String>,
    #[serde(default)]
    claims: Vec<String>,
}

#[derive(Clone)]
pub struct Stop {
    pub table: Arc<Table>,
    pub input: Arc<Input>,
    pub step: u64,
    pub removals: Option<usize>,
    pub narration: String,
    pub panes: Vec<PaneId>,
    pub marked: Option<DeclarationId>,
    /// Texts that the panes must show here.
    pub claims: Vec<String>,
}

impl Stop {
    /// What a stop does not name stays as it was.
    pub fn followed_by(mut self, next: StoredStop) -> Result<Self> {
        if let Some(number) = next.fix {
            let budget = Budget::new(Duration::from_secs(20));
            let report =
                Inquiry::new(Arc::clone(self.table.grammar()), Arc::clone(&self.input), &budget)
                    .why()?;
            let fix =
                report.and_then(|report| report.fixes.into_iter().nth(number.checked_sub(1)?));
            let edits: Vec<Edit> =
                fix.with_context(|| format!("`why` offers no fix {number}"))?.edits;
            self.table = Table::new(self.table.grammar().edited(&edits)?)?;
            self.step = 0;
        }
        if let Some(names) = &next.filters {
            self.table = Table::new(self.table.grammar().with_filters(&stored::filters(names)?)?)?;
            self.step = 0;
        }
        if let Some(name) = &next.scanner {
            let scanner = scanner_named(name).map_err(anyhow::Error::msg)?;
            self.table = Table::new(self.table.grammar().with_scanner(scanner)?)?;
            self.step = 0;
        }
        if let Some(off) = &next.off {
            let off = off
                .iter()
                .map(|text| declaration(self.table.grammar(), text))
                .collect::<Result<Vec<_>>>()?;
            self.table = Table::new(self.table.grammar().without(&off))?;
            self.step = 0;
        }
        if let Some(text) = &next.input {
            self.input = Arc::new(Input::new(text));
            self.step = 0;
        }
        // Filters take their turns after the last step of the parser.
        let removal =
            ORDINALS.iter().position(|ordinal| next.at == format!("the {ordinal} removal"));
        self.step = self.find(if removal.is_some() { "the end" } else { &next.at })?;
        self.removals = removal.map(|index| index + 1);
        self.marked = next.mark.map(|text| declaration(self.table.grammar(), &text)).transpose()?;
        self.narration = next.say.split_whitespace().collect::<Vec<_>>().join(" ");
        if let Some(panes) = next.show {
            self.panes.clear();
            for pane in panes {
                // The input always shows.
                if pane != PaneId::Input && !self.panes.contains(&pane) {
                    self.panes.push(pane);
                }
            }
        }
        Ok(Self { claims: next.claims, ..self })
    }

    fn find(&self, at: &str) -> Result<u64> {
        let mut parser = Parser::new(Arc::clone(&self.table), Arc::clone(&self.input));
        let parts: Vec<_> = at.split_whitespace().skip_while(|&word| word == "the").collect();
        let mut after = 0;
        let mut hits_to_skip = 0;
        let mut what = &parts[..];
        match parts[..] {
            ["start"] => return Ok(0),
            ["same", "step"] => return Ok(self.step),
            ["end"] => {
                parser.run();
                return Ok(parser.steps());
            }
            ["next", ..] => {
                after = self.step;
                what = &parts[1..];
            }
            [first, ..] => {
                if let Some(index) = ORDINALS.iter().position(|&ordinal| ordinal == first) {
                    hits_to_skip = index;
                    what = &parts[1..];
                }
            }
            [] => {}
        }
        let usage = "A stop is named by what happens, as in `the first shift`, \
                     `the next ambiguity` or `the end`";
        let breakpoint = Breakpoint::parse(&what.join(" "), &self.table, &self.input)
            .map_err(|complaint| anyhow!("{complaint} {usage}"))?;
        let mut breakpoints = Breakpoints::new(vec![breakpoint], &self.table);
        while parser.step().is_some() {
            if breakpoints.hit(&parser).is_some() && parser.steps() > after {
                if hits_to_skip == 0 {
                    return Ok(parser.steps());
                }
                hits_to_skip -= 1;
            }
        }
        bail!("the parse never gets to {at}")
    }
}

/// The declaration whose spelling starts like this.
fn declaration(grammar: &Grammar, text: &str) -> Result<DeclarationId> {
    let written = grammar.without(&[]);
    let mut own = written
        .declarations()
        .filter(|(_, declaration)| !declaration.is_generated())
        .map(|(id, _)| id);
    own.find(|&id| written.declaration_text(id, Notation::Written).starts_with(text))
        .with_context(|| format!("the grammar has no declaration `{text}`"))
}
