//! What the user can ask for, by a key or by name after `:`.

use std::path::PathBuf;

use crate::debugger::panes::{Motion, PaneId};
use crate::debugger::session::travel::{Direction, Landmark};
use crate::pictures::PictureKind;
use crate::project::grammar::filter_named;
use crate::terminal::places::line_and_column;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Command {
    Step(Direction),
    Character(Direction),
    Find(Landmark, Direction),
    Continue(Direction),
    Start,
    End,
    GoToPlace { line: usize, column: usize },
    GoToStep(u64),
    Why,
    WhyNot { span: Option<String>, sort: String },
    Apply(usize),
    Filter(sglr_engine::Filter),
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
    Export { picture: PictureKind, path: PathBuf, overwrite: bool },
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

/// The commands that take an argument: how they are written, and what they do.
pub const WITH_ARGUMENTS: &[(&str, &str)] = &[
    (":LINE:COL", "go to that character; :LINE goes to the line"),
    (":step N", "go to step N"),
    (":as SORT", "why the selected span is not a SORT; :as SORT 4..8 names the span"),
    (":apply N", "write fix N to the grammar"),
    (
        ":break WHAT",
        "stop at LINE:COL, a sort, a production, state N, reject, withheld, ambiguity, or stacks N",
    ),
    (":delete N", "delete breakpoint N; without N, all"),
    (
        ":filter NAME",
        "add or remove chain-rules, multiset, exclude, rewrite, count-preferences or count-injections",
    ),
    (":start SORT", "parse the input as this sort"),
    (":export WHAT F", "write stacks, forest or automaton to the .svg or .dot file F"),
];

impl Command {
    /// Reads what was typed after `:`.
    pub fn parse(text: &str) -> Result<Self, String> {
        let parts: Vec<_> = text.split_whitespace().collect();
        match parts[..] {
            [place] | ["goto", place] if place.starts_with(|c: char| c.is_ascii_digit()) => {
                match line_and_column(place) {
                    Some((line, column)) => Ok(Self::GoToPlace { line, column }),
                    _ => Err(format!("`{place}` is not a place; write LINE:COL, as in 3:14.")),
                }
            }
            ["goto", ..] => Err("Write the place as LINE:COL, as in 3:14.".to_owned()),
            ["step", number] => number
                .parse()
                .map(Self::GoToStep)
                .map_err(|_| format!("`{number}` is not a step number.")),
            ["as", sort] => Ok(Self::WhyNot { span: None, sort: sort.to_owned() }),
            ["as", sort, span] => {
                Ok(Self::WhyNot { span: Some(span.to_owned()), sort: sort.to_owned() })
            }
            ["as", ..] => Err("Name a sort, as in :as Exp or :as Exp 4..8.".to_owned()),
            ["apply", number] => number
                .parse()
                .map(Self::Apply)
                .map_err(|_| format!("`{number}` is not the number of a fix.")),
            ["apply"] => Err("Name the fix, as in :apply 1.".to_owned()),
            ["break" | "b", _, ..] => Ok(Self::Break(parts[1..].join(" "))),
            ["delete"] => Ok(Self::Delete(None)),
            ["delete", number] => number
                .parse()
                .map(|number| Self::Delete(Some(number)))
                .map_err(|_| format!("`{number}` is not the number of a breakpoint.")),
            ["filter", ref name @ ..] => filter_named(&name.join(" ")).map(Self::Filter),
            ["start", sort] => Ok(Self::StartSort(sort.to_owned())),
            [verb @ ("export" | "export!"), ref rest @ ..] => {
                let picture = rest
                    .first()
                    .and_then(|name| PictureKind::named(name))
                    .filter(|_| rest.len() > 1);
                let picture = picture.ok_or(
                    "Name stacks, forest or automaton, and a file, as in :export forest tree.svg.",
                )?;
                let path = text.split_once(rest[0]).map_or("", |(_, path)| path).trim().into();
                Ok(Self::Export { picture, path, overwrite: verb == "export!" })
            }
            ["q"] => Ok(Self::Quit),
            _ => super::keys::command_named(&parts.join(" ")).ok_or_else(|| {
                format!("There is no command `{}`. Press ? for the list.", parts.join(" "))
            }),
        }
    }
}
