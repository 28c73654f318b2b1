//! Every edit that is proposed loads and does what it promises, however the grammar is laid out.

mod common;

use std::cell::Cell;
use std::sync::Arc;
use std::time::Duration;

use proptest::prelude::*;
use sglr_engine::{Budget, Edit, Input, Inquiry, Loader};

/// A grammar with faults. A space stands wherever layout may, and `~` where it must not.
struct Subject {
    file: &'static str,
    text: &'static str,
    layouts: &'static [&'static str],
}

const SDF2: Subject = Subject {
    file: "g.sdf",
    text: r#"module g exports context-free~start-symbols S context-free~syntax
        Id -> S { cons("Var") } "nil" -> S S "=" S -> S { cons("Eq") , non-assoc }
        S "+" S -> S { } S "*" S -> S { left } S "[" S "]" -> S
        Id "(" { S ";" }+ ")" -> S "retrun" S "!" -> S
        context-free~priorities S "[" S "]" -> S > { S "*" S -> S S "=" S -> S }
        lexical~syntax [a-z]+ -> Id "do" -> Id { reject } [\~] -> LAYOUT
        lexical~restrictions Id -/- [a-z\*] context-free~restrictions LAYOUT? -/- [\~]"#,
    layouts: &[" ", "\n", "\t", "\r\n  ", " %% é {left} -> \"\n", " % ] , > % ", "\n\n    "],
};

const SDF3: Subject = Subject {
    file: "g.sdf3",
    text: r#"module g context-free~start-symbols S context-free~syntax
        S.Var = Id S.Nil = "nil" S.Eq = <<S>~=~<S>> { non-assoc }
        S.Add = S "+" S S.Mul = [[S]~*~[S]] { left } S.At = S "[" S "]"
        S.Call = <<Id>(<{S~";"}+>)> S.Ret = "retrun" S "!"
        context-free~priorities S.At > { S.Mul S.Eq }
        lexical~syntax Id = [a-z]+ Id = "do" { reject } LAYOUT = [\~]
        lexical~restrictions Id -/- [a-z\*] context-free~restrictions LAYOUT? -/- [\~]"#,
    layouts: &[" ", "\n", "\t", "\r\n  ", " // é {left} = \"\n", " /* ] , > */ ", "\n\n    "],
};

const RASCAL: Subject = Subject {
    file: "g.rsc",
    text: r#"module g start syntax S = var: Id | nil: "nil" | call: Id "(" { S ";" }+ ")"
        | ret: "retrun" S "!" | at: S "[" S "]" | word: Word | add: S "+" S
        | left mul: S "*" S > non-assoc eq: S "=" S ; syntax Word = "@" Id | Name ;
        syntax Name = "@" Id ; lexical Id = ( [a-z]+ !>> [a-z\*] ) \ Keys ; keyword Keys = "do" | "od" ;
        layout L = [\~]* !>> [\~] ;"#,
    layouts: &[" ", "\n", "\t", "\r\n  ", " // é | left \"\n", " /* é ] ; > */ ", "\n\n    "],
};

const INPUTS: [&str; 13] = [
    "a=a=a",
    "a+a+a",
    "a+a *a",
    "a*a",
    "nil",
    "do",
    "a[a=a]",
    "f()",
    "f(a,a)",
    "return a!",
    "a1",
    "@a",
    "a\t+a",
];

impl Subject {
    fn laid_out(&self, choices: &[usize]) -> String {
        let words = self.text.split_whitespace().zip(choices.iter().cycle());
        let spaced = words.map(|(word, choice)| word.replace('~', " ") + self.layouts[*choice]);
        spaced.collect()
    }

    /// Returns how many fixes there are.
    fn check_fixes(&self, text: &str, input: &str) -> usize {
        let grammar = Loader::from_text(self.file, text).load();
        let grammar = Arc::new(grammar.unwrap_or_else(|error| panic!("{error} in\n{text}")));
        let budget = Budget::new(Duration::from_secs(600));
        let inquiry = Inquiry::new(Arc::clone(&grammar), Arc::new(Input::new(input)), &budget);
        let fixes = inquiry.why().unwrap().unwrap().fixes;
        for fix in &fixes {
            let edited = Edit::apply(&grammar.files()[0], &fix.edits);
            let table = common::table_of(&Loader::from_text(self.file, &edited));
            assert_eq!(common::count(&table, input), fix.trees.to_string(), "{input} in\n{edited}");
            assert_eq!(edited.matches('é').count(), text.matches('é').count(), "{edited}");
        }
        fixes.len()
    }
}

#[test]
fn every_fix_loads_and_keeps_the_comments() {
    for subject in [SDF2, SDF3, RASCAL] {
        let checked = Cell::new(0);
        let choices = proptest::collection::vec(0..subject.layouts.len(), 120);
        let test = |(choices, input): (Vec<usize>, &str)| {
            let text = subject.laid_out(&choices);
            let found = subject.check_fixes(&text, input);
            // Only SDF2's priorities reach an operand between brackets.
            let is_fine = subject.file != SDF2.file && input == "a[a=a]";
            // An edit that did not load would have been dropped in silence.
            prop_assert!(found > 0 || is_fine, "no fix for {:?} in\n{}", input, text);
            checked.set(checked.get() + found);
            Ok(())
        };
        common::runner(100).run(&(choices, proptest::sample::select(&INPUTS[..])), test).unwrap();
        assert!(checked.get() > 100);
    }
}

#[test]
fn a_comment_among_attributes_and_a_bracket_in_a_class() {
    let comment = "module g exports context-free start-symbols E context-free syntax \"a\" -> E\n\
                   E \"=\" E -> E {cons(\"Eq\"), %% égalité\n non-assoc}";
    assert!(SDF2.check_fixes(comment, "a=a=a") > 0);
    let class = r#"module g exports context-free start-symbols E context-free syntax "a" "b" -> E
                   lexical syntax [\ ] -> LAYOUT  context-free restrictions LAYOUT? -/- [[]]"#;
    assert!(SDF2.check_fixes(class, "a\tb") > 0);
}

#[test]
fn a_comment_stays_when_its_neighbour_leaves_a_chain() {
    let chain = "module g exports context-free start-symbols E context-free syntax \"x\" -> E\n\
                 context-free priorities E \"*\" E -> E {left} >\n %% é\n \"-\" E -> E";
    assert!(SDF2.check_fixes(chain, "x*-x") > 0);
}
