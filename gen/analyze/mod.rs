//! `oxyacc analyze`: what the books compute of a grammar or a lexer.
//!
//! The tables follow the books and not the generated code: the LR table has no default reductions,
//! and the LL(1) table is that of the rules as written, with no loops. The LL(1) table is computed
//! whatever the topics, because most of them need its sets.

pub mod align;
pub mod attributes;
pub mod automata;
mod classes;
mod columns;
mod items;
mod lexer;
mod lookahead;
pub mod render;
mod section;
mod tables;

pub use classes::{nonlinearity, path_to};
use columns::TokenColumns;
pub use lexer::lexer_sections;
use oxyacc_grammar::{Grammar, RuleId, SymbolId};
use oxyacc_syntax::diagnostic::Diagnostic;
use oxyacc_tables::ll::recursion::LeftRecursion;
use oxyacc_tables::ll::table::{Conflict, Table};
use oxyacc_tables::names::rule_text;
use section::{Cell, Section, records};

/// What can be asked for by itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Topic {
    /// The numbered rules
    Rules,
    /// Nullable, FIRST and FOLLOW
    Sets,
    /// For each rule, the tokens that choose it; for a .y grammar, only on request
    Predict,
    /// The LL(1) table and its conflicts, and the LL(k) table
    Ll1,
    /// The items of each LR state, with their lookaheads; for a .y grammar, only on request
    Items,
    /// The ACTION/GOTO table of `lr.type`
    Lr,
    /// Useless symbols
    Useless,
    /// Left recursion
    Recursion,
    /// The classes that the grammar is in
    Classes,
    /// The lexer's automata
    Lexer,
    /// The NFA, the subsets and the minimal DFA of patterns or a linear grammar; if large, only on request
    Automata,
}

pub struct Analysis<'a> {
    grammar: &'a Grammar,
    columns: TokenColumns,
    table: Table,
    recursion: LeftRecursion,
    conflicts: Vec<Conflict>,
    pub lookahead: lookahead::Lookahead,
    /// The last rows of the classes, if the grammar has attributes.
    pub attribute_classes: Vec<(String, Option<String>)>,
}

impl<'a> Analysis<'a> {
    pub fn new(grammar: &'a Grammar, lookahead: usize) -> Result<Self, Diagnostic> {
        let table = Table::new(grammar)?;
        let recursion = LeftRecursion::new(grammar, &table.sets);
        Ok(Self {
            grammar,
            columns: TokenColumns::new(grammar),
            conflicts: table.conflicts(grammar, &recursion),
            table,
            recursion,
            lookahead: lookahead::Lookahead::up_to(lookahead),
            attribute_classes: Vec::new(),
        })
    }

    pub fn sections(&self, topic: Topic) -> Result<Vec<Section<'_>>, Diagnostic> {
        Ok(match topic {
            Topic::Rules => vec![self.rules()],
            Topic::Sets => [self.sets()]
                .into_iter()
                .chain(self.sets_with_lookahead())
                .collect(),
            Topic::Predict => vec![items::predict_sets(self)],
            Topic::Items => vec![items::items(self)?],
            Topic::Ll1 => [tables::ll1_table(self), self.ll1_conflicts()]
                .into_iter()
                .chain(self.llk_table()?)
                .collect(),
            Topic::Lr => vec![tables::lr_table(self)?],
            Topic::Useless => vec![self.useless()],
            Topic::Recursion => vec![self.left_recursion()],
            Topic::Classes => vec![self.classes()?],
            Topic::Lexer | Topic::Automata => Vec::new(),
        })
    }

    fn names(&self, symbols: &[SymbolId]) -> Vec<Cell> {
        let names = symbols.iter().map(|&symbol| self.grammar.name(symbol));
        names.map(Cell::text).collect()
    }

    fn rules(&self) -> Section<'_> {
        let rows = self.grammar.rules.iter().enumerate().map(|(number, rule)| {
            let mut rhs = self.names(&rule.rhs);
            rhs.extend(rhs.is_empty().then_some(Cell::Epsilon));
            let lhs = Cell::text(self.grammar.name(rule.lhs));
            vec![Cell::Number(number), lhs, Cell::List(rhs, " ")]
        });
        records("rules", "Rules", &["rule", "left", "right"], rows)
    }

    fn sets(&self) -> Section<'_> {
        let sets = &self.table.sets;
        let rows = self.grammar.nonterminal_ids().skip(1).map(move |symbol| {
            vec![
                Cell::text(self.grammar.name(symbol)),
                Cell::Flag(sets.nullable[symbol]),
                self.columns
                    .cell(&sets.first[symbol], sets.nullable[symbol]),
                self.columns.cell(&sets.follow[symbol], false),
            ]
        });
        let fields = &["nonterminal", "nullable", "FIRST", "FOLLOW"];
        records("sets", "Sets", fields, rows)
    }

    fn ll1_conflicts(&self) -> Section<'_> {
        let rows = self.conflicts.iter().map(|conflict| {
            let lhs = self.grammar.rules[conflict.rules[0]].lhs;
            let rules = conflict.rules.map(|rule| Cell::Number(rule.index()));
            vec![
                Cell::text(self.grammar.name(lhs)),
                Cell::text(conflict.kind.name()),
                Cell::List(rules.into(), "/"),
                Cell::List(self.names(&conflict.tokens), " "),
            ]
        });
        let fields = &["nonterminal", "kind", "rules", "tokens"];
        records("ll1_conflicts", "LL(1) conflicts", fields, rows)
    }

    fn useless(&self) -> Section<'_> {
        let useless = &self.grammar.useless;
        let row = |name: &str, reason| vec![Cell::text(name), Cell::text(reason)];
        let nonterminals = useless
            .nonterminals
            .iter()
            .map(move |it| match it.is_productive {
                true => row(&it.name, "unreachable"),
                false => row(&it.name, "unproductive"),
            });
        let tokens = useless.tokens.iter();
        let rows =
            nonterminals.chain(tokens.map(move |&t| row(self.grammar.name(t), "unused token")));
        records("useless", "Useless symbols", &["symbol", "reason"], rows)
    }

    /// The shortest cycle of each left-recursive nonterminal. A long one is not repeated for each
    /// of its members, which would take quadratic room. The searches can take quadratic time, so
    /// past their limit a row shows only a rule with which a cycle starts.
    fn left_recursion(&self) -> Section<'_> {
        let grammar = self.grammar;
        const LONG: usize = 12;
        const MOST_STEPS: usize = 5_000_000;
        let (mut is_shown, mut steps) = (vec![false; grammar.symbol_count()], 0);
        let rows = grammar.nonterminal_ids().filter_map(move |symbol| {
            if is_shown[symbol] {
                return None;
            }
            let rules = &grammar.nonterminal(symbol).rules;
            let first = rules.iter().find(|&&rule| self.recursion.holds(rule))?;
            let name = Cell::text(grammar.name(symbol));
            let text = |&rule: &RuleId| Cell::Text(rule_text(grammar, rule));
            if steps > MOST_STEPS && !self.recursion.is_immediate(symbol) {
                let gap = format!("(past the limit of {MOST_STEPS} steps)");
                let cycle = Cell::List(vec![Cell::Text(gap)], "");
                let first = Cell::List(vec![text(first)], "");
                return Some(vec![name, Cell::text("indirect"), cycle, first]);
            }
            let cycle = self.recursion.counted_cycle(grammar, rules, &mut steps);
            let kind = match cycle[..] {
                [only] if grammar.rules[only].rhs[0] == symbol => "direct",
                [_] => "hidden",
                _ => "indirect",
            };
            let along = cycle.iter().map(|&rule| grammar.rules[rule].lhs);
            let along: Vec<SymbolId> = along.chain([symbol]).collect();
            along
                .iter()
                .for_each(|&member| is_shown[member] |= cycle.len() > LONG);
            Some(vec![
                name,
                Cell::text(kind),
                Cell::List(self.names(&along), " → "),
                Cell::List(cycle.iter().map(text).collect(), "; "),
            ])
        });
        let fields = &["nonterminal", "kind", "cycle", "rules"];
        records("left_recursion", "Left recursion", fields, rows)
    }

    fn classes(&self) -> Result<Section<'_>, Diagnostic> {
        let rows = self
            .add_classes_with_lookahead(classes::classes(self)?)?
            .into_iter()
            .chain(self.attribute_classes.clone())
            .map(|(name, reason)| {
                let is_member = Cell::Flag(reason.is_none());
                vec![
                    Cell::text(name),
                    is_member,
                    Cell::Text(reason.unwrap_or_default()),
                ]
            });
        let fields = &["class", "member", "reason"];
        Ok(records("classes", "Classes", fields, rows))
    }
}
