//! `sglrdb diff`

use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::Result;
use clap::Args;
use serde_json::{Value, json};
use sglr_engine::{Budget, Comparison, Depth, Differences, Grammar};

use super::Status;
use super::options::grammar::GrammarArguments;
use super::options::presentation::TextFormat;
use super::options::search::seconds;
use crate::explain::differences::{Describer, changes_json, summary};
use crate::project::base;
use crate::project::compared::Inputs;
use crate::project::input::InputOptions;
use crate::project::limits::parses_at_once;
use crate::terminal::english::{counted, listed};
use crate::terminal::json::{JSON_VERSION, write_json};
use crate::terminal::output::{self, output, write_line};
use crate::terminal::progress;
use crate::terminal::spelling::Spelling;
use crate::terminal::styled::{Line, Tone};
use crate::terminal::width::wrap;

/// The part of the budget that is left for shrinking, however long the search would take.
const SHARE_OF_SHRINKING: f64 = 0.3;
/// Without `--all`, so many changes are shown in full, and so many more by their first line.
const MOST_EXPLAINED: usize = 8;
const MOST_LISTED: usize = 20;
const MOST_NAMED: usize = 3;

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    grammar: GrammarArguments,
    /// Files or folders to parse with both grammars [default: in a project, its examples and tests]
    #[arg(value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// The old grammar: a git revision, or the path of another grammar
    #[arg(long, value_name = "OLD", default_value = "HEAD")]
    base: PathBuf,
    /// How long to search for sentences and shrink them. The inputs are all compared, whatever that takes
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "5")]
    budget: Duration,
    /// Another number gives other sentences
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// Show every change in full
    #[arg(long)]
    all: bool,
    /// The encoding of the inputs, such as utf-16le or latin1, if it should not be guessed
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// Prose, or one JSON object
    #[arg(long, value_enum, default_value_t)]
    format: TextFormat,
}

struct Outcome {
    differences: Differences,
    stopped_early: bool,
}

pub fn run(arguments: &Arguments) -> Result<Status> {
    let options = arguments.grammar.options();
    let new = Arc::new(options.load()?);
    let old = Arc::new(base::load(&arguments.base, &options, &new)?);
    let inputs = Inputs::find(&arguments.inputs, &options)?;
    let outcome = compare([&old, &new], &inputs, arguments);
    let mut out = output();
    match arguments.format {
        TextFormat::Json => write_json(&mut out, &json(&outcome, &inputs))?,
        TextFormat::Text => {
            for line in text([&old, &new], &outcome, &inputs, arguments.all) {
                write_line(&mut out, &line)?;
            }
        }
    }
    out.flush()?;
    Ok(match &outcome.differences {
        Differences { list, .. } if !list.is_empty() => Status::Failure,
        Differences { undecided, .. } if !undecided.is_empty() => Status::Unusable,
        _ => Status::Success,
    })
}

fn compare([old, new]: [&Arc<Grammar>; 2], inputs: &Inputs, arguments: &Arguments) -> Outcome {
    let mut comparison = Comparison::new(old, new);
    if comparison.is_same_grammar() {
        return Outcome { differences: comparison.finish(), stopped_early: false };
    }
    let options = InputOptions { encoding: arguments.encoding.clone(), ..InputOptions::default() };
    let read = |number| inputs.read(number, &options);
    let threads = parses_at_once();
    stage("comparing", Duration::MAX, |budget| {
        comparison.add_inputs(inputs.names.len(), read, threads, budget)
    });
    let started = Instant::now();
    let for_shrinking = arguments.budget.mul_f64(SHARE_OF_SHRINKING);
    let has_searched = stage("searching", arguments.budget - for_shrinking, |budget| {
        comparison.add_sentences(Depth::Thorough, arguments.seed, budget)
    });
    let time_left = arguments.budget.saturating_sub(started.elapsed()).max(for_shrinking);
    let has_shrunk = stage("shrinking", time_left, |budget| comparison.shrink(budget));
    Outcome { differences: comparison.finish(), stopped_early: !(has_searched && has_shrunk) }
}

/// Shows the progress of some work, and tells whether that has finished in time.
fn stage(label: &'static str, time: Duration, work: impl FnOnce(&Budget)) -> bool {
    let budget = Budget::new(time);
    progress::during(label, || budget.progress(), || work(&budget));
    !budget.has_cut_short()
}

fn undecided_names(differences: &Differences, inputs: &Inputs) -> Vec<String> {
    differences.undecided.iter().map(|&number| inputs.names[number].clone()).collect()
}

fn json(Outcome { differences, stopped_early }: &Outcome, inputs: &Inputs) -> Value {
    json!({
        "version": JSON_VERSION,
        "changes": changes_json(&differences.list, &inputs.names),
        "same_grammar": differences.is_same_grammar,
        "compared": {"files": differences.inputs, "sentences": differences.sentences},
        "not_compared": undecided_names(differences, inputs),
        "stopped_early": stopped_early,
    })
}

fn text(grammars: [&Grammar; 2], outcome: &Outcome, inputs: &Inputs, shows_all: bool) -> Vec<Line> {
    let (spelling, width, noun) = (Spelling::default(), output::width(), inputs.noun());
    let describer = Describer { grammars, names: &inputs.names, noun, spelling, width };
    let differences = &outcome.differences;
    let explained = if shows_all { usize::MAX } else { MOST_EXPLAINED };
    let (in_full, others) = differences.list.split_at(explained.min(differences.list.len()));
    let mut lines = Vec::new();
    for difference in in_full {
        lines.extend(describer.lines(difference));
        lines.push(Line::default());
    }
    let mut remarks = vec![(summary(differences, noun), Tone::Plain)];
    if !others.is_empty() {
        lines.extend(others.iter().take(MOST_LISTED).flat_map(|one| describer.headline(one)));
        lines.extend((others.len() > MOST_LISTED).then(|| Line::plain("…")));
        lines.push(Line::default());
        remarks[0].0 += " --all shows each in full.";
    }
    if !differences.undecided.is_empty() {
        let names =
            spelling.text(&listed(&undecided_names(differences, inputs), "and", MOST_NAMED));
        let count = counted(differences.undecided.len(), noun);
        let why = "being unreadable, or too ambiguous or too large for one of the grammars";
        remarks.push((format!("{count} could not be compared, {why}: {names}"), Tone::Error));
    }
    if outcome.stopped_early {
        let remark = "The time ran out, so there may be more changes, or shorter sentences; \
                      --budget gives it more.";
        remarks.push((remark.to_owned(), Tone::Strong));
    }
    for (remark, tone) in remarks {
        lines.extend(wrap(&remark, width).into_iter().map(|row| Line::new(row, tone)));
    }
    lines
}
