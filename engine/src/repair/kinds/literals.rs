//! Restores a keyword that the grammar has misspelled or lost.

use indexmap::IndexMap;

use super::rewrite::{Idea, Reading};
use super::symbols::named_after;
use super::usage::Usage;
use crate::diagnose::classify::Comparison;
use crate::diagnose::{Cause, Mismatch};
use crate::dialect::GrammarEdit;
use crate::generate::tokens;
use crate::grammar::{Item, ProductionId, Rule};
use crate::repair::candidate::Candidate;
use crate::repair::customs::Custom;
use crate::repair::score::{Clue, Feature, Features};
use crate::syntax::Symbol;

/// How many tokens before the error are looked at.
const MOST_TOKENS: usize = 400;

/// One of the two is misspelled, and it is not the one that is known from elsewhere.
pub(super) fn misspelling(
    reading: &Reading,
    id: ProductionId,
    literal: &Symbol,
    word: &str,
) -> Features {
    let usage = reading.usage;
    let old = literal.text().unwrap_or_default();
    let is_named_after_old =
        named_after(reading, id, old).is_some() && named_after(reading, id, word).is_none();
    Features::of(Feature::Respell)
        .when(
            Custom::Keywords.has(old) || usage.count(literal) > 2 || is_named_after_old,
            Feature::OldSpellingIsKnown,
        )
        .when(usage.is_known(word) || usage.is_reserved(word), Feature::NewSpellingIsKnown)
        .with_clues([Clue::Misspelling { old: old.to_owned(), new: word.to_owned() }])
}

/// A keyword that the grammar misspells can pass for a name, so that the error shows much later.
pub(super) fn misspelled<'a>(reading: &Reading<'a>) -> Vec<Idea<'a>> {
    let Reading { grammar, usage, .. } = reading;
    let mut words = IndexMap::new();
    for token in tokens::up_to(reading.chars, reading.findings.error, MOST_TOKENS) {
        words.insert(reading.text(&token), token);
    }
    words.retain(|word, _| tokens::is_word(word) && usage.is_keyword(word));
    let mut ideas = Vec::new();
    for (id, production) in
        grammar.productions().filter(|(_, one)| one.rule() == Rule::Written && !one.is_reject())
    {
        for (index, literal) in reading.symbols(id).into_iter().enumerate() {
            let Symbol::Literal(old) = literal else { continue };
            if Custom::Keywords.has(old) {
                continue;
            }
            for (word, span) in words.iter().filter(|(word, _)| tokens::is_misspelling(old, word)) {
                let features = misspelling(reading, id, literal, word)
                    .with_clues(usage.unused_keyword(word))
                    .with_clues(named_after(reading, id, word));
                let Some(written) = reading.written(id) else { continue };
                let edits = vec![GrammarEdit::ReplaceSymbol {
                    production: written,
                    index,
                    symbol: Symbol::literal(word),
                }];
                let item = Item::new(id, production.position_of_written(index));
                ideas.push(Idea {
                    edits,
                    features,
                    cause: Cause::Production {
                        item,
                        span: span.clone(),
                        mismatch: Mismatch::Other,
                    },
                });
            }
        }
    }
    ideas
}

/// A production of a reading is named after a reserved word that nothing uses, so it may have lost that.
pub(super) fn lost_keyword(usage: &Usage, comparison: &Comparison) -> Vec<Candidate> {
    let grammar = comparison.forest.grammar();
    let candidate = |id: ProductionId| {
        let name = grammar.production(id).constructor()?;
        let word = name.to_lowercase();
        let clues = [usage.unused_keyword(&word)?, Clue::NamedAfter(name.to_owned())];
        let edit = GrammarEdit::InsertSymbol {
            production: grammar.written(id)?,
            index: 0,
            symbol: Symbol::literal(&word),
        };
        Features::of(Feature::Respell).with_clues(clues).propose(grammar.patch(edit))
    };
    comparison.tops().into_iter().filter_map(candidate).collect()
}
