//! The short way from a grammar and a text to a tree that can be walked.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use crate::batch::{BatchParser, Parsed};
use crate::diagnostic::Diagnostic;
use crate::dialect::Dialect;
use crate::forest::{Ast, Forest, NodeId, Term, TermId, TermKind};
use crate::grammar::{Grammar, Notation};
use crate::input::Input;
use crate::loader::Loader;
use crate::parser::SyntaxError;

/// Parses `text` with the grammar whose source is `grammar`.
///
/// For a grammar in files, or for many texts, use a [`Loader`] and [`BatchParser::tree`].
pub fn parse(grammar: &str, text: &str) -> Result<SyntaxTree, ParseError> {
    BatchParser::new(load_any_dialect(grammar)?).tree(text)
}

/// Without a file name, only the text can tell its dialect. The error is that of the first that it resembles.
fn load_any_dialect(source: &str) -> Result<Grammar, Diagnostic> {
    let mut first_error = None;
    for dialect in Dialect::ALL.iter().filter(|dialect| dialect.language().resembles(source)) {
        let name = format!("grammar.{}", dialect.module_extension());
        match Loader::from_text(&name, source).load() {
            Ok(grammar) => return Ok(grammar),
            Err(error) => first_error.get_or_insert(error),
        };
    }
    Err(first_error.expect("any text resembles SDF3"))
}

impl BatchParser {
    /// Parses a text into its abstract syntax tree.
    pub fn tree(&mut self, text: &str) -> Result<SyntaxTree, ParseError> {
        let input = Arc::new(Input::new(text));
        match self.parse(&input)? {
            Parsed::Accepted(forest, root) => Ok(SyntaxTree::new(&forest, root, input)?),
            Parsed::Failed(error) => {
                let (line, column) = input.line_column(error.offset);
                Err(ParseError::Syntax { line, column, error: Box::new(error) })
            }
        }
    }
}

/// Why a text has no tree.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum ParseError {
    /// The grammar does not load, or a limit has been passed.
    Grammar(Diagnostic),
    /// The text is not a sentence.
    #[non_exhaustive]
    Syntax {
        /// Counted from 1.
        line: usize,
        /// Counted from 1.
        column: usize,
        /// What was expected there.
        error: Box<SyntaxError>,
    },
}

impl From<Diagnostic> for ParseError {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Grammar(diagnostic)
    }
}

impl fmt::Display for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (line, column, error) = match self {
            Self::Grammar(diagnostic) => return diagnostic.fmt(f),
            Self::Syntax { line, column, error } => (line, column, error),
        };
        write!(f, "syntax error at {line}:{column}")?;
        let expected: Vec<_> = error.expected.iter().map(ToString::to_string).collect();
        if let Some(violation) = &error.violation {
            write!(f, ": {}", violation.message)
        } else if let Some(refusal) = &error.refusal {
            write!(f, ": {}", refusal.comparison)
        } else if !expected.is_empty() {
            write!(f, ": expected {}", expected.join(" or "))
        } else {
            Ok(())
        }
    }
}

impl std::error::Error for ParseError {}

/// An [`Ast`] together with the grammar and the text that give it names and tokens.
#[derive(Clone, Debug)]
pub struct SyntaxTree {
    grammar: Arc<Grammar>,
    input: Arc<Input>,
    ast: Ast,
}

impl SyntaxTree {
    /// The tree of `root`, in a forest that was built from `input`. It fails as [`Forest::ast`] does.
    pub fn new(forest: &Forest, root: NodeId, input: Arc<Input>) -> Result<Self, Diagnostic> {
        Ok(Self { grammar: Arc::clone(forest.shared_grammar()), input, ast: forest.ast(root)? })
    }

    /// The top node.
    pub fn root(&self) -> SyntaxNode<'_> {
        SyntaxNode { tree: self, id: self.ast.root() }
    }

    /// Whether some node is a [`TermKind::Ambiguity`].
    pub fn is_ambiguous(&self) -> bool {
        self.ast.terms().any(|(_, term)| term.kind == TermKind::Ambiguity)
    }
}

/// A node of a [`SyntaxTree`]. Layout and literals have none.
#[derive(Clone, Copy)]
pub struct SyntaxNode<'a> {
    tree: &'a SyntaxTree,
    id: TermId,
}

impl<'a> SyntaxNode<'a> {
    fn term(self) -> &'a Term {
        self.tree.ast.term(self.id)
    }

    /// Whether it is a token, a list, an ambiguity and so on.
    pub fn kind(self) -> TermKind {
        self.term().kind
    }

    /// The constructor of its production, or `Some` or `None` for an optional.
    pub fn constructor(self) -> Option<&'a str> {
        self.kind().constructor(&self.tree.grammar)
    }

    /// The symbol that it was parsed as, such as `Exp` or `Stm*`.
    pub fn symbol(self) -> String {
        self.tree.grammar.symbol_text(self.term().symbol, Notation::Written)
    }

    /// The offsets of its characters.
    pub fn span(self) -> Range<usize> {
        self.term().span.clone()
    }

    /// The text that it covers, or that an `ast` attribute gives it.
    pub fn text(self) -> String {
        match self.kind().constant(&self.tree.grammar) {
            Some(constant) => constant.to_owned(),
            None => self.tree.input.text(self.span()),
        }
    }

    /// Its children, from left to right. Those of an ambiguity are its readings.
    pub fn children(self) -> impl ExactSizeIterator<Item = Self> + DoubleEndedIterator {
        self.term().children.iter().map(move |&id| Self { tree: self.tree, id })
    }
}

impl fmt::Debug for SyntaxNode<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = self.constructor().map_or_else(|| self.symbol(), str::to_owned);
        write!(f, "{name}@{:?}", self.span())
    }
}
