//! The names of the panes, and what kind of pane each is.

use crate::debugger::session::analyses::Analysis;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum PaneId {
    Input,
    Stacks,
    Shifter,
    Delayed,
    Rejected,
    Items,
    Forest,
    Grammar,
    Why,
    #[serde(skip)]
    Word,
    #[serde(skip)]
    Changes,
    Profile,
    Ambiguities,
    Algorithm,
    Tokens,
    Compare,
    Earley,
    #[serde(rename = "top-down")]
    TopDown,
}

impl PaneId {
    pub const USUAL: [PaneId; 7] = [
        Self::Input,
        Self::Stacks,
        Self::Shifter,
        Self::Delayed,
        Self::Rejected,
        Self::Items,
        Self::Forest,
    ];

    pub fn name(self) -> String {
        if self == Self::TopDown { "Top-down".to_owned() } else { format!("{self:?}") }
    }

    /// Whether it shows only on request, one such pane at a time.
    pub fn is_aside(self) -> bool {
        !Self::USUAL.contains(&self)
    }

    /// What must be worked out before it can be drawn.
    pub fn analysis(self) -> Option<Analysis> {
        match self {
            Self::Grammar => Some(Analysis::Interventions),
            Self::Why => Some(Analysis::Why),
            Self::Profile => Some(Analysis::Profile),
            Self::Ambiguities => Some(Analysis::GrammarSearch),
            Self::Tokens => Some(Analysis::Tokens),
            Self::Earley => Some(Analysis::Earley),
            Self::TopDown => Some(Analysis::TopDown),
            _ => None,
        }
    }

    /// Whether it is one of the parser's short lists.
    pub fn is_list(self) -> bool {
        matches!(self, Self::Shifter | Self::Delayed | Self::Rejected)
    }

    /// Whether `/` searches it. From any other pane it searches the input.
    pub fn can_be_searched(self) -> bool {
        matches!(self, Self::Input | Self::Forest | Self::Grammar | Self::Items | Self::Rejected)
            || matches!(self, Self::Earley | Self::TopDown)
    }

    /// Whether it is watched while stepping.
    pub fn goes_with_stacks(self) -> bool {
        matches!(self, Self::Grammar | Self::Algorithm | Self::Earley | Self::TopDown)
    }

    /// Whether it takes too long to draw while a move is on its way.
    pub fn is_slow_to_draw(self) -> bool {
        matches!(self, Self::Stacks | Self::Forest | Self::Compare | Self::Earley | Self::TopDown)
    }
}
