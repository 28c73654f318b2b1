//! How results are shown.

use clap::{Args, ValueEnum};
use sglr_engine::Notation;

use crate::terminal::diagnostics;
use crate::terminal::fullscreen::ScreenOptions;

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum TextFormat {
    #[default]
    Text,
    Json,
}

/// For the commands that report troubles.
#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum ReportFormat {
    #[default]
    Text,
    Json,
    Short,
}

impl ReportFormat {
    /// An error in the grammar is a trouble too, so it takes the same form as the others.
    pub fn apply_to_diagnostics(self) {
        if self == Self::Short {
            diagnostics::keep_short();
        }
    }
}

#[derive(Args, Clone, Copy)]
pub struct NotationArgument {
    /// Show symbols and productions in normal form
    #[arg(long)]
    normal_form: bool,
}

impl NotationArgument {
    pub fn get(self) -> Notation {
        if self.normal_form { Notation::Normal } else { Notation::Written }
    }
}

#[derive(Args, Clone, Copy)]
pub struct ScreenArguments {
    /// Draw with ASCII characters only
    #[arg(long)]
    ascii: bool,
    /// Leave the mouse to the terminal
    #[arg(long)]
    no_mouse: bool,
}

impl ScreenArguments {
    pub fn options(self) -> ScreenOptions {
        ScreenOptions { ascii: self.ascii, no_mouse: self.no_mouse }
    }
}
