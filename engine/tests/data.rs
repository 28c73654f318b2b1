//! Constraints on data and parameters, under every algorithm that can follow them.

mod common;

use std::sync::Arc;
use std::time::Duration;

use common::differential::count_by_all;
use sglr_engine::{Algorithm, BatchParser, Budget, Grammar, Input, Loader, Parsed, TopDown};

const TAGS: &str = include_str!("../../grammars/tags.sdf");
const NETSTRING: &str = include_str!("../../grammars/netstring.sdf");
const FIELDS: &str = include_str!("../../grammars/fields.sdf");

fn loader(text: &str) -> Loader {
    Loader::from_text("test.sdf", text)
}

fn load(text: &str) -> Arc<Grammar> {
    Arc::new(loader(text).load().unwrap_or_else(|error| panic!("{error}")))
}

fn count(grammar: &Arc<Grammar>, text: &str) -> String {
    match BatchParser::new(Arc::clone(grammar)).parse(&Arc::new(Input::new(text))).unwrap() {
        Parsed::Accepted(forest, root) => forest.count(root).to_string(),
        Parsed::Failed(_) => "0".to_owned(),
    }
}

/// Whether a text is a row of netstrings, read without a grammar.
fn is_netstrings(text: &str) -> bool {
    let Some((size, rest)) = text.split_once(':') else { return false };
    let rest = size.parse().ok().and_then(|size: usize| rest.get(size..)?.strip_prefix(','));
    rest.is_some_and(|rest| rest.is_empty() || is_netstrings(rest))
}

#[test]
fn a_length_is_checked_afterwards_or_passed_down() {
    let (table, fields) = (common::table(NETSTRING), load(FIELDS));
    let mut texts = common::texts("02:,", 6);
    texts.extend(["3:a,b,", "2:a,b,", "4:0:,,,0:,", "99999999999999999999:,"].map(str::to_owned));
    for text in &texts {
        let wanted = u8::from(is_netstrings(text)).to_string();
        assert_eq!(common::count(&table, text), wanted, "{text}");
        assert_eq!(count(&fields, text), wanted, "{text}");
    }
    assert!(common::differential::compare(&table, &texts).unwrap() > 20);
}

#[test]
fn tags_must_match() {
    assert_eq!(count_by_all(&loader(TAGS), "<a><bc></bc></a>"), "1");
    assert_eq!(count_by_all(&loader(TAGS), "<a><bc></a></bc>"), "0");
}

#[test]
fn conditions_have_arithmetic_logic_and_texts() {
    let cases = [
        ("0.value * 2 == 2.value", "21-42", "21-43"),
        ("a.value != b.value && !(b.length > 1)", "1-2", "1-22"),
        ("a.text == '07' || a.length < b.length", "07-1", "7-1"),
        ("(a.value - 1) / b.value == 2", "7-3", "7-0"),
    ];
    for (condition, good, bad) in cases {
        let sdf2 = common::module(&format!(
            "context-free syntax a:N \"-\" b:N -> S {{where(\"{condition}\")}}
             lexical syntax [0-9]+ -> N"
        ));
        let sdf3 = format!(
            "module m context-free start-symbols S context-free syntax S.S = T
             lexical syntax T = a:N \"-\" b:N {{where(\"{condition}\")}}  N = [0-9]+"
        );
        let normal_form = load(&sdf2).to_string();
        for loader in [loader(&sdf2), loader(&normal_form), Loader::from_text("m.sdf3", &sdf3)] {
            assert_eq!(count_by_all(&loader, good), "1", "{condition}");
            assert_eq!(count_by_all(&loader, bad), "0", "{condition}");
        }
    }
}

#[test]
fn a_here_document_ends_at_its_own_tag() {
    for fields in [load(FIELDS), load(&load(FIELDS).to_string())] {
        assert_eq!(count(&fields, "<<A\nB\n<<B\nA\n<<A\nA\n"), "1");
        assert_eq!(count(&fields, "<<A\nx\nB\n"), "0");
        assert_eq!(count(&fields, "<<A\nA\nx\nA\n"), "0");
    }
}

#[test]
fn parameters_take_linear_work() {
    let fields = load(FIELDS);
    let steps = |text: String| {
        let input = Arc::new(Input::new(&text));
        let parser = TopDown::run(Arc::clone(&fields), input, &Budget::new(Duration::MAX)).unwrap();
        assert!(parser.chart().syntax_error().is_none());
        parser.chart().effort().steps
    };
    let shapes: [fn(usize) -> String; 3] = [
        |size| "3:a,b,<<E\nx\nE\n".repeat(size),
        |size| format!("{size}:{},", ",".repeat(size)),
        |size| format!("<<E\n{}E\n", "F\n".repeat(size)),
    ];
    for shape in shapes {
        assert!(steps(shape(2_000)) < 11 * steps(shape(200)), "{}", shape(1));
    }
}

#[test]
fn phrases_with_other_arguments_are_kept_apart() {
    let grammar = load(&common::module(
        r#"context-free syntax
             x:X "!" -> S {pass("x(n = 1)")}   x:X "?" -> S {pass("x(n = 2)")}
             A -> X {where("n == 1")}   B -> X {where("n == 2")}   "a" -> A   "a" -> B"#,
    ));
    assert_eq!(count(&grammar, "a!"), "1");
    assert_eq!(count(&grammar, "a?"), "1");
    for algorithm in [Algorithm::Sglr, Algorithm::Earley] {
        assert!(algorithm.check(&grammar).unwrap_err().to_string().contains("reads a parameter"));
    }
}

#[test]
fn faulty_attributes_are_named() {
    let grammar = |attribute: &str| {
        let sections = format!("context-free syntax a:N b:N -> S {{{attribute}}}  [0-9] -> N");
        loader(&common::module(&sections)).load()
    };
    let errors = [
        (r#"where("c.text == a.text")"#, "no child `c`"),
        (r#"where("a == b.value")"#, "no production passes a parameter `a`"),
        (r#"where("a.first.col == b.value")"#, "belong in `layout(…)`"),
        (r#"pass("a(n = b.value)")"#, "`b` has not been read when `a` begins"),
    ];
    for (attribute, message) in errors {
        let error = grammar(attribute).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
    for attribute in [r#"where("a.size == 1")"#, "where(elsewhere)"] {
        assert!(grammar(attribute).unwrap().warnings()[0].message.contains("is ignored"));
    }
}
