//! `sglrdb benchmark`: the table of docs/performance.md. Each figure is the best of a few runs.

mod inputs;

use std::path::{Path, PathBuf};
use std::process::Stdio;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use clap::Parser;

use crate::cli::{Cli, Command, Status};
use crate::debugger::stopwatch;

const RUNS: usize = 5;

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
    /// A JSON file, instead of a generated one
    #[arg(long, value_name = "FILE")]
    json: Option<PathBuf>,
    /// Runs this command line, and prints the peak memory
    #[arg(long, hide = true, num_args = 1.., allow_hyphen_values = true)]
    child: Vec<String>,
}

/// The time and the peak memory in bytes of a whole process.
#[derive(Clone, Copy)]
struct Cost {
    seconds: f64,
    memory: f64,
}

fn child(arguments: &[String]) -> Result<Status> {
    let cli =
        Cli::parse_from(std::iter::once("sglrdb").chain(arguments.iter().map(String::as_str)));
    match &cli.command {
        Command::Debug(arguments) => stopwatch::run_to_the_end(&mut arguments.open()?),
        _ => ensure!(cli.run()? == Status::Success, "the input does not parse"),
    }
    let status = std::fs::read_to_string("/proc/self/status")
        .context("peak memory is read from Linux's /proc")?;
    let peak = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:"))
        .context("no peak memory in /proc")?;
    println!("\n{}", peak.trim().trim_end_matches(" kB"));
    Ok(Status::Success)
}

fn process(arguments: &[&str]) -> Result<Cost> {
    let once = |_| {
        let start = Instant::now();
        let mut command = std::process::Command::new(std::env::current_exe()?);
        let output =
            command.args(["benchmark", "--child"]).args(arguments).stdin(Stdio::null()).output()?;
        ensure!(
            output.status.success(),
            "{arguments:?}: {}",
            String::from_utf8_lossy(&output.stderr)
        );
        let kilobytes: f64 =
            String::from_utf8(output.stdout)?.lines().last().context("no output")?.parse()?;
        Ok(Cost { seconds: start.elapsed().as_secs_f64(), memory: kilobytes * 1024.0 })
    };
    (0..RUNS)
        .map(once)
        .collect::<Result<Vec<_>>>()?
        .into_iter()
        .min_by(|a, b| a.seconds.total_cmp(&b.seconds))
        .context("no runs")
}

/// Only the parse is timed: no process, no file and no freeing.
fn tree_sitter(language: tree_sitter::Language, text: &str) -> Result<f64> {
    let mut parser = tree_sitter::Parser::new();
    parser.set_language(&language)?;
    let mut best = Duration::MAX;
    for _ in 0..RUNS {
        let start = Instant::now();
        let tree = parser.parse(text, None).context("tree-sitter gave no tree")?;
        best = best.min(start.elapsed());
        ensure!(!tree.root_node().has_error(), "tree-sitter finds an error in the input");
    }
    Ok(best.as_secs_f64())
}

fn row(what: &str, target: &str, measured: &str, is_met: bool) {
    println!("| {what} | {target} | {measured} | {} |", if is_met { "met" } else { "**missed**" });
}

struct Bench {
    folder: tempfile::TempDir,
    java: String,
}

impl Bench {
    fn file(&self, name: &str, text: &str) -> Result<String> {
        let path = self.folder.path().join(name);
        std::fs::write(&path, text)?;
        Ok(path.to_string_lossy().into_owned())
    }

    fn command_line<'a>(&'a self, command: &'a str, file: &'a str) -> Vec<&'a str> {
        let grammar: &[&str] =
            match Path::new(file).extension().and_then(|extension| extension.to_str()) {
                Some("java") => &[&self.java, "--start", "CompilationUnit"],
                Some("json") => &["json"],
                _ => &["sum"],
            };
        [&[command][..], grammar, &[file], if command == "parse" { &["--count"][..] } else { &[] }]
            .concat()
    }

    fn cost(&self, command: &str, name: &str, text: &str) -> Result<Cost> {
        process(&self.command_line(command, &self.file(name, text)?))
    }

    fn race(
        &self,
        what: &str,
        name: &str,
        text: &str,
        language: tree_sitter::Language,
        most: f64,
    ) -> Result<()> {
        let ours = self.cost("parse", name, text)?;
        let theirs = tree_sitter(language, text)?;
        let size = text.len() as f64;
        let ratio = ours.seconds / theirs;
        let speeds = format!(
            "{ratio:.2}x: {:.1} against {:.1} MB/s",
            size / 1e6 / ours.seconds,
            size / 1e6 / theirs
        );
        row(
            &format!("`parse --count`, {:.1} MB of {what}", size / 1e6),
            &format!("{most}x tree-sitter's time"),
            &speeds,
            ratio <= most,
        );
        row(
            "its peak memory",
            "100 B a byte",
            &format!("{:.0} B", ours.memory / size),
            ours.memory / size <= 100.0,
        );
        Ok(())
    }

    fn compare(&self, other: &str, what: &str, text: &str) -> Result<()> {
        let theirs = process(&["parse", other, &self.file("a.java", text)?, "--count"])?;
        let ratio = self.cost("parse", "a.java", text)?.seconds / theirs.seconds;
        row(
            &format!("the SDF3 grammar on {what}"),
            "0.5x the first one's speed",
            &format!("{ratio:.2}x"),
            ratio >= 0.5,
        );
        Ok(())
    }

    fn growth(&self, what: &str, name: &str, [small, large]: [String; 2]) -> Result<()> {
        for command in ["parse", "debug"] {
            let small = self.cost(command, name, &small)?;
            let large = self.cost(command, name, &large)?;
            let time = large.seconds / small.seconds;
            let memory = large.memory / small.memory;
            let measured =
                format!("{time:.1}x time, {memory:.1}x memory; {:.0} ms", large.seconds * 1e3);
            row(
                &format!("`{command}`, {what}, against a tenth"),
                "linear",
                &measured,
                time.max(memory) <= 13.0,
            );
        }
        Ok(())
    }

    fn browse(&self, name: &str, text: &str) -> Result<stopwatch::Times> {
        let file = self.file(name, text)?;
        let line = self.command_line("debug", &file);
        let Command::Debug(arguments) = Cli::parse_from(["sglrdb"].iter().chain(&line)).command
        else {
            unreachable!()
        };
        Ok(stopwatch::browse(&mut arguments.open()?))
    }
}

pub fn run() -> Result<Status> {
    let arguments = Arguments::parse_from(std::env::args_os().skip(1));
    let Some(grammar) = &arguments.grammar else { return child(&arguments.child) };
    let bench =
        Bench { folder: tempfile::tempdir()?, java: grammar.to_string_lossy().into_owned() };
    let units = inputs::accepted_java(grammar, &arguments.java)?;
    let [small, medium, large] =
        [500_000, 1_000_000, 5_000_000].map(|size| inputs::joined(&units, size));
    let json = arguments
        .json
        .as_ref()
        .map_or_else(|| Ok(inputs::json(5_000_000)), std::fs::read_to_string)?;
    let in_ms = |what: &str, time: Duration, most: u64| {
        row(
            what,
            &format!("{most} ms"),
            &format!("{:.1} ms", time.as_secs_f64() * 1e3),
            time <= Duration::from_millis(most),
        );
    };

    println!("| What | Target | Measured | |\n|---|---|---|---|");
    bench.race("Java", "a.java", &large, tree_sitter_java::LANGUAGE.into(), 2.0)?;
    bench.race(
        "that Java without its comments",
        "a.java",
        &inputs::without_comments(&large),
        tree_sitter_java::LANGUAGE.into(),
        2.0,
    )?;
    if let Some(other) = &arguments.sdf3 {
        bench.compare(other, "that Java", &large)?;
        bench.compare(
            other,
            "that Java without its comments",
            &inputs::without_comments(&large),
        )?;
        let time = process(&["debug", other, &bench.file("a.java", "class A {}")?])?.seconds;
        in_ms(
            "`debug` with the SDF3 grammar, through one line of Java",
            Duration::from_secs_f64(time),
            500,
        );
    }
    bench.race("JSON", "a.json", &json, tree_sitter_json::LANGUAGE.into(), 1.5)?;
    for command in ["parse", "debug"] {
        let time = Duration::from_secs_f64(bench.cost(command, "a.java", "class A {}")?.seconds);
        in_ms(
            &format!("`{command}`, from the grammar's files through one line of Java"),
            time,
            100,
        );
    }
    let memory = bench.cost("debug", "a.java", &medium)?.memory / medium.len() as f64;
    row(
        "the debugger's peak memory, 1 MB of Java",
        "400 B a byte",
        &format!("{memory:.0} B"),
        memory <= 400.0,
    );
    let times = bench.browse("a.java", &medium)?;
    in_ms("`End` there, the first time", times.first_end, 1_000);
    in_ms("the slowest jump after that", times.slowest_jump, 50);
    in_ms("a step and a redraw at 160x48, 99th percentile", times.step, 16);
    let sum = ["a"; 200].join("+");
    in_ms(
        "200 operands without associativity, counted",
        Duration::from_secs_f64(bench.cost("parse", "a.sum", &sum)?.seconds),
        1_000,
    );
    in_ms("a step and a redraw there, 99th percentile", bench.browse("a.sum", &sum)?.step, 100);
    bench.growth("5 MB of Java", "a.java", [small, large])?;
    bench.growth(
        "a 1 MB identifier",
        "a.java",
        [100_000, 1_000_000].map(|n| format!("class {} {{}}", "x".repeat(n))),
    )?;
    bench.growth(
        "100,000 list elements",
        "a.json",
        [10_000, 100_000].map(|n| format!("[{}1]", "1,".repeat(n - 1))),
    )?;
    bench.growth(
        "50,000 nested brackets",
        "a.json",
        [5_000, 50_000].map(|n| "[".repeat(n) + &"]".repeat(n)),
    )?;
    Ok(Status::Success)
}
