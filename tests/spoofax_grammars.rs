//! What grammars from Spoofax projects have beyond the manuals of SDF2 and SDF3.

mod common;

use common::{Folder, Run};

const LEXICON_3: &str = r"
lexical syntax  N = [0-9]  LAYOUT = [\ \n]
context-free restrictions  LAYOUT? -/- [\ \n]
";
const LEXICON_2: &str = r"
lexical syntax  [0-9] -> N  [\ \n] -> LAYOUT
context-free restrictions  LAYOUT? -/- [\ \n]
";

struct Grammar(Folder, &'static str);

fn sdf3(syntax: &str) -> Grammar {
    let text =
        format!("module g context-free start-symbols E context-free syntax\n{syntax}{LEXICON_3}");
    Grammar(Folder::new().with("g.sdf3", text), "g.sdf3")
}

fn sdf2(syntax: &str) -> Grammar {
    let text = format!(
        "module g exports context-free start-symbols E context-free syntax\n{syntax}{LEXICON_2}"
    );
    Grammar(Folder::new().with("g.sdf", text), "g.sdf")
}

impl Grammar {
    fn run(&self, command: &str, rest: &[&str]) -> Run {
        self.0.run(&[&[command, self.1], rest].concat())
    }

    /// Trees are written without quotes. An empty one stands for a syntax error.
    #[track_caller]
    fn has(&self, cases: &[(&str, &str)]) {
        for (input, tree) in cases {
            let run = self.run("parse", &["-e", input, "--format", "aterm"]);
            assert_eq!(run.out.trim_end().replace('"', ""), *tree, "{input}: {}", run.err);
            assert_eq!(run.status, i32::from(tree.is_empty()), "{input}: {}", run.err);
        }
    }
}

#[test]
fn a_priority_can_name_a_production_of_a_list_or_an_optional() {
    sdf3(r#"E = N  E.Set = <{<{E ";"}+>}>  E.Box = <{<E>}> context-free priorities E.Set <1> .> {E ";"}+ = E"#)
        .has(&[("{1}", "Box(1)"), ("{1;2}", "Set([1,2])")]);
    sdf3("E = N  E.Opt = <! <E?>> context-free priorities E? = E <0> .> E.Opt")
        .has(&[("!1", "Opt(Some(1))"), ("!!1", "")]);
    sdf2(r#"N -> E  "!" E+ -> E {cons("All")} context-free priorities E+ E+ -> E+ <1> .> "!" E+ -> E"#)
        .has(&[("!1 2 3", "All([1,2,3])"), ("!1 !2", "")]);
}

#[test]
fn older_layout_constraints_count_from_one() {
    let constraints = [
        r#""1.first.col + num(1) == 2.first.col""#,
        r#"not(or(lt(add(col(first(1)), num("1")), col(first(tree("2")))), ge(col(last(1)), col(last(2)))))"#,
        "1.first.col + 1 == 2.first.col",
    ];
    for constraint in constraints {
        let cases = [("1\n 2", "P(1,2)"), ("1\n2", ""), ("1\n  2", "")];
        sdf3(&format!("E.P = N N {{layout({constraint})}}")).has(&cases);
        sdf2(&format!(r#"N N -> E {{cons("P"), layout({constraint})}}"#)).has(&cases);
    }
    sdf3("E.P = N+ {layout(align 1)}").has(&[("1\n2", "P([1,2])"), ("1 2", "")]);
    sdf3("E.P = <! <N> <N>> {layout(align 1 2)}").has(&[("!1\n 2", "P(1,2)"), ("!1\n2", "")]);
    sdf3("E.P = <! <W>> {layout(align 0 1)}  W.W = N {layout(ignore-layout)}")
        .has(&[("! 1", "P(W(1))")]);
}

#[test]
fn ast_attributes_give_the_tree() {
    let grammar = sdf2(
        r#"N "?" N* -> E {ast("Ask(<conc([<1>, \"x\"], <2>)>, (-7, No), <1>)")}  "(" E ")" "!" N -> E {ast("<2>")}"#,
    );
    grammar.has(&[("1?2 3", "Ask([1,x,2,3],(-7,No()),1)"), ("(1?)!4", "4")]);
    grammar
        .run("parse", &["-e", "1?", "--format", "json"])
        .gives(0, &[r#""kind":"number","text":"-7""#]);
}

#[test]
fn what_has_no_effect_here_is_said() {
    let ignored = [
        (r#"ast("A(<2>)")"#, "`ast` is ignored: the production has no child <2>"),
        (r#"ast("A(")"#, "`ast` is ignored: expected a term"),
        (r#"layout("all(x, 1, x.first.col == 1)")"#, "`layout` is ignored"),
        ("layout(sideways 0)", "`layout` is ignored"),
        ("enforce-newline", "`enforce-newline` is ignored"),
    ];
    for (attribute, warning) in ignored {
        let grammar = sdf2(&format!("N -> E {{{attribute}}}"));
        grammar.run("parse", &["-e", "1"]).gives(0, &[warning, "g.sdf:2"]);
        grammar.run("check", &[]).gives(1, &["ignored-attribute"]);
    }
    assert_eq!(sdf2("N -> E {memo, category(\"x\")}").run("parse", &["-e", "1"]).err, "");
}

#[test]
fn recovery_productions_are_left_out_even_if_a_priority_names_them() {
    let cases = [("1", "1"), ("?", "")];
    sdf2(r#"N -> E  "?" -> E {recover} context-free priorities N -> E > "?" -> E"#).has(&cases);
    sdf3(
        "E = N  E.Add = <<E>+<E>>  E.Water = <?> {recover} context-free priorities E.Add > E.Water",
    )
    .has(&cases);
}

#[test]
fn backslashes_in_square_templates() {
    let grammar = sdf3(
        "E = N\nE.Lazy = [\\[E]\\]\nE.Fun = [#\\[N] -> [E]] {right}\nE.Row = [\\[[E]\\]]\nE.End = [$\\]\nE.Open = [!\\[]",
    );
    grammar.has(&[
        (r"\1\", "Lazy(1)"),
        (r"#\1->2", "Fun(1,2)"),
        ("[1]", "Row(1)"),
        (r"$\", "End()"),
        ("![", "Open()"),
    ]);
}

#[test]
fn sdf3_reads_arrows_and_takes_eof_for_a_word() {
    let grammar = sdf3(
        "E.One = N\n\"-\" N -> E {cons(\"Neg\")}\nE.End = <EOF>\nE.Begin = <START>\nE.Last = \"$\" <EOF>\nsyntax \"@\" <N-LEX> -> <E-CF> {cons(\"At\")}",
    );
    grammar.has(&[
        ("1", "One(1)"),
        ("- 1", "Neg(1)"),
        ("@1", "At(1)"),
        ("@ 1", ""),
        ("EOF", "End()"),
        ("START", "Begin()"),
        ("$", "Last()"),
    ]);
}

#[test]
fn sdf2_imports_sdf3() {
    let Grammar(folder, _) = sdf3("E.One = N");
    let folder = folder.with(
        "top.sdf",
        r#"module top imports g exports context-free syntax "-" E -> E {cons("Neg")}"#,
    );
    Grammar(folder, "top.sdf").has(&[("- 1", "Neg(One(1))")]);
}

#[test]
fn a_restriction_adds_no_reading() {
    let grammar = sdf2(r#"("+" | "-") N -> E lexical restrictions "+" | "-" -/- [a]"#);
    assert_eq!(grammar.run("parse", &["-e", "-1", "--count"]).out, "1\n");
}

#[test]
fn per_state_rejects_miss_what_priorities_send_elsewhere() {
    let grammar = sdf2(
        r#"N -> E  "(" E ")" -> E {bracket}  "-" E -> E {cons("Neg")}  E "!" -> E {cons("Fact")}
           "-" "(" N ")" -> E {cons("Call")}  "-" "(" N ")" -> E {reject}
           context-free priorities E "!" -> E > "-" E -> E"#,
    );
    grammar.has(&[("-(1)", ""), ("-1", "Neg(1)")]);
    let per_state = ["-e", "-(1)", "--rejects", "per-state"];
    // `Call` leads to the reject's own state, and so is caught.
    let run = grammar.run("parse", &[&per_state[..], &["--format", "aterm"]].concat());
    assert_eq!(run.out, "Neg(\"1\")\n");
    grammar.run("trace", &per_state).gives(0, &[]);
    grammar.run("check", &[]).gives(1, &["warning[reject-across-states]", "--rejects per-state"]);
}
