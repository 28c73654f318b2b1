//! The arguments of each command.

use std::path::PathBuf;

use clap::{Args, ValueEnum};

use super::{
    GrammarArguments, NotationArgument, Opening, ScreenArguments, SearchArguments, Subject,
};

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
