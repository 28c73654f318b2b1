//! A scannerless generalized LL parser with enter and completion filters, after Vinju, *Comparing
//! Bottom-up with Top-down Parsing Architectures for the Syntax Definition Formalism from a
//! Disambiguation standpoint* (2023), sections 3 and 4.
//!
//! It is recursive descent that tries all alternatives. A *call* of a symbol at a position is made
//! once, however many callers it has, which is what ends left recursion. A *descriptor* is a place
//! in a production, inside a call: a piece of work that is still to do. All descriptors at one
//! position are done before the next character is taken.
//!
//! An *enter filter* keeps a call from trying a production: a priority, or a condition on its
//! parameters. A *completion filter* keeps it from returning: a restriction, reject or constraint.

mod inspect;
mod parameters;

use std::collections::VecDeque;
use std::sync::Arc;

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

pub use self::inspect::{CallEvent, CallStep, OpenCall};
use super::reducer::{ArgumentsId, Chart, Completion, Reduced, RowId};
use crate::budget::Budget;
use crate::forest::{Arguments, NodeId};
use crate::grammar::{BanSetId, Grammar, Item, ProductionId, Role, SymbolId};
use crate::id::{Interner, id_type};
use crate::input::Input;
use crate::table::{Columns, Lookaheads, Predictions};

id_type! {
    /// Names a node of the graph of calls.
    CallId
}

/// Two callers share a call if all of this is the same, and the position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Signature {
    symbol: SymbolId,
    bans: BanSetId,
    arguments: ArgumentsId,
}

#[derive(Debug)]
struct Call {
    start: usize,
    arguments: ArgumentsId,
    /// Each stands before the symbol that was called.
    callers: Vec<Descriptor>,
    /// What it returned last. A caller that comes later at the same position needs that too.
    returned: Option<NodeId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Descriptor {
    item: Item,
    call: CallId,
    children: RowId,
}

/// What happened at one position.
#[derive(Debug, Default)]
struct Record {
    /// The descriptors that take the character, or accept.
    takers: Vec<Descriptor>,
    steps: Vec<CallStep>,
}

/// The work at the current position.
#[derive(Debug, Default)]
struct Current {
    agenda: VecDeque<Descriptor>,
    seen: FxHashSet<Descriptor>,
    calls: FxHashMap<Signature, CallId>,
    record: Record,
}

/// A GLL parser that remembers which calls were open at each position.
#[derive(Debug)]
pub struct TopDown {
    chart: Chart,
    columns: Columns,
    /// By symbol: the columns with which it can begin.
    first: Vec<FixedBitSet>,
    calls: Vec<Call>,
    arguments: Interner<Arguments>,
    current: Current,
    records: Vec<Record>,
}

impl TopDown {
    /// A parser that stands before the first character.
    pub fn new(grammar: Arc<Grammar>, input: Arc<Input>) -> Self {
        let start = grammar.shape(grammar.top()).result;
        let mut parser = Self::idle(Chart::new(grammar, input));
        parser.call(Signature::plain(start), None);
        parser
    }

    fn idle(chart: Chart) -> Self {
        let predictions = Predictions::new(&chart.grammar);
        let columns = Columns::new(&chart.grammar, predictions.reachable());
        let first = Lookaheads::new(&chart.grammar, &columns, &predictions, None).first;
        Self {
            chart,
            columns,
            first,
            calls: Vec::new(),
            arguments: Interner::from_iter([Arguments::default()]),
            current: Current::default(),
            records: Vec::new(),
        }
    }

    /// Runs a whole parse. `None` if it is stopped. The budget's progress counts characters.
    pub fn run(grammar: Arc<Grammar>, input: Arc<Input>, budget: &Budget) -> Option<Self> {
        let mut parser = Self::new(grammar, input);
        while parser.advance() && parser.chart.report_to(budget) {}
        parser.chart.outcome().map(|_| parser)
    }

    /// Does all descriptors at the current position, and takes the next character.
    /// Returns whether the parse goes on.
    pub fn advance(&mut self) -> bool {
        self.work_off_descriptors();
        if self.chart.outcome().is_some() {
            return false;
        }
        let Current { record, seen, calls, .. } = std::mem::take(&mut self.current);
        self.chart.effort.count_states(calls.len());
        match record.takers.first() {
            None => self.chart.fail(seen.iter().map(|descriptor| descriptor.item).collect()),
            Some(taker) if self.chart.accepts(taker.item) => self.chart.accept(taker.children),
            Some(_) => self.take_character(&record.takers),
        }
        self.records.push(record);
        self.chart.outcome().is_none()
    }

    fn work_off_descriptors(&mut self) {
        while self.chart.outcome().is_none() {
            if let Some(descriptor) = self.current.agenda.pop_front() {
                self.take_up(descriptor);
                continue;
            }
            match self.chart.next_reduced() {
                Some(Reduced::Built(completion, node)) => self.return_from(completion, node),
                Some(Reduced::Stopped(completion, by)) => {
                    self.note_end(completion, CallEvent::CompletionFilter(by));
                }
                None => return,
            }
        }
    }

    fn add(&mut self, descriptor: Descriptor) {
        if self.current.seen.insert(descriptor) && self.chart.has_room_for_step() {
            self.current.agenda.push_back(descriptor);
        }
    }

    fn take_up(&mut self, descriptor: Descriptor) {
        let Descriptor { item, call, children } = descriptor;
        let Call { start, arguments, .. } = self.calls[call.index()];
        if let Some(by) = self.failed_guard(descriptor) {
            return self.note(item, start, CallEvent::EnterFilter(by));
        }
        if item.dot() == 0 {
            self.note(item, start, CallEvent::Enter);
        }
        let grammar = &self.chart.grammar;
        match grammar.next_symbol(item) {
            Some(next) if grammar.role(next) == Role::Class => {
                if self.chart.matches(next) || self.chart.accepts(item) {
                    self.current.record.takers.push(descriptor);
                    self.note(item, start, CallEvent::Match);
                }
            }
            Some(symbol) => {
                let bans = grammar.bans.at(item);
                let arguments = self.arguments_to_pass(descriptor);
                self.call(Signature { symbol, bans, arguments }, Some(descriptor));
            }
            None => {
                let production = item.production;
                let owner = call.index();
                self.chart.complete(Completion { production, start, children, arguments, owner });
            }
        }
    }

    fn call(&mut self, signature: Signature, caller: Option<Descriptor>) -> CallId {
        if let Some(&known) = self.current.calls.get(&signature) {
            self.calls[known.index()].callers.extend(caller);
            if let (Some(caller), Some(node)) = (caller, self.calls[known.index()].returned) {
                self.resume(caller, Some(node));
            }
            return known;
        }
        let call = CallId::new(self.calls.len());
        let start = self.chart.position;
        let callers = Vec::from_iter(caller);
        self.calls.push(Call { start, arguments: signature.arguments, callers, returned: None });
        self.current.calls.insert(signature, call);

        let grammar = Arc::clone(&self.chart.grammar);
        for &production in grammar.productions_of(signature.symbol) {
            if !self.can_begin_here(production) {
                continue;
            }
            let item = Item::new(production, 0);
            match caller.and_then(|caller| grammar.bans.reason(caller.item, production)) {
                Some(by) => self.note(item, start, CallEvent::EnterFilter(by)),
                None => self.add(Descriptor { item, call, children: RowId::EMPTY }),
            }
        }
        call
    }

    /// The test of LL(1), by the next character.
    fn can_begin_here(&self, production: ProductionId) -> bool {
        let grammar = &self.chart.grammar;
        let symbols = grammar.production(production).symbols();
        let column = self.columns.of(self.chart.input.get(self.chart.position));
        symbols.iter().all(|&symbol| grammar.is_nullable(symbol))
            || grammar.openers(symbols).any(|symbol| self.first[symbol.index()][column.index()])
    }

    fn return_from(&mut self, completion: Completion, node: NodeId) {
        self.note_end(completion, CallEvent::Return);
        let call = &mut self.calls[completion.owner];
        if call.returned.replace(node) != Some(node) {
            for caller in call.callers.clone() {
                self.resume(caller, Some(node));
            }
        }
    }

    /// Goes on behind the symbol at which a descriptor stands. `None` stands for a character.
    fn resume(&mut self, descriptor: Descriptor, child: Option<NodeId>) {
        let children = self.chart.extended(descriptor.children, child);
        self.add(Descriptor { item: descriptor.item.advanced(), children, ..descriptor });
    }

    fn take_character(&mut self, takers: &[Descriptor]) {
        self.chart.move_to(self.chart.position + 1);
        for &taker in takers {
            self.resume(taker, None);
        }
    }

    fn note(&mut self, item: Item, start: usize, event: CallEvent) {
        self.current.record.steps.push(CallStep { item, start, event });
    }

    fn note_end(&mut self, Completion { production, start, .. }: Completion, event: CallEvent) {
        let length = self.chart.grammar.shape(production).length as usize;
        self.note(Item::new(production, length), start, event);
    }
}

/// For a scanner, which tries many symbols at many places.
pub(crate) struct Matcher(TopDown);

impl Matcher {
    pub fn new(grammar: Arc<Grammar>, input: Arc<Input>) -> Self {
        Self(TopDown::idle(Chart::new(grammar, input)))
    }

    /// For each symbol, the end of its longest match that begins at `start`.
    pub fn longest(&mut self, symbols: &[SymbolId], start: usize) -> Vec<Option<usize>> {
        let parser = &mut self.0;
        parser.calls.clear();
        parser.chart.restart_at(start);
        let calls: Vec<_> =
            symbols.iter().map(|&symbol| parser.call(Signature::plain(symbol), None)).collect();
        let mut ends: Vec<_> = symbols
            .iter()
            .map(|&symbol| parser.chart.matches(symbol).then_some(start + 1))
            .collect();
        loop {
            parser.work_off_descriptors();
            let takers = std::mem::take(&mut parser.current).record.takers;
            if takers.is_empty() {
                break;
            }
            parser.take_character(&takers);
        }
        for (end, call) in ends.iter_mut().zip(calls) {
            if let Some(node) = parser.calls[call.index()].returned {
                *end = Some(parser.chart.forest().span(node).end);
            }
        }
        ends
    }
}

impl Signature {
    fn plain(symbol: SymbolId) -> Self {
        Self { symbol, bans: BanSetId::NONE, arguments: ArgumentsId::NONE }
    }
}
