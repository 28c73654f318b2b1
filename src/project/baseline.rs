//! The file of ambiguities that a project has accepted.

use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result};
use serde::Deserialize;
use sglr_engine::{Encoding, Input};
use toml_edit::{Array, ArrayOfTables, Document, DocumentMut, Item, Table, value};

use super::files::{self, Rewrite};
use super::line_ends::{with_line_ends_of, with_line_feeds};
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

    fn table(&self) -> Table {
        let mut table = Table::new();
        table["input"] = value(&self.input);
        table["kind"] = value(&self.kind);
        table["productions"] = value(Array::from_iter(&self.productions));
        table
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
        let plain = with_line_feeds(old);
        let document = Document::parse(plain.as_str())?;
        let extended = match document.get("accepted").and_then(Item::as_array) {
            Some(list) => with_elements(&plain, list, entries).context("the list has no place")?,
            None => format!("{plain}{}", tables(entries)),
        };
        let new = with_line_ends_of(old, &extended);
        stored::read::<Self>(&path.to_string_lossy(), &new, VERSION)?;
        files::write_all(&[Rewrite::new(path, *encoding, old, new)])
    }
}

/// As `[[accepted]]` tables.
fn tables(entries: &[Entry]) -> String {
    let mut tables = ArrayOfTables::from_iter(entries.iter().map(Entry::table));
    for table in tables.iter_mut() {
        table.decor_mut().set_prefix("\n");
    }
    let mut document = DocumentMut::new();
    document["accepted"] = Item::ArrayOfTables(tables);
    document.to_string()
}

/// TOML lets no table extend `accepted = [ … ]`, so the entries go into its brackets.
fn with_elements(text: &str, list: &Array, entries: &[Entry]) -> Option<String> {
    if entries.is_empty() {
        return Some(text.to_owned());
    }
    let (front, from_bracket) = text.split_at(list.span()?.end - 1);
    let mut extended = front.trim_end().to_owned();
    if let Some(last) = list.iter().last()
        && !list.trailing_comma()
    {
        extended.insert(last.span()?.end, ',');
    }
    for entry in entries {
        extended += &format!("\n  {},", entry.table().into_inline_table());
    }
    Some(format!("{extended}\n{from_bracket}"))
}
