//! A machine for the runtime's engines that checks each thing it is told, so that hundreds of grammars
//! can be tried without compiling any. Every other symbol has a value, and every rule an action.

use oxyacc_grammar::{Grammar, SymbolId};
use oxyacc_runtime::format2::top_down::{self, TopDownMachine};
use oxyacc_runtime::format2::{
    Control, Driver, Engine, Fault, Halt, LrMachine, Machine, Names, Stack, Tables,
};
use oxyacc_runtime::{Error, Span};
use std::cell::RefCell;

/// What the engines read, for one grammar.
pub struct Language<'a, T> {
    pub grammar: &'a Grammar,
    pub spellings: Vec<&'a str>,
    pub tables: T,
    pub exits: Vec<u32>,
    pub checked: Vec<usize>,
    pub shortest_parse: Vec<u32>,
    pub rule_symbols: &'static [Vec<u32>],
}

/// How one parse is run.
#[derive(Clone, Copy, Debug, Default)]
pub struct Trial {
    pub pushes: bool,
    pub max_errors: Option<usize>,
    pub max_depth: Option<usize>,
    /// The number of the action that fails, and whether it aborts.
    pub failure: Option<(usize, bool)>,
}

#[derive(Debug, Default)]
pub struct Record {
    pub symbols: Vec<usize>,
    /// The tokens that were shifted or dropped, but not made up.
    pub input: Vec<usize>,
    pub made_up: Vec<usize>,
    pub dropped: usize,
    pub popped: usize,
    pub errors: Vec<Error>,
    actions: usize,
    values: Vec<usize>,
    makes_up: bool,
}

pub struct Checker<'a, T> {
    language: &'a Language<'a, T>,
    trial: Trial,
    record: &'a RefCell<Record>,
}

impl<'a, T> Language<'a, T> {
    pub fn new(grammar: &'a Grammar, tables: T, exits: Vec<u32>, checked: Vec<usize>) -> Self {
        let symbols = grammar.rules.iter().map(|rule| {
            let sides = [rule.lhs].into_iter().chain(rule.rhs.iter().copied());
            [0].into_iter().chain(sides.map(|it| it.0)).collect()
        });
        let parses = oxyacc_tables::completion::shortest_parses(grammar);
        Self {
            grammar,
            spellings: (grammar.vocabulary.tokens.iter().map(|it| &*it.spelling)).collect(),
            tables,
            exits,
            checked,
            shortest_parse: parses.unwrap().remove(0),
            rule_symbols: Vec::from_iter(symbols).leak(),
        }
    }

    /// Demands one whole tree that holds all of the input, in which kind 2 is a lexical error.
    pub fn parse<E: for<'c> Engine<Checker<'c, T>>>(
        &self,
        input: &[usize],
        trial: Trial,
    ) -> Record {
        let record = RefCell::default();
        let checker = Checker {
            language: self,
            trial,
            record: &record,
        };
        let mut driver = Driver::<_, E, _>::new(checker, 0, |_| Some(()));
        if let Some(limit) = trial.max_errors {
            driver = driver.max_errors(limit);
        }
        if let Some(limit) = trial.max_depth {
            driver = driver.max_depth(limit);
        }
        let parsed = if trial.pushes {
            for (at, &kind) in input.iter().enumerate() {
                driver.push(kind, Span::new(at, at + 1));
            }
            driver.finish()
        } else {
            driver.parse_tokens(input.iter().copied())
        };
        let ((), errors) = parsed.whole();
        let mut record: Record = record.into_inner();
        assert_eq!(record.input, input);
        assert_eq!(record.symbols[0], self.grammar.starts[0].symbol.index());
        assert!(matches!(record.symbols[1..], [] | [0]), "{record:?}");
        assert!(errors.len() <= trial.max_errors.unwrap_or(usize::MAX));
        record.errors = errors;
        record
    }
}

impl<T> Checker<'_, T> {
    /// An action finds the values of its own symbols, and so none that was made up.
    fn act(&mut self, rule: usize) -> Result<(), Halt> {
        let (rule, record) = (
            &self.language.grammar.rules[rule],
            &mut *self.record.borrow_mut(),
        );
        for symbol in rule
            .rhs
            .iter()
            .rev()
            .filter(|it| self.has_value(it.index()))
        {
            assert_eq!(record.values.pop(), Some(symbol.index()));
        }
        record.actions += 1;
        if let Some((number, aborts)) = self.trial.failure {
            assert!(
                !aborts || record.actions <= number,
                "an action ran after YYABORT"
            );
            if record.actions == number {
                let fault = if aborts { Fault::Abort } else { Fault::Recover };
                return Err(Halt::Failed(fault, rule.rhs.len(), 0..0));
            }
        }
        record
            .values
            .extend(Some(rule.lhs.index()).filter(|&it| self.has_value(it)));
        Ok(())
    }
}

impl<T> Machine for Checker<'_, T> {
    type Token = usize;

    const TRACKS_SPANS: bool = true;
    const KEEPS_WHOLE: bool = true;

    fn names(&self) -> Names<'_> {
        Names {
            spellings: &self.language.spellings,
            keywords: &[],
        }
    }

    fn kind(token: &usize) -> usize {
        *token
    }

    fn make_up(&mut self) {
        self.record.borrow_mut().makes_up = true;
    }

    fn shift(&mut self, kind: usize, token: Option<usize>, span: Span) {
        let record = &mut *self.record.borrow_mut();
        record.symbols.push(kind);
        record.values.extend(token.filter(|&it| self.has_value(it)));
        if std::mem::take(&mut record.makes_up) {
            assert!(span.is_empty() && token.is_none());
            record.made_up.push(kind);
        } else if kind != SymbolId::END.index() {
            assert_eq!(span.start, record.input.len());
            record.input.push(kind);
        }
    }

    fn skip(&mut self, kind: usize, span: Span) {
        let record = &mut *self.record.borrow_mut();
        assert_eq!(span.start, record.input.len());
        record.input.push(kind);
        record.dropped += 1;
    }

    fn discard(&mut self, _: usize) {
        let record = &mut *self.record.borrow_mut();
        record.symbols.pop().unwrap();
        record.popped += 1;
    }

    fn reduced(&mut self, rule: usize) {
        let (rule, record) = (
            &self.language.grammar.rules[rule],
            &mut *self.record.borrow_mut(),
        );
        for symbol in rule.rhs.iter().rev() {
            assert_eq!(record.symbols.pop(), Some(symbol.index()));
        }
        record.symbols.push(rule.lhs.index());
    }

    fn shortest_parse(&self, _: usize) -> &[u32] {
        &self.language.shortest_parse
    }

    fn rule_symbols(&self, rule: usize) -> &'static [u32] {
        &self.language.rule_symbols[rule]
    }

    fn has_value(&self, symbol: usize) -> bool {
        symbol > SymbolId::UNDEFINED.index() && symbol.is_multiple_of(2)
    }

    fn drop_value(&mut self, symbol: usize) {
        if self.has_value(symbol) {
            assert_eq!(self.record.borrow_mut().values.pop(), Some(symbol));
        }
    }
}

impl LrMachine for Checker<'_, Tables<'_, u32>> {
    type Entry = u32;

    fn tables<'t>(&self) -> &'t Tables<'t, u32>
    where
        Self: 't,
    {
        &self.language.tables
    }

    fn exits<'t>(&self) -> &'t [u32]
    where
        Self: 't,
    {
        &self.language.exits
    }

    fn checks(&self, kind: usize) -> bool {
        self.language.checked.contains(&kind)
    }

    fn reduce(
        &mut self,
        code: usize,
        state: usize,
        stack: &mut Stack,
        _: &mut Control,
    ) -> Result<usize, Halt> {
        let tables = self.tables();
        match tables.reductions[3 * (code - tables.reading)] {
            0 => {}
            rule => self.act(rule as usize)?,
        }
        self.reduce_by_table(code, state, stack)
    }
}

impl TopDownMachine for Checker<'_, top_down::Tables<'_>> {
    fn tables(&self) -> &top_down::Tables<'_> {
        &self.language.tables
    }

    fn lasting_tables<'t>(&self) -> Option<&'t top_down::Tables<'t>>
    where
        Self: 't,
    {
        Some(&self.language.tables)
    }

    fn exits<'t>(&self) -> &'t [u32]
    where
        Self: 't,
    {
        &self.language.exits
    }

    fn reduce(&mut self, rule: usize, stack: &mut Stack, _: &mut Control) -> Result<(), Halt> {
        self.act(rule)?;
        self.complete(rule, self.language.grammar.rules[rule].rhs.len(), stack);
        Ok(())
    }

    fn omit(&mut self, _: Span) {
        panic!("a typed tree has no symbol left out");
    }
}
