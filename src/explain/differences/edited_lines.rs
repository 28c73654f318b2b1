//! Finds the lines that an author has touched, among all that a production or a declaration spans.

use std::ops::Range;
use std::time::{Duration, Instant};

use sglr_engine::{Grammar, Origin, SourceFile, Span};
use similar::{Algorithm, DiffTag, capture_diff_slices_deadline};

/// After this time a comparison of two files settles for a rougher answer.
const LONGEST_DIFF: Duration = Duration::from_millis(200);

pub struct EditedLine<'a> {
    /// `-`, `+`, or a space for a line that has not changed, though its meaning has.
    pub mark: char,
    pub file: &'a SourceFile,
    pub number: usize,
}

impl EditedLine<'_> {
    pub fn text(&self) -> &str {
        &self.file.text()[self.file.line_range(self.number)]
    }
}

/// The old ones first. If an import has brought the edit, they are its first lines as they stand.
pub fn edited_lines<'a>(origin: &'a Origin, grammars: [&'a Grammar; 2]) -> Vec<EditedLine<'a>> {
    let mut pairs: Vec<[Option<&SourceFile>; 2]> = Vec::new();
    for (side, spans) in origin.spans.iter().enumerate() {
        for span in spans {
            if !pairs.iter().any(|pair| pair[side].is_some_and(|file| is_in(span, file))) {
                let mut pair = [Some(&**span.file()); 2];
                pair[1 - side] = counterpart(span.file(), grammars[side], grammars[1 - side]);
                pairs.push(pair);
            }
        }
    }
    let edited: Vec<_> = pairs.into_iter().flat_map(|files| edited_in(files, origin)).collect();
    if !edited.is_empty() {
        return edited;
    }
    let first = origin.spans.iter().rev().flatten().next();
    Vec::from_iter(first.map(|span| EditedLine {
        mark: ' ',
        file: span.file(),
        number: span.line(),
    }))
}

fn is_in(span: &Span, file: &SourceFile) -> bool {
    span.file().path() == file.path()
}

/// The file of the other grammar that has the same path, or else the same name or the same role.
fn counterpart<'a>(file: &SourceFile, own: &Grammar, other: &'a Grammar) -> Option<&'a SourceFile> {
    let mut files = other.files().iter();
    let same = files.clone().find(|one| one.path() == file.path());
    let top = files.clone().next().filter(|_| own.files()[0].path() == file.path());
    same.or(top).or_else(|| files.find(|one| one.name() == file.name())).map(|file| &**file)
}

fn edited_in<'a>(files: [Option<&'a SourceFile>; 2], origin: &Origin) -> Vec<EditedLine<'a>> {
    let [old, new] = files.map(|file| file.map_or(Vec::new(), trimmed_lines));
    let deadline = Instant::now() + LONGEST_DIFF;
    let mut edited = Vec::new();
    for hunk in capture_diff_slices_deadline(Algorithm::Patience, &old, &new, Some(deadline)) {
        if hunk.tag() == DiffTag::Equal {
            continue;
        }
        let ranges = [hunk.old_range(), hunk.new_range()];
        let is_ours = |side: usize, index: &usize| {
            let mut spans = origin.spans[side].iter();
            let is_here = |span: &Span| files[side].is_some_and(|file| is_in(span, file));
            spans.any(|span| is_here(span) && line_indexes(span).contains(index))
        };
        let mut ours: [Vec<_>; 2] =
            [0, 1].map(|side| ranges[side].clone().filter(|index| is_ours(side, index)).collect());
        // One line for another: what is left of a line is worth seeing too.
        if ranges.iter().all(|range| range.len() == 1) && ours.iter().any(|own| !own.is_empty()) {
            ours = ranges.map(Vec::from_iter);
        }
        for ((indexes, file), mark) in ours.into_iter().zip(files).zip(['-', '+']) {
            let line = |index: usize| Some(EditedLine { mark, file: file?, number: index + 1 });
            edited.extend(indexes.into_iter().filter_map(line));
        }
    }
    edited.retain(|line| !line.text().trim().is_empty());
    edited
}

fn trimmed_lines(file: &SourceFile) -> Vec<&str> {
    (1..=file.line_count()).map(|number| file.text()[file.line_range(number)].trim()).collect()
}

/// Counted from 0.
fn line_indexes(span: &Span) -> Range<usize> {
    let file = span.file();
    let lines = span.line()..=file.line_count();
    let count = lines.take_while(|&line| file.line_range(line).start < span.range().end).count();
    span.line() - 1..span.line() - 1 + count
}
