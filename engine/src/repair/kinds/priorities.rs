//! Orders operators. A production joins a chain that exists, so that it is ordered against all the others too.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use super::custom;
use crate::diagnose::Trials;
use crate::diagnose::classify::Comparison;
use crate::dialect::{GrammarEdit, NewGroup, NewProduction, Patch, PriorityScope};
use crate::grammar::{Grammar, Meaning, ProductionId, SymbolId};
use crate::observe::Intervention;
use crate::repair::candidate::{Candidate, Clue, Prior, Weight};
use crate::syntax::{self, Associativity, Group, Level, Priority, Symbol};

const ASSOCIATE: Weight = 1.0;
const ORDER: Weight = 0.5;
/// For a chain of two beside one that could have been extended.
const SECOND_CHAIN: Weight = -1.0;
const AGAINST_CUSTOM: Weight = -1.0;
/// For each level of the chain that a place contradicts, by custom.
const PER_CONTRADICTION: Weight = -0.6;
const PLACES_FOR_EACH_ORDER: usize = 3;

/// A group of a chain, with its productions.
struct Rung<'a> {
    group: &'a Group,
    members: Vec<ProductionId>,
}

struct Ladder<'a> {
    chain: &'a Priority,
    rungs: Vec<Rung<'a>>,
}

/// The chains that have a production of this sort.
fn ladders(grammar: &Grammar, sort: SymbolId) -> Vec<Ladder<'_>> {
    let own: Vec<_> =
        grammar.definitions(sort).filter_map(|(id, _)| Some((id, grammar.written(id)?))).collect();
    let rung = |group| {
        let is_member = |(_, written): &&(ProductionId, &syntax::Production)| {
            !Group::mentions_of(group, written).is_empty()
        };
        Rung { group, members: own.iter().filter(is_member).map(|(id, _)| *id).collect() }
    };
    let all = grammar
        .form
        .definition
        .priorities()
        .map(|(_, chain)| Ladder { chain, rungs: chain.groups.iter().map(rung).collect() });
    all.filter(|ladder| ladder.rungs.iter().any(|rung| !rung.members.is_empty())).collect()
}

impl Ladder<'_> {
    fn position(&self, id: ProductionId) -> Option<usize> {
        self.rungs.iter().position(|rung| rung.members.contains(&id))
    }
}

fn is_infix(grammar: &Grammar, id: ProductionId) -> bool {
    grammar.production(id).recursive_edges().len() == 2
}

fn customary_side(grammar: &Grammar, id: ProductionId) -> Associativity {
    if custom::is_right_associative(grammar, id) {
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
    let bans_everywhere = grammar.language().priority_scope() == PriorityScope::Everywhere;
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
    let ladders = ladders(grammar, grammar.shape(id).result);
    let mut rungs =
        ladders.iter().flat_map(|ladder| &ladder.rungs).filter(|rung| rung.members.contains(&id));
    let of_group = rungs.find_map(|rung| rung.group.associativity.as_ref()).map(|(side, _)| *side);
    let usual = of_group
        .filter(|side| *side != Associativity::NonAssoc)
        .unwrap_or(customary_side(grammar, id));
    let candidate = |side: Associativity| {
        let prior = Prior::new(ASSOCIATE).with_if(
            side == usual,
            if of_group.is_some() { Clue::LikeSiblings } else { Clue::Customary },
        );
        Some(
            prior
                .of(grammar.patch(GrammarEdit::AddAttribute { production, name: side.name() }))?
                .about([id]),
        )
    };
    [Associativity::Left, Associativity::Right].into_iter().filter_map(candidate).collect()
}

pub(super) fn ordering(grammar: &Grammar, rivals: [ProductionId; 2]) -> Vec<Candidate> {
    let [first, second] = [rivals[0].min(rivals[1]), rivals[0].max(rivals[1])];
    let ladders = ladders(grammar, grammar.shape(first).result);
    let custom =
        custom::rank(grammar, first).zip(custom::rank(grammar, second)).map(|(a, b)| a.cmp(&b));
    let by_custom = |order: Ordering| match custom {
        Some(usual) if usual == order => Prior::new(ORDER).with([Clue::Customary]),
        Some(_) => Prior::new(ORDER + AGAINST_CUSTOM),
        // Authors tend to write the tightest operators first.
        None => Prior::new(ORDER).plus_if(order == Ordering::Greater, 0.1),
    };
    let mut all = Vec::new();
    for (new, known, sign) in [(first, second, Ordering::Greater), (second, first, Ordering::Less)]
    {
        let is_ranked =
            ladders.iter().any(|ladder| ladder.rungs.len() > 1 && ladder.position(new).is_some());
        for ladder in ladders
            .iter()
            .filter(|ladder| ladder.position(new).is_none() && ladder.position(known).is_some())
        {
            let prior = |order: Ordering| {
                by_custom(if sign == Ordering::Greater { order } else { order.reverse() })
                    .plus_if(is_ranked, SECOND_CHAIN)
            };
            all.extend(places(grammar, ladder, new, known, prior));
            all.extend(instead_of_repeated(grammar, ladder, new));
        }
    }
    let second_chain = if all.is_empty() { 0.0 } else { SECOND_CHAIN };
    all.extend(by_custom(Ordering::Greater).plus(second_chain).of(above(grammar, first, second)));
    all.extend(by_custom(Ordering::Less).plus(second_chain).of(above(grammar, second, first)));
    let mut rungs = ladders.iter().flat_map(|ladder| &ladder.rungs);
    if let Some(rung) =
        rungs.find(|rung| rung.members.contains(&first) && rung.members.contains(&second))
    {
        all.extend(labelling(grammar, rung, first));
    } else if is_infix(grammar, first) && is_infix(grammar, second) {
        all.extend(
            by_custom(Ordering::Equal)
                .plus(second_chain - 0.2)
                .of(new_group(grammar, first, second)),
        );
    }
    all.into_iter().map(|candidate| candidate.about(rivals)).collect()
}

fn new_group(grammar: &Grammar, first: ProductionId, second: ProductionId) -> Option<Patch> {
    let members = vec![grammar.written(first)?, grammar.written(second)?];
    let higher = NewGroup { members, associativity: Some(customary_side(grammar, first)) };
    grammar.patch(GrammarEdit::AddPriority {
        level: grammar.production(first).level,
        higher,
        positions: None,
        lower: Vec::new(),
    })
}

/// If the author has put both on one level, only the associativity is missing.
fn labelling(grammar: &Grammar, rung: &Rung, member: ProductionId) -> Vec<Candidate> {
    let is_side = |name: &&str| Associativity::named(name).is_some();
    let own = rung.members.iter().find_map(|&id| grammar.production(id).attributes().find(is_side));
    let usual = own.and_then(Associativity::named).unwrap_or(customary_side(grammar, member));
    let candidate = |side| {
        let patch = grammar.patch(GrammarEdit::SetGroupAssociativity {
            group: rung.group,
            associativity: Some(side),
        });
        Prior::new(ORDER + 2.0)
            .with_if(side == usual, Clue::LikeSiblings)
            .of(patch.filter(|_| rung.group.associativity.is_none()))
    };
    [Associativity::Left, Associativity::Right].into_iter().filter_map(candidate).collect()
}

/// A name that stands twice in a chain was copied, and was meant to be changed.
fn instead_of_repeated(grammar: &Grammar, ladder: &Ladder, new: ProductionId) -> Option<Candidate> {
    let mentions = |id: &ProductionId| {
        let written = grammar.written(*id)?;
        let all: Vec<_> =
            ladder.rungs.iter().flat_map(|rung| rung.group.mentions_of(written)).collect();
        all.get(1).copied()
    };
    let old = ladder.rungs.iter().flat_map(|rung| &rung.members).find_map(mentions)?;
    let patch = grammar.patch(GrammarEdit::ReplaceMember { old, member: grammar.written(new)? });
    Prior::new(ORDER).with([Clue::NamedTwice(old.compact_text())]).of(patch)
}

/// The best few places for `new` in a chain: above `known`, beside it and below it.
fn places(
    grammar: &Grammar,
    ladder: &Ladder,
    new: ProductionId,
    known: ProductionId,
    prior: impl Fn(Ordering) -> Prior,
) -> Vec<Candidate> {
    let (Some(member), Some(anchor)) = (grammar.written(new), ladder.position(known)) else {
        return Vec::new();
    };
    let mut all = Vec::new();
    // An even place is above the group with half that index, and an odd one is in it.
    for order in [Ordering::Greater, Ordering::Equal, Ordering::Less] {
        let own = (0..=2 * ladder.rungs.len()).filter(|place| (2 * anchor + 1).cmp(place) == order);
        let mut fits: Vec<_> = own
            .map(|place| {
                (
                    fit(grammar, ladder, new, place)
                        - 0.02 * place.abs_diff(2 * anchor + 1) as Weight,
                    place,
                )
            })
            .collect();
        fits.sort_by(|a, b| b.0.total_cmp(&a.0));
        for (fit, place) in fits.into_iter().take(PLACES_FOR_EACH_ORDER) {
            let index = place / 2;
            let edit = match place % 2 {
                0 => GrammarEdit::InsertLevel {
                    chain: ladder.chain,
                    index,
                    member,
                    positions: edge_positions(grammar, new),
                },
                _ => {
                    let associativity =
                        is_infix(grammar, new).then(|| customary_side(grammar, new));
                    GrammarEdit::JoinGroup {
                        group: ladder.rungs[index].group,
                        member,
                        associativity,
                    }
                }
            };
            all.extend(prior(order).plus(fit).of(grammar.patch(edit)));
        }
    }
    all
}

/// How well a place agrees with custom and with the order in which the productions are written.
fn fit(grammar: &Grammar, ladder: &Ladder, new: ProductionId, place: usize) -> Weight {
    let shape = |id: ProductionId| {
        let edges = grammar.production(id).recursive_edges();
        (edges.len(), edges.first() == Some(&0))
    };
    let mut weight = 0.0;
    for (index, rung) in ladder.rungs.iter().enumerate() {
        let order = (2 * index + 1).cmp(&place);
        let usual: Vec<_> = rung
            .members
            .iter()
            .filter_map(|&other| {
                Some(custom::rank(grammar, new)?.cmp(&custom::rank(grammar, other)?))
            })
            .collect();
        if !usual.is_empty() && !usual.contains(&order) {
            weight += PER_CONTRADICTION;
        }
        let is_written_beside =
            rung.members.iter().any(|other| other.index().abs_diff(new.index()) == 1);
        if is_written_beside && (2 * index + 1).abs_diff(place) <= 1 {
            weight += 0.15;
        }
        if order == Ordering::Equal && rung.members.iter().all(|&other| shape(other) != shape(new))
        {
            weight += PER_CONTRADICTION;
        }
    }
    weight
}

/// SDF3 gives an `else` to the nearest `if` by a priority of the longer production.
pub(super) fn nearest_suffix(grammar: &Grammar, mut tops: [ProductionId; 2]) -> Vec<Candidate> {
    tops.sort_by_key(|&top| grammar.shape(top).length);
    let [short, long] = tops;
    let patch = above(grammar, long, short)
        .filter(|_| grammar.language().priority_scope() == PriorityScope::Conflicts);
    Vec::from_iter(
        Prior::new(ORDER + 0.5)
            .with([Clue::Customary])
            .of(patch)
            .map(|candidate| candidate.about(tops)),
    )
}

/// Gives the elements of a list a sort of their own, under which the operator is banned.
pub(super) fn out_of_list(trials: &Trials, comparison: &Comparison) -> Option<Candidate> {
    let grammar = &trials.grammar;
    let [operator, list] = comparison.separator_operator()?;
    let Symbol::List { element, separator, .. } =
        grammar.symbol(grammar.shape(list).result).split().1
    else {
        return None;
    };
    let names = (1..).map(|number| {
        format!("{element}Element{}", if number == 1 { String::new() } else { number.to_string() })
    });
    let mut sorts = names.map(|name| Symbol::Sort { name, parameters: Vec::new() });
    let sort = sorts.find(|sort| !grammar.has_symbol(&sort.clone().at(Level::ContextFree)))?;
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
        lower: vec![infix],
    })?;
    Prior::new(ORDER).with([Clue::Customary]).of(patch.then(&ban, grammar.files()))
}

/// For a priority that bans too much: the narrowest edit first.
pub(super) fn loosening(grammar: &Grammar, culprit: &Intervention) -> Vec<Option<Patch>> {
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
    let ladders = ladders(grammar, production.result());
    let (ladder, index) = ladders.iter().find_map(|ladder| Some((ladder, ladder.position(id)?)))?;
    let member = *ladder.rungs[index].group.mentions_of(written).first()?;
    let above = ladder.rungs[..index].iter().flat_map(|rung| &rung.members);
    let open_on_left =
        above.filter(|&&other| grammar.production(other).recursive_edges().first() == Some(&0));
    let members: Vec<_> = open_on_left.filter_map(|&other| grammar.written(other)).collect();
    if members.is_empty() {
        return None;
    }
    let level = production.level;
    let higher = NewGroup { members, associativity: None };
    let mut patch =
        grammar.patch(GrammarEdit::RemoveMember { chain: ladder.chain, index, member })?;
    patch = patch.and(&grammar.patch(GrammarEdit::AddPriority {
        level,
        higher,
        positions: Some(vec![0]),
        lower: vec![written],
    })?)?;
    if let Some(below) = ladder.rungs.get(index + 1) {
        let lower: Vec<_> =
            below.members.iter().filter_map(|&other| grammar.written(other)).collect();
        let higher = NewGroup { members: vec![written], associativity: None };
        patch = patch.and(&grammar.patch(GrammarEdit::AddPriority {
            level,
            higher,
            positions: None,
            lower,
        })?)?;
    }
    Some(patch)
}
