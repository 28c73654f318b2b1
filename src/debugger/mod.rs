//! The interactive debugger: a session that commands change, and a screen that is drawn from it.

pub mod app;
pub mod lessons;
pub mod panes;
pub mod picker;
pub mod recording;
pub mod session;
#[cfg(feature = "benchmark")]
pub mod stopwatch;
#[cfg(test)]
mod tests;

use std::io::{IsTerminal, Write};
use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use crossterm::event;

use self::app::{App, Request, screen};
use self::lessons::Lesson;
use crate::Status;
use crate::cli::{
    DebugArguments, DemoArguments, ExportArguments, GrammarArguments, ScreenArguments, Subject,
};
use crate::pictures;
use crate::terminal::fullscreen::Terminal;

pub fn run(arguments: &DebugArguments) -> Result<Status> {
    ensure!(
        std::io::stdout().is_terminal(),
        "the debugger needs a terminal; `sglrdb trace` prints the same steps as text"
    );
    interact(Some(App::open(arguments)?), arguments.screen)
}

pub fn demo(arguments: &DemoArguments) -> Result<Status> {
    let mut out = std::io::stdout();
    match &arguments.name {
        _ if arguments.list => picker::entries()?
            .iter()
            .try_for_each(|(name, kind, title)| writeln!(out, "{name:<16}{kind:<9}{title}"))?,
        Some(name) if arguments.record => {
            out.write_all(recording::animation(Lesson::open(name)?).as_bytes())?
        }
        Some(name) if arguments.check => return recording::check(Lesson::open(name)?),
        name => {
            let app = name.as_ref().map(|name| open_demo(name, arguments.screen)).transpose()?;
            ensure!(
                out.is_terminal(),
                "lessons need a terminal; `sglrdb demo --list` names them, and `sglrdb --help` the other commands"
            );
            return interact(app, arguments.screen);
        }
    }
    Ok(Status::Success)
}

fn open_demo(name: &Path, screen: ScreenArguments) -> Result<App> {
    let grammar = GrammarArguments { grammar: name.to_owned(), ..GrammarArguments::default() };
    match grammar.example() {
        Some(_) => App::open(&DebugArguments {
            subject: Subject { grammar, ..Subject::default() },
            screen,
            ..DebugArguments::default()
        }),
        None => Ok(App::teach(Lesson::open(name)?, screen)),
    }
}

pub fn export(arguments: &ExportArguments) -> Result<Status> {
    let mut app = App::open(&DebugArguments {
        subject: arguments.subject.clone(),
        at: arguments.at,
        notation: arguments.notation,
        ..DebugArguments::default()
    })?;
    if arguments.at.is_none() {
        app.session.go(session::travel::Goal::Step(arguments.step.unwrap_or(u64::MAX)));
    }
    app.arrive();
    let parser = app.session.parser();
    crate::terminal::output::within_limit(parser.outcome(), parser.grammar(), parser.input())?;
    let (table, steps) = (parser.table(), parser.steps());
    ensure!(arguments.step.is_none_or(|step| step == steps), "the parse has only {steps} steps");
    if arguments.fold {
        app.panes.forest.open_ambiguities(false);
    }
    let picture = match arguments.state {
        Some(number) => pictures::automaton(
            table,
            crate::cli::table::state(table, number)?,
            app.session.spelling,
        ),
        None => app.picture(arguments.picture),
    };
    let of_output =
        || arguments.output.as_deref().map_or(Ok(Default::default()), pictures::format_of);
    let text = picture.write(arguments.format.map_or_else(of_output, Ok)?);
    match &arguments.output {
        Some(path) => {
            crate::project::files::create(path, &text, arguments.force, "--force overwrites it")?
        }
        None => std::io::stdout().write_all(text.as_bytes())?,
    }
    Ok(Status::Success)
}

/// Without an `app`, it starts with the picker.
fn interact(mut app: Option<App>, screen: ScreenArguments) -> Result<Status> {
    let (mut terminal, mut next_lesson) = (Terminal::enter()?, None);
    loop {
        let Some(current) = &mut app else {
            let Some(name) = picker::choose(&mut terminal, screen, next_lesson)? else {
                return Ok(Status::Success);
            };
            app = Some(open_demo(Path::new(name), screen)?);
            continue;
        };
        next_lesson = current.teaching.lesson.as_ref().and_then(|(lesson, _)| lesson.next);
        match until_request(current, &mut terminal)? {
            Request::Quit => return Ok(Status::Success),
            Request::Picker => app = None,
            Request::Lesson(name) => app = Some(open_demo(Path::new(name), screen)?),
            Request::Suspend => terminal.suspend()?,
            Request::Editor(path, line) => {
                current.session.notice =
                    terminal.lend(|| edit(&path, line))?.err().map(|error| format!("{error:#}."))
            }
        }
    }
}

fn until_request(app: &mut App, terminal: &mut Terminal) -> Result<Request> {
    let mut is_stale = true;
    loop {
        if app.work() | is_stale {
            terminal.capture_mouse(app.mouse)?;
            terminal.draw(|buffer| screen::draw(app, buffer))?;
        }
        // Keys that are already waiting are handled before the next frame.
        let mut has_event = event::poll(app.idle_time())?;
        is_stale = has_event;
        while has_event {
            app.handle(&event::read()?);
            if let Some(request) = app.request.take() {
                return Ok(request);
            }
            app.work();
            has_event = !app.session.is_travelling() && event::poll(Duration::ZERO)?;
            if has_event {
                // A key may act on what the last one brought into view.
                terminal.draw_off_screen(|buffer| screen::draw(app, buffer))?;
            }
        }
    }
}

fn edit(path: &Path, line: usize) -> Result<()> {
    let editor = ["VISUAL", "EDITOR"]
        .iter()
        .find_map(|name| std::env::var(name).ok().filter(|value| !value.trim().is_empty()))
        .unwrap_or("vi".to_owned());
    let path = std::path::absolute(path)?;
    // The variable may have arguments and quotes, which is for the shell to sort out. The path is never parsed.
    let mut command = std::process::Command::new("sh");
    command.args(["-c", &format!("{editor} \"$@\""), "sh"]);
    match editor.split(' ').next().and_then(|program| program.rsplit('/').next()) {
        Some("code" | "codium") => command.args(["--goto", &format!("{}:{line}", path.display())]),
        Some("subl" | "zed") => command.arg(format!("{}:{line}", path.display())),
        _ => command.arg(format!("+{line}")).arg(&path),
    };
    if let Ok(keyboard) = std::fs::File::open("/dev/tty") {
        command.stdin(keyboard);
    }
    let status = command.status().with_context(|| format!("Cannot run `{editor}`"))?;
    ensure!(status.success(), "The editor `{editor}` ended with {status}; $EDITOR chooses another");
    Ok(())
}
