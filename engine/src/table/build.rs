//! Builds the states, their actions and their gotos.

use std::ops::ControlFlow;
use std::sync::Arc;

use fixedbitset::FixedBitSet;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::columns::Columns;
use super::follow::Lookaheads;
use super::predictions::{GotoLabel, PredictionId, Predictions};
use super::{Cell, Reduction, StateId, Table};
use crate::diagnostic::Result;
use crate::grammar::{Grammar, Item, Production, ProductionId, Role, SymbolId};
use crate::id::Interner;
use crate::limits::Limit;

/// `None` if `may_go_on` stops it.
pub(super) fn build(
    grammar: Arc<Grammar>,
    mut may_go_on: impl FnMut() -> ControlFlow<()>,
) -> Result<Option<Table>> {
    let predictions = Predictions::new(&grammar);
    let columns = Columns::new(&grammar, predictions.reachable());
    let lookaheads = Lookaheads::new(&grammar, &columns, &predictions, None);
    let mut builder = Builder {
        grammar: &grammar,
        predictions: &predictions,
        columns: &columns,
        lookaheads: &lookaheads,
        reducible: reducible_columns(&grammar, &columns, &lookaheads),
        kernels: Interner::default(),
        cells: Interner::default(),
        actions: Vec::new(),
        gotos: Vec::new(),
        shift_cells: Vec::new(),
    };
    builder.cells.insert(Cell::default());
    builder.state(&[Item::new(grammar.top(), 0)]);
    let mut closures = FxHashMap::<Vec<PredictionId>, Predicted>::default();
    while let Some(kernel) = builder.kernels.get_index(builder.gotos.len()) {
        // The number of states can be exponential in the size of the grammar.
        if builder.kernels.len() > grammar.limits().most(Limit::States) {
            return Err(grammar.too_many_states(kernel[0]));
        }
        if may_go_on().is_break() {
            return Ok(None);
        }
        let kernel = kernel.clone();
        let mut wanted: Vec<_> = kernel.iter().filter_map(|&item| predictions.of(item)).collect();
        wanted.sort_unstable();
        wanted.dedup();
        let predicted = closures.entry(wanted).or_insert_with(|| builder.predicted(&kernel));
        builder.add_actions(&kernel, predicted);
        builder.add_gotos(&kernel, predicted);
    }
    let Builder { kernels, cells, actions, gotos, .. } = builder;
    let (kernels, cells) = (kernels.into_iter().collect(), cells.into_iter().collect());
    Ok(Some(Table { grammar, columns, predictions, lookaheads, kernels, cells, actions, gotos }))
}

/// Where a production may be reduced, and where only a longer look at the input can tell.
struct Reducible {
    columns: FixedBitSet,
    to_check: FixedBitSet,
}

fn reducible_columns(
    grammar: &Grammar,
    columns: &Columns,
    lookaheads: &Lookaheads,
) -> Vec<Reducible> {
    let reducible = |(id, production): (ProductionId, &Production)| {
        let mut reducible = Reducible {
            columns: lookaheads.follow[id.index()].clone(),
            to_check: columns.no_columns(),
        };
        for (_, classes) in grammar.lookaheads(production.result()) {
            match classes {
                [only] => reducible.columns.difference_with(&columns.covering(only)),
                _ => reducible.to_check.union_with(&columns.covering(&classes[0])),
            }
        }
        reducible
    };
    grammar.productions().map(reducible).collect()
}

struct Builder<'a> {
    grammar: &'a Grammar,
    predictions: &'a Predictions,
    columns: &'a Columns,
    lookaheads: &'a Lookaheads,
    reducible: Vec<Reducible>,
    kernels: Interner<Box<[Item]>>,
    cells: Interner<Cell>,
    actions: Vec<u32>,
    gotos: Vec<Box<[(GotoLabel, StateId)]>>,
    /// By state: the cell that only shifts to it.
    shift_cells: Vec<Option<u32>>,
}

/// The items that a kernel predicts. Many states share them, and with them most of their
/// transitions: all those in which no item of the kernel takes part.
struct Predicted {
    /// The empty productions.
    complete: Vec<ProductionId>,
    /// By column.
    shifts: Vec<Transition<StateId>>,
    gotos: IndexMap<SymbolId, Transition<Gotos>, FxBuildHasher>,
}

type Gotos = Vec<(GotoLabel, StateId)>;

/// Predicted items, sorted, and where they lead on their own once a state has needed that.
#[derive(Clone)]
struct Transition<T> {
    items: Vec<Item>,
    target: Option<T>,
}

impl<T> Default for Transition<T> {
    fn default() -> Self {
        Self { items: Vec::new(), target: None }
    }
}

impl Builder<'_> {
    fn state(&mut self, kernel: &[Item]) -> StateId {
        StateId::new(
            self.kernels
                .get_index_of(kernel)
                .unwrap_or_else(|| self.kernels.insert_full(kernel.into()).0),
        )
    }

    fn predicted(&self, kernel: &[Item]) -> Predicted {
        let mut items = self.predictions.closure(kernel).split_off(kernel.len());
        items.sort_unstable();
        let mut predicted = Predicted {
            complete: Vec::new(),
            shifts: vec![Transition::default(); self.columns.count()],
            gotos: IndexMap::default(),
        };
        for item in items {
            match self.grammar.next_symbol(item) {
                None => predicted.complete.push(item.production),
                Some(symbol) if self.grammar.role(symbol) == Role::Class => {
                    for column in self.lookaheads.first[symbol.index()].ones() {
                        predicted.shifts[column].items.push(item.advanced());
                    }
                }
                Some(symbol) => predicted.gotos.entry(symbol).or_default().items.push(item),
            }
        }
        predicted
    }

    fn add_actions(&mut self, kernel: &[Item], predicted: &mut Predicted) {
        let lookaheads = self.lookaheads;
        let mut complete = predicted.complete.clone();
        let mut takers = Vec::new();
        for &item in kernel {
            match self.grammar.next_symbol(item) {
                None => complete.push(item.production),
                Some(symbol) if self.grammar.role(symbol) == Role::Class => {
                    takers.push((item.advanced(), &lookaheads.first[symbol.index()]));
                }
                Some(_) => {}
            }
        }
        complete.sort_unstable();

        let mut cell = Cell::default();
        let mut latest = 0;
        let mut shifted = Vec::new();
        for (column, shift) in predicted.shifts.iter_mut().enumerate() {
            shifted.clear();
            for &(item, class) in &takers {
                if class[column] {
                    shifted.push(item);
                }
            }
            let at_end = column == self.columns.end().index();
            cell.accept =
                at_end && shifted.iter().any(|item| item.production == self.grammar.top());
            cell.shift = if at_end { None } else { self.shift_target(&mut shifted, shift) };
            cell.reductions.clear();
            for &production in &complete {
                let reducible = &self.reducible[production.index()];
                if reducible.columns[column] {
                    cell.reductions
                        .push(Reduction { production, to_check: reducible.to_check[column] });
                }
            }
            let index = self.cell_index(&cell, &mut latest);
            self.actions.push(index);
        }
    }

    /// `shifted` has the kernel's items behind the character.
    fn shift_target(
        &mut self,
        shifted: &mut Vec<Item>,
        predicted: &mut Transition<StateId>,
    ) -> Option<StateId> {
        if !shifted.is_empty() {
            shifted.extend(&predicted.items);
            shifted.sort_unstable();
            return Some(self.state(shifted));
        }
        if predicted.target.is_none() && !predicted.items.is_empty() {
            predicted.target = Some(self.state(&predicted.items));
        }
        predicted.target
    }

    /// Most cells are empty, only shift, or are the `latest` other one, and need not be hashed.
    fn cell_index(&mut self, cell: &Cell, latest: &mut u32) -> u32 {
        let intern = |cells: &mut Interner<Cell>| {
            cells.get_index_of(cell).unwrap_or_else(|| cells.insert_full(cell.clone()).0) as u32
        };
        if cell.reductions.is_empty() && !cell.accept {
            let Some(target) = cell.shift else { return 0 };
            self.shift_cells.resize(self.kernels.len(), None);
            return *self.shift_cells[target.index()]
                .get_or_insert_with(|| intern(&mut self.cells));
        }
        if self.cells[*latest as usize] != *cell {
            *latest = intern(&mut self.cells);
        }
        *latest
    }

    fn add_gotos(&mut self, kernel: &[Item], predicted: &mut Predicted) {
        let mut own = IndexMap::<SymbolId, Vec<Item>, FxBuildHasher>::default();
        for &item in kernel {
            if let Some(symbol) = self.grammar.next_symbol(item)
                && self.grammar.role(symbol) != Role::Class
            {
                own.entry(symbol).or_default().push(item);
            }
        }
        let mut row = Vec::new();
        let mut unknown = Vec::new();
        for (&symbol, goto) in &predicted.gotos {
            match (own.get_mut(&symbol), &goto.target) {
                (Some(waiting), _) => {
                    waiting.extend(&goto.items);
                    waiting.sort_unstable();
                }
                (None, Some(known)) => row.extend(known),
                (None, None) => unknown.push((symbol, goto.items.clone())),
            }
        }
        unknown.extend(own.iter_mut().map(|(&symbol, waiting)| (symbol, std::mem::take(waiting))));
        // New states are numbered in the order of the items that lead to them.
        unknown.sort_unstable_by_key(|(_, waiting)| waiting[0]);
        for (symbol, waiting) in unknown {
            let gotos = self.gotos_over(symbol, &waiting);
            row.extend(&gotos);
            if !own.contains_key(&symbol) {
                predicted.gotos[&symbol].target = Some(gotos);
            }
        }
        row.sort_unstable();
        self.gotos.push(row.into());
    }

    fn gotos_over(&mut self, symbol: SymbolId, waiting: &[Item]) -> Gotos {
        let bans = &self.grammar.bans;
        let mut gotos = Vec::new();
        let mut kernel = Vec::new();
        for &(label, production) in self.predictions.labels(symbol) {
            let takers = waiting.iter().filter(|&&item| bans.allows(bans.at(item), production));
            kernel.clear();
            kernel.extend(takers.map(|item| item.advanced()));
            if !kernel.is_empty() {
                gotos.push((label, self.state(&kernel)));
            }
        }
        gotos
    }
}
