//! Adds a production for a text that has none, with its sub-phrases generalized to their sorts.

use std::ops::Range;

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::draft::Draft;
use super::rewrite::{Idea, Reading};
use crate::char_class::CharClass;
use crate::diagnose::deviations::Deviation;
use crate::dialect::NewProduction;
use crate::generate::tokens;
use crate::grammar::{ProductionId, Rule, SymbolId};
use crate::repair::score::{Feature, Features};
use crate::syntax::{Level, Symbol};

const MOST_SYMBOLS: usize = 12;

/// How a text is cut into symbols.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Style {
    /// Its first token is a literal, and so is a parenthesis.
    Keyword,
    /// It may begin with a phrase, as an operator does.
    Operator,
    /// As the first, and what stands between brackets is a list if the grammar has one for it.
    Lists,
}

pub(super) struct Generalizer<'r, 'a> {
    reading: &'r Reading<'a>,
    covers: FxHashMap<Range<usize>, Vec<Vec<Symbol>>>,
}

impl<'r, 'a> Generalizer<'r, 'a> {
    pub fn new(reading: &'r Reading<'a>) -> Self {
        Self { reading, covers: FxHashMap::default() }
    }

    pub fn ideas(&mut self, deviation: &Deviation) -> Vec<Idea<'a>> {
        let reading = self.reading;
        let Some(sort) = reading.grammar.next_symbol(deviation.item) else { return Vec::new() };
        let covers = self.covers.entry(deviation.span.clone()).or_insert_with(|| {
            let styles = [Style::Keyword, Style::Operator, Style::Lists];
            let covers: IndexSet<_> = styles
                .into_iter()
                .filter_map(|style| cover(reading, &deviation.span, style))
                .collect();
            covers.into_iter().collect()
        });
        let mut ideas: Vec<_> =
            covers.iter().filter_map(|symbols| phrase(reading, deviation, sort, symbols)).collect();
        ideas.extend(token(reading, deviation, sort));
        ideas
    }
}

/// From left to right, takes the longest phrase that is less than the whole, or else a literal.
fn cover(reading: &Reading, span: &Range<usize>, style: Style) -> Option<Vec<Symbol>> {
    let phrases = &reading.findings.phrases;
    let mut symbols = Vec::new();
    let mut end = span.start;
    while end < span.end {
        let token = phrases.tokens_from(reading.chars, end).next()?;
        let text = reading.text(&token);
        let is_first = symbols.is_empty();
        // A keyword that is in use can begin an inner phrase.
        let is_keyword = tokens::is_word(&text)
            && match reading.usage.is_used(&text) {
                true => is_first && reading.is_plain_name(&token),
                false => reading.usage.is_keyword(&text),
            };
        let must_be_literal =
            is_keyword || if is_first { style != Style::Operator } else { text == "(" };
        let fits = |&&(end, symbol): &&(usize, SymbolId)| {
            end <= span.end && !reading.is_part_of_token(symbol) && (token.start..end) != *span
        };
        let longest =
            phrases.starting_at(token.start).iter().rfind(fits).filter(|_| !must_be_literal);
        let is_enclosed = symbols
            .last()
            .and_then(Symbol::text)
            .is_some_and(|last| last.ends_with(['(', '[', '{']));
        let found = longest.and_then(|&(end, _)| {
            Some((
                end,
                best_symbol(reading, token.start..end, style == Style::Lists && is_enclosed)?,
            ))
        });
        let (next, symbol) = found.unwrap_or((token.end, Symbol::literal(&text)));
        symbols.push(symbol);
        end = next;
        if symbols.len() > MOST_SYMBOLS {
            return None;
        }
    }
    (end == span.end).then_some(symbols)
}

/// Of the symbols that a text can be, the one that an author would have written.
fn best_symbol(reading: &Reading, span: Range<usize>, prefers_list: bool) -> Option<Symbol> {
    let usage = reading.usage;
    let is_name = tokens::is_word(&reading.text(&span));
    let weight = |symbol: &&Symbol| {
        let is_list = matches!(symbol, Symbol::List { .. });
        let is_nullable = reading
            .grammar
            .symbol_id(&(*symbol).clone().at(Level::ContextFree))
            .is_some_and(|id| reading.grammar.is_nullable(id));
        Features::default()
            .times((usage.count(symbol) as f32).ln_1p(), Feature::LogUsesOfPart)
            .when(usage.unused(symbol).is_some() && !is_name, Feature::PartIsUnused)
            .when(is_nullable && !is_list, Feature::PartIsCatchAll)
            .when(is_list == prefers_list, Feature::PartFitsStyle)
            .weight()
    };
    let all =
        reading.symbols_over(&span).map(|symbol| reading.grammar.symbol(symbol).without_level());
    all.max_by(|a, b| weight(a).total_cmp(&weight(b))).cloned()
}

fn phrase<'a>(
    reading: &Reading<'a>,
    deviation: &Deviation,
    sort: SymbolId,
    symbols: &[Symbol],
) -> Option<Idea<'a>> {
    let grammar = reading.grammar;
    let result = grammar.symbol(sort).without_level();
    let written = grammar.definitions(sort).filter(|(_, one)| one.rule() == Rule::Written);
    let siblings: Vec<_> = written.map(|(id, _)| id).collect();
    // In Rascal the place decides the priority, and a prefix operator binds tighter than any infix one.
    let is_prefix = matches!(symbols, [first, last] if first.text().is_some() && last == result);
    let nearest = siblings
        .iter()
        .filter(|&&id| !(is_prefix && grammar.production(id).is_infix()))
        .map(|&id| (likeness(&unwrapped(reading, id), symbols), id))
        .max_by(|a, b| a.0.total_cmp(&b.0));
    let near =
        nearest.map(|(_, id)| id).or(deviation.owners.first().map(|owner| owner.production))?;
    let siblings = siblings.iter().map(|&id| reading.symbols(id)).collect();
    let draft = Draft { reading, sort, result, symbols, siblings };
    let features = draft.features_of_shape(&deviation.span).times(
        nearest.map_or(0.0, |(likeness, _)| likeness * likeness),
        Feature::LikenessToSibling,
    );
    let new = match nearest {
        Some(_) if grammar.production(near).level == Level::ContextFree => {
            reading.new_production(near, symbols.to_vec())
        }
        _ => NewProduction::new(Level::ContextFree, symbols.to_vec(), result.clone()),
    };
    reading.addition(
        new,
        near,
        sort,
        deviation.span.clone(),
        draft.with_each_symbol(features, near),
    )
}

/// The symbols of a production. Of an injection whose sort has only one production, those of that.
fn unwrapped<'a>(reading: &Reading<'a>, id: ProductionId) -> Vec<&'a Symbol> {
    if let [only] = reading.grammar.production(id).symbols()
        && let [inner] = reading.grammar.productions_of(*only)
        && reading.grammar.production(*inner).rule() == Rule::Written
    {
        return reading.symbols(*inner);
    }
    reading.symbols(id)
}

/// From 0 to 1. Two keywords count as nearly the same.
fn likeness(sibling: &[&Symbol], symbols: &[Symbol]) -> f32 {
    let shape = |symbol: &Symbol| match symbol.text() {
        Some(text) if tokens::is_word(text) => Symbol::literal(""),
        _ => symbol.clone(),
    };
    let theirs: Vec<_> = sibling.iter().map(|symbol| shape(symbol)).collect();
    let ours: Vec<_> = symbols.iter().map(shape).collect();
    1.0 - strsim::generic_levenshtein(&theirs, &ours) as f32
        / theirs.len().max(ours.len()).max(1) as f32
}

/// A lexical production for a sort that has none, or for a token that its others do not match.
fn token<'a>(reading: &Reading<'a>, deviation: &Deviation, sort: SymbolId) -> Option<Idea<'a>> {
    let Reading { usage, grammar, .. } = reading;
    let result = grammar.symbol(sort).without_level();
    let text = reading.text(&deviation.span);
    let lexical = grammar.symbol_id(&result.clone().at(Level::Lexical));
    let sibling = lexical.and_then(|lexical| grammar.definitions(lexical).next()).map(|(id, _)| id);
    let is_quotation = text.len() > 1
        && tokens::end(reading.chars, deviation.span.start) == deviation.span.end
        && text.starts_with(['"', '\'']);
    if sibling.is_none() && usage.undefined(result).is_none()
        || text.contains(char::is_whitespace) && !is_quotation
    {
        return None;
    }
    let symbols =
        if is_quotation { quotation(text.chars().next()?) } else { runs(&text, sibling.is_none()) };
    let near = sibling.or(deviation.owners.first().map(|owner| owner.production))?;
    let is_number =
        text.trim_start_matches(['-', '+', '.']).starts_with(|c: char| c.is_ascii_digit());
    let features = Features::of(Feature::AddToken)
        .times(symbols.len() as f32, Feature::NewSymbols)
        .when(
            sibling.is_some()
                && !(is_number && lexical.is_some_and(|lexical| is_numeric(reading, lexical))),
            Feature::TokenUnlikeSiblings,
        )
        .when(reading.is_plain_name(&deviation.span), Feature::TokenIsName)
        .with_clues(usage.undefined(result));
    let mut restriction = None;
    if let Some(last @ Symbol::List { .. }) = symbols.last().filter(|_| sibling.is_none()) {
        restriction =
            Some(reading.restriction(result.clone(), last.repeated_class()?.clone(), near));
    }
    let new = NewProduction::new(Level::Lexical, symbols, result.clone());
    let mut idea = reading.addition(new, near, sort, deviation.span.clone(), features)?;
    idea.edits.extend(restriction);
    Some(idea)
}

fn is_numeric(reading: &Reading, token: SymbolId) -> bool {
    let inside = reading.grammar.reachable_from(token, |_| true);
    let classes = || {
        reading
            .grammar
            .symbols()
            .filter(|symbol| inside[symbol.index()])
            .filter_map(|symbol| reading.grammar.class(symbol))
    };
    classes().any(|class| class.contains(Some('1'))) && !classes().any(CharClass::has_letters)
}

fn quotation(quote: char) -> Vec<Symbol> {
    let mark = Symbol::literal(&quote.to_string());
    let inside = Symbol::Class(CharClass::of([quote, '\n']).complement());
    vec![mark.clone(), inside.list(None, true), mark]
}

/// `12.5e3` gives `[0-9]+ "." [0-9]+ "e" [0-9]+`, and a word gives a name if the sort has no production yet.
fn runs(text: &str, is_first: bool) -> Vec<Symbol> {
    let letters = CharClass::of(('a'..='z').chain('A'..='Z'));
    let digits = CharClass::of('0'..='9');
    if is_first && tokens::is_word(text) {
        let rest = letters.union(&digits).union(&CharClass::of(['_']));
        return vec![Symbol::Class(letters), Symbol::Class(rest).list(None, true)];
    }
    let chars: Vec<_> = text.chars().collect();
    let run = |run: &[char]| match run[0].is_ascii_digit() {
        true => Symbol::Class(digits.clone()).list(None, false),
        false => Symbol::Literal(run.iter().collect()),
    };
    chars.chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()).map(run).collect()
}
