//! What the integration tests share: a scratch folder to run oxyacc in, and a way to compile and
//! run generated code.
#![allow(dead_code, unused_imports, reason = "each test binary uses a part")]

mod cargo;
#[path = "../../gen/syntax/util/random.rs"]
mod random;
mod rustc;

pub use random::Random;
pub use rustc::{Crate, Program, runtime_library};
use std::fs;
use std::io::{Seek, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus};
use std::time::{Duration, Instant};

pub const OXYACC: &str = env!("CARGO_BIN_EXE_oxyacc");
/// The root of the checkout.
pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");
/// Turns a hang into a failure. It is far above what anything takes.
const PATIENCE: Duration = Duration::from_secs(900);

/// The text of a file of the checkout, such as `tests/cases/calc.y`.
pub fn checkout_file(path: &str) -> String {
    fs::read_to_string(Path::new(ROOT).join(path)).unwrap_or_else(|error| panic!("{path}: {error}"))
}

/// The words of a text, with one blank between each two.
pub fn squeezed(text: &str) -> String {
    Vec::from_iter(text.split_whitespace()).join(" ")
}

/// A folder outside the checkout. It is removed afterwards, unless the test failed.
pub struct Scratch(tempfile::TempDir);

impl Scratch {
    pub fn new() -> Self {
        Self(tempfile::TempDir::with_prefix("oxyacc-test-").unwrap())
    }

    /// A folder with these files in it.
    pub fn with(files: &[(&str, &str)]) -> Self {
        let scratch = Self::new();
        for (name, text) in files {
            scratch.write(name, text);
        }
        scratch
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> String {
        match fs::read(self.path(name)) {
            Ok(bytes) => String::from_utf8_lossy(&bytes).into_owned(),
            Err(error) => panic!("{name}: {error}"),
        }
    }

    /// The names in the folder, sorted.
    pub fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> = entries
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    /// A command that runs in this folder.
    pub fn command(&self, program: impl AsRef<std::ffi::OsStr>) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.0.path());
        command
    }

    pub fn oxyacc(&self, arguments: &[&str]) -> Output {
        self.run(OXYACC, arguments)
    }

    /// Runs any program, such as `bison`. A missing one fails the test.
    pub fn run(&self, program: &str, arguments: &[&str]) -> Output {
        run(self.command(program).args(arguments), b"")
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("the test's files are kept in {}", self.0.path().display());
            self.0.disable_cleanup(true);
        }
    }
}

#[derive(Debug)]
pub struct Output {
    /// `None` if a signal ended the program.
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Output {
    /// Demands exit status 0.
    #[track_caller]
    pub fn ok(self) -> Self {
        self.exits(0)
    }

    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "{}{}", self.stdout, self.stderr);
        self
    }

    /// Demands `text` on standard error.
    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(
            self.stderr.contains(text),
            "no `{text}` in:\n{}",
            self.stderr
        );
        self
    }

    /// Demands that standard error is empty.
    #[track_caller]
    pub fn quiet(self) -> Self {
        assert!(self.stderr.is_empty(), "{}", self.stderr);
        self
    }
}

/// Runs a command with `input` on its standard input.
pub fn run(command: &mut Command, input: &[u8]) -> Output {
    // Files in place of pipes, so that no amount of output can block the program.
    let [mut stdin, stdout, stderr] = [(); 3].map(|()| tempfile::tempfile().unwrap());
    stdin.write_all(input).unwrap();
    stdin.rewind().unwrap();
    command.stdin(stdin).stdout(stdout.try_clone().unwrap());
    let status = wait(command.stderr(stderr.try_clone().unwrap())).code();
    let [stdout, stderr] = [stdout, stderr].map(|mut file| {
        let mut bytes = Vec::new();
        file.rewind().unwrap();
        std::io::copy(&mut file, &mut bytes).unwrap();
        String::from_utf8_lossy(&bytes).into_owned()
    });
    Output {
        status,
        stdout,
        stderr,
    }
}

fn wait(command: &mut Command) -> ExitStatus {
    let spawned = command.spawn();
    let mut child = spawned.unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
    let start = Instant::now();
    while start.elapsed() < PATIENCE {
        if let Some(status) = child.try_wait().unwrap() {
            return status;
        }
        std::thread::sleep((start.elapsed() / 8).min(Duration::from_millis(50)));
    }
    child.kill().unwrap();
    panic!("{command:?} hangs: {:?}", child.wait());
}
