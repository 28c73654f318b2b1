//! What reaches the terminal: escaping, styles, diagnostics, progress and the full screen.

pub mod diagnostics;
pub mod editor;
pub mod english;
pub mod fullscreen;
#[cfg(target_os = "linux")]
mod hangup;
pub mod json;
pub mod output;
pub mod places;
pub mod progress;
pub mod short;
pub mod signals;
pub mod spelling;
pub mod styled;
pub mod theme;
pub mod width;
