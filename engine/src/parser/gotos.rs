//! Remembers the latest gotos. The table finds one by a binary search, in a row that can have
//! hundreds of entries, and a parse asks for the same few all the time.

use crate::grammar::ProductionId;
use crate::table::{StateId, Table};

const SLOTS_PER_STATE: usize = 4;

#[derive(Clone, Copy, Debug)]
struct Goto {
    from: StateId,
    production: ProductionId,
    to: StateId,
}

/// Each goto has one slot that it can be in. Their number is a power of two.
#[derive(Clone, Debug)]
pub(super) struct RecentGotos(Vec<Option<Goto>>);

impl RecentGotos {
    pub fn new(table: &Table) -> Self {
        Self(vec![None; (SLOTS_PER_STATE * table.states().len()).next_power_of_two()])
    }

    /// `from` has predicted `production`.
    pub fn get(&mut self, table: &Table, from: StateId, production: ProductionId) -> StateId {
        let index = (from.index() * 131 + production.index()) & (self.0.len() - 1);
        let slot = &mut self.0[index];
        if let Some(known) = *slot
            && known.from == from
            && known.production == production
        {
            return known.to;
        }
        let to = table.goto(from, production).expect("the state predicted the production");
        *slot = Some(Goto { from, production, to });
        to
    }
}
