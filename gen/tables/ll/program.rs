//! The tables that the runtime's LL(1) engine runs.
//!
//! Each rule is a run of instructions, and the engine's state is a position among them. Recursive
//! descent is generated from the same positions, which lets it hand a parse over to the tables.

use super::Plan;
#[cfg(not(feature = "runtime"))]
use entries::{BLANK, Choice, Item, Rule};
use oxyacc_grammar::settings::Algorithm;
use oxyacc_grammar::{Grammar, RuleId, SymbolId};
#[cfg(feature = "runtime")]
use oxyacc_runtime::format2::top_down::{BLANK, Choice, Item, Rule, Tables};
use oxyacc_syntax::util::iter::Gather;

/// The owner of the runtime's `top_down::Tables`.
#[derive(Default)]
pub struct Program {
    pub tokens: usize,
    pub starts: Vec<u32>,
    pub items: Vec<Item>,
    pub rules: Vec<Rule>,
    pub choices: Vec<Choice>,
    pub cells: Vec<u32>,
    pub first: Vec<u32>,
    pub has_value: Vec<bool>,
    pub has_error_rules: bool,
    pub max_nesting: usize,
}

/// For recursive descent, unless the user sets a limit.
const MAX_NESTING: usize = 10_000;
/// The position of the one item that all loops end in.
pub const EXIT: u32 = 1;

impl Program {
    /// Without `keeps_values`, as in a tree, no symbol that recovery leaves out is missed.
    pub fn new(grammar: &Grammar, plan: &Plan, keeps_values: bool) -> Self {
        let mut symbols = grammar.rules.iter().concat_map(|rule| &rule.rhs);
        let mut program = Self {
            tokens: grammar.token_count(),
            items: vec![Item::Return; EXIT as usize + 1],
            has_error_rules: symbols.any(|&symbol| symbol == SymbolId::ERROR),
            max_nesting: match grammar.settings.algorithm {
                Algorithm::RecursiveDescent => MAX_NESTING,
                _ => usize::MAX,
            },
            has_value: SymbolId::all(grammar.symbol_count())
                .map_vec(|symbol| keeps_values && grammar.value_type(symbol).is_some()),
            ..Self::default()
        };
        for rule in RuleId::all(grammar.rules.len()) {
            program.add_rule(grammar, plan, rule);
        }
        for nonterminal in plan.looped.grammar.nonterminal_ids() {
            program.add_choice(plan, nonterminal);
        }
        program
    }

    fn choice_number(&self, nonterminal: SymbolId) -> u32 {
        nonterminal.0 - self.tokens as u32
    }

    fn add_rule(&mut self, grammar: &Grammar, plan: &Plan, id: RuleId) {
        let rule = &grammar.rules[id];
        let repeats = rule.rhs.first() == Some(&rule.lhs);
        let start = self.items.len() as u32;
        self.rules.push(Rule {
            start,
            lhs: rule.lhs.0,
            length: rule.rhs.len() as u32,
            context: rule.semantics.context.len() as u32,
            repeats,
        });
        // A parse starts at its own symbol, so it needs no token to select that.
        let selector = grammar.starts.get(id.index()).and_then(|it| it.selector);
        for &symbol in &rule.rhs[usize::from(repeats || selector.is_some())..] {
            self.items.push(match grammar.is_token(symbol) {
                true => Item::Token(symbol.0),
                false => Item::Call(self.choice_number(symbol)),
            });
        }
        match grammar.is_accept_rule(id) {
            true => self.starts.push(start),
            false => self.items.push(Item::Reduce(id.0)),
        }
        let tail = plan.looped.loop_of[rule.lhs];
        let last = tail.map_or(Item::Return, |tail| Item::Loop(self.choice_number(tail)));
        self.items.push(last);
    }

    fn add_choice(&mut self, plan: &Plan, nonterminal: SymbolId) {
        let (grammar, sets) = (&plan.looped.grammar, &plan.table.sets);
        let rules = plan.choices(nonterminal);
        let start = |rule: &RuleId| self.rules.get(rule.index()).map_or(EXIT, |it| it.start);

        let mut row = vec![BLANK; self.tokens];
        for rule in rules {
            for token in plan.table.predict[*rule].iter() {
                row[token] = start(rule);
            }
        }
        let mut first = vec![0; self.tokens.div_ceil(32)];
        for token in sets.first[nonterminal].iter() {
            first[token / 32] |= 1 << (token % 32);
        }
        let can_be_empty = |rule: &&RuleId| sets.all_nullable(&grammar.rules[**rule].rhs);
        let has_loop = matches!(plan.looped.loop_of.get(nonterminal.index()), Some(Some(_)));
        let choice = Choice {
            only: rules.first().filter(|_| rules.len() == 1).map(start),
            empty: rules.iter().find(can_be_empty).map(start),
            again: has_loop.then(|| self.reduction(rules[0]) as u32 + 1),
        };
        self.choices.push(choice);
        self.cells.append(&mut row);
        self.first.append(&mut first);
    }

    /// The position of a rule's action.
    pub fn reduction(&self, rule: RuleId) -> usize {
        let rule = self.rules[rule];
        (rule.start + rule.length) as usize - usize::from(rule.repeats)
    }

    #[cfg(feature = "runtime")]
    pub fn tables(&self) -> Tables<'_> {
        Tables {
            tokens: self.tokens,
            starts: &self.starts,
            items: &self.items,
            rules: &self.rules,
            choices: &self.choices,
            cells: &self.cells,
            first: &self.first,
            has_value: &self.has_value,
            has_error_rules: self.has_error_rules,
            max_nesting: self.max_nesting,
        }
    }
}

/// Stand-ins for the runtime's types, which document them. A build script only prints these, and
/// rustc checks what it prints against the originals.
#[cfg(not(feature = "runtime"))]
mod entries {
    pub const BLANK: u32 = 0;

    #[derive(Clone, Copy, Debug)]
    pub enum Item {
        Token(u32),
        Call(u32),
        Reduce(u32),
        Loop(u32),
        Return,
    }

    #[derive(Clone, Copy, Debug)]
    pub struct Rule {
        pub start: u32,
        pub lhs: u32,
        pub length: u32,
        pub context: u32,
        pub repeats: bool,
    }

    #[derive(Debug)]
    pub struct Choice {
        pub only: Option<u32>,
        pub empty: Option<u32>,
        pub again: Option<u32>,
    }
}
