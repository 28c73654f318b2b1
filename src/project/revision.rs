//! Reads files as they were at a revision, through the `git` program. It writes nothing.

use std::io::{self, BufRead, BufReader, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};
use std::sync::Mutex;

use anyhow::{Context, Result, bail};

use super::folders;

pub struct Repository {
    /// Without links.
    root: PathBuf,
}

/// One commit of a repository.
pub struct Revision {
    root: PathBuf,
    commit: String,
    /// `git cat-file`, which answers with one file for each line.
    reader: Mutex<Child>,
}

fn git(folder: &Path) -> Command {
    let mut git = Command::new("git");
    // A hook has these set for its own folder, and the repository is that of the grammar.
    git.env_remove("GIT_DIR").env_remove("GIT_WORK_TREE").env_remove("GIT_INDEX_FILE");
    git.env("GIT_OPTIONAL_LOCKS", "0").env("GIT_NO_LAZY_FETCH", "1").env("LC_ALL", "C");
    git.arg("-C").arg(folder).stdin(Stdio::null());
    git
}

fn run(git: &mut Command) -> Result<Output> {
    git.output().context("cannot run `git`, which reads revisions")
}

fn first_line(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).lines().next().unwrap_or_default().to_owned()
}

impl Repository {
    /// The one that has this file; `None` if there is none.
    pub fn around(file: &Path) -> Result<Option<Self>> {
        let file =
            file.canonicalize().with_context(|| format!("cannot find {}", file.display()))?;
        let folder = file.parent().unwrap_or(&file);
        let answer = run(git(folder).args(["rev-parse", "--show-cdup"]))?;
        if answer.status.success() {
            let root = folder.join(first_line(&answer.stdout)).canonicalize()?;
            return Ok(Some(Self { root }));
        }
        let complaint = first_line(&answer.stderr);
        if complaint.contains("not a git repository") {
            return Ok(None);
        }
        bail!("git cannot read the repository of {}: {complaint}", file.display())
    }

    pub fn root(&self) -> &Path {
        &self.root
    }

    /// `None` if it has no commit of this name.
    pub fn revision(&self, name: &str) -> Result<Option<Revision>> {
        let verify = |name: &str| {
            let arguments = ["rev-parse", "--verify", "--quiet", "--end-of-options", name];
            let answer = run(git(&self.root).args(arguments))?;
            anyhow::Ok(answer.status.success().then(|| first_line(&answer.stdout)))
        };
        // In one step, the suffix would become part of a search such as `:/text`.
        let Some(object) = verify(name)? else { return Ok(None) };
        let commit = verify(&format!("{object}^{{commit}}"))?;
        let Some(commit) = commit.filter(|id| id.chars().all(|c| c.is_ascii_hexdigit())) else {
            return Ok(None);
        };
        let mut reader = git(&self.root);
        reader.args(["cat-file", "--batch", "--follow-symlinks"]);
        let reader = reader.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        let reader = Mutex::new(reader.spawn().context("cannot run `git cat-file`")?);
        Ok(Some(Revision { root: self.root.clone(), commit, reader }))
    }
}

impl Revision {
    /// The file as it was, or as it is if the repository [does not keep it](Self::keeps).
    pub fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        match self.committed(path)? {
            Some(bytes) => Ok(bytes),
            None if path.is_file() && !self.keeps(path) => std::fs::read(path),
            None => Err(ErrorKind::NotFound.into()),
        }
    }

    pub fn has(&self, path: &Path) -> io::Result<bool> {
        Ok(self.committed(path)?.is_some())
    }

    /// Whether a file would be in the commit if it had existed then. One is not that lies outside
    /// the repository or in a submodule, or that git is told to ignore.
    fn keeps(&self, path: &Path) -> bool {
        let Some(inner) = self.inner_path(path) else { return false };
        let mut folders = inner.ancestors().filter(|folder| !folder.as_os_str().is_empty());
        let is_ignored = || {
            let answer = run(git(&self.root).args(["check-ignore", "--quiet", "--"]).arg(&inner));
            answer.is_ok_and(|answer| answer.status.success())
        };
        !folders.any(|folder| folders::is_repository(&self.root.join(folder))) && !is_ignored()
    }

    /// The way from the root to a file, which need not exist any more.
    fn inner_path(&self, path: &Path) -> Option<PathBuf> {
        let path = std::path::absolute(path).ok()?;
        let resolved =
            |part: &Path| Some(part.canonicalize().ok()?.join(path.strip_prefix(part).ok()?));
        let whole = folders::tidy(&path.ancestors().find_map(resolved)?);
        whole.strip_prefix(&self.root).ok().map(Path::to_owned)
    }

    fn committed(&self, path: &Path) -> io::Result<Option<Vec<u8>>> {
        let Some(inner) = self.inner_path(path) else { return Ok(None) };
        let names: Vec<_> = inner.iter().map(|name| name.as_encoded_bytes()).collect();
        let name = names.join(&b'/');
        if name.contains(&b'\n') {
            return Err(io::Error::other("git cannot be asked for a name with a line break"));
        }
        let mut reader = self.reader.lock().expect("no thread panics while it reads");
        let Child { stdin: Some(questions), stdout: Some(answers), .. } = &mut *reader else {
            unreachable!("both are piped")
        };
        questions.write_all(&[self.commit.as_bytes(), b":", &name, b"\n"].concat())?;
        // There is one answer at a time, so the buffer takes nothing of the next.
        read_answer(&mut BufReader::new(answers))
    }
}

impl Drop for Revision {
    fn drop(&mut self) {
        if let Ok(reader) = self.reader.get_mut() {
            // This closes its input, which ends it.
            let _ = reader.wait();
        }
    }
}

/// An answer is `NAME missing`, or a line that ends in a size and then so many bytes and a line end.
/// `None` unless it is a file.
fn read_answer(answers: &mut impl BufRead) -> io::Result<Option<Vec<u8>>> {
    let mut heading = Vec::new();
    if answers.read_until(b'\n', &mut heading)? == 0 {
        return Err(io::Error::other("git has stopped"));
    }
    let heading = String::from_utf8_lossy(&heading);
    let mut words = heading.split_whitespace().rev();
    let Some(size) = words.next().and_then(|size| size.parse::<u64>().ok()) else {
        return Ok(None);
    };
    let mut bytes = Vec::new();
    answers.take(size).read_to_end(&mut bytes)?;
    answers.read_exact(&mut [0])?;
    Ok((words.next() == Some("blob")).then_some(bytes))
}
