//! Makes Rust's kinds of name from those in a grammar.

use oxyacc_syntax::names::identifier;
use oxyacc_syntax::util::hash::Map;

/// A derived name is cut short here, so that lines stay short.
const MAX_CHARS: usize = 48;

/// In lower case. A word ends at punctuation, and where lower case turns to upper.
pub fn words(name: &str) -> Vec<String> {
    let (mut words, mut last) = (Vec::<String>::new(), ' ');
    for it in name.trim_start_matches("r#").chars().take(MAX_CHARS) {
        if it.is_alphanumeric() {
            if !last.is_alphanumeric() || it.is_uppercase() && last.is_lowercase() {
                words.push(String::new());
            }
            let word = words.len() - 1;
            words[word] += &it.to_lowercase().to_string();
        }
        last = it;
    }
    words
}

pub fn snake_case(name: &str) -> String {
    words(name).join("_")
}

pub fn camel_case(name: &str) -> String {
    let (mut camel, mut is_first) = (String::new(), true);
    let keeps_capitals = name.contains(char::is_lowercase);
    for it in name.trim_start_matches("r#").chars().take(MAX_CHARS) {
        match it.is_alphanumeric() {
            true if is_first => camel += &it.to_uppercase().to_string(),
            true if keeps_capitals => camel.push(it),
            true => camel += &it.to_lowercase().to_string(),
            false => {}
        }
        is_first = !it.is_alphanumeric();
    }
    camel
}

pub fn plural(name: &str) -> String {
    match name.strip_suffix('y') {
        Some(stem) if !stem.ends_with(['a', 'e', 'o', 'u']) => format!("{stem}ies"),
        _ if name.ends_with("ss") || name.ends_with('x') || name.ends_with("ch") => {
            format!("{name}es")
        }
        _ if name.ends_with('s') => name.to_owned(),
        _ => format!("{name}s"),
    }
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
        let (mut name, mut number) = (base.clone(), self.0.get(&base).map_or(1, |it| *it));
        while self.has(&name) {
            number += 1;
            name = identifier(&format!("{base}{number}"));
        }
        self.0.insert(name.clone(), 1);
        self.0.insert(base, number);
        name
    }
}
