//! Why a parse fails or is ambiguous, in the terms of the grammar's author.

pub(crate) mod ambiguity;
pub(crate) mod blame;
mod cause;
pub(crate) mod classify;
pub(crate) mod deviations;
pub(crate) mod failure;
pub(crate) mod narrowing;
pub(crate) mod outline;
mod scanner;
mod slips;
pub(crate) mod spacing;
mod start;
mod template;
mod trial;
mod why_not;

pub use ambiguity::{Ambiguity, Part, Reading};
pub use cause::{Cause, Mismatch};
pub use classify::AmbiguityKind;
pub(crate) use scanner::scanner_cause;
pub use spacing::SpacingFault;
pub use trial::Relief;
pub(crate) use trial::{Trees, Trials};
pub(crate) use why_not::SpanQuestion;
pub use why_not::{Answer, Death};
