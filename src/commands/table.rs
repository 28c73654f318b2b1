//! `sglrdb table`

use std::io::{self, Write};

use anyhow::{Context, Result};
use sglr_engine::{Action, StateId, Table};

use crate::Status;
use crate::cli::TableArguments;
use crate::words::{Words, counted};

pub fn run(arguments: &TableArguments) -> Result<Status> {
    let table = Table::new(arguments.grammar.load()?)?;
    let words = Words::new(arguments.notation.get());
    let mut out = super::output();
    if let Some(number) = arguments.state {
        write_state(&mut out, &table, state(&table, number)?, words)?;
    } else {
        for state in table.states().filter(|_| !arguments.summary) {
            write_state(&mut out, &table, state, words)?;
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
    words: Words,
) -> io::Result<()> {
    let grammar = table.grammar();
    let items = table.items(state);
    writeln!(out, "state {state}")?;
    for (index, &item) in items.iter().enumerate() {
        let place = words.place(grammar.production(item.production).span());
        let marker = if index < table.kernel(state).len() { ' ' } else { '+' };
        let goto = table.goto(state, item.production).filter(|_| item.dot() == 0);
        let goto = goto.map(|target| format!("goto {target}")).unwrap_or_default();
        writeln!(out, "  {marker} {:<50} {goto:<10} {place}", words.item(grammar, item))?;
    }
    for (class, action) in table.action_row(state) {
        let action = match action {
            Action::Shift(target) => format!("shift {target}"),
            Action::Reduce(production) => {
                format!("reduce {}", words.production(grammar, production))
            }
            _ => "accept".to_owned(),
        };
        writeln!(out, "  on {}  {action}", words.text(&class.to_string()))?;
    }
    Ok(())
}
