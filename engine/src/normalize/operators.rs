//! Gives literals, layout and the regular operators their productions.

use super::Normalizer;
use crate::char_class::CharClass;
use crate::grammar::{Meaning, Rule, SymbolId};
use crate::source::Span;
use crate::syntax::{Associativity, Level, Symbol};

impl Normalizer {
    pub(super) fn define_new_symbols(&mut self) {
        while self.defined < self.symbols.len() {
            self.defined += 1;
            self.define(SymbolId::new(self.defined - 1));
        }
    }

    pub(super) fn define(&mut self, id: SymbolId) {
        let whole = self.symbols[id.index()].clone();
        let span = &self.first_uses[id.index()].clone();
        let (level, symbol) = whole.split();
        let mut generate = |rule, symbols: &[&Symbol]| {
            self.generate(rule, level, symbols, id, span);
        };
        match symbol {
            Symbol::Literal(text) | Symbol::CaseInsensitive(text) => {
                let any_case = matches!(symbol, Symbol::CaseInsensitive(_));
                let classes: Vec<_> =
                    text.chars().map(|c| Symbol::Class(spellings(c, any_case))).collect();
                generate(Rule::Literal, &classes.iter().collect::<Vec<_>>());
            }
            Symbol::Optional(inner) => {
                generate(Rule::Optional, &[]);
                generate(Rule::Optional, &[inner]);
            }
            Symbol::Sequence(symbols) => {
                generate(Rule::Operator, &symbols.iter().collect::<Vec<_>>())
            }
            Symbol::Alternative(choices) => {
                choices.iter().for_each(|choice| generate(Rule::Operator, &[choice]))
            }
            Symbol::Tuple(members) => {
                let [open, comma, close] = ["<", ",", ">"].map(Symbol::literal);
                let mut symbols: Vec<_> =
                    members.iter().flat_map(|member| [&comma, member]).chain([&close]).collect();
                symbols[0] = &open;
                generate(Rule::Operator, &symbols);
            }
            Symbol::Function { arguments, result } => {
                let [open, close] = ["(", ")"].map(Symbol::literal);
                let symbols: Vec<_> =
                    [symbol, &open].into_iter().chain(arguments).chain([&close]).collect();
                let result = self.intern((**result).clone().at(level), span);
                self.generate(Rule::Operator, level, &symbols, result, span);
            }
            Symbol::List { element, separator, may_be_empty } => {
                let list = List { level, element, separator: separator.as_deref(), span };
                if *may_be_empty {
                    self.define_star(id, &list)
                } else {
                    self.define_plus(id, &list)
                }
            }
            Symbol::Layout if level == Level::ContextFree => {
                let joined =
                    self.generate(Rule::Layout, Level::Kernel, &[&whole, &whole], id, span);
                let meaning = Meaning::Associativity {
                    associativity: Associativity::Left,
                    pairs: vec![(joined, joined)],
                };
                self.declare(meaning, span, span).generated = true;
            }
            _ => {}
        }
    }

    fn define_star(&mut self, id: SymbolId, list: &List) {
        self.generate(Rule::Star, list.level, &[], id, list.span);
        self.generate(Rule::Star, list.level, &[&list.symbol(false)], id, list.span);
        if let Some(segment) = self.segment(list, true) {
            self.generate(Rule::Star, list.level, &[&list.run_of(&segment)], id, list.span);
        }
    }

    /// Segments of `A*` may be empty, so an `A+` needs an element or a segment of `A+` beside them.
    fn define_plus(&mut self, id: SymbolId, list: &List) {
        let (plus_segment, star_segment) = (self.segment(list, false), self.segment(list, true));
        let solid: Vec<_> = std::iter::once(list.element).chain(&plus_segment).collect();
        for &first in &solid {
            self.generate(Rule::ListFirst, list.level, &[first], id, list.span);
        }
        let mut extend = |front: &Symbol, last: &Symbol| {
            let symbols: Vec<_> = [front].into_iter().chain(list.separator).chain([last]).collect();
            self.generate(Rule::ListNext, list.level, &symbols, id, list.span);
        };
        solid
            .iter()
            .copied()
            .chain(&star_segment)
            .for_each(|last| extend(&list.symbol(false), last));
        if let Some(segment) = &star_segment {
            solid.iter().for_each(|last| extend(&list.run_of(segment), last));
        }
    }

    fn segment(&self, list: &List, may_be_empty: bool) -> Option<Symbol> {
        let segment = list.symbol(may_be_empty).segment();
        self.symbols.contains(&segment.clone().at(list.level)).then_some(segment)
    }
}

struct List<'a> {
    level: Level,
    element: &'a Symbol,
    separator: Option<&'a Symbol>,
    span: &'a Span,
}

impl List<'_> {
    fn symbol(&self, may_be_empty: bool) -> Symbol {
        let separator = self.separator.cloned().map(Box::new);
        Symbol::List { element: Box::new(self.element.clone()), separator, may_be_empty }
    }

    fn run_of(&self, element: &Symbol) -> Symbol {
        List { element, ..*self }.symbol(false)
    }
}

pub(super) fn spellings(c: char, any_case: bool) -> CharClass {
    let single = |other: String| other.parse::<char>().ok().filter(|_| any_case);
    let others = [c.to_lowercase().collect(), c.to_uppercase().collect()].map(single);
    CharClass::of(others.into_iter().flatten().chain([c]))
}
