//! Describes what can be selected in more than one pane.

use sglr_engine::{LinkId, LinkStatus, NodeId, Rejection, StackId};

use crate::debugger::session::Session;
use crate::debugger::session::selection::Selection;
use crate::debugger::session::survey::NodeName;
use crate::terminal::english::counted;

pub const EXCERPT: usize = 30;

pub fn of_stack(session: &Session, stack: StackId) -> Selection {
    let parser = session.parser();
    let state = parser.stack(stack).state;
    let status = parser.status(stack).map_or("no longer active", |status| status.name());
    let at = session.offset_text(parser.stack(stack).position());
    let links = counted(parser.links(stack).count(), "link");
    Selection {
        stack: Some(stack),
        span: Some(parser.links(stack).next().map_or(0..0, |link| parser.link_span(link))),
        source: session.source_of_stack(stack).cloned(),
        description: format!("Stack {state}, made at {at}, has {links} and is {status}."),
        ..Selection::default()
    }
}

pub fn of_link(session: &Session, id: LinkId) -> Selection {
    let parser = session.parser();
    let link = parser.link(id);
    let span = parser.link_span(id);
    let below = parser.stack(link.below).state;
    let above = parser.stack(link.above).state;
    let kind = match parser.link_status(id) {
        LinkStatus::Held => "Held link",
        LinkStatus::Rejected => "Rejected link",
        _ => "Link",
    };
    let over = match link.node {
        Some(node) => describe(session, node, parser.link_derivations(id).len()),
        None => {
            format!("the character {}", session.spelling.character(session.input().get(span.start)))
        }
    };
    Selection {
        stack: Some(link.above),
        link: Some(id),
        node: link.node.map(|node| NodeName::of(parser.forest(), node)),
        span: Some(span),
        source: session.source_of_link(id).cloned(),
        description: format!("{kind} from stack {below} to {above}: {over}."),
        ..Selection::default()
    }
}

/// For a rejection so far back that its stacks are no longer in memory.
pub fn of_rejection(session: &Session, rejection: Rejection) -> Selection {
    let name = NodeName::of(session.parser().forest(), rejection.node);
    Selection {
        node: Some(name),
        span: Some(name.span()),
        source: Some(session.grammar().production(rejection.production).span().clone()),
        description: format!("{}. Enter goes there.", describe(session, rejection.node, 1)),
        ..Selection::default()
    }
}

fn describe(session: &Session, node: NodeId, readings: usize) -> String {
    let forest = session.parser().forest();
    let symbol = session.spelling.symbol(session.grammar(), forest.symbol(node));
    let text = session.spelling.excerpt(session.input(), forest.span(node), EXCERPT);
    let remark = match readings {
        _ if forest.is_rejected(node) => ", rejected".to_owned(),
        0 | 1 => String::new(),
        count => format!(", with {count} readings"),
    };
    format!("{symbol} {text} at {}{remark}", session.span_text(forest.span(node)))
}
