//! `sglrdb parse` with several files: one parser on each core, and one line for each file.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, channel};

use anyhow::Result;
use serde_json::json;
use sglr_engine::{BatchParser, Diagnostic, Parsed};

use super::Status;
use super::parse::{self, Arguments, JsonResult, MOST_EXPECTED, TreeFormat};
use crate::explain::syntax_error;
use crate::project::input::{InputOptions, Subject};
use crate::project::limits::parses_at_once;
use crate::terminal::diagnostics::{self, one_line};
use crate::terminal::english::{counted, tree_count};
use crate::terminal::json::{JSON_VERSION, write_json};
use crate::terminal::short::{Place, Severity};
use crate::terminal::spelling::{Spelling, line_column};
use crate::terminal::{output, progress};
use crate::trees::{Tree, aterm};

/// What became of one file.
struct FileResult {
    verdict: Verdict,
    line: Vec<u8>,
}

/// The better comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Verdict {
    OneTree,
    Ambiguous,
    Failed,
    Unusable,
}

pub fn run(mut subject: Subject, arguments: &Arguments) -> Result<Status> {
    let named: Vec<_> = subject.input.path.iter().chain(&arguments.more).cloned().collect();
    let paths = subject.grammar.inputs_in(&named)?;
    subject.grammar.placeholders = true;
    let grammar = subject.grammar.load()?;
    let algorithm = arguments.algorithm.for_grammar(&grammar)?;
    let parser = BatchParser::new(grammar).using(algorithm)?;
    let options = &subject.input;
    let next_file = AtomicUsize::new(0);
    let (sender, results) = channel();
    let work = || {
        std::thread::scope(|scope| {
            for _ in 0..parses_at_once().min(paths.len()) {
                let mut parser = parser.clone();
                let sender = sender.clone();
                let (next_file, paths) = (&next_file, &paths);
                scope.spawn(move || {
                    loop {
                        let index = next_file.fetch_add(1, Relaxed);
                        let Some(path) = paths.get(index) else { break };
                        if sender
                            .send((index, parse_file(&mut parser, options, path, arguments)))
                            .is_err()
                        {
                            break;
                        }
                    }
                });
            }
            drop(sender);
            print_in_order(results, arguments)
        })
    };
    // On a terminal, the lines are the progress.
    if output::is_terminal() {
        work()
    } else {
        progress::during("parsing", || (next_file.load(Relaxed), paths.len()), work)
    }
}

/// Prints each result as soon as those before it have come. Returns the worst status.
fn print_in_order(results: Receiver<(usize, FileResult)>, arguments: &Arguments) -> Result<Status> {
    let mut waiting = BTreeMap::new();
    let mut printed = 0;
    let mut counts = BTreeMap::new();
    for (index, result) in results {
        waiting.insert(index, result);
        while let Some(FileResult { verdict, line }) = waiting.remove(&printed) {
            output::print(line)?;
            printed += 1;
            *counts.entry(verdict).or_default() += 1;
        }
    }
    diagnostics::note(&summary(&counts));
    Ok(match counts.keys().next_back() {
        Some(Verdict::Unusable) => Status::Unusable,
        Some(Verdict::Failed) => Status::Failure,
        worst => arguments.status(worst == Some(&Verdict::Ambiguous)),
    })
}

fn summary(counts: &BTreeMap<Verdict, usize>) -> String {
    let part = |(verdict, count): (&Verdict, &usize)| match verdict {
        Verdict::OneTree => format!("{count} with one tree"),
        Verdict::Ambiguous => format!("{count} ambiguous"),
        Verdict::Failed => format!("{count} with a syntax error"),
        Verdict::Unusable => format!("{count} unusable"),
    };
    let parts: Vec<_> = counts.iter().map(part).collect();
    let has_trouble =
        counts.contains_key(&Verdict::Ambiguous) || counts.contains_key(&Verdict::Failed);
    let hint =
        if has_trouble { "; `sglrdb why` with the same files groups them by cause" } else { "" };
    format!("{}: {}{hint}", counted(counts.values().sum(), "file"), parts.join(", "))
}

fn parse_file(
    parser: &mut BatchParser,
    options: &InputOptions,
    path: &Path,
    arguments: &Arguments,
) -> FileResult {
    let mut line = Vec::new();
    let verdict = describe(parser, options, path, arguments, &mut line).unwrap_or_else(|error| {
        let file = path.to_string_lossy();
        let message = one_line(&error);
        line.clear();
        let written = match arguments.format {
            TreeFormat::Json => write_json(
                &mut line,
                &json!({"version": JSON_VERSION, "file": file, "unusable": message}),
            ),
            TreeFormat::Short => {
                writeln!(line, "{}", Place::of_line(&file, 1).report(Severity::Error, &message))
            }
            _ => {
                writeln!(line, "{}", Spelling::default().text(&format!("{file}: error: {message}")))
            }
        };
        written.expect("a vector takes any bytes");
        Verdict::Unusable
    });
    FileResult { verdict, line }
}

fn describe(
    parser: &mut BatchParser,
    options: &InputOptions,
    path: &Path,
    arguments: &Arguments,
    line: &mut Vec<u8>,
) -> Result<Verdict> {
    let input = options.read(path)?;
    input.print_remark();
    let spelling = Spelling::default();
    let name = spelling.text(&input.name);
    let text = &input.text;
    let warn = |mut warning: Diagnostic| {
        warning.notes.insert(0, format!("the input is {}", input.name));
        progress::aside(|| diagnostics::warning(&warning));
    };
    let (forest, root) = match parser.parse_warning(text, |_| {}, warn)? {
        Parsed::Accepted(forest, root) => (forest, root),
        Parsed::Failed(error) => {
            let place = line_column(text, error.place().start);
            let title = syntax_error::title(&error, text);
            let expected = syntax_error::expectation(&error, spelling, MOST_EXPECTED);
            match arguments.format {
                TreeFormat::Json => {
                    write_json(line, &JsonResult::failed(&error, text).of_file(&input.name))?
                }
                TreeFormat::Short => parse::write_short_error(line, &error, &input)?,
                _ => writeln!(line, "{name}:{place}: {title}; {expected}")?,
            }
            return Ok(Verdict::Failed);
        }
    };
    parse::report_abandoned(&forest);
    let count = forest.count(root);
    let verdict = if count.is_one() { Verdict::OneTree } else { Verdict::Ambiguous };
    if arguments.format == TreeFormat::Short {
        let status = arguments.status(!count.is_one());
        parse::write_short_ambiguities(line, &forest, root, &input, status)?;
        return Ok(verdict);
    }
    let ast = (!arguments.count && arguments.format != TreeFormat::Tree)
        .then(|| forest.ast(root))
        .transpose()?;
    match (
        arguments.format,
        ast.as_ref().map(|ast| Tree { ast, grammar: forest.grammar(), input: text }),
    ) {
        (TreeFormat::Json, tree) => {
            write_json(line, &JsonResult::accepted(&count, tree).of_file(&input.name))?
        }
        (_, Some(tree)) => {
            write!(line, "{name}: ")?;
            aterm::write(line, tree, aterm::Reader::of_standard_output())?;
        }
        _ if arguments.count => writeln!(line, "{name}: {count}")?,
        _ => writeln!(line, "{name}: {}", tree_count(&count))?,
    }
    Ok(verdict)
}
