//! Finds the operator whose missing priority makes a chain such as `a + b + c + …` quadratic.
//!
//! `+` is left-associative, so no sum may be its right operand. But a postfix operator without a
//! priority may be, and a sum may be the operand of that. So each operand starts another sum.
//! In SDF3 a low postfix operator does the same, as the first operand of a higher operator.

use std::cmp::Reverse;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::evidence::is_harm;
use crate::batch::BatchParser;
use crate::budget::Budget;
use crate::compare::{Comparison, Depth, Difference, Example};
use crate::dialect::{Change, Edit, GrammarEdit, NewGroup, Patch};
use crate::grammar::{Grammar, Item, ProductionId};
use crate::input::Input;
use crate::observe::{Profile, Work};
use crate::parser::Outcome;
use crate::table::Table;

/// Less waste is not worth a change to the grammar.
const LEAST_WASTED: u64 = 10;
/// How many of the most wasteful productions are looked at.
const MOST_TRIED: usize = 3;

/// Why a parse wastes reductions of an operator, and the priority that ends it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MissingPriority {
    /// The operator whose reductions are wasted.
    pub wasteful: ProductionId,
    /// The productions that take it as their first operand, where it could not stand otherwise.
    pub causes: Vec<ProductionId>,
    /// If the causes have a priority below it: the operators that take them as their first operand.
    pub through: Vec<ProductionId>,
    /// `None` if no priority was found that helps.
    pub fix: Option<PriorityFix>,
}

/// A priority that has been tried. The input gets at least as far with it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PriorityFix {
    /// What the edits do.
    pub changes: Vec<Change>,
    /// They do not overlap.
    pub edits: Vec<Edit>,
    /// The steps of the parse with it.
    pub steps: u64,
    /// What else it changes. It may refuse sentences, if no priority helps that does not.
    pub differences: Vec<Difference>,
}

impl Profile {
    /// Looks for a priority whose lack explains the waste. The arguments are those of the profile.
    pub fn missing_priority(
        &self,
        grammar: &Arc<Grammar>,
        input: &Arc<Input>,
        budget: &Budget,
    ) -> Option<MissingPriority> {
        let mut suspects: Vec<_> =
            self.productions.iter().map(|&(id, work)| (id, self.excess(work))).collect();
        suspects.sort_by_key(|&(_, excess)| Reverse(excess));
        suspects.into_iter().take(MOST_TRIED).find_map(|(wasteful, excess)| {
            if excess < LEAST_WASTED {
                return None;
            }
            let (causes, others) = openers_of_right_operand(grammar, wasteful);
            if causes.is_empty() {
                return None;
            }
            let trial = Trial { profile: self, grammar, input, budget, wasteful, excess };
            let right = last_place(grammar, wasteful);
            let is_lower = |&cause: &ProductionId| {
                grammar.shape(cause).result == grammar.shape(wasteful).result
                    && !allows(grammar, right, cause)
            };
            let takes_a_cause = |&id: &ProductionId| {
                causes.iter().any(|&cause| allows(grammar, Item::new(id, 0), cause))
            };
            let mut through = Vec::new();
            let attempts = if causes.iter().all(is_lower) {
                through.extend(others.into_iter().filter(takes_a_cause));
                vec![priority(grammar, &through, &causes, false)]
            } else {
                let lower = [tightest_above(grammar, wasteful), vec![wasteful]];
                lower.iter().map(|lower| priority(grammar, &causes, lower, true)).collect()
            };
            let fixes = attempts.into_iter().filter_map(|patch| trial.confirm(patch?));
            let fix = fixes.min_by_key(|fix| fix.differences.iter().any(is_harm));
            Some(MissingPriority { wasteful, causes, through, fix })
        })
    }

    /// How many of a production's reductions were needless, or 0 if that is a minor part.
    fn excess(&self, work: Work) -> u64 {
        match self.outcome {
            Outcome::Accepted(_) if work.wasted * 2 >= work.done => work.wasted,
            Outcome::Accepted(_) => 0,
            // The needless stacks are still alive. But one tree has at most a node for each character.
            _ => work.done.saturating_sub(self.stacks.len() as u64),
        }
    }
}

fn allows(grammar: &Grammar, place: Item, child: ProductionId) -> bool {
    grammar.next_symbol(place) == Some(grammar.shape(child).result)
        && grammar.bans.allows(grammar.bans.at(place), child)
}

fn last_place(grammar: &Grammar, id: ProductionId) -> Item {
    Item::new(id, grammar.production(id).symbols().len().saturating_sub(1))
}

/// The productions that can begin the right operand of `operator`: those that can begin with
/// `operator`, and the others.
fn openers_of_right_operand(
    grammar: &Grammar,
    operator: ProductionId,
) -> (Vec<ProductionId>, Vec<ProductionId>) {
    let right = last_place(grammar, operator);
    if !grammar.production(operator).is_infix() || allows(grammar, right, operator) {
        return Default::default();
    }
    let mut causes = Vec::new();
    let mut others = Vec::new();
    let mut seen = FxHashSet::default();
    let mut places = vec![right];
    while let Some(place) = places.pop() {
        let Some(symbol) = grammar.next_symbol(place) else { continue };
        for (id, _) in grammar.definitions(symbol) {
            if !allows(grammar, place, id) || !seen.insert(id) {
                continue;
            }
            if allows(grammar, Item::new(id, 0), operator) {
                causes.push(id);
            } else {
                others.push(id);
                places.push(Item::new(id, 0));
            }
        }
    }
    causes.sort();
    others.sort();
    (causes, others)
}

/// The infix operators that bind tightest among those above `operator`. A priority over them holds
/// over all that are below, and so ends the waste in every chain.
fn tightest_above(grammar: &Grammar, operator: ProductionId) -> Vec<ProductionId> {
    let is_above = |higher: ProductionId, lower| {
        !allows(grammar, Item::new(higher, 0), lower)
            && !allows(grammar, last_place(grammar, higher), lower)
    };
    let siblings = grammar.definitions(grammar.shape(operator).result).map(|(id, _)| id);
    let above: Vec<_> = siblings
        .filter(|&id| grammar.production(id).is_infix() && is_above(id, operator))
        .collect();
    let is_tightest = |&id: &ProductionId| above.iter().all(|&other| !is_above(other, id));
    above.iter().copied().filter(is_tightest).collect()
}

fn priority(
    grammar: &Grammar,
    higher: &[ProductionId],
    lower: &[ProductionId],
    transitive: bool,
) -> Option<Patch> {
    let written = |ids: &[ProductionId]| -> Option<Vec<_>> {
        ids.iter().map(|&id| grammar.written(id)).collect()
    };
    let (members, below) = (written(higher)?, written(lower)?);
    let by_name = GrammarEdit::RankByName {
        first: members.first()?,
        second: below.first()?,
        associativity: None,
    };
    let chain = GrammarEdit::AddPriority {
        level: grammar.production(higher[0]).level,
        higher: NewGroup { members, associativity: None },
        positions: Some(vec![0]),
        transitive,
        lower: below,
    };
    grammar.patch(chain).or_else(|| grammar.patch(by_name))
}

struct Trial<'a> {
    profile: &'a Profile,
    grammar: &'a Arc<Grammar>,
    input: &'a Arc<Input>,
    budget: &'a Budget,
    wasteful: ProductionId,
    excess: u64,
}

impl Trial<'_> {
    /// `None` unless the patch halves the waste, and loses no part of the input.
    fn confirm(&self, Patch { changes, edits }: Patch) -> Option<PriorityFix> {
        let edited = Arc::new(self.grammar.edited(&edits).ok()?);
        if edited.warnings().len() > self.grammar.warnings().len() {
            return None;
        }
        let table = Table::watched(Arc::clone(&edited), || self.budget.check()).ok()??;
        let after = Profile::of(table, Arc::clone(self.input), self.budget)?;
        let gets_as_far = match (self.profile.outcome, after.outcome) {
            (_, Outcome::Accepted(_)) => true,
            (Outcome::Failed(before), Outcome::Failed(now)) => now >= before,
            (Outcome::TooLarge(_), Outcome::Failed(_)) => {
                matches!(BatchParser::new(Arc::clone(self.grammar)).forest(self.input), Ok(None))
            }
            _ => false,
        };
        let text = self.grammar.sides_text(self.wasteful);
        let same = after.productions.iter().filter(|(id, _)| edited.sides_text(*id) == text);
        let wasted: u64 = same.map(|&(_, work)| after.excess(work)).sum();
        if !gets_as_far || wasted * 2 > self.excess {
            return None;
        }
        let mut comparison = Comparison::new(self.grammar, &edited);
        comparison.add_inputs(1, |_| Some(Example::new(Arc::clone(self.input))), 1, self.budget);
        comparison.add_sentences(Depth::Thorough, 1, self.budget);
        comparison.shrink(self.budget);
        self.budget.check().continue_value()?;
        let differences = comparison.finish().list;
        Some(PriorityFix { changes, edits, steps: after.steps, differences })
    }
}
