//! The reader that SDF2 and SDF3 share.

mod attributes;
pub(super) mod classes;
pub(super) mod constraints;
pub(super) mod cursor;
pub(super) mod features;
pub(super) mod modules;
mod old_constraints;
pub(super) mod patterns;
pub(super) mod sentences;
pub(super) mod symbols;
pub(super) mod write;

use super::abilities::{Abilities, LayoutStyle, PriorityScope, TextRule, TreeShape};

/// Those of SDF2, to which SDF3 adds.
pub(super) const ABILITIES: Abilities = Abilities {
    lists_alternatives: false,
    layout: LayoutStyle::Symbol,
    restrictions: true,
    rejects: true,
    conditions: false,
    priorities: PriorityScope::Everywhere,
    prefers_through_injections: true,
    reports_forbidden_nesting: false,
    trees: TreeShape {
        counts_inside_tokens: false,
        text: TextRule::OnlyClasses,
        characters_are_text: false,
        drops_separators: false,
        shows_optional_literals: false,
    },
};

/// The attributes that mean something in both.
pub(super) const ATTRIBUTES: [&str; 9] =
    ["cons", "bracket", "left", "right", "assoc", "non-assoc", "reject", "prefer", "avoid"];
