//! `sglrdb trace`

use std::io::Write;

use anyhow::Result;
use serde_json::{Value, json};
use sglr_engine::{
    Effect, Event, Growth, LinkId, LinkStatus, Parser, ProductionId, Span, StackId, StackStatus,
};

use super::{TextFormat, TraceArguments};
use crate::Status;
use crate::explain::narration;
use crate::terminal::json::{JSON_VERSION, write_json};
use crate::terminal::spelling::{Spelling, line_column};

pub fn run(arguments: &TraceArguments) -> Result<Status> {
    let (table, input) = arguments.subject.load()?;
    let spelling = Spelling::new(arguments.notation.get());
    let mut parser = Parser::new(table, input.text.clone());
    let mut out = crate::terminal::output::output();
    while let Some(event) = parser.step() {
        if arguments.own_steps && !narration::is_own_step(&parser) {
            continue;
        }
        let sentence = narration::sentence(&parser, spelling);
        match arguments.format {
            TextFormat::Text => {
                let (place, phase) =
                    (line_column(&input.text, parser.position()), narration::phase(Some(event)));
                writeln!(out, "{:>5}  {place:<7} {phase:<8} {sentence}", parser.steps())?;
            }
            TextFormat::Json => {
                write_json(&mut out, &Record { parser: &parser, spelling }.of(event, sentence))?
            }
        }
    }
    out.flush()?;
    crate::terminal::output::within_limit(parser.outcome(), parser.grammar(), &input.text)?;
    let Some(error) = parser.syntax_error() else { return Ok(Status::Success) };
    super::parse::report_syntax_error(&error, &input);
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
        });
        let mut record = crate::terminal::json::merged(place, self.fields(event));
        record["sentence"] = sentence.into();
        record
    }

    fn fields(&self, event: Event) -> Value {
        match event {
            Event::Act { stack, .. } => {
                json!({
                    "event": "act",
                    "stack": self.stack(stack),
                    "dies": self.parser.status(stack) == Some(StackStatus::Dead),
                })
            }
            Event::NoteShift { stack, target, .. } => {
                json!({"event": "note-shift", "stack": self.stack(stack), "target": target.index()})
            }
            Event::Withhold { stack, production, by, .. }
            | Event::Refuse { stack, production, by, .. } => {
                let grammar = self.parser.grammar();
                let by = located(
                    grammar.declaration_text(by, self.spelling.notation),
                    grammar.declaration(by).span(),
                );
                json!({
                    "event": if self.parser.refusal().is_some() { "refuse" } else { "withhold" },
                    "stack": self.stack(stack),
                    "production": self.production(production),
                    "by": by,
                })
            }
            Event::Reduce(reduction) => json!({
                "event": if reduction.effect == Effect::Rejection { "reject" } else { "reduce" },
                "stack": self.stack(reduction.stack),
                "production": self.production(reduction.production),
                "link": self.link(reduction.link),
                "merge": reduction.growth == Growth::NewLink,
                "ambiguity": reduction.effect == Effect::Ambiguity,
            }),
            Event::LateRejection { stack, production, .. } => {
                json!({"event": "late-reject", "stack": self.stack(stack), "production": self.production(production)})
            }
            Event::Release { link, .. } => json!({"event": "release", "link": self.link(link)}),
            Event::Shift => json!({
                "event": "shift",
                "character": self.parser.input().get(self.parser.position() - 1),
                "stacks": self.parser.active().map(|stack| self.stack(stack)).collect::<Value>(),
            }),
            Event::Accept => json!({"event": "accept"}),
            Event::GiveUp => json!({"event": "give-up"}),
            _ => json!({"event": "fail"}),
        }
    }

    fn stack(&self, stack: StackId) -> Value {
        json!({"id": stack.index(), "state": self.parser.stack(stack).state.index()})
    }

    fn production(&self, production: ProductionId) -> Value {
        let grammar = self.parser.grammar();
        located(
            grammar.production_text(production, self.spelling.notation),
            grammar.production(production).span(),
        )
    }

    fn link(&self, id: LinkId) -> Value {
        let (link, span) = (self.parser.link(id), self.parser.link_span(id));
        let symbol = link.node.map(|node| self.parser.forest().symbol(node));
        json!({
            "below": self.stack(link.below), "above": self.stack(link.above),
            "symbol": symbol.map(|symbol| self.parser.grammar().symbol_text(symbol, self.spelling.notation)),
            "start": span.start, "end": span.end,
            "status": match self.parser.link_status(id) {
                LinkStatus::Open => "open",
                LinkStatus::Held => "held",
                _ => "rejected",
            },
        })
    }
}

fn located(text: String, span: &Span) -> Value {
    json!({"text": text, "file": span.file().path().to_string_lossy(), "line": span.line()})
}
