//! Adds and changes priorities.

use std::ops::Range;

use super::Writer;
use crate::dialect::edit::NewGroup;
use crate::dialect::patch::{Change, Edit, Patch, indentation};
use crate::source::Span;
use crate::syntax::{Associativity, Group, Level, Priority, Production, priority_operator};

impl Writer<'_> {
    /// How a priority at `place` names a production.
    pub(super) fn member(&self, production: &Production, place: &Span) -> String {
        let is_at_home =
            self.module_of(place).is_some_and(|module| module.span.contains(&production.span));
        let known = if is_at_home { self.spellings(production) } else { Vec::new() };
        let result = self.spell(&production.result.symbol, &known);
        let reference = self.language().reference(&result, production.constructor());
        reference.unwrap_or_else(|| self.sides_with(production, &known))
    }

    pub(super) fn group(
        &self,
        members: &[&Production],
        associativity: Option<Associativity>,
        place: &Span,
    ) -> String {
        let names: Vec<_> = members.iter().map(|member| self.member(member, place)).collect();
        match (&names[..], associativity) {
            ([only], None) => only.clone(),
            (_, None) => format!("{{{}}}", names.join("  ")),
            (_, Some(side)) => format!("{{{}: {}}}", side.name(), names.join("  ")),
        }
    }

    pub(super) fn add_priority(
        &self,
        level: Level,
        higher: &NewGroup,
        operator: &str,
        lower: &[&Production],
    ) -> Option<Patch> {
        let near = &higher.members[0].span;
        let mut text = self.group(&higher.members, higher.associativity, near);
        if !lower.is_empty() {
            text += &format!(" {operator} {}", self.group(lower, None, near));
        }
        self.add_sentence(&format!("{}priorities", level.prefix()), text, near)
    }

    pub(super) fn insert_level(
        &self,
        chain: &Priority,
        index: usize,
        member: &Production,
        positions: Option<&[usize]>,
    ) -> Patch {
        let name = self.member(member, &chain.groups[0].span);
        let link = self.link_like(chain, &priority_operator(positions, true));
        let (edit, place) = match chain.groups.get(index) {
            Some(below) => {
                let start = below.span.range().start;
                (
                    Edit::at(self.file, start..start, format!("{name}{link}")),
                    format!("above `{}`", summary(below)),
                )
            }
            None => {
                let last = &chain.groups[index - 1];
                let link = self.link_like(chain, ">");
                (
                    Edit::after(&last.span, format!("{link}{name}")),
                    format!("below `{}`", summary(last)),
                )
            }
        };
        Patch::new(Change::Rank(name, place), [edit])
    }

    /// An operator with the line break that the last one of the chain has before or after it.
    fn link_like(&self, chain: &Priority, operator: &str) -> String {
        let (Some((_, written)), Some(last)) = (chain.relations.last(), chain.groups.last()) else {
            return format!(" {operator} ");
        };
        if self.starts_line(written) {
            let indent = indentation(self.file, written.range().start);
            return format!("{}{indent}{operator} ", self.file.line_end());
        }
        format!(" {operator}{}", self.gap_like(&last.span))
    }

    pub(super) fn join_group(
        &self,
        group: &Group,
        member: &Production,
        associativity: Option<Associativity>,
    ) -> Option<Patch> {
        let name = self.member(member, &group.span);
        let last = *group.members().last()?;
        let edit = if *last == group.span {
            let side = associativity.map_or(String::new(), |side| format!("{}: ", side.name()));
            Edit::replace(last, format!("{{{side}{}  {name}}}", last.text()))
        } else {
            Edit::after(last, format!("{}{name}", self.gap_like(last)))
        };
        Some(Patch::new(Change::Rank(name, format!("beside `{}`", summary(group))), [edit]))
    }

    pub(super) fn remove_member(
        &self,
        chain: &Priority,
        index: usize,
        member: &Span,
    ) -> Option<Patch> {
        let group = chain.groups[index].span.range();
        let edit = if chain.groups[index].members().len() > 1 {
            Edit::remove(member)
        } else if let Some(next) = chain.groups.get(index + 1) {
            Edit::at(self.file, group.start..next.span.range().start, "")
        } else {
            let previous = &chain.groups[index.checked_sub(1)?];
            Edit::at(self.file, previous.span.range().end..group.end, "")
        };
        Some(Patch::new(Change::Unrank(member.compact_text()), [edit]))
    }

    pub(super) fn set_group_associativity(
        &self,
        group: &Group,
        new: Option<Associativity>,
    ) -> Option<Patch> {
        let first = *group.members().first()?;
        match (&group.associativity, new) {
            (Some((_, keyword)), Some(new)) => Some(super::replacement(keyword, new.name())),
            (Some((old, keyword)), None) => {
                let edit = Edit::at(self.file, keyword.range().start..first.range().start, "");
                Some(Patch::new(Change::Remove(format!("{}:", old.name())), [edit]))
            }
            (None, Some(new)) if *first != group.span => {
                let inside = group.span.range().start + 1;
                let edit = Edit::at(self.file, inside..inside, format!("{}: ", new.name()));
                Some(Patch::new(Change::Group(new.name().to_owned()), [edit]))
            }
            (None, _) => None,
        }
    }

    pub(super) fn unlink(&self, operator: &Span) -> Patch {
        let Range { mut start, end } = operator.range();
        if !self.starts_line(operator) && self.file.text()[..start].ends_with(' ') {
            start -= 1;
        }
        Patch::new(
            Change::Replace(operator.compact_text(), ",".to_owned()),
            [Edit::at(self.file, start..end, ",")],
        )
    }
}

pub(super) fn set_positions(
    operator: &Span,
    positions: Option<&[usize]>,
    transitive: bool,
) -> Patch {
    let new = priority_operator(positions, transitive);
    let mut patch = super::replacement(operator, &new);
    if let Some(limit) = new.strip_suffix(operator.text()).filter(|limit| !limit.is_empty()) {
        patch.changes = vec![Change::Limit(limit.trim().to_owned())];
    }
    patch
}

/// A group by its first member.
fn summary(group: &Group) -> String {
    group.members().first().map(|first| first.compact_text()).unwrap_or_default()
}
