//! Finds the SPT files to run, and the grammar for each.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Result, bail, ensure};
use rustc_hash::FxHashMap;

use super::report::Report;
use super::{Arguments, Watched};
use crate::cli::Status;
use crate::project::folders::is_same;
use crate::project::grammar::GrammarOptions;
use crate::project::selection::Selection;
use crate::project::spoofax::Project;
use crate::project::spoofax::search::{self, Clue};
use crate::project::spt::run::{Matched, Runner};
use crate::project::spt::{self, Suite, TestPlace};
use crate::terminal::diagnostics;

pub fn run(paths: &[&PathBuf], arguments: &Arguments, watched: &mut Watched) -> Result<Status> {
    let mut report = Report::new(arguments);
    let mut grammars = Grammars::new(arguments, watched)?;
    let suites = find(paths, &mut grammars)?;
    // Every grammar is loaded first, so that its notes and errors come before the report.
    let choices: Vec<_> =
        suites.iter().map(|suite| grammars.choose(suite)).collect::<Result<_>>()?;
    if let Some(suite) = suites.first()
        && grammars.loaded.is_empty()
    {
        bail!("found no project for {}; name its grammar with --grammar", suite.path.display());
    }
    report.begin(&suites)?;
    for (suite, choice) in suites.iter().zip(choices) {
        for test in &suite.tests {
            match choice {
                Some(Choice { index, matched }) => {
                    let runner = &mut grammars.loaded[index].1;
                    let failure = runner.run(test, suite.start.as_deref(), matched);
                    report.add(suite, test, failure)?;
                }
                None => report.skip(suite, test)?,
            }
        }
    }
    report.end()
}

fn find(paths: &[&PathBuf], grammars: &mut Grammars) -> Result<Vec<Suite>> {
    let here = Path::new(".");
    let mut suites = Vec::new();
    if paths.is_empty() {
        match grammars.given.clone().or_else(|| search::around(here, Clue::Nothing)) {
            Some(project) => suites = of_project(&project, grammars)?,
            None => suites = in_folder(here, grammars)?,
        }
        ensure!(!suites.is_empty(), "found no .spt files here; name the tests to run");
    }
    for path in paths {
        if let Some(TestPlace { file, line }) = TestPlace::parse(path) {
            grammars.watch(&file);
            let mut suite = Suite::open(&file)?;
            let index = suite.test_at(line)?;
            suite.tests = vec![suite.tests.swap_remove(index)];
            suites.push(suite);
        } else if path.is_dir() {
            let mut found = in_folder(path, grammars)?;
            // The tests of a language often lie beside it.
            if found.is_empty()
                && let Ok(project) = search::open(path)
            {
                found = of_project(&project, grammars)?;
            }
            ensure!(!found.is_empty(), "found no .spt files in {}", path.display());
            suites.extend(found);
        } else {
            grammars.watch(path);
            suites.push(if path.is_file() { Suite::found_at(path) } else { Suite::open(path)? });
        }
    }
    Ok(suites)
}

fn in_folder(folder: &Path, grammars: &mut Grammars) -> Result<Vec<Suite>> {
    grammars.watch(folder);
    let files = Selection::under(folder, spt::is_suite).all()?;
    Ok(files.iter().map(|file| Suite::found_at(file)).collect())
}

fn of_project(project: &Project, grammars: &mut Grammars) -> Result<Vec<Suite>> {
    project.folders().iter().for_each(|folder| grammars.watch(folder));
    grammars.fallback = Some(project.clone());
    project.suites()
}

/// How a suite is run.
#[derive(Clone, Copy)]
struct Choice {
    /// Into [`Grammars::loaded`].
    index: usize,
    matched: Matched,
}

impl Choice {
    fn new(index: usize, project: Option<&Project>) -> Self {
        let is_spoofax_3 = project.is_some_and(Project::is_spoofax_3);
        Self { index, matched: if is_spoofax_3 { Matched::WholeTree } else { Matched::Fragment } }
    }
}

/// The grammars that the suites need, each loaded once.
struct Grammars<'a> {
    arguments: &'a Arguments,
    watched: &'a mut Watched,
    /// The project of `--grammar`.
    given: Option<Project>,
    /// The project whose tests are run, for those that tell no other.
    fallback: Option<Project>,
    /// By the path of the grammar or the root of the project.
    loaded: Vec<(PathBuf, Runner)>,
    /// By a suite's folder and language.
    around: FxHashMap<(PathBuf, Option<String>), Option<Project>>,
}

impl<'a> Grammars<'a> {
    fn new(arguments: &'a Arguments, watched: &'a mut Watched) -> Result<Self> {
        let mut grammars = Self {
            arguments,
            watched,
            given: None,
            fallback: None,
            loaded: Vec::new(),
            around: FxHashMap::default(),
        };
        if let Some(path) = &arguments.grammar {
            grammars.watch(path);
            grammars.given = grammars.options(path).project()?;
        }
        Ok(grammars)
    }

    fn watch(&mut self, path: &Path) {
        if self.arguments.watch && path.is_dir() {
            self.watched.add_tree(path);
        } else {
            self.watched.add(path);
        }
    }

    fn options(&self, path: &Path) -> GrammarOptions {
        let options = GrammarOptions {
            path: path.to_owned(),
            placeholders: true,
            ..GrammarOptions::default()
        };
        self.arguments.flags.added_to(options)
    }

    fn project_around(&mut self, suite: &Suite) -> Option<Project> {
        let key = (suite.path.with_file_name(""), suite.language.clone());
        let clue = suite.language.as_deref().map_or(Clue::Nothing, Clue::Name);
        self.around.entry(key).or_insert_with(|| search::around(&suite.path, clue)).clone()
    }

    /// `None` if the suite is for a language that is not at hand.
    fn choose(&mut self, suite: &Suite) -> Result<Option<Choice>> {
        let is_for = |project: &Project| {
            suite.language.as_ref().is_none_or(|language| project.is_called(language))
        };
        if let Some(path) = &self.arguments.grammar {
            // A name that no project has is more likely out of date than that of another language.
            let given = self.given.clone();
            if !given.as_ref().is_none_or(is_for)
                && self.project_around(suite).as_ref().is_some_and(is_for)
            {
                return Ok(None);
            }
            let index = self.load(path, given.as_ref())?;
            let project = given.or_else(|| self.project_around(suite));
            return Ok(Some(Choice::new(index, project.as_ref())));
        }
        let project = match &self.fallback {
            Some(project) if is_for(project) => Some(project.clone()),
            _ => self.project_around(suite).or_else(|| self.fallback.clone()),
        };
        let project = project.or_else(|| search::around(Path::new("."), Clue::Nothing));
        let Some(project) = project else { return Ok(None) };
        let index = self.load(&project.root, Some(&project))?;
        Ok(Some(Choice::new(index, Some(&project))))
    }

    fn load(&mut self, path: &Path, project: Option<&Project>) -> Result<usize> {
        let is_known = |(known, _): &(PathBuf, _)| known == path || is_same(known, path);
        if let Some(index) = self.loaded.iter().position(is_known) {
            return Ok(index);
        }
        self.watch(path);
        // Each suite may name its own start symbol.
        let grammar =
            self.options(path).load_in(project, sglr_engine::Loader::without_needing_start)?;
        grammar.warnings().iter().for_each(diagnostics::warning);
        self.watched.add_grammar(&grammar);
        self.loaded.push((
            path.to_owned(),
            Runner::new(Arc::new(grammar), self.arguments.allow_ambiguity),
        ));
        Ok(self.loaded.len() - 1)
    }
}
