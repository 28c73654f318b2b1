//! Tells each step in one sentence, and sorts out the steps that are only bookkeeping.

use sglr_engine::{
    Action, DeclarationKind, Effect, Event, Growth, LinkId, LinkStatus, NodeId, Parser,
    ProductionId, Reduction, Rule, StackId, StackStatus, StateId, WithheldAction,
};

use crate::terminal::english::{counted, listed};
use crate::terminal::spelling::Spelling;

const EXCERPT: usize = 24;

/// Whether the last step was about the author's own productions, and not about layout, the spelling
/// of literals, or the actor's lists.
pub fn is_own_step(parser: &Parser) -> bool {
    let grammar = parser.grammar();
    let outside_layout = |id: ProductionId| !grammar.is_layout(grammar.production(id).result());
    let is_own =
        |id: ProductionId| grammar.production(id).rule() == Rule::Written && outside_layout(id);
    let kernel = |state| parser.table().kernel(state).iter().map(|item| item.production);
    match parser.event() {
        Some(Event::Act { stack, .. }) => {
            parser.status(stack) == Some(StackStatus::Dead)
                && kernel(parser.stack(stack).state).any(is_own)
        }
        Some(Event::NoteShift { .. }) => false,
        Some(Event::Withhold { production, .. } | Event::Refuse { production, .. }) => {
            outside_layout(production)
        }
        Some(Event::Reduce(reduction)) => {
            reduction.effect == Effect::Ambiguity || is_own(reduction.production)
        }
        Some(Event::Release { link, .. }) => parser
            .link(link)
            .node
            .is_some_and(|node| !grammar.is_layout(parser.forest().symbol(node))),
        Some(Event::Shift) => {
            parser.for_shifter().iter().any(|&(_, target)| kernel(target).any(outside_layout))
        }
        _ => true,
    }
}

/// The part of the algorithm that did the last step.
pub fn phase(event: Option<Event>) -> &'static str {
    event.map_or("start", Event::phase)
}

/// Tells the parser's last step. A stack is called by the number of its state.
pub fn sentence(parser: &Parser, spelling: Spelling) -> String {
    let narrator = Narrator { parser, spelling };
    let grammar = parser.grammar();
    let next = spelling.character(parser.rest().first().copied());
    let Some(event) = parser.event() else {
        return format!(
            "Nothing has been read: stack 0 waits to act {}.",
            spelling.lookahead(parser.rest())
        );
    };
    match event {
        Event::Act { stack, .. } => narrator.act(stack),
        Event::NoteShift { stack, target, .. } => {
            format!(
                "Stack {} can shift {next} to state {target}, and waits for the shifter.",
                narrator.name(stack)
            )
        }
        Event::Withhold { stack, production, by, .. } => format!(
            "Stack {} may not reduce to {} here: {} forbids what follows ({}).",
            narrator.name(stack),
            spelling.result(grammar, production),
            spelling.place(grammar.declaration(by).span()),
            spelling.declaration(grammar, by),
        ),
        Event::Refuse { stack, production, by, .. }
            if grammar.declaration(by).kind() == DeclarationKind::Scanner =>
        {
            format!(
                "Stack {} may not reduce to {}: {}.",
                narrator.name(stack),
                spelling.result(grammar, production),
                narrator.refusal(),
            )
        }
        Event::Refuse { stack, production, by, .. } => format!(
            "{} refuses stack {}'s {}: {}.",
            spelling.place(grammar.declaration(by).span()),
            narrator.name(stack),
            spelling.result(grammar, production),
            narrator.refusal(),
        ),
        Event::Fail if parser.accepting().is_some() => {
            "The whole input is read, but it is an error.".to_owned()
        }
        Event::Reduce(reduction) => narrator.reduce(reduction),
        Event::LateRejection { production, node, .. } => format!(
            "{} would reject {}, but it is on a cycle and comes after the release.",
            spelling.place(grammar.production(production).span()),
            narrator.node(node),
        ),
        Event::Release { link, .. } => narrator.release(link),
        Event::Shift => narrator.shift(),
        Event::GiveUp => {
            let error = grammar.forest_too_large(parser.input(), parser.position()).into();
            format!("The parser gives up: {}.", crate::terminal::diagnostics::one_line(&error))
        }
        Event::Accept => "The whole input is read and a stack accepts it.".to_owned(),
        Event::Fail if parser.rest().is_empty() => {
            "The input ends and no stack accepts, so the parse fails.".to_owned()
        }
        Event::Fail => format!("No stack can shift {next}, so the parse fails."),
        other => format!("The parser takes a step of the kind `{}`.", other.name()),
    }
}

struct Narrator<'a> {
    parser: &'a Parser,
    spelling: Spelling,
}

impl Narrator<'_> {
    fn name(&self, stack: StackId) -> StateId {
        self.parser.stack(stack).state
    }

    fn refusal(&self) -> String {
        let refusal = self.parser.refusal();
        refusal.map(|refusal| self.spelling.text(&refusal.comparison)).unwrap_or_default()
    }

    fn text(&self, node: NodeId) -> String {
        match self.parser.forest().span(node) {
            span if span.is_empty() => "the empty text".to_owned(),
            span => self.spelling.excerpt(self.parser.input(), span, EXCERPT),
        }
    }

    fn symbol(&self, node: NodeId) -> String {
        self.spelling.symbol(self.parser.grammar(), self.parser.forest().symbol(node))
    }

    fn node(&self, node: NodeId) -> String {
        format!("{} as {}", self.text(node), self.symbol(node))
    }

    fn act(&self, stack: StackId) -> String {
        let state = self.name(stack);
        let next = self.spelling.lookahead(self.parser.rest());
        let grammar = self.parser.grammar();
        let actions = self.parser.table().actions(state, self.parser.rest());
        if actions.is_empty() {
            let withheld = self.parser.table().withheld(state, self.parser.rest());
            let Some(first) = withheld.first() else {
                return format!("Stack {state} has no action {next} and dies.");
            };
            let declaration = grammar.declaration(first.by);
            let lost = match first.action {
                WithheldAction::Reduce(production) => {
                    format!("its reduction to {}", self.spelling.result(grammar, production))
                }
                _ => "its only way on".to_owned(),
            };
            let kind = declaration.kind().name();
            let place = self.spelling.place(declaration.span());
            return format!("Stack {state} dies {next}: the {kind} at {place} withholds {lost}.");
        }
        let describe = |action: &Action| match *action {
            Action::Reduce(production) => {
                format!("reduce to {}", self.spelling.result(grammar, production))
            }
            other => other.name().to_owned(),
        };
        let names: Vec<_> = actions.iter().map(describe).collect();
        let split = if names.len() > 1 { ", so it splits" } else { "" };
        format!("Stack {state} acts {next}: it will {}{split}.", listed(&names, "and", 3))
    }

    fn reduce(&self, reduction: Reduction) -> String {
        let Reduction { production, node, link, .. } = reduction;
        let grammar = self.parser.grammar();
        let stack = self.name(reduction.stack);
        let above = self.name(self.parser.link(link).above);
        let text = self.text(node);
        let symbol = self.symbol(node);
        let place = self.spelling.place(grammar.production(production).span());
        if reduction.effect == Effect::Rejection {
            let mut links = self.parser.links(self.parser.link(link).above);
            let doomed = links.all(|link| self.parser.link_status(link) == LinkStatus::Rejected);
            let fate =
                if doomed { "has no other link and will die" } else { "keeps its other links" };
            return format!(
                "Stack {stack} rejects {text} as {symbol} by {place}; stack {above} {fate}."
            );
        }
        let how = match grammar.production(production).rule() {
            Rule::Literal => format!("completes the literal {symbol}"),
            _ => format!("reduces {text} by {}", self.spelling.production(grammar, production)),
        };
        let readings = || self.parser.forest().readings(node.into()).count();
        let result = match (reduction.effect, reduction.growth, self.parser.link_status(link)) {
            (.., LinkStatus::Rejected) => format!(", but {symbol} is rejected here"),
            (Effect::Ambiguity, ..) => format!(": a second reading, so this {symbol} is ambiguous"),
            (Effect::Alternative, ..) => {
                format!(", which gives this {symbol} {}", counted(readings(), "reading"))
            }
            (_, Growth::Nothing, _) => format!(", which stack {above} has already"),
            (.., LinkStatus::Held) => {
                format!("; the link to stack {above} is held, as a reject may follow")
            }
            (_, Growth::NewLink, _) => format!(" and merges into stack {above}"),
            _ => format!(" and makes stack {above}"),
        };
        format!(
            "{} {stack} {how}{result}.",
            if reduction.redone { "Through a new link, stack" } else { "Stack" }
        )
    }

    fn release(&self, id: LinkId) -> String {
        let link = self.parser.link(id);
        let node = link.node.map(|node| self.node(node)).unwrap_or_default();
        let above = self.name(link.above);
        match (self.parser.link_status(id), self.parser.status(link.above)) {
            (LinkStatus::Open, _) => {
                format!(
                    "Nothing can reject {node} any more, so its link to stack {above} is released."
                )
            }
            (_, Some(StackStatus::Dead)) => {
                format!("The rejected link for {node} is dropped, and stack {above} dies.")
            }
            _ => format!("The rejected link for {node} is dropped; stack {above} has other links."),
        }
    }

    fn shift(&self) -> String {
        let taken = self.spelling.character(self.parser.input().get(self.parser.position() - 1));
        let from = self.parser.for_shifter().len();
        let to = self.parser.active().len();
        let names: Vec<_> =
            self.parser.active().map(|stack| self.name(stack).to_string()).collect();
        let stacks =
            format!("stack{} {}", if to == 1 { "" } else { "s" }, listed(&names, "and", 4));
        if from > to {
            return format!(
                "The shifter takes {taken} on {from} stacks, which merge into {stacks}."
            );
        }
        format!("The shifter takes {taken} and makes {stacks}.")
    }
}
