//! Groups the characters that a grammar cannot tell apart.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use crate::char_class::{CharClass, EOF};
use crate::grammar::{DeclarationId, Grammar, ProductionId, SymbolId};
use crate::id::{Interner, id_type};
use crate::input::Input;

id_type! {
    /// Names a group of characters on which every state acts alike.
    pub(crate) Column
}

#[derive(Clone, Debug)]
pub(crate) struct Columns {
    /// Where each stretch of code points starts, and its column.
    stretches: Vec<(u32, Column)>,
    ascii: [Column; 128],
    /// A code point of each column.
    samples: Vec<u32>,
}

impl Columns {
    pub fn new(grammar: &Grammar, productions: &[ProductionId]) -> Self {
        let mut classes = Interner::default();
        for production in productions.iter().map(|&id| grammar.production(id)) {
            classes.extend(production.symbols().iter().filter_map(|&symbol| grammar.class(symbol)));
            classes.extend(
                grammar.lookaheads(production.result()).map(|(_, lookahead)| &lookahead[0]),
            );
        }
        let ranges = classes.iter().flat_map(|class| class.ranges());
        let mut starts: Vec<u32> =
            ranges.flat_map(|&(low, high)| [low, high + 1]).chain([0, EOF]).collect();
        starts.retain(|&start| start <= EOF);
        starts.sort();
        starts.dedup();
        // Each class splits the groups that it cuts through.
        let mut groups = vec![0usize; starts.len()];
        groups[starts.len() - 1] = 1;
        let mut next_group = 2;
        for class in classes {
            let mut split = FxHashMap::default();
            for &(low, high) in class.ranges() {
                for group in &mut groups
                    [starts.partition_point(|&s| s < low)..starts.partition_point(|&s| s <= high)]
                {
                    let fresh = next_group + split.len();
                    *group = *split.entry(*group).or_insert(fresh);
                }
            }
            next_group += split.len();
        }
        let mut numbers = FxHashMap::default();
        let mut number = |group| {
            let fresh = Column::new(numbers.len());
            *numbers.entry(group).or_insert(fresh)
        };
        let stretches: Vec<_> =
            starts.into_iter().zip(groups).map(|(start, group)| (start, number(group))).collect();
        let mut samples = vec![0; numbers.len()];
        stretches.iter().for_each(|&(start, column)| samples[column.index()] = start);
        let mut columns = Self { stretches, ascii: [Column::new(0); 128], samples };
        columns.ascii = std::array::from_fn(|code| columns.search(code as u32));
        columns
    }

    pub fn count(&self) -> usize {
        self.samples.len()
    }

    pub fn all(&self) -> impl Iterator<Item = Column> + use<> {
        (0..self.samples.len()).map(Column::new)
    }

    /// The column of the end of the input, which is the last one.
    pub fn end(&self) -> Column {
        Column::new(self.samples.len() - 1)
    }

    pub fn of(&self, character: Option<char>) -> Column {
        match character {
            Some(c) if c.is_ascii() => self.ascii[c as usize],
            Some(c) => self.search(c as u32),
            None => self.end(),
        }
    }

    /// The column of the character at `offset`, or of the end.
    #[inline(always)]
    pub fn at(&self, input: &Input, offset: usize) -> Column {
        match input.codes().get(offset) {
            Some(&code) if code.is_ascii() => self.ascii[usize::from(code)],
            _ => self.of_wide_or_end(input, offset),
        }
    }

    #[cold]
    fn of_wide_or_end(&self, input: &Input, offset: usize) -> Column {
        self.of(input.get(offset))
    }

    fn search(&self, code: u32) -> Column {
        self.stretches[self.stretches.partition_point(|&(start, _)| start <= code) - 1].1
    }

    pub fn no_columns(&self) -> FixedBitSet {
        FixedBitSet::with_capacity(self.samples.len())
    }

    /// The columns that have a character of `class`.
    pub fn covering(&self, class: &CharClass) -> FixedBitSet {
        let mut set = self.no_columns();
        for &(low, high) in class.ranges() {
            let first = self.stretches.partition_point(|&(start, _)| start <= low) - 1;
            let inside = self.stretches[first..].iter().take_while(|&&(start, _)| start <= high);
            set.extend(inside.map(|(_, column)| column.index()));
        }
        set
    }

    /// Whether `class`, which must be one that the columns were made for, has the characters of `column`.
    pub fn has(&self, class: &CharClass, column: Column) -> bool {
        class.contains_code(self.samples[column.index()])
    }

    /// A restriction of one character that forbids `column` after `symbol`.
    pub fn restriction(
        &self,
        grammar: &Grammar,
        symbol: SymbolId,
        column: Column,
    ) -> Option<DeclarationId> {
        let forbids =
            |(_, classes): &(_, &[CharClass])| classes.len() == 1 && self.has(&classes[0], column);
        grammar.lookaheads(symbol).find(forbids).map(|(id, _)| id)
    }

    /// A character of each column: a visible one in ASCII, if it has one.
    pub fn representatives(&self) -> Vec<char> {
        let mut chosen: Vec<_> = self.samples.iter().map(|&code| char::from_u32(code)).collect();
        for visible in '!'..='~' {
            chosen[self.of(Some(visible)).index()] = Some(visible);
        }
        chosen.into_iter().flatten().collect()
    }

    /// The characters of the chosen columns.
    pub fn class(&self, chosen: impl Fn(Column) -> bool) -> CharClass {
        let ends = self.stretches.iter().skip(1).map(|&(next, _)| next - 1).chain([EOF]);
        let stretches = self.stretches.iter().zip(ends).filter(|&(&(_, column), _)| chosen(column));
        CharClass::from_ranges(stretches.map(|(&(start, _), end)| (start, end)))
    }
}
