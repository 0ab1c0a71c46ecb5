//! The struct that carries `%param`s and `%parse-param`s from an entry point to the actions.
//!
//! An action sees a parameter with its declared type. A reference is copied or reborrowed for the
//! call, and any other value is moved in and back out, since an alias hides whether it is `Copy`.

use super::function::ActionFunction;
use super::generics::Generics;
use super::token::identifier;
use oxyacc_syntax::code::types::name_lifetimes;
use oxyacc_syntax::code::{Kind, rust_tokens};
use oxyacc_syntax::util::iter::Gather;
use oxyacc_syntax::util::text::join;
use oxyacc_syntax::vocabulary::{Param, Vocabulary};
use oxyacc_templates::PARAMS;
use oxyacc_templates::fill;

pub struct Params {
    name: &'static str,
    generics: Generics,
    pub fields: Vec<Field>,
}

pub struct Field {
    /// The place in the order of declaration.
    pub index: usize,
    pub name: String,
    /// With all its lifetimes named, as a field needs.
    pub rust_type: String,
    written_type: String,
    pub for_parser: bool,
    passing: Passing,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Passing {
    Copied,
    Reborrowed,
    Lent,
}

impl Params {
    pub fn new(
        name: &'static str,
        vocabulary: &Vocabulary,
        belongs: impl Fn(&Param) -> bool,
    ) -> Self {
        let chosen = vocabulary
            .params
            .iter()
            .enumerate()
            .filter(|(_, param)| belongs(param));
        let fields = chosen.map_vec(|(index, param)| Field::new(index, param));
        let generics = Generics::of(
            &fields.iter().map_vec(|field| field.rust_type.as_str()),
            &vocabulary.generics,
        );
        Self {
            name,
            generics,
            fields,
        }
    }

    /// The struct's type, with its generic arguments.
    pub fn rust_type(&self) -> String {
        format!("{}{}", self.name, self.generics.apply())
    }

    pub fn definition(&self) -> String {
        let fields = self.fields.iter().map(
            |Field {
                 name,
                 rust_type,
                 passing,
                 ..
             }| match passing {
                Passing::Lent => format!("    {name}: yyrt::Option<{rust_type}>,\n"),
                _ => format!("    {name}: {rust_type},\n"),
            },
        );
        let (generics, phantom) = (self.generics.declare(), self.generics.phantom());
        fill(
            PARAMS,
            &[
                ("name", self.name),
                ("generics", &generics),
                ("fields", &join(fields, "")),
                ("phantom", &phantom),
            ],
        )
    }

    /// `name: Type, ` for each, as the parameters of an entry point.
    pub fn parameters(&self) -> String {
        join(self.fields.iter().map(Field::parameter), "")
    }

    /// An expression that makes the struct from an entry point's parameters.
    pub fn construction(&self) -> String {
        let fields = self
            .fields
            .iter()
            .map(|Field { name, passing, .. }| match passing {
                Passing::Lent => format!("{name}: yyrt::Some({name}), "),
                _ => format!("{name}, "),
            });
        format!(
            "{} {{ {}yy_generics: yyrt::PhantomData }}",
            self.name,
            join(fields, "")
        )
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
            index,
            name: identifier(&param.name),
            rust_type,
            written_type,
            for_parser: param.for_parser,
            passing,
        }
    }

    pub fn parameter(&self) -> String {
        format!("{}: {}, ", self.name, self.rust_type)
    }

    pub fn supply(&self, function: &mut ActionFunction, code: &str, owner: &str) {
        let Self {
            name, written_type, ..
        } = self;
        // Any mention counts, since `format!("{name}")` names a variable inside a string.
        if code.contains(name.trim_start_matches("r#")) {
            match self.passing {
                Passing::Copied => function.pass(name, written_type, &format!("{owner}.{name}")),
                Passing::Reborrowed => {
                    function.pass(name, written_type, &format!("&mut *{owner}.{name}"))
                }
                Passing::Lent => function.lend(name, written_type, &format!("{owner}.{name}")),
            }
        }
    }
}
