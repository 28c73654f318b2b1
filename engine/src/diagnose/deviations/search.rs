//! Decides which deviations to try where, and runs the chart: plainly, for phrases, and with deviations.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::ops::Range;

use rustc_hash::FxHashSet;

use super::Deviation;
use super::chart::{Chart, Entry, Status};
use super::deviator::Deviator;
use super::first::FirstSets;
use super::phrases::{Phrases, is_nameable};
use crate::budget::Budget;
use crate::generate::tokens;
use crate::grammar::{Grammar, Item, Role, Rule, SymbolId};

/// A deviation with which the parse gets this many characters past the error counts as complete.
pub(super) const HORIZON: usize = 3_000;
/// Characters before the error in which tokens and comments may deviate inside.
pub(super) const LEXICAL_WINDOW: usize = 40;
/// Tokens after the error at which phrases are looked for.
const PHRASE_WINDOW: usize = 64;
const MOST_OPEN_CONSTRUCTS: usize = 8;

/// How much to try.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Scope {
    /// Single tokens and characters, just before the error.
    NearTokens,
    /// Also whole phrases, known or not.
    NearPhrases,
    /// Single tokens, far back: a bracket that is missing shows much later.
    FarTokens,
}

impl Scope {
    /// How many tokens before the error may deviate.
    fn window(self) -> usize {
        match self {
            Self::NearTokens | Self::NearPhrases => 12,
            Self::FarTokens => 250,
        }
    }
}

#[derive(Default)]
pub(crate) struct Findings {
    /// Where the parse stops without a deviation.
    pub error: usize,
    /// Those that get past it.
    pub deviations: Vec<Deviation>,
    pub phrases: Phrases,
    /// The written production that got furthest, and where it began.
    pub furthest: Option<(Item, usize)>,
}

/// What searches with one grammar share.
pub(crate) struct Search<'a> {
    pub(super) grammar: &'a Grammar,
    pub(super) first: FirstSets,
    pub(super) nameable: Vec<bool>,
    budget: &'a Budget,
}

impl<'a> Search<'a> {
    pub fn new(grammar: &'a Grammar, budget: &'a Budget) -> Self {
        let first = FirstSets::new(grammar);
        // A sort that matches anything would explain any error.
        let nameable = grammar
            .symbols()
            .map(|symbol| is_nameable(grammar, symbol) && !first.is_catch_all(symbol))
            .collect();
        Self { grammar, first, nameable, budget }
    }

    /// `failure` is about where the parse of `chars` fails.
    pub fn run(&self, chars: &[char], failure: usize, scope: Scope) -> Findings {
        let horizon = chars.len().min(failure + HORIZON);
        let mut findings = Findings::default();
        let mut plain = self.chart(chars, horizon);
        plain.unfiltered.insert_range(
            failure.saturating_sub(LEXICAL_WINDOW)..(failure + LEXICAL_WINDOW).min(horizon + 1),
        );
        if plain.run(self.budget, |_, _| {}).is_break()
            || plain.entries().any(|entry| self.is_accepting(entry, chars))
        {
            return findings;
        }
        let viable = || plain.entries().filter(|entry| entry.status == Status::Viable);
        findings.error = viable().map(|entry| entry.end as usize).max().unwrap_or(0);
        findings.furthest = self.furthest(&plain);
        findings.phrases.add(self.grammar, &self.nameable, &plain.completed);
        let boundaries: BTreeSet<_> = viable()
            .filter(|entry| self.is_before_token(entry))
            .map(|entry| entry.end as usize)
            .collect();
        let window_start =
            boundaries.iter().rev().take(scope.window()).next_back().copied().unwrap_or(0);
        let mut starts: Vec<_> = boundaries.range(window_start..).copied().collect();
        if scope == Scope::NearPhrases {
            starts.extend(self.open_constructs(&plain, window_start, findings.error));
        }
        self.find_phrases(chars, horizon, &starts, scope, &mut findings);

        let mut chart = self.chart(chars, horizon);
        let mut deviator = Deviator::new(self, chars, &findings, scope, window_start, &starts);
        chart.unfiltered.insert_range(deviator.window.start..findings.error + 1);
        chart.unfiltered.extend(starts);
        // What a chart that was cut short has found is still worth a trial.
        let _ = chart.run(self.budget, |chart, entry| deviator.visit(chart, entry));
        let tried = deviator.tried;
        let end = chars.len() + 1;
        let progress =
            |entry: &Entry| if self.is_accepting(entry, chars) { end } else { entry.end as usize };
        let reaches = chart.reaches(tried.len(), progress);
        let enough = if horizon == chars.len() { end } else { failure + HORIZON * 3 / 4 };
        for (tried, reach) in tried.into_iter().zip(reaches) {
            if reach > findings.error {
                let owners = self.owners(&chart, tried.item, tried.origin as u32);
                findings.deviations.push(Deviation {
                    owners,
                    reach,
                    is_complete: reach >= enough,
                    ..tried
                });
            }
        }
        findings
    }

    /// Adds the phrases inside a span, which may be far from the error.
    pub fn look_into(&self, chars: &[char], span: &Range<usize>, findings: &mut Findings) {
        let starts = [span.start];
        let horizon = findings.phrases.next_token(chars, span.end).min(span.start + HORIZON);
        self.find_phrases(chars, horizon, &starts, Scope::NearPhrases, findings);
    }

    fn chart<'b>(&'b self, chars: &'b [char], horizon: usize) -> Chart<'b> {
        let mut chart = Chart::new(self.grammar, &self.first, chars, horizon);
        chart.unfiltered.insert(0);
        chart.start(self.grammar.top(), 0, Status::Viable);
        chart
    }

    fn is_accepting(&self, entry: &Entry, chars: &[char]) -> bool {
        entry.item == Item::new(self.grammar.top(), 1) && entry.end as usize == chars.len()
    }

    pub(super) fn is_phrase(&self, item: Item) -> bool {
        let result = self.grammar.shape(item.production).result;
        self.grammar.role(result) == Role::Phrase && !self.grammar.is_layout(result)
    }

    fn is_before_token(&self, entry: &Entry) -> bool {
        let next = self.grammar.next_symbol(entry.item);
        self.is_phrase(entry.item)
            && next.is_some_and(|next| self.grammar.role(next) != Role::Layout)
    }

    /// The written productions that have begun and not ended, apart from operators that may never come.
    fn unfinished<'b>(&'b self, chart: &'b Chart) -> impl Iterator<Item = &'b Entry> {
        chart.entries().filter(|entry| {
            entry.status == Status::Viable
                && entry.origin < entry.end
                && self.grammar.production(entry.item.production).rule() == Rule::Written
                && !self.grammar.is_mere_operand(entry.item)
                && self.grammar.next_symbol(entry.item).is_some()
        })
    }

    fn furthest(&self, chart: &Chart) -> Option<(Item, usize)> {
        let needs_more = |entry: &&Entry| {
            let rest =
                &self.grammar.production(entry.item.production).symbols()[entry.item.dot()..];
            !rest.iter().all(|&symbol| self.grammar.is_nullable(symbol))
        };
        let unfinished = self.unfinished(chart).filter(needs_more);
        let best =
            unfinished.max_by_key(|entry| (entry.end, entry.item.dot(), Reverse(entry.item)))?;
        Some((best.item, best.origin as usize))
    }

    /// Where the innermost productions that began before the window and reach to the error began.
    fn open_constructs(&self, chart: &Chart, window_start: usize, error: usize) -> Vec<usize> {
        let last_end = chart
            .completed
            .iter()
            .filter(|entry| self.is_phrase(entry.item) && entry.origin < entry.end)
            .map(|entry| entry.end)
            .max();
        let just_ended = chart.completed.iter().filter(|entry| Some(entry.end) == last_end);
        let open = self.unfinished(chart).filter(|entry| entry.end as usize == error);
        let origins: BTreeSet<_> =
            open.chain(just_ended).map(|entry| entry.origin as usize).collect();
        origins.range(..window_start).rev().take(MOST_OPEN_CONSTRUCTS).copied().collect()
    }

    fn find_phrases(
        &self,
        chars: &[char],
        horizon: usize,
        starts: &[usize],
        scope: Scope,
        findings: &mut Findings,
    ) {
        let mut chart = Chart::new(self.grammar, &self.first, chars, horizon);
        let mut starts: BTreeSet<_> = starts.iter().copied().collect();
        let last = starts.last().copied().unwrap_or(0);
        let phrases = Phrases::default();
        starts
            .extend(phrases.tokens_from(chars, last).take(PHRASE_WINDOW).map(|token| token.start));
        let ends: BTreeSet<_> =
            starts.iter().flat_map(|&start| tokens::possible_ends(chars, start)).collect();
        let mut begin = |symbol: SymbolId, position: usize| {
            for &production in self.grammar.productions_of(symbol) {
                chart.start(production, position, Status::Speculative);
            }
        };
        for &end in &ends {
            self.grammar.optional_layout().into_iter().for_each(|layout| begin(layout, end));
        }
        if scope == Scope::NearPhrases {
            for symbol in self.grammar.symbols().filter(|symbol| self.nameable[symbol.index()]) {
                starts.iter().for_each(|&start| begin(symbol, start));
            }
        }
        let _ = chart.run(self.budget, |_, _| {});
        findings.phrases.add(self.grammar, &self.nameable, &chart.completed);
    }

    /// Climbs from a generated production to the written ones that were waiting for it.
    fn owners(&self, chart: &Chart, item: Item, origin: u32) -> Vec<Item> {
        let is_written =
            |item: Item| self.grammar.production(item.production).rule() == Rule::Written;
        let mut owners = Vec::new();
        let mut seen = FxHashSet::default();
        let mut pending = vec![(item, origin)];
        while let Some((item, origin)) = pending.pop() {
            let result = self.grammar.shape(item.production).result;
            if is_written(item) {
                owners.push(item);
            } else if seen.insert((result, origin)) {
                let parents = chart
                    .waiting_for(result, origin)
                    .filter(|parent| parent.status == Status::Viable);
                pending.extend(parents.map(|parent| (parent.item, parent.origin)));
            }
        }
        owners.sort();
        owners.dedup();
        owners
    }
}
