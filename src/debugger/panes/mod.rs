//! The panes. Each draws from the session and keeps only its own scroll position, cursor and folds.

mod delayed;
mod forest;
mod input;
mod items;
mod rejected;
mod selection;
mod shifter;
mod simple_list;
mod stacks;

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::text::Line;

use self::simple_list::SimpleList;
use super::session::{Selection, Session};
use super::travel::Goal;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PaneId {
    Input,
    Stacks,
    Shifter,
    Delayed,
    Rejected,
    Items,
    Forest,
}

impl PaneId {
    const ALL: [PaneId; 7] =
        [Self::Input, Self::Stacks, Self::Shifter, Self::Delayed, Self::Rejected, Self::Items, Self::Forest];

    pub fn name(self) -> String {
        format!("{self:?}")
    }

    pub fn neighbour(self, forward: bool) -> Self {
        Self::ALL[(self as usize + if forward { 1 } else { Self::ALL.len() - 1 }) % Self::ALL.len()]
    }

    /// Whether it takes too long to draw while a journey is on its way.
    pub fn is_dear(self) -> bool {
        matches!(self, Self::Stacks | Self::Forest)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Motion {
    Up,
    Down,
    Left,
    Right,
    PageUp,
    PageDown,
}

impl Motion {
    /// How many rows it goes down in a pane of this height.
    pub fn rows(self, height: u16) -> isize {
        let page = (height as isize - 1).max(1);
        match self {
            Motion::Up => -1,
            Motion::Down => 1,
            Motion::PageUp => -page,
            Motion::PageDown => page,
            Motion::Left | Motion::Right => 0,
        }
    }
}

/// What a pane asks of the session after a key or a click.
pub enum Response {
    Nothing,
    Select(Selection),
    Go(Goal),
}

pub trait Pane {
    /// `area` is not empty.
    fn draw(&mut self, session: &Session, area: Rect, buffer: &mut Buffer);

    /// What follows the name in the title.
    fn detail(&self, _session: &Session) -> Option<String> {
        None
    }

    /// What stands at the other end of the top border, if there is room.
    fn legend(&self) -> Option<Line<'static>> {
        None
    }

    fn navigate(&mut self, session: &Session, motion: Motion) -> Response;

    fn activate(&mut self, _session: &Session) -> Response {
        Response::Nothing
    }

    fn click(&mut self, session: &Session, position: Position) -> Response;

    fn scroll(&mut self, down: isize, right: isize);

    /// Drops the cursor and follows the parse again.
    fn drop_cursor(&mut self);
}

#[derive(Default)]
pub struct Panes {
    input: input::InputPane,
    stacks: stacks::StacksPane,
    shifter: SimpleList<shifter::Shifter>,
    delayed: SimpleList<delayed::Delayed>,
    rejected: SimpleList<rejected::Rejected>,
    items: items::ItemsPane,
    pub forest: forest::ForestPane,
    /// The step that the cursors belong to.
    step: Option<u64>,
}

impl Panes {
    pub fn get(&mut self, id: PaneId) -> &mut dyn Pane {
        match id {
            PaneId::Input => &mut self.input,
            PaneId::Stacks => &mut self.stacks,
            PaneId::Shifter => &mut self.shifter,
            PaneId::Delayed => &mut self.delayed,
            PaneId::Rejected => &mut self.rejected,
            PaneId::Items => &mut self.items,
            PaneId::Forest => &mut self.forest,
        }
    }

    pub fn drop_cursors(&mut self, except: Option<PaneId>) {
        for id in PaneId::ALL.into_iter().filter(|&id| Some(id) != except) {
            self.get(id).drop_cursor();
        }
    }

    /// Catches up with the session before a frame is drawn.
    pub fn follow(&mut self, session: &mut Session) {
        let step = Some(session.parser().steps());
        if std::mem::replace(&mut self.step, step) != step {
            self.drop_cursors(None);
        }
        if !session.is_travelling() {
            self.stacks.look_ahead(&mut session.timeline);
        }
    }
}
