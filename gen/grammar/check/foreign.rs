//! Tells a grammar whose code is C, C++, Java or the like, so that it gets one hint in place of
//! rustc's hundreds of errors.

use super::Checker;
use oxyacc_syntax::code::types as rust_text;
use oxyacc_syntax::code::{Kind, foreign_sign, rust_tokens};
use oxyacc_syntax::diagnostic::{Diagnostic, Severity};
use oxyacc_syntax::source::{Code, Place};
use oxyacc_syntax::spec::yacc::syntax::{Alternative, Block, Item, Part, Term};

impl Checker<'_> {
    pub(super) fn finds_foreign_code(&mut self) -> bool {
        let Some((place, what)) = self
            .spec
            .items
            .iter()
            .find_map(in_item)
            .or_else(|| c_type(&self.spec.items))
        else {
            return false;
        };
        let error = Diagnostic::new(Severity::GenerationError, "this grammar's code is not Rust");
        self.found.push(error.label(place, what).note(
            "`--no-actions` drops all code and types, and gives a recognizer; `oxyacc check` reads the grammar as it is",
        ));
        true
    }
}

type Sign = Option<(Place, &'static str)>;

fn in_item(item: &Item) -> Sign {
    match item {
        Item::Code(block) | Item::InitialAction(block) => in_block(block),
        Item::Union(code) | Item::Param { code, .. } => {
            Some((rust_text::fields(code).err()?, "in Rust it is `name: Type`"))
        }
        Item::Symbols(_, entries, _) => in_tag(entries.first()?.tag.as_ref()?),
        Item::Foreign(place) => Some((*place, "this is for Java")),
        Item::Rules(rules) => rules.alternatives.iter().find_map(in_alternative),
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
    let range = foreign_sign(&block.code.text)?;
    let place = rust_text::place_in(&block.code, range);
    Some((place, "this looks like C, C++ or Java"))
}

/// `char *`, `unsigned int` or `const std::string&`.
fn in_tag(tag: &Code) -> Sign {
    const PREFIXES: [&str; 9] = [
        "dyn", "impl", "mut", "const", "unsafe", "extern", "for", "as", "fn",
    ];
    let tokens = rust_tokens(&tag.text);
    let has_two_words = tokens.windows(2).any(|pair| {
        (pair.iter()).all(|token| token.kind == Kind::Word && !PREFIXES.contains(&token.text))
    });
    (has_two_words || matches!(tokens.last()?.text, "*" | "&"))
        .then_some((tag.place, "this is no Rust type"))
}

/// `<int>` or `<std::string>`, in a grammar that has no code to define such a name.
fn c_type(items: &[Item]) -> Sign {
    const NAMES: [&str; 7] = [
        "int",
        "long",
        "short",
        "unsigned",
        "float",
        "double",
        "std::string",
    ];
    let may_define = |item: &Item| match item {
        Item::Code(block) => !block.code.text.trim().is_empty(),
        _ => matches!(item, Item::Union(_)),
    };
    let mut types = items.iter().filter_map(|item| match item {
        Item::Symbols(_, entries, _) => {
            entries.first()?.tag.as_ref().map(|it| (&it.text, it.place))
        }
        Item::Define(it) if it.name == "api.value.type" => Some((&it.value, it.place)),
        _ => None,
    });
    let (_, place) = types.find(|(name, _)| NAMES.contains(&name.trim()))?;
    (!items.iter().any(may_define)).then_some((place, "this is no Rust type"))
}
