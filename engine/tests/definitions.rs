//! The parsers against a brute-force reading of the definitions, on random grammars.

mod common;

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::sync::Arc;

use common::model::models;
use common::oracle::Oracle;
use proptest::prop_assert_eq;
use sglr_engine::{Algorithm, BatchParser, Input};

#[test]
fn tree_counts_are_those_of_the_definitions() {
    let texts = common::texts("ab", 5);
    let seen = RefCell::new(BTreeMap::<&str, usize>::new());
    let result = common::runner(1_000).run(&models(), |model| {
        let table = common::table(&model.to_string());
        let is_warned = table
            .grammar()
            .warnings()
            .iter()
            .any(|warning| warning.message.contains("reject is on a cycle"));
        let mut others = [Algorithm::Earley, Algorithm::Gll].map(|algorithm| {
            BatchParser::new(Arc::clone(table.grammar())).using(algorithm).unwrap()
        });
        for text in &texts {
            let (found, wanted) = (common::count(&table, text), Oracle::count(&model, text));
            prop_assert_eq!(is_warned, wanted.is_none());
            let Some(wanted) = wanted else { continue };
            prop_assert_eq!(&found, &wanted, "on {:?}", text);
            for parser in &mut others {
                let trees = parser.forest(&Arc::new(Input::new(text))).unwrap();
                let found = trees.map(|(forest, root)| forest.count(root).to_string());
                prop_assert_eq!(found.as_deref().unwrap_or("0"), &wanted, "on {:?}", text);
            }
            let mut parser = common::parser(&table, text);
            parser.run();
            let kind = match found.as_str() {
                "0" => "none",
                "infinite" => "infinite",
                _ if !parser.rejections().is_empty() => "some, past a rejection",
                "1" => "one",
                _ => "several",
            };
            *seen.borrow_mut().entry(kind).or_default() += 1;
        }
        Ok(())
    });
    result.unwrap_or_else(|failure| panic!("{failure}"));
    // The grammars must be varied enough to prove something.
    let seen = seen.into_inner();
    assert!(seen.len() == 5 && seen.values().all(|&cases| cases > 300), "{seen:?}");
}

#[test]
fn the_normal_form_loads_again_and_means_the_same() {
    let texts = common::texts("ab", 4);
    let result = common::runner(150).run(&models(), |model| {
        let table = common::table(&model.to_string());
        let again = common::table(&table.grammar().to_string());
        for text in texts.iter().filter(|text| Oracle::count(&model, text).is_some()) {
            prop_assert_eq!(
                common::count(&table, text),
                common::count(&again, text),
                "on {:?}",
                text
            );
        }
        Ok(())
    });
    result.unwrap_or_else(|failure| panic!("{failure}"));
}
