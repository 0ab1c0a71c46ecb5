//! Numbers tokens, nonterminals and rules as Bison does, and puts the [`Grammar`] together.
//!
//! The numbers decide which rule wins a reduce/reduce conflict and how states are numbered, so a
//! report can be laid beside Bison's.

use super::expanded::Expanded;
use super::inline::{Bnf, BnfRule};
use super::values::Values;
use crate::model::{self, Class, Model, RuleIndex, SymbolIndex, Term, UseIndex};
use crate::{Grammar, Nonterminal, Origin, Rule, RuleId, RuleSource, Start, SymbolId, Useless};
use oxyacc_syntax::source::Place;
use oxyacc_syntax::spec::yacc::syntax::Form;
use oxyacc_syntax::util::hash::Map;
use oxyacc_syntax::util::iter::Gather;
use oxyacc_syntax::vocabulary::Token;

const ERROR_CODE: u32 = 256;

pub fn number(bnf: &Bnf<'_>, mut values: Values<'_>, useless: Useless) -> Grammar {
    let (expanded, model, mut grammar) = (&bnf.expanded, bnf.expanded.model, Grammar::default());
    (grammar.is_untyped, grammar.has_code) = (model.is_untyped, expanded.reporter.has_rust_code);
    grammar.settings = model.settings.clone();
    grammar.useless = useless;
    let mut ids = vec![SymbolId::UNDEFINED; expanded.symbols.len()];
    add_tokens(&mut grammar, &mut values, &mut ids);
    add_nonterminals(&mut grammar, &mut values, &mut ids);
    for (at, &(start, place)) in model.starts.iter().enumerate() {
        let (symbol, selector) = (ids[start], expanded.selectors.get(at).map(|&it| ids[it]));
        grammar.starts.push(Start { symbol, selector });
        let lhs = SymbolId::new(grammar.token_count());
        let rule = add_rule(&mut grammar, lhs, place);
        rule.rhs.extend_from_slice(selector.as_slice());
        rule.rhs.extend_from_slice(&[symbol, SymbolId::END]);
    }
    for it in &bnf.rules {
        let rule = add_lowered_rule(&mut grammar, bnf, it, &ids);
        if expanded.reporter.has_rust_code {
            rule.semantics = values.semantics(it);
        }
    }
    find_unused_tokens(&mut grammar);
    if grammar.has_code {
        add_code(&mut grammar, model, &mut values);
    }
    grammar.vocabulary.types = values.type_names;
    grammar.actions = values.actions;
    grammar
}

/// Adds the user's code that lies outside the rules, and notes whether they have any.
fn add_code(grammar: &mut Grammar, model: &Model, values: &mut Values<'_>) {
    for rule in RuleIndex::all(model.rules.len()) {
        grammar.has_own_actions |= model.actions_of(rule).iter().any(|it| !it.is_supplied);
    }
    for action in &model.initial_actions {
        grammar.initial_actions.push(values.initial_action(action));
    }
    grammar.items = model.code().iter().map_vec(|&it| it.clone());
    grammar.vocabulary.params = model.params.clone();
    grammar.vocabulary.generics = model.settings.generics.clone();
}

/// Each gets its number in `ids`.
fn add_tokens(grammar: &mut Grammar, values: &mut Values<'_>, ids: &mut [SymbolId]) {
    let (expanded, model) = (values.expanded, values.expanded.model);
    let tokens = expanded.sorted(Class::Token);
    // The selector of a start symbol is not in the model.
    let (codes, selector) = (codes(expanded, &tokens), model::Symbol::default());
    for (number, &index) in tokens.iter().enumerate() {
        let symbol = &expanded.symbols[index];
        let written = model.symbols.get(index.index()).unwrap_or(&selector);
        ids[index] = SymbolId::new(number);
        grammar.vocabulary.tokens.push(Token {
            value: values.type_of(index),
            code: codes[number],
            spelling: expanded.spelling(index).to_owned(),
            name: model.token_name(index),
            character: match written.form {
                Form::Character(character) => Some(character),
                _ => None,
            },
            alias: match written.literal() {
                Form::String(text) => Some(text.clone()),
                _ => None,
            },
            is_keyword: written.is_keyword,
            is_trivia: written.is_trivia,
            layout_role: written.layout_role,
            contextual: written.contextual,
            expected_overlap: written.expected_overlap,
            place: symbol.location.place,
        });
        grammar.precedence.push(written.precedence);
        grammar.definitions.push(symbol.definition);
    }
}

/// Each that is kept gets its number in `ids`.
fn add_nonterminals(grammar: &mut Grammar, values: &mut Values<'_>, ids: &mut [SymbolId]) {
    let (expanded, model) = (values.expanded, values.expanded.model);
    grammar.nonterminals.push(Nonterminal {
        name: "$accept".to_owned(),
        origin: Origin::Accept,
        place: model.symbols[SymbolIndex::END].place,
        ..Nonterminal::default()
    });
    grammar.definitions.push(None);
    for &index in &expanded.sorted(Class::Nonterminal) {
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
}

/// The number that a token has by its form or its declaration, and the place that gives it.
fn given_code(model: &Model, index: SymbolIndex) -> Option<(u32, Place)> {
    let token = model.symbols.get(index.index())?;
    match token.form {
        Form::Character(character) => Some((character as u32, token.place)),
        _ if index == SymbolIndex::END => Some((0, token.place)),
        _ => token.code,
    }
}

/// yacc's number for each token. Those that are given none follow the greatest.
fn codes(expanded: &Expanded<'_>, tokens: &[SymbolIndex]) -> Vec<u32> {
    let (model, mut owners, mut last) = (expanded.model, Map::default(), ERROR_CODE);
    for &index in tokens {
        let Some((code, place)) = given_code(model, index) else {
            continue;
        };
        last = last.max(code);
        let owner = *owners.entry(code).or_insert(index);
        if owner != index {
            let (name, owner) = (&model.symbols[index].name, &model.symbols[owner]);
            let message = format!("`{name}` and `{}` both have the code {code}", owner.name);
            (expanded.reporter).clash(place, message, owner.place, "the other");
        }
    }
    let is_taken = owners.contains_key(&ERROR_CODE);
    (tokens.iter()).map_vec(|&index| match given_code(model, index) {
        Some((code, _)) => code,
        None if index == SymbolIndex::ERROR && !is_taken => ERROR_CODE,
        None => {
            last += 1;
            last
        }
    })
}

/// Adds an empty rule, for the caller to fill in.
fn add_rule(grammar: &mut Grammar, lhs: SymbolId, place: Place) -> &mut Rule {
    let (owner, index) = (lhs.index() - grammar.token_count(), grammar.rules.len());
    grammar.nonterminals[owner].rules.push(RuleId::new(index));
    grammar.rules.push(Rule::default());
    let rule = &mut grammar.rules[index];
    (rule.lhs, rule.place) = (lhs, place);
    rule
}

fn add_lowered_rule<'g>(
    grammar: &'g mut Grammar,
    bnf: &Bnf<'_>,
    it: &BnfRule,
    ids: &[SymbolId],
) -> &'g mut Rule {
    let (expanded, model, side) = (&bnf.expanded, bnf.expanded.model, &bnf.sides[it.side]);
    let last_token = side.symbols.iter().rposition(|&it| expanded.is_token(it));
    let precedence_token = match (side.prec, last_token) {
        (Some((token, _)), _) => Some(ids[token]),
        (_, Some(at)) if !model.settings.lacks_default_prec => Some(ids[side.symbols[at]]),
        _ => None,
    };
    if let Some((part, at)) = it.embedded {
        let member = &expanded.rules[side.parts[part].rule].members[at];
        let rule = add_rule(grammar, ids[it.lhs], member.location.place);
        if let Term::MidRuleAction(action) = &model.uses[member.source].term {
            rule.expected_conflicts = action.expected_conflicts;
            rule.is_predicate = action.action.is_predicate;
        }
        // At the end of its rule, a predicate decides the conflicts that the rule would have.
        if rule.is_predicate && side.symbols[side.symbols.len() - 1] == it.lhs {
            rule.precedence_token = precedence_token;
        }
        return rule;
    }
    let outermost = &expanded.rules[side.outermost()];
    let rule = add_rule(grammar, ids[it.lhs], outermost.place);
    (rule.precedence_token, rule.has_explicit_prec) = (precedence_token, side.prec.is_some());
    rule.expected_conflicts = model.rules[outermost.source].expected_conflicts;
    rule.rhs = side.symbols.iter().map_vec(|&it| ids[it]);
    let source = rule.source.insert(RuleSource {
        rule: outermost.source,
        uses: vec![UseIndex(0); side.symbols.len()],
        inlined: Vec::new(),
    });
    for part in &side.parts {
        let written = &expanded.rules[part.rule];
        let preference = &model.rules[written.source].preference;
        if preference.is_declared() {
            rule.preference = preference.clone();
        }
        for (at, member) in written.members.iter().enumerate() {
            let (covers, inner) = &part.members[at];
            match inner.map(|it| expanded.rules[side.parts[it].rule].source) {
                Some(inner) => source.inlined.push((member.source, inner, covers.clone())),
                None => source.uses[covers.start] = member.source,
            }
        }
    }
    rule
}

fn find_unused_tokens(grammar: &mut Grammar) {
    let mut is_used = vec![false; grammar.symbol_count()];
    for rule in &grammar.rules {
        for &symbol in &rule.rhs {
            is_used[symbol] = true;
        }
        if let Some(token) = rule.precedence_token {
            is_used[token] = true;
        }
    }
    for id in SymbolId::all(grammar.token_count()) {
        if id >= SymbolId::FIRST_DECLARED
            && !is_used[id]
            && !grammar.vocabulary.tokens[id].is_trivia
        {
            grammar.useless.tokens.push(id);
        }
    }
}
