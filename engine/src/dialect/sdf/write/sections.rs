//! Finds the place for a new sentence or import.

use super::Writer;
use crate::dialect::patch::{Change, Edit, Patch, indentation};
use crate::source::Span;
use crate::syntax::{ModuleHeader, Section};

impl Writer<'_> {
    pub(super) fn module_of(&self, span: &Span) -> Option<&ModuleHeader> {
        self.definition.modules.iter().find(|module| module.span.contains(span))
    }

    /// New lines after the line on which `span` ends, or straight after it if that line goes on.
    fn lines_after(&self, span: &Span, lines: &[String]) -> Edit {
        let end = span.range().end;
        let line_end = self.file.line_range(self.file.line_of(end)).end.max(end);
        let is_line_done = self.cursor_at(end).offset() == self.cursor_at(line_end).offset();
        let at = if is_line_done { line_end } else { end };
        let text: String = lines.iter().flat_map(|line| [self.file.line_end(), line]).collect();
        Edit::at(self.file, at..at, text)
    }

    /// Adds a sentence to the nearest section with this heading in the module of `near`.
    /// If there is none, one is started after the section of `near`.
    pub(super) fn add_sentence(&self, heading: &str, text: String, near: &Span) -> Option<Patch> {
        let module = self.module_of(near)?;
        let distance = |section: &&Section| match section.span.contains(near) {
            true => 0,
            false => section.span.range().start.abs_diff(near.range().start),
        };
        let fits = |section: &&Section| {
            let own = section.heading.replace(" templates", " syntax");
            own == heading && section.body.is_some() && module.span.contains(&section.span)
        };
        let edits = match self.definition.sections.iter().filter(fits).min_by_key(distance) {
            Some(section) => self.extend_section(section, &text, near)?,
            None => vec![self.start_section(heading, &text, near)?],
        };
        Some(Patch::new(Change::Add(text), edits))
    }

    fn extend_section(&self, section: &Section, text: &str, near: &Span) -> Option<Vec<Edit>> {
        let is_priorities = section.heading.ends_with("priorities");
        let last = if section.span.contains(near) && !is_priorities { near } else { &section.span };
        let line = format!("{}{text}", indentation(self.file, section.body?));
        let mut edit = self.lines_after(last, &[line]);
        if !is_priorities || last.text().ends_with(',') {
            return Some(vec![edit]);
        }
        if edit.span.range().start > last.range().end {
            return Some(vec![Edit::after(last, ","), edit]);
        }
        edit.text.insert(0, ',');
        Some(vec![edit])
    }

    fn start_section(&self, heading: &str, text: &str, near: &Span) -> Option<Edit> {
        let home = self.definition.sections.iter().find(|section| section.span.contains(near))?;
        let outer = indentation(self.file, home.span.range().start);
        let mut inner = indentation(self.file, near.range().start).to_owned();
        if inner == outer {
            inner += "  ";
        }
        Some(self.lines_after(&home.span, &[format!("{outer}{heading}"), format!("{inner}{text}")]))
    }

    pub(super) fn add_template_option(&self, text: String, near: &Span) -> Option<Patch> {
        if !self.features.templates {
            return None;
        }
        self.add_sentence("template options", text, near)
    }

    pub(super) fn add_import(&self, into: &ModuleHeader, name: &str) -> Patch {
        let edit = match into.imports.last() {
            Some(last) if self.starts_line(last) => {
                let indent = indentation(self.file, last.range().start);
                self.lines_after(last, &[format!("{indent}{name}")])
            }
            Some(last) => Edit::after(last, format!(" {name}")),
            None => {
                let header = self.span(into.span.range().start..into.header_end);
                self.lines_after(&header, &[format!("imports {name}")])
            }
        };
        Patch::new(Change::Import(name.to_owned()), [edit])
    }

    pub(super) fn starts_line(&self, span: &Span) -> bool {
        indentation(self.file, span.range().start).chars().count() + 1 == span.column()
    }

    /// What to put between `span` and something that is to stand beside it: a new line if it has one of its own.
    pub(super) fn gap_like(&self, span: &Span) -> String {
        if !self.starts_line(span) {
            return " ".to_owned();
        }
        format!("{}{}", self.file.line_end(), indentation(self.file, span.range().start))
    }
}
