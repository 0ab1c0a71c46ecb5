//! Makes Rust's kinds of name from those in a grammar.

use oxyacc_syntax::names::identifier;
use oxyacc_syntax::util::hash::Map;

/// A derived name is cut short here, so that lines stay short.
const MAX_CHARS: usize = 48;

/// A word ends at punctuation, and where lower case turns to upper.
pub fn snake_case(name: &str) -> String {
    let (mut snake, mut last) = (String::new(), ' ');
    for it in name.trim_start_matches("r#").chars().take(MAX_CHARS) {
        if it.is_alphanumeric() {
            let starts_word = !last.is_alphanumeric() || it.is_uppercase() && last.is_lowercase();
            if starts_word && !snake.is_empty() {
                snake.push('_');
            }
            snake += &it.to_string().to_lowercase();
        }
        last = it;
    }
    snake
}

pub fn camel_case(name: &str) -> String {
    let (mut camel, mut is_first) = (String::new(), true);
    let keeps_capitals = name.contains(char::is_lowercase);
    for it in name.trim_start_matches("r#").chars().take(MAX_CHARS) {
        match it.is_alphanumeric() {
            true if is_first => camel += &it.to_string().to_uppercase(),
            true if keeps_capitals => camel.push(it),
            true => camel += &it.to_string().to_lowercase(),
            false => {}
        }
        is_first = !it.is_alphanumeric();
    }
    camel
}

pub fn plural(name: &str) -> String {
    let (stem, ending) = match name.as_bytes() {
        [.., b'a' | b'e' | b'o' | b'u', b'y'] => (name, "s"),
        [.., b'y'] => (&name[..name.len() - 1], "ies"),
        [.., b's', b's'] | [.., b'x'] | [.., b'c', b'h'] => (name, "es"),
        [.., b's'] => (name, ""),
        _ => (name, "s"),
    };
    format!("{stem}{ending}")
}

/// The identifiers of one namespace, each with the last number that was put after it.
#[derive(Default)]
pub struct Names(Map<String, usize>);

impl Names {
    pub fn has(&self, name: &str) -> bool {
        self.0.contains_key(name)
    }

    /// The identifier nearest to `name`, with a number after it if it is taken.
    pub fn take(&mut self, name: &str) -> String {
        let base = identifier(name);
        let mut number = *self.0.get(base.as_str()).unwrap_or(&1);
        let mut name = base.clone();
        while self.has(&name) {
            number += 1;
            name = identifier(&format!("{base}{number}"));
        }
        self.0.insert(name.clone(), 1);
        self.0.insert(base, number);
        name
    }
}
