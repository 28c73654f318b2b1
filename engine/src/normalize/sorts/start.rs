//! Chooses the start symbols. `start[S]` has layout at its ends, and a plain `S` has none.

use indexmap::IndexMap;

use super::{Context, Part, Sorts};
use crate::diagnostic::{Diagnostic, Remedy, Result};
use crate::grammar::{ProductionId, Rule, Starts, SymbolId};
use crate::source::Span;
use crate::syntax::{Level, Remark, SortDefinition, SortKind, Symbol};

fn start_of(sort: &Symbol) -> Symbol {
    Symbol::Sort { name: "start".to_owned(), parameters: vec![sort.clone()] }
}

impl<'a> Sorts<'a> {
    /// Returns the production that ends in the end of the input.
    pub(super) fn start(&mut self, wanted: &Starts) -> Result<ProductionId> {
        let top = &self.definition.top;
        let start = self.intern(Symbol::Start, top);
        match wanted {
            Starts::Named(name) => self.start_with_named(start, name.trim())?,
            Starts::Declared => {
                let mut sorts = self.plain_sorts(|definition| definition.is_start);
                if sorts.is_empty() && self.definition.request.may_lack_start {
                    sorts = self.plain_sorts(|_| true);
                }
                if sorts.is_empty() {
                    let error = Diagnostic::at(top, "the grammar has no `start syntax`")
                        .note("write `start` before the `syntax` of a whole input");
                    return Err(self.with_warnings(error).remedy(Remedy::ChooseStart));
                }
                sorts.iter().for_each(|(sort, span)| self.define_start(start, sort, span));
            }
            Starts::EveryPhrase => {
                for (sort, span) in self.plain_sorts(|one| one.kind == SortKind::Syntax) {
                    self.start_with(start, sort.clone(), span);
                    self.start_with(start, start_of(sort), span);
                }
            }
        }
        Ok(self.normalizer.end_of_input(top))
    }

    /// What the reader has warned of may be why a definition is missing.
    fn with_warnings(&self, mut error: Diagnostic) -> Diagnostic {
        for remark in self.definition.remarks() {
            if let Remark::Warning(_, warning) = remark {
                error = error.note(warning.to_string());
            }
        }
        error
    }

    /// The sorts without parameters that have such a definition, each with its place there.
    fn plain_sorts(
        &self,
        is_wanted: fn(&SortDefinition) -> bool,
    ) -> IndexMap<&'a Symbol, &'a Span> {
        let mut sorts = IndexMap::new();
        for definition in self.definition.sort_definitions() {
            if definition.parameters().is_empty() && is_wanted(definition) {
                sorts.entry(&definition.sort.symbol).or_insert(&definition.sort.span);
            }
        }
        sorts
    }

    fn start_with(&mut self, start: SymbolId, symbol: Symbol, span: &Span) {
        let context = Context { level: Level::Kernel, layout: None };
        self.add(&[Part { symbol, is_layout: false, span }], start, Rule::Start, &context, span);
    }

    /// `start[S]` can be asked for even if `S` is not declared as a start.
    fn start_with_named(&mut self, start: SymbolId, name: &str) -> Result<()> {
        let inner = name.strip_prefix("start[").and_then(|rest| rest.strip_suffix(']'));
        let wanted = inner.unwrap_or(name).trim();
        let language = self.definition.files[0].language();
        let named = self.normalizer.productions.iter().find_map(|production| {
            let symbol = &self.normalizer.symbols[production.result.index()];
            (language.written_symbol(symbol) == wanted)
                .then(|| (symbol.clone(), production.span.clone()))
        });
        let Some((symbol, span)) = named else {
            let error =
                Diagnostic::new(format!("the grammar has no sort `{wanted}` to start with"));
            return Err(error.nearest(wanted, self.by_name.keys().copied()));
        };
        match inner {
            Some(_) => self.define_start(start, &symbol, &span),
            None => self.start_with(start, symbol, &span),
        }
        Ok(())
    }

    /// The layout is that of the module which declares the start.
    pub(super) fn define_start(&mut self, result: SymbolId, sort: &Symbol, span: &Span) {
        let definitions = sort.name().and_then(|name| self.by_name.get(name));
        let declaring =
            definitions.and_then(|all| all.iter().find(|definition| definition.is_start));
        let layout = declaring.map_or(self.main_layout, |definition| definition.layout.as_ref());
        let symbols = layout.into_iter().chain([sort]).chain(layout);
        let parts: Vec<_> =
            symbols.map(|symbol| Part { symbol: symbol.clone(), is_layout: false, span }).collect();
        self.add(
            &parts,
            result,
            Rule::Start,
            &Context { level: Level::Kernel, layout: None },
            span,
        );
    }
}
