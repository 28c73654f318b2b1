//! SDF3's classic trap: a template such as `<f();>` makes one literal of `()`, so `f( );` does not parse.

use super::edits::Proposal;
use super::{Cause, Change, Edit, Inquiry, layout};
use crate::syntax::Sentence;
use crate::{Parser, Rule, Span};

const MOST_TEMPLATES: usize = 24;

/// A space in a template cuts a literal, and changes nothing else.
pub(super) fn cutting(literal: &Span, cut: usize) -> Proposal {
    let (front, back) = literal.text().split_at(cut - literal.range().start);
    Proposal::new(
        Change::Replace(literal.text().to_owned(), format!("{front} {back}")),
        [Edit::at(literal.file(), cut..cut, " ")],
    )
}

impl Inquiry<'_> {
    pub(super) fn glued_template(&self, parser: &Parser) -> Option<Cause> {
        let grammar = &self.grammar;
        layout::openings(grammar).iter().find(|classes| classes[0].contains(parser.rest().first().copied()))?;
        let items = parser.active().flat_map(|stack| parser.table().kernel(parser.stack(stack).state));
        let inside = items.filter(|item| {
            grammar.production(item.production).rule() == Rule::Literal && grammar.next_symbol(**item).is_some()
        });
        let mut places = Vec::new();
        for item in inside {
            let literal = grammar.symbol(grammar.shape(item.production).result);
            for sentence in &grammar.form.definition.sentences {
                let Sentence::Production(_, production @ crate::syntax::Production { is_template: true, .. }) =
                    sentence
                else {
                    continue;
                };
                for mention in production
                    .symbols
                    .iter()
                    .filter(|mention| mention.symbol == *literal && !mention.span.text().starts_with('"'))
                {
                    // An escape takes two characters of the file.
                    let mut is_escaped = false;
                    let mut starts = mention
                        .span
                        .text()
                        .char_indices()
                        .filter(|&(_, c)| !std::mem::replace(&mut is_escaped, c == '\\'));
                    places.extend(
                        starts.nth(item.dot()).map(|(at, _)| (mention.span.clone(), mention.span.range().start + at)),
                    );
                }
            }
        }
        places.truncate(MOST_TEMPLATES);
        let attempt = |(literal, cut): &(Span, usize)| {
            let (relief, _) =
                self.relief(grammar.edited(&cutting(literal, *cut).edits).ok()?, parser.position() + 1)?;
            Some((relief, literal.clone(), *cut))
        };
        let (relief, literal, cut) =
            self.budget.try_each(&places, attempt).into_iter().min_by_key(|(relief, ..)| relief.order())?;
        Some(Cause::Template { literal, cut, relief })
    }
}
