//! Runs tests with one grammar.

use std::collections::hash_map::Entry;
use std::ops::Range;
use std::sync::Arc;

use anyhow::Result;
use rustc_hash::FxHashMap;
use sglr_engine::{
    BatchParser, Forest, Grammar, Input, NodeId, Parsed, SyntaxError, TermId, TermKind, TreeCount,
};

use super::term::Pattern;
use super::{Expectation, Fragment, Test};
use crate::terminal::diagnostics::one_line;
use crate::trees::canonical::is_same_term;
use crate::trees::difference::Difference;
use crate::trees::{Tree, aterm};

/// The place of a syntax error takes a whole parse table, of which each start symbol has its own.
const MOST_LOCATED_ERRORS: usize = 25;

/// Why a test fails.
pub enum Failure {
    /// The input, or the fragment after `parse to`, does not parse.
    Syntax {
        fragment: Fragment,
        error: Box<SyntaxError>,
    },
    /// The same, after so many others that its place is not worked out.
    UnlocatedSyntax,
    /// The span is that of its smallest ambiguous phrase, in the input.
    Ambiguous {
        count: TreeCount,
        span: Range<usize>,
    },
    /// It should have failed.
    Parses(TreeCount),
    Unambiguous,
    /// With `None`, the two terms are written alike and yet do not match.
    OtherTree(Option<Difference>),
    /// It cannot be run, for this reason.
    Unusable(String),
}

/// What the term after `parse to` is matched with.
#[derive(Clone, Copy)]
pub enum Matched {
    /// One of the outermost terms of the test's own text.
    Fragment,
    /// The root, with the fixture in it. Spoofax 3 has it so.
    WholeTree,
}

pub struct Runner {
    grammar: Arc<Grammar>,
    /// Whether `parse succeeds` holds of several trees too.
    allows_ambiguity: bool,
    /// By start symbol. `None` is that of `grammar`.
    parsers: FxHashMap<Option<String>, BatchParser>,
    located_errors: usize,
}

struct Accepted {
    input: Arc<Input>,
    forest: Forest,
    root: NodeId,
}

impl Runner {
    pub fn new(grammar: Arc<Grammar>, allows_ambiguity: bool) -> Self {
        Self { grammar, allows_ambiguity, parsers: FxHashMap::default(), located_errors: 0 }
    }

    /// `None` if the test passes.
    pub fn run(&mut self, test: &Test, start: Option<&str>, matched: Matched) -> Option<Failure> {
        if let Some(fault) = &test.malformed {
            return Some(Failure::Unusable(format!("the test is malformed: {fault}")));
        }
        self.check(test, start, matched)
            .unwrap_or_else(|error| Some(Failure::Unusable(one_line(&error))))
    }

    fn check(
        &mut self,
        test: &Test,
        start: Option<&str>,
        matched: Matched,
    ) -> Result<Option<Failure>> {
        let Some(accepted) = parse(self.parser(start)?, &test.input)? else {
            let must_parse = test.expectations.iter().any(|one| !matches!(one, Expectation::Fails));
            return if must_parse { self.syntax_error(start, &test.input) } else { Ok(None) };
        };
        let count = accepted.forest.count(accepted.root);
        for expectation in &test.expectations {
            let failure = match expectation {
                Expectation::Fails => Some(Failure::Parses(count.clone())),
                Expectation::Ambiguous => count.is_one().then_some(Failure::Unambiguous),
                Expectation::Matches(pattern) => accepted.mismatch(pattern, test, matched)?,
                _ if !count.is_one() && !self.allows_ambiguity => {
                    let smallest = accepted.forest.ambiguities(accepted.root).first().copied();
                    let span = accepted.forest.span(smallest.map_or(accepted.root, |one| one.node));
                    Some(Failure::Ambiguous { count: count.clone(), span })
                }
                Expectation::Succeeds => None,
                Expectation::SameTreeAs(fragment) => match parse(self.parser(start)?, fragment)? {
                    Some(other) => accepted.difference_from(&other)?,
                    None => self.syntax_error(start, fragment)?,
                },
            };
            if failure.is_some() {
                return Ok(failure);
            }
        }
        Ok(None)
    }

    fn syntax_error(
        &mut self,
        start: Option<&str>,
        fragment: &Fragment,
    ) -> Result<Option<Failure>> {
        self.located_errors += 1;
        if self.located_errors > MOST_LOCATED_ERRORS {
            return Ok(Some(Failure::UnlocatedSyntax));
        }
        Ok(match self.parser(start)?.parse(&Arc::new(Input::new(&fragment.text)))? {
            Parsed::Failed(error) => {
                Some(Failure::Syntax { fragment: fragment.clone(), error: Box::new(error) })
            }
            Parsed::Accepted(..) => None,
        })
    }

    fn parser(&mut self, start: Option<&str>) -> Result<&mut BatchParser> {
        Ok(match self.parsers.entry(start.map(str::to_owned)) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) if start.is_none() => {
                entry.insert(BatchParser::new(Arc::clone(&self.grammar)))
            }
            Entry::Vacant(entry) => {
                entry.insert(BatchParser::new(self.grammar.starting_with(start)?))
            }
        })
    }
}

fn parse(parser: &mut BatchParser, fragment: &Fragment) -> Result<Option<Accepted>> {
    let input = Arc::new(Input::new(&fragment.text));
    Ok(parser.forest(&input)?.map(|(forest, root)| Accepted { input, forest, root }))
}

impl Accepted {
    fn with_tree<T>(&self, look: impl FnOnce(Tree) -> Result<T>) -> Result<T> {
        let ast = self.forest.ast(self.root)?;
        look(Tree { ast: &ast, grammar: self.forest.grammar(), input: &self.input })
    }

    fn difference_from(&self, other: &Accepted) -> Result<Option<Failure>> {
        let spell = |tree: Tree| aterm::text(tree, tree.ast.root());
        let expected = other.with_tree(spell)?;
        self.with_tree(|tree| {
            let found = spell(tree)?;
            let difference = || Difference::between(&expected, &found, tree, tree.ast.root());
            Ok((!is_same_term(&expected, &found)).then(|| Failure::OtherTree(difference())))
        })
    }

    fn mismatch(
        &self,
        pattern: &Pattern,
        test: &Test,
        matched: Matched,
    ) -> Result<Option<Failure>> {
        self.with_tree(|tree| {
            let candidates = match matched {
                Matched::Fragment => outermost_within(tree, test.own.clone()),
                Matched::WholeTree => vec![tree.ast.root()],
            };
            if candidates.iter().any(|&id| pattern.matches(tree, id)) {
                return Ok(None);
            }
            let shown = candidates.first().copied().unwrap_or(tree.ast.root());
            let found = pattern.spell_alike(tree, shown)?;
            let difference = Difference::between(&pattern.to_string(), &found, tree, shown);
            Ok(Some(Failure::OtherTree(difference)))
        })
    }
}

/// The outermost terms whose text lies in a span. A list of one stands for its element.
fn outermost_within(tree: Tree, span: Range<usize>) -> Vec<TermId> {
    let chars = tree.input.chars();
    let is_blank = |range: Range<usize>| range.into_iter().all(|at| chars[at].is_whitespace());
    let mut found = Vec::new();
    let mut seen = vec![false; tree.ast.terms().len()];
    let mut pending = vec![tree.ast.root()];
    while let Some(id) = pending.pop() {
        let term = tree.ast.term(id);
        if std::mem::replace(&mut seen[id.index()], true)
            || term.span.end < span.start
            || span.end < term.span.start
        {
            continue;
        }
        let is_within = is_blank(term.span.start..span.start) && is_blank(span.end..term.span.end);
        let is_list_of_one = term.kind == TermKind::List && term.children.len() == 1;
        if is_within && !is_list_of_one {
            found.push(id);
        } else {
            pending.extend(term.children.iter().rev());
        }
    }
    found
}
