//! `sglrdb why` with several files: their troubles, grouped by cause.

use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;

use anyhow::Result;
use rustc_hash::FxHashSet;
use serde_json::{Value, json};
use sglr_engine::{Budget, Grammar, Trouble, TroubleKind};

use super::Status;
use super::options::presentation::TextFormat;
use super::why::{Arguments, explainer, write_findings};
use crate::explain::question::{Detail, Found, Reply};

use crate::project::input::NamedInput;
use crate::terminal::english::{counted, listed};
use crate::terminal::json::{merged, write_json};
use crate::terminal::output::output;
use crate::terminal::spelling::{Spelling, line_column};
use crate::terminal::{diagnostics, progress};

/// Without `--all`, this many groups are explained, and this many places of each are named.
const MOST_GROUPS: usize = 6;
const MOST_PLACES: usize = 2;

struct Group {
    trouble: Trouble,
    found: Found,
}

pub fn run(arguments: &Arguments, grammar: &Arc<Grammar>) -> Result<Status> {
    let subject = arguments.subject.options();
    let options = &subject.input;
    let paths: Vec<_> = options.path.iter().chain(&arguments.more).cloned().collect();
    let paths = subject.grammar.inputs_in(&paths)?;
    let read = |path: &PathBuf| options.read(path).inspect_err(diagnostics::error).ok();
    let inputs: Vec<_> = paths.iter().filter_map(read).collect();
    if inputs.is_empty() {
        return Ok(Status::Unusable);
    }
    let texts: Vec<_> = inputs.iter().map(|input| Arc::clone(&input.text)).collect();
    let question = arguments.question(grammar, &texts[0]);
    let budget = Budget::new(question.search.time);
    let mut troubles =
        progress::during("trying", || budget.progress(), || question.survey(&texts, &budget))?;
    let unparsed = troubles.pop_if(|trouble| trouble.kind == TroubleKind::OutOfTime);
    let unparsed = unparsed.map_or(0, |trouble| trouble.places.len());

    let mut groups = Vec::new();
    let mut first_fix = 1;
    for mut trouble in troubles {
        let reply = trouble.report.take().map_or(Reply::Nothing, Reply::Report);
        let found = Found { first_fix, ..Found::new(reply, question.search.detail, &budget) };
        let found = found.comparing_rejects(grammar, &trouble.example);
        first_fix += found.fixes().len();
        groups.push(Group { trouble, found });
    }
    let mut out = output();
    match arguments.format {
        TextFormat::Json => {
            for group in &groups {
                write_json(&mut out, &group_json(grammar, group, &inputs))?;
            }
        }
        TextFormat::Text => {
            write_groups(&mut out, grammar, &groups, &inputs, unparsed, budget.has_cut_short())?
        }
    }
    let fixes: Vec<_> = groups.iter().flat_map(|group| group.found.fixes()).collect();
    if arguments.offer_or_apply(&mut out, &fixes, !fixes.is_empty())? {
        return Ok(Status::Success);
    }
    anyhow::ensure!(
        unparsed == 0,
        "the time ran out before {unparsed} of the files were parsed; --budget gives them more"
    );
    if inputs.len() < paths.len() {
        return Ok(Status::Unusable);
    }
    Ok(Status::success_if(groups.iter().all(|group| group.trouble.kind != TroubleKind::Failure)))
}

fn group_json(grammar: &Grammar, Group { trouble, found }: &Group, inputs: &[NamedInput]) -> Value {
    let place = |&(index, offset): &(usize, usize)| {
        let (line, column) = inputs[index].text.line_column(offset);
        json!({"file": inputs[index].name, "offset": offset, "line": line, "column": column})
    };
    let own = json!({
        "files": trouble.places.iter().map(|&(index, _)| inputs[index].name.as_str()).collect::<Value>(),
        "places": trouble.places.iter().map(place).collect::<Value>(),
        "input": trouble.example.text(0..trouble.example.char_count()),
    });
    merged(explainer(grammar, &trouble.example).json(found), own)
}

fn write_groups(
    out: &mut impl Write,
    grammar: &Grammar,
    groups: &[Group],
    inputs: &[NamedInput],
    unparsed: usize,
    is_cut_short: bool,
) -> Result<()> {
    let troubled: FxHashSet<_> =
        groups.iter().flat_map(|group| &group.trouble.places).map(|&(index, _)| index).collect();
    let files = counted(inputs.len() - unparsed, "file");
    match troubled.len() {
        0 if unparsed > 0 => {}
        0 => writeln!(out, "Each of {files} parses and has one tree.")?,
        count => {
            let verbs = if count == 1 { "fails or is" } else { "fail or are" };
            let reasons = counted(groups.len(), "reason");
            writeln!(out, "Of {files}, {count} {verbs} ambiguous, for {reasons}.")?
        }
    }
    for (index, Group { trouble, found }) in groups.iter().enumerate() {
        let is_brief = found.detail == Detail::Brief;
        if is_brief && index == MOST_GROUPS {
            writeln!(out, "\n--all shows {} more.", groups.len() - index)?;
            break;
        }
        let place = |&(index, offset): &(usize, usize)| {
            format!(
                "{}:{}",
                Spelling::default().text(&inputs[index].name),
                line_column(&inputs[index].text, offset)
            )
        };
        let places: Vec<_> = trouble.places.iter().map(place).collect();
        let places = listed(&places, "and", if is_brief { MOST_PLACES } else { places.len() });
        let heading = format!(
            "In {}: {places}. The smallest example:",
            counted(trouble.places.len(), "file")
        );
        writeln!(out)?;
        write_findings(
            out,
            &explainer(grammar, &trouble.example).group_findings(index + 1, &heading, found),
        )?;
    }
    if is_cut_short {
        writeln!(
            out,
            "\nThe search stopped early, so there may be more to find; --budget gives it more time."
        )?;
    }
    Ok(())
}
