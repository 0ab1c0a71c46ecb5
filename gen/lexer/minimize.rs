//! Hopcroft's minimization (1971), on the refinable partition of Valmari and Lehtinen (2008).
//!
//! States are merged only if they accept the same rules, so rules with equal actions stay apart.

use super::dfa::{Dfa, DfaStateId};
use oxyacc_syntax::util::iter::Gather;
use oxyacc_syntax::util::lists::Lists;

/// The smallest DFA that accepts as `dfa` does.
pub fn minimize(dfa: &Dfa) -> Dfa {
    let (first_edge, edges) = incoming_edges(dfa);
    let mut partition = Partition::by_accepted_rules(dfa);
    // Hopcroft may leave out one block, and block 0 holds the dead state with most of the edges.
    let mut splitters = (1..partition.blocks.len()).collect_vec();
    let mut sources_by_class: Vec<Vec<u32>> = vec![Vec::new(); dfa.class_count];
    let mut classes = Vec::new();
    while let Some(splitter) = splitters.pop() {
        let Block { start, end, .. } = partition.blocks[splitter];
        for &state in &partition.states[start as usize..end as usize] {
            let range =
                first_edge[state as usize] as usize..first_edge[state as usize + 1] as usize;
            let (mut incoming, by_class): (&[u32], &mut [Vec<u32>]) =
                (&edges[range], &mut sources_by_class);
            while let [edge, rest @ ..] = incoming {
                let class = (*edge & 0xff) as usize;
                if by_class[class].is_empty() {
                    classes.push(class);
                }
                by_class[class].push(*edge >> 8);
                incoming = rest;
            }
        }
        for &class in &classes {
            let sources = &mut sources_by_class[class];
            partition.mark(sources);
            partition.split(&mut splitters);
            sources.clear();
        }
        classes.clear();
    }
    quotient(dfa, &partition.block_of)
}

/// Where the edges into each state start, and the edges as `source << 8 | class`. Edges into the
/// dead state are left out.
fn incoming_edges(dfa: &Dfa) -> (Vec<u32>, Vec<u32>) {
    let mut first_edge = vec![0u32; dfa.state_count() + 1];
    let (next, ends): (&[DfaStateId], &mut [u32]) = (&dfa.next, &mut first_edge);
    let mut at = 0;
    while at < next.len() {
        ends[next[at].index()] += 1;
        at += 1;
    }
    ends[0] = 0;
    for state in 1..ends.len() {
        ends[state] += ends[state - 1];
    }
    let mut edges = vec![0; ends[ends.len() - 1] as usize];
    let slots: &mut [u32] = &mut edges;
    for source in DfaStateId::all(dfa.state_count()) {
        let (row, mut class) = (dfa.row(source), 0);
        while class < row.len() {
            let target = row[class].index();
            if target != 0 {
                ends[target] -= 1;
                slots[ends[target] as usize] = source.0 << 8 | class as u32;
            }
            class += 1;
        }
    }
    (first_edge, edges)
}

/// A range of [`Partition::states`], whose marked states come first.
#[derive(Clone, Copy)]
struct Block {
    start: u32,
    unmarked: u32,
    end: u32,
}

impl Block {
    fn new(start: u32, end: u32) -> Self {
        Self {
            start,
            unmarked: start,
            end,
        }
    }
}

#[derive(Default)]
struct Partition {
    states: Vec<u32>,
    position_of: Vec<u32>,
    block_of: Vec<u32>,
    blocks: Vec<Block>,
    touched: Vec<u32>,
}

impl Partition {
    fn by_accepted_rules(dfa: &Dfa) -> Self {
        let (mut partition, mut lists) = (Self::default(), Lists::default());
        let mut members: Vec<Vec<u32>> = Vec::new();
        for rules in &dfa.accepts {
            let block = lists.number(&rules.iter().map_vec(|rule| rule.0));
            if block == members.len() {
                members.push(Vec::new());
            }
            members[block].push(partition.block_of.len() as u32);
            partition.block_of.push(block as u32);
        }
        partition.position_of = vec![0; dfa.state_count()];
        for members in &members {
            let start = partition.states.len() as u32;
            for &state in members {
                partition.position_of[state as usize] = partition.states.len() as u32;
                partition.states.push(state);
            }
            partition
                .blocks
                .push(Block::new(start, start + members.len() as u32));
        }
        partition
    }

    fn mark(&mut self, mut marked: &[u32]) {
        let (states, position_of): (&mut [u32], &mut [u32]) =
            (&mut self.states, &mut self.position_of);
        let (block_of, blocks): (&[u32], &mut [Block]) = (&self.block_of, &mut self.blocks);
        while let [state, rest @ ..] = marked {
            marked = rest;
            let (state, id) = (*state, block_of[*state as usize]);
            let block = &mut blocks[id as usize];
            if block.end - block.start == 1 {
                continue;
            }
            if block.unmarked == block.start {
                self.touched.push(id);
            }
            let (from, to) = (position_of[state as usize], block.unmarked);
            let displaced = states[to as usize];
            (states[from as usize], states[to as usize]) = (displaced, state);
            (position_of[displaced as usize], position_of[state as usize]) = (from, to);
            block.unmarked += 1;
        }
    }

    /// Parts the marked states of each block from the others. The smaller part is the new block,
    /// except that the dead state, which is never marked, stays in block 0.
    fn split(&mut self, splitters: &mut Vec<usize>) {
        while let Some(id) = self.touched.pop() {
            let (count, old) = (self.blocks.len(), &mut self.blocks[id as usize]);
            let (start, middle, end) = (old.start, old.unmarked, old.end);
            if middle == end {
                old.unmarked = start;
                continue;
            }
            let mut new = Block::new(start, middle);
            *old = Block::new(middle, end);
            if id != 0 && middle - start > end - middle {
                (new, *old) = (*old, new);
            }
            for &state in &self.states[new.start as usize..new.end as usize] {
                self.block_of[state as usize] = count as u32;
            }
            splitters.push(count);
            self.blocks.push(new);
        }
    }
}

/// Drops unreachable states, numbers the others breadth first, and joins classes that agree.
pub fn tidy(dfa: &Dfa) -> Dfa {
    quotient(dfa, &(0..dfa.state_count() as u32).collect_vec())
}

/// As [`tidy`], with one state for each block.
fn quotient(dfa: &Dfa, block_of: &[u32]) -> Dfa {
    const UNSEEN: u32 = u32::MAX;
    let mut numbers = vec![UNSEEN; dfa.state_count()];
    let mut order: Vec<DfaStateId> = Vec::new();
    let mut number = |state: DfaStateId, order: &mut Vec<DfaStateId>| {
        let slot = &mut numbers[block_of[state.index()] as usize];
        if *slot == UNSEEN {
            *slot = order.len() as u32;
            order.push(state);
        }
        *slot
    };
    number(DfaStateId::DEAD, &mut order);
    let mut columns: Vec<Vec<u32>> = vec![Vec::new(); dfa.class_count];
    let (mut starts, mut done) = (Vec::new(), 0);
    for &start in &dfa.starts {
        starts.push(DfaStateId(number(start, &mut order)));
        while done < order.len() {
            let columns: &mut [Vec<u32>] = &mut columns;
            for (class, &target) in dfa.row(order[done]).iter().enumerate() {
                columns[class].push(match target.0 {
                    0 => 0,
                    _ => number(target, &mut order),
                });
            }
            done += 1;
        }
    }
    let (mut distinct, mut class_of) = (Lists::default(), dfa.class_of.clone());
    let new_class = columns.iter().map_vec(|column| distinct.number(column));
    for class in &mut class_of {
        *class = new_class[*class as usize] as u8;
    }
    let class_count = distinct.count();
    let mut next = vec![DfaStateId::DEAD; order.len() * class_count];
    let cells: &mut [DfaStateId] = &mut next;
    for class in 0..class_count {
        for (state, &target) in distinct.get(class).iter().enumerate() {
            cells[state * class_count + class] = DfaStateId(target);
        }
    }
    Dfa {
        class_of,
        class_count,
        next,
        accepts: order.iter().map_vec(|&state| dfa.accepts[state].clone()),
        starts,
    }
}
