//! SDF2 names a production in a priority by repeating it. If the two differ, the grammar has both.

use rustc_hash::FxHashSet;

use crate::diagnose::classify::Comparison;
use crate::dialect::GrammarEdit;
use crate::repair::candidate::Candidate;
use crate::repair::score::{Clue, Feature, Features};
use crate::syntax;

/// The edit of one symbol that makes `production` the same as `model`.
fn aligning<'a>(
    production: &'a syntax::Production,
    model: &syntax::Production,
) -> Option<GrammarEdit<'a>> {
    let [own, wanted] = [production, model]
        .map(|one| one.symbols.iter().map(|mention| &mention.symbol).collect::<Vec<_>>());
    let index = own.iter().zip(&wanted).take_while(|(a, b)| a == b).count();
    let is_rest_same = |own_from: usize, wanted_from: usize| {
        own.get(own_from..).is_some_and(|rest| Some(rest) == wanted.get(wanted_from..))
    };
    if is_rest_same(index + 1, index + 1) {
        Some(GrammarEdit::ReplaceSymbol { production, index, symbol: wanted[index].clone() })
    } else if is_rest_same(index, index + 1) {
        Some(GrammarEdit::InsertSymbol { production, index, symbol: wanted[index].clone() })
    } else {
        is_rest_same(index + 1, index).then_some(GrammarEdit::RemoveSymbol { production, index })
    }
}

/// For a production of the readings that stands only in the syntax or only in priorities, and has a near twin in the other.
pub(super) fn reconciling(comparison: &Comparison) -> Vec<Candidate> {
    let grammar = comparison.forest.grammar();
    let groups = grammar.form.definition.priorities().flat_map(|(_, chain)| &chain.groups);
    let copies: Vec<_> = groups.flat_map(|group| &group.productions).collect();
    let syntax = || grammar.written_productions().map(|(_, production)| production);
    let used =
        comparison.outlines.iter().flat_map(|outline| outline.productions(comparison.forest));
    let used: FxHashSet<_> = used.map(|id| grammar.production(id).span().range()).collect();
    let length = |production: &syntax::Production| {
        production.symbols.iter().map(|mention| mention.symbol.to_string().len()).sum::<usize>()
    };
    let mut all = Vec::new();
    for &copy in copies.iter().filter(|copy| !syntax().any(|written| written.has_sides_of(copy))) {
        let is_twin = |written: &&syntax::Production| {
            written.result.symbol == copy.result.symbol
                && written.symbols.len() + copy.symbols.len() > 2
                && (used.contains(&written.span.range()) || used.contains(&copy.span.range()))
                && !copies.iter().any(|other| other.has_sides_of(written))
        };
        for twin in syntax().filter(is_twin) {
            for (changed, model) in [(twin, copy), (copy, twin)] {
                let features = Features::of(Feature::AlignCopy)
                    .when(length(model) < length(changed), Feature::CopyLosesSymbol)
                    .with_clues([Clue::OnlyInPriority]);
                all.extend(
                    features.propose(aligning(changed, model).and_then(|edit| grammar.patch(edit))),
                );
            }
        }
    }
    all
}
