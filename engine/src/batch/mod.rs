//! The fast path, for parses that nobody steps through. It yields the forest of the [`Parser`], but for
//! the inside of tokens.
//!
//! Symbols that are provably regular are matched by a finite automaton. It is not a scanner in the usual
//! sense: each stack asks for the symbols that it expects, and gets every end that the restrictions and
//! rejects allow. The rest of the grammar runs on generalized LR, whose lookahead sees past layout.

mod automaton;
mod charts;
mod closure;
mod dead_ends;
mod graph;
pub(crate) mod lexicon;
mod rejects;
mod run;
mod scanner;
mod shifts;

use std::ops::ControlFlow;
use std::sync::{Arc, OnceLock};

use self::automaton::Automaton;
use self::lexicon::Lexicon;
pub use self::rejects::RejectDifference;
use self::run::{Resumption, Run, Thresholds};
use crate::chart::Algorithm;
use crate::diagnostic::Diagnostic;
use crate::forest::{Forest, NodeId, Violation};
use crate::grammar::{Grammar, SymbolId};
use crate::input::Input;
use crate::parser::{Outcome, Parser, SyntaxError, Watch};
use crate::table::{Columns, Lookaheads, Predictions, Table};

/// The result of a whole parse. There will never be a third kind.
#[derive(Debug)]
pub enum Parsed {
    /// The input is a sentence. The node holds its trees.
    Accepted(Forest, NodeId),
    /// It is not.
    Failed(SyntaxError),
}

pub(crate) enum Attempt {
    Accepted(Forest, NodeId),
    /// With the end of the last terminal that was taken.
    Failed(usize),
    /// It was read to its end, and a filter made it an error.
    Violated(Box<Violation>),
    Stopped,
}

/// What a parse that failed had built.
pub(crate) struct LastStack {
    pub forest: Forest,
    /// The nodes along the newest stack, from the top down.
    pub nodes: Vec<NodeId>,
}

/// The latest input that a parser has refused.
struct Failure {
    input: Arc<Input>,
    /// The end of the last terminal that was taken.
    reach: usize,
    last_stack: LastStack,
}

/// What does not change while parsing.
struct Basis {
    grammar: Arc<Grammar>,
    columns: Columns,
    predictions: Predictions,
    /// They look past `layout`.
    lookaheads: Lookaheads,
    lexicon: Lexicon,
    /// `LAYOUT?`, if it is a terminal.
    layout: Option<SymbolId>,
    /// By column.
    begins_layout: Vec<bool>,
    /// The length of the longest production.
    most_children: usize,
    table: OnceLock<Result<Arc<Table>, Diagnostic>>,
}

impl Basis {
    fn without_tokens(&self) -> Self {
        Self {
            grammar: Arc::clone(&self.grammar),
            columns: self.columns.clone(),
            predictions: self.predictions.clone(),
            lookaheads: Lookaheads::new(&self.grammar, &self.columns, &self.predictions, None),
            lexicon: Lexicon::empty(&self.grammar),
            layout: None,
            begins_layout: vec![false; self.columns.count()],
            most_children: self.most_children,
            table: OnceLock::new(),
        }
    }
}

/// Parses whole inputs, many times faster than a [`Parser`].
///
/// It builds its tables as it goes, so keep it for further inputs. Give each thread a clone.
pub struct BatchParser {
    basis: Arc<Basis>,
    automaton: Automaton,
    /// The same without tokens. It is made for the first input that fails.
    by_character: Option<(Arc<Basis>, Automaton)>,
    /// It spares a search for the fix of that input a second parse.
    failure: Option<Failure>,
    algorithm: Algorithm,
    thresholds: Thresholds,
}

impl Clone for BatchParser {
    fn clone(&self) -> Self {
        let automaton = Automaton::new(Arc::clone(&self.basis));
        Self {
            basis: Arc::clone(&self.basis),
            automaton,
            by_character: None,
            failure: None,
            ..*self
        }
    }
}

impl BatchParser {
    /// A parser for this grammar. It works top-down if the grammar has conditions on parameters.
    pub fn new(grammar: impl Into<Arc<Grammar>>) -> Self {
        let grammar = grammar.into();
        let algorithm = Algorithm::usual_for(&grammar);
        let predictions = Predictions::new(&grammar);
        let columns = Columns::new(&grammar, predictions.reachable());
        let lexicon = Lexicon::new(&grammar, &columns);
        let layout = grammar.optional_layout().filter(|&layout| lexicon.entry(layout).is_some());
        let lookaheads = Lookaheads::new(&grammar, &columns, &predictions, layout);
        let begins_layout = columns
            .all()
            .map(|column| {
                layout.is_some_and(|layout| lookaheads.first[layout.index()][column.index()])
            })
            .collect();
        let lengths = grammar.productions().map(|(_, production)| production.symbols().len());
        let basis = Arc::new(Basis {
            most_children: lengths.max().unwrap_or(0),
            grammar,
            columns,
            predictions,
            lookaheads,
            lexicon,
            layout,
            begins_layout,
            table: OnceLock::new(),
        });
        let automaton = Automaton::new(Arc::clone(&basis));
        Self {
            basis,
            automaton,
            by_character: None,
            failure: None,
            algorithm,
            thresholds: Thresholds::USUAL,
        }
    }

    /// The same parser with another algorithm. It is an error if that cannot follow the grammar.
    pub fn using(self, algorithm: Algorithm) -> Result<Self, Diagnostic> {
        algorithm.check(&self.basis.grammar)?;
        Ok(Self { algorithm, ..self })
    }

    /// For tests: it takes on the shortest input all the measures that it takes on long ones.
    #[doc(hidden)]
    pub fn with_lowest_thresholds(self) -> Self {
        Self { thresholds: Thresholds::LOWEST, ..self }
    }

    /// Parses an input. If it fails, the error is the one that a [`Parser`] gives.
    /// The error is that a [`Limit`](crate::Limit) has been passed.
    pub fn parse(&mut self, input: &Arc<Input>) -> Result<Parsed, Diagnostic> {
        self.parse_reporting(input, |_| {})
    }

    /// The same, telling `report` the position now and then.
    pub fn parse_reporting(
        &mut self,
        input: &Arc<Input>,
        report: impl FnMut(usize),
    ) -> Result<Parsed, Diagnostic> {
        self.parse_warning(input, report, |_| {})
    }

    /// The same, telling `warn` the cause as soon as the forest grows much faster than the input.
    pub fn parse_warning(
        &mut self,
        input: &Arc<Input>,
        mut report: impl FnMut(usize),
        mut warn: impl FnMut(Diagnostic),
    ) -> Result<Parsed, Diagnostic> {
        let watch = &mut |position| {
            report(position);
            ControlFlow::Continue(())
        };
        self.parse_watched(input, watch, &mut warn)
    }

    /// `watch` must not stop it.
    fn parse_watched(
        &mut self,
        input: &Arc<Input>,
        watch: Watch,
        warn: &mut dyn FnMut(Diagnostic),
    ) -> Result<Parsed, Diagnostic> {
        assert_fits(input);
        self.failure = None;
        if self.algorithm != Algorithm::Sglr {
            return self.parse_by_chart(input, watch);
        }
        if !self.basis.grammar.has_reject_on_cycle() {
            let mut run = Run::new(&self.basis, &mut self.automaton, input, self.thresholds, watch);
            run.warn = Some(warn);
            let attempt = run.finish()?;
            match attempt {
                _ if !run.has_obeyed_rejects() => {}
                Attempt::Accepted(forest, root) => return Ok(Parsed::Accepted(forest, root)),
                Attempt::Violated(violation) => {
                    return Ok(Parsed::Failed(SyntaxError::of(*violation)));
                }
                Attempt::Stopped => {}
                Attempt::Failed(reach) => {
                    self.failure = run.take_last_stack().map(|last_stack| Failure {
                        input: Arc::clone(input),
                        reach,
                        last_stack,
                    });
                    let resumption = run.into_resumption();
                    if let Some(error) = self.find_error(input, resumption, watch)? {
                        return Ok(Parsed::Failed(error));
                    }
                }
            }
        }
        let mut parser = Parser::new(self.table()?, Arc::clone(input));
        match parser.run_watched(watch) {
            Some(Outcome::Accepted(root)) => Ok(Parsed::Accepted(parser.into_forest(), root)),
            _ => parser.known_error().map(Parsed::Failed),
        }
    }

    /// Reads the stretch before a failure again, character by character. `None` if only the
    /// stepping parser can tell.
    fn find_error(
        &mut self,
        input: &Input,
        mut resumption: Resumption,
        watch: Watch,
    ) -> Result<Option<SyntaxError>, Diagnostic> {
        let (basis, automaton) = self.by_character.get_or_insert_with(|| {
            let basis = Arc::new(self.basis.without_tokens());
            (Arc::clone(&basis), Automaton::new(basis))
        });
        resumption.translate(&self.automaton, automaton);
        let mut run = Run::new(basis, automaton, input, self.thresholds, watch);
        run.take_over(resumption, &self.basis.lexicon);
        let error = run.find_error()?;
        Ok(if run.has_obeyed_rejects() { error } else { None })
    }

    /// What a parse that fails had built: a forest, and the nodes along one of its last stacks,
    /// the latest first. If this parser has just refused the input, that parse is not repeated.
    pub fn pieces_before_error(
        &mut self,
        input: &Arc<Input>,
    ) -> Result<(Forest, Vec<NodeId>), Diagnostic> {
        if let Some(known) = self.failure.take().filter(|known| Arc::ptr_eq(&known.input, input)) {
            return Ok((known.last_stack.forest, known.last_stack.nodes));
        }
        let mut parser = Parser::new(self.table()?, Arc::clone(input));
        parser.run();
        let nodes = parser.nodes_along_last_stack();
        Ok((parser.into_forest(), nodes))
    }

    /// Parses an input without working out where it fails.
    pub fn forest(&mut self, input: &Arc<Input>) -> Result<Option<(Forest, NodeId)>, Diagnostic> {
        Ok(match self.attempt(input, &mut |_| ControlFlow::Continue(()))? {
            Attempt::Accepted(forest, root) => Some((forest, root)),
            _ => None,
        })
    }

    pub(crate) fn attempt(
        &mut self,
        input: &Arc<Input>,
        watch: Watch,
    ) -> Result<Attempt, Diagnostic> {
        self.attempt_keeping(input, watch, &mut None)
    }

    /// The same, leaving the stack of a parse that fails in `last_stack`.
    pub(crate) fn attempt_keeping(
        &mut self,
        input: &Arc<Input>,
        watch: Watch,
        last_stack: &mut Option<LastStack>,
    ) -> Result<Attempt, Diagnostic> {
        assert_fits(input);
        if let Some(known) = self.failure.take().filter(|known| Arc::ptr_eq(&known.input, input)) {
            *last_stack = Some(known.last_stack);
            return Ok(Attempt::Failed(known.reach));
        }
        if self.algorithm != Algorithm::Sglr {
            return self.attempt_by_chart(input, watch);
        }
        // What a reject on a cycle does depends on the order of the steps.
        if !self.basis.grammar.has_reject_on_cycle() {
            let mut run = Run::new(&self.basis, &mut self.automaton, input, self.thresholds, watch);
            let attempt = run.finish()?;
            if run.has_obeyed_rejects() || matches!(attempt, Attempt::Stopped) {
                if matches!(attempt, Attempt::Failed(_)) {
                    *last_stack = Some(run.into_last_stack());
                }
                return Ok(attempt);
            }
        }
        let mut parser = Parser::new(self.table()?, Arc::clone(input));
        Ok(match parser.run_watched(watch) {
            Some(Outcome::Accepted(root)) => Attempt::Accepted(parser.into_forest(), root),
            Some(Outcome::Failed(offset)) => {
                let violation =
                    parser.filtering().and_then(|filtering| filtering.violation.clone());
                violation.map_or(Attempt::Failed(offset), |violation| {
                    Attempt::Violated(violation.into())
                })
            }
            Some(Outcome::TooLarge(offset)) => {
                return Err(parser.forest().too_large(input, offset));
            }
            None => Attempt::Stopped,
        })
    }

    fn table(&self) -> Result<Arc<Table>, Diagnostic> {
        self.basis.table.get_or_init(|| Table::new(Arc::clone(&self.basis.grammar))).clone()
    }
}

/// Positions have 32 bits, and the highest stands for none.
fn assert_fits(input: &Input) {
    assert!(input.char_count() < u32::MAX as usize, "the input has more than 2^32 characters");
}
