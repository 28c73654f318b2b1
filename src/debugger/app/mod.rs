//! The debugger's state.

mod asking;
pub mod command;
mod dispatch;
mod editing;
mod events;
mod help;
pub mod keys;
pub mod layout;
pub mod screen;
mod teaching;

use std::time::Duration;

use anyhow::Result;
use ratatui::layout::Rect;

pub use self::teaching::Teaching;

use self::layout::has_room_for_all;
use super::panes::list::ListState;
use super::panes::{PaneId, Panes, Response};
use super::session::Session;
use super::session::opening::SessionOptions;
use crate::project::reload::Reloader;
use crate::terminal::fullscreen::ScreenOptions;

/// How long a journey may run between two looks at the keyboard.
const TIME_SLICE: Duration = Duration::from_millis(40);
/// How often the screen is drawn while other threads work.
const REFRESH: Duration = Duration::from_millis(30);

/// What only the owner of the terminal can do.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Request {
    Quit,
    Picker,
    Lesson(&'static str),
    Suspend,
    Editor(std::path::PathBuf, usize),
}

pub struct App {
    pub session: Session,
    pub panes: Panes,
    pub focus: PaneId,
    /// The pane on request that is open.
    pub aside: Option<PaneId>,
    pub reloader: Reloader,
    pub zoomed: bool,
    pub help: Option<ListState>,
    pub prompt: Option<tui_input::Input>,
    pub mouse: bool,
    pub colour: bool,
    pub request: Option<Request>,
    pub teaching: Teaching,
    /// While the input is being edited: the offset of the caret.
    pub caret: Option<usize>,
    /// Where the panes were last drawn.
    pub areas: Vec<(PaneId, Rect)>,
    pub size: Rect,
}

impl App {
    pub fn open(options: &SessionOptions, screen: ScreenOptions) -> Result<Self> {
        let session = Session::open(options)?;
        let reloader = Reloader::new(options.subject.clone(), session.grammar());
        Ok(Self::new(session, reloader, screen))
    }

    fn new(mut session: Session, reloader: Reloader, screen: ScreenOptions) -> Self {
        session.spelling.ascii = screen.ascii;
        Self {
            session,
            reloader,
            panes: Panes::default(),
            focus: PaneId::Stacks,
            aside: None,
            zoomed: false,
            help: None,
            prompt: None,
            mouse: !screen.no_mouse,
            colour: crate::terminal::diagnostics::colour_allowed(),
            request: None,
            teaching: Teaching::default(),
            caret: None,
            areas: Vec::new(),
            size: Rect::default(),
        }
    }

    /// Gives long work a slice of time, and does what is due. Tells whether the screen may have changed.
    pub fn work(&mut self) -> bool {
        let was_busy = self.is_busy() | self.reload_if_saved() | self.play();
        self.session.travel_for(TIME_SLICE);
        if let Some(crash) = self.session.analyses.poll() {
            self.session.notice = Some(crash);
        }
        was_busy
    }

    pub fn is_busy(&self) -> bool {
        self.session.is_travelling() || self.session.analyses.is_running()
    }

    /// How long nothing is due.
    pub fn idle_time(&self) -> Duration {
        let due = [
            self.session.is_travelling().then_some(Duration::ZERO),
            self.session.analyses.is_running().then_some(REFRESH),
            self.teaching.until_autoplay_step(),
            self.reloader.until_next_check(),
        ];
        due.into_iter().flatten().min().unwrap_or(Duration::from_secs(3600))
    }

    /// Catches up with the session before a frame is drawn.
    pub fn follow(&mut self) {
        for &pane in self.aside.iter().chain(self.teaching.stage.iter().flatten()) {
            if let Some(analysis) = pane.analysis() {
                self.session.analyses.prepare(analysis, self.session.timeline.parser());
            }
        }
        self.panes.follow(&mut self.session);
        self.caret.inspect(|&caret| self.panes.input.put_cursor(caret));
    }

    fn show(&mut self, pane: PaneId) {
        if self
            .teaching
            .stage
            .as_ref()
            .is_some_and(|stage| pane == PaneId::Input || stage.contains(&pane))
            && self.aside.is_none()
        {
            self.focus = pane;
            return;
        }
        if self.teaching.stage.is_some() && !pane.is_aside() && pane != PaneId::Input {
            self.teaching.stage = None;
        }
        let is_beside = has_room_for_all(self.size)
            || pane == PaneId::Input
            || pane == PaneId::Stacks && self.aside.is_some_and(PaneId::goes_with_stacks);
        self.aside = if pane.is_aside() { Some(pane) } else { self.aside.filter(|_| is_beside) };
        self.focus = pane;
    }

    fn close_aside(&mut self) {
        self.aside = None;
        let first = self
            .teaching
            .stage
            .as_ref()
            .map_or(PaneId::Stacks, |stage| stage.first().copied().unwrap_or(PaneId::Input));
        self.focus = if self.focus.is_aside() { first } else { self.focus };
    }

    fn respond(&mut self, response: Response) {
        match response {
            Response::Nothing => {}
            Response::Go(goal) => self.session.go(goal),
            Response::Visit(goal) => {
                self.session.go(goal);
                if !has_room_for_all(self.size) {
                    self.close_aside();
                }
            }
            Response::Switch(declaration) => {
                self.session.notice =
                    self.session.switch(declaration).err().map(|error| sentence(&error.to_string()))
            }
            Response::Prompt(text) => self.prompt = Some(text.into()),
            Response::Select(mut selection) => {
                // Looking at an item or a tree keeps the stack that they belong to.
                if let Some(earlier) =
                    self.session.selection.take().filter(|_| selection.stack.is_none())
                {
                    (selection.stack, selection.link) = (earlier.stack, earlier.link);
                } else if selection.stack.is_some() {
                    self.panes.drop_cursors(Some(self.focus));
                }
                self.session.selection = Some(selection);
            }
        }
    }
}

fn sentence(text: &str) -> String {
    let first_word = text.split(' ').next().unwrap_or_default();
    let mut sentence = format!("{}.", text.trim_end_matches('.'));
    if !first_word.is_empty() && first_word.chars().all(|c| c.is_ascii_lowercase()) {
        sentence[..1].make_ascii_uppercase();
    }
    sentence
}
