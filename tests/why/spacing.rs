//! Line ends that are tokens, several layouts, and the wrong start symbol.

use crate::case::Case;

const LINES: &str = "S.S = L+\nL.L = <<ID> = <E> <NL>>\nE.V = ID\nE.C = <<ID>(<{E \",\"}*>)>\n\
                     lexical syntax NL = [\\n]";
const RASCAL_LINES: &str = r#"start syntax S = s: {L "\n"}+;
    syntax L = l: Id "=" E;
    syntax E = v: Id | t: "(" {E ","}* ")";"#;

#[test]
fn line_ends_become_layout_only_inside_brackets() {
    Case::sdf(LINES, r"\ ")
        .mend("a = f(b,\n c)\n", "line-end-in-brackets")
        .accepts(&["a = f(\n)\n", "a = f(\n b\n ,\n\n g(c)\n)\nb = c\n"])
        .refuses(&["a =\n b\n"]);
    Case::rascal(RASCAL_LINES, r"\ ")
        .mend("a = (\n b)", "line-end-in-brackets")
        .accepts(&["a = (\n \n)\nb = c"])
        .has_tree("a = (b,\n c)", r#"t([v("b"),v("c")])"#)
        .refuses(&["a =\n b"]);
}

#[test]
fn empty_lines_get_a_place() {
    Case::sdf(LINES, r"\ ")
        .mend("\na = b\n", "empty-line")
        .accepts(&["\n\na = b\n \n\nc = d\n\n"])
        .refuses(&["a\n= b\n"]);
    Case::rascal(RASCAL_LINES, r"\ ").mend("a = b\n\nc = d", "empty-line").refuses(&["a=b c=d"]);
}

#[test]
fn a_line_end_that_is_a_token_leaves_the_layout() {
    Case::sdf(LINES, r"\ \n")
        .warns(&["layout-is-token"])
        .mend("a = b\nc = d\n", "line-end-is-layout")
        .warns(&[])
        .refuses(&["a\n= b\n"]);
    let sums = r#"start syntax S = {E "\n"}+; syntax E = Id | "-" Id > left E "-" E;"#;
    Case::rascal(sums, r"\ \n").warns(&["layout-is-token"]);
}

#[test]
fn several_layouts_become_one_list() {
    let grammar = r#"layout Line = "//" ![\n]* $; layout Block = "{" ![}]* "}";
        start syntax S = s: Id* ";";"#;
    Case::rascal(grammar, r"\ \n")
        .mend("a // x\n b;", "several-layouts")
        .warns(&[])
        .has_tree("a {c} // x y\n b;", r#"s(["a","b"])"#);
}

#[test]
fn only_a_sort_for_whole_files_is_advised_as_the_start() {
    let case = Case::sdf(LINES, r"\ ");
    assert!(!case.answer("f(a)", &["--all"]).contains("--start"));
    assert!(case.answer("a = b\n", &["--start", "E"]).contains("With --start S it parses"));
    Case::sdf("S.S = ID\nFile.File = <file <S*>>", r"\ ").mend("file a b", "start-symbol");
    let unrelated = Case::sdf("S.S = ID\nOther.Other = <! <ID>>", r"\ ");
    assert!(!unrelated.answer("! a", &["--all"]).contains("--start"));
}
