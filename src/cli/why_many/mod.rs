//! `sglrdb why` with several files: how many have a trouble, and then the groups as they are found.

mod files;

use std::io::Write;
use std::sync::Arc;
use std::time::Instant;

use anyhow::Result;
use serde_json::{Value, json};
use sglr_engine::{Budget, Cause, Fix, Grammar, Input, Trouble, TroubleKind, Troubles, Trust};

use self::files::{Files, count};
use super::Status;
use super::options::presentation::TextFormat;
use super::why::{Arguments, explainer, write_findings};
use crate::explain::question::{Detail, Found, Reply};
use crate::terminal::english::{counted, listed};
use crate::terminal::json::{merged, write_json};
use crate::terminal::output::{self, Output, output};
use crate::terminal::spelling::Spelling;
use crate::terminal::width::{fit, fit_end, wrap};
use crate::terminal::{diagnostics, progress};

/// Without `--all`, this many groups are explained, this many more get a line, and this many places
/// of each are named.
const MOST_EXPLAINED: usize = 6;
const MOST_LISTED: usize = 12;
const MOST_PLACES: usize = 2;
const INDENT: &str = "    ";

pub fn run(arguments: &Arguments, grammar: &Arc<Grammar>) -> Result<Status> {
    let subject = arguments.subject.options();
    let named: Vec<_> = subject.input.path.iter().chain(&arguments.more).cloned().collect();
    let paths = subject.grammar.inputs_in(&named)?;
    let question = arguments.question(grammar, &Arc::new(Input::new("")));
    let time = question.search.time;
    let (census, files) = count(grammar, &subject.input, &paths, time);
    if files.unusable == paths.len() {
        return Ok(Status::Unusable);
    }
    let mut listing = Listing {
        arguments,
        grammar,
        files: &files,
        detail: question.search.detail,
        out: output(),
        fixes: Vec::new(),
        explained: 0,
        rest: Vec::new(),
    };
    listing.write_count()?;
    let (budget, start) = (Budget::new(time), Instant::now());
    let spent = || (start.elapsed().as_millis() as usize, time.as_millis() as usize);
    question.inquire(&budget, |inquiry| {
        let mut troubles = inquiry.troubles(census);
        progress::during("explaining", spent, || listing.write_groups(&mut troubles, &budget))?;
        listing.write_end(troubles.sample_size(), budget.has_cut_short())
    })?;
    let fixes: Vec<_> = listing.fixes.iter().collect();
    if arguments.offer_or_apply(&mut listing.out, &fixes, !fixes.is_empty())? {
        return Ok(Status::Success);
    }
    anyhow::ensure!(
        files.unparsed == 0,
        "the time ran out before {} of the files were parsed; --budget gives them more",
        files.unparsed
    );
    Ok(if files.unusable > 0 { Status::Unusable } else { Status::success_if(files.failed == 0) })
}

/// Writes the answer piece by piece.
struct Listing<'a> {
    arguments: &'a Arguments,
    grammar: &'a Grammar,
    files: &'a Files,
    detail: Detail,
    out: Output,
    /// Those of the groups so far. Their numbers run on.
    fixes: Vec<Fix>,
    explained: usize,
    /// The groups that get only a line.
    rest: Vec<Trouble>,
}

impl Listing<'_> {
    fn is_json(&self) -> bool {
        self.arguments.format == TextFormat::Json
    }

    fn say(&mut self, text: &str) -> Result<()> {
        for line in wrap(text, output::width()) {
            writeln!(self.out, "{line}")?;
        }
        Ok(self.out.flush()?)
    }

    fn write_count(&mut self) -> Result<()> {
        let Files { troubled, failed, unparsed, .. } = self.files;
        let total = self.files.total();
        let sentence = match troubled.len() {
            0 if *unparsed > 0 => return Ok(()),
            0 => format!("Each of {total} parses and has one tree."),
            count => {
                let verb = if count == 1 { "has" } else { "have" };
                let kinds = format!("{failed} with a syntax error, {} ambiguous", count - failed);
                format!("{count} of {total} {verb} no single tree: {kinds}.")
            }
        };
        if self.is_json() {
            diagnostics::note(&sentence);
            return Ok(());
        }
        self.say(&sentence)
    }

    fn write_groups(&mut self, troubles: &mut Troubles, budget: &Budget) -> Result<()> {
        while let Some(trouble) = troubles.next().transpose()? {
            if self.is_json() || trouble.report.is_some() && self.has_room() {
                self.write_group(trouble, budget)?;
            } else {
                self.rest.push(trouble);
            }
            if !self.has_room() {
                troubles.stop_explaining();
            }
        }
        Ok(())
    }

    /// Whether another group is to be explained. A fix that is to be applied ends the search.
    fn has_room(&self) -> bool {
        match self.arguments.apply {
            _ if self.is_json() => true,
            Some(number) => self.fixes.len() < number,
            None => self.detail != Detail::Brief || self.explained < MOST_EXPLAINED,
        }
    }

    fn write_group(&mut self, mut trouble: Trouble, budget: &Budget) -> Result<()> {
        let reply = trouble.report.take().map_or(Reply::Nothing, Reply::Report);
        let found =
            Found { first_fix: self.fixes.len() + 1, ..Found::new(reply, self.detail, budget) };
        let found = found.comparing_rejects(self.grammar, &trouble.example);
        self.fixes.extend(found.fixes().iter().cloned());
        self.explained += 1;
        progress::aside(|| {
            if self.is_json() {
                let object = self.group_json(&trouble, &found);
                write_json(&mut self.out, &object)?;
            } else {
                self.write_prose(&trouble, &found)?;
            }
            Ok(self.out.flush()?)
        })
    }

    fn write_prose(&mut self, trouble: &Trouble, found: &Found) -> Result<()> {
        let places: Vec<_> = trouble.places.iter().map(|place| self.files.place(place)).collect();
        let most = if self.detail == Detail::Brief { MOST_PLACES } else { places.len() };
        let files = counted(places.len(), "file");
        let heading =
            format!("In {files}: {}. The smallest example:", listed(&places, "and", most));
        let explainer = explainer(self.grammar, &trouble.example);
        writeln!(self.out)?;
        write_findings(&mut self.out, &explainer.group_findings(self.explained, &heading, found))?;
        self.write_bearing(trouble, found)
    }

    /// What the answer for the example means for the real files.
    fn write_bearing(&mut self, trouble: &Trouble, found: &Found) -> Result<()> {
        let all = match trouble.places.len() {
            1 => "the file".to_owned(),
            2 => "both files".to_owned(),
            count => format!("all {count} files"),
        };
        let number = found.first_fix;
        if found.fixes().first().is_some_and(|fix| fix.trust < Trust::Doubtful) {
            return self.say(&match trouble.kind {
                TroubleKind::Failure => format!("Fix {number} gets {all} past this error."),
                _ => format!("Fix {number} settles this phrase in {all}."),
            });
        }
        let blames_input = matches!(&found.reply, Reply::Report(report)
            if matches!(report.causes.first(), Some(Cause::Input { .. })));
        if !blames_input {
            self.say(&format!("No fix of the grammar that I trust holds for {all}."))?;
        }
        let (place, line) = (self.files.place(&trouble.places[0]), self.line_of(trouble));
        Ok(writeln!(self.out, "At {place}:\n{line}")?)
    }

    /// The text around the first place, indented.
    fn line_of(&self, trouble: &Trouble) -> String {
        let width = output::width() - INDENT.len();
        let (index, offset) = trouble.places[0];
        let input = &self.files.troubled[&index].text;
        let line = input.line_span(input.line_column(offset).0);
        let spelled = |text: &str| Spelling::default().text(&text.replace('\t', " "));
        let before = input.text(line.start.max(offset.saturating_sub(width))..offset);
        let after = input.text(offset..line.end.min(offset + width));
        let before = fit_end(&spelled(before.trim_start()), width * 2 / 3);
        INDENT.to_owned() + &fit(&(before + &spelled(after.trim_end())), width)
    }

    fn write_end(&mut self, sample_size: usize, is_cut_short: bool) -> Result<()> {
        if self.is_json() || self.files.troubled.is_empty() {
            return Ok(());
        }
        self.write_rest()?;
        let troubled = self.files.troubled.len();
        let verbs = if troubled == 1 { "fails or is" } else { "fail or are" };
        // Only a fix shows whether two groups are one.
        let about = if self.rest.len() > 1 { "about " } else { "" };
        let reasons = counted(self.explained + self.rest.len(), "reason");
        let total = self.files.total();
        writeln!(self.out)?;
        self.say(&format!("Of {total}, {troubled} {verbs} ambiguous, for {about}{reasons}."))?;
        if sample_size < self.files.good && !self.fixes.is_empty() {
            self.say(&format!(
                "The fixes were tried on {sample_size} of the {} good files. After you apply one, \
                 `sglrdb diff` compares all.",
                self.files.good
            ))?;
        }
        if is_cut_short {
            self.say("The search stopped early, so there may be more to find; --budget gives it more time.")?;
        } else if !self.rest.is_empty() && self.arguments.apply.is_none() {
            self.say(&format!("--all explains {} more.", self.rest.len()))?;
        }
        Ok(())
    }

    fn write_rest(&mut self) -> Result<()> {
        if self.rest.is_empty() || self.arguments.apply.is_some() {
            return Ok(());
        }
        writeln!(
            self.out,
            "\n{}:",
            if self.explained == 0 { "The groups" } else { "Further groups" }
        )?;
        let most = if self.detail == Detail::Brief { MOST_LISTED } else { self.rest.len() };
        for trouble in self.rest.iter().take(most) {
            let kind = if trouble.kind == TroubleKind::Failure { "An error" } else { "Ambiguous" };
            let files = counted(trouble.places.len(), "file");
            let place = self.files.place(&trouble.places[0]);
            let line = self.line_of(trouble);
            writeln!(self.out, "  {kind} in {files}, as at {place}\n{line}")?;
        }
        if self.rest.len() > most {
            writeln!(self.out, "  … and {} more", self.rest.len() - most)?;
        }
        Ok(())
    }

    fn group_json(&self, trouble: &Trouble, found: &Found) -> Value {
        let inputs = &self.files.troubled;
        let place = |&(index, offset): &(usize, usize)| {
            let (line, column) = inputs[&index].text.line_column(offset);
            json!({"file": inputs[&index].name, "offset": offset, "line": line, "column": column})
        };
        let names = trouble.places.iter().map(|(index, _)| inputs[index].name.as_str());
        let own = json!({
            "files": names.collect::<Value>(),
            "places": trouble.places.iter().map(place).collect::<Value>(),
            "input": trouble.example.text(0..trouble.example.char_count()),
        });
        merged(explainer(self.grammar, &trouble.example).json(found), own)
    }
}
