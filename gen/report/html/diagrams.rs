//! The data for syntax diagrams, from the rules as the user wrote them.
//!
//! Operators, groups, standard rules and inlined symbols are drawn in place. A track is the number
//! of a symbol, a text, or a list that starts with `sequence`, `choice` or `loop`. A loop has its
//! body and its separator. Actions are left out.

use super::json::Json;
use oxyacc_grammar::model::{Model, RuleIndex, SymbolIndex, Term, UseIndex};
use oxyacc_grammar::{Grammar, Origin, RuleId, SymbolId};

/// Inlined symbols and arguments can multiply a diagram, so past this many tracks they are not drawn.
const MOST_TRACKS: usize = 400;
const MOST_DEPTH: usize = 40;
/// An argument can be drawn many times, so one with more bytes of data is left out.
const LARGEST_ARGUMENT: usize = 2000;

pub struct Diagrams<'a> {
    grammar: &'a Grammar,
    model: &'a Model,
    /// For each symbol and each use of the model, the one symbol that stands for it.
    of_symbol: Vec<Option<SymbolId>>,
    of_use: Vec<Option<SymbolId>>,
    tracks: usize,
    depth: usize,
}

fn track(kind: &str, parts: impl IntoIterator<Item = Json>) -> Json {
    Json::list([Json::text(kind)].into_iter().chain(parts))
}

fn nothing() -> Json {
    track("sequence", [])
}

fn optional(part: Json) -> Json {
    track("choice", [nothing(), part])
}

impl<'a> Diagrams<'a> {
    pub fn new(grammar: &'a Grammar, model: &'a Model) -> Self {
        let mut of_symbol = vec![None; model.symbols.len()];
        for symbol in SymbolId::all(grammar.symbol_count()) {
            if let Some(definition) = grammar.definitions[symbol] {
                of_symbol[definition] = Some(symbol);
            }
        }
        let mut of_use = vec![None; model.uses.len()];
        for rule in &grammar.rules {
            for (&usage, &symbol) in rule.source.iter().flat_map(|it| &it.uses).zip(&rule.rhs) {
                let holder = model.rules[model.uses[usage].rule].lhs;
                if model.symbols[holder].parameters.is_empty() {
                    of_use[usage] = Some(symbol);
                }
            }
        }
        Self {
            grammar,
            model,
            of_symbol,
            of_use,
            tracks: 0,
            depth: 0,
        }
    }

    /// The alternatives of a nonterminal. Where the model does not tell them, the BNF does.
    pub fn of(&mut self, symbol: SymbolId) -> Json {
        let (grammar, model) = (self.grammar, self.model);
        let nonterminal = grammar.nonterminal(symbol);
        let usage = nonterminal
            .made_by
            .filter(|&it| self.of_use[it] == Some(symbol));
        let definition = grammar.definitions[symbol].map(|it| &model.symbols[it]);
        self.tracks = 0;
        match (nonterminal.origin, definition, usage) {
            (Origin::Written, Some(it), _) => self.choice(&it.rules, &[]),
            (Origin::Expansion, _, Some(usage)) => match (&model.uses[usage].term, definition) {
                (Term::Instance(_, arguments), Some(it)) if !it.is_standard => {
                    let arguments = self.arguments(arguments, &[]);
                    self.choice(&it.rules, &arguments)
                }
                _ => track("choice", [track("sequence", [self.term(usage, &[])])]),
            },
            _ => {
                let is_drawn = |&&it: &&SymbolId| {
                    grammar.is_token(it)
                        || !matches!(
                            grammar.nonterminal(it).origin,
                            Origin::MidRuleAction | Origin::Marker
                        )
                };
                let body = |&rule: &RuleId| {
                    track(
                        "sequence",
                        grammar.rules[rule]
                            .rhs
                            .iter()
                            .filter(is_drawn)
                            .map(Json::plain),
                    )
                };
                track("choice", nonterminal.rules.iter().map(body))
            }
        }
    }

    fn choice(&mut self, rules: &[RuleIndex], arguments: &[Json]) -> Json {
        let (model, mut alternatives) = (self.model, Vec::new());
        for &rule in rules
            .iter()
            .filter(|&&it| model.rules[it].group == model.rules[rules[0]].group)
        {
            let members = model.rules[rule].members.iter();
            let members =
                members.filter(|&&it| !matches!(model.uses[it].term, Term::MidRuleAction(_)));
            let parts: Vec<_> = members.map(|&it| self.term(it, arguments)).collect();
            alternatives.push(track("sequence", parts));
        }
        track("choice", alternatives)
    }

    fn arguments(&mut self, uses: &[UseIndex], outer: &[Json]) -> Vec<Json> {
        let small = |it: Json| {
            if it.0.len() > LARGEST_ARGUMENT {
                Json::text("…")
            } else {
                it
            }
        };
        uses.iter().map(|&it| small(self.term(it, outer))).collect()
    }

    fn term(&mut self, index: UseIndex, arguments: &[Json]) -> Json {
        let model = self.model;
        self.tracks += 1;
        match &model.uses[index].term {
            &Term::Symbol(symbol) => match self.of_symbol[symbol] {
                Some(id)
                    if model.symbols[symbol].parameters.is_empty()
                        && !model.symbols[symbol].is_inline =>
                {
                    Json::plain(id)
                }
                _ => self.in_place(symbol, &[]),
            },
            Term::Parameter(at) => match arguments.get(*at) {
                Some(it) if self.tracks <= MOST_TRACKS || !it.0.starts_with('[') => it.clone(),
                _ => Json::text("…"),
            },
            &Term::Repeat(operand, operator, _) => {
                match (operator, self.term(operand, arguments)) {
                    ('?', operand) => optional(operand),
                    ('+', operand) => track("loop", [operand, nothing()]),
                    (_, operand) => optional(track("loop", [operand, nothing()])),
                }
            }
            Term::Group(_, rules) => self.choice(rules, arguments),
            Term::Instance(rule, uses) => {
                let Term::Symbol(rule) = model.uses[*rule].term else {
                    return Json::text("…");
                };
                let (definition, own) = (&model.symbols[rule], self.arguments(uses, arguments));
                match self.of_use[index] {
                    _ if definition.is_standard => standard(&definition.name, own),
                    Some(id) if !definition.is_inline => Json::plain(id),
                    _ => self.in_place(rule, &own),
                }
            }
            Term::MidRuleAction(_) | Term::Error => nothing(),
        }
    }

    /// The rules of an inline symbol, or else the symbol's name.
    fn in_place(&mut self, symbol: SymbolIndex, arguments: &[Json]) -> Json {
        let symbol = &self.model.symbols[symbol];
        if !symbol.is_inline
            || symbol.parameters.len() != arguments.len()
            || self.tracks > MOST_TRACKS
            || self.depth > MOST_DEPTH
        {
            let name: String = symbol
                .name
                .chars()
                .take(oxyacc_tables::names::LONGEST_NAME)
                .collect();
            return Json::text(name + if arguments.is_empty() { "" } else { "(…)" });
        }
        self.depth += 1;
        let choice = self.choice(&symbol.rules, arguments);
        self.depth -= 1;
        choice
    }
}

/// An instance of a standard rule. Those that are not named here are their arguments in a row.
fn standard(name: &str, arguments: Vec<Json>) -> Json {
    let list = match &arguments[..] {
        [only] if name.ends_with("option") => return optional(only.clone()),
        [only] if name.ends_with("list") => track("loop", [only.clone(), nothing()]),
        [separator, item] if name.contains("list") => {
            let list = track("loop", [item.clone(), separator.clone()]);
            match name.contains("trailing") {
                true => track("sequence", [list, optional(separator.clone())]),
                false => list,
            }
        }
        _ => return track("sequence", arguments),
    };
    if name.contains("nonempty") {
        list
    } else {
        optional(list)
    }
}
