//! `sglrdb trace --algorithm earley` and `gll`

use std::io::Write;
use std::sync::Arc;

use anyhow::Result;
use serde_json::json;
use sglr_engine::{Algorithm, BatchParser, Earley, Grammar, Input, Outcome, Parsed, TopDown};

use super::Arguments;
use crate::cli::Status;
use crate::cli::options::presentation::TextFormat;
use crate::explain::charts::{self, ChartLine, Kind};
use crate::explain::syntax_error;
use crate::project::input::NamedInput;
use crate::terminal::json::{JSON_VERSION, cited, merged, write_json};
use crate::terminal::output::output;
use crate::terminal::spelling::{Spelling, line_column};

pub fn run(
    algorithm: Algorithm,
    grammar: &Arc<Grammar>,
    input: &NamedInput,
    arguments: &Arguments,
) -> Result<Status> {
    let mut printer = Printer { out: output(), grammar, input: &input.text, arguments, steps: 0 };
    let outcome = if algorithm == Algorithm::Earley {
        let mut parser = Earley::new(Arc::clone(grammar), Arc::clone(&input.text));
        while parser.chart().outcome().is_none() {
            let position = parser.chart().position();
            parser.advance();
            printer.print(position, charts::earley_lines(&parser, position))?;
        }
        parser.chart().outcome()
    } else {
        let mut parser = TopDown::new(Arc::clone(grammar), Arc::clone(&input.text));
        while parser.chart().outcome().is_none() {
            let position = parser.chart().position();
            parser.advance();
            printer.print(position, charts::top_down_steps(&parser, position))?;
        }
        parser.chart().outcome()
    };
    syntax_error::within_limit(outcome, grammar, &input.text)?;
    let Some(Outcome::Failed(offset)) = outcome else {
        printer.print_end(input.text.char_count(), "accept", "The input is a sentence.")?;
        return Ok(Status::Success);
    };
    printer.print_end(offset, "fail", "The input is no sentence.")?;
    let mut parser = BatchParser::new(Arc::clone(grammar)).using(algorithm)?;
    if let Parsed::Failed(error) = parser.parse(&input.text)? {
        syntax_error::report(&error, input, grammar, None);
    }
    Ok(Status::Failure)
}

struct Printer<'a, W> {
    out: W,
    grammar: &'a Grammar,
    input: &'a Input,
    arguments: &'a Arguments,
    steps: u64,
}

impl<W: Write> Printer<'_, W> {
    fn print(&mut self, position: usize, lines: Vec<ChartLine>) -> Result<()> {
        let grammar = self.grammar;
        let spelling = Spelling::new(self.arguments.notation.get());
        for line in lines {
            self.steps += 1;
            if self.arguments.own_steps && !line.is_own(grammar) {
                continue;
            }
            let production = |id| {
                let text = grammar.production_text(id, spelling.notation);
                cited(text, grammar.production(id).span())
            };
            let mut fields = json!({
                "production": production(line.item.production),
                "dot": line.item.dot(),
                "start": line.start,
            });
            if let Some(by) = line.by() {
                let text = grammar.declaration_text(by, spelling.notation);
                fields["by"] = cited(text, grammar.declaration(by).span());
            }
            if let Kind::Forbidden { child, .. } = line.kind {
                fields["child"] = production(child);
            }
            let sentence = line.sentence(grammar, self.input, spelling);
            self.write(position, line.name(), &sentence, fields)?;
        }
        Ok(())
    }

    fn print_end(&mut self, position: usize, event: &str, sentence: &str) -> Result<()> {
        self.steps += 1;
        self.write(position, event, sentence, json!({}))?;
        Ok(self.out.flush()?)
    }

    fn write(
        &mut self,
        position: usize,
        event: &str,
        sentence: &str,
        fields: serde_json::Value,
    ) -> Result<()> {
        if self.arguments.format == TextFormat::Text {
            let place = line_column(self.input, position);
            return Ok(writeln!(self.out, "{:>5}  {place:<7} {event:<8} {sentence}", self.steps)?);
        }
        let (line, column) = self.input.line_column(position);
        let place = json!({
            "version": JSON_VERSION, "step": self.steps,
            "offset": position, "line": line, "column": column, "event": event,
        });
        let mut record = merged(place, fields);
        record["sentence"] = sentence.into();
        Ok(write_json(&mut self.out, &record)?)
    }
}
