//! Chooses the rows of the picture to show when they do not all fit.

use rustc_hash::{FxHashMap, FxHashSet};

/// The rows of the picture that are on the screen, from top to bottom.
#[derive(Default)]
pub struct Window {
    rows: Vec<usize>,
    /// The rows that have something in them at this step.
    occupied: Vec<usize>,
}

impl Window {
    pub fn rows(&self) -> &[usize] {
        &self.rows
    }

    /// A picture that fits keeps its empty rows, so that nothing moves when they fill.
    /// A taller one shows the `wanted` rows first, then those that it showed before, then the
    /// nearest. Rows that only read layout, and so are not among `own_rows`, come last.
    pub fn choose(
        &mut self,
        picture_height: usize,
        mut occupied: Vec<usize>,
        wanted: &[usize],
        own_rows: &FxHashSet<usize>,
        height: usize,
    ) {
        occupied.sort();
        occupied.dedup();
        let mut rows =
            if picture_height <= height { (0..picture_height).collect() } else { occupied.clone() };
        let centre = wanted.first().copied().unwrap_or(0);
        let urgencies: FxHashMap<_, _> =
            wanted.iter().enumerate().rev().map(|(urgency, &row)| (row, urgency)).collect();
        rows.sort_by_cached_key(|row| {
            let urgency = urgencies.get(row).copied().unwrap_or(usize::MAX);
            (
                urgency,
                !own_rows.contains(row),
                self.rows.binary_search(row).is_err(),
                row.abs_diff(centre),
            )
        });
        rows.truncate(height);
        rows.sort();
        *self = Self { rows, occupied };
    }

    /// Shows neighbouring rows, without gaps. Returns whether there was anything to scroll to.
    pub fn scroll(&mut self, down: isize) -> bool {
        let (Some(first), 1..) = (self.rows.first(), self.hidden()) else { return false };
        let top = self.occupied.partition_point(|row| row < first).saturating_add_signed(down);
        self.rows = self.occupied[top.min(self.hidden())..][..self.rows.len()].to_vec();
        true
    }

    pub fn hidden(&self) -> usize {
        self.occupied.len().saturating_sub(self.rows.len())
    }

    /// Whether something is left out just above the line of the screen with this index.
    pub fn has_gap_before(&self, line: usize) -> bool {
        let above = line.checked_sub(1).and_then(|line| self.rows.get(line));
        let below = self.rows.get(line);
        self.occupied.iter().any(|row| above < Some(row) && below.is_none_or(|below| row < below))
    }
}
