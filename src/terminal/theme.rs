//! Styles and glyphs. The colours are the terminal's own, and only those that show on light and dark.
//! None of them carries a meaning that a glyph or a word does not carry too.

use ratatui::buffer::Buffer;
use ratatui::style::{Color, Modifier, Style};
use sglr_engine::StackStatus;

pub const PLAIN: Style = Style::new();
pub const FAINT: Style = PLAIN.add_modifier(Modifier::DIM);
pub const STRONG: Style = PLAIN.add_modifier(Modifier::BOLD);
pub const SELECTED: Style = PLAIN.add_modifier(Modifier::REVERSED).remove_modifier(Modifier::DIM);
pub const ACCENT: Style = PLAIN.fg(Color::Cyan);
/// What the step worked on.
pub const ACTING: Style = STRONG.fg(Color::Cyan);
/// What the step made.
pub const CHANGED: Style = STRONG.fg(Color::Green);
pub const TEXT: Style = PLAIN.fg(Color::Green);
pub const BAD: Style = PLAIN.fg(Color::Red);
pub const HELD: Style = PLAIN.fg(Color::Magenta);
pub const AMBIGUOUS: Style = STRONG.fg(Color::Magenta);

pub const STATUSES: [StackStatus; 5] = [
    StackStatus::Acting,
    StackStatus::Waiting,
    StackStatus::Delayed,
    StackStatus::Done,
    StackStatus::Dead,
];

/// The glyph, the word and the style of a stack's status.
pub fn status(status: StackStatus) -> (&'static str, &'static str, Style) {
    match status {
        StackStatus::Acting => ("◀", "acting", ACTING),
        StackStatus::Waiting => ("○", "waiting", STRONG),
        StackStatus::Delayed => ("?", "delayed", HELD),
        StackStatus::Done => ("✓", "done", PLAIN),
        _ => ("✗", "dead", BAD),
    }
}

/// Takes from a frame what the terminal is not to get.
pub fn finish(buffer: &mut Buffer, colour: bool, ascii: bool) {
    for cell in buffer.content.iter_mut().filter(|_| !colour) {
        cell.set_fg(Color::Reset);
    }
    if ascii {
        make_ascii(buffer);
    }
}

/// Replaces our glyphs. The user's own text has been escaped before it got here.
fn make_ascii(buffer: &mut Buffer) {
    for cell in buffer.content.iter_mut().filter(|cell| !cell.symbol().is_ascii()) {
        cell.set_char(match cell.symbol().chars().next().unwrap_or(' ') {
            '─' | '·' => '-',
            '━' => '=',
            '│' | '┃' => '|',
            '●' => '*',
            '╌' | '•' | '⋯' => '.',
            '┊' => ':',
            '…' => '~',
            '\u{2500}'..='\u{257f}' => '+',
            '▲' | '↑' => '^',
            '▾' | '↓' => 'v',
            '▸' | '▶' | '→' | '›' | '⇥' => '>',
            '◀' | '←' | '‹' => '<',
            '○' => 'o',
            '▁' | '▂' => '_',
            '▃'..='▅' => '=',
            '▆'..='█' => '#',
            '✓' => '/',
            '✗' | '×' => 'x',
            '␣' => '_',
            '↵' => '$',
            '⊣' => '#',
            'ε' => 'e',
            '↺' => '@',
            _ => '?',
        });
    }
}
