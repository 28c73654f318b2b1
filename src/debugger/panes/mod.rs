//! The panes. Each draws from the session and keeps only its own scroll position, cursor and folds.

pub mod algorithm;
mod ambiguities;
mod changes;
mod charts;
mod delayed;
pub mod effects;
pub mod forest;
pub mod grammar;
mod id;
pub mod input;
mod items;
pub mod list;
mod paragraphs;
mod profile;
mod rejected;
pub mod search;
mod selection;
mod shifter;
mod simple_list;
pub mod stacks;
mod tokens;
mod why;
mod word;

use anyhow::Result;
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};

pub use self::id::PaneId;
use self::search::{Hit, Pattern};
use self::simple_list::SimpleList;
use super::session::Session;
use super::session::breakpoints::Breakpoint;
use super::session::colouring::Colour;
use super::session::selection::Selection;
use super::session::travel::Goal;
use crate::pictures::{self, Picture, PictureKind};
use crate::terminal::theme::{ACCENT, FAINT, KEYWORD, PLAIN, TEXT};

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
    /// The same, and makes room for the stacks if they are hidden.
    Visit(Goal),
    Switch(sglr_engine::DeclarationId),
    Prompt(String),
    /// Makes this sentence the input.
    OpenWitness(Box<sglr_engine::Witness>),
    /// The same for the sentence that shows a change.
    OpenSentence(Box<sglr_engine::Difference>),
    ReturnToOwnInput,
}

/// The keys of a pane, for its top border.
pub fn key_legend(keys: &[(&str, &str)]) -> Line<'static> {
    let spans = keys.iter().flat_map(|(key, help)| {
        [Span::styled(format!(" {key} "), ACCENT), Span::styled(format!("{help} "), FAINT)]
    });
    spans.collect()
}

/// How text of the input or the grammar looks where nothing marks it.
fn style_of(colour: Colour) -> Style {
    match colour {
        Colour::Plain | Colour::Space => PLAIN,
        Colour::Comment => FAINT,
        Colour::Keyword => KEYWORD,
        Colour::Quoted => TEXT,
        Colour::Number => ACCENT,
    }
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

    /// The breakpoint that its cursor stands for.
    fn breakpoint(&self, _session: &Session) -> Option<Breakpoint> {
        None
    }

    fn click(&mut self, session: &Session, position: Position) -> Response;

    /// The places at which it has the pattern, in their order.
    fn hits(&self, _session: &Session, _pattern: &Pattern) -> Vec<Hit> {
        Vec::new()
    }

    /// The place from which a search starts.
    fn place(&self, _session: &Session) -> Option<Hit> {
        None
    }

    fn show_hit(&mut self, _session: &Session, _hit: Hit) -> Response {
        Response::Nothing
    }

    fn scroll(&mut self, down: isize, right: isize);

    /// Drops the cursor and follows the parse again.
    fn drop_cursor(&mut self);
}

#[derive(Default)]
pub struct Panes {
    pub input: input::InputPane,
    pub stacks: stacks::StacksPane,
    shifter: SimpleList<shifter::Shifter>,
    delayed: SimpleList<delayed::Delayed>,
    rejected: SimpleList<rejected::Rejected>,
    pub items: items::ItemsPane,
    pub forest: forest::ForestPane,
    pub grammar: grammar::GrammarPane,
    pub compare: forest::compare::ComparePane,
    pub why: why::WhyPane,
    pub word: word::WordPane,
    pub changes: changes::ChangesPane,
    tokens: tokens::TokensPane,
    algorithm: algorithm::AlgorithmPane,
    profile: profile::ProfilePane,
    charts: charts::ChartPanes,
    ambiguities: ambiguities::AmbiguitiesPane,
    /// The step that the cursors belong to, and how many removals by filters were shown.
    step: Option<(u64, Option<usize>)>,
    revision: u64,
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
            PaneId::Grammar => &mut self.grammar,
            PaneId::Why => &mut self.why,
            PaneId::Word => &mut self.word,
            PaneId::Changes => &mut self.changes,
            PaneId::Compare => &mut self.compare,
            PaneId::Tokens => &mut self.tokens,
            PaneId::Algorithm => &mut self.algorithm,
            PaneId::Profile => &mut self.profile,
            PaneId::Earley => &mut self.charts.earley,
            PaneId::TopDown => &mut self.charts.top_down,
            PaneId::Ambiguities => &mut self.ambiguities,
        }
    }

    pub fn drop_cursors(&mut self, except: Option<PaneId>) {
        for id in PaneId::USUAL
            .into_iter()
            .chain([PaneId::Grammar, PaneId::Algorithm, PaneId::Tokens])
            .chain([PaneId::Earley, PaneId::TopDown])
            .filter(|&id| Some(id) != except)
        {
            self.get(id).drop_cursor();
        }
    }

    /// Catches up with the session before a frame is drawn.
    pub fn follow(&mut self, session: &mut Session) {
        if self.revision != session.revision {
            let Self { input, grammar, forest, ambiguities, word, changes, .. } =
                std::mem::take(self);
            *self = Self {
                input,
                grammar,
                changes,
                word,
                ambiguities,
                forest: forest.renewed(),
                revision: session.revision,
                ..Self::default()
            };
        }
        let step = Some((session.parser().steps(), session.removals_shown));
        if std::mem::replace(&mut self.step, step) != step {
            self.drop_cursors(None);
            self.compare.drop_cursor();
        }
        self.forest.catch_up(session);
        if !session.is_travelling() {
            self.stacks.look_ahead(&mut session.timeline);
        }
    }
}

/// What a pane shows at the session's step, as a picture. The forest is folded as in `forest`.
pub fn picture(
    kind: PictureKind,
    session: &mut Session,
    forest: &forest::ForestPane,
) -> Result<Picture> {
    Ok(match kind {
        PictureKind::WholeAutomaton => {
            pictures::whole_automaton(session.parser().table(), session.spelling)?
        }
        PictureKind::Stacks => stacks::picture(session),
        PictureKind::Forest => forest.picture(session),
        PictureKind::Automaton => {
            let state = session.parser().stack(session.subject()).state;
            pictures::automaton(session.parser().table(), state, session.spelling)
        }
    })
}
