//! No file of a folder is left out without a word.

#![cfg(unix)]

mod common;

use std::os::unix::fs::symlink;

use common::Folder;

const FAILING: &str = "module bad\ntest bad [[b]] parse succeeds\n";

fn repository() -> Folder {
    Folder::new()
        .with(".git/HEAD", "")
        .with("calc/metaborg.yaml", "id: a:calc:1\nname: calc")
        .with(
            "calc/syntax/calc.sdf3",
            "module calc context-free start-symbols S context-free syntax S.A = \"a\"",
        )
        .with("calc/test/good.spt", "module good\ntest good [[a]] parse succeeds\n")
}

#[test]
fn too_many_folders_are_an_error_for_tests_and_a_warning_for_modules() {
    let folder = repository().with("calc/test/parser/errors/bad.spt", FAILING);
    for number in 0..20_001 {
        std::fs::create_dir_all(folder.path(&format!("calc/build/{number}"))).unwrap();
    }
    let limit = "stops after 20000 folders";
    folder.run_in("calc", &["test"]).gives(2, &[limit, "name the folders"]);
    folder
        .run_in("calc", &["test", "test"])
        .gives(1, &["modules may be missing", limit, "1 failed"]);
}

#[test]
fn a_folder_that_cannot_be_read_is_an_error() {
    let folder = repository().with("calc/test/shut/bad.spt", FAILING).with("calc/test/a.txt", "a");
    folder.set_mode("calc/test/shut", 0o000);
    for arguments in [
        &["test"][..],
        &["test", "calc/test"],
        &["parse", "sum", "calc/test"],
        &["why", "sum", "calc/test"],
        &["why", "sum", "--examples", "calc/test"],
        &["ambiguities", "sum", "--examples", "calc/test"],
    ] {
        folder.run_unprivileged(arguments).gives(2, &["cannot read the folder", "calc/test/shut"]);
    }
    folder.set_mode("calc/test/shut", 0o755);
}

#[test]
fn what_is_passed_over_is_named_if_it_has_a_wanted_file() {
    let folder = repository()
        .with("calc/target/bad.spt", FAILING)
        .with("calc/src-gen/other.txt", "")
        .with("inputs/good.txt", "a+b")
        .with("inputs/.git/HEAD", "")
        .with("inputs/.hidden.txt", "a+")
        .with("inputs/target/bad.txt", "a+");
    symlink("../calc", folder.path("inputs/link")).unwrap();
    folder.run_in("calc", &["test"]).gives(0, &["or special: target\n", "1 passed"]);
    folder.run_in("calc", &["test", "target"]).gives(1, &["1 failed"]);
    let names = ": inputs/.hidden.txt, inputs/link and inputs/target\n";
    folder.run(&["parse", "sum", "inputs"]).gives(0, &[names, "1 file"]);
}

#[test]
fn a_link_that_leads_nowhere_is_a_failing_test() {
    let folder = repository();
    symlink("gone", folder.path("calc/test/moved.spt")).unwrap();
    folder.run(&["test"]).gives(1, &["cannot read calc/test/moved.spt", "1 passed; 1 failed"]);
}

#[test]
fn tests_beside_a_project_are_run_or_mentioned() {
    let broken = "dependencies: [";
    repository()
        .with("calc.test/metaborg.yaml", broken)
        .with("calc.test/bad.spt", FAILING)
        .run_in("calc", &["test"])
        .gives(1, &["1 passed; 1 failed"]);
    repository()
        .with("checks/metaborg.yaml", broken)
        .with("tests/other.spt", "module other language other")
        .run_in("calc", &["test"])
        .gives(0, &["may be missed: ../checks/metaborg.yaml:", "such as ../tests/other.spt"]);
}

/// UTF-8 with one byte that is not.
fn damaged(text: &str) -> Vec<u8> {
    [text.as_bytes(), "é é".as_bytes(), b"\xff"].concat()
}

#[test]
fn a_module_or_evidence_that_cannot_be_read_is_mentioned() {
    repository()
        .with("calc/editor/Main.esv", "module Main\nlanguage\n  extensions : calc")
        .with("calc/syntax/more.sdf3", damaged("module more"))
        .with("calc/test/stray.spt", damaged(""))
        .with("calc/stray.calc", damaged(""))
        .run(&["why", "calc", "-e", "a"])
        .gives(0, &["more.sdf3 is not valid", "stray.spt is not valid", "stray.calc is not valid"]);
    repository()
        .with("calc/syntax/calc.sdf3", damaged("module calc"))
        .run(&["check", "calc"])
        .gives(2, &["found no grammar", "calc.sdf3 is not valid"]);
    Folder::new()
        .with("p/META-INF/RASCAL.MF", "")
        .with("p/src/A.rsc", "module A\nstart syntax S = \"a\";")
        .with("p/src/B.rsc", damaged("module B"))
        .run(&["parse", "p", "-e", "a"])
        .gives(0, &["B.rsc is not valid"]);
}

#[test]
fn one_bad_file_does_not_stop_the_others() {
    let cases = "version = 1\ngrammar = \"sum\"\n[[case]]\ninput = \"a\"\nexpect = \"one\"\n";
    let folder = Folder::new()
        .with("inputs/ambiguous.txt", "a+b+c")
        .with("inputs/stray.txt", damaged(""))
        .with("bad.toml", "version = ")
        .with("good.toml", cases);
    let stray = "inputs/stray.txt is not valid UTF-8";
    folder.run(&["why", "sum", "inputs"]).gives(2, &[stray, "Associativity"]);
    folder.run(&["why", "sum", "--examples", "inputs"]).gives(0, &[stray, "Associativity"]);
    folder
        .run(&["ambiguities", "sum", "--rounds", "1", "--examples", "inputs"])
        .gives(1, &[stray, "Found"]);
    folder.run(&["test", "bad.toml", "good.toml"]).gives(2, &["bad.toml:1", "1 passed"]);
    // An example that is named must be there.
    folder.run(&["why", "sum", "--examples", "inputs/stray.txt"]).gives(2, &[stray]);
}
