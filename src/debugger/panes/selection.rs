//! Describes what can be selected in more than one pane.

use sglr_engine::{DerivationId, LinkId, LinkStatus, NodeId, StackId};

use crate::debugger::session::{Selection, Session};
use crate::terminal::english::counted;
use crate::terminal::theme;

pub const EXCERPT: usize = 30;

pub fn of_stack(session: &Session, stack: StackId) -> Selection {
    let parser = session.parser();
    let state = parser.stack(stack).state;
    let status = parser.status(stack).map_or("no longer active", |status| theme::status(status).1);
    let (at, links) = (
        session.offset_text(parser.stack(stack).position()),
        counted(parser.links(stack).count(), "link"),
    );
    let first_item = parser.table().kernel(state).first();
    Selection {
        stack: Some(stack),
        link: None,
        span: Some(parser.links(stack).next().map_or(0..0, |link| parser.link_span(link))),
        source: first_item.map(|item| session.grammar().production(item.production).span().clone()),
        description: format!("Stack {state}, made at {at}, has {links} and is {status}."),
        declaration: None,
    }
}

pub fn of_link(session: &Session, id: LinkId) -> Selection {
    let parser = session.parser();
    let (link, span) = (parser.link(id), parser.link_span(id));
    let (below, above) = (parser.stack(link.below).state, parser.stack(link.above).state);
    let status = match parser.link_status(id) {
        LinkStatus::Held => "Held link",
        LinkStatus::Rejected => "Rejected link",
        _ => "Link",
    };
    let over = match link.node {
        Some(node) => of_node(session, node, &parser.link_derivations(id)),
        None => Selection {
            description: format!(
                "the character {}.",
                session.spelling.character(session.input().get(span.start))
            ),
            ..of_stack(session, link.above)
        },
    };
    let description = format!("{status} from stack {below} to {above}: {}", over.description);
    Selection { stack: Some(link.above), link: Some(id), span: Some(span), description, ..over }
}

/// A rejected node points to the reject production, any other to its first derivation.
pub fn of_node(session: &Session, node: NodeId, derivations: &[DerivationId]) -> Selection {
    let (forest, grammar, spelling) =
        (session.parser().forest(), session.grammar(), session.spelling);
    let productions =
        || derivations.iter().map(|&derivation| grammar.production(forest.production(derivation)));
    let responsible =
        productions().find(|production| production.is_reject()).or(productions().next());
    let (symbol, text) = (
        spelling.symbol(grammar, forest.symbol(node)),
        spelling.excerpt(session.input(), forest.span(node), EXCERPT),
    );
    let remark = match derivations.len() {
        _ if forest.is_rejected(node) => ", rejected".to_owned(),
        0 | 1 => String::new(),
        count => format!(", with {count} readings"),
    };
    Selection {
        span: Some(forest.span(node)),
        source: responsible.map(|production| production.span().clone()),
        description: format!(
            "{symbol} {text} at {}{remark}.",
            session.span_text(forest.span(node))
        ),
        ..Selection::default()
    }
}
