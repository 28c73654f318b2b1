//! `sglrdb ambiguities`

use std::collections::HashSet;
use std::io::Write;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use clap::Args;
use serde_json::{Value, json};
use sglr_engine::{AmbiguitySearch, Budget, Grammar, SearchOutcome, Witness};

use super::Status;
use super::options::grammar::GrammarArguments;
use super::options::presentation::ReportFormat;
use super::options::search::seconds;
use super::why::{explainer, write_findings};
use crate::explain::ambiguity_search::{
    Group, PROOF, baseline_entry, coverage_sentence, look_for_fixes, merge_tables, table_of,
    text_of,
};
use crate::explain::question::SearchOptions;
use crate::project::baseline::Baseline;
use crate::project::files;
use crate::project::input::NamedInput;
use crate::terminal::english::counted;
use crate::terminal::json::{JSON_VERSION, merged, write_json};
use crate::terminal::output::{self, Output, output, write_line};
use crate::terminal::short::{Place, Severity};
use crate::terminal::spelling::Spelling;
use crate::terminal::width::wrap;
use crate::terminal::{diagnostics, progress};

const USUAL_TIME: Duration = Duration::from_secs(5);
/// Without `--all`, this many causes get a fix, and this many are listed as they are found.
const MOST_EXPLAINED: usize = 5;
const MOST_LISTED: usize = 30;

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    grammar: GrammarArguments,
    /// How long to search [default: 5, or no limit with --rounds]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    budget: Option<Duration>,
    /// How much to search. The same seed and rounds find the same on every machine
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    rounds: Option<u32>,
    /// Another number gives other sentences
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// Stop at the first ambiguity
    #[arg(long)]
    first: bool,
    /// A file, or a folder of files, to look into and to mutate. They also rank and veto fixes
    #[arg(long, value_name = "PATH")]
    examples: Vec<PathBuf>,
    /// Leave out the ambiguities that this file accepts
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,
    /// Add what is found to the baseline, which need not exist yet
    #[arg(long, requires = "baseline", conflicts_with = "apply")]
    accept: bool,
    /// Explain every ambiguity, and not only the likeliest five
    #[arg(long)]
    all: bool,
    /// Write the fix with this number to the grammar. Needs the --rounds of the run that showed it
    #[arg(long, value_name = "NUMBER", requires = "rounds")]
    apply: Option<usize>,
    /// Prose, one JSON object, or a line for each ambiguity
    #[arg(long, value_enum, default_value_t)]
    format: ReportFormat,
}

struct Run<'a> {
    arguments: &'a Arguments,
    grammar: Arc<Grammar>,
    examples: Vec<NamedInput>,
    baseline: Baseline,
}

pub fn run(arguments: &Arguments) -> Result<Status> {
    arguments.format.apply_to_diagnostics();
    let run = Run::new(arguments)?;
    let mut out = output();
    let outcome = run.search(&mut out)?;
    let new = outcome.witnesses.iter().filter(|witness| !run.is_accepted(witness));
    let mut groups: Vec<_> = new.cloned().map(Group::new).collect();
    let shows_fixes = !arguments.accept && arguments.format != ReportFormat::Short;
    if shows_fixes || arguments.apply.is_some() {
        run.look_for_fixes(&mut groups)?;
    } else if !arguments.accept {
        merge_tables(&run.grammar, &mut groups);
    }
    match arguments.format {
        ReportFormat::Json => write_json(&mut out, &run.json(&outcome, &groups))?,
        ReportFormat::Text => run.write_text(&mut out, &outcome, &groups)?,
        ReportFormat::Short => {
            for group in &groups {
                writeln!(out, "{}", run.short_line(group))?;
            }
        }
    }
    out.flush()?;
    if let Some(number) = arguments.apply {
        let fix = number.checked_sub(1).and_then(|index| explained(&groups).nth(index)?.1.fix());
        files::write_edits(&fix.with_context(|| format!("there is no fix {number}"))?.edits)?;
        diagnostics::note(&format!("fix {number} is written"));
        return Ok(Status::Success);
    }
    if let Some(path) = arguments.baseline.as_ref().filter(|_| arguments.accept) {
        let entries = groups.iter().map(|group| baseline_entry(&run.grammar, &group.witness));
        run.baseline.append(path, &entries.collect::<Vec<_>>())?;
        let added = counted(groups.len(), "ambiguity");
        diagnostics::note(&format!("{added} added to {}", path.display()));
        return Ok(Status::Success);
    }
    Ok(Status::success_if(groups.is_empty()))
}

/// The groups that are shown in full, with their indexes. They are numbered from 1.
fn explained(groups: &[Group]) -> impl Iterator<Item = (usize, &Group)> {
    groups.iter().enumerate().filter(|(_, group)| group.found.is_some())
}

impl<'a> Run<'a> {
    fn new(arguments: &'a Arguments) -> Result<Self> {
        let options = arguments.grammar.options();
        let grammar = Arc::new(options.load()?);
        let examples = options.examples_in(&arguments.examples)?;
        let baseline = match &arguments.baseline {
            Some(path) if path.exists() || !arguments.accept => Baseline::open(path)?,
            _ => Baseline::default(),
        };
        Ok(Self { arguments, grammar, examples, baseline })
    }

    /// An entry also holds if its productions have been reworded, and its sentence is still ambiguous.
    fn is_accepted(&self, witness: &Witness) -> bool {
        let own = baseline_entry(&self.grammar, witness);
        witness.known.is_some() || self.baseline.accepted.iter().any(|one| one.has_same_cause(&own))
    }

    fn accepted_count(&self, outcome: &SearchOutcome) -> usize {
        outcome.witnesses.iter().filter(|witness| self.is_accepted(witness)).count()
    }

    /// In prose, it lists the findings as they come, and of each precedence table only the first gap.
    fn search(&self, out: &mut Output) -> Result<SearchOutcome> {
        let Arguments { rounds, seed, first, all, format, .. } = *self.arguments;
        let time = self.arguments.budget.or(rounds.is_none().then_some(USUAL_TIME));
        let budget = Budget::new(time.unwrap_or(Duration::MAX));
        let examples: Vec<_> = self.examples.iter().map(|one| Arc::clone(&one.text)).collect();
        let known = self.baseline.inputs();
        let rounds = rounds.map_or(usize::MAX, |rounds| rounds as usize);
        let search = AmbiguitySearch::new(&self.grammar, &budget)
            .with_seed(seed)
            .for_rounds(rounds)
            .with_examples(&examples)
            .knowing(&known);
        let mut count = 0;
        let mut tables = HashSet::new();
        let mut written = Ok(());
        let announce = |witness: &Witness| {
            if self.is_accepted(witness)
                || table_of(&self.grammar, witness).is_some_and(|sort| !tables.insert(sort))
            {
                return ControlFlow::Continue(());
            }
            count += 1;
            if format == ReportFormat::Text && !first && (all || count <= MOST_LISTED) {
                let line = explainer(&self.grammar, &witness.input).witness_line("Found ", witness);
                written = progress::aside(|| write_line(out, &line).and_then(|()| out.flush()));
            }
            if first || written.is_err() {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        };
        let start = Instant::now();
        let progress = || match time {
            Some(time) => (start.elapsed().as_millis() as usize, time.as_millis() as usize),
            None => (search.rounds_done(), rounds),
        };
        let outcome = progress::during("searching", progress, || search.run(announce));
        written?;
        Ok(outcome)
    }

    fn look_for_fixes(&self, groups: &mut Vec<Group>) -> Result<()> {
        let Arguments { budget, apply, all, .. } = *self.arguments;
        let options = SearchOptions {
            examples: self.examples.iter().map(|example| PathBuf::from(&example.name)).collect(),
            time: budget.unwrap_or(USUAL_TIME).min(USUAL_TIME),
            ..SearchOptions::default()
        };
        let most = if all { usize::MAX } else { apply.unwrap_or(0).max(MOST_EXPLAINED) };
        let most = most.min(groups.len());
        let done = AtomicUsize::new(0);
        let look = || look_for_fixes(&self.grammar, groups, most, &options, &done);
        progress::during("trying fixes", || (done.load(Relaxed), most), look)
    }

    fn write_text(
        &self,
        out: &mut Output,
        outcome: &SearchOutcome,
        groups: &[Group],
    ) -> Result<()> {
        let is_listed = !groups.is_empty() && !self.arguments.first;
        for (number, (index, group)) in (1..).zip(explained(groups)) {
            if is_listed {
                writeln!(out)?;
            }
            let settled = groups.iter().filter(|other| other.settled_by == Some(index));
            let settled: Vec<_> = settled.map(|other| &other.witness).collect();
            let explainer = explainer(&self.grammar, &group.witness.input);
            let finding = explainer.of_group(number, group, &settled);
            write_findings(out, &[finding])?;
            if let Some(index) = group.witness.example {
                let name = Spelling::default().text(&self.examples[index].name);
                writeln!(out, "The example {name} has this ambiguity.")?;
            }
        }
        if !groups.is_empty() {
            writeln!(out)?;
        }
        for line in wrap(&self.summary(outcome, groups), output::width()) {
            writeln!(out, "{line}")?;
        }
        Ok(())
    }

    /// At the production that is most responsible.
    fn short_line(&self, group: &Group) -> String {
        let (witness, ambiguity) = (&group.witness, &group.witness.ambiguity);
        let production = self.grammar.production(ambiguity.productions[0]);
        let cause = explainer(&self.grammar, &witness.input).group_sentence(group);
        let message =
            format!("`{}` is ambiguous. {cause} [{}]", text_of(witness), ambiguity.kind.name());
        Place::in_grammar(production.span()).report(Severity::Warning, &message)
    }

    fn summary(&self, outcome: &SearchOutcome, groups: &[Group]) -> String {
        let Arguments { seed, first, accept, .. } = *self.arguments;
        if outcome.is_unambiguous {
            return PROOF.to_owned();
        }
        if first && !groups.is_empty() {
            return "The grammar is ambiguous. Without --first, the search goes on.".to_owned();
        }
        let accepted = self.accepted_count(outcome);
        let mut sentences = vec![match (groups.len(), accepted) {
            (0, 0) => "No ambiguity was found, which does not prove that there is none.".to_owned(),
            (0, _) => format!("No ambiguity was found but the {accepted} in the baseline."),
            (new, 0) => format!("Found {}.", counted(new, "ambiguity")),
            (new, _) => format!(
                "Found {} besides the {accepted} in the baseline.",
                counted(new, "ambiguity")
            ),
        }];
        let is_left_out = |group: &&Group| group.found.is_none() && group.settled_by.is_none();
        let more = groups.iter().filter(is_left_out).count();
        if more > 0 && !accept {
            sentences.push(format!("--all explains {more} more."));
        }
        sentences.push(coverage_sentence(&outcome.coverage));
        let again = format!("--seed {seed} --rounds {}", outcome.coverage.rounds.max(1));
        let has_fix = groups.iter().any(|group| group.fix().is_some());
        let is_writable = self.arguments.grammar.options().example().is_none();
        if has_fix && is_writable && self.arguments.apply.is_none() {
            sentences.push(format!("To write a fix, add {again} --apply and its number."));
        } else if self.arguments.rounds.is_none() {
            sentences.push(format!("{again} repeats this search."));
        }
        sentences.join(" ")
    }

    fn json(&self, outcome: &SearchOutcome, groups: &[Group]) -> Value {
        let group = |group: &Group| {
            let example = group.witness.example.map(|index| &self.examples[index].name);
            let own = explainer(&self.grammar, &group.witness.input).group_json(group);
            merged(own, json!({"example": example, "settled_by": group.settled_by}))
        };
        let coverage = &outcome.coverage;
        json!({
            "version": JSON_VERSION,
            "ambiguities": groups.iter().map(group).collect::<Value>(),
            "unambiguous": outcome.is_unambiguous,
            "accepted": self.accepted_count(outcome),
            "seed": self.arguments.seed,
            "coverage": {
                "rounds": coverage.rounds,
                "sentences": coverage.sentences,
                "productions": coverage.productions,
                "covered_productions": coverage.covered_productions,
                "conflicts": coverage.conflicts,
                "covered_conflicts": coverage.covered_conflicts,
            },
        })
    }
}
