//! Shows the readings of an ambiguity side by side, bracketed in the user's text.

use std::ops::Range;

use sglr_engine::{Ambiguity, AmbiguityKind, Part, Reading, Role, Rule};
use unicode_width::UnicodeWidthStr;

use super::Explainer;
use crate::terminal::english::{counted, listed};
use crate::terminal::styled::{Line, Tone};
use crate::terminal::width::fit;

/// Text between two brackets is cut to this many characters.
const MOST_BETWEEN: usize = 24;
const MOST_PARTS: usize = 12;
const MOST_PRODUCTIONS: usize = 4;

/// The outermost part for each span. Empty ones count only if the ambiguity is about them.
fn shown_parts<'a>(ambiguity: &Ambiguity, reading: &'a Reading) -> Vec<&'a Part> {
    let mut parts: Vec<&Part> = reading.parts.iter().collect();
    if !matches!(ambiguity.kind, AmbiguityKind::NullableList | AmbiguityKind::LayoutPlacement)
        && parts.iter().any(|part| !part.span.is_empty())
    {
        parts.retain(|part| !part.span.is_empty());
    }
    parts.dedup_by_key(|part| part.span.clone());
    parts.truncate(MOST_PARTS);
    parts
}

impl Explainer<'_> {
    pub fn ambiguity_sentence(&self, ambiguity: &Ambiguity) -> String {
        let production =
            |index: usize| ambiguity.productions[index.min(ambiguity.productions.len() - 1)];
        let [first, second] = [0, 1].map(|index| {
            format!("`{}`", self.spelling.text(&self.grammar.sides_text(production(index))))
        });
        let [sort, literal] =
            [0, 1].map(|index| self.spelling.result(self.grammar, production(index)));
        let place = self.spelling.place(self.grammar.production(production(0)).span());
        let reason = match ambiguity.kind {
            AmbiguityKind::TokenBoundaries => {
                format!("Token boundaries: {}", self.boundary_clause(ambiguity, &sort, &place))
            }
            AmbiguityKind::Duplicate => {
                let other = self.spelling.place(self.grammar.production(production(1)).span());
                format!("Duplicate: {first} ({place}) has the symbols of the production at {other}")
            }
            AmbiguityKind::EmptyAlternative => {
                format!(
                    "Empty alternative: {sort} can be empty ({place}), perhaps by a slip such as a `|` too many"
                )
            }
            AmbiguityKind::LayoutOrToken => {
                format!("Layout or token: the white space of {sort} ({place}) is layout too")
            }
            AmbiguityKind::MissedReject => {
                format!(
                    "Missed reject: the reject at {place} has only the word, but {second} also takes in the layout behind it, since its end can be empty"
                )
            }
            AmbiguityKind::TokenSorts if matches!(&ambiguity.tokens[..], [short, long] if short.span != long.span) =>
            {
                format!(
                    "Two token sorts: several of {sort} ({place}) in a row are also one {literal}"
                )
            }
            AmbiguityKind::Overrun => {
                format!("Overrun: {first} ({place}) can end in more than one place")
            }
            AmbiguityKind::Keyword => {
                format!(
                    "Keyword against identifier: {literal} is also {} ({place})",
                    crate::terminal::english::with_article(&sort)
                )
            }
            AmbiguityKind::LayoutPlacement => {
                format!(
                    "Layout placement: the layout can stand on either side of something in {first} ({place})"
                )
            }
            AmbiguityKind::Associativity => {
                format!("Associativity: {first} ({place}) can nest to the left and to the right")
            }
            AmbiguityKind::Priority => {
                format!("Priority: nothing orders {first} ({place}) and {second}")
            }
            AmbiguityKind::DanglingSuffix => {
                format!(
                    "Dangling suffix: the end can belong to the inner or the outer construct, {first} ({place})"
                )
            }
            AmbiguityKind::InjectionChains => {
                format!("Injection chains: {first} ({place}) and {second} lead to the same phrase")
            }
            AmbiguityKind::NullableList => {
                format!("Nullable list: an element can be empty, by {first} ({place})")
            }
            AmbiguityKind::StartSymbols => {
                format!(
                    "Start symbols: more than one of them ({place}) matches; {} chooses one",
                    self.start_option()
                )
            }
            AmbiguityKind::Cycle => {
                format!("Cycle: the phrase derives itself, by {first} ({place})")
            }
            AmbiguityKind::ListOfLists => {
                format!(
                    "List of lists: {first} ({place}) is a list in a list, so nothing tells where one ends"
                )
            }
            AmbiguityKind::Neighbours => {
                format!(
                    "Neighbours: nothing separates the parts of {first} ({place}), so text can belong to either"
                )
            }
            AmbiguityKind::TokenSorts => {
                format!("Two token sorts: both {sort} ({place}) and {literal} match one token")
            }
            AmbiguityKind::LayoutInQuotes => {
                format!(
                    "Layout in quotes: {first} ({place}) is context-free, so white space inside the quotes can be layout"
                )
            }
            AmbiguityKind::SeparatorOperator => {
                format!(
                    "Separator or operator: the operator of {first} ({place}) also separates the list {literal}"
                )
            }
            AmbiguityKind::DeepConflict => {
                format!(
                    "Deep conflict: {first} ({place}) is below {second}, but `>` bans it only as a direct operand, and here it lies deeper"
                )
            }
            _ if first == second => format!("{first} ({place}) matches in more than one way"),
            _ => format!("Two productions: {first} ({place}) and {second} both match"),
        };
        let repeats: Vec<_> = ambiguity.repeats.iter().map(|span| self.place(span.start)).collect();
        let repeats = if repeats.is_empty() {
            String::new()
        } else {
            format!(" The same happens at {}.", listed(&repeats, "and", 4))
        };
        let (symbol, readings) = (
            self.spelling.symbol(self.grammar, ambiguity.symbol),
            counted(ambiguity.reading_count, "reading"),
        );
        format!(
            "{reason}. As {symbol}, {} at {} has {readings}.{repeats}",
            self.text(&ambiguity.span),
            self.place(ambiguity.span.start)
        )
    }

    /// Only a token that is longer in another reading can be said to end too early.
    fn boundary_clause(&self, ambiguity: &Ambiguity, sort: &str, place: &str) -> String {
        let name = |token: &Part| self.spelling.symbol(self.grammar, token.symbol);
        match &ambiguity.tokens[..] {
            [short, long] if short.span.start == long.span.start && name(short) == name(long) => {
                format!("nothing makes {sort} ({place}) as long as it can be")
            }
            [short, long] if short.span.start == long.span.start => {
                let longer = match self.grammar.role(long.symbol) {
                    Role::Literal => name(long),
                    _ => format!("the {} {}", name(long), self.text(&long.span)),
                };
                format!("{sort} ({place}) is also the beginning of {longer}")
            }
            _ => format!("the text of {sort} ({place}) can also be layout"),
        }
    }

    /// The text with brackets around what the other readings lack. Each piece tells whether it is a bracket.
    pub(super) fn bracketed(
        &self,
        ambiguity: &Ambiguity,
        reading: &Reading,
    ) -> Vec<(String, bool)> {
        let parts = shown_parts(ambiguity, reading);
        let spans = |one| shown_parts(ambiguity, one).into_iter().map(|part| &part.span);
        let is_inner = |span: &&Range<usize>| **span != ambiguity.span;
        let has_same_brackets =
            |other| spans(other).filter(is_inner).eq(spans(reading).filter(is_inner));
        // Where two readings have the same brackets, only names tell them apart.
        let needs_names =
            ambiguity.readings.iter().filter(|one| has_same_brackets(one)).count() > 1;
        let parts = parts.into_iter().filter(|part| needs_names || part.span != ambiguity.span);
        let mut pieces = Vec::new();
        let mut at = ambiguity.span.start;
        let mut ends = Vec::new();
        let mut advance = |pieces: &mut Vec<_>, to: usize| {
            pieces.push((self.spelling.abridged(self.input, at..to.max(at), MOST_BETWEEN), false));
            at = to.max(at);
        };
        for part in parts.map(Some).chain([None]) {
            while let Some(end) = ends.pop_if(|end| part.is_none_or(|part| *end <= part.span.start))
            {
                advance(&mut pieces, end);
                pieces.push(("]".to_owned(), true));
            }
            advance(&mut pieces, part.map_or(ambiguity.span.end, |part| part.span.start));
            let Some(part) = part else { break };
            let is_named = needs_names || part.span.is_empty();
            let name = if is_named && self.grammar.role(part.symbol) != Role::Literal {
                format!("{}:", self.spelling.symbol(self.grammar, part.symbol))
            } else {
                String::new()
            };
            pieces.push((format!("[{name}"), true));
            ends.push(part.span.end);
        }
        pieces
    }

    pub(super) fn bracketed_text(&self, ambiguity: &Ambiguity, reading: &Reading) -> String {
        self.bracketed(ambiguity, reading).into_iter().map(|(text, _)| text).collect()
    }

    /// In columns if they fit, else one below the other.
    pub(super) fn readings(&self, ambiguity: &Ambiguity) -> Vec<Line> {
        let column = |(number, reading): (usize, &Reading)| {
            let mut text = Line::new(format!("{number}  "), Tone::Strong);
            for (piece, is_bracket) in self.bracketed(ambiguity, reading) {
                text.push(piece, if is_bracket { Tone::Ambiguous } else { Tone::Plain });
            }
            let production = |&id| {
                let place = self.spelling.place(self.grammar.production(id).span());
                let sides = fit(
                    &self.spelling.production(self.grammar, id),
                    self.width.saturating_sub(place.width() + 7),
                );
                Line::plain(format!("   {sides}  ")).then(place, Tone::Faint)
            };
            let is_written = |id: &&_| self.grammar.production(**id).rule() == Rule::Written;
            let mut chain: Vec<_> = reading.chain.iter().filter(is_written).collect();
            if chain.is_empty() {
                chain.extend(&reading.chain);
            }
            let productions = chain.into_iter().take(MOST_PRODUCTIONS).map(production);
            std::iter::once(text).chain(productions).collect::<Vec<_>>()
        };
        let columns: Vec<_> = (1..).zip(&ambiguity.readings).map(column).collect();
        let widths: Vec<_> =
            columns.iter().map(|lines| lines.iter().map(Line::width).max().unwrap_or(0)).collect();
        let abreast = (1..=columns.len())
            .rev()
            .find(|&count| count * (widths.iter().max().unwrap_or(&0) + 3) <= self.width + 1)
            .unwrap_or(1);
        let width = widths.into_iter().max().unwrap_or(0);
        let mut lines = Vec::new();
        for group in columns.chunks(abreast) {
            for row in 0..group.iter().map(Vec::len).max().unwrap_or(0) {
                let mut line = Line::plain("  ");
                for (index, column) in group.iter().enumerate() {
                    if index > 0 {
                        line.push(
                            " ".repeat((index * (width + 3) - 1).saturating_sub(line.width())),
                            Tone::Plain,
                        );
                        line.push(" │ ", Tone::Faint);
                    }
                    line.append(column.get(row).cloned().unwrap_or_default());
                }
                lines.push(line);
            }
        }
        lines
    }
}
