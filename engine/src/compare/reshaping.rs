//! Walks two trees of one text side by side, and names each way in which they differ.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::delta::Side;
use super::difference::Detail;
use super::tree::Tree;
use crate::forest::{Term, TermId, TermKind};

/// Of the places at which the text is divided otherwise, only so many are looked into.
const MOST_RESTRUCTURINGS: usize = 16;

/// Two terms for the same text that differ at their top.
pub(super) struct Reshaping {
    pub detail: Detail,
    pub terms: [TermId; 2],
}

/// From the front of the text to its end. There is at least one if the trees differ.
pub(super) fn reshapings(trees: [&Tree; 2]) -> Vec<Reshaping> {
    let mut walk = Walk { trees, found: Vec::new(), known: FxHashSet::default() };
    let roots = trees.map(|tree| tree.ast.root());
    let mut seen = FxHashSet::default();
    let mut pending = vec![roots];
    while let Some(terms) = pending.pop() {
        // Only readings share terms.
        if !walk.are_equal(terms) && (trees[0].count.is_one() || seen.insert(terms)) {
            pending.extend(walk.step(terms).into_iter().rev());
        }
    }
    if walk.found.is_empty() && !walk.are_equal(roots) {
        walk.note(Detail::Restructured, roots);
    }
    walk.found
}

struct Walk<'a> {
    trees: [&'a Tree; 2],
    found: Vec<Reshaping>,
    /// What has been found, each with the kinds of its terms.
    known: FxHashSet<(Detail, [Option<usize>; 2])>,
}

impl<'a> Walk<'a> {
    fn term(&self, side: Side, id: TermId) -> &'a Term {
        self.trees[side].term(id)
    }

    fn are_equal(&self, [old, new]: [TermId; 2]) -> bool {
        self.trees[Side::Old].hash(old) == self.trees[Side::New].hash(new)
    }

    /// Layout is that of the old tree, so that both are measured alike.
    fn extent(&self, side: Side, id: TermId) -> Range<usize> {
        self.trees[Side::Old].trimmed(&self.term(side, id).span)
    }

    fn note(&mut self, detail: Detail, terms: [TermId; 2]) {
        let productions = Side::BOTH.map(|side| match self.term(side, terms[side]).kind {
            TermKind::Constructor(id) | TermKind::Tuple(id) => Some(id.index()),
            _ => None,
        });
        let is_restructuring = |one: &&Reshaping| one.detail == Detail::Restructured;
        let is_too_many = detail == Detail::Restructured
            && self.found.iter().filter(is_restructuring).count() >= MOST_RESTRUCTURINGS;
        if !is_too_many && self.known.insert((detail.clone(), productions)) {
            self.found.push(Reshaping { detail, terms });
        }
    }

    /// Notes how two terms differ at their top, and returns the pairs below them.
    fn step(&mut self, terms: [TermId; 2]) -> Vec<[TermId; 2]> {
        let [old, new] = Side::BOTH.map(|side| self.term(side, terms[side]));
        let [old_name, new_name] =
            Side::BOTH.map(|side| self.trees[side].name(self.term(side, terms[side])));
        let is_named_alike = old_name == new_name && is_leaf(old) == is_leaf(new);
        if let Some((side, inner)) = self.wrapper(terms, is_named_alike) {
            let detail = match side {
                Side::Old => Detail::Unwrapped(old_name.to_owned()),
                Side::New => Detail::Wrapped(new_name.to_owned()),
            };
            self.note(detail, terms);
            let mut below = terms;
            below[side] = inner;
            return vec![below];
        }
        let is_list = |term: &Term| matches!(term.kind, TermKind::List | TermKind::ContinuedList);
        let growth = new.children.len().cmp(&old.children.len());
        let pairs = match (old.kind, new.kind) {
            (TermKind::Ambiguity, TermKind::Ambiguity) => self.paired_readings(old, new),
            (TermKind::Ambiguity, _) | (_, TermKind::Ambiguity) => None,
            _ if is_leaf(old) || is_leaf(new) => None,
            _ if growth.is_ne() && (is_list(old) || is_list(new)) => None,
            _ => self.paired_children(old, new),
        };
        let Some(pairs) = pairs else {
            self.note(Detail::Restructured, terms);
            return Vec::new();
        };
        if !is_named_alike {
            self.note(Detail::Renamed(old_name.to_owned(), new_name.to_owned()), terms);
        } else if growth.is_gt() {
            self.note(Detail::NewChild(new_name.to_owned()), terms);
        } else if growth.is_lt() {
            self.note(Detail::LostChild(old_name.to_owned()), terms);
        }
        pairs
    }

    /// The side whose term only stands around a form of the other, and what is in that term.
    fn wrapper(&self, terms: [TermId; 2], is_named_alike: bool) -> Option<(Side, TermId)> {
        let has_same_extent =
            self.extent(Side::Old, terms[Side::Old]) == self.extent(Side::New, terms[Side::New]);
        let depths = Side::BOTH.map(|side| self.depth_over_other(side, terms));
        if has_same_extent && is_named_alike || depths[Side::Old] == depths[Side::New] {
            return None;
        }
        let side = if depths[Side::Old] > depths[Side::New] { Side::Old } else { Side::New };
        Some((side, self.only_child(side, terms[side])?))
    }

    /// How many levels below the term of this side there is still one with just the text of the
    /// other. A wrapper can have more text, since brackets and literals are in no term of their own.
    fn depth_over_other(&self, side: Side, terms: [TermId; 2]) -> usize {
        let wanted = self.extent(side.other(), terms[side.other()]);
        let inner = |&id: &TermId| self.only_child(side, id);
        let extents =
            std::iter::successors(inner(&terms[side]), inner).map(|id| self.extent(side, id));
        let around = extents.take_while(|own| own.start <= wanted.start && wanted.end <= own.end);
        (1..).zip(around).filter(|(_, own)| *own == wanted).last().map_or(0, |(depth, _)| depth)
    }

    /// The child of a term whose others are all empty.
    fn only_child(&self, side: Side, id: TermId) -> Option<TermId> {
        let term = self.term(side, id);
        let children = term.children.iter().copied();
        let mut with_text = children.filter(|&child| !self.extent(side, child).is_empty());
        with_text.next().filter(|_| term.kind != TermKind::Ambiguity && with_text.next().is_none())
    }

    /// Gives each child of the term with fewer a child of the other with the same text, in order.
    fn paired_children(&self, old: &Term, new: &Term) -> Option<Vec<[TermId; 2]>> {
        let children = [&old.children, &new.children];
        let fewer = if old.children.len() <= new.children.len() { Side::Old } else { Side::New };
        let mut rest = &children[fewer.other()][..];
        let mut spare = rest.len() - children[fewer].len();
        let mut pairs = Vec::new();
        for &child in children[fewer] {
            let pair = |at: usize| match fewer {
                Side::Old => [child, rest[at]],
                Side::New => [rest[at], child],
            };
            let fitting = || (0..=spare).filter(|&at| self.have_same_text(pair(at)));
            // Of several empty children, the one that is unchanged is meant.
            let at = fitting().find(|&at| self.are_equal(pair(at))).or_else(|| fitting().next())?;
            pairs.push(pair(at));
            rest = &rest[at + 1..];
            spare -= at;
        }
        Some(pairs)
    }

    fn have_same_text(&self, terms: [TermId; 2]) -> bool {
        let [old, new] = Side::BOTH.map(|side| self.term(side, terms[side]));
        if old.span == new.span {
            return true;
        }
        let [old, new] = Side::BOTH.map(|side| self.extent(side, terms[side]));
        old == new
            || old.is_empty() && new.is_empty()
            || Side::BOTH.iter().any(|&side| self.depth_over_other(side, terms) > 0)
    }

    /// Gives each reading one that divides the text alike, and if it can be, an equal one.
    fn paired_readings(&self, old: &Term, new: &Term) -> Option<Vec<[TermId; 2]>> {
        let mut rest = new.children.clone();
        let mut pairs = Vec::new();
        for &reading in &old.children {
            let one = self.term(Side::Old, reading);
            let divides_alike = |&id: &TermId| {
                let other = self.term(Side::New, id);
                self.paired_children(one, other).is_some()
            };
            let is_named_alike = |&id: &TermId| {
                self.trees[Side::Old].name(one)
                    == self.trees[Side::New].name(self.term(Side::New, id))
            };
            let at = (rest.iter().position(|&id| self.are_equal([reading, id])))
                .or_else(|| rest.iter().position(|id| is_named_alike(id) && divides_alike(id)))
                .or_else(|| rest.iter().position(divides_alike))?;
            pairs.push([reading, rest.remove(at)]);
        }
        rest.is_empty().then_some(pairs)
    }
}

fn is_leaf(term: &Term) -> bool {
    use TermKind::{Character, Cycle, Number, String, Text};
    matches!(term.kind, Text | Character | Cycle | String(_) | Number(_))
}
