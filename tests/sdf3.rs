//! SDF3, on small grammars.

mod common;

use common::{Folder, Run};

const LEXICON: &str = "lexical syntax\n  Id = [a-z]+\n  LAYOUT = [\\ \\t\\n]\nlexical restrictions\n  Id -/- [a-z]\ncontext-free restrictions\n  LAYOUT? -/- [\\ \\t\\n]\n";

/// The productions start on line 4.
fn folder(productions: &str) -> Folder {
    Folder::new().with(
        "g.sdf3",
        format!("module g // a comment\ncontext-free start-symbols E\ncontext-free syntax\n  {productions}\n{LEXICON}"),
    )
}

fn parse(folder: &Folder, input: &str) -> Run {
    folder.run(&["parse", "g.sdf3", "-e", input, "--format", "aterm"])
}

#[track_caller]
fn assert_trees(productions: &str, cases: &[(&str, &str)]) {
    let folder = folder(productions);
    for (input, tree) in cases {
        let run = parse(&folder, input);
        assert_eq!(run.out.trim_end().replace('"', ""), *tree, "{input}: {}", run.err);
        assert_eq!(run.status, i32::from(tree.is_empty()), "{input}: {}", run.err);
    }
}

#[test]
fn templates() {
    let productions = r#"E.Call = <<Id>(<{E ", "}*>);>  E.Less = [[Id] < \[[Id]\]]  E.Any = <end> {case-insensitive}  E.Old = <<old <Id*; separator=";">>>"#;
    assert_trees(
        productions,
        &[("f ( a < [ b ] , EnD ) ;", "Call(f,[Less(a,b),Any()])"), ("old a;b", "Old([a,b])")],
    );
    let options = "E.If = <if:<Id>>  E.Var = Id\ntemplate options\n  tokenize: \":\"\n  keyword -/- [a-z]\n  Id = keyword {reject}";
    assert_trees(options, &[("if : x", "If(x)"), ("iffy", "Var(iffy)"), ("if", "")]);
    folder(options)
        .run(&["why", "g.sdf3", "-e", "if"])
        .gives(1, &["g.sdf3:8 rejects it", r#"Change `if` to `<"if">`"#]);
}

#[test]
fn kernel_syntax_and_escapes() {
    assert_trees(
        "E.Q = Q\nsyntax\n  Q-CF.Q = [\\0x27] Id-LEX [\\047\\0b100001] /* 39 or 33 */",
        &[("'ab!", "Q(Q(39,ab,33))"), ("' ab'", "")],
    );
}

const OPERATORS: &str = "E = Id  E.Add = <<E> + <E>> {left}  E.Fun = <\\\\ <E>>  E.At = <<E>[<E>]>  E.If = <? <E>>  E.Else = <? <E> : <E>>
  E.Eq = <<E> = <E>> {non-assoc}  E.To = <<E> ~ <E>> {left, non-nested}\ncontext-free priorities E.At > E.Add > E.Eq > E.Else > E.If > E.Fun";

#[test]
fn priorities_ban_only_what_could_be_ambiguous_and_reach_deep() {
    let cases = [
        ("a[b+c]", "At(a,Add(b,c))"),
        ("a + \\b", "Add(a,Fun(b))"),
        ("a + \\b + c", "Add(a,Fun(Add(b,c)))"),
        ("? a : ? b", "Else(a,If(b))"),
        ("? ? a : ? b : c", "If(Else(a,Else(b,c)))"),
        ("? \\ ? a : b", "If(Fun(Else(a,b)))"),
    ];
    assert_trees(OPERATORS, &cases);
    parse(&folder(OPERATORS), "a = b = c")
        .gives(1, &[r#"`E.Eq = E "=" E` may not stand in `E.Eq = E "=" E`"#]);
    assert_trees(
        "E.All = D*  D.Words = Id+ {longest-match}  D.Stop = <.>",
        &[("a b . c d e", "All([Words([a,b]),Stop(),Words([c,d,e])])")],
    );
}

#[test]
fn layout_constraints() {
    let with = |constraint: &str| format!("E.P = <p <a:Id> <b:Id+>> {{layout({constraint})}}");
    let cases = [
        ("align a b", "p a\n  b", "p a\n b"),
        ("align-list b", "p a b\n    c", "p a b\nc"),
        (r#"indent "p" b"#, "p a\n b", "p a\nb"),
        ("newline-indent 0 2", "p a\n\tb", "p a b"),
        ("offside b", "p a b\n     c", "p a b\n    c"),
        ("single-line", "p a b", "p a\nb"),
        ("!(2.last.line - 0.first.line < 2) || a.first.col == 2 * 2", "p a\n\nb", "p a b"),
    ];
    for (constraint, good, bad) in cases {
        let folder = folder(&with(constraint));
        assert_eq!(
            (parse(&folder, good).status, parse(&folder, bad).status),
            (0, 1),
            "{constraint}"
        );
    }
    folder(&with("align a b"))
        .run(&["why", "g.sdf3", "-e", "p a\n b"])
        .gives(1, &["column of b is 2", "which is 3"]);
    assert_trees(
        "E.P = <p <W>> {layout(align 0 1)}  W.W = Id {ignore-layout}",
        &[("p a", "P(W(a))")],
    );
    let old = Folder::new().with("g.sdf", r#"module g exports sorts E lexical syntax [\ \n] -> LAYOUT context-free syntax "a" "b" -> E {layout(0.first.col == 1.first.col)}"#);
    assert_eq!(
        ["a\nb", "a b"].map(|input| old.run(&["parse", "g.sdf", "-e", input]).status),
        [0, 1]
    );
}

#[test]
fn fixes_are_sdf3() {
    let cases = [
        ("E = Id  E.Add = <<E> + <E>>", "a+b+c", "<E>> {left}"),
        ("E = Id  E.Add = <<E> + <E>> {left}  E.Not = <!<E>>", "!a+b", " > E."),
        ("E.V = Id  E.Nil = <nil>", "nil", "Id = \"nil\" {reject}"),
        ("E = Id  E.If = <? <E>>  E.Else = <? <E> : <E>>", "??a:b", "E.Else > E.If"),
        ("E.Call = <f();>", "f( );", "<f( );>"),
        ("E.Call = <f[];>", "f[ ] ;", "<f [ ] ;>"),
        ("E = Id  E.Add = <<E> + <E>> {left}  E.Fun = <@ <E>>", "a+@b+c", "E.Add > E.Fun"),
        (
            "E.Get = <get <Id>>  E.Set = <<Id> = <Id>>\ntemplate options Id = keyword {reject}",
            "get = a",
            "<<\"get\"> <Id>>",
        ),
        ("E.All = D+  D.Group = F+  F.F = <!>", "!!", "F+ {longest-match}"),
    ];
    for (productions, input, added) in cases {
        let folder = folder(productions);
        folder.run(&["why", "g.sdf3", "-e", input, "--apply", "1"]).gives(0, &[]);
        assert!(folder.read("g.sdf3").contains(added), "{}", folder.read("g.sdf3"));
        assert_eq!(parse(&folder, input).err, "");
    }
    folder("E.Call = <f();>")
        .run(&["why", "g.sdf3", "-e", "f( );"])
        .gives(1, &["makes one literal of `()`"]);
}

#[test]
fn the_end_of_the_file_and_layout_in_kernel_syntax() {
    assert_trees(
        "E.A = Id T  T = Mark\nlexical syntax Mark = [\\;] | <EOF>",
        &[("a;", "A(a,;)"), ("a", "A(a,)")],
    );
    let kernel = folder("E = K\nsyntax K-CF.K = Id-CF LAYOUT?-CF Id-CF {layout(align 0 1)}");
    parse(&kernel, "a\nb").gives(0, &[]);
    parse(&kernel, "a b").gives(1, &["a layout constraint does not hold", "must equal"]);
}

#[test]
fn faults_are_named() {
    parse(&folder("E.A = <a>\ncontext-free priorities E.A > E.B"), "a")
        .gives(2, &["no production `E.B`", "nearest names: E.A"]);
    parse(&folder("E.A = <a> {layout(align 0 x)}"), "a").gives(2, &["no child `x`"]);
    parse(&folder("E.A = <a < b>"), "a").gives(2, &["g.sdf3:4", "the template that opens at 4:9"]);
    folder("E = Id").run(&["table", "g.sdf3"]).gives(0, &["E = Id •"]);
}
