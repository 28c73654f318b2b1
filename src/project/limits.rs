//! The limits of this process.

use std::sync::OnceLock;

use sglr_engine::{Limit, Limits};

/// They hold for every file that a command opens, also by way of a lesson or a test file.
static IN_FORCE: OnceLock<Limits> = OnceLock::new();

/// The usual limits, lowered to what fits into the address space of this process.
pub fn affordable() -> Limits {
    let Some(space) = address_space() else { return Limits::default() };
    // Arenas double as they grow, and a character takes several bytes in several forms.
    let share = |limit: Limit, parts: usize| (space / parts).clamp(1, limit.usual());
    Limits::default()
        .with(Limit::Input, share(Limit::Input, 25))
        .with(Limit::Forest, share(Limit::Forest, 4))
}

/// Only the first call counts.
pub fn put_in_force(limits: Limits) {
    IN_FORCE.get_or_init(|| limits);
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
