//! A project's tests and examples.

use std::sync::Arc;

use sglr_engine::{Example, Input};

use super::Project;
use crate::project::input::InputOptions;
use crate::project::spt::{Expectation, Suite, Test};

/// Every fix is tried on the evidence, so only the shortest texts up to this many characters count.
const MOST_CHARACTERS: usize = 600_000;

/// A text of the project whose outcome is known.
struct Case {
    text: Arc<Input>,
    start: Option<String>,
    should_fail: bool,
}

impl Project {
    /// Its SPT files. Of those outside its own folder, only the ones for its language.
    pub fn suites(&self) -> Vec<Suite> {
        let root = self.root.canonicalize().unwrap_or_default();
        let is_own = |suite: &Suite| {
            suite.language.as_ref().is_none_or(|language| self.is_called(language))
                || suite.path.canonicalize().is_ok_and(|path| path.starts_with(&root))
        };
        self.files(&["spt"]).iter().map(|file| Suite::found_at(file)).filter(is_own).collect()
    }

    /// Its example files and its tests, as evidence for and against fixes.
    pub fn evidence(&self) -> Vec<Example> {
        let mut cases = self.example_cases();
        for suite in self.suites() {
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

    /// Nobody has asked for these files, so one that cannot be read is passed over.
    fn example_cases(&self) -> Vec<Case> {
        let files = self.files(self.extensions());
        let inputs = files.iter().filter_map(|file| InputOptions::default().read(file).ok());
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
