//! A search on another thread.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use sglr_engine::Budget;

/// As much as the main thread has, for a search reads the grammar again.
const STACK_BYTES: usize = 8 << 20;

/// Dropping it stops the search.
pub struct Background<T> {
    pub budget: Arc<Budget>,
    result: Receiver<T>,
}

impl<T: Send + 'static> Background<T> {
    pub fn start(time: Duration, work: impl FnOnce(&Budget) -> T + Send + 'static) -> Self {
        let (budget, (sender, result)) = (Arc::new(Budget::new(time)), channel());
        let shared = Arc::clone(&budget);
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
        thread
            .spawn(move || sender.send(work(&shared)).is_ok())
            .expect("the system has a thread to spare");
        Self { budget, result }
    }

    /// The result, if it has come.
    pub fn poll(&self) -> Option<T> {
        self.result.try_recv().ok()
    }
}

impl<T> Drop for Background<T> {
    fn drop(&mut self) {
        self.budget.stop();
    }
}
