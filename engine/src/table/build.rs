//! Builds the states, their actions and their gotos.

use fixedbitset::FixedBitSet;

use super::columns::Columns;
use super::follow::Lookaheads;
use super::predictions::{GotoLabel, Predictions};
use super::{Cell, Reduction, StateId, Table};
use crate::diagnostic::Result;
use crate::grammar::{Grammar, Item, Production, ProductionId, Role};
use crate::id::Interner;
use crate::limits::Limit;

pub(super) fn build(grammar: std::sync::Arc<Grammar>) -> Result<Table> {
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
        by_column: vec![Vec::new(); columns.count()],
        by_symbol: vec![Vec::new(); grammar.symbol_count()],
    };
    builder.cells.insert(Cell::default());
    builder.state(&[Item::new(grammar.top(), 0)]);
    while let Some(kernel) = builder.kernels.get_index(builder.gotos.len()) {
        // The number of states can be exponential in the size of the grammar.
        if builder.kernels.len() > grammar.limits().most(Limit::States) {
            return Err(grammar.too_many_states(kernel[0]));
        }
        let mut items = predictions.closure(kernel);
        items.sort_unstable();
        builder.add_actions(&items);
        builder.add_gotos(&items);
    }
    let Builder { kernels, cells, actions, gotos, .. } = builder;
    let (kernels, cells) = (kernels.into_iter().collect(), cells.into_iter().collect());
    Ok(Table { grammar, columns, predictions, lookaheads, kernels, cells, actions, gotos })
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
    /// Scratch space, empty between states.
    by_column: Vec<Vec<Item>>,
    by_symbol: Vec<Vec<Item>>,
}

impl Builder<'_> {
    fn state(&mut self, kernel: &[Item]) -> StateId {
        StateId::new(
            self.kernels
                .get_index_of(kernel)
                .unwrap_or_else(|| self.kernels.insert_full(kernel.into()).0),
        )
    }

    fn add_actions(&mut self, items: &[Item]) {
        let mut complete = Vec::new();
        for &item in items {
            match self.grammar.next_symbol(item) {
                None => complete.push(item.production),
                Some(symbol) if self.grammar.role(symbol) == Role::Class => {
                    for column in self.lookaheads.first[symbol.index()].ones() {
                        self.by_column[column].push(item.advanced());
                    }
                }
                Some(_) => {}
            }
        }
        let mut by_column = std::mem::take(&mut self.by_column);
        let mut cell = Cell::default();
        for (column, kernel) in by_column.iter_mut().enumerate() {
            let at_end = column == self.columns.end().index();
            cell.accept = at_end && kernel.iter().any(|item| item.production == self.grammar.top());
            cell.shift = (!at_end && !kernel.is_empty()).then(|| self.state(kernel));
            cell.reductions.clear();
            for &production in &complete {
                let reducible = &self.reducible[production.index()];
                if reducible.columns[column] {
                    cell.reductions
                        .push(Reduction { production, to_check: reducible.to_check[column] });
                }
            }
            let index = self
                .cells
                .get_index_of(&cell)
                .unwrap_or_else(|| self.cells.insert_full(cell.clone()).0);
            self.actions.push(index as u32);
            kernel.clear();
        }
        self.by_column = by_column;
    }

    fn add_gotos(&mut self, items: &[Item]) {
        let mut symbols = Vec::new();
        for &item in items {
            if let Some(symbol) =
                self.grammar.next_symbol(item).filter(|&s| self.grammar.role(s) != Role::Class)
            {
                let waiting = &mut self.by_symbol[symbol.index()];
                if waiting.is_empty() {
                    symbols.push(symbol);
                }
                waiting.push(item);
            }
        }
        let bans = &self.grammar.bans;
        let mut row = Vec::new();
        let mut kernel = Vec::new();
        for symbol in symbols {
            for &(label, production) in self.predictions.labels(symbol) {
                let waiting = self.by_symbol[symbol.index()].iter();
                kernel.clear();
                kernel.extend(
                    waiting
                        .filter(|&&item| bans.allows(bans.at(item), production))
                        .map(|item| item.advanced()),
                );
                if !kernel.is_empty() {
                    row.push((label, self.state(&kernel)));
                }
            }
            self.by_symbol[symbol.index()].clear();
        }
        row.sort_unstable();
        self.gotos.push(row.into());
    }
}
