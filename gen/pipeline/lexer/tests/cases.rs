//! Runs the cases of `tests/cases/lex/`.
//!
//! A case is `=== title`, a spec, and then questions (`--- question`), each with its answer.
//! Lines such as `+++ no-actions` or `+++ grammar NUM '+'` may come before the spec. A case that
//! does not ask for `diagnostics` must have none.

use super::{Built, build, first_match};
use oxyacc_lexer::model::Target;
use oxyacc_lexer::{Effect, LexActionId, Lexer, Outcome, Switch};
use oxyacc_syntax::diagnostic::{Diagnostic, Severity};
use oxyacc_syntax::source::{Code, Place};
use oxyacc_syntax::spec::lex::action::unescape;

fn check_all(cases: &str) {
    let mut failures = Vec::new();
    for case in format!("\n{}", cases.trim_end()).split("\n=== ").skip(1) {
        let (title, mut rest) = case.split_once('\n').unwrap();
        let (mut no_actions, mut grammar) = (false, None);
        while let Some((setting, after)) =
            rest.strip_prefix("+++ ").and_then(|it| it.split_once('\n'))
        {
            match setting {
                "no-actions" => no_actions = true,
                _ => grammar = Some(setting.strip_prefix("grammar ").unwrap()),
            }
            rest = after;
        }
        let mut parts = rest.split("\n--- ");
        let built = build(parts.next().unwrap(), no_actions, grammar);
        super::syntax::check_round_trip(&built.sources);
        let silence = (!rest.contains("\n--- diagnostics")).then_some("diagnostics");
        for part in parts.chain(silence) {
            let (question, expected) = part.split_once('\n').unwrap_or((part, ""));
            let found = built.answer(question).join("\n");
            if found != expected.trim_end() {
                failures.push(format!("=== {title}\n--- {question}\n{found}"));
            }
        }
    }
    assert!(
        failures.is_empty(),
        "other answers:\n{}",
        failures.join("\n")
    );
}

impl Built {
    fn answer(&self, question: &str) -> Vec<String> {
        if question == "diagnostics" {
            return self
                .diagnostics
                .list
                .iter()
                .flat_map(|it| self.diagnostic(it))
                .collect();
        }
        if question == "uses" {
            return self
                .model
                .uses
                .iter()
                .map(|&(place, target)| self.link(place, target))
                .collect();
        }
        let Some(lexer) = &self.lexer else {
            return vec!["no lexer".to_owned()];
        };
        let tokens = self.vocabulary.tokens.iter().enumerate().skip(3);
        match question {
            "effects" => LexActionId::all(lexer.actions.len())
                .map(|id| {
                    let guess = self
                        .guesses
                        .as_ref()
                        .and_then(|it| it.actions.get(id.index()));
                    let Some(effect) = self
                        .effect_of(id)
                        .filter(|_| guess.is_none_or(|it| it.root.is_none()))
                    else {
                        return "?".to_owned();
                    };
                    let prediction = self.predictions.get(id.index()).and_then(Option::as_ref);
                    let assumes = prediction.is_some_and(|it| it.assumption.is_some())
                        || guess.is_some_and(|it| it.assumes);
                    self.effect(lexer, effect) + if assumes { ", assumed" } else { "" }
                })
                .collect(),
            "usual tokens" => (lexer.usual_tokens.iter())
                .map(|it| {
                    it.map_or("?", |id| &self.vocabulary.tokens[id].spelling)
                        .to_owned()
                })
                .collect(),
            "code" => self.code(lexer),
            "tokens" => tokens.map(|(_, token)| token.spelling.clone()).collect(),
            "never returned" => match &lexer.returned {
                Some(returned) => tokens
                    .filter(|it| !returned.contains(it.0))
                    .map(|it| it.1.spelling.clone())
                    .collect(),
                None => vec!["?".to_owned()],
            },
            "states" => vec![lexer.statistics.minimal_states.to_string()],
            "ends" => (lexer.conditions.iter())
                .map(|it| {
                    format!(
                        "{} {:?}",
                        it.name,
                        it.at_end
                            .map(|action| self.sources.line(lexer.actions[action].place))
                    )
                })
                .collect(),
            _ => vec![self.scan(lexer, question.strip_prefix("scan ").unwrap())],
        }
    }

    /// Answers `CONDITION "text"` with `line:match` for each match, and `?:` for no rule. In the
    /// text for a lexer of bytes, each character stands for the byte of its number.
    fn scan(&self, lexer: &Lexer, question: &str) -> String {
        let (name, literal) = question.split_at(question.find('"').unwrap());
        let mut condition = (lexer.conditions.iter())
            .position(|it| it.name == name.trim())
            .unwrap_or(0);
        let text = unescape(literal).unwrap();
        let bytes: Vec<u8> = if lexer.options.bytes {
            text.chars().map(|c| c as u8).collect()
        } else {
            text.into_bytes()
        };
        let (mut at, mut matches) = (0, Vec::new());
        while at < bytes.len() && matches.len() < 50 {
            let start = 2 * condition + usize::from(at == 0 || bytes[at - 1] == b'\n');
            let found = first_match(lexer, start, &bytes[at..]);
            let unmatched = if lexer.options.bytes {
                1
            } else {
                bytes[at].leading_ones().max(1) as usize
            };
            let matched = &bytes[at..at + found.map_or(unmatched, |it| it.1)];
            let rule = found.map(|it| &lexer.rules[it.0]);
            let shown = match lexer.options.bytes {
                true => matched.escape_ascii().to_string(),
                false => std::str::from_utf8(matched).unwrap().replace('\n', "\\n"),
            };
            matches.push(
                format!(
                    "{}:{shown}",
                    rule.map_or("?".to_owned(), |it| self.sources.line(it.place).to_string())
                )
                .replace(' ', "·"),
            );
            let effect = rule.and_then(|rule| self.effect_of(rule.action));
            if let Some(Switch::Begin(next)) = effect.and_then(|it| it.switches.last()) {
                condition = next.index();
            }
            at += matched.len();
        }
        matches.join(" ")
    }

    fn link(&self, place: Place, target: Target) -> String {
        let definition = match target {
            Target::Definition(id) => format!(
                "line {}",
                self.sources.line(self.model.definitions[id].name)
            ),
            Target::Condition(id) => format!(
                "line {}",
                self.sources.line(self.model.conditions[id].place)
            ),
            Target::Token(id) => self.vocabulary.tokens[id].spelling.clone(),
        };
        format!(
            "{} {} -> {definition}",
            self.sources.line(place),
            self.sources.text(place)
        )
    }

    fn effect_of(&self, action: LexActionId) -> Option<&Effect> {
        if let Some(guess) = self
            .guesses
            .as_ref()
            .and_then(|it| it.actions.get(action.index()))
        {
            return Some(&guess.effect);
        }
        let predicted = || Some(&self.predictions[action].as_ref()?.effect);
        self.lexer.as_ref()?.actions[action]
            .effect()
            .or_else(predicted)
    }

    fn effect(&self, lexer: &Lexer, effect: &Effect) -> String {
        let switches = effect.switches.iter().map(|switch| match *switch {
            Switch::Begin(id) => format!("begin {}, ", lexer.conditions[id].name),
            Switch::Push(id) => format!("push {}, ", lexer.conditions[id].name),
            Switch::Pop => "pop, ".to_owned(),
        });
        switches.collect::<String>()
            + match effect.outcome {
                Outcome::Skip => "skip",
                Outcome::Literal => "literal",
                Outcome::Token(token) => &self.vocabulary.tokens[token].spelling,
            }
    }

    fn code(&self, lexer: &Lexer) -> Vec<String> {
        let actions: Vec<Code> = lexer
            .actions
            .iter()
            .filter_map(|it| it.code().cloned())
            .collect();
        let groups = [
            ("item", &lexer.items[..]),
            ("entry", &lexer.entry_code),
            ("before", lexer.user_action.as_slice()),
            ("action", &actions),
        ];
        let line = |kind: &str, code: &Code| {
            assert_eq!(code.text.len(), code.place.range().len());
            let words: Vec<&str> = code.text.split_whitespace().collect();
            format!(
                "{kind} {}: {}",
                self.sources.line(code.place),
                words.join(" ")
            )
            .trim_end()
            .to_owned()
        };
        groups
            .iter()
            .flat_map(|(kind, pieces)| pieces.iter().map(|code| line(kind, code)))
            .collect()
    }

    /// The severity, the places, the message and any suggestion.
    fn diagnostic(&self, diagnostic: &Diagnostic) -> Vec<String> {
        let severity = match diagnostic.severity {
            Severity::Error => "error",
            Severity::GenerationError => "generation",
            Severity::Warning(_) => "warning",
            Severity::Note => "note",
        };
        let place = |(place, _): &(Place, String)| {
            let before = &self.sources.files[0].text[..place.start as usize];
            format!(
                "{}:{}",
                self.sources.line(*place),
                before.rsplit('\n').next().unwrap().chars().count() + 1
            )
        };
        let places: Vec<String> = diagnostic.labels.iter().map(place).collect();
        let suggestions = diagnostic
            .notes
            .iter()
            .filter(|it| it.starts_with("did you mean"))
            .cloned();
        std::iter::once(format!(
            "{severity} {} {}",
            places.join(" "),
            diagnostic.message
        ))
        .chain(suggestions)
        .collect()
    }
}

#[test]
fn patterns() {
    check_all(include_str!("../../../../tests/cases/lex/patterns.txt"));
}

#[test]
fn sections() {
    check_all(include_str!("../../../../tests/cases/lex/sections.txt"));
}

#[test]
fn effects() {
    check_all(include_str!("../../../../tests/cases/lex/effects.txt"));
}

#[test]
fn diagnostics() {
    check_all(include_str!("../../../../tests/cases/lex/diagnostics.txt"));
}

fn first_message(spec: &str) -> String {
    let built = build(spec, false, None);
    built
        .diagnostics
        .list
        .first()
        .map_or(String::new(), |it| it.message.clone())
}

#[test]
fn every_option_is_accepted_and_documented() {
    let guide = include_str!("../../../../docs/porting-lex.md");
    for name in oxyacc_lexer::model::options::all_names() {
        let forms = [
            name.to_owned(),
            format!("{name}=9000"),
            format!("{name}=auto"),
        ];
        let is_accepted = |form: &String| {
            build(&format!("%option {form}\n%%"), false, None)
                .lexer
                .is_some()
        };
        assert!(forms.iter().any(is_accepted), "{name}");
        assert!(
            guide.contains(&format!("`{name}`")) || guide.contains(&format!("`{name}=")),
            "{name}"
        );
    }
}

#[test]
fn a_legacy_byte_is_a_fault_only_in_a_pattern() {
    let found = |spec: &[u8]| {
        let (mut sources, mut diagnostics) = Default::default();
        let file =
            oxyacc_syntax::source::decode("a.l", spec, &mut sources, &mut diagnostics).unwrap();
        let built = super::build_file(file, sources, false, None);
        let of_encoding = built
            .diagnostics
            .list
            .iter()
            .filter(|it| it.message.contains("0xe9"));
        (
            of_encoding.map(|it| it.severity).collect::<Vec<_>>(),
            built.lexer,
        )
    };
    assert_eq!(found(b"/* caf\xe9 */\n%%\na ;").0, []);
    assert_eq!(found(b"%%\ncaf\xe9|\xe9 ;").0, [Severity::Error]);
    let (severities, lexer) = found(b"%option 8bit\n%%\ncaf\xe9 ;");
    assert!(matches!(severities[..], [Severity::Warning(_)]));
    assert_eq!(first_match(&lexer.unwrap(), 0, b"caf\xe9").unwrap().1, 4);
}

#[test]
fn depth_is_limited_and_breadth_is_not() {
    let deep = |open: &str, middle: &str, close: &str| {
        format!(
            "%%\n{}{middle}{} ;",
            open.repeat(50_000),
            close.repeat(50_000)
        )
    };
    let chain = |depth| {
        (1..depth)
            .map(|n| format!("D{n} {{D{}}}\n", n + 1))
            .collect::<String>()
            + &format!("D{depth} a\n%%\n{{D1}} ;")
    };
    for depth in [200, 201, 5_000] {
        let groups = format!("%%\n{}a{} ;", "(?i:".repeat(depth), ")".repeat(depth));
        let repetitions = format!("%%\na{} ;", "{1}".repeat(depth));
        for spec in [
            groups,
            repetitions,
            chain(depth),
            format!("%option lex-compat\n{}", chain(depth)),
        ] {
            let error = "the pattern is nested deeper than the limit of 200";
            assert_eq!(first_message(&spec), if depth > 200 { error } else { "" });
        }
    }
    let within = format!("%%\n{}a{} ;", "(b|c".repeat(95), ")+".repeat(95));
    let action = format!("%%\na {}{}", "{ if x ".repeat(5_000), "}".repeat(5_000));
    for spec in [
        within,
        action,
        format!("%%\na {}0;", "return ".repeat(50_000)),
        deep("a|", "b", "c"),
        deep("", "[a-c]", "{-}[b]"),
    ] {
        assert_eq!(first_message(&spec), "");
    }
}

#[test]
fn no_prefix_or_slip_of_a_spec_panics() {
    let spec = "%option noyywrap extra-type=\"é\"\n%token <Vec<u8>> A \"é\" '\\n'\n%param {é: u8}\n%x É\n%top{ }\nD [é-ü\\]]\\ \n\
        %{\n#define YY_USER_ACTION f(é) \\\n g\n#define M(x) return T_##x\n%}\n%%\n  é\n<É,INITIAL>{\n ^(?ix-s: {D}{1,2} /* é */ \\u{e9})/\\p{Lu}|\"é\\351\" |\n\
        <<EOF>> { if (a) BEGIN(É); else M(é); match x { 1 => return 'é', } }\n}\n[[:^alpha:]]{-}[\\x41]$ %{ yyless(1) %}\n%%\né";
    for (at, character) in spec.char_indices() {
        let without = format!("{}{}", &spec[..at], &spec[at + character.len_utf8()..]);
        for text in [&spec[..at], &without] {
            let built = build(text, at % 2 == 0, None);
            assert_eq!(
                built.lexer.is_none(),
                built.diagnostics.has_errors(),
                "{text}"
            );
            super::syntax::check_round_trip(&built.sources);
            let mut places = built.diagnostics.list.iter().flat_map(|it| &it.labels);
            assert!(
                places.all(|(place, _)| text.get(place.range()).is_some()),
                "{text}"
            );
        }
    }
}
