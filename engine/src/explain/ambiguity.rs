//! Why a parse is ambiguous: groups the ambiguities by cause, and tries fixes for each group.

use std::ops::Range;
use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::classify::{Comparison, Outline};
use super::edits::Proposal;
use super::trial::Trees;
use super::{AmbiguityKind, Cause, Fix, Inquiry, Report, tighten};
use crate::batch::Attempt;
use crate::{Forest, Grammar, Input, NodeId, Notation, Phrase, ProductionId, SymbolId, TreeCount};

const MOST_CLASSIFIED: usize = 1_000;
const MOST_CAUSES: usize = 12;
const MOST_READINGS: usize = 4;

/// The innermost ambiguity of some cause.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Ambiguity {
    /// What the first two readings differ in.
    pub kind: AmbiguityKind,
    /// The symbol of the phrase.
    pub symbol: SymbolId,
    /// Its characters.
    pub span: Range<usize>,
    /// How many readings it has.
    pub reading_count: usize,
    /// The first few of them.
    pub readings: Vec<Reading>,
    /// The productions that are responsible, the most responsible first.
    pub productions: Vec<ProductionId>,
    /// The other places with this cause that neither lie in nor contain an earlier one.
    pub repeats: Vec<Range<usize>>,
}

/// One reading of an ambiguous phrase.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reading {
    /// Its productions from the top, down to the first that is no injection.
    pub chain: Vec<ProductionId>,
    /// Its phrases and tokens that another reading lacks, in preorder.
    pub parts: Vec<Part>,
}

/// A phrase or token in a [`Reading`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Part {
    /// Its symbol.
    pub symbol: SymbolId,
    /// Its characters.
    pub span: Range<usize>,
}

struct Group<'a> {
    input: &'a Input,
    phrase: Phrase,
    outlines: Vec<Outline>,
    kind: AmbiguityKind,
    spans: Vec<Range<usize>>,
}

impl<'a> Group<'a> {
    fn new(
        forest: &Forest,
        input: &'a Input,
        phrase: Phrase,
        readings: impl Iterator<Item = crate::DerivationId>,
    ) -> Self {
        let outlines = readings.take(MOST_READINGS).map(|reading| Outline::new(forest, phrase.node, reading)).collect();
        let group =
            Group { input, phrase, outlines, kind: AmbiguityKind::Unknown, spans: vec![forest.span(phrase.node)] };
        Self { kind: group.comparison(forest).kind(), ..group }
    }

    fn comparison<'b>(&'b self, forest: &'b Forest) -> Comparison<'b> {
        Comparison { forest, input: self.input, phrase: self.phrase, outlines: [&self.outlines[0], &self.outlines[1]] }
    }

    /// The productions that one edit would have to touch.
    fn productions(&self, forest: &Forest) -> Vec<ProductionId> {
        let (comparison, grammar) = (self.comparison(forest), forest.grammar());
        let defining = |symbol| grammar.productions_of(symbol).iter().copied().find(|&id| !grammar.shape(id).is_reject);
        let mut productions: Vec<_> = match (self.kind, comparison.parting_tokens()) {
            (AmbiguityKind::TokenBoundaries, Some([Some(short), _])) => defining(short.0).into_iter().collect(),
            (AmbiguityKind::Keyword, Some([Some(literal), Some(token)])) => {
                defining(token.0).into_iter().chain(defining(literal.0)).collect()
            }
            (AmbiguityKind::Overrun, _) => comparison.overrun().map(|one| one.production).into_iter().collect(),
            (AmbiguityKind::NullableList, _) => {
                let all = comparison
                    .empty_element()
                    .map_or(&[][..], |element| grammar.productions_of(element))
                    .iter()
                    .copied();
                all.filter(|&id| grammar.production(id).symbols().iter().all(|&symbol| grammar.is_nullable(symbol)))
                    .collect()
            }
            (AmbiguityKind::InjectionChains | AmbiguityKind::Cycle, _) => {
                self.outlines[..2].iter().rev().map(|outline| forest.production(outline.phrases[0].1)).collect()
            }
            _ => Vec::new(),
        };
        if productions.is_empty() {
            productions.extend(if self.kind == AmbiguityKind::Priority {
                comparison.rivals()
            } else {
                comparison.tops()
            });
            productions.sort_unstable();
        }
        productions.dedup();
        productions
    }

    fn describe(&self, forest: &Forest) -> Ambiguity {
        let parts = |outline: &Outline| -> Vec<_> {
            let phrases = outline.phrases[1..].iter().map(|&(node, _)| (forest.symbol(node), forest.span(node)));
            let mut parts: Vec<_> =
                phrases.chain(outline.tokens.iter().cloned()).map(|(symbol, span)| Part { symbol, span }).collect();
            parts.sort_by_key(|part| (part.span.start, !part.span.is_empty(), std::cmp::Reverse(part.span.end)));
            parts
        };
        let all: Vec<FxHashSet<_>> = self.outlines.iter().map(|outline| parts(outline).into_iter().collect()).collect();
        let reading = |outline: &Outline| {
            let length = outline.phrases.iter().position(|&phrase| phrase == outline.top(forest)).unwrap_or(0) + 1;
            Reading {
                chain: outline.phrases[..length].iter().map(|&(_, reading)| forest.production(reading)).collect(),
                parts: parts(outline).into_iter().filter(|part| !all.iter().all(|set| set.contains(part))).collect(),
            }
        };
        Ambiguity {
            kind: self.kind,
            symbol: forest.symbol(self.phrase.node),
            span: self.spans[0].clone(),
            reading_count: forest.surviving(self.phrase).len(),
            readings: self.outlines.iter().map(reading).collect(),
            productions: self.productions(forest),
            repeats: self.spans[1..].to_vec(),
        }
    }

    /// The only reading that is whole in the trees of an edited grammar, where ids mean something else.
    /// Those trees are of the input from `offset` on.
    fn kept(&self, forest: &Forest, (edited, root): &Trees, offset: usize) -> Option<usize> {
        let span = &self.spans[0];
        let overlaps =
            |node| edited.span(node).start + offset <= span.end && span.start <= edited.span(node).end + offset;
        let key = |forest: &Forest, node, reading, offset| {
            let Range { start, end } = forest.span(node);
            (start + offset..end + offset, forest.grammar().sides_text(forest.production(reading)))
        };
        let phrases = edited.bottom_up((*root).into(), overlaps).into_iter();
        let left: FxHashSet<_> = phrases
            .flat_map(|phrase| edited.surviving(phrase).map(move |reading| key(edited, phrase.node, reading, offset)))
            .collect();
        let is_whole = |&index: &usize| {
            self.outlines[index].phrases.iter().all(|&(node, reading)| left.contains(&key(forest, node, reading, 0)))
        };
        let whole: Vec<_> = (0..self.outlines.len()).filter(is_whole).collect();
        if let [only] = whole[..] { Some(only) } else { None }
    }
}

fn groups<'a>(forest: &Forest, input: &'a Input, root: NodeId) -> Vec<Group<'a>> {
    let mut groups: IndexMap<_, Group> = IndexMap::new();
    let mut earlier: Vec<Range<usize>> = Vec::new();
    for phrase in forest.ambiguities(root).into_iter().take(MOST_CLASSIFIED) {
        let span = forest.span(phrase.node);
        let group = Group::new(forest, input, phrase, forest.surviving(phrase));
        let contains = |inner: &Range<usize>| span.start <= inner.start && inner.end <= span.end;
        let is_outer = earlier.iter().any(contains);
        earlier.push(span.clone());
        // One missing restriction on layout shows in many productions.
        let key = (
            group.kind,
            if group.kind == AmbiguityKind::LayoutPlacement { Vec::new() } else { group.productions(forest) },
        );
        match groups.get_mut(&key) {
            Some(known) if known.spans.iter().any(contains) => {}
            Some(known) => known.spans.push(span),
            // An inner ambiguity blurs the comparison.
            None if is_outer && matches!(group.kind, AmbiguityKind::Unknown | AmbiguityKind::Cycle) => {}
            None => drop(groups.insert(key, group)),
        }
    }
    groups.into_values().take(MOST_CAUSES).collect()
}

/// The ambiguity that has a picked reading, with that reading first.
fn around<'a>(forest: &Forest, input: &'a Input, root: NodeId, pick: &crate::Pick) -> Option<Group<'a>> {
    forest.ambiguities(root).into_iter().filter(|phrase| forest.span(phrase.node) == pick.span).find_map(|phrase| {
        let mut readings: Vec<_> = forest.surviving(phrase).collect();
        let picked = readings.iter().position(|&reading| forest.pick(phrase.node, reading) == *pick)?;
        readings.swap(0, picked);
        Some(Group::new(forest, input, phrase, readings.into_iter()))
    })
}

impl Inquiry<'_> {
    pub(super) fn explain_ambiguity(&self, forest: &Forest, root: NodeId) -> Report {
        let groups = self.wanted.as_ref().map_or_else(
            || groups(forest, &self.input, root),
            |pick| around(forest, &self.input, root, pick).into_iter().collect(),
        );
        let count = forest.count(root);
        let mut fixes: Vec<_> =
            groups.iter().enumerate().flat_map(|(index, group)| self.fixes_for(forest, &count, index, group)).collect();
        if groups.len() > 1 && !fixes.iter().any(|fix| fix.trees.is_one()) {
            fixes.extend(self.combined(forest, &groups, &fixes, &count));
        }
        fixes.sort_by_key(|fix| !fix.trees.is_one());
        let causes = groups.iter().map(|group| Cause::Ambiguity(group.describe(forest))).collect();
        Report { verdict: Ok(count), causes, fixes, open: Vec::new(), hints: Vec::new(), vetoed: 0 }
    }

    fn fixes_for(&self, forest: &Forest, count: &TreeCount, index: usize, group: &Group) -> Vec<Fix> {
        let readings = forest.surviving(group.phrase).len();
        let is_gone = |(edited, root): &Trees, trees: &TreeCount| {
            let remains = |phrase: &Phrase| {
                edited.span(phrase.node) == group.spans[0] && edited.surviving(*phrase).len() >= readings
            };
            trees.is_one()
                || (trees < count || trees.is_infinite() && count.is_infinite())
                    && !edited.ambiguities(*root).iter().any(remains)
        };
        let attempt = |proposal: &Proposal| {
            let (fix, trees) = self.prove(proposal, index, is_gone)?;
            let keeps = group.kept(forest, &trees, 0).or_else(|| self.kept_alone(forest, group, trees.0.grammar()));
            Some(Fix { keeps, ..fix }).filter(|fix| self.wanted.is_none() || fix.keeps == Some(0))
        };
        let tiers = tighten::proposals(&group.comparison(forest), group.kind).into_iter();
        let mut fixes =
            tiers.map(|tier| self.budget.try_each(&tier, attempt)).find(|fixes| !fixes.is_empty()).unwrap_or_default();
        fixes.truncate(4);
        fixes
    }

    /// A fix can do away with the phrase, as `right` does with the first `a+a+a` of a longer sum.
    fn kept_alone(&self, forest: &Forest, group: &Group, edited: &Grammar) -> Option<usize> {
        // Whoever picks a reading wants it in the whole tree.
        let span = Some(&group.spans[0]).filter(|_| self.wanted.is_none())?;
        let sort = forest.grammar().symbol_text(forest.symbol(group.phrase.node), Notation::Written);
        let text = Arc::new(Input::new(&self.input.text(span.clone())));
        let Attempt::Accepted(alone, root) = self.attempt(edited.starting_with(Some(&sort)).ok()?, &text) else {
            return None;
        };
        group.kept(forest, &(alone, root), span.start)
    }

    /// One edit for each cause, as long as each makes the count smaller. A fitting edit may do that only together
    /// with others, and still goes before a `prefer` that works alone.
    fn combined(&self, forest: &Forest, groups: &[Group], fixes: &[Fix], count: &TreeCount) -> Option<Fix> {
        let proposal = |fix: &Fix| Proposal { changes: fix.changes.clone(), edits: fix.edits.clone() };
        let mut best: Option<Fix> = None;
        for (cause, group) in groups.iter().enumerate() {
            let [fitting, _] = tighten::proposals(&group.comparison(forest), group.kind);
            let alternatives = fitting.into_iter().chain(fixes.iter().filter(|fix| fix.cause == cause).map(proposal));
            let join = |next: Proposal| best.as_ref().map_or(Some(next.clone()), |best| proposal(best).and(&next));
            let so_far = best.as_ref().map_or(count, |best| &best.trees);
            let is_better =
                |_: &Trees, trees: &TreeCount| trees < so_far || trees.is_infinite() && so_far.is_infinite();
            let mut joined =
                alternatives.filter_map(join).take_while(|_| !so_far.is_one() && self.budget.check().is_continue());
            let next = joined.find_map(|joined| Some(self.prove(&joined, 0, is_better)?.0));
            best = next.or(best);
        }
        best.filter(|best| best.changes.len() > 1 && best.trees.is_one())
    }
}
