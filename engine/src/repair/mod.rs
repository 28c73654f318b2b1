//! Finds edits that repair a failure or an ambiguity, and confirms each by parsing.

mod ambiguity;
mod failure;
mod inquiry;
pub(crate) mod loosen;
mod ordering;
mod template;
mod tighten;

pub use inquiry::{Fix, Inquiry, Report};
