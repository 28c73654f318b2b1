//! The example grammars that are compiled in.

pub struct Example {
    pub name: &'static str,
    pub grammar: &'static str,
    pub input: &'static str,
}

macro_rules! examples {
    ($($name:literal),*) => {
        &[$(Example {
            name: $name,
            grammar: include_str!(concat!("../grammars/", $name, ".sdf")),
            input: include_str!(concat!("../grammars/", $name, ".txt")),
        }),*]
    };
}

pub const EXAMPLES: &[Example] = examples!["expressions", "let", "sum", "abc", "json"];

pub fn named(name: &str) -> Option<&'static Example> {
    EXAMPLES.iter().find(|example| example.name == name)
}

pub fn names() -> String {
    EXAMPLES.iter().map(|example| example.name).collect::<Vec<_>>().join(", ")
}
