//! Orders two operators with `>` or a group, and changes as little of their definition as it can.

use std::cmp::Ordering;

use crate::dialect::GrammarEdit;
use crate::grammar::{Grammar, ProductionId};
use crate::repair::candidate::Candidate;
use crate::repair::customs;
use crate::repair::score::{Clue, Feature, Features, sort_by_weight};
use crate::syntax::{Alternative, Associativity, SortDefinition};

const MOST_SPLITS: usize = 3;

/// A definition with the operators of each alternative.
struct Ladder<'a> {
    grammar: &'a Grammar,
    definition: &'a SortDefinition,
    operators: Vec<Vec<ProductionId>>,
}

fn by_custom(grammar: &Grammar, one: ProductionId, other: ProductionId) -> Option<Ordering> {
    Some(customs::rank(grammar, one)?.cmp(&customs::rank(grammar, other)?))
}

fn features(grammar: &Grammar, [one, other]: [ProductionId; 2], order: Ordering) -> Features {
    match by_custom(grammar, one, other) {
        Some(usual) if usual == order => Features::of(Feature::Order)
            .clue_when(customs::agree_on_order(grammar, one, other), Clue::Customary),
        Some(_) => Features::of(Feature::Order).and(Feature::AgainstCustom),
        None => Features::of(Feature::Order),
    }
}

/// The associativity that one of them has, or else the customary one.
fn side(grammar: &Grammar, members: &[Alternative], first: ProductionId) -> Associativity {
    let declared = members.iter().find_map(|member| match member {
        Alternative::Group(group) => Some(group.associativity),
        Alternative::Production(production) => {
            production.attributes.iter().find_map(|one| Associativity::named(&one.name))
        }
        Alternative::Reference(..) => None,
    });
    let is_right = customs::is_right_associative(grammar, first);
    declared.unwrap_or(if is_right { Associativity::Right } else { Associativity::Left })
}

pub(super) fn ordering(grammar: &Grammar, rivals: [ProductionId; 2]) -> Vec<Candidate> {
    let sort = grammar.shape(rivals[0]).result;
    if sort != grammar.shape(rivals[1]).result {
        return Vec::new();
    }
    let mut all = Vec::new();
    for definition in grammar.form.definition.definitions_of(grammar.symbol(sort)) {
        all.extend(Ladder::new(grammar, definition, rivals[0]).edits(rivals));
    }
    all.extend(by_name(grammar, rivals, !all.is_empty()).unwrap_or_default());
    all.into_iter().map(|candidate| candidate.with_focus(rivals)).collect()
}

fn by_name(
    grammar: &Grammar,
    rivals: [ProductionId; 2],
    has_other_way: bool,
) -> Option<Vec<Candidate>> {
    let [one, other] = [grammar.written(rivals[0])?, grammar.written(rivals[1])?];
    let mut ways = vec![(Ordering::Greater, one, other, None), (Ordering::Less, other, one, None)];
    if rivals.iter().all(|&id| grammar.production(id).is_infix()) {
        let members = [one, other].map(|written| Alternative::Production(written.clone()));
        ways.push((Ordering::Equal, one, other, Some(side(grammar, &members, rivals[0]))));
    }
    let candidates = ways.into_iter().filter_map(|(order, first, second, associativity)| {
        let patch = grammar.patch(GrammarEdit::RankByName { first, second, associativity });
        features(grammar, rivals, order).when(has_other_way, Feature::RankByName).propose(patch)
    });
    Some(candidates.collect())
}

impl<'a> Ladder<'a> {
    fn new(grammar: &'a Grammar, definition: &'a SortDefinition, sample: ProductionId) -> Self {
        let is_in = |alternative: &Alternative, id: ProductionId| {
            let production = grammar.production(id);
            alternative.leaves().iter().any(|leaf| match leaf {
                Alternative::Reference(label, _) => production.constructor() == Some(label),
                _ => leaf.span() == production.span(),
            })
        };
        let operators_in = |alternative| {
            let all = grammar.definitions(grammar.shape(sample).result);
            all.filter(|(id, one)| !one.recursive_edges().is_empty() && is_in(alternative, *id))
                .map(|(id, _)| id)
                .collect()
        };
        let operators = definition.alternatives.iter().map(operators_in).collect();
        Self { grammar, definition, operators }
    }

    /// Nothing, unless it has both on one level.
    fn edits(&self, mut rivals: [ProductionId; 2]) -> Vec<Candidate> {
        let position = |id: &ProductionId| self.operators.iter().position(|all| all.contains(id));
        rivals.sort_by_key(position);
        let [Some(first), Some(second)] = rivals.each_ref().map(position) else {
            return Vec::new();
        };
        let Self { grammar, definition, .. } = *self;
        if first == second || (first..second).any(|index| definition.ends_level(index)) {
            return Vec::new();
        }
        let start = (0..first).rfind(|&at| definition.ends_level(at)).map_or(0, |at| at + 1);
        let last = self.operators.len() - 1;
        let end = (second..last).find(|&at| definition.ends_level(at)).unwrap_or(last);

        let mut all = Vec::new();
        for index in (first..second).rev() {
            let features = features(grammar, rivals, Ordering::Greater)
                .and(Feature::AsWritten)
                .times(
                    self.misfit(start..=index, index + 1..=end, rivals),
                    Feature::LevelsAgainstCustom,
                )
                // An alternative that is no operator mostly stands on the first level.
                .when(self.operators[index + 1].is_empty(), Feature::SplitBeforeOperand);
            all.extend(
                features.propose(grammar.patch(GrammarEdit::SplitLevel { definition, index })),
            );
        }
        sort_by_weight(&mut all, |candidate| candidate.weight());
        all.truncate(MOST_SPLITS);

        let edit = GrammarEdit::MoveBelow { definition, index: first, below: end };
        let misfit = self.misfit(first + 1..=end, first..=first, rivals);
        all.extend(
            features(grammar, rivals, Ordering::Less)
                .times(misfit, Feature::LevelsAgainstCustom)
                .propose(grammar.patch(edit)),
        );
        all.extend(self.grouping(first, second, [start, end], rivals));
        all
    }

    /// Their neighbours that bind as tightly by custom join them.
    fn grouping(
        &self,
        mut first: usize,
        mut last: usize,
        [start, end]: [usize; 2],
        rivals: [ProductionId; 2],
    ) -> Option<Candidate> {
        let grammar = self.grammar;
        let is_alike = |index: usize| {
            let is_equal =
                |&id: &ProductionId| by_custom(grammar, id, rivals[0]) == Some(Ordering::Equal);
            !self.operators[index].is_empty() && self.operators[index].iter().all(is_equal)
        };
        while first > start && is_alike(first - 1) {
            first -= 1;
        }
        while last < end && is_alike(last + 1) {
            last += 1;
        }
        if !rivals.iter().all(|&id| grammar.production(id).is_infix()) {
            return None;
        }
        let members = &self.definition.alternatives[first..=last];
        let associativity = side(grammar, members, rivals[0]);
        let strangers = self.operators[first..=last].iter().flatten().filter(|&&id| {
            !rivals.contains(&id) && by_custom(grammar, id, rivals[0]).is_some_and(Ordering::is_ne)
        });
        features(grammar, rivals, Ordering::Equal)
            .and(Feature::AsWritten)
            .and(Feature::SameLevel)
            .times(strangers.count().min(4) as f32, Feature::LevelsAgainstCustom)
            .propose(grammar.patch(GrammarEdit::GroupAlternatives { members, associativity }))
    }

    /// How far it goes against custom to put some alternatives above others.
    fn misfit(
        &self,
        higher: std::ops::RangeInclusive<usize>,
        lower: std::ops::RangeInclusive<usize>,
        rivals: [ProductionId; 2],
    ) -> f32 {
        let mut contradictions = 0;
        for &high in self.operators[higher].iter().flatten() {
            for &low in self.operators[lower.clone()].iter().flatten() {
                let is_other_pair = !rivals.contains(&high) || !rivals.contains(&low);
                let is_against = by_custom(self.grammar, high, low).is_some_and(Ordering::is_le);
                contradictions += usize::from(is_other_pair && is_against);
            }
        }
        (contradictions as f32).sqrt()
    }
}
