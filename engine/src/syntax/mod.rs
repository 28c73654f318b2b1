//! A grammar as it was written, with its modules joined: what a reader hands to the normalizer.

mod symbol;

use std::sync::Arc;

pub(crate) use symbol::{Level, Symbol};

use crate::{CharClass, Loader, SourceFile, Span};

#[derive(Clone, Debug)]
pub(crate) struct Definition {
    pub sentences: Vec<Sentence>,
    pub sections: Vec<Section>,
    pub loader: Loader,
    pub files: Vec<Arc<SourceFile>>,
    /// The top module, from `module` to its last token.
    pub top: Span,
}

/// A section, from its heading to its last token. Fixes are written into these.
#[derive(Clone, Debug)]
pub(crate) struct Section {
    /// With single spaces, as in `lexical restrictions`.
    pub heading: String,
    pub span: Span,
    /// Where its first sentence starts, if it has one.
    pub body: Option<usize>,
}

#[derive(Clone, Debug)]
pub(crate) enum Sentence {
    Sort(Mention),
    Start(Level, Mention),
    Production(Level, Production),
    Variable(Level, Production),
    Priority(Level, Priority),
    Restriction(Level, Restriction),
    Alias { meaning: Symbol, alias: Mention },
}

/// A symbol at one place in a file.
#[derive(Clone, Debug)]
pub(crate) struct Mention {
    pub symbol: Symbol,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct Production {
    pub symbols: Vec<Mention>,
    pub result: Mention,
    pub attributes: Vec<Attribute>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct Attribute {
    pub name: String,
    /// The decoded argument, if that is a single string.
    pub string: Option<String>,
    pub span: Span,
}

/// Which side an operator may nest on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Associativity {
    /// `left` or `assoc`: not as the last child.
    Left,
    /// `right`: not as the first child.
    Right,
    /// `non-assoc`: as neither.
    NonAssoc,
}

impl Associativity {
    pub(crate) fn named(name: &str) -> Option<Self> {
        match name {
            "left" | "assoc" => Some(Self::Left),
            "right" => Some(Self::Right),
            "non-assoc" => Some(Self::NonAssoc),
            _ => None,
        }
    }

    /// Its keyword.
    pub fn name(self) -> &'static str {
        match self {
            Self::Left => "left",
            Self::Right => "right",
            Self::NonAssoc => "non-assoc",
        }
    }
}

/// Groups with a relation between each and the next.
#[derive(Clone, Debug)]
pub(crate) struct Priority {
    pub groups: Vec<Group>,
    pub relations: Vec<(Relation, Span)>,
}

#[derive(Clone, Debug)]
pub(crate) struct Group {
    pub productions: Vec<Production>,
    pub associativity: Option<(Associativity, Span)>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum Relation {
    Above { positions: Option<Vec<usize>>, transitive: bool },
    Associates(Associativity),
}

#[derive(Clone, Debug)]
pub(crate) struct Restriction {
    pub symbols: Vec<Mention>,
    pub lookaheads: Vec<Vec<CharClass>>,
    pub lookaheads_span: Span,
    pub span: Span,
}

impl Production {
    fn symbols_mut(&mut self) -> impl Iterator<Item = &mut Symbol> {
        self.symbols.iter_mut().chain([&mut self.result]).map(|mention| &mut mention.symbol)
    }

    pub fn has_sides_of(&self, other: &Production) -> bool {
        self.result.symbol == other.result.symbol
            && self.symbols.iter().map(|m| &m.symbol).eq(other.symbols.iter().map(|m| &m.symbol))
    }
}

impl Sentence {
    pub fn productions_mut(&mut self) -> Vec<&mut Production> {
        match self {
            Sentence::Production(_, production) | Sentence::Variable(_, production) => vec![production],
            Sentence::Priority(_, priority) => priority.groups.iter_mut().flat_map(|g| &mut g.productions).collect(),
            _ => Vec::new(),
        }
    }

    pub fn symbols_mut(&mut self) -> Vec<&mut Symbol> {
        match self {
            Sentence::Sort(mention) | Sentence::Start(_, mention) => vec![&mut mention.symbol],
            Sentence::Restriction(_, restriction) => restriction.symbols.iter_mut().map(|m| &mut m.symbol).collect(),
            Sentence::Alias { meaning, alias } => vec![meaning, &mut alias.symbol],
            _ => self.productions_mut().into_iter().flat_map(Production::symbols_mut).collect(),
        }
    }
}
