//! The filters that a user can choose, and the tree patterns that two of them use.

use std::ops::Range;

use super::Symbol;
use crate::Span;

/// A filter that runs after those of the grammar itself.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Filter {
    /// Priority conflicts through chain rules (Klint and Visser 1994, definition 5.6).
    ChainRules,
    /// The multiset ordering (5.9).
    Multiset,
    /// The `exclude` patterns in the file beside the grammar (5.20, 5.26).
    Exclude,
    /// Its `rewrite` rules (5.24).
    Rewrite,
    /// A heuristic: more `prefer` and less `avoid`, at any depth.
    CountPreferences,
    /// A heuristic: fewer injections.
    CountInjections,
    /// One reading that the user has picked.
    Pick(Pick),
}

/// A reading, named so that it is found again in another parse of the same text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pick {
    pub(crate) production: String,
    pub(crate) span: Range<usize>,
    pub(crate) children: Vec<Option<Range<usize>>>,
}

impl Filter {
    /// Those that have no argument.
    pub const NAMED: &[Filter] = &[
        Self::ChainRules,
        Self::Multiset,
        Self::Exclude,
        Self::Rewrite,
        Self::CountPreferences,
        Self::CountInjections,
    ];

    /// What to call it.
    pub fn name(&self) -> &'static str {
        match self {
            Self::ChainRules => "chain-rules",
            Self::Multiset => "multiset",
            Self::Exclude => "exclude",
            Self::Rewrite => "rewrite",
            Self::CountPreferences => "count-preferences",
            Self::CountInjections => "count-injections",
            Self::Pick(_) => "pick",
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Pattern {
    /// Any tree of a symbol, perhaps under the name of a variable.
    Any(Symbol, Option<String>),
    /// Any number of trees.
    Gap,
    /// If it `is_deep`, the members match any frontier through the tree, and not just its children.
    Node { symbol: Symbol, members: Vec<Pattern>, is_deep: bool },
}

/// `exclude pattern`, or `rewrite pattern => replacement`.
#[derive(Clone, Debug)]
pub(crate) struct PatternRule {
    pub pattern: Pattern,
    pub replacement: Option<Pattern>,
    pub span: Span,
}

impl Pattern {
    /// It and the patterns in it, in postorder.
    pub fn parts(&self) -> Vec<&Pattern> {
        let members = if let Self::Node { members, .. } = self { &members[..] } else { &[] };
        members.iter().flat_map(Self::parts).chain([self]).collect()
    }
}
