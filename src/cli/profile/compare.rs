//! `sglrdb profile --compare`

use std::io::Write;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result};
use serde_json::{Value, json};
use sglr_engine::{Algorithm, Budget, Input, Outcome, Table, Workload};

use crate::cli::Status;
use crate::cli::options::presentation::TextFormat;
use crate::terminal::english::tree_count;
use crate::terminal::json::{JSON_VERSION, write_json};
use crate::terminal::output::{self, output};
use crate::terminal::progress;
use crate::terminal::spelling::line_column;
use crate::terminal::width::wrap;

const UNITS: &str = "A step is a move of SGLR, an Earley item with one row of children, or a GLL \
                     descriptor. States are stacks, items or calls, and widest is the most at one \
                     position.";

/// The workload is `None` if the algorithm cannot follow the grammar.
struct Row {
    algorithm: Algorithm,
    workload: Option<Workload>,
}

pub fn run(table: &Arc<Table>, input: &Arc<Input>, format: TextFormat) -> Result<Status> {
    let mut rows = Vec::new();
    for &algorithm in Algorithm::ALL {
        let mut workload = None;
        if algorithm.check(table.grammar()).is_ok() {
            let budget = Budget::new(Duration::MAX);
            let parse = || Workload::of(algorithm, table.clone(), input.clone(), &budget);
            let measured = progress::during(algorithm.name(), || budget.progress(), parse);
            workload = Some(measured.context("the parse was stopped")?);
        }
        rows.push(Row { algorithm, workload });
    }
    let mut out = output();
    if format == TextFormat::Json {
        let algorithms: Value = rows.iter().filter_map(row_json).collect();
        write_json(&mut out, &json!({"version": JSON_VERSION, "algorithms": algorithms}))?;
    } else {
        writeln!(out, "parser       steps  reductions      states  widest  outcome")?;
        for row in &rows {
            writeln!(out, "{}", row_text(row, input))?;
        }
        writeln!(out, "\n{}", wrap(UNITS, output::width()).join("\n"))?;
    }
    out.flush()?;
    let mut workloads = rows.iter().filter_map(|row| row.workload.as_ref());
    Ok(Status::success_if(workloads.any(|workload| workload.trees.is_some())))
}

fn row_text(row: &Row, input: &Input) -> String {
    let name = row.algorithm.name();
    let Some(Workload { effort, outcome, trees, .. }) = &row.workload else {
        return format!(
            "{name:<6}  cannot follow this grammar; `parse --algorithm {name}` says why"
        );
    };
    let outcome = match (trees, outcome) {
        (Some(count), _) => tree_count(count),
        (_, Outcome::Failed(offset)) => format!("fails at {}", line_column(input, *offset)),
        _ => "passes the limit on memory".to_owned(),
    };
    format!(
        "{name:<6}{:>12}{:>12}{:>12}{:>8}  {outcome}",
        effort.steps, effort.reductions, effort.states, effort.widest
    )
}

fn row_json(row: &Row) -> Option<Value> {
    let Workload { effort, trees, .. } = row.workload.as_ref()?;
    Some(json!({
        "algorithm": row.algorithm.name(),
        "steps": effort.steps, "reductions": effort.reductions,
        "states": effort.states, "widest": effort.widest,
        "count": trees.as_ref().map(ToString::to_string),
    }))
}
