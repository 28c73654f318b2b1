//! The deviations that are tried for one item.

use std::collections::BTreeSet;
use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::chart::{Chart, Entry, Source, Status};
use super::phrases::Phrases;
use super::search::{Findings, HORIZON, LEXICAL_WINDOW, Scope, Search};
use super::{Deviation, DeviationKind};
use crate::generate::tokens;
use crate::grammar::{Item, Role, Rule, SymbolId};
use crate::syntax::Level;

const MOST_ENDS: usize = 16;
const MOST_UNKNOWN_ENDS: usize = 32;

/// Adds the deviations of each viable entry to the chart.
pub(super) struct Deviator<'a> {
    search: &'a Search<'a>,
    chars: &'a [char],
    phrases: &'a Phrases,
    pub window: Range<usize>,
    lexical_start: usize,
    /// By start: where a token or phrase from there can end.
    ends: FxHashMap<usize, Rc<[usize]>>,
    /// The same for a text that is no known phrase.
    unknown_ends: FxHashMap<usize, Rc<[usize]>>,
    unknown_numbers: FxHashMap<(SymbolId, usize, usize), u32>,
    pub tried: Vec<Deviation>,
}

impl<'a> Deviator<'a> {
    pub fn new(
        search: &'a Search,
        chars: &'a [char],
        findings: &'a Findings,
        scope: Scope,
        window_start: usize,
        starts: &[usize],
    ) -> Self {
        let Findings { phrases, error, .. } = findings;
        let mut ends = FxHashMap::default();
        let mut unknown_ends = FxHashMap::default();
        for &start in starts.iter().chain([error]) {
            let mut own: BTreeSet<_> = tokens::possible_ends(chars, start).into_iter().collect();
            if scope == Scope::NearPhrases {
                own.extend(phrases.starting_at(start).iter().map(|&(end, _)| end));
                // A clause, or one more element with its separator.
                let behind = phrases.next_token(chars, tokens::end(chars, start));
                own.extend(phrases.starting_at(behind).iter().map(|&(end, _)| end));
                unknown_ends.insert(start, balanced_ends(phrases, chars, start, *error));
            }
            // Of a long list, the whole matters more than its beginnings.
            let longest = own.pop_last();
            ends.insert(start, own.into_iter().take(MOST_ENDS).chain(longest).collect());
        }
        let lexical_start = if scope == Scope::FarTokens {
            usize::MAX
        } else {
            error.saturating_sub(LEXICAL_WINDOW)
        };
        Self {
            search,
            chars,
            phrases,
            window: phrases.before_layout(window_start).min(lexical_start)..error + 1,
            lexical_start,
            ends,
            unknown_ends,
            unknown_numbers: FxHashMap::default(),
            tried: Vec::new(),
        }
    }

    pub fn visit(&mut self, chart: &mut Chart, entry: Entry) {
        let grammar = self.search.grammar;
        let position = entry.end as usize;
        let next = grammar.next_symbol(entry.item);
        let rule = grammar.production(entry.item.production).rule();
        let is_conditional_class = next.is_some_and(|next| grammar.role(next) == Role::Class);
        if matches!(rule, Rule::Injection | Rule::Condition) && !is_conditional_class
            || next.is_some_and(|next| grammar.role(next) == Role::Layout)
        {
            return;
        }
        if !self.search.is_phrase(entry.item) {
            if position >= self.lexical_start {
                self.deviate_in_token(chart, entry);
            }
            return;
        }
        match next {
            Some(next) => {
                self.deviate_as_unknown(chart, entry, next);
                if self.window.contains(&position) {
                    self.deviate_before(chart, entry, next);
                }
            }
            None if matches!(rule, Rule::Written | Rule::Operator) => {
                let start = self.after_layout(entry.item, position);
                for &end in self.ends_from(start).iter() {
                    self.try_out(chart, entry, DeviationKind::Extra, start..end, entry.item, end);
                }
            }
            None => {}
        }
    }

    fn ends_from(&self, start: usize) -> Rc<[usize]> {
        self.ends.get(&start).cloned().unwrap_or_default()
    }

    fn after_layout(&self, item: Item, position: usize) -> usize {
        match self.search.grammar.production(item.production).level {
            Level::ContextFree => self.phrases.after_layout(position),
            _ => position,
        }
    }

    fn deviate_before(&mut self, chart: &mut Chart, entry: Entry, next: SymbolId) {
        let grammar = self.search.grammar;
        let production = grammar.production(entry.item.production);
        let start = entry.end as usize;
        let is_own = matches!(production.rule(), Rule::Written | Rule::Operator | Rule::Start);
        let is_left_recursion = entry.item.dot() == 0 && next == production.result();
        if !grammar.is_nullable(next) && (is_own || entry.item.dot() > 0) && !is_left_recursion {
            self.try_out(
                chart,
                entry,
                DeviationKind::Missing,
                start..start,
                entry.item.advanced(),
                start,
            );
        }
        if production.rule() == Rule::Star || is_left_recursion && !is_own {
            return;
        }
        for &end in self.ends_from(start).iter() {
            self.try_out(
                chart,
                entry,
                DeviationKind::Other,
                start..end,
                entry.item.advanced(),
                end,
            );
            if is_own {
                let behind = self.after_layout(entry.item, end);
                self.try_out(chart, entry, DeviationKind::Extra, start..end, entry.item, behind);
            }
        }
    }

    fn deviate_in_token(&mut self, chart: &mut Chart, entry: Entry) {
        let grammar = self.search.grammar;
        let production = grammar.production(entry.item.production);
        let start = entry.end as usize;
        let here = self.chars.get(start).copied();
        let previous = entry.item.dot().checked_sub(1).map(|dot| production.symbols()[dot]);
        let repeats_class = previous
            .and_then(|symbol| grammar.class(symbol))
            .is_some_and(|class| class.contains(here));
        if repeats_class && production.rule() == Rule::Written {
            self.try_out(
                chart,
                entry,
                DeviationKind::Extra,
                start..start + 1,
                entry.item,
                start + 1,
            );
        }
        let Some(next) = grammar.next_symbol(entry.item) else { return };
        let is_own = matches!(production.rule(), Rule::Written | Rule::Operator);
        if is_own && !grammar.is_nullable(next) {
            self.try_out(
                chart,
                entry,
                DeviationKind::Missing,
                start..start,
                entry.item.advanced(),
                start,
            );
        }
        let is_element = matches!(production.rule(), Rule::ListFirst | Rule::ListNext);
        let lacks_it = grammar.class(next).is_some_and(|class| !class.contains(here));
        if is_element && lacks_it && here.is_some_and(char::is_alphanumeric) {
            // A class that lacks this letter may lack the next ones too. The last can be a suffix.
            let word_end = tokens::end(self.chars, start);
            for end in [word_end - 1, word_end].into_iter().filter(|&end| end > start + 1) {
                self.try_out(
                    chart,
                    entry,
                    DeviationKind::Other,
                    start..end,
                    entry.item.advanced(),
                    end,
                );
            }
        }
        let end = match grammar.role(next) {
            Role::Class if lacks_it => start + 1,
            Role::Literal => tokens::end(self.chars, start),
            _ => return,
        };
        if here.is_some() {
            self.try_out(
                chart,
                entry,
                DeviationKind::Other,
                start..end,
                entry.item.advanced(),
                end,
            );
        }
    }

    /// All items that wait for a sort share the deviation, for it is about the sort.
    fn deviate_as_unknown(&mut self, chart: &mut Chart, entry: Entry, sort: SymbolId) {
        let start = entry.end as usize;
        let Some(ends) = self.unknown_ends.get(&start).cloned() else { return };
        if !self.search.grammar.symbol(sort).is_sort() || !self.search.nameable[sort.index()] {
            return;
        }
        for &end in ends.iter() {
            let item = entry.item.advanced();
            if !self.can_go_on(item, end) {
                continue;
            }
            let number = match self.unknown_numbers.get(&(sort, start, end)) {
                Some(&number) => number,
                None => self.number(entry, DeviationKind::Unknown, start..end),
            };
            self.unknown_numbers.insert((sort, start, end), number);
            chart.add(
                Entry { item, end: end as u32, status: Status::Deviant, ..entry },
                Some(Source::Deviation(number)),
            );
        }
    }

    /// Looks past layout, which weeds out most deviations at once.
    fn can_go_on(&self, item: Item, position: usize) -> bool {
        let production = self.search.grammar.production(item.production);
        if item.dot() == production.symbols().len() || !production.is_inserted_layout(item.dot()) {
            return self.search.first.can_go_on(item, self.chars.get(position));
        }
        self.search
            .first
            .can_go_on(item.advanced(), self.chars.get(self.phrases.after_layout(position)))
    }

    /// With the deviation, `entry` goes on as `item` at `end`.
    fn try_out(
        &mut self,
        chart: &mut Chart,
        entry: Entry,
        kind: DeviationKind,
        span: Range<usize>,
        item: Item,
        end: usize,
    ) {
        if self.can_go_on(item, end) {
            let source = Source::Deviation(self.number(entry, kind, span));
            chart.add(
                Entry { item, end: end as u32, status: Status::Deviant, ..entry },
                Some(source),
            );
        }
    }

    fn number(&mut self, entry: Entry, kind: DeviationKind, span: Range<usize>) -> u32 {
        let origin = entry.origin as usize;
        self.tried.push(Deviation {
            kind,
            item: entry.item,
            origin,
            span,
            owners: Vec::new(),
            reach: 0,
            is_complete: false,
        });
        self.tried.len() as u32 - 1
    }
}

/// The ends of the texts from `start` that have balanced brackets and reach to the error.
fn balanced_ends(phrases: &Phrases, chars: &[char], start: usize, error: usize) -> Rc<[usize]> {
    let mut ends = Vec::new();
    let mut depth = 0;
    for token in phrases.tokens_from(chars, start).take_while(|token| token.end < error + HORIZON) {
        depth += tokens::nesting(chars[token.start]);
        if depth < 0 || ends.len() == MOST_UNKNOWN_ENDS {
            break;
        }
        if depth == 0 && phrases.after_layout(token.end) >= error {
            ends.push(token.end);
        }
    }
    ends.into()
}
