//! The regular languages on a command line: `--pattern`, lexers and linear grammars.

use super::Failure;
use super::console::{Console, Disk};
use super::flags::SpecFlags;
use crate::automata::language::{Language, read_lexer, read_pattern};
use crate::pipeline::{Checked, Options, Pipeline, Specs};
use oxyacc_syntax::diagnostic::{Diagnostic, Diagnostics};
use oxyacc_syntax::source::{FileId, Sources};

/// The language of checked specs, which is the lexer's if there is one.
pub fn language_of(
    checked: &Checked,
    specs: &Specs,
    sources: &Sources,
    options: &Options,
) -> Result<Language, Diagnostic> {
    let name = specs.lexer.as_ref().map(|path| path.to_string_lossy());
    let file = sources
        .files
        .iter()
        .rposition(|it| Some(&*it.name) == name.as_deref());
    match (file, &checked.grammar) {
        (None, Some(grammar)) => Language::of_grammar(grammar),
        _ => {
            let read = |file| {
                read_lexer(
                    FileId::new(file),
                    sources,
                    &options.lexer_switches,
                    &mut Diagnostics::default(),
                )
            };
            Ok(Language::Patterns(file.map(read).unwrap_or_default()))
        }
    }
}

/// Gives `work` the language of each spec, and then those of the patterns. With `joins`, the
/// patterns are one language, like the rules of a lexer.
pub fn with_languages<T>(
    flags: &SpecFlags,
    patterns: &[String],
    joins: bool,
    console: &mut Console,
    work: impl FnOnce(&[Language]) -> Result<T, Diagnostic>,
) -> Result<T, Failure> {
    let (options, mut disk, mut languages) = (flags.options()?, Disk::default(), Vec::new());
    let mut pipeline = Pipeline::new(&options, &mut disk);
    for path in &flags.paths {
        let specs = Specs::new(std::slice::from_ref(path)).map_err(Failure::Usage)?;
        let language = pipeline.language(&specs);
        console.report(&mut pipeline)?;
        languages.push(language?);
    }
    let (sources, diagnostics) = (&mut pipeline.sources, &mut pipeline.diagnostics);
    let read = |text: &String| read_pattern(text, sources, &options.lexer_switches, diagnostics);
    let read: Vec<_> = patterns.iter().filter_map(read).collect();
    console.report(&mut pipeline)?;
    match joins && !read.is_empty() {
        true => languages.push(Language::Patterns(read)),
        false => languages.extend(read.into_iter().map(|it| Language::Patterns(vec![it]))),
    }
    let result = work(&languages).map_err(|error| pipeline.diagnostics.push(error));
    console.report(&mut pipeline)?;
    result.map_err(|()| Failure::Reported)
}
