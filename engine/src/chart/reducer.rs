//! What the Earley and the top-down parser share: it turns a completed production into a node of
//! the forest, unless a restriction, a constraint or a reject stops that.
//!
//! A node that a reject production could still derive is held. Nodes are released in SGLR's order,
//! the latest start first and then the lowest rank, so rejects are exact here too.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::budget::Budget;
use crate::forest::{Application, Filtering, Forest, ForestMark, NodeId, NodeIndex, Verdict};
use crate::grammar::{DeclarationId, Grammar, Item, Meaning, ProductionId, SymbolId};
use crate::id::id_type;
use crate::input::Input;
use crate::parser::{Outcome, ReductionCheck, Refusal, SyntaxError, Watch, needs_check};

/// About what a parser keeps of one step.
const BYTES_PER_STEP: usize = 96;
const CHARACTERS_BETWEEN_REPORTS: usize = 16;

id_type! {
    /// Names the children that stand before a dot.
    pub(super) RowId
}

id_type! {
    /// Names the values that a sort has been passed. Nodes are shared only if those are the same.
    pub(super) ArgumentsId
}

impl RowId {
    pub const EMPTY: Self = Self::new(0);
}

impl ArgumentsId {
    pub const NONE: Self = Self::new(0);
}

/// A production whose children have all been found. It ends at the current position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Completion {
    pub production: ProductionId,
    pub start: usize,
    pub children: RowId,
    pub arguments: ArgumentsId,
    /// The index of the parser's item or call.
    pub owner: usize,
}

/// What became of a completion.
#[derive(Clone, Copy, Debug)]
pub(super) enum Reduced {
    Built(Completion, NodeId),
    Stopped(Completion, DeclarationId),
}

/// The greatest is released first.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Held {
    start: usize,
    rank: Reverse<u32>,
    completion: Completion,
    node: NodeId,
}

/// How much work a parse took.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Effort {
    /// The steps of SGLR, or how often an item or a descriptor was taken up with a row of children.
    pub steps: u64,
    /// How often a production was completed.
    pub reductions: u64,
    /// The stacks, the items of all sets, or the calls.
    pub states: u64,
    /// The most of those that were made at one position.
    pub widest: u64,
}

impl Effort {
    pub(crate) fn count_states(&mut self, made_here: usize) {
        self.states += made_here as u64;
        self.widest = self.widest.max(made_here as u64);
    }
}

/// How far an [`Earley`](super::Earley) or a [`TopDown`](super::TopDown) parser has got, and what
/// it has built.
#[derive(Debug)]
pub struct Chart {
    pub(super) grammar: Arc<Grammar>,
    pub(super) input: Arc<Input>,
    pub(super) position: usize,
    pub(super) effort: Effort,
    forest: Forest,
    nodes: NodeIndex,
    nodes_with_arguments: FxHashMap<(SymbolId, usize, ArgumentsId), NodeId>,
    check: ReductionCheck<Completion>,
    /// Each row is a shorter row and one more child. `None` stands for a character.
    rows: Vec<(RowId, Option<NodeId>)>,
    rows_made_here: FxHashMap<(RowId, Option<NodeId>), RowId>,
    reduced: VecDeque<Reduced>,
    held: BinaryHeap<Held>,
    rejected_here: FxHashMap<NodeId, DeclarationId>,
    rejects: FxHashMap<ProductionId, DeclarationId>,
    filtering: Filtering,
    outcome: Option<Outcome>,
    /// The items that were under way where the parse failed.
    stuck: Vec<Item>,
    /// The latest condition on parameters that did not hold at this position.
    failed_guard: Option<Refusal>,
}

impl Chart {
    pub(super) fn new(grammar: Arc<Grammar>, input: Arc<Input>) -> Self {
        let check = ReductionCheck::new(&grammar, &input);
        let mut rejects = FxHashMap::default();
        for (id, declaration) in grammar.in_force() {
            if let Meaning::Reject(production) = declaration.meaning {
                rejects.insert(production, id);
            }
        }
        Self {
            position: 0,
            effort: Effort::default(),
            forest: Forest::new(Arc::clone(&grammar)),
            nodes: NodeIndex::new(grammar.symbol_count()),
            nodes_with_arguments: FxHashMap::default(),
            check,
            rows: vec![(RowId::EMPTY, None)],
            rows_made_here: FxHashMap::default(),
            reduced: VecDeque::new(),
            held: BinaryHeap::new(),
            rejected_here: FxHashMap::default(),
            rejects,
            filtering: Filtering::default(),
            outcome: None,
            stuck: Vec::new(),
            failed_guard: None,
            grammar,
            input,
        }
    }

    /// How the parse has ended, if it has.
    pub fn outcome(&self) -> Option<Outcome> {
        self.outcome
    }

    /// What has been built.
    pub fn forest(&self) -> &Forest {
        &self.forest
    }

    /// The work so far.
    pub fn effort(&self) -> Effort {
        self.effort
    }

    /// The offset of the next character.
    pub fn position(&self) -> usize {
        self.position
    }

    /// Says what was expected, if the parse has failed.
    pub fn syntax_error(&self) -> Option<SyntaxError> {
        let Outcome::Failed(offset) = self.outcome? else { return None };
        Some(match &self.filtering.violation {
            Some(violation) => SyntaxError::of(violation.clone()),
            None => SyntaxError::of_items(
                &self.grammar,
                offset,
                &self.stuck,
                self.check.last_refusal().or(self.failed_guard.clone()),
            ),
        })
    }

    pub(crate) fn into_forest(self) -> Forest {
        self.forest
    }

    pub(super) fn may_go_on(&self, watch: Watch) -> bool {
        !self.position.is_multiple_of(CHARACTERS_BETWEEN_REPORTS)
            || watch(self.position).is_continue()
    }

    /// Tells the budget how far the parse is, and whether it may go on.
    pub(super) fn report_to(&self, budget: &Budget) -> bool {
        budget.set_progress(self.position, self.input.char_count());
        budget.check().is_continue()
    }

    pub(super) fn move_to(&mut self, position: usize) {
        self.position = position;
        self.nodes.move_to(position as u32);
        self.check.leave_position();
        self.nodes_with_arguments.clear();
        self.rows_made_here.clear();
        self.rejected_here.clear();
        self.failed_guard = None;
    }

    /// Begins another, unrelated match.
    pub(super) fn restart_at(&mut self, position: usize) {
        self.rows.truncate(1);
        self.effort = Effort::default();
        self.outcome = None;
        // The check remembers what it has measured by the ids of nodes.
        if !self.grammar.has_constraints() {
            self.forest.move_to(ForestMark::default());
        }
        self.move_to(position);
    }

    pub(super) fn note_refusal(&mut self, by: DeclarationId, start: usize, comparison: String) {
        let kind = self.grammar.declaration(by).kind();
        self.failed_guard = Some(Refusal { by, kind, span: start..self.position, comparison });
    }

    /// Whether `symbol` is a class that has the next character.
    pub(super) fn matches(&self, symbol: SymbolId) -> bool {
        let next = self.input.get(self.position);
        next.is_some() && self.grammar.class(symbol).is_some_and(|class| class.contains(next))
    }

    /// Whether an item has the whole input before its dot.
    pub(super) fn accepts(&self, item: Item) -> bool {
        item == Item::new(self.grammar.top(), 1) && self.position == self.input.char_count()
    }

    /// The row with one more child, which ends at the current position.
    pub(super) fn extended(&mut self, row: RowId, child: Option<NodeId>) -> RowId {
        *self.rows_made_here.entry((row, child)).or_insert_with(|| {
            self.rows.push((row, child));
            RowId::new(self.rows.len() - 1)
        })
    }

    pub(super) fn children(&self, mut row: RowId) -> SmallVec<[Option<NodeId>; 5]> {
        let mut children = SmallVec::new();
        while row != RowId::EMPTY {
            let (shorter, child) = self.rows[row.index()];
            children.push(child);
            row = shorter;
        }
        children.reverse();
        children
    }

    /// Counts a step. If that passes the limit on memory, the parse ends.
    pub(super) fn has_room_for_step(&mut self) -> bool {
        self.effort.steps += 1;
        let bytes = self.effort.steps as usize * BYTES_PER_STEP + self.forest.bytes();
        if bytes > self.grammar.limits().forest_bytes() {
            self.outcome = Some(Outcome::TooLarge(self.position));
        }
        self.outcome.is_none()
    }

    /// What becomes of the completion is told by [`Self::next_reduced`].
    pub(super) fn complete(&mut self, completion: Completion) {
        let Completion { production, start, .. } = completion;
        let symbol = self.grammar.shape(production).result;
        let rest = &self.input.chars()[self.position..];
        if let Some(by) = self.grammar.restriction_before(symbol, rest) {
            return self.reduced.push_back(Reduced::Stopped(completion, by));
        }
        let children = self.children(completion.children);
        let application = Application { production, start, children: &children };
        if needs_check(&self.grammar, production)
            && !self.check.allows(&self.forest, application, self.position, || completion)
        {
            let refusal = self.check.last_refusal().expect("it has just refused");
            return self.reduced.push_back(Reduced::Stopped(completion, refusal.by));
        }
        self.build(completion, &children);
    }

    fn build(&mut self, completion: Completion, children: &[Option<NodeId>]) {
        self.effort.reductions += 1;
        let node = self.derive(completion, children);
        if let Some(&by) = self.rejects.get(&completion.production) {
            self.forest.decide(node, Verdict::Rejected);
            self.rejected_here.entry(node).or_insert(by);
        } else if let Some(rank) = self.grammar.rank(self.forest.symbol(node)) {
            self.held.push(Held { start: completion.start, rank: Reverse(rank), completion, node });
        } else {
            self.reduced.push_back(Reduced::Built(completion, node));
        }
    }

    fn derive(&mut self, completion: Completion, children: &[Option<NodeId>]) -> NodeId {
        let Completion { production, start, arguments, .. } = completion;
        let symbol = self.grammar.shape(production).result;
        if arguments == ArgumentsId::NONE {
            let place = (symbol, start as u32);
            return self.nodes.derive(&mut self.forest, place, production, children).0;
        }
        let key = (symbol, start, arguments);
        let known = self.nodes_with_arguments.get(&key).copied();
        let application = Application { production, start, children };
        let node = self.nodes.derive_apart(&mut self.forest, known, application);
        self.nodes_with_arguments.insert(key, node);
        node
    }

    /// A parser calls this only when it has nothing else to do at the current position.
    pub(super) fn next_reduced(&mut self) -> Option<Reduced> {
        if self.reduced.is_empty() && self.check.has_refusals() {
            for allowed in self.check.reconsider(&self.forest, &self.nodes) {
                self.build(allowed.resume, &allowed.children);
            }
        }
        if let Some(reduced) = self.reduced.pop_front() {
            return Some(reduced);
        }
        let Held { completion, node, .. } = self.held.pop()?;
        self.forest.decide(node, Verdict::Upheld);
        Some(if self.forest.is_rejected(node) {
            Reduced::Stopped(completion, self.rejected_here[&node])
        } else {
            Reduced::Built(completion, node)
        })
    }

    /// Ends the parse with the row of an item that [`Self::accepts`], and runs the filters.
    pub(super) fn accept(&mut self, row: RowId) {
        let root = self.children(row)[0].expect("the start symbol is no class");
        let (root, filtering) = self.forest.filter(root, self.check.extents(), false);
        let abandoned = filtering.stages.iter().filter(|stage| stage.gave_up);
        self.forest.abandoned = abandoned.map(|stage| stage.name).collect();
        self.outcome = Some(match &filtering.violation {
            Some(violation) => Outcome::Failed(violation.span.start),
            None => Outcome::Accepted(root),
        });
        self.filtering = filtering;
    }

    pub(super) fn fail(&mut self, stuck: Vec<Item>) {
        self.stuck = stuck;
        self.outcome = Some(Outcome::Failed(self.position));
    }
}
