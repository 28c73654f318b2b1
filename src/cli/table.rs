//! `sglrdb table`

use std::io::{self, Write};

use anyhow::{Context, Result};
use clap::Args;
use sglr_engine::{Action, StateId, Table};

use super::Status;
use super::options::grammar::GrammarArguments;
use super::options::presentation::NotationArgument;
use crate::terminal::english::counted;
use crate::terminal::output::output;
use crate::terminal::spelling::Spelling;

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    grammar: GrammarArguments,
    /// Print only this state
    #[arg(long, value_name = "NUMBER", conflicts_with = "summary")]
    state: Option<usize>,
    /// Print only the counts
    #[arg(long)]
    summary: bool,
    #[command(flatten)]
    notation: NotationArgument,
}

pub fn run(arguments: &Arguments) -> Result<Status> {
    let table = Table::new(arguments.grammar.options().load()?)?;
    let spelling = Spelling::new(arguments.notation.get());
    let mut out = output();
    if let Some(number) = arguments.state {
        write_state(&mut out, &table, state(&table, number)?, spelling)?;
    } else {
        if !arguments.summary {
            for state in table.states() {
                write_state(&mut out, &table, state, spelling)?;
                writeln!(out)?;
            }
        }
        let size = table.statistics();
        let counts = [
            counted(size.productions, "production"),
            counted(size.states, "state"),
            counted(size.actions, "action"),
            counted(size.conflicts, "conflict"),
            counted(size.gotos, "goto"),
        ];
        writeln!(out, "{}", counts.join(", "))?;
    }
    out.flush()?;
    Ok(Status::Success)
}

pub fn state(table: &Table, number: usize) -> Result<StateId> {
    table.states().nth(number).with_context(|| {
        format!("there is no state {number}; the last is {}", table.states().len() - 1)
    })
}

fn write_state(
    out: &mut impl Write,
    table: &Table,
    state: StateId,
    spelling: Spelling,
) -> io::Result<()> {
    let grammar = table.grammar();
    let items = table.items(state);
    writeln!(out, "state {state}")?;
    for (index, &item) in items.iter().enumerate() {
        let place = spelling.place(grammar.production(item.production).span());
        let marker = if index < table.kernel(state).len() { ' ' } else { '+' };
        let goto = match table.goto(state, item.production) {
            Some(target) if item.dot() == 0 => format!("goto {target}"),
            _ => String::new(),
        };
        writeln!(out, "  {marker} {:<50} {goto:<10} {place}", spelling.item(grammar, item))?;
    }
    for (class, action) in table.action_row(state) {
        let action = match action {
            Action::Shift(target) => format!("shift {target}"),
            other => spelling.action(grammar, other),
        };
        writeln!(out, "  on {}  {action}", spelling.text(&class.to_string()))?;
    }
    Ok(())
}
