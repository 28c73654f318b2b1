//! The result of a comparison.

use std::ops::Range;

use crate::forest::TreeCount;
use crate::grammar::DeclarationKind;
use crate::source::Span;

/// What a [`Comparison`](super::Comparison) has found, and what it has tried.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Differences {
    /// Losses and new ambiguities first, and among those of one kind the most widespread.
    pub list: Vec<Difference>,
    /// Whether the normal forms are equal. Only then is it certain that nothing has changed.
    pub is_same_grammar: bool,
    /// How many edits the normal forms differ by.
    pub edits: usize,
    /// Of those: how many the start symbol leads to in neither grammar.
    pub unreachable_edits: usize,
    /// How many generated texts were a sentence of at least one of the grammars.
    pub sentences: usize,
    /// How many of the given inputs both parsers have decided.
    pub inputs: usize,
    /// The numbers of the others: the budget ended, or a parse took too long or passed a limit.
    pub undecided: Vec<usize>,
    /// How many generated sentences are ambiguous in both grammars, and the shortest of them.
    pub(crate) still_ambiguous: (usize, Option<String>),
}

/// The changes of one kind that one edit brings about.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Difference {
    /// What becomes of the texts.
    pub kind: DifferenceKind,
    /// More about that.
    pub detail: Detail,
    /// The edit, unless nothing in the trees points to one.
    pub origin: Option<Origin>,
    /// The shortest text that shows it. Both grammars have parsed just this text.
    pub sentence: String,
    /// The characters of the sentence that it is about.
    pub phrase: Range<usize>,
    /// The sort that the sentence was parsed as, if an example has asked for one.
    pub start: Option<String>,
    /// How many trees the sentence had and has, if any.
    pub counts: [Option<TreeCount>; 2],
    /// The old and the new readings of the phrase, with what all share folded to `‹text›` or `…`.
    /// Both are empty if there is nothing to set side by side.
    pub readings: [Vec<String>; 2],
    /// How many generated sentences have it.
    pub sentences: usize,
    /// The given inputs that have it, in their order.
    pub inputs: Vec<Occurrence>,
}

impl Difference {
    /// The text of [`phrase`](Self::phrase).
    pub fn phrase_text(&self) -> String {
        self.sentence.chars().skip(self.phrase.start).take(self.phrase.len()).collect()
    }
}

/// What becomes of a text. The worse comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum DifferenceKind {
    /// It had a tree, and has none.
    Lost,
    /// It had a tree, and has more.
    Ambiguous,
    /// It has as many trees, but other ones.
    Tree,
    /// It has fewer trees, but not none.
    Settled,
    /// It had no tree, and has one or more.
    Gained,
}

impl DifferenceKind {
    /// A fixed name for it, such as `lost`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Lost => "lost",
            Self::Ambiguous => "ambiguous",
            Self::Tree => "tree",
            Self::Settled => "settled",
            Self::Gained => "gained",
        }
    }
}

/// How a tree has changed, or how a sentence was gained.
///
/// A node is named by its constructor, or else as `[…]` or `(…)`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Detail {
    /// The sentence is gained with several trees, and a new production is what they differ in.
    GainedAmbiguous,
    /// The text is divided into other phrases.
    Restructured,
    /// A node has the second name instead of the first.
    Renamed(String, String),
    /// This node has a child more.
    NewChild(String),
    /// This node has a child less.
    LostChild(String),
    /// This node is put around a phrase.
    Wrapped(String),
    /// This node is taken from around a phrase.
    Unwrapped(String),
    /// There is no more to say.
    Plain,
}

impl Detail {
    /// Whether a tree still divides its text as before, and only its nodes are written differently.
    pub fn keeps_structure(&self) -> bool {
        !matches!(self, Self::GainedAmbiguous | Self::Restructured | Self::Plain)
    }
}

/// Where a given input first shows a difference.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Occurrence {
    /// The number of the input.
    pub input: usize,
    /// Counted from 1.
    pub line: usize,
    /// Counted from 1.
    pub column: usize,
}

/// The edit behind a difference.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Origin {
    /// The production or declaration that the sentence depends on.
    pub text: String,
    /// `None` if it is a production.
    pub declaration: Option<DeclarationKind>,
    /// What was done to it.
    pub kind: OriginKind,
    /// All that belongs to the edit, in the old and in the new grammar.
    pub spans: [Vec<Span>; 2],
    /// Whether the symbols of an old production are gone with it, so that its phrases had to change.
    pub(crate) replaces_production: bool,
}

/// What an edit does to a production or a declaration.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OriginKind {
    /// Only the new grammar has it.
    Added,
    /// Only the old grammar has it.
    Removed,
    /// Each has its own form of it.
    Changed,
}
