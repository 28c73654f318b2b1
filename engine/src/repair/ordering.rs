//! Proposes priorities between two operators, first the one that most languages have.

use std::cmp::Ordering;

use crate::dialect::{Change, Edit, PriorityScope, Proposal};
use crate::grammar::{Grammar, ProductionId, Rule};
use crate::repair::loosen::{edge_positions, positions_text};
use crate::syntax::{Sentence, Symbol};

/// The infix operators by custom, those that bind least first.
const CUSTOM: [&str; 14] = [
    ", ;",
    "= := += -= <- -> =>",
    "? if",
    "|| or \\/",
    "&& and /\\",
    "not",
    "|",
    "xor",
    "&",
    "== != <> < <= > >= in",
    "<< >> :: ++",
    "+ -",
    "* / % div mod",
    "^ **",
];

/// How tightly a production binds by custom, if there is one for it.
fn customary_rank(grammar: &Grammar, id: ProductionId) -> Option<usize> {
    let production = grammar.production(id);
    let operator = production.symbols().iter().find_map(|&symbol| match grammar.symbol(symbol) {
        Symbol::Literal(text) | Symbol::CaseInsensitive(text) => Some(text.to_lowercase()),
        _ => None,
    });
    // Beside the other operators on bits, `^` is no power.
    let has_bits =
        ["&", "|"].iter().all(|text| grammar.form.symbols.contains(&Symbol::literal(text)));
    let operator =
        operator.map(|text| if text == "^" && has_bits { "xor".to_owned() } else { text });
    let listed = |operator: &str| {
        CUSTOM.iter().position(|level| level.split(' ').any(|known| known == operator))
    };
    match (&edge_positions(grammar, id)[..], operator.as_deref()) {
        ([0], _) | ([_, _], None) => Some(CUSTOM.len() + 2),
        ([_], Some("not")) => listed("not").map(|rank| rank + 1),
        ([_], Some("-" | "+" | "!" | "~" | "*" | "&")) => Some(CUSTOM.len() + 1),
        // As `let` and `if` do, it reaches as far to the right as it can.
        ([_], _) => Some(0),
        (_, operator) => listed(operator?).map(|rank| rank + 1),
    }
}

pub(crate) fn proposals(grammar: &Grammar, rivals: [ProductionId; 2]) -> Vec<Proposal> {
    let [one, other] = rivals;
    let custom =
        customary_rank(grammar, one).zip(customary_rank(grammar, other)).map(|(a, b)| a.cmp(&b));
    let (higher, lower) =
        if custom.unwrap_or(other.cmp(&one)).is_lt() { (other, one) } else { (one, other) };
    let orders =
        [priority(grammar, higher, lower), priority(grammar, lower, higher)].into_iter().flatten();
    match (own_group(grammar, rivals), new_group(grammar, rivals)) {
        (Some(group), _) => std::iter::once(group).chain(orders).collect(),
        (None, group) if custom == Some(Ordering::Equal) => {
            group.into_iter().chain(orders).collect()
        }
        (None, group) => orders.chain(group).collect(),
    }
}

/// A production with an operand in its middle gets positions, so that anything may still stand there.
pub(crate) fn priority(
    grammar: &Grammar,
    higher: ProductionId,
    lower: ProductionId,
) -> Option<Proposal> {
    let production = Some(grammar.production(higher)).filter(|_| higher != lower)?;
    let edges = edge_positions(grammar, higher);
    let operands =
        production.symbols().iter().filter(|&&symbol| symbol == production.result()).count();
    let has_positions = operands > edges.len()
        && !edges.is_empty()
        && grammar.language().priority_scope() == PriorityScope::Everywhere;
    let positions = if has_positions { positions_text(&edges) + " " } else { String::new() };
    let [above, below] = references(grammar, [higher, lower])?;
    let text = format!("{above} {positions}> {below}");
    Proposal::sentence(grammar, production.level, "priorities", text, production.span())
}

/// How to name two written productions in the file of the first. There a sort may be a parameter, or not yet renamed.
fn references(grammar: &Grammar, pair: [ProductionId; 2]) -> Option<[String; 2]> {
    let productions = Some(pair.map(|id| grammar.production(id)))
        .filter(|both| both.iter().all(|one| one.rule() == Rule::Written))?;
    let as_written = |production: &crate::Production| {
        let (_, written) = grammar
            .written_productions()
            .find(|(_, written)| written.span == *production.span())?;
        let is_renamed = written.result.span.text() != written.result.symbol.to_string();
        let symbols: String =
            written.symbols.iter().flat_map(|mention| [mention.span.text(), " "]).collect();
        (is_renamed
            && written.template.is_none()
            && written.span.file() == productions[0].span().file())
        .then(|| format!("{symbols}-> {}", written.result.span.text()))
    };
    Some(match productions.map(as_written) {
        [Some(first), Some(second)] => [first, second],
        _ => pair.map(|id| grammar.reference_text(id)),
    })
}

fn is_infix(grammar: &Grammar, pair: [ProductionId; 2]) -> bool {
    pair.iter().all(|&id| edge_positions(grammar, id).len() == 2)
}

fn new_group(grammar: &Grammar, mut pair: [ProductionId; 2]) -> Option<Proposal> {
    pair.sort_unstable();
    let ([first, second], production) = (references(grammar, pair)?, grammar.production(pair[0]));
    let text = is_infix(grammar, pair).then(|| format!("{{left: {first}  {second}}}"))?;
    Proposal::sentence(grammar, production.level, "priorities", text, production.span())
}

/// If the author has put both on one level, only the associativity is missing.
fn own_group(grammar: &Grammar, pair: [ProductionId; 2]) -> Option<Proposal> {
    let has_both = |members: &[ProductionId]| pair.iter().all(|id| members.contains(id));
    let group = grammar.declarations().filter(|_| is_infix(grammar, pair)).find_map(
        |(_, declaration)| {
            let crate::grammar::Meaning::Priority { higher, lower, .. } = &declaration.meaning
            else {
                return None;
            };
            let side = [higher, lower].iter().position(|members| has_both(members))?;
            grammar.form.definition.sentences.iter().find_map(|sentence| {
                let Sentence::Priority(_, chain) = sentence else { return None };
                chain.groups.get(
                    chain.relations.iter().position(|(_, span)| span == declaration.span())? + side,
                )
            })
        },
    )?;
    let at = Some(group.span.range().start + 1)
        .filter(|_| group.associativity.is_none() && group.span.text().starts_with('{'))?;
    Some(Proposal::new(
        Change::Group("left".to_owned()),
        [Edit::at(group.span.file(), at..at, "left: ")],
    ))
}
