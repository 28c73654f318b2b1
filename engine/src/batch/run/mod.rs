//! One batch parse: generalized LR over terminals of any length, position by position.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::automaton::{Automaton, Lookahead, PlanId, Reduction, State};
use super::graph::{Graph, Link, Stack, StackId};
use super::rejects::RejectedPhrase;
use super::scanner::{Match, Wanted};
use super::{Attempt, Basis, LastStack};
use crate::diagnostic::Diagnostic;
use crate::forest::{Application, Filtering, Forest, NodeId, NodeIndex};
use crate::grammar::{ProductionId, SymbolId};
use crate::input::Input;
use crate::parser::{ReductionCheck, Watch};

/// How many stacks may be made before dead ones are reclaimed. They should stay in the cache.
const NURSERY: usize = 1 << 13;
pub(crate) const WORK_BETWEEN_REPORTS: u32 = 1 << 15;

/// A terminal that has been scanned, and waits for the parse to get to its end.
///
/// States are numbered as earlier inputs needed them. They come last here and in `Held`, so that
/// the order of a forest's readings depends on its own input alone.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Shift {
    end: Reverse<u32>,
    below: StackId,
    terminal: SymbolId,
    target: State,
}

/// A link over a symbol with reject productions. The greatest is released first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Held {
    start: u32,
    rank: Reverse<u32>,
    below: StackId,
    node: NodeId,
    production: ProductionId,
    target: State,
    plan: PlanId,
}

/// A link of an active stack.
#[derive(Clone, Copy)]
struct NewLink {
    above: StackId,
    below: StackId,
    node: Option<NodeId>,
}

/// What is needed to take up a reduction that the check has refused.
struct RefusedReduction {
    below: StackId,
    reduction: Reduction,
}

pub(super) struct Run<'a> {
    basis: &'a Basis,
    automaton: &'a mut Automaton,
    input: &'a Input,
    chars: &'a [char],
    check: ReductionCheck<RefusedReduction>,
    watch: Watch<'a>,
    work: u32,
    is_stopped: bool,
    graph: Graph,
    forest: Forest,
    nodes: NodeIndex,
    shifts: BinaryHeap<Shift>,
    position: u32,
    lookahead: Lookahead,
    /// The active stacks are the last ones of the graph, from this index on.
    first_active: usize,
    plans: Vec<PlanId>,
    /// How many of them have begun to act.
    acted: usize,
    /// By state. An entry counts only if that stack is active and in that state.
    stack_of_state: Vec<usize>,
    /// The links that span no characters.
    empty_links: Vec<NewLink>,
    /// The links that stacks got after they had acted.
    late_links: Vec<NewLink>,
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
    matches: Vec<Match>,
    children: Vec<Option<NodeId>>,
}

impl<'a> Run<'a> {
    pub fn new(
        basis: &'a Basis,
        automaton: &'a mut Automaton,
        input: &'a Input,
        watch: Watch<'a>,
    ) -> Self {
        let longest =
            basis.grammar.productions().map(|(_, production)| production.symbols().len()).max();
        Self {
            layout: automaton.scanner.want(basis.layout.into_iter()),
            lookahead: automaton.lookahead(basis.columns.end(), None),
            basis,
            automaton,
            input,
            chars: input.chars(),
            check: ReductionCheck::new(&basis.grammar, input),
            watch,
            work: 0,
            is_stopped: false,
            graph: Graph::default(),
            forest: Forest::new(Arc::clone(&basis.grammar)),
            nodes: NodeIndex::new(basis.grammar.symbol_count()),
            shifts: BinaryHeap::new(),
            position: 0,
            first_active: 0,
            plans: Vec::new(),
            acted: 0,
            stack_of_state: Vec::new(),
            empty_links: Vec::new(),
            late_links: Vec::new(),
            held: BinaryHeap::new(),
            rejected: FxHashMap::default(),
            reject_across_states: None,
            root: None,
            layout_matches: Vec::new(),
            layout_start: None,
            layout_read: 0,
            matches: Vec::new(),
            children: vec![None; longest.unwrap_or(0)],
        }
    }

    pub fn finish(&mut self) -> Result<Attempt, Diagnostic> {
        self.arrive(0);
        let plan = self.automaton.plan(State::INITIAL, self.lookahead);
        self.graph.stacks.push(Stack {
            state: State::INITIAL,
            position: 0,
            link: Link { below: StackId::new(0), node: None, next: None },
        });
        self.plans.push(plan);
        let mut collect_at = NURSERY;
        loop {
            self.work_at_position();
            if self.is_stopped {
                return self.check_limits().map(|()| Attempt::Stopped);
            }
            let Some(&Shift { end: Reverse(end), .. }) = self.shifts.peek() else { break };
            if self.graph.stacks.len() > collect_at {
                let mut shifts = std::mem::take(&mut self.shifts).into_vec();
                self.graph.collect(shifts.iter_mut().map(|shift| &mut shift.below));
                collect_at =
                    NURSERY + 2 * (self.graph.stacks.len() + self.graph.links.len() + shifts.len());
                self.shifts = shifts.into();
            }
            self.arrive(end);
            while let Some(shift) = self.shifts.peek().copied().filter(|shift| shift.end.0 == end) {
                self.shifts.pop();
                self.shift(shift.below, shift.target, shift.terminal);
            }
        }
        self.check_limits()?;
        let Some(root) = self.root else { return Ok(Attempt::Failed(self.position as usize)) };
        let (root, Filtering { stages, violation }) =
            self.forest.filter(root, self.check.extents(), false);
        if let Some(violation) = violation {
            return Ok(Attempt::Violated(violation.into()));
        }
        let abandoned = stages.iter().filter(|stage| stage.gave_up);
        self.forest.abandoned.extend(abandoned.map(|stage| stage.name));
        let empty = Forest::new(Arc::clone(&self.basis.grammar));
        Ok(Attempt::Accepted(std::mem::replace(&mut self.forest, empty), root))
    }

    /// For after a failure.
    pub fn into_last_stack(self) -> LastStack {
        LastStack { nodes: self.graph.newest_nodes(), forest: self.forest }
    }

    fn check_limits(&self) -> Result<(), Diagnostic> {
        let grammar = &self.basis.grammar;
        let stacks = size_of_val(&self.graph.stacks[..]) + size_of_val(&self.graph.links[..]);
        if self.forest.bytes() + stacks + self.shifts.len() * size_of::<Shift>()
            > grammar.limits().forest_bytes()
        {
            return Err(grammar.forest_too_large(self.input, self.position as usize));
        }
        self.automaton.check_limit()
    }

    #[inline]
    fn arrive(&mut self, position: u32) {
        self.position = position;
        self.first_active = self.graph.stacks.len();
        self.acted = 0;
        self.plans.clear();
        self.empty_links.clear();
        if !self.rejected.is_empty() {
            self.rejected.clear();
        }
        self.graph.leave_position();
        self.check.leave_position();
        self.nodes.move_to(position);
        let column = self.column(position);
        // Looking ahead from inside a stretch that has been read would read it over and over.
        let looks_ahead = self.basis.may_begin_layout(column) && position >= self.layout_read;
        let behind_layout =
            if looks_ahead { self.only_end_of_layout().map(|end| self.column(end)) } else { None };
        self.lookahead = self.automaton.lookahead(column, behind_layout);
    }

    #[inline]
    fn column(&self, position: u32) -> crate::table::Column {
        self.basis.columns.of(self.chars.get(position as usize).copied())
    }

    #[inline]
    fn scan_layout(&mut self) {
        if let Some(layout) = self.layout
            && self.layout_start != Some(self.position)
        {
            self.layout_read = self.automaton.scanner.scan(
                layout,
                self.chars,
                self.position,
                &mut self.layout_matches,
            );
            self.layout_start = Some(self.position);
        }
    }

    /// Where any number of `LAYOUT?` from here must end, if they can end at one place only.
    #[inline]
    fn only_end_of_layout(&mut self) -> Option<u32> {
        self.scan_layout();
        let [(_, end)] = self.layout_matches[..] else { return None };
        if end != self.position && self.basis.may_begin_layout(self.column(end)) {
            self.automaton.scanner.scan(self.layout?, self.chars, end, &mut self.matches);
            return self.matches.iter().all(|&(_, further)| further == end).then_some(end);
        }
        Some(end)
    }

    #[inline]
    fn work_at_position(&mut self) {
        while !self.is_stopped {
            if self.acted < self.plans.len() {
                self.acted += 1;
                self.act(
                    StackId::new(self.first_active + self.acted - 1),
                    self.plans[self.acted - 1],
                );
            } else if let Some(NewLink { above, below, node }) = self.late_links.pop() {
                self.redo(above, below, &mut smallvec::smallvec![node]);
            } else if self.check.has_refusals() && self.reconsider_refusals() {
                continue;
            } else if let Some(held) = self.held.pop() {
                self.release(held);
            } else {
                return;
            }
        }
    }

    #[inline]
    fn release(&mut self, Held { start, below, target, plan, node, .. }: Held) {
        let Some(reject) = self.rejected.get(&(self.forest.symbol(node), start)) else {
            return self.push(below, target, plan, Some(node));
        };
        let state = self.graph.stacks[below.index()].state;
        if self.reject_across_states.is_none()
            && self.automaton.after_reduction(state, reject) != target
        {
            let span = self.forest.span(node);
            self.reject_across_states = Some(RejectedPhrase { by: reject.production, span });
        }
    }

    #[inline]
    fn count_work(&mut self) {
        self.work += 1;
        if self.work == WORK_BETWEEN_REPORTS {
            self.work = 0;
            self.is_stopped |=
                self.check_limits().is_err() || (self.watch)(self.position as usize).is_break();
        }
    }

    #[inline]
    fn act(&mut self, stack: StackId, plan: PlanId) {
        self.count_work();
        let plan = self.automaton.plans[plan.index()];
        for index in plan.reductions.0..plan.reductions.1 {
            let reduction = self.automaton.reductions[index as usize];
            if self.is_allowed(&reduction) {
                self.walk(stack, reduction.shape.length as usize, &reduction);
            }
        }
        if let Some(target) = plan.after_layout {
            self.scan_layout();
            for index in 0..self.layout_matches.len() {
                self.note_shift(stack, target, self.layout_matches[index], index > 0);
            }
        }
        if let Some(terminals) = plan.terminals {
            self.automaton.scanner.scan(terminals, self.chars, self.position, &mut self.matches);
            for index in 0..self.matches.len() {
                let target = self
                    .automaton
                    .after_terminal(self.graph.stacks[stack.index()].state, self.matches[index].0);
                self.note_shift(stack, target, self.matches[index], index > 0);
            }
        }
        if plan.accepts {
            self.root = self.graph.stacks[stack.index()].link.node;
        }
    }

    #[inline]
    fn is_allowed(&self, reduction: &Reduction) -> bool {
        let rest = || &self.chars[self.position as usize..];
        !reduction.to_check
            || self.basis.grammar.restriction_before(reduction.shape.result, rest()).is_none()
    }

    /// A token without a restriction ends at every character. To keep the queue short, each end after the
    /// first is queued only if the target state can act there.
    #[inline]
    fn note_shift(
        &mut self,
        below: StackId,
        target: State,
        (terminal, end): Match,
        is_one_of_many: bool,
    ) {
        if end == self.position {
            return self.shift(below, target, terminal);
        }
        if is_one_of_many {
            self.count_work();
            let lookahead = self.automaton.lookahead(self.column(end), None);
            if self.automaton.plan(target, lookahead) == PlanId::DEAD {
                return;
            }
        }
        self.shifts.push(Shift { end: Reverse(end), below, target, terminal });
    }

    #[inline]
    fn shift(&mut self, below: StackId, target: State, terminal: SymbolId) {
        let plan = self.automaton.plan(target, self.lookahead);
        if plan != PlanId::DEAD {
            let start = self.graph.stacks[below.index()].position;
            // A character class has no production, and so no node.
            let any_production = self.basis.grammar.productions_of(terminal).first();
            let node = any_production
                .map(|&production| self.nodes.leaf(&mut self.forest, terminal, production, start));
            self.push(below, target, plan, node);
        }
    }

    /// Reduces along every path of `remaining` links from `stack`. The later children are in place.
    #[inline]
    fn walk(&mut self, mut stack: StackId, mut remaining: usize, reduction: &Reduction) {
        while remaining > 0 {
            remaining -= 1;
            let link = self.graph.stacks[stack.index()].link;
            if link.next.is_some() {
                return self.walk_each(link, remaining, reduction);
            }
            self.children[remaining] = link.node;
            stack = link.below;
        }
        self.reduce(stack, reduction);
    }

    #[inline(never)]
    fn walk_each(&mut self, first: Link, remaining: usize, reduction: &Reduction) {
        let mut next = Some(first);
        while let Some(link) = next
            && !self.is_stopped
        {
            self.count_work();
            self.children[remaining] = link.node;
            self.walk(link.below, remaining, reduction);
            next = link.next.map(|id| self.graph.links[id.index()]);
        }
    }

    #[inline]
    fn reduce(&mut self, below: StackId, reduction: &Reduction) {
        let Stack { state, position: start, .. } = self.graph.stacks[below.index()];
        let Reduction { production, shape, rank, .. } = *reduction;
        if reduction.needs_check && !self.passes_check(below, reduction) {
            return;
        }
        if shape.is_reject {
            self.rejected.insert((shape.result, start), *reduction);
            return;
        }
        let target = self.automaton.after_reduction(state, reduction);
        let plan = self.automaton.plan(target, self.lookahead);
        if plan == PlanId::DEAD {
            return;
        }
        let children = &self.children[..shape.length as usize];
        let (node, ..) =
            self.nodes.derive(&mut self.forest, (shape.result, start), production, children);
        match rank {
            Some(rank) => self.held.push(Held {
                start,
                rank: Reverse(rank),
                below,
                node,
                production,
                target,
                plan,
            }),
            None => self.push(below, target, plan, Some(node)),
        }
    }

    #[inline(never)]
    fn passes_check(&mut self, below: StackId, reduction: &Reduction) -> bool {
        let application = Application {
            production: reduction.production,
            start: self.graph.stacks[below.index()].position as usize,
            children: &self.children[..reduction.shape.length as usize],
        };
        let keep = || RefusedReduction { below, reduction: *reduction };
        self.check.allows(&self.forest, application, self.position as usize, keep)
    }

    /// Does the refused reductions that new derivations allow, and tells whether there were any.
    #[inline(never)]
    fn reconsider_refusals(&mut self) -> bool {
        let allowed = self.check.reconsider(&self.forest, &self.nodes);
        for refused in &allowed {
            self.children[..refused.children.len()].copy_from_slice(&refused.children);
            self.walk(refused.resume.below, 0, &refused.resume.reduction);
        }
        !allowed.is_empty()
    }

    #[inline]
    fn push(&mut self, below: StackId, state: State, plan: PlanId, node: Option<NodeId>) {
        if state.index() >= self.stack_of_state.len() {
            self.stack_of_state.resize(state.index() + 1, usize::MAX);
        }
        let known = self.stack_of_state[state.index()];
        let is_active = known >= self.first_active
            && self.graph.stacks.get(known).is_some_and(|stack| stack.state == state);
        let above = StackId::new(if is_active { known } else { self.graph.stacks.len() });
        if !is_active {
            self.stack_of_state[state.index()] = above.index();
            self.graph.stacks.push(Stack {
                state,
                position: self.position,
                link: Link { below, node, next: None },
            });
            self.plans.push(plan);
        } else if !self.graph.link(above, below, node) {
            return;
        } else if known < self.first_active + self.acted {
            self.late_links.push(NewLink { above, below, node });
        }
        if below.index() >= self.first_active {
            self.empty_links.push(NewLink { above, below, node });
        }
    }

    /// Redoes the reductions of `top` and of the stacks on top of it, along the links over `trail` to `below`.
    fn redo(
        &mut self,
        top: StackId,
        below: StackId,
        trail: &mut smallvec::SmallVec<[Option<NodeId>; 4]>,
    ) {
        self.count_work();
        if self.is_stopped
            || trail.len() > self.automaton.depths[self.graph.stacks[top.index()].state.index()]
        {
            return;
        }
        let (first, end) =
            self.automaton.plans[self.plans[top.index() - self.first_active].index()].reductions;
        for index in first..end {
            let reduction = self.automaton.reductions[index as usize];
            if let Some(remaining) = (reduction.shape.length as usize).checked_sub(trail.len())
                && self.is_allowed(&reduction)
            {
                self.children[remaining..][..trail.len()].copy_from_slice(trail);
                self.walk(below, remaining, &reduction);
            }
        }
        for index in 0..self.empty_links.len() {
            let NewLink { above, below: from, node } = self.empty_links[index];
            if from == top && above.index() < self.first_active + self.acted {
                trail.push(node);
                self.redo(above, below, trail);
                trail.pop();
            }
        }
    }
}
