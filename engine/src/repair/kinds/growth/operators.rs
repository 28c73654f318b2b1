//! Places a new operator in a notation where the order of the alternatives is their priority.

use super::siblings::{Look, Siblings};
use crate::dialect::{GrammarEdit, Patch};
use crate::grammar::{Grammar, ProductionId};
use crate::repair::customs::{self, Fixity};
use crate::repair::kinds::rewrite::Reading;
use crate::syntax::{Associativity, Symbol};

/// The sibling that a new operator is written behind: the last that binds at least as tightly.
pub(super) fn model(
    reading: &Reading,
    siblings: &Siblings,
    symbols: &[Symbol],
) -> Option<ProductionId> {
    let grammar = reading.grammar;
    let fixity = match siblings.looks(symbols)[..] {
        [Look::OwnSort, .., Look::OwnSort] => Fixity::Infix,
        [Look::OwnSort, _, ..] => Fixity::Postfix,
        [Look::OtherPhrase, .., Look::OwnSort] => Fixity::BehindPhrase,
        [_, .., Look::OwnSort] => Fixity::Prefix,
        _ => return None,
    };
    let rank = customs::rank_of(fixity, symbols.iter().find_map(Symbol::text))?;
    let ids = || siblings.all.iter().map(|sibling| sibling.id);
    let ranked = ids().filter_map(|id| Some((customs::rank(grammar, id)?, id)));
    let loosest_above = ranked.filter(|&(other, _)| other >= rank).rev().min_by_key(|one| one.0);
    let is_closed = |id: &ProductionId| grammar.production(*id).recursive_edges().is_empty();
    loosest_above.map(|(_, id)| id).or_else(|| ids().take_while(is_closed).last())
}

/// Joins `new` to the operator before it if both have one rank, and else gives it a level of its own.
pub(super) fn levelling(grammar: &Grammar, new: ProductionId) -> Option<Patch> {
    let production = grammar.production(new);
    let mut definitions = grammar.form.definition.sort_definitions();
    let definition = definitions.find(|one| one.span.contains(production.span()))?;
    let alternatives = &definition.alternatives;
    let index = alternatives.iter().position(|one| one.span().contains(production.span()))?;
    let operators_in = |index: usize| {
        let siblings = grammar.definitions(production.result());
        siblings.filter(move |(_, one)| {
            alternatives.get(index).is_some_and(|written| written.span().contains(one.span()))
                && !one.recursive_edges().is_empty()
        })
    };
    let side = match customs::is_right_associative(grammar, new) {
        true => Associativity::Right,
        false => Associativity::Left,
    };
    let before = index.checked_sub(1);
    let rank = customs::rank(grammar, new);
    let has_rank = |id| customs::rank(grammar, id) == rank;
    let mut edits = Vec::new();
    match before.filter(|&before| operators_in(before).next().is_some()) {
        Some(before) if operators_in(before).any(|(id, _)| has_rank(id)) || rank.is_none() => {
            let members = &alternatives[before..=index];
            let group = GrammarEdit::GroupAlternatives { members, associativity: side };
            return grammar.patch(group).filter(|_| production.is_infix());
        }
        Some(before) => edits.push(GrammarEdit::SplitLevel { definition, index: before }),
        None => {}
    }
    let shares_level = definition.separators.get(index).is_some_and(|mark| mark.text() == "|");
    if shares_level && operators_in(index + 1).any(|(id, _)| !has_rank(id)) {
        edits.push(GrammarEdit::SplitLevel { definition, index });
    }
    if production.is_infix() {
        let production = grammar.written(new)?;
        edits.push(GrammarEdit::AddAttribute { production, name: side.name() });
    }
    super::finishing::together(edits.into_iter().filter_map(|edit| grammar.patch(edit)))
}
