//! What SDF2 and SDF3 share.

pub(super) mod classes;
pub(super) mod constraints;
pub(super) mod cursor;
pub(super) mod modules;
pub(super) mod patterns;
pub(super) mod sentences;
pub(super) mod symbols;
