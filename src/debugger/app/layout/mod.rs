//! Where the panes stand.
//!
//! The sizes depend on the screen, the length of the input and the focus, and never on the step. So
//! nothing jumps while the user steps, but for the rows that Items lends to Stacks (`screen.rs`).

mod tree;

use ratatui::layout::{Margin, Rect};

use self::tree::Size::{self, Rows, Share};
use self::tree::Tree;
pub use self::tree::{Axis, BorderId, Moves, Tiling};
use crate::debugger::panes::PaneId::{self, *};
use crate::debugger::panes::algorithm::{LINES, MAIN_LOOP};

/// Below this size only the input and one more pane are shown.
const SMALLEST_FULL: (u16, u16) = (56, 20);

pub struct Layout {
    pub header: Rect,
    pub tiling: Tiling,
    pub message: Rect,
}

/// What is to be shown.
pub struct Arrangement<'a> {
    pub focus: PaneId,
    pub aside: Option<PaneId>,
    /// The panes of the presentation layout.
    pub stage: Option<&'a [PaneId]>,
    /// Whether the grammar stands beside them.
    pub has_grammar_beside: bool,
    /// The one of Shifter, Delayed and Rejected that shows if there is room for only one.
    pub list: PaneId,

    /// Whether the Forest pane shows the abstract tree.
    pub is_abstract: bool,
    pub zoomed: bool,
    pub input_lines: usize,
    pub has_long_input: bool,
    pub message_rows: u16,
    pub moves: &'a Moves,
}

impl Layout {
    pub fn new(screen: Rect, arrangement: &Arrangement) -> Self {
        let header = Rect { height: screen.height.min(1), ..screen };
        let message_rows = arrangement.message_rows.min(screen.height / 4).max(1);
        // The rows of the panes, each with the border above it. The last row closes the frame.
        let rows = screen.height.saturating_sub(3 + message_rows);
        let area = Rect { y: header.bottom(), height: rows + 1, ..screen };
        let message = Rect { y: area.y + rows, height: message_rows + 2, ..screen };
        let mut tiling = Tiling::default();
        if rows > 0 {
            let tree = Planner { wish: arrangement, screen, rows }.plan();
            tiling.add(&tree, area, arrangement.moves);
        }
        Self { header, tiling, message: message.intersection(screen) }
    }
}

fn above(parts: impl IntoIterator<Item = (Size, Tree)>) -> Tree {
    Tree::Split(Axis::Vertical, parts.into_iter().collect())
}

fn beside(parts: impl IntoIterator<Item = (u16, Tree)>) -> Tree {
    let parts = parts.into_iter().map(|(share, part)| (Share(share), part));
    Tree::Split(Axis::Horizontal, parts.collect())
}

fn pane(id: PaneId) -> Tree {
    Tree::Pane(id)
}

fn lists() -> Tree {
    beside([(22, pane(Shifter)), (34, pane(Delayed)), (44, pane(Rejected))])
}

struct Planner<'a> {
    wish: &'a Arrangement<'a>,
    screen: Rect,
    rows: u16,
}

impl Planner<'_> {
    fn plan(&self) -> Tree {
        let &Arrangement { focus, aside, stage, zoomed, .. } = self.wish;
        let is_small = self.screen.width < SMALLEST_FULL.0 || self.screen.height < SMALLEST_FULL.1;
        let is_wide = has_room_for_aside(self.screen, self.is_long());
        match (aside, stage) {
            _ if self.rows < 6 || zoomed && focus == Input => pane(focus),
            (None, Some([])) => pane(Input),
            _ if is_small || zoomed => {
                self.under_input([(Share(1), pane(if focus == Input { Stacks } else { focus }))])
            }
            (None, Some(stage)) if self.wish.has_grammar_beside => {
                beside([(58, self.staged(stage)), (42, pane(Grammar))])
            }
            (None, Some(stage)) => self.staged(stage),
            (Some(aside), _) if stage.is_some() || !is_wide || aside == Compare => {
                self.instead_of_the_lower_panes(aside)
            }
            _ if self.is_long() && is_wide => self.wide_for_a_file(),
            _ if self.is_long() => self.narrow_for_a_file(),
            (Some(aside), _) => {
                let both = beside([(54, above(self.usual())), (46, pane(aside))]);
                self.under_input([(Share(1), both)])
            }
            (None, _) => self.under_input(self.usual()),
        }
    }

    fn is_long(&self) -> bool {
        self.wish.has_long_input
    }

    /// One of them is for the marks under the current line.
    fn input_rows(&self) -> u16 {
        // A finding quotes its own line of the input.
        if self.wish.aside == Some(Why) && !has_room_for_aside(self.screen, self.is_long()) {
            return 2;
        }
        let whole = u16::try_from(self.wish.input_lines + 1).unwrap_or(u16::MAX);
        // A presentation has room to show a short program whole.
        let share = if self.wish.stage.is_some() || self.is_long() { 4 } else { 7 };
        (self.rows / share).min(whole).max(2)
    }

    fn rows_under_input(&self) -> u16 {
        self.rows.saturating_sub(self.input_rows() + 1)
    }

    fn under_input(&self, parts: impl IntoIterator<Item = (Size, Tree)>) -> Tree {
        above([(Rows(self.input_rows()), pane(Input))].into_iter().chain(parts))
    }

    /// All of the parser's lists at once, for a short input.
    fn usual(&self) -> [(Size, Tree); 3] {
        let list_rows = (self.rows_under_input().saturating_sub(3) / 8).max(2);
        let forest = if self.wish.focus == Forest { 60 } else { 44 };
        [
            (Share(1), pane(Stacks)),
            (Rows(list_rows), lists()),
            (Share(1), beside([(100 - forest, pane(Items)), (forest, pane(Forest))])),
        ]
    }

    /// The three lists take turns in one band, and the focused pane gets the room.
    fn narrow_for_a_file(&self) -> Tree {
        let focus = self.wish.focus;
        if focus == Forest && self.wish.is_abstract {
            return self.under_input([(Share(1), pane(Forest))]);
        }
        let (input, stacks, trees) = match focus {
            Input => (6, 3, 8),
            Forest => (4, 3, 11),
            Items => (4, 4, 9),
            Shifter | Delayed | Rejected => (4, 4, 4),
            _ => (5, 6, 6),
        };
        let list = if focus.is_list() { Share(6) } else { Rows((self.rows / 14).max(1)) };
        let has_room_for_both = self.screen.width >= 110;
        let lowest = match focus {
            Input | Forest if has_room_for_both => beside([(35, pane(Items)), (65, pane(Forest))]),
            Input | Forest => pane(Forest),
            Items if !has_room_for_both => pane(Items),
            _ => beside([(1, pane(Items)), (1, pane(Forest))]),
        };
        above([
            (Share(input), pane(Input)),
            (Share(stacks), pane(Stacks)),
            (list, pane(self.wish.list)),
            (Share(trees), lowest),
        ])
    }

    /// The forest of a file is deep, so it gets a column of its own, under the pane on request.
    fn wide_for_a_file(&self) -> Tree {
        let focus = self.wish.focus;
        let left = above([
            (Share(if focus == Input { 16 } else { 12 }), pane(Input)),
            (Share(9), pane(Stacks)),
            (Share(if focus == Items { 14 } else { 7 }), pane(Items)),
        ]);
        let (share, right) = match self.wish.aside {
            Some(Algorithm) => {
                (58, above([(Rows(LINES as u16), pane(Algorithm)), (Share(1), pane(Forest))]))
            }
            Some(aside) => {
                let forest = if focus == Forest {
                    7
                } else if aside == Word {
                    4
                } else {
                    2
                };
                (48, above([(Share(7), pane(aside)), (Share(forest), pane(Forest))]))
            }
            None => (if focus == Forest { 50 } else { 58 }, pane(Forest)),
        };
        let list_rows = if focus.is_list() { self.rows / 4 } else { self.rows / 13 };
        above([
            (Share(1), beside([(share, left), (100 - share, right)])),
            (Rows(list_rows), lists()),
        ])
    }

    fn instead_of_the_lower_panes(&self, aside: PaneId) -> Tree {
        let half = self.rows_under_input().div_ceil(2).saturating_sub(1);
        let rows = match aside {
            // Beside the main loop stands all the rest, if that leaves the stacks a few rows.
            Algorithm if self.rows_under_input() > (LINES - MAIN_LOOP) as u16 + 6 => {
                half.max((LINES - MAIN_LOOP) as u16)
            }
            Algorithm => half.max(MAIN_LOOP as u16),
            Grammar if self.is_long() => half + half / 2,
            _ if aside.goes_with_stacks() => half,
            _ => return self.under_input([(Share(1), pane(aside))]),
        };
        self.under_input([(Share(1), pane(Stacks)), (Rows(rows), pane(aside))])
    }

    /// The first pane gets a band, the short lists share one, and the rest share one.
    fn staged(&self, stage: &[PaneId]) -> Tree {
        let (lists, large): (Vec<_>, Vec<_>) = stage.iter().partition(|id| id.is_list());
        let (first, rest) = large.split_at(large.len().min(1));
        let list_rows = if lists.is_empty() { 0 } else { self.rows_under_input() / 5 + 1 };
        let rest_rows = self.rows_under_input().saturating_sub(list_rows).div_ceil(2);
        let bands = [
            (Share(1), first),
            (if large.is_empty() { Share(1) } else { Rows(list_rows.saturating_sub(1)) }, &lists),
            (Rows(rest_rows.saturating_sub(1)), rest),
        ];
        let shown = bands.into_iter().filter(|(_, panes)| !panes.is_empty());
        self.under_input(
            shown.map(|(size, panes)| (size, beside(panes.iter().map(|&id| (1, pane(id)))))),
        )
    }
}

pub fn is_wide(screen: Rect) -> bool {
    screen.width >= 140 && screen.height >= 30
}

/// Whether a pane on request fits beside the usual ones. If not, it takes the place of the lower
/// ones.
pub fn has_room_for_aside(screen: Rect, has_long_input: bool) -> bool {
    is_wide(screen) || has_long_input && screen.width >= 120 && screen.height >= 35
}

/// The room inside a border, with a blank column on each side.
pub fn inside(area: Rect) -> Rect {
    area.inner(Margin::new(2, 1))
}
