//! A search on another thread.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use sglr_engine::Budget;

/// As much as the main thread has, for a search reads the grammar again.
const STACK_BYTES: usize = 8 << 20;

/// Dropping it stops the search.
pub struct Background<T> {
    pub budget: Arc<Budget>,
    result: Arc<Mutex<Option<Result<T, String>>>>,
}

impl<T: Send + 'static> Background<T> {
    pub fn start(time: Duration, work: impl FnOnce(&Budget) -> T + Send + 'static) -> Self {
        let budget = Arc::new(Budget::new(time));
        let shared = Arc::clone(&budget);
        let result = Arc::new(Mutex::new(None));
        let slot = Arc::clone(&result);
        let search = move || {
            // The search owns all that it changes, so a panic leaves nothing half done.
            let outcome = catch_unwind(AssertUnwindSafe(|| work(&shared)));
            *slot.lock().expect("nothing panics with the lock") =
                Some(outcome.map_err(|panic| crash_message(&*panic)));
        };
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
        thread.spawn(search).expect("the system has a thread to spare");
        Self { budget, result }
    }

    /// The result, if it has come, or a message if the search has panicked.
    pub fn poll(&self) -> Option<Result<T, String>> {
        self.result.lock().ok()?.take()
    }
}

impl<T> Drop for Background<T> {
    fn drop(&mut self) {
        self.budget.stop();
    }
}

fn crash_message(panic: &(dyn Any + Send)) -> String {
    let formatted = panic.downcast_ref::<String>().map(String::as_str);
    let reason = formatted.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no reason given");
    format!("The search has crashed, which is a bug in sglrdb: {reason}.")
}
