//! Makes a string or a comment end where its author meant it to.

use crate::char_class::CharClass;
use crate::diagnose::classify::Comparison;
use crate::dialect::{GrammarEdit, NewProduction, Patch};
use crate::generate::tokens;
use crate::grammar::delimited::Delimited;
use crate::grammar::{Grammar, Production, ProductionId, Role, Rule};
use crate::repair::candidate::Candidate;
use crate::repair::score::{Feature, Features};
use crate::syntax::{Level, Symbol};

pub(super) fn confining(comparison: &Comparison) -> Vec<Candidate> {
    let grammar = comparison.forest.grammar();
    let Some(production) = comparison.overrun() else { return Vec::new() };
    let own = Delimited::all(grammar).find(|one| one.production == production);
    let mut patches = Vec::from_iter(own.and_then(|one| one.confining(grammar)));
    patches.extend(ends_of_file(grammar, production));
    // The text of a line comment that may lack its line end.
    if let [_, .., text, end] = grammar.production(production).symbols()
        && let symbol @ Symbol::List { .. } = grammar.symbol(*text).without_level()
        && let Some(class) = symbol.repeated_class().filter(|_| grammar.is_nullable(*end))
    {
        let (lookaheads, near) = (vec![vec![class.clone()]], grammar.production(production).span());
        patches.extend(grammar.patch(GrammarEdit::AddRestriction {
            level: Level::Lexical,
            symbol: symbol.clone(),
            lookaheads,
            near,
        }));
    }
    let ranked = patches.into_iter().enumerate();
    ranked
        .filter_map(|(rank, patch)| {
            Features::of(Feature::Confine)
                .times(rank as f32, Feature::EarlierWaysToConfine)
                .propose(Some(patch))
        })
        .collect()
}

/// Where a name can begin with the quote that opens another token, it loses that first character.
pub(super) fn reserving_opening(comparison: &Comparison) -> Option<Candidate> {
    let grammar = comparison.forest.grammar();
    let [Some((one, span)), Some((other, _))] = comparison.parting_tokens()? else { return None };
    let mark = comparison.input.get(span.start).filter(|&c| !tokens::is_word_character(c))?;
    let opening = CharClass::of([mark]);
    let is_quoted =
        |token| grammar.role(token) == Role::Token && grammar.first_characters(token) == opening;
    let [name, _] =
        [[*one, *other], [*other, *one]].into_iter().find(|&[_, quoted]| is_quoted(quoted))?;
    let sort = grammar.symbol_id(grammar.symbol(name).bare())?;
    let patches = grammar.definitions(sort).filter_map(|(id, _)| {
        let production = grammar.written(id)?;
        let first = &production.symbols.first()?.symbol;
        let Symbol::Class(class) = first.bare() else { return None };
        let symbol = first.replacing(first.bare(), &Symbol::Class(class.difference(&opening)));
        let edit = GrammarEdit::ReplaceSymbol { production, index: 0, symbol };
        grammar.patch(edit).filter(|_| class.has_letters() && class.overlaps(&opening))
    });
    Features::of(Feature::Reserve).propose(Patch::all(patches))
}

/// An empty sort inside a comment stands for the end of the file only if nothing may follow it.
fn ends_of_file(grammar: &Grammar, comment: ProductionId) -> Vec<Patch> {
    let inside = grammar.reachable_from(grammar.shape(comment).result, |_| true);
    let restricting = |(_, production): (ProductionId, &Production)| {
        let result = production.result();
        let is_only_empty = production.rule() == Rule::Written
            && production.symbols().is_empty()
            && grammar.productions_of(result).len() == 1;
        if !is_only_empty || !inside[result.index()] || grammar.lookaheads(result).next().is_some()
        {
            return None;
        }
        let (level, symbol) = grammar.symbol(result).split();
        let lookaheads = vec![vec![CharClass::default().complement()]];
        grammar.patch(GrammarEdit::AddRestriction {
            level,
            symbol: symbol.clone(),
            lookaheads,
            near: production.span(),
        })
    };
    grammar.productions().filter_map(restricting).collect()
}

/// In kernel syntax no layout stands between the quotes and the text, and the constructor stays.
pub(super) fn to_kernel(comparison: &Comparison) -> Option<Candidate> {
    let grammar = comparison.forest.grammar();
    let near = grammar.written(comparison.quotation()?)?;
    let symbols =
        near.symbols.iter().map(|mention| mention.symbol.clone().at(Level::Lexical)).collect();
    let result = near.result.symbol.clone().at(Level::ContextFree);
    let constructor = near.constructor().map(str::to_owned);
    let new = NewProduction { constructor, ..NewProduction::new(Level::Kernel, symbols, result) };
    let removal = grammar.patch(GrammarEdit::RemoveProduction(near))?;
    Features::of(Feature::Confine)
        .propose(removal.and(&grammar.patch(GrammarEdit::AddProduction { new, near })?))
}
