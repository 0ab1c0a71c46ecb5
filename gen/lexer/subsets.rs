//! The subset construction (Rabin and Scott, 1959).
//!
//! Most of its time goes into closures that lead to a state already known. So the members of a
//! state are put in *groups* by the set of bytes that they read, equal groups get one number, and
//! the short list of groups that a byte moves is looked up before any closure is taken.

use super::LexRuleId;
use super::dfa::{Dfa, DfaStateId};
use super::nfa::{ByteSet, Nfa, State};
use oxyacc_syntax::util::hash::Map;
use oxyacc_syntax::util::iter::{Gather, PushAll};
use oxyacc_syntax::util::lists::Lists;
use oxyacc_syntax::util::order::{Order, sort_numbers};

/// For each DFA state that the limit allows: words of memory, and visits to NFA states.
const WORDS_PER_STATE: usize = 200;
const VISITS_PER_STATE: usize = 600;

/// The DFA has met its limit.
pub struct Explosion {
    /// The rules that add most to the number of states, the worst first.
    pub culprits: Vec<LexRuleId>,
}

pub struct Request<'a> {
    /// For each start of the DFA, the rules that can match from it.
    pub starts: &'a [Vec<LexRuleId>],
    pub accepts_empty: bool,
    /// In excess of the NFA's.
    pub max_states: usize,
}

/// Each state of the result lists all the rules that it accepts.
pub fn determinize(nfa: &Nfa, request: &Request<'_>) -> Result<Dfa, Explosion> {
    let mut builder = Builder::new(nfa);
    builder.states.number(&[]);
    let max_states = request.max_states + nfa.states.len();
    // Long lists of keywords need the extra room, but it must not grow without bound.
    let allowance = max_states.min(2 * request.max_states).max(10_000);
    let is_too_big = |builder: &Builder<'_>| {
        builder.states.count() > max_states
            || builder.size() > allowance * WORDS_PER_STATE
            || builder.visits > allowance * VISITS_PER_STATE
    };
    for rules in request.starts {
        let start = builder.start(rules, request.accepts_empty);
        builder.dfa.starts.push(start);
        if is_too_big(&builder) {
            return Err(builder.explosion());
        }
    }
    while builder.dfa.state_count() < builder.states.count() {
        builder.add_row();
        if is_too_big(&builder) {
            return Err(builder.explosion());
        }
    }
    Ok(builder.dfa)
}

struct Builder<'a> {
    nfa: &'a Nfa,
    dfa: Dfa,
    /// The classes that make up each set of bytes. One more set holds the continuation bytes.
    classes_of: Vec<Vec<u8>>,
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
        let mut sets = nfa.sets.clone();
        sets.push(if nfa.leaves_continuations {
            ByteSet::range(0x80, 0xbf)
        } else {
            ByteSet::default()
        });
        let (class_of, examples) = byte_classes(&sets);
        let classes_of = (sets.iter()).map_vec(|set| {
            (0..examples.len())
                .filter(|&class| set.contains(examples[class]))
                .map_vec(|class| class as u8)
        });
        Self {
            nfa,
            dfa: Dfa {
                class_of,
                class_count: examples.len(),
                ..Dfa::default()
            },
            classes_of,
            states: Lists::default(),
            groups: Lists::default(),
            moves: Lists::default(),
            targets: Vec::new(),
            visits: 0,
            by_set: vec![Vec::new(); sets.len()],
            by_class: vec![Vec::new(); examples.len()],
            seen_in: vec![0; nfa.states.len()],
            closure_count: 0,
            pending: Vec::new(),
            members: Vec::new(),
        }
    }

    fn size(&self) -> usize {
        self.states.size() + self.groups.size() + self.moves.size() + self.dfa.next.len()
    }

    fn start(&mut self, rules: &[LexRuleId], accepts_empty: bool) -> DfaStateId {
        let nfa = self.nfa;
        self.pending
            .push_all(rules.iter().map(|&rule| nfa.rules[rule].1));
        self.close();
        self.members.retain(|&state| {
            accepts_empty || !matches!(nfa.states[state as usize], State::Accept(_))
        });
        DfaStateId::new(self.states.number(&self.members))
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
        for set in self.sort_members_by_set() {
            let set = set as usize;
            let group = self.groups.number(&self.by_set[set]) as u32;
            self.by_set[set].clear();
            self.visits += self.classes_of[set].len() / 4;
            let (mut classes, by_class): (&[u8], &mut [Vec<u32>]) =
                (&self.classes_of[set], &mut self.by_class);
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
        by_class.iter_mut().for_each(Vec::clear);
        self.by_class = by_class;
    }

    /// Fills `by_set` for the next state, records what it accepts, and gives the sets in use.
    fn sort_members_by_set(&mut self) -> Vec<u32> {
        let (nfa, continuations) = (self.nfa, self.nfa.sets.len());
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
                    is_within_character =
                        nfa.leaves_continuations && nfa.sets[set].has_continuation();
                }
                State::Accept(rule) => accepts.push(rule),
                State::Fork(..) => {}
            }
            if nfa.leaves_continuations && !is_within_character {
                by_set[continuations].push(member);
            }
        }
        sort_numbers(&mut used);
        used.push_all((!by_set[continuations].is_empty()).then_some(continuations as u32));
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
    fn explosion(&self) -> Explosion {
        let (mut parts, mut budget) = (Lists::default(), 1 << 20);
        let mut variety = vec![(0, 0); self.nfa.rules.len()];
        for state in (0..self.states.count()).rev().take(1 << 14) {
            let members = self.states.get(state);
            for part in members.chunk_by(|&a, &b| self.nfa.rule_of(a) == self.nfa.rule_of(b)) {
                if parts.insert(part) {
                    let (count, size) = &mut variety[self.nfa.rule_of(part[0])];
                    (*count, *size) = (*count + 1, *size + part.len());
                }
            }
            let Some(rest) = usize::checked_sub(budget, members.len()) else {
                break;
            };
            budget = rest;
        }
        let mut culprits = LexRuleId::all(variety.len()).collect_vec();
        culprits.order_by_key(|&rule| std::cmp::Reverse(variety[rule]));
        let worst = culprits.first().map_or(0, |&rule| variety[rule].0);
        culprits.retain(|&rule| 2 * variety[rule].0 >= worst);
        culprits.truncate(3);
        Explosion { culprits }
    }
}

/// The coarsest classes of bytes that no set cuts through, and a byte of each.
fn byte_classes(sets: &[ByteSet]) -> (Vec<u8>, Vec<usize>) {
    let mut classes: Map<Vec<bool>, u8> = Map::default();
    let mut examples = Vec::new();
    let class_of = (0..256).map(|byte| {
        let signature = sets.iter().map_vec(|set| set.contains(byte));
        *classes.entry(signature).or_insert_with(|| {
            examples.push(byte);
            (examples.len() - 1) as u8
        })
    });
    (class_of.collect_vec(), examples)
}
