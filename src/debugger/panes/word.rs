//! The Word pane: what a word is, and each declaration that acted on it.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::text::Line;
use sglr_engine::{DeclarationId, DeclarationKind, Loss, Role, Span, WithheldAction};
use unicode_width::UnicodeWidthStr;

use super::paragraphs::{Paragraphs, note, text_width};
use super::selection::EXCERPT;
use super::{Motion, Pane, Response};
use crate::debugger::session::Session;
use crate::debugger::session::selection::Selection;
use crate::debugger::session::word::{Act, Word};
use crate::explain::findings::{Explainer, Finding, Moment};
use crate::terminal::english::{listed, with_article};
use crate::terminal::spelling::line_column;
use crate::terminal::styled::{self, Tone};
use crate::terminal::width::fit;

/// Of the beginnings of a word that a restriction rules out, so many are named.
const MOST_BEGINNINGS: usize = 3;

#[derive(Default)]
pub struct WordPane {
    /// What the word is, then one for each declaration, and last what becomes of the whole input.
    paragraphs: Paragraphs,
    /// It stays chosen while it is switched off and on.
    chosen: Option<DeclarationId>,
}

/// Puts one word's findings into words.
struct Wording<'a> {
    session: &'a Session,
    word: &'a Word,
    width: usize,
}

impl Wording<'_> {
    fn paragraphs(&self) -> Vec<Finding> {
        let session = self.session;
        let mut all = vec![self.identity()];
        all.extend(self.word.acts.iter().map(|act| self.act(act)));
        let mut closing = Vec::new();
        if self.word.acts.is_empty() {
            closing.push("No declaration removes a reading of it.".to_owned());
        }
        if let Some(error) = session.error_offset() {
            closing.push(format!(
                "The input fails at {}; w asks why.",
                line_column(session.input(), error)
            ));
        } else if session.is_ambiguous() {
            closing.push("The input is ambiguous; w asks why.".to_owned());
        }
        all.extend(
            (!closing.is_empty()).then(|| note(&closing.join(" "), Tone::Faint, self.width)),
        );
        all
    }

    fn excerpt(&self, span: std::ops::Range<usize>) -> String {
        format!("\"{}\"", self.session.spelling.condensed(self.session.input(), span, EXCERPT))
    }

    fn identity(&self) -> Finding {
        let (grammar, spelling) = (self.session.grammar(), self.session.spelling);
        let word = self.word;
        let text = self.excerpt(word.span.clone());
        let mut sentence = match word.token.map(|token| token.symbol) {
            _ if word.is_layout => "The selected text is layout.".to_owned(),
            Some(symbol) if grammar.role(symbol) == Role::Literal => {
                format!("{text} is a literal.")
            }
            Some(symbol) => {
                format!("{text} is {}.", with_article(&spelling.symbol(grammar, symbol)))
            }
            None => format!("{text} is not one token of the tree."),
        };
        let source = word.construct.map(|construct| {
            let name = with_article(&spelling.constructed(grammar, construct.production));
            sentence += &format!(" Around it, {} is {name}.", self.excerpt(construct.name.span()));
            grammar.production(construct.production).span()
        });
        let moment = Some(Moment::Position(word.span.end));
        Finding {
            moment,
            span: Some(word.span.clone()),
            ..self.citing(&sentence, Tone::Strong, source)
        }
    }

    fn act(&self, act: &Act) -> Finding {
        let declaration = self.session.grammar().declaration(act.by);
        let mut label = format!("{}.", declaration.kind().name());
        label[..1].make_ascii_uppercase();
        let text = format!("{label} {}", self.deed(act));
        let mut finding = self.citing(&text, Tone::Plain, Some(declaration.span()));
        if let Some(rest) = finding.lines[0].to_string().strip_prefix(&label) {
            let tone = if act.interventions.is_empty() { Tone::Error } else { Tone::Label };
            finding.lines[0] = styled::Line::new(label, tone).then(rest, Tone::Plain);
        }
        let first = act.interventions.first();
        Finding {
            moment: first.map(|one| Moment::Step(one.step)),
            span: first.map(|one| one.span.clone()),
            ..finding
        }
    }

    fn deed(&self, act: &Act) -> String {
        let session = self.session;
        let (grammar, input, spelling) = (session.grammar(), session.input(), session.spelling);
        let Some(first) = act.interventions.first() else {
            return "It is switched off, and ! brings it back.".to_owned();
        };
        let sort = |production| with_article(&spelling.result(grammar, production));
        match (&first.loss, grammar.declaration(act.by).kind()) {
            (&Loss::Rejected(production), _) => {
                format!("{} did not become {}.", self.excerpt(first.span.clone()), sort(production))
            }
            (
                &Loss::Withheld(WithheldAction::Reduce(production)),
                DeclarationKind::FollowRestriction,
            ) => {
                let texts: Vec<_> =
                    act.interventions.iter().map(|one| self.excerpt(one.span.clone())).collect();
                let reading = match grammar.role(grammar.production(production).result()) {
                    Role::Literal => "a literal".to_owned(),
                    _ => sort(production),
                };
                let next = match texts.len() {
                    1 => spelling.character(input.get(first.span.end)),
                    _ => "the next character".to_owned(),
                };
                let texts = listed(&texts, "and", MOST_BEGINNINGS);
                format!("It removes {texts} as {reading}, since {next} may not follow.")
            }
            _ => Explainer { grammar, input, spelling, width: self.width }
                .intervention_sentence(first),
        }
    }

    /// A sentence, and under it its line of the grammar.
    fn citing(&self, sentence: &str, tone: Tone, source: Option<&Span>) -> Finding {
        let spelling = self.session.spelling;
        let mut finding = Finding { source: source.cloned(), ..note(sentence, tone, self.width) };
        if let Some(source) = source {
            let place = styled::Line::new(format!("  {}  ", spelling.place(source)), Tone::Place);
            let line = spelling.source_line(source);
            if place.width() + line.width() <= self.width {
                finding.lines.push(place.then(line, Tone::Faint));
            } else {
                finding.lines.extend([
                    place,
                    styled::Line::new(fit(&format!("  {line}"), self.width), Tone::Faint),
                ]);
            }
        }
        finding
    }
}

fn acts(session: &Session) -> &[Act] {
    session.analyses.word.get().map_or(&[], |word| &word.acts)
}

impl WordPane {
    /// The declaration that `!` switches: the chosen one, or at first the first.
    pub fn declaration(&self, session: &Session) -> Option<DeclarationId> {
        self.chosen.or(acts(session).first().map(|act| act.by))
    }

    fn choose(&mut self, session: &Session, index: usize) -> Response {
        let act = index.checked_sub(1).and_then(|index| acts(session).get(index));
        self.chosen = act.map(|act| act.by).or(self.chosen);
        let Some(finding) = self.paragraphs.choose(index) else { return Response::Nothing };
        Response::Select(Selection {
            span: finding.span.clone(),
            source: finding.source.clone(),
            ..Selection::default()
        })
    }
}

impl Pane for WordPane {
    fn draw(&mut self, session: &Session, area: Rect, buffer: &mut Buffer) {
        let width = text_width(area);
        let waiting = match session.analyses.word.crash() {
            Some(message) => &session.spelling.text(message),
            None if session.word().is_some() => "Looking at what acted on this text…",
            None => "Select a word in the input, and press w.",
        };
        self.paragraphs.all = match session.analyses.word.get() {
            Some(word) => Wording { session, word, width }.paragraphs(),
            None => vec![note(waiting, Tone::Place, width)],
        };
        // The bar always shows what Enter and ! are about.
        let at_hand =
            acts(session).iter().position(|act| Some(act.by) == self.declaration(session));
        self.chosen = at_hand
            .map(|index| acts(session)[index].by)
            .or(self.chosen.filter(|_| acts(session).is_empty()));
        self.paragraphs.chosen = at_hand.map(|index| index + 1);
        self.paragraphs.is_tight = false;
        self.paragraphs.is_tight =
            self.paragraphs.rows_of(self.paragraphs.all.len() - 1).end > area.height.into();
        self.paragraphs.draw(area, buffer);
    }

    fn detail(&self, session: &Session) -> Option<String> {
        Some(format!("at {}", line_column(session.input(), session.word()?.start)))
    }

    fn legend(&self) -> Option<Line<'static>> {
        Some(super::key_legend(&[("↑ ↓", "choose")]))
    }

    fn navigate(&mut self, session: &Session, motion: Motion) -> Response {
        let last = acts(session).len();
        self.paragraphs
            .follow(motion)
            .map_or(Response::Nothing, |index| self.choose(session, index.min(last)))
    }

    fn activate(&mut self, _session: &Session) -> Response {
        let finding = self.paragraphs.all.get(self.paragraphs.chosen.unwrap_or(0));
        let moment = finding.and_then(|finding| finding.moment.as_ref());
        moment.map_or(Response::Nothing, |moment| Response::Visit(moment.into()))
    }

    fn click(&mut self, session: &Session, position: Position) -> Response {
        match self.paragraphs.at(position.y) {
            None => Response::Nothing,
            index if index == self.paragraphs.chosen => self.activate(session),
            Some(index) => self.choose(session, index),
        }
    }

    fn scroll(&mut self, down: isize, _right: isize) {
        self.paragraphs.list.scroll(down);
    }

    /// The findings hold at every step.
    fn drop_cursor(&mut self) {}
}
