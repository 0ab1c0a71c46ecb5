//! Reads the rules of a plain BNF grammar. It is no part of oxyacc, so that the peers do not depend
//! on the tool that they are measured against.

use super::Rule;

/// Symbols keep their spelling.
pub fn rules(spec: &str) -> Vec<Rule> {
    let (_, mut rest) = spec.split_once("%%\n").expect("a grammar has rules");
    let (mut rules, mut rule) = (Vec::new(), Rule::default());
    while let Some(word) = next_word(&mut rest) {
        match word {
            ":" => rule.lhs = rule.rhs.pop().expect("a rule has a left-hand side"),
            "|" | ";" => {
                let lhs = rule.lhs.clone();
                rules.push(std::mem::take(&mut rule));
                rule.lhs = lhs;
            }
            "%empty" => {}
            "%prec" => rule.precedence = next_word(&mut rest).map(str::to_owned),
            _ if word.starts_with("/*") => {}
            _ if word.starts_with('{') => rule.action = Some(word[1..word.len() - 1].trim().into()),
            _ => rule.rhs.push(word.to_owned()),
        }
    }
    rules
}

/// The words of each `%left` and `%right` line.
pub fn precedence(spec: &str) -> Vec<Vec<String>> {
    (spec.lines())
        .filter(|line| line.starts_with("%left") || line.starts_with("%right"))
        .map(|line| line.split(' ').map(str::to_owned).collect())
        .collect()
}

fn next_word<'a>(rest: &mut &'a str) -> Option<&'a str> {
    let text = rest.trim_start();
    let length = match text.chars().next()? {
        '/' => text.find("*/")? + 2,
        quote @ ('\'' | '"') => text[1..].find(quote)? + 2,
        '{' => {
            let mut depth = 0;
            text.find(|character| {
                depth += i32::from(character == '{') - i32::from(character == '}');
                depth == 0
            })? + 1
        }
        _ => text.find(char::is_whitespace).unwrap_or(text.len()),
    };
    let word;
    (word, *rest) = text.split_at(length);
    Some(word)
}
