//! Which specs make a module together.

use oxyacc_syntax::util::iter::Gather;
use oxyacc_syntax::util::order::Order;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

/// The name of a lexer that the command reads from standard input.
pub const STANDARD_INPUT: &str = "<stdin>";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Grammar,
    Lexer,
}

impl Kind {
    pub fn of(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()? {
            "y" | "yy" | "ypp" => Some(Self::Grammar),
            "l" | "ll" | "lex" | "lpp" => Some(Self::Lexer),
            _ => None,
        }
    }

    /// For a file that the user named, rarer endings and capitals count too.
    pub fn of_named(path: &Path) -> Option<Self> {
        let ending = path.extension().unwrap_or_default().to_ascii_lowercase();
        match ending.to_str() {
            Some("yxx" | "y++" | "yacc") => Some(Self::Grammar),
            Some("lxx" | "l++" | "flex") => Some(Self::Lexer),
            _ if is_textbook(path) => Some(Self::Grammar),
            _ if path == Path::new(STANDARD_INPUT) => Some(Self::Lexer),
            _ => Self::of(&Path::new("spec").with_extension(ending)),
        }
    }
}

/// Whether a file is named as a grammar in a textbook's notation.
pub fn is_textbook(path: &Path) -> bool {
    let ending = path.extension().unwrap_or_default().to_ascii_lowercase();
    matches!(ending.to_str(), Some("bnf" | "ebnf" | "ag"))
}

/// The specs of one module. There is at least one.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Specs {
    pub grammar: Option<PathBuf>,
    pub lexer: Option<PathBuf>,
}

impl Specs {
    /// A grammar, a lexer or one of each, whatever their stems.
    pub fn new(paths: &[PathBuf]) -> Result<Self, String> {
        Self::by_kind(paths, &Kind::of_named)
    }

    pub fn by_kind(
        paths: &[PathBuf],
        kind: &dyn Fn(&Path) -> Option<Kind>,
    ) -> Result<Self, String> {
        let mut specs = Self::default();
        for path in paths {
            let (slot, kind) = match kind(path) {
                Some(Kind::Grammar) => (&mut specs.grammar, "grammar"),
                Some(Kind::Lexer) => (&mut specs.lexer, "lexer"),
                None => {
                    return Err(format!(
                        "`{}` is named neither as a grammar (.y, .yy, .ypp, .bnf, .ebnf, .ag) nor as a lexer (.l, .ll, .lex, .lpp)",
                        path.display()
                    ));
                }
            };
            if let Some(other) = slot.replace(path.clone()) {
                let (other, path) = (other.display(), path.display());
                return Err(format!(
                    "a module has one {kind}, but `{other}` and `{path}` would share one"
                ));
            }
        }
        if paths.is_empty() {
            return Err("a module needs a grammar, a lexer or both".to_owned());
        }
        Ok(specs)
    }

    /// Pairs specs by stem. Where that is ambiguous, only specs of the same folder pair.
    pub fn pair(paths: &[PathBuf]) -> Result<Vec<Self>, String> {
        let mut modules = Vec::new();
        for namesakes in group_by(paths, Path::file_stem) {
            match Self::new(&namesakes) {
                Ok(specs) => modules.push(specs),
                Err(_) => {
                    for neighbours in group_by(&namesakes, |path| Some(path.parent()?.as_os_str()))
                    {
                        modules.push(Self::new(&neighbours)?);
                    }
                }
            }
        }
        Ok(modules)
    }

    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.grammar.iter().chain(&self.lexer).map(PathBuf::as_path)
    }

    /// The spec after which the module is named.
    pub fn principal(&self) -> &Path {
        self.paths().next().unwrap_or(Path::new(""))
    }

    pub fn stem(&self) -> String {
        let stem = self.principal().file_stem().unwrap_or_default();
        stem.to_string_lossy().into_owned()
    }
}

fn group_by(paths: &[PathBuf], key: fn(&Path) -> Option<&OsStr>) -> Vec<Vec<PathBuf>> {
    let mut paths = paths.to_vec();
    paths.order_by(|one, other| key(one).cmp(&key(other)));
    let groups = paths.chunk_by(|one, other| key(one) == key(other));
    groups.map_vec(<[PathBuf]>::to_vec)
}
