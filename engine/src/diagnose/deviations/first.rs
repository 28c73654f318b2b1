//! The characters with which the rest of each item can begin, also for sorts that no start symbol reaches.

use fixedbitset::FixedBitSet;

use crate::char_class::CharClass;
use crate::grammar::{Grammar, Item, SymbolId};

/// A bit for each ASCII character. The last one stands for all others and for the end of the input.
type Mask = u128;

const OTHERS: u32 = 127;
/// Of the 32 marks that ASCII has.
const MOST_PUNCTUATION: usize = 24;

pub(super) struct FirstSets {
    /// By production and dot. All bits are set if the rest can be empty.
    of_rest: Vec<Vec<Mask>>,
    of_symbol: Vec<Mask>,
}

impl FirstSets {
    pub fn new(grammar: &Grammar) -> Self {
        let productions = grammar.productions().map(|(id, _)| id);
        let sets = grammar.first_sets(productions, None, |symbol| bits(grammar.class(symbol)));
        let mask = |set: &FixedBitSet| set.ones().fold(0, |mask: Mask, bit| mask | 1 << bit);
        let of_symbol: Vec<_> = sets.iter().map(mask).collect();
        let masks = |symbols: &[SymbolId]| {
            let mut masks = vec![Mask::MAX; symbols.len() + 1];
            for (dot, &symbol) in symbols.iter().enumerate().rev() {
                let behind = if grammar.is_nullable(symbol) { masks[dot + 1] } else { 0 };
                masks[dot] = of_symbol[symbol.index()] | behind;
            }
            masks
        };
        let of_rest =
            grammar.productions().map(|(_, production)| masks(production.symbols())).collect();
        Self { of_rest, of_symbol }
    }

    /// Whether a symbol can begin with nearly any character, as the text of a string or a template does.
    pub fn is_catch_all(&self, symbol: SymbolId) -> bool {
        let can_begin = |c: &u8| self.of_symbol[symbol.index()] >> c & 1 == 1;
        (b'!'..=b'~').filter(u8::is_ascii_punctuation).filter(can_begin).count() >= MOST_PUNCTUATION
    }

    pub fn can_go_on(&self, item: Item, next: Option<&char>) -> bool {
        let bit = next.map_or(OTHERS, |&c| u32::from(c).min(OTHERS));
        self.of_rest[item.production.index()][item.dot()] >> bit & 1 == 1
    }
}

fn bits(class: Option<&CharClass>) -> FixedBitSet {
    let mut bits = FixedBitSet::with_capacity(Mask::BITS as usize);
    for &(low, high) in class.map_or(&[][..], CharClass::ranges) {
        bits.insert_range(low.min(OTHERS) as usize..high.min(OTHERS) as usize + 1);
    }
    bits
}
