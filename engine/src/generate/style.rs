//! The ways to spell one derivation. Without a scanner, the spelling can decide whether it is ambiguous.

use fixedbitset::FixedBitSet;

use super::tokens;
use crate::char_class::CharClass;
use crate::grammar::{Grammar, ProductionId, Role, Rule, SymbolId};
use crate::table::Columns;

/// Where the gaps between tokens get a space, from the narrowest to the widest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Spacing {
    Nowhere,
    /// Between two words, or two operators.
    WhereNeeded,
    /// As people write.
    Usual,
    Everywhere,
}

#[derive(Clone, Copy)]
pub(crate) struct Style {
    /// Each gap has one of these two.
    spacings: [Spacing; 2],
    pub(super) has_comments: bool,
    pub(super) has_keywords_as_names: bool,
    /// Whether a class gives any of the characters that the grammar tells apart.
    pub(super) has_odd_characters: bool,
}

impl Style {
    pub const USUAL: Self = Self {
        spacings: [Spacing::Usual; 2],
        has_comments: false,
        has_keywords_as_names: false,
        has_odd_characters: false,
    };

    /// Each oddity makes a text less likely to be a sentence, so most styles have one or none.
    pub fn random(random: &mut fastrand::Rng) -> Self {
        let spacings = match random.u8(..8) {
            0 => [Spacing::Nowhere; 2],
            1 => [Spacing::Nowhere, Spacing::WhereNeeded],
            2 => [Spacing::WhereNeeded; 2],
            3 => [Spacing::Usual, Spacing::Everywhere],
            _ => [Spacing::Usual; 2],
        };
        Self {
            spacings,
            has_comments: random.u8(..12) == 0,
            has_keywords_as_names: random.u8(..8) == 0,
            has_odd_characters: random.u8(..5) == 0,
        }
    }

    pub(super) fn spacing(self, random: &mut fastrand::Rng) -> Spacing {
        self.spacings[random.usize(..2)]
    }
}

/// What the styles draw on.
pub(crate) struct Vocabulary {
    /// The literals that are words.
    pub(super) keywords: Vec<String>,
    /// The productions of white space and comments.
    pub(super) layouts: Vec<ProductionId>,
    /// One of each group of characters that the grammar treats alike.
    characters: Vec<char>,
    /// The tokens that stand directly in phrases.
    names: FixedBitSet,
}

impl Vocabulary {
    pub fn new(grammar: &Grammar, columns: &Columns, usable: &[ProductionId]) -> Self {
        let mut vocabulary = Self {
            keywords: Vec::new(),
            layouts: Vec::new(),
            characters: columns.representatives(),
            names: FixedBitSet::with_capacity(grammar.symbol_count()),
        };
        for &id in usable {
            let production = grammar.production(id);
            match grammar.role(production.result()) {
                Role::Literal => {
                    let text = grammar.symbol(production.result()).text();
                    let word = text.filter(|text| tokens::is_word(text));
                    vocabulary.keywords.extend(word.map(str::to_owned));
                }
                Role::Layout if production.rule() == Rule::Written => vocabulary.layouts.push(id),
                Role::Phrase => {
                    let children = production.symbols().iter();
                    let names = children.filter(|&&child| grammar.role(child) == Role::Token);
                    vocabulary.names.extend(names.map(|name| name.index()));
                }
                _ => {}
            }
        }
        vocabulary
    }

    pub(super) fn is_name(&self, symbol: SymbolId) -> bool {
        self.names[symbol.index()]
    }

    pub(super) fn member(&self, class: &CharClass, random: &mut fastrand::Rng) -> Option<char> {
        let members = self.characters.iter().copied().filter(|&c| class.contains(Some(c)));
        random.choice(members.collect::<Vec<_>>())
    }
}
