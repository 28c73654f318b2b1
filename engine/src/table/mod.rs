//! The SLR(1) table over character classes (Visser 1997, section 5).
//!
//! Gotos are labelled with productions and follow sets are per production, so that the parser
//! never builds a priority conflict. The table can also tell what it left out.

mod build;
mod columns;
mod follow;
mod predictions;
mod withheld;

use std::ops::ControlFlow;
use std::sync::Arc;

pub(crate) use columns::{Column, Columns};
pub(crate) use follow::Lookaheads;
pub(crate) use predictions::{GotoLabel, Predictions};
pub use withheld::{Withheld, WithheldAction};

use crate::char_class::CharClass;
use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, Item, ProductionId, SymbolId};
use crate::id::{Interner, id_type};

id_type! {
    /// Names a state of a [`Table`].
    pub StateId
}

impl StateId {
    pub(crate) const INITIAL: Self = Self::new(0);
}

/// What a state can do on a character.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Action {
    /// Take the character and go to this state.
    Shift(StateId),
    /// Complete this production.
    Reduce(ProductionId),
    /// The input is a sentence.
    Accept,
}

impl Action {
    /// The name of its kind, such as `shift`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Shift(_) => "shift",
            Self::Reduce(_) => "reduce",
            Self::Accept => "accept",
        }
    }
}

/// The actions of one state on one column.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Cell {
    pub shift: Option<StateId>,
    pub reductions: Vec<Reduction>,
    pub accept: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Reduction {
    pub production: ProductionId,
    /// A restriction of several characters begins with this column.
    pub to_check: bool,
}

impl Cell {
    fn actions(&self) -> impl Iterator<Item = Action> {
        let reductions =
            self.reductions.iter().map(|reduction| Action::Reduce(reduction.production));
        self.shift
            .map(Action::Shift)
            .into_iter()
            .chain(reductions)
            .chain(self.accept.then_some(Action::Accept))
    }
}

/// The size of a table.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statistics {
    /// The productions of the normal form that the start symbol reaches.
    pub productions: usize,
    /// The item sets.
    pub states: usize,
    /// The actions, counting one for all the characters on which a state has it.
    pub actions: usize,
    /// The different sets of two or more actions that a state has on some character.
    pub conflicts: usize,
    /// The gotos, counting one for productions that no priority tells apart.
    pub gotos: usize,
}

/// The parse table of a grammar.
#[derive(Debug)]
pub struct Table {
    grammar: Arc<Grammar>,
    pub(crate) columns: Columns,
    predictions: Predictions,
    pub(crate) lookaheads: Lookaheads,
    kernels: Vec<Box<[Item]>>,
    cells: Vec<Cell>,
    /// Indexes into `cells`, a row for each state.
    actions: Vec<u32>,
    gotos: Vec<Box<[(GotoLabel, StateId)]>>,
}

impl Table {
    /// Builds the table. It fails only if there are too many states.
    pub fn new(grammar: impl Into<Arc<Grammar>>) -> Result<Arc<Self>, Diagnostic> {
        let table = Self::watched(grammar, || ControlFlow::Continue(()))?;
        Ok(table.expect("nothing stops it"))
    }

    /// The same for a search. `None` if `may_go_on` stops it.
    pub(crate) fn watched(
        grammar: impl Into<Arc<Grammar>>,
        may_go_on: impl FnMut() -> ControlFlow<()>,
    ) -> Result<Option<Arc<Self>>, Diagnostic> {
        Ok(build::build(grammar.into(), may_go_on)?.map(Arc::new))
    }

    /// The grammar that it was built from.
    pub fn grammar(&self) -> &Arc<Grammar> {
        &self.grammar
    }

    /// All states, the initial one first.
    pub fn states(&self) -> impl ExactSizeIterator<Item = StateId> + use<> {
        (0..self.kernels.len()).map(StateId::new)
    }

    /// The items that lead into a state.
    pub fn kernel(&self, state: StateId) -> &[Item] {
        &self.kernels[state.index()]
    }

    /// The kernel, followed by the items that it predicts.
    pub fn items(&self, state: StateId) -> Vec<Item> {
        self.predictions.closure(self.kernel(state))
    }

    /// What a state does before `rest`, which is empty at the end of the input.
    pub fn actions(&self, state: StateId, rest: &[char]) -> Vec<Action> {
        let allowed = |action: &Action| match *action {
            Action::Reduce(id) => self
                .grammar
                .restriction_before(self.grammar.production(id).result(), rest)
                .is_none(),
            _ => true,
        };
        self.cell(state, self.columns.of(rest.first().copied())).actions().filter(allowed).collect()
    }

    /// Each action of a state with the characters on which it is taken.
    pub fn action_row(&self, state: StateId) -> Vec<(CharClass, Action)> {
        let has = |column, action| self.cell(state, column).actions().any(|other| other == action);
        let actions = self.distinct_actions(state).into_iter();
        actions.map(|action| (self.columns.class(|column| has(column, action)), action)).collect()
    }

    /// The state that follows when `production` is completed on top of `state`.
    pub fn goto(&self, state: StateId, production: ProductionId) -> Option<StateId> {
        let row = &self.gotos[state.index()];
        row.binary_search_by_key(&self.predictions.label(production), |&(label, _)| label)
            .ok()
            .map(|at| row[at].1)
    }

    /// Counts the parts of the table.
    pub fn statistics(&self) -> Statistics {
        let mut statistics = Statistics {
            productions: self.predictions.reachable().len(),
            states: self.kernels.len(),
            ..Statistics::default()
        };
        for state in self.states() {
            let cells: Interner<_> =
                self.columns.all().map(|column| self.cell(state, column)).collect();
            statistics.actions += self.distinct_actions(state).len();
            statistics.conflicts += cells.iter().filter(|cell| cell.actions().count() > 1).count();
            statistics.gotos += self.gotos[state.index()].len();
        }
        statistics
    }

    fn distinct_actions(&self, state: StateId) -> Interner<Action> {
        self.columns.all().flat_map(|column| self.cell(state, column).actions()).collect()
    }

    pub(crate) fn cell(&self, state: StateId, column: Column) -> &Cell {
        &self.cells[self.actions[state.index() * self.columns.count() + column.index()] as usize]
    }

    /// Whether a phrase of these symbols can begin with a character of `column`.
    pub(crate) fn can_begin(&self, symbols: &[SymbolId], column: Column) -> bool {
        self.grammar
            .openers(symbols)
            .any(|symbol| self.lookaheads.first[symbol.index()][column.index()])
    }
}
