//! The expanded rules as a tree sees them: only the useful ones, and without their code.

use crate::lower::expanded::Expanded;
use crate::lower::inline::Bnf;
use crate::model::{self, Model, RuleIndex, SymbolIndex, Term, UseIndex};
use crate::{Grammar, SymbolId};
use oxyacc_syntax::spec::yacc::syntax::Word;
use oxyacc_syntax::util::iter::Gather;
use oxyacc_syntax::vocabulary::Token;

pub struct Outline<'a> {
    pub expanded: &'a Expanded<'a>,
    pub model: &'a Model,
    /// For each symbol, its useful rules.
    pub rules: Vec<Vec<usize>>,
    /// For each rule.
    pub children: Vec<Vec<Child>>,
    /// For each rule, its index among the alternatives of its symbol.
    pub alternative: Vec<usize>,
    /// For each symbol that is a token.
    pub tokens: Vec<Option<(SymbolId, &'a Token)>>,
}

/// A member of a rule that is no action.
#[derive(Clone, Copy)]
pub struct Child {
    pub symbol: SymbolIndex,
    /// Groups that are alike share their rules, and this is then in the first of them.
    pub source: UseIndex,
    /// Its index among the members that the user wrote.
    pub number: usize,
    /// Its index among the members of the expanded rule.
    pub member: usize,
}

impl<'a> Outline<'a> {
    pub fn new(bnf: &'a Bnf<'a>, grammar: &'a Grammar) -> Self {
        let expanded = &bnf.expanded;
        let mut is_useful = vec![false; expanded.rules.len()];
        for rule in &bnf.rules {
            for part in &bnf.sides[rule.side].parts {
                is_useful[part.rule] = true;
            }
        }
        let count = expanded.symbols.len();
        let mut outline = Self {
            expanded,
            model: expanded.model,
            rules: vec![Vec::new(); count],
            children: Vec::new(),
            alternative: Vec::new(),
            tokens: vec![None; count],
        };
        let mut alternatives = vec![0; count];
        for (index, rule) in expanded.rules.iter().enumerate() {
            let mut children = Vec::new();
            for (number, &member) in rule.numbered.iter().enumerate() {
                let it = &rule.members[member];
                if it.code.is_none() {
                    children.push(Child {
                        symbol: it.symbol,
                        source: it.source,
                        number,
                        member,
                    });
                }
            }
            outline.children.push(children);
            outline.alternative.push(alternatives[rule.lhs]);
            alternatives[rule.lhs] += 1;
            if is_useful[index] {
                outline.rules[rule.lhs].push(index);
            }
        }
        for (id, token) in grammar.vocabulary.tokens.iter().enumerate() {
            if let Some(symbol) = grammar.definitions[id] {
                outline.tokens[symbol] = Some((SymbolId::new(id), token));
            }
        }
        outline
    }

    pub fn lhs(&self, rule: usize) -> SymbolIndex {
        self.expanded.rules[rule].lhs
    }

    pub fn written(&self, rule: usize) -> &'a model::Rule {
        &self.model.rules[self.expanded.rules[rule].source]
    }

    pub fn label(&self, child: &Child) -> Option<&'a Word> {
        self.model.uses[child.source].label.as_ref()
    }

    /// What a symbol is, or is an instance of. A group has none.
    pub fn definition(&self, symbol: SymbolIndex) -> Option<&'a model::Symbol> {
        Some(&self.model.symbols[self.expanded.symbols[symbol].definition?])
    }

    /// Whether the user gave it a name: it is neither a group nor an instance of a standard rule.
    pub fn is_named(&self, symbol: SymbolIndex) -> bool {
        self.definition(symbol).is_some_and(|it| !it.is_standard)
    }

    /// Whether it is an instance of a standard rule that has `word` in its name.
    pub fn is_standard(&self, symbol: SymbolIndex, word: &str) -> bool {
        (self.definition(symbol)).is_some_and(|it| it.is_standard && it.name.contains(word))
    }

    /// Whether it is a token, a nonterminal without parameters, and so no helper.
    pub fn is_written(&self, symbol: SymbolIndex) -> bool {
        symbol.index() < self.model.symbols.len()
    }

    pub fn holds(&self, rule: usize, symbol: SymbolIndex) -> bool {
        self.children[rule].iter().any(|it| it.symbol == symbol)
    }

    /// A rule as it was written, without its code.
    pub fn show(&self, rule: usize) -> String {
        let source = self.expanded.rules[rule].source;
        let lhs = &self.model.symbols[self.written(rule).lhs];
        let body = self.show_members(source);
        if self.written(rule).group.is_some() {
            format!("{}: ... ({body}) ...", lhs.name)
        } else if lhs.parameters.is_empty() {
            format!("{}: {body}", lhs.name)
        } else {
            let parameters = lhs.parameters.iter().map_vec(|it| &*it.text);
            format!("{}({}): {body}", lhs.name, parameters.join(", "))
        }
    }

    fn show_members(&self, rule: RuleIndex) -> String {
        let mut members = self.model.rules[rule].members.clone();
        members.retain(|&it| !matches!(self.model.uses[it].term, Term::MidRuleAction(_)));
        match members.len() {
            0 => "%empty".to_owned(),
            _ => members.iter().map_vec(|&it| self.show_use(it)).join(" "),
        }
    }

    fn show_use(&self, index: UseIndex) -> String {
        let (model, it) = (self.model, &self.model.uses[index]);
        let term = match &it.term {
            Term::Symbol(symbol) if model.symbols[*symbol].is_keyword => {
                model.symbols[*symbol].spelling().to_owned()
            }
            Term::Symbol(symbol) => model.symbols[*symbol].name.clone(),
            Term::Parameter(at) => {
                (model.symbols[model.rules[it.rule].lhs].parameters[*at].text).clone()
            }
            Term::Instance(name, arguments) => {
                let arguments = arguments.iter().map_vec(|&it| self.show_use(it));
                format!("{}({})", self.show_use(*name), arguments.join(", "))
            }
            Term::Repeat(operand, operator, _) => format!("{}{operator}", self.show_use(*operand)),
            Term::Group(_, rules) => {
                let alternatives = rules.iter().map_vec(|&it| self.show_members(it));
                format!("({})", alternatives.join(" | "))
            }
            Term::MidRuleAction(_) | Term::Error => String::new(),
        };
        match &it.label {
            Some(label) => format!("{term}[{}]", label.text),
            None => term,
        }
    }
}
