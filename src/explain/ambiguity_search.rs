//! What a search for ambiguities has found, for the command line and the debugger alike.

use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use anyhow::Result;
use sglr_engine::{
    Ambiguity, BatchParser, Budget, Cause, Change, Coverage, Fix, Grammar, Report, SymbolId,
    TableRow, Witness,
};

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
    /// The other gaps in the same precedence table, which its fix closes too.
    pub includes: Vec<Witness>,
    /// Whether the search has found such other gaps, so that a whole table is the fix to show.
    has_other_gaps: bool,
}

/// The sort in whose precedence table this is a gap. To a person, all gaps of one table are one fault.
pub fn table_of(grammar: &Grammar, witness: &Witness) -> Option<SymbolId> {
    let Ambiguity { kind, productions, .. } = &witness.ambiguity;
    kind.is_about_precedence().then(|| grammar.production(productions[0]).result())
}

/// Looks for the fixes of the first groups, passing over those that an earlier fix settles.
/// Those of the same precedence table leave the list, and are included in that earlier one.
/// Each gets its own time, so that a hard one does not starve the rest.
pub fn look_for_fixes(
    grammar: &Arc<Grammar>,
    groups: &mut Vec<Group>,
    most: usize,
    search: &SearchOptions,
    done: &AtomicUsize,
) -> Result<()> {
    for index in 0.. {
        let Some(group) = groups.get(index).filter(|_| done.load(Relaxed) < most) else { break };
        if group.settled_by.is_some() {
            continue;
        }
        let question = Question {
            grammar: Arc::clone(grammar),
            input: Arc::clone(&group.witness.input),
            about: Topic::Parse,
            search: search.clone(),
        };
        let table = table_of(grammar, &group.witness);
        let is_same_table =
            |other: &Group| table.is_some() && table_of(grammar, &other.witness) == table;
        groups[index].has_other_gaps = groups[index + 1..].iter().any(is_same_table);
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
        let is_included =
            |later: &mut Group| later.settled_by == Some(index) && is_same_table(later);
        let included = groups.extract_if(index + 1.., is_included).map(|one| one.witness).collect();
        groups[index].includes = included;
    }
    Ok(())
}

/// Includes all gaps of a precedence table in the first, for when no fixes are tried.
pub fn merge_tables(grammar: &Grammar, groups: &mut Vec<Group>) {
    for index in 0.. {
        let Some(group) = groups.get(index) else { break };
        let Some(sort) = table_of(grammar, &group.witness) else { continue };
        let is_same_table = |later: &mut Group| table_of(grammar, &later.witness) == Some(sort);
        let included =
            groups.extract_if(index + 1.., is_same_table).map(|one| one.witness).collect();
        groups[index].includes = included;
    }
}

impl Group {
    pub fn new(witness: Witness) -> Self {
        Self { witness, found: None, settled_by: None, includes: Vec::new(), has_other_gaps: false }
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
        let fixes = report.fixes.iter().filter(|fix| {
            matches!(&report.causes[fix.cause], Cause::Ambiguity(cause) if cause.span == own.span)
        });
        fixes.min_by_key(|fix| self.has_other_gaps && rows_of(fix).is_empty())
    }
}

/// Nothing, unless the fix is a whole precedence table.
pub fn rows_of(fix: &Fix) -> &[TableRow] {
    match &fix.changes[..] {
        [Change::Table(_, rows)] => rows,
        _ => &[],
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
