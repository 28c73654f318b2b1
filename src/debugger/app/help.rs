//! The help screen.

use ratatui::text::{Line, Span};

use super::keys::SECTIONS;
use super::typed::TYPED;
use crate::terminal::theme::{ACCENT, FAINT, STRONG};
use crate::terminal::width::wrap;

/// The keys, and what they get done.
const RECIPES: &[(&str, &str)] = &[
    ("a +", "reach an ambiguity and unfold it; | compares its readings"),
    ("/word V", "see the abstract syntax tree around a word"),
    ("/word w", "learn why a word was rejected"),
    ("/word G /-/-", "see what a follow restriction does there"),
    ("w", "learn why the input fails or is ambiguous, and get fixes"),
];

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
    ("(2 amb)", "a folded row with two ambiguities under it"),
    ("Exp › Name", "a chain of injections"),
];

const MOUSE: &[(&str, &str)] = &[
    ("click", "select; a second click is Enter"),
    ("wheel", "scroll the pane"),
    ("drag", "move a border"),
];

const LABEL_WIDTH: usize = 15;

const COLUMN_WIDTH: usize = 76;

fn section<'a>(
    title: &'static str,
    entries: impl IntoIterator<Item = (String, &'a str)>,
    width: usize,
) -> Vec<Line<'static>> {
    let mut lines = vec![Line::from(Span::styled(title, STRONG))];
    for (mut label, text) in entries {
        if label.chars().count() >= LABEL_WIDTH {
            lines.push(Line::from(Span::styled(
                format!("  {}", std::mem::take(&mut label)),
                ACCENT,
            )));
        }
        for line in wrap(text, width.saturating_sub(LABEL_WIDTH + 2)) {
            let label = format!("  {:<LABEL_WIDTH$}", std::mem::take(&mut label));
            lines.push(Line::from(vec![Span::styled(label, ACCENT), line.into()]));
        }
    }
    lines.push(Line::default());
    lines
}

fn sections(width: usize) -> Vec<Vec<Line<'static>>> {
    let table = |title, entries: &[(&str, &str)]| {
        section(title, entries.iter().map(|&(label, text)| (label.to_owned(), text)), width)
    };
    let mut sections = vec![table("Common tasks (Enter ends a search)", RECIPES)];
    for (title, bindings) in SECTIONS.iter() {
        sections.push(section(
            title,
            bindings.iter().map(|one| (one.label.to_owned(), one.help)),
            width,
        ));
    }
    let typed = TYPED.iter().map(|typed| (format!(":{} {}", typed.name, typed.usage), typed.help));
    let mut commands = section("Commands", typed, width);
    commands.insert(
        1,
        Line::from(Span::styled("  Most keys have a name too. : and Tab list them all.", FAINT)),
    );
    sections.extend([
        commands,
        table("Mouse", MOUSE),
        table("Panes", PANES),
        table("Marks", MARKS),
    ]);
    sections
}

/// The help for a screen of this size. Two columns are filled a screen at a time, so that what
/// matters most is on the first.
pub fn lines(width: usize, height: usize) -> Vec<Line<'static>> {
    if width < 2 * COLUMN_WIDTH {
        return sections(width.min(COLUMN_WIDTH)).concat();
    }
    let mut columns: Vec<Vec<Line>> = Vec::new();
    for section in sections(COLUMN_WIDTH - 2) {
        match columns.last_mut() {
            Some(column) if column.len() + section.len() <= height + 1 => column.extend(section),
            _ => columns.push(section),
        }
    }
    let mut lines = Vec::new();
    for pair in columns.chunks(2) {
        for row in 0..pair.iter().map(Vec::len).max().unwrap_or(0) {
            let cell = |column: usize| {
                pair.get(column).and_then(|lines| lines.get(row)).cloned().unwrap_or_default()
            };
            let mut line = cell(0);
            line.push_span(" ".repeat(COLUMN_WIDTH.saturating_sub(line.width())));
            line.extend(cell(1));
            lines.push(line);
        }
    }
    lines
}
