//! A small grammar with one fault, and what its first fix must do.

use crate::common::Folder;

pub struct Case {
    folder: Folder,
    file: &'static str,
}

impl Case {
    /// `S` is the start symbol, `ID` a name, and `spaces` the members of the class of layout.
    pub fn sdf(syntax: &str, spaces: &str) -> Self {
        let text = format!(
            "module G\ncontext-free start-symbols S\ncontext-free syntax\n{syntax}\n\
             lexical syntax\n  ID = [a-z]+\n  LAYOUT = [{spaces}]\n\
             lexical restrictions\n  ID -/- [a-z]\n\
             context-free restrictions\n  LAYOUT? -/- [{spaces}]\n"
        );
        Self { folder: Folder::new().with("G.sdf3", text), file: "G.sdf3" }
    }

    /// Likewise, with `Id` and the layout `W`.
    pub fn rascal(definitions: &str, spaces: &str) -> Self {
        let text = format!(
            "module G\nlayout W = [{spaces}]* !>> [{spaces}];\n\
             lexical Id = [a-z] !<< [a-z]+ !>> [a-z];\n{definitions}\n"
        );
        Self { folder: Folder::new().with("G.rsc", text), file: "G.rsc" }
    }

    /// Checks the kind or class of the first cause, and applies the first fix.
    #[track_caller]
    pub fn mend(self, input: &str, cause: &str) -> Self {
        let why = ["why", self.file, &format!("-e={input}")];
        let report = self.folder.run(&[&why[..], &["--format", "json"]].concat()).json();
        let first = &report["causes"][0];
        assert!(first["kind"] == cause || first["class"] == cause, "{report:#}");
        self.folder.run(&[&why[..], &["--apply", "1"]].concat()).gives(0, &["fix 1 is written"]);
        self.accepts(&[input])
    }

    /// With one tree each.
    #[track_caller]
    pub fn accepts(self, inputs: &[&str]) -> Self {
        self.assert_counts(inputs, "1\n")
    }

    #[track_caller]
    pub fn refuses(self, inputs: &[&str]) -> Self {
        self.assert_counts(inputs, "")
    }

    #[track_caller]
    pub fn has_tree(self, input: &str, tree: &str) -> Self {
        let parse = ["parse", self.file, &format!("-e={input}"), "--format", "aterm"];
        self.folder.run(&parse).gives(0, &[tree]);
        self
    }

    /// The kinds of the warnings of `check`.
    #[track_caller]
    pub fn warns(self, kinds: &[&str]) -> Self {
        let report = self.folder.run(&["check", self.file, "--format", "json"]).json();
        let findings = report["findings"].as_array().unwrap().iter();
        let warnings = findings.filter(|finding| finding["severity"] == "warning");
        let found: Vec<_> = warnings.map(|finding| finding["kind"].as_str().unwrap()).collect();
        assert_eq!(found, kinds, "{}", self.folder.read(self.file));
        self
    }

    /// The answer of `why`, on one line.
    pub fn answer(&self, input: &str, flags: &[&str]) -> String {
        let why = ["why", self.file, &format!("-e={input}")];
        self.folder.run(&[&why[..], flags].concat()).out.replace('\n', " ")
    }

    #[track_caller]
    fn assert_counts(self, inputs: &[&str], count: &str) -> Self {
        for input in inputs {
            let run = self.folder.run(&["parse", self.file, &format!("-e={input}"), "--count"]);
            assert!(run.status < 2, "{run:?}");
            assert_eq!(run.out, count, "{input:?} with\n{}", self.folder.read(self.file));
        }
        self
    }
}
