//! Sorts the user's code by where it is to run.

use super::resolver::Resolver;
use oxyacc_syntax::code::{Token, Tokens, code_tokens, foreign_language};
use oxyacc_syntax::diagnostic::{Diagnostic, Severity};
use oxyacc_syntax::source::{Code, Place};
use oxyacc_syntax::spec::lex::Role;
use oxyacc_syntax::spec::lex::action::sign_of_c;
use oxyacc_syntax::util::iter::Gather;
use std::ops::Range;

impl Resolver<'_> {
    pub fn code(&self, place: Place) -> Code {
        let text = self.text[place.range()].to_owned();
        Code { text, place }
    }

    fn has_code(&self, place: Place) -> bool {
        !code_tokens(&self.text[place.range()], self.model.dialect).is_empty()
    }

    pub fn add_code(&mut self, role: Role, place: Place) {
        match role {
            Role::UserAction(directive) => {
                let code = self.code(place);
                if let Some(first) = self.model.user_action.replace(code) {
                    let error = Diagnostic::error(directive, "the lexer has a user action already");
                    self.report(error.label(first.place, "here"));
                }
            }
            Role::Top | Role::Items => {
                for part in self.take_user_action(place.range()) {
                    let (part, count) = (self.code(self.place(part)), self.model.items.len());
                    if self.has_code(part.place) {
                        // Adding the test as a number is a pattern that rustc 1.95 miscompiles.
                        let mut at = count;
                        if role == Role::Top {
                            at = self.top_count;
                            self.top_count += 1;
                        }
                        self.model.items.insert(at, part);
                    }
                }
            }
            _ if !self.has_code(place) => {}
            Role::Entry => self.model.entry_code.push(self.code(place)),
            Role::BetweenRules(opening) => self.model.unsupported_code.push(
                Diagnostic::new(
                    Severity::GenerationError,
                    "code between rules would never run",
                )
                .label(opening, "")
                .note("move it above the first rule, or into the first section"),
            ),
        }
    }

    /// Takes a `#define YY_USER_ACTION` out of items, and gives what is before and after it.
    fn take_user_action(&mut self, range: Range<usize>) -> [Range<usize>; 2] {
        const NAME: &str = "YY_USER_ACTION";
        let text = &self.text[..range.end];
        let tokens: Vec<Token<'_>> = match text[range.start..].contains(NAME) {
            true => Tokens::new(text, range.start, self.model.dialect).collect_vec(),
            false => Vec::new(),
        };
        let is_head =
            |it: &&[Token<'_>]| [it[0].text, it[1].text, it[2].text] == ["#", "define", NAME];
        let Some(head) = tokens.windows(3).find(is_head) else {
            return [range, 0..0];
        };
        let start = head[2].end();
        let mut ends = text[start..].match_indices('\n').map(|it| start + it.0);
        let end = ends
            .find(|&end| !text[..end].ends_with('\\'))
            .unwrap_or(range.end);
        let mut code = self.code(self.place(start..end));
        code.text = code.text.replace("\\\n", " \n");
        self.model.user_action = Some(code);
        [range.start..head[0].start, end..range.end]
    }

    pub fn look_for_c(&mut self) {
        let model = &self.model;
        let outer = model
            .entry_code
            .iter()
            .chain(&model.items)
            .chain(&model.user_action);
        self.model.sign_of_c = model.actions.iter().chain(outer).find_map(|code| {
            let (sign, start) = (
                sign_of_c(&code.text, model.dialect)?,
                code.place.start as usize,
            );
            Some(self.place(start + sign.start..start + sign.end))
        });
        if let Some(place) = self.model.sign_of_c {
            let language = foreign_language(self.text).unwrap_or("C");
            let message =
                format!("this lexer's code looks like {language}, and oxyacc generates Rust");
            let hint =
                "port the code to Rust, or pass `--no-actions` to drop it and get a recognizer";
            let error = Diagnostic::new(Severity::GenerationError, message).label(place, "");
            self.model.unsupported_code = vec![error.note(hint)];
        }
    }
}
