//! The limits of this process, and the flags that move them.

use std::sync::OnceLock;

use clap::Args;
use clap::builder::RangedU64ValueParser;
use sglr_engine::{Limit, Limits};

/// They hold for every file that a command opens, also by way of a lesson or a test file.
static IN_FORCE: OnceLock<Limits> = OnceLock::new();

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
        // Arenas double as they grow, and a character takes several bytes in several forms.
        let share =
            |limit: Limit, parts: usize| Some((address_space()? / parts).clamp(1, limit.usual()));
        let wishes = [
            (Limit::Input, self.max_input.or_else(|| share(Limit::Input, 25))),
            (Limit::Nesting, self.max_nesting),
            (Limit::Instances, self.max_instances),
            (Limit::States, self.max_states),
            (Limit::Forest, self.max_forest.or_else(|| share(Limit::Forest, 4))),
        ];
        let grant = |limits: Limits, (limit, most): (_, Option<_>)| {
            most.map_or(limits, |most| limits.with(limit, most))
        };
        IN_FORCE.get_or_init(|| wishes.into_iter().fold(Limits::default(), grant));
    }
}

pub fn in_force() -> Limits {
    IN_FORCE.get().copied().unwrap_or_default()
}

/// How many parses may run at once, each within the limits.
pub fn parses_at_once() -> usize {
    let affordable =
        address_space().map_or(usize::MAX, |space| space / 4 / in_force().most(Limit::Forest));
    std::thread::available_parallelism().map_or(1, usize::from).min(affordable).max(1)
}

/// The megabytes that `ulimit -v` allows.
fn address_space() -> Option<usize> {
    #[cfg(target_os = "linux")]
    return usize::try_from(
        rustix::process::getrlimit(rustix::process::Resource::As).current? / 1_000_000,
    )
    .ok();
    #[cfg(not(target_os = "linux"))]
    None
}
