//! What a grammar's layout begins with, and edits that extend or restrict it.

use std::cmp::Reverse;

use indexmap::IndexSet;

use super::production::{Production, ProductionId, Rule};
use super::repetition::Repetition;
use super::{Grammar, Role, SymbolId};
use crate::char_class::CharClass;
use crate::dialect::{Change, GrammarEdit, NewProduction, Patch};
use crate::source::Span;
use crate::syntax::{self, Level, Restriction, Symbol};

/// Each way in which a stretch of layout can begin: white space, or the opening mark of a comment.
pub(crate) fn openings(grammar: &Grammar) -> Vec<Vec<CharClass>> {
    let (mut spaces, mut marks) = (CharClass::default(), Vec::new());
    let mut symbols: Vec<_> = grammar.optional_layout().into_iter().collect();
    let mut next = 0;
    while let Some(&symbol) = symbols.get(next) {
        next += 1;
        for (_, production) in grammar.definitions(symbol) {
            let fixed =
                production.symbols().iter().map_while(|&symbol| fixed_classes(grammar, symbol));
            match fixed.flatten().take(3).collect::<Vec<_>>() {
                classes if classes.is_empty() => {
                    let new: Vec<_> = grammar
                        .openers(production.symbols())
                        .filter(|opener| !symbols.contains(opener))
                        .collect();
                    symbols.extend(new);
                }
                classes if classes.len() == 1 => spaces = spaces.union(&classes[0]),
                classes => marks.push(classes),
            }
        }
    }
    marks.sort();
    marks.dedup_by(|longer, shorter| longer.starts_with(shorter));
    marks.retain(|classes| classes[0].difference(&spaces) != CharClass::default());
    (spaces != CharClass::default()).then(|| vec![spaces]).into_iter().chain(marks).collect()
}

/// The production of the comment that opens first in `text`.
pub(crate) fn first_comment(grammar: &Grammar, text: &str) -> Option<ProductionId> {
    let is_inside_layout = grammar.reachable_from(grammar.optional_layout()?, |_| true);
    let opening = |(id, production): (ProductionId, &Production)| {
        let &[first, _, ..] = production.symbols() else { return None };
        let mark = grammar.symbol(first).text().filter(|mark| !mark.trim().is_empty())?;
        let is_comment =
            production.rule() == Rule::Written && is_inside_layout[production.result().index()];
        is_comment.then_some((text.find(mark)?, Reverse(mark.len()), id))
    };
    grammar.productions().filter_map(opening).min().map(|(.., id)| id)
}

/// The characters of a class or a literal.
fn fixed_classes(grammar: &Grammar, symbol: SymbolId) -> Option<Vec<CharClass>> {
    let spelling = || {
        grammar
            .productions_of(symbol)
            .iter()
            .map(|&id| grammar.production(id))
            .find(|p| p.rule() == Rule::Literal)
    };
    match grammar.role(symbol) {
        _ if !grammar.symbol(symbol).conditions().is_empty() => {
            fixed_classes(grammar, grammar.definitions(symbol).next()?.1.symbols()[0])
        }
        Role::Class => Some(vec![grammar.class(symbol)?.clone()]),
        Role::Literal => {
            spelling()?.symbols().iter().map(|&symbol| grammar.class(symbol).cloned()).collect()
        }
        _ => None,
    }
}

/// The layout, and the symbols with which it must end, whose restrictions are thus its own.
pub(crate) fn endings(grammar: &Grammar) -> Vec<SymbolId> {
    let mut endings = Vec::from_iter(grammar.optional_layout());
    while let Some(&[only]) = endings.last().map(|&symbol| grammar.productions_of(symbol))
        && let Some(last) = grammar.production(only).symbols().last()
        && !endings.contains(last)
    {
        endings.push(*last);
    }
    endings
}

/// The openings that may still follow `LAYOUT?`.
pub(crate) fn unrestricted_openings(grammar: &Grammar) -> Vec<Vec<CharClass>> {
    let lookaheads: Vec<_> = endings(grammar)
        .into_iter()
        .flat_map(|layout| grammar.lookaheads(layout))
        .map(|(_, classes)| classes)
        .collect();
    let uncovered = |mut opening: Vec<CharClass>| {
        for classes in &lookaheads {
            let covers_tail = (1..classes.len().min(opening.len()))
                .all(|at| opening[at].difference(&classes[at]) == CharClass::default());
            if classes.len() <= opening.len() && covers_tail {
                opening[0] = opening[0].difference(&classes[0]);
            }
        }
        (opening[0] != CharClass::default()).then_some(opening)
    };
    openings(grammar).into_iter().filter_map(uncovered).collect()
}

/// The written productions that make layout of one class of white space, or of a list of one.
fn white_space(grammar: &Grammar) -> impl Iterator<Item = (&syntax::Production, &CharClass)> {
    let in_layout =
        grammar.optional_layout().map(|layout| grammar.reachable_from(layout, |_| true));
    grammar.productions().filter_map(move |(id, production)| {
        let is_candidate = production.symbols().len() == 1
            && grammar.is_layout(production.result())
            && in_layout.as_ref()?[production.result().index()];
        let written = is_candidate.then(|| grammar.written(id))??;
        let class = written.symbols[0].symbol.repeated_class()?;
        let is_white =
            "\n \t".chars().any(|c| class.contains(Some(c))) && !class.contains(Some('x'));
        is_white.then_some((written, class))
    })
}

/// The production of white space, or else any of layout.
fn defining(grammar: &Grammar) -> Option<(&syntax::Production, Option<&CharClass>)> {
    if let Some((written, class)) =
        white_space(grammar).min_by_key(|(_, class)| !class.contains(Some('\n')))
    {
        return Some((written, Some(class)));
    }
    let mut all = grammar
        .productions()
        .filter(|(_, production)| grammar.role(production.result()) == Role::Layout);
    Some((all.find_map(|(id, _)| grammar.written(id))?, None))
}

/// Where white space is defined.
pub(crate) fn definition(grammar: &Grammar) -> Option<Span> {
    let (written, class) = defining(grammar)?;
    Some(if class.is_some() { &written.symbols[0].span } else { &written.span }.clone())
}

fn restriction(grammar: &Grammar, lookaheads: Vec<Vec<CharClass>>, near: &Span) -> Option<Patch> {
    let symbol = Symbol::Layout.optional();
    grammar.patch(GrammarEdit::AddRestriction {
        level: Level::ContextFree,
        symbol,
        lookaheads,
        near,
    })
}

/// The tokens of phrases that can be this white space and nothing else, as one for a line end can.
pub(crate) fn tokens_of(grammar: &Grammar, space: char) -> Vec<SymbolId> {
    let is_space = |class: &CharClass| class.contains(Some(space)) && !class.has_letters();
    let is_spaces = grammar.derivable(|symbol| grammar.class(symbol).is_some_and(is_space));
    let is_reachable = grammar.reachable(|symbol| grammar.role(symbol) == Role::Phrase);
    // Only there does the grammar's layout stand beside the token.
    let is_spaced = |production: &&Production| match production.symbols() {
        [_] => production.level == Level::ContextFree || production.rule() == Rule::Injection,
        row => {
            production.level == Level::ContextFree
                && grammar.form.layout.is_none_or(|layout| row.contains(&layout))
        }
    };
    let phrases = grammar.productions().map(|(_, production)| production).filter(|production| {
        is_reachable[production.result().index()]
            && grammar.role(production.result()) == Role::Phrase
            && !production.is_reject()
    });
    let is_token = |symbol: &SymbolId| {
        is_spaces[symbol.index()]
            && !grammar.is_nullable(*symbol)
            && !matches!(grammar.role(*symbol), Role::Phrase | Role::Layout)
    };
    let used = phrases.filter(is_spaced).flat_map(Production::symbols).copied();
    IndexSet::<SymbolId>::from_iter(used.filter(is_token)).into_iter().collect()
}

/// Whether a stretch of layout can be this one character.
pub(crate) fn covers(grammar: &Grammar, space: char) -> bool {
    openings(grammar).iter().any(|classes| classes.len() == 1 && classes[0].contains(Some(space)))
}

/// The white space that is layout and a token too, each with one such token.
pub(crate) fn shared_with_tokens(grammar: &Grammar) -> Vec<(char, SymbolId)> {
    let covered = ['\n', '\t', ' '].into_iter().filter(|&space| covers(grammar, space));
    covered.filter_map(|space| Some((space, *tokens_of(grammar, space).first()?))).collect()
}

/// The unrestricted openings, without those whose restriction would leave a token no place.
pub(crate) fn restrictable_openings(grammar: &Grammar) -> Vec<Vec<CharClass>> {
    let mut openings = unrestricted_openings(grammar);
    if !openings.is_empty() {
        let needed = CharClass::of(shared_with_tokens(grammar).into_iter().map(|(space, _)| space));
        openings.iter_mut().for_each(|classes| classes[0] = classes[0].difference(&needed));
        openings.retain(|classes| !classes[0].is_empty());
    }
    openings
}

/// Makes layout as long as it can be.
pub(crate) fn restricting(grammar: &Grammar) -> Option<Patch> {
    let openings = restrictable_openings(grammar);
    if openings.is_empty() {
        return None;
    }
    restriction(grammar, openings, &definition(grammar)?)
}

fn new_layout(grammar: &Grammar, class: CharClass, near: &syntax::Production) -> Option<Patch> {
    let new = NewProduction::new(Level::Lexical, vec![Symbol::Class(class)], Symbol::Layout);
    grammar.patch(GrammarEdit::AddProduction { new, near })
}

/// For a grammar that has no layout at all.
fn first_layout(grammar: &Grammar) -> Option<Patch> {
    let (_, near) =
        grammar.written_productions().find(|(level, _)| *level == Level::ContextFree)?;
    let spaces = CharClass::of(" \t\n\r".chars());
    new_layout(grammar, spaces.clone(), near)?.and(&restriction(
        grammar,
        vec![vec![spaces]],
        &near.span,
    )?)
}

/// Adds a character to the class of white space, and to the restriction that goes with it.
pub(crate) fn covering(grammar: &Grammar, character: char) -> Option<Patch> {
    let Some((production, class)) = defining(grammar) else { return first_layout(grammar) };
    if openings(grammar).iter().any(|classes| classes[0].contains(Some(character))) {
        return None;
    }
    let added = CharClass::of([character]);
    let patch = match class {
        Some(class) => {
            let (old, new) = (Symbol::Class(class.clone()), Symbol::Class(class.union(&added)));
            let symbol = production.symbols[0].symbol.replacing(&old, &new);
            grammar.patch(GrammarEdit::ReplaceSymbol { production, index: 0, symbol })?
        }
        None => new_layout(grammar, added.clone(), production)?,
    };
    let widen = |class: &CharClass| (!class.contains(Some(character))).then(|| class.union(&added));
    let patch = with_restrictions(grammar, patch, widen)?;
    Some(Patch { changes: vec![Change::Cover(character)], ..patch })
}

/// Takes a character out of white space, and out of the restriction that goes with it.
pub(crate) fn uncovering(grammar: &Grammar, character: char) -> Option<Patch> {
    let sort = grammar.form.definition.main_layout().unwrap_or(&Symbol::Layout);
    let narrow = |class: &CharClass| {
        let left = class.difference(&CharClass::of([character]));
        (left != *class && !left.is_empty()).then_some(left)
    };
    let mut patches = Vec::new();
    for choice in Repetition::of_sort(grammar, sort).singles {
        if choice.class.contains(Some(character)) {
            let left = narrow(&choice.class).map(Symbol::Class);
            patches.push(choice.replacing(grammar, Vec::from_iter(left))?);
        }
    }
    with_restrictions(grammar, Patch::all(patches)?, narrow)
}

/// `patch`, and a new class of white space in the restrictions of layout, where `change` gives one.
fn with_restrictions(
    grammar: &Grammar,
    mut patch: Patch,
    change: impl Fn(&CharClass) -> Option<CharClass>,
) -> Option<Patch> {
    let changed = |restriction: &Restriction| {
        let is_on_layout =
            restriction.symbols.iter().any(|mention| mention.symbol == Symbol::Layout.optional());
        let [class] = &restriction.lookaheads.first().filter(|_| is_on_layout)?[..] else {
            return None;
        };
        let mut lookaheads = restriction.lookaheads.clone();
        lookaheads[0][0] = change(class)?;
        grammar.patch(GrammarEdit::SetLookaheads { restriction, lookaheads })
    };
    let mut restrictions = grammar.form.definition.restrictions();
    if let Some(edit) = restrictions.find_map(|(_, restriction)| changed(restriction)) {
        patch = patch.and(&edit)?;
    }
    for (id, _) in endings(grammar).into_iter().flat_map(|symbol| grammar.lookaheads(symbol)) {
        if let Some(condition) = grammar.condition_of(id)
            && let Some(Symbol::Class(class)) = condition.operand_symbol()
            && class.contains(Some(' '))
            && let Some(operand) = change(class).map(Symbol::Class)
        {
            let edits = grammar.patch(GrammarEdit::SetOperand { condition, operand })?.edits;
            patch = patch.and(&Patch { changes: Vec::new(), edits })?;
        }
    }
    Some(patch)
}
