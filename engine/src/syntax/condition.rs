//! Conditions, which belong to one occurrence of a symbol and not to its sort.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::path::Path;

use super::{Mention, Symbol};
use crate::source::Span;

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum ConditionKind {
    /// `X >> c`
    Follow,
    /// `X !>> c`
    NotFollow,
    /// `c << X`
    Precede,
    /// `c !<< X`
    NotPrecede,
    /// `X \ c`
    Differ,
    /// `^ X`
    StartOfLine,
    /// `X $`
    EndOfLine,
    /// `X @ n`, counted from 0.
    Column(usize),
    /// `X!name`
    Except(String),
}

/// Two conditions are equal only if they stand at one place, so each is a declaration of its own.
#[derive(Clone, Debug)]
pub(crate) struct Condition {
    pub kind: ConditionKind,
    /// The `c` of the kinds that have one.
    pub operand: Option<Mention>,
    /// The operator with its operand.
    pub span: Span,
}

impl ConditionKind {
    /// Whether it is written before its symbol.
    pub fn is_prefix(&self) -> bool {
        matches!(self, Self::Precede | Self::NotPrecede | Self::StartOfLine)
    }

    pub fn operator(&self) -> String {
        match self {
            Self::Follow => ">>".to_owned(),
            Self::NotFollow => "!>>".to_owned(),
            Self::Precede => "<<".to_owned(),
            Self::NotPrecede => "!<<".to_owned(),
            Self::Differ => "\\".to_owned(),
            Self::StartOfLine => "^".to_owned(),
            Self::EndOfLine => "$".to_owned(),
            Self::Column(column) => format!("@{column}"),
            Self::Except(label) => format!("!{label}"),
        }
    }

    /// The operator and its operand, in the order in which they are written.
    pub fn around(&self, operand: Option<&str>) -> String {
        match operand {
            None => self.operator(),
            Some(operand) if self.is_prefix() => format!("{operand} {}", self.operator()),
            Some(operand) => format!("{} {operand}", self.operator()),
        }
    }
}

impl Condition {
    /// For one that is not written yet.
    pub fn new(kind: ConditionKind, operand: Option<Symbol>, near: &Span) -> Self {
        let operand = operand.map(|symbol| Mention::new(symbol, near));
        Self { kind, operand, span: near.clone() }
    }

    pub fn is_except(&self) -> bool {
        matches!(self.kind, ConditionKind::Except(_))
    }

    pub fn operand_symbol(&self) -> Option<&Symbol> {
        self.operand.as_ref().map(|operand| &operand.symbol)
    }

    fn identity(&self) -> (usize, &ConditionKind, Option<&Symbol>, &Path) {
        (self.span.range().start, &self.kind, self.operand_symbol(), self.span.file().path())
    }
}

impl PartialEq for Condition {
    fn eq(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }
}

impl Eq for Condition {}

impl PartialOrd for Condition {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Condition {
    fn cmp(&self, other: &Self) -> Ordering {
        self.identity().cmp(&other.identity())
    }
}

impl Hash for Condition {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.span.range().start.hash(state);
    }
}
