//! Orders all alternatives of a definition by a precedence table, with a line for each.

use super::{Writer, behind_comment};
use crate::dialect::edit::NewLevel;
use crate::dialect::patch::{Edit, Patch, indentation};
use crate::syntax::{Alternative, Associativity, Production};

/// An alternative in its new place.
struct Line<'a> {
    text: String,
    /// What stood behind it on its old line, if that is a comment.
    comment: &'a str,
}

impl Writer<'_> {
    /// `None` unless one definition has all operators, and refers to no others.
    pub(super) fn set_table(&self, levels: &[NewLevel]) -> Option<Patch> {
        let operators: Vec<_> = levels.iter().flat_map(|level| &level.group.members).collect();
        let definition = self.around(&operators[0].span)?;
        if operators.iter().any(|operator| !definition.span.contains(&operator.span))
            || definition.leaves().any(|leaf| matches!(leaf, Alternative::Reference(..)))
        {
            return None;
        }
        let is_operator = |one: &&Production| operators.iter().any(|own| own.span == one.span);
        let others = definition.productions().filter(|one| !is_operator(one));
        let mut lines: Vec<_> = others.map(|one| line("| ", one, None)).collect();
        lines.extend(levels.iter().flat_map(row));

        let separator = definition.separators.first()?.range().start;
        let mut new_line = format!("{}{}", self.file.line_end(), indentation(self.file, separator));
        if self.file.line_of(separator) == definition.span.line() {
            new_line += "  ";
        }
        let texts: Vec<_> =
            lines.iter().map(|line| format!("{}{}", line.text, line.comment)).collect();
        // The first has the `=` before it.
        let mut text = texts.join(&new_line).split_off("| ".len());
        let start = definition.alternatives[0].span().range().start;
        let end = behind_comment(definition.alternatives.last()?.span());
        if !lines.last()?.comment.is_empty() && !self.file.text()[end..].starts_with(['\r', '\n']) {
            text += &new_line;
        }
        Some(Patch { changes: Vec::new(), edits: vec![Edit::at(self.file, start..end, text)] })
    }
}

fn row<'a>(level: &NewLevel<'a>) -> Vec<Line<'a>> {
    let (members, side) = (&level.group.members, level.group.associativity);
    let (first, next, last) = match side.map(Associativity::name) {
        None => ("> ".to_owned(), "| ".to_owned(), ""),
        Some(side) if members.len() == 1 => (format!("> {side} "), String::new(), ""),
        Some(side) => (format!("> {side} ( "), format!("  {} | ", " ".repeat(side.len())), " )"),
    };
    let mut lines = vec![line(&first, members[0], side)];
    lines.extend(members[1..].iter().map(|member| line(&next, member, side)));
    lines[members.len() - 1].text += last;
    lines
}

/// Without the modifier that its level has for it.
fn line<'a>(front: &str, production: &'a Production, side: Option<Associativity>) -> Line<'a> {
    let span = &production.span;
    let modifier = production
        .attributes
        .first()
        .filter(|first| side.is_some() && Associativity::named(&first.name) == side);
    let start = modifier.map_or(span.range().start, |modifier| modifier.span.range().end);
    let (source, end) = (span.file().text(), span.range().end);
    let text = format!("{front}{}", source[start..end].trim_start());
    Line { text, comment: &source[end..behind_comment(span)] }
}
