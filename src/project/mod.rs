//! Finds and loads the user's grammars, inputs and tests, and writes to their files.

pub mod base;
pub mod baseline;
pub mod bundled;
pub mod compared;
pub mod files;
pub mod folders;
pub mod grammar;
pub mod grammar_tests;
pub mod input;
pub mod limits;
pub mod line_ends;
pub mod rascal;
pub mod reload;
pub mod replacement;
pub mod revision;
pub mod selection;
pub mod spoofax;
pub mod spt;
pub mod stored;
pub mod watching;
