//! The DFAs as the runtime's tables. Direct code needs them too, for what it leaves undecided.

use crate::runtime::{FIRST_RULE, UNMATCHED};
use crate::text::{List, Values};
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
    let (mut trailing, mut listed, mut losers) = (List::new(", "), 0, List::new(", "));
    for id in LexRuleId::all(lexer.rules.len()) {
        let Some(context) = &lexer.rules[id].trailing else {
            continue;
        };
        for _ in listed..verdict(id) {
            trailing.add(&"yyrt::Trailing::None");
        }
        listed = verdict(id) + 1;
        match context {
            Trailing::HeadBytes(length) => write!(trailing, "yyrt::Trailing::Head({length})"),
            Trailing::TailBytes(length) => write!(trailing, "yyrt::Trailing::Tail({length})"),
            Trailing::Variable {
                head,
                reversed_tail,
            } => {
                items += &dfa(&format!("YY_HEAD_{id}"), head, 4);
                items += &dfa(&format!("YY_TAIL_{id}"), reversed_tail, 4);
                write!(
                    trailing,
                    "yyrt::Trailing::Variable(&[YY_HEAD_{id}, YY_TAIL_{id}])"
                );
            }
        }
    }
    for state in 0..lexer.dfa.accepts.len() {
        for &rule in lexer.dfa.accepts[state].get(1..).unwrap_or(&[]) {
            write!(losers, "[{state}, {}]", verdict(rule));
        }
    }
    let values = [
        ("width", &*width.to_string()),
        ("trailing", &trailing.text),
        ("losers", &losers.text),
    ];
    items + &fill(AUTOMATON, &values)
}

fn dfa(name: &str, dfa: &Dfa, width: usize) -> String {
    let winner = |rules: &Vec<LexRuleId>| rules.first().map_or(UNMATCHED, |&rule| verdict(rule));
    let accepts = dfa.accepts.iter().map_vec(winner);
    let next = dfa.next.iter().map_vec(|&DfaStateId(state)| state);
    let classes = dfa.class_of.iter().map_vec(|&class| class.into());
    let mut values = Values::default();
    values.copy("name", name);
    values.show("width", &width);
    values.set("classes", byte_string(&classes, 1));
    values.show("class_count", &dfa.class_count);
    values.set("next", byte_string(&next, width));
    values.show("next_length", &(next.len() * width));
    values.set("accepts", byte_string(&accepts, width));
    values.show("accepts_length", &(accepts.len() * width));
    values.set("starts", join(&dfa.starts, ", "));
    values.fill(DFA)
}
