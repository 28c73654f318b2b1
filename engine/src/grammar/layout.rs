//! What a grammar's layout begins with, and edits that extend or restrict it.

use super::production::Rule;
use super::{Grammar, Role, SymbolId};
use crate::char_class::CharClass;
use crate::dialect::{Change, Edit, Proposal};
use crate::grammar::{Meaning, lookaheads_text};
use crate::source::Span;
use crate::syntax::{Level, Symbol};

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
        Role::Class => Some(vec![grammar.class(symbol)?.clone()]),
        Role::Literal => {
            spelling()?.symbols().iter().map(|&symbol| grammar.class(symbol).cloned()).collect()
        }
        _ => None,
    }
}

/// The openings that may still follow `LAYOUT?`.
pub(crate) fn unrestricted_openings(grammar: &Grammar) -> Vec<Vec<CharClass>> {
    let lookaheads: Vec<_> = grammar
        .optional_layout()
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

/// The classes in written productions that occur only in layout.
fn classes(grammar: &Grammar) -> impl Iterator<Item = (&CharClass, &Span)> {
    let is_layout = |span: &Span| {
        grammar.productions().any(|(_, p)| {
            p.span() == span && p.rule() == Rule::Written && grammar.is_layout(p.result())
        })
    };
    grammar.written_productions().filter_map(move |(_, production)| {
        let [only] = &production.symbols[..] else { return None };
        let symbol =
            if let Symbol::List { element, .. } = &only.symbol { element } else { &only.symbol };
        let Symbol::Class(class) = symbol else { return None };
        (!class.contains(Some('x')) && is_layout(&production.span)).then_some((class, &only.span))
    })
}

/// Where white space is defined.
pub(crate) fn definition(grammar: &Grammar) -> Option<Span> {
    let spaces =
        classes(grammar).filter(|(class, _)| "\n \t".chars().any(|c| class.contains(Some(c))));
    let any = || {
        grammar
            .productions()
            .map(|(_, p)| p)
            .find(|p| p.rule() == Rule::Written && grammar.role(p.result()) == Role::Layout)
    };
    spaces
        .min_by_key(|(class, _)| !class.contains(Some('\n')))
        .map(|(_, span)| span.clone())
        .or_else(|| Some(any()?.span().clone()))
}

pub(crate) fn restricting(grammar: &Grammar) -> Option<Proposal> {
    let openings = Some(unrestricted_openings(grammar)).filter(|openings| !openings.is_empty())?;
    let text = format!("LAYOUT? -/- {}", lookaheads_text(&openings));
    Proposal::sentence(grammar, Level::ContextFree, "restrictions", text, &definition(grammar)?)
}

/// For a grammar that has no layout at all.
fn first_layout(grammar: &Grammar) -> Option<Proposal> {
    let is_own =
        |p: &&crate::Production| p.rule() == Rule::Written && p.level == Level::ContextFree;
    let near = grammar.productions().map(|(_, production)| production).find(is_own)?.span();
    let spaces = CharClass::of(" \t\n\r".chars());
    let syntax = Proposal::sentence(
        grammar,
        Level::Lexical,
        "syntax",
        grammar.new_production_text(&spaces.to_string(), "LAYOUT"),
        near,
    )?;
    syntax.and(&Proposal::sentence(
        grammar,
        Level::ContextFree,
        "restrictions",
        format!("LAYOUT? -/- {spaces}"),
        near,
    )?)
}

/// Adds a character to the class of white space, and to the restriction that goes with it.
pub(crate) fn covering(grammar: &Grammar, character: char) -> Vec<Proposal> {
    let is_covered = openings(grammar).iter().any(|classes| classes[0].contains(Some(character)));
    let Some(defined) = definition(grammar) else { return Vec::from_iter(first_layout(grammar)) };
    if is_covered {
        return Vec::new();
    }
    let class = CharClass::of([character]).to_string();
    let extend = |span: &Span| {
        let at =
            span.range().start + span.text().find(']').filter(|_| span.text().starts_with('['))?;
        Some(Edit::at(span.file(), at..at, &class[1..class.len() - 1]))
    };
    let restriction =
        grammar.declarations().find_map(|(_, declaration)| match &declaration.meaning {
            Meaning::Restriction { symbol, lookaheads, lookaheads_span }
                if Some(*symbol) == grammar.optional_layout() =>
            {
                extend(lookaheads_span).filter(|_| {
                    lookaheads[0].len() == 1 && !lookaheads[0][0].contains(Some(character))
                })
            }
            _ => None,
        });
    let edits = match extend(&defined).filter(|_| defined.text().ends_with([']', '+'])) {
        Some(edit) => vec![edit],
        None => Proposal::sentence(
            grammar,
            Level::Lexical,
            "syntax",
            grammar.new_production_text(&class, "LAYOUT"),
            &defined,
        )
        .map_or(Vec::new(), |p| p.edits),
    };
    vec![Proposal::new(Change::Cover(character), edits.into_iter().chain(restriction))]
}
