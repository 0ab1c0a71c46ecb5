//! Numbers tokens, nonterminals and rules as Bison does, and puts the [`Grammar`] together.
//!
//! The numbers decide which rule wins a reduce/reduce conflict and how states are numbered, so a
//! report can be laid beside Bison's.

use super::expanded::Expanded;
use super::inline::{Bnf, BnfRule};
use super::values::Values;
use crate::model::RuleIndex;
use crate::model::{self, Class, SymbolIndex, Term, UseIndex};
use oxyacc_syntax::util::iter::Gather;

use crate::{Grammar, Nonterminal, Origin, Rule, RuleId, RuleSource, Start, SymbolId};
use oxyacc_syntax::diagnostic::Diagnostic;
use oxyacc_syntax::spec::yacc::syntax::{Form, ItemKind};
use oxyacc_syntax::util::hash::Map;
use oxyacc_syntax::vocabulary::Token;

const ERROR_CODE: u32 = 256;

pub fn number(bnf: &Bnf<'_>, mut values: Values<'_>) -> Grammar {
    let (expanded, model) = (&bnf.expanded, bnf.expanded.model);
    let mut grammar = Grammar {
        useless: bnf.useless.clone(),
        is_untyped: model.is_untyped,
        has_code: expanded.reporter.has_rust_code,
        settings: model.settings.clone(),
        ..Grammar::default()
    };
    for rule in RuleIndex::all(model.rules.len()) {
        let is_own = model.actions_of(rule).iter().any(|it| !it.is_supplied);
        grammar.has_own_actions |= is_own && grammar.has_code;
    }
    let ids = add_symbols(&mut grammar, expanded, &mut values);
    for (at, &(start, place)) in model.starts.iter().enumerate() {
        let (symbol, selector) = (ids[start], expanded.selectors.get(at).map(|&it| ids[it]));
        grammar.starts.push(Start { symbol, selector });
        let lhs = SymbolId::new(grammar.token_count());
        let rhs = selector
            .into_iter()
            .chain([symbol, SymbolId::END])
            .collect_vec();
        add_rule(
            &mut grammar,
            Rule {
                lhs,
                rhs,
                place,
                ..Rule::default()
            },
        );
    }
    for it in &bnf.rules {
        let mut rule = rule(bnf, it, &ids);
        if expanded.reporter.has_rust_code {
            rule.semantics = values.semantics(it);
        }
        add_rule(&mut grammar, rule);
    }
    grammar.useless.tokens = unused_tokens(&grammar);
    if expanded.reporter.has_rust_code {
        for action in &model.initial_actions {
            grammar.initial_actions.push(values.initial_action(action));
        }
        for item in model.syntax.items() {
            if let ItemKind::Code(block) = &item.kind {
                grammar.items.push(block.code.clone());
            }
        }
        grammar.vocabulary.params = model.params.clone();
        grammar.vocabulary.generics = model.settings.generics.clone();
    }
    (grammar.vocabulary.types, grammar.actions) = (values.type_names, values.actions);
    grammar
}

/// Gives the number of each symbol that is kept.
fn add_symbols(
    grammar: &mut Grammar,
    expanded: &Expanded<'_>,
    values: &mut Values<'_>,
) -> Vec<SymbolId> {
    let (model, tokens) = (expanded.model, expanded.sorted(Class::Token));
    let mut ids = vec![SymbolId::UNDEFINED; expanded.symbols.len()];
    for (&index, code) in tokens.iter().zip(codes(expanded, &tokens)) {
        // The selector of a start symbol is not in the model.
        let (symbol, written) = (&expanded.symbols[index], model.symbols.get(index.index()));
        ids[index] = SymbolId::new(grammar.token_count());
        grammar.vocabulary.tokens.push(Token {
            spelling: expanded.spelling(index).to_owned(),
            name: written.and_then(|_| model.token_name(index)),
            character: written.and_then(character),
            alias: match written.map(model::Symbol::literal) {
                Some(Form::String(text)) => Some(text.clone()),
                _ => None,
            },
            is_keyword: written.is_some_and(|it| it.is_keyword),
            is_trivia: written.is_some_and(|it| it.is_trivia),
            layout_role: written.and_then(|it| it.layout_role),
            contextual: written.and_then(|it| it.contextual),
            expected_overlap: written.and_then(|it| it.expected_overlap),
            value: values.type_of(index),
            code,
            place: symbol.location.place,
        });
        grammar
            .precedence
            .push(written.and_then(|it| it.precedence));
        grammar.definitions.push(symbol.definition);
    }
    grammar.nonterminals.push(Nonterminal {
        name: "$accept".to_owned(),
        origin: Origin::Accept,
        place: model.symbols[SymbolIndex::END].place,
        ..Nonterminal::default()
    });
    grammar.definitions.push(None);
    for index in expanded.sorted(Class::Nonterminal) {
        let symbol = &expanded.symbols[index];
        if !symbol.is_useless {
            ids[index] = SymbolId::new(grammar.symbol_count());
            grammar.nonterminals.push(Nonterminal {
                name: symbol.name.clone(),
                value: values.type_of(index),
                rules: Vec::new(),
                origin: symbol.origin,
                description: (symbol.definition)
                    .and_then(|it| Some(model.symbols[it].description.as_ref()?.text.clone())),
                made_by: symbol.location.usage,
                place: symbol.location.place,
            });
            grammar.definitions.push(symbol.definition);
        }
    }
    ids
}

fn character(token: &model::Symbol) -> Option<char> {
    match token.form {
        Form::Character(character) => Some(character),
        _ => None,
    }
}

/// yacc's number for each token. Those that are given none follow the greatest.
fn codes(expanded: &Expanded<'_>, tokens: &[SymbolIndex]) -> Vec<u32> {
    let (symbols, reporter) = (&expanded.model.symbols, expanded.reporter);
    let given = |index: SymbolIndex| {
        let token = symbols.get(index.index())?;
        let own = character(token)
            .map(u32::from)
            .or((index == SymbolIndex::END).then_some(0));
        own.map(|code| (code, token.place)).or(token.code)
    };
    let mut owners: Map<u32, SymbolIndex> = Map::default();
    for (index, (code, place)) in tokens.iter().filter_map(|&it| Some((it, given(it)?))) {
        let owner = *owners.entry(code).or_insert(index);
        if owner != index {
            let (name, owner) = (&symbols[index].name, &symbols[owner]);
            let message = format!("`{name}` and `{}` both have the code {code}", owner.name);
            reporter.push(Diagnostic::error(place, message).label(owner.place, "the other"));
        }
    }
    let mut last = owners.keys().fold(ERROR_CODE, |most, &code| most.max(code));
    let code_of = |&index: &SymbolIndex| match given(index) {
        Some((code, _)) => code,
        None if index == SymbolIndex::ERROR && !owners.contains_key(&ERROR_CODE) => ERROR_CODE,
        None => {
            last += 1;
            last
        }
    };
    tokens.iter().map_vec(code_of)
}

fn rule(bnf: &Bnf<'_>, it: &BnfRule, ids: &[SymbolId]) -> Rule {
    let (expanded, model, side) = (&bnf.expanded, bnf.expanded.model, &bnf.sides[it.side]);
    let mut rule = Rule {
        lhs: ids[it.lhs],
        rhs: bnf.rhs(it).iter().map_vec(|&it| ids[it]),
        ..Rule::default()
    };
    let last_token = side.symbols.iter().rfind(|&&it| expanded.is_token(it));
    let by_default = last_token.filter(|_| !model.settings.lacks_default_prec);
    let precedence_token = (side.prec.map(|it| it.0).or(by_default.copied())).map(|it| ids[it]);
    if let Some((part, at)) = it.embedded {
        let member = &expanded.rules[side.parts[part].rule].members[at];
        if let Term::MidRuleAction(action) = &model.uses[member.source].term {
            rule.expected_conflicts = action.expected_conflicts;
            rule.is_predicate = action.action.is_predicate;
        }
        // At the end of its rule, a predicate decides the conflicts that the rule would have.
        if rule.is_predicate && side.symbols.last() == Some(&it.lhs) {
            rule.precedence_token = precedence_token;
        }
        rule.place = member.location.place;
        return rule;
    }
    let outermost = &expanded.rules[side.outermost()];
    rule.precedence_token = precedence_token;
    rule.has_explicit_prec = side.prec.is_some();
    rule.expected_conflicts = model.rules[outermost.source].expected_conflicts;
    rule.place = outermost.place;
    let (mut uses, mut inlined) = (vec![UseIndex::default(); rule.rhs.len()], Vec::new());
    for part in &side.parts {
        let preference = &model.rules[expanded.rules[part.rule].source].preference;
        if preference.is_declared() {
            rule.preference = preference.clone();
        }
        for (member, (covers, inner)) in expanded.rules[part.rule].members.iter().zip(&part.members)
        {
            match inner.map(|it| expanded.rules[side.parts[it].rule].source) {
                Some(inner) => inlined.push((member.source, inner, covers.clone())),
                None => uses[covers.start] = member.source,
            }
        }
    }
    rule.source = Some(RuleSource {
        rule: outermost.source,
        uses,
        inlined,
    });
    rule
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
    let declared = SymbolId::all(grammar.token_count()).skip(SymbolId::FIRST_DECLARED.index());
    declared.filter_vec(|&it| !is_used[it] && !grammar.vocabulary.tokens[it].is_trivia)
}
