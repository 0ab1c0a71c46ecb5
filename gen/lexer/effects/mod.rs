//! Works out what actions do without running them, for `oxyacc run` and `--no-actions`.

mod c_code;
mod names;
mod paths;
mod resolve;

use super::{Effect, Outcome, Request};
use c_code::Definitions;
pub use names::Names;
use oxyacc_syntax::code::Kind;
use oxyacc_syntax::diagnostic::{Diagnostic, Diagnostics, Severity};
use oxyacc_syntax::source::{Code, Place};
use oxyacc_syntax::spec::lex::Spec;
use oxyacc_syntax::spec::lex::action::code_tokens;
use oxyacc_syntax::util::hash::{Map, Set};
use oxyacc_syntax::vocabulary::{SymbolId, Vocabulary};
use resolve::Resolver;

/// What `yyless` leaves of the match.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kept {
    First(usize),
    AllButLast(usize),
}

/// One way through an action.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Way {
    pub effect: Effect,
    pub kept: Option<Kept>,
    pub rejects: bool,
}

pub struct Summary {
    pub likeliest: Way,
    /// Whether the action does just that, on every input.
    pub is_certain: bool,
    /// Whether it says `return yytext` anywhere.
    pub returns_text: bool,
    /// Whether it, or a function that it calls, says `input()`.
    pub reads_on: bool,
}

pub struct Analysis {
    pub summaries: Vec<Summary>,
    /// The tokens that actions return by name, unless some return what cannot be told.
    pub returned: Option<Vec<SymbolId>>,
    pub says_reject: bool,
}

/// What all actions of a lexer share.
struct Context<'a> {
    spec: &'a Spec,
    is_c: bool,
    has_grammar: bool,
    no_actions: bool,
    definitions: Definitions<'a>,
    conditions: Map<&'a str, usize>,
    /// The words in the code around the actions, which may be the user's own names.
    outer_words: Set<&'a str>,
}

/// Adds to `vocabulary` the tokens that a lexer with no grammar returns.
pub fn analyze(
    spec: &Spec,
    request: &Request,
    vocabulary: &mut Vocabulary,
    has_grammar: bool,
    diagnostics: &mut Diagnostics,
) -> Analysis {
    let is_c = spec.sign_of_c.is_some();
    let outer_code = || {
        spec.items
            .iter()
            .chain(&spec.entry_code)
            .chain(&spec.user_action)
    };
    let params: Vec<String> = vocabulary
        .params
        .iter()
        .map(|param| param.name.clone())
        .collect();
    let words = outer_code().flat_map(|code| code_tokens(&code.text, spec.dialect()));
    let context = Context {
        spec,
        is_c,
        has_grammar,
        no_actions: request.no_actions,
        definitions: Definitions::read(outer_code().filter(|_| is_c)),
        conditions: (spec.conditions.iter().enumerate())
            .map(|(id, it)| (it.name.as_str(), id))
            .collect(),
        outer_words: (words.filter(|it| it.kind == Kind::Word).map(|it| it.text))
            .chain(params.iter().map(String::as_str))
            .collect(),
    };
    let mut names = Names::new(vocabulary);
    let mut analysis = Analysis {
        summaries: Vec::new(),
        returned: Some(Vec::new()),
        says_reject: spec.options.rejects,
    };
    for code in &spec.actions {
        let summary = context.summarize(code, &mut names, &mut analysis, diagnostics);
        analysis.summaries.push(summary);
    }
    for code in spec.entry_code.iter().chain(&spec.user_action) {
        let hook = context.summarize(code, &mut names, &mut analysis, diagnostics);
        // Code that runs before the actions may overrule any of them.
        if !request.no_actions && (!hook.is_certain || hook.likeliest != Way::default()) {
            analysis
                .summaries
                .iter_mut()
                .for_each(|it| it.is_certain = false);
        }
    }
    if let Some(returned) = analysis.returned.as_mut().filter(|_| is_c) {
        returned.extend(
            context
                .outer_words
                .iter()
                .filter_map(|word| names.named_with_prefix(word)),
        );
    }
    if request.no_actions {
        note_guesses(spec, &analysis.summaries, diagnostics);
    }
    analysis
}

impl Context<'_> {
    fn summarize(
        &self,
        code: &Code,
        names: &mut Names<'_>,
        analysis: &mut Analysis,
        diagnostics: &mut Diagnostics,
    ) -> Summary {
        let expanded = self.is_c.then(|| self.definitions.expand(&code.text));
        let tokens = code_tokens(expanded.as_ref().unwrap_or(&code.text), self.spec.dialect());
        analysis.says_reject |= tokens
            .iter()
            .any(|it| matches!(it.text, "REJECT" | "yyreject"));
        let resolver = Resolver {
            context: self,
            code,
            tokens: &tokens,
            names,
            diagnostics,
        };
        resolver.summarize(&paths::walk(&tokens, self.is_c), &mut analysis.returned)
    }
}

fn note_guesses(spec: &Spec, summaries: &[Summary], diagnostics: &mut Diagnostics) {
    let mut guessed: Vec<(usize, Place)> = (spec.rules.iter())
        .filter(|rule| !summaries[rule.action].is_certain)
        .map(|rule| (rule.action, rule.place))
        .collect();
    guessed.dedup_by_key(|(action, _)| *action);
    let subject = match guessed.len() {
        0 => return,
        1 => "1 action depends".to_owned(),
        count => format!("{count} actions depend"),
    };
    let message =
        format!("{subject} on code that is dropped, so the recognizer takes the likeliest outcome");
    let mut note = Diagnostic::new(Severity::Note, message);
    for &(action, place) in guessed.iter().take(3) {
        let way = &summaries[action].likeliest;
        note = note.label(
            place,
            match way.effect.outcome {
                _ if way.rejects => "passes to the next rule",
                Outcome::Skip => "goes on scanning",
                Outcome::Token(SymbolId::END) => "ends the input",
                Outcome::Token(SymbolId::UNDEFINED) => "is a lexical error",
                Outcome::Token(_) | Outcome::Literal => "always gives one token",
            },
        );
    }
    diagnostics.push(note);
}
