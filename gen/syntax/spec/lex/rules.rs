//! The second section: rules and start-condition scopes.

use super::Rule;
use super::reader::{Reader, is_blank, name_length};
use crate::diagnostic::{Category, Diagnostic, Severity};
use crate::source::Place;
use crate::util::order::Order;

/// An open `<A,B>{`.
struct Scope {
    /// With those of the scopes around it.
    conditions: Vec<u32>,
    brace: Place,
}

impl Reader<'_> {
    /// Returns whether a third section follows.
    pub fn rules_section(&mut self) -> bool {
        self.entry_code();
        let mut scopes: Vec<Scope> = Vec::new();
        let has_third_section = loop {
            self.skip_trivia_and_lines();
            if self.at == self.text.len() || self.gives_up() {
                break false;
            } else if self.is_at_section_mark() {
                self.skip_line();
                break true;
            } else if self.rest().starts_with("%{") {
                self.code_between_rules();
            } else if !scopes.is_empty() && self.eat("}") {
                scopes.pop();
            } else {
                self.rule_or_scope(&mut scopes);
            }
        };
        if let Some(scope) = scopes.last().filter(|_| !self.has_unclosed_code) {
            let message = "unclosed `{`: this start-condition scope is never closed";
            self.report(Diagnostic::error(scope.brace, message));
        }
        self.check_last_rule();
        has_third_section
    }

    /// An indented `%%` is a pattern if an action follows it.
    fn is_at_section_mark(&self) -> bool {
        self.rest().starts_with("%%")
            && (self.text[..self.at].ends_with('\n')
                || self.text[self.at + 2..self.line_end(self.at)]
                    .trim()
                    .is_empty())
    }

    fn entry_code(&mut self) {
        while !self.gives_up() {
            let content = self.rest().trim_start_matches(is_blank);
            let range = if content.starts_with("%{") {
                self.skip_blanks();
                self.percent_block()
            } else if self.rest().starts_with(is_blank) && !content.starts_with("%%") {
                self.indented_code()
            } else if ["\n", "/*", "//"].iter().any(|it| content.starts_with(it)) {
                self.skip_trivia();
                self.eat("\n");
                continue;
            } else {
                return;
            };
            if self.has_code(range.clone()) {
                self.spec.entry_code.push(self.code(range));
            }
            self.skip_line();
        }
    }

    fn code_between_rules(&mut self) {
        let start = self.at;
        let inside = self.percent_block();
        if self.has_code(inside) {
            let message = "code between rules would never run";
            let error = Diagnostic::new(Severity::GenerationError, message)
                .label(self.place(start..start + 2), "")
                .note("move it above the first rule, or into the first section");
            self.spec.unsupported_code.push(error);
        }
    }

    fn rule_or_scope(&mut self, scopes: &mut Vec<Scope>) {
        let mut conditions = scopes.last().map(|scope| scope.conditions.clone());
        if self.rest().starts_with('<') && !self.is_at_end_of_file_pattern() {
            let all = conditions.get_or_insert_default();
            if let Err(error) = self.condition_list(all) {
                self.report(error);
                return self.skip_rule();
            }
            all.order();
            all.dedup();
            self.charge_conditions(all.len());
            self.skip_trivia_and_lines();
            if opens_block(self.rest()) {
                let brace = self.character_place(self.at);
                self.at += 1;
                let conditions = std::mem::take(all);
                return scopes.push(Scope { conditions, brace });
            }
        }
        self.rule(conditions);
    }

    /// A rule is as good as copied into each of its conditions.
    fn charge_conditions(&mut self, count: usize) {
        if let Err(error) = self.charge(count / 8, self.character_place(self.at)) {
            self.report(error.note("a rule also counts for each start condition that it is in"));
        }
    }

    fn is_at_end_of_file_pattern(&self) -> bool {
        (self.rest().get(..7)).is_some_and(|word| word.eq_ignore_ascii_case("<<EOF>>"))
    }

    fn condition_list(&mut self, conditions: &mut Vec<u32>) -> Result<(), Diagnostic> {
        const HINT: &str =
            "a leading `<` opens a list of start conditions; write `\"<\"` to match one";
        self.at += 1;
        if self.eat("*>") {
            conditions.extend(0..self.spec.conditions.len() as u32);
            return Ok(());
        }
        loop {
            let Some((name, place)) = self.name() else {
                return Err(self.expected("the name of a start condition").note(HINT));
            };
            match self.condition_ids.get(name) {
                Some(&id) => conditions.push(id),
                None => {
                    let known = self.spec.conditions.iter().map(|it| it.name.as_str());
                    let error =
                        Diagnostic::error(place, format!("undeclared start condition `{name}`"))
                            .suggest(name, known)
                            .note(
                                "declare start conditions with `%s` or `%x` in the first section",
                            );
                    self.report(error);
                }
            }
            self.skip_trivia_and_lines();
            if self.eat(">") {
                return Ok(());
            }
            if !self.eat(",") {
                self.at = place.end as usize;
                return Err(self.expected("`,` or `>`").note(HINT));
            }
            self.skip_trivia_and_lines();
        }
    }

    fn rule(&mut self, conditions: Option<Vec<u32>>) {
        let start = self.at;
        self.charge_conditions(conditions.as_ref().map_or(self.inclusive_count, Vec::len));
        let pattern = if self.is_at_end_of_file_pattern() {
            self.at += "<<EOF>>".len();
            None
        } else {
            match self.pattern() {
                Ok(pattern) => Some(pattern),
                Err(error) => {
                    self.report(error);
                    return self.skip_rule();
                }
            }
        };
        self.spec.rules.push(Rule {
            conditions,
            pattern,
            action: self.spec.actions.len(),
            place: self.place(start..self.at),
        });
        self.skip_blanks();
        let action_start = self.at;
        self.skip_trivia();
        if self.eat("|") {
            self.skip_trivia();
            self.at = self.line_end(self.at);
            return;
        }
        // AT&T's lex lets an action start on the next line, and no pattern can start so.
        let next_line = self.rest().strip_prefix('\n').unwrap_or("");
        if opens_block(next_line.trim_start_matches(is_blank)) {
            self.skip_trivia_and_lines();
        } else if !self.rest().starts_with("%{") {
            self.at = action_start;
        }
        let action = self.action();
        self.spec.actions.push(action);
    }

    /// Moves past a faulty rule, guessing that its action starts at a `{` after a blank.
    fn skip_rule(&mut self) {
        let end = self.line_end(self.at);
        let line = &self.text[self.at..end];
        let opens_action =
            |&(at, _): &(usize, &str)| at == 0 || line[..at].ends_with([' ', '\t', '>']);
        let brace = line.match_indices('{').find(opens_action);
        let (found, had_unclosed_code) = (self.diagnostics.list.len(), self.has_unclosed_code);
        if let Some((offset, _)) = brace {
            self.at += offset;
            self.action();
        }
        // Faults in an action that may be none would mislead.
        self.diagnostics.list.truncate(found);
        self.has_unclosed_code = had_unclosed_code;
        self.at = self.at.max(end);
        let count = self.spec.actions.len();
        if self
            .spec
            .rules
            .last()
            .is_some_and(|rule| rule.action == count)
        {
            self.spec.actions.push(self.code(end..end));
        }
    }

    fn check_last_rule(&mut self) {
        let spec = &self.spec;
        match (spec.rules.last(), spec.entry_code.first()) {
            (Some(rule), _) if rule.action == spec.actions.len() => {
                let place = rule.place;
                let message =
                    "the action `|` stands for the next rule's, but this rule is the last";
                self.report(Diagnostic::error(place, message));
                self.spec
                    .actions
                    .push(self.code(place.range().end..place.range().end));
            }
            (None, Some(code)) => {
                let message = "the lexer has no rules: indented text before the first rule is code";
                let warning = Diagnostic::warning(Category::Other, code.place, message);
                self.report(warning.note("start each pattern in the first column"));
            }
            _ => {}
        }
    }
}

/// Whether `text` starts with a `{` that is not that of a `{name}`.
fn opens_block(text: &str) -> bool {
    (text.strip_prefix('{')).is_some_and(|rest| {
        let length = name_length(rest);
        length == 0 || !rest[length..].starts_with('}')
    })
}
