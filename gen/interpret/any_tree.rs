//! The parse of a textbook's grammar that has conflicts.
//!
//! Such a grammar has no way to settle them, and is often meant to be ambiguous. So a sentence is
//! never an error: its first tree is taken from the forest, and the trace is read off that tree.

use super::trace::{Parser, Trace};
use super::tree::Content;
use super::{Parse, Request, all_trees};
use oxyacc_grammar::SymbolId;
use oxyacc_runtime::ErrorKind;
use oxyacc_syntax::diagnostic::{Diagnostic, Severity};
use oxyacc_tables::Method;
use oxyacc_tables::lr::tables::Tables;
use std::cell::Cell;

impl<'a> Request<'a> {
    /// `tables` are those of a GLR grammar.
    pub(super) fn parse_any_tree(&self, tables: &'a Tables) -> Parse {
        let found = all_trees::find(self.grammar, tables, self.input, self.start);
        let all = match found {
            Ok(all) => all,
            Err(limit) => {
                let refusal = Some(Diagnostic::new(Severity::Error, limit));
                return Parse {
                    refusal,
                    ..Parse::default()
                };
            }
        };
        let is_ambiguous = all.first.len() > 1;
        let Some(tree) = all.first.into_iter().next() else {
            let mut parse = self.parse_by_engine(Method::Lr(tables));
            parse.errors.retain(|it| it.kind() != ErrorKind::Ambiguity);
            return parse;
        };
        let (errors, parser) = (Cell::new(0), Parser::Lr(tables, Vec::new()));
        let steps = self.traces.then(|| {
            let mut trace = Trace::new(self.grammar, self.input, parser, &errors);
            for node in &tree.nodes {
                match node.content {
                    _ if trace.is_full() => break,
                    Content::Token(index) => trace.shift(node.symbol, Some(index as usize)),
                    Content::Rule(rule) => trace.reduce(rule),
                    Content::Nothing => {}
                }
            }
            trace.shift(SymbolId::END, None);
            trace.finish()
        });
        let message = format!("the input is ambiguous: it has {}", all.heading);
        let note = Diagnostic::new(Severity::Note, message);
        Parse {
            root: tree.root(),
            tree,
            steps: steps.unwrap_or_default(),
            ambiguity: is_ambiguous
                .then(|| note.note("this is the first, and `--all-trees` shows more")),
            ..Parse::default()
        }
    }
}
