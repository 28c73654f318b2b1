//! Conditions on what stands before a symbol. No table can hold them, so parsers ask as they reduce.

use super::{DeclarationId, Grammar, Meaning, SymbolId};
use crate::char_class::CharClass;

#[derive(Clone, Debug)]
pub(crate) enum LookBack {
    /// Each of these texts ends where the symbol starts.
    All(Vec<Vec<CharClass>>),
    NoneOf(Vec<Vec<CharClass>>),
    /// In characters, counted from 0.
    Column(usize),
}

impl LookBack {
    /// For a symbol that starts at `start`.
    pub fn holds(&self, chars: &[char], start: usize) -> bool {
        let precedes = |text: &Vec<CharClass>| {
            let before = &chars[start.saturating_sub(text.len())..start];
            before.len() == text.len()
                && text.iter().zip(before).all(|(class, &c)| class.contains(Some(c)))
        };
        match self {
            Self::All(texts) => texts.iter().all(precedes),
            Self::NoneOf(texts) => !texts.iter().any(precedes),
            Self::Column(column) => {
                let Some(line_start) = start.checked_sub(*column) else { return false };
                starts_line(chars, line_start)
                    && !(line_start + 1..=start).any(|at| starts_line(chars, at))
            }
        }
    }

    /// What is the case where it does not hold.
    pub fn complaint(&self, subject: &str, chars: &[char], start: usize) -> String {
        match self {
            Self::Column(0) => format!("{subject} is not at the start of a line"),
            Self::Column(wanted) => {
                let line_start = (0..=start).rfind(|&at| starts_line(chars, at)).unwrap_or(0);
                format!(
                    "{subject} starts in column {} and not {wanted}, counted from 0",
                    start - line_start
                )
            }
            _ if start == 0 => format!("nothing stands before {subject}"),
            _ => format!("{:?} stands before {subject}", chars[start - 1]),
        }
    }
}

/// A line break is LF, CR LF or a lone CR.
fn starts_line(chars: &[char], at: usize) -> bool {
    at == 0 || chars[at - 1] == '\n' || chars[at - 1] == '\r' && chars.get(at) != Some(&'\n')
}

impl Grammar {
    pub(crate) fn has_look_backs(&self) -> bool {
        self.symbols.iter().any(|facts| !facts.look_backs.is_empty())
    }

    pub(crate) fn looks_back(&self, symbol: SymbolId) -> bool {
        !self.symbols[symbol.index()].look_backs.is_empty()
    }

    /// The condition, if any, that forbids `symbol` to start at `start`.
    pub(crate) fn condition_against_start(
        &self,
        symbol: SymbolId,
        chars: &[char],
        start: usize,
    ) -> Option<(DeclarationId, &LookBack)> {
        self.symbols[symbol.index()].look_backs.iter().find_map(|&id| {
            match &self.declaration(id).meaning {
                Meaning::LookBack(_, condition) if !condition.holds(chars, start) => {
                    Some((id, condition))
                }
                _ => None,
            }
        })
    }
}
