//! The search against the books' canonical constructions, done naively, on random grammars.

use super::search::{Context, Search, Witness};
use super::{TopDown, ll_choices, lr_choices, lr_reasons, sets, table, witness};
use crate::budget::Budget;
use oxyacc_grammar::{Grammar, SymbolId};
use oxyacc_syntax::util::random::Random;
use oxyacc_tables::ll::example::Examples;
use oxyacc_tables::{ll, lr};
use std::collections::{BTreeMap, BTreeSet};

type Word = Vec<SymbolId>;
type Words = BTreeSet<Word>;
/// For a rule and a dot, its lookaheads.
type State = BTreeMap<(usize, usize), Words>;

const MOST: usize = 3;

fn random_grammar(seed: u64) -> String {
    let (random, mut text) = (&mut Random(seed), String::from("%%\n"));
    let names = &["s", "t", "u", "v"][..2 + random.below(3)];
    let tokens = &["'a'", "'b'", "'c'", "'d'"][..2 + random.below(3)];
    let recurses = random.one_in(2);
    for (index, lhs) in names.iter().enumerate() {
        for alternative in 0..1 + random.below(2) + usize::from(random.one_in(3)) {
            let usable = &names[if alternative > 0 && recurses {
                0
            } else {
                index + 1
            }..];
            text += &format!("{lhs}:");
            for _ in 0..*random.pick(&[0, 1, 1, 2, 2, 3, 3, 4]) {
                let is_token = usable.is_empty() || random.one_in(2);
                text += &format!(" {}", random.pick(if is_token { tokens } else { usable }));
            }
            text += ";\n";
        }
    }
    text
}

/// All that `next` leads to from `start`.
fn reachable<T: Ord + Clone>(start: T, next: impl Fn(&T) -> Vec<T>) -> BTreeSet<T> {
    let (mut seen, mut pending) = (BTreeSet::new(), vec![start]);
    while let Some(node) = pending.pop() {
        if seen.insert(node.clone()) {
            pending.extend(next(&node));
        }
    }
    seen
}

struct Oracle<'a> {
    grammar: &'a Grammar,
    k: usize,
    first: Vec<Words>,
}

impl<'a> Oracle<'a> {
    fn new(grammar: &'a Grammar, k: usize) -> Self {
        let own = |it| Words::from_iter(grammar.is_token(it).then(|| vec![it]));
        let first = SymbolId::all(grammar.symbol_count()).map(own).collect();
        let (mut oracle, mut before) = (Self { grammar, k, first }, Vec::new());
        while before != oracle.first {
            before = oracle.first.clone();
            for rule in &grammar.rules {
                let words = oracle.first_of(&rule.rhs, &sets::nothing());
                oracle.first[rule.lhs].extend(words);
            }
        }
        oracle
    }

    fn first_of(&self, symbols: &[SymbolId], after: &Words) -> Words {
        symbols.iter().rev().fold(after.clone(), |tails, &symbol| {
            let pairs = self.first[symbol]
                .iter()
                .flat_map(|head| tails.iter().map(move |tail| (head, tail)));
            pairs
                .map(|(head, tail)| head.iter().chain(tail).copied().take(self.k).collect())
                .collect()
        })
    }

    /// Where `symbol` can end if it starts at `at`. With no text, anything goes.
    fn ends(&self, text: Option<&[SymbolId]>) -> impl Fn(SymbolId, usize) -> Vec<usize> + use<> {
        let tokens = text.into_iter().flatten().enumerate();
        let mut spans: BTreeSet<_> = tokens.map(|(at, &it)| (it, at, at + 1)).collect();
        let ends = |spans: &BTreeSet<(SymbolId, usize, usize)>, symbol, at| -> Vec<usize> {
            spans
                .range((symbol, at, 0)..(symbol, at + 1, 0))
                .map(|it| it.2)
                .collect()
        };
        let (mut before, has_text) = (usize::MAX, text.is_some());
        while let Some(text) = text.filter(|_| before != spans.len()) {
            before = spans.len();
            for (rule, start) in self
                .grammar
                .rules
                .iter()
                .flat_map(|it| (0..=text.len()).map(move |at| (it, at)))
            {
                let step = |all: Vec<usize>, &it: &SymbolId| {
                    all.iter().flat_map(|&at| ends(&spans, it, at)).collect()
                };
                let all = rule.rhs.iter().fold(vec![start], step);
                spans.extend(all.into_iter().map(|end| (rule.lhs, start, end)));
            }
        }
        move |symbol, at| {
            if has_text {
                ends(&spans, symbol, at)
            } else {
                vec![0]
            }
        }
    }

    /// Each nonterminal that can be due after the text, with what can follow it there.
    fn contexts(&self, text: Option<&[SymbolId]>) -> Vec<(SymbolId, Words)> {
        let (grammar, ends) = (self.grammar, self.ends(text));
        let all = reachable(
            (grammar.rules[0].lhs, sets::nothing(), 0),
            |(lhs, after, start)| {
                let mut next = Vec::new();
                for rule in grammar.rules.iter().filter(|it| it.lhs == *lhs) {
                    let mut positions = vec![*start];
                    for (dot, &symbol) in rule.rhs.iter().enumerate() {
                        let after = self.first_of(&rule.rhs[dot + 1..], after);
                        next.extend(positions.iter().map(|&at| (symbol, after.clone(), at)));
                        positions = positions.iter().flat_map(|&at| ends(symbol, at)).collect();
                    }
                }
                next
            },
        );
        let due = all
            .into_iter()
            .filter(|it| it.2 == text.map_or(0, <[_]>::len));
        due.map(|it| (it.0, it.1)).collect()
    }

    fn is_ll(&self, contexts: &[(SymbolId, Words)]) -> bool {
        contexts.iter().all(|(lhs, after)| {
            let (rules, mut seen) = (
                self.grammar.rules.iter().filter(|it| it.lhs == *lhs),
                Words::new(),
            );
            rules
                .flat_map(|it| self.first_of(&it.rhs, after))
                .all(|word| seen.insert(word))
        })
    }

    fn closed(&self, mut state: State) -> State {
        let (rules, mut before) = (&self.grammar.rules, State::new());
        while before != state {
            before = state.clone();
            for (&(rule, dot), after) in &before {
                let rhs = &rules[rule].rhs;
                for inner in (0..rules.len()).filter(|&it| Some(&rules[it].lhs) == rhs.get(dot)) {
                    state
                        .entry((inner, 0))
                        .or_default()
                        .extend(self.first_of(&rhs[dot + 1..], after));
                }
            }
        }
        state
    }

    /// The canonical LR(k) states that the text can lead to.
    fn states(&self, text: Option<&[SymbolId]>) -> Vec<State> {
        let ends = self.ends(text);
        let start = self.closed([((0, 0), sets::nothing())].into());
        let all = reachable((start, 0), |(state, at)| {
            let mut kernels: BTreeMap<SymbolId, State> = BTreeMap::new();
            for (&(rule, dot), after) in state {
                if let Some(&symbol) = self.grammar.rules[rule].rhs.get(dot) {
                    kernels
                        .entry(symbol)
                        .or_default()
                        .insert((rule, dot + 1), after.clone());
                }
            }
            let moves = kernels.into_iter().flat_map(|(symbol, kernel)| {
                ends(symbol, *at)
                    .into_iter()
                    .map(move |end| (self.closed(kernel.clone()), end))
            });
            moves.collect()
        });
        let due = all
            .into_iter()
            .filter(|it| it.1 == text.map_or(0, <[_]>::len));
        due.map(|it| it.0).collect()
    }

    fn is_lr(&self) -> bool {
        self.states(None).iter().all(|state| {
            let mut actions = BTreeMap::new();
            state.iter().all(|(&(rule, dot), after)| {
                let rest = &self.grammar.rules[rule].rhs[dot..];
                let action = rest.is_empty().then_some(rule);
                rest.first().is_some_and(|&it| !self.grammar.is_token(it))
                    || (self.first_of(rest, after).into_iter())
                        .all(|word| *actions.entry(word).or_insert(action) == action)
            })
        })
    }

    /// Whether the moves of a witness are possible after its text, with its tokens ahead.
    fn confirms(&self, context: Context<'_>, witness: &Witness) -> bool {
        let grammar = self.grammar;
        let (items, sets) = (
            lr::Items::new(grammar),
            oxyacc_grammar::sets::Sets::new(grammar),
        );
        let examples = Examples::new(grammar, &sets);
        let text = |side| witness::text_so_far(grammar, &items, &examples, context, witness, side);
        let fits = |item, after: &Words| {
            let words = self.first_of(items.rest(grammar, item), after);
            words.iter().any(|it| it.starts_with(&witness.tokens))
        };
        let moves = witness.choice.items;
        let is_due = |side, moves: &[lr::ItemId]| {
            let lhs = grammar.rules[items.rule(moves[0])].lhs;
            let contexts = self.contexts(Some(&text(side)));
            contexts
                .iter()
                .any(|it| it.0 == lhs && moves.iter().all(|&item| fits(item, &it.1)))
        };
        match context {
            Context::Nonterminal => is_due(0, &moves[..1]) && is_due(1, &moves[1..]),
            Context::OpenRules => is_due(0, &moves),
            Context::Stack(_) => self.states(Some(&text(0))).iter().any(|state| {
                let after = |item| state.get(&(items.rule(item).index(), items.dot(item)));
                moves
                    .iter()
                    .all(|&item| after(item).is_some_and(|after| fits(item, after)))
            }),
        }
    }
}

/// Gives, for each class, the number of k for which the grammar is not in it.
fn check(text: &str) -> [usize; 3] {
    let grammar = &oxyacc_grammar::from_text(text);
    let table = ll::table::Table::new(grammar).unwrap();
    let classes = TopDown::new(grammar, &table, MOST).unwrap();
    let lengths = [
        &classes.ll,
        &classes.strong,
        &lr_reasons(grammar, MOST).unwrap(),
    ]
    .map(Vec::len);

    let automaton = lr::build(grammar, lr::Method::of(grammar), &mut |_| {}).unwrap();
    let resolved = lr::resolve(grammar, automaton);
    let contexts = [
        Context::OpenRules,
        Context::Nonterminal,
        Context::Stack(&resolved.automaton),
    ];
    let outcomes = contexts.map(|context| {
        let cells = (grammar.nonterminal_ids()).flat_map(|it| table.conflicting_cells(grammar, it));
        let choices: &mut dyn Iterator<Item = _> = match context {
            Context::Stack(_) => &mut resolved
                .conflicts
                .iter()
                .flat_map(|it| lr_choices(grammar, &resolved, it)),
            _ => &mut cells
                .flat_map(|(token, rules)| ll_choices(&resolved.automaton.items, token, rules)),
        };
        Search::new(grammar, context).run(choices, MOST, &mut Budget(1 << 30))
    });
    for k in 1..=MOST {
        let oracle = Oracle::new(grammar, k);
        let (due, mut follow) = (oracle.contexts(None), BTreeMap::<_, Words>::new());
        for (symbol, after) in due.iter().filter(|it| !grammar.is_token(it.0)) {
            follow.entry(*symbol).or_default().extend(after.clone());
        }
        let follow = Vec::from_iter(follow);
        let expected = [oracle.is_ll(&due), oracle.is_ll(&follow), oracle.is_lr()];
        assert_eq!(lengths.map(|it| it < k), expected, "k = {k}\n{text}");
        for ((outcome, context), is_member) in outcomes.iter().zip(contexts).zip(expected) {
            let is_confirmed = outcome.witness(k).map(|it| oracle.confirms(context, it));
            assert_eq!(
                is_confirmed,
                (!is_member).then_some(true),
                "k = {k}\n{text}"
            );
        }
        let sets = sets::Sets::new(grammar, k, &mut Budget(1 << 30)).unwrap();
        assert_eq!(sets.first, oracle.first, "{text}");
        assert!(follow.iter().all(|it| sets.follow[it.0] == it.1), "{text}");
        if expected[0] {
            for row in table::Table::new(grammar, &classes, k).unwrap().rows {
                assert!(
                    if expected[1] { &follow } else { &due }
                        .contains(&(row.nonterminal, row.follow))
                );
            }
        }
    }
    lengths
}

#[test]
fn classes_witnesses_and_sets_are_those_of_the_canonical_constructions() {
    let count = std::env::var("SEEDS").map_or(150, |it| it.parse().unwrap());
    let seen: BTreeSet<_> = (0..count)
        .map(|seed| check(&random_grammar(seed)))
        .collect();
    for class in 0..3 {
        assert!(
            (0..=MOST).all(|length| seen.iter().any(|it| it[class] == length)),
            "{seen:?}"
        );
    }
}

#[test]
fn contexts_are_kept_apart() {
    assert_eq!(check("%%\ns: 'a' t | 'b' t 'c'; t: 'c' | ;"), [1, 3, 1]);
    // LR(2), but merging the states after `'e'` would lose that for every k.
    let text =
        "%%\ns: 'a' t 'x' 'c' | 'a' u 'x' 'd' | 'b' t 'x' 'd' | 'b' u 'x' 'c'; t: 'e'; u: 'e';";
    assert_eq!(check(text), [3, 3, 1]);
}

#[test]
fn a_search_that_is_cut_short_says_so() {
    let grammar = &oxyacc_grammar::from_text("%%\ns: t 'x' | t 'y'; t: u u u; u: 'a' | 'b';");
    let (items, rules) = (lr::Items::new(grammar), &grammar.nonterminals[1].rules);
    for steps in (0..4000).step_by(37).chain([1 << 20]) {
        let mut choices = ll_choices(&items, SymbolId(5), rules.clone());
        let outcome =
            Search::new(grammar, Context::OpenRules).run(&mut choices, 9, &mut Budget(steps));
        assert!(outcome.length() == 3 || outcome.is_cut_short && outcome.length() < 3);
        assert!(steps < 1 << 20 || !outcome.is_cut_short);
    }
}
