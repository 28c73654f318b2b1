//! Tells what the Earley and the top-down parser did at one position.

use sglr_engine::{
    CallEvent, DeclarationId, Deduction, Earley, Grammar, Input, Item, ProductionId, Rule, TopDown,
};

use crate::terminal::spelling::{Spelling, line_column};

/// One line of a trace or of a pane.
pub struct ChartLine {
    pub item: Item,
    /// Where the item's production began.
    pub start: usize,
    pub kind: Kind,
}

pub enum Kind {
    Deduced(Deduction),
    /// A complete item that is no phrase.
    Stopped(Deduction, DeclarationId),
    /// The item may not have this child.
    Forbidden {
        child: ProductionId,
        rule: Deduction,
        by: DeclarationId,
    },
    Call(CallEvent),
    Open {
        depth: usize,
        arguments: String,
    },
}

/// The item set. After each item comes what priorities have forbidden to deduce from it.
pub fn earley_lines(parser: &Earley, position: usize) -> Vec<ChartLine> {
    let mut lines = Vec::new();
    for member in parser.items(position) {
        let kind = match member.stopped_by {
            Some(by) => Kind::Stopped(member.rule, by),
            None => Kind::Deduced(member.rule),
        };
        lines.push(ChartLine { item: member.item, start: member.start, kind });
        for one in parser.forbidden(member) {
            let kind = Kind::Forbidden { child: one.child, rule: one.rule, by: one.by };
            lines.push(ChartLine { item: one.parent.item, start: one.parent.start, kind });
        }
    }
    lines
}

/// Everything that happened, in its order.
pub fn top_down_steps(parser: &TopDown, position: usize) -> Vec<ChartLine> {
    let steps = parser.steps(position).iter();
    steps
        .map(|step| ChartLine { item: step.item, start: step.start, kind: Kind::Call(step.event) })
        .collect()
}

/// The calls that are open, and then those that a filter stopped.
pub fn top_down_lines(parser: &TopDown, position: usize) -> Vec<ChartLine> {
    let open = parser.open_calls(position).into_iter().map(|call| {
        let kind = Kind::Open { depth: call.depth, arguments: call.arguments };
        ChartLine { item: call.item, start: call.start, kind }
    });
    let stopped = top_down_steps(parser, position).into_iter().filter(|line| line.by().is_some());
    open.chain(stopped).collect()
}

impl ChartLine {
    /// What happened, in a word.
    pub fn name(&self) -> &'static str {
        match self.kind {
            Kind::Deduced(rule) => rule.name(),
            Kind::Stopped(..) => "stop",
            Kind::Forbidden { .. } => "forbid",
            Kind::Call(event) => event.name(),
            Kind::Open { .. } => "open",
        }
    }

    /// The declaration that stood in its way.
    pub fn by(&self) -> Option<DeclarationId> {
        match self.kind {
            Kind::Stopped(_, by)
            | Kind::Forbidden { by, .. }
            | Kind::Call(CallEvent::EnterFilter(by) | CallEvent::CompletionFilter(by)) => Some(by),
            _ => None,
        }
    }

    /// Whether it is about more than layout, the spelling of a literal or the ends of the input.
    pub fn is_own(&self, grammar: &Grammar) -> bool {
        let production = grammar.production(self.item.production);
        !grammar.is_layout(production.result())
            && !matches!(production.rule(), Rule::Literal | Rule::Start)
    }

    pub fn sentence(&self, grammar: &Grammar, input: &Input, spelling: Spelling) -> String {
        let item = format!(
            "`{}` from {}",
            spelling.item(grammar, self.item),
            line_column(input, self.start)
        );
        let culprit = |by| {
            let declaration = grammar.declaration(by);
            match declaration.kind() {
                sglr_engine::DeclarationKind::Scanner => "the scanner".to_owned(),
                kind => format!("the {} at {}", kind.name(), spelling.place(declaration.span())),
            }
        };
        match self.kind {
            Kind::Deduced(Deduction::Predict) => {
                let symbol = spelling.result(grammar, self.item.production);
                format!("{symbol} is expected here, so {item} is predicted.")
            }
            Kind::Deduced(Deduction::Scan) => format!("A character moves the dot to {item}."),
            Kind::Deduced(Deduction::Complete) => {
                let symbols = grammar.production(self.item.production).symbols();
                let symbol = spelling.symbol(grammar, symbols[self.item.dot() - 1]);
                format!("A complete {symbol} moves the dot to {item}.")
            }
            Kind::Deduced(_) => format!("The parse begins with {item}."),
            Kind::Stopped(_, by) => format!("{item} is complete, but {} stops it.", culprit(by)),
            Kind::Forbidden { child, rule, by } => format!(
                "{item} may not {} `{}`: {} forbids it.",
                if rule == Deduction::Predict { "predict" } else { "be completed with" },
                spelling.production(grammar, child),
                culprit(by)
            ),
            Kind::Call(CallEvent::Enter) => format!("A call enters {item}."),
            Kind::Call(CallEvent::Match) => format!("{item} takes the character."),
            Kind::Call(CallEvent::EnterFilter(by)) => {
                format!("An enter filter stops {item}: {}.", culprit(by))
            }
            Kind::Call(CallEvent::CompletionFilter(by)) => {
                format!("A completion filter stops {item}: {}.", culprit(by))
            }
            Kind::Call(_) => format!("{item} returns to its callers."),
            Kind::Open { .. } => format!("{item} waits for the symbol after its dot."),
        }
    }
}
