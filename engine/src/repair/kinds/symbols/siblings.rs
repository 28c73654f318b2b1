//! Compares a changed production with the others, to see whether it follows their habits.

use crate::grammar::{Item, ProductionId};
use crate::repair::kinds::rewrite::Reading;
use crate::syntax::Symbol;
use std::ops::Range;

/// Whether a sibling has `new` beside what would be its neighbour at `index`.
pub(super) fn sibling_has(reading: &Reading, id: ProductionId, index: usize, new: &Symbol) -> bool {
    let symbols = reading.symbols(id);
    let left = index.checked_sub(1).map(|before| [symbols[before], new]);
    let right = symbols.get(index).map(|&after| [new, after]);
    let has_pair = |sibling| {
        reading
            .symbols(sibling)
            .windows(2)
            .any(|pair| [left, right].iter().flatten().any(|own| own == pair))
    };
    reading.siblings(id).any(has_pair)
}

/// Whether some production has `new` beside what would be its neighbour here, in the place of `replaced`.
pub(super) fn has_neighbour(
    reading: &Reading,
    symbols: &[&Symbol],
    replaced: Range<usize>,
    new: &Symbol,
) -> bool {
    let left = replaced.start.checked_sub(1).map(|before| symbols[before]);
    let right = symbols.get(replaced.end).copied();
    left.is_some() && reading.usage.are_neighbours(left, Some(new))
        || right.is_some() && reading.usage.are_neighbours(Some(new), right)
}

/// Whether a sibling has these symbols, with other literals perhaps.
pub(super) fn has_sibling_shaped(reading: &Reading, id: ProductionId, symbols: &[&Symbol]) -> bool {
    let is_alike =
        |(a, b): (&&Symbol, &&Symbol)| a == b || a.text().is_some() && b.text().is_some();
    let mut siblings = reading.siblings(id).map(|sibling| reading.symbols(sibling));
    symbols.len() > 1
        && siblings
            .any(|theirs| theirs.len() == symbols.len() && theirs.iter().zip(symbols).all(is_alike))
}

/// Whether siblings suggest the new literal at `index`: by their shape, or because one ends with it.
pub(super) fn is_like_siblings(
    reading: &Reading,
    id: ProductionId,
    symbols: &[&Symbol],
    index: usize,
) -> bool {
    let was_closed = index > 0 && symbols[index - 1].text().is_some_and(|text| ";}".contains(text));
    let ends_alike = |sibling| reading.symbols(sibling).last() == symbols.last();
    has_sibling_shaped(reading, id, symbols)
        || index + 1 == symbols.len() && !was_closed && reading.siblings(id).any(ends_alike)
}

/// How many siblings, up to three, differ only in the literal after the dot.
pub(super) fn same_shapes(reading: &Reading, item: Item) -> usize {
    let own = reading.symbols(item.production);
    let index = reading.index(item);
    let is_alike = |theirs: &Vec<&Symbol>| {
        theirs.len() == own.len()
            && (0..own.len()).all(|at| {
                if at == index { theirs[at].text().is_some() } else { theirs[at] == own[at] }
            })
    };
    reading.siblings(item.production).map(|id| reading.symbols(id)).filter(is_alike).take(3).count()
}
