//! The filters that a user can choose, and the tree patterns that some of them use.

use std::ops::Range;

use super::Symbol;
use crate::source::Span;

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
    /// Priorities that the input declares for its own operators (5.14, 5.15).
    DeclaredOperators,
    /// Rascal's tags `@prefer` and `@avoid`, which its parser ignores.
    PreferAvoid,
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
        Self::DeclaredOperators,
        Self::PreferAvoid,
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
            Self::DeclaredOperators => "declared-operators",
            Self::PreferAvoid => "prefer-avoid",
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

/// `exclude pattern`, `rewrite pattern => replacement`, `apply pattern` or `declare left pattern`.
#[derive(Clone, Debug)]
pub(crate) struct PatternRule {
    pub pattern: Pattern,
    pub replacement: Option<Pattern>,
    pub operators: Option<OperatorRule>,
    pub span: Span,
}

/// What a production does with the operators of the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum OperatorRule {
    Apply,
    Declare(OperatorRelation),
}

/// The paper's `>`, `L` and `R`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum OperatorRelation {
    Above,
    Left,
    Right,
}

impl PatternRule {
    /// The filter that it is for.
    pub fn filter(&self) -> Filter {
        match (self.operators, &self.replacement) {
            (Some(_), _) => Filter::DeclaredOperators,
            (None, Some(_)) => Filter::Rewrite,
            (None, None) => Filter::Exclude,
        }
    }
}

impl Pattern {
    /// `None` for a gap.
    pub fn symbol(&self) -> Option<&Symbol> {
        match self {
            Self::Any(symbol, _) | Self::Node { symbol, .. } => Some(symbol),
            Self::Gap => None,
        }
    }

    /// It and the patterns in it, in postorder.
    pub fn parts(&self) -> Vec<&Pattern> {
        let members = if let Self::Node { members, .. } = self { &members[..] } else { &[] };
        members.iter().flat_map(Self::parts).chain([self]).collect()
    }
}
