//! Adds, removes, groups and orders the alternatives of a definition.

use super::symbols::is_writable;
use super::{Writer, before, behind_comment, removing, rewriting};
use crate::dialect::edit::NewProduction;
use crate::dialect::patch::{Change, Edit, Patch};
use crate::dialect::rascal::{print, standard};
use crate::source::Span;
use crate::syntax::{
    Alternative, Associativity, Level, Production, SortDefinition, SortKind, Symbol,
};

pub(super) fn add_modifier(production: &Production, name: &str) -> Option<Patch> {
    Associativity::named(name)?;
    Some(rewriting(&production.span, vec![before(&production.span, format!("{name} "))]))
}

/// Turns the `|` behind an alternative into `>`.
pub(super) fn split_level(definition: &SortDefinition, index: usize) -> Patch {
    set_separator(definition, index, ">")
}

pub(super) fn merge_levels(definition: &SortDefinition, index: usize) -> Patch {
    set_separator(definition, index, "|")
}

fn set_separator(definition: &SortDefinition, index: usize, new: &str) -> Patch {
    let old = &definition.separators[index];
    let next = match &definition.alternatives[index + 1] {
        Alternative::Production(production) => production.span.compact_text(),
        other => other.short_text(),
    };
    let change = Change::Replace(format!("{} {next}", old.text()), format!("{new} {next}"));
    Patch::new(change, [Edit::replace(old, new)])
}

/// Neighbours become one group, which replaces their own groups and modifiers.
pub(super) fn group(members: &[Alternative], associativity: Associativity) -> Option<Patch> {
    let (first, last) = (members.first()?.span(), members.last()?.span());
    let file = first.file();
    let mut edits = Vec::new();
    let mut opening = Edit::at(file, first.range().start..first.range().start, "");
    let mut is_closed = false;
    for member in members {
        let span = member.span().range();
        let dropped = match member {
            Alternative::Group(group) => {
                is_closed = group.span == *last;
                if !is_closed {
                    edits.push(removing(&Span::new(file, span.end - 1..span.end)));
                }
                Some(span.start..group.members[0].span().range().start)
            }
            Alternative::Production(production) => {
                let mut modifiers = production.attributes.iter();
                let own = modifiers.find(|one| Associativity::named(&one.name).is_some());
                own.map(|own| {
                    let rest = file.text()[own.span.range().end..].trim_start();
                    own.span.range().start..file.text().len() - rest.len()
                })
            }
            Alternative::Reference(..) => None,
        };
        match dropped {
            Some(bytes) if bytes.start == first.range().start => {
                opening = Edit::at(file, bytes, "")
            }
            Some(bytes) => edits.push(Edit::at(file, bytes, "")),
            None => {}
        }
    }
    edits.insert(0, Edit { text: format!("{} ( ", associativity.name()), ..opening });
    if !is_closed {
        edits.push(Edit::after(last, " )"));
    }
    let names: Vec<_> =
        members.iter().flat_map(Alternative::leaves).map(Alternative::short_text).collect();
    let place = format!("in one `{}` group", associativity.name());
    Some(Patch::new(Change::Rank(names.join(" | "), place), edits))
}

/// The alternatives and separators of the innermost list that has this span.
fn siblings<'a>(
    alternatives: &'a [Alternative],
    separators: &'a [Span],
    span: &Span,
) -> Option<(&'a [Alternative], &'a [Span], usize)> {
    let index = alternatives.iter().position(|one| one.span().contains(span))?;
    match &alternatives[index] {
        Alternative::Group(group) => siblings(&group.members, &group.separators, span),
        _ => Some((alternatives, separators, index)),
    }
}

/// Takes an alternative out with one separator. A `>` stays if there is a `|` to take instead.
fn without(alternatives: &[Alternative], separators: &[Span], index: usize) -> Option<Edit> {
    let own = alternatives[index].span();
    let previous = index.checked_sub(1).map(|before| &separators[before]);
    match (previous, separators.get(index)) {
        (Some(previous), next)
            if previous.text() == "|" || next.is_none_or(|it| it.text() == ">") =>
        {
            Some(removing(&previous.to(own)))
        }
        // A blank keeps the next alternative in its column.
        (_, Some(next)) if own.text().is_empty() && next.line() > own.line() => {
            Some(Edit::replace(next, " "))
        }
        (_, Some(_)) => {
            let next = alternatives[index + 1].span().range().start;
            Some(Edit::at(own.file(), own.range().start..next, ""))
        }
        _ => None,
    }
}

/// A new alternative behind the one with this index: on a line of its own if its neighbours are.
fn behind(definition: &SortDefinition, index: usize, separator: &str, text: &str) -> Edit {
    let last = definition.alternatives[index].span();
    let file = last.file();
    let indent_before = |byte: usize| {
        let front = &file.text()[file.line_range(file.line_of(byte)).start..byte];
        front.trim().is_empty().then_some(front)
    };
    let sign = file.text()[..definition.alternatives[0].span().range().start].trim_end().len() - 1;
    let near = definition.separators.get(index).or(definition.separators.last());
    match indent_before(near.map_or(sign, |separator| separator.range().start)) {
        Some(indent) => {
            let at = behind_comment(last);
            Edit::at(file, at..at, format!("{}{indent}{separator} {text}", file.line_end()))
        }
        None => Edit::after(last, format!(" {separator} {text}")),
    }
}

impl Writer<'_> {
    pub(super) fn add_production(&self, new: &NewProduction, near: &Production) -> Option<Patch> {
        if new.attribute.is_some()
            || new.level == Level::Kernel
            || !new.symbols.iter().all(is_writable)
        {
            return None;
        }
        let symbols = print::Printer::default().joined(&new.symbols, " ");
        if new.result == Symbol::Layout {
            let text = format!("layout Spaces = {symbols}* !>> {symbols};");
            return self
                .definition
                .main_layout()
                .is_none()
                .then(|| self.add_definition(&text, &near.span));
        }
        let label = new.constructor.as_ref().map(|name| format!("{}: ", print::name(name)));
        let text = label.unwrap_or_default() + &symbols;
        let result = new.result.without_levels();
        let own = self.around(&near.span).filter(|definition| {
            Some(definition.name()) == result.name()
                && !standard::is_built_in(definition.span.file())
        });
        let Some(definition) = own else {
            let usual =
                if new.level == Level::Lexical { SortKind::Lexical } else { SortKind::Syntax };
            let kind = self.definition.kinds_of(&result).next().unwrap_or(usual);
            let text = format!("{} {} = {text};", kind.name(), print::symbol(&result));
            return result.operands().is_empty().then(|| self.add_definition(&text, &near.span));
        };
        let index =
            definition.alternatives.iter().position(|one| one.span().contains(&near.span))?;
        let change = Change::Insert(format!("| {text}"), definition.name().to_owned());
        Some(Patch::new(change, [behind(definition, index, "|", &text)]))
    }

    pub(super) fn remove_production(&self, production: &Production) -> Option<Patch> {
        let definition = self.around(&production.span)?;
        let (alternatives, separators, index) =
            siblings(&definition.alternatives, &definition.separators, &production.span)?;
        let edit = match without(alternatives, separators, index) {
            None if definition.leaves().count() == 1 => Edit::remove(&definition.span),
            edit => edit?,
        };
        let text = Some(production.span.compact_text()).filter(|text| !text.is_empty());
        Some(Patch::new(Change::Remove(text.unwrap_or("|".to_owned())), [edit]))
    }

    /// Gives an alternative a level of its own, behind a later one.
    pub(super) fn move_below(
        &self,
        definition: &SortDefinition,
        index: usize,
        below: usize,
    ) -> Option<Patch> {
        let moved = &definition.alternatives[index];
        let removal = without(&definition.alternatives, &definition.separators, index)?;
        let insertion = behind(definition, below, ">", moved.span().text());
        let place = format!("below `{}`", definition.alternatives[below].short_text());
        Some(Patch::new(Change::Rank(moved.short_text(), place), [removal, insertion]))
    }

    /// Without an associativity, the first is put above the second.
    pub(super) fn rank_by_name(
        &self,
        first: &Production,
        second: &Production,
        associativity: Option<Associativity>,
    ) -> Option<Patch> {
        let [one, other] = [first.constructor()?, second.constructor()?].map(print::name);
        let ranking = match associativity {
            Some(side) => format!("{} (:{one} | :{other})", side.name()),
            None => format!(":{one} > :{other}"),
        };
        // The module that is read first is the one that sees the other.
        let file_index = |production: &&Production| {
            self.definition
                .files
                .iter()
                .position(|file| file.path() == production.span.file().path())
        };
        let near = [second, first].into_iter().min_by_key(file_index)?;
        let definition = self.around(&near.span)?;
        let text =
            format!("{} {} = {ranking};", definition.kind.name(), definition.sort.span.text());
        Some(self.add_definition(&text, &near.span))
    }
}
