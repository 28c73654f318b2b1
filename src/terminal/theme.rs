//! Styles and glyphs. The colours are the terminal's own, and only those that show on light and
//! dark.
//! None of them carries a meaning that a glyph or a word does not carry too.

use ratatui::buffer::Buffer;
use ratatui::style::{Color, Modifier, Style};
use sglr_engine::StackStatus;

use super::styled::Tone;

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
pub const KEYWORD: Style = PLAIN.fg(Color::Magenta);

pub const STATUSES: [StackStatus; 5] = [
    StackStatus::Acting,
    StackStatus::Waiting,
    StackStatus::Delayed,
    StackStatus::Done,
    StackStatus::Dead,
];

pub fn style(tone: Tone) -> Style {
    match tone {
        Tone::Plain => PLAIN,
        Tone::Faint => FAINT,
        Tone::Strong => STRONG,
        Tone::Place => ACCENT,
        Tone::Label => ACTING,
        Tone::Success => CHANGED,
        Tone::Error => BAD.patch(STRONG),
        Tone::Ambiguous => AMBIGUOUS,
        Tone::Added => TEXT,
        Tone::Removed => BAD,
    }
}

/// The glyph, the word and the style of a stack's status.
pub fn status(status: StackStatus) -> (&'static str, &'static str, Style) {
    let (glyph, style) = match status {
        StackStatus::Acting => ("◀", ACTING),
        StackStatus::Waiting => ("○", STRONG),
        StackStatus::Delayed => ("?", HELD),
        StackStatus::Done => ("✓", PLAIN),
        StackStatus::Dead => ("✗", BAD),
        _ => ("·", PLAIN),
    };
    (glyph, status.name(), style)
}

/// Removes the colours or the glyphs outside ASCII from a frame, if the user wants none.
pub fn finish(buffer: &mut Buffer, colour: bool, ascii: bool) {
    if !colour {
        for cell in &mut buffer.content {
            cell.set_fg(Color::Reset);
        }
    }
    if ascii {
        make_ascii(buffer);
    }
}

/// Replaces our glyphs. The user's own text has been escaped before it got here.
fn make_ascii(buffer: &mut Buffer) {
    for cell in buffer.content.iter_mut().filter(|cell| !cell.symbol().is_ascii()) {
        cell.set_char(cell.symbol().chars().next().and_then(ascii_glyph).unwrap_or('?'));
    }
}

/// What stands for one of our glyphs under `--ascii`.
pub fn ascii_glyph(glyph: char) -> Option<char> {
    Some(match glyph {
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
        _ => return None,
    })
}
