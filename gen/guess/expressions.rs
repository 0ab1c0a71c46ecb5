//! Reads expressions, by precedence climbing. Types are not known, so casts are told by their form.

use super::c_code::{is_name, text};
use super::program::Op;
use super::statements::{MAX_DEPTH, Reader};
use super::tree::{
    Node, add_string, binary, block, branch, get, leaf, node, not, number, pair, sequence, token,
    unary, unknown,
};
use oxyacc_syntax::spec::lex::action::{character, unescape};
use oxyacc_syntax::util::text::{first_char, is_among, without_end};

/// The binary operators, from the loosest.
const LEVELS: &str =
    "= += -= *= /= %= &= |= ^= <<= >>=,?,||,&&,|,^,&,== !=,< > <= >=,<< >>,+ -,* / %";

impl Reader<'_, '_> {
    /// Expressions with commas between them.
    pub fn expressions(&mut self) -> Node {
        let mut list = vec![self.expression(0)];
        while self.eat(",") {
            list.push(self.expression(0));
        }
        match list.len() {
            1 => list.remove(0),
            _ => block(list),
        }
    }

    /// Those up to the end of the brackets that are open.
    pub fn enclosed(&mut self) -> Node {
        let inside = self.expressions();
        self.close();
        inside
    }

    /// An expression with no operator looser than `loosest`.
    pub fn expression(&mut self, loosest: usize) -> Node {
        let depth = self.depth;
        let mut left = self.unary();
        while !matches!(self.peek(0), "" | ";" | "," | ")")
            && let Some(level) = LEVELS.split(',').position(|it| is_among(it, self.peek(0)))
            && level >= loosest
        {
            let operator = self.next();
            // A chain of `||` or of `&&` is one flat `If`. Other chains make the tree deeper.
            self.depth += usize::from(!is_chain(&left, level));
            if self.depth > MAX_DEPTH {
                self.skip_to(&[";"]);
                break;
            }
            let right = self.expression(if level < 2 { 0 } else { level + 1 });
            left = match &*operator {
                "?" => {
                    self.eat(":");
                    branch(vec![left, right, self.expression(1)])
                }
                "||" | "&&" => logical(level, left, right),
                "=" => self.assign(left, right),
                "!=" | "<=" | ">=" => not(binary(code_of(&operator), left, right)),
                _ if level == 0 => self.update(left, code_of(&operator), right),
                _ => binary(code_of(&operator), left, right),
            };
        }
        self.depth = depth;
        left
    }

    pub fn assign(&mut self, mut target: Node, value: Node) -> Node {
        if target.op != Op::Get {
            return sequence(target, value);
        }
        // An empty string is mostly a buffer, to which more is added in ways that are not followed.
        let is_buffer = value.op == Op::Literal && self.strings[value.operand as usize] == 0;
        self.variables[target.operand as usize].is_assigned |= value.op != Op::Unknown;
        target.op = Op::Set;
        (target.children).push(if is_buffer { unknown() } else { value });
        target
    }

    pub fn update(&mut self, target: Node, operator: u8, amount: Node) -> Node {
        if target.op != Op::Get || target.children[0].has_op(&[Op::Set]) {
            return pair(Op::Unknown, 0, target, amount);
        }
        self.variables[target.operand as usize].is_counter = true;
        let value = match amount.op {
            Op::Text | Op::Literal | Op::Character => unknown(),
            _ => binary(operator, target.clone(), amount),
        };
        self.assign(target, value)
    }

    fn unary(&mut self) -> Node {
        if self.depth > MAX_DEPTH {
            self.skip_to(&[]);
            return unknown();
        }
        let depth = self.depth;
        self.depth += 1;
        let read = match self.peek(0) {
            "!" | "-" | "+" | "~" | "*" | "&" | "++" | "--" | "new" | "mut" => {
                let (operator, operand) = (self.next(), self.unary());
                match &*operator {
                    "!" => not(operand),
                    "-" => binary(b'-', number(0), operand),
                    "~" => binary(b'^', number(-1), operand),
                    "*" if self.is_c || operand.op == Op::Text => unary(Op::Character, 0, operand),
                    "&" if operand.op == Op::Character => block(operand.children),
                    // Whoever gets the address may change the variable.
                    "&" if self.is_c => self.assign(operand, unknown()),
                    "++" | "--" => self.update(operand, code_of(&operator), number(1)),
                    _ => operand,
                }
            }
            // A block ends its expression, as the arm of a `match` needs.
            "{" if !self.is_c => self.statement(),
            "(" if self.is_cast() => {
                self.frame.at += 1;
                self.close();
                self.unary()
            }
            _ => {
                let operand = self.primary();
                self.postfix(operand)
            }
        };
        self.depth = depth;
        read
    }

    fn is_cast(&self) -> bool {
        let mut ahead = 1;
        while is_name(self.peek(ahead)) || matches!(self.peek(ahead), "*" | "::") {
            ahead += 1;
        }
        let (last, next) = (self.peek(ahead - 1), self.peek(ahead + 1));
        let is_type = is_among("* int char unsigned long short void", last) || last.ends_with("_t");
        let is_operand = first_char(next).is_alphanumeric()
            || matches!(first_char(next), '_' | '\'' | '"' | '(')
            || next == "*" && self.peek(ahead + 2) == "yytext";
        self.is_c && ahead > 1 && self.peek(ahead) == ")" && (is_type || is_operand)
    }

    fn postfix(&mut self, mut value: Node) -> Node {
        while self.depth <= MAX_DEPTH {
            value = match self.peek(0) {
                "[" => {
                    self.frame.at += 1;
                    let index = self.enclosed();
                    match (index.op, index.operand) {
                        _ if value.is_variable() => unary(Op::Get, value.operand, index),
                        (Op::Number, 0) => unary(Op::Character, 0, value),
                        _ => unary(Op::Character, 0, binary(b'+', value, index)),
                    }
                }
                "." | "->" if is_name(self.peek(1)) => {
                    self.frame.at += 1;
                    let name = self.next();
                    match self.peek(0) {
                        "(" => self.method(value, &name),
                        _ if value.op == Op::Get && !value.is_variable() => unknown(),
                        _ => get(self.variable(&format!(".{name}"))),
                    }
                }
                "++" | "--" => {
                    let operator = code_of(&self.next());
                    let undone = if operator == b'+' { b'-' } else { b'+' };
                    binary(undone, self.update(value, operator, number(1)), number(1))
                }
                "(" => node(Op::Unknown, 0, self.arguments()),
                "?" if is_among(") ; . , }", self.peek(1)) => {
                    self.frame.at += 1;
                    value
                }
                _ => break,
            };
            self.depth += 1;
        }
        value
    }

    pub fn arguments(&mut self) -> Vec<Node> {
        let mut list = Vec::new();
        self.frame.at += 1;
        while !self.is_at_close() {
            list.push(self.expression(0));
            self.skip_past(",");
        }
        self.close();
        list
    }

    pub fn primary(&mut self) -> Node {
        match self.peek(0) {
            "" | ")" | "]" | "}" | ";" => return unknown(),
            "{" if self.is_c => return node(Op::Unknown, 1, self.arguments()),
            "if" | "return" | "break" | "continue" => return self.statement(),
            "match" if !self.is_c => return self.statement(),
            "b" if matches!(first_char(self.peek(1)), '"' | '\'') => self.frame.at += 1,
            _ => {}
        }
        let word = self.next();
        match word.as_bytes()[0] {
            b'(' | b'[' => self.enclosed(),
            // A closure of Rust's returns to its own caller.
            b'|' => {
                if word == "|" {
                    self.skip_past("|");
                }
                self.expression(0);
                unknown()
            }
            b'\'' => character(&word).map_or_else(unknown, |it| number(it as i32)),
            b'"' => {
                let text = unescape(&word).unwrap_or_default();
                leaf(Op::Literal, add_string(&mut self.strings, text.as_bytes()))
            }
            b'0'..=b'9' => integer(&word).map_or_else(unknown, number),
            _ if is_name(&word) || word == "::" => self.path(word),
            _ => unknown(),
        }
    }

    /// A name, of which only the last part counts, and its arguments.
    fn path(&mut self, mut name: String) -> Node {
        let is_qualified = name == "::" || self.peek(0) == "::";
        if name == "::" {
            name = self.next();
        }
        while self.eat("::") {
            name = self.next();
        }
        if name.ends_with("_cast") {
            self.skip_to(&["(", ";"]);
            return self.primary();
        }
        if !is_qualified && let Some(local) = self.frame.locals.get(name.as_str()) {
            return local.clone();
        }
        if !self.is_c && self.peek(0) == "!" && is_among("( [", self.peek(1)) {
            self.frame.at += 1;
            return self.call(&name, true);
        }
        let is_built = self.is_c && self.peek(0) == "{" && name.ends_with("symbol_type");
        let condition = self.model.conditions.iter().position(|it| it.name == name);
        let is_returned =
            is_qualified || text(&self.frame.code, self.frame.at.wrapping_sub(2)) == "return";
        let is_lexs = condition.is_some() || name == "BEGIN" && !is_among("; ) , :", self.peek(0));
        match (self.token_named(&name), condition) {
            (Some(id), _) if is_returned || !is_lexs => {
                if self.eat("(") {
                    self.close();
                }
                self.mentioned.push(id);
                token(id)
            }
            (_, Some(index)) => number(index as i32),
            _ if self.peek(0) == "(" || is_built => self.call(&name, is_qualified),
            _ => self.word(&name),
        }
    }
}

fn is_chain(value: &Node, level: usize) -> bool {
    matches!(level, 2 | 3) && value.op == Op::If && value.operand == level as i32
}

/// `||` has the level 2, and `&&` has 3.
fn logical(level: usize, mut left: Node, right: Node) -> Node {
    let is_or = level == 2;
    let add = |chain: &mut Node, test| {
        chain.children.pop();
        chain.children.push(if is_or { test } else { not(test) });
        chain.children.push(number(is_or as i32));
        chain.children.push(number(!is_or as i32));
    };
    if !is_chain(&left, level) {
        let first = std::mem::replace(&mut left, leaf(Op::If, level as i32));
        add(&mut left, first);
    }
    add(&mut left, right);
    left
}

/// The operand of `Op::Binary`. For `!=`, `<=` and `>=` it is that of the opposite.
fn code_of(operator: &str) -> u8 {
    match operator.as_bytes() {
        [b'<', b'<', ..] => b'l',
        [b'>', b'>', ..] => b'r',
        b"!=" => b'=',
        b"<=" => b'>',
        b">=" => b'<',
        bytes => bytes[0],
    }
}

pub fn integer(word: &str) -> Option<i32> {
    let digits = without_end(word, |it| matches!(it, 'u' | 'U' | 'l' | 'L'));
    let (digits, radix) = match digits.strip_prefix("0x") {
        Some(digits) => (digits, 16),
        None => (digits, if digits.starts_with('0') { 8 } else { 10 }),
    };
    i32::from_str_radix(digits, radix).ok()
}
