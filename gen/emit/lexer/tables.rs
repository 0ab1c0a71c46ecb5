//! The DFAs as the runtime's tables. Direct code needs them too, for what it leaves undecided.

use crate::runtime::{FIRST_RULE, UNMATCHED};
use oxyacc_lexer::dfa::{Dfa, DfaStateId};
use oxyacc_lexer::{LexRuleId, Lexer, Trailing};
use oxyacc_syntax::util::iter::Gather;
use oxyacc_syntax::util::text::join;
use oxyacc_templates::lexer::AUTOMATON;
use oxyacc_templates::lexer::DFA;
use oxyacc_templates::{byte_string, fill};

/// What a matcher says when this rule wins.
pub fn verdict(rule: LexRuleId) -> u32 {
    FIRST_RULE + rule.0
}

/// The constant `YY_AUTOMATON`, and the statics that it refers to.
pub fn automaton(lexer: &Lexer) -> String {
    let largest = (lexer.dfa.state_count() - 1).max(FIRST_RULE as usize + lexer.rules.len());
    let width = match largest {
        ..0x100 => 1,
        0x100..0x1_0000 => 2,
        _ => 4,
    };
    let mut items = dfa("YY_DFA", &lexer.dfa, width);
    let mut trailing = Vec::new();
    for (index, rule) in lexer.rules.iter().enumerate() {
        let variant = match &rule.trailing {
            None => continue,
            Some(Trailing::HeadBytes(length)) => format!("Head({length})"),
            Some(Trailing::TailBytes(length)) => format!("Tail({length})"),
            Some(Trailing::Variable {
                head,
                reversed_tail,
            }) => {
                items += &dfa(&format!("YY_HEAD_{index}"), head, 4);
                items += &dfa(&format!("YY_TAIL_{index}"), reversed_tail, 4);
                format!("Variable(&[YY_HEAD_{index}, YY_TAIL_{index}])")
            }
        };
        trailing.resize(verdict(LexRuleId::new(index)) as usize, "None".to_owned());
        trailing.push(variant);
    }
    let trailing = trailing.iter().map(|it| format!("yyrt::Trailing::{it}"));
    let losers = lexer
        .dfa
        .accepts
        .iter()
        .enumerate()
        .concat_map(|(state, rules)| {
            let pair = move |&rule| format!("[{state}, {}]", verdict(rule));
            rules.iter().skip(1).map(pair)
        });
    let values = [
        ("width", &*width.to_string()),
        ("trailing", &join(trailing, ", ")),
        ("losers", &join(losers, ", ")),
    ];
    items + &fill(AUTOMATON, &values)
}

fn dfa(name: &str, dfa: &Dfa, width: usize) -> String {
    let winner = |rules: &Vec<LexRuleId>| rules.first().map_or(UNMATCHED, |&rule| verdict(rule));
    let accepts = dfa.accepts.iter().map_vec(winner);
    let next = dfa.next.iter().map_vec(|&DfaStateId(state)| state);
    let classes = dfa.class_of.iter().map_vec(|&class| class.into());
    let values = [
        ("name", name),
        ("width", &width.to_string()),
        ("classes", &byte_string(&classes, 1)),
        ("class_count", &dfa.class_count.to_string()),
        ("next", &byte_string(&next, width)),
        ("next_length", &(next.len() * width).to_string()),
        ("accepts", &byte_string(&accepts, width)),
        ("accepts_length", &(accepts.len() * width).to_string()),
        ("starts", &join(&dfa.starts, ", ")),
    ];
    fill(DFA, &values)
}
