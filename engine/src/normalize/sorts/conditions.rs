//! Turns conditions into declarations.
//!
//! An occurrence with conditions is a symbol of its own, with one production. What looks ahead is
//! a follow restriction on it, `\` is a reject, and what looks back is checked when it is reduced.
//! `!name` needs no symbol: it is a ban on one position, as a priority is.

use indexmap::IndexMap;

use super::{Context, Part, Sorts};
use crate::char_class::{CharClass, EOF};
use crate::grammar::{Item, LookBack, Meaning, ProductionId, Rule, SymbolId};
use crate::normalize::operators::spellings;
use crate::source::Span;
use crate::syntax::{Condition, ConditionKind, Level, SortKind, Symbol};

pub(super) struct Except {
    place: Item,
    condition: Condition,
}

impl Sorts<'_> {
    /// The symbol for a position of a production. It is the bare one if it has only excepts.
    pub(super) fn take_excepts(
        &mut self,
        symbol: Symbol,
        production: ProductionId,
        position: usize,
    ) -> Symbol {
        match symbol {
            Symbol::Conditional(inner, conditions)
                if conditions.iter().all(Condition::is_except) =>
            {
                let place = Item::new(production, position);
                self.excepts
                    .extend(conditions.into_iter().map(|condition| Except { place, condition }));
                self.take_excepts(*inner, production, position)
            }
            _ => symbol,
        }
    }

    /// One that stands in a list is one declaration for all of the list's productions.
    pub(super) fn declare_excepts(&mut self) {
        let mut by_condition = IndexMap::<_, Vec<_>>::new();
        for Except { place, condition } in std::mem::take(&mut self.excepts) {
            by_condition.entry(condition).or_default().push(place);
        }
        for (condition, places) in by_condition {
            let ConditionKind::Except(label) = &condition.kind else { continue };
            let productions = &self.normalizer.productions;
            let sort_at = |place: Item| productions[place.production.index()].symbols[place.dot()];
            let mut bans = Vec::new();
            for &place in &places {
                *self.normalizer.excepts.entry(place).or_default() += &condition.kind.operator();
                let children = self.labelled(sort_at(place), label);
                bans.extend(children.into_iter().map(|child| (place, child)));
            }
            let sort = self.text(&self.normalizer.symbols[sort_at(places[0]).index()]);
            let extent = self.normalizer.productions[places[0].production.index()].span.clone();
            self.declare(
                Meaning::Except(bans),
                &extent,
                &condition.span,
                format!("{sort}!{label}"),
            );
        }
    }

    fn text(&self, symbol: &Symbol) -> String {
        self.definition.files[0].language().written_symbol(symbol)
    }

    pub(super) fn define_occurrence(
        &mut self,
        id: SymbolId,
        inner: &Symbol,
        conditions: &[Condition],
        span: &Span,
    ) {
        let (excepts, others): (Vec<_>, Vec<_>) =
            conditions.iter().cloned().partition(Condition::is_except);
        let symbol = Symbol::Conditional(Box::new(inner.clone()), excepts);
        let parts = [Part { symbol, is_layout: false, span }];
        self.add(&parts, id, Rule::Condition, &Context::LEXICAL, span);
        for condition in others {
            if let Some(meaning) = self.meaning(id, &condition) {
                let alone = Symbol::Conditional(Box::new(inner.clone()), vec![condition.clone()]);
                self.declare(meaning, span, &condition.span, self.text(&alone));
            }
        }
    }

    /// `None` for a condition that Rascal ignores.
    fn meaning(&mut self, symbol: SymbolId, condition: &Condition) -> Option<Meaning> {
        let operand = condition.operand.as_ref();
        let words = operand.map_or(Vec::new(), |operand| self.definition.words(operand));
        if operand.is_some() && words.is_empty() {
            return None;
        }
        let texts: Vec<_> = words.into_iter().map(classes).collect();
        let ahead = |lookaheads| Meaning::Restriction { symbol, lookaheads };
        let back = |look_back| Meaning::LookBack(symbol, look_back);
        Some(match condition.kind {
            ConditionKind::NotFollow => ahead(texts.into_iter().map(or_anything).collect()),
            ConditionKind::Follow => ahead(texts.iter().flat_map(|text| all_but(text)).collect()),
            ConditionKind::EndOfLine => {
                let [feed, carriage] = ['\n', '\r'].map(|c| CharClass::of([c]));
                ahead(vec![vec![feed.union(&carriage).complement()], vec![carriage, feed]])
            }
            ConditionKind::Precede => back(LookBack::All(texts)),
            ConditionKind::NotPrecede => back(LookBack::NoneOf(texts)),
            ConditionKind::StartOfLine => back(LookBack::Column(0)),
            ConditionKind::Column(column) => back(LookBack::Column(column)),
            ConditionKind::Differ => {
                let words = self.intern(self.word_list(&operand?.symbol), &condition.span);
                let identity = (vec![words], symbol, true);
                let reject =
                    self.normalizer.add(identity, Rule::Condition, Level::Lexical, &condition.span);
                Meaning::Reject(reject)
            }
            ConditionKind::Except(_) => return None,
        })
    }

    /// A keyword sort with alternatives that conditions ignore gets a kernel twin without those.
    fn word_list(&self, operand: &Symbol) -> Symbol {
        let is_keyword_sort =
            self.definition.kinds_of(operand).any(|kind| kind == SortKind::Keyword);
        if is_keyword_sort && !self.definition.ignored_words(operand).is_empty() {
            return operand.clone();
        }
        self.resolve(operand, &Context::LEXICAL)
    }

    pub(super) fn define_word_list(&mut self, id: SymbolId, sort: &Symbol) {
        let definition = self.definition;
        for production in definition.word_productions(sort) {
            let mention = &production.symbols[0];
            let parts =
                [Part { symbol: mention.symbol.clone(), is_layout: false, span: &mention.span }];
            self.add(&parts, id, Rule::Written, &Context::LEXICAL, &production.span);
        }
    }
}

/// One class for each character of a literal or a class.
fn classes(word: &Symbol) -> Vec<CharClass> {
    let any_case = matches!(word, Symbol::CaseInsensitive(_));
    match word {
        Symbol::Class(class) => vec![class.clone()],
        _ => word.text().unwrap_or_default().chars().map(|c| spellings(c, any_case)).collect(),
    }
}

/// With the end of the input.
fn anything() -> CharClass {
    CharClass::from_ranges([(0, EOF)])
}

/// The empty text stands everywhere.
fn or_anything(text: Vec<CharClass>) -> Vec<CharClass> {
    if text.is_empty() { vec![anything()] } else { text }
}

/// The lookaheads that match wherever `text` does not: some of it, and then something else.
fn all_but(text: &[CharClass]) -> impl Iterator<Item = Vec<CharClass>> {
    (0..text.len()).map(|at| [&text[..at], &[anything().difference(&text[at])]].concat())
}
