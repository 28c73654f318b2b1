//! `sglrdb generate`

use std::io::Write;
use std::sync::Arc;

use anyhow::Result;
use clap::Args;
use serde_json::json;
use sglr_engine::Generator;

use super::Status;
use super::options::grammar::GrammarArguments;
use super::options::presentation::TextFormat;
use crate::terminal::diagnostics;
use crate::terminal::json::{JSON_VERSION, write_json};
use crate::terminal::output::output;
use crate::terminal::spelling::Spelling;

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    grammar: GrammarArguments,
    /// How many sentences to print
    #[arg(long, value_name = "N", default_value_t = 10)]
    count: usize,
    /// Another number gives other sentences
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// One sentence a line, with escapes for line ends, or one JSON object a line with the exact text
    #[arg(long, value_enum, default_value_t)]
    format: TextFormat,
}

pub fn run(arguments: &Arguments) -> Result<Status> {
    let grammar = Arc::new(arguments.grammar.options().load()?);
    let mut sentences = Generator::new(&grammar, arguments.seed);
    let mut out = output();
    for _ in 0..arguments.count {
        let Some(sentence) = sentences.next() else {
            out.flush()?;
            diagnostics::note(
                "no sentence was found: the grammar refuses all that its productions derive",
            );
            return Ok(Status::Failure);
        };
        match arguments.format {
            TextFormat::Json => {
                write_json(&mut out, &json!({"version": JSON_VERSION, "input": sentence}))?
            }
            TextFormat::Text => writeln!(out, "{}", Spelling::default().text(&sentence))?,
        }
        if out.is_closed() {
            break;
        }
    }
    out.flush()?;
    Ok(Status::Success)
}
