//! `sglrdb profile`

mod compare;

use std::io::Write;
use std::time::Duration;

use anyhow::{Context, Result};
use clap::Args;
use serde_json::{Value, json};
use sglr_engine::{Algorithm, Budget, Outcome, Profile};

use crate::cli::Status;
use crate::cli::options::input::SubjectArguments;
use crate::cli::options::presentation::TextFormat;
use crate::explain::findings::diff;
use crate::explain::{hot_spots, syntax_error};
use crate::terminal::json::{JSON_VERSION, cited, merged, write_json};
use crate::terminal::output::{self, output};
use crate::terminal::progress;
use crate::terminal::spelling::{Spelling, line_column};
use crate::terminal::width::{fit, wrap};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    subject: SubjectArguments,
    /// Tables, or one JSON object
    #[arg(long, value_enum, default_value_t)]
    format: TextFormat,
    /// How many productions and places to list
    #[arg(long, value_name = "NUMBER", default_value_t = 10)]
    top: usize,
    /// Count the work of SGLR, Earley and GLL instead
    #[arg(long, conflicts_with = "top")]
    compare: bool,
}

pub fn run(arguments: &Arguments) -> Result<Status> {
    let (table, input) = arguments.subject.options().load()?;
    if arguments.compare {
        return compare::run(&table, &input.text, arguments.format);
    }
    let grammar = table.grammar();
    Algorithm::Sglr.check(grammar)?;
    let input = &input.text;
    let spelling = Spelling::default();
    let width = output::width();
    let budget = Budget::new(Duration::MAX);
    let profile = progress::during(
        "parsing",
        || budget.progress(),
        || Profile::of(table.clone(), input.clone(), &budget),
    );
    let profile = profile.context("the parse was stopped")?;
    let missing = progress::during(
        "trying a priority",
        || budget.progress(),
        || profile.missing_priority(grammar, input, &budget),
    );
    let productions =
        profile.productions.iter().filter(|(_, work)| work.wasted > 0).take(arguments.top);
    let places = hot_spots::places(&profile, input, arguments.top);
    let mut out = output();
    if arguments.format == TextFormat::Json {
        let productions = productions.map(|&(id, work)| {
            let text = grammar.production_text(id, spelling.notation);
            merged(
                cited(text, grammar.production(id).span()),
                json!({"reductions": work.done, "wasted": work.wasted}),
            )
        });
        let places = places.iter().map(|place| {
            json!({
                "start": place.span.start,
                "end": place.span.end,
                "peak": place.peak,
                "wasted": place.wasted,
            })
        });

        let report = json!({
            "version": JSON_VERSION,
            "steps": profile.steps,
            "stacks": profile.stacks,
            "productions": productions.collect::<Value>(),
            "places": places.collect::<Value>(),
            "missing_priority": missing.map(|missing| hot_spots::priority_json(&missing, grammar)),
        });
        write_json(&mut out, &report)?;
    } else {
        writeln!(
            out,
            "{}\n\nActive stacks along the input",
            wrap(&hot_spots::summary(&profile, input), width).join("\n")
        )?;
        writeln!(
            out,
            "{}",
            hot_spots::sparkline(&profile, &hot_spots::peaks(&profile, width), 2).join("\n")
        )?;
        writeln!(out, "\n  wasted        of  production")?;
        for &(id, work) in productions {
            let place = spelling.place(grammar.production(id).span());
            let text =
                fit(&spelling.production(grammar, id), width.saturating_sub(place.len() + 22));
            writeln!(out, "{:>8}  {:>8}  {text}  {place}", work.wasted, work.done)?;
        }
        writeln!(out, "\n  wasted    stacks  place")?;
        for place in places {
            let at = line_column(input, place.peak);
            let text = spelling.text(input.text(place.span).trim());
            writeln!(
                out,
                "{:>8}  {:>8}  {at:<8} {}",
                place.wasted,
                profile.stacks[place.peak],
                fit(&text, width.saturating_sub(30))
            )?;
        }
        if let Some(missing) = &missing {
            for paragraph in hot_spots::priority_text(missing, grammar) {
                writeln!(out, "\n{}", wrap(&paragraph, width).join("\n"))?;
            }
            for line in missing.fix.iter().flat_map(|fix| diff(&fix.edits, 1)) {
                writeln!(out, "  {}", spelling.text(&line.replace('\t', "    ")))?;
            }
        }
    }
    out.flush()?;
    syntax_error::within_limit(Some(profile.outcome), grammar, input)?;
    Ok(Status::success_if(matches!(profile.outcome, Outcome::Accepted(_))))
}
