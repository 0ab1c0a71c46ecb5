//! What is said of the name or the `$2` under the cursor, as Markdown.
//!
//! Sets and examples come from the rules as they are written, so a broken spec has them too, and so
//! does a nonterminal that nothing uses yet. They take no account of precedence.

use super::names::{Entity, head, touches};
use super::reading::Reading;
use oxyacc_grammar::model::{
    Attribute, Class, Definition, Model, Symbol, SymbolIndex, ValueType, shown,
};
use oxyacc_grammar::shape::{KindId, Shape, Type};
use oxyacc_grammar::{Grammar, SymbolId, sets::Sets};
use oxyacc_report::conflicts::spelling;
use oxyacc_syntax::source::Place;
use oxyacc_syntax::spec::yacc::syntax::ItemKind;
use oxyacc_syntax::util::bits::BitSet;
use oxyacc_tables::ll::example::cheapest_sentences;

const MOST_TOKENS: usize = 60;
/// Even an empty sentence can have a derivation that is exponentially long.
const MOST_STEPS: usize = 100_000;
const MOST_CHARACTERS: usize = 400;

pub fn hover(reading: &Reading, cursor: Place) -> Option<(Place, String)> {
    let (model, lexer) = (&reading.model, &reading.lexer);
    let (place, entity) = match reading.names.value_at(cursor) {
        Some((place, value)) => (place, Entity::InGrammar(value)),
        None => (reading.names.name_at(cursor)).map(|it| (it.place, it.entity))?,
    };
    let text = |place| code(reading.sources.text(place));
    // The types in a parameterized rule are those of each instance.
    let mut items = model.syntax.items().filter(|it| touches(it.place, place));
    let is_generic =
        items.any(|it| matches!(&it.kind, ItemKind::Rules(it) if !it.parameters.is_empty()));
    let value = |what: String, value_type: &ValueType, own| {
        let mut said = match reading.sources.text(place).starts_with('@') {
            true => format!("the span of {what}"),
            false if is_generic && value_type.is_none() => format!("the value of {what}"),
            false => format!("the value of {what}{}", of_type(model, value_type)),
        };
        if let Some(Definition::Symbol(index)) = own {
            said += &format!("\n\n---\n\n{}", symbol(reading, index));
        }
        said
    };
    let said = match entity {
        Entity::InGrammar(Definition::Symbol(it)) => return Some((place, symbol(reading, it))),
        Entity::InGrammar(Definition::Parameter(_)) => "a parameter of this rule".to_owned(),
        Entity::InGrammar(Definition::Attribute(it)) => attribute(&model.attributes[it]),
        Entity::InGrammar(Definition::Member(index)) => {
            let it = &model.uses[index];
            value(text(it.place), &it.value_type, head(model, index))
        }
        Entity::InGrammar(Definition::Result(it)) => {
            match (model.rules[it].group, model.rules[it].lhs) {
                (Some(group), _) => value("this group".into(), &model.uses[group].value_type, None),
                (None, lhs) => {
                    let it = &model.symbols[lhs];
                    value(
                        code(&it.name),
                        &it.value_type,
                        Some(Definition::Symbol(lhs)),
                    )
                }
            }
        }
        Entity::Label(_) => {
            let mut uses = model.uses.iter();
            let it = uses.find(|it| it.label.iter().any(|label| label.place == place))?;
            value(text(it.place), &it.value_type, None)
        }
        Entity::Condition(it) if lexer.conditions[it].is_exclusive => {
            "an exclusive start condition".to_owned()
        }
        Entity::Condition(_) => "an inclusive start condition".to_owned(),
        Entity::Pattern(it) => format!("the pattern {}", text(lexer.definitions[it].pattern)),
    };
    Some((place, format!("{} is {said}", text(place))))
}

fn symbol(reading: &Reading, index: SymbolIndex) -> String {
    let (symbols, it) = (&reading.model.symbols, &reading.model.symbols[index]);
    let mut lines = vec![format!(
        "{} is {}",
        full_name(it),
        summary(&reading.model, it)
    )];
    if let (Some(shape), Class::Nonterminal) = (&reading.shape, it.class) {
        lines[0] += &node_type(shape, &it.name).unwrap_or_default();
    }
    if let Some(bnf) = reading.bnf.as_ref().filter(|it| !it.starts.is_empty())
        && matches!(it.class, Class::Token | Class::Nonterminal)
        && let Some(id) = bnf.definitions.iter().position(|&it| it == Some(index))
    {
        let (id, sets) = (SymbolId::new(id), Sets::new(bnf));
        let list = |tokens: &BitSet, has_empty: bool| {
            let names = tokens.iter().filter_map(|it| bnf.definitions[it]);
            let mut names =
                Vec::from_iter(names.take(MOST_TOKENS).map(|it| full_name(&symbols[it])));
            let more = tokens.len().saturating_sub(MOST_TOKENS);
            names.extend((more > 0).then(|| format!("{more} more")));
            names.extend(has_empty.then(|| "ε".to_owned()));
            names.extend(names.is_empty().then(|| "nothing".to_owned()));
            names.join(", ")
        };
        lines.push(format!("FOLLOW: {}", list(&sets.follow[id], false)));
        if !bnf.is_token(id) {
            lines.insert(
                1,
                format!("FIRST: {}", list(&sets.first[id], sets.nullable[id])),
            );
            lines.extend(example(bnf, id).map(|it| format!("Shortest example: {it}")));
        }
    }
    lines.join("\n\n")
}

/// The type that a typed tree names after a nonterminal. A list has none.
fn node_type(shape: &Shape, nonterminal: &str) -> Option<String> {
    let kinds = (shape.token_count..shape.kinds.len()).map(|it| Type::Kind(KindId::new(it)));
    let types = kinds.chain((0..shape.enums.len()).map(Type::Enum));
    let aliases = shape.aliases.iter().map(|(name, it)| (&**name, *it));
    let mut named = types.map(|it| (shape.name_of(it), it)).chain(aliases);
    let letters = |name: &str| name.replace(['_', '-', '.'], "").to_lowercase();
    let (name, of) = named.find(|it| letters(it.0) == letters(nonterminal))?;
    let kinds = shape
        .kinds_of(&of)
        .iter()
        .map(|&it| code(&shape.kinds[it].name));
    Some(match of {
        Type::Kind(_) => format!(". Its node is `ast::{name}`"),
        Type::Enum(_) => format!(
            ". Its node is `ast::{name}`, one of {}",
            Vec::from_iter(kinds).join(", ")
        ),
    })
}

/// `None` if the symbol derives no sentence.
fn example(bnf: &Grammar, symbol: SymbolId) -> Option<String> {
    let (cheapest, mut unread, mut tokens) = (cheapest_sentences(bnf), vec![symbol], Vec::new());
    let spellings = spelling::of_tokens(bnf, None);
    for _ in 0..MOST_STEPS {
        match unread.pop_if(|_| tokens.len() < MOST_TOKENS) {
            None => break,
            Some(it) if bnf.is_token(it) => tokens.push(&*spellings[it]),
            Some(it) => unread.extend(bnf.rules[cheapest[it].1?].rhs.iter().rev()),
        }
    }
    tokens.extend((!unread.is_empty()).then_some("…"));
    Some(match tokens[..] {
        [] => "the empty text".to_owned(),
        _ => code(&tokens.join(" ")),
    })
}

/// What a symbol is, and its type.
pub fn summary(model: &Model, symbol: &Symbol) -> String {
    let class = match symbol.class {
        Class::Undefined => return "not defined".to_owned(),
        Class::Token => "a token",
        Class::Nonterminal => "a nonterminal",
        Class::Parameterized => "a parameterized rule",
    };
    let declared = (symbol.declared_type.as_ref()).filter(|_| symbol.value_type.is_none());
    let value = declared.map_or(&symbol.value_type, |it| &it.value);
    format!("{class}{}", of_type(model, value))
}

pub fn attribute(it: &Attribute) -> String {
    let value = code(&shown(&it.value));
    let Some(tree) = &it.tree else {
        return format!("an attribute, of type {value}");
    };
    let owners = Vec::from_iter(tree.symbols.iter().map(|it| code(it))).join(", ");
    let class = if tree.is_inherited {
        "an inherited"
    } else {
        "a synthesized"
    };
    format!("{class} attribute of {owners}, of type {value}")
}

/// The end of a sentence. Beside a tree, yacc's default types are those of values that nothing makes.
pub fn of_type(model: &Model, value: &ValueType) -> String {
    match model.settings.builds_tree && (model.is_untyped || value.is_none()) {
        true => String::new(),
        false => format!(", of type {}", code(&shown(value))),
    }
}

fn full_name(symbol: &Symbol) -> String {
    let alias = symbol.alias.as_ref().map_or("", |it| &it.spelling);
    code(&format!("{} {alias}", symbol.name))
}

/// A code span on one line, so that nothing in the user's text is taken for Markdown.
fn code(text: &str) -> String {
    let lines = Vec::from_iter(text.lines().map(str::trim)).join(" ");
    let text = String::from_iter(lines.chars().take(MOST_CHARACTERS));
    let fence = "`".repeat(text.matches('`').count() + 1);
    let padding = if fence.len() > 1 { " " } else { "" };
    [&fence, padding, &text, padding, &fence].concat()
}
