//! Explains the result of a parse in the terms of the grammar's author, and proves each answer by trying it.

mod ambiguity;
mod budget;
mod check;
mod classify;
mod edits;
mod expected;
mod failure;
mod inquiry;
mod interventions;
mod layout;
mod loosen;
mod open;
mod profile;
mod template;
mod tighten;
mod tokens;
mod trial;
mod variants;
mod why_not;

pub use ambiguity::{Ambiguity, Part, Reading};
pub use budget::Budget;
pub use check::Lint;
pub use classify::AmbiguityKind;
pub use edits::{Change, Edit};
pub use expected::{Expected, SyntaxError};
pub use failure::Cause;
pub use inquiry::{Fix, Inquiry, Report};
pub use interventions::{Intervention, InterventionFinder, Interventions, Loss};
pub(crate) use layout::unrestricted_openings;
pub use open::OpenConstruct;
pub use profile::{Profile, Work};
pub use tokens::{Fate, TokenReading};
pub use trial::Relief;
pub use why_not::{Answer, Death};
