//! Turns a grammar's action into the body of a Rust function.

use super::ending::{self, Ending};
use super::returns;
use oxyacc_grammar::Grammar;
use oxyacc_grammar::semantics::{Action, Argument, Operand, Parameter, Piece};
use oxyacc_syntax::code::{Kind, Token, rust_tokens};

/// `$$` and `@$`.
pub const VALUE: &str = "yy_value";
pub const SPAN: &str = "yy_span";

const PRIMITIVES: [&str; 16] = [
    "i8", "i16", "i32", "i64", "i128", "isize", "u8", "u16", "u32", "u64", "u128", "usize", "f32",
    "f64", "bool", "char",
];

#[derive(Clone, Debug, Default)]
pub struct Body {
    /// Gives a `Result`, and has the lines of the action.
    pub code: String,
    /// The part of it that the user wrote, with its braces.
    pub block: String,
    /// If the action does nothing else, the parameter that it gives as its value.
    pub forwards: Option<usize>,
    /// Whether it does nothing at all.
    pub is_empty: bool,
    pub uses_control: bool,
    /// Whether it can leave a request that the engine has to see to at once.
    pub interrupts: bool,
    pub uses_span: bool,
    pub sets_span: bool,
    /// Whether it can be seen to fail, and so needs a place for the error.
    pub can_fail: bool,
}

/// For each action, its parameters' names. They show in rustc's messages, so `$3` is `yy_3`.
pub fn parameter_names(grammar: &Grammar) -> Vec<Vec<String>> {
    let plain = |action: &Action| {
        (0..action.parameters.len())
            .map(|index| format!("yy_part_{index}"))
            .collect()
    };
    let mut names: Vec<Vec<String>> = grammar.actions.iter().map(plain).collect();
    for rule in grammar
        .rules
        .iter()
        .filter(|rule| rule.semantics.calls.len() == 1)
    {
        let call = &rule.semantics.calls[0];
        for (index, argument) in call.arguments.iter().enumerate() {
            if let Argument::Take(Operand::Symbol(position)) = argument
                && let name = format!("yy_{}", position + 1)
                && !names[call.action].contains(&name)
            {
                names[call.action][index] = name;
            }
        }
    }
    names
}

/// `has_own_yyerror` says that the spec defines a function of that name, which calls then go to.
pub fn translate(
    action: &Action,
    names: &[String],
    grammar: &Grammar,
    has_own_yyerror: bool,
) -> Body {
    let rust_type = action
        .result
        .map_or("()", |id| &grammar.vocabulary.types[id]);
    let text = returns::rewrite(spell_references(action, names), rust_type);
    let tokens = rust_tokens(&text);
    let mut translation = Translation {
        tokens: &tokens,
        first: action.first_value.map(|index| names[index].clone()),
        is_copy: PRIMITIVES.contains(&rust_type),
        gives_start_type: grammar
            .starts
            .iter()
            .any(|start| grammar.value_type(start.symbol) == action.result),
        has_own_yyerror,
        body: Body::default(),
    };
    translation.body.sets_span =
        (0..tokens.len()).any(|at| tokens[at].text == SPAN && is_assigned(&tokens, at));
    let code = translation.rewrite_vocabulary(&text);
    translation.body.block = format!("{{{code}}}");
    let code = match action.result {
        None if !translation.mentions(VALUE) => format!("{{{code}}}; yyrt::Ok(())"),
        _ => format!(
            "{} yyrt::Ok({VALUE})",
            translation.give_value(&code, rust_type, grammar.is_untyped)
        ),
    };
    let forwards = (0..action.parameters.len()).find(|&index| {
        action.parameters[index] == Parameter::Owned(action.result)
            && translation.only_forwards(&names[index])
    });
    let forwards = forwards.or(action.first_value.filter(|_| tokens.is_empty()));
    Body {
        code,
        forwards,
        is_empty: tokens.is_empty() && action.result.is_none(),
        ..translation.body
    }
}

fn spell_references(action: &Action, names: &[String]) -> String {
    let mut text = String::new();
    for piece in &action.pieces {
        let name = match *piece {
            Piece::Text(ref piece) => {
                text += piece;
                continue;
            }
            Piece::Parameter(index)
                if matches!(action.parameters[index], Parameter::Borrowed(_)) =>
            {
                format!("(*{})", names[index])
            }
            Piece::Parameter(index) => names[index].clone(),
            Piece::Result => VALUE.to_owned(),
            Piece::ResultSpan => SPAN.to_owned(),
        };
        // As in `return$1`.
        text += if text.ends_with(char::is_alphanumeric) {
            " "
        } else {
            ""
        };
        text += &name;
    }
    text
}

/// Whether the name at `at`, or a field of it, is the target of `=`, `+=` or `-=`.
fn is_assigned(tokens: &[Token<'_>], at: usize) -> bool {
    let after = if text_at(tokens, at + 1) == "." {
        at + 3
    } else {
        at + 1
    };
    let after = after + usize::from(matches!(text_at(tokens, after), "+" | "-"));
    text_at(tokens, after) == "=" && !matches!(text_at(tokens, after + 1), "=" | ">")
}

pub fn text_at<'a>(tokens: &[Token<'a>], at: usize) -> &'a str {
    tokens.get(at).map_or("", |token| token.text)
}

struct Translation<'a> {
    tokens: &'a [Token<'a>],
    /// `$1`, if it has the result's type.
    first: Option<String>,
    is_copy: bool,
    gives_start_type: bool,
    has_own_yyerror: bool,
    body: Body,
}

impl Translation<'_> {
    fn mentions(&self, name: &str) -> bool {
        self.tokens.iter().any(|token| token.text == name)
    }

    fn only_forwards(&self, name: &str) -> bool {
        let texts = || self.tokens.iter().map(|token| token.text);
        [&[name][..], &[VALUE, "=", name], &[VALUE, "=", name, ";"]]
            .iter()
            .any(|form| texts().eq(form.iter().copied()))
    }

    /// Replaces `yyerrok`, `YYERROR` and their kin, with or without `()` or `!()`.
    fn rewrite_vocabulary(&mut self, text: &str) -> String {
        let (tokens, mut rewritten, mut copied) = (self.tokens, String::new(), 0);
        for (at, token) in tokens.iter().enumerate() {
            self.body.can_fail |= matches!(token.text, "?" | "return");
            let is_member =
                at > 0 && tokens[at - 1].text == "." && text_at(tokens, at.wrapping_sub(2)) != ".";
            if token.kind != Kind::Word || is_member {
                continue;
            }
            let Some(replacement) = self.replacement(at) else {
                continue;
            };
            let last = match [1, 2, 3].map(|ahead| text_at(tokens, at + ahead)) {
                ["(", ..] if token.text == "yyerror" => at + 1,
                ["(", ")", _] => at + 2,
                ["!", "(", ")"] => at + 3,
                _ => at,
            };
            let end = tokens[last].end();
            rewritten += &text[copied..token.start];
            rewritten += &replacement;
            rewritten.extend(text[token.start..end].matches('\n'));
            copied = end;
        }
        rewritten + &text[copied..]
    }

    fn replacement(&mut self, at: usize) -> Option<String> {
        let accepted = self.value_at(at).filter(|_| self.gives_start_type);
        let body = &mut self.body;
        let span = if body.sets_span { "(*yy_span)" } else { SPAN };
        let word = self.tokens[at].text;
        let replacement = match (word, accepted) {
            (SPAN, _) => span.to_owned(),
            ("yyerrok", _) => "yy_control.errok()".to_owned(),
            ("yyclearin", _) => "yy_control.clearin()".to_owned(),
            ("YYRECOVERING", _) => "yy_control.is_recovering()".to_owned(),
            ("yynerrs", _) => "yy_control.error_count()".to_owned(),
            ("yyerror", _) if !self.has_own_yyerror && text_at(self.tokens, at + 1) == "(" => {
                format!("yy_control.report({span}, ")
            }
            ("YYACCEPT", Some(value)) => {
                format!("{{ yy_control.accept(); return yyrt::Ok({value}) }}")
            }
            ("YYACCEPT", None) => "return yyrt::Err(yyrt::Fault::Accept)".to_owned(),
            ("YYERROR", _) => "return yyrt::Err(yyrt::Fault::Recover)".to_owned(),
            ("YYABORT" | "YYNOMEM", _) => "return yyrt::Err(yyrt::Fault::Abort)".to_owned(),
            _ => return None,
        };
        let uses_control = replacement.contains("yy_control");
        body.uses_control |= uses_control;
        body.interrupts |= uses_control && matches!(word, "yyclearin" | "yyerror" | "YYACCEPT");
        body.uses_span |= matches!(word, SPAN | "yyerror");
        body.can_fail |= matches!(word, "YYERROR" | "YYABORT");
        Some(replacement)
    }

    /// The variable that is sure to hold the rule's value at the `YYACCEPT` at `at`.
    fn value_at(&self, at: usize) -> Option<String> {
        if self.tokens[at].text != "YYACCEPT" {
            return None;
        }
        let mut closed_blocks = 0usize;
        for earlier in (0..at).rev() {
            match self.tokens[earlier].text {
                "}" => closed_blocks += 1,
                "{" => closed_blocks = closed_blocks.saturating_sub(1),
                VALUE if closed_blocks == 0 => return Some(VALUE.to_owned()),
                _ => {}
            }
        }
        let first = self
            .first
            .clone()
            .filter(|first| self.is_copy || !ending::moves(self.tokens, first));
        first
            .map(|first| {
                if self.mentions(VALUE) && self.is_copy {
                    VALUE.to_owned()
                } else {
                    first
                }
            })
            .filter(|_| self.is_copy || !self.mentions(VALUE))
    }

    /// Statements that run `code` and leave the rule's value in `yy_value`.
    fn give_value(&self, code: &str, rust_type: &str, is_untyped: bool) -> String {
        const DEFAULT: &str = "yyrt::Default::default()";
        let declaration = format!("#[allow(unused)] let mut {VALUE}: {rust_type}");
        let intact_first = self
            .first
            .as_deref()
            .filter(|first| self.is_copy || !self.mentions(first));
        if let Some(mention) = self.tokens.iter().position(|token| token.text == VALUE) {
            let is_set_first =
                text_at(self.tokens, mention + 1) == "=" && is_assigned(self.tokens, mention);
            let initial =
                intact_first.or((!is_set_first || (is_untyped && self.is_copy)).then_some(DEFAULT));
            let initial = initial.map_or(String::new(), |value| format!(" = {value}"));
            return match ending::tail(self.tokens) {
                [last] if last.text == VALUE => {
                    format!("{declaration}{initial}; let {VALUE} = {{{code}}};")
                }
                _ => format!("{declaration}{initial}; {{{code}}};"),
            };
        }
        let left_first = self
            .first
            .as_deref()
            .filter(|first| self.is_copy || !is_untyped || !ending::moves(self.tokens, first));
        match (
            Ending::of(self.tokens),
            left_first.or(is_untyped.then_some(DEFAULT)),
        ) {
            (Ending::Nothing, Some(left)) => format!("{{{code}}}; {declaration} = {left};"),
            (Ending::Unknown, _) if is_untyped && intact_first == self.first.as_deref() => {
                let first = intact_first.map_or("yyrt::None".to_owned(), |first| {
                    format!("yyrt::Some({first})")
                });
                format!(
                    "{declaration} = yyrt::ValueOrNothing::<{rust_type}, _>::or_else({{{code}}}, {first});"
                )
            }
            _ => format!("{declaration} = {{{code}}};"),
        }
    }
}
