//! Which grammar to load, and how.

use std::path::PathBuf;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use sglr_engine::Filter;

use crate::project::grammar::{GrammarOptions, filter_named};

#[derive(Args)]
pub struct GrammarArguments {
    /// A .sdf, .def or .sdf3 file, or a bundled example from `sglrdb demo --list`
    grammar: PathBuf,
    /// Look for imported modules in this folder too
    #[arg(short = 'I', long = "include", value_name = "DIR")]
    includes: Vec<PathBuf>,
    /// The top module of a .def file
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
}

fn filter_parser() -> impl TypedValueParser<Value = Filter> {
    PossibleValuesParser::new(Filter::NAMED.iter().map(Filter::name))
        .try_map(|name| filter_named(&name))
}

impl GrammarArguments {
    pub fn options(&self) -> GrammarOptions {
        GrammarOptions {
            path: self.grammar.clone(),
            includes: self.includes.clone(),
            module: self.module.clone(),
            start: self.start.clone(),
            filters: self.filters.clone(),
            infer_lexical: self.infer_lexical,
        }
    }
}
