//! Damaged grammars are read or refused, and never cause a panic.

mod common;

use std::cell::Cell;
use std::sync::Arc;

use proptest::collection::vec;
use proptest::prelude::*;
use sglr_engine::{BatchParser, Dialect, Filter, Input, Loader, Table};

const SDF2: &str = r#"definition
module List[X] exports aliases {X ","}* -> Xs context-free syntax "[" Xs "]" -> List[[X]] {bracket}
module Main imports List[E] [List[[E]] => L]
exports
  sorts E L  context-free start-symbols E
  context-free syntax
    l:E "+" E -> E {left, cons("Add"), layout(1.first.col + 1 < 2.last.col)}  'if' E (E ";")? -> E {prefer}
    Id | L -> E  f(<E, E>) -> E {avoid}
  context-free priorities {left: E "+" E -> E} <0> .> 'if' E (E ";")? -> E
  lexical syntax ([a-z] / [\n] \/ ~[\0-\255])+ -> Id  "if" -> Id {reject}  [\ ] -> LAYOUT
  lexical restrictions Id "if" -/- [a-z] | [\-].[a]
  variables "e" [0-9]* -> E
"#;

const SDF3: &str = r#"module g
context-free start-symbols E
context-free syntax
  E.Add = <<l:E> + <E>> {left, layout(offside l 2 && align l 2)}
  E.If = [if [E] [{E ";\n"}*]] {longest-match, layout(align-list 2)}
  E = "(" E ")" {bracket}  E.Var = Id /* a name */
context-free priorities {non-assoc: E.Add} <0> > E.If
lexical syntax Id = [a-z\0xe9]+  LAYOUT = [\ ]
template options tokenize: "()"  keyword -/- [a-z]  Id = keyword {reject}
syntax E-CF.Raw = Id-LEX "!"
"#;

const RASCAL: &str = r#"@doc{a {tag} \}} @version=1.0
module lang::\syntax::G
extend lang::std::Layout; import lang::std::Id; import Far = |file:///x|;
start syntax E = @category="x" var: Name name | bracket "(" E ")" | Row[E!add, ","]
  > left (add: E l "+" !>> [+] E | :sub) > \if: 'if' E (("else" E) | ^ [#]@2 $)? () >> "\a20";
syntax E = non-assoc sub: E "-" E | start[E] "!"; /* no end */
syntax Row[&T, &S] = "[" {&T &S}* "]"; // a list
lexical Name = ([a-z] !<< [a-z] - [x] (![\n] && [\u0041-z] || [_])*) \ Words \ "a" | Id;
keyword Words = "if" | 'else' | [z];
private layout Tight = @manual;
int body() = "<x>";
"#;

const PATTERNS: &str = r#"version 1
exclude [E ->* ... "+" [E -> E "+" E]]
rewrite [E -> x:E "+" [E -> y:E "+" z:E]] => [E -> [E -> x:E "+" y:E] "+" z:E]
"#;

type Opener<'a> = &'a dyn Fn(&str) -> Loader;

/// Each edit takes a piece from one place, and puts it over a piece at another.
fn damaged(text: &str, edits: &[[usize; 4]]) -> String {
    let mut chars: Vec<char> = text.chars().collect();
    let source: Vec<char> =
        text.chars().chain("é“\u{a0}\r\0\\99999999999999999999".chars()).collect();
    for &[from, taken, to, dropped] in edits {
        let (from, to) = (from % source.len(), to % chars.len());
        let piece = source[from..].iter().take(taken % 9).copied();
        chars.splice(to..chars.len().min(to + dropped % 4), piece);
    }
    chars.into_iter().collect()
}

/// Everything that is done with a grammar. Tells whether it could be read.
fn exercise(loader: &Loader) -> bool {
    let Ok(grammar) =
        loader.load().map(Arc::new).inspect_err(|error| assert_ne!(error.to_string(), ""))
    else {
        return false;
    };
    let heading = if grammar.dialect() == Dialect::Rascal { "// productions" } else { "module" };
    assert!(grammar.to_string().starts_with(heading));
    grammar.check();
    Table::new(Arc::clone(&grammar)).unwrap();
    BatchParser::new(grammar).parse(&Arc::new(Input::new("a + if b + c"))).unwrap();
    true
}

#[test]
fn damaged_files() {
    let with_patterns = |text: &str| {
        let plain = SDF2.replace("left", "");
        let loader = Loader::from_text("g.def", &plain.replace("{, ", "{").replace("{: ", "{"));
        loader.with_text("g.patterns", text).filter(Filter::Exclude).filter(Filter::Rewrite)
    };
    let kinds: [(&str, Opener); 4] = [
        (SDF2, &|text| Loader::from_text("g.def", text)),
        (SDF3, &|text| Loader::from_text("g.sdf3", text)),
        (RASCAL, &|text| Loader::from_text("G.rsc", text)),
        (PATTERNS, &with_patterns),
    ];
    for (text, loader) in kinds {
        loader(text).load().unwrap();
        let read = Cell::new(0);
        let result = common::runner(2_000).run(&vec(any::<[usize; 4]>(), 1..3), |edits| {
            read.set(read.get() + usize::from(exercise(&loader(&damaged(text, &edits)))));
            Ok(())
        });
        result.unwrap_or_else(|failure| panic!("{failure}"));
        assert!((20..1_900).contains(&read.get()), "{read:?} were read");
    }
}
