//! A witness in words: the text so far, the tokens ahead and the two moves.
//!
//! The text is short, but need not be the shortest.

use super::Reasons;
use super::search::{Context, Outcome, Step, Witness};
use crate::analyze::path_to;
use oxyacc_grammar::sets::Sets;
use oxyacc_grammar::{Grammar, SymbolId};
use oxyacc_tables::ll::example::Examples;
use oxyacc_tables::lr::Items;
use oxyacc_tables::names::{rule_text, symbols_text};

pub fn reasons(grammar: &Grammar, context: Context<'_>, outcome: &Outcome, most: usize) -> Reasons {
    let (items, sets) = (Items::new(grammar), Sets::new(grammar));
    let examples = Examples::new(grammar, &sets);
    let describe = |witness: &Witness| {
        let [first_place, second_place] = [0, 1].map(|side| {
            match text_so_far(grammar, &items, &examples, context, witness, side) {
                text if text.is_empty() => "at the start".to_owned(),
                text => format!("after `{}`", symbols_text(grammar, &text)),
            }
        });
        let [first, second] = (witness.choice.items).map(|it| rule_text(grammar, items.rule(it)));
        let (kind, moves) = match (context, items.next(witness.choice.items[0])) {
            (Context::Stack(_), Some(_)) => (
                "shift/reduce ",
                format!("shift in `{first}` or reduce `{second}`"),
            ),
            (Context::Stack(_), None) => ("reduce/reduce ", format!("`{first}` or `{second}`")),
            _ => ("", format!("`{first}` or `{second}`")),
        };
        match first_place == second_place {
            true => (kind, format!(" {first_place}: {moves}")),
            false => (
                kind,
                format!(": `{first}` {first_place}, or `{second}` {second_place}"),
            ),
        }
    };
    let (mut reasons, mut described) = (Vec::new(), None);
    for k in 1..=most {
        let Some(witness) = outcome.witness(k) else {
            break;
        };
        described.take_if(|(known, _)| !std::ptr::eq(*known, witness));
        let (_, (kind, rest)) = described.get_or_insert_with(|| (witness, describe(witness)));
        let tokens = &witness.tokens[..k.min(witness.tokens.len())];
        let is_whole = tokens.len() == k || tokens.last() == Some(&SymbolId::END);
        let more = if is_whole {
            ""
        } else {
            " and all that follows"
        };
        reasons.push(format!(
            "{kind}conflict on `{}`{more}{rest}",
            symbols_text(grammar, tokens)
        ));
    }
    reasons
}

/// Tokens after which one move of the witness is right. Only for strong LL(k) does the `side` matter.
pub fn text_so_far(
    grammar: &Grammar,
    items: &Items,
    examples: &Examples<'_>,
    context: Context<'_>,
    witness: &Witness,
    side: usize,
) -> Vec<SymbolId> {
    let rule_of = |item| &grammar.rules[items.rule(item)];
    let (mut symbols, mut outermost) = (Vec::new(), None);
    for &step in &witness.trail {
        match (step, context) {
            (Step::Back(state), Context::Stack(automaton)) => {
                symbols.extend(items.next(automaton.states[state].kernel[0].retreated()));
            }
            (Step::Up(which, _), Context::Nonterminal) if which != side => {}
            (Step::Up(_, item), Context::Nonterminal | Context::OpenRules) => {
                outermost.get_or_insert(item);
                symbols.extend(&rule_of(item).rhs[..items.dot(item) - 1]);
            }
            _ => {}
        }
    }
    let outermost = rule_of(outermost.unwrap_or(witness.choice.items[0])).lhs;
    let before = match context {
        Context::Stack(automaton) => path_to(automaton, witness.state),
        _ => examples.reaching(outermost, None).prefix,
    };
    examples.expand(before.into_iter().chain(symbols).rev().collect())
}
