//! One filter's pass over the forest, from the leaves up.
//!
//! The trees of a phrase are grouped by their summaries, and each group gets a node of its own: a
//! variant of the phrase. A parent then judges each combination of its children's variants once,
//! however many trees that stands for.

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::sieve::{Children, Copied, Sieve};
use super::{Candidate, Criterion, Reason, Removal};
use crate::forest::{DerivationId, NodeId, Phrase, for_each_combination};
use crate::grammar::{Item, Role};

/// The most combinations of variants that the children of one reading may have.
const MOST_COMBINATIONS: usize = 4_096;
/// The most different summaries that the trees of one phrase may have.
const MOST_SUMMARIES: usize = 1_024;
/// The most comparisons in one pass. Phrases with up to `FEW_SUMMARIES` are not counted.
const MOST_COMPARISONS: usize = 2_000_000;
const FEW_SUMMARIES: usize = 8;

/// The filter has gone past one of its limits.
pub(super) struct OverBudget;

pub(super) struct FilteredForest {
    pub root: NodeId,
    pub removals: Vec<Removal>,
    /// Why the filter excludes every tree, if it does.
    pub exclusion: Option<Removal>,
}

/// What the filter leaves of a phrase.
struct FilteredPhrase<S> {
    /// The node with all the trees that are left.
    whole: NodeId,
    /// The same trees, by their summaries.
    variants: SmallVec<[Variant<S>; 1]>,
    /// Set if all its trees are excluded. They stay, in case no parent can do without them.
    exclusion: Option<Removal>,
}

struct Variant<S> {
    summary: S,
    node: NodeId,
}

/// A reading with its choices, which together have all its trees.
struct SplitReading<S> {
    reading: DerivationId,
    /// Each with all the trees that are left of it.
    whole_children: Children,
    choices: SmallVec<[Choice<S>; 1]>,
}

/// The trees of a reading that have one variant for each child.
struct Choice<S> {
    children: Children,
    summary: S,
    /// Why these trees are excluded, for their own sake or for that of a child.
    exclusion: Option<Removal>,
    is_kept: bool,
}

pub(super) struct Pass<'a, 'forest, C: Criterion> {
    sieve: &'a mut Sieve<'forest>,
    criterion: &'a C,
    filtered: FxHashMap<Phrase, FilteredPhrase<C::Summary>>,
    removals: Vec<Removal>,
    comparisons: usize,
}

impl<'a, 'forest, C: Criterion> Pass<'a, 'forest, C> {
    pub fn new(sieve: &'a mut Sieve<'forest>, criterion: &'a C) -> Self {
        let filtered = FxHashMap::default();
        Self { sieve, criterion, filtered, removals: Vec::new(), comparisons: 0 }
    }

    /// `phrases` has children before their parents, and has the root.
    pub fn run(mut self, phrases: &[Phrase]) -> Result<FilteredForest, OverBudget> {
        let most_bytes = self.sieve.forest.grammar.limits().forest_bytes();
        self.filtered.reserve(phrases.len());
        for &phrase in phrases {
            let filtered = self.filter_phrase(phrase)?;
            if self.criterion.has_given_up() || self.sieve.forest.bytes() > most_bytes {
                return Err(OverBudget);
            }
            self.filtered.insert(phrase, filtered);
        }
        let root = self.filtered.remove(&self.sieve.root.into()).expect("the root is filtered");
        Ok(FilteredForest { root: root.whole, removals: self.removals, exclusion: root.exclusion })
    }

    fn filter_phrase(&mut self, phrase: Phrase) -> Result<FilteredPhrase<C::Summary>, OverBudget> {
        let node = phrase.node;
        let mut readings = Vec::new();
        for reading in self.sieve.readings(phrase) {
            readings.push(self.split(node, reading)?);
        }
        let exclusion = exclusion_if_all_are_excluded(&readings);
        if exclusion.is_some() {
            for choice in readings.iter_mut().flat_map(|reading| &mut reading.choices) {
                choice.exclusion = None;
            }
        }
        let summaries = self.distinct_summaries(&readings)?;
        let defeats = self.defeats(&summaries);
        for reading in &mut readings {
            for choice in &mut reading.choices {
                let reason = match &choice.exclusion {
                    Some(exclusion) => Some(exclusion.reason.clone()),
                    None => {
                        let index = summaries.iter().position(|other| *other == choice.summary);
                        index.and_then(|index| defeats[index].clone())
                    }
                };
                if let Some(reason) = reason {
                    choice.is_kept = false;
                    self.removals.push(self.sieve.removal(node, reading.reading, reason));
                }
            }
        }

        let whole = self.node_with(node, &readings, |_| true);
        let winners = defeats.iter().filter(|defeat| defeat.is_none()).count();
        let mut variants = SmallVec::new();
        for (summary, defeat) in summaries.into_iter().zip(defeats) {
            if defeat.is_some() {
                continue;
            }
            let node = match winners {
                1 => whole,
                _ => self.node_with(node, &readings, |other| *other == summary),
            };
            variants.push(Variant { summary, node });
        }
        Ok(FilteredPhrase { whole, variants, exclusion })
    }

    /// Summarizes a reading once for each combination of its children's variants.
    fn split(
        &self,
        node: NodeId,
        reading: DerivationId,
    ) -> Result<SplitReading<C::Summary>, OverBudget> {
        let forest = &*self.sieve.forest;
        let production = forest.production(reading);
        let tree = Candidate { forest, node, production, children: forest.child_nodes(reading) };
        let parts = self.filtered_children(tree);
        let sizes: SmallVec<[_; 5]> =
            parts.iter().map(|part| part.map_or(1, |part| part.variants.len())).collect();
        if sizes.iter().copied().fold(1, usize::saturating_mul) > MOST_COMBINATIONS {
            return Err(OverBudget);
        }

        let inherited = parts.iter().flatten().find_map(|part| part.exclusion.as_ref());
        let default = C::Summary::default();
        let mut choices = SmallVec::<[Choice<_>; 1]>::new();
        for_each_combination(&sizes, |indexes| {
            let mut children = Children::from(tree.children);
            let mut summaries: SmallVec<[_; 5]> = smallvec![&default; parts.len()];
            for (position, part) in parts.iter().enumerate() {
                let Some(part) = part else { continue };
                let variant = &part.variants[indexes[position]];
                children[position] = Some(variant.node);
                summaries[position] = &variant.summary;
            }
            let summary = self.criterion.summarize(tree, &summaries);
            let exclusion = inherited.cloned().or_else(|| {
                let reason = self.criterion.excludes(tree, &summaries, &summary)?;
                Some(self.sieve.removal(node, reading, reason))
            });
            choices.push(Choice { children, summary, exclusion, is_kept: true });
        });
        // Choices that are all judged alike need not be told apart.
        let first = &choices[0];
        if choices
            .iter()
            .all(|one| one.summary == first.summary && one.exclusion == first.exclusion)
        {
            choices.truncate(1);
        }

        let mut whole_children = Children::from(tree.children);
        for (child, part) in whole_children.iter_mut().zip(&parts) {
            if let Some(part) = part {
                *child = Some(part.whole);
            }
        }
        Ok(SplitReading { reading, whole_children, choices })
    }

    /// `None` for a child that has no structure, or that this pass has not visited.
    fn filtered_children(
        &self,
        tree: Candidate,
    ) -> SmallVec<[Option<&FilteredPhrase<C::Summary>>; 5]> {
        let forest = tree.forest;
        let look_up = |(position, &child): (usize, &Option<NodeId>)| {
            let child = child?;
            if forest.grammar.role(forest.symbol(child)) != Role::Phrase {
                return None;
            }
            self.filtered.get(&forest.as_child(child, Item::new(tree.production, position)))
        };
        tree.children.iter().enumerate().map(look_up).collect()
    }

    /// Those of the choices that are not excluded.
    fn distinct_summaries(
        &mut self,
        readings: &[SplitReading<C::Summary>],
    ) -> Result<Vec<C::Summary>, OverBudget> {
        let choices = readings.iter().flat_map(|reading| &reading.choices);
        let mut summaries = Vec::new();
        for choice in choices.clone() {
            if choice.exclusion.is_none() && !summaries.contains(&choice.summary) {
                summaries.push(choice.summary.clone());
            }
            if summaries.len() > MOST_SUMMARIES {
                return Err(OverBudget);
            }
        }
        if summaries.len() > FEW_SUMMARIES {
            self.comparisons += summaries.len() * choices.count();
        }
        if self.comparisons > MOST_COMPARISONS { Err(OverBudget) } else { Ok(summaries) }
    }

    /// For each summary, why another one beats it. If they beat each other in a circle, none loses.
    fn defeats(&self, summaries: &[C::Summary]) -> Vec<Option<Reason>> {
        let defeat = |loser| {
            let mut others = summaries.iter().filter(|&other| other != loser);
            others.find_map(|winner| self.criterion.beats(winner, loser))
        };
        let mut defeats: Vec<_> = summaries.iter().map(defeat).collect();
        if defeats.iter().all(Option::is_some) {
            defeats.fill(None);
        }
        defeats
    }

    /// The node with the kept trees whose summaries are wanted: `node` itself if that is all of them.
    fn node_with(
        &mut self,
        node: NodeId,
        readings: &[SplitReading<C::Summary>],
        is_wanted: impl Fn(&C::Summary) -> bool,
    ) -> NodeId {
        let is_taken = |choice: &Choice<_>| choice.is_kept && is_wanted(&choice.summary);
        let mut copies = SmallVec::<[_; 2]>::new();
        let mut is_changed = false;
        for SplitReading { reading, whole_children, choices } in readings {
            let reading = *reading;
            if choices.iter().all(is_taken) {
                // An ambiguity stays in the child, where `prefer` and `avoid` look for it.
                is_changed |= whole_children[..] != *self.sieve.forest.child_nodes(reading);
                copies.push(Copied { reading, children: whole_children });
            } else {
                is_changed = true;
                let taken = choices.iter().filter(|choice| is_taken(choice));
                copies.extend(taken.map(|choice| Copied { reading, children: &choice.children }));
            }
        }
        if is_changed { self.sieve.copy_node(node, &copies) } else { node }
    }
}

/// The first choice's exclusion, if no choice is without one.
fn exclusion_if_all_are_excluded<S>(readings: &[SplitReading<S>]) -> Option<Removal> {
    let mut choices = readings.iter().flat_map(|reading| &reading.choices);
    let first = choices.next()?.exclusion.as_ref()?;
    choices.all(|choice| choice.exclusion.is_some()).then(|| first.clone())
}
