//! Reads a lesson, and finds the step of each of its stops.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail, ensure};
use serde::Deserialize;
use sglr_engine::{
    Budget, DeclarationId, Edit, Grammar, Input, Inquiry, Loader, Notation, Parser, Table,
};

use super::panes::PaneId;
use super::session::Session;
use super::session::breakpoints::{Breakpoint, Breakpoints};
use super::session::travel::Goal;
use crate::project::grammar::GrammarOptions;
use crate::project::{bundled, files, stored};
use crate::terminal::diagnostics::one_line;
use crate::terminal::spelling::Spelling;

const VERSION: i64 = 1;
const ORDINALS: [&str; 9] =
    ["first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth"];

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

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredStop {
    at: String,
    say: String,
    show: Option<Vec<PaneId>>,
    input: Option<String>,
    off: Option<Vec<String>>,
    mark: Option<String>,
    fix: Option<usize>,
    filters: Option<Vec<String>>,
    #[serde(default)]
    claims: Vec<String>,
}

#[derive(Clone)]
pub struct Stop {
    pub table: Arc<Table>,
    pub input: Arc<Input>,
    pub step: u64,
    pub removals: Option<usize>,
    pub narration: String,
    pub panes: Vec<PaneId>,
    pub marked: Option<DeclarationId>,
    /// Texts that the panes must show here.
    pub claims: Vec<String>,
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
        match bundled::lesson(&name.to_string_lossy()).filter(|_| !name.is_file()) {
            Some(text) => Self::read(name, text, false),
            None if name.extension().is_none() && !name.exists() => {
                bail!(
                    "there is no lesson or example `{}`; `sglrdb demo --list` names them",
                    name.display()
                )
            }
            None => Self::read(name, &files::read_text(name)?.0, true),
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
        let example = bundled::named(&grammar.path.to_string_lossy()).filter(|_| !is_file);
        if is_file && stored.source.is_none() {
            grammar = grammar.beside(path);
        }
        let loader = match (&stored.source, example) {
            (Some(source), _) => {
                grammar.configure(Loader::from_text(&grammar.path.to_string_lossy(), source))
            }
            (_, Some(example)) => grammar.configure(example.loader()),
            _ => grammar.loader()?,
        };
        let (table, input) = (Table::new(loader.load()?)?, Arc::new(Input::new(&stored.input)));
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
        let mut course = bundled::LESSONS.iter().map(|&(name, _)| name);
        let next =
            course.find(|&name| !is_file && Path::new(name) == path).and_then(|_| course.next());
        Ok(Self { next, title: stored.title, grammar, all_steps: stored.all_steps, stops })
    }
}

impl Stop {
    /// What a stop does not name stays as it was.
    fn followed_by(mut self, next: StoredStop) -> Result<Self> {
        if let Some(number) = next.fix {
            let budget = Budget::new(Duration::from_secs(20));
            let report =
                Inquiry::new(Arc::clone(self.table.grammar()), Arc::clone(&self.input), &budget)
                    .why()?;
            let fix =
                report.and_then(|report| report.fixes.into_iter().nth(number.checked_sub(1)?));
            let edits: Vec<Edit> =
                fix.with_context(|| format!("`why` offers no fix {number}"))?.edits;
            (self.table, self.step) = (Table::new(self.table.grammar().edited(&edits)?)?, 0);
        }
        if let Some(names) = &next.filters {
            (self.table, self.step) =
                (Table::new(self.table.grammar().with_filters(&stored::filters(names)?)?)?, 0);
        }
        if let Some(off) = &next.off {
            let off = off
                .iter()
                .map(|text| declaration(self.table.grammar(), text))
                .collect::<Result<Vec<_>>>()?;
            (self.table, self.step) = (Table::new(self.table.grammar().without(&off))?, 0);
        }
        if let Some(text) = &next.input {
            (self.input, self.step) = (Arc::new(Input::new(text)), 0);
        }
        // Filters take their turns after the last step of the parser.
        let removal =
            ORDINALS.iter().position(|ordinal| next.at == format!("the {ordinal} removal"));
        (self.step, self.removals) = (
            self.find(if removal.is_some() { "the end" } else { &next.at })?,
            removal.map(|index| index + 1),
        );
        self.marked = next.mark.map(|text| declaration(self.table.grammar(), &text)).transpose()?;
        self.narration = next.say.split_whitespace().collect::<Vec<_>>().join(" ");
        if let Some(panes) = next.show {
            self.panes = panes
                .iter()
                .enumerate()
                .filter(|&(at, pane)| *pane != PaneId::Input && !panes[..at].contains(pane))
                .map(|(_, &pane)| pane)
                .collect();
        }
        Ok(Self { claims: next.claims, ..self })
    }

    fn find(&self, at: &str) -> Result<u64> {
        let mut parser = Parser::new(Arc::clone(&self.table), Arc::clone(&self.input));
        let parts: Vec<_> = at.split_whitespace().skip_while(|&word| word == "the").collect();
        let (after, skipped, what) = match parts[..] {
            ["start"] => return Ok(0),
            ["same", "step"] => return Ok(self.step),
            ["end"] => {
                parser.run();
                return Ok(parser.steps());
            }
            ["next", ref what @ ..] => (self.step, 0, what),
            [first, ref what @ ..] if ORDINALS.contains(&first) => {
                (0, ORDINALS.iter().take_while(|&&other| other != first).count(), what)
            }
            _ => (0, 0, &parts[..]),
        };
        let usage = "A stop is named by what happens, as in `the first shift`, \
                     `the next ambiguity` or `the end`";
        let breakpoint = Breakpoint::parse(&what.join(" "), &self.table, &self.input)
            .map_err(|complaint| anyhow!("{complaint} {usage}"))?;
        let mut breakpoints = Breakpoints::new(vec![breakpoint], &self.table);
        let steps = std::iter::from_fn(|| {
            parser.step().map(|_| breakpoints.hit(&parser).map(|_| parser.steps()))
        });
        steps
            .flatten()
            .filter(|&step| step > after)
            .nth(skipped)
            .with_context(|| format!("the parse never gets to {at}"))
    }
}

/// The declaration whose spelling starts like this.
fn declaration(grammar: &Grammar, text: &str) -> Result<DeclarationId> {
    let written = grammar.without(&[]);
    let mut own = written
        .declarations()
        .filter(|(_, declaration)| !declaration.is_generated())
        .map(|(id, _)| id);
    own.find(|&id| written.declaration_text(id, Notation::Written).starts_with(text))
        .with_context(|| format!("the grammar has no declaration `{text}`"))
}
