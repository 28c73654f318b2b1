//! `sglrdb diff`: what it finds, how it says it, and where it takes the old grammar from.

mod common;

use std::process::Command;

use common::{Folder, Run};

const TOP: &str = r#"module Lang
imports words/Words
context-free start-symbols Program
context-free syntax
  Program.Program = Stm*
  Stm.Let = <let <ID> = <Exp>;>
  Stm.Return = <return;>
  Stm.Return = <return <Exp>;>
  Exp.Var = ID
  Exp.Neg = <-<Exp>>
  Exp.Mul = <<Exp> * <Exp>> {left}
  Exp.Add = <<Exp> + <Exp>> {left}
context-free priorities
  Exp.Neg >
  Exp.Mul >
  Exp.Add
template options
  ID = keyword {reject}
  keyword -/- [a-z]
"#;
const WORDS: &str = r"module words/Words
lexical syntax
  ID = [a-z]+
  LAYOUT = [\ \n]
lexical restrictions
  ID -/- [a-z]
context-free restrictions
  LAYOUT? -/- [\ \n]
";

fn git(folder: &Folder, arguments: &[&str]) {
    let mut git = Command::new("git");
    git.args(["-c", "user.name=a", "-c", "user.email=a@example.org", "-c", "commit.gpgsign=false"]);
    let output = git.args(arguments).current_dir(folder.path("")).output().unwrap();
    assert!(output.status.success(), "{output:?}");
}

fn committed(folder: Folder) -> Folder {
    for arguments in [&["init"][..], &["add", "."], &["commit", "-m", "old"]] {
        git(&folder, arguments);
    }
    folder
}

fn files() -> Folder {
    Folder::new()
        .with("Lang.sdf3", TOP)
        .with("words/Words.sdf3", WORDS)
        .with("in/a", "let a = b;\nlet print = a + b * c;")
        .with("in/b", "let d = e; return d;")
        .with("in/c", "return;")
}

fn edited(folder: Folder, file: &str, edits: &[(&str, &str)]) -> Folder {
    let mut text = folder.read(file);
    for (old, new) in edits {
        assert!(text.contains(old), "{old}");
        text = text.replace(old, new);
    }
    folder.with(file, text)
}

fn after(edits: &[(&str, &str)]) -> Folder {
    edited(committed(files()), "Lang.sdf3", edits)
}

/// Each change as "kind files: cause".
fn changes(folder: &Folder, arguments: &[&str]) -> Vec<String> {
    let json = folder.run(&[&["diff", "--format", "json", "--budget", "600"], arguments].concat());
    let json = json.json();
    let describe = |change: &serde_json::Value| {
        let files = change["files"].as_array().unwrap().iter();
        let files: String = files.map(|file| format!(" {}", file.as_str().unwrap())).collect();
        let [kind, cause] = [&change["kind"], &change["cause"]["text"]].map(|one| one.as_str());
        format!("{}{files}: {}", kind.unwrap(), cause.unwrap_or("none"))
    };
    json["changes"].as_array().unwrap().iter().map(describe).collect()
}

fn diff(folder: &Folder, arguments: &[&str]) -> Run {
    folder.run(&[&["diff", "--budget", "600"], arguments].concat())
}

#[test]
fn a_new_optional_child_is_one_change_with_folded_trees_and_its_line() {
    let folder = after(&[
        ("<let <ID> =", "<let <ID> <Type?> ="),
        ("  Exp.Var", "  Type.Type = <: <ID>>\n  Exp.Var"),
    ]);
    let expected = "2 files get another tree: `Let` has a new child (Lang.sdf3:6)
  sentence  let x = y;
  before    Let(‹x›, ‹y›)
  after     Let(‹x›, None(), ‹y›)
  in        in/a:1:1 and in/b:1:1
  - Stm.Let = <let <ID> = <Exp>;>
  + Stm.Let = <let <ID> <Type?> = <Exp>;>
";
    diff(&folder, &["Lang.sdf3", "in"])
        .gives(1, &[expected, "now parse", "2 changes, found in 3 files"]);
}

#[test]
fn a_renamed_constructor_is_one_change_whatever_productions_have_it() {
    let run = diff(&after(&[("Stm.Return", "Stm.Ret")]), &["Lang.sdf3", "in"]);
    run.gives(1, &["2 files get another tree: `Return` is now `Ret`", "1 change,"]);
}

#[test]
fn a_child_that_becomes_optional_gains_a_wrapper() {
    let run = diff(
        &after(&[("= <Exp>;>\n  Stm.Return = <return;>", "= <Exp?>;>\n  Stm.Return = <return;>")]),
        &["Lang.sdf3"],
    );
    run.gives(1, &["another tree: a phrase is now inside `Some` (Lang.sdf3:6)", "Some(‹y›)"]);
}

#[test]
fn brackets_do_not_make_a_wrapper_look_like_another_structure() {
    let top = TOP.replace("  Exp.Var", "  Exp = <(<Exp>)> {bracket}\n  Exp.Var");
    let folder =
        committed(files().with("Lang.sdf3", &top).with("in/d", "let a = ((b)) * (c + d);"));
    let folder = edited(folder, "Lang.sdf3", &[("= <Exp>;>", "= <Exp?>;>")]);
    let run = diff(&folder, &["Lang.sdf3", "in"]);
    run.gives(1, &["3 files get another tree: a phrase is now inside `Some`", "2 changes,"]);
    let folder =
        folder.with("Lang.sdf3", top.replace("Exp = <(<Exp>)> {bracket}", "Exp.Par = <(<Exp>)>"));
    let run = diff(&folder, &["Lang.sdf3", "in"]);
    run.gives(1, &["1 file gets another tree: a phrase is now inside `Par`", "1 change,"]);
}

#[test]
fn a_removed_priority_shows_the_readings_and_the_line_that_is_gone() {
    let run = diff(&after(&[("  Exp.Mul >\n", "")]), &["Lang.sdf3", "in"]);
    let texts =
        ["1 file gets more trees: the priority", "(was Lang.sdf3:15)", "     or  ", "in/a:2:13"];
    run.gives(1, &texts).gives(1, &["  - Exp.Mul >\n", "1 change,"]);
}

#[test]
fn swapped_priorities_restructure_a_tree() {
    let run = diff(
        &after(&[("Exp.Mul >\n  Exp.Add", "Exp.Add >\n  Exp.Mul")]),
        &["Lang.sdf3", "in", "--format", "json"],
    );
    let json = run.json();
    assert_eq!(json["changes"].as_array().unwrap().len(), 1, "{json}");
    let change = &json["changes"][0];
    assert_eq!((&change["kind"], &change["detail"]), (&"tree".into(), &"restructured".into()));
    assert_eq!(change["cause"]["kind"], "priority");
}

#[test]
fn each_of_several_edits_gets_its_own_changes_and_losses_come_first() {
    let folder = after(&[
        ("  Exp.Var", "  Stm.Print = <print <Exp>;>\n  Exp.Var"),
        ("+ <Exp>> {left}", "+ <Exp>>"),
        ("Stm.Return", "Stm.Ret"),
    ]);
    let folder = edited(folder, "words/Words.sdf3", &[("ID = [a-z]+", r"ID = [a-z\_]+")]);
    let mut changes = changes(&folder, &["Lang.sdf3", "in"]);
    changes[3..].sort();
    let expected = [
        r#"lost in/a: ID = "print" {reject}"#,
        "ambiguous: Exp.Add {left}",
        "tree in/b in/c: Stm.Ret",
        r"gained: ID = [\_a-z]+",
        "gained: Stm.Print",
    ];
    assert_eq!(changes, expected);
}

#[test]
fn a_restriction_is_found_by_sentences_without_spaces() {
    let folder = after(&[("  keyword -/- [a-z]\n", "")]);
    let run = diff(&folder, &["Lang.sdf3"]);
    run.gives(1, &["now parse: the follow restriction", "letx", "  - keyword -/- [a-z]"]);
}

#[test]
fn a_gain_that_is_ambiguous_by_its_new_production_says_so() {
    let run =
        diff(&after(&[("  Exp.Var", "  Exp.Eq = <<Exp> == <Exp>>\n  Exp.Var")]), &["Lang.sdf3"]);
    run.gives(1, &["now parse, with several trees: `Exp.Eq` is new", "now parse: `Exp.Eq` is new"]);
}

#[test]
fn only_equal_normal_forms_are_called_the_same_grammar() {
    let moved = [("  Exp.Var = ID\n", ""), ("  Stm.Let", "  // moved\n  Exp.Var=ID\n  Stm.Let")];
    diff(&after(&moved), &["Lang.sdf3", "in"]).gives(0, &["the same grammar"]);
    let run = diff(&after(&[("Stm", "Statement")]), &["Lang.sdf3", "in"]);
    run.gives(0, &["The grammars differ, but no change was found in 3 files and "]);
    let run = diff(&after(&[("  Exp.Var", "  Unused.Name = ID\n  Exp.Var")]), &["Lang.sdf3"]);
    run.gives(0, &["The start symbol does not"]);
}

#[test]
fn in_rascal_a_condition_that_only_moves_is_no_change_and_a_keyword_is() {
    let grammar = r#"module L
layout Space = [\ ]* !>> [\ ];
start syntax E = var: Id | left add: E "+" E;
lexical Id = ([a-z] !<< [a-z]+ !>> [a-z]) \ Reserved;
keyword Reserved = "if";
"#;
    let folder = committed(Folder::new().with("L.rsc", grammar));
    let folder = edited(folder, "L.rsc", &[("layout", "// shifted\nlayout")]);
    diff(&folder, &["L.rsc"]).gives(0, &["the same grammar"]);
    let folder = edited(folder, "L.rsc", &[(r#""if""#, r#""if" | "else""#)]);
    diff(&folder, &["L.rsc"]).gives(1, &["no longer parse", "sentence  else\n", "(L.rsc:6)"]);
}

#[test]
fn a_revision_has_its_own_modules_and_the_repository_stays_as_it_is() {
    let folder =
        committed(Folder::new().with("src/Lang.sdf3", TOP).with("lib/words/Words.sdf3", WORDS));
    std::fs::remove_dir_all(folder.path("lib/words")).unwrap();
    let renamed = WORDS.replace("words/Words", "Names").replace("[a-z]+", "[a-y]+");
    let folder = edited(
        folder.with("lib/Names.sdf3", renamed),
        "src/Lang.sdf3",
        &[("words/Words", "Names")],
    );
    let state = || {
        let index = folder.path(".git/index");
        (std::fs::read(&index).unwrap(), index.metadata().unwrap().modified().unwrap())
    };
    let before = state();
    let arguments = ["diff", "Lang.sdf3", "-I", "../lib", "--budget", "600"];
    folder.run_in("src", &arguments).gives(1, &["no longer parse", "z"]);
    assert!(state() == before && !folder.path("lib/words").exists());

    let folder = committed(folder);
    folder.run_in("src", &arguments).gives(0, &["the same grammar"]);
    folder
        .run_in("src", &[&arguments[..], &["--base", "HEAD~1"]].concat())
        .gives(1, &["no longer"]);
}

#[test]
fn a_module_that_git_ignores_is_read_as_it_is_with_a_warning() {
    let folder = committed(files().with(".gitignore", "words/"));
    diff(&folder, &["Lang.sdf3"]).gives(0, &["as they are now: words/Words.sdf3"]);
}

#[test]
fn another_copy_as_the_base_has_its_own_included_folders() {
    let mut folder = Folder::new();
    for (copy, words) in [("old", WORDS.to_owned()), ("new", WORDS.replace("[a-z]+", "[a-y]+"))] {
        folder = folder.with(&format!("{copy}/src/Lang.sdf3"), TOP);
        folder = folder.with(&format!("{copy}/lib/words/Words.sdf3"), words);
    }
    let run = diff(&folder, &["new/src/Lang.sdf3", "-I", "new/lib", "--base", "old/src/Lang.sdf3"]);
    run.gives(1, &["no longer parse", "  - ID = [a-z]+\n  + ID = [a-y]+\n"]);
}

#[test]
fn a_project_needs_no_arguments_and_brings_its_examples_and_tests() {
    let folder = Folder::new()
        .with("metaborg.yaml", "id: org.example:lang:1\nname: Lang\n")
        .with(
            "editor/Main.esv",
            "module Main\nlanguage\n  extensions : l\n  start symbols : Program\n",
        )
        .with("syntax/Lang.sdf3", TOP)
        .with("syntax/words/Words.sdf3", WORDS)
        .with("one.l", "return -a;")
        .with("two.l", "return a;")
        .with(
            "exp.spt",
            "module exp\nlanguage Lang\nstart symbol Exp\ntest minus [[-a]] parse succeeds\n",
        );
    let folder = edited(committed(folder), "syntax/Lang.sdf3", &[("Exp.Neg", "Exp.Minus")]);
    assert_eq!(changes(&folder, &[]), ["tree one.l exp.spt:4: Exp.Minus"]);
    assert_eq!(changes(&folder, &["one.l"]), ["tree one.l: Exp.Minus"]);
}

#[test]
fn a_base_that_cannot_be_had_is_an_error_that_says_why() {
    let folder = files();
    diff(&folder, &["Lang.sdf3"]).gives(2, &["Lang.sdf3 is in no git repository", "--base"]);
    git(&folder, &["init"]);
    diff(&folder, &["Lang.sdf3"]).gives(2, &["has no commit yet"]);
    let folder =
        committed(folder.with("words/Words.sdf3", "module words/Words lexical syntax ID = ["));
    let folder = folder.with("words/Words.sdf3", WORDS).with("Other.sdf3", TOP);
    let texts = ["the old grammar, as it was at HEAD, does not load", "Words.sdf3:1"];
    diff(&folder, &["Lang.sdf3"]).gives(2, &texts);
    diff(&folder, &["Other.sdf3"]).gives(2, &["Other.sdf3 is not in the revision HEAD"]);
    for base in ["--base=nowhere", "--base=--all", "--base=HEAD:Lang.sdf3"] {
        diff(&folder, &["Lang.sdf3", base]).gives(2, &["is neither a file nor a revision"]);
    }
    diff(&folder, &["sum"]).gives(2, &["a bundled example has no revisions"]);
}

#[test]
fn a_short_budget_leaves_out_no_file_and_is_reported() {
    let folder = after(&[("Stm.Return", "Stm.Ret")]);
    let run = folder.run(&["diff", "Lang.sdf3", "in", "--budget", "0.000000001"]);
    run.gives(1, &["2 files get another tree", "found in 3 files", "The time ran out"]);
}

#[test]
fn a_file_that_cannot_be_compared_never_passes_for_unchanged() {
    let folder = after(&[("Stm", "Statement")]).with("in/large", " ".repeat(2_000_000));
    let run = diff(&folder, &["Lang.sdf3", "in", "--max-input", "1"]);
    run.gives(2, &["in/large is larger than 1 MB", "1 file could not be compared"]);
    diff(&folder, &["Lang.sdf3", "missing"]).gives(2, &["there is no file missing"]);
}
