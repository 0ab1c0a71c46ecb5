//! The LL(1) tables. The rules lie end to end as one program, and a parse is a position in it.

/// What the parser does at a position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Item {
    /// Takes a token of this kind.
    Token(u32),
    /// Makes this choice, and comes back after the chosen rule.
    Call(u32),
    /// Runs the action of this rule. A [`Self::Loop`] or a [`Self::Return`] comes next.
    Reduce(u32),
    /// Makes this choice between the left-recursive rules of a nonterminal and leaving it.
    Loop(u32),
    /// Goes on after the last [`Self::Call`], or accepts.
    Return,
}

/// A rule of the grammar.
#[derive(Clone, Copy, Debug)]
pub struct Rule {
    /// The position of its first item. A left-recursive rule has no item for its first symbol.
    pub start: u32,
    /// The symbol on its left.
    pub lhs: u32,
    /// The number of symbols on its right.
    pub length: u32,
    /// How many symbols under its own its action reaches.
    pub context: u32,
    /// Whether it is left-recursive.
    pub repeats: bool,
}

/// A choice among rules: for each nonterminal in order, and then for each loop.
#[derive(Clone, Copy, Debug)]
pub struct Choice {
    /// The position of its rule if it has but one, which is entered without reading a token.
    pub only: Option<u32>,
    /// The position of its rule that can be empty.
    pub empty: Option<u32>,
    /// For a left-recursive nonterminal, the position of a [`Item::Loop`] of its own.
    pub again: Option<u32>,
}

/// The cell of a token that chooses no rule.
pub const BLANK: u32 = 0;

/// All the tables of one grammar.
#[derive(Clone, Copy, Debug)]
pub struct Tables<'t> {
    /// The number of tokens.
    pub tokens: usize,
    /// The position of each start symbol in its `$accept` rule.
    pub starts: &'t [u32],
    /// The program.
    pub items: &'t [Item],
    /// In the order of their positions.
    pub rules: &'t [Rule],
    /// The choices.
    pub choices: &'t [Choice],
    /// By choice and token, the position of the chosen rule.
    pub cells: &'t [u32],
    /// For each choice, the tokens that it can start with, as bits.
    pub first: &'t [u32],
    /// For each symbol, whether it has a value.
    pub has_value: &'t [bool],
    /// Whether some rule holds `error`. Then errors are left to those rules, as in yacc.
    pub has_error_rules: bool,
    /// The limit on nesting, where the user sets none on depth.
    pub max_nesting: usize,
}

impl Tables<'_> {
    /// The length of a set of tokens.
    #[inline]
    pub(crate) fn words(&self) -> usize {
        self.tokens.div_ceil(32)
    }

    #[inline]
    pub(crate) fn first_of(&self, choice: u32) -> &[u32] {
        &self.first[choice as usize * self.words()..][..self.words()]
    }

    /// Whether the item at `position` can start with a token of this kind.
    #[inline]
    pub(crate) fn starts_with(&self, position: usize, kind: usize) -> bool {
        match self.items[position] {
            Item::Token(token) => token as usize == kind,
            Item::Call(choice) | Item::Loop(choice) => contains(self.first_of(choice), kind),
            Item::Reduce(_) | Item::Return => false,
        }
    }

    /// The symbol that the item at `position` stands for.
    pub fn symbol(&self, position: usize) -> Option<usize> {
        match self.items[position] {
            Item::Token(token) => Some(token as usize),
            Item::Call(choice) | Item::Loop(choice) => Some(self.tokens + choice as usize),
            Item::Reduce(_) | Item::Return => None,
        }
    }

    /// The number of the rule that `position` lies in.
    pub fn rule_at(&self, position: usize) -> usize {
        let started = |rule: &Rule| rule.start as usize <= position;
        self.rules.partition_point(started).saturating_sub(1)
    }

    /// How many symbols of its rule are on the stack at `position`. After the action, that is the
    /// left-hand side.
    pub(crate) fn symbols_before(&self, position: usize) -> usize {
        let rule = &self.rules[self.rule_at(position)];
        match self.items[position] {
            Item::Loop(_) | Item::Return => 1,
            _ => position - rule.start as usize + usize::from(rule.repeats),
        }
    }

    /// The loop of the nonterminal that the item at `position` calls.
    pub(crate) fn loop_of(&self, position: usize) -> Option<usize> {
        let Item::Call(choice) = self.items[position] else {
            return None;
        };
        Some(self.choices[choice as usize].again? as usize)
    }
}

#[inline]
pub(crate) fn contains(set: &[u32], kind: usize) -> bool {
    set[kind / 32] >> (kind % 32) & 1 != 0
}
