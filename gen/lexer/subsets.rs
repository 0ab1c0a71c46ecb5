//! The subset construction (Rabin and Scott, 1959).
//!
//! Most of its time goes into closures that lead to a state already known. So the members of a
//! state are put in *groups* by the set of bytes that they read, equal groups get one number, and
//! the short list of groups that a byte moves is looked up before any closure is taken.

use super::LexRuleId;
use super::dfa::{Dfa, DfaStateId};
use super::nfa::{ByteSet, Nfa, State};
use oxyacc_syntax::util::iter::Gather;
use oxyacc_syntax::util::lists::Lists;
use oxyacc_syntax::util::order::{Order, sort_numbers};

/// For each DFA state that the limit allows: words of memory, and visits to NFA states.
const WORDS_PER_STATE: usize = 200;
const VISITS_PER_STATE: usize = 600;

/// Each state of the result lists all the rules that it accepts. `starts` has the rules that can
/// match from each start, and `max_states` is in excess of the NFA's.
///
/// Past the limit it gives the rules that add most to the number of states, the worst first.
pub fn determinize(
    nfa: &Nfa,
    starts: &[Vec<LexRuleId>],
    accepts_empty: bool,
    max_states: usize,
) -> Result<Dfa, Vec<LexRuleId>> {
    let mut builder = Builder::new(nfa);
    builder.states.number(&[]);
    let most_states = max_states + nfa.states.len();
    // Long lists of keywords need the extra room, but it must not grow without bound.
    let allowance = most_states.min(2 * max_states).max(10_000);
    loop {
        match starts.get(builder.dfa.starts.len()) {
            Some(rules) => builder.add_start(rules, accepts_empty),
            None if builder.dfa.state_count() < builder.states.count() => builder.add_row(),
            None => return Ok(builder.dfa),
        }
        if builder.states.count() > most_states
            || builder.size() > allowance * WORDS_PER_STATE
            || builder.visits > allowance * VISITS_PER_STATE
        {
            return Err(builder.culprits());
        }
    }
}

struct Builder<'a> {
    nfa: &'a Nfa,
    dfa: Dfa,
    /// The classes that make up each set of bytes. One more set holds the continuation bytes.
    classes_of: Vec<Vec<u32>>,
    /// Each DFA state's steps and accepting states, ascending.
    states: Lists,
    /// The NFA states that a group moves to.
    groups: Lists,
    /// Lists of groups, and the DFA state that each leads to.
    moves: Lists,
    targets: Vec<DfaStateId>,
    visits: usize,
    // The rest is scratch space.
    by_set: Vec<Vec<u32>>,
    by_class: Vec<Vec<u32>>,
    seen_in: Vec<u32>,
    closure_count: u32,
    pending: Vec<u32>,
    members: Vec<u32>,
}

impl<'a> Builder<'a> {
    fn new(nfa: &'a Nfa) -> Self {
        let mut sets = nfa.sets.iter().as_slice().to_vec();
        sets.push(match nfa.leaves_continuations {
            true => ByteSet::range(0x80, 0xbf),
            false => ByteSet::default(),
        });
        // The coarsest classes of bytes that no set cuts through: each is a list of sets.
        let (mut classes, mut class_of) = (Lists::default(), Vec::new());
        let mut classes_of = vec![Vec::new(); sets.len()];
        for byte in 0..256 {
            let mut holders = Vec::new();
            for (index, set) in sets.iter().enumerate() {
                if set.contains(byte) {
                    holders.push(index as u32);
                }
            }
            class_of.push(classes.number(&holders) as u8);
        }
        for class in 0..classes.count() {
            for &set in classes.get(class) {
                classes_of[set as usize].push(class as u32);
            }
        }
        Self {
            nfa,
            dfa: Dfa {
                class_of,
                class_count: classes.count(),
                ..Dfa::default()
            },
            classes_of,
            states: Lists::default(),
            groups: Lists::default(),
            moves: Lists::default(),
            targets: Vec::new(),
            visits: 0,
            by_set: vec![Vec::new(); sets.len()],
            by_class: vec![Vec::new(); classes.count()],
            seen_in: vec![0; nfa.states.len()],
            closure_count: 0,
            pending: Vec::new(),
            members: Vec::new(),
        }
    }

    fn size(&self) -> usize {
        self.states.size() + self.groups.size() + self.moves.size() + self.dfa.next.len()
    }

    fn add_start(&mut self, rules: &[LexRuleId], accepts_empty: bool) {
        let nfa = self.nfa;
        for &rule in rules {
            self.pending.push(nfa.starts[rule]);
        }
        self.close();
        self.members.retain(|&state| {
            accepts_empty || !matches!(nfa.states[state as usize], State::Accept(_))
        });
        let start = self.states.number(&self.members);
        self.dfa.starts.push(DfaStateId::new(start));
    }

    /// Sets `members` to the closure of `pending`.
    fn close(&mut self) {
        self.closure_count += 1;
        self.members.clear();
        let (states, seen_in): (&[State], &mut [u32]) = (&self.nfa.states, &mut self.seen_in);
        while let Some(mut state) = self.pending.pop() {
            while seen_in[state as usize] != self.closure_count {
                seen_in[state as usize] = self.closure_count;
                self.visits += 1;
                match states[state as usize] {
                    State::Fork(first, second) => {
                        self.pending.push(second);
                        state = first;
                    }
                    _ => self.members.push(state),
                }
            }
        }
        sort_numbers(&mut self.members);
    }

    fn add_row(&mut self) {
        for &set in &self.sort_members_by_set() {
            let targets = &mut self.by_set[set as usize];
            let group = self.groups.number(targets) as u32;
            targets.clear();
            let mut classes: &[u32] = &self.classes_of[set as usize];
            let by_class: &mut [Vec<u32>] = &mut self.by_class;
            self.visits += classes.len() / 4;
            while let [class, rest @ ..] = classes {
                by_class[*class as usize].push(group);
                classes = rest;
            }
        }
        let mut by_class = std::mem::take(&mut self.by_class);
        let (mut previous, mut target): (&[u32], _) = (&[], DfaStateId::DEAD);
        for groups in &by_class {
            let groups: &[u32] = groups;
            if groups.is_empty() {
                self.dfa.next.push(DfaStateId::DEAD);
                continue;
            }
            if groups != previous {
                (previous, target) = (groups, self.target(groups));
            }
            self.dfa.next.push(target);
        }
        for groups in &mut by_class {
            groups.clear();
        }
        self.by_class = by_class;
    }

    /// Fills `by_set` for the next state, records what it accepts, and gives the sets in use.
    fn sort_members_by_set(&mut self) -> Vec<u32> {
        let (nfa, sets) = (self.nfa, self.nfa.sets.iter().as_slice());
        let continuations = sets.len();
        let (mut accepts, mut used) = (Vec::new(), Vec::new());
        let (states, by_set): (&[State], &mut [Vec<u32>]) = (&nfa.states, &mut self.by_set);
        for &member in self.states.get(self.dfa.state_count()) {
            let mut is_within_character = false;
            match states[member as usize] {
                State::Step { set, next } => {
                    let set = set as usize;
                    if by_set[set].is_empty() {
                        used.push(set as u32);
                    }
                    by_set[set].push(next);
                    is_within_character = nfa.leaves_continuations && sets[set].has_continuation();
                }
                State::Accept(rule) => accepts.push(rule),
                State::Fork(..) => {}
            }
            if nfa.leaves_continuations && !is_within_character {
                by_set[continuations].push(member);
            }
        }
        sort_numbers(&mut used);
        if !by_set[continuations].is_empty() {
            used.push(continuations as u32);
        }
        self.dfa.accepts.push(accepts);
        used
    }

    fn target(&mut self, groups: &[u32]) -> DfaStateId {
        let id = self.moves.number(groups);
        if id == self.targets.len() {
            for &group in groups {
                self.pending
                    .extend_from_slice(self.groups.get(group as usize));
            }
            self.close();
            self.targets
                .push(DfaStateId::new(self.states.number(&self.members)));
        }
        self.targets[id]
    }

    /// Blames the rules whose own states are met in the most combinations, among the latest states.
    fn culprits(&self) -> Vec<LexRuleId> {
        let (mut parts, mut work, nfa) = (Lists::default(), 0, self.nfa);
        // For each rule, the number of its combinations, and their size.
        let mut variety = vec![(0usize, 0); nfa.starts.len()];
        for age in 1..self.states.count().min(1 << 14) + 1 {
            let members = self.states.get(self.states.count() - age);
            for part in members.chunk_by(|&a, &b| nfa.rule_of(a) == nfa.rule_of(b)) {
                if parts.insert(part) {
                    let (count, size) = &mut variety[nfa.rule_of(part[0])];
                    (*count, *size) = (*count + 1, *size + part.len());
                }
            }
            work += members.len();
            if work > 1 << 20 {
                break;
            }
        }
        let mut rules = LexRuleId::all(variety.len()).collect_vec();
        rules.order_by(|&one, &other| variety[other].cmp(&variety[one]));
        rules.truncate(3);
        let worst = rules.first().map_or(0, |&rule| variety[rule].0);
        rules.retain(|&rule| 2 * variety[rule].0 >= worst);
        rules
    }
}
