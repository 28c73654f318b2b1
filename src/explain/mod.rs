//! Puts steps and findings into words, for the command line and the debugger alike.

pub mod ambiguity_search;
pub mod background;
pub mod charts;
pub mod differences;
pub mod findings;
pub mod hot_spots;
pub mod narration;
pub mod question;
pub mod syntax_error;
