//! An Earley chart over characters, whose items may hold one deviation.
//!
//! Items with a deviation are shared whichever it is, so thousands of deviations cost little more
//! than one. Each remembers its sources, and afterwards tells them how far it got.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::ControlFlow;

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::first::FirstSets;
use crate::budget::Budget;
use crate::char_class::CharClass;
use crate::grammar::{BanSetId, Grammar, Item, ProductionId, SymbolId};
use crate::id::{Interner, id_type};

/// The chart stops growing here, which takes about a second.
const MOST_ENTRIES: usize = 3_000_000;
/// The same for steps that find an entry again.
const MOST_WORK: usize = 30_000_000;

id_type! {
    /// Names an entry of a chart.
    pub(super) EntryId
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Status {
    /// It continues a correct beginning of the input.
    Viable,
    /// It has no deviation itself, but serves one, or a reject.
    Speculative,
    /// It has one deviation.
    Deviant,
}

/// An item that has been recognized from `origin` to `end`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Entry {
    pub item: Item,
    pub origin: u32,
    pub end: u32,
    pub status: Status,
}

/// Where a deviant entry has its deviation from.
#[derive(Clone, Copy)]
pub(super) enum Source {
    Entry(EntryId),
    /// The caller's number for it.
    Deviation(u32),
}

/// A complete entry of a symbol with reject productions. The greatest is released first.
type Held = (Reverse<Status>, u32, Reverse<u32>, EntryId);

pub(super) struct Chart<'a> {
    grammar: &'a Grammar,
    first: &'a FirstSets,
    chars: &'a [char],
    /// The positions at which viable items are kept even if the next character does not fit them.
    pub unfiltered: FixedBitSet,
    entries: Interner<Entry>,
    sources: Vec<(EntryId, Source)>,
    /// By position: the entries to process, those without and those with a deviation.
    agendas: Vec<[Vec<EntryId>; 2]>,
    waiting: FxHashMap<(u32, SymbolId), SmallVec<[EntryId; 2]>>,
    /// The complete entries without a deviation that no declaration removed.
    pub completed: Vec<Entry>,
    work: usize,
    // The rest is about the current position.
    predicted: FxHashSet<(SymbolId, BanSetId, Status)>,
    empty: FxHashMap<SymbolId, Vec<EntryId>>,
    held: BinaryHeap<Held>,
    rejected: FxHashSet<(SymbolId, u32)>,
}

impl<'a> Chart<'a> {
    /// It reads `chars` up to `horizon`.
    pub fn new(
        grammar: &'a Grammar,
        first: &'a FirstSets,
        chars: &'a [char],
        horizon: usize,
    ) -> Self {
        Self {
            grammar,
            first,
            chars,
            unfiltered: FixedBitSet::with_capacity(horizon + 1),
            entries: Interner::default(),
            sources: Vec::new(),
            agendas: vec![Default::default(); horizon + 1],
            waiting: FxHashMap::default(),
            completed: Vec::new(),
            work: 0,
            predicted: FxHashSet::default(),
            empty: FxHashMap::default(),
            held: BinaryHeap::new(),
            rejected: FxHashSet::default(),
        }
    }

    pub fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.entries.iter()
    }

    /// The entries at `position` whose next symbol is `symbol`.
    pub fn waiting_for(&self, symbol: SymbolId, position: u32) -> impl Iterator<Item = Entry> {
        let waiting = self.waiting.get(&(position, symbol)).into_iter().flatten();
        waiting.map(|id| self.entries[id.index()])
    }

    pub fn start(&mut self, production: ProductionId, position: usize, status: Status) {
        let position = position as u32;
        self.add(
            Entry { item: Item::new(production, 0), origin: position, end: position, status },
            None,
        );
    }

    pub fn add(&mut self, entry: Entry, source: Option<Source>) {
        self.work += 1;
        let end = entry.end as usize;
        let is_kept_anyway = entry.status == Status::Viable && self.unfiltered.contains(end);
        if end >= self.agendas.len()
            || !is_kept_anyway && !self.first.can_go_on(entry.item, self.chars.get(end))
        {
            return;
        }
        let (index, is_new) = self.entries.insert_full(entry);
        let id = EntryId::new(index);
        if is_new {
            self.agendas[end][usize::from(entry.status == Status::Deviant)].push(id);
        }
        self.sources.extend(source.map(|source| (id, source)));
    }

    /// Works through all positions, and shows `visit` each viable entry. It breaks if the chart grows too large.
    pub fn run(
        &mut self,
        budget: &Budget,
        mut visit: impl FnMut(&mut Self, Entry),
    ) -> ControlFlow<()> {
        for position in 0..self.agendas.len() {
            self.predicted.clear();
            self.empty.clear();
            self.rejected.clear();
            loop {
                let holds_plain = self.held.peek().is_some_and(|held| held.0.0 != Status::Deviant);
                let [plain, deviant] = &mut self.agendas[position];
                let next = plain.pop().or_else(|| if holds_plain { None } else { deviant.pop() });
                if let Some(id) = next {
                    self.process(id, &mut visit);
                } else if let Some((.., id)) = self.held.pop() {
                    self.complete(id);
                } else {
                    break;
                }
            }
            if self.entries.len() > MOST_ENTRIES || self.work > MOST_WORK {
                return ControlFlow::Break(());
            }
            budget.check()?;
        }
        ControlFlow::Continue(())
    }

    fn process(&mut self, id: EntryId, visit: &mut impl FnMut(&mut Self, Entry)) {
        let entry = self.entries[id.index()];
        match entry.status {
            Status::Viable => visit(self, entry),
            // It would only get as far as the same item without a deviation.
            Status::Deviant
                if self.entries.contains(&Entry { status: Status::Viable, ..entry }) =>
            {
                return;
            }
            _ => {}
        }
        let Some(next) = self.grammar.next_symbol(entry.item) else { return self.finish(id) };
        let rest = &self.chars[entry.end as usize..];
        if let Some(classes) = self.grammar.terminal(next) {
            let fits = |(at, class): (usize, &CharClass)| {
                rest.get(at).is_some_and(|&c| class.contains(Some(c)))
            };
            let length = classes.len();
            if classes.enumerate().all(fits)
                && self.grammar.restriction_before(next, &rest[length..]).is_none()
            {
                let source = (entry.status == Status::Deviant).then_some(Source::Entry(id));
                self.add(
                    Entry { item: entry.item.advanced(), end: entry.end + length as u32, ..entry },
                    source,
                );
            }
            return;
        }
        self.waiting.entry((entry.end, next)).or_default().push(id);
        self.predict(next, entry);
        for child in self.empty.get(&next).cloned().unwrap_or_default() {
            self.advance(id, child);
        }
    }

    fn predict(&mut self, symbol: SymbolId, parent: Entry) {
        let bans = self.grammar.bans.at(parent.item);
        let status = parent.status.min(Status::Speculative);
        if self.predicted.contains(&(symbol, bans, Status::Viable))
            || !self.predicted.insert((symbol, bans, status))
        {
            return;
        }
        for &production in self.grammar.productions_of(symbol) {
            if self.grammar.shape(production).is_reject {
                self.start(production, parent.end as usize, Status::Speculative);
            } else if self.grammar.bans.allows(bans, production) {
                self.start(production, parent.end as usize, status);
            }
        }
    }

    /// For an entry with its dot at the end.
    fn finish(&mut self, id: EntryId) {
        let entry = self.entries[id.index()];
        let shape = self.grammar.shape(entry.item.production);
        if self
            .grammar
            .restriction_before(shape.result, &self.chars[entry.end as usize..])
            .is_some()
        {
            return;
        }
        let origin = entry.origin as usize;
        if self.grammar.condition_against_start(shape.result, self.chars, origin).is_some() {
            return;
        }
        if shape.is_reject {
            if entry.status != Status::Deviant {
                self.rejected.insert((shape.result, entry.origin));
            }
        } else if let Some(rank) = self.grammar.rank(shape.result) {
            let status = entry.status.max(Status::Speculative);
            self.held.push((Reverse(status), entry.origin, Reverse(rank), id));
        } else {
            self.complete(id);
        }
    }

    fn complete(&mut self, id: EntryId) {
        let entry = self.entries[id.index()];
        let result = self.grammar.shape(entry.item.production).result;
        if self.rejected.contains(&(result, entry.origin)) {
            return;
        }
        if entry.status != Status::Deviant {
            self.completed.push(entry);
        }
        if entry.origin == entry.end {
            self.empty.entry(result).or_default().push(id);
        }
        for parent in self.waiting.get(&(entry.origin, result)).cloned().unwrap_or_default() {
            self.advance(parent, id);
        }
    }

    fn advance(&mut self, parent_id: EntryId, child_id: EntryId) {
        let parent = self.entries[parent_id.index()];
        let child = self.entries[child_id.index()];
        if !self.grammar.bans.allows(self.grammar.bans.at(parent.item), child.item.production) {
            return;
        }
        let (status, source) = match (parent.status, child.status) {
            (Status::Viable, Status::Deviant) => (Status::Deviant, Some(Source::Entry(child_id))),
            (_, Status::Deviant) | (Status::Viable, Status::Speculative) => return,
            (Status::Deviant, _) => (Status::Deviant, Some(Source::Entry(parent_id))),
            (status, _) => (status, None),
        };
        self.add(
            Entry { item: parent.item.advanced(), origin: parent.origin, end: child.end, status },
            source,
        );
    }

    /// The deviant entries that wait for a phrase, each with how far that phrase has got.
    /// If a later error lies in that phrase, no entry with the deviation gets as far.
    fn reaches_of_awaited_phrases(&self) -> Vec<(usize, EntryId)> {
        let phrase =
            |entry: &Entry| (entry.origin, self.grammar.shape(entry.item.production).result);
        let mut furthest_first: Vec<_> =
            self.entries.iter().filter(|entry| entry.status == Status::Speculative).collect();
        furthest_first.sort_unstable_by_key(|entry| Reverse(entry.end));
        let mut seen = FxHashSet::default();
        let mut reaches = Vec::new();
        for entry in furthest_first {
            let mut pending = vec![phrase(entry)];
            while let Some(awaited) = pending.pop() {
                if !seen.insert(awaited) {
                    continue;
                }
                for &id in self.waiting.get(&awaited).into_iter().flatten() {
                    let parent = &self.entries[id.index()];
                    match parent.status {
                        Status::Deviant => reaches.push((entry.end as usize, id)),
                        Status::Speculative => pending.push(phrase(parent)),
                        Status::Viable => {}
                    }
                }
            }
        }
        reaches
    }

    /// For each of `count` deviations, the greatest `progress` of an entry that has it.
    pub fn reaches(&mut self, count: usize, progress: impl Fn(&Entry) -> usize) -> Vec<usize> {
        self.sources.sort_unstable_by_key(|&(id, _)| id);
        let deviant =
            self.entries.iter().enumerate().filter(|(_, entry)| entry.status == Status::Deviant);
        let mut furthest_first: Vec<_> =
            deviant.map(|(index, entry)| (progress(entry), EntryId::new(index))).collect();
        furthest_first.extend(self.reaches_of_awaited_phrases());
        furthest_first.sort_unstable_by(|a, b| b.cmp(a));
        let mut reaches = vec![0; count];
        let mut is_seen = FixedBitSet::with_capacity(self.entries.len());
        for (reach, id) in furthest_first {
            let mut pending = vec![id];
            while let Some(id) = pending.pop() {
                if is_seen.put(id.index()) {
                    continue;
                }
                let first = self.sources.partition_point(|&(other, _)| other < id);
                for &(_, source) in
                    self.sources[first..].iter().take_while(|&&(other, _)| other == id)
                {
                    match source {
                        Source::Entry(earlier) => pending.push(earlier),
                        Source::Deviation(number) => {
                            reaches[number as usize] = reaches[number as usize].max(reach)
                        }
                    }
                }
            }
        }
        reaches
    }
}
