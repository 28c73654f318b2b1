//! Runs the real binary in a folder of its own.

#![allow(dead_code, reason = "each test program uses a part")]

pub mod sdf;

use std::path::PathBuf;
use std::process::{Command, Stdio};

pub const BINARY: &str = env!("CARGO_BIN_EXE_sglrdb");

pub struct Folder(tempfile::TempDir);

#[derive(Debug)]
pub struct Run {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn with(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn run(&self, arguments: &[&str]) -> Run {
        self.run_in("", arguments)
    }

    pub fn run_in(&self, subfolder: &str, arguments: &[&str]) -> Run {
        self.finish(Command::new(BINARY).args(arguments), subfolder)
    }

    /// Runs it after a command of the shell, such as `ulimit`.
    pub fn run_after(&self, setup: &str, arguments: &[&str]) -> Run {
        let script = format!(r#"{setup}; exec "$0" "$@""#);
        self.finish(Command::new("sh").args(["-c", &script, BINARY]).args(arguments), "")
    }

    /// Runs it as a user whom permissions bind, even if the tests are run by root.
    #[cfg(unix)]
    pub fn run_unprivileged(&self, arguments: &[&str]) -> Run {
        use std::os::unix::fs::MetadataExt;
        use std::os::unix::process::CommandExt;

        const NOBODY: u32 = 65534;
        if self.path("").metadata().unwrap().uid() != 0 {
            return self.run(arguments);
        }
        // That user may be unable to reach the binary where it was built.
        let home = Self::new();
        assert!(
            Command::new("cp").arg(BINARY).arg(home.path("sglrdb")).status().unwrap().success()
        );
        home.set_mode("", 0o755);
        self.set_mode("", 0o777);
        self.finish(Command::new(home.path("sglrdb")).args(arguments).uid(NOBODY).gid(NOBODY), "")
    }

    #[cfg(unix)]
    pub fn set_mode(&self, name: &str, mode: u32) {
        use std::os::unix::fs::PermissionsExt;
        std::fs::set_permissions(self.path(name), PermissionsExt::from_mode(mode)).unwrap();
    }

    fn finish(&self, command: &mut Command, subfolder: &str) -> Run {
        let output =
            command.current_dir(self.path(subfolder)).stdin(Stdio::null()).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Run {
            status: output.status.code().unwrap(),
            out: text(output.stdout),
            err: text(output.stderr),
        }
    }
}

pub fn run(arguments: &[&str]) -> Run {
    Folder::new().run(arguments)
}

impl Run {
    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.out).unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }

    /// Asserts the exit status, and that the output or the errors have each of these texts.
    #[track_caller]
    pub fn gives(self, status: i32, texts: &[&str]) -> Self {
        let missing: Vec<_> = texts
            .iter()
            .filter(|text| !self.out.contains(*text) && !self.err.contains(*text))
            .collect();
        assert!(
            self.status == status && missing.is_empty(),
            "status {}, no {missing:?} in\n{}{}",
            self.status,
            self.out,
            self.err
        );
        self
    }
}
