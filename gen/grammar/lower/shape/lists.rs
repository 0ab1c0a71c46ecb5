//! Tells a list that is written by recursion from other recursive nonterminals.
//!
//! `args: args ',' arg | arg` and `sum: sum '+' term | term` differ only in a token, but the first
//! should be flat and the second must nest. So the token decides, by the rules in `docs/trees.md`.
//! Either reading gives a lossless tree, and a name or a `%node` overrules this one.

use super::outline::{Child, Outline};
use crate::model::SymbolIndex;
use oxyacc_syntax::spec::yacc::syntax::Form;
use oxyacc_syntax::util::iter::Gather;

/// In the name of a token that separates or ends the items of a list.
const SEPARATOR_WORDS: [&str; 6] = ["comma", "semi", "semicolon", "newline", "nl", "eol"];
const OPERATOR_CHARACTERS: [char; 12] =
    ['+', '-', '*', '/', '%', '^', '&', '<', '>', '=', '!', '~'];

pub struct Lists {
    /// For each symbol.
    pub is_list: Vec<bool>,
    /// For each symbol, whether it derives nothing but commas, semicolons and line ends.
    pub is_punctuation: Vec<bool>,
    /// For each rule of a list, the index of the child that stands between two items.
    pub separators: Vec<Option<usize>>,
}

/// How a nonterminal that may be a list is put together.
#[derive(Default)]
struct Recursion {
    /// Each rule that has a separator, with its index.
    separators: Vec<(usize, usize)>,
    /// The separators that are no punctuation, and so may be operators.
    doubtful: Vec<SymbolIndex>,
}

impl Lists {
    pub fn new(outline: &Outline<'_>) -> Self {
        let count = outline.rules.len();
        let mut lists = Self {
            is_list: vec![false; count],
            is_punctuation: punctuation(outline),
            separators: vec![None; outline.children.len()],
        };
        let all = SymbolIndex::all(count).map_vec(|it| lists.recursion(outline, it));
        // The rungs of a precedence ladder are known by being each other's operands.
        let mut is_rung = vec![false; count];
        for symbol in SymbolIndex::all(count) {
            for &rule in &outline.rules[symbol] {
                let is_doubtful =
                    |it: SymbolIndex| all[it].as_ref().is_some_and(|it| !it.doubtful.is_empty());
                if let [only] = outline.children[rule][..]
                    && is_doubtful(symbol)
                    && is_doubtful(only.symbol)
                {
                    (is_rung[symbol], is_rung[only.symbol]) = (true, true);
                }
            }
        }
        for (symbol, recursion) in all.iter().enumerate() {
            if let Some(it) = recursion
                && !is_rung[symbol]
                && (it.doubtful.iter()).all(|&at| at == it.doubtful[0] && !is_operator(outline, at))
            {
                lists.is_list[symbol] = true;
                for &(rule, at) in &it.separators {
                    lists.separators[rule] = Some(at);
                }
            }
        }
        lists
    }

    fn recursion(&self, outline: &Outline<'_>, symbol: SymbolIndex) -> Option<Recursion> {
        let (mut bases, mut steps, mut ends) = (Vec::new(), Vec::new(), [true; 2]);
        for &rule in outline.rules[symbol]
            .iter()
            .filter(|_| outline.is_named(symbol))
        {
            let children = &outline.children[rule][..];
            let own = (0..children.len()).filter_vec(|&at| children[at].symbol == symbol);
            match own[..] {
                _ if outline.written(rule).asks_for_node() => return None,
                [] => bases.push(children),
                [at] if outline.label(&children[at]).is_none() && children.len() > 1 => {
                    ends = [ends[0] && at == 0, ends[1] && at + 1 == children.len()];
                    steps.push(rule);
                }
                _ => return None,
            }
        }
        if steps.is_empty() || ends == [false; 2] {
            return None;
        }
        let is_base = |item: &[Child]| {
            let is_alike = |(one, other): (&Child, &Child)| one.symbol == other.symbol;
            (bases.iter()).any(|it| it.len() == item.len() && it.iter().zip(item).all(is_alike))
        };
        let (mut found, mut has_items) = (Recursion::default(), is_base(&[]));
        for rule in steps {
            let (children, last) = (&outline.children[rule], outline.children[rule].len() - 1);
            let (rest, at, item) = match ends[0] {
                true => (&children[1..], 1, &children[2..]),
                false => (&children[..last], last - 1, &children[..last - 1]),
            };
            let between = &children[at];
            if is_base(rest) {
                has_items = true;
            } else if !item.is_empty() && is_base(item) {
                has_items = true;
                found.separators.push((rule, at));
                if !self.is_punctuation[between.symbol] {
                    // A name on it says that it matters, as an operator does.
                    outline.label(between).is_none().then_some(())?;
                    found.doubtful.push(between.symbol);
                }
            } else if !is_base(&[])
                && !outline.holds(rule, SymbolIndex::ERROR)
                && !rest.iter().all(|it| self.is_punctuation[it.symbol])
            {
                return None;
            }
        }
        has_items.then_some(found)
    }
}

fn is_operator(outline: &Outline<'_>, symbol: SymbolIndex) -> bool {
    let token = outline.tokens[symbol].and(outline.definition(symbol));
    token.is_none_or(|token| {
        token.precedence.is_some()
            || match token.literal() {
                Form::Name => false,
                Form::Character(it) => OPERATOR_CHARACTERS.contains(it),
                Form::String(it) => it.contains(OPERATOR_CHARACTERS) || it == "||",
            }
    })
}

fn punctuation(outline: &Outline<'_>) -> Vec<bool> {
    let mut is_punctuation = vec![true; outline.rules.len()];
    let (mut users, mut refuted) = (vec![Vec::new(); is_punctuation.len()], Vec::new());
    for symbol in SymbolIndex::all(is_punctuation.len()) {
        for &rule in &outline.rules[symbol] {
            for child in &outline.children[rule] {
                users[child.symbol].push(symbol);
            }
        }
        if let Some((_, token)) = outline.tokens[symbol] {
            let words = super::names::words(token.name.as_deref().unwrap_or(""));
            if !matches!(token.character, Some(',' | ';' | '\n'))
                && !matches!(token.alias.as_deref(), Some("," | ";" | "\n"))
                && !words.iter().any(|it| SEPARATOR_WORDS.contains(&&**it))
            {
                refuted.push(symbol);
            }
        }
    }
    while let Some(symbol) = refuted.pop() {
        is_punctuation[symbol] = false;
        refuted.append(&mut users[symbol]);
    }
    is_punctuation
}
