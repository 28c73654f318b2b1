//! Earley's algorithm with priorities: schema 6.4 of Klint and Visser, *Using Filters for the
//! Disambiguation of Context-free Grammars* (1994).
//!
//! ```text
//! Init                                      ⊢ [S → •γ, 0, 0]
//! Pred   [A → α•Bβ, i, j]                   ⊢ [B → •γ, j, j]      unless B → γ is banned there
//! Scan   [A → α•aβ, i, j], [a, j, j+1]      ⊢ [A → αa•β, i, j+1]
//! Compl  [A → α•Bβ, h, i], [B → γ•, i, j]   ⊢ [A → αB•β, h, j]    unless B → γ is banned there
//! ```
//!
//! The schema only recognizes. To build the forest, an item is taken up once for each row of nodes
//! that can stand before its dot.

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::reducer::{ArgumentsId, Chart, Completion, Reduced, RowId};
use crate::budget::Budget;
use crate::forest::NodeId;
use crate::grammar::{DeclarationId, Grammar, Item, ProductionId, Role, SymbolId};
use crate::input::Input;

/// A rule of the schema.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Deduction {
    /// The input should be a sentence.
    Init,
    /// An item needs a symbol, so that symbol's productions may begin here.
    Predict,
    /// An item has taken a character.
    Scan,
    /// An item has taken a phrase.
    Complete,
}

impl Deduction {
    /// What to call it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Init => "init",
            Self::Predict => "predict",
            Self::Scan => "scan",
            Self::Complete => "complete",
        }
    }
}

/// A member of the item set at some position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct EarleyItem {
    /// The production and the dot.
    pub item: Item,
    /// Where the production began.
    pub start: usize,
    /// The rule that deduced it first.
    pub rule: Deduction,
    /// For a complete item: the restriction, reject or constraint because of which it is no phrase.
    pub stopped_by: Option<DeclarationId>,
}

/// A deduction that a priority or an associativity forbids.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Forbidden {
    /// The item that needs a symbol.
    pub parent: EarleyItem,
    /// The production of that symbol that is banned there.
    pub child: ProductionId,
    /// [`Deduction::Predict`] or [`Deduction::Complete`].
    pub rule: Deduction,
    /// The declaration.
    pub by: DeclarationId,
}

/// An item, with one row of children before its dot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Way {
    item: Item,
    start: usize,
    children: RowId,
}

/// The work on the newest item set.
#[derive(Debug, Default)]
struct Current {
    agenda: VecDeque<Way>,
    seen: FxHashSet<Way>,
    /// By item and start: its index in the set.
    indexes: FxHashMap<(Item, usize), usize>,
    /// The phrases that begin and end here. An item that comes later may need them too.
    empty_phrases: FxHashMap<SymbolId, Vec<(ProductionId, NodeId)>>,
    to_scan: Vec<Way>,
    accepting: Option<RowId>,
}

/// An Earley parser that keeps all its item sets.
#[derive(Debug)]
pub struct Earley {
    chart: Chart,
    sets: Vec<Vec<EarleyItem>>,
    /// By position and symbol: the items there that have it after their dot.
    waiting: FxHashMap<(usize, SymbolId), SmallVec<[Way; 1]>>,
    current: Current,
}

impl Earley {
    /// A parser that stands before the first character.
    pub fn new(grammar: Arc<Grammar>, input: Arc<Input>) -> Self {
        let top = Way { item: Item::new(grammar.top(), 0), start: 0, children: RowId::EMPTY };
        let mut parser = Self {
            chart: Chart::new(grammar, input),
            sets: vec![Vec::new()],
            waiting: FxHashMap::default(),
            current: Current::default(),
        };
        parser.deduce(top, Deduction::Init);
        parser
    }

    /// Runs a whole parse. `None` if it is stopped. The budget's progress counts characters.
    pub fn run(grammar: Arc<Grammar>, input: Arc<Input>, budget: &Budget) -> Option<Self> {
        let mut parser = Self::new(grammar, input);
        while parser.advance() && parser.chart.report_to(budget) {}
        parser.chart.outcome().map(|_| parser)
    }

    /// Finishes the item set at the current position, and takes the next character.
    /// Returns whether the parse goes on.
    pub fn advance(&mut self) -> bool {
        while self.chart.outcome().is_none() {
            if let Some(way) = self.current.agenda.pop_front() {
                self.take_up(way);
            } else if let Some(reduced) = self.chart.next_reduced() {
                self.complete(reduced);
            } else {
                self.scan();
                break;
            }
        }
        self.chart.outcome().is_none()
    }

    fn deduce(&mut self, way: Way, rule: Deduction) {
        if !self.current.seen.insert(way) || !self.chart.has_room_for_step() {
            return;
        }
        self.current.agenda.push_back(way);
        let Way { item, start, .. } = way;
        let set = &mut self.sets[self.chart.position];
        self.current.indexes.entry((item, start)).or_insert_with(|| {
            set.push(EarleyItem { item, start, rule, stopped_by: None });
            set.len() - 1
        });
    }

    fn take_up(&mut self, way: Way) {
        let Way { item, start, children } = way;
        match self.chart.grammar.next_symbol(item) {
            _ if self.chart.accepts(item) => self.current.accepting = Some(children),
            Some(next) if self.chart.grammar.role(next) == Role::Class => {
                if self.chart.matches(next) {
                    self.current.to_scan.push(way);
                }
            }
            Some(next) => self.predict(way, next),
            None => self.chart.complete(Completion {
                production: item.production,
                start,
                children,
                arguments: ArgumentsId::NONE,
                owner: self.current.indexes[&(item, start)],
            }),
        }
    }

    fn predict(&mut self, parent: Way, symbol: SymbolId) {
        let grammar = Arc::clone(&self.chart.grammar);
        let here = self.chart.position;
        self.waiting.entry((here, symbol)).or_default().push(parent);
        let bans = grammar.bans.at(parent.item);
        for &production in grammar.productions_of(symbol) {
            if grammar.bans.allows(bans, production) {
                let item = Item::new(production, 0);
                self.deduce(Way { item, start: here, children: RowId::EMPTY }, Deduction::Predict);
            }
        }
        let empty = self.current.empty_phrases.get(&symbol).cloned().unwrap_or_default();
        for (production, node) in empty {
            self.pass_over(parent, production, node);
        }
    }

    fn complete(&mut self, reduced: Reduced) {
        let here = self.chart.position;
        let (Completion { production, start, owner, .. }, node) = match reduced {
            Reduced::Built(completion, node) => (completion, node),
            Reduced::Stopped(completion, by) => {
                self.sets[here][completion.owner].stopped_by = Some(by);
                return;
            }
        };
        self.sets[here][owner].stopped_by = None;
        let symbol = self.chart.grammar.shape(production).result;
        if start == here {
            self.current.empty_phrases.entry(symbol).or_default().push((production, node));
        }
        for parent in self.waiting.get(&(start, symbol)).cloned().unwrap_or_default() {
            self.pass_over(parent, production, node);
        }
    }

    /// Moves the dot of `parent` over a node that `production` has derived.
    fn pass_over(&mut self, parent: Way, production: ProductionId, node: NodeId) {
        let bans = &self.chart.grammar.bans;
        if bans.allows(bans.at(parent.item), production) {
            let children = self.chart.extended(parent.children, Some(node));
            let way = Way { item: parent.item.advanced(), children, ..parent };
            self.deduce(way, Deduction::Complete);
        }
    }

    fn scan(&mut self) {
        let Current { to_scan, accepting, .. } = std::mem::take(&mut self.current);
        let set = &mut self.sets[self.chart.position];
        set.shrink_to_fit();
        self.chart.effort.count_states(set.len());
        if let Some(row) = accepting {
            return self.chart.accept(row);
        }
        if to_scan.is_empty() {
            return self.chart.fail(set.iter().map(|member| member.item).collect());
        }
        self.chart.move_to(self.chart.position + 1);
        self.sets.push(Vec::new());
        for way in to_scan {
            let children = self.chart.extended(way.children, None);
            self.deduce(Way { item: way.item.advanced(), children, ..way }, Deduction::Scan);
        }
    }

    /// How far it has got, and what it has built.
    pub fn chart(&self) -> &Chart {
        &self.chart
    }

    pub(super) fn into_chart(self) -> Chart {
        self.chart
    }

    /// The item set at a position, in the order of deduction.
    pub fn items(&self, position: usize) -> &[EarleyItem] {
        self.sets.get(position).map_or(&[], Vec::as_slice)
    }

    /// The predictions and completions that priorities forbid to deduce from an item.
    pub fn forbidden(&self, member: &EarleyItem) -> Vec<Forbidden> {
        let grammar = &self.chart.grammar;
        let forbid = |parent: &EarleyItem, child, rule| {
            let by = grammar.bans.reason(parent.item, child)?;
            Some(Forbidden { parent: *parent, child, rule, by })
        };
        if grammar.next_symbol(member.item).is_some() {
            let banned = grammar.bans.members(grammar.bans.at(member.item)).iter();
            return banned.filter_map(|&child| forbid(member, child, Deduction::Predict)).collect();
        }
        if member.stopped_by.is_some() {
            return Vec::new();
        }
        let parents = self.items(member.start).iter();
        let child = member.item.production;
        parents.filter_map(|parent| forbid(parent, child, Deduction::Complete)).collect()
    }
}
