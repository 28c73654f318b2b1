//! Skims a file of SDF for the names and the imports of its modules.

use std::path::Path;

use super::Dialect;
use super::sdf::cursor::Cursor;
use super::{sdf2, sdf3};
use crate::limits::Limits;
use crate::source::SourceFile;
use crate::syntax::module::Block;

/// What is needed to find a module of SDF, and those that it needs.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SdfHeader {
    /// Without its parameters.
    pub name: String,
    /// The names of the modules that it imports, in any of its sections.
    pub imports: Vec<String>,
}

impl SdfHeader {
    /// Those of all modules in a text, whose `path` tells SDF3 from SDF2. The rest of the text is only
    /// skimmed, so it may have syntax errors.
    pub fn all_in(path: &Path, text: &str) -> Vec<Self> {
        let is_sdf3 = Dialect::of(path) == Dialect::Sdf3;
        let features = if is_sdf3 { &sdf3::FEATURES } else { &sdf2::FEATURES };
        let file = SourceFile::new(path.to_owned(), text.to_owned(), None);
        let mut cursor = Cursor::new(&file, &Limits::default(), features);
        let mut headers: Vec<Self> = Vec::new();
        while cursor.peek().is_some() {
            // A file of SDF3 has one module, and its templates may have any word.
            let may_start_module = headers.is_empty() || !is_sdf3 && cursor.is_first_on_line();
            let is_after_layout = cursor.token_end() < cursor.offset();
            if may_start_module && cursor.eat_word("module") {
                if let Ok(name) = cursor.own_name() {
                    headers.push(Self { name, imports: Vec::new() });
                }
            } else if is_after_layout && cursor.eat_word("imports") {
                let mut block = Block::default();
                // The imports before an error count. The loader reports it.
                let _ = cursor.imports(&mut block);
                if let Some(header) = headers.last_mut() {
                    header.imports.extend(block.imports.into_iter().map(|import| import.name));
                }
            } else {
                skip_token(&mut cursor);
            }
        }
        headers
    }
}

/// Passes a literal, an escape or a word whole, so that nothing in it is taken for a comment or a keyword.
fn skip_token(cursor: &mut Cursor) {
    if cursor.sees("\"") && cursor.string().is_ok() {
        return;
    }
    let count = if cursor.sees("\\") { 2 } else { 1 };
    let bytes: usize = cursor.rest().chars().take(count).map(char::len_utf8).sum();
    cursor.advance(bytes.max(cursor.word().len()));
}
