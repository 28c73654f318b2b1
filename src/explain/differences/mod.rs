//! Puts what an edit of the grammar has changed into words: in one line, in full, and as JSON.

mod edited_lines;
mod full;
mod json;

use sglr_engine::{Detail, Difference, DifferenceKind, Differences};

pub use self::full::Describer;
pub use self::json::changes_json;
use crate::terminal::english::{self, listed};
use crate::terminal::spelling::Spelling;
use crate::terminal::width::fit;

/// In one line.
const MOST_NAMED: usize = 3;
const LONGEST_PHRASE: usize = 40;

/// "No longer lets `x` parse (2 examples), and gives `Class` a new child." It is empty for no
/// differences. `noun` is what the inputs are called, such as "example".
pub fn one_line(differences: &[Difference], noun: &str, spelling: Spelling) -> String {
    let clause = |difference: &Difference| match difference.inputs.len() {
        0 => effect(difference, spelling),
        count => format!("{} ({})", effect(difference, spelling), counted(count, noun)),
    };
    // One of each kind goes first, so that many losses do not hide a new ambiguity.
    let is_first_of_kind = |&(index, one): &(usize, &Difference)| {
        index == 0 || differences[index - 1].kind != one.kind
    };
    let (firsts, others): (Vec<_>, Vec<_>) =
        differences.iter().enumerate().partition(is_first_of_kind);
    let mut named: Vec<_> = firsts.into_iter().chain(others).take(MOST_NAMED).collect();
    named.sort_by_key(|&(index, _)| index);
    let mut clauses: Vec<_> = named.iter().map(|(_, one)| clause(one)).collect();
    if differences.len() > named.len() {
        clauses.push(format!("makes {}", counted(differences.len() - named.len(), "more change")));
    }
    let mut line = listed(&clauses, "and", clauses.len());
    if let Some(initial) = line.get_mut(..1) {
        initial.make_ascii_uppercase();
        line.push('.');
    }
    line
}

/// What the edit does, as a clause without its subject.
fn effect(difference: &Difference, spelling: Spelling) -> String {
    // A phrase is often lost in one place only, which its sentence shows.
    let needs_context = difference.kind == DifferenceKind::Lost
        && difference.sentence.chars().count() <= LONGEST_PHRASE;
    let text = if needs_context { difference.sentence.clone() } else { difference.phrase_text() };
    let phrase = match text {
        text if text.is_empty() => "the empty text".to_owned(),
        text => format!("`{}`", fit(&spelling.text(&text), LONGEST_PHRASE)),
    };
    let node = |name: &str| node_name(name, spelling);
    let has_one_tree = difference.counts[1].as_ref().is_some_and(|count| count.is_one());
    match (difference.kind, &difference.detail) {
        (DifferenceKind::Lost, _) => format!("no longer lets {phrase} parse"),
        (DifferenceKind::Ambiguous, _) => format!("makes {phrase} ambiguous"),
        (DifferenceKind::Settled, _) if has_one_tree => format!("gives {phrase} one tree"),
        (DifferenceKind::Settled, _) => format!("leaves {phrase} fewer trees"),
        (DifferenceKind::Gained, Detail::GainedAmbiguous) => {
            format!("lets {phrase} parse, with several trees")
        }
        (DifferenceKind::Gained, _) => format!("lets {phrase} parse"),
        (_, Detail::Renamed(old, new)) => format!("turns {} into {}", node(old), node(new)),
        (_, Detail::NewChild(name)) => format!("gives {} a new child", node(name)),
        (_, Detail::LostChild(name)) => format!("takes a child from {}", node(name)),
        (_, Detail::Wrapped(name)) => format!("puts {} around {phrase}", node(name)),
        (_, Detail::Unwrapped(name)) => format!("takes {} from around {phrase}", node(name)),
        (DifferenceKind::Tree, _) => format!("changes the tree of {phrase}"),
    }
}

/// "2,727 files"
fn counted(count: usize, noun: &str) -> String {
    let mut text = english::counted(count, noun);
    let digits = count.to_string().len();
    for at in (1..digits).rev().filter(|at| (digits - at).is_multiple_of(3)) {
        text.insert(at, ',');
    }
    text
}

fn node_name(name: &str, spelling: Spelling) -> String {
    match name {
        "[…]" => "a list".to_owned(),
        "(…)" => "a tuple".to_owned(),
        _ => format!("`{}`", spelling.text(name)),
    }
}

/// What has been compared. With no differences, it is the whole answer.
pub fn summary(differences: &Differences, noun: &str) -> String {
    if differences.is_same_grammar {
        return "It is the same grammar: the normal forms are equal.".to_owned();
    }
    let mut tried = vec![counted(differences.sentences, "generated sentence")];
    if differences.inputs > 0 {
        tried.insert(0, counted(differences.inputs, noun));
    }
    let tried = tried.join(" and ");
    let mut text = match differences.list.len() {
        0 => format!("The grammars differ, but no change was found in {tried}."),
        count => format!("{}, found in {tried}.", counted(count, "change")),
    };
    match (differences.unreachable_edits, differences.edits) {
        (0, _) => {}
        (1, 1) => text += " The start symbol does not lead to the edit.",
        (some, all) => {
            text += &format!(" The start symbol does not lead to {some} of {all} edits.")
        }
    }
    text
}
