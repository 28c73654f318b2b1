//! Brings a definition into normal form (Visser 1997, section 3).
//!
//! It departs from the report in one way: lists are left-recursive, so they need no priorities.

mod attributes;
mod constraints;
mod data;
mod declarations;
mod operators;
mod placeholders;
mod sorts;
mod start;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::diagnostic::{Diagnostic, LintKind, Result};
use crate::dialect::Language;
use crate::grammar::{
    Declaration, Grammar, Item, NormalForm, Production, ProductionId, Role, Rule, Starts, SymbolId,
};
use crate::id::Interner;
use crate::source::Span;
use crate::syntax::{self, Definition, Level, Mention, Operand, Sentence, Symbol};

pub(crate) fn normalize(definition: impl Into<Arc<Definition>>, starts: Starts) -> Result<Grammar> {
    let definition = definition.into();
    let mut normalizer =
        Normalizer { language: Some(definition.files[0].language()), ..Normalizer::default() };
    let top = match definition.files[0].language().abilities().lists_alternatives {
        true => sorts::normalize(&mut normalizer, &definition, &starts)?,
        false => normalize_sections(&mut normalizer, &definition, &starts)?,
    };
    normalizer.scanner(definition.request.scanner);
    let Normalizer {
        symbols,
        productions,
        declarations,
        constants,
        passed,
        warnings,
        roles,
        stand_ins,
        excepts,
        layout,
        ..
    } = normalizer;
    Ok(Grammar::new(
        Arc::new(NormalForm {
            symbols,
            productions,
            declarations,
            constants,
            passed,
            warnings,
            roles,
            stand_ins,
            excepts,
            layout,
            top,
            starts,
            definition,
        }),
        Vec::new(),
    ))
}

/// For SDF. Returns the production that ends in the end of the input.
fn normalize_sections(
    normalizer: &mut Normalizer,
    definition: &Definition,
    starts: &Starts,
) -> Result<ProductionId> {
    for sentence in &definition.sentences {
        match sentence {
            Sentence::Production(level, production) => {
                normalizer.written(*level, production);
            }
            Sentence::Variable(level, production) => normalizer.variable(*level, production),
            Sentence::LeftOut(production) => normalizer.left_out.push(production.clone()),
            _ => {}
        }
    }
    // Priorities come second, so that a production's place is its definition and not a mention.
    for sentence in &definition.sentences {
        match sentence {
            Sentence::Priority(level, priority) => normalizer.priority(*level, priority)?,
            Sentence::Restriction(level, restriction) => {
                normalizer.restriction(*level, restriction)
            }
            _ => {}
        }
    }
    normalizer.define_new_symbols();
    normalizer.placeholders(definition);
    normalizer.patterns(definition)?;
    normalizer.layout_constraints(definition)?;
    normalizer.data_constraints(definition)?;
    let top = normalizer.start(definition, starts)?;
    normalizer.define_new_symbols();
    normalizer.inject_lexical_symbols();
    let layout = normalizer.symbols.get_index_of(&Symbol::optional_layout());
    normalizer.layout = layout.map(SymbolId::new);
    Ok(top)
}

/// Symbols, result, and whether it rejects.
type Identity = (Vec<SymbolId>, SymbolId, bool);

#[derive(Default)]
struct Normalizer {
    /// That of the top module. It decides what attributes mean.
    language: Option<&'static dyn Language>,
    symbols: Interner<Symbol>,
    first_uses: Vec<Span>,
    /// How many symbols have been given the productions of their operator.
    defined: usize,
    productions: Vec<Production>,
    identities: FxHashMap<Identity, ProductionId>,
    declarations: Vec<Declaration>,
    left_out: Vec<syntax::Production>,
    constants: Interner<String>,
    passed: FxHashMap<Item, Vec<(String, Operand)>>,
    warnings: Vec<(LintKind, Diagnostic)>,
    roles: FxHashMap<SymbolId, Role>,
    stand_ins: FxHashMap<SymbolId, SymbolId>,
    excepts: FxHashMap<Item, String>,
    layout: Option<SymbolId>,
}

impl Normalizer {
    fn intern(&mut self, symbol: Symbol, span: &Span) -> SymbolId {
        let (index, is_new) = self.symbols.insert_full(symbol);
        if is_new {
            self.first_uses.push(span.clone());
        }
        SymbolId::new(index)
    }

    /// Interns the symbols of a production, with layout between them in context-free syntax.
    fn spaced<'a>(
        &mut self,
        level: Level,
        symbols: impl IntoIterator<Item = (&'a Symbol, &'a Span)>,
    ) -> Vec<SymbolId> {
        let mut ids = Vec::new();
        for (symbol, span) in symbols {
            if level == Level::ContextFree && !ids.is_empty() {
                ids.push(self.intern(Symbol::optional_layout(), span));
            }
            ids.push(self.intern(symbol.clone().at(level), span));
        }
        ids
    }

    /// Adds a production unless it is there already.
    fn add(&mut self, identity: Identity, rule: Rule, level: Level, span: &Span) -> ProductionId {
        *self.identities.entry(identity).or_insert_with_key(|(symbols, result, is_reject)| {
            self.productions.push(Production {
                symbols: symbols.clone(),
                result: *result,
                rule,
                level,
                inserted_layout: None,
                conditional_edges: [false; 2],
                span: span.clone(),
                attributes: Vec::new(),
                is_reject: *is_reject,
            });
            ProductionId::new(self.productions.len() - 1)
        })
    }

    fn identity(&mut self, level: Level, production: &syntax::Production) -> Identity {
        let symbols = self.spaced(
            level,
            production.symbols.iter().map(|mention| (&mention.symbol, &mention.span)),
        );
        let is_reject = production.has("reject");
        let result = match is_reject {
            true => {
                self.intern(production.result.symbol.clone().at(level), &production.result.span)
            }
            false => self.result(level, &production.result),
        };
        (symbols, result, is_reject)
    }

    /// A production for a list defines a segment, which can stand for any part of such a list.
    fn result(&mut self, level: Level, result: &Mention) -> SymbolId {
        let is_list = level != Level::Kernel && matches!(result.symbol, Symbol::List { .. });
        let symbol = if is_list { result.symbol.clone().segment() } else { result.symbol.clone() };
        self.intern(symbol.at(level), &result.span)
    }

    fn written(&mut self, level: Level, production: &syntax::Production) -> ProductionId {
        let identity = self.identity(level, production);
        let id = self.add(identity, Rule::Written, level, &production.span);
        self.attributes(id, production);
        id
    }

    /// A variable is a token that stands for its result.
    fn variable(&mut self, level: Level, production: &syntax::Production) {
        let variable = Symbol::Variable(Box::new(production.result.symbol.clone().at(level)));
        let result = self.result(level, &production.result);
        let mut production = production.clone();
        production.result.symbol = variable.clone();
        self.written(Level::Lexical, &production);
        self.generate(Rule::Injection, Level::Kernel, &[&variable], result, &production.span);
    }

    fn generate(
        &mut self,
        rule: Rule,
        level: Level,
        symbols: &[&Symbol],
        result: SymbolId,
        span: &Span,
    ) -> ProductionId {
        let symbols = self.spaced(level, symbols.iter().map(|&symbol| (symbol, span)));
        self.add((symbols, result, false), rule, level, span)
    }

    /// By symbol: whether the author's productions define it or lead to it. A symbol that only a
    /// restriction names is not in use.
    fn symbols_in_use(&self) -> Vec<bool> {
        let mut operands = vec![Vec::new(); self.symbols.len()];
        let mut pending = Vec::new();
        for production in &self.productions {
            operands[production.result.index()].extend(&production.symbols);
            if matches!(production.rule, Rule::Written | Rule::Start) {
                pending.push(production.result);
            }
        }
        let mut is_in_use = vec![false; self.symbols.len()];
        while let Some(symbol) = pending.pop() {
            is_in_use[symbol.index()] = true;
            pending.append(&mut operands[symbol.index()]);
        }
        is_in_use
    }

    /// Adds `<A-LEX> -> <A-CF>` wherever both exist.
    fn inject_lexical_symbols(&mut self) {
        let mut definitions = FxHashMap::default();
        for production in self.productions.iter().filter(|production| !production.is_reject) {
            definitions.entry(production.result).or_insert_with(|| production.span.clone());
        }
        let is_in_use = self.symbols_in_use();
        for lexical in (0..self.symbols.len()).map(SymbolId::new) {
            if is_in_use[lexical.index()]
                && let Symbol::Lexical(inner) = &self.symbols[lexical.index()]
                && let Some(result) = self.symbols.get_index_of(&Symbol::ContextFree(inner.clone()))
            {
                let span =
                    definitions.get(&lexical).unwrap_or(&self.first_uses[lexical.index()]).clone();
                self.add(
                    (vec![lexical], SymbolId::new(result), false),
                    Rule::Injection,
                    Level::Kernel,
                    &span,
                );
            }
        }
    }
}
