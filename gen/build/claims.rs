//! The modules that this run of the script has made so far, by any `Build`.
//!
//! All `Build`s share one `OUT_DIR`, and none knows of the others. This list keeps a later module
//! from replacing or removing the files of an earlier one.

use super::discover::{Module, name_clash};
use super::record::{Record, Role};
use crate::files;
use crate::pipeline::Options;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

static CLAIMS: Mutex<Vec<Claim>> = Mutex::new(Vec::new());

pub struct Claim {
    /// The file that `include_generated!` reads.
    root: PathBuf,
    principal: PathBuf,
    /// The specs, and the settings that shape the code.
    recipe: String,
    files: Vec<PathBuf>,
}

pub struct Claims(MutexGuard<'static, Vec<Claim>>);

impl Claim {
    pub fn new(module: &Module, options: &Options, out_dir: &Path) -> Self {
        let real = |spec: &Option<PathBuf>| spec.as_deref().map(files::resolve);
        let (grammar, lexer) = (real(&module.specs.grammar), real(&module.specs.lexer));
        let (defines, no_actions) = (&options.defines, options.no_actions);
        Self {
            root: out_dir.join(module.root()),
            principal: module.specs.principal().to_owned(),
            recipe: format!("{grammar:?} {lexer:?} {defines:?} {no_actions}"),
            files: Vec::new(),
        }
    }
}

impl Claims {
    /// Builds on several threads take turns.
    pub fn lock() -> Self {
        Self(CLAIMS.lock().unwrap_or_else(PoisonError::into_inner))
    }

    /// Fails if another module has the name. The same module may be made again.
    pub fn make_way(&mut self, new: &Claim, name: &str) -> Result<(), String> {
        if let Some(at) = self.0.iter().position(|it| is_same(&it.root, &new.root)) {
            if self.0[at].recipe != new.recipe {
                return Err(name_clash(&self.0[at].principal, &new.principal, name));
            }
            self.0.remove(at);
        }
        Ok(())
    }

    pub fn add(&mut self, mut claim: Claim, record: &Record) {
        claim.files = record.paths(Role::Code);
        self.0.push(claim);
    }

    pub fn has(&self, path: &Path) -> bool {
        (self.0.iter()).any(|claim| claim.files.iter().any(|file| is_same(file, path)))
    }
}

/// Only the file system knows whether names that differ in case are one.
fn is_same(one: &Path, other: &Path) -> bool {
    one == other || one.as_os_str().eq_ignore_ascii_case(other) && files::is_same(one, other)
}
