//! The file of ambiguities that a project has accepted.

use std::path::Path;
use std::sync::Arc;

use anyhow::Result;
use serde::Deserialize;
use sglr_engine::{Encoding, Input};
use toml_edit::{Array, ArrayOfTables, DocumentMut, Item, Table, value};

use super::files::{self, Rewrite};
use super::line_ends::with_line_ends_of;
use super::stored;

const VERSION: i64 = 1;
const HEAD: &str = "# Ambiguities that `sglrdb ambiguities --baseline` does not report.\n";

/// One cause of ambiguity. It names no lines, so it outlasts edits elsewhere in the grammar.
#[derive(Clone, Deserialize)]
pub struct Entry {
    /// A sentence that shows it.
    pub input: String,
    pub kind: String,
    /// In alphabetical order.
    pub productions: Vec<String>,
}

impl Entry {
    pub fn has_same_cause(&self, other: &Self) -> bool {
        self.kind == other.kind && self.productions == other.productions
    }
}

#[derive(Default, Deserialize)]
pub struct Baseline {
    #[serde(default)]
    pub accepted: Vec<Entry>,
    /// The file as it was read.
    #[serde(skip)]
    original: Option<(String, Encoding)>,
}

impl Baseline {
    pub fn open(path: &Path) -> Result<Self> {
        let (text, encoding) = files::read_text(path)?;
        let read: Self = stored::read(&path.to_string_lossy(), &text, VERSION)?;
        Ok(Self { original: Some((text, encoding)), ..read })
    }

    pub fn inputs(&self) -> Vec<Arc<Input>> {
        self.accepted.iter().map(|entry| Arc::new(Input::new(&entry.input))).collect()
    }

    /// Appends entries to the file. What it has stays as it is, comments included.
    pub fn append(&self, path: &Path, entries: &[Entry]) -> Result<()> {
        let Some((old, encoding)) = &self.original else {
            let text = format!("{HEAD}version = {VERSION}\n{}", tables(entries));
            return files::create(path, &text, false, "run the search again");
        };
        let added = with_line_ends_of(old, &tables(entries));
        let new = format!("{old}{added}");
        stored::read::<Self>(&path.to_string_lossy(), &new, VERSION)?;
        files::write_all(&[Rewrite::new(path, *encoding, old, new)])
    }
}

fn tables(entries: &[Entry]) -> String {
    let table = |entry: &Entry| {
        let mut table = Table::new();
        table.decor_mut().set_prefix("\n");
        table["input"] = value(&entry.input);
        table["kind"] = value(&entry.kind);
        table["productions"] = value(Array::from_iter(&entry.productions));
        table
    };
    let mut document = DocumentMut::new();
    document["accepted"] = Item::ArrayOfTables(ArrayOfTables::from_iter(entries.iter().map(table)));
    document.to_string()
}
