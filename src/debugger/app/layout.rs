//! Where the panes stand. Neighbours share their borders.

use ratatui::layout::Rect;

use crate::debugger::panes::PaneId;

/// Below this size only the input and one more pane are shown.
const SMALLEST_FULL: (u16, u16) = (56, 20);

pub struct Layout {
    pub header: Rect,
    /// With their borders.
    pub panes: Vec<(PaneId, Rect)>,
    pub message: Rect,
}

/// What is to be shown.
pub struct Arrangement<'a> {
    pub focus: PaneId,
    pub aside: Option<PaneId>,
    /// The panes of the presentation layout.
    pub stage: Option<&'a [PaneId]>,
    pub zoomed: bool,
    pub input_lines: usize,
    pub message_rows: u16,
}

/// Hands out bands from the top down. Every band has one border row above it.
struct Bands {
    area: Rect,
    y: u16,
}

impl Bands {
    fn next(&mut self, rows: u16) -> Rect {
        let band =
            Rect::new(self.area.x, self.y, self.area.width, rows + 2).intersection(self.area);
        self.y += rows + 1;
        band
    }
}

impl Layout {
    pub fn new(area: Rect, arrangement: &Arrangement) -> Self {
        let &Arrangement { focus, aside, stage, zoomed, input_lines, message_rows } = arrangement;
        let header = Rect { height: area.height.min(1), ..area };
        let mut bands = Bands { area, y: header.bottom() };
        let message_rows = message_rows.min(area.height / 4).max(1);
        // The last row of the screen closes the frame.
        let rows = area.height.saturating_sub(3 + message_rows);
        // A presentation has room to show a short program whole.
        let input_rows = (rows / if stage.is_some() { 4 } else { 7 })
            .min(u16::try_from(input_lines).unwrap_or(u16::MAX).saturating_add(1))
            .max(2);
        let below_input = rows.saturating_sub(input_rows + 1);
        let is_small = area.width < SMALLEST_FULL.0 || area.height < SMALLEST_FULL.1;
        if is_small && below_input < 3
            || zoomed && focus == PaneId::Input
            || stage == Some(&[]) && aside.is_none()
        {
            return Self {
                header,
                panes: vec![(focus, bands.next(rows.saturating_sub(1)))],
                message: bands.next(message_rows),
            };
        }
        let mut panes = vec![(PaneId::Input, bands.next(input_rows))];
        panes.extend(match (aside, stage) {
            _ if is_small || zoomed => {
                vec![(
                    if focus == PaneId::Input { PaneId::Stacks } else { focus },
                    bands.next(below_input - 1),
                )]
            }
            (None, Some(stage)) => staged(&mut bands, below_input, stage),
            (Some(aside), _) if stage.is_some() || !has_room_for_all(area) => staged(
                &mut bands,
                below_input,
                &[PaneId::Stacks, aside][usize::from(!aside.goes_with_stacks())..],
            ),
            _ => usual(&mut bands, below_input, aside),
        });
        Self { header, panes, message: bands.next(message_rows) }
    }
}

/// `rows` counts the borders too.
fn usual(bands: &mut Bands, rows: u16, aside: Option<PaneId>) -> Vec<(PaneId, Rect)> {
    let whole = Rect { y: bands.y, height: rows + 1, ..bands.area };
    let columns = split(
        whole,
        &[(PaneId::Stacks, if aside.is_some() { 54 } else { 100 }), (PaneId::Grammar, 100)],
    );
    let mut band = |rows| Rect { width: columns[0].1.width, ..bands.next(rows) };
    let list_rows = ((rows - 3) / 8).max(2);
    let stack_rows = (rows - 3 - list_rows).div_ceil(2);
    let mut panes = vec![(PaneId::Stacks, band(stack_rows))];
    panes.extend(split(
        band(list_rows),
        &[(PaneId::Shifter, 22), (PaneId::Delayed, 56), (PaneId::Rejected, 100)],
    ));
    panes.extend(split(
        band(rows - 3 - list_rows - stack_rows),
        &[(PaneId::Items, 56), (PaneId::Forest, 100)],
    ));
    panes.extend(aside.map(|aside| (aside, columns[1].1)));
    panes
}

/// The first pane gets a band, the short lists share one, and the rest share one.
fn staged(bands: &mut Bands, rows: u16, stage: &[PaneId]) -> Vec<(PaneId, Rect)> {
    let (lists, large): (Vec<_>, Vec<_>) = stage
        .iter()
        .partition(|pane| matches!(pane, PaneId::Shifter | PaneId::Delayed | PaneId::Rejected));
    let (first, rest) = large.split_at(large.len().min(1));
    let list_rows = match (lists.is_empty(), large.is_empty()) {
        (true, _) => 0,
        (_, true) => rows,
        _ => rows / 5 + 1,
    };
    let rest_rows = if rest.is_empty() { 0 } else { (rows - list_rows).div_ceil(2) };
    let mut panes = Vec::new();
    for (group, rows) in
        [(first, rows - list_rows - rest_rows), (&lists, list_rows), (rest, rest_rows)]
    {
        let ends: Vec<_> = group
            .iter()
            .zip(1..)
            .map(|(&pane, place)| (pane, 100 * place / group.len() as u32))
            .collect();
        if !ends.is_empty() {
            panes.extend(split(bands.next(rows - 1), &ends));
        }
    }
    panes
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
