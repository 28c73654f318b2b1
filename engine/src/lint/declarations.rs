//! Priorities, restrictions and rejects that do not do what they seem to.

use rustc_hash::FxHashSet;

use super::{Checker, Severity};
use crate::char_class::CharClass;
use crate::diagnostic::{Diagnostic, LintKind, Remedy};
use crate::grammar::{DeclarationId, Grammar, Meaning, ProductionId, Role, Rule, SymbolId};
use crate::source::Span;
use crate::syntax::{Group, Rejects, Sentence, Symbol};

/// Those that loading has given.
pub(super) fn warnings(checker: &mut Checker) {
    for warning in checker.grammar.warnings() {
        let coded = checker.grammar.form.warnings.iter().find(|(_, own)| own == warning);
        let kind = coded.map_or(LintKind::DeclarationCycle, |(kind, _)| *kind);
        checker.warn(kind, warning.clone());
    }
}

/// The second mention of each member that a group has twice, with that member's sort.
fn repeats(group: &Group) -> Vec<(&Span, &Symbol)> {
    let mut found = Vec::new();
    for (index, one) in group.references.iter().enumerate() {
        if group.references[..index]
            .iter()
            .any(|other| other.symbol == one.symbol && other.label == one.label)
        {
            found.push((&one.span, &one.symbol));
        }
    }
    for (index, one) in group.productions.iter().enumerate() {
        if group.productions[..index].iter().any(|other| other.has_sides_of(one)) {
            found.push((&one.span, &one.result.symbol));
        }
    }
    found
}

/// A name that stands twice was often copied and not changed, which leaves an operator out.
pub(super) fn repeated_in_priorities(checker: &mut Checker) {
    let grammar = checker.grammar;
    for sentence in &grammar.form.definition.sentences {
        let Sentence::Priority(_, priority) = sentence else { continue };
        for (span, sort) in priority.groups.iter().flat_map(repeats) {
            let message = format!("`{}` stands twice in this group", span.compact_text());
            let diagnostic = Diagnostic::at(span, message);
            let unranked = operators_without_priority(grammar, sort);
            if unranked.is_empty() {
                checker.report(Severity::Note, LintKind::RepeatedInPriority, diagnostic);
                continue;
            }
            let names: Vec<_> = unranked
                .iter()
                .take(3)
                .map(|&id| format!("`{}`", grammar.reference_text(id)))
                .collect();
            let note =
                format!("perhaps one that is in no priority was meant: {}", names.join(", "));
            checker.warn(LintKind::RepeatedInPriority, diagnostic.note(note));
        }
    }
}

fn operators_without_priority(grammar: &Grammar, sort: &Symbol) -> Vec<ProductionId> {
    let mut ranked = FxHashSet::<ProductionId>::default();
    for (_, declaration) in grammar.declarations() {
        if let Meaning::Priority { higher, lower, .. } = &declaration.meaning {
            ranked.extend(higher.iter().chain(lower));
        }
    }
    let mut operators = Vec::new();
    for (id, production) in grammar.productions() {
        let result = production.result();
        let is_open =
            [production.symbols().first(), production.symbols().last()].contains(&Some(&result));
        if production.rule() == Rule::Written
            && is_open
            && grammar.symbol(result).without_level() == sort
            && !ranked.contains(&id)
        {
            operators.push(id);
        }
    }
    operators
}

/// Rejects that mean something else to the C `sglr` and JSGLR, because priorities can send a
/// production of their sort to another state.
pub(super) fn rejects_across_states(checker: &mut Checker) {
    let grammar = checker.grammar;
    let banned: FxHashSet<_> = grammar.bans.all().map(|(_, child, _)| child).collect();
    let literals = |id: ProductionId| -> Vec<SymbolId> {
        let symbols = grammar.production(id).symbols().iter().copied();
        symbols.filter(|&symbol| grammar.role(symbol) == Role::Literal).collect()
    };
    for (reject, production) in checker.reachable() {
        if !production.is_reject() {
            continue;
        }
        let siblings = grammar.definitions(production.result()).map(|(id, _)| id);
        let escaping: Vec<_> = siblings.filter(|id| banned.contains(id)).collect();
        // One whose literals all stand in the reject, in order, was probably meant to be rejected.
        let is_alike = |&&id: &&ProductionId| {
            let (own, mut rest) = (literals(id), literals(reject).into_iter());
            !own.is_empty() && own.iter().all(|&literal| rest.any(|other| other == literal))
        };
        let spans_a_phrase = production.symbols().len() > 1
            || production.symbols().iter().any(|&symbol| grammar.role(symbol) == Role::Phrase);
        let (severity, example) = match (escaping.iter().find(is_alike), escaping.first()) {
            (Some(&alike), _) => (Severity::Warning, alike),
            (None, Some(&first)) if spans_a_phrase => (Severity::Note, first),
            _ => continue,
        };
        let message = format!(
            "with per-state rejects, as in the C sglr and JSGLR, this reject can miss `{}`",
            grammar.sides_text(example)
        );
        let mut diagnostic = Diagnostic::at(production.span(), message)
            .note("priorities send that production to another state; an exact reject rules it out all the same");
        if grammar.rejects() == Rejects::Exact {
            diagnostic = diagnostic.remedy(Remedy::RejectPerState);
        }
        checker.report(severity, LintKind::RejectAcrossStates, diagnostic);
    }
}

pub(super) fn idle(checker: &mut Checker) {
    let grammar = checker.grammar;
    let used: FxHashSet<_> =
        grammar.productions().flat_map(|(_, production)| production.symbols()).copied().collect();
    let shallow = grammar.bans.all().map(|(_, _, by)| by);
    let banning: FxHashSet<_> =
        shallow.chain(grammar.bans.deep.iter().map(|&(.., by)| by)).collect();
    for (id, declaration) in grammar.declarations() {
        let reason = match &declaration.meaning {
            Meaning::Restriction { symbol, lookaheads, .. } => {
                let is_used = used.contains(symbol)
                    || checker.is_reachable[symbol.index()]
                    || grammar.role(*symbol) == Role::Layout;
                if is_used {
                    why_never_checked(grammar, *symbol, lookaheads)
                } else {
                    Some(why_unused(grammar, *symbol, &used))
                }
            }
            Meaning::Priority { .. } if !banning.contains(&id) && is_idle_priority(grammar, id) => {
                Some(
                    "the lower production is never a direct child of the higher one there"
                        .to_owned(),
                )
            }
            _ => None,
        };
        if let Some(reason) = reason {
            let message = format!("this {} can never apply: {reason}", declaration.kind().name());
            checker.report(
                Severity::Note,
                LintKind::IdleDeclaration,
                Diagnostic::at(declaration.span(), message),
            );
        }
    }
}

fn why_unused(grammar: &Grammar, symbol: SymbolId, used: &FxHashSet<SymbolId>) -> String {
    let (level, written) = grammar.symbol(symbol).split();
    if used.iter().any(|&other| grammar.symbol(other).without_level() == written) {
        format!("no production uses `{written}` as a {}symbol", level.prefix())
    } else {
        format!("no production uses `{written}`")
    }
}

fn why_never_checked(
    grammar: &Grammar,
    symbol: SymbolId,
    lookaheads: &[Vec<CharClass>],
) -> Option<String> {
    if grammar.role(symbol) == Role::Class {
        Some("a character class is never reduced".to_owned())
    } else if lookaheads.iter().all(|classes| classes.contains(&CharClass::default())) {
        Some("its lookahead is empty".to_owned())
    } else {
        None
    }
}

/// For a priority that bans nothing itself. It may still join a chain.
fn is_idle_priority(grammar: &Grammar, id: DeclarationId) -> bool {
    let Meaning::Priority { higher, lower, positions, .. } = &grammar.declaration(id).meaning
    else {
        return false;
    };
    let can_nest = |&parent: &ProductionId| {
        lower.iter().any(|&child| {
            grammar.production(parent).symbols().contains(&grammar.shape(child).result)
        })
    };
    (positions.is_some() || !higher.iter().any(can_nest))
        && grammar.without(&[id]).bans.all().len() == grammar.bans.all().len()
}
