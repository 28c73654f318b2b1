//! Alternatives, modifiers and priorities that do less in Rascal than they seem to.

use indexmap::IndexMap;

use crate::diagnostic::{Diagnostic, LintKind};
use crate::grammar::{DeclarationKind, Edge, Grammar, Meaning, ProductionId, Rule, SymbolId};
use crate::lint::{Checker, Severity};
use crate::syntax::{self, Alternative, Associativity};

pub(super) fn check(checker: &mut Checker) {
    idle_modifiers(checker);
    inside_groups(checker);
    contradictory_sides(checker);
    twins(checker);
    for productions in by_sort(checker).values() {
        dangling_suffixes(checker, productions);
        low_prefixes(checker, productions);
    }
}

/// The reachable productions that the author wrote.
fn by_sort(checker: &Checker) -> IndexMap<SymbolId, Vec<ProductionId>> {
    let mut sorts = IndexMap::<_, Vec<_>>::new();
    for (id, production) in checker.reachable() {
        if production.rule() == Rule::Written {
            sorts.entry(production.result()).or_default().push(id);
        }
    }
    sorts
}

fn idle_modifiers(checker: &mut Checker) {
    let grammar = checker.grammar;
    for (_, production) in checker.reachable() {
        if production.rule() != Rule::Written {
            continue;
        }
        for modifier in &production.attributes {
            let name = modifier.name.as_str();
            let finding =
                |message: &str| Diagnostic::at(&modifier.span, format!("`{name}` {message}"));
            if Associativity::named(name).is_some() && production.recursive_edges().len() < 2 {
                let message = "does nothing here: the alternative needs its own sort at both ends";
                checker.report(Severity::Note, LintKind::IdleDeclaration, finding(message));
            } else if name == "@reject" {
                let note = "this is an ordinary alternative; `\\` reserves words";
                checker.warn(
                    LintKind::IgnoredAttribute,
                    finding("means nothing to the parser").note(note),
                );
            } else if ["@prefer", "@avoid"].contains(&name) && !grammar.has_preferences() {
                let note = "only a filter obeys it; here that is `prefer-avoid`";
                let diagnostic = finding("means nothing to the parser").note(note);
                checker.report(Severity::Note, LintKind::IgnoredAttribute, diagnostic);
            }
        }
    }
}

/// The outermost group overrides every `>`, group and modifier in it.
fn inside_groups(checker: &mut Checker) {
    let definitions = checker.grammar.form.definition.sort_definitions();
    for alternative in definitions.flat_map(|one| &one.alternatives) {
        let Alternative::Group(outer) = alternative else { continue };
        let mut keywords = Vec::new();
        let mut pending = vec![alternative];
        while let Some(member) = pending.pop() {
            match member {
                Alternative::Group(group) => {
                    for separator in group.separators.iter().filter(|one| one.text() == ">") {
                        let message = "inside a group, `>` counts as `|`";
                        checker.warn(LintKind::IdleDeclaration, Diagnostic::at(separator, message));
                    }
                    keywords.push(&group.keyword);
                    pending.extend(&group.members);
                }
                Alternative::Production(syntax::Production { attributes, .. }) => {
                    keywords.extend(attributes.iter().map(|modifier| &modifier.span));
                }
                Alternative::Reference(..) => {}
            }
        }
        for keyword in keywords {
            if Associativity::named(keyword.text()).is_some_and(|own| own != outer.associativity) {
                let message = format!(
                    "the `{}` group around it overrides this `{}`",
                    outer.keyword.text(),
                    keyword.text()
                );
                checker.warn(LintKind::IdleDeclaration, Diagnostic::at(keyword, message));
            }
        }
    }
}

/// With `left` in one place and `right` in another, an operator nests on neither side.
fn contradictory_sides(checker: &mut Checker) {
    let grammar = checker.grammar;
    let mut first_sides = IndexMap::new();
    for (_, declaration) in grammar.declarations() {
        let Meaning::Associativity { associativity, pairs } = &declaration.meaning else {
            continue;
        };
        for &(member, _) in pairs.iter().filter(|(parent, child)| parent == child) {
            let (side, first) = *first_sides.entry(member).or_insert((associativity, declaration));
            if side != associativity && grammar.production(member).is_infix() {
                let message = format!(
                    "`{}` is `{}` here and `{}` at {}",
                    grammar.reference_text(member),
                    associativity.name(),
                    side.name(),
                    first.span()
                );
                let diagnostic = Diagnostic::at(declaration.span(), message);
                checker.warn(LintKind::DeclarationCycle, diagnostic.note("the bans of both apply"));
            }
        }
    }
}

/// Alternatives count as one only if their labels and modifiers are the same too.
fn twins(checker: &mut Checker) {
    let grammar = checker.grammar;
    let is_excepted = |id| {
        grammar.declarations().any(|(_, declaration)| {
            matches!(&declaration.meaning, Meaning::Except(bans) if bans.iter().any(|ban| ban.1 == id))
        })
    };
    let mut seen = IndexMap::new();
    for (id, production) in checker.reachable() {
        let first = *seen.entry((production.result(), production.symbols())).or_insert(id);
        // Excepts can tell two such alternatives apart, and so can the filter.
        let is_told_apart = || is_excepted(first) || is_excepted(id) || grammar.has_preferences();
        if first != id && production.rule() == Rule::Written && !is_told_apart() {
            let message = format!(
                "this has the symbols of the alternative at {}, so its phrases are ambiguous",
                grammar.production(first).span()
            );
            let note = "to give an alternative a priority in another definition, write `:name`";
            checker.warn(
                LintKind::SameAlternative,
                Diagnostic::at(production.span(), message).note(note),
            );
        }
    }
}

/// Whether it has its own sort at the right edge only, as `"-" Exp` has.
fn is_prefix_operator(grammar: &Grammar, id: ProductionId) -> bool {
    grammar.open_edge(id, Edge::Right).is_some() && grammar.open_edge(id, Edge::Left).is_none()
}

fn has_no_conditions(grammar: &Grammar, id: ProductionId) -> bool {
    let production = grammar.production(id);
    grammar.form.excepts.keys().all(|place| place.production != id)
        && production.symbols().iter().all(|&one| grammar.symbol(one).conditions().is_empty())
}

/// A `>` between `if … then …` and `if … then … else …`. Neither has its sort at the left edge.
fn dangling_suffixes(checker: &mut Checker, productions: &[ProductionId]) {
    let grammar = checker.grammar;
    let is_plain =
        |&&id: &&ProductionId| is_prefix_operator(grammar, id) && has_no_conditions(grammar, id);
    for &short in productions.iter().filter(is_plain) {
        for &long in productions.iter().filter(is_plain) {
            let [own, longer] = [short, long].map(|id| grammar.production(id).symbols());
            let Some(suffix) = longer.strip_prefix(own) else { continue };
            let Some(word) = suffix.iter().find_map(|&one| grammar.symbol(one).text()) else {
                continue;
            };
            let orders_them = |meaning: &Meaning| match meaning {
                Meaning::Priority { higher, lower, .. } => [[short, long], [long, short]]
                    .iter()
                    .any(|[high, low]| higher.contains(high) && lower.contains(low)),
                _ => false,
            };
            let is_ordered = grammar.declarations().any(|(_, one)| orders_them(&one.meaning));
            let (severity, message) = if is_ordered {
                (Severity::Warning, format!("`>` does not settle the dangling `{word}` after this"))
            } else {
                (Severity::Note, format!("`{word}` after this can belong to an outer phrase too"))
            };
            let diagnostic = Diagnostic::at(grammar.production(short).span(), message)
                .note(format!("end the alternative with `() !>> {word:?}`"));
            checker.report(severity, LintKind::DanglingSuffix, diagnostic);
        }
    }
}

/// With `+` above a prefix `-`, `1 + -2 + 3` has two trees. Many grammars live with that.
fn low_prefixes(checker: &mut Checker, productions: &[ProductionId]) {
    let grammar = checker.grammar;
    let ban = |parent, edge, child| grammar.bans.reason(grammar.open_edge(parent, edge)?, child);
    let allows = |parent, edge, child| {
        grammar.open_edge(parent, edge).is_some() && ban(parent, edge, child).is_none()
    };
    for &prefix in productions.iter().filter(|&&id| is_prefix_operator(grammar, id)) {
        let is_above = |&&id: &&ProductionId| {
            ban(id, Edge::Left, prefix)
                .is_some_and(|by| grammar.declaration(by).kind() == DeclarationKind::Priority)
        };
        let conflict = productions.iter().filter(is_above).find_map(|&after| {
            let is_between = |&&before: &&ProductionId| {
                allows(before, Edge::Right, prefix)
                    && allows(after, Edge::Left, before)
                    && allows(prefix, Edge::Right, after)
            };
            Some([*productions.iter().find(is_between)?, after])
        });
        let Some([before, after]) = conflict else { continue };
        let message = format!(
            "this is ambiguous as the last operand of `{}` with `{}` behind it",
            grammar.reference_text(before),
            grammar.reference_text(after)
        );
        let diagnostic = Diagnostic::at(grammar.production(prefix).span(), message)
            .note("`>` bans only a direct child; `!name` on that operand demands brackets there");
        checker.report(Severity::Note, LintKind::DeepConflict, diagnostic);
    }
}
