//! Compiles many generated modules with one call of rustc.
//!
//! ```ignore
//! let mut krate = Crate::new();
//! krate.generate("calc", &[("calc.y", GRAMMAR), ("calc.l", LEXER)], &[]).ok();
//! let program = krate.compile(r#"fn main() { println!("{:?}", calc::parse("1 + 2")); }"#);
//! assert_eq!(program.run(&[], b"").ok().stdout, "Ok(3)\n");
//! ```

use super::{OXYACC, Output, ROOT, Scratch, run};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;

pub struct Crate {
    pub scratch: Scratch,
    modules: Vec<String>,
    /// Further flags for rustc, such as `-O` or `-Dwarnings`.
    pub flags: Vec<&'static str>,
    pub edition: &'static str,
}

impl Crate {
    pub fn new() -> Self {
        Self {
            scratch: Scratch::new(),
            modules: Vec::new(),
            flags: Vec::new(),
            edition: "2024",
        }
    }

    /// Runs oxyacc on `specs` (file names and texts) in the folder `module`. If it succeeds, the
    /// crate has that module. A file that is no grammar or lexer by its name is only written.
    pub fn generate(&mut self, module: &str, specs: &[(&str, &str)], flags: &[&str]) -> Output {
        let mut command = Command::new(OXYACC);
        for (name, text) in specs {
            self.scratch.write(&format!("{module}/{name}"), text);
            if name.ends_with(".y") || name.ends_with(".l") {
                command.arg(name);
            }
        }
        command.current_dir(self.scratch.path(module));
        let output = run(command.args(["-o", "mod.rs"]).args(flags), b"");
        if output.status == Some(0) {
            self.modules.push(module.to_owned());
        }
        output
    }

    /// Compiles `main`, which follows a `pub mod` for each generated module.
    #[track_caller]
    pub fn compile(self, main: &str) -> Program {
        self.try_compile(main).ok();
        Program {
            scratch: self.scratch,
        }
    }

    /// What rustc says of the crate, for tests of code that must not compile.
    pub fn try_compile(&self, main: &str) -> Output {
        self.call("rustc", main, &["-o", "main.exe"])
    }

    /// Type-checks the modules and `rest` as a library, which is far quicker than compiling them.
    pub fn check(&self, rest: &str) -> Output {
        self.call("rustc", rest, &["--crate-type=lib", "--emit=metadata"])
    }

    /// As [`Self::check`], under `clippy -D warnings`.
    pub fn clippy(&self, rest: &str) -> Output {
        let flags = ["--crate-type=lib", "--emit=metadata", "-Dwarnings"];
        self.call("clippy-driver", rest, &flags)
    }

    fn call(&self, compiler: &str, rest: &str, flags: &[&str]) -> Output {
        let is_inner_attribute = |line: &&str| line.starts_with("#![");
        let head: String = (rest.split_inclusive('\n'))
            .take_while(is_inner_attribute)
            .collect();
        let modules: String = (self.modules.iter())
            .map(|name| format!("pub mod {name};\n"))
            .collect();
        let root = format!("{head}{modules}{}", &rest[head.len()..]);
        self.scratch.write("main.rs", root);
        let mut command = self.scratch.command(compiler);
        command.args(["main.rs", "--edition", self.edition, "--extern"]);
        command.arg(format!("oxyacc_runtime={}", runtime_library().display()));
        run(command.args(flags).args(&self.flags), b"")
    }
}

pub struct Program {
    pub scratch: Scratch,
}

impl Program {
    pub fn command(&self) -> Command {
        self.scratch.command(self.scratch.path("main.exe"))
    }

    pub fn run(&self, arguments: &[&str], input: &[u8]) -> Output {
        run(self.command().args(arguments), input)
    }
}

/// The runtime as a debug build has it. Cargo rebuilds it only if it changed.
pub fn runtime_library() -> &'static Path {
    static LIBRARY: OnceLock<PathBuf> = OnceLock::new();
    LIBRARY.get_or_init(|| {
        let target = Path::new(env!("CARGO_TARGET_TMPDIR")).join("runtime");
        fs::create_dir_all(&target).unwrap();
        let mut command = Command::new(env!("CARGO"));
        command.current_dir(ROOT);
        command.args(["build", "--offline", "-p", "oxyacc-runtime", "--target-dir"]);
        run(command.arg(&target), b"").ok();
        target.join("debug/liboxyacc_runtime.rlib")
    })
}
