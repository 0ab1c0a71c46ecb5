//! Reads the declarations and rules of an `.ag` file. After an error it goes on at the next `RULE`.

use super::scanner::{Kind, Parsed, Scanner, refuse};
use super::statements::Actions;
use super::syntax::{Declared, Element, Rule, Spec};
use super::value::Type;
use crate::textbook::Symbol;
use oxyacc_syntax::diagnostic::{Category, Diagnostic, Diagnostics};
use oxyacc_syntax::source::FileId;

const KEYWORDS: [&str; 3] = ["ALPHABET", "RULE", "SEMANTICS"];

pub fn parse(file: FileId, text: &str, diagnostics: &mut Diagnostics) -> Spec {
    let (tokens, mut spec) = (&mut Scanner::new(file, text), Spec::default());
    spec.has_alphabet = tokens.eat(&["ALPHABET"]);
    let mut has_rules = false;
    while tokens.kind != Kind::End || !has_rules {
        let result = if tokens.eat(&["RULE"]) {
            has_rules = true;
            rule(tokens).map(|rule| spec.rules.push(rule))
        } else if spec.has_alphabet && !has_rules && tokens.kind == Kind::Name {
            declaration(tokens, &mut spec)
        } else if spec.has_alphabet || has_rules {
            tokens.unexpected("`RULE`")
        } else {
            tokens.unexpected("`ALPHABET` or `RULE`")
        };
        if let Err(error) = result {
            diagnostics.push(*error);
            has_rules = true;
            while tokens.kind != Kind::End && tokens.text != "RULE" {
                tokens.advance();
            }
        }
    }
    spec
}

/// Warns of `2 ^ n` and `10 ^ n`, which the books mean as powers.
pub fn warn_of_carets(file: FileId, text: &str, diagnostics: &mut Diagnostics) {
    let mut tokens = Scanner::new(file, text);
    while tokens.kind != Kind::End {
        if matches!(tokens.advance(), "2" | "10") && tokens.text == "^" {
            let message = "`^` is the exclusive or, as in C";
            let warning = Diagnostic::warning(Category::Other, tokens.place, message);
            diagnostics.push(warning.note("a power is written `**`"));
        }
    }
}

pub fn name(tokens: &mut Scanner<'_>, wanted: &str) -> Parsed<Symbol> {
    if tokens.kind != Kind::Name || KEYWORDS.contains(&tokens.text) {
        return tokens.unexpected(wanted);
    }
    Ok(Symbol::name(tokens.advance(), tokens.last))
}

fn declaration(tokens: &mut Scanner<'_>, spec: &mut Spec) -> Parsed<()> {
    let (mut symbols, mut attributes) = (vec![name(tokens, "a symbol")?], Vec::new());
    while tokens.eat(&[","]) {
        symbols.push(name(tokens, "a symbol")?);
    }
    if tokens.text != "." {
        tokens.expect(&["::"])?;
    }
    let mut kind = None;
    while !tokens.eat(&["."]) {
        if let Some(named) = Type::named(tokens.text) {
            tokens.advance();
            kind = Some(named);
        }
        let Some(kind) = kind else {
            return tokens.unexpected("a type (`int`, `float`, `bool` or `string`) or `.`");
        };
        let Symbol {
            text: name, place, ..
        } = name(tokens, "the name of an attribute")?;
        attributes.push(Declared { name, kind, place });
        if tokens.text != "." && !tokens.eat(&[",", ";"]) {
            return tokens.unexpected("`,`, `;` or `.`");
        }
    }
    let declared = symbols.into_iter().map(|it| (it, attributes.clone()));
    spec.declarations.extend(declared);
    Ok(())
}

fn rule(tokens: &mut Scanner<'_>) -> Parsed<Rule> {
    let (lhs, mut elements) = (name(tokens, "a nonterminal")?, Vec::new());
    if lhs.text == "e" {
        return refuse(lhs.place, "`e` stands for nothing, so it can have no rule");
    }
    tokens.expect(&["::=", "->", "→"])?;
    while !["SEMANTICS", "RULE", ".", ""].contains(&tokens.text) {
        elements.push(element(tokens)?);
    }
    let place = lhs.place.through(tokens.last);
    let (variables, actions) = match tokens.eat(&["SEMANTICS"]) {
        true => Actions::read(tokens)?,
        false => Default::default(),
    };
    if !["RULE", ""].contains(&tokens.text) {
        tokens.expect(&["."])?;
    }
    Ok(Rule {
        lhs,
        elements,
        place,
        variables,
        actions,
    })
}

fn element(tokens: &mut Scanner<'_>) -> Parsed<Element> {
    let start = tokens.place;
    let (is_optional, repeats) = (tokens.eat(&["["]), tokens.eat(&["("]));
    let mut read = || {
        let is_nothing = !is_optional && !repeats && tokens.eat(&["e", "ε"]);
        let item = (!is_nothing).then(|| symbol(tokens)).transpose()?;
        let separator = (repeats && tokens.eat(&["/"]))
            .then(|| symbol(tokens))
            .transpose()?;
        for (is_open, closing) in [(repeats, ")"), (is_optional, "]")] {
            if is_open {
                tokens.expect(&[closing])?;
            }
        }
        Ok((item, separator))
    };
    let (symbol, separator) = read().map_err(|error: Box<Diagnostic>| {
        error
            .note("an element is `X`, `'x'`, `e`, `[X]`, `(X)`, `[(X)]` or `(X / ',')`")
            .note("each alternative, and each group of symbols, needs a `RULE` of its own")
    })?;
    let place = start.through(tokens.last);
    Ok(Element {
        symbol,
        separator,
        is_optional,
        repeats,
        place,
    })
}

fn symbol(tokens: &mut Scanner<'_>) -> Parsed<Symbol> {
    let (spelling, place) = (tokens.text, tokens.place);
    match tokens.kind {
        Kind::Quoted => match tokens.quoted()? {
            text if text.is_empty() => refuse(place, "a token cannot be empty"),
            text => Ok(Symbol::literal(&text, spelling, place)),
        },
        _ if ["e", "ε"].contains(&spelling) => tokens.unexpected("a symbol"),
        _ => name(tokens, "a symbol"),
    }
}
