//! `oxyacc run --lookahead`: a parse by the LL(k) table, which no engine of the runtime reads.
//!
//! It stops at the first error. A blank cell tells only that one of the k tokens is wrong, so the
//! error is taken from a GLR parse of the same rules, which knows the token and what was expected.

use super::trace::{MAX_BYTES, MAX_STEPS, SHOWN};
use super::tree::Content;
use super::{MAX_ERRORS, MAX_NODES, Parse, Request};
use crate::lookahead::TopDown;
use crate::lookahead::table::{Entry, Table, too_big};
use crate::pipeline::Stopped;
use oxyacc_grammar::{Grammar, RuleId, SymbolId};
use oxyacc_runtime::{Error, ErrorKind};
use oxyacc_syntax::diagnostic::{Diagnostic, Diagnostics, Severity};
use oxyacc_tables::names::{rule_text, with_short_names};
use oxyacc_tables::{Method, ll};

/// The table for the least k that will do. Precedence is dropped, since it has no say in the table.
pub fn prepare(
    grammar: &mut Grammar,
    most: usize,
    diagnostics: &mut Diagnostics,
) -> Result<Table, Stopped> {
    grammar.precedence.fill(None);
    table(grammar, most).map_err(|error| {
        diagnostics.push(error);
        Stopped
    })
}

fn table(grammar: &Grammar, most: usize) -> Result<Table, Diagnostic> {
    let grammar = &*with_short_names(grammar);
    let classes = TopDown::new(grammar, &ll::table::Table::new(grammar)?, most)?;
    let error = |message| Diagnostic::new(Severity::Error, message);
    let Some(k) = classes.least(most) else {
        return Err(error(format!("the grammar is not LL({most})")).note(&classes.ll[most - 1]));
    };
    Table::new(grammar, &classes, k).map_err(|_| error(too_big(&format!("the LL({k}) table"))))
}

impl Request<'_> {
    /// `general` is a method that follows every conflict.
    pub fn predict(&self, table: &Table, general: Method<'_>) -> Parse {
        let (grammar, input) = (self.grammar, self.input);
        let seen = (0..input.lexemes.len())
            .filter(|&at| !input.vocabulary.tokens[input.lexemes[at].kind].is_trivia);
        let indices: Vec<usize> = seen.collect();
        let tokens: Vec<_> = (indices.iter().map(|&at| input.lexemes[at].kind))
            .chain([SymbolId::END])
            .collect();

        let selector = usize::from(grammar.starts[self.start].selector.is_some());
        let mut stack: Vec<Entry> = table.rows[0].bodies[self.start].1[selector..].to_vec();
        stack.reverse();
        // The rules that are open, each with the height of the stack at which it ends.
        let mut open: Vec<(RuleId, usize)> = Vec::new();
        let (mut parse, mut next, mut bytes) = (Parse::default(), 0, 0);
        parse
            .steps
            .push(["stack", "input", "action"].map(String::from).into());
        while let Some(&top) = stack.last() {
            if parse.tree.nodes.len() + open.len() > MAX_NODES {
                parse.refusal = Some(
                    Request {
                        builds_tree: true,
                        ..*self
                    }
                    .refusal(),
                );
                return parse;
            }
            let rest = &tokens[next..];
            let body = match top {
                Entry::Token(token) => (token == rest[0]).then_some(None),
                Entry::Row(row) => {
                    let (row, ahead) = (&table.rows[row], &rest[..table.k.min(rest.len())]);
                    row.cells.get(ahead).map(|&at| Some(&row.bodies[at]))
                }
            };
            if self.traces && bytes < usize::MAX {
                let action = match body {
                    Some(Some((rule, _))) => {
                        format!("expand {rule} ({})", rule_text(grammar, *rule))
                    }
                    Some(None) if stack.len() == 1 => "accept".to_owned(),
                    Some(None) => format!("match {}", grammar.name(rest[0])),
                    None => "error".to_owned(),
                };
                let mut row = trace_row(grammar, table, &stack, rest, action);
                bytes += row.iter().map(String::len).sum::<usize>();
                if parse.steps.len() > MAX_STEPS || bytes > MAX_BYTES {
                    row = vec![format!(
                        "(a trace shows the first {} steps)",
                        parse.steps.len() - 1
                    )];
                    bytes = usize::MAX;
                }
                parse.steps.push(row);
            }
            stack.pop();
            match body {
                Some(Some((rule, body))) => {
                    open.push((*rule, stack.len()));
                    stack.extend(body.iter().rev());
                }
                Some(None) => {
                    let content = indices.get(next).map(|&at| Content::Token(at as u32));
                    parse
                        .tree
                        .add_leaf(rest[0], content.unwrap_or(Content::Nothing));
                    next += usize::from(content.is_some());
                }
                None => {
                    let span = indices
                        .get(next)
                        .map_or(input.end, |&at| input.lexemes[at].span());
                    let first = self
                        .parse(general)
                        .errors
                        .into_iter()
                        .find(|it| it.kind() != ErrorKind::Ambiguity);
                    let plain =
                        || Error::new(ErrorKind::Syntax, span, "the table has no entry for this");
                    parse.errors.push(first.unwrap_or_else(plain));
                    return parse;
                }
            }
            while let Some((rule, _)) = open.pop_if(|it| it.1 == stack.len()) {
                parse.tree.reduce(grammar, rule);
            }
        }
        parse.root = parse.tree.root();
        parse.errors = input.first_errors(MAX_ERRORS);
        parse
    }
}

fn trace_row(
    grammar: &Grammar,
    table: &Table,
    stack: &[Entry],
    rest: &[SymbolId],
    action: String,
) -> Vec<String> {
    let (hidden, top) = stack.split_at(stack.len().saturating_sub(SHOWN));
    let mut stack = Vec::from_iter(hidden.first().map(|_| "…"));
    stack.extend(top.iter().map(|&entry| table.name(grammar, entry)));
    let mut input: Vec<&str> = rest
        .iter()
        .take(SHOWN)
        .map(|&it| grammar.name(it))
        .collect();
    input.extend(rest.get(SHOWN).map(|_| "…"));
    vec![stack.join(" "), input.join(" "), action]
}
