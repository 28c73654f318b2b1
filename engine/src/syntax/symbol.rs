//! Symbols as terms.

use std::fmt::{self, Write};

use super::Condition;
use crate::char_class::CharClass;

const SEGMENT: &str = "List-Segment";

/// Which of a name's three nonterminals is meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Level {
    Kernel,
    Lexical,
    ContextFree,
}

impl Level {
    /// The word that stands before `syntax`, `priorities` or `restrictions`, with its space.
    pub fn prefix(self) -> &'static str {
        match self {
            Level::Kernel => "",
            Level::Lexical => "lexical ",
            Level::ContextFree => "context-free ",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Symbol {
    Sort {
        name: String,
        parameters: Vec<Symbol>,
    },
    Literal(String),
    CaseInsensitive(String),
    Class(CharClass),
    Layout,
    Start,
    FileStart,
    Sequence(Vec<Symbol>),
    Optional(Box<Symbol>),
    List {
        element: Box<Symbol>,
        separator: Option<Box<Symbol>>,
        may_be_empty: bool,
    },
    Alternative(Vec<Symbol>),
    Tuple(Vec<Symbol>),
    Function {
        arguments: Vec<Symbol>,
        result: Box<Symbol>,
    },
    Strategy(Box<Symbol>, Box<Symbol>),
    Lifted(Box<Symbol>),
    Lexical(Box<Symbol>),
    ContextFree(Box<Symbol>),
    Variable(Box<Symbol>),
    /// One occurrence of a symbol. Its operands are that symbol and those of the conditions.
    Conditional(Box<Symbol>, Vec<Condition>),
    /// A context-free operator with another layout than the grammar's main one, or with none.
    Spaced(Box<Symbol>, Option<Box<Symbol>>),
}

impl Symbol {
    pub fn literal(text: &str) -> Self {
        Symbol::Literal(text.to_owned())
    }

    pub fn sort(name: &str) -> Self {
        Symbol::Sort { name: name.to_owned(), parameters: Vec::new() }
    }

    /// That of a sort, at any level.
    pub fn name(&self) -> Option<&str> {
        match self.without_level() {
            Symbol::Sort { name, .. } => Some(name),
            _ => None,
        }
    }

    pub fn conditions(&self) -> &[Condition] {
        if let Symbol::Conditional(_, conditions) = self { conditions } else { &[] }
    }

    /// Without its own conditions.
    pub fn bare(&self) -> &Symbol {
        if let Symbol::Conditional(inner, _) = self { inner.bare() } else { self }
    }

    /// Without conditions at any depth.
    pub fn without_conditions(&self) -> Symbol {
        let mut plain = self.bare().clone();
        for operand in plain.operands_mut() {
            *operand = operand.without_conditions();
        }
        plain
    }

    /// As a language with one nonterminal for each name writes it.
    pub fn without_levels(&self) -> Symbol {
        let mut plain = self.without_level().clone();
        for operand in plain.operands_mut() {
            *operand = operand.without_levels();
        }
        plain
    }

    /// SDF3's `<EOF>`, under a name that SDF2 can spell.
    pub fn end_of_file() -> Self {
        Symbol::Sort { name: "End-Of-File".to_owned(), parameters: Vec::new() }
    }

    pub fn optional_layout() -> Self {
        Symbol::Optional(Box::new(Symbol::Layout)).at(Level::ContextFree)
    }

    /// The sort of the phrases that the author lets stand for a part of this list.
    pub fn segment(self) -> Self {
        Symbol::Sort { name: SEGMENT.to_owned(), parameters: vec![self] }
    }

    pub fn is_segment(&self) -> bool {
        matches!(self.without_level(), Symbol::Sort { name, .. } if name == SEGMENT)
    }

    /// The nonterminal that this symbol names in a section of the given level.
    pub fn at(self, level: Level) -> Self {
        use Symbol::*;
        match (&self, level) {
            (Literal(_) | CaseInsensitive(_) | Class(_) | Start | FileStart, _)
            | (Lexical(_) | ContextFree(_) | Variable(_) | Conditional(..) | Spaced(..), _)
            | (_, Level::Kernel) => self,
            (_, Level::Lexical) => Lexical(Box::new(self)),
            (_, Level::ContextFree) => ContextFree(Box::new(self)),
        }
    }

    /// Undoes [`Symbol::at`].
    pub fn split(&self) -> (Level, &Symbol) {
        match self {
            Symbol::Lexical(inner) => (Level::Lexical, inner),
            Symbol::ContextFree(inner) | Symbol::Spaced(inner, _) => (Level::ContextFree, inner),
            _ => (Level::Kernel, self),
        }
    }

    /// Without its own level. Its operands keep theirs.
    pub fn without_level(&self) -> &Symbol {
        self.split().1
    }

    pub fn operands(&self) -> Vec<&Symbol> {
        use Symbol::*;
        match self {
            Literal(_) | CaseInsensitive(_) | Class(_) | Layout | Start | FileStart => Vec::new(),
            Sort { parameters: all, .. } | Sequence(all) | Alternative(all) | Tuple(all) => {
                all.iter().collect()
            }
            Optional(one) | Lifted(one) | Lexical(one) | ContextFree(one) | Variable(one) => {
                vec![one]
            }
            List { element, separator, .. } => {
                std::iter::once(element).chain(separator).map(|s| &**s).collect()
            }
            Function { arguments, result } => arguments.iter().chain([&**result]).collect(),
            Strategy(from, to) => vec![from, to],
            Spaced(one, _) => vec![one],
            Conditional(one, conditions) => {
                let operands = conditions.iter().filter_map(Condition::operand_symbol);
                std::iter::once(&**one).chain(operands).collect()
            }
        }
    }

    /// The same symbol with another operand at this index.
    pub fn with_operand(&self, index: usize, operand: Symbol) -> Symbol {
        let mut changed = self.clone();
        *changed.operands_mut()[index] = operand;
        changed
    }

    /// The same symbol with `new` wherever it has `old`.
    pub fn replacing(&self, old: &Symbol, new: &Symbol) -> Symbol {
        let mut changed = self.clone();
        changed.substitute(&[(old.clone(), new.clone())]);
        changed
    }

    pub fn optional(self) -> Self {
        Symbol::Optional(Box::new(self))
    }

    pub fn list(self, separator: Option<Symbol>, may_be_empty: bool) -> Self {
        Symbol::List { element: Box::new(self), separator: separator.map(Box::new), may_be_empty }
    }

    /// The text of a literal of either kind, whatever conditions it has.
    pub fn text(&self) -> Option<&str> {
        match self.bare() {
            Symbol::Literal(text) | Symbol::CaseInsensitive(text) => Some(text),
            _ => None,
        }
    }

    /// The class that it is, or that it is a list of.
    pub fn repeated_class(&self) -> Option<&CharClass> {
        match self {
            Symbol::Class(class) => Some(class),
            Symbol::Conditional(inner, _) => inner.without_level().repeated_class(),
            Symbol::List { element, separator: None, .. }
                if matches!(**element, Symbol::Class(_)) =>
            {
                element.repeated_class()
            }
            _ => None,
        }
    }

    pub fn is_sort(&self) -> bool {
        matches!(self.without_level(), Symbol::Sort { .. }) && !self.is_segment()
    }

    /// Whether `part` is this symbol or lies in it.
    pub fn contains(&self, part: &Symbol) -> bool {
        self == part || self.operands().into_iter().any(|operand| operand.contains(part))
    }

    /// Itself and the symbols in it at any depth, without the operands of conditions.
    pub fn parts(&self) -> Vec<&Symbol> {
        let mut all = vec![self.bare()];
        let mut next = 0;
        while let Some(part) = all.get(next) {
            all.extend(part.operands().into_iter().map(Symbol::bare));
            next += 1;
        }
        all
    }

    pub fn operands_mut(&mut self) -> Vec<&mut Symbol> {
        use Symbol::*;
        match self {
            Literal(_) | CaseInsensitive(_) | Class(_) | Layout | Start | FileStart => Vec::new(),
            Sort { parameters: all, .. } | Sequence(all) | Alternative(all) | Tuple(all) => {
                all.iter_mut().collect()
            }
            Optional(one) | Lifted(one) | Lexical(one) | ContextFree(one) | Variable(one) => {
                vec![one]
            }
            List { element, separator, .. } => {
                std::iter::once(element).chain(separator).map(|s| &mut **s).collect()
            }
            Function { arguments, result } => arguments.iter_mut().chain([&mut **result]).collect(),
            Strategy(from, to) => vec![from, to],
            Spaced(one, _) => vec![one],
            Conditional(one, conditions) => {
                let operands = conditions.iter_mut().filter_map(|one| one.operand.as_mut());
                std::iter::once(&mut **one).chain(operands.map(|one| &mut one.symbol)).collect()
            }
        }
    }

    /// Replaces the outermost occurrences of each pair's first symbol, all at once.
    /// Returns how many operators and names the result has.
    pub fn substitute(&mut self, pairs: &[(Symbol, Symbol)]) -> usize {
        match pairs.iter().find(|(from, _)| from == self) {
            Some((_, to)) => {
                *self = to.clone();
                self.substitute(&[])
            }
            None => {
                1 + self
                    .operands_mut()
                    .into_iter()
                    .map(|operand| operand.substitute(pairs))
                    .sum::<usize>()
            }
        }
    }
}

fn joined(symbols: &[Symbol], separator: &str) -> String {
    symbols.iter().map(Symbol::to_string).collect::<Vec<_>>().join(separator)
}

/// Spells a literal as SDF does.
pub(crate) fn quoted(text: &str, quote: char) -> String {
    let mut spelled = String::from(quote);
    for c in text.chars() {
        match c {
            '\n' => spelled.push_str("\\n"),
            '\t' => spelled.push_str("\\t"),
            _ if c == quote || c == '\\' => spelled.extend(['\\', c]),
            _ if c.is_control() => write!(spelled, "\\{:03}", c as u32).expect("strings grow"),
            _ => spelled.push(c),
        }
    }
    spelled.push(quote);
    spelled
}

impl fmt::Display for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        use Symbol::*;
        match self {
            Sort { name, parameters } if parameters.is_empty() => f.write_str(name),
            Sort { name, parameters } => write!(f, "{name}[[{}]]", joined(parameters, ",")),
            Literal(text) => f.write_str(&quoted(text, '"')),
            CaseInsensitive(text) => f.write_str(&quoted(text, '\'')),
            Class(class) => class.fmt(f),
            Layout => f.write_str("LAYOUT"),
            Start => f.write_str("<START>"),
            FileStart => f.write_str("<Start>"),
            Sequence(symbols) => write!(f, "({})", joined(symbols, " ")),
            Optional(symbol) => write!(f, "{symbol}?"),
            List { element, separator, may_be_empty } => {
                let operator = if *may_be_empty { '*' } else { '+' };
                match separator {
                    Some(separator) => write!(f, "{{{element} {separator}}}{operator}"),
                    None => write!(f, "{element}{operator}"),
                }
            }
            Alternative(symbols) => write!(f, "({})", joined(symbols, " | ")),
            Tuple(symbols) => write!(f, "<{}>", joined(symbols, ",")),
            Function { arguments, result } => write!(f, "({} => {result})", joined(arguments, " ")),
            Strategy(from, to) => write!(f, "({from} -> {to})"),
            Lifted(symbol) => write!(f, "`{symbol}`"),
            Lexical(symbol) => write!(f, "<{symbol}-LEX>"),
            ContextFree(symbol) => write!(f, "<{symbol}-CF>"),
            Variable(symbol) => write!(f, "<{symbol}-VAR>"),
            Spaced(symbol, None) => write!(f, "<{symbol}-TIGHT>"),
            Spaced(symbol, Some(layout)) => write!(f, "<{symbol}-{layout}>"),
            Conditional(symbol, conditions) => {
                symbol.without_level().fmt(f)?;
                conditions.iter().try_for_each(|condition| {
                    let operand = condition.operand_symbol().map(Symbol::to_string);
                    write!(f, " {}", condition.kind.around(operand.as_deref()))
                })
            }
        }
    }
}
