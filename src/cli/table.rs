//! `sglrdb table`

use std::io::{self, Write};

use anyhow::{Context, Result};
use sglr_engine::{Action, StateId, Table};

use super::TableArguments;
use crate::Status;
use crate::terminal::english::counted;
use crate::terminal::spelling::Spelling;

pub fn run(arguments: &TableArguments) -> Result<Status> {
    let table = Table::new(arguments.grammar.load()?)?;
    let spelling = Spelling::new(arguments.notation.get());
    let mut out = crate::terminal::output::output();
    if let Some(number) = arguments.state {
        write_state(&mut out, &table, state(&table, number)?, spelling)?;
    } else {
        for state in table.states().filter(|_| !arguments.summary) {
            write_state(&mut out, &table, state, spelling)?;
            writeln!(out)?;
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
        let goto = table.goto(state, item.production).filter(|_| item.dot() == 0);
        let goto = goto.map(|target| format!("goto {target}")).unwrap_or_default();
        writeln!(out, "  {marker} {:<50} {goto:<10} {place}", spelling.item(grammar, item))?;
    }
    for (class, action) in table.action_row(state) {
        let action = match action {
            Action::Shift(target) => format!("shift {target}"),
            Action::Reduce(production) => {
                format!("reduce {}", spelling.production(grammar, production))
            }
            _ => "accept".to_owned(),
        };
        writeln!(out, "  on {}  {action}", spelling.text(&class.to_string()))?;
    }
    Ok(())
}
