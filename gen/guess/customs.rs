//! What the actions leave to code that is not read: tables of keywords, symbol tables, variables
//! that are set elsewhere, start tokens, and start conditions that the grammar's actions set.
//! All of it goes by names and habits, and the parser has the last word on each token.

use super::Guesses;
use super::c_code::text;
use super::calls::sounds_like_error;
use super::expressions::integer;
use super::program::{FIRST_TOKEN, Op, Use, Value};
use super::statements::Reader;
use super::tree::{Node, add_string};
use oxyacc_grammar::Grammar;
use oxyacc_lexer::model::Rule;
use oxyacc_lexer::{ConditionId, Tokens};
use oxyacc_syntax::spec::lex::action::unescape;
use oxyacc_syntax::util::hash::{Map, Set};
use oxyacc_syntax::util::text::is_among;
use oxyacc_syntax::vocabulary::SymbolId;

impl Guesses {
    /// Adds the pairs such as `{"if", IF}`, `{IF, "if"}` and `table["if"] = IF` in some code.
    pub(super) fn add_table(&mut self, code: &[String], tokens: &Tokens<'_>) {
        let named = |at| tokens.named(text(code, at));
        for at in (2..code.len()).filter(|&at| code[at].starts_with('"')) {
            let mut last = at + 2 + usize::from(text(code, at + 2) == "=");
            while is_among(":: ,", text(code, last + 1)) && named(last).is_none() && last < at + 9 {
                last += 2;
            }
            let after = named(last).filter(|_| is_among(", ]", text(code, at + 1)));
            let before = named(at - 2).filter(|_| code[at - 1] == ",");
            if let Some((token, word)) = after.or(before).zip(unescape(&code[at])) {
                let offset = add_string(&mut self.strings, word.as_bytes());
                self.words.push((offset, token.0 as i32));
            }
        }
    }

    /// `named` has the tokens that each action names.
    pub(super) fn uses(&self, named: &[Vec<SymbolId>], tokens: &Tokens<'_>) -> Vec<Use> {
        let mut uses = Vec::new();
        for token in &tokens.vocabulary.tokens {
            uses.push([Use::Named, Use::Unnamed][usize::from(token.name.is_some())]);
        }
        for id in named.concat() {
            uses[id] = [Use::Named, Use::Invalid][usize::from(sounds_like_error(tokens.name(id)))];
        }
        for &(_, token) in &self.words {
            uses[token as usize] = Use::InTable;
        }
        uses[..3].copy_from_slice(&[Use::Named, Use::Invalid, Use::Invalid]);
        uses
    }
}

/// The tokens that no action names and with which the start symbol's rules begin, or else the rules
/// one or two steps down. `$end` comes first, and stands for none, if a rule begins otherwise.
pub fn start_tokens(grammar: &Grammar, uses: &mut [Use]) -> Vec<SymbolId> {
    let (mut symbols, mut found) = (vec![grammar.starts[0].symbol], Vec::new());
    for _ in 0..3 {
        let mut others = Vec::new();
        for rule in grammar.rules.iter().filter(|it| symbols.contains(&it.lhs)) {
            let first = rule.rhs.first().copied().unwrap_or(SymbolId::END);
            match uses.get_mut(first.index()) {
                Some(Use::Invalid | Use::Start) => {}
                Some(it @ Use::Unnamed) => {
                    *it = Use::Start;
                    found.push(first);
                }
                _ => others.push(first),
            }
        }
        if !found.is_empty() {
            return [&[SymbolId::END][..others.len().min(1)], &found].concat();
        }
        symbols = others;
    }
    found
}

impl<'a> Reader<'a, '_> {
    /// The functions that no action calls, and those that such a function calls too.
    fn outer_functions(&self) -> Vec<(&'a String, &'a [String])> {
        let (mut functions, mut words) = (Vec::new(), Set::default());
        for is_first in [true, false] {
            for (name, function) in self.definitions.functions.iter() {
                if self.called.contains(name) != is_first && (is_first || words.contains(name)) {
                    functions.push((name, &function.body[..]));
                    words.extend(function.body.clone());
                }
            }
        }
        functions
    }

    /// The first value of each variable. `grammar` is the text of the grammar, as tokens.
    pub fn first_values(&mut self, grammar: &[String]) -> Vec<Value> {
        // For each name that other code assigns: what follows, and whether the parser runs that code.
        let mut outside: Map<&str, (&[String], bool)> = Map::default();
        let (definitions, parser) = (self.definitions, String::new());
        for (name, code) in [self.outer_functions(), vec![(&parser, grammar)]].concat() {
            let is_setup = name.contains("init") || name.contains("lex");
            let is_parsers = name.is_empty() || grammar.contains(name) && !is_setup;
            for at in (1..code.len()).filter(|&at| is_among("= ++ -- += -= |=", &code[at])) {
                let value = &code[at + 1..code.len().min(at + 3)];
                outside.entry(&code[at - 1]).or_insert((value, false)).1 |= is_parsers;
            }
        }
        let mut values = Vec::new();
        while let Some(variable) = self.variables.get(values.len()).cloned() {
            let (name, is_assigned) = (&variable.name, variable.is_assigned);
            let changed = outside.get(name.trim_start_matches('.'));
            let declared = definitions.globals.get(name).map(Vec::as_slice);
            let first = self.constant(declared.unwrap_or(&[])).or(variable.first);
            let is_constant = !is_assigned && name.starts_with(char::is_uppercase);
            values.push(match changed {
                _ if name.is_empty() || declared.is_some_and(|it| it == ["*"]) => Value::Unknown,
                Some((_, true)) if !variable.is_counter => Value::Unknown,
                None if is_constant && declared.is_none() => match definitions.macros.get(name) {
                    Some(it) => integer(text(&it.body, 0)).map_or(Value::Unknown, Value::Sure),
                    None => Value::Likely(symbolic(values.len() as i32)),
                },
                None if !is_assigned => first.map_or(Value::Unknown, Value::Likely),
                _ if !is_assigned => Value::Unknown,
                Some(it) => Value::Likely(first.or(self.constant(it.0)).unwrap_or(0)),
                None if first.is_some() || declared == Some(&[]) => Value::Sure(first.unwrap_or(0)),
                None => Value::Likely(0),
            });
        }
        values
    }

    fn constant(&mut self, code: &[String]) -> Option<i32> {
        let (value, name) = (self.read(code, "").children.pop()?, text(code, 0));
        let is_constant = name.starts_with(char::is_uppercase);
        let defined = self.definitions.macros.get(name).map(|it| &it.body);
        match self.definitions.globals.get(name).or(defined) {
            _ if value.op == Op::Number => Some(value.operand),
            Some(code) => integer(text(code, 0)),
            None => (value.op == Op::Get && is_constant).then(|| symbolic(value.operand)),
        }
    }

    /// C code that enters each start condition that only outside code enters, when the parser expects
    /// a token that no other condition gives. `named` has the tokens that each action names.
    pub fn switching_code(
        &self,
        actions: &[Node],
        named: &[Vec<SymbolId>],
        uses: &[Use],
        outside: [&[String]; 2],
    ) -> String {
        let (model, functions, mut outer) = (self.model, self.outer_functions(), Vec::new());
        let is_own = |rule: &Rule, id| rule.conditions.as_ref().is_some_and(|it| it.contains(&id));
        for id in ConditionId::all(model.conditions.len()).skip(1) {
            let is_it = |it: &Node| it.op == Op::Number && it.operand == id.0 as i32;
            let enters = |it: &Node| matches!(it.op, Op::Begin | Op::Push) && it.has(&is_it);
            let is_entering = |it: &Rule| !is_own(it, id) && actions[it.action].has(&enters);
            let names = |code: &[String]| code.contains(&model.conditions[id].name);
            let function = functions.iter().find(|it| names(it.1));
            if (function.is_some() || outside.into_iter().any(names))
                && !model.rules.iter().any(is_entering)
            {
                // The function that enters it may also reset what its rules count.
                let is_unfit = |word: &String| is_among("return yy_push_state", word);
                let function = function.filter(|it| !it.1.iter().any(is_unfit));
                outer.push((id, function.map_or("", |it| it.0)));
            }
        }
        let mut is_ordinary: Vec<bool> = uses.iter().map(|&it| it != Use::Named).collect();
        let is_outer = |id: &ConditionId| outer.iter().any(|it| it.0 == *id);
        for rule in &model.rules {
            let is_special = matches!(&rule.conditions, Some(it) if it.iter().all(is_outer));
            for &token in &named[rule.action] {
                // A literal may also come from `return yytext[0]`.
                is_ordinary[token] |= !is_special || self.tokens.name(token).is_empty();
            }
        }
        let [mut leaving, mut entering, mut is_free] = [const { String::new() }; 3];
        for &(id, function) in &outer {
            let (mut own, mut special, mut leaves) = (String::new(), String::new(), false);
            let mut switch = "BEGIN";
            for rule in model.rules.iter().filter(|it| is_own(it, id)) {
                if actions[rule.action].has(&|it| it.op == Op::Pop) {
                    switch = "yy_push_state";
                }
                leaves |= actions[rule.action].has(&|it| matches!(it.op, Op::Begin | Op::Pop));
                for &token in &named[rule.action] {
                    let question = format!(" || yyexpects({})", FIRST_TOKEN + token.0 as i32);
                    own += &question;
                    special += if is_ordinary[token] { "" } else { &question };
                }
            }
            if !special.is_empty() {
                let call = format!("yy_outer = YY_START; {function}(); BEGIN(yy_outer);");
                entering += &format!("if (0{special}) {{ {call} {switch}({id}); }} else ");
                is_free += &format!(" && YY_START != {id}");
                own += if leaves { " || 1" } else { "" };
                leaving += &format!("if (YY_START == {id} && !(0{own})) BEGIN(yy_outer);");
            }
        }
        match entering.is_empty() {
            true => entering,
            false => format!("static int yy_outer; {leaving} if (1{is_free}) {{ {entering}; }}"),
        }
    }
}

/// A constant from a header gets a large value of its own.
fn symbolic(variable: i32) -> i32 {
    (1 << 24) + variable
}
