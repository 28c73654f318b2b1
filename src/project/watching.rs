//! Notices that files have been saved.
//!
//! Files are looked at by name and by time. That also works when an editor saves by renaming, and
//! on network drives.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant, SystemTime};

/// The time between two checks is this many times what a check takes, within the bounds below.
/// So a few files are followed closely, and many files or a slow drive cost little.
const PAUSE_FACTOR: u32 = 100;
const SHORTEST_PAUSE: Duration = Duration::from_millis(15);
const LONGEST_PAUSE: Duration = Duration::from_millis(300);
/// A file that has just changed may still be being written.
const SETTLING: Duration = Duration::from_millis(5);
/// One that is gone or empty almost surely is.
const LONG_SETTLING: Duration = Duration::from_millis(100);

/// When a file was modified, and its size. `None` if it is not there.
type Stamp = Option<(SystemTime, u64)>;

fn stamp(path: &Path) -> Stamp {
    let metadata = path.metadata().ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

pub struct Watch {
    files: BTreeMap<PathBuf, Stamp>,
    /// Whether a change has been seen and not yet reported.
    is_settling: bool,
    next_check: Instant,
    /// The time of the quickest check, which load on the machine distorts least.
    check_time: Duration,
}

impl Default for Watch {
    fn default() -> Self {
        Self {
            files: BTreeMap::new(),
            is_settling: false,
            next_check: Instant::now(),
            check_time: LONGEST_PAUSE,
        }
    }
}

impl Watch {
    pub fn of<'a>(paths: impl IntoIterator<Item = &'a Path>) -> Self {
        let mut watch = Self::default();
        for path in paths {
            watch.add(path);
        }
        watch
    }

    pub fn add(&mut self, path: &Path) {
        self.files.entry(path.to_owned()).or_insert_with(|| stamp(path));
    }

    /// `None` if there is nothing to watch.
    pub fn until_next_check(&self) -> Option<Duration> {
        (!self.files.is_empty()).then(|| self.next_check.saturating_duration_since(Instant::now()))
    }

    /// Whether a file has been saved since the last `true`, and has then stopped changing.
    pub fn is_saved(&mut self) -> bool {
        if self.until_next_check() != Some(Duration::ZERO) {
            return false;
        }
        let start = Instant::now();
        let mut has_changed = false;
        let mut has_vanished = false;
        for (path, known) in &mut self.files {
            let now = stamp(path);
            if *known != now {
                has_changed = true;
                has_vanished |= now.is_none_or(|(_, size)| size == 0);
            }
            *known = now;
        }
        self.check_time = self.check_time.min(start.elapsed());
        let pause = match (has_changed, has_vanished) {
            (true, true) => LONG_SETTLING,
            (true, false) => SETTLING,
            (false, _) => (self.check_time * PAUSE_FACTOR).clamp(SHORTEST_PAUSE, LONGEST_PAUSE),
        };
        self.next_check = Instant::now() + pause;
        let was_settling = std::mem::replace(&mut self.is_settling, has_changed);
        was_settling && !has_changed
    }
}
