//! Layout constraints: the shape of a tree on the page, and whether a constraint holds of it.

mod evaluate;
mod extent;
mod measure;

pub(crate) use evaluate::Objection;
pub(super) use evaluate::objection;
pub(super) use extent::{Extent, Page};
pub(crate) use measure::Extents;
