//! Reads a test file. A malformed test does not keep the others from being read.

use std::path::Path;

use sglr_engine::Input;

use super::scanner::{Fenced, Scanner};
use super::term::Pattern;
use super::{Expectation, Fragment, Suite, Test};

/// The words with which the expectations begin that need more than a parser, and what we call them.
const UNCHECKED: [(&str, &str); 15] = [
    ("analysis", "analysis"),
    ("error", "messages"),
    ("errors", "messages"),
    ("warning", "messages"),
    ("warnings", "messages"),
    ("note", "messages"),
    ("notes", "messages"),
    ("resolve", "resolve"),
    ("run", "run"),
    ("transform", "transform"),
    ("has", "origin locations"),
    ("build", "build"),
    ("refactor", "refactor"),
    ("complete", "complete"),
    ("check", "check"),
];

/// Text that goes around the fragments of tests: a fixture, or one of Spoofax 1's setup blocks.
struct Surrounding {
    /// Where it stands in the file.
    offset: usize,
    before: Fragment,
    /// `None` if it has no `[[...]]`. It then stands before the tests below it, and after those above.
    after: Option<Fragment>,
}

pub(super) fn suite(path: &Path, source: Input) -> Suite {
    let mut scanner = Scanner::new(source.chars());
    let mut language = None;
    let mut start = None;
    let mut surroundings = Vec::new();
    let mut tests = Vec::new();
    while scanner.peek().is_some() {
        let offset = scanner.at;
        let line = source.line_column(offset).0;
        match scanner.word().as_str() {
            "module" => _ = scanner.name(),
            "language" => language = language.or(Some(scanner.name())),
            "start" if scanner.eat_word("symbol") => start = start.or(Some(scanner.name())),
            "test" => tests.push((offset, test(&mut scanner, line, language.as_deref()))),
            word @ ("fixture" | "setup") => match described_fragment(&mut scanner).1 {
                Ok(fenced) => surroundings.push(Surrounding::new(offset, fenced)),
                Err(fault) => tests.push((offset, Test::malformed(line, word.to_owned(), fault))),
            },
            "" => scanner.at += 1,
            _ => {}
        }
    }
    let tests =
        tests.into_iter().map(|(offset, test)| test.surrounded(offset, &surroundings)).collect();
    Suite { path: path.to_owned(), source, language, start, tests }
}

fn described_fragment(scanner: &mut Scanner) -> (String, Result<Fenced, String>) {
    let description = scanner.description();
    let fenced = if scanner.sees_fragment() {
        scanner.fragment().ok_or("its fragment is not closed")
    } else {
        Err("it has no fragment in [[ ]]")
    };
    (description, fenced.map_err(str::to_owned))
}

fn test(scanner: &mut Scanner, line: usize, language: Option<&str>) -> Test {
    let (name, fenced) = described_fragment(scanner);
    let mut test = match fenced {
        Ok(fenced) => Test { input: fenced.fragment, ..Test::empty(line, name) },
        Err(fault) => Test::malformed(line, name, fault),
    };
    // Inside the brackets of a term, `[[` opens two lists, and words are constructors.
    let mut depth = 0usize;
    while let Some(next) = scanner.peek() {
        let word = scanner.next_word();
        if ["test", "setup", "fixture"].contains(&&*word) && (depth == 0 || scanner.starts_line()) {
            break;
        }
        if depth == 0 && scanner.sees_fragment() {
            scanner.fragment();
        } else if !word.is_empty() {
            scanner.word();
            if depth == 0 {
                test.add_expectation(&word, scanner, language);
            }
        } else if next != '"' || scanner.string().is_none() {
            scanner.at += 1;
            match next {
                '(' | '[' | '{' => depth += 1,
                ')' | ']' | '}' => depth = depth.saturating_sub(1),
                '!' if scanner.eat_word("ATerm") && scanner.eat('[') => depth += 1,
                _ => {}
            }
        }
    }
    if test.expectations.is_empty() {
        test.expectations.push(Expectation::Succeeds);
    }
    test
}

impl Test {
    fn empty(line: usize, name: String) -> Self {
        Self {
            line,
            name,
            input: Fragment::default(),
            own: 0..0,
            expectations: Vec::new(),
            unchecked: Vec::new(),
            malformed: None,
        }
    }

    pub(super) fn malformed(line: usize, name: String, fault: String) -> Self {
        Self { malformed: Some(fault), ..Self::empty(line, name) }
    }

    /// Reads on behind `word`, if an expectation begins with that.
    fn add_expectation(&mut self, word: &str, scanner: &mut Scanner, language: Option<&str>) {
        if let Some(&(_, kind)) = UNCHECKED.iter().find(|(first, _)| *first == word) {
            self.unchecked.push(kind);
            if ["run", "build", "refactor"].contains(&word) {
                // The name of a strategy can be any word.
                scanner.word();
            }
        } else if word == "parse" {
            match parse_expectation(scanner, language) {
                Ok(Some(expectation)) => self.expectations.push(expectation),
                Ok(None) => self.unchecked.push("parse to another language"),
                Err(fault) => _ = self.malformed.get_or_insert(fault),
            }
        }
    }

    fn surrounded(mut self, offset: usize, surroundings: &[Surrounding]) -> Self {
        let own = std::mem::take(&mut self.input);
        let mut after = Fragment::default();
        for surrounding in surroundings {
            if surrounding.after.is_some() || surrounding.offset < offset {
                self.input.append(&surrounding.before);
            } else {
                after.append(&surrounding.before);
            }
            if let Some(second_part) = &surrounding.after {
                after.append(second_part);
            }
        }
        let start = self.input.origins.len();
        self.own = start..start + own.origins.len();
        self.input.append(&own);
        self.input.append(&after);
        self
    }
}

/// Reads what follows the word `parse`. It is `None` if that needs another language's grammar.
fn parse_expectation(
    scanner: &mut Scanner,
    language: Option<&str>,
) -> Result<Option<Expectation>, String> {
    let outcomes = [
        ("succeeds", Expectation::Succeeds),
        ("fails", Expectation::Fails),
        ("ambiguous", Expectation::Ambiguous),
    ];
    if let Some((_, expectation)) = outcomes.into_iter().find(|(word, _)| scanner.eat_word(word)) {
        return Ok(Some(expectation));
    }
    if !scanner.eat_word("to") {
        return Err("expected `succeeds`, `fails`, `ambiguous` or `to` after `parse`".to_owned());
    }
    let mut ahead = *scanner;
    let named = ahead.word();
    if !ahead.sees_fragment() {
        return Ok(Some(Expectation::Matches(Pattern::read(scanner)?)));
    }
    *scanner = ahead;
    let fenced = scanner.fragment().ok_or("the fragment after `parse to` is not closed")?;
    let is_own = named.is_empty() || language.is_none_or(|language| language == named);
    Ok(is_own.then_some(Expectation::SameTreeAs(fenced.fragment)))
}

impl Surrounding {
    fn new(offset: usize, Fenced { fragment, selections }: Fenced) -> Self {
        let chars: Vec<char> = fragment.text.chars().collect();
        let part = |range: std::ops::Range<usize>| Fragment {
            text: chars[range.clone()].iter().collect(),
            origins: fragment.origins[range].to_vec(),
        };
        match selections.into_iter().find(|selection| part(selection.clone()).text.trim() == "...")
        {
            Some(gap) => {
                Self { offset, before: part(0..gap.start), after: Some(part(gap.end..chars.len())) }
            }
            None => Self { offset, before: part(0..chars.len()), after: None },
        }
    }
}
