//! Loosens a priority that bans too much.

use super::chains::chains;
use crate::dialect::{GrammarEdit, NewGroup, Patch};
use crate::grammar::{Grammar, Meaning, ProductionId};
use crate::observe::Intervention;
use std::collections::BTreeSet;

/// For a priority that bans too much: the narrowest edit first.
pub(in crate::repair::kinds) fn loosening(
    grammar: &Grammar,
    culprit: &Intervention,
) -> Vec<Option<Patch>> {
    let declaration = grammar.declaration(culprit.by);
    let Meaning::Priority { higher, lower, positions, transitive } = &declaration.meaning else {
        return Vec::new();
    };
    let operator = declaration.span();
    let limit = |positions: Vec<usize>| {
        let positions = (!positions.is_empty()).then_some(positions);
        grammar.patch(GrammarEdit::SetPositions { operator, positions, transitive: *transitive })
    };
    let mut patches = Vec::new();
    match positions {
        Some(positions) => patches.extend(positions.iter().map(|dropped| {
            limit(positions.iter().copied().filter(|own| own != dropped).collect())
        })),
        None => {
            let edges: BTreeSet<_> =
                higher.iter().flat_map(|&id| grammar.production(id).recursive_edges()).collect();
            if !edges.is_empty() {
                patches.push(limit(edges.iter().copied().collect()));
            }
            let banned = grammar
                .bans
                .all()
                .filter(|&(_, _, by)| by == culprit.by)
                .map(|(_, child, _)| child);
            let banned: BTreeSet<_> = banned.chain(lower.iter().copied()).collect();
            patches.extend(
                banned.into_iter().filter_map(|id| only_on_open_side(grammar, id)).map(Some),
            );
            if edges.len() > 1 {
                patches.extend(edges.iter().map(|&edge| limit(vec![edge])));
            }
        }
    }
    patches.push(grammar.patch(GrammarEdit::Unlink(operator)));
    patches
}

/// A prefix operator conflicts with those above it only as their left operand. This takes it out of its chain,
/// and orders it against them at that position alone.
fn only_on_open_side(grammar: &Grammar, id: ProductionId) -> Option<Patch> {
    let production = grammar.production(id);
    if !matches!(production.recursive_edges()[..], [edge] if edge > 0) {
        return None;
    }
    let written = grammar.written(id)?;
    let chains = chains(grammar, production.result());
    let (chain, index) = chains.iter().find_map(|chain| Some((chain, chain.position(id)?)))?;
    let member = *chain.groups[index].written.mentions_of(written).first()?;
    let above = chain.groups[..index].iter().flat_map(|group| &group.members);
    let open_on_left =
        above.filter(|&&other| grammar.production(other).recursive_edges().first() == Some(&0));
    let members: Vec<_> = open_on_left.filter_map(|&other| grammar.written(other)).collect();
    if members.is_empty() {
        return None;
    }
    let level = production.level;
    let higher = NewGroup { members, associativity: None };
    let mut patch =
        grammar.patch(GrammarEdit::RemoveMember { chain: chain.written, index, member })?;
    patch = patch.and(&grammar.patch(GrammarEdit::AddPriority {
        level,
        higher,
        positions: Some(vec![0]),
        // Otherwise the rest of the chain would inherit the ban, at every position.
        transitive: false,
        lower: vec![written],
    })?)?;
    if let Some(below) = chain.groups.get(index + 1) {
        let lower: Vec<_> =
            below.members.iter().filter_map(|&other| grammar.written(other)).collect();
        let higher = NewGroup { members: vec![written], associativity: None };
        patch = patch.and(&grammar.patch(GrammarEdit::AddPriority {
            level,
            higher,
            positions: None,
            transitive: true,
            lower,
        })?)?;
    }
    Some(patch)
}
