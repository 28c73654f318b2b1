//! Faults in layout, comments, quotes and character classes.

use rustc_hash::FxHashSet;

use super::{Checker, Severity};
use crate::diagnostic::{Diagnostic, LintKind};
use crate::dialect::{Change, LayoutStyle};
use crate::grammar::{Grammar, Production, Role, Rule, SymbolId, layout};
use crate::source::Span;
use crate::syntax::{Level, Sentence, Symbol, lookaheads_text};

const QUOTES: [char; 3] = ['"', '\'', '`'];

/// Whether the first character of a symbol can be `wanted`, other than in layout between its parts.
fn can_begin_with(grammar: &Grammar, symbol: SymbolId, wanted: char) -> bool {
    let mut seen = FxHashSet::default();
    let mut pending = vec![symbol];
    while let Some(symbol) = pending.pop() {
        if grammar.class(symbol).is_some_and(|class| class.contains(Some(wanted))) {
            return true;
        }
        if Some(symbol) != grammar.optional_layout() && seen.insert(symbol) {
            pending.extend(
                grammar.definitions(symbol).flat_map(|(_, one)| grammar.openers(one.symbols())),
            );
        }
    }
    false
}

fn literal(grammar: &Grammar, symbol: SymbolId) -> Option<&str> {
    match grammar.symbol(symbol) {
        Symbol::Literal(text) => Some(text),
        _ => None,
    }
}

/// An empty sort stands for the end of the file only if no character may follow it.
pub(super) fn unrestricted_ends(checker: &mut Checker) {
    let grammar = checker.grammar;
    let productions = checker.reachable();
    for &(_, production) in &productions {
        let sort = production.result();
        if production.rule() != Rule::Written
            || !production.symbols().is_empty()
            || grammar.productions_of(sort).len() > 1
        {
            continue;
        }
        let name = checker.name(sort);
        // The sorts that are just this one, as `End` is in `End = EOF`.
        let wrappers: Vec<_> = productions
            .iter()
            .filter(|(_, one)| one.symbols() == [sort])
            .map(|(_, one)| one.result())
            .collect();
        let letters: String =
            name.to_lowercase().chars().filter(char::is_ascii_alphabetic).collect();
        let is_named_so = ["eof", "eoi", "endoffile", "endofinput"]
            .iter()
            .any(|end| letters.ends_with(end) && (letters == *end || name.ends_with("EOF")));
        let is_beside_line_end = grammar.role(sort) == Role::Token
            && wrappers.iter().any(|&wrapper| {
                grammar.is_layout(wrapper) && can_begin_with(grammar, wrapper, '\n')
            });
        let is_restricted = wrappers
            .iter()
            .chain([&sort])
            .any(|&symbol| grammar.lookaheads(symbol).next().is_some());
        if (is_named_so || is_beside_line_end) && !is_restricted {
            let message =
                format!("`{name}` is empty anywhere, and not only at the end of the file");
            let level = grammar.symbol(sort).split().0;
            let note = format!("add the {}restriction `{name} -/- ~[]`", level.prefix());
            checker.warn(
                LintKind::UnrestrictedEnd,
                Diagnostic::at(production.span(), message).note(note),
            );
        }
    }
}

/// Each comment is tried with and without a line end behind it.
pub(super) fn comments_at_the_end(checker: &mut Checker) {
    let grammar = checker.grammar;
    let is_comment = |production: &&Production| {
        production.rule() == Rule::Written
            && !production.is_reject()
            && grammar.is_layout(production.result())
            && production.symbols().len() > 1
    };
    let comments: Vec<_> =
        checker.reachable().into_iter().map(|(_, one)| one).filter(is_comment).collect();
    let Some(layout) = grammar
        .symbols()
        .find(|&symbol| *grammar.symbol(symbol) == Symbol::Layout.at(Level::Lexical))
        .or(grammar.optional_layout().filter(|_| grammar.abilities().layout == LayoutStyle::Sort))
    else {
        return;
    };
    if comments.is_empty() {
        return;
    }
    let Some(mut parser) = checker.parser_of(layout) else { return };
    let mut is_layout = |text: &str| parser.count(text).is_some();
    // Where a line end is not layout, the last line needs one in any case.
    if !is_layout("\n") {
        return;
    }
    let mut marks = FxHashSet::default();
    for production in comments {
        if let Some(mark) = literal(grammar, production.symbols()[0])
            && marks.insert(mark)
            && is_layout(&format!("{mark} x\n"))
            && !is_layout(&format!("{mark} x"))
        {
            let message = format!(
                "a `{mark}` comment on the last line is a syntax error unless a line end follows"
            );
            let note =
                "let it end at the end of the file too, or leave its line end out and restrict it";
            checker.warn(
                LintKind::CommentAtEnd,
                Diagnostic::at(production.span(), message).note(note),
            );
        }
    }
}

/// In context-free syntax, white space after an opening quote can be layout or part of the string.
pub(super) fn layout_in_quotes(checker: &mut Checker) {
    let grammar = checker.grammar;
    let Some(layout) = grammar.optional_layout() else { return };
    let has_spaces = grammar
        .definitions(layout)
        .flat_map(|(_, one)| one.symbols())
        .any(|&symbol| can_begin_with(grammar, symbol, ' '));
    for (_, production) in checker.reachable() {
        if !has_spaces
            || production.rule() != Rule::Written
            || production.level != Level::ContextFree
            || production.is_reject()
        {
            continue;
        }
        let written: Vec<_> = production.symbols().iter().copied().step_by(2).collect();
        let is_quoted = |row: &&[SymbolId]| {
            let (Some(open), Some(close)) = (literal(grammar, row[0]), literal(grammar, row[2]))
            else {
                return false;
            };
            QUOTES.iter().any(|&quote| open.ends_with(quote) && close.starts_with(quote))
        };
        let Some(row) = written.windows(3).find(is_quoted) else { continue };
        let diagnostic = Diagnostic::at(production.span(), "layout may stand inside these quotes");
        if can_begin_with(grammar, row[1], ' ') {
            let inside = checker.name(row[1]);
            let advice = if grammar.abilities().lists_alternatives {
                "define the sort with `lexical`"
            } else {
                "move the quotes to lexical or kernel syntax"
            };
            let note = format!("a space after the first is layout or part of `{inside}`; {advice}");
            checker.warn(LintKind::LayoutInQuotes, diagnostic.note(note));
        } else {
            checker.report(Severity::Note, LintKind::LayoutInQuotes, diagnostic);
        }
    }
}

/// Layout can then take the token, and either the input is ambiguous or the token is never found.
pub(super) fn layout_as_token(checker: &mut Checker) {
    let grammar = checker.grammar;
    let Some(span) = layout::definition(grammar) else { return };
    for (space, token) in layout::shared_with_tokens(grammar) {
        let message = format!("{space:?} is layout, and also the token `{}`", checker.name(token));
        let note = "take it out of the layout; a restriction would leave none for the token";
        checker.warn(LintKind::LayoutIsToken, Diagnostic::at(&span, message).note(note));
    }
}

pub(super) fn layout_restriction(checker: &mut Checker) {
    let openings = layout::restrictable_openings(checker.grammar);
    if !openings.is_empty()
        && let Some(span) = layout::definition(checker.grammar)
    {
        let message = "layout can end early, which is slow and makes empty phrases ambiguous";
        let change = layout::restricting(checker.grammar).and_then(|mut patch| patch.changes.pop());
        let note = match change {
            Some(Change::Replace(old, new)) => format!("write `{new}` for `{old}`"),
            _ if checker.grammar.abilities().conditions => {
                "end it with a `!>>` for each way in which it can begin".to_owned()
            }
            _ => format!(
                "add the context-free restriction `LAYOUT? -/- {}`",
                lookaheads_text(&openings)
            ),
        };
        checker.warn(LintKind::LayoutRestriction, Diagnostic::at(&span, message).note(note));
    }
}

pub(super) fn spaces_in_classes(checker: &mut Checker) {
    for sentence in &checker.grammar.form.definition.sentences {
        let plain = sentence.productions().filter(|(_, production)| production.template.is_none());
        let mut spans: Vec<_> =
            plain.flat_map(|(_, one)| &one.symbols).map(|one| &one.span).collect();
        if let Sentence::Restriction(_, restriction) = sentence {
            spans.push(&restriction.lookaheads_span);
        }
        for space in spans.into_iter().filter_map(space_meant_as_member) {
            let diagnostic = Diagnostic::at(&space, "this space is not a member of the class");
            checker.warn(LintKind::SpaceInClass, diagnostic.note("write `\\ ` for a space"));
        }
    }
}

/// Looks at the first class in a span. Spaces between members are common, so one counts only if it
/// stands at one end of the class, or among white space.
fn space_meant_as_member(span: &Span) -> Option<Span> {
    let (before, rest) = span.text().split_once('[')?;
    let (members, _) = rest.split_once(']')?;
    let has_space = members.contains("\\ ") || members.contains("\\32");
    if before.contains(['"', '\'']) || has_space {
        return None;
    }
    let at = span.range().start + before.len() + 1 + members.find(' ')?;
    let is_at_one_end = members.starts_with(' ') != members.ends_with(' ');
    let is_white = members.split([' ', '\\']).all(|part| ["", "t", "n", "r"].contains(&part));
    (is_white || is_at_one_end).then(|| Span::new(span.file(), at..at + 1))
}
