//! `--format short`: one line for each trouble, as compilers print them for editors.

use std::fmt;

use sglr_engine::{Input, Span};

use super::spelling::Spelling;

/// `FILE:LINE:COLUMN`
#[derive(Clone)]
pub struct Place {
    pub file: String,
    pub line: usize,
    pub column: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
    Note,
}

impl Place {
    pub fn in_grammar(span: &Span) -> Self {
        let file = span.file().path().display().to_string();
        Self { file, line: span.line(), column: span.column() }
    }

    pub fn in_input(name: &str, input: &Input, offset: usize) -> Self {
        let (line, column) = input.line_column(offset);
        Self { file: name.to_owned(), line, column }
    }

    /// For a trouble of a whole line, or with line 1 of a whole file.
    pub fn of_line(file: impl fmt::Display, line: usize) -> Self {
        Self { file: file.to_string(), line, column: 1 }
    }

    /// `FILE:LINE:COLUMN: SEVERITY: MESSAGE`. A line end in any part is escaped.
    pub fn report(&self, severity: Severity, message: &str) -> String {
        format!("{self}: {severity}: {}", Spelling::default().text(message))
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}:{}:{}", Spelling::default().text(&self.file), self.line, self.column)
    }
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Note => "note",
        })
    }
}
