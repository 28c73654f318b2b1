//! The characters of a test file: layout, words, strings and fragments.

use super::Fragment;

const LONGEST_FENCE: usize = 4;

#[derive(Clone, Copy)]
pub(super) struct Scanner<'a> {
    chars: &'a [char],
    pub at: usize,
}

/// A fragment, and the selections in it.
pub(super) struct Fenced {
    pub fragment: Fragment,
    /// Counted in characters of the fragment.
    pub selections: Vec<std::ops::Range<usize>>,
}

fn is_word_char(c: char) -> bool {
    c.is_alphanumeric() || "-_'".contains(c)
}

impl<'a> Scanner<'a> {
    pub fn new(chars: &'a [char]) -> Self {
        Self { chars, at: 0 }
    }

    fn sees(&self, text: &str) -> bool {
        text.chars().zip(self.at..).all(|(c, at)| self.chars.get(at) == Some(&c))
    }

    fn take_while(&mut self, is_taken: impl Fn(&Self, char) -> bool) -> String {
        let start = self.at;
        while self.chars.get(self.at).is_some_and(|&c| is_taken(self, c)) {
            self.at += 1;
        }
        self.chars[start..self.at].iter().collect()
    }

    /// Passes layout, and gives the character behind it.
    pub fn peek(&mut self) -> Option<char> {
        loop {
            if self.sees("//") {
                self.take_while(|_, c| c != '\n' && c != '\r');
            } else if self.sees("/*") {
                self.at += 2;
                self.take_while(|scanner, _| !scanner.sees("*/"));
                self.at = self.chars.len().min(self.at + 2);
            } else if self.chars.get(self.at)?.is_whitespace() {
                self.at += 1;
            } else {
                return Some(self.chars[self.at]);
            }
        }
    }

    pub fn eat(&mut self, wanted: char) -> bool {
        let is_there = self.peek() == Some(wanted);
        self.at += usize::from(is_there);
        is_there
    }

    /// It is empty if no word comes next.
    pub fn word(&mut self) -> String {
        self.peek();
        self.take_while(|_, c| is_word_char(c))
    }

    pub fn next_word(mut self) -> String {
        self.word()
    }

    pub fn eat_word(&mut self, wanted: &str) -> bool {
        let is_there = self.next_word() == wanted;
        if is_there {
            self.word();
        }
        is_there
    }

    /// The name of a module, language or sort.
    pub fn name(&mut self) -> String {
        self.peek();
        self.take_while(|scanner, c| {
            !c.is_whitespace() && !scanner.sees("//") && !scanner.sees("/*")
        })
    }

    /// The rest of the line, up to a fragment. It may look like a comment.
    pub fn description(&mut self) -> String {
        self.take_while(|_, c| c.is_whitespace());
        self.take_while(|scanner, c| c != '\n' && c != '\r' && !scanner.sees("[["))
            .trim()
            .to_owned()
    }

    pub fn starts_line(mut self) -> bool {
        self.peek();
        self.at == 0 || matches!(self.chars[self.at - 1], '\n' | '\r')
    }

    /// The text between the quotes, with its escapes. The scanner stands at the first quote.
    pub fn string(&mut self) -> Option<String> {
        let start = self.at + 1;
        let mut end = start;
        while *self.chars.get(end)? != '"' {
            // A stray quote must not swallow the tests behind it.
            let ahead = Self { at: end, ..*self };
            if ahead.sees("\ntest ") || ahead.sees("\rtest ") {
                return None;
            }
            end += if self.chars[end] == '\\' { 2 } else { 1 };
        }
        self.at = end + 1;
        Some(self.chars[start..end].iter().collect())
    }

    pub fn sees_fragment(mut self) -> bool {
        self.peek();
        self.sees("[[")
    }

    fn run_length(&self) -> usize {
        let rest = &self.chars[self.at..];
        rest.iter().take_while(|&c| *c == rest[0]).count()
    }

    /// Reads a fragment. Inside it, as many brackets as its fence has mark a selection, and fewer
    /// are text. If it is never closed, the scanner is left behind its opening fence.
    pub fn fragment(&mut self) -> Option<Fenced> {
        self.peek();
        let fence = self.run_length().min(LONGEST_FENCE);
        self.at += fence;
        let mut ahead = *self;
        let mut fragment = Fragment::default();
        let mut selections = Vec::new();
        let mut open = Vec::new();
        loop {
            let c = *ahead.chars.get(ahead.at)?;
            let run = if c == '[' || c == ']' { ahead.run_length() } else { 1 };
            let most_markers = if c == ']' { open.len() + 1 } else { run };
            let markers = (run / fence).min(most_markers);
            for _ in 0..run - markers * fence {
                fragment.push(c, ahead.at);
                ahead.at += 1;
            }
            ahead.at += markers * fence;
            for _ in 0..markers {
                let length = fragment.origins.len();
                if c == '[' {
                    open.push(length);
                } else if let Some(start) = open.pop() {
                    selections.push(start..length);
                } else {
                    *self = ahead;
                    return Some(Fenced { fragment, selections });
                }
            }
        }
    }
}
