//! Tells one difference in full: its reach and cause, a sentence, its trees, and the edited lines.

use sglr_engine::{Detail, Difference, DifferenceKind, Grammar, Origin, OriginKind, TreeCount};

use super::edited_lines::{EditedLine, edited_lines};
use super::{counted, node_name};
use crate::terminal::english::{listed, tree_count};
use crate::terminal::spelling::Spelling;
use crate::terminal::styled::{Line, Tone};
use crate::terminal::width::{fit, wrap};

const MOST_FILES: usize = 2;
const MOST_EDITED_LINES: usize = 6;
const LONGEST_ORIGIN: usize = 60;
/// A longer sentence or tree is cut off.
const MOST_ROWS: usize = 4;
/// With the indentation before it.
const LABEL_WIDTH: usize = 12;

#[derive(Clone, Copy)]
pub struct Describer<'a> {
    /// The old and the new one.
    pub grammars: [&'a Grammar; 2],
    /// Of the inputs, by their numbers.
    pub names: &'a [String],
    /// What the inputs are called, such as "file".
    pub noun: &'a str,
    pub spelling: Spelling,
    pub width: usize,
}

impl Describer<'_> {
    pub fn lines(&self, difference: &Difference) -> Vec<Line> {
        let edited = self.edited_lines(difference);
        let mut lines = self.heading(difference, &edited);
        let mut sentence = self.spelling.text(&difference.sentence);
        if sentence.is_empty() || sentence.trim() != sentence {
            sentence = format!("\"{sentence}\"");
        }
        if let Some(sort) = &difference.start {
            sentence += &format!("  (as {})", self.spelling.text(sort));
        }
        lines.extend(self.rows("sentence", &sentence));
        lines.extend(self.trees(difference));
        if !difference.inputs.is_empty() {
            lines.extend(self.rows("in", &self.places(difference)));
        }
        lines.extend(self.edit(&edited));
        lines
    }

    /// The first of those lines: "2 files get another tree: `Class` has a new child (Class.sdf3:14)"
    pub fn headline(&self, difference: &Difference) -> Vec<Line> {
        self.heading(difference, &self.edited_lines(difference))
    }

    fn edited_lines<'a>(&'a self, difference: &'a Difference) -> Vec<EditedLine<'a>> {
        let origin = difference.origin.as_ref();
        origin.map_or(Vec::new(), |origin| edited_lines(origin, self.grammars))
    }

    fn heading(&self, difference: &Difference, edited: &[EditedLine]) -> Vec<Line> {
        let reach = self.reach(difference);
        let mut text = reach.clone();
        if let Some(cause) = self.cause(difference) {
            text += &format!(": {cause}");
        }
        let tone = match difference.kind {
            DifferenceKind::Lost => Tone::Error,
            DifferenceKind::Ambiguous => Tone::Ambiguous,
            _ => Tone::Label,
        };
        let styled = |row: &String| match row.strip_prefix(&reach) {
            Some(rest) => Line::new(&reach, tone).then(rest, Tone::Plain),
            None => Line::plain(row),
        };
        let mut lines: Vec<_> = wrap(&text, self.width).iter().map(styled).collect();
        if let Some(line) = edited.iter().find(|line| line.mark != '-').or(edited.first()) {
            let was = if line.mark == '-' { "was " } else { "" };
            let place = format!("({was}{}:{})", self.spelling.text(&line.file.name()), line.number);
            match lines.last_mut().filter(|last| last.width() + place.len() < self.width) {
                Some(last) => last.push(format!(" {place}"), Tone::Place),
                None => lines.push(Line::new(place, Tone::Place)),
            }
        }
        lines
    }

    fn reach(&self, difference: &Difference) -> String {
        let count = difference.inputs.len();
        let subject = if count == 0 { "Sentences".to_owned() } else { counted(count, self.noun) };
        let s = if count == 1 { "s" } else { "" };
        match difference.kind {
            DifferenceKind::Lost => format!("{subject} no longer parse{s}"),
            DifferenceKind::Ambiguous => format!("{subject} get{s} more trees"),
            DifferenceKind::Tree => format!("{subject} get{s} another tree"),
            DifferenceKind::Settled => format!("{subject} get{s} fewer trees"),
            DifferenceKind::Gained if difference.detail == Detail::GainedAmbiguous => {
                format!("{subject} now parse{s}, with several trees")
            }
            DifferenceKind::Gained => format!("{subject} now parse{s}"),
        }
    }

    fn cause(&self, difference: &Difference) -> Option<String> {
        let node = |name: &str| node_name(name, self.spelling);
        Some(match &difference.detail {
            Detail::Renamed(old, new) => format!("{} is now {}", node(old), node(new)),
            Detail::NewChild(name) => format!("{} has a new child", node(name)),
            Detail::LostChild(name) => format!("{} has a child less", node(name)),
            Detail::Wrapped(name) => format!("a phrase is now inside {}", node(name)),
            Detail::Unwrapped(name) => format!("a phrase is no longer inside {}", node(name)),
            _ => self.origin(difference.origin.as_ref()?),
        })
    }

    fn origin(&self, origin: &Origin) -> String {
        let kind = origin.declaration.map_or(String::new(), |kind| format!("the {} ", kind.name()));
        let fate = match origin.kind {
            OriginKind::Added => "is new",
            OriginKind::Removed => "is gone",
            OriginKind::Changed => "has changed",
        };
        format!("{kind}`{}` {fate}", fit(&self.spelling.text(&origin.text), LONGEST_ORIGIN))
    }

    /// The readings, or their number where the abstract syntax does not tell them apart.
    fn trees(&self, difference: &Difference) -> Vec<Line> {
        let sides = difference.counts.iter().zip(&difference.readings);
        let is_ambiguous = |count: &TreeCount| !count.is_one();
        let is_about_trees = match difference.kind {
            DifferenceKind::Lost => false,
            DifferenceKind::Gained => difference.counts.iter().flatten().any(is_ambiguous),
            _ => true,
        };
        if !is_about_trees {
            return Vec::new();
        }
        let mut lines = Vec::new();
        for ((count, readings), label) in sides.zip(["before", "after"]) {
            let Some(count) = count else { continue };
            if readings.is_empty() {
                lines.extend(self.rows(label, &tree_count(count)));
            }
            for (index, reading) in readings.iter().enumerate() {
                let label = if index == 0 { label } else { "   or" };
                lines.extend(self.rows(label, &self.spelling.prose(reading)));
            }
        }
        lines
    }

    fn places(&self, difference: &Difference) -> String {
        let places = difference.inputs.iter().filter_map(|place| {
            let name = self.spelling.text(self.names.get(place.input)?);
            // A test is named by its own line.
            let has_line = name.rsplit_once(':').is_some_and(|(_, end)| end.parse::<u32>().is_ok());
            Some(if has_line { name } else { format!("{name}:{}:{}", place.line, place.column) })
        });
        listed(&places.collect::<Vec<_>>(), "and", MOST_FILES)
    }

    fn edit(&self, edited: &[EditedLine]) -> Vec<Line> {
        let indentation = |line: &EditedLine| line.text().len() - line.text().trim_start().len();
        let margin = edited.iter().map(indentation).min().unwrap_or(0);
        let mut lines = Vec::new();
        for line in edited.iter().take(MOST_EDITED_LINES) {
            let tone = match line.mark {
                '-' => Tone::Removed,
                '+' => Tone::Added,
                _ => Tone::Faint,
            };
            let text = line.text().get(margin..).unwrap_or(line.text()).replace('\t', "    ");
            let text = format!("  {} {}", line.mark, self.spelling.text(&text));
            lines.push(Line::new(fit(&text, MOST_ROWS * self.width), tone));
        }
        if edited.len() > MOST_EDITED_LINES {
            let more = counted(edited.len() - MOST_EDITED_LINES, "more line");
            lines.push(Line::new(format!("  … and {more}"), Tone::Faint));
        }
        lines
    }

    fn rows(&self, label: &str, text: &str) -> Vec<Line> {
        let width = self.width.saturating_sub(LABEL_WIDTH).max(1);
        let rows = wrap(&fit(text, MOST_ROWS * width), width).into_iter().enumerate();
        let row = |(index, row): (usize, String)| {
            let label = format!("  {}", if index == 0 { label } else { "" });
            Line::new(format!("{label:<LABEL_WIDTH$}"), Tone::Faint).then(row, Tone::Plain)
        };
        rows.map(row).collect()
    }
}
