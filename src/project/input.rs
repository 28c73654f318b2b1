//! Finds and decodes an input.

use std::fs::File;
use std::io::IsTerminal;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, anyhow, bail};
use sglr_engine::{Encoding, Input, Table};

use super::folders::has_extension;
use super::grammar::GrammarOptions;
use super::limits;
use super::selection::Selection;
use super::spt::{Suite, TestPlace};
use crate::terminal::diagnostics::{self, Excerpt};

/// Where the input comes from.
#[derive(Clone, Default)]
pub struct InputOptions {
    /// `-` is standard input, and `FILE.spt:LINE` the input of a test.
    pub path: Option<PathBuf>,
    pub text: Option<String>,
    pub encoding: Option<String>,
}

/// A grammar and an input for it.
#[derive(Clone, Default)]
pub struct Subject {
    pub grammar: GrammarOptions,
    pub input: InputOptions,
}

/// An input and what messages call it.
#[derive(Clone)]
pub struct NamedInput {
    pub name: String,
    pub text: Arc<Input>,
    /// What the user should know about how it was decoded.
    pub remark: Option<String>,
}

impl NamedInput {
    fn new(name: String, text: &str) -> Self {
        Self { name, text: Arc::new(Input::new(text)), remark: None }
    }

    pub fn print_remark(&self) {
        if let Some(remark) = &self.remark {
            diagnostics::note(remark);
        }
    }

    pub fn excerpt(&self, span: Range<usize>) -> Excerpt {
        Excerpt::of_input(&self.name, &self.text, span)
    }
}

impl Subject {
    /// Gives the grammar what this input needs: the start symbol of its test, and placeholders.
    /// What cannot be read here is reported when it is loaded.
    pub fn new(mut grammar: GrammarOptions, input: InputOptions) -> Self {
        let place = input.path.as_deref().and_then(TestPlace::parse);
        if let Some(place) = &place
            && grammar.start.is_none()
        {
            grammar.start = Suite::open(&place.file).ok().and_then(|suite| suite.start);
        }
        if let Ok(Some(project)) = grammar.project() {
            grammar.placeholders = match (&input.text, &input.path) {
                (Some(text), _) => project.has_placeholder(text),
                (None, Some(path)) if path.is_file() || place.is_some() => {
                    input.read(path).is_ok_and(|read| {
                        project.has_placeholder(&read.text.text(0..read.text.char_count()))
                    })
                }
                // A pipe can be read only once.
                (None, path) => path.is_some() || !std::io::stdin().is_terminal(),
            };
        }
        Self { grammar, input }
    }

    /// In a project, the debugger needs no input: it opens the first example, or else an empty text.
    pub fn or_first_example(mut self) -> Self {
        let has_input = self.input.text.is_some()
            || self.input.path.is_some()
            || !std::io::stdin().is_terminal();
        if !has_input && let Ok(Some(project)) = self.grammar.project() {
            self.input.path = project.files(project.extensions()).files.into_iter().next();
            self.input.text = self.input.path.is_none().then(String::new);
            return Self::new(self.grammar, self.input);
        }
        self
    }

    pub fn load(&self) -> Result<(Arc<Table>, NamedInput)> {
        Ok((Table::new(self.grammar.load()?)?, self.read_input()?))
    }

    /// Reads the text, the file, the example's own input or a pipe: the first that there is.
    pub fn read_input(&self) -> Result<NamedInput> {
        let input = match (&self.input.text, &self.input.path, self.grammar.example()) {
            (Some(text), ..) => NamedInput::new("input".to_owned(), text),
            (_, Some(path), _) => self.input.read(path)?,
            (.., Some(example)) => NamedInput::new(format!("{}.txt", example.name), example.input),
            _ if std::io::stdin().is_terminal() => {
                bail!("there is no input: name a file, or give text with -e")
            }
            _ => self.input.read(Path::new("-"))?,
        };
        input.print_remark();
        Ok(input)
    }
}

impl InputOptions {
    /// The characters stay as they are, line ends included: they are what the user is debugging.
    pub fn read(&self, path: &Path) -> Result<NamedInput> {
        if let Some(place) = TestPlace::parse(path) {
            return Ok(NamedInput::new(format!("{} input", path.display()), &place.input()?));
        }
        let is_stdin = path == Path::new("-");
        let name = if is_stdin { "standard input".to_owned() } else { path.display().to_string() };
        let bytes = if is_stdin {
            limits::in_force().read(Ok(std::io::stdin()), &name)?
        } else {
            limits::in_force().read(File::open(path), &name)?
        };
        let encoding = match &self.encoding {
            Some(label) => Encoding::named(label, &bytes).with_context(|| {
                format!("`{label}` is no encoding; try utf-8, utf-16le or latin1")
            })?,
            None => Encoding::detect(&bytes),
        };
        let text = Input::decode(bytes, encoding, &name)
            .map_err(|error| anyhow!("{error}; name its encoding with --encoding"))?;
        let remark = self.remark_on(encoding, &name);
        Ok(NamedInput { name, text: Arc::new(text), remark })
    }

    fn remark_on(&self, encoding: Encoding, file: &str) -> Option<String> {
        let name = encoding.name();
        if encoding.has_mark() {
            Some(format!("{file} starts with the byte-order mark of {name}, which is dropped"))
        } else if encoding != Encoding::default() && self.encoding.is_none() {
            Some(format!("{file} is not UTF-8, so it is read as {name}; --encoding overrides that"))
        } else {
            None
        }
    }
}

/// The files with one of the extensions, or all if there are none.
pub fn inputs_under(folder: &Path, extensions: &[String]) -> Result<Vec<PathBuf>> {
    Selection::under(folder, |file| extensions.is_empty() || has_extension(file, extensions)).all()
}

/// Reads an example that was found in a folder. One that cannot be read gets a warning.
pub fn read_found(file: &Path) -> Option<NamedInput> {
    let read = InputOptions::default().read(file);
    read.inspect_err(|error| diagnostics::warn(&format!("an example is left out: {error:#}"))).ok()
}

/// The example in a file, which must be readable, or those in a folder that are.
pub fn examples_at(path: &Path, extensions: &[String]) -> Result<Vec<NamedInput>> {
    if !path.is_dir() {
        return Ok(vec![InputOptions::default().read(path)?]);
    }
    Ok(inputs_under(path, extensions)?.iter().filter_map(|file| read_found(file)).collect())
}
