//! Lays out a report: the verdict, and then each cause with its fixes, the likeliest first.

use sglr_engine::{
    AmbiguityKind, Cause, DeclarationKind, Diagnostic, Fix, Report, Scanner, SyntaxError, Trust,
};

use super::{Explainer, Finding, Moment};
use crate::explain::question::{Detail, Found, Reply};
use crate::explain::syntax_error::expectation;
use crate::terminal::english::{counted, tree_count};
use crate::terminal::styled::{Line, Tone};
use crate::terminal::width::fit;

const MOST_OPEN: usize = 4;
const MOST_BRIEF_HINTS: usize = 2;
const MOST_HINTS: usize = 3;
const MOST_EXPECTED: usize = 4;
const MOST_EXAMPLE_LINES: usize = 4;

fn is_input(cause: &Cause) -> bool {
    matches!(cause, Cause::Input { .. })
}

/// The indexes of the fixes to choose from: the first, and the guesses that give other trees.
pub fn choice(report: &Report) -> Vec<usize> {
    let Some(first) = report.fixes.first() else { return Vec::new() };
    // An input can have several ambiguities, and each is a question of its own.
    let is_rival = |fix: &Fix| report.verdict.is_err() || fix.cause == first.cause;
    let is_offered = |&index: &usize| {
        let fix = &report.fixes[index];
        index == 0 || first.trust == Trust::Guess && fix.trust == Trust::Guess && is_rival(fix)
    };
    (0..report.fixes.len()).filter(is_offered).collect()
}

fn choice_heading(report: &Report, fixes: usize) -> String {
    let lead = match report.causes.iter().any(is_input) {
        true => "If the input is right, there is",
        false => "There is",
    };
    format!("{lead} a choice of {fixes} fixes, which give different trees.")
}

/// The indexes of the causes to show.
fn shown_causes(report: &Report, detail: Detail) -> Vec<usize> {
    let has_fix = |index: usize| report.fixes.iter().any(|fix| fix.cause == index);
    let is_worth_showing = |&index: &usize| {
        let cause = &report.causes[index];
        index == 0
            || detail == Detail::All
            || report.verdict.is_ok()
            || has_fix(index)
            || is_input(cause)
            || report.fixes.is_empty() && matches!(cause, Cause::Furthest(_))
            || matches!(cause, Cause::Unclosed { .. } | Cause::StartSymbol { .. })
    };
    let mut shown: Vec<_> = (0..report.causes.len()).filter(is_worth_showing).collect();
    if detail == Detail::Brief {
        // Of a failure, the best of each side.
        let first_is_input = report.causes.first().is_some_and(is_input);
        let is_rival = |&&index: &&usize| match report.causes[0] {
            Cause::SwitchedOff(_) => true,
            _ => report.verdict.is_err() && is_input(&report.causes[index]) != first_is_input,
        };
        let rival = shown.iter().skip(1).find(is_rival).copied();
        let of_first_fix = report.fixes.first().map(|fix| fix.cause);
        shown.retain(|&index| index == 0 || Some(index) == rival || Some(index) == of_first_fix);
    }
    shown
}

impl Explainer<'_> {
    pub(super) fn of_report(&self, report: &Report, found: &Found) -> Vec<Finding> {
        let mut findings = vec![match &report.verdict {
            Ok(count) if count.is_one() => {
                self.remark("The input parses and has one tree.", Tone::Success)
            }
            Ok(count) => self.remark(
                &format!("The input is ambiguous: it has {}.", tree_count(count)),
                Tone::Ambiguous,
            ),
            Err(error) => self.of_error(error),
        }];
        let blames_scanner = matches!(report.causes.first(), Some(Cause::Scanner { .. }));
        if report.verdict.is_err() && self.grammar.scanner() != Scanner::None && !blames_scanner {
            let remark = "It fails without the scanner too. The causes were tried without it, and the fixes with it.";
            findings.push(self.remark(remark, Tone::Faint));
        }
        let shown = shown_causes(report, found.detail);
        findings.extend(self.causes_and_fixes(report, found, &shown));
        let is_repaired = !report.fixes.is_empty()
            || report.input_fixes.first().is_some_and(|fix| fix.relief.parses());
        if !report.open.is_empty() && (!is_repaired || found.detail == Detail::All) {
            findings.push(self.of_open(report));
        }
        let most_hints = if found.detail == Detail::Brief { MOST_BRIEF_HINTS } else { MOST_HINTS };
        findings.extend(
            report.hints.iter().take(most_hints).map(|hint| self.of_hint(&hint.diagnostic)),
        );
        let fixes_shown = findings.iter().filter(|finding| finding.fix.is_some()).count();
        findings.extend(self.closing_remark(report, found, shown.len(), fixes_shown));
        findings
    }

    /// For one of several answers: its example, its first cause, and the fixes to choose from.
    pub fn group_findings(&self, number: usize, heading: &str, found: &Found) -> Vec<Finding> {
        let mut lines = self.paragraph(&format!("Group {number}. "), heading, Tone::Strong);
        for line in (1..=self.input.line_count()).take(MOST_EXAMPLE_LINES) {
            let text = self.spelling.text(self.input.text(self.input.line_span(line)).trim_end());
            lines.extend(
                (!text.is_empty()).then(|| Line::plain(fit(&format!("    {text}"), self.width))),
            );
        }
        let Reply::Report(report) = &found.reply else {
            return vec![Finding { lines, ..Finding::default() }];
        };
        if found.detail != Detail::Brief {
            let mut findings = vec![Finding { lines, ..Finding::default() }];
            findings.extend(self.of_report(report, found));
            findings.extend(found.rejects_differ.iter().map(|one| self.of_reject_difference(one)));
            return findings;
        }
        let first = report.fixes.first().map_or(0, |fix| fix.cause);
        if let Some(cause) = report.causes.get(first) {
            lines.extend(self.paragraph("", &self.cause_sentence(cause, report), Tone::Plain));
        }
        let choice = choice(report);
        if choice.len() > 1 {
            lines.extend(self.paragraph("", &choice_heading(report, choice.len()), Tone::Strong));
        }
        for at in choice {
            let fix = self.of_fix(found.first_fix + at, &report.fixes[at], report, found.detail);
            lines.extend(fix.lines);
        }
        if let Some(difference) = &found.rejects_differ {
            lines.extend(self.of_reject_difference(difference).lines);
        }
        vec![Finding { lines, ..Finding::default() }]
    }

    fn causes_and_fixes(&self, report: &Report, found: &Found, shown: &[usize]) -> Vec<Finding> {
        let choice = choice(report);
        let mut findings = Vec::new();
        for (number, &index) in (1..).zip(shown) {
            findings.push(self.of_cause(number, &report.causes[index], report, found.detail));
            let opens_choice = choice.len() > 1 && report.fixes[choice[0]].cause == index;
            if opens_choice {
                findings.push(self.remark(&choice_heading(report, choice.len()), Tone::Strong));
            }
            for (at, fix) in report.fixes.iter().enumerate() {
                let is_here = match choice.len() > 1 && choice.contains(&at) {
                    true => opens_choice,
                    false => fix.cause == index,
                };
                if is_here && (found.detail != Detail::Brief || choice.contains(&at)) {
                    findings.push(self.of_fix(found.first_fix + at, fix, report, found.detail));
                }
            }
        }
        findings
    }

    /// What is left out, and what would decide between the input and the grammar.
    fn closing_remark(
        &self,
        report: &Report,
        found: &Found,
        causes_shown: usize,
        fixes_shown: usize,
    ) -> Option<Finding> {
        let mut sentences = Vec::new();
        let expects_fix = report.causes.first().is_some_and(|cause| match cause {
            Cause::Ambiguity(ambiguity) => ambiguity.kind != AmbiguityKind::StartSymbols,
            _ => !matches!(
                cause,
                Cause::StartSymbol { .. } | Cause::SwitchedOff(_) | Cause::Unclosed { .. }
            ),
        });
        if report.fixes.is_empty() && expects_fix {
            sentences.push("There is no fix of the grammar that I trust.".to_owned());
        }
        if report.vetoed > 0 {
            sentences.push(format!(
                "Left out: {} that would break the tests or examples.",
                counted(report.vetoed, "fix")
            ));
        }
        let has_evidence = report.vetoed > 0
            || report
                .fixes
                .iter()
                .any(|fix| fix.evidence.kept_examples + fix.evidence.failing_examples > 0);
        let is_open_question = report
            .fixes
            .first()
            .is_some_and(|fix| fix.trust != Trust::Likely || is_input(&report.causes[0]));
        if is_open_question && !has_evidence {
            let examples = self.option("examples");
            sentences.push(format!("Other inputs would help to decide: {examples} FOLDER."));
        }
        let more_causes =
            if report.verdict.is_ok() { report.causes.len() - causes_shown } else { 0 };
        let more_fixes = report.fixes.len() - fixes_shown + found.doubtful_fixes;
        let kind = if more_fixes == found.doubtful_fixes { "doubtful fix" } else { "more fix" };
        let parts = [(more_causes, "more cause"), (more_fixes, kind)];
        let parts: Vec<_> = parts
            .iter()
            .filter(|(count, _)| *count > 0)
            .map(|&(count, noun)| counted(count, noun))
            .collect();
        if !parts.is_empty() {
            sentences.push(format!("{} shows {}.", self.option("all"), parts.join(" and ")));
        }
        (!sentences.is_empty()).then(|| self.remark(&sentences.join(" "), Tone::Faint))
    }

    /// A flag, or in the debugger the command of that name.
    fn option(&self, name: &str) -> String {
        format!("{}{name}", if self.spelling.in_debugger { ":" } else { "--" })
    }

    fn of_error(&self, error: &SyntaxError) -> Finding {
        let expected = expectation(error, self.spelling, MOST_EXPECTED);
        let refuser = error.refusal.as_ref().map(|refusal| refusal.kind);
        let headline = match self.input.get(error.offset) {
            _ if error.violation.is_some() => format!("The input is an error: {expected}."),
            _ if refuser == Some(DeclarationKind::Scanner) => {
                format!("The input does not parse: {expected}.")
            }
            _ if refuser.is_some() => {
                let kind = refuser.map_or("", DeclarationKind::name);
                format!("The input does not parse: by a {kind}, {expected}.")
            }
            _ if error.rejected_word.is_some() => {
                format!(
                    "The input does not parse: at {}, {expected}.",
                    self.place(error.place().start)
                )
            }
            None => format!("The input does not parse: it ends too early; {expected}."),
            found => format!(
                "The input does not parse: unexpected {} at {}; {expected}.",
                self.spelling.character(found),
                self.place(error.offset)
            ),
        };
        let mut lines = self.paragraph("", &headline, Tone::Error);
        let marked =
            if error.rejected_word.is_some() { error.place() } else { error.offset..error.offset };
        lines.extend(self.input_excerpt(marked));
        Finding { lines, moment: Some(Moment::End), ..Finding::default() }
    }

    fn of_open(&self, report: &Report) -> Finding {
        let source_of = |open: &sglr_engine::OpenConstruct| {
            self.grammar.production(open.item.production).span()
        };
        let mut lines = vec![Line::plain("These constructs were open, the innermost first:")];
        for open in report.open.iter().take(MOST_OPEN) {
            let item = format!(
                "{}  ({})",
                self.spelling.item(self.grammar, open.item),
                self.spelling.place(source_of(open))
            );
            lines.push(
                self.gutter_line(&format!("from {}", self.place(open.start)), Line::plain(item)),
            );
        }
        let error = report.verdict.as_ref().err().map(|error| error.offset);
        let span = report.open.first().zip(error).map(|(open, error)| open.start.min(error)..error);
        Finding {
            lines,
            moment: Some(Moment::End),
            source: report.open.first().map(source_of).cloned(),
            span,
            ..Finding::default()
        }
    }

    fn of_hint(&self, hint: &Diagnostic) -> Finding {
        let text =
            hint.notes.iter().fold(hint.message.clone(), |text, note| format!("{text}; {note}"));
        let mut lines =
            self.paragraph("Hint: ", &format!("{}.", self.spelling.text(&text)), Tone::Plain);
        lines.extend(hint.span.as_ref().map(|span| self.source_excerpt(span)));
        Finding { lines, source: hint.span.clone(), ..Finding::default() }
    }
}
