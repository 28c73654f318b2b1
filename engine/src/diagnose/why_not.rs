//! Why a span of the input is, or is not, a phrase of some sort.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::blame::Blame;
use super::cause::Cause;
use super::trial::Trials;
use crate::diagnostic::Diagnostic;
use crate::forest::{Child, NodeId, Phrase, Reason};
use crate::grammar::{DeclarationId, Grammar, Meaning, ProductionId, SymbolId};
use crate::input::Input;
use crate::observe::{Intervention, InterventionFinder, Interventions, Loss};
use crate::parser::{Event, LinkStatus, Outcome, Parser, StackId, SyntaxError};
use crate::table::{Table, WithheldAction};

/// Each costs a table, so only the latest suspects within the span are tried.
const MOST_SUSPECTS: usize = 16;

/// What became of a span as a phrase of one sort.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Answer {
    /// It was built at this step, and is in a tree of the input.
    Lives(u64),
    /// It was built, but is in no tree.
    #[non_exhaustive]
    Died {
        /// The step that built it.
        built: u64,
        /// The last step of the last stack that had it.
        step: u64,
        /// The position of that step.
        offset: usize,
        /// The reason.
        death: Death,
    },
    /// A declaration withheld or rejected it.
    Blocked(Intervention),
    /// No stack expected the sort where the span starts.
    NeverPredicted,
    /// It was expected, but the grammar never lets the next character follow it.
    CannotBeFollowed,
    /// The parse failed at this offset, before the span had ended.
    NotReached(usize),
    /// The text is no such phrase. The offset counts from the start of the whole input.
    NotAPhrase(SyntaxError),
}

impl Answer {
    /// A fixed name for its kind, such as `never-predicted`.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Lives(_) => "lives",
            Self::Died { .. } => "died",
            Self::Blocked(Intervention { loss: Loss::Rejected(_), .. }) => "rejected",
            Self::Blocked(_) => "withheld",
            Self::NeverPredicted => "never-predicted",
            Self::CannotBeFollowed => "cannot-be-followed",
            Self::NotReached(_) => "not-reached",
            Self::NotAPhrase(_) => "not-a-phrase",
        }
    }
}

/// Why the last stack with a phrase ended.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Death {
    /// It had no action on the next character.
    NoAction,
    /// A declaration took its way on.
    Declaration(Intervention),
    /// `prefer` or `avoid` removed every reading that has it.
    Filtered(Option<DeclarationId>),
}

/// Follows a node into the nodes and stacks that have it.
#[derive(Default)]
struct Carriers {
    nodes: FxHashSet<NodeId>,
    stacks: FxHashSet<StackId>,
}

impl Carriers {
    /// Catches up at the end of a character, whose reductions made `new` nodes.
    fn spread(&mut self, parser: &Parser, new: &[NodeId]) {
        let forest = parser.forest();
        loop {
            let before = self.nodes.len() + self.stacks.len();
            for &node in new {
                if forest
                    .readings(node.into())
                    .flat_map(|reading| forest.child_nodes(reading))
                    .flatten()
                    .any(|child| self.nodes.contains(child))
                {
                    self.nodes.insert(node);
                }
            }
            for stack in parser.active() {
                let open = parser
                    .links(stack)
                    .filter(|&link| parser.link_status(link) == LinkStatus::Open);
                if open.map(|link| parser.link(link)).any(|link| {
                    self.stacks.contains(&link.below)
                        || link.node.is_some_and(|node| self.nodes.contains(&node))
                }) {
                    self.stacks.insert(stack);
                }
            }
            if before == self.nodes.len() + self.stacks.len() {
                return;
            }
        }
    }
}

pub(crate) struct SpanQuestion<'a> {
    pub trials: &'a Trials<'a>,
}

impl SpanQuestion<'_> {
    /// Tells what became of `span` as a phrase of `sort`. `None` if it was stopped.
    /// It is an error if the grammar has no such sort, or the input no such span.
    pub fn answer(&self, span: Range<usize>, sort: &str) -> Result<Option<Answer>, Diagnostic> {
        let length = self.trials.input.char_count();
        if span.start > span.end || span.end > length {
            return Err(Diagnostic::new(format!(
                "{span:?} is no span of the input, which has {length} characters"
            )));
        }
        let alone = self.trials.grammar.starting_with(Some(sort)).map_err(|error| Diagnostic {
            message: format!("the grammar has no sort `{sort}`"),
            ..error
        })?;
        let symbols = self.trials.grammar.symbols_named(sort);
        let budget = self.trials.budget;
        let Some(table) = Table::watched(Arc::clone(&self.trials.grammar), || budget.check())?
        else {
            return Ok(None);
        };
        let mut parser = Parser::new(table, Arc::clone(&self.trials.input));
        let mut finder = InterventionFinder::new(parser.table());
        let (mut is_predicted, mut within) = (false, Vec::new());
        let (mut built, mut new, mut last) = (Vec::new(), Vec::new(), Vec::new());
        loop {
            let is_last_character = parser.position() == span.end;
            if is_last_character && parser.is_character_done() || self.step(&mut parser).is_none() {
                break;
            }
            if parser.position() >= span.start {
                finder.each(&parser, |found| within.push((parser.acting(), found)));
            }
            match parser.event() {
                Some(Event::Act { stack }) if parser.position() == span.start => {
                    let items = parser.table().items(parser.stack(stack).state);
                    is_predicted |= items.iter().any(|&item| {
                        self.trials
                            .grammar
                            .next_symbol(item)
                            .is_some_and(|next| symbols.contains(&next))
                    });
                }
                Some(Event::Reduce(reduction)) if is_last_character => {
                    new.push(reduction.node);
                    built.extend(
                        is_it(&parser, reduction.node, &span, &symbols)
                            .then_some((reduction.node, parser.steps())),
                    );
                }
                _ => {}
            }
            last.extend(
                parser.acting().filter(|_| is_last_character).map(|stack| (stack, parser.steps())),
            );
        }
        if self.trials.budget.has_cut_short() {
            return Ok(None);
        }
        let is_about_it = |found: &&Intervention| match found.loss {
            Loss::Rejected(production)
            | Loss::Refused(production, _)
            | Loss::Withheld(WithheldAction::Reduce(production)) => {
                found.span == span
                    && symbols.contains(&self.trials.grammar.shape(production).result)
            }
            _ => false,
        };
        let blocked = within.iter().map(|(_, found)| found).rfind(is_about_it).cloned();
        // The lexical sort comes first and the context-free one last, and the author means that one.
        let outermost =
            built.iter().max_by_key(|(node, step)| (*node, std::cmp::Reverse(*step))).copied();
        if let Some((node, step)) =
            outermost.filter(|&(node, _)| !parser.forest().is_rejected(node))
        {
            within.retain(|(_, found)| found.span.end == span.end);
            return Ok(self.follow(parser, finder, (node, step), new, last, within));
        }
        if let Some(blocked) =
            blocked.filter(|found| matches!(found.loss, Loss::Rejected(_)) || is_predicted)
        {
            return Ok(Some(Answer::Blocked(blocked)));
        }
        if let Some(answer) = self.on_its_own(alone, &span)? {
            return Ok(Some(answer));
        }
        let within: Vec<_> = within.into_iter().rev().map(|(_, found)| found).collect();
        Ok(Some(match self.culprit(&within, &span, &symbols) {
            Some(culprit) => Answer::Blocked(culprit),
            None if parser.position() >= span.start && !is_predicted => Answer::NeverPredicted,
            None if parser.position() < span.end => Answer::NotReached(parser.position()),
            None => Answer::CannotBeFollowed,
        }))
    }

    /// Of the declarations without which the phrase is built, best one that withheld its own top production.
    fn culprit(
        &self,
        within: &[Intervention],
        span: &Range<usize>,
        symbols: &[SymbolId],
    ) -> Option<Intervention> {
        let mut seen = FxHashSet::default();
        let suspects: Vec<_> = within
            .iter()
            .filter(|found| !self.is_about_layout(found) && seen.insert(found.by))
            .take(MOST_SUSPECTS)
            .collect();
        let confirm = |&suspect: &&Intervention| {
            let tops = self.built_without(suspect.by, span, symbols);
            let is_direct = |found: &&Intervention| match found.loss {
                Loss::Withheld(WithheldAction::Predict(production)) => {
                    (found.by, found.span.start) == (suspect.by, span.start)
                        && tops.contains(&production)
                }
                _ => false,
            };
            let direct = within.iter().find(is_direct);
            (!tops.is_empty()).then(|| (direct.is_none(), direct.unwrap_or(suspect).clone()))
        };
        let confirmed = self.trials.budget.try_each(&suspects, confirm).into_iter();
        confirmed.min_by_key(|(is_indirect, _)| *is_indirect).map(|(_, culprit)| culprit)
    }

    /// Those act at every space, and say nothing about a phrase.
    fn is_about_layout(&self, found: &Intervention) -> bool {
        matches!(self.trials.grammar.declaration(found.by).meaning, Meaning::Restriction { symbol, .. } if self.trials.grammar.is_layout(symbol))
    }

    fn step(&self, parser: &mut Parser) -> Option<Event> {
        let event = parser.step()?;
        if parser.is_overfull() {
            self.trials.budget.cut_short().continue_value()?;
        }
        (!parser.steps().is_multiple_of(1 << 12) || self.trials.budget.check().is_continue())
            .then_some(event)
    }

    /// Goes on from the end of the character at which `node` was built, for as long as a stack has it.
    fn follow(
        &self,
        mut parser: Parser,
        mut finder: InterventionFinder,
        (node, built): (NodeId, u64),
        mut new: Vec<NodeId>,
        mut acts: Vec<(StackId, u64)>,
        mut interventions: Vec<(Option<StackId>, Intervention)>,
    ) -> Option<Answer> {
        let mut carriers = Carriers::default();
        carriers.nodes.insert(node);
        // A goto is withheld from the stack that reduces, which does not have the node.
        let is_dropped = |found: &&Intervention| {
            matches!(found.loss, Loss::Withheld(WithheldAction::Goto(_)))
                && found.span == parser.forest().span(node)
        };
        let dropped: Vec<_> =
            interventions.iter().map(|(_, found)| found).filter(is_dropped).cloned().collect();
        loop {
            carriers.spread(&parser, &new);
            let mut going_on =
                parser.for_shifter().iter().map(|&(stack, _)| stack).chain(parser.accepting());
            if !going_on.any(|stack| carriers.stacks.contains(&stack)) {
                let has_it = |stack: &StackId| carriers.stacks.contains(stack);
                let blamed = interventions.into_iter().rfind(|(stack, found)| {
                    stack.as_ref().is_some_and(has_it) && !self.is_about_layout(found)
                });
                let dropped = dropped.into_iter().rfind(|found| could_go_on(&parser, found));
                let step = acts
                    .iter()
                    .rfind(|(stack, _)| has_it(stack))
                    .map_or(parser.steps(), |&(_, step)| step);
                let (step, death) = blamed.map_or(
                    (step, dropped.map_or(Death::NoAction, Death::Declaration)),
                    |(_, found)| (found.step, Death::Declaration(found)),
                );
                return Some(Answer::Died { built, step, offset: parser.position(), death });
            }
            (new, acts, interventions) = Default::default();
            self.step(&mut parser)?;
            if let Some(Outcome::Accepted(root)) = parser.outcome() {
                return Some(after_filtering(&parser, root, &carriers, (node, built)));
            }
            while !parser.is_character_done() {
                if let Event::Reduce(reduction) = self.step(&mut parser)? {
                    new.push(reduction.node);
                }
                acts.extend(parser.acting().map(|stack| (stack, parser.steps())));
                finder.each(&parser, |found| interventions.push((parser.acting(), found)));
            }
        }
    }

    /// `None` if the text alone is such a phrase.
    fn on_its_own(
        &self,
        grammar: Grammar,
        span: &Range<usize>,
    ) -> Result<Option<Answer>, Diagnostic> {
        let input = Arc::new(Input::new(&self.trials.input.text(span.clone())));
        let inner = Trials { grammar: Arc::new(grammar), input, budget: self.trials.budget };
        let Some(mut parser) = inner.stepping_parser(Arc::clone(&inner.grammar)) else {
            return Ok(None);
        };
        let interventions = Interventions::run(&mut parser, &mut |_| self.trials.budget.check());
        let Some((interventions, mut error)) = interventions.zip(parser.syntax_error()) else {
            return Ok(None);
        };
        let blame = Blame { trials: &inner, interventions: &interventions, offset: error.offset };
        let blamed = blame.causes(false).into_iter().next();
        error.offset += span.start;
        Ok(match blamed {
            // The same declaration is found again in the whole input, with its step there.
            Some(Cause::Declarations { relief, .. }) if relief.parses() => None,
            _ => Some(Answer::NotAPhrase(error)),
        })
    }

    /// The productions by which the phrase is built if a declaration is off.
    fn built_without(
        &self,
        off: DeclarationId,
        span: &Range<usize>,
        symbols: &[SymbolId],
    ) -> Vec<ProductionId> {
        let Some(mut parser) = self.trials.stepping_parser(self.trials.also_without(&[off])) else {
            return Vec::new();
        };
        let mut built = Vec::new();
        while parser.position() <= span.end
            && let Some(event) = self.step(&mut parser)
        {
            if let Event::Reduce(reduction) = event {
                built.extend(is_it(&parser, reduction.node, span, symbols).then_some(reduction));
            }
        }
        built
            .iter()
            .filter(|one| !parser.forest().is_rejected(one.node))
            .map(|one| one.production)
            .collect()
    }
}

/// Whether the item that a goto lost could have taken the parser's next character, or have ended before it.
fn could_go_on(parser: &Parser, found: &Intervention) -> bool {
    let (Loss::Withheld(WithheldAction::Goto(item)), grammar) = (&found.loss, parser.grammar())
    else {
        return false;
    };
    let symbols = grammar.production(item.production).symbols()[item.dot()..].iter().copied();
    let rest: Vec<_> = symbols.filter(|&symbol| !grammar.is_layout(symbol)).collect();
    rest.is_empty()
        || parser
            .table()
            .can_begin(&rest, parser.table().columns.of(parser.rest().first().copied()))
}

fn is_it(parser: &Parser, node: NodeId, span: &Range<usize>, symbols: &[SymbolId]) -> bool {
    parser.forest().span(node) == *span && symbols.contains(&parser.forest().symbol(node))
}

fn after_filtering(
    parser: &Parser,
    root: NodeId,
    carriers: &Carriers,
    (node, built): (NodeId, u64),
) -> Answer {
    let forest = parser.forest();
    let removals: Vec<_> = parser
        .filtering()
        .iter()
        .flat_map(|filtering| &filtering.stages)
        .flat_map(|stage| &stage.removals)
        .collect();
    let removed_by =
        |phrase, reading| match removals.iter().find(|removal| removal.reading == reading) {
            Some(removal) => {
                Some(if let Reason::Declaration(by) = removal.reason { Some(by) } else { None })
            }
            None => forest.removed_by(phrase, reading).map(Some),
        };
    // The filters copy nodes, so this walks what the parser built.
    let built_root = parser
        .accepting()
        .and_then(|stack| parser.link(parser.links(stack).next()?).node)
        .unwrap_or(root);
    let (mut pending, mut seen, mut filter) =
        (vec![Phrase::from(built_root)], FxHashSet::default(), None);
    while let Some(phrase) = pending.pop() {
        if phrase.node == node {
            return Answer::Lives(built);
        }
        for reading in forest.readings(phrase) {
            let children = forest.children(phrase.node, reading).filter_map(Child::phrase);
            let mut carrying =
                children.filter(|child| carriers.nodes.contains(&child.node)).peekable();
            match removed_by(phrase, reading).filter(|_| carrying.peek().is_some()) {
                Some(by) => filter = by,
                None => pending.extend(carrying.filter(|&child| seen.insert(child))),
            }
        }
    }
    Answer::Died {
        built,
        step: parser.steps(),
        offset: parser.position(),
        death: Death::Filtered(filter),
    }
}
