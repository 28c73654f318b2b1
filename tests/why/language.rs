//! A small language in which the tests plant faults.

use crate::common::Folder;

pub const LANGUAGE: &str = r#"module g

context-free start-symbols Unit

context-free syntax
  Unit.Unit   = Fun*
  Fun.Fun     = "fun" ID "(" {Param ","}* ")" Block
  Param.Param = Type ID
  Block.Block = "{" Stm* "}"
  Type.Int    = "int"
  Type.Bool   = "bool"

  Stm         = Block
  Stm.Declare = Type ID "=" Exp ";"
  Stm.Assign  = ID "=" Exp ";"
  Stm.While   = "while" "(" Exp ")" Stm
  Stm.Return  = "return" Exp? ";"
  Stm.Break   = "break" ";"
  Stm.Next    = "continue" ";"

  Exp         = "(" Exp ")" {bracket}
  Exp.Var     = ID
  Exp.Num     = INT
  Exp.Call    = ID "(" {Exp ","}* ")"
  Exp.Not     = "!" Exp
  Exp.Mul     = Exp "*" Exp {left}
  Exp.Add     = Exp "+" Exp {left}
  Exp.Less    = Exp "<" Exp {left}

context-free priorities
  Exp.Not > Exp.Mul > Exp.Add > Exp.Less

lexical syntax
  ID      = [a-zA-Z] [a-zA-Z0-9]*
  ID      = Keyword {reject}
  INT     = [0-9]+
  LAYOUT  = [\ \n]
  Keyword = "bool"
  Keyword = "break"
  Keyword = "continue"
  Keyword = "fun"
  Keyword = "int"
  Keyword = "return"
  Keyword = "while"

lexical restrictions
  ID -/- [a-zA-Z0-9]
  INT -/- [0-9]
  "bool" "break" "continue" "fun" "int" "return" "while" -/- [a-zA-Z0-9]

context-free restrictions
  LAYOUT? -/- [\ \n]
"#;

pub fn language() -> Folder {
    Folder::new().with("g.sdf3", LANGUAGE)
}

/// The language with `wrong` in the place of `right`.
#[track_caller]
pub fn damaged(right: &str, wrong: &str) -> Folder {
    assert_eq!(LANGUAGE.matches(right).count(), 1, "{right}");
    Folder::new().with("g.sdf3", LANGUAGE.replace(right, wrong))
}

/// A whole program with these statements. They begin on line 2.
pub fn program(statements: &str) -> String {
    format!("fun main() {{\n{statements}\n}}\n")
}
