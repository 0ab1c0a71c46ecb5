//! What a start state does by table before it branches on its byte: keywords and punctuation.

use super::Writer;
use crate::flow::NodeId;
use crate::lexer::graph::Edge;
use crate::lexer::sets::{ByteSet, place_in, wide_skip, without};
use crate::lexer::words::{self, Ending, Words};
use crate::text::{Append, List};
use oxyacc_lexer::LexRuleId;

/// Fewer tokens of one byte are as quickly told apart by a jump, which a direct-coded parser can
/// also merge with its own.
const MIN_SYMBOLS: usize = 12;

impl Writer<'_> {
    /// Code that jumps away if the byte starts a name, and the bytes that do.
    pub(super) fn take_words(&mut self, start: usize) -> (String, ByteSet) {
        let Some(words) = Words::find(self.graph, start, !self.lexer.options.bytes) else {
            return Default::default();
        };
        let (initials, test) = (words.initials.clone(), self.bitmaps.test(&words.initials));
        let node = match self.words.iter().find(|(other, _)| *other == words) {
            Some(&(_, node)) => node,
            None => {
                let node = self.define_words(&words);
                self.words.push((words, node));
                node
            }
        };
        (format!("if {test} {{ {node} }}\n"), initials)
    }

    fn define_words(&mut self, words: &Words) -> NodeId {
        let (name, give_up) = (&self.graph.states[words.name], self.give_up);
        let (mut jumps, mut codes) = (Vec::new(), Vec::new());
        let other = self.code_of(Ending::Keyword(words.name), &mut jumps);
        for &(_, ending) in &words.keys {
            codes.push(self.code_of(ending, &mut jumps));
        }
        let table = format!("YY_WORDS_{}", self.words.len());
        let (definition, seed) = words::table(&table, words, &codes);
        self.statics += &definition;

        let mut code = format!(
            "let yy_word = yy_at;\n\
             let yyrt::Some(yy_block) = yyrt::block_at(yy_bytes, yy_at) else {{ {give_up} }};\n{}\
             let yy_code = {table}.find(yy_block, yy_at - yy_word, {}, {seed:#x}, {other});\n{}",
            wide_skip(&words.letters).unwrap_or_default(),
            words.fold,
            self.read_byte(),
        );
        let sequels = without(&name.sequels(), &words.letters);
        if !sequels.is_empty() {
            let (test, name) = (self.bitmaps.test(&sequels), self.enter(words.name));
            writeln!(
                code,
                "if {test} {{ if yy_code == {other} {{ {name} }} else {{ {give_up} }} }}"
            );
        }
        let choices = self.constants.tokens.len();
        if choices > 0 {
            let choice = self.choose("yy_code");
            writeln!(code, "if yy_code < {choices} {{ {choice} }}");
        }
        if let Some(at) = other.checked_sub(choices) {
            writeln!(code, "if yy_code == {other} {{ {} }}", jumps[at]);
        }
        code += "match yy_code {\n";
        for (at, jump) in jumps.iter().enumerate() {
            writeln!(code, "{} => {jump},", choices + at);
        }
        write!(code, "_ => {give_up} }}");
        let node = self.flow.node();
        self.flow.define(node, &code);
        node
    }

    /// A choice, or after the choices an index into `jumps`.
    fn code_of(&mut self, ending: Ending, jumps: &mut Vec<NodeId>) -> usize {
        let jump = match ending {
            Ending::Keyword(state) => {
                let rule: LexRuleId = self.graph.states[state].accepts.expect("keywords accept");
                match self.constants.choice(rule) {
                    Some(choice) => return choice,
                    None => self.accepts[rule],
                }
            }
            Ending::Prefix(state) => self.enter(state),
            Ending::TooLong => self.give_up,
        };
        self.constants.tokens.len() + place_in(jumps, jump)
    }

    fn choose(&mut self, choice: &str) -> String {
        self.chooses = true;
        let (set_match, verdict) = (self.set_match("yy_at"), self.constants.verdict);
        format!("{set_match} *yy_choice = {choice}; return {verdict};")
    }

    /// Code that returns a constant token of one byte, unless the next byte may make it longer.
    pub(super) fn take_symbols(&mut self, start: usize, taken: &ByteSet) -> String {
        // Each set of bytes that may follow gets a bit. Past the last, sets share it.
        let mut sets: Vec<ByteSet> = Vec::new();
        let (mut firsts, mut seconds) = ([(0, 0xffff); 256], [1; 256]);
        let mut count = 0;
        for byte in 0..0x80_u8 {
            if let Edge::To(state) = self.graph.states[start].edges[byte as usize]
                && !byte.is_ascii_alphanumeric()
                && !taken.contains(&byte)
                && let Some(rule) = self.graph.states[state].accepts
                && let Some(choice) = self.constants.choice_of_byte(rule, byte)
            {
                let index = place_in(&mut sets, self.graph.states[state].sequels());
                let bit = 2 << index.min(14);
                for &next in &sets[index] {
                    seconds[next as usize] |= bit;
                }
                firsts[byte as usize] = (choice, bit);
                count += 1;
            }
        }
        if count < MIN_SYMBOLS {
            return String::new();
        }
        let mut rows = List::new(",");
        for byte in 0..256 {
            let ((choice, bit), bits) = (firsts[byte], seconds[byte]);
            write!(rows, "[{choice},{bit},{bits},0]");
        }
        let known = self.symbols.len();
        let index = place_in(&mut self.symbols, rows.text.clone());
        if index == known {
            writeln!(
                self.statics,
                "static YY_SYMBOLS_{index}: [[u16; 4]; 256] = [{rows}];"
            );
        }
        format!(
            "if let yyrt::Some(&yy_next) = yy_bytes.get(yy_at + 1) {{\n\
             let yy_row = &YY_SYMBOLS_{index}[yy_byte as usize];\n\
             if yy_row[1] & YY_SYMBOLS_{index}[yy_next as usize][2] == 0 {{ yy_at += 1; {} }}\n}}\n",
            self.choose("yy_row[0]")
        )
    }
}
