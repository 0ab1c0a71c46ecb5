//! Routines on directed graphs given as lists of successors.

use super::bits::BitSet;

/// The strongly connected components (Tarjan, 1972), each after all those that it reaches.
pub fn components(successors: &[Vec<u32>]) -> Vec<Vec<u32>> {
    let mut found = Vec::new();
    visit_components(successors, &mut |members| found.push(members.to_vec()));
    found
}

fn visit_components(successors: &[Vec<u32>], visit: &mut dyn FnMut(&[u32])) {
    const UNSEEN: usize = 0;
    const DONE: usize = usize::MAX;
    // The lowest height on `open` that each node is known to reach.
    let mut low = vec![UNSEEN; successors.len()];
    let mut open: Vec<u32> = Vec::new();
    let mut path: Vec<(usize, usize, usize)> = Vec::new();
    for root in 0..successors.len() {
        if low[root] != UNSEEN {
            continue;
        }
        open.push(root as u32);
        low[root] = open.len();
        path.push((root, open.len(), 0));
        while let Some((node, height, edge)) = path.last_mut() {
            let (node, height) = (*node, *height);
            match successors[node].get(*edge) {
                Some(&next) if low[next as usize] == UNSEEN => {
                    open.push(next);
                    low[next as usize] = open.len();
                    path.push((next as usize, open.len(), 0));
                }
                Some(&next) => {
                    low[node] = low[node].min(low[next as usize]);
                    *edge += 1;
                }
                None => {
                    path.pop();
                    if low[node] == height {
                        visit(&open[height - 1..]);
                        for &member in &open[height - 1..] {
                            low[member as usize] = DONE;
                        }
                        open.truncate(height - 1);
                    }
                }
            }
        }
    }
}

/// The least set of nodes that holds those `given`, and the head of each clause whose whole body it
/// holds. For the rules of a grammar those are the nullable symbols, or with the tokens given the
/// productive ones. It takes linear time.
pub fn provable(mut given: Vec<bool>, clauses: &[(u32, Vec<u32>)]) -> Vec<bool> {
    let (mut waiting, mut proven) = (vec![Vec::new(); given.len()], Vec::new());
    let mut unproven = vec![0; clauses.len()];
    for (index, (head, body)) in clauses.iter().enumerate() {
        for &node in body {
            if !given[node as usize] {
                waiting[node as usize].push(index);
                unproven[index] += 1;
            }
        }
        if unproven[index] == 0 {
            proven.push(*head as usize);
        }
    }
    while let Some(node) = proven.pop() {
        given[node] = true;
        for index in std::mem::take(&mut waiting[node]) {
            unproven[index] -= 1;
            if unproven[index] == 0 {
                proven.push(clauses[index].0 as usize);
            }
        }
    }
    given
}

/// Adds to each node's set the sets of all the nodes that it reaches: the "digraph" algorithm of
/// DeRemer and Pennello (1982).
pub fn close_sets(successors: &[Vec<u32>], sets: &mut [BitSet]) {
    visit_components(successors, &mut |members| {
        let leader = members[0] as usize;
        let mut union = std::mem::take(&mut sets[leader]);
        for &member in members {
            for &next in &successors[member as usize] {
                if next as usize != leader {
                    union.union_with(&sets[next as usize]);
                }
            }
        }
        for &member in &members[1..] {
            sets[member as usize] = union.clone();
        }
        sets[leader] = union;
    });
}
