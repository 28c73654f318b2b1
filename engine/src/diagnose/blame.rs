//! Finds the declarations that make a parse fail, by parsing without each that took effect.

use std::cmp::Reverse;
use std::ops::Range;

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::cause::Cause;
use super::narrowing::narrowing;
use super::trial::{Relief, Trees, Trials};
use crate::batch::Attempt;
use crate::forest::Phrase;
use crate::grammar::{DeclarationId, Grammar, Item, Meaning, ProductionId, SymbolId};
use crate::observe::{Intervention, Interventions, Loss};
use crate::table::WithheldAction;

/// Pairs are many, so they are made of the suspects nearest to the error.
const SUSPECTS_FOR_PAIRS: usize = 10;
/// Of the declarations that get further, this many are followed to the next error.
const MOST_SEQUELS: usize = 2;
const MOST_OF_A_KIND: usize = 3;

/// Declarations without which the parse gets past its error.
struct Confirmed {
    culprits: Vec<Intervention>,
    relief: Relief,
    /// How many bans go with them. A link in a chain takes all that is ordered through it.
    lost_bans: usize,
}

pub(crate) struct Blame<'a> {
    pub trials: &'a Trials<'a>,
    pub interventions: &'a Interventions,
    /// Where the parse fails.
    pub offset: usize,
}

impl Blame<'_> {
    /// The likeliest first. Pairs are tried only if no single declaration is enough.
    pub fn causes(&self, may_pair: bool) -> Vec<Cause> {
        let suspects = self.interventions.suspects();
        let mut found = self.trials.budget.try_each(&suspects, |&suspect| self.confirm(&[suspect]));
        found.sort_by_key(|one| self.rank(one));
        if may_pair && !found.iter().any(|one| one.relief.parses()) {
            found.extend(self.pairs(&suspects, &found));
            found.sort_by_key(|one| self.rank(one));
        }
        let (parsing, further): (Vec<_>, Vec<_>) =
            found.into_iter().partition(|one| one.relief.parses());
        let kept = parsing
            .into_iter()
            .take(MOST_OF_A_KIND)
            .chain(further.into_iter().take(MOST_OF_A_KIND));
        kept.map(|Confirmed { culprits, relief, .. }| Cause::Declarations { culprits, relief })
            .collect()
    }

    fn confirm(&self, suspects: &[&Intervention]) -> Option<Confirmed> {
        let off: Vec<_> = suspects.iter().map(|suspect| suspect.by).collect();
        let loosened = self.trials.also_without(&off);
        let lost_bans =
            self.trials.grammar.bans.all().len().saturating_sub(loosened.bans.all().len());
        let trial = self.trials.past(loosened, self.offset)?;
        let culprit = |&suspect: &&Intervention| {
            let decisive = trial.trees.as_ref().and_then(|trees| self.decisive(suspect.by, trees));
            match decisive {
                Some(other) if other != *suspect && !self.is_enough_to_narrow(suspect) => other,
                _ => suspect.clone(),
            }
        };
        Some(Confirmed {
            culprits: suspects.iter().map(culprit).collect(),
            relief: trial.relief,
            lost_bans,
        })
    }

    fn pairs(&self, suspects: &[&Intervention], singles: &[Confirmed]) -> Vec<Confirmed> {
        // One that gets further may run into a second, which had no chance to show before.
        let mut sequels = Vec::new();
        for single in singles.iter().take(MOST_SEQUELS) {
            let first = &single.culprits[0];
            let rerun = self.trials.rerun(self.trials.also_without(&[first.by]));
            sequels.extend(rerun.map(|(_, interventions)| (first, interventions)));
        }
        let mut pairs = Vec::new();
        for (first, sequel) in &sequels {
            let seconds = sequel.suspects().into_iter().take(SUSPECTS_FOR_PAIRS);
            pairs.extend(seconds.map(|second| [*first, second]));
        }
        let near = &suspects[..suspects.len().min(SUSPECTS_FOR_PAIRS)];
        for (index, &earlier) in near.iter().enumerate() {
            pairs.extend(near[..index].iter().map(|&later| [earlier, later]));
        }
        let mut seen = FxHashSet::default();
        pairs.retain(|[one, other]| seen.insert((one.by.min(other.by), one.by.max(other.by))));
        self.trials
            .budget
            .try_each(&pairs, |pair| self.confirm(pair).filter(|both| both.relief.parses()))
    }

    /// Without the whole restriction a filter may choose a tree that breaks it elsewhere, and needlessly.
    fn is_enough_to_narrow(&self, suspect: &Intervention) -> bool {
        let Trials { grammar, input, .. } = self.trials;
        let narrowed =
            narrowing(grammar, input, suspect).and_then(|patch| self.trials.edited(&patch));
        narrowed.is_some_and(|narrowed| {
            matches!(self.trials.attempt(narrowed, input), Attempt::Accepted(..))
        })
    }

    /// The least is the likeliest: one that leaves one tree, and then the one that takes the fewest bans with it.
    fn rank(&self, one: &Confirmed) -> impl Ord + use<> {
        let is_clean = is_clean(&self.trials.grammar, &one.culprits, &one.relief);
        ((!is_clean).then(|| one.relief.rank()), one.lost_bans, one.relief.rank())
    }

    /// A declaration acts in many places, and most of the time rightly. This finds the place that matters:
    /// it takes the tree that breaks the declaration least often, and in it the last breach.
    fn decisive(&self, by: DeclarationId, Trees { forest, root }: &Trees) -> Option<Intervention> {
        let interventions = self.interventions.by(by);
        let by_span: FxHashMap<_, _> =
            interventions.iter().map(|one| (one.span.clone(), one)).collect();
        let grammar = &self.trials.grammar;
        // In a very ambiguous forest a phrase has many readings and many parents.
        let mut productions_of: FxHashMap<Phrase, IndexSet<ProductionId>> = FxHashMap::default();
        let mut breach_at = |place: Item, child: Phrase| {
            let span = forest.span(child.node);
            let productions = productions_of.entry(child).or_insert_with(|| {
                forest.surviving(child).map(|reading| forest.production(reading)).collect()
            });
            if productions.iter().all(|&inner| grammar.bans.reason(place, inner) == Some(by)) {
                let child = productions.first().copied();
                return first_ban_from(interventions, &span).map(|ban| Breach { ban, child });
            }
            by_span
                .get(&span)
                .copied()
                .filter(|_| is_about(grammar, by, forest.symbol(child.node)))
                .map(|ban| Breach { ban, child: None })
        };
        let mut fewest: FxHashMap<Phrase, Breaches> = FxHashMap::default();
        for phrase in forest.bottom_up((*root).into(), |_| true) {
            self.trials.budget.check().continue_value()?;
            let of_reading = |reading| {
                let mut all = Breaches::default();
                for (dot, child) in forest.children(phrase.node, reading).enumerate() {
                    let Some(child) = child.phrase() else { continue };
                    let own = breach_at(Item::new(forest.production(reading), dot), child);
                    let inner = fewest.get(&child).copied().unwrap_or_default();
                    all.count += inner.count + usize::from(own.is_some());
                    all.last = own.or(inner.last).or(all.last);
                }
                all
            };
            let readings = forest.surviving(phrase).map(of_reading);
            let best =
                readings.min_by_key(|one| (one.count, Reverse(one.last.map(|last| last.ban.step))));
            fewest.insert(phrase, best.unwrap_or_default());
        }
        let Breach { ban, child } = fewest.get(&(*root).into())?.last?;
        let mut ban = ban.clone();
        // A priority withholds many predictions at one place, and only one of them is recorded.
        if let (Loss::Withheld(WithheldAction::Predict(production)), Some(child)) =
            (&mut ban.loss, child)
        {
            *production = child;
        }
        Some(ban)
    }
}

/// How often a tree breaks a declaration, and where for the last time.
#[derive(Clone, Copy, Default)]
struct Breaches<'a> {
    count: usize,
    last: Option<Breach<'a>>,
}

#[derive(Clone, Copy)]
struct Breach<'a> {
    ban: &'a Intervention,
    /// For a priority: the production that the tree has where it is banned.
    child: Option<ProductionId>,
}

fn first_ban_from<'a>(
    interventions: &'a [Intervention],
    span: &Range<usize>,
) -> Option<&'a Intervention> {
    // What a priority withholds inside a token follows from the ban, and tells less.
    let is_inside_token =
        |one: &Intervention| matches!(one.loss, Loss::Withheld(WithheldAction::Reduce(_)));
    let later = interventions.iter().filter(|one| one.span.start >= span.start);
    later.min_by_key(|one| (one.span.start > span.end, is_inside_token(one)))
}

fn is_about(grammar: &Grammar, declaration: DeclarationId, symbol: SymbolId) -> bool {
    match &grammar.declaration(declaration).meaning {
        Meaning::Restriction { symbol: restricted, .. } | Meaning::LookBack(restricted, _) => {
            symbol == *restricted
        }
        Meaning::Reject(production) => symbol == grammar.shape(*production).result,
        Meaning::Layout(checks) => {
            checks.iter().any(|(production, _)| symbol == grammar.shape(*production).result)
        }
        _ => false,
    }
}

/// Whether one tree is left. Without an associativity there are two, which is as it should be.
pub(crate) fn is_clean(grammar: &Grammar, culprits: &[Intervention], relief: &Relief) -> bool {
    let is_associativity = |one: &Intervention| {
        matches!(grammar.declaration(one.by).meaning, Meaning::Associativity { .. })
    };
    relief.is_one_tree() || relief.parses() && culprits.iter().all(is_associativity)
}
