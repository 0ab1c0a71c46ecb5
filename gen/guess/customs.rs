//! What the actions leave to code that is not read: tables of keywords, symbol tables, variables
//! that are set elsewhere, start tokens, and start conditions that the grammar's actions set.
//! All of it goes by names and habits, and the parser has the last word on each token.

use super::Guesses;
use super::c_code::{Definition, mentions, text};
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
use oxyacc_syntax::util::{iter::Gather, text::first_char, text::is_among};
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
            if let (Some(token), Some(word)) = (after.or(before), unescape(&code[at])) {
                let offset = add_string(&mut self.strings, word.as_bytes());
                self.words.push((offset, token.0 as i32));
            }
        }
    }

    /// `named` has the tokens that the actions name.
    pub(super) fn uses(&self, named: &[SymbolId], tokens: &Tokens<'_>) -> Vec<Use> {
        let mut uses = (tokens.vocabulary.tokens.iter())
            .map_vec(|it| [Use::Named, Use::Unnamed][usize::from(it.name.is_some())]);
        for &id in named {
            uses[id] = [Use::Named, Use::Invalid][usize::from(sounds_like_error(tokens.name(id)))];
        }
        for &(_, token) in &self.words {
            uses[token as usize] = Use::InTable;
        }
        (uses[0], uses[1], uses[2]) = (Use::Named, Use::Invalid, Use::Invalid);
        uses
    }
}

/// The tokens that no action names and with which the start symbol's rules begin, or else the rules
/// one or two steps down. `$end` comes first, and stands for none, if a rule begins otherwise.
pub fn start_tokens(grammar: &Grammar, uses: &mut [Use]) -> Vec<SymbolId> {
    let (mut symbols, mut found) = (vec![grammar.starts[0].symbol], vec![SymbolId::END]);
    for _ in 0..3 {
        let mut others = Vec::new();
        for rule in &grammar.rules {
            let first = rule.rhs.first().copied().unwrap_or(SymbolId::END);
            match uses.get_mut(first.index()) {
                _ if !symbols.contains(&rule.lhs) => {}
                Some(Use::Invalid | Use::Start) => {}
                Some(it @ Use::Unnamed) => {
                    *it = Use::Start;
                    found.push(first);
                }
                _ => others.push(first),
            }
        }
        symbols = others;
        if found.len() > 1 {
            return found[usize::from(symbols.is_empty())..].to_vec();
        }
    }
    Vec::new()
}

/// The grammar's code, and the code before the first rule.
type Outside<'a> = [&'a [String]; 2];

/// For each name that other code assigns: what follows, and whether the parser runs that code.
type Assignments<'a> = Map<&'a str, (&'a [String], bool)>;

fn add_assignments<'a>(code: &'a [String], is_parsers: bool, all: &mut Assignments<'a>) {
    for at in 1..code.len() {
        if is_among("= ++ -- += -= |=", &code[at]) {
            let value = &code[at + 1..code.len().min(at + 3)];
            all.entry(&code[at - 1]).or_insert((value, false)).1 |= is_parsers;
        }
    }
}

impl<'a> Reader<'a, '_> {
    /// The functions that no action calls, and those that such a function calls too.
    fn outer_functions(&self) -> Vec<&'a Definition> {
        let (mut functions, mut words) = (Vec::new(), Set::default());
        for &is_first in &[true, false] {
            for function in self.definitions.functions.values() {
                let name = function.name.as_str();
                if self.called.contains(name) != is_first && (is_first || words.contains(&name)) {
                    functions.push(function);
                    words.extend(function.body.iter().map(String::as_str));
                }
            }
        }
        functions
    }

    /// The first value of each variable. `grammar` is the text of the grammar, as tokens.
    pub fn first_values(&mut self, grammar: &[String]) -> Vec<Value> {
        let mut outside = Assignments::default();
        for Definition { name, body, .. } in &self.outer_functions() {
            let is_setup = name.contains("init") || name.contains("lex");
            add_assignments(body, grammar.contains(name) && !is_setup, &mut outside);
        }
        add_assignments(grammar, true, &mut outside);
        let mut values = Vec::new();
        while values.len() < self.variables.len() {
            values.push(self.first_value(values.len(), &outside));
        }
        values
    }

    fn first_value(&mut self, id: usize, outside: &Assignments<'_>) -> Value {
        let (variable, definitions) = (self.variables[id].clone(), self.definitions);
        let (name, is_assigned) = (&*variable.name, variable.is_assigned);
        let declared = definitions.globals.get(name).map(|it| &it.body[..]);
        let first = self.constant(declared.unwrap_or(&[])).or(variable.first);
        let is_constant = !is_assigned && first_char(name).is_uppercase();
        match (outside.get(name.trim_start_matches('.')), declared) {
            _ if name.is_empty() => Value::Unknown,
            (_, Some([only])) if only == "*" => Value::Unknown,
            (Some((_, true)), _) if !variable.is_counter => Value::Unknown,
            (None, None) if is_constant => match definitions.macros.get(name) {
                Some(it) => integer(text(&it.body, 0)).map_or(Value::Unknown, Value::Sure),
                None => Value::Likely(symbolic(id as i32)),
            },
            (None, _) if !is_assigned => first.map_or(Value::Unknown, Value::Likely),
            _ if !is_assigned => Value::Unknown,
            (Some(it), _) => Value::Likely(first.or(self.constant(it.0)).unwrap_or(0)),
            _ if first.is_some() || matches!(declared, Some([])) => Value::Sure(first.unwrap_or(0)),
            _ => Value::Likely(0),
        }
    }

    fn constant(&mut self, code: &[String]) -> Option<i32> {
        let (value, name) = (self.read(code, "").children.pop()?, text(code, 0));
        let is_constant = first_char(name).is_uppercase();
        let defined = self.definitions.macros.get(name);
        match self.definitions.globals.get(name).or(defined) {
            _ if value.op == Op::Number => Some(value.operand),
            Some(it) => integer(text(&it.body, 0)),
            None => (value.op == Op::Get && is_constant).then(|| symbolic(value.operand)),
        }
    }

    /// For each start condition that only outside code enters, the function to call for that, or an empty name.
    fn outer_conditions(&self, actions: &[Node], outside: Outside) -> Vec<Option<&str>> {
        let (model, functions, mut outer) = (self.model, self.outer_functions(), Vec::new());
        for (index, condition) in model.conditions.iter().enumerate() {
            let (id, name) = (ConditionId::new(index), &condition.name);
            let is_it = |it: &Node| it.op == Op::Number && it.operand == index as i32;
            let enters = |it: &Node| matches!(it.op, Op::Begin | Op::Push) && it.has(&is_it);
            let is_entering = |it: &Rule| !is_own(it, id) && actions[it.action].has(&enters);
            let function = functions.iter().find(|it| it.body.contains(name));
            let is_named = function.is_some() || outside.iter().any(|it| it.contains(name));
            outer.push(match function {
                _ if index == 0 || !is_named || model.rules.iter().any(is_entering) => None,
                // The function that enters it may also reset what its rules count.
                Some(it) if !mentions(&it.body, "return yy_push_state") => Some(&*it.name),
                _ => Some(""),
            });
        }
        outer
    }

    /// C code that enters each of those when the parser expects a token that no other condition gives.
    pub fn switching_code(&self, actions: &[Node], uses: &[Use], outside: Outside) -> String {
        let (model, outer) = (self.model, &self.outer_conditions(actions, outside)[..]);
        let mut is_ordinary = uses.iter().map_vec(|&it| it != Use::Named);
        let is_outer = |&id: &ConditionId| outer[id].is_some();
        for rule in &model.rules {
            let is_special = matches!(&rule.conditions, Some(it) if it.iter().all(is_outer));
            for &token in &self.named[rule.action] {
                // A literal may also come from `return yytext[0]`.
                is_ordinary[token] |= !is_special || self.tokens.name(token).is_empty();
            }
        }
        let [mut leaving, mut entering, mut is_free] = [const { String::new() }; 3];
        for (id, function) in outer.iter().enumerate() {
            let Some(function) = function else { continue };
            let [mut own, mut special] = [const { String::new() }; 2];
            let (mut switch, mut leaves) = ("BEGIN", false);
            for rule in &model.rules {
                if !is_own(rule, ConditionId::new(id)) {
                    continue;
                } else if actions[rule.action].has_op(&[Op::Pop]) {
                    switch = "yy_push_state";
                }
                leaves |= actions[rule.action].has_op(&[Op::Begin, Op::Pop]);
                for &token in &self.named[rule.action] {
                    let question = &*format!(" || yyexpects({})", FIRST_TOKEN + token.0 as i32);
                    own += question;
                    special += if is_ordinary[token] { "" } else { question };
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

fn is_own(rule: &Rule, condition: ConditionId) -> bool {
    matches!(&rule.conditions, Some(it) if it.contains(&condition))
}

/// A constant from a header gets a large value of its own.
fn symbolic(variable: i32) -> i32 {
    (1 << 24) + variable
}
