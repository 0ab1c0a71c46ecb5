//! Hopcroft's minimization (1971), on the refinable partition of Valmari and Lehtinen (2008).
//!
//! States are merged only if they accept the same rules, so rules with equal actions stay apart.

use super::LexRuleId;
use super::dfa::{Dfa, DfaStateId};
use oxyacc_syntax::util::hash::Map;
use oxyacc_syntax::util::iter::{Gather, PushAll};
use oxyacc_syntax::util::lists::Lists;

/// The smallest DFA that accepts as `dfa` does.
pub fn minimize(dfa: &Dfa) -> Dfa {
    let (first_edge, edges) = incoming_edges(dfa);
    let mut partition = Partition::by_accepted_rules(dfa);
    // Hopcroft may leave out one block, and block 0 holds the dead state with most of the edges.
    let mut splitters = (1..partition.blocks.len() as u32).collect_vec();
    let mut sources_by_class: Vec<Vec<u32>> = vec![Vec::new(); dfa.class_count];
    let mut classes = Vec::new();
    while let Some(splitter) = splitters.pop() {
        let Block { start, end, .. } = partition.blocks[splitter as usize];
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
        for class in classes.drain(..) {
            partition.mark(&sources_by_class[class]);
            partition.split(&mut splitters);
            sources_by_class[class].clear();
        }
    }
    let leader = |state: usize| {
        partition.states[partition.blocks[partition.block_of[state] as usize].start as usize]
    };
    quotient(dfa, &(0..dfa.state_count()).map_vec(leader))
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

struct Partition {
    states: Vec<u32>,
    position_of: Vec<u32>,
    block_of: Vec<u32>,
    blocks: Vec<Block>,
    touched: Vec<u32>,
}

impl Partition {
    fn by_accepted_rules(dfa: &Dfa) -> Self {
        let mut numbers: Map<&[LexRuleId], u32> = Map::default();
        let block_of: Vec<u32> = (dfa.accepts.iter()).map_vec(|rules| {
            let count = numbers.len() as u32;
            *numbers.entry(rules).or_insert(count)
        });
        let mut members = vec![Vec::new(); numbers.len()];
        for (state, &block) in block_of.iter().enumerate() {
            members[block as usize].push(state as u32);
        }
        let (mut states, mut blocks, mut position_of) =
            (Vec::new(), Vec::new(), vec![0; block_of.len()]);
        for members in members {
            let start = states.len() as u32;
            for state in members {
                position_of[state as usize] = states.len() as u32;
                states.push(state);
            }
            blocks.push(Block {
                start,
                unmarked: start,
                end: states.len() as u32,
            });
        }
        Self {
            states,
            position_of,
            block_of,
            blocks,
            touched: Vec::new(),
        }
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
    fn split(&mut self, splitters: &mut Vec<u32>) {
        while let Some(id) = self.touched.pop() {
            let Block {
                start,
                unmarked,
                end,
            } = self.blocks[id as usize];
            let block = |start, end| Block {
                start,
                unmarked: start,
                end,
            };
            if unmarked == end {
                self.blocks[id as usize] = block(start, end);
                continue;
            }
            let (mut new, mut old) = (block(start, unmarked), block(unmarked, end));
            if id != 0 && unmarked - start > end - unmarked {
                std::mem::swap(&mut new, &mut old);
            }
            for &state in &self.states[new.start as usize..new.end as usize] {
                self.block_of[state as usize] = self.blocks.len() as u32;
            }
            splitters.push(self.blocks.len() as u32);
            self.blocks[id as usize] = old;
            self.blocks.push(new);
        }
    }
}

/// Drops unreachable states, numbers the others breadth first, and joins classes that agree.
pub fn tidy(dfa: &Dfa) -> Dfa {
    quotient(dfa, &(0..dfa.state_count() as u32).collect_vec())
}

/// As [`tidy`], with each state replaced by its leader.
fn quotient(dfa: &Dfa, leaders: &[u32]) -> Dfa {
    const UNSEEN: u32 = u32::MAX;
    let mut numbers = vec![UNSEEN; dfa.state_count()];
    let mut order: Vec<DfaStateId> = Vec::new();
    let mut number = |state: DfaStateId, order: &mut Vec<DfaStateId>| {
        let slot = &mut numbers[leaders[state.index()] as usize];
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
            for (column, &target) in columns.iter_mut().zip(dfa.row(order[done])) {
                column.push(if target.0 == 0 {
                    0
                } else {
                    number(target, &mut order)
                });
            }
            done += 1;
        }
    }
    let mut distinct = Lists::default();
    let new_class = (columns.into_iter()).map_vec(|column| distinct.number(&column) as u8);
    let columns: Vec<&[u32]> = (0..distinct.count()).map_vec(|class| distinct.get(class));
    let mut next = Vec::with_capacity(order.len() * columns.len());
    for state in 0..order.len() {
        next.push_all(columns.iter().map(|column| DfaStateId(column[state])));
    }
    Dfa {
        class_of: dfa
            .class_of
            .iter()
            .map_vec(|&class| new_class[class as usize]),
        class_count: columns.len(),
        next,
        accepts: order.iter().map_vec(|&state| dfa.accepts[state].clone()),
        starts,
    }
}
