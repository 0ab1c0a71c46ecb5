//! Puts the programs into a lexer whose code is dropped, and tells the user what they assume.
//!
//! The recognizer gets a copy of the machine's source and the programs as tables. The rules that
//! need them share one Rust action, which goes through the emitter as a user's would.

use super::Guesses;
use super::program::{Op, Use, Value};
use super::tree::add_string;
use oxyacc_lexer::{Action, Body, LexActionId, Lexer};
use oxyacc_syntax::diagnostic::{Diagnostic, Severity};
use oxyacc_syntax::source::{Code, Place};
use oxyacc_syntax::util::{iter::PushAll, text::join};
use oxyacc_syntax::vocabulary::{SymbolId, Token, Vocabulary};
use oxyacc_templates::lexer::{GUESSED_ACTION, GUESSES};
use oxyacc_templates::{byte_string, fill, flag};
use std::fmt::Debug;

const MAX_LABELS: usize = 3;
const ROOT_OF_RULE: &str = "yy_guess::RULES[(yy_verdict - yyrt::FIRST_RULE) as usize]";
const GUESSED: &str = "on code that is not run: checks for errors are assumed to pass, \
    and of several tokens the parser gets one that it can take";
const SWITCHED: &str = "a start condition that the grammar's code sets is assumed to hold \
    where the parser expects a token of that condition";
const STARTED: &str = "the code before the first rule is assumed to return";

impl Guesses {
    /// Takes in the tokens as they are once the DFA has declared its literals.
    pub fn finish(&mut self, tokens: &[Token]) {
        self.tokens.resize(tokens.len(), (0, 0, Use::Named));
        for (index, token) in tokens.iter().enumerate() {
            let code = token.returned_character().map_or(token.code, u32::from);
            let name = token.name.as_deref().unwrap_or("");
            self.tokens[index].0 = add_string(&mut self.strings, name.as_bytes());
            self.tokens[index].1 = code as i32;
            if let (Some(alias), 3..) = (&token.alias, index) {
                let offset = add_string(&mut self.strings, alias.as_bytes());
                self.words.push((offset, index as i32));
            }
        }
    }

    pub(super) fn start_names(&self, vocabulary: &Vocabulary) -> String {
        let name = |&id: &SymbolId| vocabulary.tokens[id].name.as_ref().filter(|_| id.0 > 0);
        join(self.start_tokens.iter().filter_map(name), ", ")
    }

    /// One note on all that is assumed, if anything is. `guessed` are the actions with a guess in them.
    pub fn note(&self, guessed: &[Place], start: SymbolId, all: &Vocabulary) -> Option<Diagnostic> {
        let mut note = Diagnostic::new(Severity::Note, String::new());
        let parts = &mut note.notes;
        match guessed.len() {
            0 => {}
            1 => parts.push(format!("1 action depends {GUESSED}")),
            count => parts.push(format!("{count} actions depend {GUESSED}")),
        }
        parts.push_all(self.switches_for_parser.then(|| SWITCHED.to_owned()));
        if !self.start_tokens.is_empty() {
            let name = all.tokens[start].name.as_deref().filter(|_| start.0 > 0);
            let (name, names) = (name.unwrap_or("no token"), self.start_names(all));
            parts.push(format!("{STARTED} {name} first"));
            if name != names {
                parts.push(format!("`--start-token` chooses among {names}"));
            }
        }
        note.message = (!parts.is_empty()).then(|| parts.remove(0))?;
        for &(mut place) in &guessed[..guessed.len().min(MAX_LABELS)] {
            place.end = place.end.min(place.start + 1);
            note.labels.push((place, String::new()));
        }
        Some(note)
    }

    /// Gives the lexer the code that runs the programs, if there are any, and a note for all inputs.
    pub fn install(&self, lexer: &mut Lexer, vocabulary: &Vocabulary) -> Option<Diagnostic> {
        let is_vague = |&(op, id, _): &(Op, i32, i32)| match op {
            Op::Get => matches!(self.variables[id as usize], Value::Likely(_)),
            _ => op == Op::Unknown,
        };
        let nodes = |root: usize| &self.nodes[root..self.nodes[root].2 as usize];
        let mut guessed = Vec::new();
        for action in &self.actions {
            if action.assumes || matches!(action.root, Some(it) if nodes(it).iter().any(is_vague)) {
                guessed.push(action.place);
            }
        }
        let start = self.start_tokens.first().copied().unwrap_or(SymbolId::END);
        if let ([first, ..], false) = (&self.actions[..], self.nodes.is_empty()) {
            self.add_code(lexer, first.place, start, vocabulary.has_layout());
        }
        self.note(&guessed, start, vocabulary)
    }

    fn add_code(&self, lexer: &mut Lexer, mut place: Place, start: SymbolId, has_layout: bool) {
        place.end = place.start;
        let has = |op| self.nodes.iter().any(|it| it.0 == op);
        let code = |occasion: &str, root: &str| {
            let values = [
                ("occasion", occasion),
                ("root", root),
                ("has_text", flag(occasion != "Entry")),
                ("bytes", flag(lexer.options.bytes)),
                ("has_layout", flag(has_layout)),
                ("emits", flag(has(Op::Emit))),
                ("more", flag(has(Op::More))),
                ("rejects", flag(occasion == "Match" && has(Op::Reject))),
            ];
            let text = fill(GUESSED_ACTION, &values).trim_end().to_owned();
            Code { text, place }
        };
        let entry = |root: usize| vec![code("Entry", &root.to_string())];
        lexer.entry_code = self.entry.map_or(Vec::new(), entry);
        let (mut rules, mut ends, count) = (String::new(), String::new(), lexer.actions.len());
        for (occasion, root) in &[("Match", ROOT_OF_RULE), ("End", "yy_guess::ENDS[YY_START]")] {
            let body = Body::Code(code(occasion, root));
            lexer.actions.push(Action { body, place });
            lexer.usual_tokens.push(None);
        }
        // Notes the root of an action's program, and gives the action that runs that.
        let shared = |action: Option<LexActionId>, roots: &mut String, offset: usize| {
            let root = action.and_then(|it| self.actions.get(it.index())?.root);
            *roots += &format!("{}, ", root.unwrap_or(0));
            root.and(Some(LexActionId::new(count + offset)))
        };
        for rule in &mut lexer.rules {
            rule.action = shared(Some(rule.action), &mut rules, 0).unwrap_or(rule.action);
        }
        for condition in &mut lexer.conditions {
            condition.at_end = shared(condition.at_end, &mut ends, 1).or(condition.at_end);
        }
        let text = "yy_guess::Guesser".to_owned();
        lexer.options.extra_type = Some(Code { text, place });
        lexer.machine = self.machine(&rules, &ends, start);
    }

    /// Its source and its tables. `rules` and `ends` list the roots of the programs.
    fn machine(&self, rules: &str, ends: &str, start: SymbolId) -> String {
        let (mut ops, mut nodes) = (Vec::new(), Vec::new());
        for &(op, operand, end) in &self.nodes {
            ops.resize(ops.len().max(op as usize + 1), op);
            ops[op as usize] = op;
            nodes.extend_from_slice(&[op as u32, operand as u32, end as u32]);
        }
        let show = |it: &dyn Debug| format!("{it:?}");
        let values = [
            ("program", include_str!("program.rs")),
            ("dictionary", include_str!("dictionary.rs")),
            ("machine", include_str!("machine.rs")),
            ("path", include_str!("path.rs")),
            ("rules", rules),
            ("ends", ends),
            ("ops", &show(&ops)),
            ("nodes", &byte_string(&nodes, 4)),
            ("nodes_length", &show(&(4 * nodes.len()))),
            ("strings", &show(&self.strings)),
            ("variables", &show(&self.variables)),
            ("words", &show(&self.words)),
            ("tokens", &show(&self.tokens)),
            ("start", &show(&start.index())),
        ];
        fill(GUESSES, &values)
    }
}
