//! Bounds a search, and lets another thread watch and stop it.

use std::ops::ControlFlow;
use std::sync::Mutex;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::time::{Duration, Instant};

/// The steps of the batch parser after which it asks whether to go on.
pub(crate) const WORK_BETWEEN_REPORTS: u32 = 1 << 15;

/// A trial reads the grammar again, which recurses as deep as its symbols nest.
const STACK_BYTES: usize = 8 << 20;

/// The steps of the batch parser that one trial may take, for each second of the budget.
/// That is about a fiftieth of what a second can do.
const WORK_PER_SECOND: f64 = 400_000.0;
/// The same for each character of its input. A grammar without ambiguity takes a few.
const WORK_PER_CHARACTER: usize = 200;

/// The time that a search may take, and how far it has got.
#[derive(Debug)]
pub struct Budget {
    deadline: Option<Instant>,
    time: Duration,
    is_stopped: AtomicBool,
    has_cut: AtomicBool,
    done: AtomicUsize,
    planned: AtomicUsize,
}

impl Budget {
    /// The time counts from now.
    pub fn new(time: Duration) -> Self {
        let deadline = Instant::now().checked_add(time);
        Self {
            deadline,
            time,
            is_stopped: false.into(),
            has_cut: false.into(),
            done: 0.into(),
            planned: 0.into(),
        }
    }

    /// Ends the search soon. It still reports what it has found.
    pub fn stop(&self) {
        self.is_stopped.store(true, Relaxed);
    }

    /// How many trials have been done, and how many are planned so far.
    pub fn progress(&self) -> (usize, usize) {
        (self.done.load(Relaxed), self.planned.load(Relaxed))
    }

    /// Whether some of the search was left undone.
    pub fn has_cut_short(&self) -> bool {
        self.has_cut.load(Relaxed)
    }

    pub(crate) fn set_progress(&self, done: usize, planned: usize) {
        self.done.store(done, Relaxed);
        self.planned.store(planned, Relaxed);
    }

    pub(crate) fn cut_short(&self) -> ControlFlow<()> {
        self.has_cut.store(true, Relaxed);
        ControlFlow::Break(())
    }

    pub(crate) fn check(&self) -> ControlFlow<()> {
        let is_late = self.deadline.is_some_and(|deadline| Instant::now() > deadline);
        if is_late || self.is_stopped.load(Relaxed) {
            self.cut_short()
        } else {
            ControlFlow::Continue(())
        }
    }

    /// As `check`, for a part of the search that may take only this share of the time, from now on.
    pub(crate) fn share_watch(&self, share: f64) -> impl Fn() -> ControlFlow<()> {
        let (start, most) = (Instant::now(), self.time.mul_f64(share));
        move || if start.elapsed() > most { self.cut_short() } else { self.check() }
    }

    /// Without its longest match a parse can take cubic time, and one such trial must not use up the budget.
    /// The bound is on work and not on time, so that the answer does not depend on the machine's load.
    pub(crate) fn trial_watch(&self, characters: usize) -> impl FnMut(usize) -> ControlFlow<()> {
        let work = (WORK_PER_SECOND * self.time.as_secs_f64()) as usize;
        let mut reports =
            work.saturating_add(WORK_PER_CHARACTER * characters) / WORK_BETWEEN_REPORTS as usize;
        move |_| {
            if reports == 0 {
                return self.cut_short();
            }
            reports -= 1;
            self.check()
        }
    }

    /// Tries the candidates on all cores, the first ones first, and keeps the results in their order.
    pub(crate) fn try_each<C: Sync, R: Send>(
        &self,
        candidates: &[C],
        attempt: impl Fn(&C) -> Option<R> + Sync,
    ) -> Vec<R> {
        let results: Vec<_> = candidates.iter().map(|_| Mutex::new(None)).collect();
        self.share_out(candidates.len(), |index| {
            *results[index].lock().expect("it is locked once") = attempt(&candidates[index]);
        });
        results.into_iter().filter_map(|result| result.into_inner().ok()?).collect()
    }

    /// Does the jobs `0..count` on all cores, until the budget ends.
    fn share_out(&self, count: usize, job: impl Fn(usize) + Sync) {
        self.planned.fetch_add(count, Relaxed);
        let next = AtomicUsize::new(0);
        let work = || {
            while let index = next.fetch_add(1, Relaxed)
                && index < count
                && self.check().is_continue()
            {
                job(index);
                self.done.fetch_add(1, Relaxed);
            }
        };
        on_threads(std::thread::available_parallelism().map_or(1, usize::from).min(count), work);
    }
}

/// Runs `work` on this thread, and on further ones up to this number.
pub(crate) fn on_threads(threads: usize, work: impl Fn() + Sync) {
    std::thread::scope(|scope| {
        for _ in 1..threads {
            // Without helpers the work only takes longer.
            let _ = helper_thread().spawn_scoped(scope, &work);
        }
        work();
    });
}

/// Does two jobs at the same time, or one after the other if no thread can be started.
pub(crate) fn side_by_side<A: Send, B>(
    first: impl Fn() -> A + Sync,
    second: impl FnOnce() -> B,
) -> (A, B) {
    std::thread::scope(|scope| {
        let Ok(helper) = helper_thread().spawn_scoped(scope, &first) else {
            return (first(), second());
        };
        let own = second();
        (helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)), own)
    })
}

fn helper_thread() -> std::thread::Builder {
    std::thread::Builder::new().stack_size(STACK_BYTES)
}
