//! The bottom line: the hint bar or the prompt, and the list of choices above a prompt.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, Clear, Widget};

use super::App;
use super::command::Command;
use super::keys::{self, Situation};
use super::layout::inside;
use super::prompt::{Prompt, Purpose};
use super::screen::put_on_border;
use crate::debugger::panes::PaneId;
use crate::debugger::panes::list::{ListState, Row};
use crate::debugger::session::travel::Landmark;
use crate::debugger::session::{Ending, Session};
use crate::terminal::spelling::Spelling;
use crate::terminal::theme::{ACTING, FAINT, PLAIN, SELECTED, STRONG};
use crate::terminal::width::{fit, fit_end};

const MOST_CHOICES_SHOWN: usize = 12;
const MOST_HINTS: usize = 9;

pub fn line(app: &App, width: usize) -> Line<'static> {
    match &app.prompt {
        Some(prompt) => prompt_line(prompt, app.session.spelling, width),
        None if app.caret.is_some() => {
            hints(&[("Editing", "the input; no file changes"), ("Esc", "done")])
        }
        None if app.teaching.lesson.is_some() => hints(&[
            ("Space", "on"),
            ("PgUp", "back"),
            ("s S", "step"),
            (".", "return"),
            ("p", "all panes"),
            ("?", "help"),
            ("q", "quit"),
        ]),
        None => hint_bar(app, width),
    }
}

fn prompt_line(prompt: &Prompt, spelling: Spelling, width: usize) -> Line<'static> {
    let chars: Vec<char> = prompt.text.value().chars().collect();
    let (before, after) = chars.split_at(prompt.text.cursor().min(chars.len()));
    let (under, after) = if after.is_empty() { (&[' '][..], after) } else { after.split_at(1) };
    let (lead, help) = match prompt.purpose {
        Purpose::Command => (" :".to_owned(), " Tab completes, ↑ recalls, Esc cancels "),
        Purpose::Search(pane) => {
            (format!(" Search {}: ", pane.name()), " Enter finds, Esc cancels ")
        }
        Purpose::Module => (" Module: ".to_owned(), " type to filter, ↑ ↓ choose, Enter opens "),
    };
    let before = fit_end(&spelling.fragment(before), width.saturating_sub(lead.len() + 2));
    let mut line = Line::from(vec![
        Span::styled(lead, ACTING),
        Span::raw(before),
        Span::styled(spelling.fragment(under), SELECTED),
        Span::raw(spelling.fragment(after) + " "),
    ]);
    if chars.is_empty() {
        line.push_span(Span::styled(help, FAINT));
    }
    line
}

pub fn hints(keys: &[(&str, &str)]) -> Line<'static> {
    let mut line = Line::default();
    for (key, words) in keys {
        line.push_span(Span::styled(format!(" {key} "), ACTING));
        if !words.is_empty() {
            line.push_span(format!("{words} "));
        }
    }
    line
}

fn situation(app: &App) -> Situation {
    match app.focus {
        PaneId::Forest | PaneId::Compare => Situation::Forest,
        PaneId::Grammar => Situation::Grammar,
        PaneId::Why => Situation::Why,
        PaneId::Word => Situation::Word,
        PaneId::Changes => Situation::Changes,
        _ if app.session.selection.as_ref().is_some_and(|one| one.is_text) => Situation::Text,
        _ if matches!(app.session.ending(), Some(Ending::Error(_))) => Situation::Failed,
        _ if app.session.has_long_input() => Situation::Exploring,
        _ => Situation::Stepping,
    }
}

/// Whether a command would do anything with this input.
fn is_of_use(command: &Command, session: &Session) -> bool {
    match command {
        Command::Find(Landmark::Ambiguity, _)
        | Command::UnfoldAmbiguities
        | Command::Compare
        | Command::Pick => session.is_ambiguous(),
        Command::MendInput | Command::ToggleValid => {
            session.error_offset().is_some() && !session.analyses.search.is_valid
        }
        Command::Switch => session.analyses.word.get().is_some_and(|word| !word.acts.is_empty()),
        Command::RestoreInput => session.own_input.is_some(),
        _ => true,
    }
}

/// The most needed of the situation's keys, after the state of a search if one is going on.
fn hint_bar(app: &App, width: usize) -> Line<'static> {
    let situation = situation(app);
    let mut shown = Vec::new();
    if app.session.selection.is_some()
        && let Some(search) = &app.search
        && search.is_hit_selected
        && let Some((number, count)) = search.progress
    {
        let text = fit(&app.session.spelling.text(&search.text), 8);
        shown.push((0, "; ,", format!("{text} {number} of {count}")));
    }
    let choice: Vec<_> = app.offered_fixes().iter().map(usize::to_string).collect();
    let choice = choice.join(" ");
    if !choice.is_empty() {
        shown.push((0, &choice, "choose a fix".to_owned()));
    }
    for binding in keys::bindings().filter(|one| is_of_use(&one.entries[0].command, &app.session)) {
        let fitting = binding.hints.iter().filter(|hint| hint.situations.contains(&situation));
        // On a narrow screen it is better to name more keys than both directions of each.
        let is_brief = width < 100 && situation != Situation::Stepping;
        let first_key = binding.label.split(' ').next().unwrap_or_default();
        let label = if is_brief && binding.entries.len() > 1 && first_key.len() == 1 {
            first_key
        } else {
            binding.label
        };
        shown.extend(fitting.map(|hint| (hint.rank, label, hint.words.to_owned())));
    }
    loop {
        let keys: Vec<_> = shown.iter().map(|(_, label, words)| (*label, words.as_str())).collect();
        let line = hints(&keys);
        match (0..shown.len()).max_by_key(|&index| shown[index].0) {
            Some(least_needed) if line.width() > width || shown.len() > MOST_HINTS => {
                drop(shown.remove(least_needed))
            }
            _ => return line,
        }
    }
}

/// Draws over whatever stands above the bottom line.
pub fn draw_choices(prompt: &Prompt, spelling: Spelling, buffer: &mut Buffer) {
    if prompt.choices.is_empty() {
        return;
    }
    let screen = buffer.area;
    let names: Vec<_> = prompt.choices.iter().map(|name| spelling.text(name)).collect();
    let widest = names.iter().map(|name| name.chars().count()).max().unwrap_or(0);
    let height =
        (names.len().min(MOST_CHOICES_SHOWN) as u16 + 2).min(screen.height.saturating_sub(1));
    let width = (widest.clamp(16, 200) as u16 + 4).min(screen.width.saturating_sub(1));
    let area =
        Rect::new(screen.x + 1, screen.bottom() - 1 - height, width, height).intersection(screen);
    Clear.render(area, buffer);
    Block::bordered().render(area, buffer);
    put_on_border(buffer, area, &Line::styled(format!(" {} ", names.len()), STRONG));
    let rows = inside(area);
    let mut list = ListState::default();
    list.cursor = prompt.chosen;
    if let Some(chosen) = prompt.chosen {
        list.reveal(chosen..chosen + 1, rows.height);
    }
    list.draw(rows, buffer, names.len(), |index| {
        Row::default().add(&names[index], PLAIN).fitted(rows.width)
    });
}
