//! Finds what else a fix changes, by parsing sentences around the edited productions with both grammars.

use std::hash::Hash;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::Fare;
use crate::batch::{Attempt, BatchParser};
use crate::diagnose::Trials;
use crate::diagnose::outline::Outline;
use crate::forest::Phrase;
use crate::generate::{Deriver, Sample};
use crate::grammar::{Grammar, Item, ProductionId, Rule};
use crate::input::Input;
use crate::repair::report::Evidence;
use crate::syntax::Symbol;

/// The sizes of the sentences for one production.
const SIZES: [usize; 10] = [0, 1, 1, 1, 2, 2, 2, 3, 3, 4];
const MOST_PRODUCTIONS: usize = 6;
/// Of the other operators of a sort, this many are set against an edited one.
const MOST_OPERATORS: usize = 60;

/// How many sentences a fix treats badly.
#[derive(Clone, Copy, Default)]
pub(crate) struct SentenceCounts {
    /// They had one tree, and now have several.
    pub made_ambiguous: usize,
    /// They had one tree, and now have another.
    pub changed: usize,
    /// They parsed, and no longer do.
    pub lost: usize,
    pub gained: usize,
    /// Of those gained: the ambiguous ones.
    pub gained_ambiguous: usize,
    pub left_ambiguous: usize,
}

struct Sentence {
    sample: Sample,
    /// Whether it uses a production that the fix changes, so that it may well not parse as before.
    is_outdated: bool,
}

type Sides<'a> = (Vec<&'a Symbol>, &'a Symbol);

fn sides(grammar: &Grammar, id: ProductionId) -> Sides<'_> {
    let production = grammar.production(id);
    (
        production.symbols().iter().map(|&symbol| grammar.symbol(symbol)).collect(),
        grammar.symbol(production.result()),
    )
}

/// The written productions of `grammar` that `other` lacks.
pub(crate) fn only_in(grammar: &Grammar, other: &Grammar) -> Vec<ProductionId> {
    // A symbol with a condition is known by its place, which an edit shifts.
    if grammar.abilities().conditions {
        only_in_by(grammar, other, Grammar::sides_text)
    } else {
        only_in_by(grammar, other, sides)
    }
}

fn only_in_by<'a, Key: Hash + Eq>(
    grammar: &'a Grammar,
    other: &'a Grammar,
    key: impl Fn(&'a Grammar, ProductionId) -> Key,
) -> Vec<ProductionId> {
    let known: FxHashSet<_> = other.productions().map(|(id, _)| key(other, id)).collect();
    let written = grammar
        .productions()
        .filter(|(_, production)| production.rule() == Rule::Written && !production.is_reject());
    written.map(|(id, _)| id).filter(|&id| !known.contains(&key(grammar, id))).collect()
}

/// Sentences with each production alone, and with each operator of its sort on either side of it.
fn samples(grammar: &Grammar, productions: &[ProductionId], has_operators: bool) -> Vec<Sample> {
    if productions.is_empty() {
        return Vec::new();
    }
    let mut deriver = Deriver::new(grammar, 1);
    let mut samples = Vec::new();
    let edges = |id| {
        let production = grammar.production(id);
        production
            .recursive_edges()
            .into_iter()
            .map(move |edge| Item::new(id, production.position_of_written(edge)))
    };
    for &id in productions.iter().take(MOST_PRODUCTIONS) {
        samples.extend(SIZES.iter().filter_map(|&size| deriver.sentence(id, size)));
        if !has_operators || edges(id).next().is_none() {
            continue;
        }
        let siblings = grammar.definitions(grammar.shape(id).result).map(|(other, _)| other);
        for other in siblings.filter(|&other| edges(other).next().is_some()).take(MOST_OPERATORS) {
            samples.extend(edges(id).filter_map(|place| deriver.nested(place, other)));
            samples.extend(edges(other).filter_map(|place| deriver.nested(place, id)));
        }
    }
    samples
}

/// Whether one of these productions is in a reading of an ambiguity, or there are none.
fn is_ambiguous_by(
    trials: &Trials,
    parser: &mut BatchParser,
    input: &Arc<Input>,
    productions: &[ProductionId],
) -> bool {
    let Attempt::Accepted(forest, root) = trials.attempt_with(parser, input) else { return true };
    let uses_one = |phrase: Phrase| {
        let mut outlines =
            forest.surviving(phrase).map(|reading| Outline::new(&forest, phrase.node, reading));
        outlines.any(|outline| outline.productions(&forest).any(|id| productions.contains(&id)))
    };
    productions.is_empty() || forest.ambiguities(root).into_iter().any(uses_one)
}

/// `focus` are productions of the grammar as it is. The shortest sentence of each kind goes into `evidence`.
pub(crate) fn compare_sentences(
    trials: &Trials,
    edited: &Arc<Grammar>,
    focus: &[ProductionId],
    evidence: &mut Evidence,
) -> SentenceCounts {
    let grammar = &trials.grammar;
    let outdated = only_in(grammar, edited);
    let kept: Vec<_> = focus.iter().copied().filter(|id| !outdated.contains(id)).collect();
    let mut sentences = Vec::new();
    let mut add = |samples: Vec<Sample>, is_outdated| {
        sentences.extend(samples.into_iter().map(|sample| Sentence { sample, is_outdated }))
    };
    add(samples(grammar, &outdated, false), true);
    add(samples(grammar, &kept, true), false);
    let added = only_in(edited, grammar);
    add(samples(edited, &added, true), !outdated.is_empty());
    sentences.sort_by(|a, b| {
        (a.sample.phrase().len(), &a.sample.text).cmp(&(b.sample.phrase().len(), &b.sample.text))
    });
    sentences.dedup_by(|a, b| a.sample.text == b.sample.text);

    let mut parsers = [grammar, edited].map(|grammar| BatchParser::new(Arc::clone(grammar)));
    let mut counts = SentenceCounts::default();
    let own_text = trials.input.text(0..trials.input.char_count().min(1_000));
    let is_news = |phrase: &str| {
        !phrase.is_empty() && !own_text.replace(' ', "").contains(&phrase.replace(' ', ""))
    };
    for Sentence { sample, is_outdated } in sentences {
        if trials.budget.check().is_break() {
            break;
        }
        let input = Arc::new(Input::new(&sample.text));
        let [before, after] = parsers.each_mut().map(|parser| Fare::of(trials, parser, &input));
        let note = |slot: &mut Option<String>| {
            slot.get_or_insert_with(|| sample.phrase().to_owned());
        };
        match (before, after) {
            (Fare::Fails(_), Fare::Fails(_)) => {}
            (Fare::Fails(_), Fare::OneTree(_)) => {
                counts.gained += 1;
                if is_news(sample.phrase()) {
                    note(&mut evidence.also_parses);
                }
            }
            // The grammar's own ambiguities are not the fault of the fix.
            (Fare::Fails(_), Fare::Ambiguous)
                if !is_ambiguous_by(trials, &mut parsers[1], &input, &added) => {}
            (Fare::Fails(_), Fare::Ambiguous) => {
                counts.gained += 1;
                counts.gained_ambiguous += 1;
                note(&mut evidence.makes_ambiguous);
            }
            (_, Fare::Fails(_)) => {
                counts.lost += usize::from(!is_outdated);
                note(&mut evidence.no_longer_parses);
            }
            (Fare::OneTree(_), Fare::Ambiguous) => {
                counts.made_ambiguous += 1;
                note(&mut evidence.makes_ambiguous);
            }
            (Fare::OneTree(old), Fare::OneTree(new)) if old != new && !is_outdated => {
                counts.changed += 1;
                note(&mut evidence.changes_tree);
            }
            (Fare::OneTree(_), Fare::OneTree(_)) => {}
            (Fare::Ambiguous, Fare::OneTree(_)) => evidence.settles += 1,
            (Fare::Ambiguous, Fare::Ambiguous) if !focus.is_empty() => {
                counts.left_ambiguous += 1;
                note(&mut evidence.leaves_ambiguous);
            }
            (Fare::Ambiguous, Fare::Ambiguous) => {}
        }
    }
    counts
}
