//! Makes a low prefix operator reach as far as it can, where `>` bans it only as a direct child.

use indexmap::IndexSet;

use crate::diagnose::classify::Comparison;
use crate::dialect::{GrammarEdit, Patch};
use crate::grammar::{Edge, Grammar, ProductionId};
use crate::repair::candidate::Candidate;
use crate::repair::score::{Clue, Feature, Features};
use crate::syntax::{Condition, ConditionKind, Symbol};

pub(super) fn longest_operand(comparison: &Comparison) -> Option<Candidate> {
    let grammar = comparison.forest.grammar();
    let [prefix, operator] = comparison.deep_conflict()?;
    let patch = ending_before_no_operator(grammar, prefix);
    Some(
        Features::of(Feature::LongestOperand)
            .with_clues([Clue::Customary])
            .propose(patch)?
            .with_focus([prefix, operator]),
    )
}

/// Turns `"-" E` into `"-" E!lower () !>> "+"`. With `()` at its end the alternative is no longer
/// open, so the conditions have to do all that its priorities did.
fn ending_before_no_operator(grammar: &Grammar, prefix: ProductionId) -> Option<Patch> {
    let production = grammar.written(prefix)?;
    let operand = grammar.open_edge(prefix, Edge::Right)?;
    let last = production.symbols.last().filter(|last| last.symbol.is_sort())?;
    let mut marks = IndexSet::new();
    let mut excepts = Vec::new();
    for (id, sibling) in grammar.definitions(grammar.shape(prefix).result) {
        let Some(first) = grammar.open_edge(id, Edge::Left) else { continue };
        if grammar.bans.reason(first, prefix).is_some() {
            let mark = grammar.written(id)?.symbols.get(1)?.symbol.bare();
            mark.text()?;
            marks.insert(mark.clone());
        } else if grammar.bans.reason(operand, id).is_some() {
            let kind = ConditionKind::Except(sibling.constructor()?.to_owned());
            excepts.push(Condition::new(kind, None, &last.span));
        }
    }
    let not_before = |mark| Condition::new(ConditionKind::NotFollow, Some(mark), &last.span);
    let conditions = marks.into_iter().map(not_before).collect();
    let end = Symbol::Conditional(Box::new(Symbol::Sequence(Vec::new())), conditions);
    grammar.patch(GrammarEdit::Close { operand: last, excepts, end })
}
