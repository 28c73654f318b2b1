//! A small language in three modules, and a program in it of 260 lines.

use super::driver::Driver;

const TOP: &str = "module g
imports statements/Main tokens/Main
exports
  context-free start-symbols Program
";

const STATEMENTS: &str = r#"module statements/Main
exports
  context-free syntax
    Import* Function*            -> Program  {cons("Program")}
    "use" Id ";"                 -> Import   {cons("Use")}
    "fun" Id "(" ")" Block       -> Function {cons("Function")}
    "{" Stm* "}"                 -> Block    {cons("Block")}
    Block                        -> Stm
    Id "=" Exp ";"               -> Stm      {cons("Assign")}
    "if" "(" Exp ")" Stm         -> Stm      {cons("If"), prefer}
    "if" "(" Exp ")" Stm "else" Stm -> Stm   {cons("IfElse")}
    "show" Item "!"              -> Stm      {cons("Show")}
    "show" Id "?"                -> Stm      {cons("Ask")}
    "show" Id Id "?"             -> Stm      {cons("Ask")}
    Name                         -> Item
    Id                           -> Item     {cons("Label")}
    Id                           -> Name     {cons("Var")}
    Name                         -> Atom
    Int                          -> Atom     {cons("Int")}
    Atom                         -> Exp
    Id "(" {Exp ","}* ")"        -> Exp      {cons("Call")}
    Exp "+" Exp                  -> Exp      {cons("Add"), left}
    Exp "-" Exp                  -> Exp      {cons("Sub")}
    "(" Exp "," Exp ")"          -> Exp      {cons("Pair")}
    "(" Item "," Item ")" "=" Exp ";" -> Stm {cons("Unpack")}
    Exp ";"                      -> Stm      {cons("Do")}
"#;

const TOKENS: &str = r#"module tokens/Main
exports
  lexical syntax
    [a-zA-Z]+       -> Id
    [0-9]+          -> Int
    "if"            -> Id {reject}
    "else"          -> Id {reject}
    "fun"           -> Id {reject}
    "show"          -> Id {reject}
    [\ \n]          -> LAYOUT
    "//" ~[\n]* [\n] -> LAYOUT
  lexical restrictions
    Id  -/- [a-zA-Z]
    Int -/- [0-9]
    "if" "else" "fun" "use" "show" -/- [a-zA-Z]
  context-free restrictions
    LAYOUT? -/- [\ \n] | [\/].[\/]
"#;

/// Each function has ten lines. All have an ambiguity that dies and one that is filtered.
/// `statement` is put into the 19th, on line 190, and into the 24th.
pub fn program(statement: &str) -> String {
    let mut text = "// A sample.\nuse lists;\nuse text;\n\n".to_owned();
    for number in 1..=26 {
        let line = match number {
            19 | 24 => statement,
            20 => "items = copyOf(items, size + 1);",
            _ => "size = 0;",
        };
        text += &format!(
            "// Function {number}.\nfun work() {{\n  (left, 1);\n  if (a) if (b) x = 1; else x = 2;\n  \
             if (size) {{\n    {line}\n  }}\n  total = total + size;\n}}\n\n"
        );
    }
    text
}

pub const AMBIGUOUS: &str = "rest = high - low - 1;";
pub const PLAIN: &str = "rest = high - low;";

pub fn open(statement: &str) -> Driver {
    let files = [("g.sdf", TOP), ("statements/Main.sdf", STATEMENTS), ("tokens/Main.sdf", TOKENS)];
    Driver::with_files(&files, &program(statement))
}
