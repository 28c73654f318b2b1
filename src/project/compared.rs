//! The inputs on which two grammars are compared.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Result, ensure};
use sglr_engine::{Example, Input};

use super::grammar::GrammarOptions;
use super::input::InputOptions;
use super::spt::{self, Suite, TestPlace};
use crate::terminal::diagnostics;

/// Files and tests, by their numbers. A file is read only when its turn has come.
#[derive(Default)]
pub struct Inputs {
    sources: Vec<Source>,
    pub names: Vec<String>,
}

enum Source {
    File(PathBuf),
    Test(Example),
}

impl Inputs {
    /// Those that are named, or else the examples and tests of the grammar's project.
    pub fn find(named: &[PathBuf], options: &GrammarOptions) -> Result<Self> {
        let mut inputs = Self::default();
        if named.is_empty()
            && options.module.is_none()
            && let Some(project) = options.project()?
        {
            let (files, suites) = project.examples_and_suites();
            files.into_iter().for_each(|file| inputs.add_file(file));
            suites.iter().for_each(|suite| inputs.add_tests(suite));
        }
        for path in options.inputs_in(named)? {
            if let Some(place) = TestPlace::parse(&path) {
                let start = Suite::open(&place.file)?.start;
                inputs.add_test(path.display().to_string(), &place.input()?, start.as_deref());
            } else if spt::is_suite(&path) {
                inputs.add_tests(&Suite::open(&path)?);
            } else {
                let is_there = path == Path::new("-") || path.symlink_metadata().is_ok();
                ensure!(is_there, "there is no file {}", path.display());
                inputs.add_file(path);
            }
        }
        Ok(inputs)
    }

    fn add_file(&mut self, path: PathBuf) {
        self.names.push(path.display().to_string());
        self.sources.push(Source::File(path));
    }

    fn add_tests(&mut self, suite: &Suite) {
        for test in suite.tests.iter().filter(|test| test.malformed.is_none()) {
            let name = format!("{}:{}", suite.path.display(), test.line);
            self.add_test(name, &test.input.text, suite.start.as_deref());
        }
    }

    fn add_test(&mut self, name: String, text: &str, start: Option<&str>) {
        let example = Example::new(Arc::new(Input::new(text)));
        self.names.push(name);
        self.sources.push(Source::Test(match start {
            Some(_) => example.starting_with(start),
            None => example,
        }));
    }

    /// One that cannot be read gets a warning.
    pub fn read(&self, number: usize, options: &InputOptions) -> Option<Example> {
        match &self.sources[number] {
            Source::Test(example) => Some(example.clone()),
            Source::File(path) => {
                let input = options.read(path);
                let input = input.inspect_err(|why| diagnostics::warn(&diagnostics::one_line(why)));
                input.ok().map(|input| Example::new(input.text))
            }
        }
    }

    /// What to call one of them.
    pub fn noun(&self) -> &'static str {
        let has_tests = self.sources.iter().any(|source| matches!(source, Source::Test(_)));
        if has_tests { "input" } else { "file" }
    }
}
