//! The example grammars and the lessons that are compiled in.

use sglr_engine::Loader;

pub struct Example {
    pub name: &'static str,
    pub summary: &'static str,
    file: &'static str,
    grammar: &'static str,
    pub input: &'static str,
}

macro_rules! examples {
    ($($name:literal $extension:literal $summary:literal,)*) => {
        &[$(Example {
            name: $name,
            summary: $summary,
            file: concat!($name, $extension),
            grammar: include_str!(concat!("../../grammars/", $name, $extension)),
            input: include_str!(concat!("../../grammars/", $name, ".txt")),
        }),*]
    };
}

pub const EXAMPLES: &[Example] = examples![
    "expressions" ".sdf" "Sums and products, with priorities",
    "let" ".sdf" "A functional language with restrictions and rejects",
    "sum" ".sdf" "The ambiguous sum",
    "abc" ".sdf" "As many a's as b's as c's, by rejects",
    "json" ".sdf" "JSON",
    "blocks" ".sdf3" "SDF3: blocks by indentation",
    "conditions" ".rsc" "Rascal: the language of `let`, with conditions",
    "operators" ".sdf" "One production for all operators; try --filter exclude",
    "overloading" ".sdf" "Overloading; try the filters chain-rules, multiset",
    "pli" ".sdf" "PL/I, whose keywords are not reserved",
    "settings" ".sdf" "Keys and values, where a key is a word too",
    "islands" ".sdf" "Class declarations in noise",
    "fortran" ".sdf" "A loop or an assignment, decided by a comma",
    "templates" ".sdf" "Where >> is two brackets",
    "prolog" ".sdf" "Operators that the input declares; try --filter declared-operators",
    "tags" ".sdf" "Closing tags that must match, by a constraint on data",
    "netstring" ".sdf" "Strings that give their length first",
    "fields" ".sdf" "Counted fields and here-documents, by parameters",
];

macro_rules! lessons {
    ($($name:literal),*) => { &[$(($name, include_str!(concat!("../../demo/", $name, ".toml")))),*] };
}

/// Names and texts, in the order of a course.
pub const LESSONS: &[(&str, &str)] = lessons![
    "shift-reduce",
    "split-merge",
    "priorities",
    "longest-match",
    "keywords",
    "nested-rejects",
    "occurrences",
    "lookahead",
    "dangling-else",
    "context",
    "fix-a-fault",
    "find-ambiguities",
    "offside",
    "filters",
    "superposition",
    "scanners",
    "three-parsers",
    "data"
];

impl Example {
    pub fn loader(&self) -> Loader {
        Loader::from_text(self.file, self.grammar)
            .with_text("operators.patterns", include_str!("../../grammars/operators.patterns"))
            .with_text("prolog.patterns", include_str!("../../grammars/prolog.patterns"))
    }
}

pub fn named(name: &str) -> Option<&'static Example> {
    EXAMPLES.iter().find(|example| example.name == name)
}

pub fn lesson(name: &str) -> Option<&'static str> {
    LESSONS.iter().find(|(known, _)| *known == name).map(|&(_, text)| text)
}

pub fn names() -> String {
    EXAMPLES.iter().map(|example| example.name).collect::<Vec<_>>().join(", ")
}
