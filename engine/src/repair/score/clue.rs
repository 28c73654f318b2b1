//! The features that are told to the user, as reasons for a fix.

use std::fmt;

use super::Feature;

/// A loose end of the grammar that an edit ties up, or a custom that it follows.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Clue {
    UnusedKeyword(String),
    /// With the number of sorts that are like that. One among many says little.
    UnusedSort(String, usize),
    UndefinedSort(String, usize),
    NoLayout,
    BracketProduction,
    OnlyInPriority,
    Deprecated,
    NotImported(String),
    Misspelling {
        old: String,
        new: String,
    },
    NamedAfter(String),
    UnbalancedBracket(char),
    LikeSiblings,
    NarrowerSort {
        narrow: String,
        wide: String,
    },
    RestrictionHasIt(char),
    NamedTwice(String),
    IgnoredCondition(String),
    TestsOnlyAPart,
    Customary,
}

impl Clue {
    pub(super) fn feature(&self) -> Feature {
        match self {
            Self::UnusedKeyword(..) => Feature::UnusedKeyword,
            Self::UnusedSort(..) => Feature::UnusedSort,
            Self::UndefinedSort(..) => Feature::UndefinedSort,
            Self::NoLayout => Feature::NoLayout,
            Self::BracketProduction => Feature::BracketProduction,
            Self::OnlyInPriority => Feature::OnlyInPriority,
            Self::Deprecated => Feature::Deprecated,
            Self::NotImported(..) => Feature::NotImported,
            Self::Misspelling { .. } => Feature::Misspelling,
            Self::NamedAfter(..) => Feature::NamedAfter,
            Self::UnbalancedBracket(..) => Feature::UnbalancedBracket,
            Self::LikeSiblings => Feature::LikeSiblings,
            Self::NarrowerSort { .. } => Feature::NarrowerSort,
            Self::RestrictionHasIt(..) => Feature::RestrictionHasIt,
            Self::NamedTwice(..) => Feature::NamedTwice,
            Self::IgnoredCondition(..) => Feature::IgnoredCondition,
            Self::TestsOnlyAPart => Feature::TestsOnlyAPart,
            Self::Customary => Feature::Customary,
        }
    }

    /// The feature for the number of its like in the grammar, with its amount.
    pub(super) fn commonness(&self) -> Option<(Feature, f32)> {
        match *self {
            Self::UnusedSort(_, count) => Some((Feature::LogUnusedSorts, (count as f32).ln())),
            Self::UndefinedSort(_, count) => {
                Some((Feature::LogUndefinedSorts, (count as f32).ln()))
            }
            _ => None,
        }
    }
}

impl fmt::Display for Clue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::UnusedKeyword(word) => {
                write!(f, "`{word}` is reserved but no production uses it")
            }
            Self::BracketProduction => f.write_str("brackets enclose their own sort"),
            Self::OnlyInPriority => {
                f.write_str("the syntax and a priority spell the production differently")
            }
            Self::NoLayout => f.write_str("the grammar has no layout"),
            Self::Deprecated => f.write_str("the production is deprecated"),
            Self::UnusedSort(sort, _) => write!(f, "no production uses {sort}"),
            Self::UndefinedSort(sort, _) => write!(f, "{sort} has no production"),
            Self::NotImported(module) => write!(f, "nothing imports {module}"),
            Self::Misspelling { old, new } => {
                write!(f, "`{old}` looks like a misspelling of `{new}`")
            }
            Self::NamedAfter(name) => write!(f, "the production is called {name}"),
            Self::UnbalancedBracket(bracket) => write!(f, "the production lacks its `{bracket}`"),
            Self::LikeSiblings => f.write_str("other productions are written that way"),
            Self::NarrowerSort { narrow, wide } => write!(f, "{narrow} is only one kind of {wide}"),
            Self::RestrictionHasIt(c) => write!(f, "the token's restriction has {c:?} already"),
            Self::NamedTwice(name) => write!(f, "`{name}` stands twice in the priority"),
            Self::IgnoredCondition(text) => write!(f, "Rascal ignores `{text}` as it stands"),
            Self::TestsOnlyAPart => {
                f.write_str("without brackets, `\\` tests only the last symbol")
            }
            Self::Customary => f.write_str("most languages have it that way"),
        }
    }
}
