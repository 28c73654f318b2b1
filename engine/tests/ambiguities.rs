//! The search for ambiguities and its proof, against parsing every short text.

mod common;

use std::cell::Cell;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::Duration;

use common::model::models;
use sglr_engine::{
    AmbiguityKind, AmbiguitySearch, BatchParser, Budget, Grammar, Input, Loader, SearchOutcome,
    Witness,
};

fn load(text: &str) -> Arc<Grammar> {
    Arc::new(Loader::from_text("test.def", text).load().unwrap_or_else(|error| panic!("{error}")))
}

fn search(grammar: &Arc<Grammar>, rounds: usize) -> SearchOutcome {
    let budget = Budget::new(Duration::MAX);
    AmbiguitySearch::new(grammar, &budget).for_rounds(rounds).run(|_| ControlFlow::Continue(()))
}

fn first_finding(grammar: &Arc<Grammar>, rounds: usize) -> SearchOutcome {
    let budget = Budget::new(Duration::MAX);
    AmbiguitySearch::new(grammar, &budget).for_rounds(rounds).run(|_| ControlFlow::Break(()))
}

fn text(witness: &Witness) -> String {
    String::from_iter(witness.input.chars())
}

fn texts(outcome: &SearchOutcome) -> Vec<String> {
    outcome.witnesses.iter().map(text).collect()
}

fn is_ambiguous(parser: &mut BatchParser, text: &str) -> bool {
    let trees = parser.forest(&Arc::new(Input::new(text))).unwrap();
    trees.is_some_and(|(forest, root)| !forest.count(root).is_one())
}

/// How the grammars of a test came out.
#[derive(Default, Debug)]
struct Tally {
    proved: Cell<usize>,
    found: Cell<usize>,
    missed: Cell<usize>,
}

impl Tally {
    fn check(&self, source: &str, all_texts: &[String]) {
        let grammar = load(source);
        let outcome = first_finding(&grammar, 2);
        let mut parser = BatchParser::new(Arc::clone(&grammar));
        if let Some(witness) = outcome.witnesses.first() {
            assert!(is_ambiguous(&mut parser, &text(witness)), "{:?} in\n{source}", text(witness));
            return self.found.set(self.found.get() + 1);
        }
        let ambiguous = all_texts.iter().find(|text| is_ambiguous(&mut parser, text));
        if outcome.is_unambiguous {
            assert_eq!(ambiguous, None, "despite the proof for\n{source}");
            self.proved.set(self.proved.get() + 1);
        } else if ambiguous.is_some() {
            self.missed.set(self.missed.get() + 1);
        }
    }

    #[track_caller]
    fn assert_telling(&self, least: usize) {
        let (proved, found) = (self.proved.get(), self.found.get());
        assert!(proved >= least && found >= least && self.missed.get() * 20 <= found, "{self:?}");
    }
}

#[test]
fn findings_and_proofs_hold_for_random_kernel_grammars() {
    let (all_texts, tally) = (common::texts("ab", 7), Tally::default());
    let result = common::runner(120).run(&models(), |model| {
        tally.check(&model.to_string(), &all_texts);
        Ok(())
    });
    result.unwrap_or_else(|failure| panic!("{failure}"));
    tally.assert_telling(15);
}

#[test]
fn nested_suffixes_are_one_cause_and_come_before_cramped_words() {
    let grammar = load(&common::module(
        r#"context-free syntax  Id -> S  "do" S -> S  "if" S "then" S -> S  "if" S "then" S "else" S -> S
           lexical syntax  [a-z]+ -> Id  [\ ] -> LAYOUT
           lexical restrictions  Id "if" "then" "else" -/- [a-z]
           context-free syntax  "if" | "then" | "else" | "do" -> Id {reject}
           context-free restrictions  LAYOUT? -/- [\ ]"#,
    ));
    let outcome = search(&grammar, 6);
    let kinds: Vec<_> = outcome.witnesses.iter().map(|witness| witness.ambiguity.kind).collect();
    assert_eq!(texts(&outcome), ["if x then if y then z else x", "dox"]);
    assert_eq!(kinds, [AmbiguityKind::DanglingSuffix, AmbiguityKind::TokenBoundaries]);
}

#[test]
fn a_rare_spelling_is_found() {
    let grammar = load(&common::module(
        r#"context-free syntax  Number -> S  Name -> S
           lexical syntax  [0-9a-f] [0-9] [h] -> Number  [f-z] [0-9a-z]* -> Name"#,
    ));
    assert_eq!(texts(&search(&grammar, 3)), ["f1h"]);
}

/// Each letter stands for one string of digits in `Upper` and another in `Lower`.
#[test]
fn readings_that_must_agree_over_a_long_stretch_are_found() {
    let tiles = [("a", "001", "0"), ("b", "01", "011"), ("c", "01", "101"), ("d", "10", "001")];
    let mut source = "context-free syntax Upper -> S  Lower -> S\n".to_owned();
    for (letter, upper, lower) in tiles {
        for (sort, digits) in [("Upper", upper), ("Lower", lower)] {
            let digits: String = digits.chars().map(|digit| format!("\"{digit}\" ")).collect();
            source += &format!(
                "{digits} \"{letter}\" -> {sort}  {digits} {sort} \"{letter}\" -> {sort}\n"
            );
        }
    }
    let outcome = first_finding(&load(&common::module(&source)), 100);
    assert!(texts(&outcome)[0].len() > 200, "{:?}", texts(&outcome));
}

#[test]
fn an_operator_that_can_also_start_the_next_phrase_is_found() {
    let grammar = load(&common::module(
        r#"context-free syntax
             "set" Pair Test -> S  "n" "=" Sum -> Pair  Sum "?" -> Test
             Term -> Sum  Sum "-" Term -> Sum  "-" Term -> Term  "(" Sum ")" -> Term  "n" -> Term"#,
    ));
    assert_eq!(texts(&search(&grammar, 2)), ["setn=n-n-n?"]);
}

#[test]
fn a_seed_always_finds_the_same_and_more_rounds_only_add() {
    let grammar = load(&common::module(
        r#"context-free syntax  Id -> S  S "+" S -> S  S "*" S -> S  "-" S -> S  S S -> S  "not" S -> S
           lexical syntax  [a-z]+ -> Id  [\ ] -> LAYOUT"#,
    ));
    let arrivals = |rounds| {
        let (budget, mut arrivals) = (Budget::new(Duration::MAX), Vec::new());
        let outcome = AmbiguitySearch::new(&grammar, &budget).for_rounds(rounds).run(|witness| {
            arrivals.push(text(witness));
            ControlFlow::Continue(())
        });
        (arrivals, outcome.coverage)
    };
    let (few, coverage) = arrivals(2);
    assert!(few.len() > 8, "{few:?}");
    assert!(arrivals(3).0.starts_with(&few));
    assert_eq!(arrivals(2), (few, coverage));
}

#[test]
fn what_an_example_has_comes_first() {
    let grammar = load(&common::module(
        r#"context-free syntax  Id -> S  S "+" S -> S  "do" "(" S ")" -> S  Id "(" S ")" -> S
           lexical syntax  [a-z]+ -> Id  [\ ] -> LAYOUT
           context-free restrictions  LAYOUT? -/- [\ ]"#,
    ));
    let budget = Budget::new(Duration::MAX);
    let examples = ["f (a + b)", "one + g (do (two))"].map(|text| Arc::new(Input::new(text)));
    let search = AmbiguitySearch::new(&grammar, &budget).with_examples(&examples).for_rounds(2);
    let outcome = search.run(|_| ControlFlow::Continue(()));
    assert_eq!(texts(&outcome), ["do (x)", "x + y + z"]);
    assert_eq!(outcome.witnesses[0].example, Some(1));
}
