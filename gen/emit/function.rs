//! The function that holds the user's code, and the call of it.
//!
//! The code sees values and parameters as plain variables of the declared types. Each is added to
//! the definition and to the call at once, so that the two cannot disagree.

use super::generics::Generics;
use oxyacc_syntax::util::text::join;

#[derive(Clone, Debug)]
pub struct ActionFunction {
    name: String,
    generics: Generics,
    parameters: Vec<String>,
    arguments: Vec<String>,
    lent: Vec<String>,
    /// Statements that use each variable, so that the action may ignore it without a warning.
    uses: String,
    /// `#[inline]` unless changed. Forcing it makes one huge stack frame in a debug build.
    pub inline: &'static str,
    /// It cannot fail. Wrapping a large value in a `Result` would cost a copy.
    pub is_sure: bool,
}

impl ActionFunction {
    pub fn new(name: String, generics: Generics) -> Self {
        let (parameters, arguments, lent, uses) = Default::default();
        Self {
            name,
            generics,
            parameters,
            arguments,
            lent,
            uses,
            inline: "#[inline]",
            is_sure: false,
        }
    }

    /// Gives the action a mutable variable, from the caller's expression `argument`.
    pub fn pass(&mut self, variable: &str, rust_type: &str, argument: &str) {
        // rustc lets a name that starts with `_` go unused and unchanged.
        if !variable.starts_with('_') {
            self.uses += &format!("let _ = &mut {variable}; ");
        }
        self.pass_fixed(&format!("mut {variable}"), rust_type, argument);
    }

    /// Gives the action a variable that it is sure to use, and does not assign.
    pub fn pass_fixed(&mut self, variable: &str, rust_type: &str, argument: &str) {
        self.parameters.push(format!("{variable}: {rust_type}"));
        self.arguments.push(argument.to_owned());
    }

    /// Gives the action a variable of the type itself, not a reference, that outlives the action:
    /// it is moved out of the caller's `Option` at `slot`, and back in however the action returns.
    pub fn lend(&mut self, variable: &str, rust_type: &str, slot: &str) {
        let parameter = format!("yy_slot_{}", self.lent.len());
        self.pass_fixed(
            &parameter,
            &format!("&mut yyrt::Option<{rust_type}>"),
            &format!("&mut {slot}"),
        );
        self.lent.push(variable.to_owned());
    }

    /// `body` gives a `Result<result, Fault>`, or if it `is_sure` the result itself.
    pub fn definition(&self, result: &str, body: &str) -> String {
        let Self {
            name, inline, uses, ..
        } = self;
        let result = match self.is_sure {
            true => result.to_owned(),
            false => format!("yyrt::Result<{result}, yyrt::Fault>"),
        };
        let mut body = body.to_owned();
        if !self.lent.is_empty() {
            let (mut take, mut put_back) = (String::new(), String::new());
            for (n, name) in self.lent.iter().enumerate() {
                take += &format!("let mut {name} = yyrt::take(yy_slot_{n}); let _ = &mut {name}; ");
                put_back += &format!("*yy_slot_{n} = yyrt::Some({name}); ");
            }
            body = format!(
                "{take}let yy_result = (|| -> {result} {{ {body} }})(); {put_back}yy_result"
            );
        }
        let (generics, parameters) = (self.generics.declare(), self.parameters.join(", "));
        format!("{inline} fn {name}{generics}({parameters}) -> {result} {{ {uses}{body} }} ")
    }

    pub fn call(&self) -> String {
        self.call_with(&[])
    }

    /// A call with other expressions for the first arguments.
    pub fn call_with(&self, first: &[String]) -> String {
        let arguments = first.iter().chain(&self.arguments[first.len()..]);
        format!(
            "{}{}({})",
            self.name,
            self.generics.turbofish(),
            join(arguments, ", ")
        )
    }
}
