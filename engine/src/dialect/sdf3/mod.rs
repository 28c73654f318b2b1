//! SDF3.

pub(super) mod productive;
mod templates;
