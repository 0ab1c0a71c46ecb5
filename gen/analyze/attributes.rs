//! The classes of an attribute grammar. Productions that are in no tree have no say.

use oxyacc_grammar::attributes::{AttributeGrammar, Circularity, LOCAL, Occurrence, Production};
use oxyacc_syntax::diagnostic::Diagnostic;
use oxyacc_syntax::source::Sources;

/// The name of each class, with the reason if the grammar is not in it. `fault` is what else keeps
/// some tree from being evaluated. Each class is part of the next.
pub fn classes(
    grammar: &AttributeGrammar,
    fault: Option<Diagnostic>,
    sources: &Sources,
) -> Result<Vec<(String, Option<String>)>, Diagnostic> {
    let fault = match grammar.circularity() {
        Circularity::Undecided(error) => return Err(error),
        verdict => verdict.error().or(fault).map(|it| it.message.clone()),
    };
    let useful = grammar.productions.iter().zip(grammar.useful_productions());
    let useful = Vec::from_iter(useful.filter_map(|(it, is_useful)| is_useful.then_some(it)));
    let inherited = useful
        .iter()
        .flat_map(|it| &it.symbols)
        .find_map(|&symbol| {
            let symbol = Some(&grammar.symbols[symbol]).filter(|it| !it.is_auxiliary)?;
            let attribute = symbol.attributes.iter().find(|it| it.is_inherited)?;
            Some(format!("{}.{} is inherited", symbol.name, attribute.name))
        });
    let backwards = useful
        .iter()
        .find_map(|it| read_against_the_walk(grammar, it, sources));
    let ill_defined = || fault.as_ref().map(|_| "it is not well defined".to_owned());
    Ok(vec![
        (
            "S-attributed".into(),
            inherited.clone().or_else(ill_defined),
        ),
        (
            "L-attributed".into(),
            inherited.and(backwards).or_else(ill_defined),
        ),
        ("well defined".into(), fault),
    ])
}

/// Tells of an inherited attribute that needs what a walk from left to right has not reached.
fn read_against_the_walk(
    grammar: &AttributeGrammar,
    production: &Production,
    sources: &Sources,
) -> Option<String> {
    let mut locals = vec![None; production.locals];
    for equation in production
        .equations
        .iter()
        .filter(|it| it.defines.position == LOCAL)
    {
        locals[equation.defines.attribute] = Some(equation);
    }
    let name = |it: Occurrence| {
        let symbol = &grammar.symbols[production.symbols[it.position]];
        let dot = if symbol.is_auxiliary { "" } else { "." };
        format!(
            "{}{dot}{}",
            symbol.name, symbol.attributes[it.attribute].name
        )
    };
    for equation in production
        .equations
        .iter()
        .filter(|it| (1..LOCAL).contains(&it.defines.position))
    {
        let (target, mut unseen) = (equation.defines, locals.clone());
        let mut pending = vec![equation];
        while let Some(step) = pending.pop() {
            for &read in &step.reads {
                if read.position == LOCAL {
                    pending.extend(unseen[read.attribute].take());
                    continue;
                }
                let is_inherited = grammar.is_output(production, read) == (read.position > 0);
                let reason = match read.position {
                    0 if !is_inherited => "which its parent synthesizes",
                    at if at == target.position && !is_inherited => "which is synthesized below it",
                    at if at > target.position => "which is to its right",
                    _ => continue,
                };
                let line = sources.line(step.place.unwrap_or(production.place));
                return Some(format!(
                    "on line {line}, the equation for {} reads {}, {reason}",
                    name(target),
                    name(read)
                ));
            }
        }
    }
    None
}
