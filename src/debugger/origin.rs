//! Where the grammar and the input came from, so that they can be read again.

use anyhow::Result;
use sglr_engine::{Edit, Grammar};

use crate::cli::Subject;
use crate::files;

pub struct Origin {
    subject: Subject,
    /// What fixes have made of a grammar that is built in.
    edited: Option<(std::path::PathBuf, String)>,
}

impl Origin {
    pub fn new(subject: Subject) -> Self {
        Self { subject, edited: None }
    }

    pub fn grammar(&self) -> Result<Grammar> {
        let loader = self.subject.grammar.loader()?;
        Ok(self.edited.iter().fold(loader, |loader, (path, text)| loader.with_text(path, text)).load()?)
    }

    /// Returns where the edits went.
    pub fn apply(&mut self, edits: &[Edit]) -> Result<String> {
        let files = files::edited_files(edits);
        if let [file] = files[..]
            && file.encoding().is_none()
        {
            self.edited = Some((file.path().to_owned(), Edit::apply(file, edits)));
            return Ok("applied to the example, until you quit".to_owned());
        }
        files::write_edits(edits)?;
        Ok(format!(
            "written to {}",
            files.iter().map(|file| file.path().to_string_lossy()).collect::<Vec<_>>().join(" and ")
        ))
    }
}
