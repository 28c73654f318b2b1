//! Parses all files once, and counts what becomes of them.

use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use rustc_hash::FxHashMap;
use sglr_engine::{BatchParser, Budget, Census, Grammar, TroubleKind};

use crate::project::input::{InputOptions, NamedInput};
use crate::project::limits::parses_at_once;
use crate::terminal::english::counted;
use crate::terminal::spelling::{Spelling, line_column};
use crate::terminal::{diagnostics, progress};

/// What became of the files. Only those with a trouble are kept.
#[derive(Default)]
pub struct Files {
    /// By their indexes.
    pub troubled: FxHashMap<usize, NamedInput>,
    pub good: usize,
    pub failed: usize,
    pub unparsed: usize,
    pub unusable: usize,
}

impl Files {
    fn add(&mut self, index: usize, input: NamedInput, trouble: Option<TroubleKind>) {
        match trouble {
            None => self.good += 1,
            Some(TroubleKind::OutOfTime) => self.unparsed += 1,
            Some(kind) => {
                self.failed += usize::from(kind == TroubleKind::Failure);
                self.troubled.insert(index, input);
            }
        }
    }

    /// Those that have been parsed.
    pub fn total(&self) -> String {
        counted(self.good + self.troubled.len(), "file")
    }

    pub fn place(&self, &(index, offset): &(usize, usize)) -> String {
        let input = &self.troubled[&index];
        format!("{}:{}", Spelling::default().text(&input.name), line_column(&input.text, offset))
    }
}

/// Parses every file, on all cores. `time` bounds only the parses that blow up.
pub fn count(
    grammar: &Arc<Grammar>,
    options: &InputOptions,
    paths: &[PathBuf],
    time: Duration,
) -> (Census, Files) {
    let (census, budget) = (Census::new(Arc::clone(grammar)), Budget::new(time));
    let files = Mutex::new(Files::default());
    let next = AtomicUsize::new(0);
    let add = |index: usize, parser: &mut BatchParser| {
        let input = options.read(&paths[index])?;
        let trouble = census.add(index, &input.text, parser, &budget).map_err(|mut error| {
            error.notes.insert(0, format!("the input is {}", input.name));
            error
        })?;
        anyhow::Ok((input, trouble))
    };
    let work = |mut parser: BatchParser| {
        while let index = next.fetch_add(1, Relaxed)
            && index < paths.len()
        {
            let result = add(index, &mut parser);
            let mut files = files.lock().expect("no thread has panicked");
            match result {
                Ok((input, trouble)) => files.add(index, input, trouble),
                Err(error) => {
                    progress::aside(|| diagnostics::error(&error));
                    files.unusable += 1;
                }
            }
        }
    };
    let parser = BatchParser::new(Arc::clone(grammar));
    let on_all_cores = || {
        std::thread::scope(|scope| {
            for parser in vec![parser; parses_at_once().min(paths.len())] {
                scope.spawn(|| work(parser));
            }
        })
    };
    progress::during("parsing", || (next.load(Relaxed), paths.len()), on_all_cores);
    (census, files.into_inner().expect("no thread has panicked"))
}
