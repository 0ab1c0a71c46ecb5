//! Random grammars, small and full of conflicts, for the tests of this crate and of later ones.

use crate::lr::{self, Method, Resolved};
use oxyacc_grammar::settings::Construction;
use oxyacc_grammar::{self as grammar, Grammar};
use oxyacc_syntax::util::iter::Gather;
use oxyacc_syntax::util::random::Random;

/// In parts, so that a test can change one.
#[derive(Clone)]
pub struct RandomGrammar {
    pub precedence: Vec<String>,
    /// Left side, right side, and `%prec` token.
    pub rules: Vec<(String, Vec<String>, Option<String>)>,
}

impl RandomGrammar {
    pub fn new(seed: u64) -> Self {
        let random = &mut Random(seed);
        let tokens = &["A", "B", "C", "'+'", "'*'", "error"][..2 + random.below(5)];
        let nonterminals = &["s", "t", "u", "v", "w", "x"][..1 + random.below(6)];
        let mut precedence: Vec<String> = Vec::new();
        let has_precedence = !random.one_in(3);
        for token in tokens.iter().take(5) {
            if !has_precedence || random.one_in(3) {
                continue;
            }
            if precedence.is_empty() || !random.one_in(3) {
                let directive = random.pick(&["%left", "%right", "%nonassoc", "%precedence"]);
                precedence.push((*directive).to_owned());
            }
            let line = random.below(precedence.len());
            let line = if precedence[precedence.len() - 1].contains(' ') {
                line
            } else {
                precedence.len() - 1
            };
            precedence[line] += &format!(" {token}");
        }
        let token_odds = 1 + random.below(3);
        let mut rules = Vec::new();
        for (index, lhs) in nonterminals.iter().enumerate() {
            for alternative in 0..1 + random.below(4) {
                // A first rule holds only later nonterminals, so all are productive.
                let usable = &nonterminals[if alternative == 0 { index + 1 } else { 0 }..];
                let rhs = (0..*random.pick(&[0, 1, 1, 1, 2, 2, 3, 3, 4])).map(|_| {
                    let is_token = usable.is_empty() || random.below(4) < token_odds;
                    (*random.pick(if is_token { tokens } else { usable })).to_owned()
                });
                let rhs = rhs.collect_vec();
                let mark = (has_precedence && random.one_in(4)).then(|| *random.pick(&tokens[..2]));
                rules.push(((*lhs).to_owned(), rhs, mark.map(str::to_owned)));
            }
        }
        Self { precedence, rules }
    }

    pub fn without_useless_rules(mut self) -> Self {
        let useless = grammar::from_text(&self.text()).useless.nonterminals;
        self.rules
            .retain(|(lhs, ..)| useless.iter().all(|it| it.name != *lhs));
        self
    }

    pub fn text(&self) -> String {
        let mut text = format!("%token A B C '+' '*'\n{}\n%%\n", self.precedence.join("\n"));
        for (lhs, rhs, mark) in &self.rules {
            let mark = mark.as_ref().map(|token| format!(" %prec {token}"));
            text += &format!("{lhs}: {}{};\n", rhs.join(" "), mark.unwrap_or_default());
        }
        text
    }
}

pub fn tables(text: &str, construction: Construction) -> (Grammar, Resolved) {
    let mut grammar = grammar::from_text(text);
    grammar.settings.construction = construction;
    let automaton = lr::build(&grammar, Method::of(&grammar), &mut |_| {}).unwrap();
    let resolved = lr::resolve(&grammar, automaton);
    (grammar, resolved)
}
