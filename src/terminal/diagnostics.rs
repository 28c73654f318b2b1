//! Errors and warnings on standard error, with the line that they are about.

use std::io::IsTerminal;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet, Title};
use sglr_engine::{Diagnostic, Input, Limit, Lint, Remedy, Severity, Span};

use super::short::{self, Place};
use super::spelling::{Spelling, is_invisible};

static ARE_SHORT: AtomicBool = AtomicBool::new(false);

/// From now on each takes one line. Those with a place go to standard output, among the other troubles.
pub fn keep_short() {
    ARE_SHORT.store(true, Relaxed);
}

/// Whether the user allows colour at all.
pub fn colour_allowed() -> bool {
    std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

/// One line of a file, with a part of it marked.
pub struct Excerpt {
    place: Place,
    text: String,
    marked: Range<usize>,
    label: String,
}

impl Excerpt {
    /// `marked` counts characters from the start of the line.
    fn new(
        path: &str,
        line: usize,
        chars: impl Iterator<Item = char>,
        marked: Range<usize>,
    ) -> Self {
        let text: String =
            chars.map(|c| if c != '\t' && is_invisible(c) { picture(c) } else { c }).collect();
        let byte = |column| text.char_indices().nth(column).map_or(text.len(), |(byte, _)| byte);
        let place = Place { file: path.to_owned(), line, column: marked.start + 1 };
        let marked = byte(marked.start)..byte(marked.end);
        Self { place, text, marked, label: String::new() }
    }

    pub fn of_grammar(span: &Span) -> Self {
        let file = span.file();
        let start = span.column() - 1;
        let line = &file.text()[file.line_range(span.line())];
        Self::new(
            &file.path().to_string_lossy(),
            span.line(),
            line.chars(),
            start..start + span.text().chars().count(),
        )
    }

    pub fn of_input(name: &str, input: &Input, span: Range<usize>) -> Self {
        let (line, column) = input.line_column(span.start);
        let chars: Vec<char> = input.text(input.line_span(line)).chars().collect();
        let line_end = if chars.ends_with(&['\r', '\n']) && column + 1 < chars.len() {
            2
        } else {
            usize::from(chars.ends_with(&[input.line_end()]))
        };
        Self::new(
            name,
            line,
            chars[..chars.len() - line_end].iter().copied(),
            column - 1..column - 1 + span.len(),
        )
    }

    pub fn labelled(self, label: String) -> Self {
        Self { label, ..self }
    }

    /// A diagnostic with this excerpt, on one line.
    pub fn short(&self, severity: short::Severity, title: &str, notes: &[String]) -> String {
        let label = Some(self.label.clone()).filter(|label| !label.is_empty());
        self.place.report(severity, &joined(&joined(title, label.as_slice()), notes))
    }
}

/// A single visible character for a control character, such as `␛`, so that columns stay right.
fn picture(c: char) -> char {
    match char::from_u32(0x2400 + c as u32) {
        Some(picture) if c < ' ' => picture,
        _ => char::REPLACEMENT_CHARACTER,
    }
}

pub fn print(level: Level, title: &str, excerpt: Option<Excerpt>, notes: &[String]) {
    if ARE_SHORT.load(Relaxed) {
        return print_short(level, title, excerpt, notes);
    }
    let text = render(
        level.primary_title(Spelling::default().text(title)),
        excerpt,
        notes,
        std::io::stderr().is_terminal(),
    );
    super::fullscreen::print_message(text);
}

fn print_short(level: Level, title: &str, excerpt: Option<Excerpt>, notes: &[String]) {
    let severity = match level {
        _ if level == Level::ERROR => short::Severity::Error,
        _ if level == Level::WARNING => short::Severity::Warning,
        _ => short::Severity::Note,
    };
    match excerpt {
        // If the output cannot be written, the status still tells of the trouble.
        Some(excerpt) => _ = super::output::print(excerpt.short(severity, title, notes) + "\n"),
        None => {
            let message = Spelling::default().text(&joined(title, notes));
            super::fullscreen::print_message(format!("{severity}: {message}"));
        }
    }
}

/// A message with its notes, on one line.
pub fn joined(message: &str, notes: &[String]) -> String {
    notes.iter().fold(message.to_owned(), |text, note| format!("{text}; {note}"))
}

/// For standard output.
pub fn lint(Lint { code, diagnostic, severity, .. }: &Lint) -> String {
    let level = if *severity == Severity::Note { Level::NOTE } else { Level::WARNING };
    let title = level.primary_title(Spelling::default().text(&diagnostic.message)).id(*code);
    render(
        title,
        diagnostic.span.as_ref().map(Excerpt::of_grammar),
        &notes(diagnostic),
        std::io::stdout().is_terminal(),
    )
}

/// An error as plain text, for a report.
pub fn error_text(title: &str, excerpt: Option<Excerpt>) -> String {
    render(Level::ERROR.primary_title(Spelling::default().text(title)), excerpt, &[], false)
}

fn render(title: Title, excerpt: Option<Excerpt>, notes: &[String], is_terminal: bool) -> String {
    let spelling = Spelling::default();
    let mut group = Group::with_title(title);
    if let Some(Excerpt { place, text, marked, label }) = excerpt {
        let annotation = AnnotationKind::Primary
            .span(marked)
            .label((!label.is_empty()).then(|| spelling.text(&label)));
        let snippet = Snippet::source(text).path(spelling.text(&place.file)).line_start(place.line);
        group = group.element(snippet.annotation(annotation));
    }
    group = group.elements(notes.iter().map(|note| Level::NOTE.message(spelling.text(note))));
    if is_terminal && colour_allowed() { Renderer::styled() } else { Renderer::plain() }
        .render(&[group])
}

fn diagnostic(level: Level, diagnostic: &Diagnostic) {
    print(
        level,
        &diagnostic.message,
        diagnostic.span.as_ref().map(Excerpt::of_grammar),
        &notes(diagnostic),
    );
}

pub fn error(error: &anyhow::Error) {
    match error.downcast_ref() {
        Some(found) => diagnostic(Level::ERROR, found),
        None => print(Level::ERROR, &format!("{error:#}"), None, &[]),
    }
}

pub fn warning(warning: &Diagnostic) {
    diagnostic(Level::WARNING, warning);
}

pub fn note(note: &str) {
    print(Level::NOTE, note, None, &[]);
}

/// A warning without a place. It may come while a progress bar shows.
pub fn warn(message: &str) {
    super::progress::aside(|| print(Level::WARNING, message, None, &[]));
}

/// An error for a place that has no room for an excerpt.
pub fn one_line(error: &anyhow::Error) -> String {
    let notes = error.downcast_ref::<Diagnostic>().map(notes).unwrap_or_default();
    joined(&format!("{error:#}"), &notes)
}

/// A diagnostic's notes, and then its remedies as flags of the command line.
pub fn notes(diagnostic: &Diagnostic) -> Vec<String> {
    let remedies = diagnostic.remedies.iter().filter_map(remedy_text);
    diagnostic.notes.iter().cloned().chain(remedies).collect()
}

fn remedy_text(remedy: &Remedy) -> Option<String> {
    let text = match remedy {
        Remedy::RaiseLimit(limit) => {
            format!("{} raises this limit, up to {}", flag(*limit)?, limit.highest())
        }
        Remedy::ChooseModule(names) => format!("choose one with --module: {}", names.join(", ")),
        Remedy::ChooseStart => "or name a sort with --start".to_owned(),
        Remedy::IncludeFolder => "add a folder to search with -I".to_owned(),
        Remedy::RejectPerState => "--rejects per-state parses as those tools do".to_owned(),
        Remedy::OnlyCount => "--count needs no such tree".to_owned(),
        _ => return None,
    };
    Some(text)
}

fn flag(limit: Limit) -> Option<&'static str> {
    match limit {
        Limit::Input => Some("--max-input"),
        Limit::Nesting => Some("--max-nesting"),
        Limit::Instances => Some("--max-instances"),
        Limit::States => Some("--max-states"),
        Limit::Forest => Some("--max-forest"),
        _ => None,
    }
}
