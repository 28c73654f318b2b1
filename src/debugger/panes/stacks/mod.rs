//! The Stacks pane: the graph-structured stack as a graph.

mod paint;
mod plan;
mod snapshot;

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::text::{Line, Span};
use sglr_engine::{Event, LinkId, StackId, Timeline};
use unicode_width::UnicodeWidthStr;

use self::paint::{Canvas, Painter};
use self::plan::Plan;
use self::snapshot::Snapshot;
use super::{Motion, Pane, Response, selection};
use crate::debugger::list::mark_overflow;
use crate::debugger::session::Session;
use crate::debugger::theme::{self, FAINT};
use crate::words::Words;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Target {
    Stack(StackId),
    Link(LinkId),
}

/// A target and the cells of the picture that it covers.
#[derive(Clone, Copy)]
struct Spot {
    target: Target,
    x: usize,
    y: usize,
    width: usize,
}

#[derive(Default)]
pub struct StacksPane {
    snapshot: Option<Snapshot>,
    plan: Plan,
    /// What the plan was made for; `None` once it is stale.
    planned_for: Option<(u16, Words, bool)>,
    is_unfolded: bool,
    cursor: Option<Target>,
    /// Whether the user has scrolled away from what the step or the cursor is about.
    is_scrolled: bool,
    left: usize,
    top: usize,
    area: Rect,
}

impl StacksPane {
    /// Takes a new snapshot if the last one does not cover the current step.
    pub fn look_ahead(&mut self, timeline: &mut Timeline) {
        let parser = timeline.parser();
        let mut wanted = parser.reduced_path().to_vec();
        if let Some(Event::Reduce(reduction)) = parser.event() {
            wanted.push(reduction.link);
        }
        let covers = |snapshot: &Snapshot| {
            let is_missing = |&link: &LinkId| {
                let link_ends = [parser.link(link).below, parser.link(link).above];
                !snapshot.links.contains_key(&link) && link_ends.iter().all(|end| snapshot.stacks.contains_key(end))
            };
            snapshot.position == parser.position()
                && parser.steps() <= snapshot.last_step
                && !wanted.iter().any(is_missing)
        };
        if !self.snapshot.as_ref().is_some_and(covers) {
            self.snapshot = Some(Snapshot::take(timeline, &wanted));
            (self.planned_for, self.top) = (None, 0);
        }
    }

    fn spots(&self, session: &Session) -> Vec<Spot> {
        let parser = session.parser();
        let stacks = self.plan.nodes.iter().filter_map(|(&id, node)| {
            let width = parser.get_stack(id)?.state.to_string().len() + 2;
            Some(Spot { target: Target::Stack(id), x: node.x, y: node.y, width })
        });
        let edges = self.plan.edges.iter().filter(|edge| parser.get_link(edge.last_link()).is_some());
        let links = edges.map(|edge| Spot {
            target: Target::Link(edge.last_link()),
            x: edge.label_x,
            y: edge.y,
            width: edge.label.width(),
        });
        stacks.chain(links).collect()
    }

    /// Scrolls to the cursor, or else to the acting stack and then to what the step made.
    fn follow(&mut self, session: &Session) {
        let (top, link) = session.pieces_top();
        let of_step = [Target::Stack(session.subject()), Target::Stack(top)].into_iter().chain(link.map(Target::Link));
        let targets: Vec<_> = self.cursor.map_or_else(|| of_step.collect(), |cursor| vec![cursor]);
        let (width, height) = (usize::from(self.area.width), usize::from(self.area.height));
        if self.cursor.is_none() {
            self.left = self.plan.width;
        }
        let spots = self.spots(session);
        for spot in targets.iter().filter_map(|&target| spots.iter().find(|spot| spot.target == target)) {
            let context = if self.cursor.is_some() { 4 } else { width / 4 };
            self.left =
                self.left.min(spot.x.saturating_sub(context)).max((spot.x + spot.width + 9).saturating_sub(width));
            self.top = self.top.max((spot.y + 1).saturating_sub(height)).min(spot.y);
        }
    }

    fn select(&mut self, session: &Session, target: Target) -> Response {
        (self.cursor, self.is_scrolled) = (Some(target), false);
        Response::Select(match target {
            Target::Stack(stack) => selection::of_stack(session, stack),
            Target::Link(link) => {
                let mut selection = selection::of_link(session, link);
                if let Some(edge) = self.plan.edges.iter().find(|edge| edge.last_link() == link && edge.links.len() > 1)
                {
                    let span = session.parser().stack(edge.below).position()..session.parser().link_span(link).end;
                    let text = session.words.excerpt(session.input(), span.clone(), selection::EXCERPT);
                    selection.description = format!("{} links over {text}. Enter unfolds them.", edge.links.len());
                    (selection.span, selection.source) = (Some(span), None);
                }
                selection
            }
        })
    }

    /// Left and right follow the links; up and down go to the nearest thing in another row.
    fn neighbour(&self, session: &Session, from: Target, motion: Motion) -> Option<Target> {
        let spots = self.spots(session);
        let here = spots.iter().find(|spot| spot.target == from)?;
        let mut edges = self.plan.edges.iter().filter(|edge| session.parser().get_link(edge.last_link()).is_some());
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
                let beyond = spots.iter().filter(|spot| if rows < 0 { spot.y < here.y } else { spot.y > here.y });
                beyond.min_by_key(|spot| (spot.y.abs_diff(wanted), spot.x.abs_diff(here.x))).map(|spot| spot.target)
            }
        }
    }
}

impl Pane for StacksPane {
    fn draw(&mut self, session: &Session, area: Rect, buffer: &mut Buffer) {
        let Some(snapshot) = &self.snapshot else { return };
        let wanted = Some((area.width, session.words, self.is_unfolded));
        if std::mem::replace(&mut self.planned_for, wanted) != wanted {
            self.plan = Plan::new(snapshot, session, area.width.into(), !self.is_unfolded);
        }
        let ruler = Rect { height: u16::from(area.height > 2), ..area };
        self.area = Rect { y: ruler.bottom(), height: area.height - ruler.height, ..area };
        if !self.is_scrolled {
            self.follow(session);
        }
        self.left = self.left.min(self.plan.width.saturating_sub(area.width.into()));
        self.top = self.top.min(self.plan.height.saturating_sub(self.area.height.into()));

        let mut canvas = Canvas { buffer, area: ruler, left: self.left, top: 0 };
        for &(position, x) in &self.plan.positions {
            canvas.put(x + 1, 0, &session.offset_text(position), FAINT);
        }
        (canvas.area, canvas.top) = (self.area, self.top);
        let Some(snapshot) = &self.snapshot else { return };
        Painter { session, snapshot, plan: &self.plan, cursor: self.cursor }.paint(&mut canvas);
        let lowest = self.spots(session).iter().map(|spot| spot.y).max().unwrap_or(0);
        mark_overflow(self.area, buffer, self.top > 0, lowest >= self.top + usize::from(self.area.height));
        for (is_hidden, x, arrow) in [
            (self.left > 0, area.x - 1, "‹"),
            (self.left + usize::from(area.width) < self.plan.width, area.right(), "›"),
        ] {
            if is_hidden {
                buffer.set_string(x, area.y, arrow, theme::STRONG);
            }
        }
    }

    fn legend(&self) -> Option<Line<'static>> {
        let entries = theme::STATUSES.map(theme::status).map(|(glyph, word, style)| {
            [Span::styled(format!(" {glyph} "), style), Span::styled(format!("{word} "), FAINT)]
        });
        Some(entries.into_iter().flatten().collect())
    }

    fn navigate(&mut self, session: &Session, motion: Motion) -> Response {
        let target = match self.cursor {
            None => Target::Stack(session.subject()),
            Some(cursor) => self.neighbour(session, cursor, motion).unwrap_or(cursor),
        };
        self.select(session, target)
    }

    fn activate(&mut self, session: &Session) -> Response {
        (self.is_unfolded, self.is_scrolled) = (!self.is_unfolded, false);
        match self.cursor {
            Some(Target::Link(link)) if self.is_unfolded => Response::Select(selection::of_link(session, link)),
            Some(_) if !self.is_unfolded => self.select(session, Target::Stack(session.pieces_top().0)),
            _ => Response::Nothing,
        }
    }

    fn click(&mut self, session: &Session, position: Position) -> Response {
        if !self.area.contains(position) {
            return Response::Nothing;
        }
        let (x, y) =
            (self.left + usize::from(position.x - self.area.x), self.top + usize::from(position.y - self.area.y));
        let distance = |spot: &Spot| spot.x.saturating_sub(x).max((x + 1).saturating_sub(spot.x + spot.width));
        match self.spots(session).into_iter().filter(|spot| spot.y == y && distance(spot) < 9).min_by_key(distance) {
            Some(Spot { target: target @ Target::Link(_), .. }) if self.cursor == Some(target) => {
                self.activate(session)
            }
            Some(spot) => self.select(session, spot.target),
            None => Response::Nothing,
        }
    }

    /// A picture that is only too wide scrolls sideways under a plain wheel.
    fn scroll(&mut self, down: isize, right: isize) {
        let (down, right) = if self.plan.height <= self.area.height.into() { (0, down + right) } else { (down, right) };
        self.top = self.top.saturating_add_signed(down);
        self.left = self.left.saturating_add_signed(right * 4);
        self.is_scrolled = true;
    }

    fn drop_cursor(&mut self) {
        (self.cursor, self.is_scrolled) = (None, false);
    }
}
