//! What is wrong with a grammar, and where.

use std::fmt;

use crate::limits::Limit;
use crate::source::Span;

/// An error or a warning about a grammar.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// The cause, in one line.
    pub message: String,
    /// The place, unless the fault is in the call or the file cannot be read.
    pub span: Option<Span>,
    /// Further lines that help to mend it.
    pub notes: Vec<String>,
    /// The places at which a file was looked for in vain.
    pub missing: Vec<std::path::PathBuf>,
    /// What the caller could do differently. Only the caller knows its own words for that.
    pub remedies: Vec<Remedy>,
}

/// A change to the call, not to the grammar, that would avoid a [`Diagnostic`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Remedy {
    /// Raise this limit.
    RaiseLimit(Limit),
    /// Choose the top module from these.
    ChooseModule(Vec<String>),
    /// Add a folder in which to look for modules.
    IncludeFolder,
    /// Name the start symbol.
    ChooseStart,
    /// Count the trees instead of building the abstract syntax tree.
    OnlyCount,
    /// Read rejects as the C `sglr` and JSGLR do.
    RejectPerState,
}

/// The kinds of finding of [`Grammar::check`](crate::Grammar::check). The manual describes them
/// under their names in lower case, with hyphens.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum LintKind {
    UndefinedSort,
    UnproductiveSort,
    UnreachableSort,
    OnlyInPriority,
    RepeatedInPriority,
    DeclarationCycle,
    IdleDeclaration,
    RejectAcrossStates,
    MissedReject,
    IgnoredAttribute,
    Slip,
    Overrun,
    SpaceInClass,
    UnrestrictedEnd,
    UnrestrictedToken,
    CommentAtEnd,
    LineEnds,
    LayoutRestriction,
    LayoutIsToken,
    LayoutInQuotes,
    LayoutInToken,
    RequiredLayout,
    SeveralLayouts,
    Cycle,
    NullableElement,
    ListOfLists,
    SameAlternative,
    DanglingSuffix,
    DeepConflict,
    UnreservedKeyword,
    UnusedKeyword,
    PartialReserve,
    AllKeywordsAtOnce,
    IgnoredCondition,
    UnknownName,
    ReversedRange,
    ExtensionCycle,
    DefinitionInBody,
}

impl Diagnostic {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self {
            message: message.into(),
            span: None,
            notes: Vec::new(),
            missing: Vec::new(),
            remedies: Vec::new(),
        }
    }

    pub(crate) fn at(span: &Span, message: impl Into<String>) -> Self {
        Self { span: Some(span.clone()), ..Self::new(message) }
    }

    pub(crate) fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    pub(crate) fn remedy(mut self, remedy: Remedy) -> Self {
        self.remedies.push(remedy);
        self
    }

    /// Adds a note with the candidates that are spelled most like `wanted`.
    pub(crate) fn nearest<'a>(
        self,
        wanted: &str,
        candidates: impl IntoIterator<Item = &'a str>,
    ) -> Self {
        let wanted = wanted.to_lowercase();
        let likeness = |name: &str| {
            let name = name.to_lowercase();
            strsim::jaro_winkler(&wanted, &name)
                + strsim::normalized_damerau_levenshtein(&wanted, &name)
        };
        let mut ranked: Vec<_> =
            candidates.into_iter().map(|name| (likeness(name), name)).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(b.1)));
        ranked.dedup();
        let names: Vec<_> = ranked.iter().take(3).map(|&(_, name)| name).collect();
        if names.is_empty() {
            return self;
        }
        self.note(format!("nearest names: {}", names.join(", ")))
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.span {
            Some(span) => write!(f, "{span}: {}", self.message),
            None => f.write_str(&self.message),
        }
    }
}

impl std::error::Error for Diagnostic {}

pub(crate) type Result<T> = std::result::Result<T, Diagnostic>;
