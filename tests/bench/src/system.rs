//! Folders, files and processes.

use crate::Result;
use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::Instant;

/// A path from the root of the checkout.
pub fn checkout(path: &str) -> PathBuf {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2);
    root.expect("the benchmark is in tests/bench").join(path)
}

/// A folder for what depends on the checkout.
pub fn work(name: &str) -> Result<PathBuf> {
    let folder = checkout("tests/bench/target/work").join(name);
    fs::create_dir_all(&folder)?;
    Ok(folder)
}

/// A folder for the Rust peers. They take minutes to compile, so they outlive `cargo clean`.
pub fn cache() -> Result<PathBuf> {
    let home = || std::env::home_dir().map(|home| home.join(".cache"));
    let base = std::env::var_os("XDG_CACHE_HOME")
        .map(PathBuf::from)
        .or_else(home);
    Ok(base.ok_or("there is no home folder")?.join("oxyacc-bench"))
}

/// Leaves an unchanged file untouched, so that nothing is rebuilt for it.
pub fn write(path: &Path, text: &str) -> Result<()> {
    if fs::read(path).ok().as_deref() != Some(text.as_bytes()) {
        path.parent().map(fs::create_dir_all).transpose()?;
        fs::write(path, text)?;
    }
    Ok(())
}

/// Whether the folder's `program` is older than anything else in it, or than one of `others`.
pub fn is_stale(folder: &Path, others: &[&Path]) -> Result<bool> {
    let inside = fs::read_dir(folder)?.flatten().map(|entry| entry.path());
    let sources = inside.chain(others.iter().map(PathBuf::from));
    Ok(is_older(&folder.join("program"), sources))
}

/// Also true if there is no program.
pub fn is_older(program: &Path, mut sources: impl Iterator<Item = PathBuf>) -> bool {
    let changed = |path: &Path| fs::metadata(path).and_then(|file| file.modified()).ok();
    let built = changed(program);
    built.is_none() || sources.any(|path| changed(&path) > built)
}

/// `line` is a program and its arguments, with blanks between.
pub fn command(folder: &Path, line: &str) -> Command {
    let mut words = line.split_whitespace();
    let mut command = Command::new(words.next().unwrap_or_default());
    command.args(words).current_dir(folder);
    command.env_remove("CARGO_TARGET_DIR");
    command
}

pub fn run(command: &mut Command) -> Result<()> {
    match command.status() {
        Ok(status) if status.success() => Ok(()),
        Ok(status) => Err(format!("{command:?} failed: {status}").into()),
        Err(error) => Err(format!("cannot run {command:?}: {error}").into()),
    }
}

/// The `oxyacc` command, in the profile `dev` or `release`.
pub fn oxyacc(profile: &str) -> Result<PathBuf> {
    let line = format!("cargo build --quiet --bin oxyacc --profile {profile}");
    run(&mut command(&checkout(""), &line))?;
    let folder = if profile == "dev" { "debug" } else { profile };
    Ok(checkout("target").join(folder).join("oxyacc"))
}

/// The runtime, optimized.
pub fn runtime() -> Result<PathBuf> {
    let line = "cargo build --quiet --release -p oxyacc-runtime";
    run(&mut command(&checkout(""), line))?;
    Ok(checkout("target/release/liboxyacc_runtime.rlib"))
}

/// Compiles the folder's `main.rs` to `program`, as Cargo's release profile does.
pub fn rustc(folder: &Path, runtime: &Path) -> Command {
    let line = "rustc main.rs -o program --edition 2024 -Copt-level=3 -Awarnings --extern";
    let mut command = command(folder, line);
    command.arg(format!("oxyacc_runtime={}", runtime.display()));
    command
}

#[derive(Clone, Copy)]
pub struct Usage {
    pub wall_seconds: f64,
    pub cpu_seconds: f64,
    pub megabytes: f64,
}

/// Runs a command without its output. `None` if it fails.
pub fn measure(command: &mut Command) -> Result<Option<Usage>> {
    let start = Instant::now();
    let child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn();
    let child = child.map_err(|error| format!("cannot run {command:?}: {error}"))?;
    let mut status = 0;
    // SAFETY: all zeros is a valid `rusage`, and both pointers are to live locals.
    let mut usage: libc::rusage = unsafe { std::mem::zeroed() };
    if unsafe { libc::wait4(child.id() as i32, &mut status, 0, &mut usage) } < 0 {
        return Err(std::io::Error::last_os_error().into());
    }
    let seconds = |time: libc::timeval| time.tv_sec as f64 + time.tv_usec as f64 / 1e6;
    let unit = if cfg!(target_os = "macos") {
        1.0
    } else {
        1024.0
    };
    Ok((status == 0).then(|| Usage {
        wall_seconds: start.elapsed().as_secs_f64(),
        cpu_seconds: seconds(usage.ru_utime) + seconds(usage.ru_stime),
        megabytes: usage.ru_maxrss as f64 * unit / 1e6,
    }))
}

/// A contender's process, which parses one file at each request.
pub struct Server {
    child: Child,
    answers: BufReader<ChildStdout>,
}

#[derive(Clone, Copy)]
pub struct Sample {
    pub seconds: f64,
    pub checksum: u64,
    pub allocations: u64,
    pub peak_bytes: u64,
}

impl Server {
    pub fn start(program: &Path, arguments: &[&str]) -> Result<Self> {
        let mut command = Command::new(program);
        command
            .args(arguments)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped());
        let mut child = command.spawn()?;
        let answers = BufReader::new(child.stdout.take().ok_or("no pipe")?);
        Ok(Self { child, answers })
    }

    pub fn parse(&mut self, input: &Path) -> Result<Sample> {
        writeln!(
            self.child.stdin.as_mut().ok_or("no pipe")?,
            "{}",
            input.display()
        )?;
        let mut line = String::new();
        self.answers.read_line(&mut line)?;
        let fields: Vec<u64> = line.split_whitespace().flat_map(str::parse).collect();
        let [nanoseconds, checksum, allocations, peak_bytes] = fields[..] else {
            return Err(format!("a contender failed on {}", input.display()).into());
        };
        Ok(Sample {
            seconds: nanoseconds as f64 / 1e9,
            checksum,
            allocations,
            peak_bytes,
        })
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        // This closes the child's input first, which ends it.
        let _ = self.child.wait();
    }
}
