//! Reserved words that no production uses, and keywords that are not reserved.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Checker, Severity};
use crate::diagnostic::{Diagnostic, LintKind};
use crate::grammar::{Grammar, Preference, Production, Role, Rule, SymbolId};
use crate::syntax::Symbol;

/// The text of a literal that is a word.
fn word(grammar: &Grammar, symbol: SymbolId) -> Option<&str> {
    let (Symbol::Literal(text) | Symbol::CaseInsensitive(text)) = grammar.symbol(symbol) else {
        return None;
    };
    let is_word = text.starts_with(char::is_alphabetic) && text.chars().all(is_word_char);
    is_word.then_some(text)
}

fn is_word_char(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '-'
}

/// The words that rejects name, directly or through a sort of keywords, each with a production that has it.
fn reserved<'a>(checker: &Checker<'a>) -> Vec<(&'a str, &'a Production)> {
    let grammar = checker.grammar;
    let mut pending: Vec<_> =
        checker.reachable().into_iter().map(|(_, one)| one).filter(|one| one.is_reject()).collect();
    pending.reverse();
    let mut seen = FxHashSet::default();
    let mut words = Vec::new();
    while let Some(production) = pending.pop() {
        if let &[only] = production.symbols()
            && seen.insert(only)
        {
            match word(grammar, only) {
                Some(text) => words.push((text, production)),
                None => pending.extend(grammar.definitions(only).map(|(_, one)| one)),
            }
        }
    }
    words
}

/// The words in the literals that the start symbols lead to without a reject, in lower case.
fn words_in_use(grammar: &Grammar) -> FxHashSet<String> {
    let mut words = FxHashSet::default();
    let mut seen = FxHashSet::default();
    let mut pending = vec![grammar.production(grammar.top()).result()];
    while let Some(symbol) = pending.pop() {
        if !seen.insert(symbol) {
            continue;
        }
        if let Symbol::Literal(text) | Symbol::CaseInsensitive(text) = grammar.symbol(symbol) {
            words.extend(text.split(|c| !is_word_char(c)).map(str::to_lowercase));
            words.extend(text.split(|c: char| !c.is_alphanumeric()).map(str::to_lowercase));
        }
        pending.extend(grammar.definitions(symbol).flat_map(|(_, one)| one.symbols()));
    }
    words
}

/// Languages reserve words for later, so this is a warning only if it looks like an accident: the
/// word is the only such one, or is spelled almost like a keyword that is not reserved.
pub(super) fn unused(checker: &mut Checker) {
    let reserved = reserved(checker);
    let in_use = words_in_use(checker.grammar);
    let is_reserved = |word: &str| reserved.iter().any(|(own, _)| own.eq_ignore_ascii_case(word));
    let unreserved: Vec<_> =
        in_use.iter().filter(|word| word.len() > 2 && !is_reserved(word)).collect();
    let unused: Vec<_> =
        reserved.iter().filter(|(word, _)| !in_use.contains(&word.to_lowercase())).collect();
    for &&(word, production) in &unused {
        let message = format!("`{word}` is reserved, but no reachable production uses it");
        let mut diagnostic = Diagnostic::at(production.span(), message);
        let is_near =
            |other: &&&String| word.len() > 3 && strsim::damerau_levenshtein(word, other) == 1;
        let near = unreserved.iter().filter(is_near).min();
        if let Some(near) = near {
            diagnostic = diagnostic.note(format!("`{near}` is used, and is not reserved"));
        }
        let is_accident = near.is_some() || unused.len() == 1 && reserved.len() > 1;
        let severity = if is_accident { Severity::Warning } else { Severity::Note };
        checker.report(severity, LintKind::UnusedKeyword, diagnostic);
    }
}

/// A phrase that ends in something empty takes in the layout before that, and a reject of its word does not.
pub(super) fn missed_rejects(checker: &mut Checker) {
    let grammar = checker.grammar;
    let mut sorts = FxHashSet::default();
    for (_, reject) in checker.reachable() {
        let sort = reject.result();
        let (true, &[only]) = (reject.is_reject(), reject.symbols()) else { continue };
        if grammar.role(sort) != Role::Phrase {
            continue;
        }
        let is_inside = grammar.reachable_from(only, |_| true);
        let mut inside = grammar.symbols().filter(|id| is_inside[id.index()]);
        if sorts.insert(sort)
            && let Some(word) = inside.find_map(|id| word(grammar, id))
            && let Some(mut parser) = checker.parser_of(sort)
            && parser.count(word).is_none()
            && parser.count(&format!("{word} ")).is_some()
        {
            let name = checker.name(sort);
            let message = format!("this misses `{word}` wherever layout follows it");
            let note = format!(
                "`{name}` can end in something empty, and then takes in that layout; end the reject in the same way"
            );
            checker.warn(LintKind::MissedReject, Diagnostic::at(reject.span(), message).note(note));
        }
    }
}

/// The symbols that can begin right after `symbol`, with only layout between.
fn followers(checker: &Checker, symbol: SymbolId) -> FxHashSet<SymbolId> {
    let grammar = checker.grammar;
    let mut uses = FxHashMap::<_, Vec<_>>::default();
    for (_, production) in checker.reachable() {
        for (position, &child) in production.symbols().iter().enumerate() {
            uses.entry(child).or_default().push((production, position));
        }
    }
    let mut pending = Vec::new();
    let mut ending = vec![symbol];
    while let Some(inner) = ending.pop() {
        for (production, position) in uses.remove(&inner).unwrap_or_default() {
            let rest = &production.symbols()[position + 1..];
            pending.extend(grammar.openers(rest));
            if rest.iter().all(|&next| grammar.is_nullable(next)) {
                ending.push(production.result());
            }
        }
    }
    let mut followers = FxHashSet::default();
    while let Some(next) = pending.pop() {
        if grammar.role(next) == Role::Phrase && followers.insert(next) {
            pending.extend(
                grammar.definitions(next).flat_map(|(_, one)| grammar.openers(one.symbols())),
            );
        }
    }
    followers
}

/// A list of names takes a phrase behind it as more names, if that is only a keyword and names.
pub(super) fn unreserved(checker: &mut Checker) {
    let grammar = checker.grammar;
    for (id, list) in checker.reachable() {
        let (Rule::ListNext, &[_, _, name]) = (list.rule(), list.symbols()) else { continue };
        let is_token = |(_, one): (_, &Production)| one.rule() == Rule::Injection;
        if !list.is_inserted_layout(1)
            || grammar.role(name) != Role::Token && !grammar.definitions(name).all(is_token)
            || !grammar.constraints(id).is_empty()
        {
            continue;
        }
        let followers = followers(checker, list.result());
        let mut parser = None;
        for (id, production) in checker.reachable() {
            let [first, rest @ ..] = production.symbols() else { continue };
            let Some(keyword) = word(grammar, *first) else { continue };
            let is_taken = |&symbol: &SymbolId| {
                symbol == name || symbol == list.result() || grammar.is_nullable(symbol)
            };
            let is_settled = production.is_reject()
                || grammar.preference(id) != Preference::Neutral
                || grammar.has_constraints();
            if is_settled || !followers.contains(&production.result()) || !rest.iter().all(is_taken)
            {
                continue;
            }
            let Some(parser) = parser.get_or_insert_with(|| checker.parser_of(name)) else { break };
            if parser.count(keyword).is_some() {
                let name = checker.name(name);
                let message = format!(
                    "`{keyword}` is not reserved, so a list of `{name}` before it can take it"
                );
                let advice = if grammar.abilities().conditions {
                    "put it behind a `\\` in"
                } else {
                    "reject it as"
                };
                let note = format!("{advice} `{name}`; that list is at {}", list.span());
                checker.warn(
                    LintKind::UnreservedKeyword,
                    Diagnostic::at(production.span(), message).note(note),
                );
            }
        }
    }
}
