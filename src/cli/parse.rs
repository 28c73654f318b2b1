//! `sglrdb parse`

use std::io::Write;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use annotate_snippets::Level;
use anyhow::Result;
use serde::Serialize;
use sglr_engine::{BatchParser, Forest, Input, NodeId, Parsed, SyntaxError, TreeCount};

use super::{ParseArguments, TreeFormat};
use crate::Status;
use crate::explain::narration;
use crate::project::load::NamedInput;
use crate::terminal::diagnostics::{self, Excerpt};
use crate::terminal::english::{counted, tree_count};
use crate::terminal::json::{JSON_VERSION, write_json};
use crate::terminal::progress;
use crate::terminal::spelling::Spelling;
use crate::trees::{Tree, aterm, json, outline};

const HINT: &str = "`sglrdb why` looks for the responsible line of the grammar";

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

#[derive(Serialize)]
pub struct JsonError {
    offset: usize,
    line: usize,
    column: usize,
    found: Option<char>,
    expected: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    message: Option<String>,
}

impl JsonError {
    pub fn new(error: &SyntaxError, input: &Input) -> Self {
        let (line, column) = input.line_column(error.offset);
        let expected = error.expected.iter().map(ToString::to_string).collect();
        Self {
            offset: error.offset,
            line,
            column,
            found: input.get(error.offset),
            expected,
            message: error
                .violation
                .as_ref()
                .map(|violation| violation.message.clone())
                .or(error.refusal.as_ref().map(|refusal| refusal.comparison.clone())),
        }
    }
}

pub fn run(arguments: &ParseArguments) -> Result<Status> {
    if !arguments.more.is_empty() {
        return super::parse_many::run(arguments);
    }
    let (grammar, input) = (arguments.subject.grammar.load()?, arguments.subject.input()?);
    let position = AtomicUsize::new(0);
    let parse =
        || BatchParser::new(grammar).parse_reporting(&input.text, |at| position.store(at, Relaxed));
    let parsed =
        progress::during("parsing", || (position.load(Relaxed), input.text.chars().len()), parse)?;
    let mut out = crate::terminal::output::output();
    let (forest, root) = match &parsed {
        Parsed::Accepted(forest, root) => (forest, *root),
        Parsed::Failed(error) => {
            report_syntax_error(error, &input);
            if arguments.format == TreeFormat::Json {
                write_json(&mut out, &JsonResult::failed(error, &input.text))?;
                out.flush()?;
            }
            return Ok(Status::Failure);
        }
    };
    report_abandoned(forest);
    let count = forest.count(root);
    if !count.is_one() {
        report_ambiguity(forest, root, &count, &input);
    }
    let ast = (!arguments.count).then(|| forest.ast(root)).transpose()?;
    let tree = ast.as_ref().map(|ast| Tree { ast, grammar: forest.grammar(), input: &input.text });
    match (arguments.format, tree) {
        (TreeFormat::Json, tree) => write_json(&mut out, &JsonResult::accepted(&count, tree))?,
        (_, None) => writeln!(out, "{count}")?,
        (TreeFormat::Aterm, Some(tree)) => aterm::write(&mut out, tree)?,
        (TreeFormat::Tree, Some(tree)) => outline::write(&mut out, tree)?,
    }
    out.flush()?;
    Ok(Status::Success)
}

pub fn error_title(error: &SyntaxError, input: &Input) -> String {
    match input.get(error.offset) {
        _ if error.violation.as_ref().is_some_and(|violation| violation.inner.is_none()) => {
            "syntax error: every tree is filtered out".to_owned()
        }
        _ if error.violation.is_some() => "syntax error: these operators need brackets".to_owned(),
        _ if error.refusal.is_some() => {
            "syntax error: a layout constraint does not hold".to_owned()
        }
        None => "syntax error: the input ends too early".to_owned(),
        found => format!("syntax error: unexpected {}", Spelling::default().character(found)),
    }
}

pub fn report_syntax_error(error: &SyntaxError, input: &NamedInput) {
    let spelling = Spelling::default();
    let title = error_title(error, &input.text);
    let excerpt = Excerpt::of_input(
        input,
        error
            .violation
            .as_ref()
            .map_or(error.offset..error.offset + 1, |violation| violation.span.clone()),
    );
    diagnostics::print(
        Level::ERROR,
        &title,
        Some(excerpt.labelled(narration::expectation(error, spelling, 10))),
        &[HINT.to_owned()],
    );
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

fn report_ambiguity(forest: &Forest, root: NodeId, count: &TreeCount, input: &NamedInput) {
    let excerpt = forest.ambiguities(root).first().map(|&phrase| {
        let symbol = Spelling::default().symbol(forest.grammar(), forest.symbol(phrase.node));
        let readings = counted(forest.surviving(phrase).len(), "reading");
        Excerpt::of_input(input, forest.span(phrase.node))
            .labelled(format!("this {symbol} has {readings}"))
    });
    diagnostics::print(
        Level::WARNING,
        &format!("the input is ambiguous: {}", tree_count(count)),
        excerpt,
        &[HINT.to_owned()],
    );
}
