//! A count skips the parts of a forest where `prefer` and `avoid` leave one tree. This walks them all.

mod common;

use std::cell::Cell;
use std::collections::HashMap;
use std::sync::Arc;

use common::model::{Model, models};
use proptest::collection::vec;
use proptest::prelude::*;
use sglr_engine::{BatchParser, Child, Forest, Input, NodeId, Outcome, Phrase, Role};

/// `None` stands for infinitely many trees, and so for a phrase that has been entered and not left.
type Counts = HashMap<Phrase, Option<u64>>;

fn walk(forest: &Forest, phrase: Phrase, counts: &mut Counts) -> Option<u64> {
    if let Some(&known) = counts.get(&phrase) {
        return known;
    }
    counts.insert(phrase, None);
    let mut sum = 0u64;
    for reading in forest.surviving(phrase) {
        let mut product = 1u64;
        for child in forest.children(phrase.node, reading) {
            if let Child::Phrase(child) = child
                && forest.grammar().role(forest.symbol(child.node)) == Role::Phrase
            {
                product = product.saturating_mul(walk(forest, child, counts)?);
            }
        }
        sum = sum.saturating_add(product);
    }
    counts.insert(phrase, Some(sum));
    Some(sum)
}

/// Returns whether a preference has left one tree of several.
fn check(forest: &Forest, root: NodeId) -> Result<bool, TestCaseError> {
    let mut counts = Counts::new();
    let walked = walk(forest, root.into(), &mut counts);
    let count = forest.count(root);
    prop_assert_eq!(count.is_infinite(), walked.is_none());
    prop_assert_eq!(count.to_u64(), walked.filter(|&trees| trees < u64::MAX));
    if walked.is_some() {
        let ambiguous = counts.keys().filter(|&&phrase| forest.surviving(phrase).len() > 1);
        prop_assert_eq!(forest.ambiguities(root).len(), ambiguous.count());
    }
    Ok(walked == Some(1) && counts.keys().any(|&phrase| forest.readings(phrase).count() > 1))
}

fn with_preferences(model: &Model, attributes: &[usize]) -> String {
    let mut text = format!("{model}syntax\n");
    for (production, &attribute) in model.productions.iter().zip(attributes) {
        if !production.is_reject && attribute < 2 {
            text += &format!("{production} {}\n", ["{prefer}", "{avoid}"][attribute]);
        }
    }
    text
}

#[test]
fn a_count_is_that_of_a_walk_through_all_surviving_readings() {
    let (texts, decided) = (common::texts("ab", 5), Cell::new(0));
    let grammars = (models(), vec(0..3usize, 13))
        .prop_map(|(model, attributes)| with_preferences(&model, &attributes));
    let result = common::runner(1_000).run(&grammars, |grammar| {
        let table = common::table(&grammar);
        let mut batch = BatchParser::new(Arc::clone(table.grammar())).with_lowest_thresholds();
        for text in &texts {
            let mut parser = common::parser(&table, text);
            if let Outcome::Accepted(root) = parser.run() {
                check(parser.forest(), root)?;
            }
            if let Some((forest, root)) = batch.forest(&Arc::new(Input::new(text))).unwrap() {
                decided.set(decided.get() + usize::from(check(&forest, root)?));
            }
        }
        Ok(())
    });
    result.unwrap_or_else(|failure| panic!("{failure}"));
    assert!(decided.get() > 500, "{decided:?}");
}
