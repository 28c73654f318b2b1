//! The Items pane: the item set of a state above, its actions and what was withheld below.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use sglr_engine::{
    Action, DeclarationId, Event, Item, ProductionId, Span, StackId, Withheld, WithheldAction,
};
use unicode_width::UnicodeWidthStr;

use super::{Motion, Pane, Response};
use crate::debugger::panes::list::{ListState, Row};
use crate::debugger::session::breakpoints::Breakpoint;
use crate::debugger::session::{Selection, Session};
use crate::terminal::english::counted;
use crate::terminal::theme::{ACCENT, ACTING, BAD, FAINT, PLAIN, STRONG};
use crate::terminal::width::{fit, fit_end};

#[derive(Default)]
pub struct ItemsPane {
    /// The items and the verdicts scroll apart, so that a long item set never hides the actions.
    lists: [ListState; 2],
    entries: [Vec<Entry>; 2],
    has_followed: bool,
}

#[derive(Clone, Copy)]
enum Entry {
    Kernel(Item),
    Predicted(Item),
    Action(Action),
    NoAction,
    Withheld(Withheld),
    /// The reduction that a layout constraint has just refused.
    Refused(ProductionId, DeclarationId),
}

/// What the stack saw when it was active: the input from its own position on.
fn rest(session: &Session, stack: StackId) -> &[char] {
    &session.input().chars()[session.parser().stack(stack).position()..]
}

fn entries(session: &Session) -> [Vec<Entry>; 2] {
    let (parser, stack) = (session.parser(), session.subject());
    let (table, state, rest) = (parser.table(), parser.stack(stack).state, rest(session, stack));
    let kernel = table.kernel(state).len();
    let entry =
        |(index, item)| if index < kernel { Entry::Kernel(item) } else { Entry::Predicted(item) };
    let items = table.items(state).into_iter().enumerate().map(entry).collect();

    let mut verdicts: Vec<_> = table.actions(state, rest).into_iter().map(Entry::Action).collect();
    verdicts.extend(verdicts.is_empty().then_some(Entry::NoAction));
    let mut withheld = table.withheld(state, rest);
    let selected_link = session.selection.as_ref().and_then(|selection| selection.link);
    if let Some(link) = selected_link.or(parser.links(stack).next())
        && let Some(&derivation) = parser.link_derivations(link).first()
    {
        let below = parser.stack(parser.link(link).below).state;
        withheld.extend(table.withheld_by_goto(
            below,
            parser.forest().production(derivation),
            rest,
        ));
    }
    verdicts.extend(withheld.into_iter().map(Entry::Withheld));
    if let Some(Event::Refuse { stack: acting, production, by, .. }) = parser.event()
        && acting == stack
    {
        verdicts.push(Entry::Refused(production, by));
    }
    [items, if session.is_asking { Vec::new() } else { verdicts }]
}

/// The production that the shown stack reduced, or failed to, in the last step.
fn current_production(session: &Session) -> Option<ProductionId> {
    match session
        .parser()
        .event()
        .filter(|_| session.parser().acting() == Some(session.subject()))?
    {
        Event::Reduce(reduction) => Some(reduction.production),
        Event::Withhold { production, .. } | Event::Refuse { production, .. } => Some(production),
        _ => None,
    }
}

/// SDF2 writes the result last, and that is the part to keep.
fn keeping_result(text: &str, width: usize) -> String {
    let (symbols, result) = text.split_at(text.rfind(" -> ").unwrap_or(text.len()));
    fit(symbols, width.saturating_sub(result.width()).max(width / 3)) + result
}

impl Entry {
    fn is_current(self, session: &Session) -> bool {
        let current = current_production(session);
        match self {
            Entry::Kernel(item) | Entry::Predicted(item) => {
                current == Some(item.production)
                    && item.dot() == session.grammar().production(item.production).symbols().len()
            }
            Entry::Action(Action::Reduce(production))
            | Entry::Withheld(Withheld { action: WithheldAction::Reduce(production), .. }) => {
                current == Some(production)
            }
            Entry::Refused(..) => true,
            Entry::Action(Action::Shift(_)) => {
                matches!(session.parser().event(), Some(Event::NoteShift { stack, .. }) if stack == session.subject())
            }
            _ => false,
        }
    }

    fn source(self, session: &Session) -> Option<&Span> {
        let grammar = session.grammar();
        let production = match self {
            Entry::Kernel(item) | Entry::Predicted(item) => item.production,
            Entry::Action(Action::Reduce(production)) => production,
            Entry::Action(Action::Shift(target)) => {
                session.parser().table().kernel(target).first()?.production
            }
            Entry::Withheld(Withheld { by, .. }) | Entry::Refused(_, by) => {
                return Some(grammar.declaration(by).span());
            }
            _ => return None,
        };
        Some(grammar.production(production).span())
    }

    /// What is done or withheld, in a few words.
    fn deed(self, session: &Session) -> String {
        let (grammar, spelling) = (session.grammar(), session.spelling);
        match self {
            Entry::Kernel(item) | Entry::Predicted(item) => spelling.item(grammar, item),
            Entry::Action(action) => spelling.action(grammar, action),
            Entry::Refused(production, _) => {
                format!("reduce {}", spelling.production(grammar, production))
            }

            Entry::NoAction => "no action".to_owned(),
            Entry::Withheld(withheld) => match withheld.action {
                WithheldAction::Reduce(production) => {
                    format!("reduce {}", spelling.production(grammar, production))
                }
                WithheldAction::Predict(production) => {
                    format!("predict {}", spelling.production(grammar, production))
                }
                WithheldAction::Goto(item) => format!("item {}", spelling.item(grammar, item)),
                _ => "an action".to_owned(),
            },
        }
    }

    fn row(self, session: &Session, width: u16) -> Row {
        let (grammar, spelling) = (session.grammar(), session.spelling);
        let style = if self.is_current(session) { ACTING } else { PLAIN };
        let row = match self {
            Entry::Kernel(item) | Entry::Predicted(item) => {
                let (marker, style) = if matches!(self, Entry::Kernel(_)) {
                    ("", style.patch(STRONG))
                } else {
                    ("+ ", style)
                };
                let (before, after) = spelling.item_halves(grammar, item);
                // The dot must stay in sight.
                let room = usize::from(width) * 7 / 10;
                let before = fit_end(&before, room.saturating_sub(after.width() + 2).max(room / 2));
                let after = keeping_result(
                    &after,
                    usize::from(width).saturating_sub(marker.len() + before.width() + 1),
                );
                Row::default()
                    .add(marker, FAINT)
                    .add(before, style)
                    .add("•", ACTING)
                    .add(after, style)
            }
            Entry::Refused(..) => {
                Row::default().add("refused ", BAD).add(self.deed(session), style)
            }
            Entry::Withheld(withheld) => {
                let row = Row::default().add("withheld ", BAD).add(self.deed(session), style);
                let by = format!("  by {}", spelling.declaration(grammar, withheld.by));
                if row.width() + 28 < width.into() { row.add(by, BAD) } else { row }
            }
            _ => {
                let on = spelling.lookahead(rest(session, session.subject()));
                let deed = keeping_result(
                    &self.deed(session),
                    usize::from(width).saturating_sub(on.width() + 1),
                );
                Row::default().add(format!("{on} "), ACCENT).add(deed, style)
            }
        };
        // Where both do not fit, an item matters more than its line, which selecting it shows.
        let has_place = matches!(self, Entry::Withheld(_) | Entry::Refused(..))
            || row.width() * 10 < usize::from(width) * 7;
        row.place(
            self.source(session)
                .filter(|_| has_place)
                .map(|span| spelling.place(span))
                .unwrap_or_default(),
        )
    }

    fn select(self, session: &Session) -> Selection {
        let deed = self.deed(session);
        let description = match self {
            Entry::Kernel(_) => format!("Kernel item {deed}"),
            Entry::Predicted(_) => format!("Predicted item {deed}"),
            Entry::Withheld(withheld) => {
                format!(
                    "This {} withholds: {deed}",
                    session.grammar().declaration(withheld.by).kind().name()
                )
            }
            _ => format!(
                "The action {}: {deed}",
                session.spelling.lookahead(rest(session, session.subject()))
            ),
        };
        Selection { source: self.source(session).cloned(), description, ..Selection::default() }
    }
}

impl ItemsPane {
    fn select(&mut self, session: &Session, section: usize, row: usize) -> Response {
        self.lists[1 - section].cursor = None;
        self.lists[section].select(row);
        Response::Select(self.entries[section][row].select(session))
    }
}

impl Pane for ItemsPane {
    fn draw(&mut self, session: &Session, area: Rect, buffer: &mut Buffer) {
        self.entries = entries(session);
        let [items, verdicts] =
            self.entries.each_ref().map(|entries| u16::try_from(entries.len()).unwrap_or(u16::MAX));
        let gap = u16::from(area.height > 8);
        let room = area.height - gap;
        let lower = verdicts.min(room.saturating_sub(items).max(room * 3 / 5));
        let upper = items.min(room - lower);
        let areas = [
            Rect { height: upper, ..area },
            Rect { y: area.y + upper + gap, height: lower, ..area },
        ];
        for ((list, entries), area) in self.lists.iter_mut().zip(&self.entries).zip(areas) {
            if !self.has_followed
                && let Some(row) = entries.iter().position(|entry| entry.is_current(session))
            {
                list.reveal(row..row + 1, area.height);
            }
            list.draw(area, buffer, entries.len(), |row| {
                entries[row].row(session, area.width).fitted(area.width)
            });
        }
        self.has_followed = true;
    }

    fn detail(&self, session: &Session) -> Option<String> {
        let state = session.parser().stack(session.subject()).state;
        Some(format!("state {state} · {}", counted(self.entries[0].len(), "item")))
    }

    fn navigate(&mut self, session: &Session, motion: Motion) -> Response {
        let [items, verdicts] = self.entries.each_ref().map(Vec::len);
        let cursor = self.lists[0].cursor.or(self.lists[1].cursor.map(|row| items + row));
        let row = match (cursor, motion) {
            _ if items == 0 => return Response::Nothing,
            (_, Motion::Right) | (None, Motion::Up) => items - usize::from(verdicts == 0),
            (_, Motion::Left) | (None, _) => 0,
            (Some(row), _) => row.saturating_add_signed(motion.rows(10)).min(items + verdicts - 1),
        };
        if row < items {
            self.select(session, 0, row)
        } else {
            self.select(session, 1, row - items)
        }
    }

    fn breakpoint(&self, session: &Session) -> Option<Breakpoint> {
        Some(Breakpoint::State(session.parser().stack(session.subject()).state.index()))
    }

    fn click(&mut self, session: &Session, position: Position) -> Response {
        let hit =
            (0..2).find_map(|section| Some((section, self.lists[section].row_at(position.y)?)));
        hit.map_or(Response::Nothing, |(section, row)| self.select(session, section, row))
    }

    fn scroll(&mut self, down: isize, _right: isize) {
        self.lists.iter_mut().for_each(|list| list.scroll(down));
    }

    fn drop_cursor(&mut self) {
        self.lists.iter_mut().for_each(ListState::reset);
        self.has_followed = false;
    }
}
