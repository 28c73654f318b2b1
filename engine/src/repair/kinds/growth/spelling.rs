//! How a grammar spells its literals, which tells a new keyword from a name.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::generate::tokens;
use crate::grammar::Grammar;
use crate::syntax::Symbol;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Case {
    Lower,
    Upper,
    Capitalized,
    Camel,
}

pub(in crate::repair::kinds) struct Spelling<'a> {
    /// The literals that ignore case, by their text in lower case.
    caseless: FxHashMap<String, &'a Symbol>,
    /// Whether most keywords ignore case.
    ignores_case: bool,
    /// The ways in which its keywords are written.
    cases: FxHashSet<Case>,
}

impl<'a> Spelling<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        let mut caseless = FxHashMap::default();
        let mut cases = FxHashSet::from_iter([Case::Lower]);
        let mut exact_words = 0;
        for symbol in grammar.symbols().map(|id| grammar.symbol(id)) {
            let Some(text) = symbol.text().filter(|text| text.chars().count() > 1) else {
                continue;
            };
            if matches!(symbol, Symbol::CaseInsensitive(_)) {
                caseless.insert(text.to_lowercase(), symbol);
            } else if tokens::is_word(text) {
                exact_words += 1;
                cases.insert(case(text));
            }
        }
        let ignores_case = caseless.len() > exact_words;
        if ignores_case {
            cases.insert(Case::Upper);
        }
        Self { caseless, ignores_case, cases }
    }

    /// The literal for a text, as the grammar has it or would have it.
    pub fn literal(&self, text: &str) -> Symbol {
        let lower = text.to_lowercase();
        match self.caseless.get(&lower) {
            Some(&known) => known.clone(),
            None if self.ignores_case && tokens::is_word(text) => Symbol::CaseInsensitive(lower),
            None => Symbol::literal(text),
        }
    }

    /// Not so `x` or `a1`, nor `Point` in a grammar whose keywords are all in lower case.
    pub fn could_be_keyword(&self, word: &str) -> bool {
        word.chars().count() > 1
            && !word.contains(|c: char| c.is_ascii_digit())
            && self.cases.contains(&case(word))
    }
}

fn case(word: &str) -> Case {
    if !word.contains(char::is_uppercase) {
        Case::Lower
    } else if !word.contains(char::is_lowercase) {
        Case::Upper
    } else if word.starts_with(char::is_uppercase) {
        Case::Capitalized
    } else {
        Case::Camel
    }
}
