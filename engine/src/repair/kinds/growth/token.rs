//! Adds a new kind of token, generalized by its runs of digits and letters.

use super::Gap;
use super::siblings::Siblings;
use crate::char_class::CharClass;
use crate::dialect::{GrammarEdit, NewProduction};
use crate::generate::tokens;
use crate::grammar::{Grammar, ProductionId, Role, Rule, SymbolId};
use crate::repair::customs::Custom;
use crate::repair::kinds::rewrite::{Idea, Reading};
use crate::repair::score::{Feature, Features};
use crate::syntax::{Level, Symbol};

/// A sort of tokens gets one more production. A sort of phrases gets a new sort of tokens.
pub(super) fn idea<'a>(reading: &Reading<'a>, gap: &Gap, siblings: &Siblings) -> Option<Idea<'a>> {
    let Reading { usage, grammar, chars, .. } = reading;
    let text = reading.text(&gap.span);
    let quote = text.chars().next().filter(|&c| tokens::is_quote(c) && text.len() > 1);
    let quote = quote.filter(|_| tokens::end(chars, gap.span.start) == gap.span.end);
    let parts_tokens =
        |c: char| c.is_whitespace() || tokens::is_quote(c) || tokens::nesting(c) != 0;
    if quote.is_none() && text.trim_start_matches('\'').contains(parts_tokens) {
        return None;
    }
    let symbols = quote.map_or_else(|| runs(&text), quotation);
    let is_number =
        text.trim_start_matches(tokens::is_mark).starts_with(|c: char| c.is_ascii_digit());
    let features = Features::of(Feature::AddToken)
        .times(symbols.len() as f32, Feature::PiecesOfToken)
        .when(
            symbols.iter().filter_map(Symbol::text).any(|mark| Custom::Levels.has(mark)),
            Feature::TokenHasOperator,
        )
        .when(reading.cuts_a_token(&gap.span), Feature::CutsToken)
        .times(reading.log_tokens_since(gap.span.start), Feature::LogTokensSincePhrase);
    let undefined = usage.undefined(siblings.result);
    let is_known = reading.symbols_over(&gap.span).any(|sort| is_token(grammar, sort));
    if undefined.is_none() && (is_known || text.starts_with(char::is_alphabetic)) {
        return None;
    }
    if siblings.lexical.is_some() || undefined.is_some() {
        let token = siblings.lexical.map(|id| grammar.shape(id).result);
        let is_alike = token.is_some_and(|token| is_numeric(grammar, token) == is_number);
        let features = features.when(is_alike, Feature::TokenLikeSiblings).with_clues(undefined);
        let near = siblings.lexical.or(gap.user)?;
        let new = NewProduction::new(Level::Lexical, symbols, siblings.result.clone());
        return reading.addition(new, near, gap.sort, gap.span.clone(), features);
    }
    if !is_number && quote.is_none() {
        return None;
    }
    let (near, model) = sibling_with_token(grammar, siblings, is_number)?;
    let name = fresh_sort(grammar, siblings.result)?;
    let new = NewProduction::new(Level::Lexical, symbols, Symbol::sort(&name));
    let (of_model, _) = grammar.definitions(model).last()?;
    let token = GrammarEdit::AddProduction { new, near: reading.written(of_model)? };
    let constructor = grammar.production(near).constructor().map(|_| name.clone());
    let wrapper =
        NewProduction { constructor, ..reading.new_production(near, vec![Symbol::sort(&name)]) };
    let features = features
        .and(Feature::NewSortOfTokens)
        .when(is_numeric(grammar, model) == is_number, Feature::TokenLikeSiblings);
    let mut idea = reading.addition(wrapper, near, gap.sort, gap.span.clone(), features)?;
    idea.edits.push(token);
    Some(idea)
}

/// A production that is nothing but a token, with that token. A number is set beside numbers.
fn sibling_with_token(
    grammar: &Grammar,
    siblings: &Siblings,
    is_number: bool,
) -> Option<(ProductionId, SymbolId)> {
    let with_token = siblings.all.iter().filter_map(|sibling| {
        let [only] = &sibling.symbols[..] else { return None };
        let token = grammar.symbol_id(&only.clone().at(Level::Lexical))?;
        let is_written = grammar.definitions(token).any(|(_, one)| one.rule() == Rule::Written);
        (grammar.role(token) == Role::Token && is_written).then_some((sibling.id, token))
    });
    with_token.max_by_key(|&(_, token)| is_numeric(grammar, token) == is_number)
}

fn fresh_sort(grammar: &Grammar, user: &Symbol) -> Option<String> {
    let stem = format!("{}Token", user.name()?);
    let is_taken = |name: &str| grammar.symbols().any(|id| grammar.symbol(id).name() == Some(name));
    let numbered = (2..).map(|number| format!("{stem}{number}"));
    std::iter::once(stem.clone()).chain(numbered).find(|name| !is_taken(name))
}

/// Whether it can have digits, and few letters if any.
fn is_numeric(grammar: &Grammar, token: SymbolId) -> bool {
    let inside = grammar.reachable_from(token, |_| true);
    let classes = || {
        let parts = grammar.symbols().filter(|symbol| inside[symbol.index()]);
        parts.filter_map(|symbol| grammar.class(symbol))
    };
    let has_alphabet = |class: &CharClass| class.includes(&CharClass::of('a'..='z'));
    classes().any(|class| class.includes(&digits(2))) && !classes().any(has_alphabet)
}

fn digits(radix: u32) -> CharClass {
    CharClass::of(('0'..='z').filter(|c| c.is_digit(radix)))
}

fn quotation(quote: char) -> Vec<Symbol> {
    let mark = Symbol::literal(&quote.to_string());
    let inside = Symbol::Class(CharClass::of([quote, '\n']).complement());
    vec![mark.clone(), inside.list(None, true), mark]
}

/// `12.5e3` gives `[0-9]+ "." [0-9]+ "e" [0-9]+`, and `$x` gives `"$"` and a name.
fn runs(text: &str) -> Vec<Symbol> {
    let some = |class| Symbol::Class(class).list(None, false);
    if let Some((prefix, rest)) = text.split_at_checked(2)
        && let Some(radix) = Custom::Radixes.name_of(prefix).and_then(|radix| radix.parse().ok())
        && !rest.is_empty()
        && rest.chars().all(|c| c.is_digit(radix))
    {
        return vec![Symbol::literal(prefix), some(digits(radix))];
    }
    let mut symbols = Vec::new();
    let mut rest = text;
    let mut follows_digits = false;
    while let Some(first) = rest.chars().next() {
        let run = |belongs: &dyn Fn(char) -> bool| rest.find(|c| !belongs(c)).unwrap_or(rest.len());
        let length;
        if first.is_ascii_digit() {
            length = run(&|c| c.is_ascii_digit());
            symbols.push(some(digits(10)));
        } else if first.is_ascii_alphabetic() && !follows_digits {
            length = run(&|c| c.is_ascii_alphanumeric() || c == '_');
            let letters = CharClass::of(('a'..='z').chain('A'..='Z'));
            let others = letters.union(&digits(10)).union(&CharClass::of(['_']));
            symbols.extend([Symbol::Class(letters), Symbol::Class(others).list(None, true)]);
        } else {
            let is_letter = first.is_ascii_alphabetic();
            length = run(&|c| !c.is_ascii_digit() && c.is_ascii_alphabetic() == is_letter);
            symbols.push(Symbol::literal(&rest[..length]));
        }
        follows_digits = first.is_ascii_digit();
        rest = &rest[length..];
    }
    symbols
}

/// Whether a sort is lexical, or the context-free twin of one that is.
pub(super) fn is_token(grammar: &Grammar, sort: SymbolId) -> bool {
    let is_lexical = |id: SymbolId| grammar.role(id) == Role::Token;
    let mut definitions = grammar.definitions(sort);
    is_lexical(sort)
        || definitions.any(|(_, one)| {
            matches!(one.symbols(), &[only] if is_lexical(only)
                    && grammar.symbol(only).name() == grammar.symbol(sort).name())
        })
}
