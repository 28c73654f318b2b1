//! A grammar together with an input.

use std::path::PathBuf;

use clap::Args;

use super::grammar::GrammarArguments;
use crate::project::grammar::GrammarOptions;
use crate::project::input::{InputOptions, Subject};

#[derive(Args)]
pub struct SubjectArguments {
    #[command(flatten)]
    grammar: GrammarArguments,
    /// The file to parse, - for standard input, or FILE.spt:LINE for a test. A bundled example has its own
    input: Option<PathBuf>,
    /// Parse this text instead of a file
    #[arg(
        short = 'e',
        long,
        value_name = "TEXT",
        conflicts_with = "input",
        allow_hyphen_values = true
    )]
    text: Option<String>,
    /// The encoding of the input, such as utf-16le or latin1, if it should not be guessed
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
}

impl SubjectArguments {
    /// The grammar as it was named, whatever the input is.
    pub fn grammar_options(&self) -> GrammarOptions {
        self.grammar.options()
    }

    pub fn options(&self) -> Subject {
        let input = InputOptions {
            path: self.input.clone(),
            text: self.text.clone(),
            encoding: self.encoding.clone(),
        };
        Subject::new(self.grammar.options(), input)
    }
}
