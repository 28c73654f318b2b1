//! What a lexical list repeats, such as the characters and escapes of a string, as they are written.

use rustc_hash::FxHashSet;

use super::{Grammar, SymbolId};
use crate::char_class::CharClass;
use crate::dialect::{GrammarEdit, Patch};
use crate::syntax::{self, Level, Symbol};

/// The choices that a symbol leaves, through lists, alternatives and sorts.
#[derive(Default)]
pub(crate) struct Repetition<'a> {
    /// Those of one character.
    pub singles: Vec<Choice<'a>>,
    /// Those of several symbols, or of a longer literal.
    rows: Vec<Vec<&'a Symbol>>,
}

/// A class, or a literal of one character.
pub(crate) struct Choice<'a> {
    pub class: CharClass,
    pub production: &'a syntax::Production,
    /// That of the production's symbol which it is, or lies in.
    index: usize,
    symbol: &'a Symbol,
}

/// Where a symbol is written: a production, and the index of the symbol that it lies in.
type Occurrence<'a> = (&'a syntax::Production, usize, &'a Symbol);

impl<'a> Repetition<'a> {
    /// Of one symbol of a production. It leaves out whatever has a restriction, a reject or a condition.
    pub fn unrestricted(
        grammar: &'a Grammar,
        production: &'a syntax::Production,
        index: usize,
    ) -> Self {
        let is_free = |symbol: &Symbol| {
            let is_declared =
                |id| grammar.lookaheads(id).next().is_some() || grammar.rank(id).is_some();
            symbol.conditions().is_empty() && !lexical_id(grammar, symbol).is_some_and(is_declared)
        };
        Self::new(grammar, vec![(production, index, &production.symbols[index].symbol)], is_free)
    }

    /// Of a sort, or of `LAYOUT`.
    pub fn of_sort(grammar: &'a Grammar, sort: &'a Symbol) -> Self {
        let singles = lexical_definitions(grammar, sort).filter(|one| one.symbols.len() == 1);
        Self::new(grammar, singles.map(|one| (one, 0, &one.symbols[0].symbol)).collect(), |_| true)
    }

    fn new(
        grammar: &'a Grammar,
        mut pending: Vec<Occurrence<'a>>,
        is_entered: impl Fn(&Symbol) -> bool,
    ) -> Self {
        let mut found = Self::default();
        let mut seen = FxHashSet::default();
        while let Some((production, index, symbol)) = pending.pop() {
            if !is_entered(symbol) {
                continue;
            }
            let inner = |symbol: &'a Symbol| (production, index, symbol);
            if let Some(class) = single(symbol.bare()) {
                found.singles.push(Choice { class, production, index, symbol: symbol.bare() });
                continue;
            }
            match symbol.bare() {
                Symbol::List { element, separator: None, .. } => pending.push(inner(element)),
                Symbol::Alternative(members) => pending.extend(members.iter().map(inner)),
                Symbol::Sequence(members) => found.rows.push(members.iter().collect()),
                literal @ Symbol::Literal(_) => found.rows.push(vec![literal]),
                sort if seen.insert(sort) => {
                    for own in lexical_definitions(grammar, sort) {
                        match &own.symbols[..] {
                            [only] => pending.push((own, 0, &only.symbol)),
                            row => found.rows.push(row.iter().map(|one| &one.symbol).collect()),
                        }
                    }
                }
                _ => {}
            }
        }
        found
    }

    pub fn has_single(&self, character: char) -> bool {
        self.singles.iter().any(|choice| choice.class.contains(Some(character)))
    }

    /// The first character of each row whose second can be `escaped`.
    pub fn escapes_of(&self, grammar: &Grammar, escaped: char) -> Vec<char> {
        let can_be_escaped = |symbol: &Symbol| {
            lexical_id(grammar, symbol)
                .is_some_and(|id| grammar.first_characters(id).contains(Some(escaped)))
        };
        let escape = |row: &Vec<&Symbol>| match row[..] {
            [Symbol::Literal(text), ..] if text.chars().nth(1) == Some(escaped) => {
                text.chars().next()
            }
            [first, second, ..] if can_be_escaped(second) => {
                let class = single(first).filter(CharClass::is_single)?;
                char::from_u32(class.ranges()[0].0)
            }
            _ => None,
        };
        self.rows.iter().filter_map(escape).collect()
    }
}

impl Choice<'_> {
    /// Whether it is one character, and all that its sort derives.
    pub fn is_whole_sort(&self, grammar: &Grammar) -> bool {
        self.class.is_single()
            && self.is_whole_production()
            && lexical_definitions(grammar, &self.production.result.symbol).count() == 1
    }

    fn is_whole_production(&self) -> bool {
        matches!(&self.production.symbols[..], [only] if only.symbol == *self.symbol)
    }

    /// Puts a choice of `members` in its place. With none, its production goes.
    pub fn replacing(&self, grammar: &Grammar, mut members: Vec<Symbol>) -> Option<Patch> {
        let Self { production, index, .. } = *self;
        let new = match members.len() {
            0 if self.is_whole_production() => {
                return grammar.patch(GrammarEdit::RemoveProduction(production));
            }
            0 => return None,
            1 => members.remove(0),
            _ => Symbol::Alternative(members),
        };
        let symbol = production.symbols[index].symbol.replacing(self.symbol, &new);
        grammar.patch(GrammarEdit::ReplaceSymbol { production, index, symbol })
    }
}

fn single(symbol: &Symbol) -> Option<CharClass> {
    match symbol {
        Symbol::Class(class) => Some(class.clone()),
        Symbol::Literal(text) if text.chars().count() == 1 => Some(CharClass::of(text.chars())),
        _ => None,
    }
}

fn lexical_id(grammar: &Grammar, symbol: &Symbol) -> Option<SymbolId> {
    grammar.symbol_id(&symbol.clone().at(Level::Lexical))
}

fn lexical_definitions<'a>(
    grammar: &'a Grammar,
    sort: &'a Symbol,
) -> impl Iterator<Item = &'a syntax::Production> {
    let all = grammar.written_productions().filter(move |(level, one)| {
        *level != Level::ContextFree
            && one.result.symbol.without_level() == sort
            && !one.has("reject")
    });
    all.map(|(_, one)| one)
}
