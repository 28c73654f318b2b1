//! The disambiguation declarations: everything in a grammar that removes trees.

use super::production::{Item, ProductionId};
use super::{LookBack, SymbolId};
use crate::char_class::CharClass;
use crate::id::id_type;
use crate::source::Span;
use crate::syntax::{Associativity, Constraint, PatternRule};

id_type! {
    /// Names a declaration of a [`Grammar`](super::Grammar).
    pub DeclarationId
}

/// One restriction on one symbol, one reject, one `>`, one associativity or one preference.
#[derive(Clone, Debug)]
pub struct Declaration {
    pub(crate) meaning: Meaning,
    /// The part that belongs to this declaration alone.
    pub(crate) span: Span,
    /// The restriction, production or pair of groups that it is part of.
    pub(crate) extent: Span,
    pub(crate) generated: bool,
    /// Its text, where that cannot be told from its meaning.
    pub(crate) spelling: Option<String>,
}

#[derive(Clone, Debug)]
pub(crate) enum Meaning {
    Restriction {
        symbol: SymbolId,
        lookaheads: Vec<Vec<CharClass>>,
    },
    Reject(ProductionId),
    LookBack(SymbolId, LookBack),
    /// Each place with a production that may not stand there.
    Except(Vec<(Item, ProductionId)>),
    Priority {
        higher: Vec<ProductionId>,
        lower: Vec<ProductionId>,
        /// As written: inserted layout is not counted.
        positions: Option<Vec<usize>>,
        transitive: bool,
    },
    Associativity {
        associativity: Associativity,
        /// Parent and child.
        pairs: Vec<(ProductionId, ProductionId)>,
    },
    Preference(ProductionId, Preference),
    LongestMatch(ProductionId),
    Pattern(PatternRule),
    /// Only the tokens of the chosen scanner may be used.
    Scanner,
    /// A constraint on layout or on data. The last check is that of the production which has the attribute.
    Layout(Vec<(ProductionId, Constraint)>),
}

/// How a production fares among the readings of one node. Greater wins.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Preference {
    Avoid,
    #[default]
    Neutral,
    Prefer,
}

/// The kinds of [`Declaration`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DeclarationKind {
    /// `A -/- [x]`, or Rascal's `>>`, `!>>` and `$`.
    FollowRestriction,
    /// `{reject}`, or Rascal's `\`.
    Reject,
    /// `>`
    Priority,
    /// `{left}` and its like.
    Associativity,
    /// `{prefer}` or `{avoid}`, or `{longest-match}`
    Preference,
    /// `{layout(…)}`
    LayoutConstraint,
    /// `exclude` or `rewrite`, in a file of patterns.
    Pattern,
    /// `{where("…")}`
    DataConstraint,
    /// The [`Scanner`](crate::Scanner) that was chosen. It stands in no file.
    Scanner,
    /// Rascal's `<<`, `!<<`, `^` and `@n`.
    PrecedeRestriction,
    /// Rascal's `!name`.
    Except,
}

impl DeclarationKind {
    /// What to call it in a sentence.
    pub fn name(self) -> &'static str {
        match self {
            Self::FollowRestriction => "follow restriction",
            Self::Reject => "reject",
            Self::Priority => "priority",
            Self::Associativity => "associativity",
            Self::Preference => "preference",
            Self::LayoutConstraint => "layout constraint",
            Self::DataConstraint => "data constraint",
            Self::Scanner => "scanner",
            Self::Pattern => "pattern",
            Self::PrecedeRestriction => "precede restriction",
            Self::Except => "except",
        }
    }

    /// A fixed name for it as a cause, such as `follow-restriction`.
    pub fn code(self) -> &'static str {
        match self {
            Self::FollowRestriction => "follow-restriction",
            Self::PrecedeRestriction => "precede-restriction",
            Self::LayoutConstraint => "layout-constraint",
            Self::DataConstraint => "data-constraint",
            Self::Priority | Self::Associativity => "priority",
            Self::Reject | Self::Preference | Self::Scanner | Self::Pattern | Self::Except => {
                self.name()
            }
        }
    }
}

impl Declaration {
    /// Its kind.
    pub fn kind(&self) -> DeclarationKind {
        match self.meaning {
            Meaning::Restriction { .. } => DeclarationKind::FollowRestriction,
            Meaning::Reject(_) => DeclarationKind::Reject,
            Meaning::Priority { .. } => DeclarationKind::Priority,
            Meaning::Associativity { .. } => DeclarationKind::Associativity,
            Meaning::Preference(..) | Meaning::LongestMatch(_) => DeclarationKind::Preference,
            Meaning::Scanner => DeclarationKind::Scanner,
            Meaning::LookBack(..) => DeclarationKind::PrecedeRestriction,
            Meaning::Except(_) => DeclarationKind::Except,
            Meaning::Pattern(_) => DeclarationKind::Pattern,
            Meaning::Layout(ref checks) if checks.iter().any(|(_, check)| check.reads_data()) => {
                DeclarationKind::DataConstraint
            }
            Meaning::Layout(_) => DeclarationKind::LayoutConstraint,
        }
    }

    /// Where it stands: the restricted symbol, the reject production, the `>` or the attribute.
    pub fn span(&self) -> &Span {
        &self.span
    }

    /// Whether the normalizer made it up, as it does the associativity of layout.
    pub fn is_generated(&self) -> bool {
        self.generated
    }
}
