//! Opens a file in the user's editor.

use std::ffi::OsString;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};

const USUAL_EDITOR: &str = if cfg!(windows) { "notepad" } else { "vi" };

/// Returns when the editor has ended.
pub fn open(path: &Path, line: usize) -> Result<()> {
    let variables = ["VISUAL", "EDITOR"].map(|name| std::env::var(name).unwrap_or_default());
    let chosen = variables.iter().find(|value| !value.trim().is_empty());
    let editor = chosen.map_or(USUAL_EDITOR, String::as_str);
    let arguments = arguments(editor, &std::path::absolute(path)?, line);
    let status =
        command(editor, &arguments).status().with_context(|| format!("Cannot run `{editor}`"))?;
    ensure!(status.success(), "The editor `{editor}` ended with {status}; $EDITOR chooses another");
    Ok(())
}

/// How this editor is told a file and a line.
fn arguments(editor: &str, path: &Path, line: usize) -> Vec<OsString> {
    let program = match editor.strip_prefix('"') {
        Some(quoted) => quoted.split('"').next(),
        None => editor.split(' ').next(),
    };
    let file_name = program.unwrap_or(editor).rsplit(['/', '\\']).next().unwrap_or(editor);
    let mut place = path.as_os_str().to_owned();
    place.push(format!(":{line}"));
    match file_name.split('.').next().unwrap_or(file_name).to_lowercase().as_str() {
        "code" | "codium" => vec!["--goto".into(), place],
        "subl" | "zed" => vec![place],
        "notepad" => vec![path.into()],
        "notepad++" => vec![format!("-n{line}").into(), path.into()],
        _ => vec![format!("+{line}").into(), path.into()],
    }
}

/// `editor` may have arguments and quotes, so the shell reads it. It never reads the path.
#[cfg(not(windows))]
fn command(editor: &str, arguments: &[OsString]) -> Command {
    let mut command = Command::new("sh");
    command.args(["-c", &format!("{editor} \"$@\""), "sh"]).args(arguments);
    // Standard input may be the pipe that the parser's input came from.
    if let Ok(keyboard) = std::fs::File::open("/dev/tty") {
        command.stdin(keyboard);
    }
    command
}

/// The arguments travel in variables, so that cmd does not interpret a `%` or `&` in the path.
#[cfg(windows)]
fn command(editor: &str, arguments: &[OsString]) -> Command {
    use std::os::windows::process::CommandExt;

    let mut command = Command::new("cmd");
    let mut line = editor.to_owned();
    for (index, argument) in arguments.iter().enumerate() {
        command.env(format!("SGLRDB_ARGUMENT_{index}"), argument);
        line += &format!(" \"%SGLRDB_ARGUMENT_{index}%\"");
    }
    command.raw_arg(format!("/D /V:OFF /S /C \"{line}\""));
    command
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn editors_are_known_by_their_program() {
        let told = |editor| arguments(editor, Path::new("g.sdf"), 7);
        assert_eq!(told("/usr/bin/vim -p"), ["+7", "g.sdf"]);
        assert_eq!(told(r#""C:\Program Files\Code\code.cmd" --wait"#), ["--goto", "g.sdf:7"]);
        assert_eq!(told("Notepad.exe"), ["g.sdf"]);
    }
}
