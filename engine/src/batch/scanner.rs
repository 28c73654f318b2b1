//! Finds every end of every wanted terminal, with a deterministic automaton that is built as it is used.

use std::sync::Arc;

use super::Basis;
use super::lexicon::{NfaState, Step, needs_a_longer_look};
use crate::grammar::SymbolId;
use crate::id::{Interner, id_type};
use crate::input::Input;
use crate::table::Column;

/// The number of states can be exponential. Past this many moves, the automaton starts afresh.
const MOST_MOVES: usize = 1 << 22;

id_type! {
    /// Names a set of terminals to look for.
    pub(super) Wanted
}

/// A terminal, and where it ends.
pub(super) type Match = (SymbolId, u32);

/// What a state does before one column.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Move {
    /// Where the next state's row starts in `Scanner::moves`, or `STOP`.
    next: u32,
    /// What ends before this character: an index into `Scanner::endings`, or `UNKNOWN`.
    ending: u32,
}

const STOP: u32 = u32::MAX;
const UNKNOWN: u32 = u32::MAX;

pub(super) struct Scanner {
    basis: Arc<Basis>,
    wanted: Interner<Box<[NfaState]>>,
    first_rows: Vec<Option<u32>>,
    states: Interner<Box<[NfaState]>>,
    moves: Vec<Move>,
    /// Terminals, each with whether a long restriction has still to be checked. The first is empty.
    endings: Interner<Box<[(SymbolId, bool)]>>,
    /// By ending: its terminal, if it has just one and that needs no check.
    lone_terminals: Vec<Option<SymbolId>>,
}

impl Scanner {
    pub fn new(basis: Arc<Basis>) -> Self {
        let endings = Interner::from_iter([Box::default()]);
        Self {
            basis,
            wanted: Interner::default(),
            first_rows: Vec::new(),
            states: Interner::default(),
            moves: Vec::new(),
            endings,
            lone_terminals: vec![None],
        }
    }

    pub fn want(&mut self, terminals: impl Iterator<Item = SymbolId>) -> Option<Wanted> {
        let mut entries: Vec<_> =
            terminals.filter_map(|symbol| self.basis.lexicon.entry(symbol)).collect();
        entries.sort_unstable();
        entries.dedup();
        if entries.is_empty() {
            return None;
        }
        let (index, _) = self.wanted.insert_full(entries.into());
        self.first_rows.resize(self.wanted.len(), None);
        Some(Wanted::new(index))
    }

    /// Replaces `found`, the shortest match first. Returns how far it read.
    #[inline(always)]
    pub fn scan(
        &mut self,
        wanted: Wanted,
        input: &Input,
        start: u32,
        found: &mut Vec<Match>,
    ) -> u32 {
        found.clear();
        let mut row = self.first_rows[wanted.index()].unwrap_or_else(|| self.first_row(wanted));
        let mut at = start as usize;
        loop {
            let (moves, columns) = (&self.moves[..], &self.basis.columns);
            let mut column = columns.at(input, at);
            let mut step = moves[row as usize + column.index()];
            while step.ending == 0 && step.next != STOP {
                row = step.next;
                // Most of a comment or a name stays in one state, and need not wait for each lookup.
                loop {
                    at += 1;
                    column = columns.at(input, at);
                    step = moves[row as usize + column.index()];
                    if step != (Move { next: row, ending: 0 }) {
                        break;
                    }
                }
            }
            if step.ending == UNKNOWN {
                step = self.add_move(row, column);
            }
            match self.lone_terminals[step.ending as usize] {
                Some(terminal) => found.push((terminal, at as u32)),
                None => self.note_endings(step.ending, input, at, found),
            }
            if step.next == STOP {
                return at as u32;
            }
            row = step.next;
            at += 1;
        }
    }

    fn note_endings(&self, ending: u32, input: &Input, at: usize, found: &mut Vec<Match>) {
        for &(symbol, to_check) in &self.endings[ending as usize] {
            if !to_check || self.basis.grammar.restriction_at(symbol, input, at).is_none() {
                found.push((symbol, at as u32));
            }
        }
    }

    #[cold]
    fn first_row(&mut self, wanted: Wanted) -> u32 {
        let row = self.row(self.wanted[wanted.index()].clone());
        *self.first_rows[wanted.index()].insert(row)
    }

    fn row(&mut self, nfa_states: Box<[NfaState]>) -> u32 {
        let width = self.basis.columns.count();
        let (index, _) = self.states.insert_full(nfa_states);
        self.moves.resize(self.states.len() * width, Move { next: STOP, ending: UNKNOWN });
        (index * width) as u32
    }

    #[cold]
    fn add_move(&mut self, row: u32, column: Column) -> Move {
        let Basis { grammar, columns, lexicon, lookaheads, .. } = &*self.basis;
        let state = &self.states[row as usize / columns.count()];
        let takes = |class: SymbolId| {
            column != columns.end() && lookaheads.first[class.index()][column.index()]
        };
        let Step { next, accepted } = lexicon.step(state, column, takes);
        let ending = accepted
            .into_iter()
            .map(|symbol| (symbol, needs_a_longer_look(grammar, columns, symbol, column)));
        let (ending, is_new) = self.endings.insert_full(ending.collect());
        if is_new {
            self.lone_terminals.push(match *self.endings[ending] {
                [(terminal, false)] => Some(terminal),
                _ => None,
            });
        }
        let ending = ending as u32;
        let is_full = self.moves.len() > MOST_MOVES;
        if is_full {
            self.states.clear();
            self.moves.clear();
            self.first_rows.fill(None);
        }
        let step =
            Move { next: if next.is_empty() { STOP } else { self.row(next.into()) }, ending };
        if !is_full {
            self.moves[row as usize + column.index()] = step;
        }
        step
    }
}
