//! Compares the batch, the Earley and the top-down parser with the stepping parser.

use std::collections::{BTreeSet, HashSet};
use std::sync::Arc;

use proptest::prelude::*;
use sglr_engine::{
    Algorithm, BatchParser, Child, Forest, Input, Loader, NodeId, Outcome, Parsed, Phrase, Role,
    Table,
};

/// Every reading under the root outside tokens, with its children and whether the filter keeps it.
fn readings(forest: &Forest, root: NodeId) -> BTreeSet<String> {
    let name = |node| format!("{:?}{:?}", forest.symbol(node), forest.span(node));
    let (mut found, mut seen, mut pending) =
        (BTreeSet::new(), HashSet::new(), vec![Phrase::from(root)]);
    while let Some(phrase) = pending.pop() {
        if forest.grammar().role(forest.symbol(phrase.node)) != Role::Phrase || !seen.insert(phrase)
        {
            continue;
        }
        for reading in forest.readings(phrase) {
            let is_kept = forest.surviving(phrase).any(|kept| kept == reading);
            let mut text =
                format!("{} {:?} {is_kept}:", name(phrase.node), forest.production(reading));
            for child in forest.children(phrase.node, reading) {
                match child {
                    Child::Char(at) => text += &format!(" {at}"),
                    Child::Phrase(child) => {
                        text += &format!(" {}", name(child.node));
                        pending.push(child);
                    }
                }
            }
            found.insert(text);
        }
    }
    found.insert(forest.count(root).to_string());
    found
}

/// Returns how many of the texts parse.
pub fn compare(table: &Arc<Table>, texts: &[String]) -> Result<usize, TestCaseError> {
    let grammar = table.grammar();
    let batch = || BatchParser::new(Arc::clone(grammar));
    let is_on_cycle = grammar.warnings().iter().any(|one| one.message.contains("is on a cycle"));
    for algorithm in [Algorithm::Earley, Algorithm::Gll] {
        // A reject on a cycle has no meaning, and a reject per state needs states.
        if !is_on_cycle && algorithm.check(grammar).is_ok() {
            compare_by(batch().using(algorithm).unwrap(), algorithm, table, texts)?;
        }
    }
    compare_by(batch().with_lowest_thresholds(), "low thresholds", table, texts)?;
    compare_by(batch(), Algorithm::Sglr, table, texts)
}

/// Checks that all parsers agree, and returns the number of trees.
pub fn count_by_all(loader: &Loader, text: &str) -> String {
    let table = super::table_of(loader);
    compare(&table, &[text.to_owned()]).unwrap();
    super::count(&table, text)
}

fn compare_by(
    mut batch: BatchParser,
    algorithm: impl std::fmt::Debug,
    table: &Arc<Table>,
    texts: &[String],
) -> Result<usize, TestCaseError> {
    let mut accepted = 0;
    for text in texts {
        let mut parser = super::parser(table, text);
        match (parser.run(), batch.parse(&Arc::new(Input::new(text))).unwrap()) {
            (Outcome::Accepted(root), Parsed::Accepted(forest, other)) => {
                prop_assert_eq!(
                    readings(parser.forest(), root),
                    readings(&forest, other),
                    "{:?} on {:?}",
                    algorithm,
                    text
                );
                accepted += 1;
            }
            (Outcome::Failed(_), Parsed::Failed(error)) => {
                prop_assert_eq!(parser.syntax_error(), Some(error), "{:?} on {:?}", algorithm, text)
            }
            (outcome, _) => {
                prop_assert!(false, "{:?} does not say {:?} on {:?}", algorithm, outcome, text)
            }
        }
    }
    Ok(accepted)
}
