//! Constraints: the shape of a tree on the page, and whether a constraint holds of it and its text.

mod evaluate;
mod extent;
mod measure;

pub(super) use evaluate::objection;
pub(crate) use evaluate::{Arguments, DataRow, Objection};
pub(super) use extent::{Extent, Page};
pub(crate) use measure::Extents;
