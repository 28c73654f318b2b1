//! Opens the grammar and the input that the command line names.

use std::io::{IsTerminal, Read};
use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result, bail};
use sglr_engine::{Grammar, Input, Loader, Table};

use crate::bundled::{self, Example};
use crate::cli::{GrammarArguments, Subject};
use crate::report;

/// An input and what messages call it.
#[derive(Clone)]
pub struct NamedInput {
    pub name: String,
    pub text: Arc<Input>,
}

impl GrammarArguments {
    /// A file of the same name goes before an example.
    pub fn example(&self) -> Option<&'static Example> {
        bundled::named(self.grammar.to_str()?).filter(|_| !self.grammar.is_file())
    }

    pub fn loader(&self) -> Result<Loader> {
        let mut loader = match self.example() {
            Some(example) => Loader::from_text(&format!("{}.sdf", example.name), example.grammar),
            None if self.grammar.extension().is_none() && !self.grammar.exists() => {
                bail!(
                    "there is no file or bundled example `{}`; the examples are {}",
                    self.grammar.display(),
                    bundled::names()
                )
            }
            None => Loader::new(&self.grammar),
        };
        for folder in &self.includes {
            loader = loader.include(folder);
        }
        if let Some(module) = &self.module {
            loader = loader.module(module);
        }
        if let Some(start) = &self.start {
            loader = loader.start(start);
        }
        Ok(loader)
    }

    /// Loads the grammar and prints its warnings.
    pub fn load(&self) -> Result<Grammar> {
        let grammar = self.loader()?.load()?;
        grammar.warnings().iter().for_each(report::warning);
        Ok(grammar)
    }
}

impl Subject {
    pub fn load(&self) -> Result<(Arc<Table>, NamedInput)> {
        Ok((Table::new(self.grammar.load()?)?, self.input()?))
    }

    pub fn input(&self) -> Result<NamedInput> {
        let (name, text) = match (&self.text, &self.input, self.grammar.example()) {
            (Some(text), ..) => ("input".to_owned(), text.clone()),
            (_, Some(path), _) if path != Path::new("-") => (path.display().to_string(), read_file(path)?),
            (_, None, Some(example)) => (format!("{}.txt", example.name), example.input.to_owned()),
            (_, None, None) if std::io::stdin().is_terminal() => {
                bail!("there is no input: name a file, or give text with -e")
            }
            _ => ("standard input".to_owned(), read_standard_input()?),
        };
        Ok(NamedInput { name, text: Arc::new(Input::new(&text)) })
    }
}

fn read_file(path: &Path) -> Result<String> {
    std::fs::read(path).map(decode).with_context(|| format!("cannot read {}", path.display()))
}

fn read_standard_input() -> Result<String> {
    let mut bytes = Vec::new();
    std::io::stdin().read_to_end(&mut bytes).context("cannot read standard input")?;
    Ok(decode(bytes))
}

/// What is not UTF-8 is read a byte to a character, as the C tools read everything.
fn decode(bytes: Vec<u8>) -> String {
    String::from_utf8(bytes).unwrap_or_else(|error| {
        let at = error.utf8_error().valid_up_to();
        report::note(&format!("the input is not UTF-8 at byte {at}, so it is read as Latin-1"));
        error.as_bytes().iter().map(|&byte| char::from(byte)).collect()
    })
}
