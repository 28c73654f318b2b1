//! `sglrdb parse`

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use annotate_snippets::Level;
use anyhow::Result;
use clap::{Args, ValueEnum};
use serde::Serialize;
use sglr_engine::{
    Algorithm, BatchParser, Forest, Input, NodeId, Parsed, Phrase, SyntaxError, TreeCount,
};

use super::Status;
use super::options::algorithm::AlgorithmArgument;
use super::options::input::SubjectArguments;
use crate::explain::syntax_error::{self, JsonError, WHY_HINT};
use crate::project::input::NamedInput;
use crate::terminal::diagnostics;
use crate::terminal::english::{counted, tree_count};
use crate::terminal::json::{JSON_VERSION, write_json};
use crate::terminal::output::output;
use crate::terminal::progress;
use crate::terminal::short::{Place, Severity};
use crate::terminal::spelling::Spelling;
use crate::trees::{Tree, aterm, json, outline};

/// In a message of one line.
pub const MOST_EXPECTED: usize = 4;
const LONGEST_PHRASE: usize = 60;

#[derive(Serialize)]
pub struct JsonResult<'a> {
    version: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<&'a str>,
    #[serde(flatten)]
    verdict: Verdict<'a>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Verdict<'a> {
    Accepted {
        /// A string, because it can be huge or infinite.
        count: String,
        ambiguous: bool,
        #[serde(skip_serializing_if = "Option::is_none")]
        tree: Option<json::Terms<'a>>,
    },
    Failed {
        error: JsonError,
    },
}

impl<'a> JsonResult<'a> {
    pub fn accepted(count: &TreeCount, tree: Option<Tree<'a>>) -> Self {
        let verdict = Verdict::Accepted {
            count: count.to_string(),
            ambiguous: !count.is_one(),
            tree: tree.map(json::Terms::new),
        };
        Self { version: JSON_VERSION, file: None, verdict }
    }

    pub fn failed(error: &SyntaxError, input: &Input) -> Self {
        Self {
            version: JSON_VERSION,
            file: None,
            verdict: Verdict::Failed { error: JsonError::new(error, input) },
        }
    }

    pub fn of_file(self, name: &'a str) -> Self {
        Self { file: Some(name), ..self }
    }
}

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    pub subject: SubjectArguments,
    /// Further files or folders. With these, all are parsed at once, and each gets one line
    #[arg(value_name = "MORE", conflicts_with = "text")]
    pub more: Vec<PathBuf>,
    /// How to print the result; `short` is a line for each error or ambiguous phrase
    #[arg(long, value_enum, default_value_t)]
    pub format: TreeFormat,
    /// Print the number of trees instead of the tree
    #[arg(long)]
    pub count: bool,
    /// Exit with 1 if an input is ambiguous
    #[arg(long)]
    pub strict: bool,
    #[command(flatten)]
    pub algorithm: AlgorithmArgument,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum TreeFormat {
    #[default]
    Tree,
    Aterm,
    Json,
    Short,
}

impl Arguments {
    /// For an input that parses.
    pub fn status(&self, is_ambiguous: bool) -> Status {
        Status::success_if(!(is_ambiguous && self.strict))
    }
}

pub fn run(arguments: &Arguments) -> Result<Status> {
    if arguments.format == TreeFormat::Short {
        diagnostics::keep_short();
    }
    let subject = arguments.subject.options();
    if !arguments.more.is_empty() || subject.input.path.as_ref().is_some_and(|path| path.is_dir()) {
        return super::parse_many::run(subject, arguments);
    }
    let grammar = Arc::new(subject.grammar.load()?);
    let input = subject.read_input()?;
    let position = AtomicUsize::new(0);
    let algorithm = arguments.algorithm.for_grammar(&grammar)?;
    let mut parser = BatchParser::new(Arc::clone(&grammar)).using(algorithm)?;
    let warn = |warning| progress::aside(|| diagnostics::warning(&warning));
    let parse = || parser.parse_warning(&input.text, |at| position.store(at, Relaxed), warn);
    let parsed =
        progress::during("parsing", || (position.load(Relaxed), input.text.char_count()), parse)?;
    let mut out = output();
    let (forest, root) = match &parsed {
        Parsed::Accepted(forest, root) => (forest, *root),
        Parsed::Failed(error) if arguments.format == TreeFormat::Short => {
            write_short_error(&mut out, error, &input)?;
            out.flush()?;
            return Ok(Status::Failure);
        }
        Parsed::Failed(error) => {
            // The other algorithms are too slow for the trials of a fix.
            let fast_parser = (algorithm == Algorithm::Sglr).then_some(parser);
            syntax_error::report(error, &input, &grammar, fast_parser);
            if arguments.format == TreeFormat::Json {
                write_json(&mut out, &JsonResult::failed(error, &input.text))?;
                out.flush()?;
            }
            return Ok(Status::Failure);
        }
    };
    report_abandoned(forest);
    let count = forest.count(root);
    let status = arguments.status(!count.is_one());
    if arguments.format == TreeFormat::Short {
        write_short_ambiguities(&mut out, forest, root, &input, status)?;
        out.flush()?;
        return Ok(status);
    }
    if !count.is_one() {
        report_ambiguity(forest, root, &count, &input, status);
    }
    let ast = (!arguments.count).then(|| forest.ast(root)).transpose()?;
    let tree = ast.as_ref().map(|ast| Tree { ast, grammar: forest.grammar(), input: &input.text });
    match (arguments.format, tree) {
        (TreeFormat::Json, tree) => write_json(&mut out, &JsonResult::accepted(&count, tree))?,
        (_, None) => writeln!(out, "{count}")?,
        (TreeFormat::Aterm, Some(tree)) => {
            aterm::write(&mut out, tree, aterm::Reader::of_standard_output())?
        }
        (_, Some(tree)) => outline::write(&mut out, tree)?,
    }
    out.flush()?;
    Ok(status)
}

pub fn report_abandoned(forest: &Forest) {
    for name in forest.abandoned_filters() {
        diagnostics::print(
            Level::WARNING,
            &format!("the filter {name} gave up: it would have to look at too many trees"),
            None,
            &[],
        );
    }
}

fn report_ambiguity(
    forest: &Forest,
    root: NodeId,
    count: &TreeCount,
    input: &NamedInput,
    status: Status,
) {
    let excerpt = forest
        .ambiguities(root)
        .first()
        .map(|&phrase| input.excerpt(forest.span(phrase.node)).labelled(readings(forest, phrase)));
    diagnostics::print(
        if status == Status::Success { Level::WARNING } else { Level::ERROR },
        &format!("the input is ambiguous: {}", tree_count(count)),
        excerpt,
        &[WHY_HINT.to_owned()],
    );
}

/// "this Exp has 2 readings"
fn readings(forest: &Forest, phrase: Phrase) -> String {
    let symbol = Spelling::default().symbol(forest.grammar(), forest.symbol(phrase.node));
    format!("this {symbol} has {}", counted(forest.surviving(phrase).len(), "reading"))
}

pub fn write_short_error(
    out: &mut impl Write,
    error: &SyntaxError,
    input: &NamedInput,
) -> io::Result<()> {
    let title = syntax_error::title(error, &input.text);
    let expected = syntax_error::expectation(error, Spelling::default(), MOST_EXPECTED);
    let place = Place::in_input(&input.name, &input.text, error.place().start);
    writeln!(out, "{}", place.report(Severity::Error, &format!("{title}; {expected}")))
}

/// One line for each ambiguous phrase that overlaps no shorter one.
pub fn write_short_ambiguities(
    out: &mut impl Write,
    forest: &Forest,
    root: NodeId,
    input: &NamedInput,
    status: Status,
) -> io::Result<()> {
    let mut by_start = BTreeMap::<usize, Phrase>::new();
    for phrase in forest.ambiguities(root) {
        let span = forest.span(phrase.node);
        let nearest = by_start.range(..span.end.max(span.start + 1)).next_back();
        let overlaps = nearest.is_some_and(|(&start, other)| {
            start >= span.start || forest.span(other.node).end > span.start
        });
        if !overlaps {
            by_start.insert(span.start, phrase);
        }
    }
    let severity = if status == Status::Success { Severity::Warning } else { Severity::Error };
    for (start, phrase) in by_start {
        let span = forest.span(phrase.node);
        let text = Spelling::default().condensed(&input.text, span, LONGEST_PHRASE);
        let message = format!("ambiguous: {}: `{text}`", readings(forest, phrase));
        let place = Place::in_input(&input.name, &input.text, start);
        writeln!(out, "{}", place.report(severity, &message))?;
    }
    Ok(())
}
