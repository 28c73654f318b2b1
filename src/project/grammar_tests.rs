//! Files of inputs with expected outcomes.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, bail};
use rustc_hash::FxHashMap;
use serde::Deserialize;
use sglr_engine::{BatchParser, Encoding, Grammar, Input, Parsed};

use super::files::read_text;
use super::grammar::GrammarOptions;
use super::line_ends::with_line_feeds;
use super::stored;
use crate::terminal::english::tree_count;
use crate::terminal::spelling::line_column;
use crate::trees::canonical::is_same_term;
use crate::trees::difference::Difference;
use crate::trees::{Tree, aterm};

const VERSION: i64 = 1;

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
struct Stored {
    #[serde(rename = "version")]
    _version: i64,
    grammar: PathBuf,
    #[serde(default)]
    include: Vec<PathBuf>,
    module: Option<String>,
    start: Option<String>,
    #[serde(default)]
    filters: Vec<String>,
    #[serde(default)]
    infer_lexical: bool,
    #[serde(default)]
    case: Vec<Case>,
}

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Case {
    pub name: Option<String>,
    pub input: Option<String>,
    pub file: Option<PathBuf>,
    start: Option<String>,
    pub expect: Option<Expectation>,
    pub tree: Option<String>,
}

#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Expectation {
    One,
    Ambiguous,
    Error,
}

impl Expectation {
    /// Its word in the file, and in a sentence.
    pub fn names(self) -> (&'static str, &'static str) {
        match self {
            Self::One => ("one", "one tree"),
            Self::Ambiguous => ("ambiguous", "an ambiguity"),
            Self::Error => ("error", "an error"),
        }
    }
}

/// What happens to a case now.
pub struct Outcome {
    pub kind: Expectation,
    pub description: String,
    /// Only if the case has a tree, or expects nothing yet.
    pub tree: Option<String>,
    /// Where that tree first differs from the one of the case.
    pub difference: Option<Difference>,
    /// Where the input has its error, or its smallest ambiguous phrase.
    pub trouble: Option<usize>,
}

#[derive(Clone)]
pub struct TestFile {
    pub text: String,
    pub encoding: Encoding,
    pub grammar: GrammarOptions,
    pub cases: Vec<(Case, Arc<Input>)>,
}

impl TestFile {
    pub fn open(path: &Path) -> Result<Self> {
        let (text, encoding) = read_text(path)?;
        let stored: Stored = stored::read(&path.to_string_lossy(), &text, VERSION)?;
        let beside = |name: &Path| path.parent().unwrap_or(Path::new("")).join(name);
        let mut cases = Vec::new();
        for (number, mut case) in (1..).zip(stored.case) {
            let input = match (&case.input, &case.file) {
                (Some(input), None) => input.clone(),
                (None, Some(file)) => read_text(&beside(file))?.0,
                _ => bail!("case {number} of {} needs either `input` or `file`", path.display()),
            };
            case.start = case.start.or(stored.start.clone());
            cases.push((case, Arc::new(Input::new(&input))));
        }
        let grammar = GrammarOptions {
            path: stored.grammar,
            includes: stored.include,
            module: stored.module,
            start: stored.start,
            filters: stored::filters(&stored.filters)?,
            infer_lexical: stored.infer_lexical,
            placeholders: true,
            ..GrammarOptions::default()
        }
        .beside(path);
        if let Some(project) = grammar.project()? {
            for (case, _) in &mut cases {
                case.start = case.start.take().or(project.start().map(str::to_owned));
            }
        }
        Ok(Self { text, encoding, grammar, cases })
    }

    /// The line on which each case starts.
    pub fn lines(&self) -> Vec<usize> {
        let text = with_line_feeds(&self.text);
        let Ok(document) = toml_edit::Document::parse(text.as_str()) else { return Vec::new() };
        let start = |index: usize| Some(document.get("case")?.get(index)?.span()?.start);
        let line_ends: Vec<_> = text.match_indices('\n').map(|(at, _)| at).collect();
        let line = |index| {
            let start = start(index).unwrap_or(0);
            line_ends.partition_point(|&end| end < start) + 1
        };
        (0..self.cases.len()).map(line).collect()
    }

    /// Runs the cases with the file's own start symbols, whichever `grammar` has.
    pub fn run(&self, grammar: &Grammar) -> Result<Vec<Outcome>> {
        let mut parsers = FxHashMap::default();
        let run = |(case, input): &(Case, Arc<Input>)| {
            if !parsers.contains_key(&case.start) {
                parsers.insert(
                    case.start.clone(),
                    BatchParser::new(grammar.starting_with(case.start.as_deref())?),
                );
            }
            let parser = parsers.get_mut(&case.start).context("it was just made")?;
            case.outcome(parser.parse(input)?, input)
        };
        self.cases.iter().map(run).collect()
    }

    /// The cases that are to have one tree or none, for they also tell which fix is the best.
    pub fn examples(&self) -> Vec<sglr_engine::Example> {
        let example = |(case, input): &(Case, Arc<Input>)| {
            let example =
                sglr_engine::Example::new(Arc::clone(input)).starting_with(case.start.as_deref());
            match case.expect? {
                Expectation::One => Some(example),
                Expectation::Error => Some(example.refused()),
                Expectation::Ambiguous => None,
            }
        };
        self.cases.iter().filter_map(example).collect()
    }

    /// Tells whether another grammar passes every case that `grammar` passes.
    pub fn guard(
        self,
        grammar: &Grammar,
    ) -> Result<impl Fn(&Arc<Grammar>) -> bool + Send + Sync + use<>> {
        let outcomes = self.run(grammar)?;
        let cases = self
            .cases
            .into_iter()
            .zip(outcomes)
            .filter(|((case, _), outcome)| case.holds(outcome))
            .map(|(case, _)| case);
        let passing = Self { cases: cases.collect(), ..self };
        Ok(move |other: &Arc<Grammar>| {
            passing.run(other).is_ok_and(|outcomes| {
                passing.cases.iter().zip(&outcomes).all(|((case, _), outcome)| case.holds(outcome))
            })
        })
    }
}

impl Case {
    fn outcome(&self, parsed: Parsed, input: &Input) -> Result<Outcome> {
        let (forest, root) = match parsed {
            Parsed::Accepted(forest, root) => (forest, root),
            Parsed::Failed(error) => {
                return Ok(Outcome {
                    kind: Expectation::Error,
                    description: format!("an error at {}", line_column(input, error.offset)),
                    tree: None,
                    difference: None,
                    trouble: Some(error.offset),
                });
            }
        };
        let count = forest.count(root);
        let (mut tree, mut difference) = (None, None);
        if self.tree.is_some() || self.expect.is_none() && count.is_one() {
            let ast = forest.ast(root)?;
            let whole = Tree { ast: &ast, grammar: forest.grammar(), input };
            let found = aterm::text(whole, ast.root())?;
            let other = self.tree.as_ref().filter(|&wanted| *wanted != found);
            difference =
                other.and_then(|wanted| Difference::between(wanted, &found, whole, ast.root()));
            tree = Some(found);
        }
        let smallest = forest.ambiguities(root).first().copied();
        Ok(Outcome {
            kind: if count.is_one() { Expectation::One } else { Expectation::Ambiguous },
            description: tree_count(&count),
            tree,
            difference,
            trouble: smallest.map(|phrase| forest.span(phrase.node).start),
        })
    }

    pub fn holds(&self, outcome: &Outcome) -> bool {
        let is_same_tree = |wanted: &String| {
            outcome.tree.as_ref().is_some_and(|found| is_same_term(found, wanted))
        };
        self.expect == Some(outcome.kind) && self.tree.as_ref().is_none_or(is_same_tree)
    }
}
