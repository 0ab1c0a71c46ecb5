//! From a lexer's syntax to the checked [`Lexer`].

use super::automata::{Pattern, Patterns};
use super::effects::{self, Analysis, Names, Summary};
use super::imitation::{shortened, whole_lexeme};
use super::lower::Lowering;
use super::nfa::Reading;
use super::{
    Action, Body, Condition, Effect, LexActionId, LexRuleId, Lexer, Options, Outcome, Request,
    Rule, Trailing, returned,
};
use oxyacc_syntax::diagnostic::{Category, Diagnostic, Diagnostics, Severity};
use oxyacc_syntax::source::{Place, Sources};
use oxyacc_syntax::spec::lex::Spec;
use oxyacc_syntax::util::order::Order;
use oxyacc_syntax::vocabulary::{SymbolId, Vocabulary};

/// Adds to `vocabulary` the tokens that a lexer with no grammar returns.
pub fn check(
    spec: &Spec,
    request: &Request,
    vocabulary: &mut Vocabulary,
    has_grammar: bool,
    sources: &Sources,
    diagnostics: &mut Diagnostics,
) -> Option<Lexer> {
    let mut found = Diagnostics::default();
    let analysis = effects::analyze(spec, request, vocabulary, has_grammar, &mut found);
    let mut lexer = Lexer {
        options: options(spec, request, &analysis),
        conditions: conditions(spec, &mut found),
        ..Lexer::default()
    };
    check_legacy_characters(spec, lexer.options.bytes, sources, &mut found);
    add_code(&mut lexer, spec, request, &analysis, &mut found);
    let (keywords, mut actions) = add_keywords(&mut lexer, vocabulary);
    let token = |effect: &Option<Effect>| match effect.as_ref()?.outcome {
        Outcome::Token(token) => Some(token),
        _ => None,
    };
    lexer.usual_tokens = lexer.interpreted.iter().map(token).collect();
    let written = spec.rules.iter().filter(|rule| rule.pattern.is_some());
    actions.extend(written.map(|rule| LexActionId::new(rule.action)));
    let ignores_case = spec.options.ignores_case;
    let lowering = Lowering::new(lexer.options.bytes, &mut found);
    let mut patterns = Patterns::new(spec, &keywords, ignores_case, lowering);
    patterns.may_reject = analysis.says_reject;
    let is_sound = !spec.is_faulty && !found.has_errors();
    let dropped = if request.no_actions {
        &analysis.summaries[..]
    } else {
        &[]
    };
    if is_sound && let Err(error) = add_rules(&mut lexer, patterns, &actions, dropped, &mut found) {
        found.push(error);
    }
    let is_built = is_sound && !found.has_errors();
    spec.pass_on(found, diagnostics);
    is_built.then(|| {
        let returns_text = |rule: LexRuleId| {
            (analysis.summaries.get(actions[rule].index())).is_some_and(|it| it.returns_text)
        };
        if !has_grammar {
            let names = &mut Names::new(vocabulary);
            returned::add_literals(&lexer, returns_text, request.no_actions, names);
        }
        lexer.returned = (analysis.returned.as_ref())
            .and_then(|named| returned::all(&lexer, named, returns_text, vocabulary));
        lexer
    })
}

/// `actions` has each rule's action, and `dropped` tells of those whose code is not kept.
fn add_rules(
    lexer: &mut Lexer,
    mut patterns: Patterns<'_>,
    actions: &[LexActionId],
    dropped: &[Summary],
    diagnostics: &mut Diagnostics,
) -> Result<(), Diagnostic> {
    let imitated = |action: LexActionId| dropped.get(action.index());
    let bytes = lexer.options.bytes;
    for (pattern, &action) in patterns.rules.iter_mut().zip(actions) {
        let reads_on = imitated(action).is_some_and(|it| it.reads_on) && pattern.tail.is_none();
        if reads_on && let Some(whole) = whole_lexeme(&pattern.head, bytes) {
            pattern.head = whole;
        }
    }
    lexer.options.rejects |= patterns.rules.iter().any(has_empty_head);
    let rejects = lexer.options.rejects;
    let choose = |rules: &mut Vec<LexRuleId>| {
        rules.retain(|&rule| !imitated(actions[rule]).is_some_and(|it| it.likeliest.rejects));
        rules.truncate(if rejects { usize::MAX } else { 1 });
    };
    let reading = match bytes || rejects {
        true => Reading::Forwards,
        false => Reading::FirstBytes,
    };
    (lexer.dfa, lexer.statistics) = patterns.dfa(reading, choose, diagnostics)?;
    let mut spent = 0;
    for (pattern, &action) in patterns.rules.iter().zip(actions) {
        let written = pattern.trailing(patterns.spec.options.limits, &mut spent)?;
        let imitation = imitated(action).and_then(|it| shortened(pattern, &it.likeliest, bytes));
        let trailing = imitation.or(written);
        lexer.rules.push(Rule {
            action,
            can_be_empty: can_be_empty(pattern, trailing.as_ref()),
            trailing,
            place: pattern.place,
        });
    }
    Ok(())
}

fn has_empty_head(pattern: &Pattern) -> bool {
    pattern.tail.is_some() && pattern.head.properties().minimum_len() == Some(0)
}

fn can_be_empty(pattern: &Pattern, trailing: Option<&Trailing>) -> bool {
    let shortest = pattern.head.properties().minimum_len();
    has_empty_head(pattern)
        || match trailing {
            Some(&Trailing::HeadBytes(count)) => count == 0,
            Some(&Trailing::TailBytes(count)) => pattern.tail.is_none() && shortest == Some(count),
            _ => false,
        }
}

fn options(spec: &Spec, request: &Request, analysis: &Analysis) -> Options {
    let (given, keeps_code) = (&spec.options, !request.no_actions);
    Options {
        bytes: given.bytes || spec.has_high_byte,
        echoes_unmatched: given.echoes_unmatched,
        main: given.main,
        yywrap: if keeps_code {
            given.yywrap
        } else {
            Some(false)
        },
        yylineno: given.yylineno,
        extra_type: given.extra_type.clone().filter(|_| keeps_code),
        rejects: analysis.says_reject && keeps_code,
        traces: given.traces,
        code_shape: given.code_shape,
        outfile: given.outfile.clone(),
    }
}

/// An `<<EOF>>` rule that names no condition serves all that have none so far.
fn conditions(spec: &Spec, diagnostics: &mut Diagnostics) -> Vec<Condition> {
    let mut ends: Vec<Option<(usize, Place)>> = vec![None; spec.conditions.len()];
    for rule in spec.rules.iter().filter(|rule| rule.pattern.is_none()) {
        let all = || (0..ends.len() as u32).collect();
        let served: Vec<u32> = rule.conditions.clone().unwrap_or_else(all);
        let (taken, free): (Vec<u32>, Vec<u32>) =
            served.iter().partition(|&&id| ends[id as usize].is_some());
        free.iter()
            .for_each(|&id| ends[id as usize] = Some((rule.action, rule.place)));
        let first_taken = taken
            .first()
            .filter(|_| rule.conditions.is_some() || free.is_empty());
        if let Some((id, (_, earlier))) =
            first_taken.and_then(|&id| Some((id as usize, ends[id as usize]?)))
        {
            let message = format!(
                "start condition `{}` has an `<<EOF>>` rule already",
                spec.conditions[id].name
            );
            diagnostics.push(
                Diagnostic::warning(Category::Other, rule.place, message)
                    .label(earlier, "this one wins"),
            );
        }
    }
    let conditions = spec.conditions.iter().zip(ends);
    conditions
        .map(|(condition, end)| Condition {
            name: condition.name.clone(),
            at_end: end.map(|(action, _)| LexActionId::new(action)),
        })
        .collect()
}

fn check_legacy_characters(
    spec: &Spec,
    bytes: bool,
    sources: &Sources,
    diagnostics: &mut Diagnostics,
) {
    let mut places = spec.legacy_characters.clone();
    places.order();
    places.dedup_by_key(|place| sources.line(*place));
    for place in places {
        let code = sources.text(place).chars().next().map_or(0, u32::from);
        let message = format!(
            "the byte {code:#x} in this pattern is not UTF-8: the file has a legacy encoding, such as Latin-1"
        );
        let diagnostic = match bytes {
            true => Diagnostic::warning(Category::Other, place, message),
            false => Diagnostic::error(place, message),
        };
        diagnostics.push(diagnostic.note(format!("save the file as UTF-8 to match the character, or write `\\x{code:x}` to match the byte")));
    }
}

fn add_code(
    lexer: &mut Lexer,
    spec: &Spec,
    request: &Request,
    analysis: &Analysis,
    diagnostics: &mut Diagnostics,
) {
    for (
        code,
        Summary {
            likeliest,
            is_certain,
            ..
        },
    ) in spec.actions.iter().zip(&analysis.summaries)
    {
        let is_whole = *is_certain && likeliest.kept.is_none() && !likeliest.rejects;
        (lexer.interpreted)
            .push((is_whole || request.no_actions).then(|| likeliest.effect.clone()));
        lexer.actions.push(Action {
            body: match request.no_actions {
                true => Body::Effect(likeliest.effect.clone()),
                false => Body::Code(code.clone()),
            },
            place: code.place,
        });
    }
    if request.no_actions {
        return;
    }
    lexer.items = spec.items.clone();
    lexer.entry_code = spec.entry_code.clone();
    lexer.user_action = spec.user_action.clone();
    match spec.sign_of_c {
        Some(place) => diagnostics.push(
            Diagnostic::new(
                Severity::GenerationError,
                "this lexer's code looks like C, and oxyacc generates Rust",
            )
            .label(place, "")
            .note("port the code to Rust, or pass `--no-actions` to drop it and get a recognizer"),
        ),
        None => diagnostics
            .list
            .extend(spec.unsupported_code.iter().cloned()),
    }
}

/// The text and the place of each token that is left to the generator, and the action added for it.
fn add_keywords(
    lexer: &mut Lexer,
    vocabulary: &Vocabulary,
) -> (Vec<(String, Place)>, Vec<LexActionId>) {
    let tokens = SymbolId::all(vocabulary.tokens.len()).zip(&vocabulary.tokens);
    let keywords = tokens
        .filter(|(_, token)| token.is_keyword)
        .filter_map(|(id, token)| {
            let text = token
                .character
                .map(String::from)
                .or_else(|| token.alias.clone())?;
            let effect = Effect {
                switches: Vec::new(),
                outcome: Outcome::Token(id),
            };
            lexer.interpreted.push(Some(effect.clone()));
            lexer.actions.push(Action {
                body: Body::Effect(effect),
                place: token.place,
            });
            Some((
                (text, token.place),
                LexActionId::new(lexer.actions.len() - 1),
            ))
        });
    keywords.unzip()
}
