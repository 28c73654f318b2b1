//! Ambiguities that one slip causes. `check` knows those that need no input.

use crate::case::Case;
use crate::common::Folder;

const SPACES: &str = r"\ \n";

#[test]
fn alternatives_that_differ_in_a_field_label_are_duplicates() {
    let grammar = r#"start syntax S = s: T+; syntax T = t: Id a ";"; syntax T = t: Id b ";";"#;
    Case::rascal(grammar, SPACES).warns(&["same-alternative"]).mend("a;", "duplicate").warns(&[]);
}

#[test]
fn every_stray_bar_of_a_sort_goes() {
    let grammar = r#"start syntax Line = show: "show" Sum ";";
        syntax Sum
          = name: Id
          | owed: "-" Sum
          > left (
              | share: Sum "/" Sum )
          > left (
              | less: Sum "-" Sum
              | more: Sum "+" Sum );"#;
    let mended = Case::rascal(grammar, SPACES).mend("show -a;", "empty-alternative");
    mended.warns(&[]).refuses(&["show ;"]);
    let list = r#"start syntax S = E; syntax E = | v: Id | left add: E "+" E;"#;
    Case::rascal(list, SPACES).warns(&["slip"]);
}

#[test]
fn a_list_of_lists_becomes_one_list() {
    Case::sdf("S.S = <<G*> ;>\nG.G = ID*", SPACES).mend(";", "nullable-list").accepts(&["a b c;"]);
    Case::sdf("S.S = <<G*> ;>\nG.G = ID*\nG.Bang = <!>", SPACES)
        .mend("a;", "nullable-list")
        .accepts(&["a b ! c;", ";"]);
    Case::rascal(r#"start syntax S = s: G+ ";"; syntax G = g: Id+;"#, SPACES)
        .warns(&["list-of-lists"])
        .mend("a b;", "list-of-lists")
        .warns(&[])
        .accepts(&["a b c;"])
        .refuses(&[";"]);
}

#[test]
fn a_text_ends_at_its_first_closing_mark_of_any_length() {
    let sdf = r#"S.S = T+ lexical syntax T = "<[" [\ ] P* "]]>"  P = ~[\\]  P = "\\" [n\\]"#;
    Case::sdf(sdf, SPACES)
        .warns(&["overrun"])
        .mend("<[ a]]> <[ b]]>", "overrun")
        .warns(&[])
        .accepts(&["<[ a]b]]c]]]>"])
        .refuses(&["<[ a]]>b]]>"]);
    let rascal = r#"lexical T = "\'\'\'" ![]* "\'\'\'"; start syntax S = s: {T "+"}+;"#;
    Case::rascal(rascal, SPACES).mend("'''a''' + '''b'''", "overrun").accepts(&["'''a'b''c'''"]);
}

#[test]
fn an_escape_character_is_no_plain_text() {
    let sdf = r#"S.S = T+ lexical syntax T = "'" (~[\n] | "\\'")* "'""#;
    Case::sdf(sdf, SPACES).mend("'a' 'b'", "overrun").accepts(&[r"'a\'b' 'c'"]).refuses(&[r"'a\'"]);
    let rascal = r#"lexical T = [\"] (![\"] | ([\\] [\"\\]))* [\"]; start syntax S = s: T;"#;
    Case::rascal(rascal, SPACES).warns(&["overrun"]).mend(r#""a\\""#, "overrun").warns(&[]);
}

#[test]
fn a_mark_that_names_have_too_cannot_stand_directly_before_one() {
    let grammar = r#"lexical H = [a-z] !<< [a-z] [a-z.]* !>> [a-z];
        start syntax S = s: L+; syntax L = l: H "=" H+ ".";"#;
    Case::rascal(grammar, SPACES)
        .mend("a = b. c.d = e.", "token-boundaries")
        .accepts(&["a.b = c.d e."])
        .refuses(&["a = b.c = d."]);
}

#[test]
fn a_name_does_not_begin_with_the_quote_of_another_token() {
    let grammar = r#"S.N = NAME  S.C = CHAR
        lexical syntax NAME = [a-z\'] [a-z\']*  CHAR = "'" ~[\'] "'""#;
    Case::sdf(grammar, SPACES).mend("'a'", "token-sorts").accepts(&["a", "a'", "'+'"]);
}

#[test]
fn a_token_of_one_character_in_a_list_gets_no_restriction() {
    let sdf = "S.W = WORD\nS.D = DIGIT+\nlexical syntax WORD = [a-z0-9]+ DIGIT = [0-9]";
    let rascal =
        "start syntax S = w: Word | d: Digit+; lexical Word = [a-z0-9]+; lexical Digit = [0-9];";
    for case in [Case::sdf(sdf, SPACES), Case::rascal(rascal, SPACES)] {
        assert!(!case.answer("12", &[]).contains("as long as it can be"));
        case.mend("12", "token-sorts").accepts(&["1 23", "2nd"]);
    }
}

#[test]
fn a_contextual_keyword_stays_a_name_elsewhere() {
    let sdf = "S.D = <<ID> <ID>;>\nS.Y = <await <ID>;>\nlexical restrictions \"await\" -/- [a-z]";
    let rascal = r#"start syntax S = D: Id t Id n ";" | Y: "await" Id ";";"#;
    for case in [Case::sdf(sdf, SPACES), Case::rascal(rascal, SPACES)] {
        case.mend("await x;", "keyword").has_tree("await x;", "Y(").accepts(&["t await;"]);
    }
}

#[test]
fn a_reject_is_made_to_take_in_the_layout_that_its_sort_does() {
    let grammar = r#"S.D = <<T> <ID>;>  S.G = <give <ID>;>  T = N  N.N = <<ID> <Dim*>>  Dim.Dim = <[]>
        T = "give" {reject}  lexical restrictions "give" -/- [a-z]"#;
    let case = Case::sdf(grammar, SPACES).warns(&["missed-reject"]);
    assert!(case.answer("give x;", &[]).contains("also takes in the layout behind it"));
    case.mend("give x;", "missed-reject")
        .warns(&[])
        .has_tree("give x;", "G(")
        .accepts(&["t give;"]);
}

#[test]
fn the_except_that_refuses_least_comes_first() {
    let grammar = r#"start syntax S = {V ","}+;
        syntax V = name: Id | row: "[" {V ","}* "]" | pick: V "\<" {Id ","}+ "\>" | at: V "[" V "]"
                 > non-assoc (less: V "\<" V | more: V "\>" V);"#;
    Case::rascal(grammar, SPACES).mend("t<a,b>[c]", "unknown").accepts(&["a < b, c > d", "t[a]"]);
}

#[test]
fn custom_is_cited_only_where_languages_agree() {
    let answer = |operator: &str| {
        let syntax = format!("S.V = ID\nS.Not = \"not\" S\nS.Op = S \"{operator}\" S {{left}}");
        Case::sdf(&syntax, SPACES).answer(&format!("not x {operator} y"), &[])
    };
    let logical = answer("&");
    let first_fix = logical.split("Fix ").nth(1).unwrap();
    assert!(first_fix.contains("[not x] & y") && first_fix.contains("most languages"), "{logical}");
    assert!(!answer("==").contains("most languages"));
    let unknown = Case::sdf("S.V = ID\nS.Op = S \"<+>\" S", SPACES);
    assert!(!unknown.answer("a <+> b <+> c", &[]).contains("most languages"));
}

#[test]
fn a_line_end_that_layout_may_take_is_no_case_for_a_restriction() {
    let grammar = r#"module g context-free start-symbols S
context-free syntax
  S.S = {E EOL}+
  E.Num = NUM
  E.Neg = <-<NUM>>
  E.Sub = <<E> - <E>> {left}
lexical syntax
  NUM = [0-9]
  EOL = [\n]
  LAYOUT = [\ \n]
context-free restrictions
  LAYOUT? -/- [\ ]"#;
    let folder = Folder::new().with("g.sdf3", grammar);
    let check = folder.run(&["check", "g.sdf3"]).gives(1, &["layout-is-token"]);
    assert!(!check.out.contains("-/-"), "{}", check.out);
    folder.run(&["why", "g.sdf3", "-e", "4\n-1", "--apply", "1"]).gives(0, &["Layout or token"]);
    assert!(folder.read("g.sdf3").contains(r"LAYOUT = [\ ]"));
}
