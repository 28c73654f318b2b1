//! The Stacks pane: the graph-structured stack as a graph.

mod paint;
mod picture;
mod plan;
mod selecting;
mod snapshot;
mod window;

use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::text::{Line, Span};
use rustc_hash::FxHashMap;
use sglr_engine::{Event, LinkId, StackId, Timeline};
use unicode_width::UnicodeWidthStr;

use self::paint::{Canvas, Painter};
pub use self::picture::picture;
use self::plan::{Plan, Shape};
use self::snapshot::Snapshot;
use self::window::Window;
use super::{Motion, Pane, Response, selection};
use crate::debugger::panes::list::mark_overflow;
use crate::debugger::session::Session;
use crate::terminal::english::counted;
use crate::terminal::spelling::Spelling;
use crate::terminal::theme::{self, FAINT};

const MOST_STEPS_AHEAD: u64 = 5_000;
const ROOM_FOR_STATUS: usize = 9;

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
    /// The plan of the whole graph, while `plan` has only what the step is about.
    whole_plan: Option<Plan>,
    /// What the plan was made for; `None` once it is stale.
    planned_for: Option<(u16, Spelling, bool)>,
    is_unfolded: bool,
    cursor: Option<Target>,
    /// Whether the user has scrolled away from what the step or the cursor is about.
    is_scrolled: bool,
    left: usize,
    window: Window,
    area: Rect,
}

/// The path of the last reduction, and the link that the step has made.
fn links_of_step(session: &Session) -> Vec<LinkId> {
    session.parser().reduced_path().iter().copied().chain(session.changed_link()).collect()
}

fn is_in_layout(session: &Session, target: Target) -> bool {
    let parser = session.parser();
    let grammar = session.grammar();
    let stack = match target {
        Target::Stack(stack) => stack,
        Target::Link(link) => parser.link(link).above,
    };
    let kernel = parser.table().kernel(parser.stack(stack).state);
    kernel.iter().all(|item| grammar.is_layout(grammar.production(item.production).result()))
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
                !snapshot.links.contains_key(&link)
                    && link_ends.iter().all(|end| snapshot.stacks.contains_key(end))
            };
            snapshot.position == parser.position()
                && parser.steps() <= snapshot.last_step
                && !wanted.iter().any(is_missing)
        };
        if !self.snapshot.as_ref().is_some_and(covers) {
            self.snapshot = Some(Snapshot::take(timeline, &wanted, MOST_STEPS_AHEAD));
            self.planned_for = None;
            self.window = Window::default();
        }
    }

    fn plan_for(&mut self, session: &Session, width: u16) {
        let Some(snapshot) = &self.snapshot else { return };
        if let Some(whole) = self.whole_plan.take() {
            self.plan = whole;
        }
        let wanted = Some((width, session.spelling, self.is_unfolded));
        if std::mem::replace(&mut self.planned_for, wanted) != wanted {
            self.is_scrolled = false;
            self.plan = Plan::new(snapshot, session, width.into(), !self.is_unfolded);
        }
        let follows_step = self.cursor.is_none() && !self.is_scrolled && !self.is_unfolded;
        if follows_step && self.columns_of_step(session).len() > width.into() {
            let narrow = snapshot.narrowed_to(session.subject(), &links_of_step(session));
            let plan = Plan::new(&narrow, session, width.into(), true);
            self.whole_plan = Some(std::mem::replace(&mut self.plan, plan));
        }
    }

    /// From the first label on the path of the step to the end of its stacks.
    fn columns_of_step(&self, session: &Session) -> Range<usize> {
        let links = links_of_step(session);
        let edges = self
            .plan
            .edges
            .iter()
            .filter(|edge| edge.links.iter().any(|link| links.contains(link)));
        let stacks = [session.subject(), session.forest_stack().0].into_iter();
        let nodes = stacks.filter_map(|id| self.plan.nodes.get(&id));
        let start = edges
            .map(|edge| edge.label_x)
            .chain(nodes.clone().map(|node| node.x))
            .min()
            .unwrap_or(0);
        start.saturating_sub(2)
            ..nodes.map(|node| node.fork_x + ROOM_FOR_STATUS - 1).max().unwrap_or(start)
    }

    /// How many rows would show the whole graph, and the positions above it.
    pub fn rows_wanted(&mut self, session: &Session, width: u16) -> u16 {
        self.plan_for(session, width);
        u16::try_from(self.plan.height + 1).unwrap_or(u16::MAX)
    }

    fn spots(&self, session: &Session) -> Vec<Spot> {
        let parser = session.parser();
        let stacks = self.plan.nodes.iter().filter_map(|(&id, node)| {
            let width = parser.get_stack(id)?.state.to_string().len() + 2;
            Some(Spot { target: Target::Stack(id), x: node.x, y: node.y, width })
        });
        let edges =
            self.plan.edges.iter().filter(|edge| parser.get_link(edge.last_link()).is_some());
        let links = edges.map(|edge| Spot {
            target: Target::Link(edge.last_link()),
            x: edge.label_x,
            y: edge.y,
            width: edge.label.width(),
        });
        stacks.chain(links).collect()
    }

    /// Scrolls to the cursor, or else to the acting stack, its path, and what the step made.
    fn follow(&mut self, session: &Session) {
        let (top, link) = session.forest_stack();
        let of_step = [Target::Stack(session.subject()), Target::Stack(top)]
            .into_iter()
            .chain(link.map(Target::Link));
        let targets: Vec<_> = self.cursor.map_or_else(|| of_step.collect(), |cursor| vec![cursor]);
        let width = usize::from(self.area.width);
        let height = usize::from(self.area.height);
        let spots = self.spots(session);
        let end_of = |spot: &Spot| spot.x + spot.width + ROOM_FOR_STATUS;
        if self.cursor.is_none() {
            let right = spots.iter().map(end_of).max().unwrap_or(0);
            self.left = right.saturating_sub(width).min(self.columns_of_step(session).start);
        }
        if let Some(spot) = spots.iter().find(|spot| spot.target == targets[0]) {
            self.left =
                self.left.min(spot.x.saturating_sub(4)).max(end_of(spot).saturating_sub(width));
        }
        let path = session.parser().reduced_path().iter().copied().map(Target::Link);
        let row_of = |target| spots.iter().find(|spot| spot.target == target).map(|spot| spot.y);
        let mut wanted: Vec<_> = targets.into_iter().chain(path).filter_map(row_of).collect();
        // The rows in which the stack goes on toward its bottom.
        let mut way_down = self
            .plan
            .edges
            .iter()
            .find(|edge| link.map_or(edge.above == top, |link| edge.last_link() == link));
        let tree = self.plan.edges.iter().filter(|edge| edge.shape == Shape::Tree);
        let first_links: FxHashMap<_, _> = tree.map(|edge| (edge.above, edge)).collect();
        while let Some(edge) = way_down {
            wanted.push(self.plan.nodes[&edge.below].y);
            way_down = first_links.get(&edge.below).copied();
        }
        let rows = spots.iter().map(|spot| spot.y).collect();
        let is_own = |spot: &&Spot| session.all_steps || !is_in_layout(session, spot.target);
        let own_rows = spots.iter().filter(is_own).map(|spot| spot.y).collect();
        self.window.choose(self.plan.height, rows, &wanted, &own_rows, height);
    }
}

impl Pane for StacksPane {
    fn draw(&mut self, session: &Session, area: Rect, buffer: &mut Buffer) {
        self.plan_for(session, area.width);
        let ruler = Rect { height: u16::from(area.height > 2), ..area };
        self.area = Rect { y: ruler.bottom(), height: area.height - ruler.height, ..area };
        if !self.is_scrolled {
            self.follow(session);
        }
        self.left = self.left.min(self.plan.width.saturating_sub(area.width.into()));

        let mut canvas = Canvas { buffer, area: ruler, left: self.left, rows: &[0] };
        for &(position, x) in &self.plan.positions {
            canvas.put(x + 1, 0, &session.offset_text(position), FAINT);
        }
        (canvas.area, canvas.rows) = (self.area, self.window.rows());
        let Some(snapshot) = &self.snapshot else { return };
        Painter { session, snapshot, plan: &self.plan, cursor: self.cursor }.paint(&mut canvas);
        let lines = self.window.rows().len().min(self.area.height.into());
        for line in (1..lines).filter(|&line| self.window.has_gap_before(line)) {
            buffer.set_string(
                area.right() + 1,
                self.area.y + line as u16,
                "┊",
                ratatui::style::Style::reset(),
            );
        }
        mark_overflow(
            self.area,
            buffer,
            self.window.has_gap_before(0),
            self.window.has_gap_before(lines),
        );
        for (is_hidden, x, arrow) in [
            (self.left > 0, area.x - 1, "‹"),
            (self.left + usize::from(area.width) < self.plan.width, area.right(), "›"),
        ] {
            if is_hidden {
                buffer.set_string(x, area.y, arrow, theme::STRONG);
            }
        }
    }

    fn detail(&self, _session: &Session) -> Option<String> {
        if self.whole_plan.is_some() {
            return Some("only this step's path; z shows more".to_owned());
        }
        (self.window.hidden() > 0).then(|| counted(self.window.hidden(), "more row"))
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
        self.is_unfolded = !self.is_unfolded;
        self.is_scrolled = false;
        match self.cursor {
            Some(Target::Link(link)) if self.is_unfolded => {
                Response::Select(selection::of_link(session, link))
            }
            Some(_) if !self.is_unfolded => {
                self.select(session, Target::Stack(session.forest_stack().0))
            }
            _ => Response::Nothing,
        }
    }

    fn click(&mut self, session: &Session, position: Position) -> Response {
        let line = self.area.contains(position).then(|| usize::from(position.y - self.area.y));
        let Some(&y) = line.and_then(|line| self.window.rows().get(line)) else {
            return Response::Nothing;
        };
        let x = self.left + usize::from(position.x - self.area.x);
        let distance =
            |spot: &Spot| spot.x.saturating_sub(x).max((x + 1).saturating_sub(spot.x + spot.width));
        match self
            .spots(session)
            .into_iter()
            .filter(|spot| spot.y == y && distance(spot) < 9)
            .min_by_key(distance)
        {
            Some(Spot { target: target @ Target::Link(_), .. }) if self.cursor == Some(target) => {
                self.activate(session)
            }
            Some(spot) => self.select(session, spot.target),
            None => Response::Nothing,
        }
    }

    /// A picture that is only too wide scrolls sideways under a plain wheel.
    fn scroll(&mut self, down: isize, right: isize) {
        let right = if down != 0 && self.window.scroll(down) { right } else { down + right };
        self.left = self.left.saturating_add_signed(right * 4);
        self.is_scrolled = true;
    }

    fn drop_cursor(&mut self) {
        self.cursor = None;
        self.is_scrolled = false;
    }
}
