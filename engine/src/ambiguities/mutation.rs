//! Makes new texts from the phrases of the user's examples.

use std::ops::Range;

use indexmap::IndexMap;

use super::probe::Sentence;
use crate::generate::Deriver;
use crate::grammar::{ProductionId, Role, SymbolId};

const LONGEST_PHRASE: usize = 120;
/// So that rare constructs are mutated as often as common ones.
const MOST_PER_PRODUCTION: usize = 16;
const LARGEST_SIZE: usize = 6;

struct Fragment {
    text: Vec<char>,
    /// Its children, with their spans in `text`.
    parts: Vec<(SymbolId, Range<usize>)>,
}

#[derive(Default)]
pub(super) struct Material {
    fragments: IndexMap<ProductionId, Vec<Fragment>>,
    /// By symbol.
    texts: IndexMap<SymbolId, Vec<String>>,
}

impl Material {
    pub fn add(&mut self, example: &Sentence) {
        let forest = &example.trees.forest;
        for phrase in example.phrases() {
            let span = forest.span(phrase.node);
            let Some(reading) = forest.surviving(phrase).next() else { continue };
            if span.is_empty() || span.len() > LONGEST_PHRASE {
                continue;
            }
            let text = &example.input.chars()[span.clone()];
            let known = self.fragments.entry(forest.production(reading)).or_default();
            if known.len() == MOST_PER_PRODUCTION || known.iter().any(|other| other.text == text) {
                continue;
            }
            let children = forest.child_nodes(reading).iter().flatten();
            let part = |&child| {
                let Range { start, end } = forest.span(child);
                (forest.symbol(child), start - span.start..end - span.start)
            };
            let mut parts: Vec<_> = children.map(part).collect();
            parts.retain(|&(symbol, _)| forest.grammar().role(symbol) != Role::Literal);
            known.push(Fragment { text: text.to_vec(), parts });
            self.texts.entry(forest.symbol(phrase.node)).or_default().push(text.iter().collect());
        }
    }

    pub fn is_empty(&self) -> bool {
        self.fragments.is_empty()
    }

    /// A sentence around a phrase in which one part is new: taken from another example, or derived.
    /// A part that is layout is thereby left out.
    pub fn mutant(&self, deriver: &mut Deriver, random: &mut fastrand::Rng) -> Option<String> {
        let (&production, fragments) = random.choice(&self.fragments)?;
        let Fragment { text, parts } = random.choice(fragments)?;
        let (symbol, span) = random.choice(parts)?;
        let new = match self.texts.get(symbol) {
            Some(texts) if random.bool() => random.choice(texts)?.clone(),
            _ => deriver.text(*symbol, random.usize(..=LARGEST_SIZE))?,
        };
        let mut phrase = String::from_iter(&text[..span.start]);
        phrase += &new;
        if span.is_empty() && !new.is_empty() {
            phrase.extend(deriver.space());
        }
        phrase.extend(&text[span.end..]);
        deriver.around(production, &phrase)
    }
}
