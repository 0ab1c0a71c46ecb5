//! Turns a grammar's action into the body of a Rust function.
//!
//! The user's code changes as little as it can, since rustc shows it in its messages: `$1` becomes
//! the variable `_1`, and `return` leaves the labelled block `'yy`. The generator knows no types, so
//! whatever depends on one is asked of rustc, through the macros of the runtime's `parser::action`.

mod first;
mod names;
mod value;

use crate::text::Append;
pub use names::Scope;
use oxyacc_grammar::Grammar;
use oxyacc_grammar::semantics::{Action, Parameter, Piece};
use oxyacc_syntax::code::exits::ExitKind;
use oxyacc_syntax::code::tree::{Edits, Syntax};
use oxyacc_syntax::util::iter::Gather;
use oxyacc_syntax::vocabulary::TypeId;
use std::cell::RefCell;

/// What an action needs of the parser, and what it can do to the parse.
#[derive(Default)]
pub struct Effects {
    /// If the action does nothing else, the parameter that it gives as its value.
    pub forwards: Option<usize>,
    /// Whether it does nothing at all.
    pub is_empty: bool,
    pub list_step: Option<ListStep>,
    /// Whether it surely gives its value, so that its function needs no `Result`.
    pub is_sure: bool,
    pub uses_control: bool,
    /// Whether it can leave a request that the engine has to see to at once.
    pub interrupts: bool,
    /// Whether it needs the lexer: to set the start condition, or to locate an error in a stream.
    pub switches: bool,
    pub uses_span: bool,
    /// Whether it may change `@$`.
    pub sets_span: bool,
    /// Whether it may fail, and so needs a place for the error.
    pub can_fail: bool,
    pub reads_lookahead: bool,
}

/// What an action of the standard lists does. It needs no function.
#[derive(Clone, Copy, PartialEq)]
pub enum ListStep {
    /// Makes a list of its parameter.
    Start,
    /// Adds its second parameter to its first.
    Extend,
}

/// An action as Rust.
pub struct Translation {
    /// The variable of each parameter.
    pub variables: Vec<String>,
    /// The variable of `@$`.
    pub span: String,
    /// The user's code, line for line.
    pub code: String,
    /// Our statements before and after the block of `code`. Unless the action is sure, they end in a `Result`.
    pub around: [String; 2],
    pub effects: Effects,
}

/// One action, with its references spelled as variables.
struct Reading<'a> {
    syntax: Syntax<'a>,
    grammar: &'a Grammar,
    types: &'a [String],
    action: &'a Action,
    /// The variable of `$$`.
    own: &'a str,
    /// The variable of `$1`, if that has the rule's type.
    first: Option<&'a str>,
    span: &'a str,
    /// The mentions of `first` that move it, unless it is `Copy`.
    moves: Vec<usize>,
    /// Those of them, and the patterns, whose effect has to be known at run time.
    watched: RefCell<Vec<usize>>,
}

/// `first_type` is the type of the rule's `$1`.
pub fn translate(
    action: &Action,
    first_type: Option<TypeId>,
    scope: &mut Scope<'_>,
) -> Translation {
    let mut variables = variables(action, scope);
    let span = variables.pop().unwrap_or_default();
    let own = variables.pop().unwrap_or_default();
    let text = with_variables(action, &variables, &own, &span);
    let mut reading = Reading {
        syntax: Syntax::new(&text),
        grammar: scope.grammar,
        types: &scope.context.types,
        action,
        own: &own,
        first: action.first_value.map(|index| &*variables[index]),
        span: &span,
        moves: Vec::new(),
        watched: RefCell::default(),
    };
    reading.find_moves(&scope.macros);
    let syntax = &reading.syntax;
    let exits = syntax.exits();
    let mut effects = Effects {
        forwards: (0..variables.len()).find(|&index| reading.only_gives(index, &variables[index])),
        list_step: list_step(&text, &variables),
        is_empty: syntax.tokens.is_empty() && action.result.is_none(),
        uses_span: (action.pieces.iter()).any(|it| matches!(it, Piece::ResultSpan)),
        sets_span: syntax.mentions(&span).any(|at| !syntax.is_by_value(at)),
        can_fail: !exits.is_empty() || syntax.may_hide_exit(&|name| scope.declares(name)),
        ..Effects::default()
    };

    let mut edits = Edits::new(syntax);
    let mut prologue = scope.bind_names(&reading, &mut edits, &mut effects);
    let mut label = "";
    for exit in &exits {
        if matches!(exit.kind, ExitKind::Return) {
            reading.rewrite_return(exit.at, &mut edits);
            label = "'yy:";
        }
    }
    prologue += &reading.initial_value(first_type);
    let (mut before, mut after) = (String::new(), String::new());
    reading.final_value(scope, &mut before, &mut after);
    prologue += reading.watch_moves(&mut edits);
    let rust_type = reading.rust_type();
    write!(prologue, "let _yy_value: {rust_type} = {label} {{ {before}");
    after += " };";
    if effects.sets_span {
        prologue.insert_str(0, &format!("let mut {span} = *yy_span; "));
        write!(after, " *yy_span = {span};");
    }
    let code = match (syntax.tokens.first(), syntax.tokens.last()) {
        (Some(first), Some(last)) => {
            text[..first.start].to_owned() + &edits.apply(syntax) + &text[last.end()..]
        }
        _ => text.clone(),
    };
    if prologue.contains("_yy_type") || code.contains("_yy_type") || after.contains("_yy_type") {
        prologue = format!("let _yy_type = yyrt::Type::<{rust_type}>::NEW; {prologue}");
    }
    let may_leave = effects.can_fail || syntax.calls_macro() || syntax.reads("YYACCEPT");
    effects.is_sure = !may_leave;
    after += [" _yy_value", " yyrt::Ok(_yy_value)"][usize::from(may_leave)];
    Translation {
        variables,
        span,
        code,
        around: [prologue, after],
        effects,
    }
}

/// The text of an action, with these variables for its parameters, `$$` and `@$`.
fn with_variables(action: &Action, variables: &[String], own: &str, span: &str) -> String {
    let mut text = String::new();
    for piece in &action.pieces {
        // As in `return$1`.
        if !matches!(piece, Piece::Text(_)) && text.ends_with(char::is_alphanumeric) {
            text.push(' ');
        }
        match *piece {
            Piece::Text(ref piece) => text += piece,
            Piece::Parameter(index) => match action.parameters[index] {
                Parameter::Borrowed(_) => write!(text, "(*{})", variables[index]),
                _ => text += &variables[index],
            },
            Piece::Result => text += own,
            Piece::ResultSpan => text += span,
        }
    }
    text
}

/// These are the actions of `standard.y`, which name the runtime as no user's does.
fn list_step(text: &str, variables: &[String]) -> Option<ListStep> {
    let (step, code) = match variables {
        [first] => (ListStep::Start, format!("yyrt::Vec::from([{first}])")),
        [list, next] => (
            ListStep::Extend,
            format!("yyrt::Vec::push(&mut {list}, {next}); {list}"),
        ),
        _ => return None,
    };
    (text.trim() == code).then_some(step)
}

/// The variables of the parameters, then those of `$$` and `@$`. A value's has `_` for `$`, so that
/// the code keeps its columns and rustc lets it go unused. None hides a name of the user's.
fn variables(action: &Action, scope: &Scope<'_>) -> Vec<String> {
    let is_word_part = |c: char| c.is_alphanumeric() || c == '_';
    let is_written = |name: &str| {
        action.pieces.iter().any(|piece| {
            matches!(piece, Piece::Text(text) if text.contains(name)
            && text.split(|c| !is_word_part(c)).any(|word| word == name))
        })
    };
    let mut variables: Vec<String> = Vec::new();
    let mut add = |spelling: &str| {
        let mut name = String::new();
        for c in spelling.chars() {
            match c {
                '@' => name += if spelling == "@" { "_at" } else { "_at_" },
                _ => name.push(if c.is_ascii_alphanumeric() { c } else { '_' }),
            }
        }
        while variables.contains(&name) || scope.declares(&name) || is_written(&name) {
            name.push('_');
        }
        variables.push(name);
    };
    for spelling in &action.spellings {
        add(spelling);
    }
    add("$$");
    add("@");
    variables
}

impl Reading<'_> {
    fn rust_type(&self) -> &str {
        (self.action.result).map_or("()", |id| &self.types[id])
    }

    fn mentions(&self, name: &str) -> Vec<usize> {
        self.syntax.mentions(name).collect_vec()
    }

    /// Whether the whole action hands on this parameter, so that no call is needed.
    fn only_gives(&self, parameter: usize, variable: &str) -> bool {
        let text = |at| self.syntax.text(at);
        let assigns = text(0) == self.own && text(1) == "=" && text(2) == variable;
        matches!(self.action.parameters[parameter], Parameter::Owned(id) if id == self.action.result)
            && match self.syntax.tokens.len() {
                0 => self.first == Some(variable),
                1 => text(0) == variable,
                length => assigns && (length == 3 || length == 4 && text(3) == ";"),
            }
    }
}
