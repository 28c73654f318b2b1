//! What the user can ask for, by a key or by name after `:`.

use std::path::PathBuf;

use super::layout::Axis;
use crate::debugger::panes::{Motion, PaneId};
use crate::debugger::session::strides::Stride;
use crate::debugger::session::travel::{Direction, Landmark};
use crate::pictures::PictureKind;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Command {
    Step(Direction),
    Character(Direction),
    Stride(Stride, Direction),
    Find(Landmark, Direction),
    Continue(Direction),
    Start,
    End,
    GoToPlace {
        line: usize,
        column: usize,
    },
    /// In the grammar if that pane has the focus, else in the input.
    GoToLine(usize),
    GoToStep(u64),
    GoToOrigin,
    Search,
    NextHit(Direction),
    ChooseModule,
    Module(String),
    ToggleAbstract,
    Compare,
    /// Makes the focused pane larger or smaller.
    Resize(Axis, Direction),
    ResetSizes,
    Why,
    WhyNot {
        span: Option<String>,
        sort: String,
    },
    /// Switches a declaration off or on.
    Switch,
    AllFixes,
    /// Says that the input is right, or takes that back.
    ToggleValid,
    Examples(PathBuf),
    Apply(usize),
    Undo,
    Shrink,
    MendInput,
    RestoreInput,
    Filter(sglr_engine::Filter),
    Scanner(sglr_engine::Scanner),
    Pick,
    MarkSpan,
    ToggleBreakpoint,
    Break(String),
    ListBreakpoints,
    Delete(Option<usize>),
    TurnFile(Direction),
    Stop(Direction),
    Return,
    TogglePlay,
    Pace(Direction),
    TogglePresentation,
    TogglePredict,
    Picker,
    Edit,
    EditInput,
    StartSort(String),
    Export {
        picture: PictureKind,
        path: PathBuf,
        overwrite: bool,
    },
    ToggleAllSteps,
    NextPane(Direction),
    Focus(PaneId),
    Move(Motion),
    Activate,
    FoldAmbiguities,
    UnfoldAmbiguities,
    ToggleLayout,
    ToggleNotation,
    ToggleMouse,
    Zoom,
    Prompt(&'static str),
    Cancel,
    Help,
    Quit,
}
