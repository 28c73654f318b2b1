//! Which parser to use.

use anyhow::Result;
use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use sglr_engine::{Algorithm, Grammar};

#[derive(Args)]
pub struct AlgorithmArgument {
    /// The parser; all give the same trees [default: sglr, or gll if sorts take parameters]
    #[arg(long, value_name = "NAME", value_parser = algorithm_parser())]
    algorithm: Option<Algorithm>,
}

fn algorithm_parser() -> impl TypedValueParser<Value = Algorithm> {
    let all = || Algorithm::ALL.iter().copied();
    PossibleValuesParser::new(all().map(Algorithm::name))
        .map(move |name| all().find(|one| one.name() == name).expect("clap has checked the name"))
}

impl AlgorithmArgument {
    /// It is an error if the chosen one cannot follow the grammar.
    pub fn for_grammar(&self, grammar: &Grammar) -> Result<Algorithm> {
        let algorithm = self.algorithm.unwrap_or_else(|| Algorithm::usual_for(grammar));
        algorithm.check(grammar)?;
        Ok(algorithm)
    }
}
