//! Tests from the text of a lexer to its DFA and effects.

mod cases;
mod oracles;

use super::dfa::Dfa;
use super::{LexRuleId, Lexer, Request, Trailing, check};
use oxyacc_syntax::diagnostic::Diagnostics;
use oxyacc_syntax::source::{File, FileId, Sources};
use oxyacc_syntax::vocabulary::{Token, Vocabulary};

struct Built {
    sources: Sources,
    vocabulary: Vocabulary,
    lexer: Option<Lexer>,
    diagnostics: Diagnostics,
}

/// `grammar` lists the tokens of a grammar: `NAME`, `'c'`, or `"keyword"` to be added to the lexer.
fn build(text: &str, request: &Request, grammar: Option<&str>) -> Built {
    let mut sources = Sources::default();
    let file = sources.add(File::new("test.l", text.to_owned()));
    build_file(file, sources, request, grammar)
}

fn build_file(file: FileId, sources: Sources, request: &Request, grammar: Option<&str>) -> Built {
    let mut diagnostics = Diagnostics::default();
    let spec = oxyacc_syntax::spec::lex::read(file, &sources, &[], &mut diagnostics);
    let declared = spec
        .declared_tokens
        .iter()
        .map(|token| sources.text(token.place));
    let given = grammar.unwrap_or("").split_whitespace();
    let spellings = ["$end", "error", "$undefined"]
        .into_iter()
        .chain(given)
        .chain(declared);
    let token = |spelling: &str| Token {
        spelling: spelling.to_owned(),
        name: spelling
            .starts_with(char::is_alphabetic)
            .then(|| spelling.to_owned()),
        character: spelling.strip_prefix('\'').and_then(|it| it.chars().next()),
        alias: spelling
            .strip_prefix('"')
            .map(|it| it.trim_end_matches('"').to_owned()),
        is_keyword: spelling.starts_with('"'),
        ..Token::default()
    };
    let mut vocabulary = Vocabulary {
        tokens: spellings.map(token).collect(),
        ..Vocabulary::default()
    };
    let lexer = check(
        &spec,
        request,
        &mut vocabulary,
        grammar.is_some(),
        &sources,
        &mut diagnostics,
    );
    Built {
        sources,
        vocabulary,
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
