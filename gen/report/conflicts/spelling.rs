//! A short text for each token, with which an example can be shown as input.
//!
//! The texts are for people to read. Nothing checks that the lexer splits a whole example into the
//! same tokens.

use oxyacc_grammar::{Grammar, SymbolId};
use oxyacc_lexer::Lexer;
use oxyacc_lexer::dfa::{Dfa, DfaStateId};
use oxyacc_syntax::util::iter::Gather;
use oxyacc_tables::names::LONGEST_NAME;

/// A character literal is itself. Otherwise the lexer knows best, and then the alias.
pub fn of_tokens(grammar: &Grammar, lexer: Option<&Lexer>) -> Vec<String> {
    let mut matches = vec![None; grammar.token_count()];
    if let Some(lexer) = lexer {
        find_shortest_matches(lexer, &mut matches);
    }
    let tokens = grammar.vocabulary.tokens.iter().enumerate();
    let mut spellings = tokens.map_vec(|(at, it)| match (it.character, &matches[at], &it.alias) {
        (Some(character), ..) => visible(character.encode_utf8(&mut [0; 4])),
        (_, Some(text), _) | (_, _, Some(text)) => visible(text),
        _ => visible(&it.spelling),
    });
    spellings[SymbolId::END].clear();
    spellings[SymbolId::ERROR] = "<error>".to_owned();
    for start in &grammar.starts {
        if let Some(selector) = start.selector {
            spellings[selector].clear();
        }
    }
    spellings
}

fn visible(text: &str) -> String {
    let (mut shown, mut characters) = (String::new(), text.chars());
    for _ in 0..LONGEST_NAME {
        match characters.next() {
            Some(it) if it.is_control() => shown += &format!("{}", it.escape_default()),
            Some(it) => shown.push(it),
            None => break,
        }
    }
    match shown.trim() {
        "" => format!("'{shown}'"),
        _ => shown,
    }
}

/// Breadth first through the DFA, from each start in turn, trying the most readable bytes first.
fn find_shortest_matches(lexer: &Lexer, matches: &mut [Option<String>]) {
    let (dfa, bytes) = (&lexer.dfa, &readable_bytes(&lexer.dfa));
    let mut is_seen = vec![false; dfa.state_count()];
    is_seen[DfaStateId::DEAD] = true;
    for &start in &dfa.starts {
        // A state, the visit before it, and the byte between.
        let mut visits = vec![(start, 0, 0)];
        let mut at = 0;
        while let Some(&(state, ..)) = visits.get(at) {
            if let Some(token) = token_of(lexer, state)
                && let Some(slot @ None) = matches.get_mut(token.index())
            {
                let (mut text, mut visit) = (Vec::new(), at);
                while visit > 0 {
                    let (_, before, byte) = visits[visit];
                    text.push(byte);
                    visit = before;
                }
                text.reverse();
                *slot = Some(String::from_utf8_lossy(&text).into_owned());
            }
            for &byte in bytes {
                let next = dfa.step(state, byte);
                if !std::mem::replace(&mut is_seen[next], true) {
                    visits.push((next, at, byte));
                }
            }
            at += 1;
        }
    }
}

/// A byte of each class, the most readable first.
fn readable_bytes(dfa: &Dfa) -> Vec<u8> {
    let (mut bytes, mut has_class) = (Vec::new(), [false; 256]);
    for &[first, last] in &[*b"az", *b"19", *b"AZ", *b"!~", *b"  ", *b"\n\n", [0, 255]] {
        for byte in first as usize..last as usize + 1 {
            if !std::mem::replace(&mut has_class[dfa.class_of[byte] as usize], true) {
                bytes.push(byte as u8);
            }
        }
    }
    bytes
}

/// The token that all the text up to a state gives.
fn token_of(lexer: &Lexer, state: DfaStateId) -> Option<SymbolId> {
    let rule = &lexer.rules[*lexer.dfa.accepts[state].first()?];
    match rule.trailing {
        None => lexer.usual_tokens[rule.action],
        Some(_) => None,
    }
}
