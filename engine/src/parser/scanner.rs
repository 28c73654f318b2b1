//! A conventional scanner, made from the grammar's own lexical syntax, and Schrödinger's tokens
//! (Aycock and Horspool 2001) as its output.
//!
//! The parsers still read characters. The check of a reduction refuses every token that the scanner
//! has not made, which leaves the trees of a parser that reads the scanner's output.
//!
//! Where lexemes have other boundaries, the paper pads the shorter sequence with null tokens to keep
//! the stream in step. Here each token has its span, so no padding is needed.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::Arc;

use crate::chart::Matcher;
use crate::forest::{Application, Forest, Objection};
use crate::grammar::{Grammar, Notation, Role, SymbolId};
use crate::input::Input;
use crate::syntax::{Scanner, quoted};

/// A message shows this many characters of a token.
const LONGEST_QUOTE: usize = 24;

/// A span of the input with one of its types.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Token {
    /// A literal, a class, a lexical sort or layout.
    pub symbol: SymbolId,
    /// Its characters.
    pub span: Range<usize>,
}

/// What a [`Scanner`] makes of an input.
#[derive(Clone, Debug)]
pub struct TokenStream {
    input: Arc<Input>,
    /// By their starts, then the longest first, then by type.
    tokens: Vec<Token>,
}

impl TokenStream {
    /// `None` if the grammar has no scanner.
    pub(crate) fn new(grammar: &Grammar, input: &Input) -> Option<Self> {
        let types = &grammar.token_types()?.symbols;
        let input = Arc::new(input.clone());
        let mut matcher = Matcher::new(Arc::new(grammar.scannerless()), Arc::clone(&input));
        let mut tokens = Vec::new();
        let mut boundaries = BTreeSet::from([0]);
        while let Some(start) = boundaries.pop_first() {
            let mut matches = Vec::new();
            for (&symbol, end) in types.iter().zip(matcher.longest(types, start)) {
                if let Some(end) = end.filter(|&end| end > start) {
                    matches.push(Token { symbol, span: start..end });
                }
            }
            matches.sort_by_key(|token| std::cmp::Reverse(token.span.end));
            if grammar.scanner() == Scanner::Classic {
                matches.truncate(1);
            }
            boundaries.extend(matches.iter().map(|token| token.span.end));
            tokens.extend(matches);
        }
        Some(Self { input, tokens })
    }

    /// In the order of their starts. Of those with one start, the longest come first.
    pub fn tokens(&self) -> &[Token] {
        &self.tokens
    }

    fn starting_at(&self, start: usize) -> &[Token] {
        let first = self.tokens.partition_point(|token| token.span.start < start);
        let end = self.tokens.partition_point(|token| token.span.start <= start);
        &self.tokens[first..end]
    }

    /// A symbol that matches nothing needs no token.
    pub(crate) fn allows(&self, token: &Token) -> bool {
        token.span.is_empty() || self.starting_at(token.span.start).contains(token)
    }

    /// The first token of a reduction that the scanner has not made.
    pub(crate) fn objection(&self, forest: &Forest, application: Application) -> Option<Objection> {
        let grammar = forest.grammar();
        let types = grammar.token_types()?;
        let production = grammar.production(application.production);
        let mut needed = Vec::new();
        if types.is_spelled_by(application.production) {
            let end = application.child_roles_and_spans(forest).last()?.1.end;
            needed.push(Token { symbol: production.result(), span: application.start..end });
        } else if types.are_children_of(application.production) {
            let children =
                production.symbols().iter().zip(application.child_roles_and_spans(forest));
            let tokens = children.filter(|(symbol, _)| types.has(**symbol));
            needed.extend(tokens.map(|(&symbol, (_, span))| Token { symbol, span }));
        }
        let lacking = needed.into_iter().find(|token| !self.allows(token))?;
        Some(Objection { by: types.by, comparison: self.contrast(grammar, &lacking) })
    }

    /// Says what the scanner has made in the place of a token.
    pub(crate) fn contrast(&self, grammar: &Grammar, lacking: &Token) -> String {
        let start = lacking.span.start;
        let earlier = &self.tokens[..self.tokens.partition_point(|token| token.span.start < start)];
        let same_start = self.starting_at(start);
        let same_type = same_start.iter().find(|token| token.symbol == lacking.symbol);
        let around = || earlier.last().filter(|token| token.span.end > start);
        let needed = self.describe(grammar, lacking);
        match same_type.or(same_start.first()).or_else(around) {
            Some(made) => {
                let made = self.describe(grammar, made);
                format!("the scanner reads {made}, where the parser needs {needed}")
            }
            None => format!("the scanner has no token where the parser needs {needed}"),
        }
    }

    fn describe(&self, grammar: &Grammar, token: &Token) -> String {
        let symbol = grammar.symbol_text(token.symbol, Notation::Written);
        if grammar.role(token.symbol) == Role::Literal {
            return format!("the literal {symbol}");
        }
        let end = token.span.end.min(token.span.start + LONGEST_QUOTE);
        let text = quoted(&self.input.text(token.span.start..end), '"');
        format!("{text}{} as {symbol}", if end < token.span.end { "..." } else { "" })
    }
}
