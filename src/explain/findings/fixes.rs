//! Tells what a fix does, and shows it as a diff.

use sglr_engine::{Cause, Change, Edit, Fix, Report};
use similar::{ChangeTag, TextDiff};

use super::{Explainer, Finding};
use crate::project::files::edited_files;
use crate::terminal::english::{listed, tree_count};
use crate::terminal::styled::{Line, Tone};
use crate::terminal::width::fit;

impl Explainer<'_> {
    pub(super) fn of_fix(&self, number: usize, fix: &Fix, report: &Report) -> Finding {
        let mut lines = self.paragraph(
            &format!("Fix {number}. "),
            &self.fix_sentence(fix, report),
            Tone::Plain,
        );
        for line in diff(&fix.edits) {
            let style = [('+', Tone::Added), ('-', Tone::Removed), ('@', Tone::Place)]
                .iter()
                .find(|(mark, _)| line.starts_with(*mark))
                .map_or(Tone::Faint, |&(_, style)| style);
            lines.push(Line::new(
                fit(&format!("  {}", self.spelling.text(&line.replace('\t', "    "))), self.width),
                style,
            ));
        }
        Finding {
            lines,
            source: fix.edits.first().map(|edit| edit.span.clone()),
            fix: Some(number),
            ..Finding::default()
        }
    }

    pub(super) fn fix_sentence(&self, fix: &Fix, report: &Report) -> String {
        let describe = |change: &Change| match change {
            Change::Add(text) => format!("add `{text}`"),
            Change::Remove(text) => format!("remove `{text}`"),
            Change::Replace(old, new) => format!("change `{old}` to `{new}`"),
            Change::Mark(attribute, production) => {
                format!("give `{production}` the attribute `{attribute}`")
            }
            Change::Limit(positions) => format!("limit the priority to `{positions}`"),
            Change::Group(side) => format!("make the group `{side}`"),
            Change::Start(sort) => format!("make {sort} a start symbol"),
            Change::Cover(character) => {
                format!("let LAYOUT cover {}", self.spelling.character(Some(*character)))
            }
            _ => "edit the grammar".to_owned(),
        };
        let mut changes = self.spelling.text(&listed(
            &fix.changes.iter().map(describe).collect::<Vec<_>>(),
            "and",
            usize::MAX - 1,
        ));
        changes[..1].make_ascii_uppercase();
        let kept = match (fix.keeps, &report.causes[fix.cause]) {
            (Some(index), Cause::Ambiguity(ambiguity)) => {
                format!(
                    " That keeps reading {}, {}.",
                    index + 1,
                    fit(&self.bracketed_text(ambiguity, &ambiguity.readings[index]), 60)
                )
            }
            (None, Cause::Ambiguity(_)) if fix.changes.len() > 1 => {
                " That is the first choice for each cause; see that it is what you mean.".to_owned()
            }
            _ => String::new(),
        };
        let rest = if fix.trees.is_one() {
            String::new()
        } else {
            format!("; cause {} is gone", fix.cause + 1)
        };
        format!("{changes}.{kept} The input then has {}{rest}.", tree_count(&fix.trees))
    }
}

/// The changed lines with one line around them, under `@ file:line`.
pub fn diff(edits: &[Edit]) -> Vec<String> {
    let mut lines = Vec::new();
    for file in edited_files(edits) {
        let edited = Edit::apply(file, edits);
        let [old, new] =
            [file.text(), &edited].map(|text| text.split(file.line_end()).collect::<Vec<_>>());
        let diff = TextDiff::from_slices(&old, &new);
        for hunk in diff.grouped_ops(1) {
            lines.push(format!("@ {}:{}", file.path().display(), hunk[0].old_range().start + 1));
            let changes = hunk.iter().flat_map(|operation| diff.iter_changes(operation));
            let shown = changes
                .filter(|change| change.tag() != ChangeTag::Equal || !change.value().is_empty());
            lines.extend(shown.map(|change| format!("{}{}", change.tag(), change.value())));
        }
    }
    lines
}
