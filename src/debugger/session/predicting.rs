//! Predict mode: the next step is asked for before it is shown.

use super::Session;
use crate::explain::narration;

const MOST_STEPS_AHEAD: usize = 5_000;

impl Session {
    /// Asks for the next step, and looks ahead for the stack that will take it.
    pub fn ask(&mut self) {
        let now = self.parser().steps();
        for _ in 0..MOST_STEPS_AHEAD {
            if self.timeline.step().is_none()
                || self.all_steps
                || narration::is_own_step(self.parser())
            {
                break;
            }
        }
        let stack = self.parser().acting();
        self.timeline.seek(now);
        self.is_asking = true;
        self.asked_about = stack.filter(|&stack| self.parser().status(stack).is_some());
    }

    pub fn question(&self) -> String {
        let question =
            self.asked_about.map_or("What will the parser do next?".to_owned(), |stack| {
                let state = self.parser().stack(stack).state;
                let next = self.spelling.lookahead(self.parser().rest());
                format!("It is the turn of stack {state}, {next}. What will it do?")
            });
        question + " Press the key again to see."
    }
}
