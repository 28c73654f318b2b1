//! Normalizes definitions of whole sorts, as Rascal has them.
//!
//! A name is one nonterminal, whose level is that of its definitions. An operator such as `*` gets
//! the level and the layout of the production that it is written in.

mod conditions;
mod operators;
mod priorities;
mod start;
mod undefined;

use rustc_hash::FxHashMap;

use self::conditions::Except;
use super::Normalizer;
use crate::diagnostic::Result;
use crate::grammar::{Meaning, Preference, Production, ProductionId, Role, Rule, Starts, SymbolId};
use crate::limits::Limit;
use crate::source::Span;
use crate::syntax::{self, Definition, Filter, Level, Remark, SortDefinition, SortKind, Symbol};

/// An argument may have this many parts for each level of nesting that is allowed.
const PARTS_PER_LEVEL: usize = 5;

/// Where a symbol is written.
#[derive(Clone)]
struct Context {
    level: Level,
    /// The sort that goes between symbols.
    layout: Option<Symbol>,
}

/// A symbol in a row. No layout is put beside one that is layout already.
struct Part<'a> {
    symbol: Symbol,
    is_layout: bool,
    span: &'a Span,
}

/// What makes two written productions one: the result, and the symbols and modifiers as text.
type Spelling = (SymbolId, Vec<String>);

struct Sorts<'a> {
    normalizer: &'a mut Normalizer,
    definition: &'a Definition,
    by_name: FxHashMap<&'a str, Vec<&'a SortDefinition>>,
    main_layout: Option<&'a Symbol>,
    written: FxHashMap<Spelling, ProductionId>,
    excepts: Vec<Except>,
    instances: usize,
}

/// Returns the production that ends in the end of the input.
pub(super) fn normalize(
    normalizer: &mut Normalizer,
    definition: &Definition,
    starts: &Starts,
) -> Result<ProductionId> {
    let mut by_name = FxHashMap::<_, Vec<_>>::default();
    for sort in definition.sort_definitions() {
        by_name.entry(sort.name()).or_default().push(sort);
    }
    let mut sorts = Sorts {
        normalizer,
        definition,
        by_name,
        main_layout: definition.main_layout(),
        written: FxHashMap::default(),
        excepts: Vec::new(),
        instances: 0,
    };
    let plain: Vec<_> =
        definition.sort_definitions().filter(|sort| sort.parameters().is_empty()).collect();
    sorts.define_sorts(&plain, &[])?;
    sorts.define_new_symbols()?;
    let top = sorts.start(starts)?;
    sorts.define_new_symbols()?;
    sorts.declare_excepts();
    sorts.warn_of_undefined(top);
    for remark in definition.remarks() {
        if let Remark::Warning(kind, warning) = remark {
            sorts.normalizer.warnings.push((*kind, warning.clone()));
        }
    }
    if let Some(layout) = sorts.main_layout {
        let layout = sorts.resolve(layout, &Context::LEXICAL);
        sorts.normalizer.layout = sorts.normalizer.symbols.get_index_of(&layout).map(SymbolId::new);
    }
    Ok(top)
}

impl Context {
    const LEXICAL: Self = Self { level: Level::Lexical, layout: None };
}

impl<'a> Sorts<'a> {
    fn kind_of(&self, symbol: &Symbol) -> Option<SortKind> {
        self.by_name.get(symbol.name()?)?.iter().map(|definition| definition.kind).max()
    }

    fn is_layout(&self, symbol: &Symbol) -> bool {
        self.kind_of(symbol) == Some(SortKind::Layout)
    }

    /// The nonterminal that a symbol names where it is written.
    fn resolve(&self, symbol: &Symbol, context: &Context) -> Symbol {
        match symbol {
            Symbol::Sort { .. } => {
                let level = self.kind_of(symbol).map_or(Level::ContextFree, SortKind::level);
                self.as_argument(symbol, context).at(level)
            }
            Symbol::Conditional(inner, conditions) => {
                Symbol::Conditional(Box::new(self.resolve(inner, context)), conditions.clone())
            }
            Symbol::Sequence(members) if members.is_empty() => symbol.clone(),
            Symbol::Sequence(_)
            | Symbol::Alternative(_)
            | Symbol::Optional(_)
            | Symbol::List { .. }
                if context.level == Level::ContextFree
                    && context.layout.as_ref() != self.main_layout
                    && has_room_for_layout(symbol) =>
            {
                Symbol::Spaced(Box::new(symbol.clone()), context.layout.clone().map(Box::new))
            }
            _ => symbol.clone().at(context.level),
        }
    }

    /// An operator in an argument keeps the layout of the place where the argument is written.
    fn as_argument(&self, symbol: &Symbol, context: &Context) -> Symbol {
        match symbol {
            Symbol::Sort { name, parameters } => Symbol::Sort {
                name: name.clone(),
                parameters: parameters.iter().map(|one| self.as_argument(one, context)).collect(),
            },
            _ => self.resolve(symbol, context),
        }
    }

    fn intern(&mut self, resolved: Symbol, span: &Span) -> SymbolId {
        let role = self.role(&resolved);
        let id = self.normalizer.intern(resolved, span);
        self.normalizer.roles.insert(id, role);
        id
    }

    fn role(&self, resolved: &Symbol) -> Role {
        match resolved.split() {
            (_, Symbol::Class(_)) => Role::Class,
            (_, Symbol::Literal(_) | Symbol::CaseInsensitive(_)) => Role::Literal,
            (_, Symbol::Sequence(members)) if members.is_empty() => Role::Literal,
            (_, Symbol::Conditional(inner, _)) => match self.role(inner) {
                Role::Class => Role::Token,
                role => role,
            },
            (_, sort) if self.is_layout(sort) => Role::Layout,
            (Level::ContextFree, _) | (_, Symbol::Start | Symbol::FileStart) => Role::Phrase,
            _ => Role::Token,
        }
    }

    /// The resolved symbols of a row with layout between them, each with whether it was put in.
    fn spaced<'s>(&self, parts: &[Part<'s>], context: &Context) -> Vec<(Symbol, &'s Span, bool)> {
        let mut row = Vec::new();
        for (index, part) in parts.iter().enumerate() {
            if let Some(layout) = &context.layout
                && index > 0
                && !parts[index - 1].is_layout
                && !part.is_layout
            {
                row.push((self.resolve(layout, context), part.span, true));
            }
            row.push((self.resolve(&part.symbol, context), part.span, false));
        }
        row
    }

    fn add(
        &mut self,
        parts: &[Part],
        result: SymbolId,
        rule: Rule,
        context: &Context,
        span: &Span,
    ) -> ProductionId {
        let id = ProductionId::new(self.normalizer.productions.len());
        let mut symbols = Vec::new();
        let mut is_inserted = Vec::new();
        for (position, (symbol, span, inserted)) in
            self.spaced(parts, context).into_iter().enumerate()
        {
            let symbol = self.take_excepts(symbol, id, position);
            symbols.push(self.intern(symbol, span));
            is_inserted.push(inserted);
        }
        let all = &self.normalizer.symbols;
        let is_own_sort = |edge: Option<&SymbolId>| {
            edge.is_some_and(|edge| *all[edge.index()].bare() == all[result.index()])
        };
        self.normalizer.productions.push(Production {
            conditional_edges: [symbols.first(), symbols.last()].map(is_own_sort),
            symbols,
            result,
            rule,
            level: context.level,
            inserted_layout: Some(is_inserted.into()),
            span: span.clone(),
            attributes: Vec::new(),
            is_reject: false,
        });
        id
    }

    /// Priorities come second, since `:name` can refer to a later definition.
    fn define_sorts(
        &mut self,
        definitions: &[&SortDefinition],
        arguments: &[Symbol],
    ) -> Result<()> {
        let mut defined = Vec::new();
        for definition in definitions {
            let name = definition.name().to_owned();
            let sort = Symbol::Sort { name, parameters: arguments.to_vec() };
            let result = self.intern(self.resolve(&sort, &Context::LEXICAL), &definition.sort.span);
            let mut ids = Vec::new();
            for production in definition.productions() {
                ids.push(self.written(definition, production, arguments, result)?);
            }
            defined.push((definition, result, ids));
        }
        for (definition, result, ids) in defined {
            self.declare_priorities(definition, result, ids);
        }
        Ok(())
    }

    fn written(
        &mut self,
        definition: &SortDefinition,
        production: &syntax::Production,
        arguments: &[Symbol],
        result: SymbolId,
    ) -> Result<ProductionId> {
        let parameters = definition.parameters().into_iter().cloned();
        let bindings: Vec<_> = parameters.zip(arguments.iter().cloned()).collect();
        let most_parts = PARTS_PER_LEVEL * self.definition.request.limits.most(Limit::Nesting);
        let mut parts = Vec::new();
        for mention in &production.symbols {
            let mut symbol = mention.symbol.clone();
            if !bindings.is_empty() && symbol.substitute(&bindings) > most_parts {
                let message = format!("these arguments keep growing, past {most_parts} symbols");
                return Err(Limit::Nesting.refusal(Some(&mention.span), message));
            }
            let is_layout = mention.label.is_none() && self.is_layout(&mention.symbol);
            parts.push(Part { symbol, is_layout, span: &mention.span });
        }
        let context = Context { level: definition.kind.level(), layout: definition.layout.clone() };
        let symbols =
            self.spaced(&parts, &context).into_iter().map(|(symbol, ..)| symbol.to_string());
        let modifiers = production.attributes.iter().map(|one| one.span.compact_text() + ":");
        // To Rascal, a field label is part of its symbol.
        let labels = production.symbols.iter().map(|one| one.label.clone().unwrap_or_default());
        let spelling = (result, modifiers.chain(symbols).chain(labels).collect());
        if let Some(&known) = self.written.get(&spelling) {
            return Ok(known);
        }
        let id = self.add(&parts, result, Rule::Written, &context, &production.span);
        self.written.insert(spelling, id);
        if let [only] = self.normalizer.productions[id.index()].symbols[..]
            && context.level == Level::Lexical
            && let occurrence @ Symbol::Conditional(..) = &self.normalizer.symbols[only.index()]
            && occurrence.text().is_none()
        {
            self.normalizer.stand_ins.insert(only, result);
        }
        self.normalizer.productions[id.index()].attributes = production.attributes.clone();
        self.declare_preferences(id, production);
        Ok(id)
    }

    /// The tags mean something only to a filter that the user must ask for.
    fn declare_preferences(&mut self, id: ProductionId, production: &syntax::Production) {
        if !self.definition.request.filters.contains(&Filter::PreferAvoid) {
            return;
        }
        for tag in &production.attributes {
            let preference = match tag.name.as_str() {
                "@prefer" => Preference::Prefer,
                "@avoid" => Preference::Avoid,
                _ => continue,
            };
            let meaning = Meaning::Preference(id, preference);
            self.declare(meaning, &production.span, &tag.span, production.span.compact_text());
        }
    }

    fn declare(&mut self, meaning: Meaning, extent: &Span, span: &Span, spelling: String) {
        self.normalizer.declare(meaning, extent, span).spelling = Some(spelling);
    }

    fn define_new_symbols(&mut self) -> Result<()> {
        while self.normalizer.defined < self.normalizer.symbols.len() {
            let id = SymbolId::new(self.normalizer.defined);
            self.normalizer.defined += 1;
            let symbol = self.normalizer.symbols[id.index()].clone();
            let span = self.normalizer.first_uses[id.index()].clone();
            match symbol.split() {
                (_, Symbol::Literal(_) | Symbol::CaseInsensitive(_)) => self.normalizer.define(id),
                (_, Symbol::Conditional(inner, conditions)) => {
                    self.define_occurrence(id, inner, conditions, &span)
                }
                (Level::Kernel, sort @ Symbol::Sort { .. }) => self.define_word_list(id, sort),
                (_, Symbol::Sort { name, parameters }) if name == "start" => {
                    self.define_start(id, &parameters[0], &span)
                }
                (_, Symbol::Sort { name, parameters }) if !parameters.is_empty() => {
                    self.define_instance(name, parameters, &span)?
                }
                _ => self.define_operator(id, &symbol, &span),
            }
        }
        Ok(())
    }

    fn define_instance(&mut self, name: &str, arguments: &[Symbol], span: &Span) -> Result<()> {
        let most = self.definition.request.limits.most(Limit::Instances);
        self.instances += 1;
        if self.instances > most {
            let message = format!("the sorts with parameters have more than {most} instances");
            return Err(Limit::Instances.refusal(Some(span), message));
        }
        let mut definitions = self.by_name.get(name).cloned().unwrap_or_default();
        definitions.retain(|definition| definition.parameters().len() == arguments.len());
        self.define_sorts(&definitions, arguments)
    }
}

fn has_room_for_layout(symbol: &Symbol) -> bool {
    match symbol {
        Symbol::List { .. } => true,
        Symbol::Sequence(members) if members.len() > 1 => true,
        _ => symbol.operands().into_iter().any(has_room_for_layout),
    }
}
