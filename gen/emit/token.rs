//! The `Token` enum, and the names of its variants.
//!
//! A token's value need not be `Clone`, `PartialEq` or `Debug`, so those are written out with bounds
//! where a derive would fail.

use super::generics::Generics;
use oxyacc_syntax::code::tree::Syntax;
use oxyacc_syntax::util::hash::Set;
use oxyacc_syntax::util::iter::Gather;
use oxyacc_syntax::util::order::Order;
use oxyacc_syntax::util::text::join;
use oxyacc_syntax::vocabulary::{SymbolId, Token, TypeId, Vocabulary};
use oxyacc_tables::names::LONGEST_NAME;
use oxyacc_templates::TOKEN;
use oxyacc_templates::{comment_text, fill, flag};

const KEYWORDS: &str = "abstract as async await become box break const continue do dyn else enum extern false \
    final fn for gen if impl in let loop macro match mod move mut override priv pub ref return static struct trait \
    true try type typeof unsafe unsized use virtual where while yield";

/// Names for the ASCII punctuation, in its order, and for the blanks.
const CHARACTER_NAMES: &str = "!Bang \"DoubleQuote #Hash $Dollar %Percent &Ampersand 'Quote (LeftParen )RightParen \
    *Star +Plus ,Comma -Minus .Dot /Slash :Colon ;Semicolon <Less =Equal >Greater ?Question @At [LeftBracket \
    \\Backslash ]RightBracket ^Caret _Underscore `Backtick {LeftBrace |Pipe }RightBrace ~Tilde \
    \nNewline \tTab \rReturn";

pub struct TokenEnum {
    /// For each token. The built-in tokens and the selectors of start symbols have none.
    pub variants: Vec<Option<String>>,
    pub generics: Generics,
}

impl TokenEnum {
    pub fn new(vocabulary: &Vocabulary, selectors: &[SymbolId]) -> Self {
        let tokens = &vocabulary.tokens;
        let mut ids = SymbolId::all(tokens.len())
            .filter_vec(|id| *id >= SymbolId::FIRST_DECLARED && !selectors.contains(id));
        // A declared name wins over one that we make up.
        ids.order_by_key(|&id| {
            tokens[id]
                .name
                .as_ref()
                .is_none_or(|name| name.contains(['.', '-']))
        });
        let (mut variants, mut taken) = (vec![None; tokens.len()], Set::default());
        for id in ids {
            variants[id] = Some(unique(preferred_variant(&tokens[id]), id, &mut taken));
        }
        let types = tokens
            .iter()
            .filter_map(|token| Some(vocabulary.types[token.value?].as_str()));
        Self {
            variants,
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

/// Takes `name`, with as many `_` after it as make it new. Thousands of names can differ only in
/// their punctuation, so after 32 the symbol's number is added.
pub fn unique(mut name: String, id: SymbolId, taken: &mut Set<String>) -> String {
    let mut added = 0;
    while !taken.insert(name.clone()) {
        name.push('_');
        added += 1;
        if added > 32 {
            name += &id.to_string();
        }
    }
    name
}

fn alias(id: SymbolId, variant: &str) -> Option<String> {
    (variant.len() > LONGEST_NAME).then(|| format!("YyToken{id}"))
}

/// The nearest Rust identifier to a name in a spec.
pub fn identifier(name: &str) -> String {
    let name = name
        .trim_start_matches("r#")
        .replace(|c: char| !c.is_alphanumeric(), "_");
    match name.as_str() {
        "" | "_" | "self" | "Self" | "super" | "crate" => name + "__",
        _ if name.starts_with(char::is_numeric) => format!("_{name}"),
        word if word.starts_with(char::is_lowercase)
            && KEYWORDS.split(' ').any(|keyword| keyword == word) =>
        {
            format!("r#{name}")
        }
        _ => name,
    }
}

fn preferred_variant(token: &Token) -> String {
    match (&token.name, token.character) {
        (Some(name), _) => identifier(name),
        (None, Some(c @ 'a'..='z')) => format!("Lower{}", c.to_ascii_uppercase()),
        (None, Some(c @ 'A'..='Z')) => format!("Upper{c}"),
        (None, Some(c @ '0'..='9')) => format!("Digit{c}"),
        (None, Some(c)) => character_name(c),
        (None, None) => identifier(&camel_case(
            token.alias.as_deref().unwrap_or(&token.spelling),
        )),
    }
}

/// `"else if"` is `ElseIf`, and `"<="` is `LessEqual`.
fn camel_case(text: &str) -> String {
    let mut name = String::new();
    let mut is_in_word = false;
    for c in text.chars() {
        match c {
            ' ' | '_' if is_in_word => {}
            _ if !c.is_ascii_alphanumeric() => name += &character_name(c),
            _ if is_in_word => name.push(c),
            _ => name.push(c.to_ascii_uppercase()),
        }
        is_in_word = c.is_ascii_alphanumeric();
    }
    name
}

fn character_name(c: char) -> String {
    match CHARACTER_NAMES
        .split(' ')
        .find_map(|entry| entry.strip_prefix(c))
    {
        Some(name) => name.to_owned(),
        None if c == ' ' => "Space".to_owned(),
        None => format!("Char{:02X}", c as u32),
    }
}
