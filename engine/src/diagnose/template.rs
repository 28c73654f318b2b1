//! SDF3's classic trap: a template such as `<f();>` makes one literal of `()`.

use super::cause::Cause;
use super::trial::{Relief, Trials};
use crate::dialect::GrammarEdit;
use crate::grammar::{Grammar, layout};
use crate::parser::Parser;
use crate::source::Span;
use crate::syntax::{Mention, Setting, Symbol};

const MOST_TRIALS: usize = 24;

/// Where to cut the text of a template.
#[derive(PartialEq)]
struct Cutting<'a> {
    literal: &'a Span,
    cuts: Vec<usize>,
}

/// The bytes at which the characters of a piece of template text start.
fn character_starts(mention: &Mention) -> &[usize] {
    if let Setting::Text(starts) = &mention.place.setting { starts } else { &[] }
}

/// A template whose literal has layout inside it in the input, if cutting it there helps.
pub(super) fn glued_template(trials: &Trials, parser: &Parser) -> Option<Cause> {
    let grammar = &trials.grammar;
    let next = parser.rest().first().copied();
    let previous = parser.input().chars()[..parser.position()].last().copied();
    let is_layout =
        |character| layout::openings(grammar).iter().any(|classes| classes[0].contains(character));
    if !is_layout(next) && !is_layout(previous) {
        return None;
    }
    let mut cuttings = Vec::new();
    for (literal, length) in begun_literals(grammar, parser) {
        for (_, production) in grammar.written_productions() {
            for mention in production.symbols.iter().filter(|mention| mention.symbol == *literal) {
                let Some(&cut) = character_starts(mention).get(length) else { continue };
                // If one cut is not enough, the whole template is cut wherever that is not inside a word.
                let text = mention.span.file().text();
                let is_in_word = |at: usize| {
                    text[..at].ends_with(char::is_alphanumeric)
                        && text[at..].starts_with(char::is_alphanumeric)
                };
                let all = production
                    .symbols
                    .iter()
                    .flat_map(|other| character_starts(other).iter().skip(1))
                    .copied();
                let everywhere = all.filter(|&at| at == cut || !is_in_word(at)).collect();
                cuttings.extend(
                    [vec![cut], everywhere].map(|cuts| Cutting { literal: &mention.span, cuts }),
                );
            }
        }
    }
    cuttings.dedup();
    cuttings.truncate(MOST_TRIALS);
    let confirm = |Cutting { literal, cuts }: &Cutting| {
        let patch = grammar.patch(GrammarEdit::CutText { text: literal, cuts })?;
        let relief = trials.past(trials.edited(&patch)?, parser.position() + 1)?.relief;
        Some(Cause::Template { literal: (*literal).clone(), cuts: cuts.clone(), relief })
    };
    let confirmed = trials.budget.try_each(&cuttings, confirm);
    confirmed.into_iter().min_by_key(|cause| cause.relief().map(Relief::rank))
}

/// The literals of which the input has a beginning just before the error, each with its length.
fn begun_literals<'a>(grammar: &'a Grammar, parser: &Parser) -> Vec<(&'a Symbol, usize)> {
    let before = &parser.input().chars()[..parser.position()];
    // A sibling may have taken the layout, and have failed only behind it.
    let spaces = before.iter().rev().take_while(|c| c.is_whitespace()).count();
    let before = &before[..before.len() - spaces];
    let mut begun = Vec::new();
    for symbol in grammar.symbols().map(|id| grammar.symbol(id)) {
        let text: Vec<_> = symbol.text().unwrap_or_default().chars().collect();
        let fits = |&length: &usize| {
            let start = before.len().checked_sub(length);
            start.is_some_and(|start| {
                before[start..].iter().zip(&text).all(|(a, b)| a.eq_ignore_ascii_case(b))
            }) && !(text[length - 1].is_alphanumeric() && text[length].is_alphanumeric())
        };
        begun.extend((1..text.len()).filter(fits).map(|length| (symbol, length)));
    }
    begun
}
