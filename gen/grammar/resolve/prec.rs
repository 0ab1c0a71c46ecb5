//! Makes a token of each undeclared name after `%prec`, also if it gets there as an argument.

use super::symbols::Symbols;
use crate::model::{Class, Rule, SymbolIndex, Term, Use};
use oxyacc_syntax::diagnostic::{Category, Diagnostic};
use oxyacc_syntax::source::Place;
use oxyacc_syntax::util::hash::Set;

/// Tells whether the symbol is a token now.
pub fn adopt(index: SymbolIndex, place: Place, symbols: &mut Symbols<'_>) -> bool {
    let (symbol, reporter) = (&symbols.all[index], symbols.reporter);
    if symbol.class == Class::Undefined && !symbols.has_gaps {
        let (mut ranked, may_suggest) = (Vec::new(), reporter.may_suggest());
        for it in if may_suggest { &*symbols.all } else { &[] } {
            if it.precedence.is_some() {
                ranked.push(it.name.as_str());
            }
        }
        let message = format!("`{}` is not declared, and has no precedence", symbol.name);
        let warning = Diagnostic::warning(Category::Other, place, message);
        reporter.push(reporter.suggest(warning, &symbol.name, &ranked));
    }
    symbols.classify(index, Class::Token, place)
}

pub fn adopt_arguments(rules: &[Rule], uses: &[Use], symbols: &mut Symbols<'_>) {
    let (mut reaching, mut seen) = (Vec::new(), Set::default());
    for rule in rules {
        reaching.extend_from_slice(rule.prec.as_slice());
    }
    while let Some(index) = reaching.pop() {
        let (usage, lhs) = (&uses[index], rules[uses[index].rule].lhs);
        match usage.term {
            Term::Symbol(symbol) if symbols.all[symbol].class == Class::Undefined => {
                adopt(symbol, usage.place, symbols);
            }
            Term::Parameter(at) if seen.insert((lhs, at)) => {
                for it in uses {
                    if let Term::Instance(name, arguments) = &it.term
                        && matches!(uses[*name].term, Term::Symbol(it) if it == lhs)
                        && at < arguments.len()
                    {
                        reaching.push(arguments[at]);
                    }
                }
            }
            _ => {}
        }
    }
}
