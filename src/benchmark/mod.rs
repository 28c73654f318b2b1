//! `sglrdb benchmark`: the tables of docs/performance.md.

mod inputs;
mod measure;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use anyhow::Result;
use clap::Parser;
use sglr_engine::{Loader, Table};
use tree_sitter::Language as Peer;

use self::measure::Cost;
use crate::cli::{Cli, Command, Status};
use crate::debugger::app::App;
use crate::debugger::stopwatch;

/// Measure speed and memory beside tree-sitter
#[derive(Parser)]
struct Arguments {
    /// A grammar for Java, whose start symbol is CompilationUnit
    #[arg(required_unless_present = "child")]
    grammar: Option<PathBuf>,
    /// Java files, or folders of them. Those that the grammar accepts are joined
    #[arg(required_unless_present = "child")]
    java: Vec<PathBuf>,
    /// A second grammar for Java, to compare with the first
    #[arg(long, value_name = "GRAMMAR")]
    sdf3: Option<String>,
    /// A grammar or project for Stratego 2
    #[arg(long, value_name = "GRAMMAR")]
    stratego: Option<String>,
    /// A JSON file, instead of a generated one
    #[arg(long, value_name = "FILE")]
    json: Option<PathBuf>,
    /// Print only the table about the debugger
    #[arg(long)]
    debugger: bool,

    /// Runs this command line, and prints the peak memory
    #[arg(long, hide = true, num_args = 1.., allow_hyphen_values = true)]
    child: Vec<String>,
}

fn row(what: &str, measured: &str) {
    println!("| {what} | {measured} |");
}

fn time_row(what: &str, time: Duration) {
    let milliseconds = time.as_secs_f64() * 1e3;
    let digits = usize::from(milliseconds < 100.0);
    row(what, &format!("{milliseconds:.digits$} ms"));
}

fn heading(title: &str) {
    println!("\n## {title}\n\n| What | Measured |\n|---|---|");
}

/// A grammar, as the arguments that name it.
#[derive(Clone, Copy)]
struct Language<'a>(&'a [&'a str]);

const JSON: Language = Language(&["json"]);
const SUM: Language = Language(&["sum"]);

struct Bench {
    folder: tempfile::TempDir,
}

impl Bench {
    /// Writes `text` to a file, and gives the arguments that run `command` on it.
    fn command_line(&self, command: &str, language: Language, text: &str) -> Result<Vec<String>> {
        let path = self.folder.path().join("input");
        std::fs::write(&path, text)?;
        let mut line = vec![command.to_owned()];
        line.extend(language.0.iter().map(|&argument| argument.to_owned()));
        line.push(path.to_string_lossy().into_owned());
        if command == "parse" {
            line.push("--count".to_owned());
        }
        Ok(line)
    }

    fn cost(&self, command: &str, language: Language, text: &str) -> Result<Cost> {
        measure::process(&self.command_line(command, language, text)?, Status::Success)
    }

    fn race(
        &self,
        what: &str,
        language: Language,
        text: &str,
        peer: Peer,
        expected: Status,
    ) -> Result<()> {
        let line = self.command_line("parse", language, text)?;
        let (ours, theirs) = measure::race(&line, peer, text, expected)?;
        race_row(what, text, ours, theirs);
        Ok(())
    }

    /// The second text is ten times the first.
    fn growth(
        &self,
        command: &str,
        what: &str,
        language: Language,
        [small, large]: &[String; 2],
    ) -> Result<()> {
        let small = self.cost(command, language, small)?;
        let large = self.cost(command, language, large)?;
        let time = large.time.div_duration_f64(small.time);
        let memory = large.memory / small.memory;
        let milliseconds = large.time.as_millis();
        let measured = format!("{milliseconds} ms; {time:.1}x time, {memory:.1}x memory");
        row(&format!("`{command}`, {what}"), &measured);
        Ok(())
    }

    fn open(&self, language: Language, text: &str) -> Result<App> {
        let line = self.command_line("debug", language, text)?;
        let program = std::iter::once("sglrdb".to_owned());
        let Command::Debug(arguments) = Cli::parse_from(program.chain(line)).command else {
            unreachable!("the command is debug")
        };
        arguments.open()
    }
}

fn race_row(what: &str, text: &str, ours: Cost, theirs: Duration) {
    let size = text.len() as f64;
    let speed = |time: Duration| size / 1e6 / time.as_secs_f64();
    let measured = format!(
        "{:.2}x: {:.1} against {:.1} MB/s; {:.0} B a byte",
        ours.time.div_duration_f64(theirs),
        speed(ours.time),
        speed(theirs),
        ours.memory / size,
    );
    row(&format!("{what}, {:.1} MB", size / 1e6), &measured);
}

/// What is measured with.
struct Material<'a> {
    java: Language<'a>,
    second_java: Option<Language<'a>>,
    stratego: Option<Language<'a>>,
    units: Vec<String>,
    json: String,
}

fn beside_tree_sitter(bench: &Bench, material: &Material) -> Result<()> {
    heading("`parse --count` beside tree-sitter");
    let java = inputs::joined(&material.units, 5_000_000);
    let bare = inputs::without_comments(&java);
    let failing = format!("{java}class A {{ int a = ; }}");
    let grammars = [("SDF2", Some(material.java)), ("SDF3", material.second_java)];
    for (name, language) in grammars {
        let Some(language) = language else { continue };
        let peer = Peer::from(tree_sitter_java::LANGUAGE);
        bench.race(&format!("Java, {name}"), language, &java, peer.clone(), Status::Success)?;
        bench.race("the same without comments", language, &bare, peer.clone(), Status::Success)?;
        bench.race(
            "the same with an error at the end",
            language,
            &failing,
            peer,
            Status::Failure,
        )?;
    }
    bench.race("JSON", JSON, &material.json, tree_sitter_json::LANGUAGE.into(), Status::Success)
}

fn starting(bench: &Bench, material: &Material, grammar: &Path) -> Result<()> {
    heading("Starting");
    let line = "class A {}";
    time_row("`parse`, one line of Java", bench.cost("parse", material.java, line)?.time);
    time_row("`debug`, through that line", bench.cost("debug", material.java, line)?.time);
    if let Some(second) = material.second_java {
        time_row("the same with the SDF3 grammar", bench.cost("debug", second, line)?.time);
    }
    let grammar = Arc::new(Loader::new(grammar).start("CompilationUnit").load()?);
    let table = measure::best_time(|| Ok(Table::new(Arc::clone(&grammar))?))?;
    time_row("the whole table of the SDF2 grammar", table);
    Ok(())
}

fn debugger(bench: &Bench, material: &Material) -> Result<()> {
    heading("The debugger");
    let java = inputs::joined(&material.units, 1_000_000);
    let memory = bench.cost("debug", material.java, &java)?.memory / java.len() as f64;
    row("peak memory, 1 MB of Java", &format!("{memory:.0} B a byte"));
    let times = stopwatch::browse(&mut bench.open(material.java, &java)?);
    time_row("`End` there, the first time", times.first_end);
    time_row("the slowest jump after that", times.slowest_jump);
    time_row("a step and a redraw at 160x48, 99th percentile", times.step);
    let times = stopwatch::browse(&mut bench.open(SUM, &inputs::sum(200))?);
    time_row("the same in 200 operands without associativity", times.step);
    let mut app = bench.open(material.java, &inputs::joined(&material.units, 100_000))?;
    time_row("back at the end of 100 kB after the grammar is saved", stopwatch::reload(&mut app));
    Ok(())
}

fn ambiguous(bench: &Bench) -> Result<()> {
    heading("Very ambiguous input");
    let counted = bench.cost("parse", SUM, &inputs::sum(200))?;
    time_row("200 operands without associativity, counted", counted.time);
    let line = bench.command_line("parse", SUM, &inputs::sum(2_000))?;
    let (warning, refusal) = measure::warning_and_refusal(&line)?;
    time_row("2,000 operands, until the cause is shown", warning);
    time_row("until the forest passes its limit", refusal);
    Ok(())
}

fn growth(bench: &Bench, material: &Material) -> Result<()> {
    heading("Ten times the input");
    let java = [500_000, 5_000_000].map(|size| inputs::joined(&material.units, size));
    let name = [100_000, 1_000_000].map(|n| format!("class {} {{}}", "x".repeat(n)));
    let list = [10_000, 100_000].map(|n| format!("[{}1]", "1,".repeat(n - 1)));
    let brackets = [5_000, 50_000].map(|n| "[".repeat(n) + &"]".repeat(n));
    let cases = [
        ("5 MB of Java", material.java, java),
        ("a 1 MB identifier", material.java, name),
        ("100,000 list elements", JSON, list),
        ("50,000 nested brackets", JSON, brackets),
    ];
    for (what, language, texts) in &cases {
        bench.growth("parse", what, *language, texts)?;
        bench.growth("debug", what, *language, texts)?;
    }
    if let Some(second) = material.second_java {
        for (what, operands) in [("10,000", 10_000), ("100,000", 100_000)] {
            let texts = [operands / 10, operands].map(inputs::concatenation);
            bench.growth(
                "parse",
                &format!("{what} strings joined by `+`, SDF3"),
                second,
                &texts,
            )?;
        }
    }
    if let Some(stratego) = material.stratego {
        let texts = [2_000, 20_000].map(inputs::strategy);
        bench.growth("parse", "a Stratego strategy of 20,000 steps, 0.8 MB", stratego, &texts)?;
    }
    Ok(())
}

pub fn run() -> Result<Status> {
    let arguments = Arguments::parse_from(std::env::args_os().skip(1));
    let Some(grammar) = &arguments.grammar else { return measure::child(&arguments.child) };
    let bench = Bench { folder: tempfile::tempdir()? };
    let java = grammar.to_string_lossy();
    let second_java = arguments.sdf3.as_deref().map(|grammar| [grammar]);
    let stratego = arguments.stratego.as_deref().map(|grammar| [grammar]);
    let material = Material {
        java: Language(&[&java, "--start", "CompilationUnit"]),
        second_java: second_java.as_ref().map(|arguments| Language(arguments)),
        stratego: stratego.as_ref().map(|arguments| Language(arguments)),
        units: inputs::accepted_java(grammar, &arguments.java)?,
        json: match &arguments.json {
            Some(path) => std::fs::read_to_string(path)?,
            None => inputs::json(5_000_000),
        },
    };
    if arguments.debugger {
        return debugger(&bench, &material).map(|()| Status::Success);
    }
    beside_tree_sitter(&bench, &material)?;
    starting(&bench, &material, grammar)?;
    debugger(&bench, &material)?;
    growth(&bench, &material)?;
    ambiguous(&bench)?;
    Ok(Status::Success)
}
