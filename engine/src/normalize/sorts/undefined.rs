//! Warns of sorts without a definition. Rascal itself fails only when a parse gets to one.

use super::Sorts;
use crate::diagnostic::{Diagnostic, LintKind, Remedy};
use crate::grammar::{ProductionId, SymbolId};
use crate::source::Span;
use crate::syntax::{Remark, Symbol};

/// Modules of Rascal's library that have no syntax, and are imported beside most grammars.
const WITHOUT_SYNTAX: [&str; 14] = [
    "IO",
    "ParseTree",
    "String",
    "List",
    "Set",
    "Map",
    "Node",
    "Type",
    "Exception",
    "Message",
    "Prelude",
    "Relation",
    "Location",
    "Boolean",
];

impl Sorts<'_> {
    pub(super) fn warn_of_undefined(&mut self, top: ProductionId) {
        let symbols = &self.normalizer.symbols;
        let mut children = vec![None::<Vec<SymbolId>>; symbols.len()];
        for production in &self.normalizer.productions {
            children[production.result.index()].get_or_insert_default().extend(&production.symbols);
        }
        let mut is_reached = vec![false; symbols.len()];
        let mut pending = vec![self.normalizer.productions[top.index()].result];
        while let Some(symbol) = pending.pop() {
            if !std::mem::replace(&mut is_reached[symbol.index()], true) {
                pending.extend(children[symbol.index()].iter().flatten());
            }
        }
        let mut warnings = Vec::new();
        for (index, symbol) in symbols.iter().enumerate() {
            if is_reached[index] && children[index].is_none() && symbol.name().is_some() {
                let warning = self.undefined(symbol, &self.normalizer.first_uses[index]);
                warnings.push((LintKind::UndefinedSort, warning));
            }
        }
        self.normalizer.warnings.extend(warnings);
    }

    fn undefined(&self, sort: &Symbol, span: &Span) -> Diagnostic {
        let name = sort.name().unwrap_or_default();
        let warning = Diagnostic::at(span, format!("`{name}` has no definition"));
        if let Some(other) = self.by_name.get(name).and_then(|all| all.first()) {
            let note = format!("there is `{}`, with other parameters", other.sort.span.text());
            return warning.note(note);
        }
        let mut missing = Vec::new();
        for remark in self.definition.remarks() {
            match remark {
                Remark::OutOfSight { sort, module } if sort == name => {
                    return warning.note(format!(
                        "module `{module}` has it, but an import of an import is not visible; \
                         import it here too, or use `extend`"
                    ));
                }
                Remark::MissingModule(module) if !WITHOUT_SYNTAX.contains(&module.as_str()) => {
                    missing.push(module.as_str())
                }
                _ => {}
            }
        }
        let warning = warning.nearest(name, self.by_name.keys().copied());
        if missing.is_empty() {
            return warning;
        }
        let note =
            format!("these modules were not found, and count as empty: {}", missing.join(", "));
        warning.note(note).remedy(Remedy::IncludeFolder)
    }
}
