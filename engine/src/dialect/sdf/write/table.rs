//! Writes a whole precedence table as one chain, with a line for each level.

use super::Writer;
use crate::dialect::edit::NewLevel;
use crate::dialect::patch::{Edit, Patch, indentation};
use crate::source::Span;
use crate::syntax::{Level, Priority, priority_operator};

impl Writer<'_> {
    pub(super) fn set_table(&self, levels: &[NewLevel], needless: &[&Priority]) -> Option<Patch> {
        let mut edits = match needless {
            [] => self.new_chain(levels)?,
            [first, others @ ..] => {
                let old = span_of(first)?;
                let mut indent = indentation(self.file, old.range().start).to_owned();
                if !self.starts_line(&old) {
                    indent += "  ";
                }
                let lines = self.lines(levels, &old);
                let text = lines.join(&format!("{}{indent}", self.file.line_end()));
                let removals = others.iter().filter_map(|chain| without_chain(chain));
                removals.chain([Edit::replace(&old, text)]).collect()
            }
        };
        for level in levels {
            for member in &level.unmarked {
                let writer = Writer::new(self.definition, member.span.file(), self.features);
                edits
                    .extend(writer.add_attribute(member, level.group.associativity?.name())?.edits);
            }
        }
        // An attribute comes before a new section that begins at the same place.
        let each =
            edits.into_iter().rev().map(|edit| Patch { changes: Vec::new(), edits: vec![edit] });
        Patch::all(each)
    }

    fn lines(&self, levels: &[NewLevel], place: &Span) -> Vec<String> {
        let line = |(index, NewLevel { group, positions, .. }): (usize, &NewLevel)| {
            let side = group.associativity.filter(|_| group.members.len() > 1);
            let text = self.group(&group.members, side, place);
            match index + 1 == levels.len() {
                true => text,
                false => format!("{text} {}", priority_operator(positions.as_deref(), true)),
            }
        };
        levels.iter().enumerate().map(line).collect()
    }

    fn new_chain(&self, levels: &[NewLevel]) -> Option<Vec<Edit>> {
        let near = &levels[0].group.members[0].span;
        let lines = self.lines(levels, near);
        let heading = format!("{}priorities", Level::ContextFree.prefix());
        let mut edits = self.add_sentence(&heading, lines[0].clone(), near)?.edits;
        // The other lines begin as the first does.
        let last = edits.last_mut()?;
        let front = last.text.strip_suffix(&lines[0])?;
        let gap = front[front.trim_end().len()..].to_owned();
        last.text.extend(lines[1..].iter().flat_map(|line| [gap.as_str(), line]));
        Some(edits)
    }
}

fn span_of(chain: &Priority) -> Option<Span> {
    Some(chain.groups.first()?.span.to(&chain.groups.last()?.span))
}

/// With the comma before it. `None` for the first of a section, which then stays and does no harm.
fn without_chain(chain: &Priority) -> Option<Edit> {
    let span = span_of(chain)?;
    let front = span.file().text()[..span.range().start].trim_end().strip_suffix(',')?;
    Some(Edit::at(span.file(), front.len()..span.range().end, ""))
}
