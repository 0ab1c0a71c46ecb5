//! The right-linear grammar of some patterns, which has a nonterminal for each state of their NFA.

use super::alphabet::character;
use super::language::Language;
use super::nfa::{Builder, Nfa, Reading};
use super::{MAX_STEPS, State};
use crate::budget::Budget;
use oxyacc_syntax::diagnostic::{Diagnostic, Severity};
use oxyacc_syntax::spec::yacc::spell_character;
use oxyacc_syntax::util::graph::provable;

/// A larger class of characters becomes one named token.
const MOST_SPELLED_OUT: usize = 100;

/// The text of a `.y` file. Of several patterns, each has a nonterminal that the start symbol derives.
pub fn grammar(language: &Language) -> Result<String, Diagnostic> {
    let patterns = match language {
        Language::Patterns(patterns) => &patterns[..],
        Language::Grammar { .. } => &[],
    };
    let budget = &mut Budget(MAX_STEPS);
    let mut builder = Builder::new(Reading::of(&[language]), budget);
    let starts: Result<Vec<_>, _> = patterns.iter().map(|it| builder.pattern(it, 0)).collect();
    let Nfa { alphabet, states } = builder.finish(&starts?)?;

    let (mut text, mut tokens) = (String::new(), Vec::new());
    for (codes, letter) in alphabet.letters.iter().zip(0..) {
        // No literal stands for NUL, whose number is that of the end of input.
        if codes[0].start == 0 || codes.iter().map(|it| it.len()).sum::<usize>() > MOST_SPELLED_OUT
        {
            text += &format!("%token CLASS_{letter} // `{}`\n", alphabet.label(&[letter]));
            tokens.push(vec![format!("CLASS_{letter}")]);
        } else {
            let members = codes.iter().cloned().flatten().map(character);
            tokens.push(
                members
                    .map(|it| spell_character(it, alphabet.is_bytes))
                    .collect(),
            );
        }
    }

    let moves = states
        .iter()
        .zip(0..)
        .flat_map(|(it, source)| it.moves.iter().map(move |it| (source, vec![it.1])));
    let accepts = states.iter().map(|it| !it.accepts.is_empty());
    let is_productive = provable(accepts.collect(), &Vec::from_iter(moves));
    let name = |state: usize| match state.checked_sub(patterns.len()) {
        None if patterns.len() == 1 => "S".to_owned(),
        None => format!("rule_{}", state + 1),
        Some(inner @ ..18) => char::from(b'A' + inner as u8).into(),
        Some(inner) => format!("A{inner}"),
    };
    let rules = |lhs: &str, bodies: Vec<String>| {
        format!("{lhs}\n    : {}\n    ;\n", bodies.join("\n    | "))
    };
    let live: Vec<String> = (0..patterns.len())
        .filter(|&it| is_productive[it])
        .map(name)
        .collect();
    if live.is_empty() {
        return Err(Diagnostic::new(
            Severity::Error,
            "no pattern matches anything, so there is no grammar",
        ));
    }
    let mut paragraphs = Vec::from_iter((patterns.len() > 1).then(|| rules("S", live)));
    for (index, State { accepts, moves, .. }) in states.iter().enumerate() {
        let pattern = patterns.get(index);
        if !is_productive[index] || moves.is_empty() && pattern.is_none() {
            continue;
        }
        let (mut bodies, mut moves) = (Vec::new(), moves.clone());
        moves.sort_by_key(|&(_, target)| target);
        for &(letter, target) in moves.iter().filter(|it| is_productive[it.1 as usize]) {
            let (tokens, target) = (&tokens[letter as usize], target as usize);
            budget.spend(8 * tokens.len())?;
            bodies.extend(
                tokens
                    .iter()
                    .map(|token| match states[target].moves.is_empty() {
                        true => token.clone(),
                        false => format!("{token} {}", name(target)),
                    }),
            );
        }
        bodies.extend(accepts.first().map(|_| "%empty".to_owned()));
        let comment = pattern.map(|it| format!("// `{}`\n", it.name));
        paragraphs.push(comment.unwrap_or_default() + &rules(&name(index), bodies));
    }
    Ok(format!("{text}%%\n{}", paragraphs.join("\n")))
}
