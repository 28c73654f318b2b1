//! An edit that has yet to be tried, and what speaks for it beforehand.

use super::score::{Features, Weight};
use crate::dialect::Patch;
use crate::grammar::{Grammar, ProductionId};

#[derive(Clone)]
pub(super) struct Candidate {
    pub patch: Patch,
    pub features: Features,
    /// The productions whose phrases it bears on, beside those that it changes.
    pub focus: Vec<ProductionId>,
}

impl Features {
    /// `None` without a patch, which is an edit that the notation cannot say.
    pub fn propose(self, patch: Option<Patch>) -> Option<Candidate> {
        Some(Candidate { patch: patch?, features: self, focus: Vec::new() })
    }
}

impl Candidate {
    pub fn weight(&self) -> Weight {
        self.features.weight()
    }

    pub fn with_focus(self, focus: impl IntoIterator<Item = ProductionId>) -> Self {
        Self { focus: focus.into_iter().collect(), ..self }
    }

    /// This, and then a candidate for the grammar as this leaves it. The weaker of the two counts.
    pub fn then(&self, next: &Candidate, original: &Grammar) -> Option<Candidate> {
        let patch = self.patch.clone().then(&next.patch, original.files())?;
        let features = self.features.clone().weaker(next.features.clone());
        Some(Candidate { patch, features, focus: self.focus.clone() })
    }
}
