//! Takes out of a follow restriction only what it forbade at one place.

use crate::char_class::CharClass;
use crate::dialect::{GrammarEdit, Patch};
use crate::grammar::{DeclarationId, Grammar, Meaning, Role, layout};
use crate::input::Input;
use crate::observe::Intervention;
use crate::syntax::{Condition, ConditionKind, Restriction, Symbol};

/// The restriction that a declaration comes from, and the index of its symbol there.
pub(crate) fn written_restriction(
    grammar: &Grammar,
    id: DeclarationId,
) -> Option<(&Restriction, usize)> {
    let declaration = grammar.declaration(id);
    let mut all = grammar.form.definition.restrictions().map(|(_, restriction)| restriction);
    let restriction = all.find(|restriction| restriction.span == declaration.extent)?;
    Some((
        restriction,
        restriction.symbols.iter().position(|mention| mention.span == declaration.span)?,
    ))
}

pub(crate) fn narrowing(grammar: &Grammar, input: &Input, culprit: &Intervention) -> Option<Patch> {
    if let Some(condition) = grammar.condition_of(culprit.by) {
        return narrowed_condition(grammar, input, culprit, condition);
    }
    let Meaning::Restriction { symbol, lookaheads: old, .. } =
        &grammar.declaration(culprit.by).meaning
    else {
        return None;
    };
    let (restriction, _) = written_restriction(grammar, culprit.by)?;
    let rest = &input.chars()[culprit.span.end..];
    let mut lookaheads: Vec<_> = old.iter().filter_map(|classes| narrowed(classes, rest)).collect();
    // A restriction on layout is there for the comments that begin with that character.
    let is_comment =
        |marks: &Vec<CharClass>| marks.len() > 1 && marks[0].contains(rest.first().copied());
    if grammar.is_layout(*symbol) && grammar.role(*symbol) == Role::Layout {
        lookaheads.extend(
            layout::openings(grammar)
                .into_iter()
                .filter(|marks| is_comment(marks) && !old.contains(marks)),
        );
    }
    if lookaheads.is_empty() {
        return None;
    }
    grammar.patch(GrammarEdit::SetLookaheads { restriction, lookaheads })
}

/// Lets the character that stands there pass a condition with a class.
fn narrowed_condition(
    grammar: &Grammar,
    input: &Input,
    culprit: &Intervention,
    condition: &Condition,
) -> Option<Patch> {
    let Symbol::Class(class) = condition.operand_symbol()? else { return None };
    let at = if condition.kind.is_prefix() {
        culprit.span.start.checked_sub(1)?
    } else {
        culprit.span.end
    };
    let there = input.get(at)?;
    let class = match condition.kind {
        ConditionKind::Follow | ConditionKind::Precede => class.union(&CharClass::of([there])),
        ConditionKind::NotFollow | ConditionKind::NotPrecede => {
            narrowed(std::slice::from_ref(class), &[there])?.remove(0)
        }
        _ => return None,
    };
    grammar.patch(GrammarEdit::SetOperand { condition, operand: Symbol::Class(class) })
}

/// One lookahead without what matches `rest`. With a digit all digits go, and with a letter the whole lookahead.
fn narrowed(classes: &[CharClass], rest: &[char]) -> Option<Vec<CharClass>> {
    let matches =
        classes.iter().enumerate().all(|(at, class)| class.contains(rest.get(at).copied()));
    match (classes, rest.first()) {
        _ if !matches => Some(classes.to_vec()),
        ([only], Some(&next)) if !next.is_alphabetic() => {
            let freed = if next.is_ascii_digit() {
                CharClass::of('0'..='9')
            } else {
                CharClass::of([next])
            };
            let left = only.difference(&freed);
            (!left.is_empty()).then(|| vec![left])
        }
        _ => None,
    }
}
