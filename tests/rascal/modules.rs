//! Imports, extensions, and projects.

use super::common::Folder;
use super::{LAYOUT, count, grammar, module};

const PAIR: &str = "module A\nsyntax A = \"a\" \"b\";";

#[test]
fn an_extension_takes_the_layout_and_an_import_keeps_its_own() {
    let extending = grammar("extend A; start syntax S = A A;").with("A.rsc", PAIR);
    assert_eq!(count(&extending, "a b ab"), "1");
    let importing = grammar("import A; start syntax S = A A;").with("A.rsc", PAIR);
    assert_eq!(count(&importing, "a b ab"), "0");
    assert_eq!(count(&importing, "ab ab"), "1");
}

#[test]
fn an_import_of_an_import_is_out_of_sight() {
    let folder = module("import B; start syntax S = B;")
        .with("A.rsc", PAIR)
        .with("B.rsc", "module B\nimport A;\nsyntax B = A;");
    folder.run(&["check", "G.rsc"]).gives(1, &["`A` has no definition", "module `A` has it"]);
}

#[test]
fn check_finds_cycles_and_second_layouts() {
    let cycle = module("extend B; start syntax S = B;")
        .with("B.rsc", "module B\nextend G;\nsyntax B = \"b\";");
    cycle.run(&["check", "G.rsc"]).gives(1, &["warning[extension-cycle]"]);
    let twice = grammar("extend A; import B; start syntax S = A;")
        .with("A.rsc", PAIR)
        .with("B.rsc", "module B\nextend A;");
    assert_eq!(count(&twice, "ab"), "2");
    twice.run(&["check", "G.rsc"]).gives(1, &["twice: with the layout `L`, and without layout"]);
}

#[test]
fn a_folder_with_a_manifest_is_a_project() {
    let syntax = |name| format!("module lang::{name}\nstart syntax S = \"a\" \"b\"; {LAYOUT}");
    let folder = Folder::new()
        .with("p/META-INF/RASCAL.MF", "Project-Name: p\nSource: lib, src/main\n")
        .with("p/src/main/lang/Syntax.rsc", syntax("Syntax"))
        .with("p/lib/Eval.rsc", "module Eval\nimport lang::Syntax;\nint one() = 1;")
        .with("p/examples/one.txt", "a b");
    let found = ["top module p/src/main/lang/Syntax.rsc"];
    folder.run(&["parse", "p", "-e", "a b"]).gives(0, &found);
    folder.run(&["parse", "p/examples/one.txt"]).gives(0, &found);
    let folder = folder.with("p/lib/lang/Other.rsc", syntax("Other"));
    folder.run(&["check", "p"]).gives(2, &["several grammars", "lang::Other"]);
    folder.run(&["check", "p", "--module", "lang::Other"]).gives(0, &["0 findings"]);
}

#[test]
fn a_key_of_the_manifest_may_be_in_any_case() {
    Folder::new()
        .with("p/META-INF/RASCAL.MF", "Manifest-Version: 0.0.1\nsource: lang\n")
        .with("p/lang/M.rsc", "module M\nstart syntax A = \"a\";")
        .run(&["parse", "p", "-e", "a"])
        .gives(0, &["top module p/lang/M.rsc"]);
}

#[test]
fn a_module_may_have_type_parameters() {
    let folder = Folder::new()
        .with("G.rsc", "module G[&T, &U <: list[int]]\nimport A[int];\nstart syntax S = A;")
        .with("A.rsc", PAIR.replace("module A", "module A[&T]"));
    assert_eq!(count(&folder, "ab"), "1");
}

#[test]
fn the_value_of_a_tag_is_an_expression() {
    let values = [
        r#"["x", ["]"]]"#,
        r#"{"x" /* } */}"#,
        r#"("x": 1)"#,
        r#"<1, "y">"#,
        r#"colors::rgb(0, 0, 255)"#,
        r#""x" + "y""#,
        "-1.5",
        "|std:///a|",
        "[|https://example.org|]",
    ];
    for value in values {
        let folder = module(&format!(r#"start syntax S = @tag={value} ("a" | "b") [c];"#));
        assert_eq!(count(&folder, "ac"), "1", "{value}");
    }
    module(r#"start syntax S = @tag=["x" "a";"#)
        .run(&["check", "G.rsc"])
        .gives(2, &["this has no `]`", "G.rsc:2:23"]);
}

#[test]
fn a_test_that_extends_the_grammar_does_not_hide_it() {
    let project = |name: &str| {
        Folder::new()
            .with("test/META-INF/RASCAL.MF", "")
            .with("test/src/Syntax.rsc", "module Syntax\nstart syntax S = \"a\";")
            .with(
                &format!("test/src/{}.rsc", name.replace("::", "/")),
                format!("module {name}\nextend Syntax;\nsyntax S = \"b\";"),
            )
    };
    for name in ["tests::More", "TestSyntax", "SyntaxTests"] {
        let folder = project(name);
        folder.run(&["check", "test"]).gives(2, &[&format!("--module: Syntax, {name}\n")]);
        folder.run(&["parse", "test", "--module", "Syntax", "-e", "b"]).gives(1, &[]);
    }
    project("Testament").run(&["check", "test"]).gives(0, &["top module test/src/Testament.rsc"]);
}
