//! Chooses the start symbols and ties them to the ends of the input.

use rustc_hash::FxHashSet;

use super::Normalizer;
use crate::char_class::{CharClass, EOF};
use crate::diagnostic::{Diagnostic, Remedy, Result};
use crate::grammar::{ProductionId, Rule, Starts};
use crate::source::Span;
use crate::syntax::{Definition, Level, Sentence, Symbol};

/// A start symbol at its level, and where it was declared.
type Start = (Symbol, Span);

impl Normalizer {
    /// Returns the production that ends in the end of the input.
    pub(super) fn start(
        &mut self,
        definition: &Definition,
        wanted: &Starts,
    ) -> Result<ProductionId> {
        let starts = match wanted {
            Starts::Named(name) => self.named_starts(definition, name)?,
            Starts::Declared => self.declared_starts(definition)?,
            Starts::EveryPhrase => {
                let is_phrase = |symbol: &Symbol| {
                    matches!(
                        symbol.split(),
                        (Level::ContextFree | Level::Kernel, Symbol::Sort { .. })
                    )
                };
                self.results()
                    .filter(|(symbol, _)| is_phrase(symbol))
                    .map(|(symbol, span)| (symbol.clone(), span.clone()))
                    .collect()
            }
        };
        let span = starts.first().map_or(&definition.top, |(_, span)| span);
        let start = self.intern(Symbol::Start, span);
        let layout = Symbol::optional_layout();
        for (symbol, span) in &starts {
            let symbols = match symbol {
                Symbol::ContextFree(_) => &[&layout, symbol, &layout][..],
                _ => &[symbol],
            };
            self.generate(Rule::Start, Level::Kernel, symbols, start, span);
        }
        Ok(self.end_of_input(span))
    }

    /// Adds the production that ends in the end of the input.
    pub(super) fn end_of_input(&mut self, span: &Span) -> ProductionId {
        let file = self.intern(Symbol::FileStart, span);
        let end = Symbol::Class(CharClass::from_ranges([(EOF, EOF)]));
        self.generate(Rule::Start, Level::Kernel, &[&Symbol::Start, &end], file, span)
    }

    /// The symbols that have productions, each with the first of them.
    fn results(&self) -> impl Iterator<Item = (&Symbol, &Span)> {
        let mut seen = FxHashSet::default();
        let firsts =
            self.productions.iter().filter(move |production| seen.insert(production.result));
        firsts.map(|production| (&self.symbols[production.result.index()], &production.span))
    }

    fn declared_starts(&self, definition: &Definition) -> Result<Vec<Start>> {
        let mut starts: Vec<_> = declared(definition).collect();
        let results: FxHashSet<_> = self.results().map(|(symbol, _)| symbol).collect();
        if results.contains(&Symbol::Start) {
            return Ok(starts);
        }
        if starts.is_empty() {
            for sentence in &definition.sentences {
                let Sentence::Sort(sort) = sentence else { continue };
                let levels = [Level::ContextFree, Level::Lexical, Level::Kernel];
                let defined = levels
                    .map(|level| sort.symbol.clone().at(level))
                    .into_iter()
                    .filter(|s| results.contains(s));
                starts.extend(defined.map(|symbol| (as_start(&symbol), sort.span.clone())));
            }
        }
        if starts.is_empty() && definition.request.may_lack_start {
            let sorts = self
                .results()
                .filter(|(symbol, _)| matches!(symbol.without_level(), Symbol::Sort { .. }));
            return Ok(sorts.map(|(symbol, span)| (as_start(symbol), span.clone())).collect());
        }
        let is_defined = |symbol: &Symbol| match symbol.split() {
            (Level::ContextFree, sort @ Symbol::Sort { .. }) => {
                results.contains(symbol) || results.contains(&sort.clone().at(Level::Lexical))
            }
            (_, Symbol::Sort { .. }) => results.contains(symbol),
            _ => true,
        };
        match starts.first() {
            None => Err(Diagnostic::at(&definition.top, "the grammar declares no start symbol")
                .note("add `context-free start-symbols`")
                .remedy(Remedy::ChooseStart)),
            Some((symbol, span)) if !starts.iter().any(|(symbol, _)| is_defined(symbol)) => {
                let (level, sort) = symbol.split();
                let error = Diagnostic::at(
                    span,
                    format!("the {}start symbol `{sort}` has no production", level.prefix()),
                );
                Err(
                    match results
                        .iter()
                        .map(|symbol| symbol.split())
                        .filter(|(_, other)| *other == sort)
                        .max()
                    {
                        Some((level, _)) => error
                            .note(format!("declare it under `{}start-symbols`", level.prefix())),
                        None => self.with_nearest_sorts(error, &sort.to_string()),
                    },
                )
            }
            Some(_) => Ok(starts),
        }
    }

    fn named_starts(&self, definition: &Definition, name: &str) -> Result<Vec<Start>> {
        let is_named = |symbol: &Symbol| {
            symbol.without_level().to_string() == name || symbol.to_string() == name
        };
        let defined: Vec<_> = self.results().filter(|(symbol, _)| is_named(symbol)).collect();
        if defined.is_empty() {
            let error = Diagnostic::new(format!("the grammar has no sort `{name}` to start with"));
            return Err(self.with_nearest_sorts(error, name));
        }
        let declared: Vec<_> =
            declared(definition).filter(|(symbol, _)| is_named(symbol)).collect();
        if !declared.is_empty() {
            return Ok(declared);
        }
        Ok(defined.into_iter().map(|(symbol, span)| (as_start(symbol), span.clone())).collect())
    }

    fn with_nearest_sorts(&self, error: Diagnostic, wanted: &str) -> Diagnostic {
        let names = self.results().filter_map(|(symbol, _)| match symbol.without_level() {
            Symbol::Sort { name, .. } => Some(name.as_str()),
            _ => None,
        });
        error.nearest(wanted, names)
    }
}

fn declared(definition: &Definition) -> impl Iterator<Item = Start> {
    definition.sentences.iter().filter_map(|sentence| match sentence {
        Sentence::Start(level, mention) => {
            Some((mention.symbol.clone().at(*level), mention.span.clone()))
        }
        _ => None,
    })
}

/// A lexical sort starts through its injection, so that layout may surround it.
fn as_start(symbol: &Symbol) -> Symbol {
    match symbol {
        Symbol::Lexical(inner) if **inner != Symbol::Layout => Symbol::ContextFree(inner.clone()),
        _ => symbol.clone(),
    }
}
