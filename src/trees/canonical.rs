//! Tells whether two texts are the same ATerm.

use std::iter::Peekable;
use std::str::Chars;

use rustc_hash::FxHashMap;

use super::written::{Atom, Fault, Head, Node, Tokens, WrittenTerm};

/// White space, the quotes of constructors, the spelling of strings and the order within an `amb`
/// do not matter. A text that is no term is the same only as itself.
pub fn is_same_term(one: &str, other: &str) -> bool {
    if one == other {
        return true;
    }
    numbered_pair(one, other).is_some_and(|(one, other)| one.numbers.last() == other.numbers.last())
}

pub(super) struct NumberedTerm {
    pub term: WrittenTerm,
    /// By node.
    pub numbers: Vec<usize>,
}

/// Equal subterms of the two get equal numbers. `None` if a text is no term.
pub(super) fn numbered_pair(one: &str, other: &str) -> Option<(NumberedTerm, NumberedTerm)> {
    let mut known = FxHashMap::default();
    Some((numbered(read(one)?, &mut known), numbered(read(other)?, &mut known)))
}

/// The children of a `known` node are numbers.
fn numbered(term: WrittenTerm, known: &mut FxHashMap<Node, usize>) -> NumberedTerm {
    let mut numbers: Vec<usize> = Vec::new();
    for node in &term.nodes {
        let readings = term.readings_of(node).map(|list| &term.nodes[list]);
        let members = &readings.unwrap_or(node).children;
        let mut children: Vec<_> = members.iter().map(|&child| numbers[child]).collect();
        if readings.is_some() {
            children.sort();
            children = vec![intern(Node { head: Head::List, children }, known)];
        }
        numbers.push(intern(Node { head: node.head.clone(), children }, known));
    }
    NumberedTerm { term, numbers }
}

fn intern(node: Node, known: &mut FxHashMap<Node, usize>) -> usize {
    let next = known.len();
    *known.entry(node).or_insert(next)
}

fn read(text: &str) -> Option<WrittenTerm> {
    let mut tokens = PlainTokens(text.trim_end().chars().peekable());
    let term = WrittenTerm::read(&mut tokens, usize::MAX).ok()?;
    tokens.0.next().is_none().then_some(term)
}

/// The notation that we write, which has no comments.
struct PlainTokens<'a>(Peekable<Chars<'a>>);

impl Tokens for PlainTokens<'_> {
    fn eat(&mut self, mark: char) -> bool {
        while self.0.next_if(|c| c.is_whitespace()).is_some() {}
        self.0.next_if_eq(&mark).is_some()
    }

    fn atom(&mut self) -> Result<Option<Atom>, Fault> {
        if self.eat('"') {
            return read_string(&mut self.0).map(|text| Some(Atom::String(text)));
        }
        let is_in_word = |c: &char| !c.is_whitespace() && !"()[]{},\"".contains(*c);
        let word: String = std::iter::from_fn(|| self.0.next_if(is_in_word)).collect();
        Ok((!word.is_empty()).then_some(Atom::Word(word)))
    }
}

/// Reads up to the closing quote. Stored tests may have `\f`, `\b` and octal escapes.
fn read_string(chars: &mut Peekable<Chars>) -> Result<String, Fault> {
    let mut string = String::new();
    loop {
        match chars.next().ok_or(Fault::OpenString)? {
            '"' => return Ok(string),
            '\\' => string.extend(read_escape(chars)),
            c => string.push(c),
        }
    }
}

fn read_escape(chars: &mut Peekable<Chars>) -> Option<char> {
    let octal: String = (0..3).map_while(|_| chars.next_if(|c| c.is_digit(8))).collect();
    if let Ok(code) = u32::from_str_radix(&octal, 8) {
        return char::from_u32(code);
    }
    Some(match chars.next()? {
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        'f' => '\x0c',
        'b' => '\x08',
        other => other,
    })
}

#[cfg(test)]
mod tests {
    use super::is_same_term;

    #[test]
    fn spellings_of_one_term_are_equal() {
        assert!(is_same_term(r#"1st("\033\f1")"#, "\"1st\" ( \"\x1b\x0c1\" )"));
        assert!(is_same_term(r#"amb([B("a,b"), A()])"#, r#"amb([A(),B("a,b")])"#));
        assert!(!is_same_term(r#"["a b"]"#, r#"["ab"]"#));
        assert!(!is_same_term(r#""\\033""#, r#""\033""#));
        assert!(!is_same_term("[A(),B()]", "[B(),A()]"));
    }

    #[test]
    fn a_term_must_be_whole_and_alone() {
        for other in ["A(1", "A(1))", "A(1,)", "A(1){B}", "A(\"1\")", ""] {
            assert!(!is_same_term("A(1)", other), "{other}");
        }
    }

    #[test]
    fn a_term_may_be_as_deep_as_an_input_is_long() {
        let nested = |inner| format!("{}{inner}{}", "A(".repeat(50_000), ")".repeat(50_000));
        assert!(is_same_term(&nested("amb([1,2])"), &nested("amb([2, 1])")));
    }
}
