//! Opens the grammar and the input that the command line names.

use std::fs::File;
use std::io::IsTerminal;
use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result, anyhow, bail};
use sglr_engine::{Encoding, Grammar, Input, Loader, Table};

use super::bundled::{self, Example};
use super::limits;
use crate::cli::{GrammarArguments, Subject};
use crate::terminal::diagnostics;

/// An input and what messages call it.
#[derive(Clone)]
pub struct NamedInput {
    pub name: String,
    pub text: Arc<Input>,
    /// What the user should know about how it was decoded.
    pub remark: Option<String>,
}

impl NamedInput {
    pub fn tell(&self) {
        self.remark.iter().for_each(|remark| diagnostics::note(remark));
    }
}

impl GrammarArguments {
    /// A file of the same name goes before an example.
    pub fn example(&self) -> Option<&'static Example> {
        bundled::named(self.grammar.to_str()?).filter(|_| !self.grammar.is_file())
    }

    pub fn loader(&self) -> Result<Loader> {
        let loader = match self.example() {
            Some(example) => example.loader(),
            None if self.grammar.extension().is_none() && !self.grammar.exists() => {
                bail!(
                    "there is no file or bundled example `{}`; the examples are {}",
                    self.grammar.display(),
                    bundled::names()
                )
            }
            None => Loader::new(&self.grammar),
        };
        Ok(self.configure(loader))
    }

    /// Takes the paths as relative to a file that names them.
    pub fn beside(self, file: &Path) -> Self {
        let folder = file.parent().unwrap_or(Path::new(""));
        let is_example = !folder.join(&self.grammar).is_file()
            && self.grammar.to_str().and_then(bundled::named).is_some();
        let grammar = if is_example { self.grammar.clone() } else { folder.join(&self.grammar) };
        Self {
            grammar,
            includes: self.includes.iter().map(|include| folder.join(include)).collect(),
            ..self
        }
    }

    pub fn configure(&self, mut loader: Loader) -> Loader {
        for folder in &self.includes {
            loader = loader.include(folder);
        }
        loader =
            self.filters.iter().cloned().fold(loader.limits(limits::in_force()), Loader::filter);
        if self.infer_lexical {
            loader = loader.infer_lexical();
        }
        if let Some(module) = &self.module {
            loader = loader.module(module);
        }
        if let Some(start) = &self.start {
            loader = loader.start(start);
        }
        loader
    }

    /// Loads the grammar and prints its warnings.
    pub fn load(&self) -> Result<Grammar> {
        let grammar = self.loader()?.load()?;
        grammar.warnings().iter().for_each(diagnostics::warning);
        Ok(grammar)
    }
}

impl Subject {
    pub fn load(&self) -> Result<(Arc<Table>, NamedInput)> {
        Ok((Table::new(self.grammar.load()?)?, self.input()?))
    }

    pub fn input(&self) -> Result<NamedInput> {
        let named = |name: String, text: &str| {
            Ok(NamedInput { name, text: Arc::new(Input::new(text)), remark: None })
        };
        match (&self.text, &self.input, self.grammar.example()) {
            (Some(text), ..) => named("input".to_owned(), text),
            (_, Some(path), _) => self.read(path).inspect(NamedInput::tell),
            (_, None, Some(example)) => named(format!("{}.txt", example.name), example.input),
            _ if std::io::stdin().is_terminal() => {
                bail!("there is no input: name a file, or give text with -e")
            }
            _ => self.read(Path::new("-")).inspect(NamedInput::tell),
        }
    }

    /// The characters stay as they are, line ends included: they are what the user is debugging.
    pub fn read(&self, path: &Path) -> Result<NamedInput> {
        let name = if path == Path::new("-") {
            "standard input".to_owned()
        } else {
            path.display().to_string()
        };
        let bytes = if path == Path::new("-") {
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
        let text = encoding
            .decode(&bytes, &name)
            .map_err(|error| anyhow!("{error}; name its encoding with --encoding"))?;
        let remark = match () {
            () if encoding.has_mark() => Some(format!(
                "{name} starts with the byte-order mark of {}, which is dropped",
                encoding.name()
            )),
            () if encoding == Encoding::default() || self.encoding.is_some() => None,
            () => Some(format!(
                "{name} is not UTF-8, so it is read as {}; --encoding overrides that",
                encoding.name()
            )),
        };
        drop(bytes);
        Ok(NamedInput { name, text: Arc::new(Input::new(&text)), remark })
    }
}
