//! Tells a list that is written by recursion from other recursive nonterminals.
//!
//! `args: args ',' arg | arg` and `sum: sum '+' term | term` differ only in a token, but the first
//! should be flat and the second must nest. So the token decides, by the rules in `docs/trees.md`.
//! Either reading gives a lossless tree, and a name or a `%node` overrules this one.

use super::names::snake_case;
use super::outline::{Child, Outline};
use crate::model::SymbolIndex;
use oxyacc_syntax::spec::yacc::syntax::Form;
use oxyacc_syntax::util::{iter::Gather, text::is_among};
use oxyacc_syntax::vocabulary::Token;

/// In the name of a token that separates or ends the items of a list.
const SEPARATOR_WORDS: &str = "comma semi semicolon newline nl eol";
const OPERATOR_CHARACTERS: &str = "+-*/%^&<>=!~";

pub struct Lists {
    /// For each symbol.
    pub is_list: Vec<bool>,
    /// For each symbol, whether it derives nothing but commas, semicolons and line ends.
    pub is_punctuation: Vec<bool>,
    /// For each child, whether it stands between two items, should its rule be one of a list.
    pub is_separator: Vec<bool>,
    /// For each symbol, the separators that are no punctuation, and so may be operators.
    doubtful: Vec<Vec<SymbolIndex>>,
}

impl Lists {
    pub fn new(outline: &Outline<'_>) -> Self {
        let count = outline.rules.len();
        let mut lists = Self {
            is_list: vec![false; count],
            is_punctuation: punctuation(outline),
            is_separator: vec![false; outline.all_children.len()],
            doubtful: vec![Vec::new(); count],
        };
        for symbol in SymbolIndex::all(count) {
            match outline.is_named(symbol) && lists.may_be_list(outline, symbol) {
                true => lists.is_list[symbol] = true,
                false => lists.doubtful[symbol].clear(),
            }
        }
        for symbol in SymbolIndex::all(count) {
            let doubtful = &lists.doubtful[symbol];
            for &it in doubtful {
                lists.is_list[symbol] &= it == doubtful[0] && !is_operator(outline, it);
            }
            // The rungs of a precedence ladder are known by being each other's operands.
            for &rule in outline.rules(symbol) {
                if let [only] = outline.children(rule)
                    && !doubtful.is_empty()
                    && !lists.doubtful[only.symbol].is_empty()
                {
                    (lists.is_list[symbol], lists.is_list[only.symbol]) = (false, false);
                }
            }
        }
        lists
    }

    /// Whether a nonterminal is put together as a list is. Also notes its separators.
    fn may_be_list(&mut self, outline: &Outline<'_>, symbol: SymbolIndex) -> bool {
        let (rules, mut is_left, mut is_right) = (outline.rules(symbol), true, true);
        let (mut steps, mut bases) = (Vec::new(), Vec::new());
        for &rule in rules {
            let children = outline.children(rule);
            for (at, child) in children.iter().enumerate() {
                if child.symbol == symbol {
                    let is_plain = outline.label(child).is_none() && children.len() > 1;
                    is_left &= is_plain && at == 0;
                    is_right &= is_plain && at + 1 == children.len();
                    steps.push(rule);
                }
            }
            if steps.last() != Some(&rule) {
                bases.push(rule);
            }
            if outline.written(rule).asks_for_node() || !is_left && !is_right {
                return false;
            }
        }
        let is_base = |item| {
            bases
                .iter()
                .any(|&it| are_alike(outline.children(it), item))
        };
        let mut has_items = false;
        for &rule in &steps {
            let (rest, between, item) = match outline.children(rule) {
                [_, rest @ ..] if is_left => (rest, &rest[0], &rest[1..]),
                all @ [item @ .., between, _] => (&all[..all.len() - 1], between, item),
                _ => return false,
            };
            if is_base(rest) {
                has_items = true;
            } else if !item.is_empty() && is_base(item) {
                (has_items, self.is_separator[between.index]) = (true, true);
                if !self.is_punctuation[between.symbol] {
                    // A name on it says that it matters, as an operator does.
                    if outline.label(between).is_some() {
                        return false;
                    }
                    self.doubtful[symbol].push(between.symbol);
                }
            } else if !is_base(&[])
                && !outline.holds(rule, SymbolIndex::ERROR)
                && !rest.iter().all(|it| self.is_punctuation[it.symbol])
            {
                return false;
            }
        }
        has_items || !steps.is_empty() && is_base(&[])
    }
}

fn are_alike(one: &[Child], other: &[Child]) -> bool {
    one.len() == other.len() && (0..one.len()).all(|at| one[at].symbol == other[at].symbol)
}

fn is_operator(outline: &Outline<'_>, symbol: SymbolIndex) -> bool {
    let (Some(_), Some(token)) = (outline.tokens[symbol], outline.definition(symbol)) else {
        return true;
    };
    let is_sign = |it: char| OPERATOR_CHARACTERS.contains(it);
    token.precedence.is_some()
        || match token.literal() {
            Form::Name => false,
            Form::Character(it) => is_sign(*it),
            Form::String(it) => it.chars().any(is_sign) || it == "||",
        }
}

fn separates(token: &Token) -> bool {
    let name = snake_case(token.name.as_deref().unwrap_or(""));
    matches!(token.character, Some(',' | ';' | '\n'))
        || matches!(token.alias.as_deref(), Some("," | ";" | "\n"))
        || name.split('_').any(|it| is_among(SEPARATOR_WORDS, it))
}

fn punctuation(outline: &Outline<'_>) -> Vec<bool> {
    let mut is_punctuation = vec![true; outline.rules.len()];
    let mut users = vec![Vec::new(); outline.rules.len()];
    for child in &outline.all_children {
        users[child.symbol].push(outline.lhs(child.rule));
    }
    let is_other = |&it: &SymbolIndex| matches!(outline.tokens[it], Some(it) if !separates(it.1));
    let mut refuted = outline.expanded.indices().filter_vec(is_other);
    while let Some(symbol) = refuted.pop() {
        is_punctuation[symbol] = false;
        refuted.append(&mut users[symbol]);
    }
    is_punctuation
}
