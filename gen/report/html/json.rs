//! JSON that is safe inside a `<script>` element.

use crate::limit::PAGE;
use std::fmt::Display;

#[derive(Clone)]
pub struct Json(pub String);

impl Json {
    /// A number or a boolean.
    pub fn plain(value: impl Display) -> Self {
        Self(value.to_string())
    }

    /// With no `<`, no text can end the element or open a comment in it.
    pub fn text(text: impl AsRef<str>) -> Self {
        let mut out = String::from('"');
        for character in text.as_ref().chars() {
            match character {
                '"' | '\\' => out.extend(['\\', character]),
                '<' | '>' | '&' | '\0'..='\x1f' => out += &format!("\\u{:04x}", character as u32),
                _ => out.push(character),
            }
        }
        Self(out + "\"")
    }

    pub fn optional(value: Option<Self>) -> Self {
        value.unwrap_or_else(|| Self::plain("null"))
    }

    /// It stops once it is past the limit of the page, which is then refused.
    pub fn list(items: impl IntoIterator<Item = Self>) -> Self {
        let mut out = String::from('[');
        for Self(item) in items {
            out += if out.len() > 1 { "," } else { "" };
            out += &item;
            if !PAGE.allows(out.len()) {
                break;
            }
        }
        Self(out + "]")
    }

    pub fn numbers(numbers: impl IntoIterator<Item = impl Display>) -> Self {
        Self::list(numbers.into_iter().map(Self::plain))
    }

    /// Fields that hold an empty list are left out, since most of a state's do.
    pub fn object<const N: usize>(fields: [(&str, Self); N]) -> Self {
        let fields = fields.iter().filter(|(_, Self(value))| value != "[]");
        let fields: Vec<String> = fields
            .map(|(name, Self(value))| format!("\"{name}\":{value}"))
            .collect();
        Self(format!("{{{}}}", fields.join(",")))
    }
}

/// Lists of numbers, each written once and named by its index.
#[derive(Default)]
pub struct Pool {
    indices: oxyacc_syntax::util::hash::Map<Vec<u32>, usize>,
    pub lists: Vec<Json>,
    bytes: usize,
}

impl Pool {
    pub fn add(&mut self, numbers: impl Iterator<Item = usize>) -> Json {
        // The lists so far are enough to have the page refused.
        if !PAGE.allows(self.bytes) {
            return Json::optional(None);
        }
        let numbers = numbers.map(|number| number as u32).collect();
        Json::plain(
            self.indices
                .entry(numbers)
                .or_insert_with_key(|numbers: &Vec<u32>| {
                    let list = Json::numbers(numbers);
                    self.bytes += list.0.len();
                    self.lists.push(list);
                    self.lists.len() - 1
                }),
        )
    }
}
