//! `sglrdb parse` with several files: one parser on each core, and one line for each file, in their order.

use std::collections::BTreeMap;
use std::io::{IsTerminal, Write};
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::channel;

use anyhow::Result;
use serde_json::json;
use sglr_engine::{BatchParser, Parsed};

use super::parse::{JsonResult, error_title};
use super::{ParseArguments, TreeFormat};
use crate::Status;
use crate::explain::narration;
use crate::terminal::english::tree_count;
use crate::terminal::json::{JSON_VERSION, write_json};
use crate::terminal::progress;
use crate::terminal::spelling::{Spelling, line_column};
use crate::trees::{Tree, aterm};

pub fn run(arguments: &ParseArguments) -> Result<Status> {
    let paths: Vec<_> = arguments.subject.input.iter().chain(&arguments.more).collect();
    let parser = BatchParser::new(arguments.subject.grammar.load()?);
    let (next, (sender, results)) = (AtomicUsize::new(0), channel());
    let work = || {
        std::thread::scope(|scope| {
            for _ in 0..crate::project::limits::parses_at_once().min(paths.len()) {
                let (mut parser, sender, next, paths) =
                    (parser.clone(), sender.clone(), &next, &paths);
                scope.spawn(move || {
                    while let index = next.fetch_add(1, Relaxed)
                        && let Some(path) = paths.get(index)
                        && sender.send((index, line_for(&mut parser, path, arguments))).is_ok()
                    {
                    }
                });
            }
            drop(sender);
            let (mut out, mut early, mut written, mut worst) =
                (std::io::stdout(), BTreeMap::new(), 0, Status::Success);
            for (index, result) in results {
                early.insert(index, result);
                while let Some((status, line)) = early.remove(&written) {
                    out.write_all(&line)?;
                    (written, worst) = (written + 1, worst.max(status));
                }
            }
            Ok(worst)
        })
    };
    // On a terminal, the lines are the progress.
    if std::io::stdout().is_terminal() {
        work()
    } else {
        progress::during("parsing", || (next.load(Relaxed), paths.len()), work)
    }
}

fn line_for(
    parser: &mut BatchParser,
    path: &Path,
    arguments: &ParseArguments,
) -> (Status, Vec<u8>) {
    let mut line = Vec::new();
    let status = describe(parser, path, arguments, &mut line).unwrap_or_else(|error| {
        let (file, message) =
            (path.to_string_lossy(), crate::terminal::diagnostics::one_line(&error));
        line.clear();
        let written = match arguments.format {
            TreeFormat::Json => write_json(
                &mut line,
                &json!({"version": JSON_VERSION, "file": file, "unusable": message}),
            ),
            _ => {
                writeln!(line, "{}", Spelling::default().text(&format!("{file}: error: {message}")))
            }
        };
        written.expect("a vector takes any bytes");
        Status::Unusable
    });
    (status, line)
}

fn describe(
    parser: &mut BatchParser,
    path: &Path,
    arguments: &ParseArguments,
    line: &mut Vec<u8>,
) -> Result<Status> {
    let (input, spelling) = (
        arguments.subject.read(path).inspect(crate::project::load::NamedInput::tell)?,
        Spelling::default(),
    );
    let (name, text) = (spelling.text(&input.name), &input.text);
    let (forest, root) = match parser.parse(text)? {
        Parsed::Accepted(forest, root) => (forest, root),
        Parsed::Failed(error) => {
            let (place, expected) =
                (line_column(text, error.offset), narration::expectation(&error, spelling, 4));
            match arguments.format {
                TreeFormat::Json => {
                    write_json(line, &JsonResult::failed(&error, text).of_file(&input.name))?
                }
                _ => writeln!(line, "{name}:{place}: {}; {expected}", error_title(&error, text))?,
            }
            return Ok(Status::Failure);
        }
    };
    super::parse::report_abandoned(&forest);
    let count = forest.count(root);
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
            aterm::write(line, tree)?;
        }
        _ if arguments.count => writeln!(line, "{name}: {count}")?,
        _ => writeln!(line, "{name}: {}", tree_count(&count))?,
    }
    Ok(Status::Success)
}
