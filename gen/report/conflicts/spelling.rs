//! A short text for each token, with which an example can be shown as input.
//!
//! The texts are for people to read. Nothing checks that the lexer splits a whole example into the
//! same tokens.

use oxyacc_grammar::{Grammar, SymbolId};
use oxyacc_lexer::Lexer;
use oxyacc_lexer::dfa::DfaStateId;
use oxyacc_syntax::util::iter::Gather;
use oxyacc_tables::names::LONGEST_NAME;

/// A character literal is itself. Otherwise the lexer knows best, and then the alias.
pub fn of_tokens(grammar: &Grammar, lexer: Option<&Lexer>) -> Vec<String> {
    let mut matches = vec![None; grammar.token_count()];
    if let Some(lexer) = lexer {
        find_shortest_matches(lexer, &mut matches);
    }
    let tokens = grammar.vocabulary.tokens.iter().zip(matches);
    let mut spellings: Vec<String> = tokens.map_vec(|(token, matched)| {
        let text = token.character.map(String::from).or(matched);
        visible(
            &text
                .or(token.alias.clone())
                .unwrap_or(token.spelling.clone()),
        )
    });
    spellings[SymbolId::END].clear();
    spellings[SymbolId::ERROR] = "<error>".to_owned();
    for selector in grammar.starts.iter().filter_map(|start| start.selector) {
        spellings[selector].clear();
    }
    spellings
}

fn visible(text: &str) -> String {
    let mut shown = String::new();
    for character in text.chars().take(LONGEST_NAME) {
        if character.is_control() {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    if shown.trim().is_empty() {
        format!("'{shown}'")
    } else {
        shown
    }
}

/// Breadth first through the DFA, from each start in turn, trying the most readable bytes first.
fn find_shortest_matches(lexer: &Lexer, matches: &mut [Option<String>]) {
    let dfa = &lexer.dfa;
    let (mut bytes, mut has_class) = (Vec::new(), [false; 256]);
    // The most readable come first.
    for &[first, last] in &[*b"az", *b"19", *b"AZ", *b"!~", *b"  ", *b"\n\n", [0, 255]] {
        for byte in first..=last {
            if !std::mem::replace(&mut has_class[dfa.class_of[byte as usize] as usize], true) {
                bytes.push(byte);
            }
        }
    }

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
                let path = std::iter::successors(Some(at), |&at| Some(visits[at].1));
                let mut text = path.take_while(|&at| at > 0).map_vec(|at| visits[at].2);
                text.reverse();
                *slot = Some(String::from_utf8_lossy(&text).into_owned());
            }
            for &byte in &bytes {
                let next = dfa.step(state, byte);
                if !std::mem::replace(&mut is_seen[next], true) {
                    visits.push((next, at, byte));
                }
            }
            at += 1;
        }
    }
}

/// The token that all the text up to a state gives.
fn token_of(lexer: &Lexer, state: DfaStateId) -> Option<SymbolId> {
    let rule = &lexer.rules[*lexer.dfa.accepts[state].first()?];
    lexer.usual_tokens[rule.action].filter(|_| rule.trailing.is_none())
}
