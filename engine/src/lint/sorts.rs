//! Sorts that are used and not defined, that derive nothing, or that nothing uses.

use rustc_hash::FxHashSet;

use super::{Checker, Severity};
use crate::diagnostic::{Diagnostic, LintKind};
use crate::grammar::{Grammar, Production, Role, Rule, SymbolId};
use crate::source::Span;
use crate::syntax::{Level, Symbol};

fn is_sort(grammar: &Grammar, symbol: SymbolId) -> bool {
    let symbol = grammar.symbol(symbol);
    matches!(symbol.without_level(), Symbol::Sort { .. }) && !symbol.is_segment()
}

/// Where `name` stands in a span, or else the span.
fn within(span: &Span, name: &str) -> Span {
    let Some(offset) = span.text().find(name) else { return span.clone() };
    let start = span.range().start + offset;
    Span::new(span.file(), start..start + name.len())
}

pub(super) fn undefined(checker: &mut Checker) {
    let grammar = checker.grammar;
    if grammar.abilities().lists_alternatives {
        // Loading has found them, and knows which modules would have them.
        let found =
            grammar.form.warnings.iter().filter(|(kind, _)| *kind == LintKind::UndefinedSort);
        return found.for_each(|(kind, warning)| checker.warn(*kind, warning.clone()));
    }
    let sorts = grammar.symbols().filter(|&symbol| is_sort(grammar, symbol));
    let (undefined, defined): (Vec<_>, Vec<_>) =
        sorts.partition(|&sort| grammar.productions_of(sort).is_empty());
    let defined: Vec<_> = defined.into_iter().map(|sort| checker.name(sort)).collect();
    let mut unreported: FxHashSet<_> = undefined.into_iter().collect();
    for (_, production) in checker.reachable() {
        if production.rule() == Rule::Injection {
            continue;
        }
        for &symbol in production.symbols().iter().filter(|symbol| unreported.remove(symbol)) {
            let name = checker.name(symbol);
            let span = within(production.span(), &name);
            let diagnostic = if defined.contains(&name) {
                defined_at_another_level(&span, &name, grammar.symbol(symbol).split().0)
            } else {
                Diagnostic::at(&span, format!("`{name}` has no production"))
                    .nearest(&name, defined.iter().map(String::as_str))
            };
            checker.warn(LintKind::UndefinedSort, diagnostic);
        }
    }
}

fn defined_at_another_level(span: &Span, name: &str, level: Level) -> Diagnostic {
    let kind = if level == Level::Kernel { "kernel " } else { level.prefix() };
    let message = format!("`{name}` is used as a {kind}sort here, but has no {kind}production");
    let diagnostic = Diagnostic::at(span, message);
    if level != Level::Kernel {
        return diagnostic;
    }
    let sort = Symbol::Sort { name: name.to_owned(), parameters: Vec::new() };
    let spell = |level| span.file().language().normal_symbol(&sort.clone().at(level));
    let (lexical, context_free) = (spell(Level::Lexical), spell(Level::ContextFree));
    diagnostic.note(format!("`{lexical}` or `{context_free}` names the other one"))
}

pub(super) fn unproductive(checker: &mut Checker) {
    let grammar = checker.grammar;
    let is_productive = grammar.derivable(|symbol| {
        grammar.role(symbol) == Role::Class || grammar.productions_of(symbol).is_empty()
    });
    let mut seen = FxHashSet::default();
    for (_, production) in checker.reachable() {
        let result = production.result();
        if production.rule() == Rule::Written
            && !is_productive[result.index()]
            && seen.insert(checker.name(result))
        {
            let (level, sort) = grammar.symbol(result).split();
            let message = format!("the {}sort `{sort}` derives no text", level.prefix());
            let note = "each of its productions is a reject, or needs a sort that derives none";
            checker.warn(
                LintKind::UnproductiveSort,
                Diagnostic::at(production.span(), message).note(note),
            );
        }
    }
}

/// Reports only those that no other unreachable sort uses.
pub(super) fn unreachable(checker: &mut Checker) {
    let grammar = checker.grammar;
    let reachable = grammar.symbols().filter(|symbol| checker.is_reachable[symbol.index()]);
    let reached: FxHashSet<_> = reachable.map(|symbol| checker.name(symbol)).collect();
    let mut is_below_a_top = vec![false; grammar.symbol_count()];
    let mut tops: Vec<&Production> = Vec::new();
    for (_, production) in grammar.productions() {
        let result = production.result();
        if production.rule() != Rule::Written
            || !is_sort(grammar, result)
            || is_below_a_top[result.index()]
            || reached.contains(&checker.name(result))
        {
            continue;
        }
        let below = grammar.reachable_from(result, |_| true);
        tops.retain(|top| !below[top.result().index()]);
        tops.push(production);
        for (known, is_below) in is_below_a_top.iter_mut().zip(below) {
            *known |= is_below;
        }
    }
    for top in tops {
        let message =
            format!("`{}` cannot be reached from the start symbols", checker.name(top.result()));
        checker.report(
            Severity::Note,
            LintKind::UnreachableSort,
            Diagnostic::at(top.span(), message),
        );
    }
}
