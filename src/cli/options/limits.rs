//! The flags that move the limits.

use clap::Args;
use clap::builder::RangedU64ValueParser;
use sglr_engine::Limit;

use crate::project::limits;

#[derive(Args)]
#[command(next_help_heading = "Limits")]
pub struct LimitArguments {
    /// The size of a file [default: 50]
    #[arg(long, global = true, value_name = "MB", value_parser = up_to_highest(Limit::Input))]
    max_input: Option<usize>,
    /// How deep a grammar's brackets and operators nest [default: 100]
    #[arg(long, global = true, value_name = "LEVELS", value_parser = up_to_highest(Limit::Nesting))]
    max_nesting: Option<usize>,
    /// Modules, counting each once for every list of arguments [default: 10000]
    #[arg(long, global = true, value_name = "NUMBER", value_parser = up_to_highest(Limit::Instances))]
    max_instances: Option<usize>,
    /// The states of the parse table [default: 200000]
    #[arg(long, global = true, value_name = "NUMBER", value_parser = up_to_highest(Limit::States))]
    max_states: Option<usize>,
    /// The memory for the forest and the stacks [default: 1000]
    #[arg(long, global = true, value_name = "MB", value_parser = up_to_highest(Limit::Forest))]
    max_forest: Option<usize>,
}

fn up_to_highest(limit: Limit) -> RangedU64ValueParser<usize> {
    (1..=limit.highest() as u64).into()
}

impl LimitArguments {
    pub fn put_in_force(&self) {
        let flags = [
            (Limit::Input, self.max_input),
            (Limit::Nesting, self.max_nesting),
            (Limit::Instances, self.max_instances),
            (Limit::States, self.max_states),
            (Limit::Forest, self.max_forest),
        ];
        let mut chosen = limits::affordable();
        for (limit, most) in flags {
            if let Some(most) = most {
                chosen = chosen.with(limit, most);
            }
        }
        limits::put_in_force(chosen);
    }
}
