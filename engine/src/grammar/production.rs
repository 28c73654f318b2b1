//! Productions in normal form.

use super::SymbolId;
use crate::id::id_type;
use crate::source::Span;
use crate::syntax::{Argument, AstTemplate, Attribute, Level};

id_type! {
    /// Names a production of a [`Grammar`](super::Grammar).
    pub ProductionId
}

/// Why a production is in the normal form.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rule {
    /// The author wrote it.
    Written,
    /// It spells a literal.
    Literal,
    /// It defines `A?`.
    Optional,
    /// It defines `A*` as nothing or `A+`.
    Star,
    /// It defines `A+` as its first element.
    ListFirst,
    /// It defines `A+` as a shorter list and one more element.
    ListNext,
    /// It defines a sequence, alternative, tuple or function symbol.
    Operator,
    /// It lets a lexical symbol or a variable stand for its context-free symbol.
    Injection,
    /// It joins two pieces of layout.
    Layout,
    /// It derives the whole input from a start symbol.
    Start,
    /// It lets a completion placeholder stand for its sort.
    Placeholder,
    /// It stands for one occurrence of a symbol with conditions, or rejects the words behind its `\`.
    Condition,
}

/// A production in normal form: `symbols -> result`.
#[derive(Clone, Debug)]
pub struct Production {
    pub(crate) symbols: Vec<SymbolId>,
    pub(crate) result: SymbolId,
    pub(crate) rule: Rule,
    /// In context-free productions, every second symbol is the layout that the normalizer put in.
    pub(crate) level: Level,
    /// By position, in a language where the level does not tell that.
    pub(crate) inserted_layout: Option<Box<[bool]>>,
    /// Whether the first and the last symbol are its own result under conditions.
    pub(crate) conditional_edges: [bool; 2],
    pub(crate) span: Span,
    pub(crate) attributes: Vec<Attribute>,
    pub(crate) is_reject: bool,
}

/// What a parser needs of a production, in a few bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Shape {
    pub result: SymbolId,
    pub length: u32,
    pub is_reject: bool,
}

impl Production {
    /// The symbols, layout included.
    pub fn symbols(&self) -> &[SymbolId] {
        &self.symbols
    }

    /// The symbol that it defines.
    pub fn result(&self) -> SymbolId {
        self.result
    }

    /// The rule that generated it.
    pub fn rule(&self) -> Rule {
        self.rule
    }

    /// Where it was written, or for a generated one, the first use of its symbol.
    pub fn span(&self) -> &Span {
        &self.span
    }

    /// Whether it has the attribute `reject`.
    pub fn is_reject(&self) -> bool {
        self.is_reject
    }

    /// The name in its `cons` attribute.
    pub fn constructor(&self) -> Option<&str> {
        self.attributes.iter().find(|attribute| attribute.name == "cons")?.string.as_deref()
    }

    /// Its attributes as they were written between braces, unknown ones included.
    pub fn attributes(&self) -> impl Iterator<Item = &str> {
        self.attributes
            .iter()
            .filter(|attribute| attribute.is_in_braces() && self.rule != Rule::Placeholder)
            .map(|attribute| attribute.span.text())
    }

    pub(crate) fn has_attribute(&self, name: &str) -> bool {
        self.attributes.iter().any(|attribute| attribute.name == name)
    }

    /// The argument of its `ast` attribute.
    pub(crate) fn ast_template(&self) -> Option<&AstTemplate> {
        self.attributes.iter().find_map(|attribute| match &attribute.argument {
            Some(Argument::Ast(template)) => Some(template),
            _ => None,
        })
    }

    pub(super) fn shape(&self) -> Shape {
        Shape { result: self.result, length: self.symbols.len() as u32, is_reject: self.is_reject }
    }

    pub(crate) fn is_inserted_layout(&self, position: usize) -> bool {
        match &self.inserted_layout {
            Some(is_inserted) => is_inserted.get(position) == Some(&true),
            None => self.level == Level::ContextFree && position % 2 == 1,
        }
    }

    /// The index of the written symbol at or after a position.
    pub(crate) fn written_index(&self, position: usize) -> usize {
        (0..position).filter(|&before| !self.is_inserted_layout(before)).count()
    }

    /// The positions, as written, at which it has its own result at an edge. Only there is a priority needed.
    pub(crate) fn recursive_edges(&self) -> Vec<usize> {
        let edges = [0, self.symbols.len().saturating_sub(1)].into_iter();
        let recursive = edges.zip(self.conditional_edges).filter(|&(at, is_conditional)| {
            is_conditional || self.symbols.get(at) == Some(&self.result)
        });
        recursive.map(|(at, _)| self.written_index(at)).collect()
    }

    /// Whether the author wrote it with neither symbols nor a constructor.
    pub(crate) fn is_bare_empty(&self) -> bool {
        self.rule == Rule::Written && self.symbols.is_empty() && self.constructor().is_none()
    }

    /// Whether it has its own result at both edges, as `E "+" E -> E` does.
    pub(crate) fn is_infix(&self) -> bool {
        self.recursive_edges().len() == 2
    }

    /// Converts a position that does not count inserted layout to one that does.
    pub(crate) fn position_of_written(&self, written: usize) -> usize {
        if self.inserted_layout.is_some() {
            let mut own = (0..).filter(|&position| !self.is_inserted_layout(position));
            return own.nth(written).unwrap_or(usize::MAX);
        }
        if self.level == Level::ContextFree { written.saturating_mul(2) } else { written }
    }
}

/// A production of which the first `dot` symbols have been recognized.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Item {
    /// The production.
    pub production: ProductionId,
    pub(crate) dot: u32,
}

impl Item {
    pub(crate) fn new(production: ProductionId, dot: usize) -> Self {
        Self { production, dot: dot as u32 }
    }

    /// How many symbols stand before the dot, layout included.
    pub fn dot(self) -> usize {
        self.dot as usize
    }

    pub(crate) fn advanced(self) -> Self {
        Self { dot: self.dot + 1, ..self }
    }
}
