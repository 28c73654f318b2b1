//! Lets several line ends stand where one does.

use super::{Mend, SpacingFault};
use crate::diagnose::Trials;
use crate::diagnose::start::start_symbols;
use crate::dialect::{GrammarEdit, Patch};
use crate::grammar::{Grammar, SymbolId};
use crate::syntax::{Level, Production, Symbol};

/// Nothing, unless the line that ends at `offset` has only layout.
pub(super) fn allowing(trials: &Trials, line_ends: &[SymbolId], offset: usize) -> Vec<Mend> {
    let (grammar, input) = (&*trials.grammar, &trials.input);
    let line_start = input.line_span(input.line_column(offset).0).start;
    let first = input.chars()[line_start..offset].iter().find(|c| !c.is_whitespace());
    let of_layout = grammar.optional_layout().map(|layout| grammar.first_characters(layout));
    if first.is_some_and(|&c| !of_layout.is_some_and(|class| class.contains(Some(c)))) {
        return Vec::new();
    }
    let tokens: Vec<_> = line_ends.iter().map(|&id| grammar.symbol(id).without_levels()).collect();
    let lists: Vec<_> =
        phrases(grammar).filter_map(|one| as_lists(grammar, one, &tokens)).collect();
    let mut ways = vec![lists.clone()];
    if lists.len() > 1 {
        ways.extend(lists.into_iter().map(|one| vec![one]));
    }
    ways.push(Vec::from_iter(line_ends.iter().filter_map(|&token| longer_token(grammar, token))));
    if line_start == 0 {
        let leading = before_start(grammar, &tokens[0]);
        ways.iter_mut().for_each(|way| way.extend(leading.iter().cloned()));
    }
    let mend = |way: Vec<Patch>| {
        let source = way.first()?.edits.first()?.span.clone();
        Some(Mend { fault: SpacingFault::EmptyLine, source, patch: Patch::all(way)? })
    };
    ways.into_iter().filter_map(mend).collect()
}

fn phrases(grammar: &Grammar) -> impl Iterator<Item = &Production> {
    let all = grammar.written_productions();
    all.filter(|(level, _)| *level == Level::ContextFree).map(|(_, production)| production)
}

/// `+` behind each line end that is a symbol of the production, or the separator of one.
fn as_lists(grammar: &Grammar, production: &Production, tokens: &[Symbol]) -> Option<Patch> {
    let repeated =
        |symbol: &Symbol| tokens.contains(symbol).then(|| symbol.clone().list(None, false));
    let edits = production.symbols.iter().enumerate().filter_map(|(index, mention)| {
        let symbol = match &mention.symbol {
            Symbol::List { separator: Some(separator), .. } => {
                mention.symbol.with_operand(1, repeated(separator)?)
            }
            Symbol::Optional(inner) if tokens.contains(inner) => {
                inner.as_ref().clone().list(None, true)
            }
            symbol => repeated(symbol)?,
        };
        grammar.patch(GrammarEdit::ReplaceSymbol { production, index, symbol })
    });
    Patch::all(edits)
}

/// The token takes in the empty lines behind it. That is harder to read, but keeps all trees.
fn longer_token(grammar: &Grammar, token: SymbolId) -> Option<Patch> {
    let &[only] = grammar.productions_of(token) else { return None };
    let production = grammar.written(only)?;
    let layout = grammar.form.definition.main_layout().cloned();
    let mut line = vec![layout.unwrap_or(Symbol::Layout.list(None, true))];
    line.extend(production.symbols.iter().map(|mention| mention.symbol.clone()));
    let (index, symbol) = (production.symbols.len(), Symbol::Sequence(line).list(None, true));
    grammar.patch(GrammarEdit::InsertSymbol { production, index, symbol })
}

/// Line ends at the beginning of each start symbol.
fn before_start(grammar: &Grammar, token: &Symbol) -> Vec<Patch> {
    let starts = start_symbols(grammar).into_iter().flat_map(|start| grammar.definitions(start));
    let edits = starts.filter_map(|(id, _)| {
        let (production, symbol) = (grammar.written(id)?, token.clone().list(None, true));
        grammar.patch(GrammarEdit::InsertSymbol { production, index: 0, symbol })
    });
    edits.collect()
}
