//! `sglrdb ambiguities`

use std::io::Write;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use clap::Args;
use serde_json::{Value, json};
use sglr_engine::{AmbiguitySearch, Budget, Grammar, SearchOutcome, Witness};

use super::Status;
use super::options::grammar::GrammarArguments;
use super::options::presentation::TextFormat;
use super::why::{explainer, write_findings};
use crate::explain::ambiguity_search::{Group, PROOF, baseline_entry, coverage_sentence};
use crate::explain::question::SearchOptions;
use crate::project::baseline::Baseline;
use crate::project::files;
use crate::project::input::{InputOptions, NamedInput};
use crate::terminal::english::counted;
use crate::terminal::json::{JSON_VERSION, merged, write_json};
use crate::terminal::output::{self, Output, output, write_line};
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
    /// Prose, or one JSON object
    #[arg(long, value_enum, default_value_t)]
    format: TextFormat,
}

fn seconds(text: &str) -> Result<Duration> {
    let time = Duration::try_from_secs_f64(text.parse()?)?;
    ensure!(!time.is_zero(), "the search needs some time");
    Ok(time)
}

struct Run<'a> {
    arguments: &'a Arguments,
    grammar: Arc<Grammar>,
    examples: Vec<NamedInput>,
    baseline: Baseline,
}

pub fn run(arguments: &Arguments) -> Result<Status> {
    let run = Run::new(arguments)?;
    let mut out = output();
    let outcome = run.search(&mut out)?;
    let new = outcome.witnesses.iter().filter(|witness| !run.is_accepted(witness));
    let mut groups: Vec<_> =
        new.map(|witness| Group { witness: witness.clone(), found: None }).collect();
    if !arguments.accept {
        run.look_for_fixes(&mut groups)?;
    }
    match arguments.format {
        TextFormat::Json => write_json(&mut out, &run.json(&outcome, &groups))?,
        TextFormat::Text => run.write_text(&mut out, &outcome, &groups)?,
    }
    out.flush()?;
    if let Some(number) = arguments.apply {
        let fix = number.checked_sub(1).and_then(|index| groups.get(index)?.fix());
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

impl<'a> Run<'a> {
    fn new(arguments: &'a Arguments) -> Result<Self> {
        let options = arguments.grammar.options();
        let grammar = Arc::new(options.load()?);
        let paths = options.inputs_in(&arguments.examples)?;
        let examples = paths.iter().map(|path| InputOptions::default().read(path));
        let baseline = match &arguments.baseline {
            Some(path) if path.exists() || !arguments.accept => Baseline::open(path)?,
            _ => Baseline::default(),
        };
        Ok(Self { arguments, grammar, examples: examples.collect::<Result<_>>()?, baseline })
    }

    /// An entry also holds if its productions have been reworded, and its sentence is still ambiguous.
    fn is_accepted(&self, witness: &Witness) -> bool {
        let own = baseline_entry(&self.grammar, witness);
        witness.known.is_some() || self.baseline.accepted.iter().any(|one| one.has_same_cause(&own))
    }

    /// In prose, it lists the findings as they come.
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
        let mut written = Ok(());
        let announce = |witness: &Witness| {
            if self.is_accepted(witness) {
                return ControlFlow::Continue(());
            }
            count += 1;
            if format == TextFormat::Text && !first && (all || count <= MOST_LISTED) {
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

    fn explained_count(&self, groups: &[Group]) -> usize {
        let asked = self.arguments.apply.unwrap_or(0).max(MOST_EXPLAINED);
        if self.arguments.all { groups.len() } else { asked.min(groups.len()) }
    }

    /// Each cause gets its own share of time, so that a hard one does not starve the rest.
    fn look_for_fixes(&self, groups: &mut [Group]) -> Result<()> {
        let examples = self.examples.iter().map(|example| PathBuf::from(&example.name)).collect();
        let options = SearchOptions { examples, ..SearchOptions::default() };
        let time = self.arguments.budget.unwrap_or(USUAL_TIME);
        let count = self.explained_count(groups);
        for group in &mut groups[..count] {
            let budget = Budget::new(time);
            let look = || group.look_for_fixes(&self.grammar, &options, &budget);
            progress::during("trying fixes", || budget.progress(), look)?;
        }
        Ok(())
    }

    fn write_text(
        &self,
        out: &mut Output,
        outcome: &SearchOutcome,
        groups: &[Group],
    ) -> Result<()> {
        let is_listed = !groups.is_empty() && !self.arguments.first;
        let explained = if self.arguments.accept { 0 } else { self.explained_count(groups) };
        for (number, group) in (1..).zip(&groups[..explained]) {
            if is_listed {
                writeln!(out)?;
            }
            let finding = explainer(&self.grammar, &group.witness.input).of_group(number, group);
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

    fn summary(&self, outcome: &SearchOutcome, groups: &[Group]) -> String {
        let Arguments { seed, first, accept, .. } = *self.arguments;
        if outcome.is_unambiguous {
            return PROOF.to_owned();
        }
        if first && !groups.is_empty() {
            return "The grammar is ambiguous. Without --first, the search goes on.".to_owned();
        }
        let accepted = outcome.witnesses.len() - groups.len();
        let mut sentences = vec![match (groups.len(), accepted) {
            (0, 0) => "No ambiguity was found, which does not prove that there is none.".to_owned(),
            (0, _) => format!("No ambiguity was found but the {accepted} in the baseline."),
            (new, 0) => format!("Found {} of ambiguity.", counted(new, "cause")),
            (new, _) => format!(
                "Found {} of ambiguity besides the {accepted} in the baseline.",
                counted(new, "cause")
            ),
        }];
        let more = groups.len() - self.explained_count(groups);
        if more > 0 && !accept {
            sentences.push(format!("--all explains the other {more}."));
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
            merged(own, json!({"example": example}))
        };
        let coverage = &outcome.coverage;
        json!({
            "version": JSON_VERSION,
            "ambiguities": groups.iter().map(group).collect::<Value>(),
            "unambiguous": outcome.is_unambiguous,
            "accepted": outcome.witnesses.len() - groups.len(),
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
