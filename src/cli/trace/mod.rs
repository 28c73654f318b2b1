//! `sglrdb trace`

mod charts;

use std::io::Write;

use anyhow::Result;
use clap::Args;
use serde_json::{Value, json};
use sglr_engine::{
    Algorithm, Effect, Event, Growth, LinkId, Parser, ProductionId, StackId, StackStatus,
};

use crate::cli::Status;
use crate::cli::options::algorithm::AlgorithmArgument;
use crate::cli::options::input::SubjectArguments;
use crate::cli::options::presentation::{NotationArgument, TextFormat};
use crate::explain::{narration, syntax_error};
use crate::terminal::json::{JSON_VERSION, cited, merged, write_json};
use crate::terminal::output::output;
use crate::terminal::spelling::{Spelling, line_column};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    subject: SubjectArguments,
    /// Sentences, or one JSON object a line
    #[arg(long, value_enum, default_value_t)]
    format: TextFormat,
    /// Leave out the steps for layout and literals
    #[arg(long)]
    own_steps: bool,
    #[command(flatten)]
    notation: NotationArgument,
    #[command(flatten)]
    algorithm: AlgorithmArgument,
}

pub fn run(arguments: &Arguments) -> Result<Status> {
    let (table, input) = arguments.subject.options().load()?;
    let algorithm = arguments.algorithm.for_grammar(table.grammar())?;
    if algorithm != Algorithm::Sglr {
        return charts::run(algorithm, table.grammar(), &input, arguments);
    }
    let spelling = Spelling::new(arguments.notation.get());
    let mut parser = Parser::new(table, input.text.clone());
    let mut out = output();
    while let Some(event) = parser.step() {
        if out.is_closed() || arguments.own_steps && !narration::is_own_step(&parser) {
            continue;
        }
        let sentence = narration::sentence(&parser, spelling);
        match arguments.format {
            TextFormat::Text => {
                let place = line_column(&input.text, parser.position());
                let phase = event.phase();
                writeln!(out, "{:>5}  {place:<7} {phase:<8} {sentence}", parser.steps())?;
            }
            TextFormat::Json => {
                write_json(&mut out, &Record { parser: &parser, spelling }.of(event, sentence))?
            }
        }
    }
    out.flush()?;
    syntax_error::within_limit(parser.outcome(), parser.grammar(), &input.text)?;
    let Some(error) = parser.syntax_error() else { return Ok(Status::Success) };
    syntax_error::report(&error, &input, parser.table().grammar(), None);
    Ok(Status::Failure)
}

/// Describes a step in JSON.
struct Record<'a> {
    parser: &'a Parser,
    spelling: Spelling,
}

impl Record<'_> {
    fn of(&self, event: Event, sentence: String) -> Value {
        let (line, column) = self.parser.input().line_column(self.parser.position());
        let place = json!({
            "version": JSON_VERSION, "step": self.parser.steps(),
            "offset": self.parser.position(), "line": line, "column": column,
            "event": event.name(),
        });
        let mut record = merged(place, self.fields(event));
        record["sentence"] = sentence.into();
        record
    }

    fn fields(&self, event: Event) -> Value {
        match event {
            Event::Act { stack, .. } => {
                json!({
                    "stack": self.stack(stack),
                    "dies": self.parser.status(stack) == Some(StackStatus::Dead),
                })
            }
            Event::NoteShift { stack, target, .. } => {
                json!({ "stack": self.stack(stack), "target": target.index()})
            }
            Event::Withhold { stack, production, by, .. }
            | Event::Refuse { stack, production, by, .. } => {
                let grammar = self.parser.grammar();
                let by = cited(
                    grammar.declaration_text(by, self.spelling.notation),
                    grammar.declaration(by).span(),
                );
                json!({
                    "stack": self.stack(stack),
                    "production": self.production(production),
                    "by": by,
                })
            }
            Event::Reduce(reduction) => json!({
                "stack": self.stack(reduction.stack),
                "production": self.production(reduction.production),
                "link": self.link(reduction.link),
                "merge": reduction.growth == Growth::NewLink,
                "ambiguity": reduction.effect == Effect::Ambiguity,
            }),
            Event::LateRejection { stack, production, .. } => {
                json!({ "stack": self.stack(stack), "production": self.production(production)})
            }
            Event::Release { link, .. } => json!({"link": self.link(link)}),
            Event::Shift => json!({
                "character": self.parser.input().get(self.parser.position() - 1),
                "stacks": self.parser.active().map(|stack| self.stack(stack)).collect::<Value>(),
            }),
            _ => json!({}),
        }
    }

    fn stack(&self, stack: StackId) -> Value {
        json!({"id": stack.index(), "state": self.parser.stack(stack).state.index()})
    }

    fn production(&self, production: ProductionId) -> Value {
        let grammar = self.parser.grammar();
        cited(
            grammar.production_text(production, self.spelling.notation),
            grammar.production(production).span(),
        )
    }

    fn link(&self, id: LinkId) -> Value {
        let link = self.parser.link(id);
        let span = self.parser.link_span(id);
        let symbol = link.node.map(|node| self.parser.forest().symbol(node));
        json!({
            "below": self.stack(link.below), "above": self.stack(link.above),
            "symbol": symbol.map(|symbol| self.parser.grammar().symbol_text(symbol, self.spelling.notation)),
            "start": span.start, "end": span.end,
            "status": self.parser.link_status(id).name(),
        })
    }
}
