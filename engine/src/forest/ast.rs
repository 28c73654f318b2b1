//! The abstract syntax tree: constructors, lists and token texts, without layout and literals.

use std::ops::Range;

use crate::grammar::{Grammar, ProductionId, SymbolId};
use crate::id::id_type;

id_type! {
    /// Names a term of an [`Ast`]. Children have lower ids than their parents.
    pub TermId
}

id_type! {
    /// Names a constructor, string or number that stands in an `ast` attribute.
    pub ConstantId
}

/// The kinds of [`Term`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TermKind {
    /// A token: the text of the span.
    Text,
    /// The code point of the one character in the span.
    Character,
    /// A production with a constructor.
    Constructor(ProductionId),
    /// A production without a constructor that does not have exactly one child.
    Tuple(ProductionId),
    /// An optional that is present.
    Some,
    /// An optional that is absent.
    None,
    /// A list of the children.
    List,
    /// A list whose first child stands for its beginning and is itself an ambiguity between lists.
    ContinuedList,
    /// Any one of the children.
    Ambiguity,
    /// An enclosing term, of which this is a part.
    Cycle,
    /// A constructor that an `ast` attribute names.
    Application(ConstantId),
    /// A string in an `ast` attribute.
    String(ConstantId),
    /// A number in an `ast` attribute.
    Number(ConstantId),
}

impl TermKind {
    /// The name of its kind, such as `text`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Text | Self::String(_) => "text",
            Self::Number(_) => "number",
            Self::Character => "character",
            Self::Constructor(_) | Self::Application(_) | Self::Some | Self::None => "constructor",
            Self::Tuple(_) => "tuple",
            Self::List => "list",
            Self::ContinuedList => "continued-list",
            Self::Ambiguity => "ambiguity",
            Self::Cycle => "cycle",
        }
    }

    /// The name of a term of this kind in an ATerm, if it has one.
    pub fn constructor(self, grammar: &Grammar) -> Option<&str> {
        match self {
            Self::Constructor(production) => grammar.production(production).constructor(),
            Self::Some => Some("Some"),
            Self::None => Some("None"),
            Self::Application(name) => Some(&grammar.form.constants[name.index()]),
            _ => None,
        }
    }

    /// The text of a string or number that comes from the grammar, and not from the input.
    pub fn constant(self, grammar: &Grammar) -> Option<&str> {
        match self {
            Self::String(text) | Self::Number(text) => Some(&grammar.form.constants[text.index()]),
            _ => None,
        }
    }
}

/// A node of an [`Ast`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Term {
    /// What it is.
    pub kind: TermKind,
    /// The symbol that it was parsed as.
    pub symbol: SymbolId,
    /// The characters that it covers.
    pub span: Range<usize>,
    /// Its children.
    pub children: Vec<TermId>,
}

/// An abstract syntax tree. Under ambiguities, terms are shared.
#[derive(Clone, Debug)]
pub struct Ast {
    pub(super) terms: Vec<Term>,
}

impl Ast {
    /// The top term.
    pub fn root(&self) -> TermId {
        TermId::new(self.terms.len() - 1)
    }

    /// Looks up a term.
    pub fn term(&self, id: TermId) -> &Term {
        &self.terms[id.index()]
    }

    /// All terms, children before parents.
    pub fn terms(&self) -> impl ExactSizeIterator<Item = (TermId, &Term)> {
        self.terms.iter().enumerate().map(|(index, term)| (TermId::new(index), term))
    }
}
