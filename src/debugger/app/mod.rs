//! The debugger's state.

mod asking;
pub mod bottom;
pub mod command;
mod completion;
mod dispatch;
mod editing;
mod events;
mod finding;
mod focus;
mod header;
mod help;
pub mod keys;
pub mod layout;
mod message;
mod prompt;
pub mod screen;
mod teaching;
pub mod typed;

use std::ops::Range;
use std::time::Duration;

use anyhow::Result;
use ratatui::layout::Rect;

use self::finding::Search;
use self::help::Help;
use self::layout::{BorderId, Moves, Tiling};
use self::prompt::{History, Prompt, Purpose};
pub use self::teaching::Teaching;
use super::panes::forest::Target;

use super::panes::{PaneId, Panes, Response};
use super::session::Session;
use super::session::opening::SessionOptions;
use super::session::selection::Selection;
use crate::project::reload::Reloader;
use crate::terminal::diagnostics::one_line;
use crate::terminal::fullscreen::ScreenOptions;

/// How long a move may run between two looks at the keyboard.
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
    /// The pane that gets the focus back when the pane on request closes.
    focus_before_aside: PaneId,
    /// The pane on request that is open.
    pub aside: Option<PaneId>,
    pub reloader: Reloader,
    pub zoomed: bool,
    pub help: Option<Help>,
    prompt: Option<Prompt>,
    history: History,
    search: Option<Search>,
    pub mouse: bool,
    pub colour: bool,
    pub request: Option<Request>,
    pub teaching: Teaching,
    /// While the input is being edited: the offset of the caret.
    pub caret: Option<usize>,
    /// After a reload: what to select once the parser is back at its place.
    text_to_select: Option<Range<usize>>,
    /// Whether the fix of the input is to be tried as soon as it is found.
    awaits_mend: bool,
    /// Which of Shifter, Delayed and Rejected shows where there is room for only one.
    list: PaneId,
    moved_borders: Moves,
    /// The border that the mouse holds.
    dragged: Option<BorderId>,
    /// Where the panes last stood.
    pub tiling: Tiling,
    /// Those of them that had the room and the time to be drawn.
    drawn: Vec<PaneId>,
    pub size: Rect,
}

impl App {
    pub fn open(options: &SessionOptions, screen: ScreenOptions) -> Result<Self> {
        let mut session = Session::open(options)?;
        if options.at.is_none() {
            session.open_where_it_matters();
        }
        let reloader = Reloader::new(options.subject.clone(), session.grammar());
        let is_at_first_token =
            options.at.is_none() && session.has_long_input() && session.trees().is_some();
        let mut app = Self::new(session, reloader, screen);
        if is_at_first_token {
            app.panes.follow(&mut app.session);
            app.panes.forest.show_whole_input();
        }
        Ok(app)
    }

    fn new(mut session: Session, reloader: Reloader, screen: ScreenOptions) -> Self {
        session.spelling.ascii = screen.ascii;
        session.spelling.in_debugger = true;
        let mut app = Self {
            session,
            reloader,
            panes: Panes::default(),
            focus: PaneId::Stacks,
            focus_before_aside: PaneId::Stacks,
            aside: None,
            zoomed: false,
            help: None,
            prompt: None,
            mouse: !screen.no_mouse,
            colour: crate::terminal::diagnostics::colour_allowed(),
            request: None,
            teaching: Teaching::default(),
            caret: None,
            text_to_select: None,
            awaits_mend: false,
            history: History::default(),
            search: None,
            list: PaneId::Shifter,
            moved_borders: Moves::default(),
            dragged: None,
            tiling: Tiling::default(),
            drawn: Vec::new(),
            size: Rect::default(),
        };
        if app.has_rejects() {
            app.list = PaneId::Rejected;
        }
        app
    }

    /// Gives long work a slice of time, and does what is due. Tells whether the screen may have
    /// changed.
    pub fn work(&mut self) -> bool {
        let was_busy = self.is_busy();
        let has_reloaded = self.reload_if_saved();
        let has_played = self.play();
        self.session.travel_for(TIME_SLICE);
        self.session.poll();
        self.mend_once_found();
        was_busy || has_reloaded || has_played
    }

    pub fn is_busy(&self) -> bool {
        self.session.is_travelling() || self.session.is_waiting_for_threads()
    }

    /// How long nothing is due.
    pub fn idle_time(&self) -> Duration {
        let due = [
            self.session.is_travelling().then_some(Duration::ZERO),
            self.session.is_waiting_for_threads().then_some(REFRESH),
            self.teaching.until_autoplay_step(),
            self.reloader.until_next_check(),
        ];
        due.into_iter().flatten().min().unwrap_or(Duration::from_secs(3600))
    }

    /// Catches up with the session before a frame is drawn.
    pub fn follow(&mut self) {
        let beside = self.has_grammar_beside_stage().then_some(PaneId::Grammar);
        let staged = self.teaching.stage.iter().flatten().copied();
        for analysis in
            self.aside.into_iter().chain(beside).chain(staged).filter_map(PaneId::analysis)
        {
            self.session.prepare(analysis);
        }
        self.panes.follow(&mut self.session);
        self.select_text_again();
        if let Some(caret) = self.caret {
            self.panes.input.put_cursor(caret);
        }
    }

    /// Shows an error as a notice.
    fn report(&mut self, result: Result<()>) {
        if let Err(error) = result {
            self.session.notice = Some(sentence(&one_line(&error)));
        }
    }

    /// Does what a pane asks for.
    fn respond(&mut self, pane: PaneId, response: Response) {
        match response {
            Response::Nothing => {}
            Response::Go(goal) => self.session.go(goal),
            Response::Visit(goal) => {
                self.session.go(goal);
                if !self.has_room_for_aside() {
                    self.close_aside();
                }
            }
            Response::Switch(declaration) => {
                let result = self.switch(declaration);
                self.report(result);
            }
            Response::OpenWitness(witness) => {
                let goal = self.session.open_witness(&witness);
                self.respond(pane, Response::Visit(goal));
            }
            Response::OpenSentence(difference) => {
                let result = self.session.open_sentence(&difference);
                self.report(result);
                if !self.has_room_for_aside() {
                    self.close_aside();
                }
            }
            Response::ReturnToOwnInput => self.session.return_to_own_input(),
            Response::Prompt(text) => self.open_prompt(Purpose::Command, &text),
            Response::Select(selection) => self.select(pane, selection),
        }
    }

    fn select(&mut self, pane: PaneId, mut selection: Selection) {
        if let Some(search) = &mut self.search {
            search.is_hit_selected = false;
        }
        if selection.stack.is_some() {
            self.panes.drop_cursors(Some(pane));
        } else if selection.is_text {
            let span = selection.span.clone().unwrap_or_default();
            self.session.looked_at = Some(span.start);
            self.panes.forest.reveal(Target::Text(span));
        } else if let Some(earlier) = &self.session.selection {
            // Looking at an item or a tree keeps the stack that they belong to.
            selection.stack = earlier.stack;
            selection.link = earlier.link;
        }
        if let Some(node) = selection.node {
            self.session.looked_at = Some(node.start);
        }
        self.session.selection = Some(selection);
    }
}

/// A message with a capital letter and a full stop, unless it begins with a name.
fn sentence(text: &str) -> String {
    let first_word = text.split(' ').next().unwrap_or_default();
    let mut sentence = format!("{}.", text.trim_end_matches('.'));
    if !first_word.is_empty() && first_word.chars().all(|c| c.is_ascii_lowercase()) {
        sentence[..1].make_ascii_uppercase();
    }
    sentence
}
