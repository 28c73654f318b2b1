//! Files as people save them.

mod common;

use std::io::Write;
use std::process::{Command, Stdio};

use common::Folder;

const GRAMMAR: &str = "module g %% café
exports
  context-free start-symbols E
  context-free syntax
    \"é\" -> E {cons(\"A\")}
    E \"+\" E -> E {cons(\"Add\")}
";

type Saver = fn(&str) -> Vec<u8>;

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

const ENCODINGS: [Saver; 6] = [
    |text| text.into(),
    |text| format!("\u{feff}{text}").into(),
    |text| utf16(&format!("\u{feff}{text}"), u16::to_le_bytes),
    |text| utf16(&format!("\u{feff}{text}"), u16::to_be_bytes),
    |text| utf16(text, u16::to_le_bytes),
    |text| text.chars().map(|c| c as u8).collect(),
];

const LINE_ENDS: [fn(&str) -> String; 4] = [
    |text| text.into(),
    |text| text.replace('\n', "\r\n"),
    |text| text.replace('\n', "\r"),
    |text| text.replace("  ", "\t").trim_end().into(),
];

fn each_way(check: impl Fn(&dyn Fn(&str) -> Vec<u8>)) {
    for encode in ENCODINGS {
        LINE_ENDS.iter().for_each(|ends| check(&|text| encode(&ends(text))));
    }
}

#[test]
fn a_grammar_reads_the_same_and_a_fix_keeps_its_form() {
    let name = "my grammaire é.sdf";
    // One fix changes a line, and the other adds lines.
    let keyword = "module g exports\n  context-free start-symbols S\n  context-free syntax\n    Id+ -> S\n  lexical syntax\n    [a-z\\233]+ -> Id %% é\n";
    for (grammar, input, line) in [(GRAMMAR, "é+é+é", "sdf:6"), (keyword, "aé", "sdf:6")] {
        let clean = Folder::new().with(name, grammar);
        let told = clean.run(&["why", name, "-e", input, "--apply", "1"]).gives(0, &[line]).out;
        let mended = clean.read(name);
        assert_ne!(mended, grammar);
        for encode in ENCODINGS {
            for ends in &LINE_ENDS[..3] {
                let folder = Folder::new().with(name, encode(&ends(grammar)));
                assert_eq!(folder.run(&["why", name, "-e", input, "--apply", "1"]).out, told);
                assert_eq!(std::fs::read(folder.path(name)).unwrap(), encode(&ends(&mended)));
            }
        }
    }
    each_way(|save| {
        let run = Folder::new()
            .with(name, save(GRAMMAR))
            .run(&["parse", name, "-e", "é+é", "--format", "aterm"]);
        assert_eq!((run.out.as_str(), run.err.as_str()), ("Add(A(),A())\n", ""));
    });
}

#[test]
fn test_files_and_lessons() {
    let tests = |outcome| {
        format!(
            "version = 1\ngrammar = \"g.sdf\"\n\n[[case]]\ninput = \"é+é\"\nexpect = \"{outcome}\"\n"
        )
    };
    let lesson = "version = 1\ntitle = \"Café\"\ngrammar = \"g.sdf\"\ninput = \"é+é+é\"\n\n[[stop]]\nat = \"the end\"\nsay = \"\"\"\nTwo\ntrees.\"\"\"\nshow = [\"forest\"]\nclaims = [\"2 readings\"]\n";
    each_way(|save| {
        let folder = Folder::new()
            .with("g.sdf", GRAMMAR)
            .with("t.toml", save(&tests("error")))
            .with("l.toml", save(lesson));
        folder.run(&["demo", "l.toml", "--check"]).gives(0, &[]);
        folder.run(&["test", "t.toml"]).gives(1, &["FAILED case 1"]);
        folder.run(&["test", "t.toml", "--update"]).gives(0, &[]);
        assert_eq!(std::fs::read(folder.path("t.toml")).unwrap(), save(&tests("one")));
    });
}

#[test]
fn a_rascal_project() {
    let module = "module M\n// A comment ends with its line.\nstart syntax S = \"a\";\nint one = 1;\nsyntax T = \"b\";\n";
    each_way(|save| {
        Folder::new()
            .with("p/META-INF/RASCAL.MF", save("Project-Name: p\nSource: li\n b\nMain-Module: M\n"))
            .with("p/lib/M.rsc", save(module))
            .run(&["check", "p"])
            .gives(1, &["top module p/lib/M.rsc", "`T` is defined at"]);
    });
}

#[test]
fn the_configuration_of_spoofax_projects() {
    let grammar = "module start\ncontext-free syntax\n  E.A = \"a\"\n";
    let editor = "module Main // of the editor\nlanguage\n  extensions : ab\n  start symbols : E\n";
    let compiler = "name = \"two\" // or so\nfile-extension = \"ab\"\nparser {\n  default-start-symbol = sort E\n}\n";
    each_way(|save| {
        let folder = Folder::new()
            .with("2/metaborg.yaml", save("id: a:b:1 # or so\nname: two\n"))
            .with("2/editor/Main.esv", save(editor))
            .with("2/syntax/start.sdf3", save(grammar))
            .with("3/spoofaxc.cfg", save(compiler))
            .with("3/src/start.sdf3", save(grammar));
        for project in ["2", "3"] {
            let found = ["project two: ", "start symbol E, files *.ab"];
            folder.run(&["parse", project, "-e", "a"]).gives(0, &found);
        }
    });
}

#[test]
fn input_is_decoded_and_not_changed() {
    let mut folder = Folder::new()
        .with("g.sdf", "module g exports start-symbols S syntax ~[]* -> <S-LEX>  <S-LEX> -> S");
    let notes = [
        "",
        "byte-order mark",
        "byte-order mark",
        "byte-order mark",
        "read as UTF-16LE",
        "read as windows-1252",
    ];

    for (encode, note) in ENCODINGS.into_iter().zip(notes) {
        folder = folder.with("a.txt", encode("é\r\n\t\u{a0}x\r"));
        let run = folder.run(&["parse", "g.sdf", "a.txt", "--format", "aterm"]).gives(0, &[note]);
        assert_eq!(run.out, "\"é\\r\\n\\t\u{a0}x\\r\"\n");
    }
    let parse = |encoding| {
        folder.run(&["parse", "g.sdf", "a.txt", "--format", "aterm", "--encoding", encoding])
    };
    parse("iso-8859-7").gives(0, &["\"ι"]);
    parse("utf-8").gives(2, &["a.txt is not valid UTF-8"]);
    parse("klingon").gives(2, &["is no encoding"]);
}

#[test]
fn pasted_characters_are_named() {
    for (plain, pasted, name) in [
        ("\"+\"", "“+”", "curly quote"),
        (" -> E", "\u{a0}-> E", "no-break space"),
        ("->", "→", "an arrow"),
    ] {
        Folder::new()
            .with("g.sdf", GRAMMAR.replace(plain, pasted))
            .run(&["check", "g.sdf"])
            .gives(2, &[name, "g.sdf:"]);
    }
}

#[test]
fn pipes_at_both_ends() {
    for command in [
        &["trace", "json"][..],
        &["parse", "json"],
        &["parse", "json", "--format=json"],
        &["parse", "json", "--format=aterm"],
    ] {
        let mut child = Command::new(common::BINARY);
        child
            .args(command)
            .arg("-")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        let mut child = child.spawn().unwrap();
        drop(child.stdout.take());
        child
            .stdin
            .take()
            .unwrap()
            .write_all(format!("[{}1]", "1,".repeat(9_000)).as_bytes())
            .unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &[][..]), "{command:?}");
    }
}

#[test]
fn one_stray_byte_does_not_change_how_the_rest_is_read() {
    for ends in &LINE_ENDS[..3] {
        let damaged = [ends(GRAMMAR).as_bytes(), b"%% \xff\n"].concat();
        Folder::new()
            .with("g.sdf", damaged)
            .run(&["check", "g.sdf"])
            .gives(2, &["g.sdf is not valid UTF-8, on line 7"]);
    }
}

/// The exit status of a command whose standard output nobody reads.
fn status_with_closed_output(folder: &Folder, arguments: &[&str]) -> Option<i32> {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut command = Command::new(common::BINARY);
    command.args(arguments).current_dir(folder.path(".")).stdout(writer).stderr(Stdio::null());
    command.status().unwrap().code()
}

#[test]
fn a_closed_pipe_changes_neither_the_status_nor_what_is_written() {
    let failing = "version = 1\ngrammar = \"g.sdf\"\n[[case]]\ninput = \"+\"\nexpect = \"one\"\n";
    let folder = Folder::new().with("g.sdf", GRAMMAR).with("t.toml", failing).with("bad", "+");
    for arguments in [
        &["test", "t.toml"][..],
        &["trace", "g.sdf", "bad"],
        &["parse", "g.sdf", "bad", "bad"],
        &["parse", "g.sdf", "bad", "--format=json"],
    ] {
        assert_eq!(status_with_closed_output(&folder, arguments), Some(1), "{arguments:?}");
    }
    let apply = ["why", "g.sdf", "-e", "é+é+é", "--apply", "1"];
    assert_eq!(status_with_closed_output(&folder, &apply), Some(0));
    assert!(folder.read("g.sdf").contains("left"));
}

#[cfg(unix)]
#[test]
fn a_fix_keeps_hard_links_and_the_owner() {
    use std::os::unix::fs::{MetadataExt, chown};

    let folder = Folder::new().with("linked.sdf", GRAMMAR).with("owned.sdf", GRAMMAR);
    std::fs::hard_link(folder.path("linked.sdf"), folder.path("other name")).unwrap();
    // Only root may give a file away. For anybody else the owner must simply stay.
    let _ = chown(folder.path("owned.sdf"), Some(1234), Some(1234));
    let owner =
        || folder.path("owned.sdf").metadata().map(|file| (file.uid(), file.gid())).unwrap();
    let before = owner();
    for name in ["linked.sdf", "owned.sdf"] {
        folder.run(&["why", name, "-e", "é+é+é", "--apply", "1"]).gives(0, &[]);
    }
    assert_ne!(folder.read("owned.sdf"), GRAMMAR);
    assert_eq!(folder.read("other name"), folder.read("owned.sdf"));
    assert_eq!(owner(), before);
    assert_eq!(folder.path(".").read_dir().unwrap().count(), 3);
}

#[test]
fn an_update_keeps_mixed_line_ends() {
    let head = "version = 1\r\ngrammar = \"g.sdf\"\n\r\n[[case]]\ninput = \"é\"\r\n";
    let before = format!("{head}expect = \"error\"\n[[case]]\ninput = \"+\"\r\n# end\n");
    let after =
        format!("{head}expect = \"one\"\n[[case]]\ninput = \"+\"\r\nexpect = \"error\"\r\n# end\n");
    let folder = Folder::new().with("g.sdf", GRAMMAR).with("t.toml", before);
    folder.run(&["test", "t.toml", "--update"]).gives(0, &[]);
    assert_eq!(folder.read("t.toml"), after);
}
