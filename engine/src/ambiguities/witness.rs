//! An ambiguous sentence that stands for all with its cause.

use std::sync::Arc;

use super::probe::Sentence;
use crate::diagnose::ambiguity::Signature;
use crate::diagnose::{Ambiguity, AmbiguityKind};
use crate::grammar::ProductionId;
use crate::input::Input;

/// A sentence of the start symbol that has several trees, after all of the grammar's filters.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Witness {
    /// The whole sentence.
    pub input: Arc<Input>,
    /// The cause that it stands for. It can have others too.
    pub ambiguity: Ambiguity,
    /// The first of the examples that has this cause, by its index.
    pub example: Option<usize>,
    /// The sentence among those [that were known](super::AmbiguitySearch::knowing) that has this cause
    /// and no other, by its index.
    pub known: Option<usize>,
    pub(super) signature: Signature,
}

/// How likely a person is to write an ambiguity, the likeliest first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Likelihood {
    /// The tokens are not in doubt, and group in several ways.
    Structure,
    /// It takes a certain word, or layout in a certain place.
    Wording,
    /// It takes tokens that are run together.
    Cramping,
}

impl Likelihood {
    pub fn of(kind: AmbiguityKind) -> Self {
        match kind {
            AmbiguityKind::TokenBoundaries => Self::Cramping,
            AmbiguityKind::Keyword
            | AmbiguityKind::TokenSorts
            | AmbiguityKind::MissedReject
            | AmbiguityKind::LayoutOrToken
            | AmbiguityKind::Overrun
            | AmbiguityKind::LayoutInQuotes => Self::Wording,
            _ => Self::Structure,
        }
    }
}

impl Witness {
    pub(super) fn new(sentence: &Sentence, signature: Signature) -> Option<Self> {
        let ambiguity = sentence.group(&signature)?.describe(&sentence.trees.forest);
        Some(Self {
            input: Arc::clone(&sentence.input),
            ambiguity,
            example: None,
            known: None,
            signature,
        })
    }

    /// The productions that, with the kind, tell its cause from others. Some kinds have only one cause.
    pub fn cause(&self) -> &[ProductionId] {
        &self.signature.1
    }

    /// The least is what a person is likeliest to write.
    pub(super) fn rank(&self) -> impl Ord + use<> {
        let likelihood = Likelihood::of(self.ambiguity.kind);
        (self.example.is_none(), likelihood, self.ambiguity.span.len(), self.input.char_count())
    }
}
