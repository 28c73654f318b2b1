//! Proves that no text has two trees.
//!
//! Read two trees of one text from the left. If the grammar over tokens is LR(1), they agree for as
//! long as their tokens do. Their next tokens then start at the same place, if a stretch of layout
//! has only one end. And those tokens are the same, if no state expects two that can match there.

use fixedbitset::FixedBitSet;

use super::conflicts::{self, Method, Survey};
use super::overlaps::Overlaps;
use super::token_grammar::{Follows, TokenGrammar};
use crate::batch::lexicon::Lexicon;
use crate::budget::Budget;
use crate::grammar::{Grammar, Role, Rule, SymbolId};
use crate::table::{Column, Columns};

/// `simple` is the survey of the SLR(1) automaton.
pub(super) fn is_unambiguous(
    tokens: &TokenGrammar,
    columns: &Columns,
    follows: &Follows,
    simple: &Survey,
    budget: &Budget,
) -> bool {
    let Some(clashes) = clashing_tokens(tokens, columns, follows) else { return false };
    let is_deterministic = |survey: &Survey| {
        let has_clash = |expected: &FixedBitSet| {
            clashes.iter().any(|&[one, other]| expected[one] && expected[other])
        };
        survey.is_complete && survey.conflicts.is_empty() && !survey.expected.iter().any(has_clash)
    };
    is_deterministic(simple)
        || is_deterministic(&conflicts::survey(tokens, Method::Canonical, budget))
}

/// The indexes of the tokens that a scanner could not tell apart. `None` if no scanner would do at all.
fn clashing_tokens(
    tokens: &TokenGrammar,
    columns: &Columns,
    follows: &Follows,
) -> Option<Vec<[usize; 2]>> {
    let grammar = tokens.grammar;
    let symbols: Vec<_> = tokens.tokens.iter().copied().collect();
    if grammar.has_reject_on_cycle() || symbols.iter().any(|&token| grammar.is_nullable(token)) {
        return None;
    }
    let layout = grammar.optional_layout().filter(|&layout| is_used(tokens, layout));
    let terminals: Vec<_> = symbols.iter().copied().chain(layout).collect();
    let lexicon = Lexicon::of_tokens(grammar, columns, &terminals)?;
    let overlaps = Overlaps { grammar, columns, lexicon: &lexicon };
    let mut anywhere = columns.no_columns();
    if let Some(layout) = layout {
        anywhere = overlaps.first_columns(layout);
        let is_unique = is_joinable(grammar, layout)
            && is_between_all_tokens(tokens, layout)
            && overlaps.among(&[layout], |_, _| true)?.is_empty();
        if !anywhere.is_clear() && !is_unique {
            return None;
        }
    }
    anywhere.insert(columns.end().index());
    let firsts: Vec<_> = symbols.iter().map(|&token| overlaps.first_columns(token)).collect();
    let columns_of = |followers: &FixedBitSet| {
        let mut all = anywhere.clone();
        followers.ones().for_each(|follower| all.union_with(&firsts[follower]));
        all
    };
    let behind: Vec<_> = follows.of_tokens.iter().map(columns_of).collect();
    let index = |token: SymbolId| tokens.tokens.get_index_of(&token).expect("it is a token");
    let may_follow = |token, column: Column| behind[index(token)][column.index()];
    Some(overlaps.among(&symbols, may_follow)?.into_iter().map(|pair| pair.map(index)).collect())
}

fn is_used(tokens: &TokenGrammar, layout: SymbolId) -> bool {
    tokens.productions.iter().any(|&id| tokens.grammar.production(id).symbols().contains(&layout))
}

/// Whether two stretches of layout make one. Then it does not matter how many could stand between two tokens.
fn is_joinable(grammar: &Grammar, layout: SymbolId) -> bool {
    let joins = |&inner: &SymbolId| {
        grammar.role(inner) == Role::Layout
            && grammar.definitions(inner).any(|(_, one)| one.rule() == Rule::Layout)
    };
    grammar.productions_of(layout).iter().map(|&id| grammar.production(id)).all(|production| {
        production.rule() == Rule::Optional && production.symbols().iter().all(joins)
    })
}

/// In kernel syntax, whether layout may come next would depend on the tree.
fn is_between_all_tokens(tokens: &TokenGrammar, layout: SymbolId) -> bool {
    tokens.productions[1..].iter().all(|&id| {
        let production = tokens.grammar.production(id);
        let symbols = production.symbols();
        let is_surrounded = symbols.first() == Some(&layout) && symbols.last() == Some(&layout);
        symbols.windows(2).all(|pair| pair.contains(&layout))
            && (production.rule() != Rule::Start || is_surrounded)
    })
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;
    use std::time::Duration;

    use super::*;
    use crate::ambiguities::jobs::Workshop;
    use crate::{BatchParser, Input, Loader};

    /// Tokens that overlap in many ways, and any part of the declarations that keep them apart.
    fn random_grammar(random: &mut fastrand::Rng) -> String {
        let symbols =
            ["S", "T", "T", "Id", "Id?", r#""a""#, r#""ab""#, r#""/""#, r#""//""#, r#""b/""#];
        let mut text =
            "module Main exports context-free start-symbols S\ncontext-free syntax\n".to_owned();
        for result in ["S", "T", "S", "T"].into_iter().take(random.usize(2..=4)) {
            for _ in 0..random.usize(1..=3) {
                text += &format!("{} ", random.choice(symbols).unwrap());
            }
            text += &format!("-> {result} {}\n", random.choice(["", "{left}"]).unwrap());
        }
        text += "lexical syntax [ab]+ -> Id  [\\ ] -> LAYOUT\n";
        let optional = [
            (8, "context-free restrictions LAYOUT? -/- [\\ ]"),
            (3, "lexical syntax \"//\" [a]* [b] -> LAYOUT"),
            (5, "context-free restrictions LAYOUT? -/- [\\/].[\\/]"),
            (5, "lexical restrictions Id -/- [ab]"),
            (3, "context-free restrictions Id -/- [ab]"),
            (5, "lexical restrictions \"a\" \"ab\" -/- [ab]"),
            (5, "lexical restrictions \"/\" -/- [\\/]"),
            (3, "lexical syntax \"a\" -> Id {reject}"),
            (5, "context-free syntax \"ab\" -> Id {reject}"),
            (1, "syntax <Id-CF> <T-CF> -> <S-CF>"),
        ];
        for (tenths, section) in optional {
            if random.u8(..10) < tenths {
                text += &format!("{section}\n");
            }
        }
        text
    }

    /// The search hides most wrong proofs by finding a sentence first, so this asks for the proof alone.
    #[test]
    fn no_short_text_is_ambiguous_after_a_proof() {
        let mut texts = vec![String::new()];
        for stem in 0..1_365 {
            texts.extend(
                "ab/ ".chars().map(|last| format!("{}{last}", texts[stem])).collect::<Vec<_>>(),
            );
        }
        let inputs: Vec<_> = texts.iter().map(|text| Arc::new(Input::new(text))).collect();
        let budget = Budget::new(Duration::MAX);
        let mut random = fastrand::Rng::with_seed(1);
        let mut proofs = 0;
        for _ in 0..400 {
            let source = random_grammar(&mut random);
            let Ok(grammar) = Loader::from_text("test.sdf", &source).load() else { continue };
            let grammar = Arc::new(grammar);
            let Workshop { tokens, columns, .. } = Workshop::new(&grammar, &budget, 0);
            let follows = tokens.follows();
            let survey = conflicts::survey(&tokens, Method::Simple(&follows), &budget);
            if !is_unambiguous(&tokens, &columns, &follows, &survey, &budget) {
                continue;
            }
            let mut parser = BatchParser::new(Arc::clone(&grammar));
            let mut has_sentences = false;
            for (input, text) in inputs.iter().zip(&texts) {
                if let Some((forest, root)) = parser.forest(input).unwrap() {
                    assert!(forest.count(root).is_one(), "{text:?} in\n{source}");
                    has_sentences = true;
                }
            }
            proofs += usize::from(has_sentences);
        }
        assert!(proofs > 30, "{proofs}");
    }
}
