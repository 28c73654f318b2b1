//! Tokens whose ends or whose layout are not what their author would expect.

use crate::char_class::CharClass;
use crate::diagnostic::{Diagnostic, LintKind};
use crate::grammar::{Grammar, Meaning, Role, Rule, SymbolId};
use crate::lint::{Checker, Severity};
use crate::syntax::{ConditionKind, Level, SortKind, Symbol};

pub(super) fn check(checker: &mut Checker) {
    ends_before_carriage_return(checker);
    phrases_in_tokens(checker);
    unrestricted(checker);
}

/// In CR LF, `$` holds only between the two, so the text before it must take the CR.
fn ends_before_carriage_return(checker: &mut Checker) {
    let grammar = checker.grammar;
    for (_, production) in checker.reachable() {
        let occurrence = grammar.symbol(production.result());
        let Some(class) = occurrence.repeated_class() else { continue };
        let is_rest_of_line = class.contains(Some(char::MAX)) && !class.contains(Some('\r'));
        for condition in occurrence.conditions() {
            if condition.kind == ConditionKind::EndOfLine && is_rest_of_line {
                let message = "in CR LF, `$` holds only after the CR, which this class leaves out";
                let diagnostic = Diagnostic::at(&condition.span, message);
                checker.warn(LintKind::LineEnds, diagnostic.note("take `\\r` out of the class"));
            }
        }
    }
}

/// It is how strings with interpolation are written, and else a surprise.
fn phrases_in_tokens(checker: &mut Checker) {
    let definition = &checker.grammar.form.definition;
    let has_layout = |sort: &Symbol| {
        definition.definitions_of(sort).any(|one| {
            one.layout.is_some() && one.productions().any(|inner| inner.symbols.len() > 1)
        })
    };
    for token in definition.sort_definitions().filter(|one| one.kind == SortKind::Lexical) {
        for mention in token.productions().flat_map(|production| &production.symbols) {
            if let Some(phrase) = mention.symbol.parts().into_iter().find(|part| has_layout(part)) {
                let message = format!(
                    "`{}` is defined with `syntax`, and keeps its layout inside the token `{}`",
                    phrase.name().unwrap_or_default(),
                    token.name()
                );
                let diagnostic = Diagnostic::at(&mention.span, message);
                checker.report(Severity::Note, LintKind::LayoutInToken, diagnostic);
            }
        }
    }
}

/// Nothing makes a token long. A grammar that has one condition on a token knows that.
fn unrestricted(checker: &mut Checker) {
    let grammar = checker.grammar;
    let is_on_a_token = |meaning: &Meaning| match meaning {
        Meaning::Restriction { symbol, .. } | Meaning::LookBack(symbol, _) => {
            !grammar.is_layout(*symbol)
        }
        _ => false,
    };
    if grammar.declarations().any(|(_, declaration)| is_on_a_token(&declaration.meaning)) {
        return;
    }
    let productions = checker.reachable();
    let is_in_a_phrase = |sort: SymbolId| {
        let mut all = productions.iter();
        all.any(|(_, one)| one.level == Level::ContextFree && one.symbols().contains(&sort))
    };
    for &(id, production) in &productions {
        let sort = production.result();
        if production.rule() == Rule::Written
            && grammar.role(sort) == Role::Token
            && is_in_a_phrase(sort)
            && let Some(&last) = production.symbols().last()
            && let Some(class) = tail(grammar, last)
            && grammar.can_be_followed_by(id, class)
        {
            let message = format!("nothing makes `{}` as long as it can be", checker.name(sort));
            let class = grammar.language().written_symbol(&Symbol::Class(class.clone()));
            let diagnostic = Diagnostic::at(production.span(), message);
            checker.warn(
                LintKind::UnrestrictedToken,
                diagnostic.note(format!("end it with `!>> {class}`")),
            );
        }
    }
}

/// The class, if the symbol is a list of one.
fn tail(grammar: &Grammar, symbol: SymbolId) -> Option<&CharClass> {
    let list = grammar.symbol(symbol).bare().without_level();
    list.repeated_class().filter(|_| matches!(list, Symbol::List { .. }))
}
