//! A grammar as it was written, with its modules joined: what a reader hands to the normalizer.

mod alternatives;
mod ast;
mod condition;
mod constraint;
mod filter;
pub(crate) mod module;
mod request;
mod symbol;
mod words;

use std::ops::Range;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use crate::char_class::CharClass;
use crate::diagnostic::Diagnostic;
use crate::source::{SourceFile, Span};

pub(crate) use alternatives::{Alternative, AssociativityGroup, Remark, SortDefinition, SortKind};
pub(crate) use ast::AstTemplate;
pub(crate) use condition::{Condition, ConditionKind};
pub(crate) use constraint::{Axis, Comparator, Constraint, Corner, Datum, Operand, Passing, Tree};
pub use filter::{Filter, Pick};
pub(crate) use filter::{OperatorRelation, OperatorRule, Pattern, PatternRule};
pub(crate) use request::{Placeholders, Request, Store};
pub use request::{Rejects, Scanner};
pub(crate) use symbol::{Level, Symbol, quoted};

#[derive(Clone, Debug)]
pub(crate) struct Definition {
    pub sentences: Vec<Sentence>,
    pub sections: Vec<Section>,
    pub request: Request,
    pub files: Vec<Arc<SourceFile>>,
    /// The modules in `files`, also those that nothing imports.
    pub modules: Vec<ModuleHeader>,
    /// Where imported modules are looked for.
    pub folders: Vec<PathBuf>,
    pub strays: Arc<OnceLock<Vec<Stray>>>,
    /// The top module, from `module` to its last token.
    pub top: Span,
}

/// What an edit needs to know of a module to import it, or to give it an import.
#[derive(Clone, Debug)]
pub(crate) struct ModuleHeader {
    pub name: String,
    /// From `module` to its last token.
    pub span: Span,
    /// The byte after its name and parameters.
    pub header_end: usize,
    /// Each with its arguments and renamings.
    pub imports: Vec<Span>,
    pub is_imported: bool,
}

/// A module that the grammar could import and does not.
#[derive(Debug)]
pub(crate) struct Stray {
    pub name: String,
    /// The sorts that it has productions for, without their levels.
    pub results: Vec<Symbol>,
    pub literals: Vec<String>,
    pub has_declarations: bool,
    /// Whether it has a `start syntax`, and so is likely the top of another language.
    pub has_start: bool,
    /// Whether it has a start symbol and imports nothing that the grammar does.
    pub stands_alone: bool,
    /// Whether its folder has a module of the grammar.
    pub is_beside_grammar: bool,
    /// Those of its imports that the grammar lacks too.
    pub new_imports: Vec<String>,
    /// Whether it builds on the grammar, rather than being a part of it.
    pub imports_top: bool,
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
    /// A production for error recovery or code completion. It is no part of the grammar, but a
    /// priority may name it.
    LeftOut(Production),
    Priority(Level, Priority),
    Restriction(Level, Restriction),
    Pattern(PatternRule),
    Alternatives(SortDefinition),
    Remark(Remark),
    Alias {
        meaning: Symbol,
        alias: Mention,
    },
}

/// A symbol at one place in a file.
#[derive(Clone, Debug)]
pub(crate) struct Mention {
    pub label: Option<String>,
    pub symbol: Symbol,
    /// With its label.
    pub span: Span,
    pub place: Place,
}

/// Where a symbol and its operands stand in their file, so that an edit need not read them again.
#[derive(Clone, Debug)]
pub(crate) struct Place {
    /// Without a label.
    pub bytes: Range<usize>,
    /// In the order of [`Symbol::operands`]. It is empty if they are written elsewhere, as those of an alias are.
    pub operands: Vec<Place>,
    pub setting: Setting,
}

/// How a symbol is set in its production.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Setting {
    Plain,
    /// It is text of a template. These are the bytes at which its characters start.
    Text(Vec<usize>),
    /// It is in a placeholder of a template, which has these bytes.
    Placeholder(Range<usize>),
    /// It stands for something else, as `keyword` does in template options.
    Implied,
}

impl Place {
    pub fn new(bytes: Range<usize>, operands: Vec<Place>) -> Self {
        Self { bytes, operands, setting: Setting::Plain }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Production {
    pub symbols: Vec<Mention>,
    pub result: Mention,
    pub attributes: Vec<Attribute>,
    /// The opening and closing bracket, if it is a template.
    pub template: Option<[char; 2]>,
    /// The bytes of its symbols, or of the text between the brackets of its template.
    pub body: Range<usize>,
    /// The braces around its attributes, from the end of the token before them.
    pub braces: Option<Range<usize>>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct Attribute {
    pub name: String,
    /// The decoded argument, if that is a single string.
    pub string: Option<String>,
    pub argument: Option<Argument>,
    pub span: Span,
}

/// The argument of an attribute that the reader looks into.
#[derive(Clone, Debug)]
pub(crate) enum Argument {
    Layout(Constraint, LayoutNotation),
    Where(Constraint),
    Pass(Vec<Passing>),
    Ast(AstTemplate),
    /// It cannot be read, for this reason, and the attribute has no effect.
    Unreadable(Box<Diagnostic>),
}

/// What the spelling of a layout constraint tells about the number of the first child.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LayoutNotation {
    /// It counts from 0, or from 1 in grammars from before 2021.
    Plain,
    /// `align 1` for a list, which has been `align-list 0` since then.
    AlignOfOne,
    /// A quoted string or prefix terms. They count from 1.
    Old,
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
    /// `non-nested`: it is an error as the last child.
    NonNested,
}

impl Associativity {
    pub(crate) fn named(name: &str) -> Option<Self> {
        match name {
            "left" | "assoc" => Some(Self::Left),
            "right" => Some(Self::Right),
            "non-assoc" => Some(Self::NonAssoc),
            "non-nested" => Some(Self::NonNested),
            _ => None,
        }
    }

    /// Its keyword.
    pub fn name(self) -> &'static str {
        match self {
            Self::Left => "left",
            Self::Right => "right",
            Self::NonAssoc => "non-assoc",
            Self::NonNested => "non-nested",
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
    /// `Sort.Cons`, with the constructor as the label.
    pub references: Vec<Mention>,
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

impl Definition {
    pub fn priorities(&self) -> impl Iterator<Item = (Level, &Priority)> {
        self.sentences.iter().filter_map(|sentence| match sentence {
            Sentence::Priority(level, chain) => Some((*level, chain)),
            _ => None,
        })
    }

    pub fn restrictions(&self) -> impl Iterator<Item = (Level, &Restriction)> {
        self.sentences.iter().filter_map(|sentence| match sentence {
            Sentence::Restriction(level, restriction) => Some((*level, restriction)),
            _ => None,
        })
    }
}

impl Group {
    /// Where its productions and references stand, in their order.
    pub fn members(&self) -> Vec<&Span> {
        let productions = self.productions.iter().map(|production| &production.span);
        let mut members: Vec<_> =
            productions.chain(self.references.iter().map(|one| &one.span)).collect();
        members.sort_by_key(|span| span.range().start);
        members
    }

    /// Where it names a production.
    pub fn mentions_of(&self, production: &Production) -> Vec<&Span> {
        let copies = self.productions.iter().filter(|copy| copy.has_sides_of(production));
        let references = self.references.iter().filter(|reference| {
            reference.label.as_deref() == production.constructor()
                && reference.symbol.without_level() == production.result.symbol.without_level()
        });
        copies.map(|copy| &copy.span).chain(references.map(|reference| &reference.span)).collect()
    }
}

impl Mention {
    /// For a symbol that is not spelled out at `span`.
    pub fn new(symbol: Symbol, span: &Span) -> Self {
        let place = Place { setting: Setting::Implied, ..Place::new(span.range(), Vec::new()) };
        Self { label: None, symbol, span: span.clone(), place }
    }
}

impl Attribute {
    pub fn new(name: &str, span: &Span) -> Self {
        Self { name: name.to_owned(), string: None, argument: None, span: span.clone() }
    }

    /// Whether it stands between braces, and is not the `.Cons` after a sort.
    pub fn is_in_braces(&self) -> bool {
        !self.span.text().starts_with('.')
    }
}

impl Production {
    /// For one that is not spelled out at `span`.
    pub fn implied(result: Mention, attributes: Vec<Attribute>, span: Span) -> Self {
        let body = span.range();
        Self { symbols: Vec::new(), result, attributes, template: None, body, braces: None, span }
    }

    pub fn constructor(&self) -> Option<&str> {
        self.attributes.iter().find(|attribute| attribute.name == "cons")?.string.as_deref()
    }

    pub fn has(&self, attribute: &str) -> bool {
        self.attributes.iter().any(|own| own.name == attribute)
    }

    /// Whether Spoofax uses it only to recover from errors or to complete code.
    pub fn is_left_out(&self) -> bool {
        let attributes = ["recover", "completion", "literal-completion", "placeholder-insertion"];
        attributes.iter().any(|attribute| self.has(attribute))
    }

    fn symbols_mut(&mut self) -> impl Iterator<Item = &mut Symbol> {
        self.symbols.iter_mut().chain([&mut self.result]).map(|mention| &mut mention.symbol)
    }

    pub fn has_sides_of(&self, other: &Production) -> bool {
        self.result.symbol == other.result.symbol
            && self.symbols.iter().map(|m| &m.symbol).eq(other.symbols.iter().map(|m| &m.symbol))
    }
}

impl Sentence {
    /// The productions that it adds to the grammar, without those that a priority spells out.
    pub fn productions(&self) -> impl Iterator<Item = (Level, &Production)> {
        let (single, sort) = match self {
            Sentence::Production(level, production) => (Some((*level, production)), None),
            Sentence::Alternatives(sort) => (None, Some(sort)),
            _ => (None, None),
        };
        let listed = sort
            .into_iter()
            .flat_map(|sort| sort.productions().map(|production| (sort.kind.level(), production)));
        single.into_iter().chain(listed)
    }

    pub fn productions_mut(&mut self) -> Vec<&mut Production> {
        match self {
            Sentence::Production(_, production)
            | Sentence::Variable(_, production)
            | Sentence::LeftOut(production) => {
                vec![production]
            }
            Sentence::Priority(_, priority) => {
                priority.groups.iter_mut().flat_map(|g| &mut g.productions).collect()
            }
            _ => Vec::new(),
        }
    }

    pub fn symbols_mut(&mut self) -> Vec<&mut Symbol> {
        match self {
            Sentence::Sort(mention) | Sentence::Start(_, mention) => vec![&mut mention.symbol],
            Sentence::Restriction(_, restriction) => {
                restriction.symbols.iter_mut().map(|m| &mut m.symbol).collect()
            }
            Sentence::Alias { meaning, alias } => vec![meaning, &mut alias.symbol],
            _ => self.productions_mut().into_iter().flat_map(Production::symbols_mut).collect(),
        }
    }
}

pub(crate) fn lookaheads_text(lookaheads: &[Vec<CharClass>]) -> String {
    let spell = |classes: &Vec<CharClass>| {
        classes.iter().map(CharClass::to_string).collect::<Vec<_>>().join(".")
    };
    lookaheads.iter().map(spell).collect::<Vec<_>>().join(" | ")
}

pub(crate) fn priority_operator(positions: Option<&[usize]>, transitive: bool) -> String {
    let numbers = |all: &[usize]| all.iter().map(usize::to_string).collect::<Vec<_>>().join(",");
    let positions = positions.map(|all| format!("<{}> ", numbers(all))).unwrap_or_default();
    format!("{positions}{}", if transitive { ">" } else { ".>" })
}
