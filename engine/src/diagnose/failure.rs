//! The causes of a failure that a trial can confirm without an edit of a production.

use std::sync::Arc;

use super::blame::{Blame, is_clean};
use super::cause::Cause;
use super::spacing;
use super::start::other_start_symbol;
use super::template::glued_template;
use super::trial::{Relief, Trials};
use crate::batch::{Attempt, BatchParser, Parsed};
use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, layout};
use crate::input::Input;
use crate::observe::{Interventions, open};
use crate::parser::{Parser, SyntaxError};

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

/// `None` if the input parses. That of `trials` may be an excerpt of the `whole` one.
pub(crate) fn diagnose(trials: &Trials, whole: &Trials) -> Result<Option<Diagnosis>, Diagnostic> {
    let Some(mut parser) = trials.stepping_parser(Arc::clone(&trials.grammar)) else {
        return diagnose_without_steps(trials, whole);
    };
    let Some(interventions) = Interventions::run(&mut parser, &mut |_| trials.budget.check())
    else {
        return diagnose_without_steps(trials, whole);
    };
    let error = parser.known_error()?;
    let mut causes = white_space(trials, error.offset);
    causes.extend(glued_template(trials, &parser));
    let start_symbol = other_start_symbol(trials, whole);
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
fn diagnose_without_steps(
    trials: &Trials,
    whole: &Trials,
) -> Result<Option<Diagnosis>, Diagnostic> {
    let mut parser = BatchParser::new(Arc::clone(&trials.grammar));
    let Parsed::Failed(error) = parser.parse(&trials.input)? else { return Ok(None) };
    let mut causes = white_space(trials, error.offset);
    causes.extend(other_start_symbol(trials, whole));
    Ok(Some(Diagnosis { parser: None, error, causes }))
}

fn likelihood(grammar: &Grammar, cause: &Cause) -> Likelihood {
    match cause {
        Cause::Layout { relief, .. }
        | Cause::Spacing { relief, .. }
        | Cause::Template { relief, .. }
            if relief.parses() =>
        {
            Likelihood::WhiteSpace
        }
        Cause::Layout { .. } | Cause::Spacing { .. } | Cause::Template { .. } => {
            Likelihood::WhiteSpaceInPart
        }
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

/// A line end that is a token must not become layout, so that is only the last resort.
fn white_space(trials: &Trials, offset: usize) -> Vec<Cause> {
    let mut causes = Vec::from_iter(spacing::cause(trials, offset));
    if !causes.iter().filter_map(Cause::relief).any(Relief::parses) {
        causes.extend(uncovered_layout(trials, offset));
    }
    causes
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
