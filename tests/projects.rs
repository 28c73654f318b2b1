//! A Spoofax project's folder stands for its grammar.

mod common;

use common::Folder;

const TOP: &str = "module calc
imports calc/words
context-free start-symbols Start Exp
context-free syntax
  Start.Program = Exp
  Exp.Var = ID
  Exp.Add = <<Exp> + <Exp>> {left}
";
const WORDS: &str = r"// The file is not named after its module.
module calc/words
lexical syntax  ID = [a-z]+  LAYOUT = [\ \n]
lexical restrictions  ID -/- [a-z]
context-free restrictions  LAYOUT? -/- [\ \n]
";
const YAML: &str = r#"---
id: org.example:calc.lang:${version}
name: calc
language:
  sdf:
    placeholder:
      prefix: "$"
"#;
const EDITOR: &str = "module Main\nlanguage\n  // extensions : old\n  extensions : cal, c2\n  start symbols: Start, Exp\n";
const SUM: &str = r#"Program(Add(Var("a"),Var("b")))"#;

fn repository() -> Folder {
    let of_examples = "id: org.example:demos:1\nname: demos\ndependencies:\n  compile:\n  - org.example:calc.lang:1\n";
    Folder::new()
        .with(".git/HEAD", "")
        .with("calc/metaborg.yaml", YAML)
        .with("calc/editor/Main.esv", EDITOR)
        .with("calc/syntax/calc.sdf3", TOP)
        .with("calc/syntax/Lexical.sdf3", WORDS)
        .with("calc/syntax/Stratego-calc.sdf", "module Stratego-calc imports StrategoMix calc")
        .with("calc/target/calc.sdf3", "module calc broken")
        .with("demos/metaborg.yaml", of_examples)
        .with("demos/deep/sum.cal", "a + b")
        .with("demos/deep/open.c2", "a + $Exp")
        .with("demos/notes.txt", "?")
}

#[test]
fn a_folder_stands_for_the_grammar() {
    let found = "Spoofax 2 project calc: top module calc/syntax/calc.sdf3, start symbol Start, files *.cal *.c2";
    for folder in ["calc", ".", "demos"] {
        repository()
            .run(&["parse", folder, "-e", "a+b", "--format", "aterm"])
            .gives(0, &[SUM, found]);
    }
    repository()
        .run(&["parse", "calc", "-e", "a", "--start", "Exp", "--format", "aterm"])
        .gives(0, &["Var(\"a\")"]);
    repository().run(&["check", "calc"]).gives(0, &["0 findings"]);
}

#[test]
fn the_grammar_can_be_left_out() {
    let folder = repository();
    folder.run(&["parse", "demos/deep/sum.cal", "--format", "aterm"]).gives(0, &[SUM]);
    folder.run_in("demos/deep", &["parse", "--format", "aterm", "sum.cal"]).gives(0, &[SUM]);
    folder.run_in("calc/syntax", &["parse", "-e", "a+b", "--format", "aterm"]).gives(0, &[SUM]);
    folder.run_in("calc", &["table", "--summary"]).gives(0, &["states"]);
    let run = folder.run(&["parse", "calc", "demos"]).gives(0, &[]);
    assert_eq!(run.out, "demos/deep/open.c2: 1 tree\ndemos/deep/sum.cal: 1 tree\n");
    // An example or a grammar that is named still goes first.
    folder.run_in("calc", &["parse", "sum", "-e", "a+b+c", "--count"]).gives(0, &["2"]);
    Folder::new().run(&["parse", "-e", "a"]).gives(2, &["<GRAMMAR>"]);
}

#[test]
fn placeholders_are_in_the_grammar_only_for_inputs_that_have_them() {
    let folder = repository();
    folder.run(&["parse", "demos/deep/open.c2", "--format", "aterm"]).gives(0, &["Exp-Plhdr()"]);
    folder.run(&["parse", "calc", "-e", "$Exps"]).gives(1, &[]);
    assert!(!folder.run(&["normalize", "calc"]).out.contains("Plhdr"));
}

/// Whether the project `calc` takes a text for a sum with a placeholder.
fn is_placeholder(folder: &Folder, text: &str) -> bool {
    let run = folder.run(&["parse", "calc", "-e", &format!("a + {text}"), "--format", "aterm"]);
    assert!(run.status < 2, "{run:?}");
    run.out.contains("Exp-Plhdr()")
}

#[test]
fn the_usual_placeholder_of_spoofax_2_has_a_dollar() {
    let folder = repository().with("calc/metaborg.yaml", "name: calc");
    assert!(is_placeholder(&folder, "$Exp"));
    assert!(!is_placeholder(&folder, "[[Exp]]"));
}

#[test]
fn the_scalars_of_yaml_are_resolved() {
    let with = |line: &str| {
        repository().with("calc/metaborg.yaml", format!("mark: &mark '!'\n{}{line}", &YAML[4..]))
    };
    let suffixes = [("null", ""), ("~", ""), ("NULL", ""), ("'null'", "null"), ("*mark", "!")];
    for (written, meant) in suffixes {
        let folder = with(&format!("      suffix: {written}"));
        let folder = folder.with("calc/t.spt", format!("module t test p [[$Exp{meant}]]"));
        folder.run(&["test", "calc/t.spt"]).gives(0, &["1 passed"]);
    }
    for no in ["false", "False", "NO", "off"] {
        with(&format!("    enabled: {no}")).run(&["check", "calc"]).gives(2, &["no grammar"]);
    }
    with("    enabled: True").run(&["check", "calc"]).gives(0, &[]);
}

#[test]
fn spoofax_3() {
    let configuration = r#"name = "Calculator"
statix { source = files { main-file = ./main.stx } }
sdf3 {
  source = files {
    main-source-directory = ./grammar // and not src
    main-file = ./top.sdf3
    include-directory = ../shared
  }
}
parser { default-start-symbol = sort Start }
"#;
    Folder::new()
        .with("calc/spoofaxc.cfg", configuration)
        .with("calc/grammar/top.sdf3", TOP)
        .with("calc/sum.cal", "a + [[Exp]]")
        .with("shared/words.sdf3", WORDS)
        .run(&["parse", "calc/sum.cal", "--format", "aterm"])
        .gives(0, &["Spoofax 3 project Calculator", r#"Program(Add(Var("a"),Exp-Plhdr()))"#]);
}

fn spoofax_3_with(configuration: &str) -> Folder {
    Folder::new()
        .with("calc/spoofaxc.cfg", configuration)
        .with("calc/src/start.sdf3", TOP)
        .with("calc/src/words.sdf3", WORDS)
}

#[test]
fn the_placeholders_of_spoofax_3_can_be_set() {
    let settings = [
        (r#"prefix = "$""#, "$Exp"),
        (r#"postfix = "?""#, "Exp?"),
        (r#"prefix = "{=" postfix = "}""#, "{=Exp}"),
    ];
    for (setting, placeholder) in settings {
        let folder = spoofax_3_with(&format!(
            "sdf3 {{ source = files {{ placeholders {{ {setting} }} }} }}"
        ));
        assert!(is_placeholder(&folder, placeholder), "{setting}");
        assert!(!is_placeholder(&folder, "[[Exp]]"), "{setting}");
    }
}

#[test]
fn spoofax_3_has_bindings_and_a_default_extension() {
    for (name, extension) in
        [("My-Lang2", "myl2"), ("C 11", "c11"), ("x86.64", "x8664"), ("top", "top")]
    {
        let configuration = format!(
            "let top = sort Exp\nlet same = top\nname = \"{name}\"\nparser {{ default-start-symbol = same }}"
        );
        spoofax_3_with(&configuration)
            .run(&["parse", "calc", "-e", "a"])
            .gives(0, &[&format!("start symbol Exp, files *.{extension}\n")]);
    }
}

#[test]
fn only_the_editor_files_that_are_imported_count() {
    repository()
        .with(
            "calc/editor/Main.esv",
            "module Main\nimports\n  generated parts/All // Old\nlanguage Old",
        )
        .with(
            "calc/editor/Old.esv",
            "module Old\nlanguage\n  extensions : old\n  start symbols : Exp",
        )
        .with("calc/editor/parts/All.esv", "module parts/All imports Main Syntax")
        .with("calc/editor/Syntax.esv", EDITOR)
        .run(&["parse", "calc", "-e", "a"])
        .gives(0, &["start symbol Start, files *.cal *.c2"]);
}

#[test]
fn spoofax_1() {
    let build = r#"<project>
  <!-- <property name="sdfmodule" value="Old"/> -->
  <property name="sdfmodule" value="Top"/>
  <property name="libs" location="../libs"/>
  <property name="build.sdf.imports" value="-Idef &quot;${libs}/All.def&quot;"/>
</project>"#;
    Folder::new()
        .with("calc/build.main.xml", build)
        .with(
            "calc/editor/Calc.main.esv",
            "language General\n  name: Calc\n  start symbols:\n    E\n",
        )
        .with(
            "calc/syntax/Top.sdf",
            r#"module Top imports Letters exports syntax L -> E {cons("One")}"#,
        )
        .with("libs/All.def", "definition\nmodule Other\nmodule Letters exports syntax [a-z] -> L")
        .run(&["parse", "calc", "-e", "x", "--format", "aterm"])
        .gives(0, &["Spoofax 1 project Calc", "One(\"x\")"]);
}

#[test]
fn a_neighbour_whose_top_module_is_imported_is_used() {
    Folder::new()
        .with("calc/editor/calc.main.esv", "")
        .with("calc/syntax/calc.sdf3", TOP.replace("calc/words", "Words"))
        .with("words/editor/Words.main.esv", "")
        .with("words/syntax/Words.sdf3", WORDS.replace("calc/words", "Words"))
        .run(&["check", "calc"])
        .gives(0, &["modules are taken from words"]);
}

#[test]
fn dependencies_are_found_beside_it_or_named() {
    let yaml = format!(
        "{YAML}dependencies:\n  source:\n  - org.metaborg:meta.lib.spoofax:2\n  - org.example:words:${{v}}\n"
    );
    let folder = Folder::new()
        .with(".git/HEAD", "")
        .with("calc/metaborg.yaml", yaml)
        .with("calc/syntax/calc.sdf3", TOP);
    let run = folder
        .run(&["parse", "calc", "-e", "a"])
        .gives(2, &["`calc/words`", "depends on org.example:words,"]);
    assert!(!run.err.contains("meta.lib"));
    let folder = folder
        .with("lib/metaborg.yaml", "id: org.example:words:3\nname: other")
        .with("lib/syntax/w.sdf3", WORDS);
    folder.run(&["parse", "calc", "-e", "a", "--start", "Exp"]).gives(0, &[]);
    folder.run(&["parse", ".", "-e", "a"]).gives(2, &["several languages", "calc, lib"]);
    folder
        .with("calc/syntax/calc.sdf3", "module calc imports calc-Permissive")
        .run(&["check", "calc"])
        .gives(2, &["Spoofax's build generates"]);
}

#[test]
fn what_is_odd_about_a_project_is_said() {
    repository()
        .with("calc/metaborg.yaml", YAML.replace("name: calc", "name: renamed"))
        .with("calc/editor/Main.esv", EDITOR.replace("Start,", "Gone,"))
        .with("calc/syntax/old/Lexical.sdf3", WORDS)
        .run(&["parse", "calc", "-e", "a", "--count"])
        .gives(
            0,
            &[
                "top module calc/syntax/calc.sdf3",
                "no sort for the start symbol Gone",
                "two files are the module calc/words",
            ],
        );
    repository()
        .with("calc/metaborg.yaml", "name: calc\nlanguage: [")
        .run(&["check", "calc"])
        .gives(2, &["calc/metaborg.yaml:"]);
    Folder::new()
        .with("empty/notes.txt", "")
        .run(&["check", "empty"])
        .gives(2, &["no grammar in the folder empty"]);
}
