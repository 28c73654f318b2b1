//! Edits of grammar files, in the notation and layout that the files have.

use std::ops::Range;
use std::sync::Arc;

use crate::grammar::{Grammar, ProductionId};
use crate::source::{SourceFile, Span};
use crate::syntax::{Associativity, Level};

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
}

impl Edit {
    /// The text of a file after those of `edits` that are for it.
    pub fn apply(file: &SourceFile, edits: &[Edit]) -> String {
        let mut edits: Vec<_> =
            edits.iter().filter(|edit| edit.span.file().path() == file.path()).collect();
        edits.sort_by_key(|edit| (edit.span.range().start, edit.span.range().end));
        let mut text = file.text().to_owned();
        edits.iter().rev().for_each(|edit| text.replace_range(edit.span.range(), &edit.text));
        text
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
        let (file, Range { start, end }) = (span.file(), span.range());
        let (first, last) = (file.line_range(span.line()), file.line_range(file.line_of(end)));
        let (before, after) =
            (&file.text()[first.start..start], &file.text()[end..last.end.max(end)]);
        let range = match (before.trim_end().len(), after.trim_start().len()) {
            (0, 0) if file.line_of(end) < file.line_count() => {
                first.start..file.line_range(file.line_of(end) + 1).start
            }
            (kept, 0) => first.start + kept..last.end,
            (_, kept) => start..last.end - kept,
        };
        Self::at(file, range, "")
    }

    /// New lines after the line on which `span` ends, or straight after it if more than a comment follows.
    pub(crate) fn lines_after(span: &Span, lines: &[String]) -> Self {
        let (file, end) = (span.file(), span.range().end);
        let line_end = file.line_range(file.line_of(end)).end.max(end);
        let rest = file.text()[end..line_end].trim_start();
        let at = if rest.is_empty() || rest.starts_with("%%") || rest.starts_with("//") {
            line_end
        } else {
            end
        };
        Self::at(
            file,
            at..at,
            lines.iter().flat_map(|line| [file.line_end(), line]).collect::<String>(),
        )
    }
}

/// The white space with which the line of a byte begins.
pub(crate) fn indentation(file: &SourceFile, byte: usize) -> &str {
    let line = &file.text()[file.line_range(file.line_of(byte))];
    &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
}

/// Edits that have yet to be tried.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Proposal {
    pub changes: Vec<Change>,
    pub edits: Vec<Edit>,
}

impl Proposal {
    pub fn new(change: Change, edits: impl IntoIterator<Item = Edit>) -> Self {
        Self { changes: vec![change], edits: edits.into_iter().collect() }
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

    /// This, and then a proposal for the files as this leaves them. The result is for those of `grammar`.
    pub fn then(mut self, next: &Self, grammar: &Grammar) -> Option<Self> {
        self.edits.sort_by_key(|edit| (edit.span.range().start, edit.span.range().end));
        let mut later: Vec<_> = next.edits.iter().collect();
        // From the back, so that one does not move the next.
        later.sort_by_key(|edit| std::cmp::Reverse(edit.span.range().start));
        for edit in later {
            self.absorb(
                edit,
                grammar.files().iter().find(|file| file.path() == edit.span.file().path())?,
            )?;
        }
        self.changes.extend(next.changes.iter().cloned());
        Some(self)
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

    /// Adds a sentence to the section of its kind that is nearest to `near`, or to a new one behind that of `near`.
    pub fn sentence(
        grammar: &Grammar,
        level: Level,
        kind: &str,
        text: String,
        near: &Span,
    ) -> Option<Self> {
        let (sections, file) = (&grammar.form.definition.sections, near.file());
        let heading = format!("{}{kind}", level.prefix());
        let fitting = sections.iter().filter(|section| {
            section.heading == heading && section.span.file().path() == file.path()
        });
        let distance = |span: &Span| {
            if span.contains(near) { 0 } else { span.range().start.abs_diff(near.range().start) }
        };
        let edits = match fitting
            .filter_map(|section| Some((&section.span, section.body?)))
            .min_by_key(|(span, _)| distance(span))
        {
            Some((span, body)) => {
                let mut edit = Edit::lines_after(
                    if span.contains(near) && kind == "syntax" { near } else { span },
                    &[format!("{}{text}", indentation(file, body))],
                );
                match kind == "priorities" && !span.text().ends_with(',') {
                    true if edit.span.range().start > span.range().end => {
                        vec![Edit::after(span, ","), edit]
                    }
                    true => {
                        edit.text.insert(0, ',');
                        vec![edit]
                    }
                    false => vec![edit],
                }
            }
            None => {
                let home = sections.iter().find(|section| section.span.contains(near))?;
                let (outer, inner) = (
                    indentation(file, home.span.range().start),
                    indentation(file, near.range().start),
                );
                let inner = if inner == outer { format!("{outer}  ") } else { inner.to_owned() };
                vec![Edit::lines_after(
                    &home.span,
                    &[format!("{outer}{heading}"), format!("{inner}{text}")],
                )]
            }
        };
        Some(Self::new(Change::Add(text), edits))
    }

    /// Gives a written production an attribute.
    pub fn attribute(grammar: &Grammar, id: ProductionId, attribute: &str) -> Option<Self> {
        let production = Some(grammar.production(id))
            .filter(|production| production.rule() == crate::Rule::Written)?;
        let is_side = |name: &str| Associativity::named(name).is_some();
        if production.attributes().any(|own| own == attribute || is_side(own) && is_side(attribute))
        {
            return None;
        }
        let edit = match production
            .attributes
            .iter()
            .find(|own| own.is_in_braces() && production.span().contains(&own.span))
        {
            Some(first) => Edit::at(
                first.span.file(),
                first.span.range().start..first.span.range().start,
                format!("{attribute}, "),
            ),
            None => Edit::after(production.span(), format!(" {{{attribute}}}")),
        };
        Some(Self::new(Change::Mark(attribute.to_owned(), grammar.sides_text(id)), [edit]))
    }

    pub fn remove_production(grammar: &Grammar, id: ProductionId) -> Self {
        // It is told as it is written, for a template option stands for many productions.
        let span = grammar.production(id).span();
        Self::new(Change::Remove(span.compact_text()), [Edit::remove(span)])
    }
}

/// Takes an attribute out of its braces, and those too if it was alone.
pub(crate) fn remove_attribute(span: &Span) -> Edit {
    let (text, Range { start, end }) = (span.file().text(), span.range());
    let (before, after) = (text[..start].trim_end(), text[end..].trim_start());
    let range = match (before.strip_suffix('{'), after.strip_prefix(',')) {
        (_, Some(rest)) => start..text.len() - rest.trim_start().len(),
        (Some(front), None) => front.trim_end().len()..text.len() - after.len() + 1,
        (None, None) => before.len() - 1..end,
    };
    Edit::at(span.file(), range, "")
}
