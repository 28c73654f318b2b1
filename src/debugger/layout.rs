//! Where the panes stand. Neighbours share their borders.

use ratatui::layout::Rect;

use super::panes::PaneId;

/// Below this size only the input and one more pane are shown.
const SMALLEST_FULL: (u16, u16) = (56, 20);

pub struct Layout {
    pub header: Rect,
    /// With their borders.
    pub panes: Vec<(PaneId, Rect)>,
    pub message: Rect,
}

impl Layout {
    pub fn new(area: Rect, focus: PaneId, aside: Option<PaneId>, zoomed: bool, input_lines: usize) -> Self {
        let header = Rect { height: area.height.min(1), ..area };
        // Every band has one border row above it; the last row of the screen closes the frame.
        let mut y = header.bottom();
        let mut band = |rows: u16| {
            let band = Rect::new(area.x, y, area.width, rows + 2).intersection(area);
            y += rows + 1;
            band
        };
        let message_rows = if area.height >= 12 { 2 } else { 1 };
        let rows = area.height.saturating_sub(3 + message_rows);
        let input_rows = (rows / 7).min(u16::try_from(input_lines).unwrap_or(u16::MAX).saturating_add(1)).max(2);
        let below_input = rows.saturating_sub(input_rows + 1);
        let is_small = area.width < SMALLEST_FULL.0 || area.height < SMALLEST_FULL.1;
        let panes = if is_small && below_input < 3 || zoomed && focus == PaneId::Input {
            vec![(focus, band(rows.saturating_sub(1)))]
        } else if is_small || zoomed {
            let other = if focus == PaneId::Input { PaneId::Stacks } else { focus };
            vec![(PaneId::Input, band(input_rows)), (other, band(below_input - 1))]
        } else if let Some(aside) = aside.filter(|_| !has_room_for_all(area)) {
            let stack_rows = (below_input - 2) * 2 / 5;
            let mut panes = vec![(PaneId::Input, band(input_rows))];
            panes.extend(aside.goes_with_stacks().then(|| (PaneId::Stacks, band(stack_rows))));
            panes.push((aside, band(below_input - if aside.goes_with_stacks() { stack_rows + 2 } else { 1 })));
            panes
        } else {
            let inner = below_input - 3;
            let list_rows = (inner / 8).max(2);
            let stack_rows = (inner - list_rows).div_ceil(2);
            let mut panes = vec![(PaneId::Input, band(input_rows))];
            let side = Rect { y: panes[0].1.bottom() - 1, height: below_input + 1, ..area };
            let columns =
                split(side, &[(PaneId::Stacks, if aside.is_some() { 54 } else { 100 }), (PaneId::Grammar, 100)]);
            let mut band = |rows| Rect { width: columns[0].1.width, ..band(rows) };
            panes.push((PaneId::Stacks, band(stack_rows)));
            panes.extend(split(
                band(list_rows),
                &[(PaneId::Shifter, 22), (PaneId::Delayed, 56), (PaneId::Rejected, 100)],
            ));
            panes.extend(split(band(inner - list_rows - stack_rows), &[(PaneId::Items, 56), (PaneId::Forest, 100)]));
            panes.extend(aside.map(|aside| (aside, columns[1].1)));
            panes
        };
        Self { header, panes, message: band(message_rows) }
    }
}

/// Whether a pane on request fits beside the usual ones. If not, it takes the place of the lower ones.
pub fn has_room_for_all(area: Rect) -> bool {
    area.width >= 140 && area.height >= 30
}

/// Cuts a band into panes, each given with the percentage of the width at which it ends.
fn split(band: Rect, ends: &[(PaneId, u32)]) -> Vec<(PaneId, Rect)> {
    let mut left = 0;
    let cut = |&(pane, percent): &(PaneId, u32)| {
        let right = (u32::from(band.width - 1) * percent / 100) as u16;
        let area = Rect { x: band.x + left, width: right - left + 1, ..band };
        left = right;
        (pane, area)
    };
    ends.iter().map(cut).collect()
}

/// The room inside a border, with a blank column on each side.
pub fn inside(area: Rect) -> Rect {
    area.inner(ratatui::layout::Margin::new(2, 1))
}
