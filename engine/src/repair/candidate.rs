//! An edit that has yet to be tried, and what speaks for it beforehand.

use std::fmt;
use std::mem::discriminant;

use crate::dialect::Patch;
use crate::grammar::{Grammar, ProductionId};

/// The logarithm of the odds that an edit is what the author meant, roughly. Weights add up.
/// At 0 it is as likely as a fault that no candidate has.
pub(super) type Weight = f32;

/// One fault explains several clues of a kind, so the later ones count only this much.
const FURTHER_OF_A_KIND: f32 = 0.3;

#[derive(Clone)]
pub(super) struct Candidate {
    pub patch: Patch,
    pub prior: Prior,
    /// The productions whose phrases it bears on, beside those that it changes.
    pub focus: Vec<ProductionId>,
}

/// A weight with the clues that are part of it.
#[derive(Clone, Default)]
pub(super) struct Prior {
    pub weight: Weight,
    pub clues: Vec<Clue>,
}

/// A loose end of the grammar that an edit ties up, or a custom that it follows.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Clue {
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
    fn weight(&self) -> Weight {
        match self {
            Self::UnusedKeyword(_) | Self::UnbalancedBracket(_) | Self::NamedTwice(_) => 4.0,
            Self::UnusedSort(_, count) => 4.0 - 0.8 * (*count as Weight).ln(),
            Self::UndefinedSort(_, count) => 3.0 - 0.6 * (*count as Weight).ln(),
            Self::BracketProduction | Self::OnlyInPriority | Self::Deprecated => 3.5,
            Self::Misspelling { .. } | Self::NarrowerSort { .. } => 3.0,
            Self::NamedAfter(_) => 3.2,
            Self::RestrictionHasIt(_) => 2.5,
            Self::NotImported(_) | Self::TestsOnlyAPart => 2.0,
            Self::NoLayout => 3.0,
            Self::IgnoredCondition(_) => 4.0,
            Self::LikeSiblings => 2.1,
            Self::Customary => 1.5,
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

impl Prior {
    pub fn new(weight: Weight) -> Self {
        Self { weight, clues: Vec::new() }
    }

    pub fn plus(mut self, weight: Weight) -> Self {
        self.weight += weight;
        self
    }

    pub fn plus_if(self, holds: bool, weight: Weight) -> Self {
        if holds { self.plus(weight) } else { self }
    }

    pub fn with(mut self, clues: impl IntoIterator<Item = Clue>) -> Self {
        for clue in clues {
            if !self.clues.contains(&clue) {
                let is_alike = |known: &Clue| discriminant(known) == discriminant(&clue);
                let share = if self.clues.iter().any(is_alike) { FURTHER_OF_A_KIND } else { 1.0 };
                self.weight += share * clue.weight();
                self.clues.push(clue);
            }
        }
        self
    }

    pub fn with_if(self, holds: bool, clue: Clue) -> Self {
        self.with(holds.then_some(clue))
    }

    pub fn of(self, patch: Option<Patch>) -> Option<Candidate> {
        Some(Candidate { patch: patch?, prior: self, focus: Vec::new() })
    }
}

impl Candidate {
    pub fn about(self, focus: impl IntoIterator<Item = ProductionId>) -> Self {
        Self { focus: focus.into_iter().collect(), ..self }
    }

    /// This, and then a candidate for the grammar as this leaves it. The weaker of the two counts.
    pub fn then(&self, next: &Candidate, original: &Grammar) -> Option<Candidate> {
        let patch = self.patch.clone().then(&next.patch, original.files())?;
        let prior = Prior {
            weight: self.prior.weight.min(next.prior.weight),
            clues: self.prior.clues.clone(),
        };
        Some(Candidate { patch, prior, focus: self.focus.clone() })
    }
}

/// Sorts by a weight, the greatest first. Equal ones keep their order.
pub(super) fn sort_by_weight<T>(all: &mut [T], weight: impl Fn(&T) -> Weight) {
    all.sort_by(|a, b| weight(b).total_cmp(&weight(a)));
}
