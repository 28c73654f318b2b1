//! Spoofax's test language SPT, as far as parsing goes.

mod read;
pub mod run;
mod scanner;
mod term;

use std::ops::Range;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use sglr_engine::Input;

use self::term::Pattern;
use super::files::read_text;
use super::folders::has_extension;

/// A `.spt` file.
pub struct Suite {
    pub path: PathBuf,
    pub source: Input,
    pub language: Option<String>,
    pub start: Option<String>,
    pub tests: Vec<Test>,
}

pub struct Test {
    /// Where the word `test` stands, counted from 1.
    pub line: usize,
    pub name: String,
    /// The fragment with the fixture around it.
    pub input: Fragment,
    /// The characters of `input` that are the test's own.
    pub own: Range<usize>,
    /// It is never empty.
    pub expectations: Vec<Expectation>,
    /// The kinds of its other expectations, such as `analysis`.
    pub unchecked: Vec<&'static str>,
    /// What is wrong with the test itself.
    pub malformed: Option<String>,
}

/// Text from a test file, without the markers of its selections.
#[derive(Clone, Default)]
pub struct Fragment {
    pub text: String,
    /// For each character, its offset in the file.
    origins: Vec<usize>,
}

pub enum Expectation {
    Succeeds,
    Ambiguous,
    Fails,
    SameTreeAs(Fragment),
    Matches(Pattern),
}

impl Fragment {
    fn push(&mut self, character: char, origin: usize) {
        self.text.push(character);
        self.origins.push(origin);
    }

    fn append(&mut self, other: &Fragment) {
        self.text += &other.text;
        self.origins.extend(&other.origins);
    }

    /// Where an offset, or the end, stands in the file.
    pub fn origin(&self, offset: usize) -> Option<usize> {
        self.origins.get(offset).copied().or(self.origins.last().map(|last| last + 1))
    }
}

pub fn is_suite(path: &Path) -> bool {
    has_extension(path, &["spt"])
}

impl Suite {
    pub fn open(path: &Path) -> Result<Self> {
        Ok(read::suite(path, Input::new(&read_text(path)?.0)))
    }

    /// For one file among many. If it cannot be read, that is its only test, which fails.
    pub fn found_at(path: &Path) -> Self {
        Self::open(path).unwrap_or_else(|error| {
            let test = Test::malformed(1, "the file".to_owned(), format!("{error:#}"));
            Self { tests: vec![test], ..read::suite(path, Input::new("")) }
        })
    }

    /// The index of the test that starts on a line, or last before it.
    pub fn test_at(&self, line: usize) -> Result<usize> {
        let found = self.tests.iter().rposition(|test| test.line <= line);
        let found = if line <= self.source.line_count() { found } else { None };
        found.with_context(|| format!("{} has no test on line {line}", self.path.display()))
    }
}

/// `FILE.spt:LINE`
pub struct TestPlace {
    pub file: PathBuf,
    pub line: usize,
}

impl TestPlace {
    /// A column after the line, as messages have it, is allowed.
    pub fn parse(path: &Path) -> Option<Self> {
        let (stem, place) = path.to_str()?.rsplit_once(".spt:")?;
        let line = place.split(':').next()?.parse().ok()?;
        Some(Self { file: format!("{stem}.spt").into(), line })
    }

    pub fn input(&self) -> Result<String> {
        let mut suite = Suite::open(&self.file)?;
        let index = suite.test_at(self.line)?;
        let test = suite.tests.swap_remove(index);
        if let Some(fault) = test.malformed {
            anyhow::bail!("{}:{}: {fault}", self.file.display(), test.line);
        }
        Ok(test.input.text)
    }
}
