//! Reads a command line as Bison and flex read theirs, and spells it out for clap.
//!
//! Clusters are split, abbreviations completed and values attached, the flags of `classic` become
//! oxyacc's own, and the subcommand comes first and the operands last. What is not known here is
//! passed on, for clap to refuse. So is a flag that is not UTF-8: it can only have a file's name
//! attached, and clap knows every flag whose file is written.

use super::classic::{self, Meaning, Value};
use crate::pipeline::specs::{Kind, STANDARD_INPUT};
use clap::{Arg, Command};
use std::collections::VecDeque;
use std::ffi::{OsStr, OsString};
use std::path::Path;

#[derive(Default)]
pub struct Spelled {
    subcommand: Option<OsString>,
    flags: Vec<OsString>,
    pub operands: Vec<OsString>,
    /// Whether the command is one that yacc or lex could stand for, and not one of the workbench.
    pub generates: bool,
    /// Of flags that do less than the user may think.
    pub notes: Vec<String>,
    pub is_syntax_only: bool,
    /// The first thing wrong.
    pub error: Option<String>,
}

impl Spelled {
    pub fn words(&self) -> Vec<OsString> {
        let mut words = vec![OsString::from("oxyacc")];
        words.extend(self.subcommand.iter().chain(&self.flags).cloned());
        if !self.operands.is_empty() && self.subcommand.as_deref() != Some("help".as_ref()) {
            words.push("--".into());
        }
        words.extend(self.operands.iter().cloned());
        words
    }
}

/// `root` must have been built, and `words` are without the program's name.
pub fn spell_out(root: &Command, words: &[OsString]) -> Spelled {
    // The flags decide which words are operands, and the operands decide what the flags mean. So
    // the first reading supposes that no value looks like a subcommand or a grammar.
    let subcommand = words.iter().find_map(|word| root.find_subcommand(word));
    let supposed = read(root, subcommand, true, has_grammar(words), words);
    let subcommand = (supposed.operands.first()).and_then(|word| root.find_subcommand(word));
    let mut arguments = subcommand.unwrap_or(root).get_arguments();
    let takes_specs = arguments.any(|it| it.get_id() == "paths");
    let has_grammar = has_grammar(&supposed.operands);
    let mut spelled = read(root, subcommand, takes_specs, has_grammar, words);
    if subcommand.is_some() && !spelled.operands.is_empty() {
        spelled.subcommand = Some(spelled.operands.remove(0));
    }
    for operand in &mut spelled.operands {
        if takes_specs && operand == "-" {
            *operand = STANDARD_INPUT.into();
        }
    }
    spelled
}

fn has_grammar(words: &[OsString]) -> bool {
    (words.iter()).any(|word| Kind::of_named(Path::new(word)) == Some(Kind::Grammar))
}

fn is_flag(word: &OsStr) -> bool {
    matches!(word.as_encoded_bytes(), [b'-', _, ..])
}

fn read(
    root: &Command,
    subcommand: Option<&Command>,
    takes_specs: bool,
    has_grammar: bool,
    words: &[OsString],
) -> Spelled {
    let mut reader = Reader {
        root,
        command: subcommand.unwrap_or(root),
        tools: match (takes_specs, has_grammar) {
            (false, _) => [&[], &[]],
            (true, true) => [classic::YACC, classic::LEX],
            (true, false) => [classic::LEX, classic::YACC],
        },
        has_grammar,
        rest: words.iter().cloned().collect(),
        spelled: Spelled::default(),
    };
    reader.spelled.generates = subcommand.is_none_or(|it| it.get_name() == "check");
    while let Some(word) = reader.rest.pop_front() {
        let result = match word.to_str() {
            _ if !is_flag(&word) => {
                reader.spelled.operands.push(word);
                continue;
            }
            Some("--") => {
                reader.spelled.operands.extend(reader.rest);
                break;
            }
            Some(long) if long.starts_with("--") => reader.long(long),
            Some(cluster) => reader.cluster(cluster),
            None => {
                reader.spelled.flags.push(word);
                continue;
            }
        };
        reader.spelled.error = reader.spelled.error.take().or(result.err());
    }
    reader.spelled
}

struct Reader<'a> {
    root: &'a Command,
    command: &'a Command,
    /// The flags of yacc and lex. Those of the tool that the specs are for come first.
    tools: [&'static [classic::Flag]; 2],
    has_grammar: bool,
    rest: VecDeque<OsString>,
    spelled: Spelled,
}

#[derive(Clone, Copy)]
enum Flag<'a> {
    Own(&'a Arg),
    Classic(&'static classic::Flag),
}

fn spellings(argument: &Arg) -> impl Iterator<Item = String> {
    let longs =
        (argument.get_long().into_iter()).chain(argument.get_all_aliases().unwrap_or_default());
    let shorts = argument.get_short().map(|letter| format!("-{letter}"));
    longs.map(|name| format!("--{name}")).chain(shorts)
}

fn own<'a>(command: &'a Command, name: &str) -> Option<&'a Arg> {
    (command.get_arguments()).find(|argument| spellings(argument).any(|it| it == name))
}

fn classic(tool: &'static [classic::Flag], name: &str) -> Option<&'static classic::Flag> {
    (tool.iter()).find(|flag| flag.spellings().any(|it| it == name))
}

impl<'a> Reader<'a> {
    /// A flag that only this subcommand has, such as `run --trace`, hides that of yacc or lex.
    fn find(&self, name: &str) -> Option<Flag<'a>> {
        let of_command = own(self.command, name).map(Flag::Own);
        let of_tool = self.tools.iter().find_map(|tool| classic(tool, name));
        (of_command.filter(|_| own(self.root, name).is_none() || name == "--help"))
            .or(of_tool.map(Flag::Classic))
            .or(of_command)
    }

    /// The long flag that starts so. What the specs' tool would understand means what it does there.
    fn complete(&self, start: &str) -> Result<String, String> {
        let names = |tool: &'static [classic::Flag]| {
            let all = tool.iter().flat_map(classic::Flag::spellings);
            all.map(str::to_owned)
        };
        let own_names = || self.command.get_arguments().flat_map(spellings);
        if own_names().any(|name| name == start) {
            return Ok(start.to_owned());
        }
        let fits = |name: &String| name.starts_with(start);
        let mut found: Vec<_> = names(self.tools[0]).filter(fits).collect();
        if found.is_empty() || !self.spelled.generates {
            found.extend(own_names().chain(names(self.tools[1])).filter(fits));
        }
        // `--output-file` is no rival of `--output`.
        let own_name = |name: &str| match self.find(name) {
            Some(Flag::Classic(flag)) => match flag.meaning {
                Meaning::Own(own) => own.to_owned(),
                _ => name.to_owned(),
            },
            _ => name.to_owned(),
        };
        if found.is_empty() || found.iter().any(|name| name == start) {
            Ok(start.to_owned())
        } else if found.iter().all(|it| own_name(it) == own_name(&found[0])) {
            Ok(found.remove(0))
        } else {
            found.sort();
            found.dedup();
            Err(format!("`{start}` may be any of `{}`", found.join("`, `")))
        }
    }

    fn long(&mut self, word: &str) -> Result<(), String> {
        let (start, attached) = match word.split_once('=') {
            Some((start, value)) => (start, Some(value)),
            None => (word, None),
        };
        let name = self.complete(start)?;
        let Some(flag) = self.find(&name) else {
            self.spelled.flags.push(word.into());
            return Ok(());
        };
        let value = match attached {
            Some(text) if !flag.takes_attached(text) => {
                return Err(format!("`{name}` takes no value"));
            }
            Some(text) => Some(text.into()),
            None => self.next_value(flag, &name)?,
        };
        self.follow(flag, &name, value)
    }

    fn cluster(&mut self, word: &str) -> Result<(), String> {
        for (at, letter) in word.char_indices().skip(1) {
            let (name, rest) = (format!("-{letter}"), &word[at + letter.len_utf8()..]);
            let Some(flag) = self.find(&name).filter(|_| letter != '-') else {
                return Err(match at {
                    1 => format!("there is no flag `{name}`; `oxyacc --help` lists them"),
                    _ => format!("there is no flag `{name}`, as in `{word}`"),
                });
            };
            if rest.is_empty() {
                let value = self.next_value(flag, &name)?;
                self.follow(flag, &name, value)?;
            } else if flag.takes_attached(rest) {
                let is_lex_flag = |it| classic(classic::LEX, &format!("-{it}")).is_some();
                if !self.has_grammar && "bp".contains(letter) && rest.chars().all(is_lex_flag) {
                    (self.spelled.notes).push(format!(
                        "in `{word}`, `{rest}` is yacc's prefix; for flex's flags, write `{name} -{rest}`"
                    ));
                }
                let value = rest.strip_prefix('=').unwrap_or(rest);
                return self.follow(flag, &name, Some(value.into()));
            } else {
                self.follow(flag, &name, None)?;
            }
        }
        Ok(())
    }

    /// Takes the next word, if that is the flag's value.
    fn next_value(&mut self, flag: Flag, name: &str) -> Result<Option<OsString>, String> {
        let takes_flags = matches!(flag, Flag::Own(it) if it.is_allow_hyphen_values_set());
        let next = self.rest.front().filter(|it| takes_flags || !is_flag(it));
        let is_spec = next.is_some_and(|word| Kind::of_named(Path::new(word)).is_some());
        let next = next.map(|word| word.to_string_lossy());
        let is_value = match (flag.value(), next) {
            (Value::Required, None) => return Err(format!("`{name}` needs a value")),
            (Value::Required, Some(word)) if is_spec && !self.may_name_spec(flag, &word) => {
                return Err(format!(
                    "`{name}` needs a value, and never takes or overwrites a spec such as `{word}`"
                ));
            }
            (Value::Required, _) => true,
            (Value::Optional(test) | Value::Recognized(test), Some(word)) => {
                !is_spec && test(&word) && flag.is_choice(&word)
            }
            _ => false,
        };
        Ok(is_value.then(|| self.rest.pop_front()).flatten())
    }

    /// As in `run --input a.y`, `transform -o b.y` and `-M old=new.y`.
    fn may_name_spec(&self, flag: Flag, word: &str) -> bool {
        match flag {
            Flag::Own(_) => !self.spelled.generates,
            Flag::Classic(flag) => match flag.meaning {
                Meaning::Own("--output") => !self.spelled.generates,
                _ => word.contains('='),
            },
        }
    }

    fn follow(&mut self, flag: Flag, name: &str, value: Option<OsString>) -> Result<(), String> {
        let Flag::Classic(flag) = flag else {
            self.push(name, value);
            return Ok(());
        };
        let meaning = match flag.meaning {
            Meaning::Depends(on) => on(value.as_deref().map(OsStr::to_string_lossy).as_deref()),
            meaning => meaning,
        };
        match meaning {
            Meaning::Own(own) => self.push(own, value),
            Meaning::Switch => {
                let option = flag.spellings().next_back().map(|long| long[2..].into());
                self.push("--option", option);
            }
            Meaning::SyntaxOnly(is_on) => self.spelled.is_syntax_only = is_on,
            Meaning::Nothing | Meaning::Depends(_) => {}
            Meaning::Noted(reason) => {
                (self.spelled.notes).push(format!("`{name}` has no effect: {reason}"));
            }
            Meaning::Refused(reason) => return Err(format!("`{name}` is refused: {reason}")),
        }
        Ok(())
    }

    fn push(&mut self, name: &str, value: Option<OsString>) {
        let mut word = OsString::from(name);
        if let Some(value) = value {
            word.push("=");
            match own(self.command, name).zip(value.to_str()) {
                Some((argument, list)) => word.push(complete_choices(argument, list)),
                None => word.push(value),
            }
        }
        self.spelled.flags.push(word);
    }
}

/// `itemsets,solved` for `it,so`.
fn complete_choices(argument: &Arg, list: &str) -> String {
    let choices = argument.get_possible_values();
    let words = list.split(',').map(|word| {
        let mut fitting = choices.iter().filter(|it| it.get_name().starts_with(word));
        match (fitting.next(), fitting.next()) {
            (Some(only), None) => only.get_name(),
            _ => word,
        }
    });
    words.collect::<Vec<_>>().join(",")
}

impl Flag<'_> {
    fn value(self) -> Value {
        match self {
            Self::Classic(flag) => flag.value,
            Self::Own(argument) => match argument.get_num_args() {
                Some(count) if count.min_values() > 0 => Value::Required,
                Some(count) if count.takes_values() => Value::Optional(|_| true),
                _ => Value::Absent,
            },
        }
    }

    fn takes_attached(self, text: &str) -> bool {
        match self.value() {
            Value::Absent => false,
            Value::Recognized(test) => test(text),
            Value::Required | Value::Optional(_) => true,
        }
    }

    /// False if the flag has a list of values, and this is not in it.
    fn is_choice(self, word: &str) -> bool {
        let Self::Own(argument) = self else {
            return true;
        };
        let choices = argument.get_possible_values();
        choices.is_empty() || choices.iter().any(|choice| choice.matches(word, false))
    }
}
