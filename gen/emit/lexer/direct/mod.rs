//! The DFA as code: a node of a control-flow graph for each state.

mod lookups;

use super::action::only_parses;
use super::constants::ConstantTokens;
use super::graph::{Edge, Graph, State, add_targets};
use super::sets::{Bitmaps, ByteSet, ascii_bytes, ranges, wide_skip, without};
use super::tables::verdict;
use super::usage::Usage;
use super::words::Words;
use crate::flow::{Flow, NodeId};
use crate::text::{Append, List};
use oxyacc_lexer::{LexRuleId, Lexer};
use oxyacc_syntax::util::iter::Gather;
use oxyacc_syntax::util::order::Order;

/// A state with more ways out than this gets a jump table.
const MAX_COMPARISONS: usize = 4;
/// A state is written as exceptions to another if they differ in no more bytes than this.
const MAX_EXCEPTIONS: usize = 24;
/// Before a jump table, a class of this many printable bytes gets a test of its own.
const WIDE_CLASS: usize = 9;

/// The matcher as code.
#[derive(Default)]
pub struct Direct {
    pub statements: String,
    pub statics: String,
    pub state_count: usize,
    /// Whether it gives the verdict of [`ConstantTokens`].
    pub chooses: bool,
}

/// `None` if more than `limit` states would have to be written.
pub fn write(
    graph: &Graph,
    lexer: &Lexer,
    usage: &Usage<'_>,
    constants: &ConstantTokens,
    limit: usize,
) -> Option<Direct> {
    let mut flow = Flow::default();
    let mut writer = Writer {
        graph,
        lexer,
        usage,
        constants,
        states: vec![None; graph.states.len()],
        entered: Vec::new(),
        accepts: lexer.rules.iter().map_vec(|_| flow.node()),
        entry: flow.node(),
        back_up: flow.node(),
        give_up: flow.node(),
        flow,
        bitmaps: Bitmaps::default(),
        words: Vec::new(),
        symbols: Vec::new(),
        statics: String::new(),
        chooses: false,
    };
    writer.define_entry();
    let mut state_count = 0;
    while let Some(&state) = writer.entered.get(state_count) {
        if writer.entered.len() > limit {
            return None;
        }
        writer.define_state(state);
        state_count += 1;
    }
    for rule in LexRuleId::all(lexer.rules.len()) {
        writer.define_accept(rule);
    }
    writer.define_failures();
    Some(Direct {
        statics: writer.statics + &writer.bitmaps.definitions(),
        statements: writer.flow.structure(writer.entry),
        state_count,
        chooses: writer.chooses,
    })
}

struct Writer<'a> {
    graph: &'a Graph,
    lexer: &'a Lexer,
    usage: &'a Usage<'a>,
    flow: Flow,
    constants: &'a ConstantTokens,
    states: Vec<Option<NodeId>>,
    /// The states that some code jumps to.
    entered: Vec<usize>,
    accepts: Vec<NodeId>,
    entry: NodeId,
    back_up: NodeId,
    give_up: NodeId,
    bitmaps: Bitmaps,
    words: Vec<(Words, NodeId)>,
    symbols: Vec<String>,
    statics: String,
    chooses: bool,
}

impl Writer<'_> {
    /// The node of a state, which is then to be written.
    fn enter(&mut self, state: usize) -> NodeId {
        *self.states[state].get_or_insert_with(|| {
            self.entered.push(state);
            self.flow.node()
        })
    }

    fn define_entry(&mut self) {
        let (starts, mut nodes, mut arms) = (&self.graph.starts, Vec::new(), String::new());
        for condition in 0..starts.len() / 2 {
            let pair = |condition: usize| (starts[2 * condition], starts[2 * condition + 1]);
            let node = match (0..condition).find(|&other| pair(other) == pair(condition)) {
                Some(other) => nodes[other],
                None => self.define_condition(&starts[2 * condition..][..2]),
            };
            nodes.push(node);
            if node != nodes[0] {
                writeln!(arms, "{condition} => {node},");
            }
        }
        let code = match arms.is_empty() {
            true => nodes[0].to_string(),
            false => format!("match yy_cursor.condition() {{\n{arms}_ => {} }}", nodes[0]),
        };
        self.flow.define(self.entry, &code);
    }

    fn define_condition(&mut self, starts: &[usize]) -> NodeId {
        let mut code = String::new();
        let blanks = self.blanks(starts);
        if !blanks.is_empty() {
            let (test, note) = (self.bitmaps.test(&blanks), self.note_line_end());
            let is_blank = format!("yy_bytes.get(yy_at).is_some_and(|&yy_byte| {test})");
            let rest = wide_skip(&blanks).unwrap_or(format!("while {is_blank} {{ yy_at += 1; }}"));
            // Most runs are one byte long.
            writeln!(
                code,
                "if {is_blank} {{ yy_at += 1; if {is_blank} {{ {rest} }} {note} }}"
            );
        }
        code += "(yy_from, yy_mark, yy_verdict) = (yy_at, yy_at, yyrt::UNMATCHED);\n";
        if starts[0] != starts[1] {
            let line_start = self.enter(starts[1]);
            writeln!(code, "if yy_cursor.is_at_line_start() {{ {line_start} }}");
        }
        let node = self.flow.node();
        write!(code, "{}", self.enter(starts[0]));
        self.flow.define(node, &code);
        node
    }

    /// The bytes of which any run is skipped, however it is cut into matches. Passing them before
    /// the first dispatch takes a hard case out of it.
    fn blanks(&self, starts: &[usize]) -> ByteSet {
        let (states, mut blanks) = (&self.graph.states, ascii_bytes());
        loop {
            let stays_blank = |start: usize, byte: u8| {
                let Edge::To(state) = states[start].edges[byte as usize] else {
                    return false;
                };
                matches!(states[state].accepts, Some(rule) if self.is_skipped(rule))
                    && states[state].sequels().iter().all(|next| {
                        states[state].edges[*next as usize] == Edge::To(state)
                            && blanks.contains(next)
                    })
            };
            let mut fewer = blanks.clone();
            fewer.retain(|&byte| stays_blank(starts[0], byte) && stays_blank(starts[1], byte));
            if fewer.len() == blanks.len() {
                return blanks;
            }
            blanks = fewer;
        }
    }

    fn is_skipped(&self, rule: LexRuleId) -> bool {
        let rule = &self.lexer.rules[rule];
        rule.trailing.is_none() && self.usage.is_silent(rule.action)
    }

    fn note_line_end(&self) -> &'static str {
        match self.usage.has_anchors {
            true => "yy_cursor.set_at_line_start(yy_bytes.get(yy_at - 1) == yyrt::Some(&10));",
            false => "",
        }
    }

    fn define_state(&mut self, index: usize) {
        let (state, node) = (&self.graph.states[index], self.enter(index));
        let (mut own, mut onward, mut code) = (Vec::new(), Vec::new(), String::new());
        for (edge, set) in groups(state, None) {
            match edge {
                Edge::Stop => {}
                Edge::To(target) if target == index => own = set,
                _ => onward.push((edge, set)),
            }
        }
        if !own.is_empty() {
            if !self.is_converted(state, &own) {
                code += &wide_skip(&own).unwrap_or_default();
            }
            let is_wide = !code.is_empty();
            code += &self.read_byte();
            if !is_wide {
                self.add_test(&mut code, state, Edge::To(index), &own);
            }
        } else if state.accepts.is_none() || !onward.is_empty() {
            // Even the start of a condition with no rules has to notice the end of the window.
            code += &self.read_byte();
        }
        if self.graph.starts.contains(&index) {
            let (words, initials) = self.take_words(index);
            code += &words;
            code += &self.take_symbols(index, &initials);
            for (edge, set) in std::mem::take(&mut onward) {
                let set = without(&set, &initials);
                if !set.is_empty() {
                    onward.push((edge, set));
                }
            }
        }
        let default = if own.is_empty()
            && let Some(model) = self.model(state)
        {
            onward = groups(state, Some(&self.graph.states[model]));
            self.enter(model).to_string()
        } else {
            self.follow(state, Edge::Stop)
        };
        self.add_branch(&mut code, state, &mut onward, &default);
        self.flow.define(node, &code);
    }

    /// Whether these are digits that end a match, and that its action may loop over. Its loop is
    /// well predicted after a loop of ours with as many turns, and that gains more than wide scanning.
    fn is_converted(&self, state: &State, set: &ByteSet) -> bool {
        let reads = |rule: LexRuleId| {
            let code = &self.usage.actions[self.lexer.rules[rule].action];
            code.reads("yytext") && !only_parses(code, self.usage)
        };
        set.iter().all(u8::is_ascii_digit)
            && state.sequels().len() == set.len()
            && state.accepts.is_some_and(reads)
    }

    fn read_byte(&self) -> String {
        let give_up = self.give_up;
        format!("let yyrt::Some(&yy_byte) = yy_bytes.get(yy_at) else {{ {give_up} }};\n")
    }

    /// A looping state that `state` resembles, as a keyword's prefix does an identifier.
    fn model(&self, state: &State) -> Option<usize> {
        state.accepts?;
        let mut targets = Vec::new();
        add_targets(&mut targets, &state.edges);
        targets.order();
        targets.dedup();
        for index in targets {
            let model = &self.graph.states[index];
            if model.accepts != state.accepts || model.bytes_to(index).is_empty() {
                continue;
            }
            let exceptions = (0..0x100).count_where(|&byte| state.edges[byte] != model.edges[byte]);
            if exceptions <= MAX_EXCEPTIONS.min(state.bytes_to(index).len()) {
                return Some(index);
            }
        }
        None
    }

    fn add_test(&mut self, code: &mut String, state: &State, edge: Edge, set: &ByteSet) {
        let test = self.bitmaps.test(set);
        writeln!(code, "if {test} {}", self.follow(state, edge));
    }

    fn add_branch(
        &mut self,
        code: &mut String,
        state: &State,
        groups: &mut [(Edge, ByteSet)],
        default: &str,
    ) {
        let printable = |set: &ByteSet| set.iter().count_where(|byte| byte.is_ascii_graphic());
        groups.order_by(|one, other| printable(&other.1).cmp(&printable(&one.1)));
        let tested = match groups.len() > MAX_COMPARISONS {
            true => usize::from(printable(&groups[0].1) >= WIDE_CLASS),
            false => groups.iter().count_while(|(_, set)| set.len() > 2),
        };
        for (edge, set) in &groups[..tested] {
            self.add_test(code, state, *edge, set);
        }
        if tested == groups.len() {
            return code.push_str(default);
        }
        *code += "match yy_byte {\n";
        for (edge, set) in &groups[tested..] {
            let mut patterns = List::new(" | ");
            // rustc makes a jump table of single values, and comparisons of ranges.
            for &(low, high) in &ranges(set) {
                if low >= 0x80 && high > low {
                    write!(patterns, "{low}..={high}");
                } else {
                    for byte in usize::from(low)..usize::from(high) + 1 {
                        patterns.add(&byte);
                    }
                }
            }
            writeln!(code, "{patterns} => {},", self.follow(state, *edge));
        }
        write!(code, "_ => {default} }}");
    }

    fn follow(&mut self, state: &State, edge: Edge) -> String {
        let mut code = "{ ".to_owned();
        let node = match (edge, state.accepts) {
            (Edge::Stop, Some(rule)) => self.accepts[rule],
            (Edge::Stop, None) => self.back_up,
            (Edge::GiveUp, _) => self.give_up,
            (Edge::To(target), accepts) => {
                if let (Some(rule), None) = (accepts, self.graph.states[target].accepts) {
                    write!(code, "(yy_mark, yy_verdict) = (yy_at, {}); ", verdict(rule));
                }
                code += "yy_at += 1; ";
                self.enter(target)
            }
        };
        write!(code, "{node} }}");
        code
    }

    /// Under `yymore`, nothing is skipped here and the caller knows where `yytext` starts.
    fn set_match(&self, end: &str) -> String {
        match self.usage.keeps_text {
            true => format!("yy_cursor.move_to({end});"),
            false => format!("yy_cursor.set_match(yy_from, {end});"),
        }
    }

    fn define_accept(&mut self, rule: LexRuleId) {
        let verdict = verdict(rule);
        let code = if self.is_skipped(rule) {
            format!("{} {}", self.note_line_end(), self.entry)
        } else {
            let end = match self.lexer.rules[rule].trailing {
                Some(_) => &format!("YY_AUTOMATON.head_end({verdict}, yy_bytes, yy_from, yy_at)"),
                None => "yy_at",
            };
            format!("{} return {verdict};", self.set_match(end))
        };
        self.flow.define(self.accepts[rule.index()], &code);
    }

    fn define_failures(&mut self) {
        let back_up = format!(
            "if yy_at - yy_mark > yyrt::MAX_BACKUP {{ {} }}\n{}\n\
             return if yy_verdict == yyrt::UNMATCHED {{ yy.unmatched() }} else {{ yy_verdict }};",
            self.give_up,
            self.set_match("YY_AUTOMATON.head_end(yy_verdict, yy_bytes, yy_from, yy_mark)"),
        );
        self.flow.define(self.back_up, &back_up);
        let verdict = if self.usage.rereads {
            "yyrt::UNDECIDED"
        } else {
            "yy.search(YY_AUTOMATON)"
        };
        let give_up = format!("{} return {verdict};", self.set_match("yy_from"));
        self.flow.define(self.give_up, &give_up);
    }
}

/// The bytes of each edge, in the order of their first. With a `model`, only those that differ there.
fn groups(state: &State, model: Option<&State>) -> Vec<(Edge, ByteSet)> {
    let mut groups: Vec<(Edge, ByteSet)> = Vec::new();
    for (byte, &edge) in state.edges.iter().enumerate() {
        match groups.iter().position(|(other, _)| *other == edge) {
            _ if matches!(model, Some(it) if it.edges[byte] == edge) => {}
            Some(at) => groups[at].1.push(byte as u8),
            None => groups.push((edge, vec![byte as u8])),
        }
    }
    groups
}
