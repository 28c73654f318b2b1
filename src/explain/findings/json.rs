//! The findings as JSON.

use std::ops::Range;

use serde_json::{Value, json};
use sglr_engine::{Answer, Cause, Edit, Fix, InputFix, Intervention, Relief, Report};

use super::{Explainer, Moment, answers, causes, fixes};
use crate::explain::differences::changes_json;
use crate::explain::question::{Found, Reply};
use crate::explain::syntax_error::JsonError;
use crate::terminal::json::{JSON_VERSION, lint, located, merged};

fn range(span: &Range<usize>) -> Value {
    json!({"start": span.start, "end": span.end})
}

fn relief(relief: &Relief) -> Value {
    match relief {
        Relief::Parses(count) => json!({"count": count.to_string()}),
        Relief::Further(offset) => json!({"reaches": offset}),
        _ => json!({}),
    }
}

impl Explainer<'_> {
    pub fn json(&self, found: &Found) -> Value {
        let body = match &found.reply {
            Reply::Report(report) => self.report_json(report, &found.examples),
            Reply::Answer(span, sort, answer) => {
                json!({"answer": self.answer_json(span, sort, answer)})
            }
            Reply::Nothing => json!({}),
        };
        let answer = found
            .answer
            .as_ref()
            .map(|(span, sort, answer)| json!({"answer": self.answer_json(span, sort, answer)}));
        let body = merged(body, answer.unwrap_or(json!({})));
        let rejects_differ =
            found.rejects_differ.as_ref().map(|one| self.reject_difference_json(one));
        merged(
            merged(
                json!({"version": JSON_VERSION, "causes": [], "fixes": [], "input_fixes": []}),
                body,
            ),
            json!({"stopped_early": found.cut_short.is_some(), "rejects_differ": rejects_differ}),
        )
    }

    fn report_json(&self, report: &Report, examples: &[String]) -> Value {
        let verdict = match &report.verdict {
            Ok(count) => json!({"count": count.to_string(), "ambiguous": !count.is_one()}),
            Err(error) => {
                let open = report.open.iter().map(|open| {
                    let place = located(Some(self.grammar.production(open.item.production).span()));
                    merged(json!({"item": self.spelling.item(self.grammar, open.item), "start": open.start}), place)
                });
                json!({"error": JsonError::new(error, self.input), "open": open.collect::<Value>()})
            }
        };
        let causes: Value =
            (0..report.causes.len()).map(|index| self.cause_json(index, report)).collect();
        let fixes: Value =
            report.fixes.iter().map(|fix| self.fix_json_with(fix, report, examples)).collect();
        let input_fixes: Value =
            report.input_fixes.iter().map(|fix| self.input_fix_json(fix)).collect();
        let hints: Value = report.hints.iter().map(lint).collect();
        merged(
            verdict,
            json!({
                "causes": causes, "fixes": fixes, "input_fixes": input_fixes, "hints": hints,
                "fixes_dropped": report.vetoed,
            }),
        )
    }

    fn intervention_json(&self, found: &Intervention) -> Value {
        let declaration = self.grammar.declaration(found.by);
        let kind = declaration.kind().code();
        let more = json!({
            "declaration": self.grammar.declaration_text(found.by, self.spelling.notation),
            "span": range(&found.span),
            "step": found.step,
        });
        merged(merged(json!({"kind": kind}), located(Some(declaration.span()))), more)
    }

    fn cause_json(&self, index: usize, report: &Report) -> Value {
        let cause = &report.causes[index];
        let own = match cause {
            Cause::Declarations { culprits, relief: found, .. } => {
                let second = json!({"together_with": culprits.get(1).map(|second| self.intervention_json(second))});
                merged(merged(self.intervention_json(&culprits[0]), second), relief(found))
            }
            Cause::StartSymbol { sorts, .. } => json!({"sorts": sorts}),
            Cause::Layout { character, relief: found, .. } => {
                merged(json!({"character": character}), relief(found))
            }
            Cause::Template { literal, relief: found, .. } => {
                merged(json!({"literal": literal.text()}), relief(found))
            }
            Cause::Ambiguity(ambiguity) => json!({
                "class": ambiguity.kind.name(),
                "symbol": self.grammar.symbol_text(ambiguity.symbol, self.spelling.notation),
                "readings": ambiguity.readings.iter().map(|one| self.bracketed_text(ambiguity, one)).collect::<Value>(),
                "repeats": ambiguity.repeats.iter().map(range).collect::<Value>(),
            }),
            Cause::Production { item, mismatch, .. } => {
                let item = self.spelling.item(self.grammar, *item);
                json!({"mismatch": mismatch.name(), "item": item})
            }
            Cause::NoProduction { sort, .. } => {
                json!({"sort": self.spelling.symbol(self.grammar, *sort)})
            }
            Cause::Import { module, .. } => json!({"module": module}),
            Cause::Furthest(open) => {
                json!({"item": self.spelling.item(self.grammar, open.item)})
            }
            Cause::Scanner { symbol, relief: found, .. } => {
                let symbol = self.spelling.symbol(self.grammar, *symbol);
                let scanner = self.grammar.scanner().name();
                merged(json!({"scanner": scanner, "symbol": symbol}), relief(found))
            }
            _ => json!({}),
        };
        let (source, span) = self.cause_places(cause);
        let common = json!({
            "span": span.as_ref().map(range),
            "parses": causes::is_sufficient(index, report),
            "message": self.cause_sentence(cause, report),
        });
        let kind = json!({"kind": cause.name(self.grammar)});
        merged(merged(kind, own), merged(located(source), common))
    }

    pub(super) fn fix_json(&self, fix: &Fix, report: &Report) -> Value {
        self.fix_json_with(fix, report, &[])
    }

    fn fix_json_with(&self, fix: &Fix, report: &Report, examples: &[String]) -> Value {
        let evidence = &fix.evidence;
        json!({
            "edits": fix.edits.iter().map(edit_json).collect::<Value>(),
            "count": fix.trees.to_string(),
            "cause": fix.cause,
            "keeps": fix.keeps,
            "phrase": fix.phrase.as_ref().map(|phrase| json!({
                "span": range(&phrase.span),
                "sort": phrase.sort,
                "tree": self.phrase_tree(fix),
            })),
            "message": self.fix_sentence(fix, report),
            "diff": fixes::diff(&fix.edits, 1).join("\n"),
            "trust": fix.trust.name(),
            "evidence": {
                "message": self.evidence_text(evidence),
                "failing_examples": evidence.failing_examples,
                "repaired_examples": evidence.repaired_examples,
                "kept_examples": evidence.kept_examples,
                "changed_examples": evidence.changed_examples,
            },
            "changes": changes_json(&evidence.differences, examples),
            "keeps_language": false,
        })
    }

    fn input_fix_json(&self, fix: &InputFix) -> Value {
        let edits = fix.edits.iter().map(|edit| {
            let own = json!({"text": edit.text, "message": self.input_edit_clause(edit)});
            merged(range(&edit.span), own)
        });
        let own =
            json!({"edits": edits.collect::<Value>(), "message": self.input_fix_sentence(fix)});
        merged(own, relief(&fix.relief))
    }

    fn answer_json(&self, span: &Range<usize>, sort: &str, answer: &Answer) -> Value {
        let step =
            if let Moment::Step(step) = answers::moment(span, answer) { Some(step) } else { None };
        let own = json!({
            "kind": answer.name(),
            "span": range(span),
            "sort": sort,
            "step": step,
            "message": self.answer_sentence(span, sort, answer),
        });
        merged(own, located(answers::blamed(answer).map(|by| self.grammar.declaration(by).span())))
    }
}

pub fn edit_json(Edit { span, text, .. }: &Edit) -> Value {
    let (file, Range { start, end }) = (span.file(), span.range());
    json!({
        "file": file.path().to_string_lossy(),
        "start": file.stored_offset(start),
        "end": file.stored_offset(end),
        "text": text,
    })
}
