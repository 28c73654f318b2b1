//! Blames the scanner for an input that parses without it.

use rustc_hash::FxHashMap;

use super::cause::Cause;
use super::trial::{Relief, Trees};
use crate::forest::{Child, DerivationId, Forest, Phrase};
use crate::grammar::{Grammar, TokenTypes};
use crate::input::Input;
use crate::parser::{Token, TokenStream};

/// Names the first token that the scanner lacks, in the tree that gets furthest with its tokens.
/// `trees` are those of `input` without the scanner of `grammar`.
pub(crate) fn scanner_cause(grammar: &Grammar, input: &Input, trees: &Trees) -> Option<Cause> {
    let Trees { forest, root } = trees;
    let stream = TokenStream::new(grammar, input)?;
    let mut search = Search {
        forest,
        types: grammar.token_types()?,
        stream: &stream,
        lacking: FxHashMap::default(),
    };
    for phrase in forest.bottom_up((*root).into(), |_| true) {
        let each = forest.surviving(phrase).map(|reading| search.first_lacking(phrase, reading));
        let Some(each) = each.collect::<Option<Vec<_>>>() else { continue };
        let furthest = each.into_iter().max_by_key(|token| token.span.start);
        search.lacking.extend(furthest.map(|token| (phrase, token)));
    }
    let token = search.lacking.remove(&(*root).into())?;
    Some(Cause::Scanner {
        contrast: stream.contrast(grammar, &token),
        span: token.span,
        symbol: token.symbol,
        relief: Relief::Parses(forest.count(*root)),
    })
}

struct Search<'a> {
    forest: &'a Forest,
    types: &'a TokenTypes,
    stream: &'a TokenStream,
    /// For the phrases of which every tree lacks a token.
    lacking: FxHashMap<Phrase, Token>,
}

impl Search<'_> {
    fn first_lacking(&self, phrase: Phrase, reading: DerivationId) -> Option<Token> {
        let grammar = self.forest.grammar();
        let symbols = grammar.production(self.forest.production(reading)).symbols();
        let mut children = symbols.iter().zip(self.forest.children(phrase.node, reading));
        children.find_map(|(&symbol, child)| {
            let span = match child {
                Child::Char(offset) => offset..offset + 1,
                Child::Phrase(child) => self.forest.span(child.node),
            };
            let symbol = if Some(symbol) == grammar.optional_layout() {
                grammar.definitions(symbol).find_map(|(_, one)| one.symbols().first().copied())?
            } else {
                symbol
            };
            if !self.types.has(symbol) {
                return self.lacking.get(&child.phrase()?).cloned();
            }
            let token = Token { symbol, span };
            (!self.stream.allows(&token)).then_some(token)
        })
    }
}
