//! The expanded rules as a tree sees them: only the useful ones, and without their code.

use crate::lower::expanded::Expanded;
use crate::lower::inline::Bnf;
use crate::model::{self, Model, SymbolIndex, Term, UseIndex};
use crate::{Grammar, SymbolId};
use oxyacc_syntax::spec::yacc::syntax::Word;
use oxyacc_syntax::util::{iter::Gather, text::join};
use oxyacc_syntax::vocabulary::Token;

pub struct Outline<'a> {
    pub expanded: &'a Expanded<'a>,
    pub model: &'a Model,
    /// For each symbol, its useful rules.
    pub rules: Vec<Vec<usize>>,
    /// Those of the useful rules, in order.
    pub all_children: Vec<Child>,
    /// For each rule and past the last, the index of its first child.
    firsts: Vec<usize>,
    /// For each symbol that is a token.
    pub tokens: Vec<Option<(SymbolId, &'a Token)>>,
}

/// A member of a rule that is no action.
pub struct Child {
    /// In [`Outline::all_children`].
    pub index: usize,
    pub rule: usize,
    /// The index of that rule among the alternatives of its symbol.
    pub alternative: usize,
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
        let mut outline = Self {
            expanded,
            model: expanded.model,
            rules: vec![Vec::new(); expanded.symbols.len()],
            all_children: Vec::new(),
            firsts: vec![0; expanded.rules.len() + 1],
            tokens: vec![None; expanded.symbols.len()],
        };
        let mut alternatives = vec![0; expanded.symbols.len()];
        for (index, rule) in expanded.rules.iter().enumerate() {
            for (number, &member) in rule.numbered.iter().enumerate() {
                let it = &rule.members[member];
                if is_useful[index] && it.code.is_none() {
                    outline.all_children.push(Child {
                        index: outline.all_children.len(),
                        rule: index,
                        alternative: alternatives[rule.lhs],
                        symbol: it.symbol,
                        source: it.source,
                        number,
                        member,
                    });
                }
            }
            outline.firsts[index + 1] = outline.all_children.len();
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

    pub fn rules(&self, symbol: SymbolIndex) -> &[usize] {
        &self.rules[symbol]
    }

    pub fn children(&self, rule: usize) -> &[Child] {
        &self.all_children[self.firsts[rule]..self.firsts[rule + 1]]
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
        matches!(self.definition(symbol), Some(it) if !it.is_standard)
    }

    /// Whether it is an instance of a standard rule that has `word` in its name.
    pub fn is_standard(&self, symbol: SymbolIndex, word: &str) -> bool {
        matches!(self.definition(symbol), Some(it) if it.is_standard && it.name.contains(word))
    }

    /// Whether it is a token, a nonterminal without parameters, and so no helper.
    pub fn is_written(&self, symbol: SymbolIndex) -> bool {
        symbol.index() < self.model.symbols.len()
    }

    pub fn holds(&self, rule: usize, symbol: SymbolIndex) -> bool {
        self.children(rule).iter().any(|it| it.symbol == symbol)
    }

    /// A rule as it was written, without its code.
    pub fn show(&self, rule: usize) -> String {
        let lhs = &self.model.symbols[self.written(rule).lhs];
        let body = self.show_uses(&self.written(rule).members, " ");
        if self.written(rule).group.is_some() {
            format!("{}: ... ({body}) ...", lhs.name)
        } else if lhs.parameters.is_empty() {
            format!("{}: {body}", lhs.name)
        } else {
            let parameters = lhs.parameters.iter().map_vec(|it| it.text.clone());
            format!("{}({}): {body}", lhs.name, join(parameters.iter(), ", "))
        }
    }

    fn show_uses(&self, uses: &[UseIndex], separator: &str) -> String {
        let (mut text, mut before) = (String::new(), "");
        for &index in uses {
            let it = &self.model.uses[index];
            if !matches!(it.term, Term::MidRuleAction(_)) {
                text += std::mem::replace(&mut before, separator);
                text += &self.show_term(it);
                if let Some(label) = &it.label {
                    text += &format!("[{}]", label.text);
                }
            }
        }
        text + if before.is_empty() { "%empty" } else { "" }
    }

    fn show_term(&self, it: &model::Use) -> String {
        let (symbols, rules) = (&self.model.symbols, &self.model.rules);
        let show = |uses: &[UseIndex]| self.show_uses(uses, ", ");
        match it.term {
            Term::Symbol(at) if symbols[at].is_keyword => symbols[at].spelling().to_owned(),
            Term::Symbol(at) => symbols[at].name.clone(),
            Term::Parameter(at) => symbols[rules[it.rule].lhs].parameters[at].text.clone(),
            Term::Instance(name, ref all) => format!("{}({})", show(&[name]), show(all)),
            Term::Repeat(operand, operator, _) => format!("{}{operator}", show(&[operand])),
            Term::Group(_, ref all) => {
                let all = (all.iter()).map_vec(|&it| self.show_uses(&rules[it].members, " "));
                format!("({})", join(all.iter(), " | "))
            }
            Term::MidRuleAction(_) | Term::Error => String::new(),
        }
    }
}
