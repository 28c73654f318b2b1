//! What the operand of a condition stands for: a literal, a class, or the words of a keyword sort.

use super::{Definition, Mention, Production, SortKind, Symbol};

fn is_word(symbol: &Symbol) -> bool {
    matches!(symbol, Symbol::Literal(_) | Symbol::CaseInsensitive(_) | Symbol::Class(_))
}

/// The alternatives of a keyword sort and of the keyword sorts in it.
#[derive(Default)]
struct Expansion<'a> {
    words: Vec<&'a Production>,
    ignored: Vec<&'a Production>,
}

impl Definition {
    /// The kind of each definition of a sort.
    pub fn kinds_of(&self, sort: &Symbol) -> impl Iterator<Item = SortKind> + use<'_> {
        self.definitions_of(sort).map(|definition| definition.kind)
    }

    /// It is empty for an operand that Rascal ignores: one with a field label, or of another kind.
    pub fn words<'a>(&'a self, operand: &'a Mention) -> Vec<&'a Symbol> {
        if operand.label.is_some() {
            Vec::new()
        } else if is_word(&operand.symbol) {
            vec![&operand.symbol]
        } else {
            let productions = self.word_productions(&operand.symbol).into_iter();
            productions.map(|production| &production.symbols[0].symbol).collect()
        }
    }

    /// The alternatives of a keyword sort that count in a condition. Each has one symbol.
    pub fn word_productions(&self, sort: &Symbol) -> Vec<&Production> {
        self.expand(sort).words
    }

    /// Those that do not count.
    pub fn ignored_words(&self, sort: &Symbol) -> Vec<&Production> {
        self.expand(sort).ignored
    }

    fn expand(&self, sort: &Symbol) -> Expansion<'_> {
        let is_keyword_sort =
            |sort: &Symbol| self.kinds_of(sort).any(|kind| kind == SortKind::Keyword);
        let mut expansion = Expansion::default();
        let mut sorts = indexmap::IndexSet::from([sort.clone()]);
        let mut next = 0;
        while let Some(sort) = sorts.get_index(next).cloned().filter(|_| is_keyword_sort(sort)) {
            next += 1;
            for production in self.definitions_of(&sort).flat_map(|one| one.productions()) {
                match &production.symbols[..] {
                    [only] if only.label.is_none() && is_word(&only.symbol) => {
                        expansion.words.push(production)
                    }
                    [only] if only.label.is_none() && is_keyword_sort(&only.symbol) => {
                        sorts.insert(only.symbol.clone());
                    }
                    _ => expansion.ignored.push(production),
                }
            }
        }
        expansion
    }
}
