//! The command line.

pub mod check;
mod commands;
pub mod manual;
pub mod normalize;
pub mod parse;
mod parse_many;
pub mod profile;
mod shared;
pub mod table;
pub mod test;
pub mod trace;
pub mod why;

use std::ffi::OsString;

use clap::{CommandFactory, Parser, Subcommand};

pub use self::commands::*;
pub use self::shared::*;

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
    pub limits: crate::project::limits::LimitArguments,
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

impl Cli {
    pub fn from_arguments() -> Self {
        Self::try_parse_from(with_default_command(std::env::args_os().collect())).unwrap_or_else(
            |error| {
                // The complaint quotes arguments, which can be the names of any files.
                let is_unsafe = |argument: OsString| {
                    argument.to_string_lossy().contains(crate::terminal::spelling::is_invisible)
                };
                if !error.use_stderr() || !std::env::args_os().any(is_unsafe) {
                    error.exit()
                }
                error.to_string().lines().for_each(|line| {
                    eprintln!("{}", crate::terminal::spelling::Spelling::default().text(line))
                });
                std::process::exit(error.exit_code())
            },
        )
    }
}

fn with_default_command(mut arguments: Vec<OsString>) -> Vec<OsString> {
    if arguments.iter().skip(1).all(|argument| argument == "--ascii" || argument == "--no-mouse") {
        arguments.insert(arguments.len().min(1), "demo".into());
    }
    let Some(first) = arguments.get(1).map(|first| first.to_string_lossy()) else {
        return arguments;
    };
    let is_command = ["help", "-h", "--help", "-V", "--version"].contains(&&*first)
        || Cli::command().find_subcommand(&*first).is_some();
    // Anything that names no grammar is left to clap, which suggests the nearest command.
    let is_grammar = first.contains(['.', '/', '\\'])
        || crate::project::bundled::named(&first).is_some()
        || std::path::Path::new(&*first).is_file();
    if !is_command && (is_grammar || first.starts_with('-')) {
        arguments.insert(1, "debug".into());
    }
    arguments
}
