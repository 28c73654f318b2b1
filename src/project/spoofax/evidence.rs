//! A project's tests and examples.

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::Result;
use sglr_engine::{Example, Input};

use super::Project;
use crate::project::input::read_found;
use crate::project::spt::{self, Expectation, Suite, Test};
use crate::terminal::diagnostics;
use crate::terminal::english::counted;

/// Every fix is tried on the evidence, so only the shortest texts up to this many characters count.
const MOST_CHARACTERS: usize = 600_000;

/// A text of the project whose outcome is known.
struct Case {
    text: Arc<Input>,
    start: Option<String>,
    should_fail: bool,
}

impl Project {
    /// Its SPT files. It says which others it has come across.
    pub fn suites(&self) -> Result<Vec<Suite>> {
        let files = self.files(&["spt"]).all()?;
        for doubt in self.doubts_about_siblings() {
            diagnostics::warn(&format!("tests beside the project may be missed: {doubt}"));
        }
        let suites = files.iter().map(|file| Suite::found_at(file));
        let (own, foreign): (Vec<_>, Vec<_>) = suites.partition(|suite| self.owns(suite));
        if let Some(first) = foreign.first() {
            diagnostics::note(&format!(
                "left out as being for another language: {}, such as {}",
                counted(foreign.len(), "test file"),
                first.path.display()
            ));
        }
        Ok(own)
    }

    /// Of the suites outside its own folder, it has only those for its language.
    fn owns(&self, suite: &Suite) -> bool {
        let root = self.root.canonicalize().unwrap_or_default();
        suite.language.as_ref().is_none_or(|language| self.is_called(language))
            || suite.path.canonicalize().is_ok_and(|path| path.starts_with(&root))
    }

    /// The paths of its examples, and the SPT files that can be read. The others get a warning.
    pub fn examples_and_suites(&self) -> (Vec<PathBuf>, Vec<Suite>) {
        let extensions = [self.extensions(), &["spt".to_owned()]].concat();
        let mut files = self.files(&extensions).with_warnings();
        let mut suites = Vec::new();
        for file in files.iter().filter(|file| spt::is_suite(file)) {
            match Suite::open(file) {
                Ok(suite) if self.owns(&suite) => suites.push(suite),
                Ok(_) => {}
                Err(error) => diagnostics::warn(&format!("a test file is left out: {error:#}")),
            }
        }
        files.retain(|file| self.claims(file));
        (files, suites)
    }

    /// Its example files and its tests, as evidence for and against fixes.
    pub fn evidence(&self) -> Vec<Example> {
        let (files, suites) = self.examples_and_suites();
        let mut cases = self.example_cases(&files);
        for suite in suites {
            let start = suite.start.as_deref().or(self.start());
            cases.extend(suite.tests.iter().filter_map(|test| case_of_test(test, start)));
        }
        cases.sort_by_key(|case| case.text.char_count());
        let mut examples = Vec::new();
        let mut characters = 0;
        for Case { text, start, should_fail } in cases {
            characters += text.char_count();
            if characters > MOST_CHARACTERS {
                break;
            }
            // Fixes are tried on a grammar without placeholders.
            if self.has_placeholder(&text.text(0..text.char_count())) {
                continue;
            }
            let example = Example::new(text).starting_with(start.as_deref());
            examples.push(if should_fail { example.refused() } else { example });
        }
        examples
    }

    fn example_cases(&self, files: &[PathBuf]) -> Vec<Case> {
        let inputs = files.iter().filter_map(|file| read_found(file));
        let start = self.start().map(str::to_owned);
        inputs
            .map(|input| Case { text: input.text, start: start.clone(), should_fail: false })
            .collect()
    }
}

/// `None` unless the test expects one tree or none.
fn case_of_test(test: &Test, start: Option<&str>) -> Option<Case> {
    let should_fail = match test.expectations.first()? {
        _ if test.malformed.is_some() => return None,
        Expectation::Ambiguous => return None,
        Expectation::Fails => true,
        Expectation::Succeeds | Expectation::SameTreeAs(_) | Expectation::Matches(_) => false,
    };
    let text = Arc::new(Input::new(&test.input.text));
    Some(Case { text, start: start.map(str::to_owned), should_fail })
}
