//! Why a parse fails or is ambiguous, in the terms of the grammar's author.

pub(crate) mod ambiguity;
pub(crate) mod classify;
mod failure;
pub(crate) mod trial;
mod why_not;

pub use ambiguity::{Ambiguity, Part, Reading};
pub use classify::AmbiguityKind;
pub use failure::Cause;
pub use trial::Relief;
pub use why_not::{Answer, Death};
