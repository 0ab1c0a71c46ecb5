//! Random grammars with conflicts, precedence and `error` rules: each tree is whole, and each completion
//! is as short as a search of all strings finds on the tables of the report.

use super::machine::{Language, Record, Trial};
use crate::support::Random;
use oxyacc_grammar::{Grammar, SymbolId, from_text};
use oxyacc_runtime::format2::{Lr, top_down::TopDown};
use oxyacc_tables::completion::{lr_exits, top_down_exits};
use oxyacc_tables::ll::{self, Looped, Plan, program::Program, recursion::LeftRecursion};
use oxyacc_tables::lr::tables::{Action, Tables};
use oxyacc_tables::lr::{self, StateId, packed::StateCodes};
use std::collections::HashSet;
use std::ops::Range;

const TOKENS: [&str; 4] = ["A", "B", "C", "D"];
const KINDS: Range<usize> = 3..3 + TOKENS.len();
/// The search of all strings goes no further.
const LONGEST_COMPLETION: usize = 7;

type Parse<'a> = &'a dyn Fn(&[usize], Trial) -> Record;

/// Without `has_conflicts`, the rules of a nonterminal start with different tokens.
fn spec(random: &mut Random, has_conflicts: bool) -> String {
    let mut text = format!("%token EOI 0\n%token {}\n", TOKENS.join(" "));
    for token in TOKENS.iter().filter(|_| has_conflicts) {
        let directive = random.pick(&["left", "right", "nonassoc", "token"]);
        text += &format!("%{directive} {token}\n");
    }
    text += "%%\n";
    let (count, has_oddities) = (2 + random.below(3), random.one_in(4));
    for lhs in 0..count {
        for index in 0..2 + random.below(3) {
            // The first rule ends the recursion.
            let usable = if index == 0 { lhs + 1..count } else { 0..count };
            text += &format!("n{lhs}:");
            if !has_conflicts && (index > 0 || random.one_in(2)) {
                let repeat = format!("n{lhs}").repeat(usize::from(index > 0 && random.one_in(4)));
                text += &format!(" {repeat} {}", TOKENS[(lhs + index) % TOKENS.len()]);
            }
            for _ in 0..*random.pick(&[0, 1, 1, 2, 2, 3, 3, 4]) {
                text += &match random.below(10) {
                    0 if has_oddities => format!(" {}", random.pick(&["error", "EOI"])),
                    ..5 if !usable.is_empty() => {
                        format!(" n{}", usable.start + random.below(usable.len()))
                    }
                    _ => format!(" {}", random.pick(&TOKENS)),
                };
            }
            text += ";\n";
        }
    }
    text
}

fn lr_tables(text: &str) -> (Grammar, Tables) {
    let mut grammar = from_text(text);
    grammar.settings.has_typed_tree = true;
    let automaton = lr::build(&grammar, lr::Method::of(&grammar), &mut |_| {}).unwrap();
    let tables = lr::resolve(&grammar, automaton).tables;
    (grammar, tables)
}

fn with_lr<T>(grammar: &Grammar, tables: &Tables, test: impl FnOnce(Parse) -> T) -> T {
    let codes = StateCodes::new(grammar, tables, |_| false);
    let (packed, checked) = (codes.pack(), codes.checked.iter().collect());
    let language = Language::new(grammar, packed.view(), lr_exits(&codes), checked);
    test(&|input, trial| language.parse::<Lr<usize>>(input, trial))
}

/// `None` unless the grammar is LL(1).
fn with_ll<T>(grammar: &Grammar, test: impl FnOnce(Parse) -> T) -> Option<T> {
    let looped = Looped::new(grammar);
    let table = ll::table::Table::new(&looped.grammar).unwrap();
    let recursion = LeftRecursion::new(&looped.grammar, &table.sets);
    if !table.conflicts(&looped.grammar, &recursion).is_empty() {
        return None;
    }
    let program = Program::new(grammar, &Plan { looped, table }, true);
    let exits = top_down_exits(grammar, &program);
    let language = Language::new(grammar, program.tables(), exits, Vec::new());
    Some(test(&|input, trial| {
        language.parse::<TopDown<usize>>(input, trial)
    }))
}

/// The textbook's LR parser, for one token.
fn after(
    grammar: &Grammar,
    tables: &Tables,
    stack: &[StateId],
    kind: usize,
) -> Option<Vec<StateId>> {
    let mut stack = stack.to_vec();
    for _ in 0..200 {
        match tables.states[*stack.last()?].action(SymbolId::new(kind)) {
            Action::Shift(target) => return Some([stack, vec![target]].concat()),
            Action::Error => break,
            Action::Reduce(rule) => {
                let rule = &grammar.rules[rule];
                stack.truncate(stack.len() - rule.rhs.len());
                stack.push(tables.states[*stack.last()?].successor(rule.lhs)?);
            }
        }
    }
    None
}

fn shortest_completion(grammar: &Grammar, tables: &Tables, stack: &[StateId]) -> Option<usize> {
    let mut stacks = HashSet::from([stack.to_vec()]);
    (0..=LONGEST_COMPLETION).find(|_| {
        let is_complete = stacks
            .iter()
            .any(|it| after(grammar, tables, it, 0).is_some());
        if !is_complete {
            let next = stacks
                .iter()
                .flat_map(|it| KINDS.filter_map(|kind| after(grammar, tables, it, kind)));
            stacks = next.collect();
        }
        is_complete
    })
}

/// Walks the tables at random, and gives the number of prefixes whose completion was compared.
fn check_prefixes(
    text: &str,
    grammar: &Grammar,
    tables: &Tables,
    parse: Parse,
    random: &mut Random,
) -> usize {
    let (mut input, mut stack, mut compared) = (Vec::new(), vec![StateId(0)], 0);
    let is_plain = !text.split("%%").nth(1).unwrap().contains(['e', 'E']);
    for _ in 0..24 {
        let kind = KINDS.start + random.below(KINDS.len());
        let Some(next) = after(grammar, tables, &stack, kind) else {
            continue;
        };
        input.push(kind);
        stack = next;
        let record = parse(
            &input,
            Trial {
                pushes: random.one_in(2),
                ..Trial::default()
            },
        );
        if let Some(length) = shortest_completion(grammar, tables, &stack).filter(|_| is_plain) {
            let found = (
                record.made_up.len(),
                record.dropped,
                record.popped,
                record.errors.len(),
            );
            assert_eq!(
                found,
                (length, 0, 0, length.min(1)),
                "{text}{input:?}\n{record:?}"
            );
            compared += 1;
        }
    }
    compared
}

fn check_noise(parse: Parse, random: &mut Random) {
    for _ in 0..5 {
        let length = random.below(25);
        let input: Vec<_> = (0..length)
            .map(|_| 2 + random.below(KINDS.len() + 1))
            .collect();
        let trial = Trial {
            pushes: random.one_in(3),
            max_errors: random.one_in(4).then(|| 1 + random.below(3)),
            max_depth: random.one_in(4).then(|| random.below(6)),
            failure: random
                .one_in(3)
                .then(|| (1 + random.below(8), random.one_in(3))),
        };
        println!("{input:?} {trial:?}");
        parse(&input, trial);
    }
}

/// Gives the numbers of completions that were compared, for LR and for LL(1).
fn check_grammars(seeds: Range<u64>) -> (usize, usize) {
    let mut compared = (0, 0);
    for seed in seeds {
        let random = &mut Random(seed);
        let text = spec(random, seed % 3 == 0);
        println!("{text}");
        let (grammar, tables) = lr_tables(&text);
        // A token on which the tables reduce for ever uses up the search's steps, and the test's time.
        if StateCodes::new(&grammar, &tables, |_| false).may_spin {
            with_lr(&grammar, &tables, |parse| {
                parse(&[3, 4][..seed as usize % 3], Trial::default())
            });
            continue;
        }
        let mut check = |parse: Parse| {
            check_noise(parse, random);
            check_prefixes(&text, &grammar, &tables, parse, random)
        };
        let has_conflicts = with_ll(&grammar, &mut check)
            .map(|count| compared.1 += count)
            .is_none();
        if has_conflicts == (seed % 3 == 0) {
            compared.0 += with_lr(&grammar, &tables, check);
        }
    }
    compared
}

#[test]
fn trees_are_whole_and_completions_are_shortest() {
    let compared = check_grammars(0..100);
    assert!(compared.0 > 100 && compared.1 > 50, "{compared:?}");
}

#[test]
#[ignore = "slow"]
fn the_same_holds_for_many_more_grammars() {
    let compared = check_grammars(100..500);
    assert!(compared.0 > 400 && compared.1 > 150, "{compared:?}");
}

#[test]
fn any_depth_is_closed_with_one_error() {
    let (grammar, tables) = lr_tables("%token A B C D\n%%\ns: A s B | C s D | %empty;");
    let (open, close): (Vec<_>, Vec<_>) =
        [(3, 4), (5, 6), (5, 6)].repeat(10_000).into_iter().unzip();
    let check = |parse: Parse| {
        let record = parse(&open, Trial::default());
        assert!(record.made_up.iter().eq(close.iter().rev()));
        assert_eq!(record.errors.len(), 1);
    };
    with_lr(&grammar, &tables, check);
    with_ll(&grammar, check).unwrap();
}

/// The grammar would close each level with `C`, but after `s B` the tables reduce on that.
#[test]
fn precedence_may_forbid_the_shortest_rule_at_every_level() {
    let rules = "s: A s B C | A s B D D | A t C D D D | D;\nt: s B;";
    let (grammar, tables) = lr_tables(&format!("%token A B C D\n%left B C\n%%\n{rules}"));
    let record = with_lr(&grammar, &tables, |parse| {
        parse(&[3; 300], Trial::default())
    });
    assert_eq!((record.errors.len(), record.popped), (1, 0));
    assert_eq!(record.made_up, [vec![6], [4, 6, 6].repeat(300)].concat());
}

#[test]
fn tables_that_accept_nothing_still_give_a_tree() {
    let (grammar, tables) = lr_tables("%token A B C D\n%nonassoc A\n%%\ns: A A | t A B;\nt: A;");
    let record = with_lr(&grammar, &tables, |parse| parse(&[3, 4], Trial::default()));
    assert_eq!(
        (record.made_up, record.dropped + record.popped),
        (vec![3, 3], 2)
    );
}
