//! The DFA as code: a node of a control-flow graph for each state.

mod lookups;

use super::action::only_parses;
use super::constants::ConstantTokens;
use super::graph::{Edge, Graph, State};
use super::sets::{Bitmaps, ByteSet, ranges, wide_skip};
use super::tables::verdict;
use super::usage::Usage;
use super::words::Words;
use crate::flow::{Flow, NodeId};
use oxyacc_lexer::{LexRuleId, Lexer};
use oxyacc_syntax::util::iter::Gather;
use oxyacc_syntax::util::order::Order;
use oxyacc_syntax::util::text::join;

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
    while let Some(&(state, node)) = writer.entered.get(state_count) {
        if writer.entered.len() > limit {
            return None;
        }
        writer.define_state(state, node);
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
    entered: Vec<(usize, NodeId)>,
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
    /// A jump to a state.
    fn enter(&mut self, state: usize) -> String {
        let node = self.states[state].get_or_insert_with(|| {
            let node = self.flow.node();
            self.entered.push((state, node));
            node
        });
        node.jump()
    }

    fn define_entry(&mut self) {
        let mut nodes: Vec<(&[usize], NodeId)> = Vec::new();
        let mut arms = String::new();
        for (condition, starts) in self.graph.starts.chunks(2).enumerate() {
            let known = nodes.iter().find(|(others, _)| *others == starts);
            let node = known.map(|&(_, node)| node).unwrap_or_else(|| {
                let node = self.define_condition(starts);
                nodes.push((starts, node));
                node
            });
            if node != nodes[0].1 {
                arms += &format!("{condition} => {},\n", node.jump());
            }
        }
        let first = nodes[0].1.jump();
        let code = match arms.is_empty() {
            true => first,
            false => format!("match yy_cursor.condition() {{\n{arms}_ => {first} }}"),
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
            code += &format!("if {is_blank} {{ yy_at += 1; if {is_blank} {{ {rest} }} {note} }}\n");
        }
        code += "(yy_from, yy_mark, yy_verdict) = (yy_at, yy_at, yyrt::UNMATCHED);\n";
        if starts[0] != starts[1] {
            let line_start = self.enter(starts[1]);
            code += &format!("if yy_cursor.is_at_line_start() {{ {line_start} }}\n");
        }
        let node = self.flow.node();
        code += &self.enter(starts[0]);
        self.flow.define(node, &code);
        node
    }

    /// The bytes of which any run is skipped, however it is cut into matches. Passing them before
    /// the first dispatch takes a hard case out of it.
    fn blanks(&self, starts: &[usize]) -> ByteSet {
        let states = &self.graph.states;
        let mut blanks: ByteSet = (0..0x80).collect_vec();
        loop {
            let stays_blank = |state: usize| {
                let is_allowed = |(&edge, byte): (&Edge, u8)| {
                    edge == Edge::Stop || (edge == Edge::To(state) && blanks.contains(&byte))
                };
                states[state]
                    .accepts
                    .is_some_and(|rule| self.is_skipped(rule))
                    && states[state].edges.iter().zip(0..=0xff).all(is_allowed)
            };
            let is_blank = |&byte: &u8| {
                let target = |start: usize| states[start].edges[byte as usize].target();
                starts
                    .iter()
                    .all(|&start| target(start).is_some_and(stays_blank))
            };
            let fewer: ByteSet = blanks.iter().copied().filter_vec(is_blank);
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

    fn define_state(&mut self, index: usize, node: NodeId) {
        let state = &self.graph.states[index];
        let mut groups = groups(state.edges.iter().copied().zip(0..=0xff));
        let mut code = String::new();
        let own = groups.iter().position(|(edge, _)| *edge == Edge::To(index));
        if let Some((edge, set)) = own.map(|at| groups.remove(at)) {
            if !self.is_converted(state, &set) {
                code += &wide_skip(&set).unwrap_or_default();
            }
            let is_wide = !code.is_empty();
            code += &self.read_byte();
            if !is_wide {
                code += &format!(
                    "if {} {}\n",
                    self.bitmaps.test(&set),
                    self.follow(state, edge)
                );
            }
        } else if state.accepts.is_none() || groups.iter().any(|(edge, _)| *edge != Edge::Stop) {
            // Even the start of a condition with no rules has to notice the end of the window.
            code += &self.read_byte();
        }
        if self.graph.starts.contains(&index) {
            let (words, initials) = self.take_words(index);
            code += &(words + &self.take_symbols(index, &initials));
            for (_, set) in &mut groups {
                set.retain(|byte| !initials.contains(byte));
            }
            groups.retain(|(_, set)| !set.is_empty());
        }
        let default = match own.is_none().then(|| self.model(state)).flatten() {
            Some((model, exceptions)) => {
                groups = exceptions;
                self.enter(model)
            }
            None => {
                groups.retain(|(edge, _)| *edge != Edge::Stop);
                self.follow(state, Edge::Stop)
            }
        };
        code += &self.branch(state, groups, &default);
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
            && state.edges.iter().count_where(|&&edge| edge != Edge::Stop) == set.len()
            && state.accepts.is_some_and(reads)
    }

    fn read_byte(&self) -> String {
        let give_up = self.give_up.jump();
        format!("let yyrt::Some(&yy_byte) = yy_bytes.get(yy_at) else {{ {give_up} }};\n")
    }

    /// A looping state that `state` resembles, as a keyword's prefix does an identifier, and the
    /// bytes on which they differ.
    fn model(&self, state: &State) -> Option<(usize, Vec<(Edge, ByteSet)>)> {
        let mut targets = state
            .edges
            .iter()
            .filter_map(|edge| edge.target())
            .collect_vec();
        targets.order();
        targets.dedup();
        targets.into_iter().find_map(|index| {
            let model = &self.graph.states[index];
            if state.accepts.is_none() || model.accepts != state.accepts {
                return None;
            }
            let differs = |&(edge, byte): &(Edge, u8)| edge != model.edges[byte as usize];
            let exceptions = state
                .edges
                .iter()
                .copied()
                .zip(0..=0xff)
                .filter_vec(differs);
            let shared = state
                .edges
                .iter()
                .count_where(|&&edge| edge == Edge::To(index));
            let is_worthwhile = exceptions.len() <= MAX_EXCEPTIONS.min(shared);
            (is_worthwhile && model.edges.contains(&Edge::To(index)))
                .then(|| (index, groups(exceptions.into_iter())))
        })
    }

    fn branch(&mut self, state: &State, mut groups: Vec<(Edge, ByteSet)>, default: &str) -> String {
        let printable = |set: &ByteSet| set.iter().count_where(|byte| byte.is_ascii_graphic());
        groups.order_by_key(|(_, set)| std::cmp::Reverse(printable(set)));
        let tested = match groups.len() > MAX_COMPARISONS {
            true => usize::from(printable(&groups[0].1) >= WIDE_CLASS),
            false => groups.iter().count_while(|(_, set)| set.len() > 2),
        };
        let mut code = String::new();
        for (edge, set) in &groups[..tested] {
            code += &format!(
                "if {} {}\n",
                self.bitmaps.test(set),
                self.follow(state, *edge)
            );
        }
        if tested == groups.len() {
            return code + default;
        }
        code += "match yy_byte {\n";
        for (edge, set) in &groups[tested..] {
            // rustc makes a jump table of single values, and comparisons of ranges.
            let pattern = |&(low, high): &(u8, u8)| match low >= 0x80 && high > low {
                true => format!("{low}..={high}"),
                false => join(low..=high, " | "),
            };
            let patterns = join(ranges(set).iter().map(pattern), " | ");
            code += &format!("{patterns} => {},\n", self.follow(state, *edge));
        }
        code + &format!("_ => {default} }}")
    }

    fn follow(&mut self, state: &State, edge: Edge) -> String {
        let target = match (edge, state.accepts) {
            (Edge::Stop, Some(rule)) => {
                return format!("{{ {} }}", self.accepts[rule.index()].jump());
            }
            (Edge::Stop, None) => return format!("{{ {} }}", self.back_up.jump()),
            (Edge::GiveUp, _) => return format!("{{ {} }}", self.give_up.jump()),
            (Edge::To(target), _) => target,
        };
        let mark = match (state.accepts, self.graph.states[target].accepts) {
            (Some(rule), None) => format!("(yy_mark, yy_verdict) = (yy_at, {}); ", verdict(rule)),
            _ => String::new(),
        };
        format!("{{ {mark}yy_at += 1; {} }}", self.enter(target))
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
            format!("{} {}", self.note_line_end(), self.entry.jump())
        } else if self.lexer.rules[rule].trailing.is_some() {
            let end = format!("YY_AUTOMATON.head_end({verdict}, yy_bytes, yy_from, yy_at)");
            format!("{} return {verdict};", self.set_match(&end))
        } else {
            format!("{} return {verdict};", self.set_match("yy_at"))
        };
        self.flow.define(self.accepts[rule.index()], &code);
    }

    fn define_failures(&mut self) {
        let back_up = format!(
            "if yy_at - yy_mark > yyrt::MAX_BACKUP {{ {} }}\n{}\n\
             return if yy_verdict == yyrt::UNMATCHED {{ yy.unmatched() }} else {{ yy_verdict }};",
            self.give_up.jump(),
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

/// The bytes of each edge, in the order of their first.
fn groups(edges: impl Iterator<Item = (Edge, u8)>) -> Vec<(Edge, ByteSet)> {
    let mut groups: Vec<(Edge, ByteSet)> = Vec::new();
    for (edge, byte) in edges {
        match groups.iter_mut().find(|(other, _)| *other == edge) {
            Some((_, set)) => set.push(byte),
            None => groups.push((edge, vec![byte])),
        }
    }
    groups
}
