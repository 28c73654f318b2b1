//! The reader that SDF2 and SDF3 share.

mod attributes;
pub(super) mod classes;
pub(super) mod constraints;
pub(super) mod cursor;
pub(super) mod features;
pub(super) mod modules;
mod old_constraints;
pub(super) mod patterns;
pub(super) mod sentences;
pub(super) mod symbols;
pub(super) mod write;

/// The attributes that mean something in both.
pub(super) const ATTRIBUTES: [&str; 9] =
    ["cons", "bracket", "left", "right", "assoc", "non-assoc", "reject", "prefer", "avoid"];
