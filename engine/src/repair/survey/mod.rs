//! Groups the failures and ambiguities of many inputs by their cause.
//!
//! The `census` parses every input once, and sorts the troubles by their `symptom`. The largest set
//! then gets an `explanation` on a small example. Its fix is tried on the real inputs, and those
//! that it helps are the group, whatever their symptoms (`queue`).

mod census;
mod explanation;
mod queue;
mod recheck;
mod sample;
mod symptom;

use std::sync::Arc;

pub use self::census::Census;
pub use self::queue::Troubles;
use super::inquiry::Inquiry;
use super::report::Report;
use crate::batch::BatchParser;
use crate::diagnostic::Diagnostic;
use crate::input::Input;

/// Inputs that fail, or are ambiguous, for one reason.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Trouble {
    /// The index of each input with the offset at which it shows there. The shortest input comes first.
    pub places: Vec<(usize, usize)>,
    /// The smallest example: one of the inputs, cut down. Without a report, the line of the first place.
    pub example: Arc<Input>,
    /// About that example. Its first fix, unless doubtful, gets each of the inputs past its place.
    /// `None` if there was no time left for it.
    pub report: Option<Report>,
    /// What is known of them even then.
    pub kind: TroubleKind,
}

/// What is the matter with the inputs of a [`Trouble`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TroubleKind {
    /// They do not parse.
    Failure,
    /// They have several trees.
    Ambiguity,
    /// The budget ended before they were parsed, so nothing is known. Such a trouble comes last.
    OutOfTime,
}

impl Inquiry<'_> {
    /// Groups the failures and ambiguities of many inputs by their cause, the largest group first.
    /// The inputs serve as examples for each other. The inquiry's own input plays no part.
    pub fn survey(&self, inputs: &[Arc<Input>]) -> Result<Vec<Trouble>, Diagnostic> {
        let census = Census::new(Arc::clone(&self.trials.grammar));
        let budget = self.trials.budget;
        let mut parser = BatchParser::new(Arc::clone(&self.trials.grammar));
        let mut order: Vec<_> = (0..inputs.len()).collect();
        order.sort_by_key(|&index| inputs[index].char_count());
        let mut unparsed = Vec::new();
        for index in order {
            if budget.check().is_break()
                || census.add(index, &inputs[index], &mut parser, budget)?
                    == Some(TroubleKind::OutOfTime)
            {
                unparsed.push((index, 0));
            }
        }
        let mut troubles = self.troubles(census).collect::<Result<Vec<_>, _>>()?;
        troubles.sort_by_key(|trouble| std::cmp::Reverse(trouble.places.len()));
        if !unparsed.is_empty() {
            let (example, kind) = (Arc::new(Input::new("")), TroubleKind::OutOfTime);
            troubles.push(Trouble { places: unparsed, example, report: None, kind });
        }
        Ok(troubles)
    }

    /// The same groups one by one, each as soon as it is explained, for inputs that have been
    /// parsed already. The census must have been taken with this grammar.
    pub fn troubles(&self, census: Census) -> Troubles<'_> {
        Troubles::new(self, census)
    }
}
