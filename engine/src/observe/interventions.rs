//! The places at which declarations took effect in a parse.

use std::ops::Range;
use std::sync::Arc;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use crate::budget::Budget;
use crate::forest::{NodeId, Reason};
use crate::grammar::{DeclarationId, Item, Meaning, ProductionId, Role};
use crate::input::Input;
use crate::parser::{Effect, Event, Growth, LinkStatus, Parser, StackId, Timeline, Watch};
use crate::table::{Column, StateId, Table, Withheld, WithheldAction};

const STEPS_BETWEEN_CHECKS: u64 = 1 << 12;

/// What a declaration took away.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Loss {
    /// An action that the table or the actor left out.
    Withheld(WithheldAction),
    /// A phrase that this reject production also derived.
    Rejected(ProductionId),
    /// A reading by this production, which a filter removed.
    Filtered(ProductionId),
    /// A phrase by this production that failed this comparison of a layout constraint.
    Refused(ProductionId, String),
    /// The parse, because the second production stands in the first.
    Nested(ProductionId, ProductionId),
}

/// One effect of one declaration.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Intervention {
    /// The declaration.
    pub by: DeclarationId,
    /// What it took away.
    pub loss: Loss,
    /// The characters concerned. For a prediction that is an empty span.
    pub span: Range<usize>,
    /// The step at which it shows.
    pub step: u64,
}

/// Tells what declarations did in a parser's last step. It remembers what it has worked out about one table.
#[derive(Clone, Debug)]
pub struct InterventionFinder {
    is_banned: FixedBitSet,
    rejects: FxHashMap<ProductionId, DeclarationId>,
    of_state: FxHashMap<(StateId, Column), Vec<Withheld>>,
    of_goto: FxHashMap<(StateId, ProductionId, Column), Vec<Withheld>>,
}

impl InterventionFinder {
    /// For parsers that use this table.
    pub fn new(table: &Table) -> Self {
        let grammar = table.grammar();
        let mut is_banned = FixedBitSet::with_capacity(grammar.productions().len());
        is_banned.extend(grammar.bans.all().map(|(_, child, _)| child.index()));
        let rejects =
            grammar.in_force().filter_map(|(id, declaration)| match declaration.meaning {
                Meaning::Reject(production) => Some((production, id)),
                _ => None,
            });
        Self {
            is_banned,
            rejects: rejects.collect(),
            of_state: FxHashMap::default(),
            of_goto: FxHashMap::default(),
        }
    }

    /// Calls `found` for each effect of the author's declarations in the last step.
    pub fn each(&mut self, parser: &Parser, mut found: impl FnMut(Intervention)) {
        let (table, grammar, forest, here) =
            (parser.table(), parser.grammar(), parser.forest(), parser.position());
        let column = table.columns.of(parser.rest().first().copied());
        let mut report = |by, loss, span| {
            if !grammar.declaration(by).is_generated() {
                found(Intervention { by, loss, span, step: parser.steps() });
            }
        };
        let start = |stack, action| match action {
            WithheldAction::Reduce(production) => start_of(
                parser,
                stack,
                Item::new(production, grammar.shape(production).length as usize),
            ),
            _ => here,
        };
        match parser.event() {
            Some(Event::Act { stack }) => {
                let state = parser.stack(stack).state;
                for withheld in self
                    .of_state
                    .entry((state, column))
                    .or_insert_with(|| table.withheld_by_table(state, column))
                {
                    report(
                        withheld.by,
                        Loss::Withheld(withheld.action),
                        start(stack, withheld.action)..here,
                    );
                }
            }
            Some(Event::Withhold { stack, production, by }) => {
                let action = WithheldAction::Reduce(production);
                report(by, Loss::Withheld(action), start(stack, action)..here);
            }
            Some(Event::Reduce(reduction))
                if grammar.shape(reduction.production).is_reject
                    && reduction.effect != Effect::Shared =>
            {
                report(
                    self.rejects[&reduction.production],
                    Loss::Rejected(reduction.production),
                    forest.span(reduction.node),
                );
            }
            Some(Event::Reduce(reduction)) if self.is_banned[reduction.production.index()] => {
                let (below, production) =
                    (parser.stack(parser.link(reduction.link).below).state, reduction.production);
                let dropped = self.of_goto.entry((below, production, column));
                let is_news =
                    reduction.growth != Growth::Nothing || reduction.effect != Effect::Shared;
                for withheld in dropped
                    .or_insert_with(|| table.withheld_by_goto(below, production, parser.rest()))
                    .iter()
                    .filter(|_| is_news)
                {
                    report(
                        withheld.by,
                        Loss::Withheld(withheld.action),
                        forest.span(reduction.node),
                    );
                }
            }
            Some(Event::Refuse { production, by, .. }) => {
                parser.refusal().into_iter().for_each(|refusal| {
                    report(
                        by,
                        Loss::Refused(production, refusal.comparison.clone()),
                        refusal.span.clone(),
                    )
                });
            }
            Some(Event::Fail) => {
                let violation =
                    parser.filtering().and_then(|filtering| filtering.violation.as_ref());
                violation.into_iter().for_each(|found| {
                    report(
                        found.by,
                        found.inner.map_or(Loss::Filtered(found.outer), |inner| {
                            Loss::Nested(found.outer, inner)
                        }),
                        found.span.clone(),
                    )
                });
            }
            Some(Event::Accept) => {
                for removal in parser
                    .filtering()
                    .iter()
                    .flat_map(|filtering| &filtering.stages)
                    .flat_map(|stage| &stage.removals)
                {
                    if let Reason::Declaration(by) = removal.reason {
                        report(
                            by,
                            Loss::Filtered(forest.production(removal.reading)),
                            removal.span.clone(),
                        );
                    }
                }
            }
            _ => {}
        }
    }
}

impl Timeline {
    /// Runs to the end, or until it is stopped. Returns the wanted interventions among those of the
    /// steps at these `positions`, and of the filters.
    pub fn interventions_at(
        &mut self,
        positions: Range<usize>,
        is_wanted: impl Fn(&Intervention) -> bool,
        budget: &Budget,
    ) -> Vec<Intervention> {
        let mut finder = InterventionFinder::new(self.parser().table());
        let mut found = Vec::new();
        while self.step().is_some() {
            let parser = self.parser();
            if positions.contains(&parser.position()) || parser.outcome().is_some() {
                finder.each(parser, |one| found.extend(Some(one).filter(&is_wanted)));
            }
            if parser.steps().is_multiple_of(STEPS_BETWEEN_CHECKS) && budget.check().is_break() {
                break;
            }
        }
        found
    }
}

/// The stack at which an item of `stack` began, along the oldest links that are not rejected.
pub(crate) fn bottom_of(parser: &Parser, stack: StackId, item: Item) -> StackId {
    (0..item.dot()).fold(stack, |stack, _| {
        let mut open =
            parser.links(stack).filter(|&link| parser.link_status(link) == LinkStatus::Open);
        open.next().map_or(stack, |link| parser.link(link).below)
    })
}

fn start_of(parser: &Parser, stack: StackId, item: Item) -> usize {
    parser.stack(bottom_of(parser, stack, item)).position()
}

/// All interventions of one parse.
#[derive(Clone, Debug)]
pub struct Interventions {
    by_declaration: Vec<Vec<Intervention>>,
    /// The latest first.
    suspects: Vec<Intervention>,
}

impl Interventions {
    /// Runs the parse. `None` if it is stopped.
    pub fn of(table: Arc<Table>, input: Arc<Input>, budget: &Budget) -> Option<Self> {
        Self::run(&mut Parser::new(table, input), &mut |_| budget.check())
    }

    pub(crate) fn run(parser: &mut Parser, watch: Watch) -> Option<Self> {
        let mut finder = InterventionFinder::new(parser.table());
        let mut by_declaration =
            vec![Vec::<Intervention>::new(); parser.grammar().declarations().len()];
        while parser.step().is_some() {
            finder.each(parser, |new| {
                let known = &mut by_declaration[new.by.index()];
                if !known.iter().rev().take(8).any(|old| old.span == new.span) {
                    known.push(new);
                }
            });
            if parser.steps().is_multiple_of(STEPS_BETWEEN_CHECKS)
                && watch(parser.position()).is_break()
            {
                return None;
            }
        }
        Some(Self { suspects: suspects(parser, &by_declaration), by_declaration })
    }

    /// Those of one declaration in the order of their steps, one for each span.
    pub fn by(&self, declaration: DeclarationId) -> &[Intervention] {
        &self.by_declaration[declaration.index()]
    }

    pub(crate) fn suspects(&self) -> Vec<&Intervention> {
        self.suspects.iter().collect()
    }
}

/// The last intervention of each declaration, but not one that only gave a comment its end. Without that the
/// comment could swallow any error.
fn suspects(parser: &Parser, by_declaration: &[Vec<Intervention>]) -> Vec<Intervention> {
    let (grammar, forest) = (parser.grammar(), parser.forest());
    let is_comment = |&node: &NodeId| {
        let first = parser.input().get(forest.span(node).start);
        grammar.role(forest.symbol(node)) == Role::Layout
            && first.is_some_and(|first| !first.is_whitespace())
    };
    let mut comments: Vec<_> =
        forest.nodes().filter(is_comment).map(|node| forest.span(node)).collect();
    comments.sort_by_key(|span| (span.start, span.end));
    let endings = crate::grammar::layout::endings(grammar);
    let is_suspect = |found: &&Intervention| {
        let Meaning::Restriction { symbol, .. } = grammar.declaration(found.by).meaning else {
            return true;
        };
        let before =
            &comments[..comments.partition_point(|comment| comment.start < found.span.end)];
        !grammar.is_layout(symbol)
            || grammar.role(symbol) == Role::Layout
            || endings.contains(&symbol)
            || !before.iter().rev().take(64).any(|comment| found.span.end <= comment.end)
    };
    let mut last: Vec<_> =
        by_declaration.iter().filter_map(|all| all.iter().rfind(is_suspect)).cloned().collect();
    last.sort_by_key(|suspect| std::cmp::Reverse(suspect.step));
    last
}
