//! Numbers what is left, and puts the [`Grammar`] together.

use super::Checker;
use super::contexts::Contexts;
use super::layouts::Plain;
use super::symbols::{Class, Key};
use super::types::Types;
use super::values::Lowering;
use crate::{Grammar, Nonterminal, Origin, Rule, RuleId, Start, SymbolId};
use oxyacc_syntax::spec::yacc::syntax::Form;
use oxyacc_syntax::vocabulary::{Token, TypeId};

impl Checker<'_> {
    pub(super) fn assemble(
        &mut self,
        tokens: &[(Key, u32)],
        types: &Types,
        contexts: &Contexts,
    ) -> Grammar {
        let mut lowering = Lowering::new(self, types, contexts);
        let nonterminals = self.symbols.sorted(Class::Nonterminal);
        let mut grammar = Grammar {
            useless: self.list_useless(&nonterminals),
            is_untyped: self.is_untyped(),
            settings: self.settings.clone(),
            ..Grammar::default()
        };
        let mut ids = vec![SymbolId::UNDEFINED; self.symbols.infos.len()];
        for &(key, code) in tokens {
            ids[key] = SymbolId::new(grammar.token_count());
            let token = self.token(key, code, lowering.type_of(key));
            grammar.vocabulary.tokens.push(token);
            grammar.precedence.push(self.symbols[key].precedence);
        }
        grammar.nonterminals.push(Nonterminal {
            name: "$accept".to_owned(),
            origin: Origin::Accept,
            place: self.symbols[Key::END].place,
            ..Nonterminal::default()
        });
        for key in nonterminals
            .into_iter()
            .filter(|&it| !self.symbols[it].is_useless)
        {
            let info = &self.symbols[key];
            ids[key] = SymbolId::new(grammar.symbol_count());
            grammar.nonterminals.push(Nonterminal {
                name: info.name.clone(),
                value: lowering.type_of(key),
                rules: Vec::new(),
                origin: info.origin,
                place: info.place,
            });
        }
        self.add_starts(&mut grammar, &ids);
        for plain in self.plains.iter().filter(|plain| !plain.is_useless) {
            let mut rule = self.rule(plain, &ids, tokens.len());
            if self.has_rust_code {
                rule.semantics = lowering.semantics(plain);
            }
            add_rule(&mut grammar, rule);
        }
        grammar.useless.tokens = unused_tokens(&grammar);
        if self.has_rust_code {
            let scripts = self.declared.initial_actions.iter();
            grammar.initial_actions = scripts.map(|&it| lowering.initial_action(it)).collect();
            grammar.items = self.declared.items.iter().copied().cloned().collect();
            grammar.vocabulary.params = self.declared.params.clone();
            grammar.vocabulary.generics = self.declared.generics.clone();
        }
        (grammar.vocabulary.types, grammar.actions) = (lowering.type_names, lowering.actions);
        let mut found = lowering.found;
        self.found.list.append(&mut found);
        grammar
    }

    /// The name that code knows a token by.
    pub(super) fn token_name(&self, key: Key) -> Option<String> {
        let info = &self.symbols[key];
        let name = match &*info.name {
            _ if info.form != Form::Name || info.origin == Origin::Accept => return None,
            "$end" => "YYEOF",
            "error" => "YYerror",
            "$undefined" => "YYUNDEF",
            name => name,
        };
        Some(format!("{}{name}", self.declared.token_prefix))
    }

    fn token(&self, key: Key, code: u32, value: Option<TypeId>) -> Token {
        let info = &self.symbols[key];
        Token {
            spelling: info.spelling().to_owned(),
            name: self.token_name(key),
            character: match info.form {
                Form::Character(character) => Some(character),
                _ => None,
            },
            alias: match info
                .alias
                .as_ref()
                .map_or(&info.form, |(alias, _)| &alias.form)
            {
                Form::String(text) => Some(text.clone()),
                _ => None,
            },
            is_keyword: info.is_keyword,
            value,
            code,
            place: info.place,
        }
    }

    fn add_starts(&self, grammar: &mut Grammar, ids: &[SymbolId]) {
        for &(key, place, selector) in &self.declared.starts {
            let (symbol, selector) = (ids[key], selector.map(|it| ids[it]));
            grammar.starts.push(Start { symbol, selector });
            let rule = Rule {
                lhs: SymbolId::new(grammar.token_count()),
                rhs: selector
                    .into_iter()
                    .chain([symbol, SymbolId::END])
                    .collect(),
                place,
                ..Rule::default()
            };
            add_rule(grammar, rule);
        }
    }

    fn rule(&self, plain: &Plain, ids: &[SymbolId], token_count: usize) -> Rule {
        let layout = &self.layouts[plain.layout];
        let mut rule = Rule {
            lhs: ids[plain.lhs],
            rhs: self.rhs(plain).iter().map(|&key| ids[key]).collect(),
            ..Rule::default()
        };
        if let Some((frame, at)) = plain.embedded {
            let member = &self.drafts[layout.frames[frame].draft].members[at];
            (rule.place, rule.expected_conflicts) = (member.place, member.expected_conflicts);
            return rule;
        }
        let draft = &self.drafts[layout.host().draft];
        (rule.place, rule.expected_conflicts) = (draft.place, draft.expected_conflicts);
        let last_token = rule
            .rhs
            .iter()
            .copied()
            .rfind(|it| it.index() < token_count);
        let by_default = last_token.filter(|_| !self.declared.lacks_default_prec);
        rule.precedence_token = layout.prec.map(|(key, _)| ids[key]).or(by_default);
        rule.has_explicit_prec = layout.prec.is_some();
        rule
    }
}

fn add_rule(grammar: &mut Grammar, rule: Rule) {
    let lhs = rule.lhs.index() - grammar.token_count();
    (grammar.nonterminals[lhs].rules).push(RuleId::new(grammar.rules.len()));
    grammar.rules.push(rule);
}

fn unused_tokens(grammar: &Grammar) -> Vec<SymbolId> {
    let mut is_used = vec![false; grammar.symbol_count()];
    for rule in &grammar.rules {
        for &symbol in rule.rhs.iter().chain(&rule.precedence_token) {
            is_used[symbol] = true;
        }
    }
    let tokens = SymbolId::all(grammar.token_count());
    tokens
        .filter(|&it| it >= SymbolId::FIRST_DECLARED && !is_used[it])
        .collect()
}
