//! Finds edits that settle an ambiguity: one for each reading, and several together if there are several causes.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::candidate::Candidate;
use super::judge::{Confirmed, Judge};
use super::kinds;
use super::kinds::Usage;
use super::report::{Fix, Report, Trust};
use super::score::{Features, sort_by_weight};
use super::trust::{self, Rival};
use crate::batch::Attempt;
use crate::diagnose::ambiguity::{Group, around, groups};
use crate::diagnose::{Cause, Trees, Trials};
use crate::dialect::Patch;
use crate::forest::{Forest, Phrase, TreeCount};
use crate::grammar::{Grammar, Notation};
use crate::input::Input;
use crate::syntax::Pick;

const MOST_TRIALS: usize = 16;
const MOST_COMBINED: usize = 24;

struct Repair<'a> {
    trials: &'a Trials<'a>,
    wanted: Option<&'a Pick>,
}

pub(super) fn explain(
    trials: &Trials,
    trees: &Trees,
    judge: &Judge,
    wanted: Option<&Pick>,
) -> Report {
    let repair = Repair { trials, wanted };
    let groups = repair.groups(trees);
    let count = trees.forest.count(trees.root);
    let usage = Usage::new(&trials.grammar);
    let mut fixes = Vec::new();
    for (index, group) in groups.iter().enumerate() {
        if trials.budget.check().is_break() {
            break;
        }
        let candidates =
            kinds::for_ambiguity(trials, &usage, &group.comparison(&trees.forest), group.kind);
        let confirmed = repair.confirm(
            trees,
            &count,
            index,
            group,
            &candidates[..candidates.len().min(MOST_TRIALS)],
        );
        let offered = trust::offered(judge.weigh(trials, confirmed), Rival::OtherReadings);
        fixes.extend(offered.into_iter().map(|(one, trust)| one.into_fix(trust)));
    }
    let is_enough =
        |fix: &Fix| fix.trust < Trust::Doubtful && (fix.trees.is_one() || wanted.is_some());
    if !fixes.first().is_some_and(is_enough) {
        let first = fixes.first().filter(|fix| fix.trust < Trust::Doubtful && fix.cause == 0);
        let first =
            first.map(|fix| Patch { changes: fix.changes.clone(), edits: fix.edits.clone() });
        let combined =
            repair.combined(trees, first).filter(|all| all.candidate.patch.changes.len() > 1);
        let weighed = judge.weigh(trials, Vec::from_iter(combined));
        fixes.splice(0..0, weighed.into_iter().map(|all| all.into_fix(Trust::Guess)));
    }
    // A table would write anew what is only switched off.
    if wanted.is_none() && trials.grammar.switched_off().is_empty() {
        let tables = judge.weigh(trials, repair.tables(trees, &count, &groups));
        fixes.extend(tables.into_iter().map(|table| table.into_fix(Trust::Guess)));
    }
    fixes.sort_by_key(|fix| (fix.trust == Trust::Doubtful, !fix.trees.is_one()));
    let causes =
        groups.iter().map(|group| Cause::Ambiguity(group.describe(&trees.forest))).collect();
    Report { causes, fixes, ..Report::new(Ok(count)) }
}

/// The customary edit for each ambiguity of the input, together.
pub(super) fn first_choices(trials: &Trials) -> Option<Candidate> {
    let trees = trials.past(Arc::clone(&trials.grammar), 0)?.trees?;
    let candidate = Repair { trials, wanted: None }.combined(&trees, None)?.candidate;
    // Its focus is on productions of a grammar that is only a step on the way.
    Some(candidate.with_focus([]))
}

/// A new sort for the elements of a list changes the productions of the reading that it keeps.
fn reading_as_list(forest: &Forest, group: &Group) -> Option<usize> {
    let comparison = group.comparison(forest);
    let [_, list] = comparison.separator_operator()?;
    comparison.tops().iter().position(|&top| top == list)
}

fn is_fewer(trees: &TreeCount, before: &TreeCount) -> bool {
    trees < before || trees.is_infinite() && before.is_infinite()
}

/// How many readings the phrase with this one has, if some tree has it.
fn readings_beside(Trees { forest, root }: &Trees, pick: &Pick) -> Option<usize> {
    let covers =
        |node| forest.span(node).start <= pick.span.start && pick.span.end <= forest.span(node).end;
    let has_pick = |phrase: &Phrase| {
        forest.surviving(*phrase).any(|reading| forest.pick(phrase.node, reading) == *pick)
    };
    let phrase = forest.counted_bottom_up((*root).into(), covers).into_iter().find(has_pick)?;
    Some(forest.surviving(phrase).len())
}

impl Repair<'_> {
    fn groups(&self, Trees { forest, root }: &Trees) -> Vec<Group<'_>> {
        match self.wanted {
            Some(pick) => Vec::from_iter(around(forest, &self.trials.input, *root, pick)),
            None => groups(forest, &self.trials.input, *root),
        }
    }

    /// The input's trees after a candidate.
    fn try_one(&self, candidate: &Candidate, cause: usize) -> Option<(Confirmed, Trees)> {
        let grammar = Judge::edited(self.trials, candidate)?;
        let trees = self.trials.past(Arc::clone(&grammar), 0)?.trees?;
        Some((Confirmed::new(candidate, grammar, trees.forest.count(trees.root), cause), trees))
    }

    /// Those after which the group's ambiguity is gone.
    fn confirm(
        &self,
        before: &Trees,
        count: &TreeCount,
        index: usize,
        group: &Group,
        candidates: &[Candidate],
    ) -> Vec<Confirmed> {
        self.trials.budget.try_each(candidates, |candidate| {
            let (confirmed, trees) = self.try_one(candidate, index)?;
            if let Some(pick) = self.wanted {
                return (readings_beside(&trees, pick) == Some(1))
                    .then_some(Confirmed { keeps: Some(0), ..confirmed });
            }
            let is_at_place = |phrase: &Phrase| trees.forest.span(phrase.node) == group.spans[0];
            let is_gone = confirmed.trees.is_one()
                || is_fewer(&confirmed.trees, count)
                    && !trees.forest.ambiguities(trees.root).iter().any(is_at_place);
            if !is_gone {
                return None;
            }
            let keeps = group
                .kept(&before.forest, &trees, 0)
                .or_else(|| self.kept_alone(&before.forest, group, &confirmed.grammar))
                .or_else(|| reading_as_list(&before.forest, group));
            Some(Confirmed { keeps, ..confirmed })
        })
    }

    /// A whole precedence table for each sort whose operators nest in several ways.
    fn tables(&self, trees: &Trees, count: &TreeCount, groups: &[Group]) -> Vec<Confirmed> {
        let mut sorts = FxHashSet::default();
        let mut tables = Vec::new();
        for (index, group) in groups.iter().enumerate() {
            let grammar = &self.trials.grammar;
            let sort = grammar.shape(group.productions(&trees.forest)[0]).result;
            if group.kind.is_about_precedence() && sorts.insert(sort) {
                let table = Vec::from_iter(kinds::precedence_table(grammar, sort));
                tables.extend(self.confirm(trees, count, index, group, &table));
            }
        }
        tables
    }

    /// A fix can do away with the phrase, as `right` does with the first `a+a+a` of a longer sum.
    fn kept_alone(&self, forest: &Forest, group: &Group, edited: &Grammar) -> Option<usize> {
        let span = &group.spans[0];
        let sort =
            forest.grammar().symbol_text(forest.symbol(group.phrase.node), Notation::Written);
        let text = Arc::new(Input::new(&self.trials.input.text(span.clone())));
        let Attempt::Accepted(alone, root) =
            self.trials.attempt(edited.starting_with(Some(&sort)).ok()?, &text)
        else {
            return None;
        };
        group.kept(forest, &Trees { forest: alone, root }, span.start)
    }

    /// Edit after edit, each for an ambiguity that those before it have left, until there is none.
    fn combined(&self, original: &Trees, first: Option<Patch>) -> Option<Confirmed> {
        let mut so_far =
            Features::default().propose(first).and_then(|first| self.try_one(&first, 0));
        for _ in 0..MOST_COMBINED {
            let (grammar, trees) = so_far
                .as_ref()
                .map_or((&self.trials.grammar, original), |(all, trees)| (&all.grammar, trees));
            let groups = self.groups(trees);
            if groups.is_empty() {
                return so_far.map(|(all, _)| all);
            }
            let trials = Trials { grammar: Arc::clone(grammar), ..self.trials.clone() };
            let usage = Usage::new(grammar);
            let of_group = |group: &Group| {
                kinds::for_ambiguity(&trials, &usage, &group.comparison(&trees.forest), group.kind)
            };
            let mut candidates: Vec<_> = groups.iter().flat_map(of_group).collect();
            // The likely edits of all groups come before the unlikely ones of the first.
            sort_by_weight(&mut candidates, |candidate| candidate.weight().floor().min(0.0));
            let count = trees.forest.count(trees.root);
            let step = |next: &Candidate| {
                let joined = match &so_far {
                    Some((all, _)) => all.candidate.then(next, &self.trials.grammar)?,
                    None => next.clone(),
                };
                let (all, trees) = self.try_one(&joined, 0)?;
                let keeps_wanted =
                    self.wanted.is_none_or(|pick| readings_beside(&trees, pick).is_some());
                (is_fewer(&all.trees, &count) && keeps_wanted).then_some((all, trees))
            };
            let mut in_time = candidates
                .iter()
                .take(4 * MOST_TRIALS)
                .take_while(|_| self.trials.budget.check().is_continue());
            so_far = Some(in_time.find_map(step)?);
        }
        None
    }
}
