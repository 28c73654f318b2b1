//! The search for ambiguous sentences of the grammar. It outlasts changes of the input.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use sglr_engine::{AmbiguitySearch, Budget, Parser, SearchOutcome, Witness};

use super::Session;
use super::analyses::Pending;
use super::travel::Goal;
use crate::explain::background::Background;
use crate::explain::findings::Moment;

const TIME: Duration = Duration::from_secs(5);
/// A small grammar is soon exhausted, and need not keep the user waiting.
const PRODUCTIONS_PER_ROUND: usize = 3;

#[derive(Default)]
pub struct GrammarSearch {
    pub outcome: Pending<SearchOutcome>,
    /// In the order of their arrival, and at the end the likeliest first.
    pub witnesses: Vec<Witness>,
    arrivals: Option<Receiver<Witness>>,
}

impl GrammarSearch {
    /// The input at hand serves as an example.
    pub fn start(&mut self, parser: &Parser) {
        if !matches!(self.outcome, Pending::Unasked) {
            return;
        }
        let grammar = Arc::clone(parser.table().grammar());
        let examples = [Arc::clone(parser.input())];
        let (sender, arrivals) = channel();
        let search = move |budget: &Budget| {
            let rounds = grammar.productions().len().div_ceil(PRODUCTIONS_PER_ROUND);
            let search = AmbiguitySearch::new(&grammar, budget).with_examples(&examples);
            search.for_rounds(rounds).run(|witness| match sender.send(witness.clone()) {
                Ok(()) => ControlFlow::Continue(()),
                Err(_) => ControlFlow::Break(()),
            })
        };
        self.outcome = Pending::Running(Background::start(TIME, search));
        self.arrivals = Some(arrivals);
    }

    /// Returns the message of a crash that has just come.
    pub fn poll(&mut self) -> Option<String> {
        self.witnesses.extend(self.arrivals.as_ref()?.try_iter());
        let crash = self.outcome.poll();
        if let Some(outcome) = self.outcome.get() {
            self.witnesses = outcome.witnesses.clone();
            self.arrivals = None;
        }
        crash
    }
}

impl Session {
    /// Makes a sentence the input, and returns the way to its ambiguity.
    pub fn open_witness(&mut self, witness: &Witness) -> Goal {
        self.stand_in(Arc::clone(&witness.input));
        let ambiguity = &witness.ambiguity;
        Goal::from(&Moment::Ambiguity(ambiguity.symbol, ambiguity.span.clone()))
    }
}
