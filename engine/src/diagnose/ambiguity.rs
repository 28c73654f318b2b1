//! Finds the ambiguities of a forest, and groups those that have one cause.

use std::ops::Range;

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::classify::{AmbiguityKind, Comparison};
use super::outline::Outline;
use super::trial::Trees;
use crate::forest::{DerivationId, Forest, NodeId, Phrase};
use crate::grammar::{ProductionId, SymbolId};
use crate::input::Input;
use crate::syntax::Pick;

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
    /// The first tokens in which two readings differ, the earlier or shorter one first.
    pub tokens: Vec<Part>,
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

/// Tells ambiguities with one cause from others.
pub(crate) type Signature = (AmbiguityKind, Vec<ProductionId>);

pub(crate) struct Group<'a> {
    input: &'a Input,
    pub phrase: Phrase,
    outlines: Vec<Outline>,
    pub kind: AmbiguityKind,
    pub spans: Vec<Range<usize>>,
}

impl<'a> Group<'a> {
    fn new(
        forest: &Forest,
        input: &'a Input,
        phrase: Phrase,
        readings: impl Iterator<Item = DerivationId>,
    ) -> Self {
        let outlines = readings
            .take(MOST_READINGS)
            .map(|reading| Outline::new(forest, phrase.node, reading))
            .collect();
        let group = Group {
            input,
            phrase,
            outlines,
            kind: AmbiguityKind::Unknown,
            spans: vec![forest.span(phrase.node)],
        };
        Self { kind: group.comparison(forest).kind(), ..group }
    }

    pub fn comparison<'b>(&'b self, forest: &'b Forest) -> Comparison<'b> {
        Comparison {
            forest,
            input: self.input,
            phrase: self.phrase,
            outlines: [&self.outlines[0], &self.outlines[1]],
        }
    }

    pub fn signature(&self, forest: &Forest) -> Signature {
        match self.kind {
            // One missing restriction on layout shows in many productions.
            AmbiguityKind::LayoutPlacement => (self.kind, Vec::new()),
            // One edit of the unary operator settles it against all others.
            AmbiguityKind::DeepConflict => (self.kind, self.productions(forest)[..1].to_vec()),
            // A closer look at a kind must not split a cause that a baseline has accepted.
            AmbiguityKind::MissedReject => self.signature_as(forest, AmbiguityKind::Keyword),
            AmbiguityKind::LayoutOrToken => {
                self.signature_as(forest, AmbiguityKind::TokenBoundaries)
            }
            AmbiguityKind::TokenSorts if self.comparison(forest).is_run_of_tokens() => {
                self.signature_as(forest, AmbiguityKind::TokenBoundaries)
            }
            _ => self.signature_as(forest, self.kind),
        }
    }

    /// The productions that one edit would have to touch.
    pub fn productions(&self, forest: &Forest) -> Vec<ProductionId> {
        self.productions_as(forest, self.kind)
    }

    fn signature_as(&self, forest: &Forest, kind: AmbiguityKind) -> Signature {
        (kind, self.productions_as(forest, kind))
    }

    fn productions_as(&self, forest: &Forest, kind: AmbiguityKind) -> Vec<ProductionId> {
        let (comparison, grammar) = (self.comparison(forest), forest.grammar());
        let defining = |symbol| grammar.definitions(symbol).next().map(|(id, _)| id);
        let mut productions: Vec<_> = match (kind, comparison.parting_tokens()) {
            (
                AmbiguityKind::TokenBoundaries | AmbiguityKind::LayoutOrToken,
                Some([Some(short), _]),
            ) => defining(short.0).into_iter().collect(),
            (AmbiguityKind::DeepConflict, _) => {
                comparison.deep_conflict().into_iter().flatten().collect()
            }
            (AmbiguityKind::Keyword, _) if comparison.word_in_token().is_some() => {
                let [name, word] = comparison.word_in_token().unwrap_or(comparison.tops());
                [name].into_iter().chain(defining(grammar.production(word).symbols()[0])).collect()
            }
            (AmbiguityKind::Keyword, Some([Some(literal), Some(token)])) => {
                defining(token.0).into_iter().chain(defining(literal.0)).collect()
            }
            (AmbiguityKind::MissedReject, _) => {
                let missed = comparison.missed_reject();
                missed.into_iter().flat_map(|missed| [missed.reject, missed.spaced]).collect()
            }
            (AmbiguityKind::Duplicate, _) => {
                comparison.duplicates().into_iter().flatten().collect()
            }
            (AmbiguityKind::EmptyAlternative, _) => Vec::from_iter(comparison.stray_empty()),
            (AmbiguityKind::Overrun, _) => Vec::from_iter(comparison.overrun()),
            (AmbiguityKind::TokenSorts, Some([Some(one), Some(other)])) => {
                defining(one.0).into_iter().chain(defining(other.0)).collect()
            }
            (AmbiguityKind::ListOfLists, _) => Vec::from_iter(comparison.inner_list()),
            (AmbiguityKind::SeparatorOperator, _) => {
                comparison.separator_operator().into_iter().flatten().collect()
            }
            (AmbiguityKind::NullableList, _) => {
                let all = comparison
                    .empty_element()
                    .map_or(&[][..], |element| grammar.productions_of(element))
                    .iter()
                    .copied();
                all.filter(|&id| {
                    grammar
                        .production(id)
                        .symbols()
                        .iter()
                        .all(|&symbol| grammar.is_nullable(symbol))
                })
                .collect()
            }
            (
                AmbiguityKind::InjectionChains | AmbiguityKind::Cycle | AmbiguityKind::StartSymbols,
                _,
            ) => self.outlines[..2]
                .iter()
                .rev()
                .map(|outline| forest.production(outline.phrases[0].1))
                .collect(),
            _ => Vec::new(),
        };
        if productions.is_empty() {
            productions.extend(if kind == AmbiguityKind::Priority {
                comparison.rivals()
            } else {
                comparison.tops()
            });
            productions.sort();
        }
        productions.dedup();
        productions
    }

    pub fn describe(&self, forest: &Forest) -> Ambiguity {
        let parts = |outline: &Outline| -> Vec<_> {
            let phrases = outline.phrases[1..]
                .iter()
                .map(|&(node, _)| (forest.symbol(node), forest.span(node)));
            let mut parts: Vec<_> = phrases
                .chain(outline.tokens.iter().cloned())
                .map(|(symbol, span)| Part { symbol, span })
                .collect();
            parts.sort_by_key(|part| {
                (part.span.start, !part.span.is_empty(), std::cmp::Reverse(part.span.end))
            });
            parts
        };
        let all: Vec<FxHashSet<_>> =
            self.outlines.iter().map(|outline| parts(outline).into_iter().collect()).collect();
        let reading = |outline: &Outline| {
            let length = outline
                .phrases
                .iter()
                .position(|&phrase| phrase == outline.top(forest))
                .unwrap_or(0)
                + 1;
            Reading {
                chain: outline.phrases[..length]
                    .iter()
                    .map(|&(_, reading)| forest.production(reading))
                    .collect(),
                parts: parts(outline)
                    .into_iter()
                    .filter(|part| !all.iter().all(|set| set.contains(part)))
                    .collect(),
            }
        };
        let comparison = self.comparison(forest);
        let tokens = comparison.parting_tokens().into_iter().flatten().flatten().cloned();
        Ambiguity {
            kind: self.kind,
            tokens: tokens.map(|(symbol, span)| Part { symbol, span }).collect(),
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
    pub fn kept(
        &self,
        forest: &Forest,
        Trees { forest: edited, root }: &Trees,
        offset: usize,
    ) -> Option<usize> {
        let span = &self.spans[0];
        let overlaps = |node| {
            edited.span(node).start + offset <= span.end
                && span.start <= edited.span(node).end + offset
        };
        let key = |forest: &Forest, node, reading, offset| {
            let Range { start, end } = forest.span(node);
            (start + offset..end + offset, forest.grammar().bare_text(forest.production(reading)))
        };
        let phrases = edited.counted_bottom_up((*root).into(), overlaps).into_iter();
        let left: FxHashSet<_> = phrases
            .flat_map(|phrase| {
                edited
                    .surviving(phrase)
                    .map(move |reading| key(edited, phrase.node, reading, offset))
            })
            .collect();
        let is_whole = |&index: &usize| {
            self.outlines[index]
                .phrases
                .iter()
                .filter(|&&(node, _)| {
                    forest.grammar().symbol(forest.symbol(node)).conditions().is_empty()
                })
                .all(|&(node, reading)| left.contains(&key(forest, node, reading, 0)))
        };
        let whole: Vec<_> = (0..self.outlines.len()).filter(is_whole).collect();
        if let [only] = whole[..] { Some(only) } else { None }
    }
}

pub(crate) fn groups<'a>(forest: &Forest, input: &'a Input, root: NodeId) -> Vec<Group<'a>> {
    let mut groups: IndexMap<_, Group> = IndexMap::new();
    let mut earlier: Vec<Range<usize>> = Vec::new();
    for phrase in forest.ambiguities(root).into_iter().take(MOST_CLASSIFIED) {
        let span = forest.span(phrase.node);
        let group = Group::new(forest, input, phrase, forest.surviving(phrase));
        let contains = |inner: &Range<usize>| span.start <= inner.start && inner.end <= span.end;
        let is_outer = earlier.iter().any(contains);
        earlier.push(span.clone());
        let key = group.signature(forest);
        match groups.get_mut(&key) {
            Some(known) if known.spans.iter().any(contains) => {}
            Some(known) => known.spans.push(span),
            // An inner ambiguity blurs the comparison.
            None if is_outer
                && matches!(
                    group.kind,
                    AmbiguityKind::Unknown | AmbiguityKind::Cycle | AmbiguityKind::Neighbours
                ) => {}
            None => drop(groups.insert(key, group)),
        }
    }
    groups.into_values().take(MOST_CAUSES).collect()
}

/// The ambiguity that has a picked reading, with that reading first.
pub(crate) fn around<'a>(
    forest: &Forest,
    input: &'a Input,
    root: NodeId,
    pick: &Pick,
) -> Option<Group<'a>> {
    forest
        .ambiguities(root)
        .into_iter()
        .filter(|phrase| forest.span(phrase.node) == pick.span)
        .find_map(|phrase| {
            let mut readings: Vec<_> = forest.surviving(phrase).collect();
            let picked =
                readings.iter().position(|&reading| forest.pick(phrase.node, reading) == *pick)?;
            readings.swap(0, picked);
            Some(Group::new(forest, input, phrase, readings.into_iter()))
        })
}
