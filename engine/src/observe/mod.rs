//! Watches a parse: what the declarations did, what it cost, its tokens and its open constructs.

mod ambiguities;
mod comments;
mod interventions;
pub(crate) mod open;
mod profile;
mod reach;
mod tokens;
mod users;
mod workload;

pub use ambiguities::{AmbiguityFate, LocalAmbiguity};
pub use interventions::{Intervention, InterventionFinder, Interventions, Loss};
pub use open::OpenConstruct;
pub use profile::{Profile, Work};
pub use tokens::{Fate, TokenReading};
pub use workload::Workload;
