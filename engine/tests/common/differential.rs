//! Compares the batch parser with the stepping parser.

use std::collections::{BTreeSet, HashSet};
use std::sync::Arc;

use proptest::prelude::*;
use sglr_engine::{
    BatchParser, Child, Forest, Input, NodeId, Outcome, Parsed, Phrase, Role, Table,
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
    let mut batch = BatchParser::new(Arc::clone(table.grammar()));
    let mut accepted = 0;
    for text in texts {
        let mut parser = super::parser(table, text);
        match (parser.run(), batch.parse(&Arc::new(Input::new(text))).unwrap()) {
            (Outcome::Accepted(root), Parsed::Accepted(forest, other)) => {
                prop_assert_eq!(
                    readings(parser.forest(), root),
                    readings(&forest, other),
                    "on {:?}",
                    text
                );
                accepted += 1;
            }
            (Outcome::Failed(_), Parsed::Failed(error)) => {
                prop_assert_eq!(parser.syntax_error(), Some(error), "on {:?}", text)
            }
            (outcome, _) => {
                prop_assert!(false, "only the stepping parser says {:?} on {:?}", outcome, text)
            }
        }
    }
    Ok(accepted)
}
