//! Cuts an input down to a few tokens with the same failure.

mod comments;
mod example;

use std::ops::Range;
use std::sync::Arc;

pub(super) use self::example::Shrunk;
use super::attempts::{proposals_at, try_all};
use super::input;
use super::report::InputEdit;
use super::site::Site;
use crate::batch::{Attempt, BatchParser};
use crate::diagnose::Trials;
use crate::generate::{self, Excerpt, Piece, tokens};
use crate::grammar::SymbolId;
use crate::grammar::layout::first_comment;
use crate::input::Input;

/// A repair that gets past fewer tokens than this has not understood the construct.
const WELL_PAST: usize = 60;
const MOST_OPENERS: usize = 3;
/// An outline has this many tokens, unless its construct ends within the greater number.
const SHORT_OUTLINE: usize = 6;
const LONGEST_OUTLINE: usize = 30;

fn parse(trials: &Trials, parser: &mut BatchParser, text: &str) -> Attempt {
    if trials.budget.check().is_break() {
        return Attempt::Stopped;
    }
    trials.attempt_with(parser, &Arc::new(Input::new(text)))
}

/// What an example keeps if another error follows closely on the first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Extent {
    /// Both, as parts of one construct that the grammar does not know.
    Construct,
    /// Only the first, as a fault of its own.
    FirstFault,
}

/// A repair of the failure. While it still repairs what is left, the trouble is the same.
enum Witness {
    Grammar(Box<BatchParser>),
    Input(InputEdit),
}

/// What becomes of an input under its witness.
enum Retry {
    Parses,
    /// At the token with this origin.
    FailsAt(usize),
    /// The repair does not apply, or the parse was stopped.
    Unknown,
}

/// The result fails at the same token, after the same token.
/// If a repair is known, it is a whole input that has only that fault.
pub(super) fn failure(whole: &Trials, site: &Site) -> String {
    example_of_failure(whole, site, Extent::Construct).text
}

/// The same, with the places of its tokens.
pub(super) fn example_of_failure(whole: &Trials, site: &Site, extent: Extent) -> Shrunk {
    // The end of the input is needed to close what is open.
    let mut chars = site.trials.input.chars().to_vec();
    chars.extend(&whole.input.chars()[site.excerpt.to_original(chars.len())..]);
    if whole.budget.check().is_break() {
        return Shrunk::new(&Piece::all(&chars), &site.excerpt);
    }
    let chars = comments::blanked(site, &chars).unwrap_or(chars);
    let mut pieces = Piece::all(&chars);
    let mut shrinker = FailureShrinker::new(&site.trials, &pieces, site.failure);
    shrinker.anchors.extend(openers(site, &pieces));
    shrinker.witness = witness(site);
    shrinker.later_error = match shrinker.retry(&pieces) {
        Retry::Parses => None,
        Retry::FailsAt(origin) => Some(origin),
        Retry::Unknown => Some(0),
    };
    let well_past =
        tokens::from(&chars, site.failure).nth(WELL_PAST).map_or(chars.len(), |token| token.start);
    let mut is_outline = shrinker.later_error.is_some_and(|later| later < well_past);
    if is_outline
        && extent == Extent::FirstFault
        && let Some(rest) = shrinker.skip_later_error(&pieces, well_past)
    {
        (pieces, is_outline) = (rest, false);
    }
    if is_outline {
        shrinker.witness = None;
        shrinker.anchors.extend(rest_of_construct(&pieces, shrinker.failure));
    }
    let pieces = generate::shrink(pieces, whole.budget, |pieces| shrinker.holds(pieces));
    Shrunk { is_outline, ..Shrunk::new(&pieces, &site.excerpt) }
}

/// The tokens that open the constructs around the error, up to one that has more to come.
/// Without them, the error might be one in another construct.
fn openers(site: &Site, pieces: &[Piece]) -> Vec<usize> {
    let grammar = &site.trials.grammar;
    let Some((parser, _)) = site.trials.rerun(Arc::clone(grammar)) else { return Vec::new() };
    let is_needed = |&symbol: &SymbolId| !grammar.is_nullable(symbol);
    let mut anchors = Vec::new();
    for open in parser.open_constructs().into_iter().take(MOST_OPENERS) {
        let symbols = grammar.production(open.item.production).symbols();
        // Nothing opens a construct that has only optional parts, as a whole file often has.
        if !symbols.iter().any(is_needed) {
            continue;
        }
        let first = pieces.partition_point(|piece| piece.origin.start < open.start);
        anchors.extend(pieces.get(first).map(|piece| piece.origin.start));
        if symbols[open.item.dot() + 1..].iter().any(is_needed) {
            break;
        }
        // The operator whose operand it is.
        anchors.extend(first.checked_sub(1).map(|before| pieces[before].origin.start));
    }
    anchors
}

/// The outline of a construct that the grammar does not know: its tokens up to its `;` or `}`.
/// Of what it has in brackets, only the brackets stay, and the first token in parentheses.
fn rest_of_construct(pieces: &[Piece], failure: usize) -> Vec<usize> {
    let mut anchors = Vec::new();
    let mut short_length = None;
    let mut depth = 0;
    let mut previous = "";
    for piece in pieces.iter().skip_while(|piece| piece.origin.start < failure) {
        let is_first_operand = depth == 1 && previous == "(" && piece.nesting() == 0;
        let is_outer = depth == 0 || depth + piece.nesting() == 0;
        let is_plain = depth == 0 && piece.nesting() == 0 && &*piece.text != ";";
        depth += piece.nesting();
        let starts_line = piece.space.contains('\n') || piece.text.is_empty();
        if depth < 0 || is_plain && previous == "}" && starts_line {
            break;
        }
        if is_plain && anchors.len() >= SHORT_OUTLINE {
            let length = *short_length.get_or_insert(anchors.len());
            if anchors.len() >= LONGEST_OUTLINE || piece.text.is_empty() {
                anchors.truncate(length);
                break;
            }
        }
        if is_outer || is_first_operand {
            anchors.push(piece.origin.start);
        }
        if depth == 0 && &*piece.text == ";" {
            break;
        }
        previous = &piece.text;
    }
    anchors
}

fn witness(site: &Site) -> Option<Witness> {
    let progress = try_all(site, proposals_at(site), None);
    let furthest = progress.iter().map(|one| one.relief.rank()).min();
    let best =
        progress.iter().find(|one| one.relief.parses() || Some(one.relief.rank()) == furthest);
    let plain = Site {
        trials: site.trials.clone(),
        excerpt: Excerpt::whole(&site.trials.input),
        failure: site.failure,
    };
    let edit = input::first_fix(&plain, &mut BatchParser::new(Arc::clone(&plain.trials.grammar)))
        .and_then(|fix| fix.edits.into_iter().next())
        // To comment the fault out shows nothing about it.
        .filter(|edit| first_comment(&site.trials.grammar, &edit.text).is_none());
    match (best, edit) {
        (Some(best), edit) if edit.is_none() || best.weight() > 0.0 => {
            Some(Witness::Grammar(Box::new(BatchParser::new(Arc::clone(&best.grammar)))))
        }
        (_, edit) => edit.map(Witness::Input),
    }
}

struct FailureShrinker<'a> {
    trials: &'a Trials<'a>,
    parser: BatchParser,
    /// Where the tokens started that must stay: the one with the error, and those around it.
    anchors: Vec<usize>,
    failure: usize,
    witness: Option<Witness>,
    /// Where the input fails next under the witness, if it does.
    later_error: Option<usize>,
    unmatched_braces: usize,
}

impl<'a> FailureShrinker<'a> {
    fn new(trials: &'a Trials, pieces: &[Piece], failure: usize) -> Self {
        let at =
            pieces.iter().position(|piece| piece.origin.end > failure).unwrap_or(pieces.len() - 1);
        let anchors =
            pieces[at.saturating_sub(1)..=at].iter().map(|piece| piece.origin.start).collect();
        let parser = BatchParser::new(Arc::clone(&trials.grammar));
        let failure = pieces[at].origin.start;
        Self {
            trials,
            parser,
            anchors,
            failure,
            witness: None,
            later_error: None,
            unmatched_braces: unmatched_braces(pieces),
        }
    }

    /// Leaves out the fewest tokens from the later error on that let the witness get to `well_past`.
    fn skip_later_error(&mut self, pieces: &[Piece], well_past: usize) -> Option<Vec<Piece>> {
        let later = self.later_error.filter(|&later| later > self.failure)?;
        let start = pieces.partition_point(|piece| piece.origin.start < later);
        for end in (start + 1..pieces.len()).take(WELL_PAST) {
            let rest = [&pieces[..start], &pieces[end..]].concat();
            self.later_error = match self.retry(&rest) {
                Retry::Parses => None,
                Retry::FailsAt(origin) if origin > well_past.max(pieces[end].origin.end) => {
                    Some(origin)
                }
                Retry::FailsAt(_) | Retry::Unknown => continue,
            };
            return Some(rest);
        }
        None
    }

    fn holds(&mut self, pieces: &[Piece]) -> bool {
        let has =
            |start: usize| pieces.binary_search_by_key(&start, |piece| piece.origin.start).is_ok();
        if !self.anchors.iter().all(|&anchor| has(anchor))
            || unmatched_braces(pieces) > self.unmatched_braces
        {
            return false;
        }
        let reach = match parse(self.trials, &mut self.parser, &Piece::join(pieces)) {
            Attempt::Failed(reach) => reach,
            Attempt::Violated(violation) => violation.span.start,
            Attempt::Accepted(..) | Attempt::Stopped => return false,
        };
        if origin_of(pieces, reach) != self.failure {
            return false;
        }
        if self.witness.is_none() {
            return true;
        }
        let now = match self.retry(pieces) {
            Retry::Parses => {
                self.later_error = None;
                return true;
            }
            Retry::FailsAt(now) => now,
            Retry::Unknown => return false,
        };
        // A later error may go, and uncover the next.
        let is_last = pieces.last().is_some_and(|last| last.origin.start <= now);
        let is_fine = self
            .later_error
            .is_some_and(|before| now == before || now > before && !has(before) && !is_last);
        if is_fine {
            self.later_error = Some(now);
        }
        is_fine
    }

    fn retry(&mut self, pieces: &[Piece]) -> Retry {
        let repaired;
        let (parser, pieces) = match &mut self.witness {
            Some(Witness::Grammar(parser)) => (&mut **parser, pieces),
            Some(Witness::Input(edit)) => {
                let Some(edited) = with_edit(pieces, edit) else { return Retry::Unknown };
                repaired = edited;
                (&mut self.parser, &repaired[..])
            }
            None => return Retry::Unknown,
        };
        match parse(self.trials, parser, &Piece::join(pieces)) {
            Attempt::Accepted(..) => Retry::Parses,
            Attempt::Failed(reach) => Retry::FailsAt(origin_of(pieces, reach)),
            Attempt::Violated(_) | Attempt::Stopped => Retry::Unknown,
        }
    }
}

/// Other brackets are often unmatched in comments.
fn unmatched_braces(pieces: &[Piece]) -> usize {
    let count = |brace: &str| pieces.iter().filter(|piece| &*piece.text == brace).count();
    count("{").abs_diff(count("}"))
}

/// Where the token at or after an offset of the joined pieces started in the original.
fn origin_of(pieces: &[Piece], offset: usize) -> usize {
    let mut end = 0;
    for piece in pieces {
        end += piece.space.chars().count() + piece.text.chars().count();
        if end > offset {
            return piece.origin.start;
        }
    }
    pieces.last().map_or(0, |last| last.origin.start)
}

/// `None` if a token that the edit touches is gone.
fn with_edit(pieces: &[Piece], edit: &InputEdit) -> Option<Vec<Piece>> {
    let Range { start, end } = edit.span;
    let first = pieces.iter().position(|piece| {
        piece.origin.start <= start
            && start <= piece.origin.end
            && (start < piece.origin.end || start == end)
    })?;
    let last = first + pieces[first..].iter().position(|piece| end <= piece.origin.end)?;
    let front = pieces[first].text.chars().take(start - pieces[first].origin.start);
    let back = pieces[last].text.chars().skip(end.checked_sub(pieces[last].origin.start)?);
    let mut text: String = front.chain(edit.text.chars()).chain(back).collect();
    if pieces.get(last + 1).is_some_and(|next| {
        next.space.is_empty() && next.text.starts_with(tokens::is_word_character)
    }) && text.ends_with(tokens::is_word_character)
    {
        text.push(' ');
    }
    let edited = Piece { text: text.into(), ..pieces[first].clone() };
    Some(
        pieces[..first]
            .iter()
            .cloned()
            .chain([edited])
            .chain(pieces[last + 1..].iter().cloned())
            .collect(),
    )
}
