//! What is searched for, and where it is found.

/// Text to search for. It ignores case unless it has a capital letter.
pub struct Pattern {
    chars: Vec<char>,
    ignores_case: bool,
}

impl Pattern {
    pub fn new(text: &str) -> Self {
        Self { chars: text.chars().collect(), ignores_case: !text.contains(char::is_uppercase) }
    }

    pub fn length(&self) -> usize {
        self.chars.len()
    }

    /// The offsets at which it starts.
    pub fn starts_in(&self, text: &[char]) -> impl Iterator<Item = usize> {
        let is_same = |(&own, &other): (&char, &char)| {
            own == other || self.ignores_case && other.to_lowercase().eq([own])
        };
        let windows = text.windows(self.chars.len().max(1)).enumerate();
        windows
            .filter(move |(_, window)| self.chars.iter().zip(*window).all(is_same))
            .map(|(start, _)| start)
    }

    pub fn is_in(&self, text: &str) -> bool {
        self.starts_in(&text.chars().collect::<Vec<_>>()).next().is_some()
    }
}

/// A place in a pane. The places of one pane are of one kind, and are ordered as they are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Hit {
    Text {
        start: usize,
        end: usize,
    },
    /// In a comment of the input. These come after all of its code.
    Comment {
        start: usize,
        end: usize,
    },
    /// A line of the grammar, in the file with this index.
    Line {
        file: usize,
        line: usize,
    },
    Row(usize),
}
