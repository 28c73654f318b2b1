//! Texts made from a grammar: sentences, and small inputs that stand for large ones.

mod derivation;
mod excerpt;
mod generator;
mod output;
mod shortest;
mod shrink;
mod style;
pub(crate) mod tokens;

pub(crate) use derivation::{Deriver, Nest};
pub(crate) use excerpt::Excerpt;
pub use generator::Generator;

pub(crate) use shrink::{Piece, shrink};
pub(crate) use style::{Style, Vocabulary};
