//! What the engine's tests share.

#![allow(dead_code, reason = "each test program uses a part")]

pub mod differential;
pub mod model;
pub mod oracle;

use std::sync::Arc;

use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};
use sglr_engine::{Input, Loader, Outcome, Parser, Table};

/// A runner with a fixed seed.
pub fn runner(cases: u32) -> TestRunner {
    let config =
        Config { cases, failure_persistence: None, max_shrink_iters: 500, ..Config::default() };
    TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha))
}

pub fn table_of(loader: &Loader) -> Arc<Table> {
    Table::new(loader.load().unwrap_or_else(|error| panic!("{error}"))).unwrap()
}

/// The table of the modules in `text`.
pub fn table(text: &str) -> Arc<Table> {
    table_of(&Loader::from_text("test.def", text))
}

/// The sections of a module that starts with the context-free sort `S`.
pub fn module(sections: &str) -> String {
    format!("module Main exports context-free start-symbols S\n{sections}")
}

pub fn parser(table: &Arc<Table>, input: &str) -> Parser {
    Parser::new(Arc::clone(table), Arc::new(Input::new(input)))
}

/// The number of trees, which is "0" if the input does not parse.
pub fn count(table: &Arc<Table>, input: &str) -> String {
    let mut parser = parser(table, input);
    match parser.run() {
        Outcome::Accepted(root) => parser.forest().count(root).to_string(),
        _ => "0".to_owned(),
    }
}

/// All texts over an alphabet, up to a length.
pub fn texts(alphabet: &str, longest: usize) -> Vec<String> {
    let mut all = vec![String::new()];
    let mut next = 0;
    while all[next].chars().count() < longest {
        let stem = all[next].clone();
        all.extend(alphabet.chars().map(|c| format!("{stem}{c}")));
        next += 1;
    }
    all
}
