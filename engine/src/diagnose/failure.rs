//! The causes of a failure that a trial can confirm without an edit of a production.

use std::sync::Arc;

use super::blame::{Blame, is_clean};
use super::cause::Cause;
use super::template::glued_template;
use super::trial::{Relief, Trials};
use crate::batch::{Attempt, BatchParser, Parsed};
use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, Notation, Rule, Starts, layout};
use crate::input::Input;
use crate::observe::{Interventions, open};
use crate::parser::{Parser, SyntaxError};
use crate::source::Span;

/// What the stepping parser tells about a failure.
pub(crate) struct Diagnosis {
    /// It stands at the error. `None` if there was no time for its table.
    pub parser: Option<Parser>,
    pub error: SyntaxError,
    /// The likeliest first.
    pub causes: Vec<Cause>,
}

/// The kinds of cause, the likeliest first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Likelihood {
    WhiteSpace,
    OneDeclaration,
    StartSymbol,
    Declarations,
    WhiteSpaceInPart,
    Unclosed,
    Lead,
}

/// `None` if the input parses.
pub(crate) fn diagnose(trials: &Trials) -> Result<Option<Diagnosis>, Diagnostic> {
    let Some(mut parser) = trials.stepping_parser(Arc::clone(&trials.grammar)) else {
        return diagnose_without_steps(trials);
    };
    let Some(interventions) = Interventions::run(&mut parser, &mut |_| trials.budget.check())
    else {
        return diagnose_without_steps(trials);
    };
    let error = parser.known_error()?;
    let mut causes = Vec::from_iter(uncovered_layout(trials, error.offset));
    causes.extend(glued_template(trials, &parser));
    let start_symbol = other_start_symbols(trials);
    let is_explained =
        start_symbol.is_some() || causes.iter().filter_map(Cause::relief).any(Relief::parses);
    causes.extend(
        Blame { trials, interventions: &interventions, offset: error.offset }.causes(!is_explained),
    );
    causes.extend(start_symbol);
    let unclosed = open::unclosed(&parser);
    causes.extend(unclosed.map(|open::Unclosed { production, span, has_ended }| Cause::Unclosed {
        production,
        span,
        has_ended,
    }));
    causes.sort_by_key(|cause| likelihood(&trials.grammar, cause));
    Ok(Some(Diagnosis { parser: Some(parser), error, causes }))
}

/// Only the steps show what the declarations did, so none of those is blamed.
fn diagnose_without_steps(trials: &Trials) -> Result<Option<Diagnosis>, Diagnostic> {
    let mut parser = BatchParser::new(Arc::clone(&trials.grammar));
    let Parsed::Failed(error) = parser.parse(&trials.input)? else { return Ok(None) };
    let mut causes = Vec::from_iter(uncovered_layout(trials, error.offset));
    causes.extend(other_start_symbols(trials));
    Ok(Some(Diagnosis { parser: None, error, causes }))
}

fn likelihood(grammar: &Grammar, cause: &Cause) -> Likelihood {
    match cause {
        Cause::Layout { relief, .. } | Cause::Template { relief, .. } if relief.parses() => {
            Likelihood::WhiteSpace
        }
        Cause::Layout { .. } | Cause::Template { .. } => Likelihood::WhiteSpaceInPart,
        Cause::Declarations { culprits, relief }
            if culprits.len() == 1 && is_clean(grammar, culprits, relief) =>
        {
            Likelihood::OneDeclaration
        }
        Cause::Declarations { relief: Relief::Parses(_), .. } => Likelihood::Declarations,
        Cause::StartSymbol { .. } => Likelihood::StartSymbol,
        Cause::Unclosed { .. } => Likelihood::Unclosed,
        _ => Likelihood::Lead,
    }
}

fn other_start_symbols(trials: &Trials) -> Option<Cause> {
    let any_start = trials.grammar.with_starts(Starts::EveryPhrase).ok()?;
    let Attempt::Accepted(forest, root) = trials.attempt(any_start, &trials.input) else {
        return None;
    };
    let phrases = forest.readings(root.into()).filter_map(|reading| forest.injected(root, reading));
    let solid = phrases.filter(|phrase| !forest.span(phrase.node).is_empty());
    let mut symbols: Vec<_> = solid.map(|phrase| forest.symbol(phrase.node)).collect();
    let order = forest.grammar().span_order();
    symbols.sort_by_key(|symbol| order[symbol.index()]);
    let mut sorts: Vec<_> = symbols
        .iter()
        .map(|&symbol| forest.grammar().symbol_text(symbol, Notation::Written))
        .collect();
    sorts.dedup();
    // `start[S]` is worth naming only if the input needs the layout around `S`.
    let start_of = |sort: &str| trials.grammar.language().start_symbol(Some(sort));
    let with_layout: Vec<_> = sorts.iter().filter_map(|sort| start_of(sort)).collect();
    sorts.retain(|sort| !with_layout.contains(sort));
    let mut declared = None;
    if trials.grammar.form.starts == Starts::Declared {
        let mut all = trials.grammar.productions().map(|(_, production)| production);
        declared = all
            .find(|production| production.rule() == Rule::Start)
            .map(|first| first.span().clone());
    }
    let sort = declared.as_ref().map_or("", Span::text);
    let declared_name = start_of(sort).unwrap_or_else(|| sort.to_owned());
    (!sorts.is_empty()).then_some(Cause::StartSymbol { sorts, declared, declared_name })
}

fn uncovered_layout(trials: &Trials, offset: usize) -> Option<Cause> {
    let is_after_return = trials.input.chars()[..offset].ends_with(&['\r']);
    let character = if is_after_return {
        '\r'
    } else {
        trials.input.get(offset).filter(|c| c.is_whitespace())?
    };
    let covered =
        layout::covering(&trials.grammar, character).and_then(|patch| trials.edited(&patch));
    let mut reliefs = Vec::from_iter(
        covered.and_then(|covered| trials.past(covered, offset + 1)).map(|trial| trial.relief),
    );
    if character == '\r' {
        reliefs.extend(without_returns(trials, offset));
    }
    let relief = reliefs.into_iter().min_by_key(Relief::rank)?;
    Some(Cause::Layout { character, defined: layout::definition(&trials.grammar), relief })
}

/// What becomes of the input with LF for each CR LF.
fn without_returns(trials: &Trials, offset: usize) -> Option<Relief> {
    let chars = trials.input.chars();
    let kept: Vec<_> =
        (0..chars.len()).filter(|&at| !chars[at..].starts_with(&['\r', '\n'])).collect();
    let text: String = kept.iter().map(|&at| chars[at]).collect();
    match trials.attempt(Arc::clone(&trials.grammar), &Arc::new(Input::new(&text))) {
        Attempt::Accepted(forest, root) => Some(Relief::Parses(forest.count(root))),
        Attempt::Failed(reach) => {
            let reach = kept.get(reach).copied().unwrap_or(chars.len());
            (reach > offset + 1).then_some(Relief::Further(reach))
        }
        Attempt::Violated(_) | Attempt::Stopped => None,
    }
}
