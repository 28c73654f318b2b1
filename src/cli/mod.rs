//! The command line. Each command is one file with its `Arguments` and its `run`.

mod ambiguities;
mod check;
pub mod debug;
mod demo;
mod diff;
mod export;
mod generate;
mod implied;
mod manual;
mod normalize;
mod options;
mod parse;
mod parse_many;
mod profile;
mod shrink;
mod table;
mod test;
mod trace;
mod why;
mod why_many;

use std::ffi::OsString;

use anyhow::Result;
use clap::{Parser, Subcommand};

use self::options::limits::LimitArguments;

use crate::terminal::spelling::{Spelling, is_invisible};

const EXAMPLES: &str = "\
Examples:
  sglrdb                                 choose a lesson or an example
  sglrdb debug let                       step through a bundled example
  sglrdb Exp.sdf input.txt               the word `debug` may be left out
  sglrdb parse Exp.sdf -e 'a + b'        print the tree
  sglrdb parse sum -e a+b+c+d --count    count the trees
  sglrdb why Exp.sdf input.txt           find the responsible line, and a fix
  sglrdb diff Exp.sdf examples/          see what your edit has changed
  sglrdb test                            in a Spoofax project: run its tests

Exit status: 0 the input parses, 1 it does not, 2 the grammar, a file or the call is unusable.";

#[derive(Parser)]
#[command(version, about, after_help = EXAMPLES)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    limits: LimitArguments,
}

#[derive(Subcommand)]
pub enum Command {
    /// Step through a parse, forward and backward
    Debug(debug::Arguments),
    /// Open a lesson or an example; without a name, choose one
    Demo(demo::Arguments),
    /// Parse an input and print its tree
    Parse(parse::Arguments),
    /// Name the line that makes an input fail or be ambiguous, and offer fixes that have been tried
    Why(why::Arguments),
    /// Cut an input down to a few tokens with the same failure or ambiguity
    Shrink(shrink::Arguments),
    /// Search a grammar for ambiguous sentences, or prove that it has none
    Ambiguities(ambiguities::Arguments),
    /// Show what an edit of the grammar has changed, since the last commit or another grammar
    Diff(diff::Arguments),
    /// Print random sentences of a grammar
    Generate(generate::Arguments),
    /// Report what is probably wrong with a grammar
    Check(check::Arguments),
    /// Run a project's SPT tests, or a file of inputs with expected outcomes
    Test(test::Arguments),
    /// Print the steps of a parse
    Trace(trace::Arguments),
    /// Show where a parse has many stacks, and which productions do work that dies
    Profile(profile::Arguments),
    /// Draw the stacks, the forest or the automaton, as SVG or DOT
    Export(export::Arguments),
    /// Print the grammar in normal form
    Normalize(normalize::Arguments),
    /// Print the item sets of the parse table, and its size
    Table(table::Arguments),
    /// Print completions for a shell
    Completions { shell: clap_complete::Shell },
    /// Print the manual page
    Man,
}

/// How a command ended. The numbers are the exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Success = 0,
    /// The input does not parse, or a check or test has failed.
    Failure = 1,
    Unusable = 2,
}

impl Status {
    pub fn success_if(holds: bool) -> Self {
        if holds { Self::Success } else { Self::Failure }
    }
}

impl Cli {
    /// Exits if the arguments are wrong, or ask for help.
    pub fn from_arguments() -> Self {
        let arguments = implied::complete(std::env::args_os().collect());
        Self::try_parse_from(arguments).unwrap_or_else(|error| exit_with(&error))
    }

    pub fn run(self) -> Result<Status> {
        self.limits.put_in_force();
        match self.command {
            Command::Debug(arguments) => debug::run(&arguments),
            Command::Demo(arguments) => demo::run(&arguments),
            Command::Parse(arguments) => parse::run(&arguments),
            Command::Why(arguments) => why::run(&arguments),
            Command::Shrink(arguments) => shrink::run(&arguments),
            Command::Ambiguities(arguments) => ambiguities::run(&arguments),
            Command::Diff(arguments) => diff::run(&arguments),
            Command::Generate(arguments) => generate::run(&arguments),
            Command::Check(arguments) => check::run(&arguments),
            Command::Test(arguments) => test::run(&arguments),
            Command::Trace(arguments) => trace::run(&arguments),
            Command::Profile(arguments) => profile::run(&arguments),
            Command::Export(arguments) => export::run(&arguments),
            Command::Normalize(arguments) => normalize::run(&arguments),
            Command::Table(arguments) => table::run(&arguments),
            Command::Completions { shell } => manual::completions(shell),
            Command::Man => manual::page(),
        }
    }
}

/// Clap's complaint quotes the arguments, so it is escaped if one has a control character.
fn exit_with(error: &clap::Error) -> ! {
    let has_control = |argument: OsString| argument.to_string_lossy().contains(is_invisible);
    if !error.use_stderr() || !std::env::args_os().any(has_control) {
        error.exit()
    }
    for line in error.to_string().lines() {
        eprintln!("{}", Spelling::default().text(line));
    }
    std::process::exit(error.exit_code())
}
