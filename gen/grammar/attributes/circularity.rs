//! Decides whether the dependency graph of some tree has a circle.
//!
//! All that a subtree shows to the rest of a tree is its *summary*: which synthesized attributes of
//! its root depend on which inherited ones. The strong test merges all summaries of a symbol into
//! one. That takes polynomial time, and passes nearly every real grammar, but it can see a circle
//! that no one tree has. Then Knuth's test, as corrected in 1971, keeps the summaries apart. The
//! problem is exponential, so that test has a limit on its work.

use super::smallest::{NONE, Smallest, add};
use super::{AttributeGrammar, Occurrence, Symbol, circle};
use oxyacc_syntax::diagnostic::Diagnostic;
use oxyacc_syntax::util::{bits::BitSet, graph::close_sets, iter::Gather};

/// About how many vertices, edges and summaries the exact test may look at.
const MAX_WORK: usize = 20_000_000;

pub enum Circularity {
    /// The strong test finds no circle.
    StronglyNoncircular,
    /// The strong test fails, but no tree has a circle.
    Noncircular,
    /// The error shows a circle on a smallest tree.
    Circular(Diagnostic),
    /// The exact test reached its limit.
    Undecided(Diagnostic),
}

impl Circularity {
    pub fn error(self) -> Option<Diagnostic> {
        match self {
            Self::Circular(error) | Self::Undecided(error) => Some(error),
            Self::StronglyNoncircular | Self::Noncircular => None,
        }
    }
}

/// A tree, which stands for all larger ones whose summary is part of its own.
pub(super) struct Subtree {
    pub production: usize,
    /// For each position from 1, an index into the subtrees of its symbol. A token has 0.
    pub children: Vec<usize>,
    size: u64,
    /// Of `n` attributes, it has `i * n + s` if `s` depends on `i`.
    summary: BitSet,
}

impl AttributeGrammar {
    /// Productions that are in no tree do not count.
    pub fn circularity(&self) -> Circularity {
        self.circularity_within(MAX_WORK)
    }

    pub(super) fn circularity_within(&self, max_work: usize) -> Circularity {
        let smallest = Smallest::new(self);
        let useful = smallest.useful(self);
        let Some(suspect) = self.strong_test(&useful) else {
            return Circularity::StronglyNoncircular;
        };
        let mut test = ExactTest {
            grammar: self,
            smallest: &smallest,
            settled: self.symbols.iter().map_vec(|_| Vec::new()),
            waiting: Vec::new(),
            circular: None,
            least_size: NONE,
            work_left: max_work,
        };
        test.run(&useful);
        if let Some(top) = &test.circular {
            return Circularity::Circular(circle::explain(&test, top));
        } else if test.work_left > 0 {
            return Circularity::Noncircular;
        }
        let message =
            "cannot decide whether the attributes are circular: the test reached its limit";
        let error = Diagnostic::error(self.productions[suspect].place, message)
            .note("this rule has a circle if the dependencies of all trees below it are merged")
            .note("split an attribute that is needed early in some trees and late in others");
        Circularity::Undecided(error)
    }

    /// A production that has a circle with the merged summaries.
    fn strong_test(&self, useful: &[bool]) -> Option<usize> {
        let empty = |it: &Symbol| BitSet::new(it.attributes.len().pow(2));
        let (mut merged, mut suspect) = (self.symbols.iter().map_vec(empty), None);
        self.sweep(&mut |production| {
            if !useful[production] || suspect.is_some() {
                return false;
            }
            let symbols = &self.productions[production].symbols;
            match self.summarize(production, &|at| &merged[symbols[at]], &mut 0) {
                Some(summary) => merged[symbols[0]].union_with(&summary),
                None => suspect.replace(production).is_some(),
            }
        });
        suspect
    }

    /// The summary of a production over subtrees with the given ones, or none if it has a circle.
    fn summarize<'a>(
        &self,
        production: usize,
        summary_at: &dyn Fn(usize) -> &'a BitSet,
        work: &mut usize,
    ) -> Option<BitSet> {
        let production = &self.productions[production];
        // Its vertices are numbered position by position, and the local ones come last.
        let mut firsts = vec![0];
        for &symbol in &production.symbols {
            firsts.push(firsts[firsts.len() - 1] + self.symbols[symbol].attributes.len());
        }
        let vertex = |it: Occurrence| firsts[it.position.min(firsts.len() - 1)] + it.attribute;
        let vertices = firsts[firsts.len() - 1] + production.locals;
        let mut successors = vec![Vec::new(); vertices];
        let mut reached = vec![BitSet::new(vertices); vertices];
        let mut add_edge = |from: usize, to: usize| {
            successors[from].push(to as u32);
            reached[from].insert(to);
            *work += 1;
        };
        for equation in &production.equations {
            for &read in &equation.reads {
                add_edge(vertex(read), vertex(equation.defines));
            }
        }
        for (position, &symbol) in production.symbols.iter().enumerate() {
            let symbol = &self.symbols[symbol];
            let (first, count) = (firsts[position], symbol.attributes.len());
            if position > 0 && !symbol.is_token {
                for pair in summary_at(position).iter() {
                    add_edge(first + pair / count, first + pair % count);
                }
            }
        }
        close_sets(&successors, &mut reached);
        if (0..vertices).any(|it| reached[it].contains(it)) {
            return None;
        }
        let attributes = &self.symbols[production.symbols[0]].attributes;
        let count = attributes.len();
        *work += 8 * (vertices + production.symbols.len());
        let mut summary = BitSet::new(count * count);
        for from in 0..count {
            for to in reached[from].iter() {
                if to < count && attributes[from].is_inherited && !attributes[to].is_inherited {
                    summary.insert(from * count + to);
                }
            }
        }
        Some(summary)
    }
}

/// Finds the summaries of each symbol in the order of their smallest trees, as Dijkstra's algorithm
/// finds paths. So the circle that it keeps is on a smallest tree, unless the limit ends the search.
pub(super) struct ExactTest<'a> {
    pub grammar: &'a AttributeGrammar,
    pub smallest: &'a Smallest,
    /// For each symbol.
    pub settled: Vec<Vec<Subtree>>,
    /// The smallest is last.
    waiting: Vec<Subtree>,
    /// A subtree whose top production closes a circle, and the size of the whole tree around it.
    circular: Option<Subtree>,
    least_size: u64,
    work_left: usize,
}

impl ExactTest<'_> {
    fn run(&mut self, useful: &[bool]) {
        let grammar = self.grammar;
        let mut uses = vec![Vec::new(); grammar.symbols.len()];
        for (index, production) in grammar.productions.iter().enumerate() {
            if useful[index] {
                for position in 1..production.symbols.len() {
                    uses[production.symbols[position]].push((index, position));
                }
                self.combine(index, 0);
            }
        }
        while let Some(subtree) = self.waiting.pop()
            && subtree.size < self.least_size
            && self.work_left > 0
        {
            let symbol = grammar.productions[subtree.production].symbols[0];
            if !self.is_covered(symbol, &subtree.summary) {
                self.settled[symbol].push(subtree);
                for &(production, position) in &uses[symbol] {
                    self.combine(production, position);
                }
            }
        }
    }

    /// Whether a settled tree of the symbol has all these dependencies.
    fn is_covered(&mut self, symbol: usize, summary: &BitSet) -> bool {
        for known in &self.settled[symbol] {
            self.work_left = self.work_left.saturating_sub(1);
            if !known.summary.clone().union_with(summary) {
                return true;
            }
        }
        false
    }

    /// Tries a production over each choice of settled subtrees that has the newest at `fixed`.
    fn combine(&mut self, production: usize, fixed: usize) {
        let symbols = &self.grammar.productions[production].symbols;
        let (mut children, mut choices) = (Vec::new(), Vec::new());
        for position in 1..symbols.len() {
            let (symbol, count) = (symbols[position], self.settled[symbols[position]].len());
            let (start, end) = match self.grammar.symbols[symbol].is_token {
                true => (0, 1),
                false if position == fixed => (count - 1, count),
                // The newest was tried at an earlier position when that one was fixed.
                false if position < fixed && symbol == symbols[fixed] => (0, count - 1),
                false => (0, count),
            };
            if start == end {
                return;
            }
            children.push(start);
            choices.push((start, end));
        }
        'choices: while self.work_left > 0 {
            self.try_subtree(production, children.clone());
            for at in 0..children.len() {
                children[at] += 1;
                if children[at] < choices[at].1 {
                    continue 'choices;
                }
                children[at] = choices[at].0;
            }
            return;
        }
    }

    fn try_subtree(&mut self, production: usize, children: Vec<usize>) {
        let grammar = self.grammar;
        let symbols = &grammar.productions[production].symbols;
        let child = |at: usize| &self.settled[symbols[at]][children[at - 1]];
        let (mut size, mut work) = (0, 1);
        for (at, &symbol) in symbols.iter().enumerate() {
            size = match at == 0 || grammar.symbols[symbol].is_token {
                true => add(size, grammar.weight(symbol)),
                false => add(size, child(at).size),
            };
        }
        let summary = grammar.summarize(production, &|at| &child(at).summary, &mut work);
        self.work_left = self.work_left.saturating_sub(work);
        let is_circular = summary.is_none();
        let subtree = Subtree {
            production,
            children,
            size,
            summary: summary.unwrap_or_default(),
        };
        let whole = add(size, self.smallest.around[symbols[0]]);
        if is_circular && whole < self.least_size {
            self.least_size = whole;
            self.circular = Some(subtree);
        } else if !is_circular && !self.is_covered(symbols[0], &subtree.summary) {
            let at = self.waiting.partition_point(|other| other.size > size);
            let moved = self.waiting.len() - at;
            self.work_left = self.work_left.saturating_sub(moved / 64);
            self.waiting.insert(at, subtree);
        }
    }
}
