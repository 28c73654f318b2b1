//! Finds all the extents that the trees of a phrase have.
//!
//! One phrase can have several: one of its trees may be marked `ignore-layout` and another not, or
//! they may cut the text into different tokens.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::evaluate::{Objection, objection};
use super::extent::{Extent, Page, ignores_layout};
use crate::forest::{Application, Forest, Phrase, Reusable, for_each_combination};
use crate::grammar::{Grammar, Item, Role};
use crate::input::Input;

/// Sorted, without repeats. It is empty only while its phrase is being measured.
type ExtentSet = SmallVec<[Option<Extent>; 1]>;

/// Measures a phrase when a constraint first asks for it.
#[derive(Clone, Debug)]
pub(crate) struct Extents {
    page: Page,
    position: usize,
    /// Of phrases that end before `position`. They stay valid after a rewind, because a replay
    /// gives each node the same id again.
    finished: FxHashMap<Phrase, ExtentSet>,
    /// Of phrases that end at `position`. A later derivation can add to these sets.
    growing: FxHashMap<Phrase, ExtentSet>,
}

impl Extents {
    pub fn new(grammar: &Grammar, input: &Input) -> Self {
        Self {
            page: Page::new(grammar, input),
            position: 0,
            finished: FxHashMap::default(),
            growing: FxHashMap::default(),
        }
    }

    pub(in crate::forest) fn page(&self) -> &Page {
        &self.page
    }

    /// Tells it where the parser stands. Phrases that end there will be measured afresh.
    pub fn refresh(&mut self, position: usize) {
        self.position = position;
        self.growing.clear_for_reuse();
    }

    pub fn forget(&mut self) {
        self.finished.clear_for_reuse();
    }

    /// `None` if the children have some trees of which all the production's constraints hold.
    pub fn objection_to_all_trees(
        &mut self,
        forest: &Forest,
        application: Application,
    ) -> Option<Objection> {
        self.measure_children(forest, application);
        let mut first_objection = None;
        let mut is_satisfied = false;
        self.for_each_row(forest, application, |row| {
            match objection(&self.page, forest, application, row) {
                None => is_satisfied = true,
                Some(objection) => _ = first_objection.get_or_insert(objection),
            }
        });
        if is_satisfied { None } else { first_objection }
    }

    /// Whether the production's constraints hold whichever trees of the children are chosen.
    pub(in crate::forest) fn holds_of_all_trees(
        &mut self,
        forest: &Forest,
        application: Application,
    ) -> bool {
        self.measure_children(forest, application);
        let mut holds = true;
        self.for_each_row(forest, application, |row| {
            holds &= objection(&self.page, forest, application, row).is_none();
        });
        holds
    }

    fn measure_children(&mut self, forest: &Forest, application: Application) {
        let children = subphrases(forest, application).map(Visit::Enter).collect();
        let phrases = self.enter_unmeasured(forest, children);
        // Without a cycle one round is enough, since children come first.
        let mut has_cycle = false;
        loop {
            let mut has_grown = false;
            for &phrase in &phrases {
                let extents = self.measure(forest, phrase, &mut has_cycle);
                let known = self.sets_mut(forest, phrase).entry(phrase).or_default();
                has_grown |= *known != extents;
                *known = extents;
            }
            if !(has_cycle && has_grown) {
                return;
            }
        }
    }

    /// Gives an empty set to each phrase that has none yet, and lists those, children first.
    fn enter_unmeasured(&mut self, forest: &Forest, mut pending: Vec<Visit>) -> Vec<Phrase> {
        let mut order = Vec::new();
        while let Some(visit) = pending.pop() {
            let phrase = match visit {
                Visit::Enter(phrase) => phrase,
                Visit::Leave(phrase) => {
                    order.push(phrase);
                    continue;
                }
            };
            let Entry::Vacant(entry) = self.sets_mut(forest, phrase).entry(phrase) else {
                continue;
            };
            entry.insert(ExtentSet::new());
            pending.push(Visit::Leave(phrase));
            for reading in forest.readings(phrase) {
                if !ignores_layout(&forest.grammar, forest.production(reading)) {
                    pending.extend(forest.subphrases(reading, |_| true).map(Visit::Enter));
                }
            }
        }
        order
    }

    /// The extents of a phrase, from what is known of its children so far.
    fn measure(&self, forest: &Forest, phrase: Phrase, has_cycle: &mut bool) -> ExtentSet {
        let grammar = forest.grammar();
        let mut extents = ExtentSet::new();
        for reading in forest.readings(phrase) {
            let application = forest.application(reading);
            let production = application.production;
            if ignores_layout(grammar, production) {
                extents.push(None);
                continue;
            }
            let mut has_rows = false;
            self.for_each_row(forest, application, |row| {
                has_rows = true;
                if objection(&self.page, forest, application, row).is_none() {
                    let extent = self.page.extent_of_tree(grammar, production, row);
                    if !extents.contains(&extent) {
                        extents.push(extent);
                    }
                }
            });
            // Only a child that is still being measured has no extents.
            *has_cycle |= !has_rows;
        }
        extents.sort();
        extents.dedup();
        extents
    }

    /// Visits each way to choose one extent for every child.
    fn for_each_row(
        &self,
        forest: &Forest,
        application: Application,
        mut visit: impl FnMut(&[Option<Extent>]),
    ) {
        let mut sets = SmallVec::<[ExtentSet; 5]>::new();
        let mut phrases = subphrases(forest, application);
        for (role, span) in application.child_roles_and_spans(forest) {
            sets.push(if role == Role::Phrase {
                let phrase = phrases.next().expect("each such child is a subphrase");
                self.sets(forest, phrase)[&phrase].clone()
            } else {
                smallvec![self.page.extent_of_leaf(role, span)]
            });
        }
        let sizes: SmallVec<[_; 5]> = sets.iter().map(|set| set.len()).collect();
        for_each_combination(&sizes, |indexes| {
            let chosen = sets.iter().zip(indexes).map(|(set, &index)| set[index]);
            visit(&chosen.collect::<SmallVec<[_; 5]>>());
        });
    }

    fn sets(&self, forest: &Forest, phrase: Phrase) -> &FxHashMap<Phrase, ExtentSet> {
        if forest.span(phrase.node).end < self.position { &self.finished } else { &self.growing }
    }

    fn sets_mut(&mut self, forest: &Forest, phrase: Phrase) -> &mut FxHashMap<Phrase, ExtentSet> {
        if forest.span(phrase.node).end < self.position {
            &mut self.finished
        } else {
            &mut self.growing
        }
    }
}

enum Visit {
    Enter(Phrase),
    Leave(Phrase),
}

/// The children that have a structure of their own, each under the bans of its position.
fn subphrases(forest: &Forest, application: Application) -> impl Iterator<Item = Phrase> {
    application.children.iter().enumerate().filter_map(move |(position, &child)| {
        let node = child?;
        let is_phrase = forest.grammar.role(forest.symbol(node)) == Role::Phrase;
        is_phrase.then(|| forest.as_child(node, Item::new(application.production, position)))
    })
}
