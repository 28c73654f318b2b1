//! What a top-down parser was doing at some position.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{CallId, Chart, Descriptor, TopDown};
use crate::grammar::{DeclarationId, Item};

/// What a call did with one of its productions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CallEvent {
    /// It began it.
    Enter,
    /// It took a character.
    Match,
    /// It completed it, and its callers go on.
    Return,
    /// This declaration kept it from beginning the production, or from going on with it.
    EnterFilter(DeclarationId),
    /// This declaration kept it from returning.
    CompletionFilter(DeclarationId),
}

impl CallEvent {
    /// What to call it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Enter => "enter",
            Self::Match => "match",
            Self::Return => "return",
            Self::EnterFilter(_) | Self::CompletionFilter(_) => "stop",
        }
    }
}

/// One thing that a top-down parser did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CallStep {
    /// The production, and how far it had got.
    pub item: Item,
    /// Where it began.
    pub start: usize,
    /// What happened to it.
    pub event: CallEvent,
}

/// A production that is under way.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct OpenCall {
    /// The production, with the dot before the symbol that it waits for.
    pub item: Item,
    /// Where it began.
    pub start: usize,
    /// How many calls lie between it and the start symbol.
    pub depth: usize,
    /// Its parameters, such as `n = 3`. Mostly there are none.
    pub arguments: String,
}

/// A place at which a call waits.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Wait {
    item: Item,
    /// `None` if it waits for a character.
    callee: Option<CallId>,
}

impl TopDown {
    /// How far it has got, and what it has built.
    pub fn chart(&self) -> &Chart {
        &self.chart
    }

    pub(in crate::chart) fn into_chart(self) -> Chart {
        self.chart
    }

    /// What it did at a position that it has finished.
    pub fn steps(&self, position: usize) -> &[CallStep] {
        self.records.get(position).map_or(&[], |record| &record.steps)
    }

    /// The calls that can take the character at a position, and their callers, as a tree in
    /// preorder. A call with several callers stands under the first.
    pub fn open_calls(&self, position: usize) -> Vec<OpenCall> {
        let takers = self.records.get(position).map_or(&[][..], |record| &record.takers);
        let mut waits = self.waits_above(takers);
        let mut open = Vec::new();
        let mut pending = Vec::new();
        let mut callee = Some((CallId::new(0), 0));
        loop {
            if let Some((call, depth)) = callee {
                let own = waits.remove(&call).unwrap_or_default();
                pending.extend(own.into_iter().rev().map(|wait| (call, wait, depth)));
            }
            let Some((call, wait, depth)) = pending.pop() else { return open };
            let call = &self.calls[call.index()];
            let arguments = self.arguments[call.arguments.index()].to_string();
            open.push(OpenCall { item: wait.item, start: call.start, depth, arguments });
            callee = wait.callee.map(|callee| (callee, depth + 1));
        }
    }

    /// By call: where it waits, directly or not, for one of `takers`. Left recursion comes first.
    fn waits_above(&self, takers: &[Descriptor]) -> FxHashMap<CallId, Vec<Wait>> {
        let mut waits = FxHashMap::<_, Vec<_>>::default();
        let mut seen = FxHashSet::default();
        let mut pending: Vec<_> = takers.iter().map(|&taker| (taker, None)).collect();
        while let Some((Descriptor { item, call, .. }, callee)) = pending.pop() {
            waits.entry(call).or_default().push(Wait { item, callee });
            if seen.insert(call) {
                let callers = &self.calls[call.index()].callers;
                pending.extend(callers.iter().map(|&caller| (caller, Some(call))));
            }
        }
        for (&call, own) in &mut waits {
            own.sort_by_key(|wait| (wait.callee != Some(call), *wait));
            own.dedup();
        }
        waits
    }
}
