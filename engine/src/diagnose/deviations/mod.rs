//! Finds the single deviations from the grammar that let a parse get past its error
//! (Aho and Peterson, "A minimum distance error-correcting parser", 1972).
//!
//! Each can be read in two ways: as a fault of the input, or as one of the grammar.
//! The search ignores layout constraints and filters, so a parse must confirm what it finds.

mod chart;
mod deviator;
mod first;
mod phrases;
mod search;

use std::ops::Range;

use crate::grammar::Item;

pub(crate) use search::{Findings, Scope, Search};

/// One place at which the input and a production differ.
#[derive(Clone, Debug)]
pub(crate) struct Deviation {
    pub kind: DeviationKind,
    /// The dot stands before the symbol concerned.
    pub item: Item,
    /// Where the production began.
    pub origin: usize,
    /// The characters concerned. It is empty for a missing symbol.
    pub span: Range<usize>,
    /// The places in written productions that the item belongs to, if the normalizer made its production.
    pub owners: Vec<Item>,
    /// How far the parse then gets.
    pub reach: usize,
    /// Whether that is to the end.
    pub is_complete: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DeviationKind {
    /// The input lacks the next symbol.
    Missing,
    /// The input has a token or phrase for which the production has no place.
    Extra,
    /// The input has another token, phrase or character in the place of the next symbol.
    Other,
    /// The input has a text for which the next sort has no production.
    Unknown,
}
