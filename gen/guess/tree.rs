//! A program as a tree, and the passes that cut it down to what matters to the scan.
//!
//! Most of an action computes a value or a location. What is left of most actions is one fixed
//! effect, which needs no machine.

use super::program::{FIRST_TOKEN, Op, Use, Value, compute};
use oxyacc_lexer::{ConditionId, Effect, Outcome, Switch};
use oxyacc_syntax::vocabulary::SymbolId;

const EXITS: &[Op] = &[Op::Return, Op::Goto];

type Returned<'a> = dyn Fn(&Node) -> Option<Outcome> + 'a;

#[derive(Clone)]
pub struct Node {
    pub op: Op,
    pub operand: i32,
    pub children: Vec<Node>,
}

pub fn node(op: Op, operand: i32, children: Vec<Node>) -> Node {
    Node {
        op,
        operand,
        children,
    }
}

pub fn leaf(op: Op, operand: i32) -> Node {
    node(op, operand, Vec::new())
}

pub fn unary(op: Op, operand: i32, child: Node) -> Node {
    node(op, operand, vec![child])
}

pub fn pair(op: Op, operand: i32, first: Node, second: Node) -> Node {
    node(op, operand, vec![first, second])
}

pub fn number(value: i32) -> Node {
    leaf(Op::Number, value)
}

pub fn unknown() -> Node {
    leaf(Op::Unknown, 0)
}

pub fn block(children: Vec<Node>) -> Node {
    node(Op::Block, 0, children)
}

pub fn branch(arms: Vec<Node>) -> Node {
    node(Op::If, 0, arms)
}

pub fn sequence(first: Node, second: Node) -> Node {
    pair(Op::Block, 0, first, second)
}

pub fn when(test: Node, then: Node) -> Node {
    pair(Op::If, 0, test, then)
}

pub fn token(id: SymbolId) -> Node {
    number(FIRST_TOKEN + id.0 as i32)
}

pub fn get(variable: i32) -> Node {
    unary(Op::Get, variable, number(-1))
}

pub fn set(variable: i32, value: Node) -> Node {
    pair(Op::Set, variable, number(-1), value)
}

pub fn binary(operator: u8, left: Node, right: Node) -> Node {
    let is_constant = left.op == Op::Number && right.op == Op::Number;
    match compute(operator, left.operand, right.operand) {
        Some(value) if is_constant => number(value),
        _ => pair(Op::Binary, operator.into(), left, right),
    }
}

pub fn returning(value: Node) -> Node {
    unary(Op::Return, 0, value)
}

/// Gives its offset.
pub fn add_string(strings: &mut Vec<u8>, string: &[u8]) -> i32 {
    strings.extend_from_slice(string);
    strings.push(0);
    (strings.len() - string.len() - 1) as i32
}

pub fn string_at(strings: &[u8], offset: i32) -> &[u8] {
    let rest = &strings[offset as usize..];
    &rest[..rest.iter().position(|&it| it == 0).unwrap_or(0)]
}

pub fn not(value: Node) -> Node {
    binary(b'=', value, number(0))
}

impl Op {
    /// Whether it changes the scan. Those operations are listed last.
    fn acts(self) -> bool {
        self as u8 >= Self::Begin as u8
    }
}

impl Node {
    pub fn has(&self, is_wanted: &dyn Fn(&Node) -> bool) -> bool {
        is_wanted(self) || self.children.iter().any(|it| it.has(is_wanted))
    }

    pub fn has_op(&self, ops: &[Op]) -> bool {
        self.has(&|it| ops.contains(&it.op))
    }

    /// Whether this reads a variable, and no element of one.
    pub fn is_variable(&self) -> bool {
        self.op == Op::Get && self.children[0].operand == -1
    }

    /// Whether this is `yytext[0]`.
    pub fn is_first_character(&self) -> bool {
        self.op == Op::Character && self.children[0].op == Op::Text
    }

    pub fn make_returns_optional(&mut self) {
        for child in &mut self.children {
            child.make_returns_optional();
        }
        if self.op == Op::Return {
            *self = when(unknown(), self.clone());
        }
    }

    /// Whether some part of it fails. Few actions have one, and the others need no look for checks.
    pub fn may_fail(&self, uses: &[Use]) -> bool {
        self.has(&|it| matches!(it.op, Op::Return | Op::Error) && it.fails(uses))
    }

    /// Whether it is sure to report an error, or to give up in the middle of the input.
    fn fails(&self, uses: &[Use]) -> bool {
        match (self.op, &self.children[..]) {
            (Op::Return, [value]) if value.op == Op::Number => {
                let index = value.operand.wrapping_sub(FIRST_TOKEN) as usize;
                value.operand <= 0 || index == 0 || matches!(uses.get(index), Some(Use::Invalid))
            }
            (Op::Block, children) => {
                for child in children {
                    if child.fails(uses) {
                        return true;
                    } else if child.has_op(EXITS) {
                        break;
                    }
                }
                false
            }
            (Op::If, children) if children.len() % 2 == 1 => {
                children.chunks(2).all(|arm| arm[arm.len() - 1].fails(uses))
            }
            (op, _) => op == Op::Error,
        }
    }

    /// Decides constant conditions. With `uses`, it also takes a check for errors to pass, unless
    /// the match or a variable may decide it. Returns whether it has so guessed.
    pub fn simplify(&mut self, constants: &[Option<Value>], uses: Option<&[Use]>) -> bool {
        let mut has_guessed = false;
        let uses = uses.filter(|uses| self.op != Op::If || !self.fails(uses));
        for child in &mut self.children {
            has_guessed |= child.simplify(constants, uses);
        }
        match (self.op, constants.get(self.operand as usize)) {
            (Op::Get, Some(Some(Value::Unknown))) => self.op = Op::Unknown,
            (Op::Get, Some(&Some(Value::Sure(value)))) => *self = number(value),
            _ => {}
        }
        if self.op != Op::If {
            return has_guessed;
        }
        let mut arms = std::mem::take(&mut self.children).into_iter();
        while let Some(test) = arms.next() {
            let Some(then) = arms.next() else {
                self.children.push(test);
                break;
            };
            let is_vague =
                || test.has_op(&[Op::Unknown]) || !then.has_op(EXITS) && test.has_op(&[Op::Get]);
            if test.op == Op::Number && test.operand != 0 {
                self.children.push(then);
                break;
            } else if matches!(uses, Some(it) if then.fails(it)) && is_vague() {
                has_guessed = true;
                if test.has(&|it| it.op == Op::Set || it.op.acts()) {
                    self.children.push(sequence(test, number(0)));
                    self.children.push(unknown());
                }
            } else if test.op != Op::Number {
                self.children.push(test);
                self.children.push(then);
            }
        }
        if self.children.len() < 2 {
            self.op = Op::Block;
        }
        has_guessed
    }

    /// Whether it acts on the scan or on a variable that does. `exits` gets the labels that it leaves for.
    fn acts(&self, matters: &[bool], exits: &mut Vec<i32>) -> bool {
        let first = exits.len();
        match self.op {
            Op::Set if matters[self.operand as usize] => return true,
            Op::Goto => exits.push(self.operand),
            op if op.acts() => return true,
            _ => {}
        }
        for child in &self.children {
            if child.acts(matters, exits) {
                return true;
            }
        }
        for label in &self.children {
            if label.op == Op::Label {
                for at in (first..exits.len()).rev() {
                    if exits[at] == label.operand {
                        exits.swap_remove(at);
                    }
                }
            }
        }
        false
    }

    fn is_needed(&self, matters: &[bool]) -> bool {
        let mut exits = Vec::new();
        self.op == Op::Label || self.acts(matters, &mut exits) || !exits.is_empty()
    }

    /// Lists the variables that it assigns.
    pub fn add_assigned(&self, variables: &mut Vec<usize>) {
        if self.op == Op::Set {
            variables.push(self.operand as usize);
        }
        for child in &self.children {
            child.add_assigned(variables);
        }
    }

    /// Without what has no bearing on the scan. The variables that the rest reads are marked in `matters`.
    pub fn slice(&self, is_used: bool, matters: &mut [bool]) -> Node {
        if !is_used && !self.is_needed(matters) {
            return block(Vec::new());
        }
        let is_idle = self.op == Op::Set && !matters[self.operand as usize];
        let op = if is_idle { Op::Block } else { self.op };
        let (mut sliced, mut count) = (leaf(op, self.operand), self.children.len());
        let is_kept = match op {
            Op::Block | Op::Unknown => false,
            Op::Set => true,
            op => is_used || matches!(op, Op::If | Op::Label | Op::Goto) || op.acts(),
        };
        if self.op == Op::Get && is_kept {
            matters[self.operand as usize] = true;
        } else if self.op == Op::If && !is_used {
            while !self.children[count - 1].is_needed(matters) {
                count -= 1;
            }
        } else if !is_kept && (self.op != Op::Unknown || !is_used) {
            sliced.op = Op::Block;
        }
        for (index, child) in self.children[..count].iter().enumerate() {
            let is_last = index + 1 == count;
            let is_used = match op {
                Op::If => is_used || index % 2 == 0 && !is_last,
                Op::Block => is_used && is_last,
                _ => is_kept,
            };
            let child = child.slice(is_used, matters);
            if is_kept || is_used || child.op != Op::Block || !child.children.is_empty() {
                sliced.children.push(child);
            }
        }
        match (sliced.op, &sliced.children[..]) {
            (Op::If | Op::Block, [only]) if only.op != Op::Label => sliced.children.remove(0),
            _ => sliced,
        }
    }

    /// Adds what this does to `effect`, if that is always the same. Gives whether the action goes on.
    /// `returned` has the outcome of a value.
    pub fn add_to(&self, effect: &mut Effect, returned: &Returned<'_>) -> Option<bool> {
        let condition = |it: &Node| {
            let is_known = it.op == Op::Number && 0 <= it.operand && it.operand < self.operand;
            is_known.then_some(ConditionId(it.operand as u32))
        };
        match (self.op, &self.children[..]) {
            (Op::Block, children) => {
                for child in children {
                    if !child.add_to(effect, returned)? {
                        return Some(false);
                    }
                }
            }
            (Op::Begin, [to]) => effect.switches.push(Switch::Begin(condition(to)?)),
            (Op::Push, [to]) => effect.switches.push(Switch::Push(condition(to)?)),
            (Op::Pop, _) => effect.switches.push(Switch::Pop),
            (Op::Error, _) => effect.outcome = Outcome::Token(SymbolId::UNDEFINED),
            (Op::Label, _) => {}
            (Op::Goto, _) if self.operand == 0 => {}
            (Op::Return, [value]) => match returned(value) {
                Some(outcome) => effect.outcome = outcome,
                // A function that was read in place may return for the action.
                None => return value.add_to(effect, returned).filter(|goes_on| !goes_on),
            },
            _ => return None,
        }
        Some(!matches!(self.op, Op::Goto | Op::Return))
    }

    /// Its literals are copied from `read`, which has all strings of the code, to `kept`.
    pub fn flatten(&self, nodes: &mut Vec<(Op, i32, i32)>, read: &[u8], kept: &mut Vec<u8>) {
        let at = nodes.len();
        nodes.push((self.op, self.operand, 0));
        if self.op == Op::Literal {
            nodes[at].1 = add_string(kept, string_at(read, self.operand));
        }
        for child in &self.children {
            child.flatten(nodes, read, kept);
        }
        nodes[at].2 = nodes.len() as i32;
    }
}
