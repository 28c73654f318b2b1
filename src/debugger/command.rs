//! What the user can ask for, by a key or by name after `:`.

use super::panes::{Motion, PaneId};
use super::travel::{Direction, Landmark};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Command {
    Step(Direction),
    Character(Direction),
    Find(Landmark, Direction),
    Start,
    End,
    GoToPlace { line: usize, column: usize },
    GoToStep(u64),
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
pub const WITH_ARGUMENTS: &[(&str, &str)] =
    &[(":LINE:COL", "go to that character; :LINE goes to the line"), (":step N", "go to step N")];

impl Command {
    /// Reads what was typed after `:`.
    pub fn parse(text: &str) -> Result<Self, String> {
        let words: Vec<_> = text.split_whitespace().collect();
        match words[..] {
            [place] | ["goto", place] if place.starts_with(|c: char| c.is_ascii_digit()) => {
                let (line, column) = place.split_once(':').unwrap_or((place, "1"));
                match (line.parse(), column.parse()) {
                    (Ok(line), Ok(column)) => Ok(Self::GoToPlace { line, column }),
                    _ => Err(format!("`{place}` is not a place; write LINE:COL, as in 3:14.")),
                }
            }
            ["goto", ..] => Err("Write the place as LINE:COL, as in 3:14.".to_owned()),
            ["step", number] => {
                number.parse().map(Self::GoToStep).map_err(|_| format!("`{number}` is not a step number."))
            }
            ["q"] => Ok(Self::Quit),
            _ => super::keys::command_named(&words.join(" "))
                .ok_or_else(|| format!("There is no command `{}`. Press ? for the list.", words.join(" "))),
        }
    }
}
