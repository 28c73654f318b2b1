//! Text with emphasis, which a command can print and a pane can draw.

use std::fmt;

use unicode_width::UnicodeWidthStr;

/// What a piece of text is. The theme decides how that looks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Tone {
    #[default]
    Plain,
    Faint,
    Strong,
    /// A place in a file.
    Place,
    /// The head of a paragraph, such as "Fix 1."
    Label,
    Success,
    Error,
    Ambiguous,
    Added,
    Removed,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Piece {
    pub text: String,
    pub tone: Tone,
}

/// One line. Text from the user must have been escaped by a `Spelling`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Line {
    pub pieces: Vec<Piece>,
}

impl Line {
    pub fn new(text: impl Into<String>, tone: Tone) -> Self {
        Self::default().then(text, tone)
    }

    pub fn plain(text: impl Into<String>) -> Self {
        Self::new(text, Tone::Plain)
    }

    /// The line with one more piece at its end.
    pub fn then(mut self, text: impl Into<String>, tone: Tone) -> Self {
        self.push(text, tone);
        self
    }

    pub fn push(&mut self, text: impl Into<String>, tone: Tone) {
        self.pieces.push(Piece { text: text.into(), tone });
    }

    pub fn append(&mut self, other: Line) {
        self.pieces.extend(other.pieces);
    }

    /// In the cells of a terminal.
    pub fn width(&self) -> usize {
        self.pieces.iter().map(|piece| piece.text.width()).sum()
    }
}

impl fmt::Display for Line {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.pieces.iter().try_for_each(|piece| formatter.write_str(&piece.text))
    }
}
