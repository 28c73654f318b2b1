//! The LR automaton over terminals. States, gotos and actions are built when a parse first needs them.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Basis;
use super::closure::Closure;
use super::lexicon::needs_a_longer_look;
use super::scanner::{Scanner, Wanted};
use crate::diagnostic::Diagnostic;
use crate::grammar::{Item, ProductionId, Role, Shape, SymbolId};
use crate::id::{Interner, id_type};
use crate::limits::Limit;
use crate::parser::needs_check;
use crate::table::Column;

id_type! {
    /// Names an item set over terminals.
    pub(super) State
}

id_type! {
    /// Names what lies ahead: a column and, if layout starts there, the column behind that layout.
    pub(super) Lookahead
}

id_type! {
    /// Names the actions of a state under a lookahead.
    pub(super) PlanId
}

impl State {
    pub const INITIAL: Self = Self::new(0);
}

impl PlanId {
    pub const DEAD: Self = Self::new(0);
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Plan {
    /// Where its reductions start and end in `Automaton::reductions`.
    pub reductions: (u32, u32),
    pub terminals: Option<Wanted>,
    pub after_layout: Option<State>,
    /// For the character classes outside of terminals.
    pub after_character: Option<State>,
    pub accepts: bool,
}

impl Plan {
    /// Whether it can do anything but reduce.
    pub fn goes_on(&self) -> bool {
        self.terminals.is_some()
            || self.after_layout.is_some()
            || self.after_character.is_some()
            || self.accepts
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Reduction {
    pub production: ProductionId,
    pub shape: Shape,
    pub rank: Option<u32>,
    /// A restriction of several characters begins with the next one.
    pub to_check: bool,
    pub needs_check: bool,
    /// It is checked, or its symbol has reject productions.
    pub depends_on_span: bool,
    label: u32,
}

type Reductions = SmallVec<[Reduction; 2]>;

pub(super) struct Automaton {
    basis: Arc<Basis>,
    pub scanner: Scanner,
    kernels: Interner<Box<[Item]>>,
    closures: Vec<Closure>,
    /// By state: how many links a reduction can have crossed when it gets there.
    pub depths: Vec<usize>,
    /// Rows of the goto labels, then the terminals. States without a goto so far share the first.
    gotos: Vec<Option<State>>,
    /// By state: where its row starts.
    rows: Vec<usize>,
    row_length: usize,
    /// By symbol: a terminal's place in such a row.
    places: Vec<u32>,
    /// The first ones are the columns on their own.
    lookaheads: Vec<(Column, Option<Column>)>,
    /// By the column of layout and the one behind it.
    lookahead_ids: Vec<Vec<Option<Lookahead>>>,
    /// By lookahead and state.
    plan_ids: Vec<Vec<Option<PlanId>>>,
    pub plans: Vec<Plan>,
    pub reductions: Vec<Reduction>,
    /// By plan: its only action, if that is a reduction that is not empty and needs no longer look.
    pub only_reductions: Vec<Option<Reduction>>,
    /// Equal plans and lists of reductions are kept once, so that they stay in the cache.
    known_plans: FxHashMap<Plan, PlanId>,
    known_reductions: FxHashMap<Reductions, (u32, u32)>,
}

impl Automaton {
    pub fn new(basis: Arc<Basis>) -> Self {
        let mut row_length = basis.predictions.label_count();
        let place = |symbol| {
            row_length += usize::from(basis.lexicon.entry(symbol).is_some());
            row_length as u32 - 1
        };
        let places = basis.grammar.symbols().map(place).collect();
        let mut automaton = Self {
            scanner: Scanner::new(Arc::clone(&basis)),
            kernels: Interner::default(),
            closures: Vec::new(),
            depths: Vec::new(),
            gotos: vec![None; row_length],
            rows: Vec::new(),
            row_length,
            places,
            lookaheads: basis.columns.all().map(|column| (column, None)).collect(),
            lookahead_ids: vec![Vec::new(); basis.columns.count()],
            plan_ids: vec![Vec::new(); basis.columns.count()],
            plans: vec![Plan::default()],
            reductions: Vec::new(),
            only_reductions: vec![None],
            known_plans: FxHashMap::from_iter([(Plan::default(), PlanId::DEAD)]),
            known_reductions: FxHashMap::default(),
            basis,
        };
        automaton.state(Box::new([Item::new(automaton.basis.grammar.top(), 0)]));
        automaton
    }

    pub fn kernel(&self, state: State) -> &[Item] {
        &self.kernels[state.index()]
    }

    pub fn state(&mut self, kernel: Box<[Item]>) -> State {
        let (index, is_new) = self.kernels.insert_full(kernel);
        if is_new {
            let kernel = &self.kernels[index];
            self.closures.push(Closure::new(&self.basis, kernel));
            self.depths.push(kernel.iter().map(|item| item.dot()).max().unwrap_or(0));
            self.rows.push(0);
        }
        State::new(index)
    }

    pub fn check_limit(&self) -> Result<(), Diagnostic> {
        let grammar = &self.basis.grammar;
        let beyond = self.kernels.get_index(grammar.limits().most(Limit::States));
        beyond.map_or(Ok(()), |kernel| Err(grammar.too_many_states(kernel[0])))
    }

    pub fn lookahead(&mut self, column: Column, behind_layout: Option<Column>) -> Lookahead {
        let Some(behind) = behind_layout else { return Lookahead::new(column.index()) };
        match self.lookahead_ids[column.index()].get(behind.index()) {
            Some(&Some(known)) => known,
            _ => self.add_lookahead(column, behind),
        }
    }

    #[cold]
    fn add_lookahead(&mut self, column: Column, behind: Column) -> Lookahead {
        let id = Lookahead::new(self.lookaheads.len());
        self.lookaheads.push((column, Some(behind)));
        self.plan_ids.push(Vec::new());
        let row = &mut self.lookahead_ids[column.index()];
        row.resize(self.basis.columns.count(), None);
        *row[behind.index()].insert(id)
    }

    #[inline(always)]
    pub fn after_terminal(&mut self, state: State, terminal: SymbolId) -> State {
        let place = self.places[terminal.index()] as usize;
        self.gotos[self.rows[state.index()] + place]
            .unwrap_or_else(|| self.add_goto(place, state, terminal, None))
    }

    #[inline(always)]
    pub fn after_reduction(&mut self, state: State, reduction: &Reduction) -> State {
        let place = reduction.label as usize;
        self.gotos[self.rows[state.index()] + place].unwrap_or_else(|| {
            self.add_goto(place, state, reduction.shape.result, Some(reduction.production))
        })
    }

    #[cold]
    fn add_goto(
        &mut self,
        place: usize,
        state: State,
        symbol: SymbolId,
        production: Option<ProductionId>,
    ) -> State {
        let bans = &self.basis.grammar.bans;
        let takes = |&item: &Item| {
            production.is_none_or(|production| bans.allows(bans.at(item), production))
        };
        let waiting = self.closures[state.index()].waiting_for(symbol);
        let target = self.state(waiting.filter(takes).map(Item::advanced).collect());
        if self.rows[state.index()] == 0 {
            self.rows[state.index()] = self.gotos.len();
            self.gotos.resize(self.gotos.len() + self.row_length, None);
        }
        *self.gotos[self.rows[state.index()] + place].insert(target)
    }

    #[inline(always)]
    pub fn plan(&mut self, state: State, lookahead: Lookahead) -> PlanId {
        match self.plan_ids[lookahead.index()].get(state.index()) {
            Some(&Some(plan)) => plan,
            _ => self.add_plan(state, lookahead),
        }
    }

    #[cold]
    fn add_plan(&mut self, state: State, lookahead: Lookahead) -> PlanId {
        let basis = Arc::clone(&self.basis);
        let Basis { grammar, columns, lookaheads, .. } = &*basis;
        let (column, behind_layout) = self.lookaheads[lookahead.index()];
        let closure = &self.closures[state.index()];
        let reductions = closure
            .complete
            .iter()
            .filter_map(|&production| basis.reduction(production, column, behind_layout))
            .collect();
        let mut terminals = SmallVec::<[_; 8]>::new();
        let mut behind_character = Vec::new();
        let mut takes_layout = false;
        for &next in &closure.readable {
            let may_begin = lookaheads.first[next.index()][column.index()];
            if Some(next) == basis.layout {
                takes_layout = true;
            } else if !may_begin && !grammar.is_nullable(next) {
                continue;
            } else if grammar.role(next) != Role::Class {
                terminals.push(next);
            } else if column != columns.end() {
                behind_character.extend(closure.waiting_for(next).map(Item::advanced));
            }
        }
        let mut plan = Plan {
            reductions: self.store_reductions(reductions),
            terminals: self.scanner.want(terminals.into_iter()),
            accepts: column == columns.end()
                && self.kernel(state).contains(&Item::new(grammar.top(), 1)),
            ..Plan::default()
        };
        if !behind_character.is_empty() {
            behind_character.sort();
            plan.after_character = Some(self.state(behind_character.into()));
        }
        if let Some(layout) = basis.layout
            && takes_layout
        {
            let target = self.after_terminal(state, layout);
            let ahead = [Some(column), behind_layout].into_iter().flatten();
            let is_open = behind_layout.is_none() && basis.may_begin_layout(column);
            let mut items = self.kernels[target.index()].iter();
            let goes_on =
                items.any(|&item| ahead.clone().any(|column| basis.can_continue(item, column)));
            plan.after_layout = (is_open || goes_on).then_some(target);
        }
        let id = self.store_plan(plan);
        let row = &mut self.plan_ids[lookahead.index()];
        row.resize(self.kernels.len(), None);
        *row[state.index()].insert(id)
    }

    fn store_reductions(&mut self, list: Reductions) -> (u32, u32) {
        if list.is_empty() {
            return (0, 0);
        }
        *self.known_reductions.entry(list).or_insert_with_key(|list| {
            let first = self.reductions.len() as u32;
            self.reductions.extend_from_slice(list);
            (first, self.reductions.len() as u32)
        })
    }

    fn store_plan(&mut self, plan: Plan) -> PlanId {
        *self.known_plans.entry(plan).or_insert_with(|| {
            let (first, end) = plan.reductions;
            self.only_reductions.push(match self.reductions[first as usize..end as usize] {
                [only] if !plan.goes_on() && only.shape.length > 0 && !only.to_check => Some(only),
                _ => None,
            });
            self.plans.push(plan);
            PlanId::new(self.plans.len() - 1)
        })
    }
}

impl Basis {
    pub(super) fn may_begin_layout(&self, column: Column) -> bool {
        self.begins_layout[column.index()]
    }

    /// Whether the first character after `item` that is not layout can be of `column`.
    fn can_continue(&self, item: Item, column: Column) -> bool {
        let rest = &self.grammar.production(item.production).symbols()[item.dot()..];
        let begins = |symbol: SymbolId| {
            Some(symbol) != self.layout && self.lookaheads.first[symbol.index()][column.index()]
        };
        self.grammar.openers(rest).any(begins)
            || rest.iter().all(|&symbol| self.grammar.is_nullable(symbol))
                && self.lookaheads.follow[item.production.index()][column.index()]
    }

    fn reduction(
        &self,
        production: ProductionId,
        column: Column,
        behind_layout: Option<Column>,
    ) -> Option<Reduction> {
        let follow = &self.lookaheads.follow[production.index()];
        let shape = self.grammar.shape(production);
        let may_follow = follow[column.index()]
            || behind_layout.map_or(self.may_begin_layout(column), |behind| follow[behind.index()]);
        let is_restricted = self.columns.restriction(&self.grammar, shape.result, column).is_some();
        if !may_follow || is_restricted {
            return None;
        }
        let needs_check = needs_check(&self.grammar, production);
        let rank = self.grammar.rank(shape.result);
        Some(Reduction {
            production,
            shape,
            rank,
            to_check: needs_a_longer_look(&self.grammar, &self.columns, shape.result, column),
            needs_check,
            depends_on_span: needs_check || rank.is_some(),
            label: self.predictions.label(production).index() as u32,
        })
    }
}
