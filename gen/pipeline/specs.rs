//! Which specs make a module together.

use oxyacc_syntax::util::order::Order;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

/// The name of a lexer that the command reads from standard input.
pub const STANDARD_INPUT: &str = "<stdin>";

#[derive(Clone, Copy)]
#[cfg_attr(feature = "cli", derive(Debug, PartialEq, Eq))]
pub enum Kind {
    Grammar,
    Lexer,
}

impl Kind {
    pub fn of(path: &Path) -> Option<Self> {
        Self::of_ending(path.extension()?.to_str()?)
    }

    fn of_ending(ending: &str) -> Option<Self> {
        match ending {
            "y" | "yy" | "ypp" => Some(Self::Grammar),
            "l" | "ll" | "lex" | "lpp" => Some(Self::Lexer),
            _ => None,
        }
    }

    /// For a file that the user named, rarer endings and capitals count too.
    pub fn of_named(path: &Path) -> Option<Self> {
        match lowercase_ending(path).as_str() {
            "yxx" | "y++" | "yacc" => Some(Self::Grammar),
            "lxx" | "l++" | "flex" => Some(Self::Lexer),
            _ if is_textbook(path) => Some(Self::Grammar),
            _ if path == Path::new(STANDARD_INPUT) => Some(Self::Lexer),
            ending => Self::of_ending(ending),
        }
    }
}

/// Whether a file is named as a grammar in a textbook's notation.
pub fn is_textbook(path: &Path) -> bool {
    matches!(lowercase_ending(path).as_str(), "bnf" | "ebnf" | "ag")
}

fn lowercase_ending(path: &Path) -> String {
    let ending = path.extension().unwrap_or_default();
    ending.to_str().unwrap_or("").to_ascii_lowercase()
}

/// The specs of one module. There is at least one.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "cli", derive(PartialEq, Eq))]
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
            if let Some(other) = slot {
                let (other, path) = (other.display(), path.display());
                return Err(format!(
                    "a module has one {kind}, but `{other}` and `{path}` would share one"
                ));
            }
            *slot = Some(path.clone());
        }
        if paths.is_empty() {
            return Err("a module needs a grammar, a lexer or both".to_owned());
        }
        Ok(specs)
    }

    /// Pairs specs by stem. Where that is ambiguous, only specs of the same folder pair.
    pub fn pair(paths: &[PathBuf]) -> Result<Vec<Self>, String> {
        let mut modules = Vec::new();
        for namesakes in group_by(&mut paths.to_vec(), Path::file_stem) {
            if let Ok(specs) = Self::new(namesakes) {
                modules.push(specs);
                continue;
            }
            for neighbours in group_by(&mut namesakes.to_vec(), |it| Some(it.parent()?.as_os_str()))
            {
                modules.push(Self::new(neighbours)?);
            }
        }
        Ok(modules)
    }

    #[cfg(feature = "lsp")]
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.grammar.iter().chain(&self.lexer).map(PathBuf::as_path)
    }

    /// The spec after which the module is named.
    pub fn principal(&self) -> &Path {
        match (&self.grammar, &self.lexer) {
            (Some(path), _) | (_, Some(path)) => path,
            _ => Path::new(""),
        }
    }

    pub fn stem(&self) -> String {
        let stem = self.principal().file_stem().unwrap_or_default();
        stem.to_string_lossy().into_owned()
    }
}

type Key = fn(&Path) -> Option<&OsStr>;

pub fn order_by(paths: &mut [PathBuf], key: Key) {
    paths.order_by(|one, other| key(one).cmp(&key(other)));
}

fn group_by(paths: &mut [PathBuf], key: Key) -> impl Iterator<Item = &[PathBuf]> {
    order_by(paths, key);
    paths.chunk_by(move |one, other| key(one) == key(other))
}
