//! One batch parse: generalized LR over terminals of any length, position by position.
//!
//! This file has the loop and the shifts, `reduce.rs` the reductions, `checkpoint.rs` the way back
//! to an earlier position, and `failure.rs` what was expected where a parse ends.

mod checkpoint;
mod failure;
mod reduce;

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use self::checkpoint::Checkpoints;
pub(super) use self::checkpoint::Resumption;
use self::reduce::{Held, Landing, NewLink, RefusedReduction};
use super::automaton::{Automaton, Lookahead, PlanId, Reduction, State};
use super::dead_ends::DeadEnds;
use super::graph::{Graph, Stack, StackId};
use super::lexicon::Lexicon;
use super::rejects::RejectedPhrase;
use super::scanner::{Match, Wanted};
use super::shifts::{Shift, Shifts};
use super::{Attempt, Basis, LastStack};
use crate::budget::WORK_BETWEEN_REPORTS;
use crate::diagnostic::Diagnostic;
use crate::forest::{Filtering, Forest, ForestMark, NodeId, NodeIndex};
use crate::grammar::SymbolId;
use crate::input::Input;
use crate::parser::{ReductionCheck, Watch};
use crate::syntax::Rejects;
use crate::table::Column;
/// From this size on, a forest that grows much faster than the input is worth a warning.
const WARNING_BYTES: usize = 50_000_000;

/// When the parser takes the measures that pay only on long inputs.
#[derive(Clone, Copy)]
pub(super) struct Thresholds {
    /// How many stacks may be made before dead ones are reclaimed. They should stay in the cache.
    nursery: usize,
    /// How many more may be made for each that has survived.
    room_per_survivor: usize,
    /// This many links to stacks of one state are bundled.
    bundle: usize,
    /// How many characters are parsed without bundles after a bundle had to be opened.
    unbundled_stretch: u32,
    /// After this many late links at one position, it looks whether they lead anywhere.
    cascade: usize,
}

impl Thresholds {
    pub const USUAL: Self = Self {
        nursery: 1 << 13,
        room_per_survivor: 2,
        bundle: 8,
        unbundled_stretch: 1 << 12,
        cascade: 3,
    };
    pub const LOWEST: Self =
        Self { nursery: 0, room_per_survivor: 0, bundle: 1, unbundled_stretch: 0, cascade: 0 };
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Interruption {
    /// By the watch, or by a limit.
    Stopped,
    /// A reduction needs the links that a bundle stands for.
    BundleNeeded,
}

pub(super) struct Run<'a> {
    basis: &'a Basis,
    automaton: &'a mut Automaton,
    input: &'a Input,
    check: ReductionCheck<RefusedReduction>,
    watch: Watch<'a>,
    /// Is told once if the forest grows much faster than the input.
    pub warn: Option<&'a mut dyn FnMut(Diagnostic)>,
    thresholds: Thresholds,
    work: u32,
    interruption: Option<Interruption>,
    graph: Graph,
    forest: Forest,
    nodes: NodeIndex,
    shifts: Shifts,
    /// The shifts that led to this position.
    arrivals: Vec<Shift>,
    position: u32,
    lookahead: Lookahead,
    /// The active stacks are the last ones of the graph, from this index on.
    first_active: usize,
    /// The sizes of the graph's links and of the forest on arrival.
    older_links: usize,
    older_forest: ForestMark,
    /// The stacks before this index have begun to act.
    next_actor: usize,
    /// By state. An entry counts only if that stack is active and in that state.
    stack_of_state: Vec<usize>,
    /// The links that span no characters.
    empty_links: Vec<NewLink>,
    /// The links that stacks got after they had acted.
    late_links: Vec<NewLink>,
    /// How many of those have been followed at this position.
    cascade: usize,
    dead_ends: DeadEnds,
    held: BinaryHeap<Held>,
    /// By symbol and start: the reduction that has rejected it.
    rejected: FxHashMap<(SymbolId, u32), Reduction>,
    /// The first reject that has ruled out a link into another state than its own.
    pub reject_across_states: Option<RejectedPhrase>,
    root: Option<NodeId>,
    layout: Option<Wanted>,
    /// The matches of layout that starts at `layout_start`, and how far that scan read.
    layout_matches: Vec<Match>,
    layout_start: Option<u32>,
    layout_read: u32,
    /// The furthest character that any scan has looked at.
    furthest_read: u32,
    /// What was scanned for `matches`, and from where.
    latest_scan: Option<(Wanted, u32)>,
    matches: Vec<Match>,
    children: Vec<Option<NodeId>>,
    collect_at: usize,
    checkpoints: Checkpoints,
    /// No links are bundled before this position.
    bundles_from: u32,
    /// If it has taken over from a run with these terminals, at `taken_over_at`.
    earlier_terminals: Option<&'a Lexicon>,
    taken_over_at: u32,
    /// Then it only looks for the place of the error, and its older nodes may be gone.
    is_known_to_fail: bool,
    mode: Mode,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    Parsing,
    /// The last position of a failure is done again, with every stack and every reduction.
    Reviewing,
    /// The same with a guess at what might have stood there. Nothing is checked against the input.
    Guessing,
}

impl<'a> Run<'a> {
    pub fn new(
        basis: &'a Basis,
        automaton: &'a mut Automaton,
        input: &'a Input,
        thresholds: Thresholds,
        watch: Watch<'a>,
    ) -> Self {
        Self {
            layout: automaton.scanner.want(basis.layout.into_iter()),
            lookahead: automaton.lookahead(basis.columns.end(), None),
            basis,
            automaton,
            input,
            check: ReductionCheck::new(&basis.grammar, input),
            watch,
            warn: None,
            thresholds,
            work: 0,
            interruption: None,
            graph: Graph::default(),
            forest: Forest::for_input(Arc::clone(&basis.grammar), input.char_count()),
            nodes: NodeIndex::new(basis.grammar.symbol_count()),
            shifts: Shifts::default(),
            arrivals: Vec::new(),
            position: 0,
            first_active: 0,
            older_links: 0,
            older_forest: ForestMark::default(),
            next_actor: 0,
            stack_of_state: Vec::new(),
            empty_links: Vec::new(),
            late_links: Vec::new(),
            cascade: 0,
            dead_ends: DeadEnds::default(),
            held: BinaryHeap::new(),
            rejected: FxHashMap::default(),
            reject_across_states: None,
            root: None,
            layout_matches: Vec::new(),
            layout_start: None,
            layout_read: 0,
            furthest_read: 0,
            latest_scan: None,
            matches: Vec::new(),
            children: vec![None; basis.most_children],
            collect_at: thresholds.nursery,
            checkpoints: Checkpoints::default(),
            bundles_from: 0,
            earlier_terminals: None,
            taken_over_at: 0,
            is_known_to_fail: false,
            mode: Mode::Parsing,
        }
    }

    pub fn finish(&mut self) -> Result<Attempt, Diagnostic> {
        self.run_to_the_end();
        self.check_limits()?;
        if self.interruption.is_some() {
            return Ok(Attempt::Stopped);
        }
        let Some(root) = self.root else { return Ok(Attempt::Failed(self.position as usize)) };
        let (root, Filtering { stages, violation }) =
            self.forest.filter(root, self.check.extents(), false);
        if let Some(violation) = violation {
            return Ok(Attempt::Violated(violation.into()));
        }
        let abandoned = stages.iter().filter(|stage| stage.gave_up);
        self.forest.abandoned.extend(abandoned.map(|stage| stage.name));
        self.forest.settle_ambiguities();
        let empty = Forest::new(Arc::clone(&self.basis.grammar));
        Ok(Attempt::Accepted(std::mem::replace(&mut self.forest, empty), root))
    }

    /// This parser's rejects are exact. Mostly that makes no difference to a grammar that wants them
    /// per state.
    pub fn has_obeyed_rejects(&self) -> bool {
        self.basis.grammar.rejects() == Rejects::Exact || self.reject_across_states.is_none()
    }

    /// For after a failure.
    pub fn into_last_stack(self) -> LastStack {
        LastStack { nodes: self.graph.newest_nodes(), forest: self.forest }
    }

    /// From the latest checkpoint, until no stack can shift or it is stopped.
    fn run_to_the_end(&mut self) {
        loop {
            self.restore_checkpoint();
            loop {
                self.work_at_position(self.column(self.position));
                if self.interruption.is_some() || self.shifts.is_empty() {
                    break;
                }
                self.leave_position();
            }
            if self.interruption != Some(Interruption::BundleNeeded) {
                return;
            }
            self.suspend_bundling();
        }
    }

    #[inline(always)]
    fn leave_position(&mut self) {
        let is_crowded = self.graph.links.len() - self.older_links >= self.thresholds.bundle;
        if is_crowded && self.position >= self.bundles_from {
            self.graph.bundle(self.first_active, self.thresholds.bundle);
        }
        if self.graph.stacks.len() > self.collect_at {
            self.collect();
        }
        self.go_to_next_position();
    }

    #[inline(always)]
    fn go_to_next_position(&mut self) {
        self.shifts.take_earliest(&mut self.arrivals);
        self.position = self.arrivals[0].end.0;
    }

    fn check_limits(&self) -> Result<(), Diagnostic> {
        let grammar = &self.basis.grammar;
        let stacks = size_of_val(&self.graph.stacks[..]) + size_of_val(&self.graph.links[..]);
        if self.forest.bytes() + stacks + self.shifts.len() * size_of::<Shift>()
            > grammar.limits().forest_bytes()
        {
            return Err(self.forest.too_large(self.input, self.position as usize));
        }
        self.automaton.check_limit()
    }

    /// Makes the stacks of `arrivals`, and does all that follows before a character of `column`.
    fn work_at_position(&mut self, column: Column) {
        self.arrive(column);
        if self.position == 0 {
            self.graph.add_bottom(self.automaton.plan(State::INITIAL, self.lookahead));
        }
        for index in (0..self.arrivals.len()).rev() {
            if let Some(landing) = self.shift(self.arrivals[index]) {
                self.land(landing);
            }
        }
        while self.interruption.is_none() {
            if let Some(&Stack { plan, .. }) = self.graph.stacks.get(self.next_actor) {
                self.next_actor += 1;
                self.act(StackId::new(self.next_actor - 1), plan);
            } else if let Some(link) = self.late_links.pop() {
                self.follow_late_link(link);
            } else if self.check.has_refusals() && self.reconsider_refusals() {
                continue;
            } else if self.held.is_empty() {
                return;
            } else {
                self.release_first_held();
            }
        }
    }

    #[inline(always)]
    fn arrive(&mut self, column: Column) {
        self.first_active = self.graph.stacks.len();
        self.older_links = self.graph.links.len();
        self.older_forest = self.forest.mark();
        self.next_actor = self.first_active;
        self.cascade = 0;
        self.empty_links.clear();
        if !self.rejected.is_empty() {
            self.rejected.clear();
        }
        self.graph.leave_position();
        self.check.leave_position();
        self.nodes.move_to(self.position);
        // Looking ahead from inside a stretch that has been read would read it over and over.
        let looks_ahead = self.basis.may_begin_layout(column) && self.position >= self.layout_read;
        let behind_layout =
            if looks_ahead { self.only_end_of_layout().map(|end| self.column(end)) } else { None };
        self.lookahead = self.automaton.lookahead(column, behind_layout);
    }

    fn column(&self, position: u32) -> Column {
        self.basis.columns.at(self.input, position as usize)
    }

    /// Replaces `matches`.
    #[inline(always)]
    fn scan(&mut self, wanted: Wanted, start: u32) {
        // Stacks at one position often want the same.
        if self.latest_scan.replace((wanted, start)) == Some((wanted, start)) {
            return;
        }
        let read = self.automaton.scanner.scan(wanted, self.input, start, &mut self.matches);
        self.furthest_read = self.furthest_read.max(read);
    }

    #[inline(always)]
    fn scan_layout(&mut self) {
        if let Some(layout) = self.layout
            && self.layout_start != Some(self.position)
        {
            let scanner = &mut self.automaton.scanner;
            self.layout_read =
                scanner.scan(layout, self.input, self.position, &mut self.layout_matches);
            self.layout_start = Some(self.position);
            self.furthest_read = self.furthest_read.max(self.layout_read);
        }
    }

    /// Where any number of `LAYOUT?` from here must end, if they can end at one place only.
    fn only_end_of_layout(&mut self) -> Option<u32> {
        self.scan_layout();
        let [(_, end)] = self.layout_matches[..] else { return None };
        if end != self.position && self.basis.may_begin_layout(self.column(end)) {
            self.scan(self.layout?, end);
            return self.matches.iter().all(|&(_, further)| further == end).then_some(end);
        }
        Some(end)
    }

    #[inline(always)]
    fn count_work(&mut self) {
        self.work += 1;
        if self.work == WORK_BETWEEN_REPORTS {
            self.report();
        }
    }

    #[cold]
    fn report(&mut self) {
        self.work = 0;
        if self.check_limits().is_err() || (self.watch)(self.position as usize).is_break() {
            self.interruption = Some(Interruption::Stopped);
        }
        if self.forest.bytes() > WARNING_BYTES
            && let Some(warn) = &mut self.warn
            && let Some(warning) = self.forest.growth_warning(self.input)
        {
            warn(warning);
            self.warn = None;
        }
    }

    #[inline(always)]
    fn act(&mut self, stack: StackId, plan: PlanId) {
        self.count_work();
        let plan = self.automaton.plans[plan.index()];
        for index in plan.reductions.0..plan.reductions.1 {
            self.reduce_from(stack, self.automaton.reductions[index as usize]);
        }
        if let Some(target) = plan.after_layout {
            self.scan_layout();
            for index in 0..self.layout_matches.len() {
                self.note_shift(stack, target, self.layout_matches[index], index > 0);
            }
        }
        if let Some(terminals) = plan.terminals {
            self.scan(terminals, self.position);
            let state = self.graph.stacks[stack.index()].state;
            for index in 0..self.matches.len() {
                let target = self.automaton.after_terminal(state, self.matches[index].0);
                self.note_shift(stack, target, self.matches[index], index > 0);
            }
        }
        if let Some(target) = plan.after_character {
            let end = Reverse(self.position + 1);
            self.shifts.push(Shift { end, below: stack, terminal: None, target });
        }
        if plan.accepts {
            self.root = self.graph.stacks[stack.index()].link.node;
        }
    }

    /// A token without a restriction ends at every character. To keep the queue short, each end after the
    /// first is queued only if the target state can act there.
    #[inline(always)]
    fn note_shift(
        &mut self,
        below: StackId,
        target: State,
        (terminal, end): Match,
        is_one_of_many: bool,
    ) {
        let shift = Shift { end: Reverse(end), below, target, terminal: Some(terminal) };
        if end == self.position {
            if let Some(landing) = self.shift(shift) {
                self.push(landing);
            }
        } else if !is_one_of_many || self.can_act_at(target, end) {
            self.shifts.push(shift);
        }
    }

    fn can_act_at(&mut self, state: State, position: u32) -> bool {
        self.count_work();
        let lookahead = self.automaton.lookahead(self.column(position), None);
        self.automaton.plan(state, lookahead) != PlanId::DEAD
    }

    /// Makes the node of a terminal that ends here, unless its stack would die at once.
    #[inline(always)]
    fn shift(&mut self, Shift { below, target, terminal, .. }: Shift) -> Option<Landing> {
        let plan = self.automaton.plan(target, self.lookahead);
        if plan == PlanId::DEAD {
            return None;
        }
        let mut node = None;
        if let Some(terminal) = terminal {
            let start = self.graph.stacks[below.index()].position;
            node = Some(self.nodes.leaf(&mut self.forest, terminal, start));
        }
        Some(Landing { below, state: target, plan, node, is_alternative: false })
    }
}
