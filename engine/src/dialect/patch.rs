//! Changes to the text of grammar files.

use std::ops::Range;
use std::sync::Arc;

use crate::source::{SourceFile, Span};

/// Replaces a stretch of a grammar file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Edit {
    /// What goes. It is empty for an insertion.
    pub span: Span,
    /// What comes.
    pub text: String,
}

/// What some edits do.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Change {
    /// They add this declaration.
    Add(String),
    /// They take this out.
    Remove(String),
    /// They put the second in the place of the first.
    Replace(String, String),
    /// They give the attribute, which comes first, to the production.
    Mark(String, String),
    /// They limit a priority to these positions.
    Limit(String),
    /// They give this associativity to a group in a priority.
    Group(String),
    /// They make this sort a start symbol.
    Start(String),
    /// They let layout cover this character.
    Cover(char),
    /// They put the symbol, which comes first, into the production.
    Insert(String, String),
    /// They import this module.
    Import(String),
    /// They put the production, which comes first, at this place in a priority.
    Rank(String, String),
    /// They take this production out of a priority.
    Unrank(String),
    /// They give this sort a complete table of its operators, the tightest first.
    Table(String, Vec<TableRow>),
}

/// Operators that bind equally tightly.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TableRow {
    /// Each with `_` for its operands, as in `_ + _`.
    pub operators: Vec<String>,
    /// `left` or its like, if they are infix.
    pub associativity: Option<&'static str>,
    /// Why they stand together, below the row before: `as declared`, `as in most languages` or `a guess`.
    pub basis: &'static str,
}

impl Edit {
    /// The text of a file after those of `edits` that are for it.
    pub fn apply(file: &SourceFile, edits: &[Edit]) -> String {
        let mut edits: Vec<_> =
            edits.iter().filter(|edit| edit.span.file().path() == file.path()).collect();
        edits.sort_by_key(|edit| edit.order());
        let mut text = file.text().to_owned();
        edits.iter().rev().for_each(|edit| text.replace_range(edit.span.range(), &edit.text));
        text
    }

    /// Sorts edits by their places. An insertion comes before a replacement that starts there.
    pub(super) fn order(&self) -> (usize, usize) {
        (self.span.range().start, self.span.range().end)
    }

    pub(crate) fn replace(span: &Span, text: impl Into<String>) -> Self {
        Self { span: span.clone(), text: text.into() }
    }

    pub(crate) fn at(file: &Arc<SourceFile>, range: Range<usize>, text: impl Into<String>) -> Self {
        Self { span: Span::new(file, range), text: text.into() }
    }

    pub(crate) fn after(span: &Span, text: impl Into<String>) -> Self {
        Self::at(span.file(), span.range().end..span.range().end, text)
    }

    /// Takes out a span, with its lines if nothing else is on them.
    pub(crate) fn remove(span: &Span) -> Self {
        let file = span.file();
        let Range { start, end } = span.range();
        let first = file.line_range(span.line());
        let last = file.line_range(file.line_of(end));
        let kept_before = file.text()[first.start..start].trim_end().len();
        let kept_after = file.text()[end..last.end.max(end)].trim_start().len();
        let range = match (kept_before, kept_after) {
            // The line end before it goes, so that another edit can add lines after it.
            (0, 0) if span.line() > 1 => file.line_range(span.line() - 1).end..last.end,
            (_, 0) => first.start + kept_before..last.end,
            _ => start..last.end - kept_after,
        };
        Self::at(file, range, "")
    }
}

/// The white space with which the line of a byte begins.
pub(crate) fn indentation(file: &SourceFile, byte: usize) -> &str {
    let line = &file.text()[file.line_range(file.line_of(byte))];
    &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
}

/// Edits that belong together, and what they do.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Patch {
    pub changes: Vec<Change>,
    pub edits: Vec<Edit>,
}

impl Patch {
    pub fn new(change: Change, edits: impl IntoIterator<Item = Edit>) -> Self {
        Self { changes: vec![change], edits: edits.into_iter().collect() }
    }

    /// All at once. `None` if there is none, or two overlap.
    pub fn all(patches: impl IntoIterator<Item = Self>) -> Option<Self> {
        let mut patches = patches.into_iter();
        let first = patches.next()?;
        patches.try_fold(first, |all, next| all.and(&next))
    }

    /// Both at once, unless they overlap. Insertions at one place become one, so that their order is not left open.
    pub fn and(&self, other: &Self) -> Option<Self> {
        let mut both = self.clone();
        for edit in other.edits.iter().filter(|edit| !self.edits.contains(edit)) {
            let (range, path) = (edit.span.range(), edit.span.file().path());
            let meets = |own: &&mut Edit| {
                let own_range = own.span.range();
                own.span.file().path() == path
                    && (own_range.start == range.start
                        || own_range.start.max(range.start) < own_range.end.min(range.end))
            };
            match both.edits.iter_mut().find(meets) {
                Some(own) if own.span.range().is_empty() && range.is_empty() => {
                    own.text += &edit.text
                }
                Some(_) => return None,
                None => both.edits.push(edit.clone()),
            }
        }
        both.changes
            .extend(other.changes.iter().filter(|change| !self.changes.contains(change)).cloned());
        Some(both)
    }

    /// This, and then a patch for the files as this leaves them. The result is for the original `files`.
    pub fn then(mut self, next: &Self, files: &[Arc<SourceFile>]) -> Option<Self> {
        self.edits.sort_by_key(Edit::order);
        let mut later: Vec<_> = next.edits.iter().collect();
        // From the back, so that one does not move the next.
        later.sort_by_key(|edit| std::cmp::Reverse(edit.span.range().start));
        for edit in later {
            self.absorb(edit, files.iter().find(|file| file.path() == edit.span.file().path())?)?;
        }
        next.changes.iter().for_each(|change| self.note(change));
        Some(self)
    }

    /// A replacement of what an earlier one has written is told as one with that.
    fn note(&mut self, change: &Change) {
        for earlier in &mut self.changes {
            if let (Change::Replace(_, between), Change::Replace(old, new)) = (earlier, change)
                && between == old
            {
                return between.clone_from(new);
            }
        }
        self.changes.push(change.clone());
    }

    /// Our edits are in order. The new one must lie wholly in the text of one of them, or clear of all.
    fn absorb(&mut self, edit: &Edit, original: &Arc<SourceFile>) -> Option<()> {
        let (Range { start, end }, mut growth, mut place) = (edit.span.range(), 0isize, 0);
        for (index, own) in self
            .edits
            .iter_mut()
            .enumerate()
            .filter(|(_, own)| own.span.file().path() == original.path())
        {
            let from = own.span.range().start.checked_add_signed(growth)?;
            if from <= start && end <= from + own.text.len() {
                own.text.replace_range(start - from..end - from, &edit.text);
                return Some(());
            } else if end <= from {
                break;
            } else if start < from + own.text.len() {
                return None;
            }
            (growth, place) =
                (growth + own.text.len() as isize - own.span.range().len() as isize, index + 1);
        }
        let range = start.checked_add_signed(-growth)?..end.checked_add_signed(-growth)?;
        self.edits.insert(place, Edit::at(original, range, edit.text.clone()));
        Some(())
    }
}
