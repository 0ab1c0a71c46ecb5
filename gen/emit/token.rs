//! The `Token` enum.
//!
//! A token's value need not be `Clone`, `PartialEq` or `Debug`, so those are written out with bounds
//! where a derive would fail.

use super::generics::Generics;
use oxyacc_syntax::code::tree::Syntax;
pub use oxyacc_syntax::names::{identifier, unique};
use oxyacc_syntax::util::iter::Gather;
use oxyacc_syntax::util::order::Order;
use oxyacc_syntax::util::text::join;
use oxyacc_syntax::vocabulary::{SymbolId, TypeId, Vocabulary};
use oxyacc_tables::names::LONGEST_NAME;
use oxyacc_templates::TOKEN;
use oxyacc_templates::{comment_text, fill, flag};

pub struct TokenEnum {
    /// For each token. The built-in tokens and the selectors of start symbols have none.
    pub variants: Vec<Option<String>>,
    pub generics: Generics,
}

impl TokenEnum {
    pub fn new(vocabulary: &Vocabulary, selectors: &[SymbolId]) -> Self {
        let tokens = &vocabulary.tokens;
        let types = tokens
            .iter()
            .filter_map(|token| Some(vocabulary.types[token.value?].as_str()));
        Self {
            variants: vocabulary.variants(selectors),
            generics: Generics::of(&types.collect_vec(), &vocabulary.generics),
        }
    }

    /// `Token`, with its generic arguments.
    pub fn rust_type(&self) -> String {
        format!("Token{}", self.generics.apply())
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
        Some(alias(id, variant).unwrap_or_else(|| format!("Token::{variant}")))
    }

    pub fn definition(&self, vocabulary: &Vocabulary, aliases: &[String]) -> String {
        let [
            mut variants,
            mut names,
            mut characters,
            mut clones,
            mut comparisons,
            mut debugs,
        ] = [const { String::new() }; 6];
        let mut types = Vec::new();
        for (id, variant) in self.iter() {
            let token = &vocabulary.tokens[id];
            let shown = variant.trim_start_matches("r#");
            variants += &format!(
                "    /// `` {} ``\n",
                comment_text(&token.spelling).replace("``", "` `")
            );
            names += &format!(
                "            Self::{variant} {{ .. }} => {:?},\n",
                token.spelling
            );
            if let Some(value) = token.value {
                let rust_type = vocabulary.types[value].as_str();
                types.push(value);
                variants += &format!("    {variant}({rust_type}),\n");
                clones += &format!(
                    "            Self::{variant}(yy) => Self::{variant}(yyrt::Clone::clone(yy)),\n"
                );
                comparisons += &format!(
                    "            (Self::{variant}(yy_a), Self::{variant}(yy_b)) => yy_a == yy_b,\n"
                );
                debugs += &format!(
                    "            Self::{variant}(yy) => yy_out.debug_tuple({shown:?}).field(yy).finish(),\n"
                );
            } else {
                variants += &format!("    {variant},\n");
                clones += &format!("            Self::{variant} => Self::{variant},\n");
                debugs += &format!("            Self::{variant} => yy_out.write_str({shown:?}),\n");
                if let Some(character) = token.returned_character() {
                    characters +=
                        &format!("            {character:?} => yyrt::Some(Self::{variant}),\n");
                }
            }
        }
        types.order();
        types.dedup();
        let has_values = !types.is_empty();
        // A bound on a type that holds tokens would rest on itself.
        types.retain(|&id| {
            Syntax::new(&vocabulary.types[id])
                .mentions("Token")
                .next()
                .is_none()
        });
        // With `for<...>`, a bound that does not hold drops the impl and is no error.
        let bounds = |name: &str| {
            let bound = |&id: &TypeId| match self.generics.lifetimes().any(|it| it == "'input") {
                true => format!("for<'yy> {}: yyrt::{name}", aliases[id]),
                false => format!("for<'input> {}: yyrt::{name}", aliases[id]),
            };
            join(types.iter().map(bound), ", ")
        };
        let imports = self.iter().filter_map(|(id, variant)| {
            alias(id, variant).map(|alias| format!("use Token::{variant} as {alias};\n"))
        });
        fill(
            TOKEN,
            &[
                ("generics", &self.generics.declare()),
                ("token", &self.rust_type()),
                ("has_values", flag(has_values)),
                ("variants", variants.trim_end()),
                ("names", names.trim_end()),
                ("characters", characters.trim_end()),
                ("clones", clones.trim_end()),
                ("comparisons", comparisons.trim_end()),
                ("debugs", debugs.trim_end()),
                ("clone_bounds", &bounds("Clone")),
                ("comparison_bounds", &bounds("PartialEq")),
                ("debug_bounds", &bounds("fmt::Debug")),
            ],
        ) + &join(imports, "")
    }
}

fn alias(id: SymbolId, variant: &str) -> Option<String> {
    (variant.len() > LONGEST_NAME).then(|| format!("YyToken{id}"))
}
