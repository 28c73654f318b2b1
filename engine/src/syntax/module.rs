//! A module as a reader gives it, before it is joined with those that it imports.

use std::sync::Arc;

use crate::source::{SourceFile, Span};
use crate::syntax::{Production, Section, Sentence, Symbol};

/// A file with its modules, of which there is at least one.
#[derive(Clone)]
pub(crate) struct ReadFile {
    pub file: Arc<SourceFile>,
    pub modules: Vec<Arc<Module>>,
}

impl std::fmt::Debug for ReadFile {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.file.path().fmt(f)
    }
}

pub(crate) struct Module {
    pub name: String,
    pub parameters: Vec<Symbol>,
    pub exports: Block,
    pub hiddens: Block,
    /// The byte after its name and parameters.
    pub header_end: usize,
    pub span: Span,
}

/// What a module exports, or what it hides.
#[derive(Default)]
pub(crate) struct Block {
    pub imports: Vec<Import>,
    pub sentences: Vec<Sentence>,
    pub sections: Vec<Section>,
}

#[derive(Clone)]
pub(crate) struct Import {
    pub name: String,
    pub arguments: Vec<Symbol>,
    pub renamings: Renamings,
    /// Rascal's `extend`, which pastes the module in.
    pub is_extension: bool,
    /// The name alone.
    pub span: Span,
    pub whole: Span,
}

#[derive(Clone, Default)]
pub(crate) struct Renamings {
    pub symbols: Vec<(Symbol, Symbol)>,
    pub productions: Vec<(Production, Production)>,
}
