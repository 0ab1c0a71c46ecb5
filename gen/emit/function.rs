//! The function that holds the user's code, and the call of it.
//!
//! The code sees values and parameters as plain variables of the declared types. Each is added to
//! the definition and to the call at once, so that the two cannot disagree.

use super::generics::Generics;
use crate::text::{Append, List};

pub struct ActionFunction {
    /// The name with its generics, as the definition has them.
    declared: String,
    /// The same for a call.
    called: String,
    parameters: List,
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
    pub fn new(name: &str, generics: &Generics) -> Self {
        Self {
            declared: format!("{name}{}", generics.declare),
            called: format!("{name}{}", generics.turbofish),
            parameters: List::new(", "),
            arguments: Vec::new(),
            lent: Vec::new(),
            uses: String::new(),
            inline: "#[inline]",
            is_sure: false,
        }
    }

    /// Gives the action a mutable variable, from the caller's expression `argument`.
    pub fn pass(&mut self, variable: &str, rust_type: &str, argument: &str) {
        // rustc lets a name that starts with `_` go unused and unchanged.
        if !variable.starts_with('_') {
            write!(self.uses, "let _ = &mut {variable}; ");
        }
        self.pass_fixed(&format!("mut {variable}"), rust_type, argument);
    }

    /// Gives the action a variable that it is sure to use, and does not assign.
    pub fn pass_fixed(&mut self, variable: &str, rust_type: &str, argument: &str) {
        write!(self.parameters, "{variable}: {rust_type}");
        self.arguments.push(argument.to_owned());
    }

    /// Gives the action a variable of the type itself, not a reference, that outlives the action:
    /// it is moved out of the caller's `Option` at `slot`, and back in however the action returns.
    pub fn lend(&mut self, variable: &str, rust_type: &str, slot: &str) {
        let n = self.lent.len();
        write!(
            self.parameters,
            "yy_slot_{n}: &mut yyrt::Option<{rust_type}>"
        );
        self.arguments.push(format!("&mut {slot}"));
        self.lent.push(variable.to_owned());
    }

    /// `body` gives a `Result<result, Fault>`, or if it `is_sure` the result itself.
    pub fn definition(&self, result: &str, body: &str) -> String {
        let (inline, name, parameters) = (self.inline, &self.declared, &self.parameters);
        let result = match self.is_sure {
            true => result,
            false => &format!("yyrt::Result<{result}, yyrt::Fault>"),
        };
        let mut text = format!(
            "{inline} fn {name}({parameters}) -> {result} {{ {}",
            self.uses
        );
        if self.lent.is_empty() {
            return text + body + " } ";
        }
        for (n, name) in self.lent.iter().enumerate() {
            write!(
                text,
                "let mut {name} = yyrt::take(yy_slot_{n}); let _ = &mut {name}; "
            );
        }
        write!(text, "let yy_result = (|| -> {result} {{ {body} }})(); ");
        for (n, name) in self.lent.iter().enumerate() {
            write!(text, "*yy_slot_{n} = yyrt::Some({name}); ");
        }
        text + "yy_result } "
    }

    /// A call, with other expressions for the `first` arguments.
    pub fn call(&self, first: &[String]) -> String {
        let mut arguments = List::new(", ");
        for (at, own) in self.arguments.iter().enumerate() {
            arguments.add(first.get(at).unwrap_or(own));
        }
        format!("{}({arguments})", self.called)
    }
}
