//! What a search for ambiguities has found, for the command line and the debugger alike.

use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use anyhow::Result;
use sglr_engine::{BatchParser, Budget, Cause, Coverage, Fix, Grammar, Report, Witness};

use super::question::{Found, Question, Reply, SearchOptions, Topic};
use crate::project::baseline::Entry;
use crate::terminal::english::counted;

pub const PROOF: &str = "The grammar is unambiguous. Proof: over tokens its LR(1) table has no \
    conflict, and no text can be cut into the expected tokens in two ways.";

/// The ambiguities with one cause.
pub struct Group {
    pub witness: Witness,
    /// What `why` says of its sentence, if it has been asked.
    pub found: Option<Found>,
    /// The index of an earlier group whose fix settles this one too.
    pub settled_by: Option<usize>,
}

/// Looks for the fixes of the first groups, passing over those that an earlier fix settles.
/// Each gets its own time, so that a hard one does not starve the rest.
pub fn look_for_fixes(
    grammar: &Arc<Grammar>,
    groups: &mut [Group],
    most: usize,
    search: &SearchOptions,
    done: &AtomicUsize,
) -> Result<()> {
    for index in 0..groups.len() {
        if groups[index].settled_by.is_some() || done.load(Relaxed) == most {
            continue;
        }
        let question = Question {
            grammar: Arc::clone(grammar),
            input: Arc::clone(&groups[index].witness.input),
            about: Topic::Parse,
            search: search.clone(),
        };
        groups[index].found = Some(question.ask(&Budget::new(search.time))?);
        done.fetch_add(1, Relaxed);
        let Some(fix) = groups[index].fix() else { continue };
        let mut fixed = BatchParser::new(grammar.edited(&fix.edits)?);
        for later in groups[index + 1..].iter_mut().filter(|later| later.settled_by.is_none()) {
            let trees = fixed.forest(&later.witness.input)?;
            if trees.is_some_and(|(forest, root)| forest.count(root).is_one()) {
                later.settled_by = Some(index);
            }
        }
    }
    Ok(())
}

impl Group {
    pub fn new(witness: Witness) -> Self {
        Self { witness, found: None, settled_by: None }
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
    let kind = witness.ambiguity.kind.name().to_owned();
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
