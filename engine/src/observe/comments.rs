//! The comments in a grammar's own files.

use std::ops::Range;
use std::sync::Arc;

use crate::grammar::Grammar;
use crate::source::{SourceFile, Span};

impl Grammar {
    /// The bytes of each comment in one of its [files](Self::files).
    pub fn comments_in(&self, file: &Arc<SourceFile>) -> Vec<Range<usize>> {
        self.form.definition.comments_in(&Span::new(file, 0..file.text().len()))
    }
}
