//! Says what a cause is, as a person would.

use std::ops::Range;

use sglr_engine::{Cause, Fix, Item, Mismatch, Relief, Report, Role, SpacingFault, Span, Trust};

use super::{Explainer, Finding, Moment};
use crate::explain::question::Detail;
use crate::terminal::english::{listed, tree_count, with_article};
use crate::terminal::styled::Tone;

/// Whether the whole input parses once this is out of the way.
pub fn is_sufficient(index: usize, report: &Report) -> bool {
    let cause = &report.causes[index];
    match cause {
        Cause::Input { .. } => report.input_fixes.first().is_some_and(|fix| fix.relief.parses()),
        Cause::Production { .. } | Cause::NoProduction { .. } | Cause::Import { .. } => {
            report.fixes.iter().any(|fix| fix.cause == index)
        }
        Cause::Declarations { relief, .. }
        | Cause::Layout { relief, .. }
        | Cause::Scanner { relief, .. }
        | Cause::Spacing { relief, .. }
        | Cause::Template { relief, .. } => relief.parses(),
        _ => matches!(cause, Cause::StartSymbol { .. }),
    }
}

/// The fault, and the condition under which the input fares better.
fn spacing_clause(fault: SpacingFault, place: &str) -> String {
    match fault {
        SpacingFault::SeveralLayouts => format!(
            "There is a second kind of layout at {place}, but only one stands between two tokens. \
             With one list of all kinds"
        ),
        SpacingFault::LineEndIsLayout => format!(
            "A line end is a token, but it is layout too ({place}), and layout takes it first. \
             If it is only a token"
        ),
        SpacingFault::EmptyLine => format!(
            "A line end is a token ({place}), and there is no place for that of an empty line. \
             If several may stand together"
        ),
        _ => format!(
            "A line end is a token and not layout, so none may stand inside the brackets at {place}. \
             If it is layout there"
        ),
    }
}

impl Explainer<'_> {
    pub(super) fn of_cause(
        &self,
        number: usize,
        cause: &Cause,
        report: &Report,
        detail: Detail,
    ) -> Finding {
        let is_trusted = |fix: &Fix| {
            fix.trust < Trust::Doubtful && std::ptr::eq(&report.causes[fix.cause], cause)
        };
        let is_a_lead = match cause {
            Cause::Declarations { relief: Relief::Further(_), .. } | Cause::Furthest(_) => true,
            Cause::Production { .. } | Cause::NoProduction { .. } => {
                !report.fixes.iter().any(is_trusted)
            }
            _ => false,
        };
        let is_input_first = matches!(report.causes[0], Cause::Input { .. });
        let condition = if is_input_first && number > 1 { ", if the input is right" } else { "" };
        let label = format!("{} {number}{condition}. ", if is_a_lead { "Lead" } else { "Cause" });
        let mut lines = self.paragraph(&label, &self.cause_sentence(cause, report), Tone::Plain);
        let (source, span) = self.cause_places(cause);
        let error = report.verdict.as_ref().err().map(|error| error.offset);
        // The verdict has shown the line of the error.
        let line = |offset| self.input.line_column(offset).0;
        let is_news = |span: &Range<usize>| {
            detail != Detail::Brief || error.is_none_or(|error| line(error) != line(span.start))
        };
        let mut moment = span.as_ref().map_or(Moment::End, |span| Moment::Position(span.start));
        match cause {
            Cause::Declarations { culprits, .. } => {
                for culprit in culprits {
                    lines.extend(
                        is_news(&culprit.span)
                            .then(|| self.input_excerpt(culprit.span.clone()))
                            .into_iter()
                            .flatten(),
                    );
                    lines.push(self.source_excerpt(self.grammar.declaration(culprit.by).span()));
                }
                // In a very long input the step is not worked out.
                if culprits[0].step > 0 {
                    moment = Moment::Step(culprits[0].step);
                }
            }
            Cause::Ambiguity(ambiguity) => {
                lines.extend(self.readings(ambiguity));
                moment = Moment::Ambiguity(ambiguity.symbol, ambiguity.span.clone());
            }
            _ => {
                lines.extend(
                    span.clone()
                        .filter(is_news)
                        .map(|span| self.input_excerpt(span))
                        .into_iter()
                        .flatten(),
                );
                match cause {
                    Cause::Input { .. } => lines.extend(self.input_fix_details(report, detail)),
                    Cause::Production { .. }
                    | Cause::NoProduction { .. }
                    | Cause::Import { .. } => {}
                    _ => lines.extend(source.map(|source| self.source_excerpt(source))),
                }
            }
        }
        let mends_input = matches!(cause, Cause::Input { .. });
        Finding {
            lines,
            moment: Some(moment),
            span,
            source: source.cloned(),
            fix: None,
            mends_input,
        }
    }

    /// The responsible place in the grammar, and the place in the input.
    pub(super) fn cause_places<'a>(
        &'a self,
        cause: &'a Cause,
    ) -> (Option<&'a Span>, Option<Range<usize>>) {
        match cause {
            Cause::Declarations { culprits, .. } => (
                Some(self.grammar.declaration(culprits[0].by).span()),
                Some(culprits[0].span.clone()),
            ),
            Cause::StartSymbol { declared: source, .. } | Cause::Layout { defined: source, .. } => {
                (source.as_ref(), None)
            }
            Cause::Template { literal: source, .. } | Cause::Import { importer: source, .. } => {
                (Some(source), None)
            }
            Cause::Input { span, production, .. } => {
                (production.map(|id| self.grammar.production(id).span()), Some(span.clone()))
            }
            Cause::Production { item: Item { production, .. }, span, .. }
            | Cause::NoProduction { nearest: production, span, .. } => {
                (Some(self.grammar.production(*production).span()), Some(span.clone()))
            }
            Cause::Furthest(open) => (
                Some(self.grammar.production(open.item.production).span()),
                Some(open.start..open.start),
            ),
            Cause::Spacing { source, span, .. } => (Some(source), Some(span.clone())),
            Cause::Scanner { span, .. } => (None, Some(span.clone())),
            Cause::SwitchedOff(off) => (Some(self.grammar.declaration(off[0]).span()), None),
            Cause::Unclosed { production, span, .. } => {
                (Some(self.grammar.production(*production).span()), Some(span.clone()))
            }
            Cause::Ambiguity(ambiguity) => (
                Some(self.grammar.production(ambiguity.productions[0]).span()),
                Some(ambiguity.span.clone()),
            ),
            _ => (None, None),
        }
    }

    pub(super) fn cause_sentence(&self, cause: &Cause, report: &Report) -> String {
        match cause {
            Cause::Input { is_guess, .. } => {
                let lead = match (&report.causes[0], is_guess) {
                    (Cause::Input { .. }, false) => "The input is the likelier culprit",
                    (Cause::Input { .. }, true) => "The input is the likelier culprit, at a guess",
                    _ => "If the grammar is right, the input is at fault",
                };
                format!("{lead}: {}", self.input_fix_sentence(&report.input_fixes[0]))
            }
            Cause::Production { item, span, mismatch, .. } => {
                self.mismatch_sentence(*item, span, *mismatch)
            }
            Cause::NoProduction { sort, span, nearest, .. } => format!(
                "No production of {} matches {} at {}; the nearest is at {}.",
                self.spelling.symbol(self.grammar, *sort),
                self.text(span),
                self.place(span.start),
                self.spelling.place(self.grammar.production(*nearest).span())
            ),
            Cause::Import { module, .. } => format!(
                "The input needs module {}, and nothing imports that.",
                self.spelling.text(module)
            ),
            Cause::Furthest(open) => format!(
                "The production that got furthest is `{}` ({}), from {}.",
                self.spelling.item(self.grammar, open.item),
                self.spelling.place(self.grammar.production(open.item.production).span()),
                self.place(open.start)
            ),
            Cause::Scanner { span, contrast, relief, .. } => format!(
                "The {} scanner is to blame: at {} {}. Without a scanner {}.",
                self.grammar.scanner().name(),
                self.place(span.start),
                self.spelling.text(contrast),
                self.relief(relief)
            ),
            Cause::SwitchedOff(off) => {
                let names: Vec<_> = off
                    .iter()
                    .map(|&id| format!("`{}`", self.spelling.declaration(self.grammar, id)))
                    .collect();
                format!(
                    "You have switched off {}. With that on, the input has fewer trees; the fixes below are tried with it off.",
                    listed(&names, "and", 3)
                )
            }
            Cause::Declarations { culprits, relief, .. } => {
                let sentences: Vec<_> =
                    culprits.iter().map(|culprit| self.intervention_sentence(culprit)).collect();
                let those =
                    if culprits.len() > 1 { "both, though not without just one," } else { "that" };
                format!("{} Without {those} {}.", sentences.join(" Also, "), self.relief(relief))
            }
            Cause::StartSymbol { sorts, declared, declared_name, .. } => {
                let sort = self.spelling.text(&sorts[0]);
                let others: Vec<_> =
                    sorts[1..].iter().map(|sort| self.spelling.text(sort)).collect();
                let others = if others.is_empty() {
                    String::new()
                } else {
                    format!(" (and so does {})", listed(&others, "or", 3))
                };
                let start = declared.as_ref().map_or(
                    "another start symbol was asked for".to_owned(),
                    |span| {
                        let name = self.spelling.text(declared_name);
                        format!("{} makes {name} the start symbol", self.spelling.place(span))
                    },
                );
                let option = self.start_option();
                format!(
                    "The input is {}, but {start}. With {option} {sort} it parses{others}.",
                    with_article(&sort)
                )
            }
            Cause::Layout { defined: None, relief, .. } => format!(
                "The grammar defines no {}, so no white space may stand anywhere. If it does, {}.",
                self.grammar.layout_keyword(),
                self.relief(relief)
            ),
            Cause::Layout { character: '\r', defined: Some(span), relief, .. }
                if span.text().contains("\\r") =>
            {
                format!(
                    "The input has CR LF line ends. White space may have a CR, but something else, \
                     such as a line comment, must end in LF alone. Without the CRs, {}.",
                    self.relief(relief)
                )
            }
            Cause::Layout { character: '\r', relief, .. } => {
                format!(
                    "The input has {} line ends, and {} does not cover the CR, \\r. If it does, {}.",
                    if self.input.line_end() == '\r' { "CR" } else { "CR LF" },
                    self.grammar.layout_keyword(),
                    self.relief(relief)
                )
            }
            Cause::Layout { character, defined, relief, .. } => {
                let text = defined.as_ref().map_or("", Span::text);
                let hint = match *character {
                    ' ' if text.contains("\\ ") => ": this line counts only in lexical syntax",
                    ' ' if text.contains(' ') => {
                        ": in a class, a space counts only after a backslash"
                    }
                    _ => "",
                };
                format!(
                    "{} does not cover {}{hint}. If it does, {}.",
                    self.grammar.layout_keyword(),
                    self.spelling.character(Some(*character)),
                    self.relief(relief)
                )
            }
            Cause::Spacing { fault, source, relief, .. } => {
                format!(
                    "{}, {}.",
                    spacing_clause(*fault, &self.spelling.place(source)),
                    self.relief(relief)
                )
            }
            Cause::Template { literal, relief, .. } => format!(
                "The template at {} makes one literal of `{}`, so no layout may stand inside it. \
                     A template is cut only at white space and around runs of its `tokenize` characters. \
                     With a space there, {}.",
                self.spelling.place(literal),
                self.spelling.text(literal.text()),
                self.relief(relief),
            ),
            Cause::Unclosed { production, span, has_ended, .. } => {
                let result = self.grammar.production(*production).result();
                let what = if self.grammar.role(result) == Role::Layout {
                    "comment".to_owned()
                } else {
                    self.spelling.symbol(self.grammar, result)
                };
                let (start, end) = (self.place(span.start), self.place(span.end));
                match has_ended {
                    true => format!(
                        "The {what} that opens at {start} runs over several lines, up to {end}. \
                         Its closing mark may be missing."
                    ),
                    false => format!("The {what} that opens at {start} is never closed."),
                }
            }
            Cause::Ambiguity(ambiguity) => self.ambiguity_sentence(ambiguity),
            _ => String::new(),
        }
    }

    pub(super) fn start_option(&self) -> &'static str {
        if self.spelling.in_debugger { ":start" } else { "--start" }
    }

    fn mismatch_sentence(&self, item: Item, span: &Range<usize>, mismatch: Mismatch) -> String {
        let production = self.grammar.production(item.production);
        let subject = format!(
            "`{}` ({})",
            self.spelling.text(&self.grammar.sides_text(item.production)),
            self.spelling.place(production.span())
        );
        let next = production
            .symbols()
            .get(item.dot())
            .map(|&next| self.spelling.symbol(self.grammar, next))
            .unwrap_or_default();
        let place = self.place(span.start);
        match mismatch {
            Mismatch::Missing => {
                format!("{subject} needs {next} at {place}, and the input has none.")
            }
            Mismatch::Token => {
                format!("{subject} is defined with `syntax`, so layout stands between its parts.")
            }
            Mismatch::Layout => format!(
                "{subject} is defined with `lexical`, so no layout may stand in it, as at {place}."
            ),
            Mismatch::Extra => {
                format!("{subject} has no place for {} at {place}.", self.text(span))
            }
            _ => format!(
                "{subject} needs {next} at {place}, where the input has {}.",
                self.text(span)
            ),
        }
    }

    fn relief(&self, relief: &Relief) -> String {
        match relief {
            Relief::Parses(count) if count.is_one() => "the input parses".to_owned(),
            Relief::Parses(count) => format!("the input parses, with {}", tree_count(count)),
            Relief::Further(offset) => {
                format!("the parse gets as far as {}, but still fails", self.place(*offset))
            }
            _ => "the parse fares better".to_owned(),
        }
    }
}
