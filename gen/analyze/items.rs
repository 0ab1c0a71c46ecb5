//! The items of each LR state, with their lookaheads.
//!
//! An automaton keeps lookaheads only for its reductions, so they are propagated anew here, over its
//! own states. That gives the LR(1) items of a canonical state, and for LALR and IELR the union of
//! those of the states that were merged. SLR has FOLLOW on its complete items, and LR(0) has nothing.

use super::Analysis;
use super::render::LIMIT;
use super::section::{Cell, Section, records};
use oxyacc_grammar::SymbolId;
use oxyacc_grammar::settings::Construction;
use oxyacc_syntax::diagnostic::Diagnostic;
use oxyacc_syntax::util::bits::BitSet;
use oxyacc_syntax::util::graph::close_sets;
use oxyacc_tables::lr::{self, Automaton, ItemId, Method, StateId};
use oxyacc_tables::names::{dotted_text, rule_text};
use std::rc::Rc;

/// No row of items is shorter, which tells early that there are too many.
const ROW_BYTES: usize = 16;

/// For each rule, the tokens on which a top-down parser chooses it.
pub fn predict_sets<'a>(analysis: &'a Analysis<'_>) -> Section<'a> {
    let grammar = analysis.grammar;
    let rules = oxyacc_grammar::RuleId::all(grammar.rules.len()).skip(grammar.starts.len());
    let rows = rules.map(move |rule| {
        vec![
            Cell::Number(rule.index()),
            Cell::Text(rule_text(grammar, rule)),
            analysis.columns.cell(&analysis.table.predict[rule], false),
        ]
    });
    let title = "Tokens that choose each rule";
    records("predict", title, &["rule", "text", "tokens"], rows)
}

pub fn items<'a>(analysis: &'a Analysis<'_>) -> Result<Section<'a>, Diagnostic> {
    let (grammar, method) = (analysis.grammar, Method::of(analysis.grammar));
    let resolved = lr::resolve(grammar, lr::build(grammar, method, &mut |_| {})?);
    let lookaheads = Lookaheads::new(analysis, &resolved.automaton)?;
    let shared = Rc::new((resolved, lookaheads));
    let rows = StateId::all(shared.0.details.len()).flat_map(move |state| {
        let (shared, origin) = (shared.clone(), shared.0.details[state].origin);
        let mut all = shared.0.closure(grammar, state);
        all.sort_by_key(|&it| shared.0.automaton.items.dot(it) == 0);
        all.into_iter().map(move |item| {
            let (resolved, lookaheads) = &*shared;
            let items = &resolved.automaton.items;
            let (id, next) = (items.rule(item), items.next(item));
            let (rule, none) = (&grammar.rules[id], BitSet::new(grammar.token_count()));
            let tokens = match method.construction {
                Construction::Slr if next.is_none() => &analysis.table.sets.follow[rule.lhs],
                Construction::Slr | Construction::Lr0 => &none,
                _ => {
                    &lookaheads.sets[lookaheads.index(analysis, &resolved.automaton, origin, item)]
                }
            };
            let (lhs, rhs) = (
                grammar.name(rule.lhs),
                dotted_text(grammar, &rule.rhs, items.dot(item)),
            );
            let successor = next.and_then(|it| resolved.tables.states[state].successor(it));
            vec![
                Cell::Number(state.index()),
                Cell::Number(id.index()),
                Cell::Text(format!("{lhs}{} {rhs}", grammar.settings.arrow())),
                analysis.columns.cell(tokens, false),
                Cell::List(
                    Vec::from_iter(successor.map(|it| Cell::Number(it.index()))),
                    "",
                ),
            ]
        })
    });
    let title = format!("Items: {}", super::tables::name(method.construction));
    let fields = &["state", "rule", "item", "lookaheads", "next"];
    Ok(records("lr_items", &title, fields, rows))
}

/// Each state has a set for each item of its kernel, and then one for each of its gotos, which all
/// the items that start a rule of that nonterminal share.
struct Lookaheads {
    /// For each state, the index of its first set.
    starts: Vec<usize>,
    sets: Vec<BitSet>,
}

impl Lookaheads {
    fn new(analysis: &Analysis<'_>, automaton: &Automaton) -> Result<Self, Diagnostic> {
        let (grammar, items) = (analysis.grammar, &automaton.items);
        let (mut starts, mut count, mut rows) = (Vec::new(), 0, 0);
        for state in &automaton.states {
            starts.push(count);
            count += state.kernel.len() + state.gotos().len();
            let rules = state
                .gotos()
                .iter()
                .map(|it| grammar.nonterminal(it.0).rules.len());
            rows += state.kernel.len() + rules.sum::<usize>();
        }
        if !LIMIT.allows(rows * ROW_BYTES) || !LIMIT.allows(count * grammar.token_count() / 64) {
            return Err(LIMIT.refusal());
        }
        let sets = vec![BitSet::new(grammar.token_count()); count];
        let (mut all, mut sources) = (Self { starts, sets }, vec![Vec::new(); count]);
        for state in StateId::all(automaton.states.len()) {
            for item in automaton.closure(grammar, state) {
                let Some(symbol) = items.next(item) else {
                    continue;
                };
                let own = all.index(analysis, automaton, state, item) as u32;
                if let Some(next) = automaton.states[state].successor(symbol) {
                    sources[all.index(analysis, automaton, next, item.advanced())].push(own);
                }
                if !grammar.is_token(symbol) {
                    let (goto, rest) = (all.of_goto(automaton, state, symbol), item.advanced());
                    (analysis.table.sets).add_first(items.rest(grammar, rest), &mut all.sets[goto]);
                    sources[goto].extend(items.ends_nullable(rest).then_some(own));
                }
            }
        }
        close_sets(&sources, &mut all.sets);
        Ok(all)
    }

    fn index(
        &self,
        analysis: &Analysis<'_>,
        automaton: &Automaton,
        state: StateId,
        item: ItemId,
    ) -> usize {
        let rule = automaton.items.rule(item);
        match automaton.items.dot(item) > 0 || analysis.grammar.is_accept_rule(rule) {
            true => self.starts[state] + automaton.states[state].kernel_position(item),
            false => self.of_goto(automaton, state, analysis.grammar.rules[rule].lhs),
        }
    }

    fn of_goto(&self, automaton: &Automaton, id: StateId, nonterminal: SymbolId) -> usize {
        let state = &automaton.states[id];
        self.starts[id] + state.kernel.len() + state.position(nonterminal) - state.shift_count
    }
}
