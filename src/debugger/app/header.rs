//! The top line: where the parser is on the left, and how the whole parse ends on the right.

use ratatui::text::{Line, Span};
use sglr_engine::StackStatus;

use super::App;
use crate::debugger::panes::list::Row;
use crate::debugger::session::opening::InputName;
use crate::debugger::session::survey::Survey;
use crate::debugger::session::{Ending, Session};
use crate::explain::narration;
use crate::terminal::english::{counted, tree_count};
use crate::terminal::spelling::line_column;
use crate::terminal::theme::{ACCENT, AMBIGUOUS, BAD, CHANGED, FAINT, PLAIN, STRONG};
use crate::terminal::width::{fit, fit_end};

/// From this width on there is room for a second name.
const WIDE: usize = 110;

pub fn header(app: &App, width: u16) -> Line<'static> {
    let session = &app.session;
    let parser = app.session.parser();
    let left = position(app, width);
    let room = usize::from(width).saturating_sub(left.width() + 1);
    let alive = parser.active().filter(|&stack| parser.status(stack) != Some(StackStatus::Dead));
    // In predict mode the outcome would give the answer away.
    let is_hidden = app.teaching.predicts && session.ending().is_none();
    let outcomes = if is_hidden { Vec::new() } else { outcome(session) };
    let mut right = vec![
        Span::styled(if session.all_steps { "all steps  " } else { "own steps  " }, FAINT),
        Span::raw(counted(alive.count(), "stack") + "  "),
    ];
    right.extend(outcomes.into_iter().find(|outcome| outcome.width() <= room));
    while right.iter().map(Span::width).sum::<usize>() > room {
        right.remove(0);
    }
    let mut line = left.fitted(width - right.iter().map(Span::width).sum::<usize>() as u16);
    line.extend(right);
    line
}

/// The grammar and the input. Where room is short, only the input.
fn names(session: &Session, width: usize) -> Row {
    let spelled = |name: &str, room| fit(&session.spelling.text(name), room);
    let grammar = spelled(&session.grammar().files()[0].name(), width / 6);
    let row = Row::default().add(" ", PLAIN);
    match &session.input_name {
        None => row.add(grammar, STRONG),
        Some(InputName { file, test: Some((name, expectation)) }) => {
            let name =
                if width < WIDE { String::new() } else { format!(" {}", spelled(name, width / 5)) };
            row.add(fit_end(&session.spelling.text(file), width / 5), STRONG)
                .add(name, FAINT)
                .add(format!(" {expectation}"), ACCENT)
        }
        Some(InputName { file, .. }) if width < WIDE => row.add(spelled(file, width / 4), STRONG),
        Some(InputName { file, .. }) => {
            row.add(grammar + " › ", FAINT).add(spelled(file, width / 4), STRONG)
        }
    }
}

fn position(app: &App, width: u16) -> Row {
    let session = &app.session;
    let parser = app.session.parser();

    let place = line_column(session.input(), parser.position());
    let phase = narration::phase(parser.event());
    let row =
        names(session, width.into()).add(format!("  {place}  step {}  ", parser.steps()), PLAIN);
    let mut row = match (session.ending(), session.filter_progress()) {
        (Some(Ending::Trees(count)), _) => row.add(
            format!("{phase}: {}", tree_count(count)),
            if count.is_one() { CHANGED } else { AMBIGUOUS },
        ),
        (Some(Ending::Error(_)), _) => row.add(phase, BAD.patch(STRONG)),
        (None, Some((shown, count))) => row.add(format!("filters: {shown} of {count}"), ACCENT),
        (None, None) => row.add(phase, ACCENT),
    };
    let off = session.grammar().switched_off().len();
    let modes = [
        (!session.mended.is_empty(), "mended".to_owned(), CHANGED),
        (
            session.own_input.is_some() && session.mended.is_empty(),
            "not your input".to_owned(),
            ACCENT,
        ),
        (off > 0, format!("{off} off"), BAD),
        (app.reloader.is_broken(), "stale".to_owned(), BAD),
        (app.teaching.is_playing(), "playing".to_owned(), ACCENT),
        (app.teaching.predicts, "predict".to_owned(), ACCENT),
    ];
    for (is_on, word, style) in modes {
        if is_on {
            row = row.add(format!("  {word}"), style);
        }
    }
    row
}

/// Ways to tell how the whole parse ends, the longest first.
fn outcome(session: &Session) -> Vec<Span<'static>> {
    let has_ended = session.ending().is_some();
    let (texts, style) = match session.survey() {
        None if session.analyses.survey.crash().is_some() => (vec!["→ unknown".to_owned()], BAD),
        None => (vec!["→ …".to_owned()], FAINT),
        Some(Survey::TooLarge) => (vec!["→ too large".to_owned()], BAD),
        Some(Survey::Failed(_)) if has_ended => return Vec::new(),
        Some(Survey::Failed(failure)) => {
            (vec![format!("→ fails at {}", line_column(session.input(), failure.offset))], BAD)
        }
        Some(Survey::Accepted(trees)) => {
            let ambiguities = counted(trees.ambiguities.len(), "ambiguity");
            match (trees.count.is_one(), has_ended) {
                (true, true) => (vec!["no ambiguity".to_owned()], PLAIN),
                (true, false) => (vec!["→ 1 tree".to_owned()], CHANGED),
                (false, true) => (vec![ambiguities], AMBIGUOUS),
                (false, false) => (
                    vec![
                        format!("→ {}, {ambiguities}", tree_count(&trees.count)),
                        format!("→ {ambiguities}"),
                    ],
                    AMBIGUOUS,
                ),
            }
        }
    };
    texts.into_iter().map(|text| Span::styled(text + " ", style)).collect()
}
