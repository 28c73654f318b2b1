//! Finds the places near a conflict at which two readings can part. A paired search starts from each.

use std::collections::VecDeque;

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::conflicts::Conflict;
use super::token_grammar::{Slot, TokenGrammar};
use crate::grammar::{ProductionId, SymbolId};

const RIVALS_PER_CONFLICT: usize = 3;
const CONTEXTS_PER_RIVALS: usize = 2;
const CONTEXTS_PER_SUFFIX: usize = 4;

/// What each of two readings has still to derive.
pub(super) type Sides = [Vec<Slot>; 2];

/// A phrase whose two readings agree on its front, and then part.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Fork {
    /// The production at the top of one reading.
    pub production: ProductionId,
    pub front: Vec<Slot>,
    pub sides: Sides,
}

pub(super) fn near(tokens: &TokenGrammar, conflict: Conflict) -> Vec<Fork> {
    let mut forks = Vec::new();
    for rivals in rivals(tokens, conflict) {
        let sides = rivals.map(|production| tokens.body(production).to_vec());
        let fork = Fork { production: rivals[0], front: Vec::new(), sides };
        forks.extend(in_contexts(tokens, &fork, None).take(CONTEXTS_PER_RIVALS));
        forks.push(fork);
    }
    let [one, other] = conflict;
    for fork in [[one, other], [other, one]].into_iter().filter_map(|pair| suffix(tokens, pair)) {
        let first = tokens.first(&fork.sides[0]);
        forks.extend(in_contexts(tokens, &fork, Some(&first)).take(CONTEXTS_PER_SUFFIX));
    }
    forks
}

/// The nearest pairs of productions of one symbol that lead down to the two of a conflict.
fn rivals(tokens: &TokenGrammar, conflict: Conflict) -> Vec<[ProductionId; 2]> {
    let [lefts, rights] = conflict.map(|production| nearest_ways(tokens, production));
    let mut pairs = Vec::new();
    for (symbol, lefts) in &lefts {
        for &(left_distance, left) in lefts {
            let rights = rights.get(symbol).into_iter().flatten();
            for &(right_distance, right) in rights.filter(|&&(_, right)| right != left) {
                pairs.push((left_distance + right_distance, [left.min(right), left.max(right)]));
            }
        }
    }
    pairs.sort();
    pairs.dedup();
    pairs.into_iter().take(RIVALS_PER_CONFLICT).map(|(_, pair)| pair).collect()
}

/// By symbol: its two productions that get down to `target` soonest, with their distances.
fn nearest_ways(
    tokens: &TokenGrammar,
    target: ProductionId,
) -> FxHashMap<SymbolId, Vec<(usize, ProductionId)>> {
    let descents = tokens.descents_to(target);
    let distance_below = |slot: &Slot| match slot {
        Slot::Token(_) => None,
        Slot::Sort(sort) => Some(descents[sort.index()]?.distance + 1),
    };
    let mut ways = FxHashMap::<_, Vec<_>>::default();
    for &production in &tokens.productions {
        let below = tokens.body(production).iter().filter_map(distance_below).min();
        let Some(distance) = (if production == target { Some(0) } else { below }) else { continue };
        let nearest = ways.entry(tokens.grammar.shape(production).result).or_default();
        nearest.push((distance, production));
        nearest.sort();
        nearest.truncate(2);
    }
    ways
}

/// A phrase that can stop short of the end of `longer`: as `shorter`, or as its own left operand.
fn suffix(tokens: &TokenGrammar, [longer, shorter]: [ProductionId; 2]) -> Option<Fork> {
    let body = tokens.body(longer);
    let is_left_recursive = tokens.symbol(*body.first()?) == tokens.grammar.shape(longer).result;
    let rest = match body.strip_prefix(tokens.body(shorter)) {
        Some(rest) if !rest.is_empty() => rest,
        _ if is_left_recursive => &body[1..],
        _ => return None,
    };
    let front = body[..body.len() - rest.len()].to_vec();
    Some(Fork { production: longer, front, sides: [rest.to_vec(), Vec::new()] })
}

/// The fork inside larger phrases, up to the first symbols behind it, the smallest phrase first.
/// Those symbols must be able to begin with one of `first`, if that is given.
fn in_contexts<'a>(
    tokens: &'a TokenGrammar,
    fork: &Fork,
    first: Option<&'a FixedBitSet>,
) -> impl Iterator<Item = Fork> + use<'a> {
    let mut entered = FxHashSet::default();
    let mut pending = VecDeque::from([fork.clone()]);
    let in_parents = move || {
        let inner = pending.pop_front()?;
        let mut found = Vec::new();
        let sorts = tokens.sorts_of(inner.production).iter().filter(|&&sort| entered.insert(sort));
        for item in sorts.flat_map(|&sort| tokens.uses(sort)) {
            let body = tokens.body(item.production);
            let behind = &body[item.dot() + 1..];
            let front = [&body[..item.dot()], &inner.front].concat();
            let outer = Fork { production: item.production, front, sides: inner.sides.clone() };
            let fits = first.is_none_or(|first| !tokens.first(behind).is_disjoint(first));
            if fits && !behind.is_empty() && item.production != tokens.grammar.top() {
                let sides = inner.sides.each_ref().map(|side| [side, behind].concat());
                found.push(Fork { sides, ..outer.clone() });
            }
            if tokens.length(behind) == 0 {
                pending.push_back(outer);
            }
        }
        Some(found)
    };
    std::iter::from_fn(in_parents).flatten()
}
