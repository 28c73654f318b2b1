//! The characters at the edges of a symbol.

use rustc_hash::FxHashSet;

use super::{Grammar, Rule, SymbolId};
use crate::char_class::CharClass;

impl Grammar {
    /// The characters with which a symbol can begin, going by the productions alone.
    pub(crate) fn first_characters(&self, symbol: SymbolId) -> CharClass {
        let mut class = CharClass::default();
        let mut seen = FxHashSet::from_iter([symbol]);
        let mut pending = vec![symbol];
        while let Some(symbol) = pending.pop() {
            if let Some(own) = self.class(symbol) {
                class = class.union(own);
            }
            let openers = self.definitions(symbol).flat_map(|(_, one)| self.openers(one.symbols()));
            pending.extend(openers.filter(|&opener| seen.insert(opener)));
        }
        class
    }

    /// The characters with which a token can go on: those of the lists at its end.
    pub(crate) fn tail_class(&self, symbol: SymbolId) -> CharClass {
        let mut class = CharClass::default();
        let mut seen = FxHashSet::default();
        let mut pending = vec![(symbol, false)];
        while let Some((symbol, is_in_list)) = pending.pop() {
            if let Some(own) = self.class(symbol).filter(|_| is_in_list) {
                class = class.union(own);
            }
            if !seen.insert((symbol, is_in_list)) {
                continue;
            }
            for (_, production) in self.definitions(symbol) {
                let symbols = production.symbols();
                let solid =
                    symbols.iter().rposition(|&symbol| !self.is_nullable(symbol)).unwrap_or(0);
                let is_in_list =
                    is_in_list && symbols.len() == 1 || production.rule() == Rule::ListNext;
                pending.extend(symbols[solid..].iter().map(|&last| (last, is_in_list)));
            }
        }
        class
    }
}
