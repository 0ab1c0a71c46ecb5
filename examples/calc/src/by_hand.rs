//! The same calculator by recursive descent, for one statement at a time.

use crate::{Memory, call, divide};

/// The value of an expression, or `None` for an assignment.
///
/// # Errors
///
/// If the text is no statement, or has no value.
pub fn statement(text: &str, memory: &mut Memory) -> Result<Option<f64>, String> {
    let tokens = tokenize(text)?;
    let (target, tokens) = match &tokens[..] {
        [Token::Name(name), Token::Symbol('='), rest @ ..] => (Some(name), rest),
        all => (None, all),
    };
    let mut parser = Parser { tokens, memory };
    let value = parser.sum()?;
    if !parser.tokens.is_empty() {
        return Err("expected an operator".into());
    }
    let Some(name) = target else {
        return Ok(Some(value));
    };
    memory.set(name.clone(), value);
    Ok(None)
}

#[derive(PartialEq)]
enum Token {
    Number(f64),
    Name(String),
    Symbol(char),
}

fn tokenize(mut text: &str) -> Result<Vec<Token>, String> {
    let mut tokens = Vec::new();
    while let Some(first) = text.chars().next() {
        let mut length = 1;
        match first {
            '0'..='9' | '.' => {
                length = number_length(text);
                let number = text[..length].parse().map_err(|_| "bad number")?;
                tokens.push(Token::Number(number));
            }
            'A'..='Z' | 'a'..='z' | '_' => {
                length = run(text, |c| c.is_ascii_alphanumeric() || c == '_');
                tokens.push(Token::Name(text[..length].to_owned()));
            }
            _ if "-+*/%^=(),".contains(first) => tokens.push(Token::Symbol(first)),
            ' ' | '\t' | '\r' => {}
            _ => return Err(format!("unexpected {first:?}")),
        }
        text = &text[length..];
    }
    Ok(tokens)
}

/// The length of the longest prefix whose characters all pass the test.
fn run(text: &str, test: impl Fn(char) -> bool) -> usize {
    text.find(|c| !test(c)).unwrap_or(text.len())
}

fn number_length(text: &str) -> usize {
    let digits_end = |start: usize| start + run(&text[start..], |c| c.is_ascii_digit());
    let mut end = digits_end(0);
    if text[end..].starts_with('.') {
        end = digits_end(end + 1);
    }
    if text[end..].starts_with(['e', 'E']) {
        let digits = end + 1 + usize::from(text[end + 1..].starts_with(['+', '-']));
        if digits_end(digits) > digits {
            end = digits_end(digits);
        }
    }
    end
}

struct Parser<'a> {
    tokens: &'a [Token],
    memory: &'a Memory,
}

impl Parser<'_> {
    fn sum(&mut self) -> Result<f64, String> {
        let mut value = self.product()?;
        loop {
            if self.take('+') {
                value += self.product()?;
            } else if self.take('-') {
                value -= self.product()?;
            } else {
                return Ok(value);
            }
        }
    }

    fn product(&mut self) -> Result<f64, String> {
        let mut value = self.negation()?;
        loop {
            if self.take('*') {
                value *= self.negation()?;
            } else if self.take('/') {
                value = divide(value, self.negation()?)?;
            } else if self.take('%') {
                value %= self.negation()?;
            } else {
                return Ok(value);
            }
        }
    }

    fn negation(&mut self) -> Result<f64, String> {
        if self.take('-') {
            return Ok(-self.negation()?);
        }
        self.power()
    }

    fn power(&mut self) -> Result<f64, String> {
        let base = self.primary()?;
        if self.take('^') {
            return Ok(base.powf(self.negation()?));
        }
        Ok(base)
    }

    fn primary(&mut self) -> Result<f64, String> {
        match self.tokens.split_off_first() {
            Some(Token::Number(value)) => Ok(*value),
            Some(Token::Name(name)) if self.take('(') => call(name, &self.arguments()?),
            Some(Token::Name(name)) => self.memory.get(name),
            Some(Token::Symbol('(')) => self.sum().and_then(|value| self.close(value)),
            _ => Err("expected a number, a name or '('".into()),
        }
    }

    fn arguments(&mut self) -> Result<Vec<f64>, String> {
        let mut values = vec![self.sum()?];
        while self.take(',') {
            values.push(self.sum()?);
        }
        self.close(values)
    }

    fn close<T>(&mut self, inside: T) -> Result<T, String> {
        if !self.take(')') {
            return Err("expected ')'".into());
        }
        Ok(inside)
    }

    fn take(&mut self, symbol: char) -> bool {
        if self.tokens.first() != Some(&Token::Symbol(symbol)) {
            return false;
        }
        self.tokens = &self.tokens[1..];
        true
    }
}
