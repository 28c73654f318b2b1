//! What a search for ambiguities has found, for the command line and the debugger alike.

use std::sync::Arc;

use anyhow::Result;
use sglr_engine::{Budget, Cause, Coverage, Fix, Grammar, Report, Witness};

use super::findings::kind_name;
use super::question::{Found, Question, Reply, SearchOptions, Topic};
use crate::project::baseline::Entry;
use crate::terminal::english::counted;

pub const PROOF: &str = "The grammar is unambiguous. Proof: over tokens its LR(1) table has no \
    conflict, and no text can be cut into the expected tokens in two ways.";

/// One cause of ambiguity.
pub struct Group {
    pub witness: Witness,
    /// What `why` says of its sentence, if it has been asked.
    pub found: Option<Found>,
}

impl Group {
    pub fn look_for_fixes(
        &mut self,
        grammar: &Arc<Grammar>,
        search: &SearchOptions,
        budget: &Budget,
    ) -> Result<()> {
        let question = Question {
            grammar: Arc::clone(grammar),
            input: Arc::clone(&self.witness.input),
            about: Topic::Parse,
            search: search.clone(),
        };
        self.found = Some(question.ask(budget)?);
        Ok(())
    }

    pub fn report(&self) -> Option<&Report> {
        match &self.found.as_ref()?.reply {
            Reply::Report(report) => Some(report),
            _ => None,
        }
    }

    /// The best one for this cause. The sentence can have others.
    pub fn fix(&self) -> Option<&Fix> {
        let (report, own) = (self.report()?, &self.witness.ambiguity);
        report.fixes.iter().find(|fix| {
            matches!(&report.causes[fix.cause], Cause::Ambiguity(cause) if cause.span == own.span)
        })
    }
}

pub fn text_of(witness: &Witness) -> String {
    String::from_iter(witness.input.chars())
}

pub fn baseline_entry(grammar: &Grammar, witness: &Witness) -> Entry {
    let mut productions: Vec<_> =
        witness.cause().iter().map(|&id| grammar.sides_text(id)).collect();
    productions.sort();
    let kind = kind_name(witness.ambiguity.kind).to_owned();
    Entry { input: text_of(witness), kind, productions }
}

/// "Parsed 9000 sentences in 12 rounds, around 40 of 41 productions and 3 of 3 conflicts."
pub fn coverage_sentence(coverage: &Coverage) -> String {
    let conflicts = match coverage.conflicts {
        0 => String::new(),
        all => format!(" and {} of {}", coverage.covered_conflicts, counted(all, "conflict")),
    };
    format!(
        "Parsed {} in {}, around {} of {}{conflicts}.",
        counted(coverage.sentences, "sentence"),
        counted(coverage.rounds, "round"),
        coverage.covered_productions,
        counted(coverage.productions, "production"),
    )
}
