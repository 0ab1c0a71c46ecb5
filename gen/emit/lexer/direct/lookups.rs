//! What a start state does by table before it branches on its byte: keywords and punctuation.

use super::Writer;
use crate::flow::NodeId;
use crate::lexer::graph::Edge;
use crate::lexer::sets::{ByteSet, wide_skip};
use crate::lexer::words::{self, Ending, Words};
use oxyacc_lexer::LexRuleId;
use oxyacc_syntax::util::iter::{Gather, PushAll};
use oxyacc_syntax::util::text::join;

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
        let known = self.words.iter().find(|(other, _)| *other == words);
        let node = known.map(|&(_, node)| node).unwrap_or_else(|| {
            let node = self.define_words(&words);
            self.words.push((words, node));
            node
        });
        (format!("if {test} {{ {} }}\n", node.jump()), initials)
    }

    fn define_words(&mut self, words: &Words) -> NodeId {
        let (name, give_up) = (&self.graph.states[words.name], self.give_up.jump());
        let mut jumps = Vec::new();
        let other = self.code_of(Ending::Keyword(words.name), &mut jumps);
        let codes =
            (words.keys.iter()).map_vec(|&(key, ending)| (key, self.code_of(ending, &mut jumps)));
        let table = format!("YY_WORDS_{}", self.words.len());
        let (definition, seed) = words::table(&table, &codes);
        self.statics += &definition;

        let mut code = format!(
            "let yy_word = yy_at;\n\
             let yyrt::Some(yy_block) = yyrt::block_at(yy_bytes, yy_at) else {{ {give_up} }};\n{}\
             let yy_code = {table}.find(yy_block, yy_at - yy_word, {}, {seed:#x}, {other});\n{}",
            wide_skip(&words.letters).unwrap_or_default(),
            words.fold,
            self.read_byte(),
        );
        let goes_on =
            |byte: &u8| name.edges[*byte as usize] != Edge::Stop && !words.letters.contains(byte);
        let sequels: ByteSet = (0..=0xff).filter_vec(goes_on);
        if !sequels.is_empty() {
            let (test, name) = (self.bitmaps.test(&sequels), self.enter(words.name));
            code += &format!(
                "if {test} {{ if yy_code == {other} {{ {name} }} else {{ {give_up} }} }}\n"
            );
        }
        let choices = self.constants.tokens.len();
        if choices > 0 {
            code += &format!("if yy_code < {choices} {{ {} }}\n", self.choose("yy_code"));
        }
        if let Some(at) = other.checked_sub(choices) {
            code += &format!("if yy_code == {other} {{ {} }}\n", jumps[at]);
        }
        let arms = jumps
            .iter()
            .zip(choices..)
            .map(|(jump, code)| format!("{code} => {jump},\n"));
        code += &format!("match yy_code {{\n{}_ => {give_up} }}", join(arms, ""));
        let node = self.flow.node();
        self.flow.define(node, &code);
        node
    }

    /// A choice, or after the choices an index into `jumps`.
    fn code_of(&mut self, ending: Ending, jumps: &mut Vec<String>) -> usize {
        let jump = match ending {
            Ending::Keyword(state) => {
                let rule: LexRuleId = self.graph.states[state].accepts.expect("keywords accept");
                match self.constants.choices[rule] {
                    Some(choice) => return choice,
                    None => self.accepts[rule].jump(),
                }
            }
            Ending::Prefix(state) => self.enter(state),
            Ending::TooLong => self.give_up.jump(),
        };
        let index = jumps
            .iter()
            .position(|other| *other == jump)
            .unwrap_or(jumps.len());
        jumps.push_all((index == jumps.len()).then_some(jump));
        self.constants.tokens.len() + index
    }

    fn choose(&mut self, choice: &str) -> String {
        self.chooses = true;
        format!(
            "{} *yy_choice = {choice}; return {};",
            self.set_match("yy_at"),
            self.constants.verdict
        )
    }

    /// Code that returns a constant token of one byte, unless the next byte may make it longer.
    pub(super) fn take_symbols(&mut self, start: usize, taken: &ByteSet) -> String {
        // Each set of bytes that may follow gets a bit. Past the last, sets share it.
        let mut sets: Vec<ByteSet> = Vec::new();
        let (mut firsts, mut seconds) = ([(0, 0xffff); 256], [1; 256]);
        for byte in (0..0x80).filter(|byte| !taken.contains(byte)) {
            let Some(state) = self.graph.states[start].edges[byte as usize].target() else {
                continue;
            };
            let state = &self.graph.states[state];
            let Some(choice) = state
                .accepts
                .and_then(|rule| self.constants.choice_of_byte(rule, byte))
            else {
                continue;
            };
            let sequels: ByteSet =
                (0..=0xff).filter_vec(|&next| state.edges[next as usize] != Edge::Stop);
            if !byte.is_ascii_alphanumeric() {
                let index = sets
                    .iter()
                    .position(|set| *set == sequels)
                    .unwrap_or(sets.len());
                let bit = 2 << index.min(14);
                for &next in sequels.iter() {
                    seconds[next as usize] |= bit;
                }
                sets.push_all((index == sets.len()).then_some(sequels));
                firsts[byte as usize] = (choice, bit);
            }
        }
        if firsts.iter().count_where(|(_, bits)| *bits != 0xffff) < MIN_SYMBOLS {
            return String::new();
        }
        let rows = firsts
            .iter()
            .zip(seconds)
            .map(|((choice, bit), bits)| format!("[{choice},{bit},{bits},0]"));
        let rows = join(rows, ",");
        let index = self
            .symbols
            .iter()
            .position(|other| *other == rows)
            .unwrap_or_else(|| {
                self.statics += &format!(
                    "static YY_SYMBOLS_{}: [[u16; 4]; 256] = [{rows}];\n",
                    self.symbols.len()
                );
                self.symbols.push(rows);
                self.symbols.len() - 1
            });
        format!(
            "if let yyrt::Some(&yy_next) = yy_bytes.get(yy_at + 1) {{\n\
             let yy_row = &YY_SYMBOLS_{index}[yy_byte as usize];\n\
             if yy_row[1] & YY_SYMBOLS_{index}[yy_next as usize][2] == 0 {{ yy_at += 1; {} }}\n}}\n",
            self.choose("yy_row[0]")
        )
    }
}
