//! The command line.

use std::ffi::OsString;
use std::path::PathBuf;
use std::str::FromStr;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, CommandFactory, Parser, Subcommand, ValueEnum};
use sglr_engine::{Filter, Notation};

const EXAMPLES: &str = "\
Examples:
  sglrdb                                 choose a lesson or an example
  sglrdb debug let                       step through a bundled example
  sglrdb Exp.sdf input.txt               the word `debug` may be left out
  sglrdb parse Exp.sdf -e 'a + b'        print the tree
  sglrdb parse sum -e a+b+c+d --count    count the trees
  sglrdb why Exp.sdf input.txt           find the responsible line, and a fix

Exit status: 0 the input parses, 1 it does not, 2 the grammar, a file or the call is unusable.";

#[derive(Parser)]
#[command(version, about, after_help = EXAMPLES)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub limits: crate::limits::LimitArguments,
}

#[derive(Subcommand)]
pub enum Command {
    /// Step through a parse, forward and backward
    Debug(DebugArguments),
    /// Open a lesson or an example; without a name, choose one
    Demo(DemoArguments),
    /// Parse an input and print its tree
    Parse(ParseArguments),
    /// Name the line that makes an input fail or be ambiguous, and offer fixes that have been tried
    Why(WhyArguments),
    /// Report what is probably wrong with a grammar
    Check(CheckArguments),
    /// Run a file of inputs with expected outcomes
    Test(TestArguments),
    /// Print the steps of a parse
    Trace(TraceArguments),
    /// Show where a parse has many stacks, and which productions do work that dies
    Profile(ProfileArguments),
    /// Draw the stacks, the forest or the automaton, as SVG or DOT
    Export(ExportArguments),
    /// Print the grammar in normal form
    Normalize(GrammarArguments),
    /// Print the item sets of the parse table, and its size
    Table(TableArguments),
    /// Print completions for a shell
    Completions { shell: clap_complete::Shell },
    /// Print the manual page
    Man,
    /// Measure speed and memory beside tree-sitter
    #[cfg(feature = "benchmark")]
    Benchmark(crate::benchmark::Arguments),
}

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
    #[arg(long = "filter", value_name = "NAME", value_parser = PossibleValuesParser::new(Filter::NAMED.map(|filter| filter.name())).try_map(|name| filter_named(&name)))]
    pub filters: Vec<Filter>,
    /// Derive longest match and reserved keywords from the grammar
    #[arg(long)]
    pub infer_lexical: bool,
}

pub fn filter_named(name: &str) -> Result<Filter, String> {
    let names = || Filter::NAMED.map(|filter| filter.name()).join(", ");
    Filter::NAMED
        .into_iter()
        .find(|filter| filter.name() == name)
        .ok_or_else(|| format!("There is no filter `{name}`; there are {}.", names()))
}

#[derive(Args, Clone, Default)]
pub struct Subject {
    #[command(flatten)]
    pub grammar: GrammarArguments,
    /// The file to parse, or - for standard input. A bundled example has its own
    pub input: Option<PathBuf>,
    /// Parse this text instead of a file
    #[arg(short = 'e', long, value_name = "TEXT", conflicts_with = "input", allow_hyphen_values = true)]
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

#[derive(Args, Clone, Default)]
pub struct DebugArguments {
    #[command(flatten)]
    pub subject: Subject,
    /// Open at `error`, `ambiguity` or LINE:COL
    #[arg(long, value_name = "PLACE")]
    pub at: Option<Opening>,
    #[command(flatten)]
    pub search: SearchArguments,
    /// Stop at every step, also those for layout and literals
    #[arg(long)]
    pub all_steps: bool,
    #[command(flatten)]
    pub notation: NotationArgument,
    #[command(flatten)]
    pub screen: ScreenArguments,
}

#[derive(Args)]
pub struct DemoArguments {
    /// A name from --list, or a lesson file
    pub name: Option<PathBuf>,
    /// Print the lessons and examples, one a line
    #[arg(long, conflicts_with = "name")]
    pub list: bool,
    /// Play the lesson unseen, and report the stops that do not show what they claim
    #[arg(long, requires = "name", conflicts_with = "record")]
    pub check: bool,
    /// Print the lesson as an animated SVG
    #[arg(long, requires = "name")]
    pub record: bool,
    #[command(flatten)]
    pub screen: ScreenArguments,
}

#[derive(Args)]
pub struct ExportArguments {
    #[command(flatten)]
    pub subject: Subject,
    /// What to draw
    #[arg(long, value_enum, default_value_t)]
    pub picture: PictureKind,
    /// At this step instead of the last
    #[arg(long, value_name = "NUMBER", conflicts_with = "at")]
    pub step: Option<u64>,
    /// At `error`, `ambiguity` or LINE:COL
    #[arg(long, value_name = "PLACE")]
    pub at: Option<Opening>,
    /// Draw the automaton around this state
    #[arg(long, value_name = "NUMBER")]
    pub state: Option<usize>,
    /// Fold the ambiguity nodes
    #[arg(long)]
    pub fold: bool,
    /// By default that of the output's name, else svg
    #[arg(long, value_enum)]
    pub format: Option<PictureFormat>,
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Overwrite that file if it exists
    #[arg(long, requires = "output")]
    pub force: bool,
    #[command(flatten)]
    pub notation: NotationArgument,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum PictureKind {
    Stacks,
    #[default]
    Forest,
    Automaton,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum PictureFormat {
    #[default]
    Svg,
    Dot,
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
            _ => {
                place(text).map(|(line, column)| Self::Place(line, column)).ok_or("write error, ambiguity or LINE:COL")
            }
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

#[derive(Args)]
pub struct WhyArguments {
    #[command(flatten)]
    pub subject: Subject,
    /// Prose, or one JSON object
    #[arg(long, value_enum, default_value_t)]
    pub format: TextFormat,
    /// Ask why this span is not a SORT. A and B are offsets from 0, or LINE:COL; B is just behind the span
    #[arg(long, value_name = "A..B", requires = "sort")]
    pub span: Option<String>,
    /// The sort for --span
    #[arg(long = "as", value_name = "SORT", requires = "span")]
    pub sort: Option<String>,
    /// Write the fix with this number to the grammar
    #[arg(long, value_name = "NUMBER", conflicts_with = "span")]
    pub apply: Option<usize>,
    #[command(flatten)]
    pub search: SearchArguments,
}

#[derive(Args)]
pub struct ProfileArguments {
    #[command(flatten)]
    pub subject: Subject,
    /// Tables, or one JSON object
    #[arg(long, value_enum, default_value_t)]
    pub format: TextFormat,
    /// How many productions and places to list
    #[arg(long, value_name = "NUMBER", default_value_t = 10)]
    pub top: usize,
}

#[derive(Args)]
pub struct CheckArguments {
    #[command(flatten)]
    pub grammar: GrammarArguments,
    /// Prose, or one JSON object
    #[arg(long, value_enum, default_value_t)]
    pub format: TextFormat,
}

#[derive(Args)]
pub struct TestArguments {
    /// A TOML file with `version = 1`, a `grammar`, and cases
    pub file: PathBuf,
    /// Rewrite the file to expect what happens now
    #[arg(long)]
    pub update: bool,
}

#[derive(Args)]
pub struct ParseArguments {
    #[command(flatten)]
    pub subject: Subject,
    /// Further files. With these, all are parsed at once, and each gets one line
    #[arg(value_name = "MORE", conflicts_with = "text")]
    pub more: Vec<PathBuf>,
    /// How to print the result
    #[arg(long, value_enum, default_value_t)]
    pub format: TreeFormat,
    /// Print the number of trees instead of the tree
    #[arg(long)]
    pub count: bool,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum TreeFormat {
    #[default]
    Tree,
    Aterm,
    Json,
}

#[derive(Args)]
pub struct TraceArguments {
    #[command(flatten)]
    pub subject: Subject,
    /// Sentences, or one JSON object a line
    #[arg(long, value_enum, default_value_t)]
    pub format: TextFormat,
    /// Leave out the steps for layout and literals
    #[arg(long)]
    pub own_steps: bool,
    #[command(flatten)]
    pub notation: NotationArgument,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum TextFormat {
    #[default]
    Text,
    Json,
}

#[derive(Args)]
pub struct TableArguments {
    #[command(flatten)]
    pub grammar: GrammarArguments,
    /// Print only this state
    #[arg(long, value_name = "NUMBER", conflicts_with = "summary")]
    pub state: Option<usize>,
    /// Print only the counts
    #[arg(long)]
    pub summary: bool,
    #[command(flatten)]
    pub notation: NotationArgument,
}

impl Cli {
    pub fn from_arguments() -> Self {
        Self::parse_from(with_default_command(std::env::args_os().collect()))
    }
}

fn with_default_command(mut arguments: Vec<OsString>) -> Vec<OsString> {
    if arguments.iter().skip(1).all(|argument| argument == "--ascii" || argument == "--no-mouse") {
        arguments.insert(arguments.len().min(1), "demo".into());
    }
    let Some(first) = arguments.get(1).map(|first| first.to_string_lossy()) else { return arguments };
    let is_command = ["help", "-h", "--help", "-V", "--version"].contains(&&*first)
        || Cli::command().find_subcommand(&*first).is_some();
    // Anything that names no grammar is left to clap, which suggests the nearest command.
    let is_grammar = first.contains(['.', '/', '\\'])
        || crate::bundled::named(&first).is_some()
        || std::path::Path::new(&*first).is_file();
    if !is_command && (is_grammar || first.starts_with('-')) {
        arguments.insert(1, "debug".into());
    }
    arguments
}
