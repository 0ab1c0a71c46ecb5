//! Tests from the text of a lexer to its DFA and effects.

mod cases;
mod oracles;
mod syntax;

use oxyacc_guess::exact::{Prediction, predict};
use oxyacc_guess::{Guesses, Setting};
use oxyacc_lexer::dfa::Dfa;
use oxyacc_lexer::model::Model;
use oxyacc_lexer::{LexRuleId, Lexer, Tokens, Trailing};
use oxyacc_syntax::diagnostic::Diagnostics;
use oxyacc_syntax::source::{File, FileId, Sources};
use oxyacc_syntax::vocabulary::{Token, Vocabulary};
use std::borrow::Cow;

struct Built {
    sources: Sources,
    vocabulary: Vocabulary,
    model: Model,
    lexer: Option<Lexer>,
    guesses: Option<Guesses>,
    predictions: Vec<Option<Prediction>>,
    diagnostics: Diagnostics,
}

/// `grammar` lists the tokens of a grammar: `NAME`, `NAME=number`, `'c'`, or `"keyword"` to be added to the lexer.
fn build(text: &str, no_actions: bool, grammar: Option<&str>) -> Built {
    let mut sources = Sources::default();
    let file = sources.add(File::new("test.l", text.to_owned()));
    build_file(file, sources, no_actions, grammar)
}

fn build_file(file: FileId, sources: Sources, no_actions: bool, grammar: Option<&str>) -> Built {
    let mut diagnostics = Diagnostics::default();
    let spec = oxyacc_syntax::spec::lex::read(file, &sources);
    let mut model = Model::new(&spec, &sources, &[], &mut diagnostics);
    let declared = spec.tokens(&sources).declared;
    let declared = declared.iter().map(|token| sources.text(token.place));
    let given = grammar.unwrap_or("").split_whitespace();
    let spellings = ["$end", "error", "$undefined"]
        .into_iter()
        .chain(given)
        .chain(declared);
    let token = |spelling: &str| Token {
        spelling: spelling.to_owned(),
        name: spelling
            .starts_with(char::is_alphabetic)
            .then(|| spelling.split('=').next().unwrap().to_owned()),
        character: spelling.strip_prefix('\'').and_then(|it| it.chars().next()),
        alias: spelling
            .strip_prefix('"')
            .map(|it| it.trim_end_matches('"').to_owned()),
        code: spelling
            .split_once('=')
            .map_or(0, |it| it.1.parse().unwrap_or(0)),
        is_keyword: spelling.starts_with('"'),
        ..Token::default()
    };
    let vocabulary = Vocabulary {
        tokens: spellings.map(token).collect(),
        ..Vocabulary::default()
    };
    let mut tokens = Tokens::new(match grammar {
        Some(_) => Cow::Borrowed(&vocabulary),
        None => Cow::Owned(vocabulary.clone()),
    });
    let setting = Setting {
        drops_code: no_actions,
        ..Setting::default()
    };
    let (lexer, guesses) = super::check(&mut model, setting, &mut tokens, &mut diagnostics);
    Built {
        sources,
        predictions: match guesses {
            Some(_) => Vec::new(),
            None => predict(&model, &[], &tokens),
        },
        guesses,
        vocabulary: tokens.vocabulary.into_owned(),
        model,
        lexer,
        diagnostics,
    }
}

/// The rule that wins at the start of `text`, and the length of what it consumes.
fn first_match(lexer: &Lexer, start: usize, text: &[u8]) -> Option<(LexRuleId, usize)> {
    let (mut state, mut best) = (lexer.dfa.starts[start], None);
    for (at, &byte) in text.iter().enumerate() {
        state = lexer.dfa.step(state, byte);
        best = lexer.dfa.accepts[state]
            .first()
            .map(|&rule| (rule, at + 1))
            .or(best);
    }
    let (rule, length) = best?;
    let head = match &lexer.rules[rule].trailing {
        None => length,
        Some(Trailing::HeadBytes(head)) => *head,
        Some(Trailing::TailBytes(tail)) => length - tail,
        Some(Trailing::Variable {
            head,
            reversed_tail,
        }) => (0..=length)
            .rfind(|&cut| {
                accepts(head, text[..cut].iter())
                    && accepts(reversed_tail, text[cut..length].iter().rev())
            })
            .expect("a match has a head and a tail"),
    };
    Some((rule, head))
}

fn accepts<'a>(dfa: &Dfa, text: impl Iterator<Item = &'a u8>) -> bool {
    !dfa.accepts[text.fold(dfa.starts[0], |state, &byte| dfa.step(state, byte))].is_empty()
}
