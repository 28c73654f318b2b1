//! The rows of the Items pane: items, actions, and what was withheld.

use rustc_hash::{FxHashMap, FxHashSet};
use sglr_engine::{
    Action, DeclarationId, Event, Grammar, Item, ProductionId, Role, Rule, Span, StackId, SymbolId,
    Withheld, WithheldAction,
};
use unicode_width::UnicodeWidthStr;

use crate::debugger::panes::list::Row;
use crate::debugger::session::Session;
use crate::debugger::session::selection::Selection;
use crate::terminal::theme::{ACCENT, ACTING, BAD, FAINT, PLAIN, STRONG};
use crate::terminal::width::{fit, fit_end};

#[derive(Clone, Copy)]
pub enum Entry {
    Kernel(Item),
    Predicted(Item),
    /// So many predictions that only begin layout or spell a literal.
    Folded(usize),
    Action(Action),
    NoAction,
    Withheld(Withheld),
    /// The reduction that a constraint or the scanner has just refused.
    Refused(ProductionId, DeclarationId),
    /// The reason for that, with the values that were compared.
    Objection(DeclarationId),
}

/// What the stack saw when it was active: the input from its own position on.
fn rest(session: &Session, stack: StackId) -> &[char] {
    &session.input().chars()[session.parser().stack(stack).position()..]
}

/// The items of the shown stack, the kernel first.
pub fn items(session: &Session) -> Vec<Entry> {
    let table = session.parser().table();
    let state = session.parser().stack(session.subject()).state;
    let kernel = table.kernel(state).len();
    let entry =
        |(index, item)| if index < kernel { Entry::Kernel(item) } else { Entry::Predicted(item) };
    table.items(state).into_iter().enumerate().map(entry).collect()
}

/// The same, with one row for the predictions that the author seldom cares about.
pub fn folded_items(session: &Session) -> Vec<Entry> {
    let grammar = session.grammar();
    let mut items = items(session);
    let wanted = wanted_symbols(&items, grammar);
    let is_minor = |entry: &Entry| matches!(entry, Entry::Predicted(item) if !wanted.contains(&grammar.production(item.production).result()));
    let count = items.iter().filter(|entry| is_minor(entry)).count();
    if count > 1 {
        items.retain(|entry| !is_minor(entry));
        items.push(Entry::Folded(count));
    }
    items
}

/// What the kernel waits for, directly or through predictions, but not through layout or a literal.
fn wanted_symbols(items: &[Entry], grammar: &Grammar) -> FxHashSet<SymbolId> {
    let next = |item: Item| {
        let symbol = *grammar.production(item.production).symbols().get(item.dot())?;
        (!grammar.is_layout(symbol) && grammar.role(symbol) != Role::Literal).then_some(symbol)
    };
    let mut pending = Vec::new();
    let mut beginnings: FxHashMap<_, Vec<_>> = FxHashMap::default();
    for entry in items {
        match *entry {
            Entry::Kernel(item) => pending.extend(next(item)),
            Entry::Predicted(item) => beginnings
                .entry(grammar.production(item.production).result())
                .or_default()
                .extend(next(item)),
            _ => {}
        }
    }
    let mut wanted = FxHashSet::default();
    while let Some(symbol) = pending.pop() {
        wanted.insert(symbol);
        pending.extend(beginnings.remove(&symbol).unwrap_or_default());
    }
    wanted
}

/// Its actions on the next character, and then those that it may not take.
pub fn actions(session: &Session) -> Vec<Entry> {
    if session.is_asking {
        return Vec::new();
    }
    let parser = session.parser();
    let stack = session.subject();
    let table = parser.table();
    let state = parser.stack(stack).state;
    let rest = rest(session, stack);
    let mut actions: Vec<_> = table.actions(state, rest).into_iter().map(Entry::Action).collect();
    if actions.is_empty() {
        actions.push(Entry::NoAction);
    }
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
    actions.extend(withheld.into_iter().map(Entry::Withheld));
    if let Some(Event::Refuse { stack: acting, production, by, .. }) = parser.event()
        && acting == stack
    {
        actions.retain(
            |entry| !matches!(entry, Entry::Action(Action::Reduce(own)) if *own == production),
        );
        actions.insert(0, Entry::Refused(production, by));
        actions.insert(1, Entry::Objection(by));
    }
    actions
}

/// The production that the shown stack reduced, or failed to, in the last step.
fn current_production(session: &Session) -> Option<ProductionId> {
    if session.parser().acting() != Some(session.subject()) {
        return None;
    }
    match session.parser().event()? {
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
    pub fn is_current(self, session: &Session) -> bool {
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
            Entry::Refused(..) | Entry::Objection(_) => true,
            Entry::Action(Action::Shift(_)) => match session.parser().event() {
                Some(Event::NoteShift { stack, .. }) => stack == session.subject(),
                _ => false,
            },
            _ => false,
        }
    }

    fn source(self, session: &Session) -> Option<&Span> {
        let parser = session.parser();
        let stack = session.subject();
        let table = parser.table();
        let item_before = |production, dot| {
            let items = table.items(parser.stack(stack).state);
            items.into_iter().find(|item| item.production == production && item.dot() == dot)
        };
        let item = match self {
            Entry::Kernel(item) | Entry::Predicted(item) => item,
            Entry::Action(Action::Reduce(production)) => {
                item_before(production, session.grammar().production(production).symbols().len())?
            }
            Entry::Action(Action::Shift(target)) => {
                let after = table.kernel(target).first()?;
                item_before(after.production, after.dot() - 1)?
            }
            Entry::Withheld(Withheld { by, .. }) | Entry::Refused(_, by) | Entry::Objection(by) => {
                return Some(session.grammar().declaration(by).span());
            }
            _ => return None,
        };
        Some(session.source_of_item(stack, item))
    }

    /// The item, or what is done or withheld.
    pub fn text(self, session: &Session) -> String {
        let grammar = session.grammar();
        let spelling = session.spelling;
        match self {
            Entry::Kernel(item) | Entry::Predicted(item) => spelling.item(grammar, item),
            Entry::Action(action) => spelling.action(grammar, action),
            Entry::Refused(production, _) => {
                format!("reduce {}", spelling.production(grammar, production))
            }
            Entry::NoAction => "no action".to_owned(),
            Entry::Folded(count) => format!("{count} items of layout and literals"),
            Entry::Objection(_) => {
                spelling.text(session.parser().refusal().map_or("", |refusal| &refusal.comparison))
            }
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

    pub fn row(self, session: &Session, width: u16) -> Row {
        let grammar = session.grammar();
        let spelling = session.spelling;
        let style = if self.is_current(session) { ACTING } else { PLAIN };
        let row = match self {
            // The production spells all conditions of its occurrence, so the one that acts would be lost.
            Entry::Withheld(Withheld {
                action: WithheldAction::Reduce(production), by, ..
            })
            | Entry::Refused(production, by)
                if grammar.production(production).rule() == Rule::Condition =>
            {
                let verb =
                    if matches!(self, Entry::Refused(..)) { "refused " } else { "withheld " };
                let condition = spelling.text(grammar.declaration(by).span().text());
                Row::default()
                    .add(verb, BAD)
                    .add(spelling.result(grammar, production), style)
                    .add(format!(" by {condition}"), BAD)
            }
            Entry::Kernel(item) | Entry::Predicted(item) => {
                let (marker, style) = if matches!(self, Entry::Kernel(_)) {
                    ("", style.patch(STRONG))
                } else {
                    ("+ ", style)
                };
                let (before, after) = spelling.item_halves(grammar, item);
                // The dot must stay in sight.
                let room = usize::from(width).saturating_sub(marker.len() + 1);
                let before = fit_end(&before, room.saturating_sub(after.width()).max(room / 3));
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
            Entry::Folded(_) => {
                return Row::default().add(format!("▸ {}", self.text(session)), FAINT);
            }
            Entry::Objection(_) => {
                return Row::default().add(format!("  {}", self.text(session)), BAD);
            }
            Entry::Refused(..) => {
                Row::default().add("refused ", BAD).add(self.text(session), style)
            }
            Entry::Withheld(withheld) => {
                let row = Row::default().add("withheld ", BAD).add(self.text(session), style);
                let by = format!("  by {}", spelling.declaration(grammar, withheld.by));
                if row.width() + 28 < width.into() { row.add(by, BAD) } else { row }
            }
            _ => {
                let on = spelling.lookahead(rest(session, session.subject()));
                let text = keeping_result(
                    &self.text(session),
                    usize::from(width).saturating_sub(on.width() + 1),
                );
                Row::default().add(format!("{on} "), ACCENT).add(text, style)
            }
        };
        let place = self.source(session).map(|span| spelling.place(span)).unwrap_or_default();
        // Where both do not fit, an item matters more than its line, which selecting it shows.
        if matches!(self, Entry::Withheld(_) | Entry::Refused(..)) {
            row.place(place)
        } else {
            row.place_if_room(&place, width)
        }
    }

    pub fn select(self, session: &Session) -> Selection {
        let text = self.text(session);
        let description = match self {
            Entry::Kernel(_) => format!("Kernel item {text}"),
            Entry::Predicted(_) => format!("Predicted item {text}"),
            Entry::Folded(_) => format!("{text}. Enter unfolds them."),
            Entry::Objection(_) => format!("The reduction is refused: {text}."),
            Entry::Withheld(withheld) => {
                format!(
                    "This {} withholds: {text}",
                    session.grammar().declaration(withheld.by).kind().name()
                )
            }
            _ => format!(
                "The action {}: {text}",
                session.spelling.lookahead(rest(session, session.subject()))
            ),
        };
        Selection { source: self.source(session).cloned(), description, ..Selection::default() }
    }
}
