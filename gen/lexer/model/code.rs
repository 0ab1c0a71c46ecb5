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
                for &part in &self.take_user_action(place.range()) {
                    if self.has_code(part) {
                        // Adding the test as a number is a pattern that rustc 1.95 miscompiles.
                        let mut at = self.model.items.len();
                        if role == Role::Top {
                            at = self.top_count;
                            self.top_count += 1;
                        }
                        self.model.items.insert(at, self.code(part));
                    }
                }
            }
            _ if !self.has_code(place) => {}
            Role::Entry => self.model.entry_code.push(self.code(place)),
            Role::BetweenRules(opening) => {
                let hint = "move it above the first rule, or into the first section";
                self.refuse_code(opening, "code between rules would never run", hint);
            }
        }
    }

    pub fn refuse_code(&mut self, place: Place, message: &str, hint: &str) {
        let error = Diagnostic::new(Severity::GenerationError, message).label(place, "");
        self.model.unsupported_code.push(error.note(hint));
    }

    /// Takes a `#define YY_USER_ACTION` out of items, and gives what is before and after it.
    fn take_user_action(&mut self, range: Range<usize>) -> [Place; 2] {
        const NAME: &str = "YY_USER_ACTION";
        let text = &self.text[..range.end];
        let tokens: Vec<Token<'_>> = match text[range.start..].contains(NAME) {
            true => Tokens::new(text, range.start, self.model.dialect).collect_vec(),
            false => Vec::new(),
        };
        let is_head = |it: &&[Token<'_>]| {
            matches!((it[0].text, it[1].text, it[2].text), ("#", "define", NAME))
        };
        let Some(head) = tokens.windows(3).find(is_head) else {
            return [self.place(range), self.place(0..0)];
        };
        let (start, bytes) = (head[2].end(), text.as_bytes());
        let mut end = start;
        while end < bytes.len() && (bytes[end] != b'\n' || bytes[end - 1] == b'\\') {
            end += 1;
        }
        let (text, place) = (
            text[start..end].replace("\\\n", " \n"),
            self.place(start..end),
        );
        self.model.user_action = Some(Code { text, place });
        [
            self.place(range.start..head[0].start),
            self.place(end..range.end),
        ]
    }

    pub fn look_for_c(&mut self) {
        self.model.sign_of_c = self.first_sign_of_c();
        if let Some(place) = self.model.sign_of_c {
            let language = foreign_language(self.text).unwrap_or("C");
            let message =
                format!("this lexer's code looks like {language}, and oxyacc generates Rust");
            let hint =
                "port the code to Rust, or pass `--no-actions` to drop it and get a recognizer";
            self.model.unsupported_code = Vec::new();
            self.refuse_code(place, &message, hint);
        }
    }

    fn first_sign_of_c(&self) -> Option<Place> {
        let (model, hook) = (&self.model, self.model.user_action.as_slice());
        for &codes in &[&*model.actions, &model.entry_code, &model.items, hook] {
            for Code { text, place } in codes {
                if let Some(sign) = sign_of_c(text, model.dialect) {
                    let start = place.start as usize;
                    return Some(self.place(start + sign.start..start + sign.end));
                }
            }
        }
        None
    }
}
