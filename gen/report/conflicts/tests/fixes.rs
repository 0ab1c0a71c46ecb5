//! Every fix that is offered for a random grammar is applied, alone and with the others, and what
//! its title claims is checked by parsing all short inputs before and after. `SEEDS=5000`
//! tries more grammars.

use super::Spec;
use super::earley::count_trees;
use crate::conflicts::{Remedy, Scope};
use oxyacc_grammar::semantics::Piece;
use oxyacc_grammar::{Associativity, Grammar, RuleId, SymbolId};
use oxyacc_syntax::diagnostic::{Fix, edited};
use oxyacc_syntax::util::random::Random;
use oxyacc_tables::lr::random::RandomGrammar;
use oxyacc_tables::lr::tables::Action;
use oxyacc_tables::lr::{ConflictCount, StateId};
use oxyacc_tables::names::rule_text;
use std::collections::BTreeMap;

const TOKENS: [&str; 5] = ["A", "B", "C", "'+'", "'*'"];
const LONGEST_INPUT: usize = 7;
/// Of the inputs of one length that some parser can go on from.
const MOST_PREFIXES: usize = 120;

/// Parts that are known to give conflicts, and random rules. `@` is an action and `#` a token.
const PARTS: [&str; 21] = [
    "N: A N (B N)? @ | C | # #* ;",
    "N: N Nt | # ; Nt: No N ; No: '+' | '*' @ ;",
    "N: N No Ne N | C ; No: '+' | '*' ; Ne: %empty | # ;",
    "N: (#? A # | A # @) # | # #? ;",
    "N: # (#* B # | B # #)+ ;",
    "N: N '+' N | N '*' N @ | # ;",
    "N: N No N | # ; No: '+' @ | '*' ;",
    "N: N No N @ | '+' N | # ; %inline No: '+' | '*' @ ;",
    "N: N ('+' | '*') N | # ;",
    "N: N N | N '+' N | N # | # ;",
    "N: A N | A N # N @ | C ;",
    "N: A N Ne | C ; Ne: %empty | B N @ ;",
    "N: #? A # | A # @ ;",
    "N: #* B # | B # # ;",
    "N: No A # | A # ; No: %empty @ | # ;",
    "N: @ A # # | A # # @ ;",
    "N: # @ B # | # @ B # ;",
    "N: Ne A # | A # ; Ne: %empty @ ;",
    "N: A Nx A | A Ny B | B Nx B | B Ny A ; Nx: C ; Ny: C @ ;",
    "N: Nx A # | Ny A # | # | # ; Nx: C @ ; Ny: C ;",
    "N: ~ ~ ~ | ~ ~ | # ; Nx: ~ ~ | # ;",
];

fn random_spec(random: &mut Random) -> String {
    let mut text = "%token A B C '+' '*'\n".to_owned();
    for token in ["'+'", "'*'", "A", "B"] {
        if random.one_in(if token.len() > 1 { 2 } else { 6 }) {
            let directive = random.pick(&["%left", "%left", "%right", "%nonassoc", "%precedence"]);
            text += &format!("{directive} {token}\n");
        }
    }
    if random.one_in(6) {
        text += &format!(
            "%define lr.type {}\n",
            random.pick(&["slr", "ielr", "canonical-lr"])
        );
    }
    let names = &["p", "q", "r"][..1 + random.below(3)];
    let starts: Vec<_> = names
        .iter()
        .zip(TOKENS)
        .map(|(name, token)| format!("{token} {name}"))
        .collect();
    text += &format!(
        "%%\ns: {} ;\n",
        if names.len() == 1 {
            "p".to_owned()
        } else {
            starts.join(" | ")
        }
    );
    for name in names {
        let part = *random.pick(&PARTS);
        for character in part.chars() {
            let word = match character {
                'N' => (*name).to_owned(),
                '@' => format!("{{ action{}(); }}", text.len()),
                '#' if random.one_in(8) => (*random.pick(names)).to_owned(),
                '#' => (*random.pick(&TOKENS)).to_owned(),
                '~' => match random.below(8) {
                    0 => format!("{{ action{}(); }}", text.len()),
                    1 => format!("{name}x"),
                    2 => (*random.pick(names)).to_owned(),
                    _ => format!(
                        "{}{}",
                        random.pick(&TOKENS[..3]),
                        random.pick(&["", "", "?", "*", "+"])
                    ),
                },
                _ => character.to_string(),
            };
            text += &word;
        }
        text += "\n";
    }
    text
}

#[derive(Debug, Default, PartialEq)]
struct Parse {
    tree: String,
    /// Each of the user's actions, with the number of tokens that were shifted when it ran.
    actions: Vec<(String, usize)>,
}

fn tokens(grammar: &Grammar, input: &[&str]) -> Vec<SymbolId> {
    let token =
        |name: &&str| SymbolId::all(grammar.token_count()).find(|&it| grammar.name(it) == *name);
    input
        .iter()
        .map(|it| token(it).unwrap())
        .chain([SymbolId::END])
        .collect()
}

/// Leaves out the nodes that `is_hidden` names. An error has the number of tokens shifted.
fn parse(spec: &Spec, input: &[&str], is_hidden: &dyn Fn(&str) -> bool) -> Result<Parse, usize> {
    let (grammar, states) = (&spec.grammar, &spec.resolved.tables.states);
    let (input, mut parse) = (tokens(grammar, input), Parse::default());
    let (mut stack, mut shifted) = (vec![(StateId(0), String::new())], 0);
    for _ in 0..300 {
        match states[stack[stack.len() - 1].0].action(input[shifted]) {
            Action::Shift(_) if input[shifted] == SymbolId::END => {
                parse.tree = stack.pop().unwrap().1;
                return Ok(parse);
            }
            Action::Shift(target) => {
                stack.push((target, format!("{} ", grammar.name(input[shifted]))));
                shifted += 1;
            }
            Action::Reduce(rule) => {
                let (rule, name) = (&grammar.rules[rule], grammar.name(grammar.rules[rule].lhs));
                let children: String = stack
                    .drain(stack.len() - rule.rhs.len()..)
                    .map(|it| it.1)
                    .collect();
                let node = if is_hidden(name) {
                    children
                } else {
                    // The name of a group spells what is in it.
                    let name = if name.starts_with('(') { "group" } else { name };
                    format!("{name}[ {children}] ")
                };
                stack.push((
                    states[stack[stack.len() - 1].0]
                        .successor(rule.lhs)
                        .unwrap(),
                    node,
                ));
                for piece in rule
                    .semantics
                    .calls
                    .iter()
                    .flat_map(|it| &grammar.actions[it.action].pieces)
                {
                    if let Piece::Text(text) = piece
                        && text.contains("action")
                    {
                        parse.actions.push((text.clone(), shifted));
                    }
                }
            }
            Action::Error => break,
        }
    }
    Err(shifted)
}

fn conflicts(spec: &Spec) -> usize {
    ConflictCount::of(&spec.resolved.conflicts).total()
}

/// The declared tokens keep their order, and a rule that had a precedence keeps it.
fn check_declarations(old: &Grammar, new: &Grammar) {
    let levels = |grammar: &Grammar| {
        tokens(grammar, &TOKENS)
            .iter()
            .map(|&it| grammar.precedence[it])
            .collect::<Vec<_>>()
    };
    let both: Vec<_> = levels(old)
        .into_iter()
        .zip(levels(new))
        .filter_map(|(old, new)| Some((old?, new.unwrap())))
        .collect();
    for (old, new) in &both {
        assert!(
            old.associativity == new.associativity
                || old.associativity == Associativity::Unspecified
        );
        assert!(
            both.iter()
                .all(|it| old.level.cmp(&it.0.level) == new.level.cmp(&it.1.level))
        );
    }
    let rules = |grammar: &Grammar| -> Vec<_> {
        let token = |it: RuleId| {
            let token = grammar
                .rule_precedence(it)
                .and(grammar.rules[it].precedence_token);
            token.map(|it| grammar.name(it).to_owned())
        };
        RuleId::all(grammar.rules.len())
            .map(|it| (rule_text(grammar, it), token(it)))
            .collect()
    };
    let (before, now) = (rules(old), rules(new));
    let count = |rules: &[(String, _)], text| rules.iter().filter(|it| it.0 == text).count();
    for rule in before.iter().filter(|it| it.1.is_some()) {
        let is_gone = count(&now, &*rule.0) < count(&before, &*rule.0);
        assert!(is_gone || now.contains(rule), "{rule:?}");
    }
}

/// Tells whether some tree changed.
fn check(old: &Spec, fixes: &[&Fix]) -> bool {
    let edits: Vec<_> = fixes.iter().flat_map(|it| it.edits.clone()).collect();
    let (file, titles) = (
        old.model.syntax.file,
        String::from_iter(fixes.iter().map(|it| format!("{}\n", it.title))),
    );
    let text = edited(
        &old.sources,
        file,
        0..old.sources.files[file].text.len(),
        &edits,
    )
    .unwrap();
    println!("{titles}{text}");
    let new = Spec::new(&text, &[]).unwrap();
    let removed = conflicts(old) - conflicts(&new);
    match fixes {
        [_] => assert!(titles.contains(&format!("removes {removed} conflict")) && removed > 0),
        _ => assert!(removed >= fixes.len()),
    }
    check_declarations(&old.grammar, &new.grammar);
    let is_named = |verb: &str, name: &str| {
        titles
            .lines()
            .any(|it| it.starts_with(verb) && it.contains(&format!("`{name}`")))
    };
    let is_hidden = |name: &str| {
        is_named("inline", name)
            || titles.contains("where the action stands")
                && (name.starts_with("$@") || titles.contains(&format!("`{name}` past")))
    };
    let (mut prefixes, mut has_changed) = (vec![Vec::new()], false);
    for _ in 0..=LONGEST_INPUT {
        let mut longer = Vec::new();
        for input in &prefixes {
            let [before, after] = [old, &new].map(|it| parse(it, input, &is_hidden));
            if [&before, &after]
                .iter()
                .any(|it| it.as_ref().err().is_none_or(|&at| at == input.len()))
            {
                longer.extend(TOKENS.map(|token| [&input[..], &[token]].concat()));
            }
            match (&before, &after) {
                (Ok(before), Ok(after)) if before.tree == after.tree => {
                    assert!(before == after || titles.contains("later:"), "{input:?}");
                }
                (Ok(_), _) => {
                    assert!(
                        titles.contains("changes some trees"),
                        "{before:?}\n{after:?}"
                    );
                    assert!(after.is_ok() || titles.contains("may refuse"), "{input:?}");
                    has_changed = true;
                }
                (Err(_), Ok(_)) => {
                    assert!(count_trees(&old.grammar, &tokens(&old.grammar, input)) > 0)
                }
                (Err(_), Err(_)) => {}
            }
        }
        let stride = longer.len().div_ceil(5 * MOST_PREFIXES).max(1);
        prefixes = longer
            .chunks(5)
            .step_by(stride)
            .flatten()
            .cloned()
            .collect();
    }
    has_changed
}

#[test]
fn every_fix_does_what_it_says() {
    let seeds = std::env::var("SEEDS").map_or(120, |it| it.parse().unwrap());
    let mut tally = BTreeMap::<String, usize>::new();
    for seed in 0..seeds {
        let text = match seed % 3 {
            0 => RandomGrammar::new(seed).text(),
            _ => random_spec(&mut Random(seed)),
        };
        let Some(spec) = Spec::new(&text, &[]).filter(|it| conflicts(it) < 30) else {
            continue;
        };
        println!("seed {seed}:\n{text}");
        let (analysis, mut fixes) = (spec.analyze(Scope::Shown), Vec::new());
        for problem in &analysis.problems {
            if let Some(Remedy::Fix(fix)) = &problem.remedy {
                let verb = fix.title.split(' ').next().unwrap();
                *tally.entry(verb.to_owned()).or_default() += 1;
                let kind = match (
                    fix.title.contains("changes some trees"),
                    check(&spec, &[fix]),
                ) {
                    (true, true) => "changes",
                    (true, false) => "changes no short input",
                    (false, _) => "keeps",
                };
                *tally.entry(kind.to_owned()).or_default() += 1;
                fixes.push(fix);
            }
        }
        if fixes.len() > 1 {
            check(&spec, &fixes);
            *tally.entry("together".to_owned()).or_default() += 1;
        }
    }
    println!("{tally:?}");
    for kind in [
        "rank", "declare", "inline", "move", "remove", "changes", "keeps", "together",
    ] {
        assert!(tally.get(kind).is_some_and(|&count| count > 2), "{tally:?}");
    }
}
