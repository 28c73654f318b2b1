//! The comparison of two grammars, against enumerating the trees of every short text.

mod common;

use std::cell::Cell;
use std::sync::Arc;
use std::time::Duration;

use common::model::{Model, models};
use proptest::prelude::*;
use sglr_engine::{
    Ast, BatchParser, Budget, Comparison, Depth, DifferenceKind, Differences, Example, Grammar,
    Input, Loader, TermId, TermKind, TreeCount,
};

/// The random grammars can give a short text more trees than are worth listing.
const MOST_TREES: u64 = 200;

fn load(text: &str) -> Arc<Grammar> {
    Arc::new(Loader::from_text("test.def", text).load().unwrap_or_else(|error| panic!("{error}")))
}

/// A grammar, and the same with one thing taken from it, or from another one put into it.
fn edits() -> impl Strategy<Value = (Model, Model)> {
    (models(), models(), 0..6u8, any::<usize>()).prop_map(|(old, other, edit, number)| {
        let mut new = old.clone();
        let at = number % old.productions.len();
        match edit {
            0 => new.priorities.truncate(old.priorities.len() / 2),
            1 => new.restrictions = other.restrictions,
            2 => new.productions.extend(other.productions.last().cloned()),
            3 => new.productions[at].symbols.reverse(),
            4 => new.productions[at].symbols = other.productions.last().unwrap().symbols.clone(),
            _ => new.productions[at].symbols.truncate(1),
        }
        if number % 2 == 0 { (old, new) } else { (new, old) }
    })
}

/// Each tree on its own.
fn trees_of(ast: &Ast, id: TermId, text: &str) -> Vec<String> {
    let term = ast.term(id);
    let children = term.children.iter().map(|&child| trees_of(ast, child, text));
    match term.kind {
        TermKind::Ambiguity => children.flatten().collect(),
        TermKind::Text | TermKind::Character => {
            vec![format!("{}:{}", term.kind.name(), &text[term.span.clone()])]
        }
        _ => {
            let extended = |fronts: Vec<String>, child: Vec<String>| {
                let with_each = |front| child.iter().map(move |one| format!("{front}{one} "));
                fronts.iter().flat_map(with_each).collect()
            };
            let all = children.fold(vec![String::new()], extended);
            all.iter().map(|children| format!("({children})")).collect()
        }
    }
}

/// The number of trees, and the trees themselves unless they are too many.
fn outcome(parser: &mut BatchParser, text: &str) -> Option<(TreeCount, Option<Vec<String>>)> {
    let (forest, root) = parser.forest(&Arc::new(Input::new(text))).unwrap()?;
    let count = forest.count(root);
    let trees = count.to_u64().filter(|&count| count <= MOST_TREES).map(|_| {
        let ast = forest.ast(root).unwrap();
        let mut trees = trees_of(&ast, ast.root(), text);
        trees.sort();
        trees
    });
    Some((count, trees))
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Truth {
    Same,
    Differs(DifferenceKind),
    /// There are as many trees, and too many to list.
    SameOrOtherTrees,
}

fn truth(parsers: &mut [BatchParser; 2], text: &str) -> Truth {
    match parsers.each_mut().map(|parser| outcome(parser, text)) {
        [None, None] => Truth::Same,
        [None, Some(_)] => Truth::Differs(DifferenceKind::Gained),
        [Some(_), None] => Truth::Differs(DifferenceKind::Lost),
        [Some((old, _)), Some((new, _))] if new > old => Truth::Differs(DifferenceKind::Ambiguous),
        [Some((old, _)), Some((new, _))] if new < old => Truth::Differs(DifferenceKind::Settled),
        [Some((_, None)), _] => Truth::SameOrOtherTrees,
        [old, new] if old == new => Truth::Same,
        _ => Truth::Differs(DifferenceKind::Tree),
    }
}

fn assert_agrees(truth: Truth, kind: Option<DifferenceKind>, text: &str) {
    match truth {
        Truth::Same => assert_eq!(kind, None, "{text:?}"),
        Truth::Differs(true_kind) => assert_eq!(kind, Some(true_kind), "{text:?}"),
        Truth::SameOrOtherTrees => {
            assert!(kind.is_none_or(|kind| kind == DifferenceKind::Tree), "{text:?}")
        }
    }
}

fn compare_inputs(
    [old, new]: &[Arc<Grammar>; 2],
    texts: &[String],
    budget: &Budget,
) -> Differences {
    let mut comparison = Comparison::new(old, new);
    let read = |number: usize| Some(Example::new(Arc::new(Input::new(&texts[number]))));
    comparison.add_inputs(texts.len(), read, 2, budget);
    comparison.finish()
}

#[test]
fn it_reports_the_changes_that_enumeration_finds_and_no_others() {
    let texts = common::texts("ab", 5);
    let budget = &Budget::new(Duration::MAX);
    let (changed, found, same) = (Cell::new(0), Cell::new(0), Cell::new(0));
    let check = |(old, new): (Model, Model)| {
        let grammars = [old, new].map(|model| load(&model.to_string()));
        let mut parsers = grammars.clone().map(BatchParser::new);
        let truths: Vec<_> = texts.iter().map(|text| truth(&mut parsers, text)).collect();
        let has_change = truths.iter().any(|truth| matches!(truth, Truth::Differs(_)));

        let of_inputs = compare_inputs(&grammars, &texts, budget);
        assert_eq!(of_inputs.inputs, texts.len());
        assert!(!(of_inputs.is_same_grammar && has_change));
        for (number, text) in texts.iter().enumerate() {
            let mut list = of_inputs.list.iter();
            let own = list.find(|one| one.inputs.iter().any(|place| place.input == number));
            assert_agrees(truths[number], own.map(|one| one.kind), text);
        }

        let mut comparison = Comparison::new(&grammars[0], &grammars[1]);
        comparison.add_sentences(Depth::Quick, 1, budget);
        comparison.shrink(budget);
        let of_sentences = comparison.finish();
        for one in &of_sentences.list {
            assert_agrees(truth(&mut parsers, &one.sentence), Some(one.kind), &one.sentence);
        }
        changed.set(changed.get() + usize::from(has_change));
        found.set(found.get() + usize::from(has_change && !of_sentences.list.is_empty()));
        same.set(same.get() + usize::from(of_inputs.is_same_grammar));
        Ok(())
    };
    common::runner(400).run(&edits(), check).unwrap();
    let (changed, found, same) = (changed.get(), found.get(), same.get());
    assert!(changed > 50 && same > 20, "{changed} changed, {same} the same");
    assert!(100 * found >= 95 * changed, "{found} of {changed}");
}

#[test]
fn inputs_that_the_budget_ends_before_are_undecided() {
    let grammars = ["[a]", "[b]"].map(|class| format!("context-free syntax {class} -> S"));
    let grammars = grammars.map(|sections| load(&common::module(&sections)));
    let budget = Budget::new(Duration::MAX);
    budget.stop();
    let differences = compare_inputs(&grammars, &["a".to_owned(), "b".to_owned()], &budget);
    assert_eq!((differences.inputs, differences.undecided), (0, vec![0, 1]));
}
