//! Moves the cursor of the Stacks pane along stacks and links.

use super::{StacksPane, Target};
use crate::debugger::panes::{Motion, Response, selection};
use crate::debugger::session::Session;

impl StacksPane {
    pub(super) fn select(&mut self, session: &Session, target: Target) -> Response {
        self.cursor = Some(target);
        self.is_scrolled = false;
        Response::Select(match target {
            Target::Stack(stack) => selection::of_stack(session, stack),
            Target::Link(link) => {
                let mut selection = selection::of_link(session, link);
                if let Some(edge) = self
                    .plan
                    .edges
                    .iter()
                    .find(|edge| edge.last_link() == link && edge.links.len() > 1)
                {
                    let span = session.parser().stack(edge.below).position()
                        ..session.parser().link_span(link).end;
                    let text =
                        session.spelling.excerpt(session.input(), span.clone(), selection::EXCERPT);
                    selection.description =
                        format!("{} links over {text}. Enter unfolds them.", edge.links.len());
                    selection.span = Some(span);
                    selection.source = None;
                }
                selection
            }
        })
    }

    /// Left and right follow the links; up and down go to the nearest thing in another row.
    pub(super) fn neighbour(
        &self,
        session: &Session,
        from: Target,
        motion: Motion,
    ) -> Option<Target> {
        let spots = self.spots(session);
        let here = spots.iter().find(|spot| spot.target == from)?;
        let mut edges = self
            .plan
            .edges
            .iter()
            .filter(|edge| session.parser().get_link(edge.last_link()).is_some());
        match (motion, from) {
            (Motion::Left, Target::Stack(stack)) => {
                edges.find(|edge| edge.above == stack).map(|edge| Target::Link(edge.last_link()))
            }
            (Motion::Right, Target::Stack(stack)) => {
                edges.find(|edge| edge.below == stack).map(|edge| Target::Link(edge.last_link()))
            }
            (Motion::Left, Target::Link(link)) => {
                edges.find(|edge| edge.last_link() == link).map(|edge| Target::Stack(edge.below))
            }
            (Motion::Right, Target::Link(link)) => {
                edges.find(|edge| edge.last_link() == link).map(|edge| Target::Stack(edge.above))
            }
            _ => {
                let rows = motion.rows(self.area.height);
                let wanted = here.y.saturating_add_signed(rows);
                let beyond = spots
                    .iter()
                    .filter(|spot| if rows < 0 { spot.y < here.y } else { spot.y > here.y });
                beyond
                    .min_by_key(|spot| (spot.y.abs_diff(wanted), spot.x.abs_diff(here.x)))
                    .map(|spot| spot.target)
            }
        }
    }
}
