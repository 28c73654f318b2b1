//! What the text around an error is on its own: the phrases of any sort in it, and its layout.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::chart::Entry;
use crate::generate::tokens;
use crate::grammar::{Grammar, SymbolId};
use crate::syntax::Symbol;

#[derive(Default)]
pub(crate) struct Phrases {
    /// By start: each end with a symbol, sorted.
    by_start: FxHashMap<usize, Vec<(usize, SymbolId)>>,
    layout_ends: FxHashMap<usize, usize>,
    layout_starts: FxHashMap<usize, usize>,
}

/// Whether a fix may put this symbol into a production.
pub(super) fn is_nameable(grammar: &Grammar, symbol: SymbolId) -> bool {
    match grammar.symbol(symbol) {
        Symbol::ContextFree(inner) => matches!(**inner, Symbol::Sort { .. } | Symbol::List { .. }),
        // The sort has no context-free twin if no production uses it.
        Symbol::Lexical(inner) => {
            inner.is_sort() && !grammar.has_symbol(&Symbol::ContextFree(inner.clone()))
        }
        _ => false,
    }
}

impl Phrases {
    pub(super) fn add(&mut self, grammar: &Grammar, nameable: &[bool], completed: &[Entry]) {
        let layout = grammar.optional_layout();
        for entry in completed.iter().filter(|entry| entry.origin < entry.end) {
            let symbol = grammar.shape(entry.item.production).result;
            let start = entry.origin as usize;
            let end = entry.end as usize;
            if Some(symbol) == layout {
                self.layout_ends
                    .entry(start)
                    .and_modify(|known| *known = end.max(*known))
                    .or_insert(end);
                self.layout_starts
                    .entry(end)
                    .and_modify(|known| *known = start.min(*known))
                    .or_insert(start);
            } else if nameable[symbol.index()] {
                self.by_start.entry(start).or_default().push((end, symbol));
            }
        }
        for phrases in self.by_start.values_mut() {
            phrases.sort();
            phrases.dedup();
        }
    }

    /// Each end of a phrase that starts here, with its symbol; the shortest first.
    pub fn starting_at(&self, start: usize) -> &[(usize, SymbolId)] {
        self.by_start.get(&start).map_or(&[], Vec::as_slice)
    }

    pub fn symbols_over(&self, span: &Range<usize>) -> impl Iterator<Item = SymbolId> + use<'_> {
        let end = span.end;
        self.starting_at(span.start)
            .iter()
            .filter(move |phrase| phrase.0 == end)
            .map(|phrase| phrase.1)
    }

    /// Where the layout that starts here ends.
    pub fn after_layout(&self, start: usize) -> usize {
        self.layout_ends.get(&start).copied().unwrap_or(start)
    }

    /// Where the layout that ends here starts.
    pub fn before_layout(&self, end: usize) -> usize {
        self.layout_starts.get(&end).copied().unwrap_or(end)
    }

    /// Where the first token at or behind `offset` starts.
    pub fn next_token(&self, chars: &[char], offset: usize) -> usize {
        tokens::skip_spaces(chars, self.after_layout(offset))
    }

    /// The words, quotations and single marks from `start` on, without comments.
    pub fn tokens_from<'a>(
        &'a self,
        chars: &'a [char],
        start: usize,
    ) -> impl Iterator<Item = Range<usize>> + 'a {
        let next = move |after| {
            let start = self.next_token(chars, after);
            (start < chars.len()).then(|| start..tokens::end(chars, start))
        };
        std::iter::successors(next(start), move |previous| next(previous.end))
    }
}
