//! Tells from the two parses of one text what has changed, where, and by which edit.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::blame::{Blame, Certainty, Suspect, parts_of, parts_under};
use super::delta::{Delta, EditId, FactId, Side};
use super::difference::{Detail, DifferenceKind};
use super::facts::Fact;
use super::parses::Parse;
use super::reshaping::{Reshaping, reshapings};
use super::tree::Tree;
use crate::forest::{Phrase, TermId, TermKind};
use crate::grammar::Grammar;

/// Of the ambiguities of one text, and of the readings of each, only so many are looked into.
const MOST_AMBIGUITIES: usize = 16;
const MOST_READINGS: usize = 8;

/// The findings with one of these make one [`Difference`](super::Difference).
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Group {
    pub kind: DifferenceKind,
    pub detail: Detail,
    pub edit: Option<EditId>,
}

pub(super) struct Finding {
    pub group: Group,
    pub fact: Option<FactId>,
    pub edit: Option<EditId>,
    /// The grammar whose trees show it.
    pub side: Side,
    /// The phrase that it is about.
    pub span: Range<usize>,
    /// Where to look first: where the parse fails, or else where the phrase starts.
    pub offset: usize,
    /// The two forms of a reshaped phrase.
    pub terms: Option<[TermId; 2]>,
}

/// What is known of two grammars before any text is parsed.
pub(super) struct Examiner {
    pub delta: Delta,
    blames: [Blame; 2],
    only_edit: Option<FactId>,
}

impl Examiner {
    pub fn new(old: &Arc<Grammar>, new: &Arc<Grammar>) -> Self {
        let delta = Delta::new(old, new);
        let blames = Side::BOTH.map(|side| Blame::new(&delta, side));
        Self { only_edit: delta.only_edit(), delta, blames }
    }

    /// One for each group and edit. There is one exactly if the outcomes are known and differ.
    pub fn findings(&self, parses: &[Parse; 2]) -> Vec<Finding> {
        let mut findings = match parses {
            [Parse::Trees(old), Parse::Fails(offset)] => {
                vec![self.of_failure(DifferenceKind::Lost, Side::Old, old, *offset)]
            }
            [Parse::Fails(offset), Parse::Trees(new)] => vec![self.of_gain(new, *offset)],
            [Parse::Trees(old), Parse::Trees(new)] if new.count > old.count => {
                self.of_more_trees(DifferenceKind::Ambiguous, Side::New, [old, new])
            }
            [Parse::Trees(old), Parse::Trees(new)] if new.count < old.count => {
                self.of_more_trees(DifferenceKind::Settled, Side::Old, [old, new])
            }
            [Parse::Trees(old), Parse::Trees(new)] => {
                let all = reshapings([old, new]).into_iter();
                all.map(|reshaping| self.of_reshaping(reshaping, [old, new])).collect()
            }
            _ => Vec::new(),
        };
        let mut groups = FxHashSet::default();
        findings.retain(|finding| groups.insert((finding.group.clone(), finding.edit)));
        findings
    }

    fn finding(
        &self,
        (kind, detail): (DifferenceKind, Detail),
        fact: Option<FactId>,
        side: Side,
        span: Range<usize>,
    ) -> Finding {
        let fact = fact.or(self.only_edit);
        // Several productions can have one constructor, and what becomes of that is one change.
        let is_of_node =
            matches!(detail, Detail::Renamed(..) | Detail::NewChild(_) | Detail::LostChild(_));
        let edit = fact.and_then(|fact| self.delta.fact(fact).edit);
        let group = Group { kind, detail, edit: edit.filter(|_| !is_of_node) };
        Finding { group, fact, edit, side, offset: span.start, span, terms: None }
    }

    /// The other grammar has read the text up to `reach`, so the cause is likely near.
    fn of_failure(&self, kind: DifferenceKind, side: Side, tree: &Tree, reach: usize) -> Finding {
        let next = tree.skip_layout(reach);
        let distance =
            |span: &Range<usize>| span.start.saturating_sub(next) + reach.saturating_sub(span.end);
        let mut suspects = self.blames[side].suspects(&self.delta, tree, parts_of(tree, |_| true));
        suspects.retain(|suspect| suspect.certainty != Certainty::Renamed);
        // A priority or a restriction that forbids one reading may well leave another.
        let choices = tree.forest.ambiguities(tree.root).into_iter().take(MOST_AMBIGUITIES);
        for choice in choices.map(|phrase| tree.forest.span(phrase.node)) {
            for Suspect { certainty, span, fact } in &mut suspects {
                let is_inside = choice.start <= span.start && span.end <= choice.end;
                if is_inside && !matches!(self.delta.fact(*fact).fact, Fact::Production(_)) {
                    *certainty = Certainty::Touched;
                }
            }
        }
        let best = suspects.into_iter().min_by_key(|Suspect { certainty, span, fact }| {
            let is_sure = *certainty == Certainty::Forbidden;
            (
                !is_sure,
                *certainty == Certainty::Touched,
                distance(span),
                *certainty,
                span.len(),
                *fact,
            )
        });
        let span = best.as_ref().map(|best| tree.trimmed(&best.span));
        let span = span.filter(|span| !span.is_empty()).unwrap_or(0..tree.input.char_count());
        let fact = best.map(|best| best.fact);
        Finding { offset: next, ..self.finding((kind, Detail::Plain), fact, side, span) }
    }

    /// An ambiguity counts against the gain only if it goes through a new production.
    fn of_gain(&self, tree: &Tree, reach: usize) -> Finding {
        let gain = self.of_failure(DifferenceKind::Gained, Side::New, tree, reach);
        if tree.count.is_one() {
            return gain;
        }
        for phrase in tree.forest.ambiguities(tree.root).into_iter().take(MOST_AMBIGUITIES) {
            let suspect = self.blame_ambiguity(Side::New, tree, phrase);
            let is_new_production =
                |one: &Suspect| matches!(one.certainty, Certainty::Missing | Certainty::Rewritten);
            if let Some(suspect) = suspect.filter(is_new_production) {
                let what = (DifferenceKind::Gained, Detail::GainedAmbiguous);
                let span = tree.trimmed(&tree.forest.span(phrase.node));
                return self.finding(what, Some(suspect.fact), Side::New, span);
            }
        }
        gain
    }

    /// `side` has the more trees.
    fn of_more_trees(&self, kind: DifferenceKind, side: Side, trees: [&Tree; 2]) -> Vec<Finding> {
        let (tree, other) = (trees[side], trees[side.other()]);
        let outline = |of: &Tree, phrase: Phrase| {
            (tree.trimmed(&of.forest.span(phrase.node)), of.forest.surviving(phrase).len())
        };
        let common = other.forest.ambiguities(other.root).into_iter();
        let common: FxHashSet<_> = common.map(|phrase| outline(other, phrase)).collect();
        let mut phrases = tree.forest.ambiguities(tree.root);
        if !phrases.iter().all(|&phrase| common.contains(&outline(tree, phrase))) {
            phrases.retain(|&phrase| !common.contains(&outline(tree, phrase)));
        }
        phrases.truncate(MOST_AMBIGUITIES);
        let blame = |&phrase: &Phrase| (self.blame_ambiguity(side, tree, phrase), phrase);
        let mut blamed: Vec<_> = phrases.iter().map(blame).collect();
        // One edit can bring further ambiguities in its wake, which point to it less clearly.
        let is_clear = |suspect: &Option<Suspect>| {
            suspect.as_ref().is_some_and(|suspect| suspect.certainty != Certainty::Touched)
        };
        if blamed.iter().any(|(suspect, _)| is_clear(suspect)) {
            blamed.retain(|(suspect, _)| is_clear(suspect));
        } else if blamed.iter().any(|(suspect, _)| suspect.is_some()) {
            blamed.retain(|(suspect, _)| suspect.is_some());
        }
        let finding = |(suspect, phrase): (Option<Suspect>, Phrase)| {
            let fact = suspect.map(|suspect| suspect.fact);
            self.finding((kind, Detail::Plain), fact, side, outline(tree, phrase).0)
        };
        blamed.into_iter().map(finding).collect()
    }

    /// Looks at what the readings do not have in common.
    fn blame_ambiguity(&self, side: Side, tree: &Tree, phrase: Phrase) -> Option<Suspect> {
        let readings: Vec<_> = tree.forest.surviving(phrase).take(MOST_READINGS).collect();
        let under = |&reading| parts_under(tree, (phrase.node, reading), |_| true);
        let parts: Vec<FxHashSet<_>> =
            readings.iter().map(|reading| under(reading).into_iter().collect()).collect();
        let mut uses = FxHashMap::<_, usize>::default();
        parts.iter().flatten().for_each(|&part| *uses.entry(part).or_default() += 1);
        let own = uses.into_iter().filter(|&(_, uses)| uses < readings.len()).map(|(part, _)| part);
        let mut suspects = self.blames[side].suspects(&self.delta, tree, own);
        suspects.retain(|suspect| suspect.certainty != Certainty::Renamed);
        suspects
            .into_iter()
            .min_by_key(|one| (one.certainty, usize::MAX - one.span.len(), one.fact))
    }

    fn of_reshaping(&self, Reshaping { detail, terms }: Reshaping, trees: [&Tree; 2]) -> Finding {
        let span = trees[Side::Old].trimmed(&trees[Side::Old].term(terms[Side::Old]).span);
        let of_own_production = |side: Side| match trees[side].term(terms[side]).kind {
            TermKind::Constructor(id) | TermKind::Tuple(id) => {
                self.blames[side].of_production(trees[side].version.sides_key(id))
            }
            _ => None,
        };
        let own = match detail {
            Detail::Restructured => None,
            Detail::Wrapped(_) => of_own_production(Side::New),
            Detail::Unwrapped(_) => of_own_production(Side::Old),
            _ => of_own_production(Side::New).or(of_own_production(Side::Old)),
        };
        let fact = own.or_else(|| self.blame_near(trees, terms, detail == Detail::Restructured));
        let finding = self.finding((DifferenceKind::Tree, detail), fact, Side::New, span);
        Finding { terms: Some(terms), ..finding }
    }

    /// The nearest edit around the terms, or first the surest inside them if it `looks_inside`.
    fn blame_near(
        &self,
        trees: [&Tree; 2],
        terms: [TermId; 2],
        looks_inside: bool,
    ) -> Option<FactId> {
        let mut ranked = Vec::new();
        for side in [Side::New, Side::Old] {
            let span = &trees[side].term(terms[side]).span;
            let is_around = |part: &Range<usize>| part.start <= span.start && span.end <= part.end;
            let is_inside = |part: &Range<usize>| {
                looks_inside && span.start <= part.start && part.end <= span.end
            };
            let parts = parts_of(trees[side], |part| is_around(&part) || is_inside(&part));
            for suspect in self.blames[side].suspects(&self.delta, trees[side], parts) {
                let certainty = is_inside(&suspect.span).then_some(suspect.certainty);
                let distance = suspect.span.len().abs_diff(span.len());
                ranked.push(((certainty.is_none(), certainty, distance), suspect.fact));
            }
        }
        ranked.into_iter().min().map(|(_, fact)| fact)
    }
}
