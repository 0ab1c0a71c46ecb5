//! The error for input that has several readings: the shortest such stretch, and two of its readings.

use super::Deferred;
use super::forest::{Choice, Mark, Reading};
use super::graph::{Graph, Id, View};
use crate::lr::tables::Entry;
use crate::parser::message::Names;
use crate::{Error, ErrorKind, Span};
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::cell::LazyCell;

/// A longer quotation loses its middle.
const MOST_QUOTED: usize = 40;

/// A forest, with the input that it is of.
pub(super) struct Describer<'a, E, T> {
    pub graph: &'a Graph,
    pub view: View<'a, E>,
    pub tokens: &'a [Deferred<T>],
    pub names: Names<'a>,
    pub text: Option<&'a [u8]>,
    /// The end of the last token before the split.
    pub split_offset: &'a LazyCell<usize, &'a dyn Fn() -> usize>,
}

impl<E: Entry, T> Describer<'_, E, T> {
    /// The error, if there is an ambiguity under `root`. No action on its symbols may have run.
    pub fn check(&self, root: Id, marks: &mut Vec<Mark>) -> Option<Error> {
        let mut smallest = None;
        (self.graph).find_ambiguities(self.view.forks, root, marks, &mut |edge| {
            let span = self.span(edge);
            let key = (span.range().len(), span.start, edge);
            smallest = Some(smallest.map_or(key, |least| key.min(least)));
        });
        smallest.map(|(.., edge)| self.error(edge))
    }

    #[cold]
    fn error(&self, edge: Id) -> Error {
        let (graph, forks, mut left) = (self.graph, self.view.forks, Vec::new());
        if graph.choose(forks, edge, &mut left) == Choice::One {
            left = graph.derivations_of(edge).collect();
        }
        let declared = |code: u32| {
            let facts = forks.facts(code as usize);
            (facts.rank, facts.merger)
        };
        let last = left[left.len() - 1];
        let unlike = left
            .iter()
            .find(|it| declared(it.code) != declared(last.code));
        let (mut first, mut second) = (Reading::new(), Reading::new());
        graph.first_reading(last, &mut first);
        graph.first_reading(*unlike.unwrap_or(&left[0]), &mut second);
        if left.len() == 1 {
            graph.next_reading(&mut second);
        }
        let mut texts = [&first, &second].map(|reading| self.reading(reading));
        if texts[0] == texts[1] {
            for (text, reading) in texts.iter_mut().zip([&first, &second]) {
                let rule = forks.tables.reduction(reading[0].0.code as usize).rule;
                *text += &format!(" (rule {rule})");
            }
        }
        let (name, [first, second]) = (self.name(forks.facts(last.code as usize).lhs), texts);
        let message = format!("ambiguous {name}: it can be {first} or {second}");
        Error::new(ErrorKind::Ambiguity, self.span(edge), message)
    }

    /// `` `e[1 + 2] '+' e[3]` ``.
    fn reading(&self, reading: &Reading) -> String {
        let (forks, mut words) = (self.view.forks, Vec::new());
        let mut symbols = forks.facts(reading[0].0.code as usize).rhs.iter();
        self.graph.children(forks, reading, |edge| {
            let symbol = symbols.next_back().map_or(0, |&it| it as usize);
            match self.name(symbol) {
                "" => {}
                name if symbol < self.names.spellings.len() => words.push(name.into()),
                name => words.push(format!("{name}[{}]", self.quotation(edge))),
            }
        });
        words.extend(words.is_empty().then(|| "%empty".into()));
        words.reverse();
        format!("`{}`", words.join(" "))
    }

    fn name(&self, symbol: usize) -> &str {
        match symbol.checked_sub(self.names.spellings.len()) {
            Some(nonterminal) => self.view.forks.nonterminals[nonterminal],
            None => self.names.spellings[symbol],
        }
    }

    /// The input under an edge. Without the text, it is the names of the symbols.
    fn quotation(&self, edge: Id) -> String {
        let (graph, below) = (self.graph, self.graph.below(edge));
        let mut text = String::new();
        if let Some(bytes) = self.text.and_then(|it| it.get(self.span(edge).range())) {
            text += &String::from_utf8_lossy(bytes);
        } else {
            let stacked = (below + 1..=edge.min(graph.base))
                .map(|height| self.view.forks.symbol(graph.state(&self.view, height)));
            let deferred = self.tokens(edge).map(|token| token.lookahead.kind);
            (stacked.chain(deferred)).for_each(|it| text.extend([self.name(it), " "]));
        }
        shortened(&text)
    }

    fn tokens(&self, edge: Id) -> impl DoubleEndedIterator<Item = &Deferred<T>> {
        let [start, end] = [self.graph.below(edge), edge].map(|it| self.graph.position(it));
        self.tokens[start..end].iter().filter(|it| it.is_primary())
    }

    /// As in LR, empty symbols at the start do not widen it, and an empty edge lies at the end of the
    /// symbol before.
    fn span(&self, edge: Id) -> Span {
        let (graph, frames) = (self.graph, self.view.frames);
        let top = edge.min(graph.base) as usize;
        let end = match graph.position(edge).checked_sub(1) {
            Some(last) => self.tokens[last].span.end,
            None if edge >= graph.base => **self.split_offset,
            // Only a quotation needs this, which can do with the blanks before the next symbol.
            None => (frames[top..]
                .iter()
                .map(|it| it.span)
                .find(|it| !it.is_empty()))
            .map_or(**self.split_offset, |next| next.start),
        };
        let stacked = frames.get(graph.below(edge) as usize..top).unwrap_or(&[]);
        let mut spans =
            (stacked.iter().map(|it| it.span)).chain(self.tokens(edge).map(|it| it.span));
        let start = spans
            .find(|span| !span.is_empty())
            .map_or(end, |it| it.start);
        Span::new(start.min(end), end)
    }
}

/// On one line, and without the middle if it is long.
fn shortened(text: &str) -> String {
    let (mut line, mut starts, mut is_after_gap) = (String::new(), Vec::new(), false);
    for c in text.trim().chars() {
        let is_gap = c.is_whitespace();
        if !(is_gap && is_after_gap) {
            starts.push(line.len());
            line.push(if is_gap { ' ' } else { c });
        }
        is_after_gap = is_gap;
    }
    let half = MOST_QUOTED / 2;
    if starts.len() < 2 * (half + 1) {
        return line;
    }
    let (head, tail) = (starts[half], starts[starts.len() - half - 1]);
    format!("{}…{}", &line[..head], &line[tail..])
}
