//! The forms in which the emitters put text together: appending, lists, and the values of templates.
//!
//! Each takes its text at once. A `String` that is alive during other calls needs code to drop it
//! if they panic, and with some hundred of them that code is a good part of this crate.

use oxyacc_templates::{fill, flag};
use std::fmt::{self, Arguments, Display};

/// Lets `write!` append to a `String`, with no `Result` to discard.
pub trait Append {
    fn write_fmt(&mut self, text: Arguments<'_>);
}

impl Append for String {
    fn write_fmt(&mut self, text: Arguments<'_>) {
        let _ = fmt::write(self, text);
    }
}

/// Items with a separator between them. Each `write!` adds one item.
pub struct List {
    pub text: String,
    separator: &'static str,
    has_items: bool,
}

impl List {
    pub fn new(separator: &'static str) -> Self {
        Self {
            text: String::new(),
            separator,
            has_items: false,
        }
    }

    pub fn add(&mut self, item: &dyn Display) {
        self.write_fmt(format_args!("{item}"));
    }

    pub fn write_fmt(&mut self, item: Arguments<'_>) {
        if self.has_items {
            self.text += self.separator;
        }
        self.has_items = true;
        self.text.write_fmt(item);
    }
}

impl Display for List {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.text)
    }
}

/// What templates are filled with. A name that is set again has its latest value.
#[derive(Default)]
pub struct Values {
    names: Vec<&'static str>,
    texts: Vec<String>,
}

impl Values {
    pub fn set(&mut self, name: &'static str, text: String) {
        self.names.push(name);
        self.texts.push(text);
    }

    pub fn show(&mut self, name: &'static str, value: &dyn Display) {
        self.set(name, value.to_string());
    }

    pub fn copy(&mut self, name: &'static str, text: &str) {
        self.set(name, text.to_owned());
    }

    /// Sets a condition for `//#if`.
    pub fn flag(&mut self, name: &'static str, holds: bool) {
        self.copy(name, flag(holds));
    }

    pub fn fill(&self, template: &str) -> String {
        let mut values = Vec::new();
        for at in (0..self.names.len()).rev() {
            values.push((self.names[at], self.texts[at].as_str()));
        }
        fill(template, &values)
    }
}
