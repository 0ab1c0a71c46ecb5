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
use oxyacc_syntax::util::iter::PushAll;
use oxyacc_syntax::util::text::join;
use oxyacc_syntax::vocabulary::{SymbolId, Token, Vocabulary};
use oxyacc_templates::lexer::{GUESSED_ACTION, GUESSES};
use oxyacc_templates::{byte_string, fill, flag};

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
            if let Some(alias) = token.alias.as_ref().filter(|_| index > 2) {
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
    pub fn note(
        &self,
        guessed: &[Place],
        start: SymbolId,
        tokens: &Vocabulary,
    ) -> Option<Diagnostic> {
        let mut parts = Vec::new();
        match guessed.len() {
            0 => {}
            1 => parts.push(format!("1 action depends {GUESSED}")),
            count => parts.push(format!("{count} actions depend {GUESSED}")),
        }
        parts.push_all(self.switches_for_parser.then(|| SWITCHED.to_owned()));
        if !self.start_tokens.is_empty() {
            let name = tokens.tokens[start].name.as_deref().filter(|_| start.0 > 0);
            let (name, all) = (name.unwrap_or("no token"), self.start_names(tokens));
            parts.push(format!("{STARTED} {name} first"));
            parts.push_all((name != all).then(|| format!("`--start-token` chooses among {all}")));
        }
        let mut note = Diagnostic::new(Severity::Note, parts.first()?.clone());
        note.notes.extend_from_slice(&parts[1..]);
        for mut place in guessed.iter().copied().take(MAX_LABELS) {
            place.end = place.end.min(place.start + 1);
            note = note.label(place, "");
        }
        Some(note)
    }

    /// Gives the lexer the code that runs the programs, if there are any, and a note for all inputs.
    pub fn install(&self, lexer: &mut Lexer, vocabulary: &Vocabulary) -> Option<Diagnostic> {
        let is_likely = |id: i32| matches!(self.variables[id as usize], Value::Likely(_));
        let is_vague = |at: usize| match self.nodes[at] {
            (Op::Get, id, _) => is_likely(id),
            (op, ..) => op == Op::Unknown,
        };
        let mut guessed = Vec::new();
        for action in &self.actions {
            let mut nodes = action.root.map_or(0..0, |it| it..self.nodes[it].2 as usize);
            guessed.push_all((action.assumes || nodes.any(is_vague)).then_some(action.place));
        }
        let start = self.start_tokens.first().copied().unwrap_or(SymbolId::END);
        if let Some(first) = self.actions.first().filter(|_| !self.nodes.is_empty()) {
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
        lexer.entry_code = Vec::from_iter(self.entry.map(|it| code("Entry", &it.to_string())));
        let (mut rules, mut ends, count) = (String::new(), String::new(), lexer.actions.len());
        for (occasion, root) in [("Match", ROOT_OF_RULE), ("End", "yy_guess::ENDS[YY_START]")] {
            let body = Body::Code(code(occasion, root));
            lexer.actions.push(Action { body, place });
            lexer.usual_tokens.push(None);
        }
        let root = |id: Option<LexActionId>| self.actions.get(id?.index())?.root;
        for rule in &mut lexer.rules {
            let root = root(Some(rule.action));
            rules += &format!("{}, ", root.unwrap_or(0));
            rule.action = root.map_or(rule.action, |_| LexActionId::new(count));
        }
        for condition in &mut lexer.conditions {
            let (root, shared) = (root(condition.at_end), LexActionId::new(count + 1));
            ends += &format!("{}, ", root.unwrap_or(0));
            condition.at_end = root.map_or(condition.at_end, |_| Some(shared));
        }
        let text = "yy_guess::Guesser".to_owned();
        lexer.options.extra_type = Some(Code { text, place });
        let (mut ops, mut nodes) = (Vec::new(), Vec::new());
        for &(op, operand, end) in &self.nodes {
            ops.resize(ops.len().max(op as usize + 1), op);
            ops[op as usize] = op;
            nodes.extend_from_slice(&[op as u32, operand as u32, end as u32]);
        }
        let values = [
            ("program", include_str!("program.rs")),
            ("dictionary", include_str!("dictionary.rs")),
            ("machine", include_str!("machine.rs")),
            ("path", include_str!("path.rs")),
            ("rules", &rules),
            ("ends", &ends),
            ("ops", &format!("{ops:?}")),
            ("nodes", &byte_string(&nodes, 4)),
            ("nodes_length", &(4 * nodes.len()).to_string()),
            ("strings", &format!("{:?}", self.strings)),
            ("variables", &format!("{:?}", self.variables)),
            ("words", &format!("{:?}", self.words)),
            ("tokens", &format!("{:?}", self.tokens)),
            ("start", &start.to_string()),
        ];
        lexer.machine = fill(GUESSES, &values);
    }
}
