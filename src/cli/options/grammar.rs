//! Which grammar to load, and how.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};
use sglr_engine::{Dialect, Filter, Rejects, Scanner};

use crate::project::grammar::{GrammarOptions, filter_named, scanner_named};

#[derive(Args)]
pub struct GrammarArguments {
    #[arg(help = grammar_help())]
    grammar: PathBuf,
    #[command(flatten)]
    flags: GrammarFlags,
}

#[derive(Args)]
pub struct GrammarFlags {
    /// Look for imported modules in this folder too
    #[arg(short = 'I', long = "include", value_name = "DIR")]
    includes: Vec<PathBuf>,
    /// The top module of a .def file or a Rascal project
    #[arg(long, value_name = "NAME")]
    module: Option<String>,
    /// Parse as this sort instead of the declared start symbols
    #[arg(long, value_name = "SORT")]
    start: Option<String>,
    /// Also apply this filter, after those before it
    #[arg(long = "filter", value_name = "NAME", value_parser = filter_parser())]
    filters: Vec<Filter>,
    /// Derive longest match and reserved keywords from the grammar
    #[arg(long)]
    infer_lexical: bool,
    /// What a reject production rules out
    #[arg(long, value_enum, default_value_t, value_name = "KIND")]
    rejects: RejectsArgument,
    /// Let the parser use only the tokens that this scanner makes [default: none]
    #[arg(long, value_name = "KIND", value_parser = scanner_parser())]
    scanner: Option<Scanner>,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum RejectsArgument {
    /// Every derivation of its sort over its span
    #[default]
    Exact,
    /// Only those that lead to the same state, as in the C sglr and JSGLR
    PerState,
}

fn grammar_help() -> String {
    let extensions = Dialect::ALL.iter().flat_map(|dialect| dialect.extensions());
    let extensions: Vec<_> = extensions.map(|extension| format!(".{extension}")).collect();
    format!(
        "A file ({}), a project's folder, or a bundled example from `sglrdb demo --list`. \
         In a project it can be left out",
        extensions.join(", ")
    )
}

fn filter_parser() -> impl TypedValueParser<Value = Filter> {
    PossibleValuesParser::new(Filter::NAMED.iter().map(Filter::name))
        .try_map(|name| filter_named(&name))
}

fn scanner_parser() -> impl TypedValueParser<Value = Scanner> {
    PossibleValuesParser::new(Scanner::ALL.iter().map(|scanner| scanner.name()))
        .try_map(|name| scanner_named(&name))
}

impl GrammarArguments {
    pub fn options(&self) -> GrammarOptions {
        self.flags
            .added_to(GrammarOptions { path: self.grammar.clone(), ..GrammarOptions::default() })
    }
}

impl GrammarFlags {
    pub fn added_to(&self, options: GrammarOptions) -> GrammarOptions {
        GrammarOptions {
            includes: [&self.includes[..], &options.includes].concat(),
            module: self.module.clone().or(options.module),
            start: self.start.clone().or(options.start),
            filters: [&options.filters[..], &self.filters].concat(),
            infer_lexical: self.infer_lexical || options.infer_lexical,
            scanner: self.scanner.unwrap_or(options.scanner),
            rejects: match self.rejects {
                RejectsArgument::Exact => Rejects::Exact,
                RejectsArgument::PerState => Rejects::PerState,
            },
            ..options
        }
    }
}
