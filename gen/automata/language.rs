//! A regular language as the user gave it: patterns, or a right- or left-linear grammar.

use crate::analyze::nonlinearity;
use oxyacc_grammar::Grammar;
use oxyacc_lexer::model::Model;
use oxyacc_lexer::{ConditionId, Patterns, hir::Hir};
use oxyacc_syntax::diagnostic::{Category, Diagnostic, Diagnostics, Severity};
use oxyacc_syntax::source::{self, FileId, Place, Sources};
use oxyacc_syntax::spec::lex;
use oxyacc_syntax::vocabulary::Vocabulary;

/// So many characters of a pattern name it.
const MOST_SHOWN: usize = 60;

/// The signs of the books' regular expressions that lex does not have, and what it has for them.
const BOOK_SIGNS: [(&str, &str); 4] = [
    ("εϵɛ𝜀𝜖λΛ", "the empty word is `\"\"`"),
    ("∪∣", "a choice is `|`"),
    ("∗⁺", "a repetition is `*` or `+`"),
    ("·⋅∘", "a concatenation needs no sign"),
];

pub enum Language {
    Patterns(Vec<Pattern>),
    Grammar {
        grammar: Box<Grammar>,
        is_right_linear: bool,
    },
}

pub struct Pattern {
    pub name: String,
    /// With its trailing context, if it has any.
    pub hir: Hir,
    pub is_bytes: bool,
    /// Whether it can match in the start condition `INITIAL`.
    pub is_initial: bool,
    /// Whether it has `^`, `$` or `/`.
    has_context: bool,
    place: Place,
}

impl Language {
    pub fn of_grammar(grammar: &Grammar) -> Result<Self, Diagnostic> {
        match [true, false].map(|is_right| nonlinearity(grammar, is_right)) {
            [Some(right), Some(left)] => {
                let message =
                    "the grammar is neither right-linear nor left-linear, so it gives no automaton";
                Err(Diagnostic::new(Severity::Error, message)
                    .note(right)
                    .note(left))
            }
            [right, _] => Ok(Self::Grammar {
                grammar: Box::new(grammar.clone()),
                is_right_linear: right.is_none(),
            }),
        }
    }

    /// Refuses what would make a comparison a guess. `is_text` says that the words are characters.
    pub(super) fn require_comparable(&self, is_text: bool) -> Result<(), Diagnostic> {
        match self {
            Self::Patterns(all) => all.iter().find(|it| it.is_initial && it.has_context).map(|it| {
                Diagnostic::error(it.place, "a pattern with `^`, `$` or `/` is more than a set of words, and cannot be compared")
            }),
            Self::Grammar { grammar, .. } => {
                let used = grammar.rules[grammar.starts.len()..].iter().flat_map(|it| &it.rhs);
                let mut tokens = used.filter_map(|it| grammar.vocabulary.tokens.get(it.index()));
                tokens.find(|it| is_text && super::nfa::text_of(it).is_none()).map(|it| {
                    let message = format!("the token {} has no text to compare with a pattern", it.spelling);
                    Diagnostic::new(Severity::Error, message).note("write it as a literal, or give it an alias")
                })
            }
        }
        .map_or(Ok(()), Err)
    }
}

/// The patterns of a lexer's rules. `switches` are flex's flags. Its actions are not read.
pub fn read_lexer(
    file: FileId,
    sources: &Sources,
    switches: &[String],
    diagnostics: &mut Diagnostics,
) -> Vec<Pattern> {
    let mut found = Diagnostics::default();
    let model = Model::new(&lex::read(file, sources), sources, switches, &mut found);
    let lowered = Patterns::new(&model, &Vocabulary::default(), &mut found).rules;
    model.pass_on(found, diagnostics);
    let written = model
        .rules
        .iter()
        .filter_map(|rule| Some((rule, rule.pattern.as_ref()?)));
    let patterns = written
        .zip(lowered)
        .map(|((rule, pattern), lowered)| Pattern {
            name: shortened(sources.text(rule.place)),
            is_bytes: model.options.bytes,
            is_initial: rule
                .conditions
                .as_ref()
                .is_none_or(|it| it.contains(&ConditionId(0))),
            has_context: pattern.needs_line_start || lowered.tail.is_some(),
            hir: Hir::concat([lowered.head].into_iter().chain(lowered.tail).collect()),
            place: rule.place,
        });
    patterns.collect()
}

/// A pattern from the command line. Its blanks mean nothing, as in the books.
pub fn read_pattern(
    text: &str,
    sources: &mut Sources,
    switches: &[String],
    diagnostics: &mut Diagnostics,
) -> Option<Pattern> {
    // At the start of a line of a lexer, these would not be read as a pattern.
    let is_plain = !text.contains(char::is_whitespace)
        && !text.starts_with(['<', '%', '}'])
        && !text.starts_with("/*");
    let rule = if is_plain {
        text.to_owned()
    } else {
        format!("(?x:{text})")
    };
    let file = source::decode(
        "<pattern>",
        format!("%%\n{rule}\n").as_bytes(),
        sources,
        diagnostics,
    )?;
    let mut patterns = read_lexer(file, sources, switches, diagnostics);
    let pattern = patterns
        .pop()
        .filter(|it| patterns.is_empty() && sources.text(it.place) == rule);
    if pattern.is_none() && !diagnostics.has_errors() {
        let error = Diagnostic::new(
            Severity::Error,
            format!("`{}` is not one pattern", shortened(text)),
        );
        diagnostics.push(error.note("the empty word is written `\"\"`"));
    }
    let bare = String::from_iter(text.split(['"', '[', ']']).step_by(2));
    for (signs, meant) in BOOK_SIGNS {
        let Some(sign) = bare.chars().find(|&it| signs.contains(it)) else {
            continue;
        };
        let message = format!("`{sign}` in a pattern matches that character");
        let warning = Diagnostic::new(Severity::Warning(Category::Other), message);
        diagnostics.push(warning.note(format!(
            "{meant}; if the character is meant, put it in quotes"
        )));
    }
    let name = shortened(text);
    pattern.map(|it| Pattern { name, ..it })
}

fn shortened(text: &str) -> String {
    let shown = text
        .chars()
        .take(MOST_SHOWN)
        .map(|it| if it.is_control() { ' ' } else { it });
    shown
        .chain(text.chars().nth(MOST_SHOWN).map(|_| '…'))
        .collect()
}
