//! SDF3's classic traps: a template such as `<f();>` makes one literal of `()`, and a keyword of `f`.

use super::inquiry::Inquiry;
use crate::diagnose::Cause;
use crate::dialect::{Change, Edit, Proposal};
use crate::grammar::{Grammar, ProductionId, Rule, layout};
use crate::parser::Parser;
use crate::source::Span;
use crate::syntax::{self, Mention, Symbol};

const MOST_TEMPLATES: usize = 24;

/// The literals that come from the text of a template, each with its production.
fn pieces(grammar: &Grammar) -> impl Iterator<Item = (&syntax::Production, &Mention)> {
    let templates = grammar
        .written_productions()
        .map(|(_, written)| written)
        .filter(|written| written.template.is_some());
    let is_text = |mention: &Mention| {
        matches!(mention.symbol, Symbol::Literal(_) | Symbol::CaseInsensitive(_))
            && !mention.span.text().starts_with('"')
    };
    templates
        .flat_map(|one| one.symbols.iter().map(move |mention| (one, mention)))
        .filter(move |(_, mention)| is_text(mention))
}

/// The bytes of the file at which the characters of a piece start. An escape takes two.
fn starts(piece: &Span) -> impl Iterator<Item = usize> {
    let mut is_escaped = false;
    let characters = piece
        .text()
        .char_indices()
        .filter(move |&(_, c)| !std::mem::replace(&mut is_escaped, c == '\\'));
    characters.map(|(at, _)| piece.range().start + at)
}

/// A space in a template cuts a literal, and changes nothing else.
pub(crate) fn cutting(literal: &Span, cuts: &[usize]) -> Proposal {
    let file = literal.file();
    let range = cuts
        .iter()
        .fold(literal.range(), |range, &cut| range.start.min(cut - 1)..range.end.max(cut + 1));
    let old = Span::new(
        file,
        if file.text().get(range.clone()).is_some() { range } else { literal.range() },
    );
    let mut new = old.text().to_owned();
    cuts.iter()
        .rev()
        .filter(|cut| old.range().contains(cut))
        .for_each(|cut| new.insert(cut - old.range().start, ' '));
    Proposal::new(
        Change::Replace(old.text().to_owned(), new),
        cuts.iter().map(|&cut| Edit::at(file, cut..cut, " ")),
    )
}

/// A quoted literal is no keyword. This is for a `reject` that comes from `template options`.
pub(crate) fn quoting(grammar: &Grammar, reject: ProductionId) -> Option<Proposal> {
    let (&[literal], options) =
        (grammar.production(reject).symbols(), grammar.production(reject).span())
    else {
        return None;
    };
    let literal = Some(grammar.symbol(literal)).filter(|_| options.text().contains("keyword"))?;
    let own = pieces(grammar)
        .filter(|(_, piece)| piece.symbol == *literal && piece.span.file() == options.file());
    let quote = |(production, piece): (&syntax::Production, &Mention)| {
        let is_square = production
            .span
            .text()
            .split_once('=')
            .is_some_and(|(_, right)| right.trim_start().starts_with('['));
        Edit::replace(
            &piece.span,
            if is_square { format!("[{literal}]") } else { format!("<{literal}>") },
        )
    };
    let edits: Vec<_> = own.map(quote).collect();
    Some(Proposal::new(
        Change::Replace(edits.first()?.span.text().to_owned(), edits[0].text.clone()),
        edits,
    ))
}

impl Inquiry<'_> {
    pub(crate) fn glued_template(&self, parser: &Parser) -> Option<Cause> {
        let grammar = &self.grammar;
        layout::openings(grammar)
            .iter()
            .find(|classes| classes[0].contains(parser.rest().first().copied()))?;
        let items =
            parser.active().flat_map(|stack| parser.table().kernel(parser.stack(stack).state));
        let inside = items.filter(|item| {
            grammar.production(item.production).rule() == Rule::Literal
                && grammar.next_symbol(**item).is_some()
        });
        let mut candidates = Vec::new();
        for item in inside {
            let literal = grammar.symbol(grammar.shape(item.production).result);
            for (production, piece) in pieces(grammar).filter(|(_, piece)| piece.symbol == *literal)
            {
                let Some(cut) = starts(&piece.span).nth(item.dot()) else { continue };
                // If one cut is not enough, the whole template is cut wherever that is not inside a word.
                let text = piece.span.file().text();
                let is_in_word = |at: usize| {
                    text[..at].ends_with(char::is_alphanumeric)
                        && text[at..].starts_with(char::is_alphanumeric)
                };
                let own = pieces(grammar).filter(|(other, _)| other.span == production.span);
                let all = own
                    .flat_map(|(_, piece)| starts(&piece.span).skip(1))
                    .filter(|&at| at == cut || !is_in_word(at));
                candidates.extend([(&piece.span, vec![cut]), (&piece.span, all.collect())]);
            }
        }
        candidates.dedup();
        candidates.truncate(MOST_TEMPLATES);
        let attempt = |(literal, cuts): &(&Span, Vec<usize>)| {
            let (relief, _) = self.relief(
                grammar.edited(&cutting(literal, cuts).edits).ok()?,
                parser.position() + 1,
            )?;
            Some((relief, (*literal).clone(), cuts.clone()))
        };
        let (relief, literal, cuts) = self
            .budget
            .try_each(&candidates, attempt)
            .into_iter()
            .min_by_key(|(relief, ..)| relief.order())?;
        Some(Cause::Template { literal, cuts, relief })
    }
}
