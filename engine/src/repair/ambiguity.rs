//! Finds edits that settle an ambiguity, alone or together.

use std::sync::Arc;

use super::inquiry::{Fix, Inquiry, Report};
use super::tighten;
use crate::batch::Attempt;
use crate::diagnose::Cause;
use crate::diagnose::ambiguity::{Group, around, groups};
use crate::diagnose::trial::Trees;
use crate::dialect::Proposal;
use crate::forest::{Forest, NodeId, TreeCount};
use crate::grammar::{Grammar, Notation};
use crate::input::Input;
use crate::syntax::Pick;

const MOST_FIXES: usize = 4;
const MOST_COMBINED: usize = 24;

fn is_fewer(trees: &TreeCount, before: &TreeCount) -> bool {
    trees < before || trees.is_infinite() && before.is_infinite()
}

/// How many readings the phrase with this one has, if some tree has it.
fn readings_beside((forest, root): &Trees, pick: &Pick) -> Option<usize> {
    let covers =
        |node| forest.span(node).start <= pick.span.start && pick.span.end <= forest.span(node).end;
    let mut readings = forest
        .bottom_up((*root).into(), covers)
        .into_iter()
        .map(|phrase| (phrase.node, forest.surviving(phrase)));
    readings.find_map(|(node, mut all)| {
        Some(all.len()).filter(|_| all.any(|one| forest.pick(node, one) == *pick))
    })
}

impl Inquiry<'_> {
    fn groups(&self, forest: &Forest, root: NodeId) -> Vec<Group<'_>> {
        match &self.wanted {
            Some(pick) => Vec::from_iter(around(forest, &self.input, root, pick)),
            None => groups(forest, &self.input, root),
        }
    }

    pub(crate) fn explain_ambiguity(&self, forest: &Forest, root: NodeId) -> Report {
        let (groups, count) = (self.groups(forest, root), forest.count(root));
        let mut fixes: Vec<_> = groups
            .iter()
            .enumerate()
            .flat_map(|(index, group)| self.fixes_for(forest, &count, index, group))
            .collect();
        if !fixes.first().is_some_and(|first| first.trees.is_one() || self.wanted.is_some()) {
            fixes.splice(0..0, self.combined(forest, root, &count));
        }
        fixes.sort_by_key(|fix| !fix.trees.is_one());
        let causes = groups.iter().map(|group| Cause::Ambiguity(group.describe(forest))).collect();
        Report { verdict: Ok(count), causes, fixes, open: Vec::new(), hints: Vec::new(), vetoed: 0 }
    }

    fn fixes_for(
        &self,
        forest: &Forest,
        count: &TreeCount,
        index: usize,
        group: &Group,
    ) -> Vec<Fix> {
        let is_gone = |parsed @ (edited, root): &Trees, trees: &TreeCount| match &self.wanted {
            Some(pick) => readings_beside(parsed, pick) == Some(1),
            None => {
                let remains = || {
                    edited
                        .ambiguities(*root)
                        .iter()
                        .any(|phrase| edited.span(phrase.node) == group.spans[0])
                };
                trees.is_one() || is_fewer(trees, count) && !remains()
            }
        };
        let attempt = |proposal: &Proposal| {
            let (fix, trees) = self.prove(proposal, index, is_gone)?;
            let picked = self.wanted.as_ref().map(|_| 0);
            let keeps = picked
                .or_else(|| group.kept(forest, &trees, 0))
                .or_else(|| self.kept_alone(forest, group, trees.0.grammar()));
            Some(Fix { keeps, ..fix })
        };
        let tiers = tighten::proposals(&group.comparison(forest), group.kind).into_iter();
        let mut fixes = tiers
            .map(|tier| self.budget.try_each(&tier, attempt))
            .find(|fixes| !fixes.is_empty())
            .unwrap_or_default();
        fixes.truncate(MOST_FIXES);
        fixes
    }

    /// A fix can do away with the phrase, as `right` does with the first `a+a+a` of a longer sum.
    fn kept_alone(&self, forest: &Forest, group: &Group, edited: &Grammar) -> Option<usize> {
        let span = &group.spans[0];
        let sort =
            forest.grammar().symbol_text(forest.symbol(group.phrase.node), Notation::Written);
        let text = Arc::new(Input::new(&self.input.text(span.clone())));
        let Attempt::Accepted(alone, root) =
            self.attempt(edited.starting_with(Some(&sort)).ok()?, &text)
        else {
            return None;
        };
        group.kept(forest, &(alone, root), span.start)
    }

    /// Edit after edit, each for an ambiguity that those before it have left, until there is none.
    fn combined(&self, forest: &Forest, root: NodeId, count: &TreeCount) -> Option<Fix> {
        let mut so_far: Option<(Fix, Trees)> = None;
        for _ in 0..MOST_COMBINED {
            let (forest, root, count) = so_far
                .as_ref()
                .map_or((forest, root, count), |(fix, (edited, root))| (edited, *root, &fix.trees));
            let groups = self.groups(forest, root);
            if groups.is_empty() {
                return so_far.map(|(fix, _)| fix).filter(|fix| fix.changes.len() > 1);
            }
            let tiers = groups
                .iter()
                .map(|group| tighten::proposals(&group.comparison(forest), group.kind).into());
            let (fitting, others): (Vec<_>, Vec<_>) = tiers.unzip();
            let join = |next: Proposal| match &so_far {
                Some((fix, _)) => {
                    Proposal { changes: fix.changes.clone(), edits: fix.edits.clone() }
                        .then(&next, &self.grammar)
                }
                None => Some(next),
            };
            let is_better = |parsed: &Trees, trees: &TreeCount| {
                is_fewer(trees, count)
                    && self
                        .wanted
                        .as_ref()
                        .is_none_or(|pick| readings_beside(parsed, pick).is_some())
            };
            let all = fitting
                .into_iter()
                .chain(others)
                .flatten()
                .take_while(|_| self.budget.check().is_continue());
            let next = all.filter_map(join).find_map(|joined| self.prove(&joined, 0, is_better))?;
            so_far = Some(next);
        }
        None
    }
}
