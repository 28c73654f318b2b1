//! Makes one list of the layouts of a module, as in `(Space | Comment)*`.

use super::{Mend, SpacingFault};
use crate::diagnose::Trials;
use crate::dialect::{GrammarEdit, Patch};
use crate::grammar::layout;
use crate::syntax::{Production, SortDefinition, SortKind, Symbol};

pub(super) fn merging(trials: &Trials) -> Option<Mend> {
    let grammar = &*trials.grammar;
    let definition = &grammar.form.definition;
    let main = definition.main_layout()?;
    // A layout that another module uses is not meant for this one.
    let is_rival = |one: &&SortDefinition| {
        let sort = Some(&one.sort.symbol);
        one.kind == SortKind::Layout
            && one.productions().all(|production| !production.has("@manual"))
            && (sort == Some(main)
                || definition.sort_definitions().all(|user| user.layout.as_ref() != sort))
    };
    let rivals: Vec<_> = definition.sort_definitions().filter(is_rival).collect();
    let productions = || rivals.iter().flat_map(|one| one.productions());
    let second = productions().nth(1)?;
    let host = productions()
        .filter(|production| production.symbols.len() == 1)
        .min_by_key(|production| repeated(production).is_none())?;

    let mut pieces = vec![piece(host)];
    let mut patches = Vec::new();
    for rival in &rivals {
        let is_list = rival.productions().any(|production| repeated(production).is_some());
        if rival.sort.symbol != host.result.symbol && !is_list {
            pieces.push(rival.sort.symbol.clone());
            let edit = GrammarEdit::SetSortKind { definition: rival, kind: SortKind::Lexical };
            patches.push(grammar.patch(edit)?);
            continue;
        }
        for guest in rival.productions().filter(|guest| guest.span != host.span) {
            pieces.extend((!guest.symbols.is_empty()).then(|| piece(guest)));
            patches.push(grammar.patch(GrammarEdit::RemoveProduction(guest))?);
        }
    }
    pieces.dedup();
    let list = Symbol::Alternative(pieces).list(None, true);
    let symbol = match &host.symbols[0].symbol {
        Symbol::Conditional(_, conditions) => {
            Symbol::Conditional(Box::new(list), conditions.clone())
        }
        _ => list,
    };
    let edit = GrammarEdit::ReplaceSymbol { production: host, index: 0, symbol };
    let mut patch = Patch::all([grammar.patch(edit)?].into_iter().chain(patches))?;
    if let Some(restriction) = layout::restricting(&*trials.edited(&patch)?) {
        patch = patch.then(&restriction, grammar.files())?;
    }
    Some(Mend { fault: SpacingFault::SeveralLayouts, source: second.span.clone(), patch })
}

/// The element, if the production is nothing but a list.
pub(super) fn repeated(production: &Production) -> Option<&Symbol> {
    let [only] = &production.symbols[..] else { return None };
    match only.symbol.bare() {
        Symbol::List { element, separator: None, .. } => Some(element),
        _ => None,
    }
}

/// What the list of all layouts repeats for this production.
fn piece(production: &Production) -> Symbol {
    match (repeated(production), &production.symbols[..]) {
        (Some(element), _) => element.clone(),
        (None, [only]) => only.symbol.clone(),
        (None, row) => Symbol::Sequence(row.iter().map(|one| one.symbol.clone()).collect()),
    }
}
