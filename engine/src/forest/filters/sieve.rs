//! Applies a [`Criterion`] to the shared forest, by splitting nodes by the summaries of their trees.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

use super::{Candidate, Criterion, Reason, Removal, Stage};
use crate::forest::walk::PhraseMap;
use crate::forest::{DerivationId, Forest, NodeId, Phrase};
use crate::{Item, Role};

/// A filter gives up if one reading has more combinations of its children's summaries than this.
const MOST_COMBINATIONS: usize = 4_096;
/// Or if the trees of one phrase have more summaries than this.
const MOST_SUMMARIES: usize = 1_024;

/// Or if comparing those takes more than this in all, apart from the phrases that have only a few.
const MOST_COMPARISONS: usize = 2_000_000;

type Children = SmallVec<[Option<NodeId>; 5]>;

/// Trees of one reading that have one summary.
struct Choice<S> {
    reading: DerivationId,
    children: Children,
    summary: S,
    /// Why each of them is excluded.
    fault: Option<Removal>,
}

/// What is left of a phrase.
struct Sifted<S> {
    whole: NodeId,
    /// The same trees, by their summaries.
    variants: SmallVec<[(S, NodeId); 1]>,
    /// If all its trees are excluded they stay, in case no parent can do without them.
    fault: Option<Removal>,
}

pub(super) struct Sieve<'a> {
    pub forest: &'a mut Forest,
    pub root: NodeId,
    pub stages: Vec<Stage>,
    pub obeys_preferences: bool,
    /// Whether anybody will look at the removals.
    is_watched: bool,
    comparisons: usize,
    /// For a derivation that a filter made: the one that the parser built.
    origins: FxHashMap<DerivationId, DerivationId>,
    node_origins: FxHashMap<NodeId, NodeId>,
}

impl<'a> Sieve<'a> {
    pub fn new(forest: &'a mut Forest, root: NodeId, is_watched: bool) -> Self {
        Self {
            forest,
            root,
            stages: Vec::new(),
            obeys_preferences: false,
            comparisons: 0,
            is_watched,
            origins: FxHashMap::default(),
            node_origins: FxHashMap::default(),
        }
    }

    fn removal(&self, node: NodeId, reading: DerivationId, reason: Reason) -> Removal {
        Removal {
            reading: self.origin(reading),
            node: self.node_origins.get(&node).copied().unwrap_or(node),
            span: self.forest.span(node),
            reason,
        }
    }

    pub fn record_preferences(&mut self) {
        let (has_choices, mut removals) = (self.forest.nodes_with_choices(), Vec::new());
        for phrase in self.forest.bottom_up(self.root.into(), |node| has_choices[node.index()]) {
            let kept: SmallVec<[_; 2]> = self.forest.surviving(phrase).collect();
            for reading in self
                .readings(phrase)
                .into_iter()
                .filter(|reading| kept.binary_search(reading).is_err())
            {
                removals.extend(
                    self.forest
                        .removed_by(phrase, reading)
                        .map(|by| self.removal(phrase.node, reading, Reason::Declaration(by))),
                );
            }
        }
        self.stages.push(Stage { name: "prefer-avoid", removals, root: self.root, gave_up: false });
    }

    fn origin(&self, derivation: DerivationId) -> DerivationId {
        self.origins.get(&derivation).copied().unwrap_or(derivation)
    }

    fn readings(&self, phrase: Phrase) -> SmallVec<[DerivationId; 2]> {
        let mut readings: SmallVec<_> = if self.obeys_preferences {
            self.forest.surviving(phrase).collect()
        } else {
            self.forest.readings(phrase).collect()
        };
        readings.sort_unstable();
        readings
    }

    /// The phrases with a choice in them or above them, children first.
    fn order(&self, sees_all: bool) -> Vec<Phrase> {
        let has_choices = self.forest.nodes_with_choices();
        let (mut order, mut entered) = (Vec::new(), PhraseMap::new(self.forest));
        let mut pending = vec![(Phrase::from(self.root), sees_all, false)];
        while let Some((phrase, is_inside, children_done)) = pending.pop() {
            if children_done {
                order.push(phrase);
            } else if entered.get(phrase).is_none() {
                entered.set(phrase, ());
                pending.push((phrase, is_inside, true));
                let readings = self.readings(phrase);
                let is_inside = is_inside || readings.len() > 1;
                for reading in readings {
                    pending.extend(
                        self.forest
                            .subphrases(reading, |node| is_inside || has_choices[node.index()])
                            .map(|child| (child, is_inside, false)),
                    );
                }
            }
        }
        order
    }

    /// Returns why no tree is left, if the criterion excludes them all. They are then all kept.
    pub fn apply<C: Criterion>(&mut self, name: &'static str, criterion: &C) -> Option<Removal> {
        self.forest.settled_choices = self.forest.nodes_with_choices();
        let (order, mut sifted, mut removals) =
            (self.order(C::SEES_ALL), FxHashMap::default(), Vec::new());
        sifted.reserve(order.len());
        self.comparisons = 0;
        let most_bytes = self.forest.grammar.limits().forest_bytes();
        for phrase in order {
            let Some(result) = self
                .sift(criterion, phrase, &sifted, &mut removals)
                .filter(|_| !criterion.has_given_up() && self.forest.bytes() <= most_bytes)
            else {
                self.stages.push(Stage {
                    name,
                    removals: Vec::new(),
                    root: self.root,
                    gave_up: true,
                });
                return None;
            };
            sifted.insert(phrase, result);
        }
        let top = sifted.remove(&self.root.into())?;
        self.root = top.whole;
        if !self.is_watched {
            removals.clear();
        } else if !removals.is_empty() {
            // What one parent lost, another may have kept.
            let left = self.order(C::SEES_ALL).into_iter().flat_map(|phrase| self.readings(phrase));
            let mut seen: FxHashSet<_> = left.map(|reading| self.origin(reading)).collect();
            removals.retain(|removal| seen.insert(removal.reading));
        }
        self.stages.push(Stage { name, removals, root: self.root, gave_up: false });
        top.fault
    }

    fn sift<C: Criterion>(
        &mut self,
        criterion: &C,
        phrase: Phrase,
        sifted: &FxHashMap<Phrase, Sifted<C::Summary>>,
        removals: &mut Vec<Removal>,
    ) -> Option<Sifted<C::Summary>> {
        let (readings, mut choices) = (self.readings(phrase), Vec::new());
        for &reading in &readings {
            self.add_choices(criterion, phrase.node, reading, sifted, &mut choices)?;
        }
        let fault = choices
            .iter()
            .map(|choice| choice.fault.clone())
            .reduce(|all, next| next.and(all))
            .flatten();
        let is_in = |choice: &Choice<_>| fault.is_some() || choice.fault.is_none();
        let mut summaries: Vec<&C::Summary> = Vec::new();
        for choice in choices.iter().filter(|choice| is_in(choice)) {
            summaries.extend((!summaries.contains(&&choice.summary)).then_some(&choice.summary));
            if summaries.len() > MOST_SUMMARIES {
                return None;
            }
        }
        self.comparisons += if summaries.len() > 8 { summaries.len() * choices.len() } else { 0 };
        if self.comparisons > MOST_COMPARISONS {
            return None;
        }
        let defeats: Vec<_> = summaries
            .iter()
            .map(|loser| {
                summaries
                    .iter()
                    .filter(|winner| *winner != loser)
                    .find_map(|winner| criterion.beats(winner, loser))
            })
            .collect();
        // An order with a cycle would leave nothing.
        let has_winner = defeats.iter().any(Option::is_none);
        let mut kept = Vec::new();
        for choice in &choices {
            let defeat = || {
                defeats[summaries.iter().position(|&summary| *summary == choice.summary)?]
                    .clone()
                    .filter(|_| has_winner)
            };
            match if is_in(choice) {
                defeat()
            } else {
                choice.fault.as_ref().map(|fault| fault.reason.clone())
            } {
                Some(reason) => removals.push(self.removal(phrase.node, choice.reading, reason)),
                None => kept.push(choice),
            }
        }
        let is_same = |(choice, &reading): (&&Choice<_>, &DerivationId)| {
            choice.reading == reading && choice.children[..] == *self.forest.child_nodes(reading)
        };
        let is_unchanged = kept.len() == readings.len() && kept.iter().zip(&readings).all(is_same);
        let whole = if is_unchanged { phrase.node } else { self.add_node(phrase.node, &kept) };
        let mut variants = SmallVec::new();
        for summary in summaries {
            let own: Vec<_> =
                kept.iter().copied().filter(|choice| choice.summary == *summary).collect();
            variants.extend((!own.is_empty()).then(|| {
                (
                    summary.clone(),
                    if own.len() == kept.len() { whole } else { self.add_node(phrase.node, &own) },
                )
            }));
        }
        Some(Sifted { whole, variants, fault })
    }

    fn add_choices<C: Criterion>(
        &self,
        criterion: &C,
        node: NodeId,
        reading: DerivationId,
        sifted: &FxHashMap<Phrase, Sifted<C::Summary>>,
        choices: &mut Vec<Choice<C::Summary>>,
    ) -> Option<()> {
        let (forest, nothing) = (&*self.forest, C::Summary::default());
        let (production, originals) = (forest.production(reading), forest.child_nodes(reading));
        let part = |(position, child): (usize, &Option<NodeId>)| {
            let child =
                child.filter(|&child| forest.grammar.role(forest.symbol(child)) == Role::Phrase)?;
            sifted.get(&forest.as_child(child, Item::new(production, position)))
        };
        let parts: SmallVec<[_; 5]> = originals.iter().enumerate().map(part).collect();
        let inherited = parts.iter().flatten().find_map(|part| part.fault.clone());
        let combinations = parts
            .iter()
            .flatten()
            .try_fold(1usize, |count, part| count.checked_mul(part.variants.len()))?;
        let first = choices.len();
        for mut number in 0..Some(combinations).filter(|&count| count <= MOST_COMBINATIONS)? {
            let (mut children, mut summaries): (Children, SmallVec<[_; 5]>) =
                (originals.into(), smallvec![&nothing; originals.len()]);
            for (position, part) in
                parts.iter().enumerate().filter_map(|(position, part)| Some((position, (*part)?)))
            {
                let (summary, variant) = &part.variants[number % part.variants.len()];
                (children[position], summaries[position], number) =
                    (Some(*variant), summary, number / part.variants.len());
            }
            let (summary, fault) = criterion
                .summarize(Candidate { forest, node, production, children: originals }, &summaries);
            choices.push(Choice {
                reading,
                children,
                summary,
                fault: inherited
                    .clone()
                    .or(fault.map(|reason| self.removal(node, reading, reason))),
            });
        }
        // If it makes no difference here, the children stay whole.
        if choices[first..].iter().all(|choice| {
            (&choice.summary, &choice.fault) == (&choices[first].summary, &choices[first].fault)
        }) {
            choices.truncate(first + 1);
            choices[first].children = parts
                .iter()
                .zip(originals)
                .map(|(part, &original)| part.map(|part| part.whole).or(original))
                .collect();
        }
        Some(())
    }

    fn add_node<S>(&mut self, like: NodeId, choices: &[&Choice<S>]) -> NodeId {
        let (span, production) =
            (self.forest.span(like), self.forest.production(choices[0].reading));
        let node = self.forest.add_node(
            span.start as u32..span.end as u32,
            production,
            Some(&choices[0].children),
        );
        self.origins.insert(self.forest.first_derivation(node), self.origin(choices[0].reading));
        self.node_origins.insert(node, self.node_origins.get(&like).copied().unwrap_or(like));
        for choice in &choices[1..] {
            let copy = self.forest.add_derivation(
                node,
                self.forest.production(choice.reading),
                &choice.children,
            );
            self.origins.insert(copy, self.origin(choice.reading));
        }
        node
    }
}
