//! Orders operators. A production joins a chain that exists, so that it is ordered against all the others too.

mod chains;
mod lists;
mod loosening;
mod places;
mod table;

use std::cmp::Ordering;

use self::chains::{ChainGroup, chains};
use self::places::{best_place, instead_of_repeated, places};
use crate::dialect::{GrammarEdit, NewGroup, Patch, PriorityScope};
use crate::grammar::{Grammar, ProductionId};
use crate::repair::candidate::Candidate;
use crate::repair::customs;
use crate::repair::score::{Clue, Feature, Features};
use crate::syntax::Associativity;

pub(super) use lists::out_of_list;
pub(super) use loosening::loosening;
pub(in crate::repair) use table::precedence_table;

fn customary_side(grammar: &Grammar, id: ProductionId) -> Associativity {
    if customs::is_right_associative(grammar, id) {
        Associativity::Right
    } else {
        Associativity::Left
    }
}

/// A production with an operand in its middle gets positions, so that anything may still stand there.
fn edge_positions(grammar: &Grammar, id: ProductionId) -> Option<Vec<usize>> {
    let production = grammar.production(id);
    let edges = production.recursive_edges();
    let operands =
        production.symbols().iter().filter(|&&symbol| symbol == production.result()).count();
    let bans_everywhere = grammar.abilities().priorities == PriorityScope::Everywhere;
    (operands > edges.len() && !edges.is_empty() && bans_everywhere).then_some(edges)
}

/// A chain of two.
pub(super) fn above(grammar: &Grammar, higher: ProductionId, lower: ProductionId) -> Option<Patch> {
    if higher == lower {
        return None;
    }
    grammar.patch(GrammarEdit::AddPriority {
        level: grammar.production(higher).level,
        higher: NewGroup { members: vec![grammar.written(higher)?], associativity: None },
        positions: edge_positions(grammar, higher),
        transitive: true,
        lower: vec![grammar.written(lower)?],
    })
}

pub(super) fn associating(grammar: &Grammar, id: ProductionId) -> Vec<Candidate> {
    let Some(production) = grammar.written(id) else { return Vec::new() };
    if production.attributes.iter().any(|attribute| Associativity::named(&attribute.name).is_some())
    {
        return Vec::new();
    }
    // Its group knows better than custom does.
    let chains = chains(grammar, grammar.shape(id).result);
    let mut groups =
        chains.iter().flat_map(|chain| &chain.groups).filter(|group| group.members.contains(&id));
    let of_group =
        groups.find_map(|group| group.written.associativity.as_ref()).map(|(side, _)| *side);
    let usual = of_group
        .filter(|side| *side != Associativity::NonAssoc)
        .unwrap_or(customary_side(grammar, id));
    let candidate = |side: Associativity| {
        let features = match of_group {
            _ if side != usual => Features::of(Feature::Associate),
            Some(_) => Features::of(Feature::Associate).with_clues([Clue::LikeSiblings]),
            None => Features::of(Feature::Associate)
                .clue_when(customs::agree_on_side(grammar, id), Clue::Customary),
        };
        Some(
            features
                .propose(
                    grammar.patch(GrammarEdit::AddAttribute { production, name: side.name() }),
                )?
                .with_focus([id]),
        )
    };
    let mut sides = [Associativity::Left, Associativity::Right];
    sides.sort_by_key(|&side| side != usual);
    sides.into_iter().filter_map(candidate).collect()
}

/// The associativity and the priority that an operator needs which has just been added.
pub(in crate::repair) fn for_new_operator(grammar: &Grammar, new: ProductionId) -> Option<Patch> {
    if grammar.production(new).recursive_edges().is_empty() {
        return None;
    }
    let chains = chains(grammar, grammar.shape(new).result);
    // The author has ranked it already, and only lost the production.
    if chains.iter().any(|chain| chain.position(new).is_some()) {
        return None;
    }
    let name = customary_side(grammar, new).name();
    let side = GrammarEdit::AddAttribute { production: grammar.written(new)?, name };
    let side = grammar.patch(side).filter(|_| grammar.production(new).is_infix());
    let longest = chains.iter().max_by_key(|chain| chain.groups.len());
    let rank = longest.and_then(|chain| best_place(grammar, chain, new));
    match (side, rank) {
        (Some(side), Some(rank)) => side.and(&rank),
        (side, rank) => side.or(rank),
    }
}

pub(super) fn ordering(grammar: &Grammar, rivals: [ProductionId; 2]) -> Vec<Candidate> {
    let [first, second] = [rivals[0].min(rivals[1]), rivals[0].max(rivals[1])];
    let chains = chains(grammar, grammar.shape(first).result);
    let custom =
        customs::rank(grammar, first).zip(customs::rank(grammar, second)).map(|(a, b)| a.cmp(&b));
    let by_custom = |order: Ordering| match custom {
        Some(usual) if usual == order => Features::of(Feature::Order)
            .clue_when(customs::agree_on_order(grammar, first, second), Clue::Customary),
        Some(_) => Features::of(Feature::Order).and(Feature::AgainstCustom),
        // Authors tend to write the tightest operators first.
        None => Features::of(Feature::Order)
            .when(order == Ordering::Greater, Feature::FirstWrittenBindsTighter),
    };
    let mut all = Vec::new();
    for (new, known, sign) in [(first, second, Ordering::Greater), (second, first, Ordering::Less)]
    {
        let is_ranked =
            chains.iter().any(|chain| chain.groups.len() > 1 && chain.position(new).is_some());
        for chain in chains
            .iter()
            .filter(|chain| chain.position(new).is_none() && chain.position(known).is_some())
        {
            let features = |order: Ordering| {
                by_custom(if sign == Ordering::Greater { order } else { order.reverse() })
                    .when(is_ranked, Feature::SecondChain)
            };
            all.extend(places(grammar, chain, new, known, features));
            all.extend(instead_of_repeated(grammar, chain, new));
        }
    }
    let has_chain = !all.is_empty();
    all.extend(
        by_custom(Ordering::Greater)
            .when(has_chain, Feature::SecondChain)
            .propose(above(grammar, first, second)),
    );
    all.extend(
        by_custom(Ordering::Less)
            .when(has_chain, Feature::SecondChain)
            .propose(above(grammar, second, first)),
    );
    let mut groups = chains.iter().flat_map(|chain| &chain.groups);
    if let Some(group) =
        groups.find(|group| group.members.contains(&first) && group.members.contains(&second))
    {
        all.extend(labelling(grammar, group, first));
    } else if grammar.production(first).is_infix() && grammar.production(second).is_infix() {
        all.extend(
            by_custom(Ordering::Equal)
                .when(has_chain, Feature::SecondChain)
                .and(Feature::SameLevel)
                .propose(new_group(grammar, first, second)),
        );
    }
    all.into_iter().map(|candidate| candidate.with_focus(rivals)).collect()
}

fn new_group(grammar: &Grammar, first: ProductionId, second: ProductionId) -> Option<Patch> {
    let members = vec![grammar.written(first)?, grammar.written(second)?];
    let higher = NewGroup { members, associativity: Some(customary_side(grammar, first)) };
    grammar.patch(GrammarEdit::AddPriority {
        level: grammar.production(first).level,
        higher,
        positions: None,
        transitive: true,
        lower: Vec::new(),
    })
}

/// If the author has put both on one level, only the associativity is missing.
fn labelling(grammar: &Grammar, group: &ChainGroup, member: ProductionId) -> Vec<Candidate> {
    let is_side = |name: &&str| Associativity::named(name).is_some();
    let own =
        group.members.iter().find_map(|&id| grammar.production(id).attributes().find(is_side));
    let usual = own.and_then(Associativity::named).unwrap_or(customary_side(grammar, member));
    let candidate = |side| {
        let patch = grammar.patch(GrammarEdit::SetGroupAssociativity {
            group: group.written,
            associativity: Some(side),
        });
        Features::of(Feature::LabelGroup)
            .clue_when(side == usual, Clue::LikeSiblings)
            .propose(patch.filter(|_| group.written.associativity.is_none()))
    };
    [Associativity::Left, Associativity::Right].into_iter().filter_map(candidate).collect()
}

/// SDF3 gives an `else` to the nearest `if` by a priority of the longer production.
pub(super) fn nearest_suffix(grammar: &Grammar, mut tops: [ProductionId; 2]) -> Vec<Candidate> {
    tops.sort_by_key(|&top| grammar.shape(top).length);
    let [short, long] = tops;
    let patch = above(grammar, long, short)
        .filter(|_| grammar.abilities().priorities == PriorityScope::Conflicts);
    Vec::from_iter(
        Features::of(Feature::LongerFormFirst)
            .with_clues([Clue::Customary])
            .propose(patch)
            .map(|candidate| candidate.with_focus(tops)),
    )
}
