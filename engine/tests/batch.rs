//! The batch parser yields the forest of the stepping parser.

mod common;

use std::cell::Cell;
use std::sync::Arc;

use common::differential::compare;
use common::model::{Model, SORTS, models};
use proptest::collection::vec;
use proptest::prelude::*;
use sglr_engine::{BatchParser, Input, Limit, Limits, Loader, Parsed, Rejects};

#[test]
fn on_kernel_grammars() {
    let (texts, accepted) = (common::texts("ab", 5), Cell::new(0));
    let result = common::runner(500).run(&models(), |model| {
        accepted.set(accepted.get() + compare(&common::table(&model.to_string()), &texts)?);
        Ok(())
    });
    result.unwrap_or_else(|failure| panic!("{failure}"));
    assert!(accepted.get() > 2_000, "{accepted:?}");
}

/// The model as lexical syntax, under random context-free productions and layout that overlaps with it.
fn layered(model: &Model, productions: &[(Vec<usize>, usize, usize)], layout: &[bool]) -> String {
    let symbols = [
        "S0", "S1", "S2", "S3", "A", "B", "A", "B", "\"a\"", "\"ab\"", "[b]", "S1?", "B*", "\" \"",
    ];
    let mut text = model.to_string().replace("start-symbols S0", "context-free start-symbols A");
    for section in ["syntax", "restrictions", "priorities"] {
        text = text.replace(section, &format!("lexical {section}"));
    }
    text += "lexical syntax [\\ ] -> LAYOUT\ncontext-free syntax S0 -> A  S1 -> B\n";
    for (children, result, attribute) in productions {
        text.extend(children.iter().map(|&child| format!("{} ", symbols[child % symbols.len()])));
        let attribute =
            ["{reject}", "{prefer}", "{avoid}", "{left}"].get(*attribute).unwrap_or(&"");
        text += &format!("-> {} {attribute}\n", ["A", "A", "B"][*result]);
    }
    let options = [
        r"context-free restrictions LAYOUT? -/- [\ ]",
        r"context-free restrictions LAYOUT? -/- [\ ] | [b].[b]",
        r"lexical syntax [b] [b] -> LAYOUT",
        r"lexical syntax [\ ] S2 [\ ] -> LAYOUT",
        r"lexical syntax [a] [a] -> S1 {prefer}",
        r"context-free restrictions B -/- [\ ].[a]",
        r#"lexical restrictions "a" -/- [a]"#,
    ];
    text.extend(
        options
            .iter()
            .zip(layout)
            .filter(|(_, chosen)| **chosen)
            .map(|(option, _)| format!("{option}\n")),
    );
    text
}

#[test]
fn on_grammars_with_tokens_and_layout() {
    let productions = vec((vec(0..64usize, 0..4), 0..3usize, 0..9usize), 2..6);
    let grammars = (models(), productions, vec(prop::bool::weighted(0.35), 7), 0..SORTS * 3)
        .prop_map(|(mut model, productions, layout, kept)| {
            // Few lexical productions are more often regular.
            if kept < SORTS * 2 {
                model.priorities.clear();
                model.productions.truncate(SORTS + 1 + kept / 2);
            }
            layered(&model, &productions, &layout)
        });
    let (texts, accepted) = (common::texts("ab ", 4), Cell::new(0));
    let result =
        common::runner(500).run(&(grammars, vec("[ab ]{5,7}", 10)), |(grammar, longer)| {
            accepted.set(
                accepted.get()
                    + compare(&common::table(&grammar), &[texts.clone(), longer].concat())?,
            );
            Ok(())
        });
    result.unwrap_or_else(|failure| panic!("{failure}"));
    assert!(accepted.get() > 5_000, "{accepted:?}");
}

#[test]
fn on_an_input_long_enough_to_reclaim_stacks() {
    let table = common::table(&common::module(
        r#"context-free syntax Stm* -> S  E ";" -> Stm  "{" Stm* "}" -> Stm  Id Id ";" -> Stm  Id -> E  E "+" E -> E
           lexical syntax [a-z]+ -> Id  [\ ] -> LAYOUT  lexical restrictions Id -/- [a-z]
           context-free restrictions LAYOUT? -/- [\ ]"#,
    ));
    let text = format!("{}{}", "{ t x; a + b+c + d+e+f+g+h+i; ".repeat(300), "}".repeat(300));
    assert_eq!(compare(&table, &[text]).unwrap(), 1);
}

#[test]
fn on_a_late_error_behind_ambiguities_that_a_preference_settles() {
    let table = common::table(&common::module(
        r#"context-free syntax  "x" -> S  S "," A -> S {prefer}  S "," B -> S  "x" -> A  "x" -> B"#,
    ));
    // The errors lie at many distances from the checkpoint before them.
    let texts: Vec<_> = (1..=8).map(|step| format!("{}!", "x,".repeat(step * 700))).collect();
    assert_eq!(compare(&table, &texts).unwrap(), 0);
}

#[test]
fn with_per_state_rejects() {
    let (texts, differing) = (common::texts("ab", 4), Cell::new(0));
    let result = common::runner(1_000).run(&models().prop_map(Model::with_rival_reject), |model| {
        let loader = Loader::from_text("g.sdf", &model.to_string());
        let exact = common::table_of(&loader);
        let per_state = common::table_of(&loader.rejects(Rejects::PerState));
        compare(&per_state, &texts)?;
        let has_reject_on_cycle =
            exact.grammar().warnings().iter().any(|one| one.message.contains("reject"));
        for text in texts.iter().filter(|_| !has_reject_on_cycle) {
            let difference =
                exact.grammar().reject_difference(&Arc::new(Input::new(text))).unwrap();
            let differs = common::count(&exact, text) != common::count(&per_state, text);
            prop_assert_eq!(difference.is_some(), differs, "on {:?}", text);
            differing.set(differing.get() + usize::from(differs));
        }
        Ok(())
    });
    result.unwrap_or_else(|failure| panic!("{failure}"));
    assert!(differing.get() > 10, "{differing:?}");
}

/// `!` has no priority, so each operand of a sum may start another. `;` is right-associative, and
/// the last production lets a `;` follow a sequence.
const CHAINS: &str = r#"
    context-free syntax
      E -> S  Id -> E  "(" E ")" -> E  E "!" -> E  E "+" E -> E {left}  E "*" E -> E {left}
      E ";" E -> E {right}  "[" E ";" "]" -> E
    context-free priorities E "*" E -> E > E "+" E -> E > E ";" E -> E
    lexical syntax [a-z]+ -> Id  [\ ] -> LAYOUT  "/*" ~[\*]* "*/" -> LAYOUT  "if" -> Id {reject}
    lexical restrictions Id -/- [a-z]
    context-free restrictions LAYOUT? -/- [\ ] | [\/].[\*]"#;

#[test]
fn on_chains_of_operators() {
    let table = common::table(&common::module(CHAINS));
    let operands = ["a", "a", "a", "a", "a", "a", "bc ", " a", "(a+a)", "[a;a;]", "a/*+*/", "a!"];
    let operators = ["+", "+", "+", "+", ";", ";", "*"];
    let endings = ["a", "a", "a!", "if", "a a", "", "a /* a", "a)"];
    let link = (prop::sample::select(operands.to_vec()), prop::sample::select(operators.to_vec()));
    let chains = (vec((link, 1..12usize), 1..4), prop::sample::select(endings.to_vec()));
    let result = common::runner(150).run(&chains, |(runs, ending)| {
        let run = |((operand, operator), times): &((&str, &str), usize)| {
            format!("{operand}{operator}").repeat(*times)
        };
        compare(&table, &[runs.iter().map(run).collect::<String>() + ending]).map(drop)
    });
    result.unwrap_or_else(|failure| panic!("{failure}"));
}

/// A quadratic forest would need hundreds of megabytes.
#[test]
fn a_long_chain_needs_a_forest_in_proportion() {
    let right_chain = CHAINS.replace(r#"E "!" -> E"#, "");
    for (grammar, operator) in [(CHAINS, " + "), (&right_chain, " ; ")] {
        let loader = Loader::from_text("g.sdf", &common::module(grammar));
        let grammar = loader.limits(Limits::default().with(Limit::Forest, 15)).load().unwrap();
        let mut parser = BatchParser::new(grammar);
        let chain = ["a"; 5_000].join(operator);
        let (forest, root) = parser.forest(&Arc::new(Input::new(&chain))).unwrap().unwrap();
        assert!(forest.count(root).is_one());
        let failing = Arc::new(Input::new(&format!("{chain} a")));
        let Parsed::Failed(error) = parser.parse(&failing).unwrap() else { panic!("it parses") };
        assert_eq!(error.offset, chain.len() + 1);
    }
}

#[test]
fn an_error_far_from_the_start() {
    let table = common::table(&common::module(CHAINS));
    let before = "(a + bc /* a */) * (".repeat(1_500);
    let texts = ["if", "a )", "a /* never closed", "(a", ""].map(|end| format!("{before}{end}"));
    let mut batch = BatchParser::new(Arc::clone(table.grammar()));
    for text in texts {
        let mut stepping = common::parser(&table, &text);
        stepping.run();
        let Parsed::Failed(error) = batch.parse(stepping.input()).unwrap() else {
            panic!("it parses")
        };
        assert_eq!(Some(error), stepping.syntax_error());
    }
}

#[test]
fn on_characters_outside_of_ascii() {
    let grammar = r"module M exports start-symbols S
        lexical syntax [a\233]+ -> Word  [\8364] -> Sign
        lexical restrictions Word -/- [a\233] | [\8364].[\233]
        syntax Part* -> S  <Word-LEX> -> Part  <Sign-LEX> -> Part
        restrictions Part -/- [\8364].[\8364]";
    let texts = common::texts("aé€è", 4);
    let accepted = compare(&common::table(grammar), &texts).unwrap();
    assert!((20..texts.len() / 2).contains(&accepted), "{accepted}");
}
