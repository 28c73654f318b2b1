//! Proposes edits that let more through, the narrowest first.

use super::template;
use crate::char_class::CharClass;
use crate::dialect::{Change, Edit, Proposal, remove_attribute};
use crate::grammar::{
    Declaration, Grammar, Meaning, Notation, ProductionId, Rule, layout, lookaheads_text,
    priority_operator,
};
use crate::input::Input;
use crate::observe::Intervention;
use crate::parser::Parser;
use crate::source::Span;
use crate::syntax::{Associativity, Level};

pub(crate) fn proposals(parser: &Parser, culprit: &Intervention) -> Vec<Proposal> {
    let grammar = parser.grammar();
    let declaration = grammar.declaration(culprit.by);
    let span = declaration.span();
    let removal = |edit| {
        Proposal::new(
            Change::Remove(grammar.declaration_text(culprit.by, Notation::Written)),
            [edit],
        )
    };
    match &declaration.meaning {
        Meaning::Restriction { .. } => {
            if !is_alone(declaration) {
                return vec![removal(Edit::remove(span))];
            }
            let narrowed = narrowing(grammar, parser.input(), culprit);
            let whole = Change::Remove(declaration.extent.compact_text());
            narrowed
                .into_iter()
                .chain([Proposal::new(whole, [Edit::remove(&declaration.extent)])])
                .collect()
        }
        Meaning::Reject(production) => {
            let chain = rejecting_chain(parser, *production, culprit);
            let removals =
                chain.into_iter().rev().map(|id| Proposal::remove_production(grammar, id));
            template::quoting(grammar, *production).into_iter().chain(removals).collect()
        }
        Meaning::Priority { higher, positions: None, .. } => {
            let mut edges: Vec<_> =
                higher.iter().flat_map(|&id| edge_positions(grammar, id)).collect();
            edges.sort_unstable();
            edges.dedup();
            let each = edges.chunks(1).filter(|_| edges.len() > 1);
            let limited = edges.chunks(edges.len().max(1)).chain(each).map(|edges| {
                let positions = positions_text(edges);
                Proposal::new(
                    Change::Limit(positions.clone()),
                    [Edit::replace(span, format!("{positions} {}", span.text()))],
                )
            });
            limited.chain([removal(unlink(declaration))]).collect()
        }
        Meaning::Priority { positions: Some(positions), transitive, .. } => {
            let without = |dropped: &usize| {
                let left: Vec<_> =
                    positions.iter().copied().filter(|position| position != dropped).collect();
                let new =
                    priority_operator(Some(&left[..]).filter(|left| !left.is_empty()), *transitive);
                Proposal::new(
                    Change::Replace(span.text().to_owned(), new.clone()),
                    [Edit::replace(span, new)],
                )
            };
            positions.iter().map(without).chain([removal(unlink(declaration))]).collect()
        }
        Meaning::Associativity { associativity, .. } => {
            let others = [Associativity::Left, Associativity::Right]
                .into_iter()
                .filter(|other| other != associativity);
            let replace = |other: Associativity| {
                Proposal::new(
                    Change::Replace(span.text().to_owned(), other.name().to_owned()),
                    [Edit::replace(span, other.name())],
                )
            };
            let is_attribute = grammar
                .productions()
                .any(|(_, production)| production.attributes.iter().any(|own| own.span == *span));
            let after = &span.file().text()[span.range().end..];
            let edit = match after.trim_start().strip_prefix(':') {
                _ if is_attribute => remove_attribute(span),
                Some(rest) => Edit::at(
                    span.file(),
                    span.range().start..span.range().end + after.len() - rest.len(),
                    "",
                ),
                None => unlink(declaration),
            };
            others.map(replace).chain([removal(edit)]).collect()
        }
        Meaning::Layout(_) => vec![removal(remove_attribute(span))],
        _ => Vec::new(),
    }
}

/// Whether a restriction is on one symbol, so that its lookaheads are its own.
fn is_alone(restriction: &Declaration) -> bool {
    let span = restriction.span();
    span.range().start == restriction.extent.range().start
        && span.file().text()[span.range().end..].trim_start().starts_with("-/-")
}

/// Takes out of a restriction only what it forbade at one place.
pub(crate) fn narrowing(
    grammar: &Grammar,
    input: &Input,
    culprit: &Intervention,
) -> Option<Proposal> {
    let declaration = grammar.declaration(culprit.by);
    let Meaning::Restriction { symbol, lookaheads, lookaheads_span } = &declaration.meaning else {
        return None;
    };
    let rest = &input.chars()[culprit.span.end..];
    // A restriction on layout is there for the comments that begin with that character.
    let is_comment =
        |marks: &Vec<CharClass>| marks.len() > 1 && marks[0].contains(rest.first().copied());
    let mut kept = if Some(*symbol) == grammar.optional_layout() {
        layout::openings(grammar)
    } else {
        Vec::new()
    };
    kept.retain(is_comment);
    let is_one_class = kept.is_empty() && matches!(&lookaheads[..], [only] if only.len() == 1);
    let narrower = narrowed(lookaheads, rest, kept).filter(|_| is_alone(declaration))?;
    let narrower =
        cut_out(lookaheads_span.text(), rest).filter(|_| is_one_class).unwrap_or(narrower);
    let change = Change::Replace(lookaheads_span.text().to_owned(), narrower.clone());
    Some(Proposal::new(change, [Edit::replace(lookaheads_span, narrower)]))
}

/// A comma in the place of the `>` leaves both productions in the grammar.
fn unlink(declaration: &Declaration) -> Edit {
    let span = declaration.span();
    let before = span.file().text()[..span.range().start].trim_end_matches([' ', '\t']);
    let start = if before.ends_with(['\n', '\r']) { span.range().start } else { before.len() };
    Edit::at(span.file(), start..span.range().end, ",")
}

/// The lookaheads without the one that matched, or without the character and its like; and with those to be `added`.
fn narrowed(
    lookaheads: &[Vec<CharClass>],
    rest: &[char],
    mut added: Vec<Vec<CharClass>>,
) -> Option<String> {
    added.retain(|classes| !lookaheads.contains(classes));
    let narrow = |classes: &Vec<CharClass>| match (&classes[..], rest.first()) {
        _ if !(0..classes.len()).all(|at| classes[at].contains(rest.get(at).copied())) => {
            Some(classes.clone())
        }
        ([only], Some(&next)) if !next.is_alphabetic() => {
            Some(vec![only.difference(&like(next))]).filter(|left| left[0] != CharClass::default())
        }
        _ => None,
    };
    let left: Vec<_> = lookaheads.iter().filter_map(narrow).chain(added).collect();
    (!left.is_empty()).then(|| lookaheads_text(&left))
}

fn like(character: char) -> CharClass {
    if character.is_ascii_digit() { CharClass::of('0'..='9') } else { CharClass::of([character]) }
}

/// A plain class without the next character and its like, and else as its author spelled it.
fn cut_out(class: &str, rest: &[char]) -> Option<String> {
    let unwanted = like(*rest.first()?).to_string();
    let members = class.strip_prefix('[')?.strip_suffix(']')?;
    let (before, after) = members.split_once(&unwanted[1..unwanted.len() - 1])?;
    let is_in_range = before.ends_with('-') && !before.ends_with(r"\-") || after.starts_with('-');
    let is_plain = !members.replace(r"\[", "").contains('[') && !before.ends_with('\\');
    (is_plain && !is_in_range).then(|| format!("[{before}{after}]"))
}

/// The reject production, and the written injections through which it derived the span.
fn rejecting_chain(
    parser: &Parser,
    reject: ProductionId,
    culprit: &Intervention,
) -> Vec<ProductionId> {
    let (forest, mut chain) = (parser.forest(), vec![reject]);
    let node = parser.rejections().iter().map(|rejection| rejection.node).find(|&node| {
        forest.span(node) == culprit.span
            && forest.symbol(node) == parser.grammar().shape(reject).result
    });
    let mut next = node.and_then(|node| {
        Some((node, forest.derivations(node.into()).find(|&id| forest.production(id) == reject)?))
    });
    while let Some(child) = next.and_then(|(node, derivation)| forest.injected(node, derivation))
        && let Some(reading) = forest.readings(child).next()
        && !chain.contains(&forest.production(reading))
    {
        chain.push(forest.production(reading));
        next = Some((child.node, reading));
    }
    chain.retain(|&id| parser.grammar().production(id).rule() == Rule::Written);
    chain
}

/// The positions, as written, at which a production has its own result at its edge. Only there is a priority needed.
pub(crate) fn edge_positions(grammar: &Grammar, id: ProductionId) -> Vec<usize> {
    let production = grammar.production(id);
    let edges = [0, production.symbols().len().saturating_sub(1)].into_iter();
    let recursive = edges.filter(|&at| production.symbols().get(at) == Some(&production.result()));
    recursive.map(|at| if production.level == Level::ContextFree { at / 2 } else { at }).collect()
}

pub(crate) fn positions_text(positions: &[usize]) -> String {
    format!("<{}>", positions.iter().map(usize::to_string).collect::<Vec<_>>().join(","))
}

pub(crate) fn start_symbol(grammar: &Grammar, declared: &Span, sort: &str) -> Vec<Proposal> {
    let is_there =
        grammar.form.definition.sections.iter().any(|section| section.span.contains(declared));
    let proposal =
        Proposal::new(Change::Start(sort.to_owned()), [Edit::after(declared, format!(" {sort}"))]);
    is_there.then_some(proposal).into_iter().collect()
}
