//! Tells a grammar whose code is C, C++, Java or the like, so that it gets one hint in place of
//! rustc's hundreds of errors.
//!
//! It looks only for what cannot be Rust. A grammar with no such sign is taken to be Rust.

use oxyacc_syntax::code::types::{fields, part_of};
use oxyacc_syntax::code::{Kind, foreign_language, foreign_sign, rust_tokens};
use oxyacc_syntax::diagnostic::{Diagnostic, Severity};
use oxyacc_syntax::source::{Code, Place};
use oxyacc_syntax::spec::yacc::syntax::{Alternative, Block, Entry, ItemKind, Part, Spec, Term};
use oxyacc_syntax::util::text::is_among;

const C: &str = "C";

/// With a reason, or with the name of a language.
type Sign = Option<(Place, &'static str)>;

pub fn foreign_code(spec: &Spec, has_lexer: bool) -> Option<Diagnostic> {
    let (mut sign, mut language) = (None, None);
    for item in spec.items() {
        sign = sign.or_else(|| in_item(&item.kind));
    }
    let (place, what) = sign.or_else(|| undefined_c_type(spec).filter(|_| !has_lexer))?;
    for item in spec.items() {
        if let ItemKind::Code(block) = &item.kind {
            language = language.or(foreign_language(&block.code.text));
        }
    }
    let (label, language) = match (what, language) {
        (C, None) => ("this looks like C or C++", None),
        (C, _) => ("", language),
        _ if what.contains(' ') => (what, language),
        _ => ("", Some(what)),
    };
    let mut error = Diagnostic::new(Severity::GenerationError, "this grammar's code is not Rust");
    if let Some(language) = language {
        error.message += &format!(": it looks like {language}");
    }
    Some(error.label(place, label).note(
        "`--no-actions` drops all code and types, and gives a recognizer; `oxyacc check` reads the grammar as it is",
    ))
}

fn in_item(item: &ItemKind) -> Sign {
    let in_fields = |code| Some((fields(code).err()?, "in Rust it is `name: Type`"));
    match item {
        ItemKind::Code(block) | ItemKind::InitialAction(block) => in_block(block),
        ItemKind::Union(code) => in_fields(code),
        ItemKind::Params { lists, .. } => lists.iter().find_map(in_fields),
        ItemKind::Symbols(_, entries, _) => in_tag(entries.first()?.tag.as_ref()?),
        ItemKind::Foreign(place) => Some((*place, "Java")),
        ItemKind::Rules(rules) => rules.alternatives.iter().find_map(in_alternative),
        _ => None,
    }
}

fn in_alternative(alternative: &Alternative) -> Sign {
    let within = alternative.elements.iter().find_map(|it| match &it.part {
        Part::Action { block, .. } => in_block(block),
        Part::Term(Term::Group { alternatives, .. }) => {
            alternatives.iter().find_map(in_alternative)
        }
        Part::Term(_) => None,
    });
    within.or_else(|| in_block(alternative.action.as_ref()?))
}

fn in_block(block: &Block) -> Sign {
    let sign = part_of(&block.code, foreign_sign(&block.code.text)?);
    Some((sign.place, foreign_language(&block.code.text).unwrap_or(C)))
}

/// `char *`, `unsigned int` or `const std::string&`. A macro or a block may hold any words.
fn in_tag(tag: &Code) -> Sign {
    const KEYWORDS: &str = "dyn impl mut const unsafe extern for as fn";
    let tokens = rust_tokens(&tag.text);
    let (mut has_two_words, mut follows_word) = (false, false);
    for token in &tokens {
        let is_word = token.kind == Kind::Word && !is_among(KEYWORDS, token.text);
        (has_two_words, follows_word) = (has_two_words || follows_word && is_word, is_word);
    }
    let may_hold_any = tag.text.contains('!') || tag.text.contains('{');
    (has_two_words && !may_hold_any || matches!(tokens.last()?.text, "*" | "&"))
        .then_some((tag.place, "this is no Rust type"))
}

/// `<int>` or `<std::string>`, in a grammar that has no code to define such a name.
fn undefined_c_type(spec: &Spec) -> Sign {
    const NAMES: &str = "int long short unsigned float double std::string";
    let mut found = None;
    for item in spec.items() {
        let (name, place) = match &item.kind {
            ItemKind::Code(block) if !block.code.text.trim().is_empty() => return None,
            ItemKind::Union(_) => return None,
            ItemKind::Symbols(_, entries, _) => match &entries[..] {
                [Entry { tag: Some(tag), .. }, ..] => (&tag.text, tag.place),
                _ => continue,
            },
            ItemKind::Define(it) if it.name == "api.value.type" => (&it.value, item.place),
            _ => continue,
        };
        found = found.or(is_among(NAMES, name.trim()).then_some(place));
    }
    Some((found?, "this is no Rust type"))
}
