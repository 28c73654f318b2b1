//! Small SDF2 grammars.

pub const LEXICON: &str = r"  lexical syntax
    [a-z]+   -> Id
    [\ \t\n] -> LAYOUT
  lexical restrictions
    Id -/- [a-z]
  context-free restrictions
    LAYOUT? -/- [\ \t\n]
";

/// The productions start on line 5.
pub fn grammar(productions: &str, rest: &str) -> String {
    let lines: String =
        productions.split(";;").map(|line| format!("    {}\n", line.trim())).collect();
    format!(
        "module g\nexports\n  context-free start-symbols S\n  context-free syntax\n{lines}{rest}"
    )
}
