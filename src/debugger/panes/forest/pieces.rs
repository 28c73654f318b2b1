//! The trees at the top of the Forest pane: those under a stack, or that of the whole input.

use sglr_engine::{LinkId, LinkStatus, NodeId, Outcome, Parser, StackId};

use super::content::{Content, Form, Pending, View};
use crate::debugger::session::Session;
use crate::debugger::session::survey::Survey;

const MOST_PIECES: usize = 200;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Scope {
    /// What lies under the acting or selected stack.
    #[default]
    Stack,
    /// The whole input, even if the parser has not got that far.
    Whole,
}

pub struct Piece {
    pub content: Content,
    pub link: Option<LinkId>,
}

impl<'a> View<'a> {
    /// The whole input is in the survey's forest, until the stepping parser has it too.
    pub fn new(session: &'a Session, scope: Scope, form: Form) -> Self {
        let is_ahead = scope == Scope::Whole && session.parser().outcome().is_none();
        let forest = match session.survey().and_then(Survey::tops) {
            Some((forest, _)) if is_ahead => forest,
            _ => session.parser().forest(),
        };
        Self { session, forest, form }
    }

    /// The last piece first.
    pub fn pieces(self) -> Vec<Piece> {
        let session = self.session;
        let has_selected_stack = session.selection.as_ref().is_some_and(|one| one.stack.is_some());
        let root = match (session.current_removal(), session.parser().outcome()) {
            _ if !self.is_stepped() => return self.pieces_of_survey(),
            (Some((_, removal)), _) => Some(removal.node),
            // The stack has the trees as they were before the filters.
            (_, Some(Outcome::Accepted(root)))
                if self.form == Form::Abstract && !has_selected_stack =>
            {
                Some(root)
            }
            _ => None,
        };
        match root {
            Some(root) => {
                vec![Piece { content: self.resolve(Pending::Phrase(root.into())), link: None }]
            }
            None => self.pieces_under_stack(),
        }
    }

    fn pieces_of_survey(self) -> Vec<Piece> {
        let tops = self.session.survey().and_then(Survey::tops).map_or(&[][..], |(_, tops)| tops);
        let shown = tops.iter().filter(|&&top| !self.is_hidden_layout(top)).take(MOST_PIECES);
        let piece = |&top: &NodeId| Piece {
            content: self.resolve(Pending::Phrase(top.into())),
            link: None,
        };
        shown.map(piece).collect()
    }

    /// What lies on one path from the stack to the bottom.
    fn pieces_under_stack(self) -> Vec<Piece> {
        let parser = self.session.parser();
        let (mut stack, mut chosen) = self.session.forest_stack();
        let mut pieces: Vec<Piece> = Vec::new();
        while let Some(id) = chosen.take().or_else(|| way_down(parser, stack)) {
            let span = parser.link_span(id);
            match (parser.link(id).node, pieces.last_mut()) {
                (None, Some(Piece { content: Content::Chars(run), .. })) => run.start = span.start,
                (None, _) => pieces.push(Piece { content: Content::Chars(span), link: Some(id) }),
                (Some(node), _) => {
                    let derivations = parser.link_derivations(id);
                    let is_news = derivations.len() > 1 && self.session.changed_link() == Some(id);
                    if is_news || !self.is_hidden_layout(node) {
                        pieces.push(Piece {
                            content: self.content(node, derivations),
                            link: Some(id),
                        });
                    }
                }
            }
            stack = parser.link(id).below;
            if pieces.len() >= MOST_PIECES {
                let content = Content::EarlierPieces(parser.stack(stack).position());
                pieces.push(Piece { content, link: None });
                break;
            }
        }
        pieces
    }
}

/// A link to an older stack always gets nearer to the bottom.
fn way_down(parser: &Parser, stack: StackId) -> Option<LinkId> {
    let leads_down = |&link: &LinkId| {
        parser.link_status(link) == LinkStatus::Open && parser.link(link).below < stack
    };
    parser.links(stack).find(leads_down).or(parser.links(stack).next())
}
