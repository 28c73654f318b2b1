//! Notices that files have been saved.
//!
//! Files are looked at by name and by time. That also works when an editor saves by renaming, and
//! on network drives.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant, SystemTime};

const CHECK_INTERVAL: Duration = Duration::from_millis(300);
/// A file that has just changed may still be being written.
const SETTLING: Duration = Duration::from_millis(60);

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
}

impl Default for Watch {
    fn default() -> Self {
        Self { files: BTreeMap::new(), is_settling: false, next_check: Instant::now() }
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
        let mut has_changed = false;
        for (path, known) in &mut self.files {
            let now = stamp(path);
            has_changed |= *known != now;
            *known = now;
        }
        self.next_check = Instant::now() + if has_changed { SETTLING } else { CHECK_INTERVAL };
        let was_settling = std::mem::replace(&mut self.is_settling, has_changed);
        was_settling && !has_changed
    }
}
