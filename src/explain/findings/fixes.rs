//! Tells what a fix does, and shows it as a diff.

use std::ops::Range;

use sglr_engine::{Cause, Change, Difference, Edit, Evidence, Fix, Report, Trust};
use similar::{ChangeTag, DiffTag, TextDiff};

use super::{Explainer, Finding};
use crate::explain::differences;
use crate::explain::question::Detail;
use crate::project::files::edited_files;
use crate::terminal::english::{counted, listed, tree_count};
use crate::terminal::spelling::Spelling;
use crate::terminal::styled::{Line, Tone};
use crate::terminal::width::fit;

/// In a brief answer.
const MOST_DIFF_LINES: usize = 7;
const LONGEST_CHILD: usize = 16;
const LONGEST_PHRASE: usize = 40;
const LONGEST_READING: usize = 60;

impl Explainer<'_> {
    pub(super) fn of_fix(
        &self,
        number: usize,
        fix: &Fix,
        report: &Report,
        detail: Detail,
    ) -> Finding {
        let label = match fix.trust {
            Trust::Likely => format!("Fix {number}. "),
            Trust::Guess => format!("Fix {number}, a guess. "),
            _ => format!("Fix {number}, doubtful. "),
        };
        let text =
            format!("{} {}", self.fix_sentence(fix, report), self.evidence_text(&fix.evidence));
        let mut lines = self.paragraph(&label, text.trim_end(), Tone::Plain);
        if let Some(tree) = self.phrase_tree(fix) {
            lines.push(Line::new("  tree ", Tone::Faint).then(
                fit(&self.spelling.text(&tree), self.width.saturating_sub("  tree ".len())),
                Tone::Strong,
            ));
        }
        let mut diff = diff(&fix.edits, usize::from(detail != Detail::Brief));
        if detail == Detail::Brief && diff.len() > MOST_DIFF_LINES {
            let left_out = diff.split_off(MOST_DIFF_LINES - 1).len();
            diff.push(format!("… and {left_out} more lines"));
        }
        for line in diff {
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

    /// ``Exp.Add(Exp `a`, Exp `b * c`)``
    pub(super) fn phrase_tree(&self, fix: &Fix) -> Option<String> {
        let phrase = fix.phrase.as_ref()?;
        let child = |(symbol, span): &(String, Range<usize>)| {
            let text = self.input.text(span.clone());
            let words: Vec<_> = text.split_whitespace().collect();
            format!("{symbol} `{}`", fit(&words.join(" "), LONGEST_CHILD))
        };
        let children: Vec<_> = phrase.children.iter().map(child).collect();
        let constructor = phrase.constructor.as_ref().map(|name| format!(".{name}"));
        Some(format!("{}{}({})", phrase.sort, constructor.unwrap_or_default(), children.join(", ")))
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
            Change::Insert(symbol, place) => format!("add `{symbol}` to `{place}`"),
            Change::Import(module) => format!("import {module}"),
            Change::Rank(production, place) => format!("put `{production}` {place}"),
            Change::Unrank(production) => format!("take `{production}` out of its chain"),
            Change::Table(sort, _) => format!("complete the precedence table of {sort}"),
            Change::Start(sort) => format!("make {sort} a start symbol"),
            Change::Cover(character) => {
                format!(
                    "let {} cover {}",
                    self.grammar.layout_keyword(),
                    self.spelling.character(Some(*character))
                )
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
                let text = self.bracketed_text(ambiguity, &ambiguity.readings[index]);
                match text.chars().count() {
                    0..=LONGEST_READING => format!(" That keeps reading {}, {text}.", index + 1),
                    _ => format!(" That keeps reading {}.", index + 1),
                }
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

/// What else a fix changes, in a sentence. `noun` is what the compared inputs are called.
pub fn side_effects(differences: &[Difference], noun: &str, spelling: Spelling) -> String {
    match differences {
        [] => "No other change was found.".to_owned(),
        _ => differences::one_line(differences, noun, spelling),
    }
}

impl Explainer<'_> {
    /// "Mends 14 of 15 failing examples; the other 80 keep their trees. Lets `return;` parse."
    pub(super) fn evidence_text(&self, evidence: &Evidence) -> String {
        let mut sentences = Vec::new();
        if !evidence.reasons.is_empty() {
            sentences.push(format!(
                "Why: {}.",
                self.spelling.text(&listed(&evidence.reasons, "and", 3))
            ));
        }
        sentences.extend(examples_sentence(evidence));
        sentences.push(side_effects(&evidence.differences, "example", self.spelling));
        if let Some(text) = &evidence.leaves_ambiguous {
            let text = fit(&self.spelling.text(text), LONGEST_PHRASE);
            sentences.push(format!("Leaves `{text}` ambiguous."));
        }
        sentences.join(" ")
    }
}

fn examples_sentence(evidence: &Evidence) -> Option<String> {
    let (failing, kept, changed) =
        (evidence.failing_examples, evidence.kept_examples, evidence.changed_examples);
    let repaired =
        format!("Mends {} of {}", evidence.repaired_examples, counted(failing, "failing example"));
    let changes = format!("the trees of {changed} of {}", counted(kept + changed, "good example"));
    Some(match (failing, kept, changed) {
        (0, 0, 0) => return None,
        (0, 1, 0) => "The example keeps its tree.".to_owned(),
        (0, _, 0) => format!("All {kept} examples keep their trees."),
        (0, ..) => format!("Changes {changes}."),
        (_, 0, 0) => format!("{repaired}."),
        (_, 1, 0) => format!("{repaired}; the other one keeps its tree."),
        (.., 0) => format!("{repaired}; the other {kept} keep their trees."),
        _ => format!("{repaired}, and changes {changes}."),
    })
}

/// The changed lines with `context` lines around them, under `@ file:line` of the first that changes.
pub fn diff(edits: &[Edit], context: usize) -> Vec<String> {
    let mut lines = Vec::new();
    for file in edited_files(edits) {
        let edited = Edit::apply(file, edits);
        let [old, new] =
            [file.text(), &edited].map(|text| text.split(file.line_end()).collect::<Vec<_>>());
        let diff = TextDiff::from_slices(&old, &new);
        for hunk in diff.grouped_ops(context) {
            let first_change = hunk.iter().find(|operation| operation.tag() != DiffTag::Equal);
            let line = first_change.unwrap_or(&hunk[0]).new_range().start + 1;
            lines.push(format!("@ {}:{line}", file.path().display()));
            let changes = hunk.iter().flat_map(|operation| diff.iter_changes(operation));
            let shown = changes
                .filter(|change| change.tag() != ChangeTag::Equal || !change.value().is_empty());
            lines.extend(shown.map(|change| format!("{}{}", change.tag(), change.value())));
        }
    }
    lines
}
