//! Bounds on the size of things, so that a runaway grammar or input is refused before memory runs out.

use std::io::Read;

use crate::diagnostic::{Diagnostic, Remedy, Result};
use crate::source::Span;

/// Something whose size is bounded. [`Limits::with`] moves a bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// The megabytes of one file.
    Input,
    /// How deep a grammar's brackets and operators nest.
    Nesting,
    /// The modules, counting each once for every list of arguments and renamings.
    Instances,
    /// The states of a parse table.
    States,
    /// The megabytes of a forest with its stacks, or of an abstract syntax tree.
    Forest,
}

const MEGABYTE: usize = 1_000_000;

impl Limit {
    /// The bound unless it is moved.
    pub const fn usual(self) -> usize {
        match self {
            Self::Input => 50,
            Self::Nesting => 100,
            Self::Instances => 10_000,
            Self::States => 200_000,
            Self::Forest => 1_000,
        }
    }

    /// The highest bound: ids have 32 bits, and symbols are walked by recursion.
    pub const fn highest(self) -> usize {
        match self {
            Self::Input => 4_000,
            Self::Nesting => 1_000,
            Self::Instances | Self::States => 100_000_000,
            Self::Forest => 15_000,
        }
    }

    pub(crate) fn refusal(self, span: Option<&Span>, message: String) -> Diagnostic {
        Diagnostic { span: span.cloned(), ..Diagnostic::new(message) }
            .remedy(Remedy::RaiseLimit(self))
    }
}

/// A bound for each [`Limit`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits([usize; 5]);

impl Default for Limits {
    fn default() -> Self {
        Self(
            [Limit::Input, Limit::Nesting, Limit::Instances, Limit::States, Limit::Forest]
                .map(Limit::usual),
        )
    }
}

impl Limits {
    /// Moves one bound, but not past [`Limit::highest`].
    pub fn with(mut self, limit: Limit, most: usize) -> Self {
        self.0[limit as usize] = most.min(limit.highest());
        self
    }

    /// The bound in force.
    pub fn most(&self, limit: Limit) -> usize {
        self.0[limit as usize]
    }

    /// Reads a file to its end, unless it is over [`Limit::Input`]. Messages call it `name`.
    pub fn read(&self, file: std::io::Result<impl Read>, name: &str) -> Result<Vec<u8>> {
        let (mut bytes, most) = (Vec::new(), self.most(Limit::Input));
        file.and_then(|file| file.take(most as u64 * MEGABYTE as u64 + 1).read_to_end(&mut bytes))
            .map_err(|error| Diagnostic::new(format!("cannot read {name}: {error}")))?;
        if bytes.len() > most.saturating_mul(MEGABYTE) {
            return Err(Limit::Input.refusal(None, format!("{name} is larger than {most} MB")));
        }
        Ok(bytes)
    }

    pub(crate) fn forest_bytes(&self) -> usize {
        self.most(Limit::Forest).saturating_mul(MEGABYTE)
    }
}
