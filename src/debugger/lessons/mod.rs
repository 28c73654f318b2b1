//! Reads a lesson.

mod stop;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Result, anyhow, bail, ensure};
use serde::Deserialize;
use sglr_engine::{Input, Loader, Table};

pub use self::stop::Stop;
use self::stop::StoredStop;
use super::panes::PaneId;
use super::session::Session;
use super::session::travel::Goal;
use crate::project::grammar::GrammarOptions;
use crate::project::{bundled, files, stored};
use crate::terminal::diagnostics::one_line;
use crate::terminal::spelling::Spelling;

const VERSION: i64 = 1;

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
struct Stored {
    #[serde(rename = "version")]
    _version: i64,
    title: String,
    grammar: PathBuf,
    source: Option<String>,
    #[serde(default)]
    include: Vec<PathBuf>,
    module: Option<String>,
    start: Option<String>,
    input: String,
    #[serde(default)]
    all_steps: bool,
    stop: Vec<StoredStop>,
}

pub struct Lesson {
    pub title: String,
    pub grammar: GrammarOptions,
    pub all_steps: bool,
    /// The lesson that follows, if this one is built in.
    pub next: Option<&'static str>,
    /// There is at least one.
    pub stops: Vec<Stop>,
}

impl Lesson {
    /// By its name if it is built in, else by its path.
    pub fn open(name: &Path) -> Result<Self> {
        match bundled::lesson(&name.to_string_lossy()) {
            Some(text) if !name.is_file() => Self::read(name, text, false),
            None if name.extension().is_none() && !name.exists() => {
                bail!(
                    "there is no lesson or example `{}`; `sglrdb demo --list` names them",
                    name.display()
                )
            }
            _ => Self::read(name, &files::read_text(name)?.0, true),
        }
    }

    /// Whether a name stands for a lesson, and not for a grammar.
    pub fn is_named(name: &Path) -> bool {
        let is_built_in = bundled::lesson(&name.to_string_lossy()).is_some() && !name.is_file();
        is_built_in || name.extension().is_some_and(|extension| extension == "toml")
    }

    /// A session that is on its way to the stop with this index.
    pub fn session_at(&self, index: usize) -> Session {
        let stop = &self.stops[index];
        let mut session = Session::new(
            Arc::clone(&stop.table),
            Arc::clone(&stop.input),
            Spelling::default(),
            self.all_steps,
        );
        session.go(Goal::Step(stop.step));
        session.removals_shown = stop.removals;
        session
    }

    pub fn title_of(text: &str) -> Result<String> {
        Ok(stored::read::<Stored>("a lesson", text, VERSION)?.title)
    }

    fn read(path: &Path, text: &str, is_file: bool) -> Result<Self> {
        let stored: Stored = stored::read(&path.to_string_lossy(), text, VERSION)?;
        ensure!(!stored.stop.is_empty(), "{} has no stop", path.display());
        let mut grammar = GrammarOptions {
            path: stored.grammar,
            includes: stored.include,
            module: stored.module,
            start: stored.start,
            ..GrammarOptions::default()
        };
        let example = bundled::named(&grammar.path.to_string_lossy());
        if is_file && stored.source.is_none() {
            grammar = grammar.beside(path);
        }
        let loader = match (&stored.source, example) {
            (Some(source), _) => {
                grammar.configure(Loader::from_text(&grammar.path.to_string_lossy(), source))
            }
            (_, Some(example)) if !is_file => grammar.configure(example.loader()),
            _ => grammar.loader()?,
        };
        let table = Table::new(loader.load()?)?;
        let input = Arc::new(Input::new(&stored.input));
        let panes = vec![PaneId::Stacks];
        let mut stop = Stop {
            table,
            input,
            step: 0,
            removals: None,
            narration: String::new(),
            panes,
            marked: None,
            claims: Vec::new(),
        };
        let mut stops = Vec::new();
        for (number, next) in (1..).zip(stored.stop) {
            stop = stop.followed_by(next).map_err(|error| {
                anyhow!("stop {number} of {}: {}", path.display(), one_line(&error))
            })?;
            stops.push(stop.clone());
        }
        let next = if is_file { None } else { next_in_course(path) };
        Ok(Self { next, title: stored.title, grammar, all_steps: stored.all_steps, stops })
    }
}

fn next_in_course(name: &Path) -> Option<&'static str> {
    let index = bundled::LESSONS.iter().position(|&(known, _)| Path::new(known) == name)?;
    bundled::LESSONS.get(index + 1).map(|&(next, _)| next)
}
