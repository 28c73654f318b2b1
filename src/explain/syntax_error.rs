//! Tells what went wrong in a parse, as a diagnostic and as JSON.

use std::sync::Arc;
use std::time::Duration;

use annotate_snippets::Level;
use serde::Serialize;
use sglr_engine::{
    BatchParser, Budget, DeclarationKind, Diagnostic, Grammar, Input, Inquiry, Outcome, Scanner,
    SyntaxError,
};

use super::findings::Explainer;

use crate::project::input::NamedInput;
use crate::terminal::diagnostics;
use crate::terminal::english::{listed, with_article};
use crate::terminal::spelling::Spelling;

pub const WHY_HINT: &str = "`sglrdb why` looks for the responsible line of the grammar";

/// The search is bounded by its work, and takes far less. This only ends it on a very long input.
const SUGGESTION_TIME: Duration = Duration::from_secs(2);

const LONGEST_WORD: usize = 40;

pub fn title(error: &SyntaxError, input: &Input) -> String {
    let found = input.get(error.offset);
    let refuser = error.refusal.as_ref().map(|refusal| refusal.kind);
    let what = match &error.violation {
        Some(violation) if violation.inner.is_none() => "every tree is filtered out",
        Some(_) => "these operators need brackets",
        None if refuser == Some(DeclarationKind::Scanner) => "the scanner's token does not fit",
        None if refuser == Some(DeclarationKind::DataConstraint) => {
            "a data constraint does not hold"
        }
        None if refuser == Some(DeclarationKind::PrecedeRestriction) => "a condition does not hold",
        None if refuser.is_some() => "a layout constraint does not hold",
        None if error.rejected_word.is_some() => "unexpected word",
        None if found.is_none() => "the input ends too early",
        None => &format!("unexpected {}", Spelling::default().character(found)),
    };
    format!("syntax error: {what}")
}

/// "expected Exp or ")""
pub fn expectation(error: &SyntaxError, spelling: Spelling, most: usize) -> String {
    if let Some(violation) = &error.violation {
        return spelling.text(&violation.message);
    }
    if let Some(refusal) = &error.refusal {
        return spelling.text(&refusal.comparison);
    }
    if let Some(sentence) = reservation(error, spelling) {
        return sentence;
    }
    let names: Vec<_> =
        error.expected.iter().map(|expected| spelling.text(&expected.to_string())).collect();
    if names.is_empty() {
        return "no other character would do either".to_owned();
    }
    format!("expected {}", listed(&names, "or", most))
}

fn reservation(error: &SyntaxError, spelling: Spelling) -> Option<String> {
    let word = Vec::from_iter(error.rejected_word.as_ref()?.chars());
    let word = spelling.shortened(&word, LONGEST_WORD);
    let sort = with_article(&spelling.text(error.rejected_as.as_ref()?));
    Some(format!("`{word}` is reserved, and cannot be {sort} here"))
}

/// The edit of the input that gets past the error, if a quick search finds one; or a reminder of
/// the scanner.
fn suggestion(
    grammar: &Arc<Grammar>,
    input: &Arc<Input>,
    parser: Option<BatchParser>,
) -> Option<String> {
    // It may be the scanner that is wrong, and not the input.
    if grammar.scanner() != Scanner::None {
        return Some(format!("only the {} scanner's tokens were used", grammar.scanner().name()));
    }
    let budget = Budget::new(SUGGESTION_TIME);
    let mut parser = parser.unwrap_or_else(|| BatchParser::new(Arc::clone(grammar)));
    let inquiry = Inquiry::new(Arc::clone(grammar), Arc::clone(input), &budget);
    let fix = inquiry.first_input_fix(&mut parser)?;
    let explainer = Explainer { grammar, input, spelling: Spelling::default(), width: usize::MAX };
    Some(format!("to get past it, {}", explainer.input_edit_clause(fix.edits.first()?)))
}

/// Prints the error with its line of the input. `parser` is the one that has found it, if any is.
pub fn report(
    error: &SyntaxError,
    input: &NamedInput,
    grammar: &Arc<Grammar>,
    parser: Option<BatchParser>,
) {
    let excerpt =
        input.excerpt(error.place()).labelled(expectation(error, Spelling::default(), 10));
    diagnostics::print(
        Level::ERROR,
        &title(error, &input.text),
        Some(excerpt),
        &suggestion(grammar, &input.text, parser)
            .into_iter()
            .chain([WHY_HINT.to_owned()])
            .collect::<Vec<_>>(),
    );
}

/// An error if the parse gave up at a limit, for then it says nothing about its input.
pub fn within_limit(
    outcome: Option<Outcome>,
    grammar: &Grammar,
    input: &Input,
) -> Result<(), Diagnostic> {
    match outcome {
        Some(Outcome::TooLarge(offset)) => Err(grammar.forest_too_large(input, offset)),
        _ => Ok(()),
    }
}

#[derive(Serialize)]
pub struct JsonError {
    offset: usize,
    line: usize,
    column: usize,
    found: Option<char>,
    expected: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    message: Option<String>,
}

impl JsonError {
    pub fn new(error: &SyntaxError, input: &Input) -> Self {
        let (line, column) = input.line_column(error.offset);
        let expected = error.expected.iter().map(ToString::to_string).collect();
        let violation = error.violation.as_ref().map(|violation| violation.message.clone());
        let refusal = error.refusal.as_ref().map(|refusal| refusal.comparison.clone());
        Self {
            offset: error.offset,
            line,
            column,
            found: input.get(error.offset),
            expected,
            message: violation.or(refusal).or(reservation(error, Spelling::default())),
        }
    }
}
