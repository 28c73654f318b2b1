//! Bans an operator that is also a separator from the elements of a list.

use crate::diagnose::Trials;
use crate::diagnose::classify::Comparison;
use crate::dialect::{GrammarEdit, NewGroup, NewProduction};
use crate::repair::candidate::Candidate;
use crate::repair::score::{Clue, Feature, Features};
use crate::syntax::{Level, Symbol};

/// Gives the elements of a list a sort of their own, under which the operator is banned.
pub(in crate::repair::kinds) fn out_of_list(
    trials: &Trials,
    comparison: &Comparison,
) -> Option<Candidate> {
    let grammar = &trials.grammar;
    let [operator, list] = comparison.separator_operator()?;
    let Symbol::List { element, separator, .. } =
        grammar.symbol(grammar.shape(list).result).without_level()
    else {
        return None;
    };
    let sort = grammar.new_sort(&format!("{element}Element"));
    let new = NewProduction::new(Level::ContextFree, vec![(**element).clone()], sort.clone());
    let mut near = grammar.written(operator)?.clone();
    near.template = None;
    let mut patch = grammar.patch(GrammarEdit::AddProduction { new, near: &near })?;
    for (_, production) in grammar.written_productions() {
        for (index, mention) in production.symbols.iter().enumerate() {
            if matches!(&mention.symbol, Symbol::List { element: own, separator: mark, .. } if own == element && mark == separator)
            {
                let symbol = mention.symbol.with_operand(0, sort.clone());
                patch = patch.and(&grammar.patch(GrammarEdit::ReplaceSymbol {
                    production,
                    index,
                    symbol,
                })?)?;
            }
        }
    }
    let edited = trials.edited(&patch)?;
    let (_, injection) =
        edited.written_productions().find(|(_, production)| production.result.symbol == sort)?;
    let (_, infix) =
        edited.written_productions().find(|(_, production)| production.has_sides_of(&near))?;
    let higher = NewGroup { members: vec![injection], associativity: None };
    let ban = edited.patch(GrammarEdit::AddPriority {
        level: Level::ContextFree,
        higher,
        positions: Some(vec![0]),
        transitive: true,
        lower: vec![infix],
    })?;
    Features::of(Feature::Order)
        .with_clues([Clue::Customary])
        .propose(patch.then(&ban, grammar.files()))
}
