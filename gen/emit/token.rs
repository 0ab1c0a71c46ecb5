//! The `Token` enum.
//!
//! A token's value need not be `Clone`, `PartialEq` or `Debug`, so those are written out with bounds
//! where a derive would fail.

use super::generics::Generics;
use crate::text::{Append, List, Values};
use oxyacc_syntax::code::tree::Syntax;
pub use oxyacc_syntax::names::{identifier, unique};
use oxyacc_syntax::vocabulary::{SymbolId, Vocabulary};
use oxyacc_tables::names::LONGEST_NAME;
use oxyacc_templates::TOKEN;
use oxyacc_templates::comment_text;

pub struct TokenEnum {
    /// For each token. The built-in tokens and the selectors of start symbols have none.
    pub variants: Vec<Option<String>>,
    pub generics: Generics,
    /// `Token`, with its generic arguments.
    pub rust_type: String,
}

impl TokenEnum {
    pub fn new(vocabulary: &Vocabulary, selectors: &[SymbolId]) -> Self {
        let mut types = Vec::new();
        for token in &vocabulary.tokens {
            if let Some(id) = token.value {
                types.push(vocabulary.types[id].as_str());
            }
        }
        let generics = Generics::of(&types, &vocabulary.generics);
        Self {
            variants: vocabulary.variants(selectors),
            rust_type: format!("Token{}", generics.apply),
            generics,
        }
    }

    /// The tokens that have a variant, with its name.
    pub fn iter(&self) -> impl Iterator<Item = (SymbolId, &str)> {
        let variants = self.variants.iter().enumerate();
        variants.filter_map(|(index, variant)| Some((SymbolId::new(index), variant.as_deref()?)))
    }

    /// What makes or matches a token. A long variant goes by a short alias, since a spec can ask
    /// for any number of copies of it without spelling it out.
    pub fn path(&self, id: SymbolId) -> Option<String> {
        let variant = self.variants.get(id.index())?.as_ref()?;
        Some(match variant.len() > LONGEST_NAME {
            true => format!("YyToken{id}"),
            false => format!("Token::{variant}"),
        })
    }

    pub fn definition(&self, vocabulary: &Vocabulary, aliases: &[String]) -> String {
        let lines = || List::new("\n");
        let (mut variants, mut names, mut characters) = (lines(), lines(), lines());
        let (mut clones, mut comparisons, mut debugs) = (lines(), lines(), lines());
        let (mut is_carried, mut imports) = (vec![false; aliases.len()], String::new());
        for (id, variant) in self.iter() {
            let (token, shown) = (&vocabulary.tokens[id], variant.trim_start_matches("r#"));
            variants.add(&spelling_comment(&token.spelling));
            write!(names, "Self::{variant} {{ .. }} => {:?},", token.spelling);
            if variant.len() > LONGEST_NAME {
                writeln!(imports, "use Token::{variant} as YyToken{id};");
            }
            if let Some(value) = token.value {
                is_carried[value] = true;
                write!(variants, "{variant}({}),", vocabulary.types[value]);
                write!(
                    clones,
                    "Self::{variant}(yy) => Self::{variant}(yyrt::Clone::clone(yy)),"
                );
                write!(
                    comparisons,
                    "(Self::{variant}(yy_a), Self::{variant}(yy_b)) => yy_a == yy_b,"
                );
                write!(
                    debugs,
                    "Self::{variant}(yy) => yy_out.debug_tuple({shown:?}).field(yy).finish(),"
                );
            } else {
                write!(variants, "{variant},");
                write!(clones, "Self::{variant} => Self::{variant},");
                write!(debugs, "Self::{variant} => yy_out.write_str({shown:?}),");
                if let Some(character) = token.returned_character() {
                    write!(characters, "{character:?} => yyrt::Some(Self::{variant}),");
                }
            }
        }
        // With `for<...>`, a bound that does not hold drops the impl and is no error.
        let borrows_input = self.generics.lifetimes.iter().any(|it| it == "'input");
        let lifetime = if borrows_input { "'yy" } else { "'input" };
        let bounds = |name: &str| {
            let mut bounds = List::new(", ");
            for (id, rust_type) in vocabulary.types.iter().enumerate() {
                // A bound on a type that holds tokens would rest on itself.
                if is_carried[id] && Syntax::new(rust_type).mentions("Token").next().is_none() {
                    write!(bounds, "for<{lifetime}> {}: yyrt::{name}", aliases[id]);
                }
            }
            bounds.text
        };
        let mut values = Values::default();
        values.copy("generics", &self.generics.declare);
        values.copy("token", &self.rust_type);
        values.flag("has_values", is_carried.contains(&true));
        values.show("variants", &variants);
        values.show("names", &names);
        values.show("characters", &characters);
        values.show("clones", &clones);
        values.show("comparisons", &comparisons);
        values.show("debugs", &debugs);
        values.set("clone_bounds", bounds("Clone"));
        values.set("comparison_bounds", bounds("PartialEq"));
        values.set("debug_bounds", bounds("fmt::Debug"));
        values.fill(TOKEN) + &imports
    }
}

/// The documentation of a variant that stands for a token.
pub fn spelling_comment(spelling: &str) -> String {
    format!("/// `` {} ``", comment_text(spelling).replace("``", "` `"))
}
