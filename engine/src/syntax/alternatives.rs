//! Definitions that list the alternatives of a sort together with their priorities, as Rascal's do.

use super::{Associativity, Condition, Definition, Level, Mention, Production, Sentence, Symbol};
use crate::diagnostic::{Diagnostic, LintKind};
use crate::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum SortKind {
    Keyword,
    Lexical,
    Syntax,
    Layout,
}

/// `syntax Exp = … | … > …;`
#[derive(Clone, Debug)]
pub(crate) struct SortDefinition {
    pub kind: SortKind,
    /// The word that gives the kind.
    pub keyword: Span,
    pub is_start: bool,
    /// Its parameters are sorts whose names begin with `&`.
    pub sort: Mention,
    pub alternatives: Vec<Alternative>,
    /// The `|` or `>` between each alternative and the next.
    pub separators: Vec<Span>,
    /// The sort that goes between its symbols. It is known once the modules are joined.
    pub layout: Option<Symbol>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum Alternative {
    Production(Production),
    /// `:name`
    Reference(String, Span),
    Group(AssociativityGroup),
}

/// `left (… | …)`
#[derive(Clone, Debug)]
pub(crate) struct AssociativityGroup {
    pub associativity: Associativity,
    pub keyword: Span,
    pub members: Vec<Alternative>,
    pub separators: Vec<Span>,
    pub span: Span,
}

/// What a reader has noticed besides the grammar itself.
#[derive(Clone, Debug)]
pub(crate) enum Remark {
    /// `z-a` in a class.
    ReversedRange(Span),
    /// An import of a module that was not found, and counts as empty.
    MissingModule(String),
    /// A module that is too many imports away defines this sort.
    OutOfSight { sort: String, module: String },
    /// With the name of its kind, as `check` gives it.
    Warning(LintKind, Diagnostic),
    /// The layout of the top module.
    MainLayout(Symbol),
}

impl Definition {
    pub fn sort_definitions(&self) -> impl Iterator<Item = &SortDefinition> {
        self.sentences.iter().filter_map(|sentence| match sentence {
            Sentence::Alternatives(definition) => Some(definition),
            _ => None,
        })
    }

    /// Nothing, if the symbol is no sort.
    pub fn definitions_of<'a>(
        &'a self,
        sort: &Symbol,
    ) -> impl Iterator<Item = &'a SortDefinition> + use<'a> {
        let name = sort.name().unwrap_or_default().to_owned();
        self.sort_definitions().filter(move |definition| definition.name() == name)
    }

    pub fn remarks(&self) -> impl Iterator<Item = &Remark> {
        self.sentences.iter().filter_map(|sentence| match sentence {
            Sentence::Remark(remark) => Some(remark),
            _ => None,
        })
    }

    pub fn main_layout(&self) -> Option<&Symbol> {
        self.remarks().find_map(|remark| match remark {
            Remark::MainLayout(layout) => Some(layout),
            _ => None,
        })
    }

    /// All conditions, each with the production that it is written in.
    pub fn conditions(&self) -> Vec<(&Production, &Condition)> {
        let mut found = Vec::new();
        for production in self.sort_definitions().flat_map(SortDefinition::productions) {
            let mut pending: Vec<_> =
                production.symbols.iter().rev().map(|one| &one.symbol).collect();
            while let Some(symbol) = pending.pop() {
                found.extend(symbol.conditions().iter().map(|condition| (production, condition)));
                pending.extend(symbol.operands());
            }
        }
        found
    }
}

impl SortKind {
    pub const ALL: [Self; 4] = [Self::Syntax, Self::Lexical, Self::Keyword, Self::Layout];

    pub fn name(self) -> &'static str {
        match self {
            Self::Syntax => "syntax",
            Self::Lexical => "lexical",
            Self::Keyword => "keyword",
            Self::Layout => "layout",
        }
    }

    pub fn level(self) -> Level {
        if self == Self::Syntax { Level::ContextFree } else { Level::Lexical }
    }
}

impl SortDefinition {
    pub fn name(&self) -> &str {
        self.sort.symbol.name().unwrap_or_default()
    }

    pub fn parameters(&self) -> Vec<&Symbol> {
        self.sort.symbol.operands()
    }

    /// Those in groups too, in the order of writing.
    pub fn productions(&self) -> impl Iterator<Item = &Production> {
        self.leaves().filter_map(|leaf| match leaf {
            Alternative::Production(production) => Some(production),
            _ => None,
        })
    }

    pub fn leaves(&self) -> impl Iterator<Item = &Alternative> {
        self.alternatives.iter().flat_map(Alternative::leaves)
    }

    /// Whether a `>` stands behind the alternative with this index.
    pub fn ends_level(&self, index: usize) -> bool {
        self.separators.get(index).is_some_and(|separator| separator.text() == ">")
    }
}

impl Alternative {
    pub fn span(&self) -> &Span {
        match self {
            Self::Production(production) => &production.span,
            Self::Reference(_, span) => span,
            Self::Group(group) => &group.span,
        }
    }

    /// The productions and references in it.
    pub fn leaves(&self) -> Vec<&Alternative> {
        match self {
            Self::Group(group) => group.members.iter().flat_map(Self::leaves).collect(),
            _ => vec![self],
        }
    }

    /// A few words by which to know it.
    pub fn short_text(&self) -> String {
        match self {
            Self::Production(production) => match production.constructor() {
                Some(label) => format!(":{label}"),
                None => Span::new(production.span.file(), production.body.clone()).compact_text(),
            },
            Self::Reference(label, _) => format!(":{label}"),
            Self::Group(group) => {
                let more = if group.members.len() > 1 { " | ..." } else { "" };
                format!("{} ({}{more})", group.keyword.text(), group.members[0].short_text())
            }
        }
    }
}
