//! Makes a token as long as it can be, in the restriction that its like have.

use std::cmp::Reverse;
use std::ops::Range;

use indexmap::IndexSet;

use super::usage::Usage;
use crate::char_class::CharClass;
use crate::diagnose::classify::Comparison;
use crate::diagnose::outline::Token;
use crate::dialect::GrammarEdit;
use crate::generate::tokens;
use crate::grammar::{Grammar, Role};
use crate::repair::candidate::Candidate;
use crate::repair::score::{Clue, Feature, Features};
use crate::source::Span;
use crate::syntax::{Level, Restriction, Setting, Symbol};

/// Whether the shorter token is an operator, and the longer one a number with that sign.
pub(super) fn is_sign(comparison: &Comparison) -> bool {
    let Some([Some((_, short)), Some((_, long))]) = comparison.parting_tokens() else {
        return false;
    };
    matches!(comparison.input.chars()[short.clone()], ['-' | '+'])
        && long.start == short.start
        && comparison.input.get(short.end).is_some_and(|c| c.is_ascii_digit())
}

pub(super) fn longest_match(usage: &Usage, comparison: &Comparison) -> Vec<Candidate> {
    let grammar = comparison.forest.grammar();
    let Some([Some((short, span)), Some((long, long_span))]) = comparison.parting_tokens() else {
        return Vec::new();
    };
    let Some(next) = comparison.input.get(span.end).filter(|_| span.start == long_span.start)
    else {
        return Vec::new();
    };
    // Every keyword may have a space after it.
    if next.is_whitespace() && grammar.role(*short) == Role::Literal {
        return Vec::new();
    }
    let own_tail = grammar.tail_class(*short);
    let mut tails = [own_tail, grammar.tail_class(*long)].into_iter();
    let class =
        tails.find(|class| class.contains(Some(next))).unwrap_or_else(|| CharClass::of([next]));
    // The text of a comment must not be forbidden after the white space of the same sort.
    let has_several_forms = grammar.definitions(*short).count() > 1;
    if grammar.is_layout(*short) && has_several_forms && class.has_letters() {
        return Vec::new();
    }
    let symbol = grammar.symbol(*short);
    let is_mark = |symbol: &Symbol| {
        symbol.text().is_some_and(|text| !text.ends_with(tokens::is_word_character))
    };
    let feature = match is_mark(symbol) {
        true if is_sign(comparison) => Feature::BeforeSignedNumber,
        true if next.is_alphanumeric() || !is_mark(grammar.symbol(*long)) => {
            Feature::RestrictSharedMark
        }
        _ => Feature::LongestMatch,
    };
    let Some((_, definition)) = grammar.definitions(*short).next() else { return Vec::new() };
    let near = definition.span();
    let add = |symbol: &Symbol| {
        let (level, symbol) =
            if symbol.text().is_some() { (Level::Lexical, symbol) } else { symbol.split() };
        grammar.patch(GrammarEdit::AddRestriction {
            level,
            symbol: symbol.clone(),
            lookaheads: vec![vec![class.clone()]],
            near,
        })
    };
    let mut all = Vec::from_iter(Features::of(feature).propose(add(symbol)));
    if is_mark(symbol) {
        all.extend(on_next_token(comparison, span, long_span));
    } else if symbol.text().is_some() {
        all.extend(for_keyword(grammar, usage, symbol, next, near, &class));
    }
    all
}

/// After a mark, the token that follows it inside the longer one may be what ends too early.
fn on_next_token(
    comparison: &Comparison,
    mark: &Range<usize>,
    long: &Range<usize>,
) -> Option<Candidate> {
    let grammar = comparison.forest.grammar();
    let mut tokens = comparison.outlines.iter().flat_map(|outline| &outline.tokens);
    let (token, span) = tokens.find(|(symbol, span)| {
        span.start == mark.end && span.end < long.end && grammar.role(*symbol) == Role::Token
    })?;
    let (level, symbol) = grammar.symbol(*token).split();
    let lookaheads = vec![vec![CharClass::of(comparison.input.get(span.end))]];
    let near = grammar.definitions(*token).next()?.1.span();
    Features::of(Feature::RestrictNextToken).propose(grammar.patch(GrammarEdit::AddRestriction {
        level,
        symbol: symbol.clone(),
        lookaheads,
        near,
    }))
}

/// Where one reading has `a` `.` `b` and the other one token, no such token may follow the mark directly.
pub(super) fn mark_inside_token(comparison: &Comparison) -> Option<Candidate> {
    let grammar = comparison.forest.grammar();
    let [mark, after] = (0..2).find_map(|side| {
        let others = &comparison.outlines[1 - side].tokens;
        comparison.outlines[side].tokens.windows(2).find_map(|pair| {
            let [(mark, span), (after, next)] = pair else { return None };
            let is_inside = |(_, whole): &Token| whole.start < span.start && next.end <= whole.end;
            let is_it = grammar.symbol(*mark).text().is_some_and(|text| !tokens::is_word(text))
                && grammar.role(*after) == Role::Token
                && span.end == next.start
                && others.iter().any(is_inside);
            is_it.then_some([*mark, *after])
        })
    })?;
    let patch = grammar.patch(GrammarEdit::AddRestriction {
        level: Level::Lexical,
        symbol: grammar.symbol(mark).clone(),
        lookaheads: vec![vec![grammar.first_characters(after)]],
        near: grammar.definitions(after).next()?.1.span(),
    });
    Features::of(Feature::RestrictSharedMark).propose(patch)
}

/// Extends the restriction of the other keywords, or starts one for all in the module.
fn for_keyword(
    grammar: &Grammar,
    usage: &Usage,
    keyword: &Symbol,
    next: char,
    near: &Span,
    class: &CharClass,
) -> Vec<Candidate> {
    let is_here = |span: &Span| span.file().path() == near.file().path();
    let is_on_keywords = |restriction: &&Restriction| {
        let first = restriction.symbols.first().and_then(|mention| mention.symbol.text());
        first.is_some_and(tokens::is_word)
            && matches!(&restriction.lookaheads[..], [only] if only.len() == 1 && only[0].contains(Some(next)))
    };
    let mut others: Vec<_> = grammar
        .form
        .definition
        .restrictions()
        .map(|(_, restriction)| restriction)
        .filter(is_on_keywords)
        .collect();
    others.sort_by_key(|restriction| {
        (!is_here(&restriction.span), Reverse(restriction.symbols.len()))
    });
    let class = others.first().map_or(class, |like| &like.lookaheads[0][0]).clone();
    let mentions = || {
        let here = grammar
            .written_productions()
            .filter(|(level, one)| *level == Level::ContextFree && is_here(&one.span));
        here.flat_map(|(_, production)| &production.symbols)
    };
    let is_template_text = mentions().any(|mention| {
        mention.symbol == *keyword && matches!(mention.place.setting, Setting::Text(_))
    });
    if is_template_text && !others.iter().any(|restriction| is_here(&restriction.span)) {
        let patch = grammar.patch(GrammarEdit::RestrictKeywords { class, near });
        return Vec::from_iter(
            Features::of(Feature::RestrictAllKeywords)
                .clue_when(!others.is_empty(), Clue::LikeSiblings)
                .propose(patch),
        );
    }
    let is_loose = |symbol: &&Symbol| {
        let is_word = symbol.text().is_some_and(|text| {
            tokens::is_word(text)
                && usage.is_reserved(text)
                    == keyword.text().is_some_and(|own| usage.is_reserved(own))
        });
        is_word
            && grammar.symbol_id(symbol).is_some_and(|id| grammar.lookaheads(id).next().is_none())
    };
    let loose: IndexSet<_> = [keyword]
        .into_iter()
        .chain(mentions().map(|mention| &mention.symbol).filter(is_loose))
        .collect();
    let mut all = Vec::new();
    if let Some(&restriction) = others.first().filter(|restriction| restriction.symbols.len() > 1) {
        let patch =
            grammar.patch(GrammarEdit::ExtendRestriction { restriction, symbol: keyword.clone() });
        all.extend(
            Features::of(Feature::LongestMatch).with_clues([Clue::LikeSiblings]).propose(patch),
        );
    }
    if loose.len() > 2 {
        let symbols = loose.into_iter().cloned().collect();
        let patch = grammar.patch(GrammarEdit::RestrictAll { symbols, class, near });
        all.extend(Features::of(Feature::RestrictAllKeywords).propose(patch));
    }
    all
}
