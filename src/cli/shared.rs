//! The arguments that several commands take.

use std::path::PathBuf;
use std::str::FromStr;
use std::time::Duration;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use sglr_engine::{Filter, Notation};

#[derive(Args, Clone, Default)]
pub struct GrammarArguments {
    /// A .sdf, .def or .sdf3 file, or a bundled example from `sglrdb demo --list`
    pub grammar: PathBuf,
    /// Look for imported modules in this folder too
    #[arg(short = 'I', long = "include", value_name = "DIR")]
    pub includes: Vec<PathBuf>,
    /// The top module of a .def file
    #[arg(long, value_name = "NAME")]
    pub module: Option<String>,
    /// Parse as this sort instead of the declared start symbols
    #[arg(long, value_name = "SORT")]
    pub start: Option<String>,
    /// Also apply this filter, after those before it
    #[arg(long = "filter", value_name = "NAME", value_parser = filter_parser())]
    pub filters: Vec<Filter>,
    /// Derive longest match and reserved keywords from the grammar
    #[arg(long)]
    pub infer_lexical: bool,
}

fn filter_parser() -> impl TypedValueParser<Value = Filter> {
    PossibleValuesParser::new(Filter::NAMED.iter().map(Filter::name))
        .try_map(|name| filter_named(&name))
}

pub fn filter_named(name: &str) -> Result<Filter, String> {
    let names = || Filter::NAMED.iter().map(Filter::name).collect::<Vec<_>>().join(", ");
    Filter::NAMED
        .iter()
        .find(|filter| filter.name() == name)
        .cloned()
        .ok_or_else(|| format!("There is no filter `{name}`; there are {}.", names()))
}

#[derive(Args, Clone, Default)]
pub struct Subject {
    #[command(flatten)]
    pub grammar: GrammarArguments,
    /// The file to parse, or - for standard input. A bundled example has its own
    pub input: Option<PathBuf>,
    /// Parse this text instead of a file
    #[arg(
        short = 'e',
        long,
        value_name = "TEXT",
        conflicts_with = "input",
        allow_hyphen_values = true
    )]
    pub text: Option<String>,
    /// The encoding of the input, such as utf-16le or latin1, if it should not be guessed
    #[arg(long, value_name = "NAME")]
    pub encoding: Option<String>,
}

#[derive(Args, Clone, Copy, Default)]
pub struct NotationArgument {
    /// Show symbols and productions in normal form
    #[arg(long)]
    normal_form: bool,
}

impl NotationArgument {
    pub fn get(self) -> Notation {
        if self.normal_form { Notation::Normal } else { Notation::Written }
    }
}

#[derive(Args, Clone, Copy, Default)]
pub struct ScreenArguments {
    /// Draw with ASCII characters only
    #[arg(long)]
    pub ascii: bool,
    /// Leave the mouse to the terminal
    #[arg(long)]
    pub no_mouse: bool,
}

#[derive(Clone, Copy)]
pub enum Opening {
    Error,
    Ambiguity,
    Place(usize, usize),
}

impl FromStr for Opening {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text {
            "error" => Ok(Self::Error),
            "ambiguity" => Ok(Self::Ambiguity),
            _ => place(text)
                .map(|(line, column)| Self::Place(line, column))
                .ok_or("write error, ambiguity or LINE:COL"),
        }
    }
}

/// Reads `LINE:COL`, or `LINE` for its first column.
pub fn place(text: &str) -> Option<(usize, usize)> {
    let (line, column) = text.split_once(':').unwrap_or((text, "1"));
    line.parse().ok().zip(column.parse().ok())
}

#[derive(Args, Clone, Default)]
pub struct SearchArguments {
    /// Drop the fixes that break a case of this test file
    #[arg(long, value_name = "FILE")]
    pub tests: Option<PathBuf>,
    /// Stop looking for causes and fixes after this time [default: 20]
    #[arg(long, value_name = "SECONDS")]
    budget: Option<u64>,
}

impl SearchArguments {
    pub fn time(&self) -> Duration {
        Duration::from_secs(self.budget.unwrap_or(20))
    }
}
