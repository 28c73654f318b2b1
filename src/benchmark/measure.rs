//! Takes times and peak memory. A figure is the best of a few runs.
//!
//! Times are of the processor, for all threads together, so that other work on the machine changes
//! them little.

use std::io::{BufRead, BufReader};
use std::process::Stdio;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use clap::Parser;
use rustix::time::{ClockId, clock_gettime};

use crate::cli::{Cli, Command, Status};
use crate::debugger::stopwatch;

const RUNS: usize = 5;
const ROUNDS: usize = 31;

/// What a whole process takes.
#[derive(Clone, Copy)]
pub struct Cost {
    pub time: Duration,
    /// The peak, in bytes.
    pub memory: f64,
}

fn processor_time() -> Duration {
    let time = clock_gettime(ClockId::ProcessCPUTime);
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}

/// Runs a command line, and then prints its status, its time and its peak memory.
pub fn child(arguments: &[String]) -> Result<Status> {
    let cli =
        Cli::parse_from(std::iter::once("sglrdb").chain(arguments.iter().map(String::as_str)));
    let status = match &cli.command {
        Command::Debug(arguments) => {
            stopwatch::run_to_the_end(&mut arguments.open()?);
            Status::Success
        }
        _ => cli.run()?,
    };
    let time = processor_time().as_micros();
    let about = std::fs::read_to_string("/proc/self/status")
        .context("peak memory is read from Linux's /proc")?;
    let peak = about
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:"))
        .context("no peak memory in /proc")?;
    println!("\n{} {time} {}", status == Status::Success, peak.trim().trim_end_matches(" kB"));
    Ok(Status::Success)
}

fn child_command(arguments: &[String]) -> Result<std::process::Command> {
    let mut command = std::process::Command::new(std::env::current_exe()?);
    command.args(["benchmark", "--child"]).args(arguments).stdin(Stdio::null());
    Ok(command)
}

fn run_once(arguments: &[String], expected: Status) -> Result<Cost> {
    let output = child_command(arguments)?.output()?;
    let complaint = || format!("{arguments:?}: {}", String::from_utf8_lossy(&output.stderr));
    let printed = String::from_utf8_lossy(&output.stdout);
    let figures: Vec<_> = printed.lines().last().unwrap_or_default().split(' ').collect();
    let [succeeded, microseconds, kilobytes] = figures[..] else {
        anyhow::bail!(complaint());
    };
    ensure!(succeeded.parse() == Ok(expected == Status::Success), complaint());
    let time = Duration::from_micros(microseconds.parse()?);
    Ok(Cost { time, memory: kilobytes.parse::<f64>()? * 1024.0 })
}

pub fn process(arguments: &[String], expected: Status) -> Result<Cost> {
    let costs = (0..RUNS).map(|_| run_once(arguments, expected)).collect::<Result<Vec<_>>>()?;
    costs.into_iter().min_by_key(|cost| cost.time).context("no runs")
}

/// How long a user waits for the first warning, and for the error. It is one run, by the clock.
pub fn warning_and_refusal(arguments: &[String]) -> Result<(Duration, Duration)> {
    let start = Instant::now();
    let mut child = child_command(arguments)?.stderr(Stdio::piped()).spawn()?;
    let mut warning = None;
    for line in BufReader::new(child.stderr.take().context("no pipe")?).lines() {
        if line?.starts_with("warning") {
            warning.get_or_insert(start.elapsed());
        }
    }
    ensure!(!child.wait()?.success(), "the input is not refused");
    Ok((warning.context("there is no warning")?, start.elapsed()))
}

/// Freeing the result is not timed.
pub fn best_time<T>(mut work: impl FnMut() -> Result<T>) -> Result<Duration> {
    let mut best = Duration::MAX;
    for _ in 0..RUNS {
        let start = processor_time();
        let _result = work()?;
        best = best.min(processor_time() - start);
    }
    Ok(best)
}

/// Our cost and tree-sitter's time, of which only the parse counts: no process and no file.
/// The speed of a shared machine drifts, so the two take turns, and the round with the median ratio is kept.
pub fn race(
    arguments: &[String],
    peer: tree_sitter::Language,
    text: &str,
    expected: Status,
) -> Result<(Cost, Duration)> {
    let mut parser = tree_sitter::Parser::new();
    parser.set_language(&peer)?;
    let mut rounds = Vec::new();
    for _ in 0..ROUNDS {
        let ours = run_once(arguments, expected)?;
        let start = processor_time();
        let tree = parser.parse(text, None).context("tree-sitter gave no tree")?;
        rounds.push((ours, processor_time() - start));
        let status = Status::success_if(!tree.root_node().has_error());
        ensure!(status == expected, "tree-sitter judges the input otherwise");
    }
    let ratio = |(ours, theirs): &(Cost, Duration)| ours.time.div_duration_f64(*theirs);
    rounds.sort_by(|a, b| ratio(a).total_cmp(&ratio(b)));
    Ok(rounds[ROUNDS / 2])
}
