//! The help screen.

use ratatui::text::{Line, Span};

use super::command::WITH_ARGUMENTS;
use super::keys::{SECTIONS, bindings};
use crate::terminal::theme::{ACCENT, STRONG};
use crate::terminal::width::wrap;

const PANES: &[(&str, &str)] = &[
    ("Input", "▲ is the next character, and ~ marks the span of the step or the selection"),
    ("Stacks", "the graph-structured stack; (14) is a stack in state 14"),
    ("Shifter", "the stacks that will take the next character"),
    ("Delayed", "links held back until no reject can hit them, first out at the top"),
    ("Rejected", "what reject productions have ruled out, the latest first"),
    ("Items", "the state's items, its actions, and what a declaration withheld"),
    ("Forest", "the trees under the stack, from the bottom of the stack to its top"),
];

const MARKS: &[(&str, &str)] = &[
    ("◀ ○ ? ✓ ✗", "a stack that is acting, waiting, delayed, done, dead"),
    ("━━Exp━━", "the path of this reduction"),
    ("╌Id?╌ ╌Id ✗╌", "a held link, a rejected link"),
    ("Exp×2", "a link with two readings"),
    ("␣ ε", "layout, and layout that is empty"),
    ("⋯5⋯", "five links, folded; Enter unfolds them"),
    ("↺", "a cycle"),
];

const MOUSE: &[(&str, &str)] =
    &[("click", "select; a second click is Enter"), ("wheel", "scroll the pane")];

const LABEL_WIDTH: usize = 15;

/// The help in two parts, keys and legend, for a column of the given width.
pub fn columns(width: usize) -> [Vec<Line<'static>>; 2] {
    let section = |title: &'static str, entries: &[(&str, &str)]| {
        let mut lines = vec![Line::styled(title, STRONG)];
        for (label, text) in entries {
            for (index, text) in
                wrap(text, width.saturating_sub(LABEL_WIDTH + 2)).into_iter().enumerate()
            {
                let label = if index == 0 { label } else { "" };
                lines.push(Line::from(vec![
                    Span::styled(format!("  {label:<LABEL_WIDTH$}"), ACCENT),
                    text.into(),
                ]));
            }
        }
        lines.push(Line::default());
        lines
    };
    let keys = SECTIONS.iter().flat_map(|(title, bindings)| {
        section(
            title,
            &bindings.iter().map(|binding| (binding.label, binding.help)).collect::<Vec<_>>(),
        )
    });
    let names =
        bindings().flat_map(|binding| binding.names).copied().collect::<Vec<_>>().join(", ");
    let commands = [WITH_ARGUMENTS, &[(":NAME", &names)]].concat();
    let legend =
        [("Commands", &commands[..]), ("Mouse", MOUSE), ("Panes", PANES), ("Marks", MARKS)];
    [
        keys.collect(),
        legend.into_iter().flat_map(|(title, entries)| section(title, entries)).collect(),
    ]
}
