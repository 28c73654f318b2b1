//! What can be to blame.

use std::ops::Range;

use super::ambiguity::Ambiguity;
use super::spacing::SpacingFault;
use super::trial::Relief;
use crate::grammar::{DeclarationId, Grammar, Item, ProductionId, SymbolId};
use crate::observe::{Intervention, OpenConstruct};
use crate::source::Span;

/// A reason for a failure or an ambiguity.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Cause {
    /// Without these declarations, one or two, the parse fares better.
    #[non_exhaustive]
    Declarations {
        /// Where each stood in the way.
        culprits: Vec<Intervention>,
        /// What happens without them.
        relief: Relief,
    },
    /// The input is a phrase of a sort that is not the start symbol.
    #[non_exhaustive]
    StartSymbol {
        /// Those sorts, the most specific first.
        sorts: Vec<String>,
        /// Where the start symbol is declared, unless the caller chose it.
        declared: Option<Span>,
        /// What the start symbol is called that is declared there.
        declared_name: String,
    },
    /// Layout does not cover some white space, such as the CR of a CR LF.
    #[non_exhaustive]
    Layout {
        /// The character.
        character: char,
        /// Where layout is defined.
        defined: Option<Span>,
        /// What happens if it is covered.
        relief: Relief,
    },
    /// The grammar has the layout or the line end that the input has, but not in that place.
    #[non_exhaustive]
    Spacing {
        /// What is amiss.
        fault: SpacingFault,
        /// The responsible line.
        source: Span,
        /// Where the parse fails.
        span: Range<usize>,
        /// What happens if it is mended.
        relief: Relief,
    },
    /// An SDF3 template made one literal of text that the input has layout in.
    #[non_exhaustive]
    Template {
        /// That text in the template.
        literal: Span,
        /// The bytes of the file at which the template should be cut.
        cuts: Vec<usize>,
        /// What happens if it is.
        relief: Relief,
    },
    /// A token or comment seems to lack its closing mark.
    #[non_exhaustive]
    Unclosed {
        /// Its production.
        production: ProductionId,
        /// What it took.
        span: Range<usize>,
        /// Whether a later mark ended it.
        has_ended: bool,
    },
    /// A phrase has several readings.
    Ambiguity(Ambiguity),
    /// The input is at fault. The first of the report's input fixes tells how.
    #[non_exhaustive]
    Input {
        /// Whether its repair is unlike the slips that people make, or the grammar has as good a one.
        is_guess: bool,
        /// Where that fix begins.
        span: Range<usize>,
        /// The production that would have to change if the input is right after all.
        production: Option<ProductionId>,
    },
    /// A production and the input differ in one symbol.
    #[non_exhaustive]
    Production {
        /// The production, with the dot before that symbol.
        item: Item,
        /// What the input has there. It is empty if it has nothing.
        span: Range<usize>,
        /// How they differ.
        mismatch: Mismatch,
    },
    /// A sort has no production for some text.
    #[non_exhaustive]
    NoProduction {
        /// The sort.
        sort: SymbolId,
        /// The text.
        span: Range<usize>,
        /// The production that is most like it, or one that needs the sort.
        nearest: ProductionId,
    },
    /// The grammar needs a module that it does not import.
    #[non_exhaustive]
    Import {
        /// Its name.
        module: String,
        /// The module that should import it.
        importer: Span,
    },
    /// Nothing better is known than the production that got furthest.
    Furthest(OpenConstruct),
    /// The input parses, but not with the tokens that the scanner makes of it.
    #[non_exhaustive]
    Scanner {
        /// The first token that the parser needs and does not get.
        span: Range<usize>,
        /// Its type.
        symbol: SymbolId,
        /// What the scanner reads instead, as a clause.
        contrast: String,
        /// What happens without a scanner.
        relief: Relief,
    },
    /// These declarations are switched off, and the input fares better with them.
    SwitchedOff(Vec<DeclarationId>),
}

/// How the input differs from a production.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mismatch {
    /// It lacks the next symbol.
    Missing,
    /// It has something for which the production has no place.
    Extra,
    /// It has something else in the place of the next symbol.
    Other,
    /// It has a token, and the production is that of a phrase, with layout between its parts.
    Token,
    /// It has layout, and the production is that of a token, which allows none.
    Layout,
}

impl Mismatch {
    /// A fixed name for it, such as `missing`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Missing => "missing",
            Self::Extra => "extra",
            Self::Other => "other",
            Self::Token => "token",
            Self::Layout => "layout",
        }
    }
}

impl Cause {
    /// A fixed name for its kind, such as `no-production`.
    pub fn name(&self, grammar: &Grammar) -> &'static str {
        match self {
            Self::Declarations { culprits, .. } => {
                grammar.declaration(culprits[0].by).kind().code()
            }
            Self::StartSymbol { .. } => "start-symbol",
            Self::Layout { character: '\r', .. } => "line-ends",
            Self::Layout { .. } => "layout",
            Self::Spacing { fault, .. } => fault.name(),
            Self::Template { .. } => "template",
            Self::Unclosed { .. } => "unclosed",
            Self::Ambiguity(_) => "ambiguity",
            Self::Input { .. } => "input",
            Self::Production { .. } => "production",
            Self::NoProduction { .. } => "no-production",
            Self::Import { .. } => "import",
            Self::Furthest(_) => "furthest",
            Self::Scanner { .. } => "scanner",
            Self::SwitchedOff(_) => "switched-off",
        }
    }

    /// What a trial without it gave, for the causes that are confirmed in that way.
    pub(crate) fn relief(&self) -> Option<&Relief> {
        match self {
            Self::Declarations { relief, .. }
            | Self::Layout { relief, .. }
            | Self::Spacing { relief, .. }
            | Self::Template { relief, .. } => Some(relief),
            _ => None,
        }
    }

    /// Moves its places in the input, from an excerpt to the original.
    pub(crate) fn move_by(&mut self, to_original: impl Fn(usize) -> usize) {
        let shift =
            |span: &mut Range<usize>| *span = to_original(span.start)..to_original(span.end);
        match self {
            Self::Declarations { culprits, .. } => {
                culprits.iter_mut().for_each(|culprit| shift(&mut culprit.span))
            }
            Self::Unclosed { span, .. }
            | Self::Spacing { span, .. }
            | Self::Production { span, .. }
            | Self::NoProduction { span, .. } => shift(span),
            Self::Furthest(open) => open.start = to_original(open.start),
            _ => {}
        }
        if let Self::Declarations { relief, .. }
        | Self::Layout { relief, .. }
        | Self::Spacing { relief, .. }
        | Self::Template { relief, .. } = self
            && let Relief::Further(offset) = relief
        {
            *offset = to_original(*offset);
        }
    }
}
