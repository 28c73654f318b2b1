//! `sglrdb parse`

use std::io::Write;

use annotate_snippets::Level;
use anyhow::Result;
use serde::Serialize;
use sglr_engine::{BatchParser, Forest, Input, NodeId, Parsed, SyntaxError, TreeCount};

use super::{JSON_VERSION, write_json};
use crate::cli::{ParseArguments, TreeFormat};
use crate::load::NamedInput;
use crate::report::{self, Excerpt};
use crate::trees::{Tree, aterm, json, outline};
use crate::words::{Words, counted, tree_count};
use crate::{Status, narration};

const HINT: &str = "`sglrdb why` looks for the responsible line of the grammar";

#[derive(Serialize)]
struct Accepted<'a> {
    version: u32,
    /// A string, because it can be huge or infinite.
    count: String,
    ambiguous: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    tree: Option<json::Terms<'a>>,
}

#[derive(Serialize)]
struct Failed {
    version: u32,
    error: JsonError,
}

#[derive(Serialize)]
pub struct JsonError {
    offset: usize,
    line: usize,
    column: usize,
    found: Option<char>,
    expected: Vec<String>,
}

impl JsonError {
    pub fn new(error: &SyntaxError, input: &Input) -> Self {
        let (line, column) = input.line_column(error.offset);
        let expected = error.expected.iter().map(ToString::to_string).collect();
        Self { offset: error.offset, line, column, found: input.get(error.offset), expected }
    }
}

pub fn run(arguments: &ParseArguments) -> Result<Status> {
    let (grammar, input) = (arguments.subject.grammar.load()?, arguments.subject.input()?);
    let parsed = BatchParser::new(grammar).parse(&input.text)?;
    let mut out = super::output();
    let (forest, root) = match &parsed {
        Parsed::Accepted(forest, root) => (forest, *root),
        Parsed::Failed(error) => {
            report_syntax_error(error, &input);
            if arguments.format == TreeFormat::Json {
                write_json(&mut out, &Failed { version: JSON_VERSION, error: JsonError::new(error, &input.text) })?;
                out.flush()?;
            }
            return Ok(Status::Failure);
        }
    };
    let count = forest.count(root);
    if !count.is_one() {
        report_ambiguity(forest, root, &count, &input);
    }
    let ast = (!arguments.count).then(|| forest.ast(root));
    let tree = ast.as_ref().map(|ast| Tree { ast, grammar: forest.grammar(), input: &input.text });
    match (arguments.format, tree) {
        (TreeFormat::Json, tree) => {
            let tree = tree.map(json::Terms::new);
            write_json(
                &mut out,
                &Accepted { version: JSON_VERSION, count: count.to_string(), ambiguous: !count.is_one(), tree },
            )?;
        }
        (_, None) => writeln!(out, "{count}")?,
        (TreeFormat::Aterm, Some(tree)) => aterm::write(&mut out, tree)?,
        (TreeFormat::Tree, Some(tree)) => outline::write(&mut out, tree)?,
    }
    out.flush()?;
    Ok(Status::Success)
}

pub fn report_syntax_error(error: &SyntaxError, input: &NamedInput) {
    let words = Words::default();
    let title = match input.text.get(error.offset) {
        None => "syntax error: the input ends too early".to_owned(),
        found => format!("syntax error: unexpected {}", words.character(found)),
    };
    let excerpt = Excerpt::of_input(input, error.offset..error.offset + 1);
    report::print(
        Level::ERROR,
        &title,
        Some(excerpt.labelled(narration::expectation(error, words, 10))),
        &[HINT.to_owned()],
    );
}

fn report_ambiguity(forest: &Forest, root: NodeId, count: &TreeCount, input: &NamedInput) {
    let excerpt = forest.ambiguities(root).first().map(|&phrase| {
        let symbol = Words::default().symbol(forest.grammar(), forest.symbol(phrase.node));
        let readings = counted(forest.surviving(phrase).len(), "reading");
        Excerpt::of_input(input, forest.span(phrase.node)).labelled(format!("this {symbol} has {readings}"))
    });
    report::print(
        Level::WARNING,
        &format!("the input is ambiguous: {}", tree_count(count)),
        excerpt,
        &[HINT.to_owned()],
    );
}
