//! Finds edits that repair a failure or an ambiguity, confirms each by parsing, and ranks them by evidence.
//!
//! A repair is a hypothesis about what the author meant. Each file of `kinds` proposes the
//! candidates of one kind with their features, `judge` adds what examples and sentences tell, and
//! `score` weighs it all.

mod ambiguity;
mod attempts;
mod candidate;
mod customs;
mod evidence;
mod failure;
mod given;
mod input;
mod inquiry;
mod judge;
mod kinds;
mod new_productions;
mod other_parsers;
mod ranking;
mod report;
mod score;
mod shrink;
mod site;
mod summary;
mod survey;
mod trust;
mod waste;

pub use inquiry::Inquiry;
pub use report::{Evidence, Fix, InputEdit, InputFix, PhraseTree, Report, Trust};
pub use survey::{Census, Trouble, TroubleKind, Troubles};
pub use waste::{MissingPriority, PriorityFix};
