//! Gives the insides of brackets a layout of their own, which has line ends.

use std::ops::Range;

use super::layouts::repeated;
use super::{Mend, SpacingFault};
use crate::char_class::CharClass;
use crate::dialect::{GrammarEdit, LayoutStyle, NewProduction, Patch};
use crate::generate::tokens;
use crate::grammar::{Grammar, SymbolId, layout};
use crate::syntax::{Level, Mention, Production, Symbol};

const MOST_PRODUCTIONS: usize = 24;

/// For all productions with brackets together, and then for each.
pub(super) fn allowing(grammar: &Grammar, line_ends: &[SymbolId]) -> Vec<Mend> {
    let lines = grammar.new_sort("Lines");
    let is_line_end =
        |part: &Symbol| line_ends.iter().any(|&id| grammar.symbol(id).without_level() == part);
    let mut singles = Vec::new();
    for (level, production) in grammar.written_productions() {
        let mut parts = production.symbols.iter().flat_map(|mention| mention.symbol.parts());
        if level == Level::ContextFree && !parts.any(is_line_end) {
            singles.extend(spacing(grammar, production, &lines).map(|patch| (production, patch)));
        }
    }
    singles.truncate(MOST_PRODUCTIONS);
    let ways = (singles.len() > 1).then_some(&singles[..]).into_iter().chain(singles.chunks(1));
    let mend = |way: &[(&Production, Patch)]| {
        let near = way[0].0;
        let patches = way.iter().map(|(_, patch)| patch.clone());
        let patch = Patch::all(patches.chain([defining(grammar, &lines, near)?]))?;
        Some(Mend { fault: SpacingFault::LineEndInBrackets, source: near.span.clone(), patch })
    };
    ways.filter_map(mend).collect()
}

/// The indexes of the symbols behind the first opening bracket, up to and with the last closing one.
fn bracketed(production: &Production) -> Option<Range<usize>> {
    let nesting = |mention: &Mention| -> isize {
        mention.symbol.text().map_or(0, |text| text.chars().map(tokens::nesting).sum())
    };
    let opening = production.symbols.iter().position(|mention| nesting(mention) > 0)?;
    let closing = production.symbols.iter().rposition(|mention| nesting(mention) < 0)?;
    (opening + 1 < closing).then_some(opening + 1..closing + 1)
}

/// `lines` between all symbols inside the brackets, and around their separators.
fn spacing(grammar: &Grammar, production: &Production, lines: &Symbol) -> Option<Patch> {
    let mut patches = Vec::new();
    let mut changes = Vec::new();
    for index in bracketed(production)? {
        let symbol = lines.clone();
        patches.push(grammar.patch(GrammarEdit::InsertSymbol { production, index, symbol })?);
        let list = &production.symbols[index].symbol;
        if let Symbol::List { separator: Some(separator), .. } = list {
            let spaced = vec![lines.clone(), separator.as_ref().clone(), lines.clone()];
            let symbol = list.with_operand(1, Symbol::Sequence(spaced));
            changes.push(grammar.patch(GrammarEdit::ReplaceSymbol {
                production,
                index,
                symbol,
            })?);
        }
    }
    Patch::all(patches.into_iter().chain(changes))
}

/// As long a list as there can be of line ends and of what layout is made of.
fn defining(grammar: &Grammar, sort: &Symbol, near: &Production) -> Option<Patch> {
    let line_end = CharClass::of(['\r', '\n'].into_iter().filter(|&c| !layout::covers(grammar, c)));
    let mut lookaheads = layout::openings(grammar);
    match lookaheads.first_mut().map(Vec::as_mut_slice) {
        Some([spaces]) => *spaces = spaces.union(&line_end),
        _ => lookaheads.push(vec![line_end.clone()]),
    }
    let with_line_ends = |piece: &Symbol| match piece {
        Symbol::Class(spaces) => Symbol::Class(spaces.union(&line_end)),
        _ => Symbol::Alternative(vec![piece.clone(), Symbol::Class(line_end.clone())]),
    };
    if grammar.abilities().layout == LayoutStyle::Sort {
        let definition = &grammar.form.definition;
        let main = definition.definitions_of(definition.main_layout()?).next()?;
        let symbol = with_line_ends(repeated(main.productions().next()?)?).list(None, true);
        let after = &main.sort.span;
        return grammar.patch(GrammarEdit::AddManualLayout { sort, symbol, lookaheads, after });
    }
    let list = with_line_ends(&Symbol::Layout).list(None, true);
    let new = NewProduction::new(Level::Lexical, vec![list], sort.clone());
    let (level, symbol) = (Level::Lexical, sort.clone());
    let restriction = GrammarEdit::AddRestriction { level, symbol, lookaheads, near: &near.span };
    grammar.patch(GrammarEdit::AddProduction { new, near })?.and(&grammar.patch(restriction)?)
}
