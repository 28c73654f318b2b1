//! An input of the user's.

use std::sync::Arc;

use crate::grammar::Starts;
use crate::input::Input;

/// An input whose outcome the user knows.
#[derive(Clone, Debug)]
pub struct Example {
    pub(crate) input: Arc<Input>,
    /// `None` is the start symbol that the grammar was loaded with.
    pub(crate) start: Option<Starts>,
    pub(crate) should_fail: bool,
}

impl Example {
    /// An input that is meant to have one tree.
    pub fn new(input: Arc<Input>) -> Self {
        Self { input, start: None, should_fail: false }
    }

    /// The same input, meant to be refused.
    pub fn refused(self) -> Self {
        Self { should_fail: true, ..self }
    }

    /// The same input as a phrase of this sort, or with `None` of the declared start symbols.
    pub fn starting_with(self, sort: Option<&str>) -> Self {
        Self {
            start: Some(sort.map_or(Starts::Declared, |sort| Starts::Named(sort.to_owned()))),
            ..self
        }
    }

    /// Another text with the same start symbol.
    pub(super) fn with_text(&self, text: &str) -> Self {
        Self { input: Arc::new(Input::new(text)), ..self.clone() }
    }
}
