//! What a step did.

use super::{LinkId, StackId};
use crate::forest::{DerivationId, NodeId};
use crate::grammar::{DeclarationId, DeclarationKind, ProductionId};
use crate::table::StateId;

/// What one step of the [`Parser`](super::Parser) did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event {
    /// The actor took a stack from `for-actor` and looked up its actions. With none, the stack is dead.
    #[non_exhaustive]
    Act {
        /// The stack.
        stack: StackId,
    },
    /// The actor put a stack into `for-shifter`.
    #[non_exhaustive]
    NoteShift {
        /// The stack.
        stack: StackId,
        /// The state that it will shift to.
        target: StateId,
    },
    /// A restriction of several characters matched, so the actor left out a reduction.
    #[non_exhaustive]
    Withhold {
        /// The stack.
        stack: StackId,
        /// The production that is not reduced.
        production: ProductionId,
        /// The restriction.
        by: DeclarationId,
    },
    /// A constraint, a condition that looks back or the scanner refused the reduction along one path.
    /// [`Parser::refusal`](super::Parser::refusal) tells more.
    #[non_exhaustive]
    Refuse {
        /// The stack.
        stack: StackId,
        /// The production that is not reduced.
        production: ProductionId,
        /// The constraint.
        by: DeclarationId,
    },
    /// The reducer followed one path.
    Reduce(Reduction),
    /// A reject production derived a node that has been released, and is ignored. That takes a reject on a cycle.
    #[non_exhaustive]
    LateRejection {
        /// The stack.
        stack: StackId,
        /// The reject production.
        production: ProductionId,
        /// The node.
        node: NodeId,
    },
    /// The first link of `delayed` was released, or dropped if it is rejected.
    #[non_exhaustive]
    Release {
        /// The link.
        link: LinkId,
    },
    /// The shifter took the character. The parser now stands before the next one.
    Shift,
    /// The input is a sentence. This is the last step.
    Accept,
    /// No stack can go on. This is the last step.
    Fail,
    /// The forest has outgrown its limit. This is the last step.
    GiveUp,
}

impl Event {
    /// The name of its kind, such as `note-shift`. A reduction by a reject production is a `reject`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Act { .. } => "act",
            Self::NoteShift { .. } => "note-shift",
            Self::Withhold { .. } => "withhold",
            Self::Refuse { .. } => "refuse",
            Self::Reduce(Reduction { effect: Effect::Rejection, .. }) => "reject",
            Self::Reduce(_) => "reduce",
            Self::LateRejection { .. } => "late-reject",
            Self::Release { .. } => "release",
            Self::Shift => "shift",
            Self::Accept => "accept",
            Self::Fail => "fail",
            Self::GiveUp => "give-up",
        }
    }

    /// The part of the algorithm that takes such a step, or for a last step how the parse ends.
    pub fn phase(self) -> &'static str {
        match self {
            Self::Act { .. } | Self::NoteShift { .. } | Self::Withhold { .. } => "actor",
            Self::Reduce(_) | Self::Refuse { .. } | Self::LateRejection { .. } => "reducer",
            Self::Release { .. } => "release",
            Self::Shift => "shifter",
            Self::Accept => "accepted",
            Self::Fail => "failed",
            Self::GiveUp => "gave up",
        }
    }
}

/// One reduction along one path.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reduction {
    /// The stack at the top of the path.
    pub stack: StackId,
    /// The production.
    pub production: ProductionId,
    /// The node of the production's result over the path's span.
    pub node: NodeId,
    /// The derivation of that node.
    pub derivation: DerivationId,
    /// The link over that node, from the far end of the path to the goto state.
    pub link: LinkId,
    /// What it changed in the stack graph.
    pub growth: Growth,
    /// What it changed in the forest.
    pub effect: Effect,
    /// Whether the stack had acted before, and reduces again because of a new link.
    pub redone: bool,
}

/// What a reduction changed in the stack graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Growth {
    /// No active stack had the goto state.
    NewStack,
    /// An active stack has the goto state and got another link: a merge.
    NewLink,
    /// The link was there already.
    Nothing,
}

/// What a reduction changed in the forest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Effect {
    /// It made the node.
    NewNode,
    /// Another stack had found this derivation already.
    Shared,
    /// It gave the node its second reading.
    Ambiguity,
    /// It added a derivation to a node that is ambiguous or rejected already.
    Alternative,
    /// It rejected the node.
    Rejection,
}

/// Why a constraint, a condition that looks back or the scanner refused a reduction.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Refusal {
    /// The constraint.
    pub by: DeclarationId,
    /// What kind of declaration that is.
    pub kind: DeclarationKind,
    /// The characters of the phrase that was not built.
    pub span: std::ops::Range<usize>,
    /// The comparison that failed, with the values that it compared.
    pub comparison: String,
}

/// A node that a reject production ruled out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rejection {
    /// The node.
    pub node: NodeId,
    /// The reject production.
    pub production: ProductionId,
    /// The link that the reduction arrived at. All other links over the node are rejected with it.
    pub link: LinkId,
}
