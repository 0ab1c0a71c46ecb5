//! Runs Cargo on projects outside the checkout, as a user would.

use super::{Output, ROOT, Scratch, run};
use std::path::{Path, PathBuf};
use std::process::Command;

/// One target folder for all such projects, so that oxyacc is compiled once.
pub fn shared_target() -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join("projects")
}

impl Scratch {
    /// Makes this folder a package that depends on the checkout's two crates. `name` has to be
    /// unique among the tests. `dependencies` are further lines of that section.
    pub fn package(&self, name: &str, dependencies: &str) {
        let manifest = format!(
            "[package]\nname = '{name}'\nversion = '0.0.0'\nedition = '2024'\n\n\
             [build-dependencies]\noxyacc = {{ path = '{ROOT}', default-features = false }}\n\n\
             [dependencies]\noxyacc-runtime = {{ path = '{ROOT}/runtime' }}\n{dependencies}\n"
        );
        self.write("Cargo.toml", manifest);
        self.write("Cargo.lock", super::checkout_file("Cargo.lock"));
    }

    pub fn cargo_command(&self) -> Command {
        let mut command = self.command(env!("CARGO"));
        command.env("CARGO_TARGET_DIR", shared_target());
        command.env("CARGO_TERM_COLOR", "never");
        command.env("CARGO_PROFILE_DEV_DEBUG", "false");
        command
    }

    /// Needs no network, because the workspace has the same dependencies.
    pub fn cargo(&self, arguments: &[&str]) -> Output {
        run(self.cargo_command().arg("--offline").args(arguments), b"")
    }
}
