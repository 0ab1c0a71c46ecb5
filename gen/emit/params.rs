//! The struct that carries `%param`s and `%parse-param`s from an entry point to the actions.
//!
//! An action sees a parameter with its declared type. A reference is copied or reborrowed for the
//! call, and any other value is moved in and back out, since an alias hides whether it is `Copy`.

use super::function::ActionFunction;
use super::generics::Generics;
use super::token::identifier;
use crate::text::Append;
use oxyacc_syntax::code::types::name_lifetimes;
use oxyacc_syntax::code::{Kind, rust_tokens};
use oxyacc_syntax::vocabulary::{Param, Vocabulary};
use oxyacc_templates::PARAMS;
use oxyacc_templates::fill;

#[derive(Default)]
pub struct Params {
    pub fields: Vec<Field>,
    /// The struct's type, with its generic arguments.
    pub rust_type: String,
    pub definition: String,
    /// `name: Type, ` for each, as the parameters of an entry point.
    pub parameters: String,
    /// An expression that makes the struct from an entry point's parameters.
    pub construction: String,
}

pub struct Field {
    pub name: String,
    /// With all its lifetimes named, as a field needs.
    pub rust_type: String,
    written_type: String,
    pub for_parser: bool,
    passing: Passing,
}

enum Passing {
    Copied,
    Reborrowed,
    Lent,
}

impl Params {
    pub fn new(name: &str, vocabulary: &Vocabulary, belongs: &dyn Fn(&Param) -> bool) -> Self {
        let (mut all, mut declared, mut values) = (Self::default(), String::new(), String::new());
        for (index, param) in vocabulary.params.iter().enumerate() {
            if belongs(param) {
                all.fields.push(Field::new(index, param));
            }
        }
        let mut types = Vec::new();
        for field in &all.fields {
            let (name, rust_type) = (&field.name, field.rust_type.as_str());
            types.push(rust_type);
            write!(all.parameters, "{name}: {rust_type}, ");
            if matches!(field.passing, Passing::Lent) {
                writeln!(declared, "    {name}: yyrt::Option<{rust_type}>,");
                write!(values, "{name}: yyrt::Some({name}), ");
            } else {
                writeln!(declared, "    {name}: {rust_type},");
                write!(values, "{name}, ");
            }
        }
        let generics = Generics::of(&types, &vocabulary.generics);
        write!(all.rust_type, "{name}{}", generics.apply);
        write!(
            all.construction,
            "{name} {{ {values}yy_generics: yyrt::PhantomData }}"
        );
        let values = [
            ("name", name),
            ("generics", &generics.declare),
            ("fields", &declared),
            ("phantom", &generics.phantom),
        ];
        all.definition = fill(PARAMS, &values);
        all
    }

    /// Gives an action the parameters that its `code` may name. `owner` is the struct, as the
    /// caller of the action reaches it.
    pub fn supply(&self, function: &mut ActionFunction, code: &str, owner: &str) {
        for field in self.fields.iter() {
            field.supply(function, code, owner);
        }
    }
}

impl Field {
    /// `index` is the place in the order of declaration.
    fn new(index: usize, param: &Param) -> Self {
        let tokens = rust_tokens(&param.rust_type);
        let mut words = tokens.iter().filter(|token| token.kind != Kind::Lifetime);
        let (passing, written_type) = match (words.next(), words.next()) {
            // A reborrow is shorter than any lifetime that the user can name.
            (Some(first), Some(second)) if first.text == "&" && second.text == "mut" => (
                Passing::Reborrowed,
                format!("&{}", &param.rust_type[second.start..]),
            ),
            (Some(first), _) if first.text == "&" => (Passing::Copied, param.rust_type.clone()),
            _ => (Passing::Lent, param.rust_type.clone()),
        };
        let rust_type = name_lifetimes(&param.rust_type, &|at| format!("'yy{index}_{at}"));
        Self {
            name: identifier(&param.name),
            rust_type,
            written_type,
            for_parser: param.for_parser,
            passing,
        }
    }

    pub fn supply(&self, function: &mut ActionFunction, code: &str, owner: &str) {
        let Self {
            name, written_type, ..
        } = self;
        // Any mention counts, since `format!("{name}")` names a variable inside a string.
        if code.contains(name.trim_start_matches("r#")) {
            let field = format!("{owner}.{name}");
            match self.passing {
                Passing::Copied => function.pass(name, written_type, &field),
                Passing::Reborrowed => function.pass(name, written_type, &format!("&mut *{field}")),
                Passing::Lent => function.lend(name, written_type, &field),
            }
        }
    }
}
